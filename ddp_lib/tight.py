"""Instances on which the algorithms do badly.

A *family* gives costs and a battery on which FFD wastes blocks. :func:`chain` turns one into an
instance of DDP-NC, and :func:`staircase` is a bad case for the three algorithms that colour.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ddp_lib.errors import InputError
from ddp_lib.model.fields import count
from ddp_lib.model.instance import Instance

__all__ = ["Family", "chain", "dosa", "johnson", "staircase", "three_halves"]


class Family(NamedTuple):
    """A bin packing instance."""

    costs: Sequence[int]
    battery: int

    def instance(self) -> Instance:
        """The costs as deliveries that never overlap, with no station."""
        flights = [(f"d{n}", 2 * n, 2 * n + 1, cost) for n, cost in enumerate(self.costs, 1)]
        return Instance(self.battery, flights)


def three_halves() -> Family:
    """FFD uses 3 blocks where 2 suffice: its worst ratio."""
    return Family((3, 3, 2, 2, 2, 2), 7)


def _four_sizes(copies: int) -> Family:
    return Family((51,) * copies + (27,) * copies + (26,) * copies + (23,) * 2 * copies, 100)


def johnson(k: int) -> Family:
    """FFD uses ``11k`` blocks where ``9k`` suffice."""
    return _four_sizes(6 * count(k, "k"))


def dosa(k: int) -> Family:
    """FFD uses ``11k + 8`` blocks where ``9k + 6`` suffice: exactly 11/9·OPT + 6/9."""
    return _four_sizes(6 * count(k, "k") + 4)


def chain(family: Family, kind: str = "swap") -> Instance:
    """A DDP-NC instance with the family's optimum, on which ``nc`` flies FFD + 2 drones.

    The costs lie between two stops. One delivery of cost 1 runs into the first stop, and another
    starts inside the second, so ``nc`` gives each a drone of its own. Costs are multiplied by 4
    and the battery gains 2: enough for those two, but not to change how the costs pack.
    """
    end = 6 + 3 * len(family.costs)
    flights = [(f"d{n + 1}", 6 + 3 * n, 8 + 3 * n, 4 * cost) for n, cost in enumerate(family.costs)]
    return Instance(
        4 * family.battery + 2,
        [("in", 0, 3, 1), *flights, ("out", end + 1, end + 5, 1)],
        [("s1", 2, 5, kind), ("s2", end, end + 3, kind)],
    )


def staircase(algorithm: str, k: int) -> Instance:
    """An instance with OPT = 6k on which ``ns``, ``sc`` or ``sc-mod`` flies many drones.

    A crowd of ``6k`` tiny deliveries takes ``6k`` colours. All the real work follows one after
    another, so it falls to one colour, in the order that is worst for GreedyAlgo: ``6k`` costs
    just over 1/7, then 1/3, then 1/2, which take ``10k`` drones. The station algorithms also get
    a tiny crowd across each stop. They fly ``16k − 1``, ``28k − 1`` and ``22k − 1`` drones.
    """
    if algorithm not in ("ns", "sc", "sc-mod"):
        raise InputError(f"the staircase is for ns, sc or sc-mod, not {algorithm!r}")
    size = 6 * count(k, "k")
    costs = [cost for cost in (61, 141, 211) for _ in range(size)]
    if algorithm == "sc-mod":  # it colours, and so packs, from the end of the segment
        costs.reverse()
    end = 10 + 2 * len(costs)
    crowds = {
        "ns": [(6, 9)],
        "sc": [(0, 3), (6, 9), (end + 1, end + 5)],
        "sc-mod": [(0, 3), (end + 1, end + 5)],
    }
    flights = [(10 + 2 * n, 11 + 2 * n, cost) for n, cost in enumerate(costs)]
    flights += [(*crowd, 1) for crowd in crowds[algorithm] for _ in range(size)]
    stops = [] if algorithm == "ns" else [("s1", 2, 5), ("s2", end, end + 3)]
    return Instance(420, [(f"d{n}", *flight) for n, flight in enumerate(sorted(flights), 1)], stops)
