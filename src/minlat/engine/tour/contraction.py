"""A tour with some of its arcs held fixed is a smaller problem.

A run of fixed arcs, of duration T, weight W and cost C, becomes a chain of two nodes: its two ends. Their
dwells put both arrivals at the run's centre of weight, C / W, one time unit apart, and W is shared between them
to make up the remainder. The chain then costs exactly what the run does, in whole numbers and in both directions.
(Backwards over asymmetric times its duration is exact and its inner cost an estimate.)
The runs that hold the start and the end shrink to one node each, which shifts every cost by one constant.
"""

from dataclasses import dataclass

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.scaled import Checkpoint, Fleet, ScaledProblem, carry_on
from minlat.engine.tour.grafting import spans


@dataclass(frozen=True, eq=False)
class Contracted(ScaledProblem):
    """Its order 0, 1, 2, ... is the tour itself. It may be contracted again, if its chains stay fixed."""

    nodes: np.ndarray  # of the larger problem, where each of its own stands
    positions: np.ndarray  # of those in the larger tour
    run: np.ndarray  # the two ends of a chain have the same
    inner: np.ndarray  # the time from each end of a chain to the other

    def times(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        is_inner = (self.run[origins] == self.run[destinations]) & (origins != destinations)
        return np.where(is_inner, self.inner[origins], super().times(origins, destinations))

    def dense(self, checkpoint: Checkpoint = carry_on) -> DenseProblem:
        return super().dense(checkpoint)._replace(chain=self.run)

    def expand(self, order: np.ndarray, whole: np.ndarray) -> np.ndarray:
        """The larger problem's tour. `whole` is the one that was contracted."""
        bounds = np.flatnonzero(np.diff(self.run[order], prepend=-1, append=-1))
        first, last = self.positions[order[bounds[:-1]]], self.positions[order[bounds[1:] - 1]]
        first[0], last[-1] = 0, len(whole) - 1
        return whole[spans(first, last)]


def contract(scaled: ScaledProblem, order: np.ndarray, times: np.ndarray, cuts: np.ndarray) -> Contracted:
    """Fix all arcs but `cuts`, which ascend and hold at least one. `times[k - 1]` is the travel time of arc k."""
    first, last = np.append(0, cuts), np.append(cuts - 1, len(order) - 1)
    dwell, weight = scaled.dwell[order], scaled.weight[order]
    arrival = np.append(0, np.cumsum(times + dwell[:-1] + dwell[1:]))
    entry = arrival[first] - dwell[first]
    duration = arrival[last] + dwell[last] - entry
    total = np.add.reduceat(weight, first)
    centre, remainder = np.divmod(np.add.reduceat(weight * arrival, first) - total * entry, np.maximum(total, 1))

    is_chain = last > first
    is_chain[0] = is_chain[-1] = False
    run = np.repeat(np.arange(len(first)), 1 + is_chain)
    heads = np.flatnonzero(run[1:] == run[:-1])
    tails = heads + 1
    positions, small_weight = first[run], total[run]
    positions[0], positions[tails] = last[0], last[is_chain]
    small_dwell = dwell[positions]
    small_dwell[heads], small_dwell[tails] = centre[is_chain], (duration - centre - 1)[is_chain]
    small_weight[heads], small_weight[tails] = (total - remainder)[is_chain], remainder[is_chain]
    small_weight[0] = 0

    nodes, inner = order[positions], ((2 - duration) * is_chain)[run]
    if not scaled.symmetric:
        uphill = np.append(0, np.cumsum(scaled.times(order[1:], order[:-1]) - times))
        inner[tails] += (uphill[last] - uphill[first])[is_chain]
    amounts = (small_dwell, small_weight, Fleet(1, 0, np.zeros_like(nodes)))
    shared = (scaled.symmetric, None, scaled.prohibitive)
    own = (nodes, positions, run, inner)
    return Contracted(scaled.between, scaled.rows[nodes], *amounts, *shared, *own, usual_arc=scaled.usual_arc)
