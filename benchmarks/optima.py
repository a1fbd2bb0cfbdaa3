"""Published optima of bin packing, with and without interval conflicts."""

import csv
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ddp_lib as ddp
from benchmarks import peers

LIMIT = 10


def run(arguments: Namespace) -> Iterator[dict[str, Any]]:
    with open(arguments.data / "optima.csv", newline="") as file:
        entries = list(csv.DictReader(file))
    peers.warm_up()
    for solver in ("cp-sat", "best", *peers.PACKERS):
        for entry in entries:
            path = Path(entry["file"])
            instance = ddp.read_instance(arguments.data / path, entry["battery"] or None)
            if solver == "best":
                outcome = peers.ours(instance, "best", LIMIT)
            elif solver == "cp-sat":
                outcome = peers.cp_sat(instance, LIMIT)
            elif instance.omega == 1:  # the packers know nothing of conflicts
                outcome = peers.packer(instance, solver)
            else:
                continue
            yield {
                "family": path.parent.name,
                "name": path.stem,
                "solver": solver,
                "excess": outcome["drones"] - int(entry["optimum"]),
                "proved": outcome["drones"] == outcome["bound"],
                "seconds": outcome["seconds"],
            }
