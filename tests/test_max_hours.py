"""A limit on a shift's hours, from the sheet to the search and on to replanning."""

import itertools
import json
import random

import pytest
from naive_day import BASES, best_rank, drive, problem_of, random_day, rank, routes_of, with_hours

import minlat
from minlat import InfeasibleError, InputError, Problem, Vehicle
from minlat.algorithms.nearest_first import nearest_first
from minlat.model.plan.schedule import schedule

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")

JOBS = [
    {"id": "Yard", "lat": 52.2, "lon": 0.1},
    {"id": "A", "lat": 52.2, "lon": 0.1, "service (min)": 60},
    {"id": "B", "lat": 52.2, "lon": 0.1, "service (min)": 60, "window": "16:00-17:00"},
]


def test_routes_are_timed_and_judged_as_by_trying_every_minute():
    outcomes = []
    for seed in range(300):
        day, rng = with_hours(random_day(seed), seed), random.Random(seed)
        problem, vehicle = problem_of(day), day.fleet[0]
        for size in (1, 2, 2, 3, 3, 4):
            stops = rng.sample(range(BASES, len(day.matrix)), size)
            try:
                cost, codes = minlat.evaluate(problem, [stops]).cost, []
            except InfeasibleError as error:
                cost, codes = None, [each.code for each in error.result.violations]
            expected = rank(day, [stops])
            assert cost == (expected and expected[3]), (seed, stops)
            unlimited = drive(day, Vehicle(**vars(vehicle) | {"max_hours": None}), stops)
            outcomes.append("over" if codes == ["max_hours"] else cost and drive(day, vehicle, stops) != unlimited)
    assert outcomes.count("over") > 50 and outcomes.count(True) > 20


def test_small_days_get_the_plan_that_brute_force_finds():
    for seed in range(60):
        day = with_hours(random_day(seed, customers=4), seed)
        result = minlat.solve(problem_of(day), iterations=1500, workers=1)
        assert rank(day, routes_of(day, result)) == best_rank(day), seed


def test_larger_days_keep_the_limit_in_every_plan():
    for seed in range(40):
        day = with_hours(random_day(seed, customers=15), seed)
        plan = minlat.solve(problem := problem_of(day), iterations=100, workers=1)
        assert rank(day, routes_of(day, plan))[3] == plan.cost, seed
        assert not schedule(problem, nearest_first(problem)).violations
        limits = {vehicle.id: vehicle.max_hours or 1e9 for vehicle in day.fleet}
        for route in minlat.replan(problem, plan, now=20, iterations=50, workers=1).routes:
            first_leg = day.matrix[route.depot][route.stops[0]]
            assert route.finish - (route.starts[0] - first_leg) <= limits[route.vehicle], seed


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *itertools.product(["max_hours", "Max hours per day", "Maximum working hours"], [4.5, "4:30", "4h 30m"]),
        ("Max duration (min)", 270),
        ("Max shift (h)", "4.5"),
        ("Max duration", "270 min"),
    ],
)
def test_a_vehicle_sets_out_as_late_as_its_hours_need(heading, cell):
    problem = minlat.read(JOBS, fleet=[{"id": "Van", "shift": "8:00-18:00", heading: cell}])
    assert not problem.warnings
    (route,) = minlat.solve(problem, iterations=50).routes
    assert route.stops == ["A", "B"] and route.starts == [4.5 * 3600, 8 * 3600]


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("max_hours", 480, "more than a week"),
        ("Max duration", 8, "has no unit"),
        ("max_hours", -1, "negative"),
        ("max_hours", "7.30", "7:30"),
    ],
)
def test_a_limit_that_cannot_be_meant_is_refused(heading, cell, cause):
    with pytest.raises(InputError, match=f"Van.*{cause}"):
        minlat.read(JOBS, fleet=[{"id": "Van", "shift": "8:00-18:00", heading: cell}])


def test_a_job_that_is_left_out_and_a_broken_plan_name_the_limit():
    problem = minlat.read(JOBS, fleet=[Vehicle("Van", from_="8:00", max_hours=1.5)])
    (left,) = minlat.solve(problem, iterations=50).unserved
    assert "works for 2 h 00 min, 30 min 00 s more than its limit of 1 h 30 min" in left.reason
    with pytest.raises(InfeasibleError) as raised:
        minlat.evaluate(problem, [["A", "B"]])
    assert [(each.code, each.vehicle) for each in raised.value.result.violations] == [("max_hours", "Van")]


def test_hours_that_are_spent_stay_spent_when_the_day_is_replanned():
    def day(count):
        fleet = [Vehicle(max_hours=30)]
        return Problem.from_coordinates([(0, 0)] * (count + 1), service=[0] + [10] * count, fleet=fleet)

    result = minlat.replan(day(5), minlat.solve(day(2), iterations=50), now=15, iterations=50)
    assert len(result.routes[0].stops) == 3 and len(result.unserved) == 2


def test_a_broken_plan_is_over_its_limit_by_the_least_that_its_windows_allow():
    jobs = [*JOBS, {**JOBS[2], "id": "C", "window": "12:00-13:00"}]
    with pytest.raises(InfeasibleError) as raised:
        minlat.evaluate(minlat.read(jobs, fleet=[Vehicle(from_="8:00", max_hours=4)]), [["A", "C", "B"]])
    assert [(each.code, each.amount) for each in raised.value.result.violations] == [("max_hours", 3600)]


@pytest.mark.parametrize("now", ["9:00", "13:40", "14:30", "15:30"])
def test_with_nothing_new_a_vehicle_that_sets_out_late_keeps_its_plan(now, tmp_path):
    van = {"id": "Van", "shift": "8-18", "max_hours": 2, "break (min)": 60, "break_from": "13:30", "break_to": "13:35"}
    plan = minlat.solve(problem := minlat.read(JOBS, fleet=[van]), iterations=50)
    minlat.write(again := minlat.replan(problem, plan, now=now, iterations=50), tmp_path / "plan.json")
    assert again.routes == plan.routes and plan.routes[0].break_start is None
    assert json.loads((tmp_path / "plan.json").read_text())["routes"][0]["steps"][0]["leave"] == 7 * 3600
