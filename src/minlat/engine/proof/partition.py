"""The best way to share customers among vehicles, given the best single route for every subset of them.

A score is a cost, and then what breaks a tie: the plain wait if there are stops of zero weight, else the duration.
"""

import numpy as np

from minlat.engine.dense import DenseProblem, leg
from minlat.engine.jit import ix, kernel
from minlat.engine.proof.subsets import Subsets, read_tour


@kernel
def score_subsets(
    dense: DenseProblem, subsets: Subsets, fits: np.ndarray, scores: np.ndarray, order: np.ndarray, low: int, stop: int
) -> None:
    """Fill `scores[subset]` for the subsets low..stop-1. `order` is room to work in."""
    for subset in range(max(1, low), stop):
        cost, duration = subsets.costs[subset, 0] if fits[subset] else subsets.impossible, 0
        if cost != subsets.impossible:
            for k in range(1, read_tour(dense, subsets, subset, order)):
                duration += leg(dense, order[k - 1], order[k])
        scores[subset, 0], scores[subset, 1] = cost, subsets.waits[subset, 0] if len(subsets.waits) else duration


@kernel
def add_vehicle(
    single: np.ndarray, fewer: np.ndarray, more: np.ndarray, taken: np.ndarray, low: int, stop: int
) -> None:
    """For the subsets low..stop-1, the score with one vehicle `more`, and the route `taken` by that one."""
    for subset in range(low, stop):
        best, choice = (fewer[subset, 0], fewer[subset, 1]), 0
        lowest = subset & -subset  # the vehicles are alike, so the new one may as well serve this customer
        others = part = subset ^ lowest
        while part >= 0 and subset:
            route, rest = ix(part | lowest), ix(others ^ part)
            cost = single[route, 0] + fewer[rest, 0]  # with an impossible part, it is impossible or more
            if cost <= best[0]:
                score = (cost, single[route, 1] + fewer[rest, 1])
                if score < best:
                    best, choice = score, part | lowest
            part = (part - 1) & others if part else -1
        more[subset, 0], more[subset, 1], taken[subset] = best[0], best[1], choice
