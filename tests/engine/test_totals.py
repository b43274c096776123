import numpy as np
import pytest
from naive import KINDS, latency, moved, random_dense, random_order

from minlat.engine.rearranging import apply_move, copy_tour
from minlat.engine.totals import cost_of, make_tour, order_of


def random_move(end, rng):
    cuts = np.sort(rng.choice(np.arange(1, end + 1), 4, replace=False)).tolist()
    pieces = [(cuts[k], cuts[k + 1] - 1)[:: rng.choice([1, -1])] for k in rng.permutation(3)]
    return cuts[0], tuple(pieces)


def assert_same(tour, other):
    size = len(order_of(tour))
    for mine, theirs in zip(tour, other, strict=True):
        assert mine[:size].tolist() == theirs[:size].tolist()
    assert tour.left[size] == 0 and tour.length[size] == -np.inf


@pytest.mark.parametrize("size", [5, 40, 150])
@pytest.mark.parametrize("kind", KINDS)
def test_a_move_leaves_the_tour_as_if_built_afresh(kind, size):
    rng = np.random.default_rng(0)
    dense = random_dense(kind, size, seed=1)
    order = random_order(dense, rng)
    tour, follower, spare = make_tour(dense, order), make_tour(dense, order), make_tour(dense)
    for _ in range(100):
        start, pieces = random_move(len(order) - 1, rng)
        after = apply_move(dense, tour, spare, start, pieces)
        copy_tour(dense, tour, follower, start, after)
        order = moved(order, start, pieces)
        assert order_of(tour).tolist() == order
        assert cost_of(tour) == latency(dense, order)
        assert_same(tour, make_tour(dense, order))
        assert_same(tour, follower)
