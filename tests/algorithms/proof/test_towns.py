"""Stays and bounties, against a list of every walk."""

from itertools import groupby, pairwise, product

import numpy as np
import pytest

from minlat import Problem
from minlat.algorithms.proof.memory import first_recall
from minlat.algorithms.proof.pricing import Pricer
from minlat.algorithms.proof.terms import BOUNTY_SCALE
from minlat.engine.proof.relaxed import relax
from minlat.engine.scaled import carry_on


def relaxed_of(points):
    problem = Problem.from_coordinates(points)
    return problem.matrix(), relax(problem, problem.rows.free(), len(points))


def sets_of(relaxed):
    return [set(np.flatnonzero(holds).tolist()) for holds in relaxed.clusters.holds[:-1]]


def test_clusters_are_found_within_each_other_and_not_in_an_even_spread():
    corner = np.array([(0, 0), (1, 0), (0, 1)])
    relaxed = relaxed_of(np.vstack([[(500, 500)], corner, corner + 30, corner + 1000]))[1]
    assert sorted(map(sorted, sets_of(relaxed))) == [[1, 2, 3], [1, 2, 3, 4, 5, 6], [4, 5, 6], [7, 8, 9]]
    assert not sets_of(relaxed_of(np.random.default_rng(0).random((200, 2)))[1])


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_and_its_slope_are_those_of_the_cheapest_walk_that_overstays_in_no_town(seed):
    rng = np.random.default_rng(seed)
    times, relaxed = relaxed_of(np.repeat([(0, 0), (90, 0), (0, 200)], [1, 3, 3], axis=0) + rng.random((7, 2)))
    towns, sets = relaxed.clusters.towns(3), sets_of(relaxed)
    assert sorted(map(sorted, sets)) == [[1, 2, 3], [4, 5, 6]]
    point = np.concatenate([[0], rng.uniform(0, 500, 6), rng.uniform(0, 600, 2)])

    def value(walk, point):
        bounties, legs = point[7:] * BOUNTY_SCALE * 3**0.5, list(pairwise((0, *walk)))
        prizes = point[:7] - [sum(b / 3 for b, each in zip(bounties, sets, strict=True) if s in each) for s in range(7)]
        entries = [sum(a not in each and b in each for a, b in legs[:4]) for each in sets]  # three must fit after it
        cost = sum((6 - k) * times[leg] for k, leg in enumerate(legs))
        return cost + prizes.sum() - prizes[list(walk)].sum() + bounties @ (1 - np.array(entries))

    walks = (walk for walk in product(range(1, 7), repeat=6) if all(a != b for a, b in pairwise(walk)))
    walks = [walk for walk in walks if all(len(list(stay)) <= 3 for _, stay in groupby(towns[list(walk)]))]
    cheapest = min(walks, key=lambda walk: value(walk, point))
    priced = Pricer(relaxed, carry_on).price(None, first_recall(relaxed, 0, towns).memory, point)
    assert priced.value == pytest.approx(value(cheapest, point))
    slopes = [value(cheapest, point + step) - priced.value for step in np.eye(9)]
    assert -priced.excess[1:] == pytest.approx(slopes[1:], abs=1e-6)
