import numpy as np
from scipy.optimize import linear_sum_assignment

from minlat.engine.day.matching import cheapest_matching


def test_it_costs_what_scipys_does():
    rng = np.random.default_rng(0)
    for size in [*range(1, 30)] * 3:
        costs = rng.integers(-5, rng.choice([5, 1000]), (size, size)) * rng.choice([1, 1, 10**9], (size, size))
        rows = cheapest_matching(costs)
        assert sorted(rows) == list(range(size))
        assert costs[rows, range(size)].sum() == costs[linear_sum_assignment(costs)].sum()
