import itertools

import numpy as np
from naive import random_dense, scaled_of

from minlat.engine.space import along_curve, cells, space_of


def test_cells_share_out_the_customers():
    space = space_of(scaled_of(random_dense("symmetric", 200, seed=5)))
    for generator in (None, np.random.default_rng(0)):
        leaves = cells(space, 30, generator)
        assert sorted(itertools.chain(*leaves)) == list(range(1, 201))
        assert max(map(len, leaves)) <= 30


def test_the_curve_goes_from_cell_to_neighbouring_cell():
    grid = np.array([*itertools.product(range(16), repeat=2), (0, 0)], np.float64)
    order = along_curve(grid)
    assert (order[0], sorted(order.tolist()), order[-1]) == (0, list(range(257)), 256)
    assert (np.abs(np.diff(grid[order[:-1]], axis=0)).sum(axis=1) == 1).all()
