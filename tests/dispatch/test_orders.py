"""A courier's sheet and a convoy's, replanned after what happens to them."""

import pandas as pd
import pytest

import minlat

pytestmark = pytest.mark.filterwarnings("error", "ignore::minlat.MinlatWarning")
EFFORT = {"iterations": 200, "workers": 1}
RIDERS = pd.DataFrame({"id": ["Near", "Far"], "start_x": [0, 900], "start_y": 0, "capacity": 5})
ORDERS = pd.DataFrame({"id": ["A"], "pickup_x": 100, "pickup_y": 0, "x": 600, "y": 0, "service": 10, "demand": 2})


def stops_of(result):
    return {route.vehicle: route.stops for route in result.routes if route.stops}


@pytest.fixture(scope="module")
def plan():
    return minlat.solve(minlat.read(ORDERS, fleet=RIDERS), **EFFORT)


def test_a_pickup_that_a_broken_vehicle_never_reached_goes_to_another(plan):
    new = minlat.replan(ORDERS, plan, now=50, fleet=RIDERS[1:], **EFFORT)
    assert stops_of(plan) == {"Near": ["A pickup", "A"]} and stops_of(new) == {"Far": ["A pickup", "A"]}


def test_goods_on_a_broken_vehicle_are_listed_and_not_delivered_by_another(plan):
    new = minlat.replan(ORDERS, plan, now=150, fleet=RIDERS[1:], done={"A": False}, **EFFORT)
    assert stops_of(new) == {"Near": ["A pickup"]} and [each.stop for each in new.unserved] == ["A"]
    assert [each.aboard for each in new.changes if each.kind == "breakdown"] == [("A",)]


def test_an_order_in_progress_has_been_collected(plan):
    new = minlat.replan(ORDERS.assign(status="in progress"), plan, now=90, fleet=RIDERS, **EFFORT)
    assert stops_of(new) == stops_of(plan) and new.routes[0].starts == [90, 590]


def test_a_new_delivery_is_loaded_at_a_reload_and_what_is_aboard_stays():
    sites = pd.DataFrame({"id": ["Depot", "A", "B", "New"], "x": [0, 100, 200, -300], "y": 0, "demand": [0, 2, 2, 1]})
    fleet = pd.DataFrame({"id": ["Lorry"], "capacity": 9, "reload_time": 7})
    old = minlat.solve(minlat.read(sites[:3], fleet=fleet), **EFFORT)
    (route,) = minlat.replan(sites, old, now=50, fleet=fleet, **EFFORT).routes
    assert (route.stops, route.starts) == (["A", "B", "Depot", "New"], [100, 200, 400, 707])


def test_a_week_keeps_each_pair_in_one_shift_and_goes_on_to_the_next_day():
    places = {"pickup_lat": 52.2, "pickup_lon": 0.1, "lat": 52.21, "lon": [0.11, 0.12, 0.13, 0.14]}
    orders = pd.DataFrame({"id": list("ABCD"), **places, "Duration (min)": 50, "demand": 1})
    fleet = pd.DataFrame({"id": ["Van"], "Home lat": 52.2, "Home lon": 0.12, "Shift": "8:00-10:30", "capacity": 1})
    options = {"fleet": fleet, "traffic": "8:00-9:00=2"}
    old = minlat.solve(minlat.read(orders, start="2027-01-11 8:00", days=3, **options), **EFFORT)
    assert minlat.solve(old.problem, initial=old, iterations=1).cost <= old.cost
    left = orders[~orders["id"].isin(old.routes[0].stops)]
    new = minlat.replan(left, old, now="2027-01-12 8:00", fleet=fleet, **EFFORT)
    assert [len(route.stops) for route in old.routes] == [4, 4] and not new.unserved
    assert [(route.date, route.stops) for route in new.routes] == [(old.routes[1].date, old.routes[1].stops)]
    assert new.routes[0].starts == pytest.approx([start - 86400 for start in old.routes[1].starts])


def test_a_vehicle_with_a_choice_of_depots_reloads_at_the_one_that_it_takes(tmp_path):
    problem = minlat.Problem.from_coordinates(
        [(0, 0), (90, 0), (91, 0), (88, 0)],
        depot=[0, 1],
        demands=[0, 0, 3, 3],
        fleet=[minlat.Vehicle(capacity=3, reload=True)],
    )
    (route,) = (result := minlat.solve(problem, **EFFORT)).routes
    minlat.write(result, tmp_path / "plan.json")
    assert (route.depot, route.stops, result.cost) == (1, [2, 1, 3], 1 + 4)
    assert minlat.replan(problem, tmp_path / "plan.json", now=1.5, **EFFORT).routes == result.routes
