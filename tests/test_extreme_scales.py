"""Numbers of very unlike sizes. A proof is held to exact fractions, and a search to the same problem without them."""

import itertools
import math
import sys
from fractions import Fraction

import numpy as np
import pytest

import minlat
from minlat import Problem, Vehicle
from minlat.algorithms.proof.precision import TOLERANCE
from minlat.algorithms.proof.subsets import SubsetMethod
from minlat.engine.scaling import scale_problem
from minlat.model.soundness import LARGEST_COST


def extreme_numbers(rng, shape):
    """Ordinary ones with a few huge or tiny, or of every size; whole, decimal or neither."""
    numbers, size = rng.random(shape) * 10, 10 ** rng.uniform(3, 13)
    odd = [numbers, np.full(shape, 2**31 - 1), numbers * size, numbers / size][rng.integers(4)]
    numbers = np.where(rng.random(shape) < rng.choice([0.05, 0.3, 0.8]), odd, numbers)
    if rng.random() < 0.2:
        numbers = size ** rng.uniform(-0.5, 1, shape)
    return [numbers.round(), numbers.round(1), numbers, numbers][rng.integers(4)]


def extreme_problems(seeds, customers):
    """Those that are refused as too large are passed over."""
    for seed in seeds:
        rng, size = np.random.default_rng(seed), customers + 1
        times = extreme_numbers(rng, (size, size)) * rng.choice([1, 1, 1e-9])
        if rng.random() < 0.3:
            times[np.triu(rng.random((size, size)) < 0.3, 2)] = np.inf
        options = {
            "weights": extreme_numbers(rng, size) if rng.random() < 0.5 else rng.random(size),
            "service": extreme_numbers(rng, size) * (rng.random() < 0.3),
            "objective": "circuit" if rng.random() < 0.4 else "path",
            "vehicles": int(rng.integers(1, 3)),
        }
        try:
            yield seed, Problem.from_matrix(times, **options)
        except minlat.InputError as error:
            assert "too large" in str(error)


def exact_costs(problem):
    """A function that costs routes with no rounding at all, and the least cost of any."""
    times = [[Fraction(time) if time < math.inf else None for time in row] for row in problem.matrix().tolist()]
    weights, service = ([*map(Fraction, values.tolist())] for values in (problem.weights, problem.service))

    def of_route(stops):
        clock = cost = 0
        for origin, stop in itertools.pairwise([0, *stops, *[0] * (problem.objective == "circuit" and len(stops) > 0)]):
            if times[origin][stop] is None:
                return math.inf
            clock += service[origin] + times[origin][stop]
            cost += clock * (weights[stop] if stop else 1)
        return cost

    everyone = set(problem.ids[1:])
    sizes = range(len(everyone) + 1) if problem.vehicles > 1 else (0, len(everyone))
    subsets = (frozenset(each) for size in sizes for each in itertools.combinations(everyone, size))
    best = {subset: min(map(of_route, itertools.permutations(subset))) for subset in subsets}
    least = min(cost + best[frozenset(everyone - subset)] for subset, cost in best.items())
    return lambda routes: sum(of_route(route.stops) for route in routes), least


@pytest.mark.parametrize(("method", "seeds"), [("subsets", range(300)), ("tree", range(300, 400))])
def test_a_proof_and_a_bound_are_true_at_any_scale(method, seeds, monkeypatch):
    if method == "tree":
        monkeypatch.setattr(SubsetMethod, "takes", lambda *_: False)
    proven = 0
    for seed, problem in extreme_problems(seeds, customers=5):
        (cost_of, least), result = exact_costs(problem), minlat.solve(problem, algorithm="exact", workers=1)
        slack = 0 if isinstance(result.cost, int) else 2 * Fraction(TOLERANCE) * least
        assert result.lower_bound <= least + slack, seed
        assert result.optimal or method == "tree", seed
        assert not result.optimal or cost_of(result.routes) <= least + slack, seed
        proven += result.optimal
    assert proven > len(seeds) / 2


def test_no_tour_overflows_in_the_units_of_a_search():
    rng = np.random.default_rng(0)
    far = np.append(rng.random((40, 2)), [[1e12, 0], [0, -3e11]], axis=0)
    problems = [problem for _, problem in extreme_problems(range(200), customers=12)]
    for problem in [*problems, Problem.from_coordinates(far, weights=rng.random(42), service=0.01)]:
        scaled = scale_problem(problem)
        dense, order = scaled.dense(), [0]
        for _ in range(scaled.end - 1):  # always to the furthest
            order.append(max(set(range(1, scaled.end)) - set(order), key=dense.travel[order[-1]].__getitem__))
        duration = sum(dense.travel[order, [*order[1:], scaled.end]].tolist()) + 2 * sum(dense.dwell.tolist())
        assert dense.travel.min() >= 0 and duration * sum(dense.weight.tolist()) <= 4 * LARGEST_COST


STOPS = 25
SEARCHES = {
    "tour": ({}, {}),
    "circuit": ({"objective": "circuit"}, {}),
    "paper": ({}, {"algorithm": "mdm"}),
    "exact": ({}, {"algorithm": "exact"}),
    "fleet": ({"vehicles": 3, "capacity": 19, "demands": np.arange(STOPS) % 3 + 1}, {}),
    "prizes": ({"vehicles": 2, "penalties": dict.fromkeys(range(1, 12), 15)}, {"iterations": 10_000}),
    "depots": ({"vehicles": 3, "depot": [0, 1, 2], "open_depots": 2}, {"iterations": 20_000}),
    "day": ({"fleet": [Vehicle(count=2, start=0, max_stops=14)], "service": 0.5}, {"iterations": 4000}),
}


def town(seed=1):
    rng = np.random.default_rng(seed)
    points = rng.random((STOPS, 2)) * 20
    return rng, points, np.linalg.norm(points[:, None] - points, axis=2), rng.uniform(0.05, 1, STOPS)


def solved(search, times, weights):
    rules, options = SEARCHES[search]
    make = Problem.from_matrix if times.shape[1] > 2 else Problem.from_coordinates
    return minlat.solve(make(times, weights=weights, **rules), workers=1, **options)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("share", [0.005, 0.3])
def test_huge_legs_that_no_plan_needs_cost_what_missing_ones_do(search, share):
    rng, _, times, weights = town()
    is_huge = rng.random(times.shape) < share
    wanted = solved(search, np.where(is_huge, np.inf, times), weights).cost
    for huge in (2**31 - 1, 1e13, 10 ** rng.uniform(5, 14, times.shape), sys.maxsize, sys.float_info.max):
        assert solved(search, np.where(is_huge, huge, times), weights).cost == pytest.approx(wanted, rel=0.01)


@pytest.mark.parametrize("search", [search for search in SEARCHES if search != "exact"])
@pytest.mark.parametrize("outlier", ["place", "legs", "weight"])
def test_one_stop_that_outweighs_all_others_does_not_blur_their_order(search, outlier):
    def others_cost(size):
        _, points, times, weights = town()
        if outlier == "place":
            points[-1] = (size, 0)
        elif outlier == "legs":
            times[-1] = times[:, -1] = size
        else:
            weights[-1] = size
        result = solved(search, points if outlier == "place" else times, weights)
        starts = {stop: start for route in result.routes for stop, start in zip(route.stops, route.starts, strict=True)}
        del starts[STOPS - 1]
        return sum(weights[stop] * start for stop, start in starts.items()) + 15 * len(result.unserved)

    wanted = others_cost(1000)
    assert others_cost(2**31) <= 1.02 * wanted and others_cost(1e13) <= 1.02 * wanted


def test_a_huge_leg_does_not_make_a_punctual_stop_late():
    times = [[0, 0.1, 0.9], [0.1, 0, 0.2], [2**31 - 1, 0.2, 0]]
    result = minlat.solve(Problem.from_matrix(times, windows={2: (0, 0.3)}), iterations=100)
    assert result.routes[0].starts == [0.1, 0.3]


def test_far_stops_keep_their_proportions():
    """The nearer of two goes second only if the other is heavier by more than it is further."""
    _, points, _, weights = town()
    points[-2:] = (1e11, 0), (0, 3e11)
    for heavier, first in ((1, STOPS - 2), (30, STOPS - 1)):
        weights[-2:] = 0.1, 0.1 * heavier
        assert solved("tour", points, weights).routes[0].stops[-2] == first


def test_legs_too_long_to_count_are_no_way_and_the_account_says_so():
    problem = Problem.from_matrix([[0, 1, 1e30], [1, 0, 2], [1e30, 2, 0]])
    assert problem.matrix()[0, 2] == math.inf and "1e+30 or more" in problem.notes[0]
    assert minlat.solve(problem).cost == 4
    for times in ([[0, 1, 1e30], [1, 0, 1e30], [1, 1, 0]], 1e18 + np.eye(3)):
        with pytest.raises(minlat.InputError, match="too large"):
            Problem.from_matrix(times)


def test_a_day_serves_a_stop_however_far_it_is():
    _, points, *_ = town()
    points = np.append(points / 1e5, [[1e12, 0]], axis=0)
    assert not minlat.solve(Problem.from_coordinates(points, windows={1: (0, 5)}), iterations=500).unserved
