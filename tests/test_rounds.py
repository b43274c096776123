"""Small days with pickups, reloads and traffic, against a plain simulation and brute force."""

import random

import pytest
from naive_rounds import best_rank, exact_days, loads_along, problem_of, random_rounds, rank, routes_of, with_reloads

import minlat
from minlat.algorithms.nearest_first import nearest_first
from minlat.model.plan.schedule import schedule

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")


def rank_of(result):
    found = result.plan.rank
    return found.missed_weight, found.missed, found.cost


@pytest.mark.parametrize("seeds", [range(low, low + 80) for low in (0, 80)])
def test_routes_are_loaded_timed_and_ranked_as_by_the_simulation(seeds):
    valid = 0
    for seed, day in exact_days(seeds):
        problem, rng = problem_of(day), random.Random(seed)
        for _ in range(15):
            own = rng.choice(day.vehicles)
            route = rng.choice(list(with_reloads(own, rng.sample(list(day.jobs), rng.randint(1, 4)))))
            routes = [route * (each is own) for each in day.vehicles]
            try:
                found = rank_of(minlat.evaluate(problem, routes))
            except minlat.InfeasibleError:
                found = None
            assert found == rank(day, routes), (seed, routes)
            valid += found is not None
    assert valid > 100


@pytest.mark.parametrize("seeds", [range(low, low + 50) for low in (0, 50)])
def test_small_days_get_the_plan_that_brute_force_finds(seeds):
    for seed, day in exact_days(seeds):
        result = minlat.solve(problem_of(day), iterations=1500, workers=1)
        assert rank_of(result) == rank(day, routes_of(day, result)) == best_rank(day), seed


def test_rides_in_traffic_keep_their_limits_and_cost_little_more_than_the_best():
    days = [day for day in map(random_rounds, range(150)) if day.traffic and any(job.ride for job in day.jobs.values())]
    ours = [minlat.solve(problem_of(day), iterations=1500, workers=1) for day in days]
    best = list(map(best_rank, days))
    assert len(days) > 15 and all(rank(day, routes_of(day, each)) for day, each in zip(days, ours, strict=True))
    assert [rank_of(each)[:2] for each in ours] == [each[:2] for each in best]
    assert sum(each[2] for each in best) <= sum(each.cost for each in ours) <= 1.01 * sum(each[2] for each in best)


def test_larger_days_keep_every_rule_and_open_again_from_each_format(tmp_path):
    for seed, day in exact_days(range(36), size=14):
        result = minlat.solve(problem := problem_of(day), iterations=200, workers=1)
        assert rank(day, routes_of(day, result)) == rank_of(result), seed
        assert not schedule(problem, nearest_first(problem)).violations, seed
        for route in (route for route in result.routes if route.stops):
            assert list(route.loads.values()) == list(map(max, zip(*loads_along(day, route.stops), strict=True))), seed
        for name in ("plan.json", "plan.csv", "plan.xlsx", "plan.vroom.json")[: 4 if seed < 16 else 1]:
            minlat.write(result, tmp_path / name)
            assert minlat.read_answer(tmp_path / name, problem).routes == result.routes, (seed, name)
        held = minlat.read_answer(tmp_path / "plan.json")
        assert held.plan.rank == result.plan.rank and held.routes == result.routes, seed
