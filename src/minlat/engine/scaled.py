"""A problem as numbered nodes with whole times and weights, and the orders of those nodes that the searches work on.

A tour runs from node 0 to the last node, `end`. A fleet's tour is its routes one after another, each led by node 0.
In a working day, a route that starts from the depot numbered d is led by -d.
"""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.model.plan.plan import Orders
from minlat.model.travel import BLOCK

NOWHERE = -1
REQUIRED = 2**62

Checkpoint = Callable[[], None]  # called now and then by a long step, which it may end by raising an exception


def carry_on() -> None:
    """The checkpoint of a step that is never given up."""


class Fleet(NamedTuple):
    vehicles: int  # no more than there are customers, but at least one
    capacity: int  # 0, like every demand, where it could never bind
    demand: np.ndarray  # of each node
    prize: np.ndarray | None = None  # what leaving each node out of a tour costs, or REQUIRED. None if all are


@dataclass(frozen=True, eq=False)
class ScaledProblem:
    """It holds no matrix, so it may be of any size: `times` computes what is asked for."""

    between: Callable[[np.ndarray, np.ndarray], np.ndarray]  # the times between rows of the user's problem
    rows: np.ndarray  # each node's row; NOWHERE for an end that is free to reach
    dwell: np.ndarray  # half of each service time, as in a DenseProblem
    weight: np.ndarray
    fleet: Fleet
    symmetric: bool
    space: np.ndarray | None  # where each node lies, if times come from coordinates
    prohibitive: int  # the time given to a leg that does not exist; every real leg is shorter
    _: KW_ONLY
    usual_arc: float = math.inf  # an arc that adds more to the cost owes that to a huge leg or weight
    longest_true: float = math.inf  # longer legs were shrunk to fit. It is -1 if a weight or a service was

    @property
    def end(self) -> int:
        return len(self.weight) - 1

    def times(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        """The travel times between two arrays of nodes, which broadcast."""
        return self.between(self.rows[origins], self.rows[destinations])

    def part(self, nodes: np.ndarray, space: np.ndarray, vehicles: int) -> "ScaledProblem":
        """The problem of these nodes alone, numbered in this order. `space` has the places of all. It has no prizes."""
        fleet = Fleet(vehicles, self.fleet.capacity, self.fleet.demand[nodes])
        rows, dwell, weight = self.rows[nodes], self.dwell[nodes], self.weight[nodes]
        return replace(self, rows=rows, dwell=dwell, weight=weight, fleet=fleet, space=space[nodes])

    def grouped(self, group: np.ndarray, leaders: np.ndarray, space: np.ndarray) -> "ScaledProblem":
        """Each node joins its `group`. Group k lies where node `leaders[k]` does, and has the amounts of all in it."""
        dwell, weight, demand = totals = np.zeros((3, len(leaders)), np.int64)
        for total, amounts in zip(totals, (self.dwell, self.weight, self.fleet.demand), strict=True):
            np.add.at(total, group, amounts)
        fleet = self.fleet._replace(demand=demand)
        return replace(self, rows=self.rows[leaders], dwell=dwell, weight=weight, fleet=fleet, space=space[leaders])

    def matrix(self, origins: np.ndarray, destinations: np.ndarray, checkpoint: Checkpoint = carry_on) -> np.ndarray:
        travel = np.empty((len(origins), len(destinations)), self.weight.dtype)
        step = max(1, BLOCK // len(origins))
        for low in range(0, len(origins), step):
            checkpoint()
            travel[low : low + step] = self.times(origins[low : low + step, None], destinations)
        return travel

    def dense(self, checkpoint: Checkpoint = carry_on) -> DenseProblem:
        nodes = np.arange(self.end + 1)
        return DenseProblem(self.matrix(nodes, nodes, checkpoint), self.dwell, self.weight, nodes, self.symmetric)

    def fleet_cost(self, order: np.ndarray) -> int:
        """Of a fleet's tour."""
        origins, destinations = order[:-1], np.where(order[1:] == 0, self.end, order[1:])
        legs = self.times(origins, destinations) + self.dwell[origins] + self.dwell[destinations]
        legs[(origins == 0) & (destinations == self.end)] = 0  # a vehicle that stays at home
        starts = np.flatnonzero(origins == 0)
        legs[starts[1:]] -= np.add.reduceat(legs, starts)[:-1]  # each route's clock starts anew
        lost = 0 if self.fleet.prize is None else np.delete(self.fleet.prize, order).sum()
        return int(np.cumsum(legs) @ self.weight[destinations] + lost)

    def cost(self, order: np.ndarray, times: np.ndarray | None = None) -> int:
        """Of one vehicle's tour. `times` are those of its arcs, if they are at hand."""
        times = self.times(order[:-1], order[1:]) if times is None else times
        legs = times + self.dwell[order[:-1]] + self.dwell[order[1:]]
        return int(np.cumsum(legs) @ self.weight[order[1:]])

    def overload(self, order: np.ndarray) -> int:
        """Of a fleet's tour: all that its routes carry above the capacity."""
        loads = np.add.reduceat(self.fleet.demand[order], np.flatnonzero(order == 0))
        return int(np.maximum(loads - self.fleet.capacity, 0).sum())

    def rows_in(self, order: np.ndarray) -> Orders:
        """The way back to the user's rows."""
        ends_at_stop = self.rows[-1] not in (NOWHERE, self.rows[0])
        return [self.rows[route] for route in ([order[1:]] if ends_at_stop else routes_of(order)) if len(route)]

    def order_of(self, plan: Orders) -> np.ndarray:
        nodes = np.zeros(self.end + 1, np.int64)
        nodes[self.rows[:-1]] = np.arange(self.end)
        routes = [nodes[rows[: self.end - 1]] for rows in plan]
        return tour_of(routes + [nodes[:0]] * (self.fleet.vehicles - len(routes)), self.end)


def routes_of(order: np.ndarray) -> list[np.ndarray]:
    """The customers of each route of a fleet's tour. A vehicle that is not used has none."""
    return [order[low + 1 : high] for low, high in pairwise([*np.flatnonzero(order <= 0).tolist(), len(order) - 1])]


def depots_of(order: np.ndarray) -> np.ndarray:
    return -order[order <= 0]


def tour_of(routes: list[np.ndarray], end: int, depots: np.ndarray | None = None) -> np.ndarray:
    start = np.zeros(1, np.int64)
    order = np.concatenate([*(part for route in routes for part in (start, route)), [end]]).astype(np.int64)
    if depots is not None:
        order[order == 0] = -depots
    return order
