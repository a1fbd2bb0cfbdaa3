"""Packing deliveries into blocks, each within one battery."""

from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush

from sortedcontainers import SortedList

from ddp_lib.errors import InputError
from ddp_lib.model.items import Delivery
from ddp_lib.model.numbers import Number, show

Block = tuple[Delivery, ...]
"""Deliveries without conflicts that one full battery can fly."""

Blocks = tuple[Block, ...]

Packer = Callable[[Sequence[Number], Number], Iterable[Iterable[int]]]
"""A bin packer: given costs and the battery, it returns bins of positions in the costs."""


def block_cost(block: Iterable[Delivery]) -> Number:
    """The energy that the deliveries need together."""
    return sum(delivery.cost for delivery in block)


def greedy(costs: Sequence[Number], battery: Number) -> list[list[int]]:
    """GreedyAlgo: in the order given, open a bin only when no open bin has room.

    The paper's ``Find`` takes whichever roomy drone its tree meets first, and the analysis holds
    for any choice. This one takes the tightest, by bisection: O(n log n).

    >>> greedy([6, 7, 3, 4], 10)
    [[0, 3], [1, 2]]
    """
    bins: list[list[int]] = []
    rooms = SortedList()  # (remaining battery, bin)
    for position, cost in enumerate(costs):
        found = next(rooms.irange((cost, 0)), None)
        if found is None:
            room, chosen = battery, len(bins)
            bins.append([])
        else:
            room, chosen = found
            rooms.remove(found)
        bins[chosen].append(position)
        if room > cost:
            rooms.add((room - cost, chosen))
    return bins


def first_fit_decreasing(costs: Sequence[Number], battery: Number) -> list[list[int]]:
    """FFD: from the largest cost down, use the first bin with room. O(n log n).

    It needs at most 11/9·OPT + 6/9 bins (Dósa) and at most 3/2·OPT (Simchi-Levi), as the paper
    cites them. Costs must be exact and in ``(0, battery]``, as those of an instance are.

    >>> first_fit_decreasing([3, 3, 2, 2, 2, 2], 7)
    [[0, 1], [2, 3, 4], [5]]
    """
    bins: list[list[int]] = []
    rooms: list[Number] = []
    roomy: list[int] = []  # the bins with room for the current cost, first bin on top
    tight: list[tuple[Number, int]] = []  # the others, which wait for the costs to fall
    for position in sorted(range(len(costs)), key=costs.__getitem__, reverse=True):
        cost = costs[position]
        if not 0 < cost <= battery:
            raise InputError(f"cost {cost} at position {position} is not in (0, {battery}]")
        while tight and -tight[0][0] >= cost:
            heappush(roomy, heappop(tight)[1])
        if not roomy:
            roomy.append(len(bins))
            bins.append([])
            rooms.append(battery)
        first = roomy[0]
        bins[first].append(position)
        rooms[first] -= cost
        if rooms[first] < cost:
            heappush(tight, (-rooms[first], heappop(roomy)))
    return bins


def pack(
    deliveries: Sequence[Delivery],
    battery: Number,
    packer: Packer,
    costs: Sequence[Number] | None = None,
) -> Blocks:
    """Blocks from any packer, by the deliveries' own costs unless others are given."""
    if not deliveries:
        return ()
    costs = [d.cost for d in deliveries] if costs is None else costs
    bins = [positions for found in packer(costs, battery) if (positions := list(found))]
    if packer not in (greedy, first_fit_decreasing):
        if sorted(p for positions in bins for p in positions) != list(range(len(costs))):
            raise InputError("the packer must return bins that hold each position exactly once")
        fullest = max(sum(costs[p] for p in positions) for positions in bins)
        if fullest > battery:
            raise InputError(f"the packer put {show(fullest)} in a bin of {show(battery)}")
    return tuple([tuple([deliveries[p] for p in positions]) for positions in bins])
