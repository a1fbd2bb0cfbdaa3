import json
from math import dist

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DATA

import ddp_lib as ddp
from ddp_lib import geo

ROAD = (geo.Waypoint(0, 0, 0), geo.Waypoint(1000, 6000, 0))


def test_a_flight_worked_by_hand():
    """Two legs of 500 m at 10 m/s, while the truck covers 600 m at 6 m/s: 100 s at 360 W."""
    town = geo.Town(ROAD, (geo.Customer("a", 3000, 400),))
    (flight,) = geo.plan_flights(town, geo.Drone(speed=10, power=360, battery=10), step=1).flights
    assert flight.rendezvous.time - flight.launch.time == 100 and flight.energy == 10


def test_waiting_for_the_truck_costs_hovering():
    town = geo.Town(ROAD, (geo.Customer("a", 3000, 0, 2),))
    drone = geo.Drone(
        speed=10, power=36, hover_power=72, power_per_kg=18, battery=99, service_time=60
    )
    (flight,) = geo.plan_flights(town, drone, waypoints_only=True).flights
    assert (flight.hover, flight.energy) == (340, 6 + 3 + 8)


@given(
    st.lists(
        st.tuples(st.integers(0, 900), st.integers(0, 900)), min_size=3, max_size=8, unique=True
    ),
    st.sampled_from([50, 300, 900]),
)
def test_the_chosen_flight_is_the_cheapest(points, hover_power):
    home, *corners = points
    route = tuple(geo.Waypoint(70 * k, *corner) for k, corner in enumerate(corners))
    drone = geo.Drone(speed=9, power=300, hover_power=hover_power, battery=999, service_time=20)
    joules = [
        300 * flying + hover_power * (b.time - a.time - flying)
        for a in route
        for b in route
        if (flying := (dist(a[1:], home) + dist(home, b[1:])) / 9) + 20 <= b.time - a.time + 1e-9
    ]
    plan = geo.plan_flights(
        geo.Town(route, (geo.Customer("a", *home),)), drone, waypoints_only=True
    )
    assert len(plan.flights) == bool(joules) != len(plan.truck)
    if joules:
        assert -1e-6 <= plan.flights[0].energy - min(joules) / 3600 <= 0.01


def test_customers_for_the_truck_come_with_reasons(write):
    route = write(
        "time (min),x (km),y (km),departure,kind\n30,6,0,,\n0,0,0,,\n10,3,0,20,swap\n", "r.csv"
    )
    homes = write(
        "id,x,y,weight (g)\nheavy,0,9,3000\nfar,3000,3000,1\nlost,0,90000,1\nnear,3000,100,1\n"
    )
    town, drone = (
        geo.read_town(route, homes),
        geo.Drone(speed=10, power=360, battery=20, payload=2, service_time=60),
    )
    plan = geo.plan_flights(town, drone, waypoints_only=True, truck_serves_stops=True)
    assert "payload" in dict(plan.truck)["heavy"] and "route ends" in dict(plan.truck)["lost"]
    assert "battery holds 20" in dict(plan.truck)["far"]
    roomy = geo.Drone(speed=10, power=360, battery=60, service_time=60)
    plan = geo.plan_flights(town, roomy, waypoints_only=True, truck_serves_stops=True)
    assert "inside the stop at s1" in dict(plan.truck)["near"]


def test_latitude_and_longitude_across_the_date_line(write):
    route = write("time,lat,lon\n9:00,60,179.99\n9:10,60,-179.99\n", "r.csv")
    town = geo.read_town(route, write("name,Latitude,Longitude\na,60.01,179.99\n"))
    assert town.route[1].x == pytest.approx(1112, abs=1)
    assert town.customers[0][1:3] == pytest.approx((0, 1112), abs=1)


def test_bad_rows_of_both_tables_are_reported(write):
    route = write(
        "time,lat,lon,departure,kind\n0,0,0,9,\n5,0,0,,\n20,0,0,,swap\n30,91,0,,\n", "r.csv"
    )
    with pytest.raises(ddp.InputError) as caught:
        geo.read_town(route, write("id,lat,lon,weight\na,0,0,-1\n"))
    for words in ("row 3", "row 4", "latitude 91", "customer a: weight -1"):
        assert words in str(caught.value)


def test_from_the_command_line(cli, tmp_path):
    town = [
        DATA / "town" / "route.csv",
        DATA / "town" / "customers.csv",
        "--power",
        400,
        "--battery",
        80,
    ]
    saved = [
        "--save-instance",
        tmp_path / "day.json",
        "-o",
        tmp_path / "plan.json",
        "--plot",
        tmp_path / "map.pdf",
    ]
    _, out, _ = cli("map", *town, "--speed", 12, "--payload", 2.5, "--json", *saved)
    plan = json.loads(out)
    assert sum(len(day["deliveries"]) for day in plan["schedule"]) + len(plan["truck"]) == 37
    assert cli("check", tmp_path / "day.json", tmp_path / "plan.json")[0] == 0
    assert cli("map", *town, "--speed", 0)[0] == 2
