"""Patterns: sets of arcs that good tours share."""

from collections.abc import Sequence

import numpy as np

from minlat.algorithms.paper.itemsets import maximal_itemsets

Pattern = dict[int, int]  # the node that follows, for each node whose arc is in the pattern


def mine_patterns(orders: Sequence[np.ndarray], support: float, most: int) -> list[Pattern]:
    """The `most` largest maximal frequent sets of arcs, the largest first."""
    size = len(orders[0])
    arcs = [(order[:-1] * size + order[1:]).tolist() for order in orders]
    return [dict(divmod(arc, size) for arc in itemset) for itemset in maximal_itemsets(arcs, support)[:most]]


def segments_of(pattern: Pattern, end: int) -> dict[int, list[int]]:
    """The runs of consecutive arcs, by their first node. The arc into `end` is left out: that node is always last."""
    segments = {}
    for first in sorted(pattern.keys() - set(pattern.values())):
        segment = segments[first] = [first]
        while pattern.get(segment[-1], end) != end:
            segment.append(pattern[segment[-1]])
    return segments
