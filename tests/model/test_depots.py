"""Several depots in the model and its scorer, beside a plain simulation."""

import itertools
import random

import numpy as np
import pytest
from naive_day import problem_of
from naive_depots import DEPOTS, depot_day, plain_depot_day, rank

import minlat
from minlat import Problem, Route, Vehicle
from minlat.model.depots import best_subsets
from minlat.model.fingerprint import hash_of

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")
LINE = {"coordinates": [(0, 0), (100, 0), (50, 0), (10, 0), (90, 0)], "ids": ["W", "E", "M", "a", "b"]}


def line(**options):
    return Problem.from_coordinates(**LINE, **{"depot": ["W", "E", "M"], "vehicles": 2, **options})


def random_shares(day, rng):
    shares = [[] for _ in day.fleet]
    for stop in rng.sample(range(len(DEPOTS), len(day.matrix)), rng.randint(1, 4)):
        rng.choice(shares).append(stop)
    return shares


def cost_or_none(problem, routes):
    try:
        return minlat.evaluate(problem, routes).cost
    except minlat.InfeasibleError:
        return None


@pytest.mark.parametrize("make", [depot_day, plain_depot_day])
def test_any_plan_is_judged_and_priced_as_the_simulation_does(make):
    costs = []
    for seed in range(200):
        day, rng = make(seed), random.Random(seed)
        problem = problem_of(day)
        for _ in range(6):
            routes = [(rng.choice(DEPOTS), stops) for stops in random_shares(day, rng)]
            costs.append(cost_or_none(problem, [[depot, *stops] for depot, stops in routes]))
            assert costs[-1] == (rank(day, routes) or [None])[-1], seed
    assert 200 < costs.count(None) < 1000


@pytest.mark.parametrize("make", [depot_day, plain_depot_day])
def test_routes_that_name_no_depot_get_the_best_that_may_be_open_together(make):
    for seed in range(200):
        day = make(seed)
        shares = random_shares(day, random.Random(seed))
        choices = itertools.product(DEPOTS, repeat=len(shares))
        best = min(filter(None, (rank(day, list(zip(each, shares, strict=True))) for each in choices)), default=[None])
        assert cost_or_none(problem_of(day), shares) == best[-1], seed


def test_a_wide_beam_ranks_the_sets_as_a_full_count_does():
    costs = np.random.default_rng(1).random((8, 12))
    for size, kept in ((1, []), (3, []), (4, [2, 5])):
        sets = [each for each in itertools.combinations(range(8), size) if set(kept) <= set(each)]
        expected = sorted(sets, key=lambda each: costs[list(each)].min(axis=0).sum())
        assert list(map(tuple, best_subsets(costs, size, kept, 100).tolist())) == expected


def test_the_result_says_which_depots_are_used():
    result = minlat.evaluate(line(), [["a"], ["b"]])
    assert (result.cost, result.depots, result.problem.depots) == (20, ["W", "E"], ["W", "E", "M"])
    assert minlat.evaluate(line(open_depots=1), [["a"], ["b"]]).depots == ["M"]
    assert minlat.evaluate(line(), [Route(["a"], [], depot="M"), ["E", "b"]]).cost == 50
    assert minlat.evaluate(line(objective="circuit"), [["E", "a", "b", "E"]]).routes[0].end == "E"


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        ([["W", "a"], ["E", "b"]], "starts from 2 depots, 1 more than may be open"),
        ([Route(["a"], [], depot="b")], "vehicle 1 starts from 'b', but may start only from stop 'W', 'E', 'M'"),
        ([["a", "M", "b"]], "the depot 'M' is in the middle of a route"),
    ],
)
def test_a_wrong_depot_is_named(routes, fault):
    with pytest.raises(minlat.InfeasibleError, match=fault):
        minlat.evaluate(line(open_depots=1), routes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"depot": []}, "list of depots is empty"),
        ({"depot": ["W", "X"]}, "the depot 'X' is not one of the stops"),
        ({"depot": ["W"] * 1001}, "more depots than the limit of 1,000"),
        ({"depot": "W", "open_depots": 1}, "needs several depots"),
        ({"depot": "W", "open_depots": 1, "fleet": [Vehicle(count=2)]}, "needs several depots"),
        ({"open_depots": 0}, "whole number of at least 1"),
        ({"end": "M", "vehicles": 1}, "the end 'M' is a depot"),
    ],
)
def test_wrong_depots_are_refused(options, message):
    with pytest.raises(minlat.InputError, match=message):
        line(**options)


def test_a_list_of_one_depot_is_a_plain_problem():
    assert hash_of(line(depot=["E", "E"])) == hash_of(line(depot="E"))
    choices = ({}, {"open_depots": 1}, {"open_depots": 2}, {"depot": ["W", "E"]})
    assert len({hash_of(line(**each)) for each in choices}) == len(choices)


def test_a_stop_that_needs_another_depot_says_so():
    windows = {"a": (0, 15), "b": (0, 15)}
    for options, cause in (({"open_depots": 1}, "no more than 1 may be open"), ({"vehicles": 1}, "used elsewhere")):
        (left,) = minlat.evaluate(line(windows=windows, **options), [["W", "a"]]).unserved
        assert "a vehicle from another depot, such as 'E'" in left.reason and cause in left.reason
    fleet = [Vehicle("w", start="W"), Vehicle("e", start="E")]
    (left,) = minlat.evaluate(line(windows=windows, fleet=fleet, vehicles=1), [["a"]]).unserved
    assert left.reason == "it needs another vehicle, and no more than 1 may be used"
