"""Pickups, goods, reloads and traffic in sheets, against sums made by hand."""

import json

import pytest
from stop_samples import questions_of, save

import minlat
from minlat import InfeasibleError, InputError, evaluate

pytestmark = pytest.mark.filterwarnings("error", "ignore::minlat.MinlatWarning")

PAIR = "id,x,y,pickup,demand\nDepot,0,0,,\nShop,10,0,,\nHome,4,0,{},3\nOther,2,0,,1\n"
ORDERS = (
    "id,x,y,pickup_x,pickup_y,pickup_earliest,pickup_service,demand\nDepot,0,0,,,,,\nHome,4,0,{}\nOther,2,0,,,,,1\n"
)
SITES = "id,x,y,demand,service\nDepot,0,0,,2\nStore,9,0,,1\nA,10,0,4,0\nB,8,0,4,0\n"
KINDS = "id,x,y,demand,{}\nDepot,0,0,,\nA,1,0,3,{}\nB,2,0,3,{}\n"
EFFORT = {"iterations": 200, "workers": 1}


def pairs_of(problem):
    return {problem.ids[row]: problem.ids[pickup] for row, pickup in problem.jobs.pickup.items()}


def loads_after(result, tmp_path):
    minlat.write(result, tmp_path / "plan.json")
    return [step["load"][0] for step in json.loads((tmp_path / "plan.json").read_text())["routes"][0]["steps"]]


@pytest.mark.parametrize("cell", ["Shop", " shop ", "SHOP"])
def test_a_delivery_names_the_row_of_its_pickup_whose_wait_does_not_count(day, tmp_path, cell):
    result = minlat.solve(day(PAIR.format(cell), "id,capacity\nVan,3\n"), **EFFORT)
    assert (result.routes[0].stops, result.cost) == (["Other", "Shop", "Home"], 2 + 16)
    assert loads_after(result, tmp_path) == [1, 0, 3, 0]


def test_a_pickup_in_the_row_of_its_order_gives_the_same_day(day):
    result = minlat.solve(day(ORDERS.format("10,0,15,2,3"), "id,capacity\nVan,3\n"), **EFFORT)
    assert (result.routes[0].stops, result.routes[0].starts) == (["Other", "Home pickup", "Home"], [2, 15, 23])


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ([["Home", "Shop"], []], "'Home', whose goods it has not yet collected"),
        ([["Shop"], ["Home"]], "Home"),
        ([["Shop", "Other"], []], "Home"),
        ([["Shop", "Other", "Home"], []], "4"),
    ],
)
def test_a_plan_that_splits_a_pair_or_overloads_on_the_way_is_refused(day, routes, message):
    with pytest.raises(InfeasibleError, match=message):
        evaluate(day(PAIR.format("Shop"), "id,capacity,count\nVan,3,2\n"), routes)


@pytest.mark.parametrize(
    ("stops", "message"),
    [
        (PAIR.format("Shed"), "line 4: .*'Shed' is not one of the stops"),
        (PAIR.format("Home"), "line 4: .*cycle"),
        (PAIR.format("Shop").replace("10,0,,", "10,0,Home,"), "line [34]: .*cycle"),
        (PAIR.format("Shop").replace("2,0,,", "2,0,Shop,"), "line 5: .*'Shop'"),
        (ORDERS.format("10,,,,3"), "line 3: .*half of one"),
        (ORDERS.format(",,15,,3"), "line 3: .*no place"),
        (ORDERS.format("ten,0,,,3"), "line 3: .*'ten'"),
        ("id,lat,lon,pickup_address\nD,52,0,\nA,52,0.1,1 High St\n", "has pickups with no coordinates"),
    ],
)
def test_a_pair_that_cannot_be_is_refused_with_its_row(day, stops, message):
    with pytest.raises(InputError, match=message):
        day(stops)


def test_a_pair_is_skipped_whole(day):
    problem = day("id,x,y,pickup,status\nDepot,0,0,,\nShop,9,0,,\nHome,4,0,Shop,cancelled\nOther,2,0,,\n")
    assert problem.ids == ("Depot", "Other")


def test_rows_that_share_an_order_number_pair_up_once_that_is_answered(tmp_path):
    rows = "Order,Type,x,y,demand\nDepot,,0,0,\n7,Pickup,9,0,2\n7,Delivery,4,0,2\n8,Delivery,1,0,1\n8,Pickup,3,0,1\n"
    path = save(tmp_path, "a.csv", rows)
    (question,) = (each for each in questions_of(path) if "Type" in each.lines()[0])
    problem = minlat.read(path, **question.choices[0].added_to({}))
    assert dict(problem.jobs.pickup) == {2: 1, 3: 4}


@pytest.mark.parametrize("ride", ["6", "7"])
def test_a_pickup_waits_so_that_its_ride_is_short_enough(day, ride):
    stops = f"id,x,y,pickup,earliest,max_ride\nDepot,0,0,,,\nShop,10,0,,,\nHome,4,0,Shop,40,{ride}\n"
    assert minlat.solve(day(stops), **EFFORT).routes[0].starts == [40 - int(ride), 40]


def test_a_ride_that_cannot_be_kept_and_a_load_that_fits_no_vehicle_are_left_out_with_those_reasons(day):
    stops = "id,x,y,pickup,max_ride,demand\nDepot,0,0,,,\nShop,10,0,,,\nHome,4,0,Shop,5,1\nBig,1,0,,,9\nC,1,1,,,1\n"
    reasons = {
        each.stop: each.reason for each in minlat.solve(day(stops, "id,capacity,reload\nV,5,yes\n"), **EFFORT).unserved
    }
    assert (
        reasons.keys() == {"Shop", "Home", "Big"}
        and "limit of 5" in reasons["Home"]
        and "can carry it" in reasons["Big"]
    )


@pytest.mark.parametrize(
    ("stops", "options", "loads"),
    [
        (KINDS.format("collected", "no", "yes"), {}, [3, 0, 3]),
        (KINDS.format("collected", "Pickup", "Delivery"), {}, [3, 6, 3]),
        (KINDS.format("collected", "no", ""), {"collected": True}, [3, 0, 3]),
        (KINDS.format("notes", "", ""), {"collected": True}, [0, 3, 6]),
        (KINDS.format("returns", "1", "5"), {}, [6, 4, 6]),
    ],
)
def test_each_job_says_which_way_its_goods_go_and_the_option_is_the_default(day, tmp_path, stops, options, loads):
    result = evaluate(day(stops, "id,capacity\nVan,6\n", **options), [["A", "B"]])
    assert loads_after(result, tmp_path) == loads and result.routes[0].load == max(loads)


@pytest.mark.parametrize(
    ("columns", "cells", "stops", "starts"),
    [
        ("reload", "yes", ["B", "Depot", "A"], [10, 18, 30]),
        ("reload_time", "5", ["B", "Depot", "A"], [10, 18, 33]),
        ("max_trips", "2", ["B", "Depot", "A"], [10, 18, 30]),
        ("reload", "Store", ["B", "Store", "A"], [10, 11, 13]),
        ("reload,reload_time", "Depot; Store,0", ["B", "Store", "A"], [10, 11, 12]),
    ],
)
def test_a_vehicle_refills_where_its_row_says(day, columns, cells, stops, starts):
    sites = SITES if "Store" in cells else SITES.replace("Store,9,0,,1\n", "")
    (route,) = minlat.solve(day(sites, f"id,capacity,{columns}\nVan,5,{cells}\n"), **EFFORT).routes
    assert (route.stops, route.starts) == (stops, starts)


@pytest.mark.parametrize(("columns", "cells"), [("reload", "no"), ("reload,max_trips", "yes,1")])
def test_a_vehicle_that_may_not_refill_leaves_a_job_out(day, columns, cells):
    problem = day(SITES.replace("Store,9,0,,1\n", ""), f"id,capacity,{columns}\nVan,5,{cells}\n")
    assert [each.stop for each in minlat.solve(problem, **EFFORT).unserved] == ["A"]


@pytest.mark.parametrize(("columns", "cells"), [("reload", "Shed"), ("max_trips", "0"), ("reload_time", "-4")])
def test_a_wrong_reload_is_refused_with_its_row(day, columns, cells):
    with pytest.raises(InputError, match="line 2"):
        day(SITES, f"id,capacity,{columns}\nVan,5,{cells}\n")


@pytest.mark.parametrize(
    "traffic", ["8:10-8:30=2", ["08:10 - 08:20=2", "8:20-8:30=2,0"], {"8:10am-8:30am": 2}, [("8:10", "8:30", 2)]]
)
def test_a_leg_is_split_at_the_edges_of_a_rush_hour(day, traffic):
    times = ",Depot,A\nDepot,0,30\nA,30,0\n"
    problem = day("id\nDepot\nA\n", matrix=times, units={"matrix": "min"}, start="8:00", traffic=traffic)
    assert evaluate(problem, [["A"]]).routes[0].arrivals == [(10 + 20 + 10) * 60]


@pytest.mark.parametrize(
    ("traffic", "message"),
    [
        ("8:00-9:00", "not a span of time and a factor"),
        ("8:00-9:00=0", "factor"),
        ("8:00-9:00=nan", "factor"),
        ("9:00-8:00=2", "ends before it starts"),
        (["8:00-9:00=2", "8:30-10:00=3"], "overlap"),
        ("8" * 101, "limit of 100"),
        (["8:00-9:00=2"] * 97, "at most 96"),
    ],
)
def test_wrong_traffic_is_refused(day, traffic, message):
    with pytest.raises(InputError, match=message):
        day("id,lat,lon\nDepot,52,0\nA,52,0.1\n", start="8:00", speed=30, traffic=traffic)


def test_the_courier_and_the_relief_operation_are_planned_from_their_own_sheets(data):
    def planned(jobs, fleet, **options):
        source, options = data / "firms" / jobs, {"fleet": data / "firms" / fleet, "speed": 30, **options}
        while questions := questions_of(source, **options):
            options = questions[0].choices[0].added_to(options)
        return minlat.solve(minlat.read(source, **options), iterations=2000, workers=1)

    courier = planned("courier-orders.csv", "courier-riders.csv", columns={"private": "Account"})
    orders = [(route.stops, stop) for route in courier.routes for stop in route.stops if "pickup" not in stop]
    assert len(orders) == 40 and all(stops.index(f"{stop} pickup") < stops.index(stop) for stops, stop in orders)
    relief = planned("relief-sites.csv", "relief-trucks.csv")
    assert all(1 <= route.stops.count("HUB01") <= 2 for route in relief.routes)
