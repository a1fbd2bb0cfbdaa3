"""Colouring intervals so that no two of one colour conflict."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from operator import attrgetter

from ddp_lib.model.items import Delivery
from ddp_lib.model.numbers import Number

Colours = tuple[tuple[Delivery, ...], ...]


def colour(deliveries: Iterable[Delivery]) -> Colours:
    """Split the deliveries into ω classes without conflicts (the paper's ``J_k``).

    In launch order, each takes the lowest colour that is free. O(n log n), with no graph built.
    """
    classes: list[list[Delivery]] = []
    free: list[int] = []
    busy: list[tuple[Number, int]] = []
    for delivery in sorted(deliveries, key=attrgetter("launch")):
        while busy and busy[0][0] < delivery.launch:
            heappush(free, heappop(busy)[1])
        _paint(delivery, classes, free, busy, delivery.rendezvous)
    return tuple(map(tuple, classes))


def colour_backwards(seeds: Sequence[Sequence[Delivery]], rest: Iterable[Delivery]) -> Colours:
    """Step 5⁺ of ``sc-mod``: give each seed a colour, then colour the rest, latest landing first.

    The rest must land before any seed does. Each class starts with its seed.
    """
    classes = [list(seed) for seed in seeds]
    free: list[int] = []
    busy = sorted((-min(d.launch for d in seed), k) for k, seed in enumerate(seeds))
    for delivery in sorted(rest, key=attrgetter("rendezvous"), reverse=True):
        while busy and -busy[0][0] > delivery.rendezvous:
            heappush(free, heappop(busy)[1])
        _paint(delivery, classes, free, busy, -delivery.launch)
    return tuple(map(tuple, classes))


def _paint(
    delivery: Delivery,
    classes: list[list[Delivery]],
    free: list[int],
    busy: list[tuple[Number, int]],
    until: Number,
) -> None:
    if not free:
        free.append(len(classes))
        classes.append([])
    chosen = heappop(free)
    classes[chosen].append(delivery)
    heappush(busy, (until, chosen))
