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


@pytest.mark.parametrize(
    ("algorithm", "seed"),
    [
        *(("exact", seed) for seed in range(12)),
        *(("memetic", seed) for seed in range(0, 24, 2)),
        ("gils", 0),
        ("mdm", 6),
    ],
)
def test_against_brute_force(algorithm, seed):
    """Odd seeds lie on a small grid, where many plans tie."""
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


@pytest.mark.parametrize("capacity", [None, 24])
def test_one_urgent_stop_does_not_leave_the_others_to_one_vehicle(capacity):
    points, weights = np.random.default_rng(0).random((91, 2)), np.arange(91) == 1
    fleet = {"vehicles": 4, "capacity": capacity, "demands": 1}
    plain = minlat.Problem.from_coordinates(points, **fleet)
    nearly = minlat.solve(minlat.Problem.from_coordinates(points, weights=1 + 3000 * weights, **fleet), iterations=9000)
    result = minlat.solve(minlat.Problem.from_coordinates(points, weights=weights, **fleet), iterations=3000)
    assert result.cost == pytest.approx(np.linalg.norm(points[0] - points[1]))
    assert minlat.evaluate(plain, result).cost < 1.05 * minlat.evaluate(plain, nearly).cost
