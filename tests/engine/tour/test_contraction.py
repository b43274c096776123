import numpy as np
import pytest
from naive import KINDS, latency, random_dense, random_order, scaled_of

from minlat.engine.tour.contraction import contract
from minlat.engine.tour.grafting import Change, graft, links_of, long_tour


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(15))
def test_any_order_of_the_contracted_stretches_costs_what_it_does_in_full(kind, seed):
    rng = np.random.default_rng(seed)
    dense = random_dense(kind, 40, seed)
    scaled = scaled_of(dense)
    tour = long_tour(scaled, random_order(dense, rng))
    cuts = np.sort(rng.choice(np.arange(1, 42), rng.integers(1, 25), replace=False))
    part = contract(scaled, tour.order, tour.times, cuts)
    small, nodes = part.dense(), part.nodes
    stretches = np.split(tour.order, cuts)
    ends = [np.flatnonzero(small.chain == run) for run in range(len(stretches))]
    for _ in range(10):
        runs = [0, *rng.permutation(np.arange(1, len(cuts))), len(cuts)]
        steps = [rng.choice([1, -1]) if dense.symmetric and 0 < run < len(cuts) else 1 for run in runs]
        full, short = (
            np.concatenate([parts[run][::step] for run, step in zip(runs, steps, strict=True)])
            for parts in (stretches, ends)
        )
        delta = latency(small, short) - latency(small, range(len(nodes)))
        assert delta == latency(dense, full) - latency(dense, tour.order)
        assert part.cost(short) == latency(small, short)
        assert part.expand(short, tour.order).tolist() == full.tolist()
        if dense.symmetric:
            old, new = links_of(nodes), links_of(nodes[short])
            grafted = graft(scaled, tour, Change(old - new, new - old, delta)) or tour
            assert (grafted.order.tolist(), grafted.cost) == (full.tolist(), latency(dense, full))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(5))
def test_contracting_in_two_steps_gives_what_one_step_does(kind, seed):
    rng = np.random.default_rng(seed)
    scaled = scaled_of(dense := random_dense(kind, 60, seed))
    tour = long_tour(scaled, random_order(dense, rng))
    cuts = rng.choice(np.arange(1, 62), 30, replace=False)
    district = contract(scaled, tour.order, tour.times, np.sort(cuts))
    inner, cuts = long_tour(district, np.arange(district.end + 1)), np.sort(cuts[:8])
    twice = contract(district, inner.order, inner.times, np.searchsorted(district.positions, cuts)).dense()
    once = contract(scaled, tour.order, tour.times, cuts).dense()
    twice.dwell[[0, -1]] = once.dwell[[0, -1]]  # which shift every cost alike
    assert [np.asarray(each).tolist() for each in twice] == [np.asarray(each).tolist() for each in once]


def test_a_change_that_no_longer_fits_is_refused():
    scaled = scaled_of(random_dense("symmetric", 6, seed=0))
    reversal = Change({(1, 2), (4, 5)}, {(1, 4), (2, 5)}, 10**9)
    for order, expected in [
        ([0, 1, 2, 3, 4, 5, 6, 7], [0, 1, 4, 3, 2, 5, 6, 7]),
        ([0, 3, 1, 2, 6, 4, 5, 7], [0, 3, 1, 4, 6, 2, 5, 7]),
        ([0, 2, 1, 3, 4, 5, 6, 7], None),
        ([0, 1, 3, 2, 4, 5, 6, 7], None),
    ]:
        grafted = graft(scaled, long_tour(scaled, np.array(order)), reversal)
        assert (grafted and grafted.order.tolist()) == expected
