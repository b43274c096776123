"""Stops of zero weight get the least wait that costs nothing."""

import itertools

import numpy as np
import pytest

import minlat


def by_brute_force(times, weights, service, vehicles, circuit):
    """The least (cost, plain wait). Zeros part the routes."""

    def score(order):
        cost = wait = 0
        for is_route, stops in itertools.groupby(order, bool):
            clock = 0
            for origin, stop in itertools.pairwise([0, *stops, *[0] * circuit] if is_route else []):
                clock += service[origin] + times[origin, stop]
                cost, wait = cost + clock * (weights[stop] if stop else 1), wait + clock * bool(stop)
        return cost, wait

    return min(map(score, set(itertools.permutations([*range(1, len(times)), *[0] * (vehicles - 1)]))))


@pytest.mark.parametrize("algorithm", ["exact", "memetic"])
@pytest.mark.parametrize("seed", range(12))
def test_against_brute_force(seed, algorithm):
    rng = np.random.default_rng(seed)
    points, vehicles, circuit = rng.integers(0, 4, (6, 2)), seed % 3 + 1, seed % 4 == 3
    times = np.abs(points[:, None] - points).sum(axis=2) if seed % 2 else rng.random((6, 6)) * 900
    weights, service = rng.permutation([0, 0, 0, 0, 1, 3]), rng.integers(0, 2, 6) * (seed % 5 == 0)
    objective = "circuit" if circuit else "path"
    problem = minlat.Problem.from_matrix(
        times, weights=weights, service=service, vehicles=vehicles, objective=objective
    )
    result = minlat.solve(problem, algorithm=algorithm)
    wait = sum(arrival for route in result.routes for arrival in route.arrivals)
    assert (result.cost, wait) == pytest.approx(by_brute_force(times, weights, service, vehicles, circuit))
