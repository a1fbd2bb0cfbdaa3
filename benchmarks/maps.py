"""Fleets for public truck-and-drone maps, from their routes and customers alone."""

import csv
import re
from argparse import Namespace
from collections.abc import Iterator
from itertools import accumulate, pairwise
from math import dist
from pathlib import Path
from typing import Any

import pandas as pd

import ddp_lib as ddp
from ddp_lib import geo

POWER = 200  # watts; an assumption, as neither data set gives a power
POUND = 0.45359237


def run(arguments: Namespace) -> Iterator[dict[str, Any]]:
    folder = arguments.data / "mfstsp"
    vehicle = _rows(folder / "tbl_vehicles_104.csv")[1]
    drone = geo.Drone(
        speed=vehicle[3],
        power=POWER,
        battery=round(float(vehicle[11]) / 3600, 2),
        payload=float(vehicle[7]) * POUND,
        service_time=vehicle[10],
    )
    for problem in sorted(path for path in folder.iterdir() if path.is_dir()):
        yield from _fleets(problem.name.rsplit("_", 1)[0], *_mfstsp(problem), drone)
    for tour in sorted((arguments.data / "tspd").glob("*-tsp.txt")):
        drone = geo.Drone(speed=20, power=POWER, battery=100, service_time=60)
        yield from _fleets(tour.stem.removesuffix("-tsp"), *_tspd(tour), drone)


def _fleets(name: str, route: Any, customers: Any, drone: geo.Drone) -> Iterator[dict[str, Any]]:
    """With no station, and with a swap at three of the truck's waits."""
    waits = route.index[route.departure > route.time]
    for stations in (0, 3):
        swaps = [waits[k * len(waits) // (stations + 1)] for k in range(1, stations + 1)]
        town = geo.read_town(route.assign(kind=pd.Series("swap", swaps, object)), customers)
        plan = geo.plan_flights(town, drone)
        result = ddp.solve(plan.instance)
        yield {
            "map": name,
            "stations": stations,
            "customers": len(town.customers),
            "unservable": len(plan.truck),
            "drones": result.drones,
            "bound": result.lower_bound,
        }


def _rows(path: Path) -> list[list[str]]:
    with open(path, newline="") as file:
        return [row for row in csv.reader(file, skipinitialspace=True) if row and row[0][0] != "%"]


def _mfstsp(problem: Path) -> tuple[Any, Any]:
    """The truck of the authors' solution, and the customers that it does not visit."""
    places = {row[0]: row for row in _rows(problem / "tbl_locations.csv")}
    places[str(len(places))] = places["0"]  # the depot again, as the tour's end
    solution = _rows(next(problem.glob("tbl_solutions_*.csv")))
    truck = [row for row in solution if row[1:2] == ["Truck"]]
    drives = sorted((row for row in truck if row[4] != row[6]), key=lambda row: float(row[3]))
    nodes = [drives[0][4], *(row[6] for row in drives)]
    arrivals = [0, *(round(float(row[5])) for row in drives)]
    departures = [*(round(float(row[3])) for row in drives), round(max(float(r[5]) for r in truck))]
    route = pd.DataFrame([places[node][2:4] for node in nodes], columns=["lat", "lon"])
    others = [[row[0], *row[2:4], row[5]] for node, row in places.items() if node not in nodes]
    customers = pd.DataFrame(others, columns=["id", "lat", "lon", "weight (lbs)"])
    return route.assign(time=arrivals, departure=departures), customers


def _tspd(tour: Path) -> tuple[Any, Any]:
    """The truck calls at every fourth point of the optimal tour; a unit is 100 m, at 10 m/s."""

    def lines(path: Path) -> list[list[str]]:
        text = re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.DOTALL)
        return [line.split() for line in text.splitlines() if line.strip()]

    points = lines(tour.with_name(tour.name.replace("-tsp", "")))[3:]
    places = [(100 * float(x), 100 * float(y)) for x, y, _ in points]
    calls = [*[int(line[0]) for line in lines(tour)[1:]][::4], 0]
    legs = (60 + 1 + round(dist(places[a], places[b]) / 10) for a, b in pairwise(calls))
    route = pd.DataFrame([places[n] for n in calls], columns=["x", "y"])
    route["time"] = [0, *accumulate(legs)]
    others = [(n, *place) for n, place in enumerate(places) if n not in calls]
    return route.assign(departure=route.time + 60), pd.DataFrame(others, columns=["id", "x", "y"])
