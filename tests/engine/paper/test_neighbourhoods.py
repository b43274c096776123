import itertools

import numpy as np
import pytest
from naive import KINDS, latency, moved, random_dense, random_order

from minlat.engine.paper.neighbourhoods import NEIGHBOURHOODS, SWAP, TWO_OPT, best_neighbour
from minlat.engine.paper.rvnd import make_walk, perturb, rvnd, start_walk
from minlat.engine.paper.screen import align, make_screen
from minlat.engine.rng import make_rng
from minlat.engine.totals import cost_of, make_tour, order_of


def neighbours(order, neighbourhood):
    end = len(order) - 1
    for i, j in itertools.combinations(range(1, end), 2):
        if neighbourhood == SWAP:
            yield [*order[:i], order[j], *order[i + 1 : j], order[i], *order[j + 1 :]]
        elif neighbourhood == TWO_OPT:
            yield order[:i] + order[i : j + 1][::-1] + order[j + 1 :]
    size = neighbourhood - TWO_OPT
    for i in range(1, end - size + 1) if size > 0 else ():
        rest = order[:i] + order[i + size :]
        for j in range(1, len(rest)):
            yield rest[:j] + order[i : i + size] + rest[j:]


def best_gain(dense, order, neighbourhood):
    cost = latency(dense, order)
    return min([0, *(latency(dense, other) - cost for other in neighbours(order, neighbourhood))])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("neighbourhood", NEIGHBOURHOODS)
@pytest.mark.parametrize(("customers", "scale"), [(1, 100), (2, 100), (4, 100), (19, 100), (19, 10**12), (36, 100)])
def test_the_best_move_is_that_of_a_naive_rescoring(kind, neighbourhood, customers, scale):
    dense = random_dense(kind, customers, seed=customers, scale=scale)
    order = random_order(dense, np.random.default_rng(neighbourhood)).tolist()
    screen = make_screen(dense)
    for step in itertools.count():
        tour = make_tour(dense, order)
        align(dense, tour, screen)
        delta, start, pieces = best_neighbour(dense, tour, screen, neighbourhood, 0, len(order))
        if delta == 0 or step % 6 == 0:
            assert delta == best_gain(dense, order, neighbourhood)
        if delta == 0:
            break
        after = moved(order, start, pieces)
        assert latency(dense, after) - latency(dense, order) == delta
        order = after


def test_gains_far_below_float32_precision_are_found():
    dense = random_dense("asymmetric", 20, seed=5)
    dense.travel[:] += 10**12
    order = random_order(dense, np.random.default_rng(0)).tolist()
    tour, screen = make_tour(dense, order), make_screen(dense)
    align(dense, tour, screen)
    for neighbourhood in NEIGHBOURHOODS:
        delta = best_neighbour(dense, tour, screen, neighbourhood, 0, len(order))[0]
        assert delta == best_gain(dense, order, neighbourhood) < 0


@pytest.mark.parametrize("kind", KINDS)
def test_rvnd_skips_no_improving_move(kind):
    """Every descent ends where full scans, on a screen made afresh, find nothing."""
    rng = np.random.default_rng(2)
    dense = random_dense(kind, 90, seed=3)
    walk = make_walk(dense, make_rng(rng))
    start_walk(dense, walk, random_order(dense, rng))
    for step in range(200):
        assert rvnd(dense, walk)
        order, screen = order_of(walk.tour), make_screen(dense)
        assert cost_of(walk.tour) == latency(dense, order)
        legs = dense.travel + dense.dwell + dense.dwell[:, None]
        assert np.array_equal(walk.screen.outward[:, : len(order)], legs[:, order])
        assert np.array_equal(walk.screen.inward[:, : len(order)], legs.T[:, order])
        align(dense, walk.tour, screen)
        assert not any(best_neighbour(dense, walk.tour, screen, each, 0, len(order))[0] for each in NEIGHBOURHOODS)
        if step % 5 == 0:
            walk.kept[:] = walk.tour.order
        perturb(dense, walk)


@pytest.mark.parametrize("customers", [2, 3, 4, 5, 31])
def test_the_double_bridge_exchanges_two_stretches(customers):
    dense = random_dense("symmetric", customers, seed=0)
    walk = make_walk(dense, make_rng(np.random.default_rng(0)))
    order = list(range(customers + 2))
    walk.kept[: len(order)] = order
    sizes = {2: [1], 3: [1], 4: [2], 5: [2], 31: [2, 3, 4]}[customers]
    bridges = {
        (*order[:i], *order[j : j + b], *order[i + a : j], *order[i : i + a], *order[j + b :])
        for a, b in itertools.product(sizes, sizes)
        for i in range(1, customers)
        for j in range(i + a, customers - b + 2)
    }
    seen = set()
    for _ in range(300):
        perturb(dense, walk)
        seen.add(tuple(order_of(walk.tour).tolist()))
    assert seen <= bridges
    assert len(seen) >= min(len(bridges), 200)
