"""Stops in one place as one node."""

from dataclasses import dataclass

import numpy as np

from minlat.engine.network import Network
from minlat.engine.space import space_of

SHARED_PLACES = 0.02  # the share of nodes that merging must save; a few in one place do the search no harm


@dataclass(frozen=True, eq=False)
class Merger:
    """Node k of `coarse` stands for all the nodes of `group` k, which lie in one place."""

    coarse: Network
    group: np.ndarray
    urgency: np.ndarray

    def expand(self, coarse_order: np.ndarray) -> np.ndarray:
        """Within a place, the most weight for its service comes first."""
        return np.lexsort((-self.urgency, np.argsort(coarse_order)[self.group]))


def merge_places(network: Network) -> Merger | None:
    """Make one node of the customers in each place. None if too few share one for that to matter."""
    space = space_of(network)
    nodes = 1 + np.lexsort(space[1:-1].T)
    one, other = nodes[:-1], nodes[1:]
    same = (space[one] == space[other]).all(axis=1)
    if network.space is None:  # equal times to the landmarks prove nothing yet
        everyone = np.arange(network.end + 1)
        for k in np.flatnonzero(same):
            pair = nodes[k : k + 2, None]
            same[k] = np.array_equal(*network.times(pair, everyone)) and np.array_equal(*network.times(everyone, pair))
    if np.count_nonzero(same) < max(1, SHARED_PLACES * network.end):
        return None
    nodes, is_first = np.concatenate([[0], nodes, [network.end]]), np.concatenate([[True, True], ~same, [True]])
    group, starts = np.empty_like(nodes), np.flatnonzero(is_first)
    group[nodes] = np.cumsum(is_first) - 1
    dwell, weight = (np.add.reduceat(values[nodes], starts) for values in (network.dwell, network.weight))
    coarse = network.part(nodes[starts], dwell, weight, space[nodes[starts]])
    return Merger(coarse, group, network.weight / (network.dwell + 0.5))
