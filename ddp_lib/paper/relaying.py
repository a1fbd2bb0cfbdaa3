"""Handing each segment's blocks to drones, and reusing the drones after each station."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from operator import attrgetter

from ddp_lib.model.instance import Instance
from ddp_lib.model.items import Delivery
from ddp_lib.model.schedule import Day, Schedule, Service
from ddp_lib.paper.packing import Block, Blocks
from ddp_lib.paper.segments import Segment


@dataclass(frozen=True)
class Relay:
    """Who flew what. Drones count from 1, as the paper's ``D_1, D_2, …`` do."""

    assigned: tuple[tuple[int, ...], ...]
    """For each segment, the drone of each of its blocks."""
    serviced: tuple[tuple[int, ...], ...]
    """For each station, the drones that spend the whole stop there."""
    schedule: Schedule


@dataclass(frozen=True)
class StationRun:
    """What the runs of the four station algorithms have in common."""

    instance: Instance
    segments: tuple[Segment, ...]
    blocks: tuple[Blocks, ...]
    """For each segment, its blocks (``S_ℓ^i``)."""
    relay: Relay
    reserved: int
    """The fleet set aside up front, which the theorems bound."""

    @property
    def m_max(self) -> int:
        """The most blocks in any segment."""
        return most_blocks(self.blocks)

    @property
    def schedule(self) -> Schedule:
        """A day for each drone that flies."""
        return self.relay.schedule

    @property
    def drones(self) -> int:
        """The drones that fly."""
        return len(self.schedule)


def most_blocks(blocks: Sequence[Blocks]) -> int:
    """The paper's ``m_max``."""
    return max(map(len, blocks))


def relay(
    instance: Instance,
    segments: Sequence[Segment],
    blocks: Sequence[Blocks],
    handovers: Mapping[int, int] | None = None,
) -> Relay:
    """Step 4 of ``nc``, Step 5 of ``sc`` and Step 8⁺ of ``sc-mod``, in O(n log n + r).

    Where the paper allows any drone, the lowest-numbered one is taken. ``handovers`` is for
    ``nc-mod``: it maps a segment to the block of the segment before whose drone flies on.
    """
    flights: list[list[Delivery]] = []
    services: list[list[Service]] = []
    rested: list[int] = []  # idle, with a full battery
    drained: set[int] = set()  # flown since their last whole stop
    away: set[int] = set()  # in the air during the coming stop
    assigned: list[tuple[int, ...]] = []
    serviced: list[tuple[int, ...]] = []

    def take() -> int:
        if rested:
            return heappop(rested)
        flights.append([])
        services.append([])
        return len(flights)

    for k, (segment, its_blocks) in enumerate(zip(segments, blocks, strict=True)):
        drones: dict[int, int] = {}
        if k:
            stop = instance.stations[k - 1]
            # A block that starts during the stop needs a drone that was full before it ...
            for block in _holding(its_blocks, segment.first):
                if handovers and k in handovers:
                    drone = drones[block] = assigned[-1][handovers[k]]
                    launch = segment.first[0].launch
                    if stop.kind == "charge" and launch > stop.arrival:
                        services[drone - 1].append(Service(stop.id, stop.arrival, launch))
                    drained.remove(drone)
                else:
                    drones[block] = take()
            # ... while every drained drone that is on the truck swaps or charges.
            serviced.append(tuple(sorted(drained - away)))
            whole_stop = Service(stop.id, stop.arrival, stop.departure)
            for drone in serviced[-1]:
                services[drone - 1].append(whole_stop)
                heappush(rested, drone)
            drained = away
        assigned.append(tuple(drones.get(block) or take() for block in range(len(its_blocks))))
        for drone, deliveries in zip(assigned[-1], its_blocks, strict=True):
            flights[drone - 1] += deliveries
        drained.update(assigned[-1])
        away = {assigned[-1][block] for block in _holding(its_blocks, segment.last)}

    schedule = tuple(map(day_of, flights, services))
    return Relay(tuple(assigned), tuple(serviced), schedule)


def day_of(flights: Sequence[Delivery], services: Sequence[Service] = ()) -> Day:
    """A drone's day, with its flights in launch order."""
    return Day(tuple([d.id for d in sorted(flights, key=attrgetter("launch"))]), tuple(services))


def _holding(blocks: Sequence[Block], deliveries: Sequence[Delivery]) -> list[int]:
    wanted = set(deliveries)
    return [n for n, block in enumerate(blocks) if not wanted.isdisjoint(block)] if wanted else []
