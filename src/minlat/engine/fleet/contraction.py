"""A few routes as a small problem, in which each stretch outside a region is one node."""

from dataclasses import dataclass

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.scaled import Fleet, ScaledProblem


@dataclass(frozen=True, eq=False)
class Contraction:
    """Node k stands for `sizes[k]` positions of the fleet's tour `whole`, from `firsts[k]` on."""

    dense: DenseProblem
    fleet: Fleet
    order: np.ndarray  # `whole`, in these nodes
    whole: np.ndarray
    firsts: np.ndarray
    sizes: np.ndarray

    def expand(self, order: np.ndarray) -> np.ndarray:
        sizes = self.sizes[order]
        return self.whole[np.repeat(self.firsts[order] - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())]


def contract(scaled: ScaledProblem, whole: np.ndarray, region: np.ndarray) -> Contraction:
    """A stretch is entered at its first stop and left from its last, and the time between is its service.

    Every cost shifts by one constant, give or take half a unit of time for each stretch.
    """
    fleet = scaled.fleet
    alone = np.isin(whole, region) | (whole == 0) | (whole == scaled.end)
    firsts = np.flatnonzero(alone | np.roll(alone, 1))
    sizes, is_node = np.diff(firsts, append=len(whole)), (whole[firsts] > 0) | (firsts == 0)
    inner = np.append(0, scaled.times(whole[:-1], whole[1:]))
    inner[firsts] = 0
    amounts = (inner + 2 * scaled.dwell[whole], scaled.weight[whole], fleet.demand[whole])
    service, weight, demand = (np.add.reduceat(amount, firsts)[is_node] for amount in amounts)
    order = np.where(is_node, np.cumsum(is_node) - 1, 0)
    firsts, sizes = firsts[is_node], sizes[is_node]
    travel = scaled.matrix(whole[firsts + sizes - 1], whole[firsts])
    symmetric = scaled.symmetric and bool((sizes == 1).all())
    dense = DenseProblem(travel, service // 2, weight, np.arange(len(firsts)), symmetric)
    return Contraction(dense, Fleet(int((whole == 0).sum()), fleet.capacity, demand), order, whole, firsts, sizes)
