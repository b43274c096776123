import numpy as np
import pytest
from naive import KINDS, random_dense, random_order, scaled_of

from minlat.engine.coarsening import coarsen
from minlat.engine.scaled import Fleet


@pytest.mark.parametrize("kind", KINDS)
def test_coarsening_keeps_the_weight_and_demand_and_expands_to_a_tour(kind):
    rng = np.random.default_rng(0)
    dense = random_dense(kind, 100, seed=4)
    step = coarsen(scaled_of(dense, Fleet(3, 9, np.arange(102))), rng)
    assert step.coarse.end < 80
    assert step.coarse.weight.sum() == dense.weight.sum()
    assert step.coarse.fleet.demand.sum() == sum(range(102))
    order = step.expand(random_order(step.coarse, rng)).tolist()
    assert (order[0], sorted(order), order[-1]) == (0, list(range(102)), 101)
