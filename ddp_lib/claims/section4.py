"""The statements about ``nc`` and ``nc-mod``."""

from fractions import Fraction

from ddp_lib.claims.core import (
    Claim,
    Sides,
    equal,
    optimum,
    partition,
    schedule_faults,
    segment_optimum,
    solved,
    tightest,
)
from ddp_lib.model.instance import Instance
from ddp_lib.model.numbers import Number
from ddp_lib.paper import NcModRun, NcRun, Raise, block_cost


def lemma_3(run: NcRun) -> Sides:
    """The schedule is feasible, on at most ``m_max + 2`` drones."""
    return Sides(run.drones, run.m_max + 2, schedule_faults(run))


def lemma_4(run: NcRun) -> Sides:
    """No segment by itself needs more drones than the whole day."""
    return segment_optimum(run)


def theorem_2(run: NcRun) -> Sides:
    """The reserved fleet is at most FFD's guarantee plus 2."""
    opt = optimum(run.instance)
    return Sides(run.reserved, min(Fraction(3 * opt, 2), Fraction(11 * opt + 6, 9)) + 2)


def lemma_5(run: NcRun) -> Sides | None:
    """Where FFD uses 3/2·OPT blocks, none outweighs any block of any optimal packing."""
    parts = [partition(run, segment.deliveries) for segment in run.segments]
    return tightest(
        Sides(max(map(block_cost, blocks)), _lightest_optimal_block(part))
        for part, blocks in zip(parts, run.blocks, strict=True)
        if blocks and 2 * len(blocks) >= 3 * optimum(part)
    )


def _lightest_optimal_block(part: Instance) -> Number:
    if optimum(part) != 2:  # FFD never comes here, but another packer may
        return min(
            block_cost(map(part.by_id.__getitem__, d.deliveries)) for d in solved(part).schedule
        )
    loads: set[Number] = {0}
    for delivery in part.deliveries:
        loads |= {load + delivery.cost for load in loads if load + delivery.cost <= part.battery}
    return block_cost(part.deliveries) - max(loads)


def lemma_6(run: NcModRun) -> Sides | None:
    """Where a cost is raised, ``m_max ≤ m_max⁺ ≤ m_max + 1``."""
    before, after = run.plain.m_max, run.modified.m_max
    fell = (f"m_max fell from {before} to {after}",) if after < before else ()
    return Sides(after, before + 1, fell) if run.raises else None


def _raised(run: NcModRun, step: Raise) -> Instance:
    flights = run.segments[step.segment].deliveries
    return partition(
        run, [d._replace(cost=step.cost) if d == step.delivery else d for d in flights]
    )


def lemma_7(run: NcModRun) -> Sides | None:
    """A raise that fits the room left in an optimal block does not change the optimum."""
    cases = []
    for step in run.raises:
        part = partition(run, run.segments[step.segment].deliveries)
        (day,) = (day for day in solved(part).schedule if step.delivery.id in day.deliveries)
        if block_cost(part.by_id[id_] for id_ in day.deliveries) <= step.level:
            cases.append(equal(optimum(_raised(run, step)), optimum(part)))
    return tightest(cases)


def _assumption_1(run: NcModRun) -> bool:
    opt, m_max = optimum(run.instance), run.plain.m_max
    fullest = [s for s, b in zip(run.segments, run.plain.blocks, strict=True) if len(b) == m_max]
    return 0 < 3 * opt == 2 * m_max == 2 * run.modified.m_max and all(
        optimum(partition(run, segment.deliveries)) == opt for segment in fullest
    )


def lemma_8(run: NcModRun) -> Sides | None:
    """Under Assumption 1, ``m_max⁺ + 1`` drones suffice, and no raise lifts a segment past OPT."""
    if not _assumption_1(run):
        return None
    lifted = tuple(
        f"the raise of {step.delivery.id} lifts its segment above OPT"
        for step in run.raises
        if optimum(_raised(run, step)) > optimum(run.instance)
    )
    return Sides(
        run.modified.drones, run.modified.m_max + 1, schedule_faults(run.modified) + lifted
    )


def lemma_9(run: NcModRun) -> Sides | None:
    """Under Assumption 1, the modified run reserves at most ``3/2·OPT + 1``."""
    if not _assumption_1(run):
        return None
    return Sides(run.modified.reserved, Fraction(3 * optimum(run.instance), 2) + 1)


def theorem_3(run: NcModRun) -> Sides:
    """The reserved fleet is at most ``min(11/9·OPT + 24/9, 3/2·OPT + 3/2)``, as in the abstract."""
    opt = optimum(run.instance)
    return Sides(run.reserved, min(Fraction(11 * opt + 24, 9), Fraction(3 * opt + 3, 2)))


CLAIMS = (
    Claim(lemma_3, "nc", "drones", "m_max + 2"),
    Claim(lemma_4, "nc", "largest segment optimum", "OPT"),
    Claim(theorem_2, "nc", "reserved fleet", "FFD's guarantee + 2"),
    Claim(lemma_5, "nc", "heaviest FFD block", "lightest optimal block"),
    Claim(lemma_6, "nc-mod", "m_max after the raises", "m_max + 1"),
    Claim(lemma_7, "nc-mod", "segment optimum, raised", "segment optimum"),
    Claim(lemma_8, "nc-mod", "drones", "m_max after the raises + 1"),
    Claim(lemma_9, "nc-mod", "reserved fleet", "3/2·OPT + 1"),
    Claim(theorem_3, "nc-mod", "reserved fleet", "the smaller of the two bounds"),
)
