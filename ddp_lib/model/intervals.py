"""Sweeps over deliveries in launch order."""

from bisect import bisect_right
from collections.abc import Sequence
from heapq import heappush, heapreplace
from typing import Any

from ddp_lib.model.items import Delivery
from ddp_lib.model.numbers import Number


def largest_clique(by_launch: Sequence[Delivery]) -> tuple[Delivery, ...]:
    """The deliveries in the air at the first of the most crowded moments, in O(n log ω)."""
    returns: list[Number] = []  # one for each drone needed so far
    moment: Number = 0
    for _, launch, rendezvous, _ in by_launch:
        if returns and returns[0] < launch:
            heapreplace(returns, rendezvous)
        else:
            heappush(returns, rendezvous)
            moment = launch
    return tuple(d for d in by_launch if d.launch <= moment <= d.rendezvous)


def conflict_graph(by_launch: Sequence[Delivery]) -> Any:
    """The interval graph; each node carries its ``launch``, ``rendezvous`` and ``cost``."""
    import networkx as nx

    graph = nx.Graph()
    for id_, launch, rendezvous, cost in by_launch:
        graph.add_node(id_, launch=launch, rendezvous=rendezvous, cost=cost)
    launches = [d.launch for d in by_launch]
    for position, delivery in enumerate(by_launch):
        later = by_launch[position + 1 : bisect_right(launches, delivery.rendezvous)]
        graph.add_edges_from((delivery.id, other.id) for other in later)
    return graph
