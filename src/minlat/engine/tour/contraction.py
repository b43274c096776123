"""A tour with some of its arcs held fixed is a smaller problem.

A run of fixed arcs, of duration T, weight W and cost C, becomes a chain of two nodes: its two ends. Their
dwells put both arrivals at the run's centre of weight, C / W, one time unit apart, and W is shared between them
to make up the remainder. The chain then costs exactly what the run does, in whole numbers and in both directions.
(Backwards over asymmetric times its duration is exact and its inner cost an estimate.)
The runs that hold the start and the end shrink to one node each, which shifts every cost by one constant.
"""

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.scaled import ScaledProblem


def contract(
    scaled: ScaledProblem, order: np.ndarray, times: np.ndarray, cuts: np.ndarray
) -> tuple[DenseProblem, np.ndarray]:
    """Fix all arcs but `cuts`, which ascend and hold at least one. `times[k - 1]` is the travel time of arc k.

    Returns the small problem, whose order 0, 1, 2, ... is the tour itself, and the node that each of its own stands at.
    """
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

    travel = scaled.matrix(order[positions], order[positions])
    travel[heads, tails] = travel[tails, heads] = 2 - duration[is_chain]
    if not scaled.symmetric:
        uphill = np.append(0, np.cumsum(scaled.times(order[1:], order[:-1]) - times))
        travel[tails, heads] += (uphill[last] - uphill[first])[is_chain]
    return DenseProblem(travel, small_dwell, small_weight, run, scaled.symmetric), order[positions]
