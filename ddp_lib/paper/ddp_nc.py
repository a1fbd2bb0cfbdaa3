"""AlgoFor-DDP-NC (Section 4): stations, and no conflicts."""

from ddp_lib.model.instance import Instance
from ddp_lib.paper.packing import Packer, first_fit_decreasing, pack
from ddp_lib.paper.relaying import StationRun, most_blocks, relay
from ddp_lib.paper.segments import split_at_arrivals
from ddp_lib.paper.variants import admit


class NcRun(StationRun):
    """A run of :func:`nc`: ``segments``, their ``blocks``, ``m_max`` and the ``relay``."""


def nc(instance: Instance, packer: Packer = first_fit_decreasing, *, strict: bool = True) -> NcRun:
    """Pack each segment into blocks, then relay the blocks over ``m_max + 2`` drones.

    With FFD as the packer it reserves at most 11/9·OPT + 24/9 drones (Theorem 2 and
    Discussion 4), in O(n log n + r). With ``strict=False`` it takes any instance, to show what
    goes wrong outside the paper's assumptions.
    """
    if strict:
        admit("nc", instance)
    segments = split_at_arrivals(instance)
    blocks = tuple(pack(segment.deliveries, instance.battery, packer) for segment in segments)
    reserved = most_blocks(blocks) + 2 if instance.deliveries else 0
    return NcRun(instance, segments, blocks, relay(instance, segments, blocks), reserved)
