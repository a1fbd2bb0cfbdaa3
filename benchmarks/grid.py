"""best on Section 6's grid, with DDP-SC extended to 200, beside CP-SAT and the paper's ILP."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from benchmarks import peers
from ddp_lib.experiments import read_grid

SIZES = [50, 70, 100, 150, 200]
GRIDS = [
    {"variant": "ns", "n": SIZES, "battery": [20, 50]},
    {"variant": "nc", "n": SIZES, "stations": [3, 5]},
    {"variant": "sc", "n": [20, 30, 40, 50, 60, 70, 80, 100, 150, 200], "stations": [3, 5]},
]
OUR_LIMIT, PEER_LIMIT = 10, 20


def run(arguments: Namespace) -> Iterator[dict[str, Any]]:
    seeds = list(range(arguments.first_seed, arguments.first_seed + 5))
    runs = read_grid({"lengths": ["uniform", "exponential"], "seeds": seeds, "grids": GRIDS})
    first = [run for run in runs if run.seed == seeds[0]]
    peers.warm_up()
    for chosen, solve in (
        (runs, lambda instance: peers.ours(instance, "best", OUR_LIMIT)),
        (first, lambda instance: peers.cp_sat(instance, PEER_LIMIT)),
        (first, lambda instance: peers.ours(instance, "ilp", PEER_LIMIT)),
    ):
        for one in chosen:
            keys = ("variant", "n", "battery", "stations", "lengths", "seed")
            yield {key: getattr(one, key) for key in keys} | solve(one.instance())
