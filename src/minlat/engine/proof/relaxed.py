"""A problem as the proof sees it: the user's own numbers in floating point, with the weights on a grid of layers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from minlat.engine.proof.clusters import Clusters, clusters_of, separate_sets
from minlat.engine.proof.layers import layers_of
from minlat.engine.proof.walks import Way
from minlat.model.loads import most_load
from minlat.model.plan.plan import Orders
from minlat.model.problem import Problem

LOAD_ROUNDING = 1e-12  # of a capacity: more than any order of adding up the demands can lose


@dataclass(frozen=True, eq=False)
class Relaxed:
    """Stop 0 is the depot where an arc leaves it, and the route's end where an arc arrives. The rest are customers."""

    rows: np.ndarray  # of each stop in the problem
    last: list[int]  # the row of a fixed end, or none
    legs: np.ndarray  # the service at one stop and the travel to the other. Infinite where there is no way
    weights: np.ndarray  # that of stop 0 is the end's
    units: np.ndarray
    left: np.ndarray  # [layer]: at most the weight that waits there, and infinite if no customers add up to it
    vehicles: int
    demands: np.ndarray
    capacity: float  # infinite where it could never bind
    clusters: Clusters  # a fleet has none, since it may share one out

    @property
    def stops(self) -> int:
        return len(self.rows)

    @property
    def bounties(self) -> int:
        return self.clusters.count

    @cached_property
    def too_large(self) -> np.ndarray:
        return self.clusters.too_large(self.units, len(self.left))

    def way(self, *, mirrored: bool) -> Way:
        left = np.where(self.left < np.inf, self.left, 0)
        legs, left = (np.ascontiguousarray(self.legs.T), left[::-1].copy()) if mirrored else (self.legs, left)
        tolls, too_large = np.zeros(self.bounties + 1), self.too_large[::-1].copy() if mirrored else self.too_large
        return Way(legs, left, self.units, np.zeros(self.stops), tolls, self.clusters.common, too_large, mirrored)

    def above_any_cost(self) -> float:
        longest = np.where(self.legs < np.inf, self.legs, 0).max(axis=1).sum()
        return float(2 * longest * (self.weights.sum() + self.vehicles * self.weights[0]) + 1)

    def rows_in(self, walks: np.ndarray) -> Orders:
        """Each walk is closed by a 0."""
        routes = np.split(walks, np.flatnonzero(walks == 0)[:-1] + 1)
        return [np.append(self.rows[route[:-1]], self.last).astype(np.int64) for route in routes]


def relax(problem: Problem, customers: np.ndarray, most_units: int) -> Relaxed:
    """`customers` has the rows of all that are free, in the order in which they are to be numbered."""
    depot, end = problem.rows.depot, problem.rows.end
    rows, targets = np.append(depot, customers), np.append(depot if end is None else end, customers)
    legs, weights = _legs(problem, rows, targets), problem.weights[targets].astype(np.float64)
    weights[0] = (0 if end is None else weights[0]) + problem.is_circuit
    if end is None and problem.objective == "path":
        legs[:, 0] = 0
    elif end is not None and problem.is_circuit:  # every plan pays for the same way home from its end
        legs[:, 0] += _legs(problem, targets[:1], rows[:1])[0] / weights[0]
    np.fill_diagonal(legs, np.inf)

    vehicles, demands = problem.usable_vehicles, np.append(0.0, problem.demands[customers])
    capacity = most_load(problem.capacity, problem.demands) * (1 + LOAD_ROUNDING)
    if vehicles == 1 or capacity >= demands.sum():
        capacity, demands = np.inf, np.zeros(len(rows))
    units, lightest, _ = layers_of(weights[1:], most_units)
    left = weights[0] + lightest[: _most_units(units, demands[1:], capacity) + 1]
    last, clusters = problem.rows.last, clusters_of(separate_sets(legs) if vehicles == 1 else [], len(rows))
    return Relaxed(rows, last, legs, weights, np.append(0, units), left, vehicles, demands, capacity, clusters)


def _legs(problem: Problem, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    travel = problem.travel
    legs = np.ascontiguousarray(travel.between(origins[:, None], destinations), np.float64)
    if travel.blocked is not None:
        legs[travel.blocked[origins[:, None], destinations]] = np.inf
    return legs + problem.service[origins, None]


def _most_units(units: np.ndarray, demands: np.ndarray, capacity: float) -> int:
    """At least as many as one vehicle can have: it takes the densest customers, and part of the next."""
    order = np.argsort(demands / units)
    loads = np.cumsum(demands[order])
    if (fit := int(np.searchsorted(loads, capacity, side="right"))) == len(units):
        return int(units.sum())
    share = 1 - (loads[fit] - capacity) / demands[order[fit]]
    return int(units[order[:fit]].sum() + share * units[order[fit]] + 1e-3)
