"""The proof against the subset method. MINLAT_PROOF_SEEDS=500 runs thousands of problems."""

import math
import os
from unittest import mock

import numpy as np
import pytest
from naive import random_fleet, random_problem, scattered

import minlat
from minlat import Problem
from minlat.algorithms.proof import sizing
from minlat.algorithms.proof.exact import Exact
from minlat.algorithms.proof.subsets import SubsetMethod
from minlat.algorithms.proof.tree import Tree

SEEDS = range(int(os.environ.get("MINLAT_PROOF_SEEDS", "8")))


def shared(rng, size):
    """An objective, and one time in two a fleet, whose capacity is tight if it has one."""
    options = {"objective": rng.choice(["path", "circuit"]).item()}
    if rng.random() < 0.5:
        demands, vehicles = np.append(0, rng.integers(1, 9, size - 1)), int(rng.integers(2, 5))
        capacity = max(demands.max(), math.ceil(demands.sum() / vehicles) + rng.integers(3))
        options |= {"vehicles": vehicles} | ({"demands": demands, "capacity": capacity} if rng.random() < 0.7 else {})
    return options


def plain(rng, size):
    rounding = rng.choice(["nearest", "floor", "none"]).item()
    return Problem.from_coordinates(rng.random((size, 2)) * 100, rounding=rounding, **shared(rng, size))


def crowded(rng, size):
    """Many stops share a place, so many plans tie."""
    weights = rng.integers(0, 4, size) if rng.random() < 0.5 else None
    return Problem.from_coordinates(rng.integers(0, 3, (size, 2)), weights=weights, **shared(rng, size))


def nearly_tied(rng, size):
    """Plans differ only in the last digits of a large cost."""
    return Problem.from_matrix(10**8 + rng.integers(0, 4, (size, size)), **shared(rng, size))


def lopsided(rng, size):
    times, weights = 10 ** rng.uniform(-3, 3, (size, size)), 10 ** rng.uniform(-2, 2, size)
    return Problem.from_matrix(times, weights=weights, **shared(rng, size))


def sparse(rng, size):
    """Most legs are missing or absurdly long, so there may be no plan."""
    times, ring = rng.integers(1, 50, (size, size)).astype(float), rng.permutation(size)
    times[rng.random((size, size)) < 0.7] = rng.choice([np.inf, np.inf, 1e6])
    hub = ring[: size // 2]  # every stop can be reached, but not along one route
    times[hub, np.roll(hub, 1)], times[hub[0], ring[size // 2 :]], times[ring[size // 2 :], hub[1]] = 60, 60, 60
    return Problem.from_matrix(times, **shared(rng, size))


def in_towns(rng, size):
    """Tight clusters, some of them close to each other. One time in three the times differ by direction."""
    centres = rng.integers(0, 2, (4, 2)) * 3000 + rng.integers(0, 300, (4, 2))
    points = centres[np.append(0, np.sort(rng.integers(1, 4, size - 1)))] + rng.integers(0, 12, (size, 2))
    times = Problem.from_coordinates(points, rounding=rng.choice(["nearest", "none"]).item()).matrix()
    weights = [None, rng.integers(0, 4, size), rng.uniform(0.1, 9, size)][rng.integers(3)]
    times = times + rng.integers(0, 9, (size, size)) * (rng.random() < 1 / 3)
    ending = [{"objective": "circuit"}, {}, {"end": size - 1}][rng.integers(3)]
    return Problem.from_matrix(times, weights=weights, **ending)


KINDS = {
    "one vehicle": lambda rng, size: random_problem(size - 1, int(rng.integers(2**31)))[0],
    "fleet": lambda rng, size: random_fleet(size - 1, int(rng.integers(2**31)))[0],
    **{kind.__name__: kind for kind in (plain, crowded, nearly_tied, lopsided, sparse, in_towns)},
}


def by_proof_alone(problem, **options):
    """With no search before it. Gives the result, and the highest bound that was ever claimed."""
    bounds, publish = [0], Tree.publish

    def watched(tree, branch):
        publish(tree, branch)
        bounds.append(tree.run.lower_bound)

    with (
        mock.patch.object(SubsetMethod, "takes", return_value=False),
        mock.patch.object(Exact, "search", return_value=False),
        mock.patch("minlat.algorithms.memetic.Memetic.prepare"),
        mock.patch("minlat.algorithms.weightless.shorten_waits"),
        mock.patch.object(Tree, "publish", watched),
    ):
        return minlat.solve(problem, algorithm="exact", **options), max(bounds)


def poor_plan(problem, rng):
    """A random one, or None if that breaks a rule."""
    stops = rng.permutation([stop for stop in problem.ids if stop not in (problem.depot, problem.end)])
    routes = [
        [*part.tolist(), *[problem.end] * (problem.end is not None)] for part in np.array_split(stops, problem.vehicles)
    ]
    try:
        return minlat.evaluate(problem, routes)
    except minlat.InfeasibleError:
        return None


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_from_a_poor_plan_it_finds_and_proves_what_the_subsets_do(kind, seed):
    rng = np.random.default_rng([seed, len(kind), ord(kind[0])])
    problem = KINDS[kind](rng, int(rng.integers(4, 14)))
    try:
        best = minlat.solve(problem, algorithm="exact").cost
    except minlat.InfeasibleError as error:
        with pytest.raises(minlat.InfeasibleError) as raised:
            by_proof_alone(problem)
        assert str(raised.value) == str(error)
        return
    result, highest = by_proof_alone(problem, initial=poor_plan(problem, rng), workers=1)
    assert result.optimal
    assert result.lower_bound == result.cost == (best if isinstance(best, int) else pytest.approx(best, rel=1e-10))
    assert highest <= best


@pytest.mark.parametrize("seed", SEEDS)
def test_in_towns_it_needs_no_memory_of_neighbours_to_be_right(seed, monkeypatch):
    """So small a problem would otherwise remember nearly every stop, and hardly count its stays or pay a bounty."""
    problem = in_towns(rng := np.random.default_rng(seed), int(rng.integers(11, 16)))
    best = minlat.solve(problem, algorithm="exact").cost
    monkeypatch.setattr(sizing, "FEWEST_NEAREST", 0)
    monkeypatch.setattr(sizing, "MOST_NEAREST", 0)
    result, highest = by_proof_alone(problem, initial=poor_plan(problem, rng), workers=1)
    assert result.optimal and result.cost == pytest.approx(best, rel=1e-10) and highest <= best


def test_the_number_of_threads_changes_nothing():
    problem = scattered(24, 3, vehicles=3, capacity=9, demands=[0] + [1] * 24)
    one, two = (by_proof_alone(problem, workers=workers)[0] for workers in (1, 2))
    assert one.optimal and two.optimal
    assert [step.cost for step in one.trace] == [step.cost for step in two.trace]


@pytest.mark.parametrize("cap", ["MOST_LABELS", "MOST_OPEN_BYTES"])
def test_at_a_cap_on_memory_it_ends_with_the_bound_so_far(cap, monkeypatch):
    problem = scattered(60, 2)
    best = minlat.solve(problem, algorithm="exact")
    monkeypatch.setattr(sizing, cap, 12_000)
    capped = minlat.solve(problem, algorithm="exact", time_limit=1000)
    assert best.optimal and not capped.optimal
    assert 0.5 * best.cost < capped.lower_bound < best.cost


def test_with_no_time_limit_it_ends_when_the_bound_stalls(monkeypatch):
    points = np.random.default_rng(0).integers(0, 10_000, (220, 2))
    monkeypatch.setattr("minlat.algorithms.proof.tree.PATIENCE", 1e6)
    result = minlat.solve(Problem.from_coordinates(points, rounding="nearest"), algorithm="exact")
    assert not result.optimal and 0 < result.lower_bound < result.cost


def test_costs_too_large_for_the_margin_get_a_bound_and_no_proof():
    times = 10**14 + np.random.default_rng(0).integers(0, 4, (9, 9))
    result, highest = by_proof_alone(problem := Problem.from_matrix(times))
    assert not result.optimal
    assert result.cost * (1 - 1e-10) < highest <= minlat.solve(problem, algorithm="exact").cost
