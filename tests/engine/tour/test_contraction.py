import itertools

import numpy as np
import pytest
from naive import KINDS, latency, random_instance, random_order

from minlat.engine.coarsening import coarsen
from minlat.engine.network import Network
from minlat.engine.space import along_curve, cells, space_of
from minlat.engine.tour.contraction import contract
from minlat.engine.tour.grafting import Change, graft, links_of, long_tour


def network_of(instance):
    rows = np.arange(len(instance.weight))
    return Network(lambda *pair: instance.travel[pair], rows, instance.dwell, instance.weight, instance.symmetric, None)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(15))
def test_any_order_of_the_contracted_stretches_costs_what_it_does_in_full(kind, seed):
    rng = np.random.default_rng(seed)
    instance = random_instance(kind, 40, seed)
    network = network_of(instance)
    tour = long_tour(network, random_order(instance, rng))
    cuts = np.sort(rng.choice(np.arange(1, 42), rng.integers(1, 25), replace=False))
    small, nodes = contract(network, tour.order, tour.times, cuts)
    stretches = np.split(tour.order, cuts)
    ends = [np.flatnonzero(small.chain == run) for run in range(len(stretches))]
    for _ in range(10):
        runs = [0, *rng.permutation(np.arange(1, len(cuts))), len(cuts)]
        steps = [rng.choice([1, -1]) if instance.symmetric and 0 < run < len(cuts) else 1 for run in runs]
        full, short = (
            np.concatenate([parts[run][::step] for run, step in zip(runs, steps, strict=True)])
            for parts in (stretches, ends)
        )
        delta = latency(small, short) - latency(small, range(len(nodes)))
        assert delta == latency(instance, full) - latency(instance, tour.order)
        if instance.symmetric:
            old, new = links_of(nodes), links_of(nodes[short])
            grafted = graft(network, tour, Change(old - new, new - old, delta)) or tour
            assert (grafted.order.tolist(), grafted.cost) == (full.tolist(), latency(instance, full))


def test_a_change_that_no_longer_fits_is_refused():
    network = network_of(random_instance("symmetric", 6, seed=0))
    reversal = Change({(1, 2), (4, 5)}, {(1, 4), (2, 5)}, 10**9)
    for order, expected in [
        ([0, 1, 2, 3, 4, 5, 6, 7], [0, 1, 4, 3, 2, 5, 6, 7]),
        ([0, 3, 1, 2, 6, 4, 5, 7], [0, 3, 1, 4, 6, 2, 5, 7]),
        ([0, 2, 1, 3, 4, 5, 6, 7], None),
        ([0, 1, 3, 2, 4, 5, 6, 7], None),
    ]:
        grafted = graft(network, long_tour(network, np.array(order)), reversal)
        assert (grafted and grafted.order.tolist()) == expected


@pytest.mark.parametrize("kind", KINDS)
def test_coarsening_keeps_the_weight_and_expands_to_a_tour(kind):
    rng = np.random.default_rng(0)
    instance = random_instance(kind, 100, seed=4)
    step = coarsen(network_of(instance), rng)
    assert step.coarse.end < 80
    assert step.coarse.weight.sum() == instance.weight.sum()
    order = step.expand(random_order(step.coarse, rng)).tolist()
    assert (order[0], sorted(order), order[-1]) == (0, list(range(102)), 101)


def test_cells_share_out_the_customers():
    space = space_of(network_of(random_instance("symmetric", 200, seed=5)))
    for generator in (None, np.random.default_rng(0)):
        leaves = cells(space, 30, generator)
        assert sorted(itertools.chain(*leaves)) == list(range(1, 201))
        assert max(map(len, leaves)) <= 30


def test_the_curve_goes_from_cell_to_neighbouring_cell():
    grid = np.array([*itertools.product(range(16), repeat=2), (0, 0)], np.float64)
    order = along_curve(grid)
    assert (order[0], sorted(order.tolist()), order[-1]) == (0, list(range(257)), 256)
    assert (np.abs(np.diff(grid[order[:-1]], axis=0)).sum(axis=1) == 1).all()
