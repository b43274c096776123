"""Stops in one place as one node."""

from dataclasses import dataclass

import numpy as np

from minlat.engine.scaled import ScaledProblem
from minlat.engine.space import space_of

SHARED_PLACES = 0.02  # the share of nodes that merging must save; a few in one place do the search no harm


@dataclass(frozen=True, eq=False)
class Merger:
    """Node k of `coarse` stands for all the nodes of `group` k, which lie in one place."""

    coarse: ScaledProblem
    group: np.ndarray
    urgency: np.ndarray

    def expand(self, coarse_order: np.ndarray) -> np.ndarray:
        """Within a place, the most weight for its service comes first."""
        return np.lexsort((-self.urgency, np.argsort(coarse_order)[self.group]))


def merge_places(scaled: ScaledProblem) -> Merger | None:
    """Make one node of the customers in each place. None if too few share one for that to matter."""
    space = space_of(scaled)
    nodes = 1 + np.lexsort(space[1:-1].T)
    one, other = nodes[:-1], nodes[1:]
    same = (space[one] == space[other]).all(axis=1)
    if scaled.space is None:  # equal times to the landmarks prove nothing yet
        everyone = np.arange(scaled.end + 1)
        for k in np.flatnonzero(same):
            pair = nodes[k : k + 2, None]
            same[k] = np.array_equal(*scaled.times(pair, everyone)) and np.array_equal(*scaled.times(everyone, pair))
    if np.count_nonzero(same) < max(1, SHARED_PLACES * scaled.end):
        return None
    nodes, is_first = np.concatenate([[0], nodes, [scaled.end]]), np.concatenate([[True, True], ~same, [True]])
    group = np.empty_like(nodes)
    group[nodes] = np.cumsum(is_first) - 1
    return Merger(scaled.grouped(group, nodes[is_first], space), group, scaled.weight / (scaled.dwell + 0.5))
