"""A large problem's broad plan is found on a small problem whose nodes stand for clusters of stops."""

from dataclasses import dataclass

import numpy as np

from minlat.engine.jit import ix, kernel
from minlat.engine.scaled import Checkpoint, ScaledProblem, carry_on
from minlat.engine.space import space_of

NEIGHBOURS = 4  # that a node may be paired with
QUERIES = 10_000  # nodes whose neighbours are found between two checkpoints
PAIRED = 0.7  # the share of nodes paired in one step; the most isolated stay single
# What visiting both of a pair counts as adding to a route through one of them, for each unit between them.
TOUR_DETOUR, FLEET_DETOUR = 1.1, 0.6


@dataclass(frozen=True, eq=False)
class Coarsening:
    """Node k of `coarse` lies where node `leader[k]` of `fine` does, and stands for `follower[k]` too (or -1)."""

    fine: ScaledProblem
    coarse: ScaledProblem
    leader: np.ndarray
    follower: np.ndarray

    def expand(self, coarse_order: np.ndarray) -> np.ndarray:
        """Each follower comes just before or just after its leader, whichever is the shorter way."""
        leader, follower = self.leader[coarse_order], self.follower[coarse_order]
        at, times = np.flatnonzero(follower >= 0), self.fine.times
        before, one, other, after = leader[at - 1], leader[at], follower[at], leader[at + 1]
        swap = at[times(before, other) + times(one, after) < times(before, one) + times(other, after)]
        pairs = np.column_stack([leader, follower])
        pairs[swap] = pairs[swap, ::-1]
        return pairs[pairs >= 0]


def coarsen(scaled: ScaledProblem, generator: np.random.Generator, checkpoint: Checkpoint = carry_on) -> Coarsening:
    """Pair near nodes, the nearest first. A pair has the amounts of both, and the way between them as service."""
    from scipy.spatial import KDTree

    checkpoint()
    space = space_of(scaled)
    # A k-d tree degenerates on many stops in one place, so they are shaken apart by a hair.
    places = space[1:-1] + generator.random(space[1:-1].shape) * 1e-9 * (np.ptp(space) or 1.0)
    tree = KDTree(places, balanced_tree=False, compact_nodes=False)
    ones = np.repeat(tree.indices.astype(np.int64) + 1, NEIGHBOURS)
    others, apart = np.empty_like(ones), np.empty_like(ones)
    for low in range(0, len(ones), QUERIES * NEIGHBOURS):
        checkpoint()
        at = slice(low, low + QUERIES * NEIGHBOURS)
        others[at] = tree.query(places[ones[at][::NEIGHBOURS] - 1], range(2, NEIGHBOURS + 2))[1].ravel() + 1
        apart[at] = scaled.times(ones[at], others[at])
        if not scaled.symmetric:
            apart[at] = np.minimum(apart[at], scaled.times(others[at], ones[at]))
    by_time = np.argsort(apart, kind="stable")
    checkpoint()
    mate = np.full(scaled.end + 1, -1)
    _match(ones[by_time], others[by_time], mate, int(PAIRED * scaled.end / 2))

    nodes, weight = np.arange(scaled.end + 1), scaled.weight
    leads = (mate < 0) | (weight > weight[mate]) | ((weight == weight[mate]) & (nodes < mate))
    leader, follower = nodes[leads], mate[leads]
    group, pairs = np.empty_like(nodes), np.flatnonzero(follower >= 0)
    one, other = leader[pairs], follower[pairs]
    group[leader], group[other] = np.arange(len(leader)), pairs
    coarse = scaled.grouped(group, leader, space)
    share = TOUR_DETOUR if scaled.fleet.vehicles == 1 else FLEET_DETOUR
    detour = share * np.minimum(scaled.times(one, other), scaled.times(other, one))
    coarse.dwell[pairs] += (detour / 2).round().astype(np.int64)
    return Coarsening(scaled, coarse, leader, follower)


@kernel
def _match(ones: np.ndarray, others: np.ndarray, mate: np.ndarray, pairs: int) -> None:
    for k in range(len(ones)):
        one, other = ones[k], others[k]
        if pairs and one != other and mate[ix(one)] < 0 and mate[ix(other)] < 0:
            mate[ix(one)], mate[ix(other)], pairs = other, one, pairs - 1
