import numpy as np
import pytest
from naive import KINDS, latency, moved, random_instance, random_order

from minlat.engine.totals import apply_move, copy_tour, cost_of, make_tour, order_of


def random_move(end, rng):
    cuts = np.sort(rng.choice(np.arange(1, end + 1), 4, replace=False)).tolist()
    pieces = [(cuts[k], cuts[k + 1] - 1)[:: rng.choice([1, -1])] for k in rng.permutation(3)]
    return cuts[0], tuple(pieces)


def assert_same(tour, other):
    for mine, theirs in zip(tour, other, strict=True):
        assert mine.tolist() == theirs.tolist()


@pytest.mark.parametrize("kind", KINDS)
def test_a_move_leaves_the_tour_as_if_built_afresh(kind):
    rng = np.random.default_rng(0)
    instance = random_instance(kind, 40, seed=1)
    order = random_order(instance, rng)
    tour, follower, spare = make_tour(instance, order), make_tour(instance, order), make_tour(instance)
    for _ in range(100):
        start, pieces = random_move(len(order) - 1, rng)
        after = apply_move(instance, tour, spare, start, pieces)
        copy_tour(instance, tour, follower, start, after)
        order = moved(order, start, pieces)
        assert order_of(tour).tolist() == order
        assert cost_of(tour) == latency(instance, order)
        assert_same(tour, make_tour(instance, order))
        assert_same(tour, follower)
