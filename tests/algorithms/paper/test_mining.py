import itertools

import numpy as np
import pandas as pd
import pytest
from mlxtend.frequent_patterns import fpmax

from minlat.algorithms.paper.elite import Elite
from minlat.algorithms.paper.itemsets import maximal_itemsets
from minlat.algorithms.paper.patterns import mine_patterns, segments_of


def test_the_example_of_the_papers_section_4_1():
    transactions = [{1, 2, 3, 4, 5}, {1, 2, 3, 5}, {2, 3, 4, 5}, {1, 2, 5}, {2, 3, 4}]
    assert maximal_itemsets(transactions, 0.8) == [[2, 3], [2, 5]]


@pytest.mark.parametrize("seed", range(60))
def test_the_miner_agrees_with_fpmax(seed):
    rng = np.random.default_rng(seed)
    table = rng.random((rng.integers(1, 11), 12)) < rng.uniform(0.3, 0.95)
    support = rng.choice([0.2, 0.5, 0.7, 1.0])
    expected = fpmax(pd.DataFrame(table), min_support=support - 1e-6)["itemsets"]
    found = maximal_itemsets([np.flatnonzero(row).tolist() for row in table], support)
    assert sorted(found) == sorted(sorted(itemset) for itemset in expected)
    assert all(len(one) >= len(other) for one, other in itertools.pairwise(found))


def test_patterns_are_directed_arcs_and_fall_into_segments():
    orders = [np.array([0, 1, 2, 3, 4, 5, 6, 7, 8]), np.array([0, 1, 4, 5, 6, 3, 2, 7, 8])]
    [pattern] = mine_patterns(orders, 1.0, most=5)
    assert pattern == {0: 1, 4: 5, 5: 6, 7: 8}
    assert segments_of(pattern, end=8) == {0: [0, 1], 4: [4, 5, 6], 7: [7]}


def test_tours_with_nothing_in_common_give_no_pattern():
    assert mine_patterns([np.array([0, 1, 2, 3]), np.array([0, 2, 1, 3])], 1.0, most=5) == []


def test_the_elite_keeps_the_best_distinct_tours():
    elite, one, other, third = Elite(2), np.array([0, 1, 2]), np.array([0, 2, 1]), np.array([1, 0, 2])
    assert elite.update(one, 10)
    assert not elite.update(one.copy(), 10)
    assert elite.update(other, 10)
    assert not elite.update(third, 10)
    assert elite.update(third, 9)
    assert elite.costs == [9, 10]
    assert [order.tolist() for order in elite.orders] == [third.tolist(), one.tolist()]
