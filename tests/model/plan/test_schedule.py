"""The scorer of a working day, beside a plain simulation."""

import random

import pytest
from naive_day import BASES, problem_of, random_day, rank, simulate

import minlat
from minlat import Problem, Vehicle

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")
LINE = [(0, 0), (10, 0), (20, 0), (30, 0)]


def random_routes(day, rng):
    routes = [[] for _ in day.fleet[:-1]]
    for stop in rng.sample(range(BASES, len(day.matrix)), rng.randint(1, 4)):
        rng.choice(routes).append(stop)
    return routes


def test_any_plan_is_judged_and_priced_as_the_simulation_does():
    valid = broken = breaks = 0
    for seed in range(300):
        day, rng = random_day(seed), random.Random(seed)
        problem = problem_of(day)
        for routes in (random_routes(day, rng) for _ in range(8)):
            if (expected := rank(day, routes)) is None:
                broken += 1
                with pytest.raises(minlat.InfeasibleError):
                    minlat.evaluate(problem, routes)
                continue
            result, valid = minlat.evaluate(problem, routes), valid + 1
            assert result.cost == expected[3], seed
            assert {each.stop for each in result.unserved} == set(range(BASES, len(day.matrix))).difference(*routes)
            for route in result.routes:
                vehicle = next(vehicle for vehicle in day.fleet if vehicle.id == route.vehicle)
                pause = float("inf") if route.break_start is None else route.break_start
                assert simulate(day, vehicle, route.stops, pause)[1] == route.starts, seed
                if route.break_start is not None:
                    breaks += 1
                    assert vehicle.break_from <= route.break_start <= vehicle.break_to
    assert min(valid, broken) > 500 and breaks > 100


def test_every_broken_rule_is_named_with_its_amount():
    fleet = [Vehicle("van", until=25, capacity=4, max_stops=2), Vehicle("lorry", skills="gas")]
    rules = {"windows": {2: (0, 12)}, "skills": {1: "gas"}, "assigned": {3: "lorry"}, "demands": [0, 2, 2, 3]}
    with pytest.raises(minlat.InfeasibleError) as raised:
        minlat.evaluate(Problem.from_coordinates(LINE, fleet=fleet, **rules), {"van": [1, 2, 3]})
    for fault in (
        "serves stop 1 without the skill 'gas'",
        "serves stop 3, which is only for 'lorry'",
        "has 3 stops, 1 more than its limit of 2",
        "carries 7, 3 above its capacity of 4",
        "serves stop 2 at 20, 8 after its window closed at 12",
        "is done at 30, 5 after its shift ends at 25",
    ):
        assert fault in str(raised.value)


def test_a_day_whose_rules_bind_nobody_costs_what_the_plain_problem_does():
    rng = random.Random(1)
    for objective in ("path", "circuit"):
        points = [(rng.random(), rng.random()) for _ in range(9)]
        plain = {"weights": [rng.random() for _ in points], "service": 0.3, "objective": objective}
        routes = [[3, 1, 8, 5], [2, 7, 6, 4]]
        day = minlat.evaluate(Problem.from_coordinates(points, fleet=[Vehicle(count=2)], **plain), routes)
        assert day == minlat.evaluate(Problem.from_coordinates(points, vehicles=2, **plain), routes)


@pytest.mark.parametrize(
    ("rules", "pause", "break_start", "starts"),
    [
        ({}, (5, 12, 14), 12, [10, 25, 35]),  # in a drive
        ({"windows": {2: (40, 50)}}, (5, 12, 30), 20, [10, 40, 50]),  # in a wait
        ({"service": [0, 10, 0, 0]}, (5, 8, 15), 10, [15, 35, 45]),  # never in a service
        ({}, (5, 12, 30), None, [10, 20, 30]),  # done in time to need none
    ],
)
def test_where_a_break_goes(rules, pause, break_start, starts):
    vehicle = Vehicle(**dict(zip(("break_", "break_from", "break_to"), pause, strict=True)))
    (route,) = minlat.evaluate(Problem.from_coordinates(LINE, fleet=[vehicle], **rules), [[1, 2, 3]]).routes
    assert (route.break_start, route.starts) == (break_start, starts)


def test_decimals_that_add_up_to_a_deadline_meet_it():
    problem = Problem.from_matrix([[0, 0.1, 1], [1, 0, 0.2], [1, 1, 0]], windows={2: (0, 0.3)})
    assert minlat.evaluate(problem, [[1, 2]]).cost == minlat.solve(problem, iterations=100).cost == 0.4


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"skills": {3: "gas"}, "fleet": [Vehicle()]}, "no vehicle has the skill 'gas'"),
        ({"windows": {3: (0, 25)}}, "can be there before 30, and its window closes at 25"),
        ({"fleet": [Vehicle(end=0, until=50)]}, "be done when its shift ends: the best is 10 short"),
        ({"fleet": [Vehicle(until=40)], "service": [0, 8, 8, 0]}, "full until its shift ends"),
        ({"windows": {2: (25, 25), 3: (0, 32)}}, "too busy to fit it into its window, which closes at 32"),
        ({"fleet": [Vehicle(capacity=4)], "demands": [0, 0, 0, 5]}, "no suitable vehicle can carry it"),
        ({"fleet": [Vehicle(capacity=4)], "demands": [0, 2, 2, 1]}, "room left for its load"),
        ({"fleet": [Vehicle(max_stops=2)]}, "as many stops as it may"),
        ({"fleet": [Vehicle("a"), Vehicle("b")], "assigned": {3: "b"}, "vehicles": 1}, "no more than 1 may be used"),
        ({"penalties": {3: 7}}, "pays its penalty of 7"),
        ({"fleet": [Vehicle("van")]}, "though vehicle 'van' has the time"),
    ],
)
def test_a_stop_that_is_left_out_has_a_reason(rules, reason):
    result = minlat.evaluate(Problem.from_coordinates(LINE, **rules), [[1, 2]])
    assert [each.stop for each in result.unserved] == [3]
    assert reason in result.unserved[0].reason
    assert bool(result.warnings) == ("penalties" not in rules)
