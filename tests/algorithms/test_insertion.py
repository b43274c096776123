import math

import naive
import numpy as np
import pytest

import minlat
from minlat import MinlatWarning, Problem
from minlat.algorithms.insertion import checked_start, completed


@pytest.mark.parametrize("seed", range(40))
def test_a_new_stop_goes_where_it_costs_least(seed):
    problem, score = naive.random_fleet(6, seed) if seed % 2 else naive.random_problem(6, seed)
    try:
        routes = [route.stops for route in minlat.solve(problem).routes]
    except minlat.InfeasibleError:
        return
    new = int(np.random.default_rng(seed).choice([stop for route in routes for stop in route if stop != problem.end]))
    routes = [[stop for stop in route if stop != new] for route in routes] + [[]] * (problem.vehicles - len(routes))
    tried = (
        [*routes[:index], [*route[:place], new, *route[place:]], *routes[index + 1 :]]
        for index, route in enumerate(routes)
        for place in range(len(route) + 1)
    )
    least = min(sum(map(score, filter(None, plan))) for plan in tried)
    plan = completed(problem, *checked_start(problem, routes))
    assert least < math.inf and sum(score(route.tolist()) for route in plan) == pytest.approx(least)


def test_yesterdays_result_starts_todays_search():
    points = np.random.default_rng(1).random((41, 2))
    before = minlat.solve(Problem.from_coordinates(points[:38], vehicles=2), iterations=200)
    after = minlat.solve(Problem.from_coordinates(points, vehicles=2), initial=before, iterations=1)
    assert after.notes == ["Inserted into the initial plan, which lacked them: stop 38, 39, 40."]
    assert after.cost < 1.3 * before.cost


def test_a_plan_with_no_room_for_a_new_stop_is_given_up_with_a_warning():
    problem = Problem.from_coordinates([(k, 0) for k in range(4)], vehicles=2, capacity=4, demands=[0, 2, 2, 3])
    with pytest.warns(MinlatWarning, match="starts afresh.*above its capacity"):
        result = minlat.solve(problem, initial=[[1], [2]])
    assert sorted(route.stops for route in result.routes) == [[1, 2], [3]] and len(result.warnings) == 1
