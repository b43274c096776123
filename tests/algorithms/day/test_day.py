"""The search of a working day, through `solve`."""

import itertools
import random

import pytest
from naive_day import best_rank, problem_of, random_day, rank, routes_of

import minlat
from minlat import Problem, Vehicle

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")


def busy_day(customers=60, vehicles=5, **options):
    rng = random.Random(customers)
    points = [(rng.uniform(0, 30), rng.uniform(0, 30)) for _ in range(customers + 1)]
    windows = [None, *((opens := rng.randrange(0, 360, 60), opens + 120) for _ in range(customers))]
    fleet = [Vehicle("van", count=vehicles, end=0, until=540, break_=30, break_from=200, break_to=280)]
    return Problem.from_coordinates(points, windows=windows, service=15, fleet=fleet, **options)


@pytest.mark.parametrize("seeds", [range(low, low + 50) for low in range(0, 200, 50)], ids=str)
def test_small_days_get_the_plan_that_brute_force_finds(seeds):
    overfull = 0
    for seed in seeds:
        day = random_day(seed)
        result, best = minlat.solve(problem_of(day), iterations=2000, workers=1), best_rank(day)
        assert rank(day, routes_of(day, result)) == best, seed
        assert result.cost == best[3] and bool(result.warnings) == bool(best[1])
        overfull += bool(best[1])
    assert 5 < overfull < 45


def test_larger_days_keep_every_rule_however_short_the_search():
    for seed in range(60):
        day = random_day(seed, customers=25)
        result = minlat.solve(problem_of(day), iterations=1 + seed**2 // 4)
        assert rank(day, routes_of(day, result))[3] == result.cost, seed


def test_a_fixed_last_stop_stays_last():
    for seed in range(10):
        rng = random.Random(seed)
        times = [[rng.randint(1, 20) * (i != j) for j in range(6)] for i in range(6)]
        problem = Problem.from_matrix(times, end=2, windows={1: (15, 200), 4: (30, 200)})
        best = min(minlat.evaluate(problem, [[*order, 2]]).cost for order in itertools.permutations([1, 3, 4, 5]))
        assert minlat.solve(problem, iterations=1000).cost == best


def test_a_seed_gives_the_same_plan_for_any_workers():
    one, two, other = (
        minlat.solve(busy_day(), iterations=30_000, seed=seed, workers=workers)
        for seed, workers in ((1, 1), (1, 3), (2, 1))
    )
    assert one.routes == two.routes and not one.unserved
    assert [step.cost for step in one.trace] != [step.cost for step in other.trace]


def test_the_answer_is_never_worse_than_the_initial_plan():
    problem = busy_day()
    good = minlat.solve(problem, iterations=10_000)
    assert minlat.solve(problem, iterations=1, seed=5, initial=good).cost <= good.cost
    lacking = {route.vehicle: route.stops[1:] for route in good.routes}
    assert not minlat.solve(problem, iterations=500, initial=lacking).unserved
    with pytest.raises(minlat.InputError, match="after its window closed"):
        minlat.solve(problem, initial=[route.stops[::-1] for route in good.routes])


def test_a_target_ends_the_search_but_not_while_a_stop_is_missed():
    problem = busy_day()
    target = 1.5 * minlat.solve(problem, iterations=5000).cost
    result = minlat.solve(problem, target=target, iterations=10**9)
    assert result.cost <= target and not result.unserved


def test_the_driving_weight_trades_wait_for_driving():
    def totals(weight):
        result = minlat.solve(busy_day(driving_weight=weight), iterations=5000)
        wait = minlat.evaluate(busy_day(), result).cost
        return wait, minlat.evaluate(busy_day(driving_weight=1), result).cost - wait

    (wait, driving), (longer_wait, less_driving) = totals(0), totals(10)
    assert wait < longer_wait and less_driving < driving


def test_lateness_is_allowed_only_to_serve_more():
    rules = {"windows": {1: (0, 10), 2: (0, 10)}, "weights": [0, 1, 2], "fleet": [Vehicle(until=100)]}
    strict, lenient = (
        minlat.solve(Problem.from_coordinates([(0, 0), (10, 0), (-10, 0)], allow_late=late, **rules), iterations=100)
        for late in (False, True)
    )
    assert (strict.routes[0].stops, lenient.routes[0].stops) == ([2], [2, 1])


def test_a_day_with_nothing_to_do_has_an_empty_plan():
    for points in ([(0, 0)], [(0, 0), (10, 0)]):
        result = minlat.solve(Problem.from_coordinates(points, fleet=[Vehicle(until=5)]))
        assert (result.cost, result.routes[0].stops, len(result.unserved)) == (0, [], len(points) - 1)


def test_a_search_that_is_stopped_at_once_still_answers():
    """The day has so much room that no search is needed to serve everyone."""
    result = minlat.solve(busy_day(vehicles=10), progress=lambda _: True)
    assert sorted(stop for route in result.routes for stop in route.stops) == list(range(1, 61))
    assert minlat.evaluate(result.problem, result).cost == result.cost


@pytest.mark.parametrize("algorithm", ["gils", "dm", "mdm", "exact"])
def test_the_other_algorithms_refuse_a_working_day(algorithm):
    with pytest.raises(minlat.InputError, match=f"{algorithm} .*this problem has time windows, shifts, breaks"):
        minlat.solve(busy_day(5, 1), algorithm=algorithm)
