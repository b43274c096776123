import math
import pickle

import numpy as np
import pytest

import minlat
from minlat import Problem

TRIANGLE = [[0, 10, 20], [10, 0, 15], [20, 15, 0]]


def test_the_cost_is_the_weighted_sum_of_arrivals():
    assert minlat.evaluate(Problem.from_matrix(TRIANGLE), [[1, 2]]).cost == 35
    problem = Problem.from_matrix(TRIANGLE, ids="dab", weights=[9, 2, 0.5], service=[1, 3, 5], objective="circuit")
    result = minlat.evaluate(problem, [["d", "a", "b", "d"]])
    who = {"vehicle": 1, "depot": "d", "end": "d"}
    assert result.routes == [minlat.Route(["a", "b"], [11, 29], return_time=54, starts=[11, 29], finish=54, **who)]
    assert result.cost == 2 * 11 + 0.5 * 29 + 54


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_floating_point_noise_is_left_out_of_an_answer(unit):
    first, second, total = (float(f"{tenths * unit / 10:.3g}") for tenths in (1, 2, 3))
    problem = Problem.from_matrix([[0, first, 0.5], [first, 0, second], [0.5, second, 0]])
    assert minlat.evaluate(problem, [[1, 2]]).routes[0].arrivals == [first, total]


@pytest.mark.parametrize(("rounding", "time"), [("nearest", 3), ("floor", 2), ("ceil", 3), ("none", 2.5)])
def test_rounding(rounding, time):
    for problem in (
        Problem.from_coordinates([(0, 0), (2.5, 0)], rounding=rounding),
        Problem.from_matrix([[0, 2.5], [2.5, 0]], rounding=rounding),
    ):
        cost = minlat.evaluate(problem, [[1]]).cost
        assert (cost, type(cost)) == (time, type(time))


def test_a_quarter_of_the_equator_at_a_given_speed():
    problem = Problem.from_coordinates([(0, 170), (0, -100)], metric="great_circle", speed=100)
    assert minlat.evaluate(problem, [[1]]).cost == pytest.approx(10_007.557 / 100 * 3600)


def test_a_problem_keeps_its_own_read_only_copy():
    times, weights = np.array(TRIANGLE) + np.eye(3, dtype=int), np.ones(3)
    problem = Problem.from_matrix(times, weights=weights)
    assert times[0, 0] == 1
    times[:], weights[:] = 0, 0
    assert minlat.evaluate(problem, [[1, 2]]).cost == 35
    with pytest.raises(ValueError, match="read-only"):
        problem.weights[1] = 2


@pytest.mark.parametrize(
    ("matrix", "options", "message"),
    [
        ([[0, 1, 2], [1, 0, 2]], {}, "shape"),
        ([[0, 1], [1]], {}, "rows of one length"),
        ([[0, math.nan], [1, 0]], {}, "from stop 0 to stop 1 is NaN"),
        ([[0, 1], [-1, 0]], {}, "cannot be negative"),
        ([[0, None], [1, 0]], {}, "stop 1 cannot be reached"),
        ([[0, 1], [None, 0]], {"objective": "circuit"}, "no way leads from stop 1"),
        ([[0, 1e18], [1e19, 0]], {}, "stop 1.*too large"),
        (TRIANGLE, {"weights": [1, -2, 1]}, "stop 1: the weight -2 is negative"),
        (TRIANGLE, {"service": [1, 2]}, "3 stops"),
        (TRIANGLE, {"ids": "aba"}, "'a' is used twice"),
        (TRIANGLE, {"depot": 3}, "depot 3 is not one of the stops"),
        (TRIANGLE, {"end": 0}, "is the depot"),
    ],
)
def test_wrong_problems_are_refused_with_the_cause(matrix, options, message):
    with pytest.raises(minlat.InputError, match=message):
        Problem.from_matrix(matrix, **options)


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ([[1]], "misses: stop 2"),
        ([[1, 1, 2]], "more than once: stop 1"),
        ([[1, 0, 2]], "depot"),
        ([[1, 7]], "visits 7"),
        ([[1], [2]], "2 routes"),
        ([[2, 1]], "must end at 2"),
    ],
)
def test_invalid_routes_are_refused_with_the_cause(routes, message):
    with pytest.raises(minlat.InfeasibleError, match=message):
        minlat.evaluate(Problem.from_matrix(TRIANGLE, end=2), routes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vehicles": 0}, "at least 1"),
        ({"vehicles": 2, "end": 1}, "only one of 2 vehicles"),
        ({"capacity": 5}, "needs demands"),
        ({"capacity": 0, "demands": 1}, "above zero"),
        ({"demands": [0, -1, 1]}, "stop 1: the demand -1 is negative"),
        ({"vehicles": 2, "capacity": 5, "demands": [0, 1, 6]}, "stop 2: the demand 6 is above the capacity 5"),
        (
            {"capacity": 5, "demands": [9, 4, 3.5]},
            "add up to 7.5, but one vehicle holds 5. It takes at least 2 vehicles",
        ),
    ],
)
def test_a_fleet_that_cannot_do_is_refused_with_the_numbers(options, message):
    with pytest.raises(minlat.InputError, match=message):
        Problem.from_matrix(TRIANGLE, **options)


def test_a_fleet_is_scored_route_by_route():
    problem = Problem.from_matrix(TRIANGLE, vehicles=2, capacity=5, demands=[0, 4, 3], objective="circuit", service=1)
    result = minlat.evaluate(problem, [[2], [], [0, 1, 0]])
    found = [(route.stops, route.arrivals, route.return_time, route.load) for route in result.routes]
    assert found == [([2], [21], 42, 3), ([1], [11], 22, 4)]
    assert result.cost == 96
    with pytest.raises(minlat.InfeasibleError, match="vehicle 1 carries 7, 2 above its capacity of 5"):
        minlat.evaluate(problem, [[1, 2]])


def test_a_pickled_problem_stays_read_only():
    problem = pickle.loads(pickle.dumps(Problem.from_matrix(TRIANGLE)))
    assert not any(array.flags.writeable for array in (problem.weights, problem.service, problem.demands))


def test_plans_differ_by_who_drives_from_where_and_when_work_starts():
    def plan(vehicle="van", depot=0, opens=0, pause=1):
        vans = [minlat.Vehicle(name, break_=1, break_from=pause, break_to=pause) for name in ("van", "bike")]
        places = [(0, 1), (0, -1), (0, 0)]
        problem = minlat.Problem.from_coordinates(
            places, depot=[0, 1], fleet=vans, weights=0, service=[0, 0, 9], windows={2: (opens, 99)}
        )
        return minlat.evaluate(problem, {vehicle: [depot, 2]})

    assert plan() == plan()
    for other in (plan(vehicle="bike"), plan(depot=1), plan(opens=5), plan(pause=20)):
        assert other.cost == plan().cost and other.routes[0].arrivals == plan().routes[0].arrivals
        assert other != plan() and other.routes != plan().routes
