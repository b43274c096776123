import numpy as np
import pytest
from naive import random_fleet, random_problem, scattered

import minlat
from minlat import Problem
from minlat.algorithms.proof import cheap


@pytest.mark.parametrize("seed", range(60))
def test_it_never_passes_the_optimum(seed):
    problem, _ = (random_fleet if seed % 2 else random_problem)(1 + seed % 7, seed)
    try:
        assert 0 <= cheap.cheap_bound(problem) <= minlat.solve(problem, algorithm="exact").cost
    except minlat.InfeasibleError:
        assert problem.vehicles > 1


@pytest.mark.parametrize("rounding", ["nearest", "floor", "ceil", "none"])
@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "maximum", "att", "geo", "great_circle"])
def test_nor_does_it_with_a_tree(metric, rounding, monkeypatch):
    monkeypatch.setattr(cheap, "MOST_SCANNED", 0)
    for seed in range(12):
        rng = np.random.default_rng(seed)
        size = int(rng.integers(2, 10))
        points = rng.integers(0, 5, (size, 2)) * rng.choice([0.3, 1.4, 9])
        options = {"vehicles": int(rng.integers(1, 5)), "weights": rng.integers(0, 4, size), "service": seed % 3}
        problem = Problem.from_coordinates(points, metric=metric, rounding=rounding, **options)
        assert 0 <= cheap.cheap_bound(problem) <= minlat.solve(problem, algorithm="exact").cost


def test_a_tree_finds_the_same_short_legs_as_a_scan(monkeypatch):
    problem = scattered(1500, 1)
    scanned = cheap.cheap_bound(problem)
    monkeypatch.setattr(cheap, "MOST_SCANNED", 0)
    assert cheap.cheap_bound(problem) == scanned > 0


def test_it_is_exact_for_stops_at_equal_steps_and_for_a_vehicle_each():
    line = [(10 * step, 0) for step in range(6)]
    assert cheap.cheap_bound(Problem.from_coordinates(line, rounding="nearest")) == 150
    assert cheap.cheap_bound(Problem.from_coordinates(np.square(line), rounding="nearest", vehicles=5)) == 5500
