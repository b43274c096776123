"""The boundary: a Problem as numbered nodes with whole times and weights, whose worst cost fits in int64."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from minlat.engine.instance import Instance
from minlat.model.problem import LARGEST_COST, Problem, rows_of, travel_of
from minlat.model.scorer import Plan
from minlat.model.travel import BLOCK, MatrixTravel, decimal_scale
from minlat.model.vehicles import LOAD_TOLERANCE

NOWHERE = -1
FULL_LOAD = 2**40  # what the capacity becomes, if demands are fractions
SPARE_ROOM = 2.0**12  # how much of int64 fractional numbers leave to prohibitive arcs, and again to breaking ties

Checkpoint = Callable[[], None]  # called now and then by a long step, which it may end by raising an exception


def carry_on() -> None:
    """The checkpoint of a step that is never given up."""


@dataclass(frozen=True, eq=False)
class Network:
    """Like an `Instance`, but with no matrix: `times` computes what is asked for."""

    clock: Callable[[np.ndarray, np.ndarray], np.ndarray]  # the times between rows of the problem
    rows: np.ndarray  # each node's row; NOWHERE for an end that is free to reach
    dwell: np.ndarray
    weight: np.ndarray
    symmetric: bool
    space: np.ndarray | None  # where each node lies, if times come from coordinates

    @property
    def end(self) -> int:
        return len(self.weight) - 1

    def times(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        """The travel times between two arrays of nodes, which broadcast."""
        return self.clock(self.rows[origins], self.rows[destinations])

    def part(self, nodes: np.ndarray, dwell: np.ndarray, weight: np.ndarray, space: np.ndarray) -> "Network":
        return replace(self, rows=self.rows[nodes], dwell=dwell, weight=weight, space=space)

    def matrix(self, origins: np.ndarray, destinations: np.ndarray, checkpoint: Checkpoint = carry_on) -> np.ndarray:
        travel = np.empty((len(origins), len(destinations)), np.int64)
        step = max(1, BLOCK // len(origins))
        for low in range(0, len(origins), step):
            checkpoint()
            travel[low : low + step] = self.times(origins[low : low + step, None], destinations)
        return travel

    def instance(self, checkpoint: Checkpoint = carry_on) -> Instance:
        nodes = np.arange(self.end + 1)
        return Instance(self.matrix(nodes, nodes, checkpoint), self.dwell, self.weight, nodes, self.symmetric)

    def fleet_cost(self, order: np.ndarray) -> int:
        """Of a fleet's tour."""
        origins, destinations = order[:-1], np.where(order[1:] == 0, self.end, order[1:])
        legs = self.times(origins, destinations) + self.dwell[origins] + self.dwell[destinations]
        legs[(origins == 0) & (destinations == self.end)] = 0  # a vehicle that stays at home
        starts = np.flatnonzero(origins == 0)
        legs[starts[1:]] -= np.add.reduceat(legs, starts)[:-1]  # each route's clock starts anew
        return int(np.cumsum(legs) @ self.weight[destinations])

    def cost(self, order: np.ndarray, times: np.ndarray | None = None) -> int:
        """Of one vehicle's tour. `times` are those of its arcs, if they are at hand."""
        times = self.times(order[:-1], order[1:]) if times is None else times
        legs = times + self.dwell[order[:-1]] + self.dwell[order[1:]]
        return int(np.cumsum(legs) @ self.weight[order[1:]])


class Fleet(NamedTuple):
    """A fleet's tour is its routes one after another, with node 0 between them."""

    vehicles: int  # no more than there are customers, but at least one
    capacity: int
    demand: np.ndarray  # of each node


def routes_of(order: np.ndarray) -> list[np.ndarray]:
    """The customers of each route of a fleet's tour. A vehicle that is not used has none."""
    return [order[low + 1 : high] for low, high in pairwise([*np.flatnonzero(order == 0).tolist(), len(order) - 1])]


def tour_of(routes: list[np.ndarray], end: int) -> np.ndarray:
    start = np.zeros(1, np.int64)
    return np.concatenate([*(part for route in routes for part in (start, route)), [end]]).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Reduction:
    """A problem's network and fleet, and the way back."""

    network: Network
    fleet: Fleet
    ends_at_stop: bool
    prohibitive: int  # the time given to a leg that does not exist; every real leg is shorter

    def plan_of(self, order: np.ndarray) -> Plan:
        routes = [order[1:]] if self.ends_at_stop else routes_of(order)
        return [self.network.rows[route] for route in routes if len(route)]

    def order_of(self, plan: Plan) -> np.ndarray:
        end = self.network.end
        nodes = np.zeros(end + 1, np.int64)
        nodes[self.network.rows[:end]] = np.arange(end)
        routes = [nodes[rows[: end - 1]] for rows in plan]
        return tour_of(routes + [nodes[:0]] * (self.fleet.vehicles - len(routes)), end)


def reduce(problem: Problem, *, break_ties: bool = True) -> Reduction:
    """The last node is the fixed end, the depot's copy in a circuit, or else free to reach and weightless.

    Stops of zero weight cost nothing in any order. With `break_ties` the last node gets a slight weight,
    so that they are still visited briskly and by legs that exist.
    """
    travel, depot, end = travel_of(problem), rows_of(problem).depot, rows_of(problem).end
    rows = np.concatenate([[depot], rows_of(problem).free(), [depot if end is None else end]])
    free_end = end is None and problem.objective == "path"
    weight, service = problem.weights[rows], problem.service[rows]
    weight[0] = 0
    if end is None:
        # With the depot's dwell, the end is reached at its true time, so no constant depends on the vehicles in use.
        weight[-1], service[-1] = 0, service[0]
    weight[-1] += problem.objective == "circuit"
    has_ties = break_ties and not weight[-1] and not weight[1 : -1 if free_end else None].all()

    fleet, legs = _fleet(problem, rows), travel.longest + problem.service
    duration = float(legs.sum() + (fleet.vehicles - 1) * legs[depot]) or 1.0
    room = LARGEST_COST / (duration * (float(weight.sum()) or 1.0))
    spare = SPARE_ROOM ** (has_ties + (break_ties and travel.blocked is not None))
    time_scale, weight_scale = _scales(problem, weight, room, spare)
    room /= time_scale * weight_scale
    weight, dwell = _scaled(weight, weight_scale), _scaled(service, time_scale) // 2
    if has_ties and room >= 2:
        # Past the longest duration, the tie-break can never outweigh a real difference.
        weight *= int(min(duration * time_scale + 1, room / 2 if travel.blocked is None else room ** (1 / 3)))
        weight[-1] = 1
    longest = int(float(travel.longest.max()) * time_scale) + 1
    # As much as a whole tour can cost, where int64 has room for a tour made of nothing else.
    total = int(weight.sum()) or 1
    enough = int(duration * time_scale + 1) * total // int(weight[weight > 0].min(initial=total))
    prohibitive = max(longest + 1, min(enough, LARGEST_COST // (total * len(rows))))

    def clock(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        times = _scaled(travel.between(origins, destinations), time_scale)
        if travel.blocked is not None:
            times[travel.blocked[origins, destinations]] = prohibitive
        if free_end:
            times[(origins == NOWHERE) | (destinations == NOWHERE)] = 0
        return times

    space = None if isinstance(travel, MatrixTravel) else travel.space[rows]
    if free_end:
        rows[-1] = NOWHERE
    return Reduction(Network(clock, rows, dwell, weight, travel.symmetric, space), fleet, end is not None, prohibitive)


def _fleet(problem: Problem, rows: np.ndarray) -> Fleet:
    vehicles, demand = max(1, min(problem.vehicles, len(rows) - 2)), problem.demands[rows]
    demand[[0, -1]] = 0
    if problem.capacity is None or problem.capacity >= demand.sum():
        return Fleet(vehicles, 0, np.zeros(len(rows), np.int64))
    if demand.dtype.kind == "i":
        return Fleet(vehicles, int(problem.capacity), demand)
    # Half of the scorer's tolerance covers the rounding, and leaves the other half to spare.
    return Fleet(vehicles, int(FULL_LOAD * (1 + LOAD_TOLERANCE / 2)), _scaled(demand / problem.capacity, FULL_LOAD))


def _scales(problem: Problem, weight: np.ndarray, room: float, spare: float) -> tuple[float, float]:
    """Factors for times and weights whose product fits `room`: exact for decimals, else as fine as may be."""
    travel = travel_of(problem)
    halves = 2 if problem.service.any() else 1
    if isinstance(travel, MatrixTravel):
        time_scale = max(travel.decimal_scale, decimal_scale(problem.service)) * halves
    else:
        time_scale = decimal_scale(problem.service) * halves if travel.integral else math.inf
    weight_scale = decimal_scale(weight)
    if time_scale * weight_scale <= max(room, halves):
        return time_scale, weight_scale
    room /= spare
    # Give the longest leg and the heaviest stop as many digits each, and what one does not need to the other.
    longest, heaviest = float((travel.longest + problem.service).max()) or 1.0, float(weight.max()) or 1.0
    fair = math.sqrt(room) * math.sqrt(longest) / math.sqrt(heaviest)
    if weight_scale > fair:
        weight_scale = _power_of_two(max(fair, room / time_scale))
    if time_scale * weight_scale > room:
        time_scale = _power_of_two(room / weight_scale)
    return time_scale, weight_scale


def _power_of_two(at_most: float) -> float:
    return 2.0 ** math.floor(math.log2(min(at_most, 1e300)))


def _scaled(values: np.ndarray, scale: float) -> np.ndarray:
    if values.dtype.kind == "i" and 1 <= scale <= LARGEST_COST:
        return values if scale == 1 else values * int(scale)
    return np.rint(values * scale).astype(np.int64)
