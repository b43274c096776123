"""Small weeks, from the sheets to the plan, against a simulation of every tick and brute force."""

import json
import random

import pytest
from naive_week import as_route, best_rank, problem_of, random_week, rank, routes_of

import minlat
from minlat import InfeasibleError
from minlat.algorithms.nearest_first import nearest_first
from minlat.model.plan.schedule import schedule

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")


@pytest.mark.parametrize("seeds", [range(low, low + 100) for low in (0, 100)])
def test_routes_are_timed_and_ranked_as_by_trying_every_tick(seeds):
    valid = 0
    for seed in seeds:
        week, rng = random_week(seed), random.Random(seed)
        problem = problem_of(week)
        for size in (1, 1, 2, 2, 2, 3, 3):
            shift, jobs = rng.randrange(len(week.shifts)), rng.sample(range(len(week.jobs)), size)
            try:
                found = minlat.evaluate(problem, [as_route(week, shift, jobs)]).plan.rank[:-2]
            except InfeasibleError:
                found = None
            assert found == rank(week, [jobs * (each == shift) for each in range(len(week.shifts))]), (
                seed,
                shift,
                jobs,
            )
            valid += found is not None
    assert valid > 100


@pytest.mark.parametrize("seeds", [range(low, low + 50) for low in (0, 50)])
def test_small_weeks_get_the_plan_that_brute_force_finds(seeds):
    for seed in seeds:
        result = minlat.solve(problem_of(week := random_week(seed)), iterations=1500, workers=1)
        assert rank(week, routes_of(week, result)) == result.plan.rank[:-2] == best_rank(week), seed
        assert not any("has the time" in each.reason and "optional" not in each.reason for each in result.unserved), (
            seed
        )


def test_larger_weeks_keep_every_rule_and_open_again_from_each_format(tmp_path):
    for seed in range(30):
        problem = problem_of(week := random_week(seed, size=14))
        result = minlat.solve(problem, iterations=200, workers=1)
        assert rank(week, routes_of(week, result)) == result.plan.rank[:-2], seed
        assert not schedule(problem, nearest_first(problem)).violations
        for name in ("plan.json", "plan.csv", "plan.xlsx", "plan.vroom.json")[: 4 if seed < 12 else 1]:
            minlat.write(result, tmp_path / name)
            assert minlat.read_answer(tmp_path / name, problem).routes == result.routes, (seed, name)
        held = minlat.read_answer(tmp_path / "plan.json")
        assert held.plan.rank == result.plan.rank and held.routes == result.routes, seed
        assert json.loads((tmp_path / "plan.json").read_text())["start"] == "2027-01-11T08:00:00"
