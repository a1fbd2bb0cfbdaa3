"""The statements about ``ns``."""

from fractions import Fraction
from itertools import chain

from ddp_lib.claims.core import Claim, Sides, optimum, schedule_faults, tightest
from ddp_lib.paper import NsRun, block_cost


def _filled(run: NsRun, k: int, epsilon: Fraction) -> Sides:
    day = run.instance
    least = ((len(run.blocks[k]) - 1) * (1 - epsilon) + day.epsilon_min) * day.battery
    return Sides(least, block_cost(run.colours[k]))


def lemma_1(run: NsRun) -> Sides | None:
    """Each colour's energy fills all of its drones but one to ``1 − ε'_k``."""
    shares = [Fraction(max(d.cost for d in same), run.instance.battery) for same in run.colours]
    return tightest(_filled(run, k, min(Fraction(1, 2), share)) for k, share in enumerate(shares))


def corollary_1(run: NsRun) -> Sides | None:
    """The same with ``ε_max``, which does not depend on the colour."""
    return tightest(_filled(run, k, run.instance.epsilon_max) for k in range(len(run.colours)))


def lemma_2(run: NsRun) -> Sides:
    """The schedule is feasible."""
    heaviest = max(map(block_cost, chain.from_iterable(run.blocks)), default=0)
    return Sides(heaviest, run.instance.battery, schedule_faults(run))


def theorem_1(run: NsRun) -> Sides:
    """The fleet is at most ``OPT / (1 − ε_max) + ω·(1 − ε_min / (1 − ε_max))``."""
    day = run.instance
    fill = 1 - day.epsilon_max
    return Sides(run.drones, optimum(day) / fill + day.omega * (1 - day.epsilon_min / fill))


def corollary_2(run: NsRun) -> Sides:
    """The fleet is at most ``(2 + ψ)·OPT``."""
    return Sides(run.drones, (2 + run.instance.psi) * optimum(run.instance))


CLAIMS = (
    Claim(lemma_1, "ns", "energy that the drones imply", "energy of the colour"),
    Claim(corollary_1, "ns", "energy that the drones imply", "energy of the colour"),
    Claim(lemma_2, "ns", "heaviest block", "battery"),
    Claim(theorem_1, "ns", "drones", "the bound in OPT and ω"),
    Claim(corollary_2, "ns", "drones", "(2 + ψ)·OPT"),
)
