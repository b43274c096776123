"""The search with several depots, through `solve`."""

import itertools
import random

import pytest
from naive_day import problem_of
from naive_depots import best_rank, depot_day, plain_depot_day, rank, routes_of

import minlat
from minlat import Problem, Vehicle
from minlat.algorithms.nearest_first import nearest_first
from minlat.model.plan.score import fault_of

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")


def region(customers=40, depots=6, **options):
    rng = random.Random(customers)
    points = [(rng.uniform(0, 100), rng.uniform(0, 100)) for _ in range(depots + customers)]
    return Problem.from_coordinates(points, **{"depot": range(depots), "vehicles": 5, **options})


@pytest.mark.parametrize("make", [depot_day, plain_depot_day])
def test_small_days_get_the_plan_that_brute_force_finds(make):
    for seed in range(60):
        day = make(seed)
        result, best = minlat.solve(problem_of(day), iterations=3000, workers=1), best_rank(day)
        assert rank(day, routes_of(day, result)) == best and result.cost == best[3], seed


@pytest.mark.parametrize("make", [depot_day, plain_depot_day])
def test_larger_days_keep_every_rule_however_short_the_search(make):
    for seed in range(0, 50, 2):
        problem = problem_of(day := make(seed, customers=25))
        result = minlat.solve(problem, iterations=1 + seed**2 // 4)
        assert rank(day, routes_of(day, result))[3] == result.cost, seed
        assert fault_of(problem, nearest_first(problem)) is None


@pytest.mark.parametrize("objective", ["path", "circuit"])
def test_the_open_depots_are_as_good_as_any_pair_solved_alone(objective):
    whole, customers = region(20, objective=objective, open_depots=2), list(range(6, 26))

    def cost_with(pair):
        rows = [*pair, *customers]
        times = whole.matrix()[rows][:, rows]
        return minlat.solve(Problem.from_matrix(times, depot=[0, 1], vehicles=5, objective=objective), iterations=1500)

    best = min(cost_with(pair).cost for pair in itertools.combinations(range(6), 2))
    result = minlat.solve(whole, iterations=20_000)
    assert len(result.depots) == 2 and result.cost <= best + 1e-6


def test_a_limit_on_a_fleet_picks_the_vehicles_that_serve_best():
    fleet = [Vehicle(f"crew {row}", start=row) for row in range(6)]
    limited = minlat.solve(region(15, depot=None, fleet=fleet, vehicles=2), iterations=10_000)
    pairs = ([fleet[row] for row in pair] for pair in itertools.combinations(range(6), 2))
    best = min(minlat.solve(region(15, fleet=pair), iterations=1500).cost for pair in pairs)
    assert len(limited.routes) == 2 and limited.cost == pytest.approx(best)


def test_loads_that_fit_only_just_are_all_served_and_loads_that_cannot_fit_still_get_a_plan():
    def unserved(demands):
        problem = region(len(demands), 2, vehicles=2, capacity=10, demands=[0, 0, *demands])
        return len(minlat.solve(problem, iterations=3000).unserved)

    assert unserved([4, 4, 3, 3, 3, 3]) == 0  # first fit would put the two fours together
    assert unserved([6, 6, 6]) == unserved([5, 5, 5, 5, 5]) == unserved([11, 1]) == 1


@pytest.mark.parametrize("objective", ["path", "circuit"])
def test_a_seed_gives_the_same_plan_for_any_workers_and_an_initial_plan_is_kept(objective):
    problem = region(open_depots=2, objective=objective)
    one, two = (minlat.solve(problem, iterations=8000, workers=workers) for workers in (1, 3))
    assert one.routes == two.routes and one.depots == two.depots
    assert minlat.solve(problem, iterations=1, seed=5, initial=one).cost <= one.cost
    stopped = minlat.solve(problem, progress=lambda _: True)
    assert minlat.evaluate(problem, stopped).cost == stopped.cost and not stopped.unserved


def test_the_other_algorithms_refuse_several_depots():
    with pytest.raises(minlat.InputError, match="this problem has several depots"):
        minlat.solve(region(5, vehicles=1), algorithm="exact")


@pytest.mark.parametrize("objective", ["path", "circuit"])
def test_fractional_penalties_are_weighed_exactly_against_whole_waits(objective):
    times = [[0, 10, 10], [10, 0, 30], [10, 30, 0]]
    for penalty, is_served in ((9.7, False), (10.3, True)):
        extra = 20 * (objective == "circuit")
        problem = Problem.from_matrix(times, penalties={2: penalty + extra}, vehicles=2, objective=objective)
        assert (not minlat.solve(problem, iterations=300).unserved) == is_served


@pytest.mark.parametrize(("customers", "vehicles"), [(150, 1), (1300, 30), (2100, 2)])
def test_long_routes_with_penalties_are_as_good_as_those_of_the_same_stops_without(customers, vehicles):
    problem = region(
        customers, 1, vehicles=vehicles, penalties=[(50, 1e5)[row % 9 > 0] for row in range(customers + 1)]
    )
    result = minlat.solve(problem, iterations=12_000)
    rows = [0, *(stop for route in result.routes for stop in route.stops)]
    required = Problem.from_matrix(problem.matrix()[rows][:, rows], vehicles=vehicles)
    assert 0 < len(result.unserved) <= customers / 9
    assert result.cost - 50 * len(result.unserved) < 1.04 * minlat.solve(required, iterations=12_000).cost


def test_a_plan_may_leave_everyone_out_and_a_fleet_may_have_one_start_among_several_depots():
    assert len(minlat.solve(region(8, 1, penalties=[0.5] * 9), iterations=5000).unserved) == 8
    fixed = region(8, 3, open_depots=1, fleet=[Vehicle(start=1, count=2)])
    assert minlat.solve(fixed, iterations=3000).depots == [1]
