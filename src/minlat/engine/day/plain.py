"""A day whose only rules are a choice of depots and of stops, as a plain problem for the quicker searches.

Its one depot is as near to each customer as the nearest of those that are open. That is exact where no route returns.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from minlat.engine.day.scaling import ScaledDay
from minlat.engine.scaled import ScaledProblem, routes_of, tour_of
from minlat.engine.scaling import scale_problem
from minlat.engine.space import space_of
from minlat.model.problem import rows_of, travel_of, with_rules


def plain_day(scaled: ScaledDay) -> "PlainDay | None":
    return PlainDay(scaled) if _is_plain(scaled) and min(scaled.day.penalties) == math.inf else None


def _is_plain(scaled: ScaledDay) -> bool:
    """Whether the vehicles are alike, and a route costs only its customers' weighted arrivals."""
    problem, day = scaled.problem, scaled.day
    if scaled.past is not None or scaled.end == 1 or scaled.kinds.any() or problem.objective == "circuit":
        return False
    shifts = scaled.placings(0)
    has_rules = any(
        (shift.end, shift.opens, shift.until, shift.max_stops, shift.pause) != (None, 0, math.inf, math.inf, None)
        for shift in shifts
    )
    has_rules |= any(day.windows) or not day.suitability[1].all() or day.driving_weight > 0 or len(day.measures) > 1
    has_rules |= problem.end is not None or travel_of(problem).blocked is not None
    has_rules |= len({problem.service[shift.start] for shift in shifts}) > 1
    if (capacity := problem.capacity) is not None:  # a day that is plainly too full must choose whom to leave out
        has_rules |= not 0 < max(problem.demands.max(), problem.demands.sum() / problem.vehicles) <= capacity
    return not has_rules and bool(problem.weights[scaled.customers].all())


class PlainDay:
    """Its problems have the day's own nodes, or some of them."""

    def __init__(self, day: ScaledDay) -> None:
        rows, start = rows_of(day.problem), day.day.shifts[0].start
        rows = replace(rows, depot=start, other_bases=tuple(row for row in rows.bases if row != start))
        whole = scale_problem(with_rules(day.problem, None, rows))
        nodes = np.concatenate([[0], 1 + np.searchsorted(whole.rows[1:-1], day.customers), [whole.end]])
        self.day, self.whole = day, whole.part(nodes, space_of(whole), whole.fleet.vehicles)
        self.sites = np.array(day.day.depots if day.is_free.any() else [start])
        self.outward = whole.between(self.sites[:, None], self.whole.rows)  # [site, node]

    def problem(self, sites: Sequence[int]) -> ScaledProblem:
        whole, depot = self.whole, self.whole.rows[0]
        first = np.zeros(len(self.day.problem.ids) + 1, np.int64)  # by row, and for NOWHERE
        first[whole.rows[1:]] = self.outward[np.isin(self.sites, sites), 1:].min(axis=0)

        def between(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
            times = np.where(destinations == depot, first[origins], whole.between(origins, destinations))
            return np.where(origins == depot, first[destinations], times)

        return replace(whole, between=between) if len(self.sites) > 1 else whole

    def day_order(self, sites: Sequence[int], order: np.ndarray) -> np.ndarray:
        """Each route starts from the nearest depot to its first stop."""
        routes, depots = routes_of(order), np.flatnonzero(np.isin(self.sites, sites))
        routes += [order[:0]] * (self.day.vehicles - len(routes))
        firsts = [route[0] if len(route) else 0 for route in routes]
        return tour_of(routes, self.day.end, depots[self.outward[depots[:, None], firsts].argmin(axis=0)])

    def plain_order(self, order: np.ndarray, vehicles: int) -> np.ndarray:
        routes = [route for route in routes_of(order) if len(route)]
        return tour_of(routes + [order[:0]] * (vehicles - len(routes)), self.day.end)

    @cached_property
    def packed(self) -> np.ndarray | None:
        """A poor tour of the day that overloads no vehicle, by first fit decreasing. None if that fails."""
        fleet, nodes = self.whole.fleet, 1 + np.argsort(-self.whole.fleet.demand[1:-1], kind="stable")
        room, vehicles = np.full(fleet.vehicles, fleet.capacity), np.zeros(self.whole.end, np.int64)
        for node in nodes.tolist() if fleet.capacity else ():
            vehicles[node] = vehicle = (room >= fleet.demand[node]).argmax()
            room[vehicle] -= fleet.demand[node]
        routes = [1 + np.flatnonzero(vehicles[1:] == vehicle) for vehicle in range(vehicles.max() + 1)]
        return self.day_order(self.sites[:1].tolist(), tour_of(routes, self.whole.end)) if room.min() >= 0 else None
