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
from minlat.model.rules import PLAIN

DEAREST_PRIZES = 2.0**16  # times what any tour could cost. More would leave the times too few digits


def plain_day(scaled: ScaledDay) -> "PlainDay | None":
    """None unless the shifts are alike, and a route costs what it would in a plain problem."""
    problem, shifts = scaled.problem, scaled.fleet.placed(0)
    if not scaled.whole.rules <= PlainDay.honours or scaled.end == 1:
        return None
    if scaled.kinds.any() or not problem.suitability[1].all():
        return None
    are_alike = len({(shift.end, problem.service[shift.start]) for shift in shifts}) == 1
    return PlainDay(scaled) if are_alike and problem.capacity != 0 else None


class PlainDay:
    """`whole` has the day's own nodes. It `suffices` if the day's own search would have nothing to add."""

    # Skills and a job's own vehicle count only where every shift suits every job.
    honours = (PLAIN - {"last_stop"}) | {"leaving_out", "penalties", "depots", "skills", "assigned", "urgent"}

    def __init__(self, scaled: ScaledDay) -> None:
        problem, start = scaled.problem, scaled.fleet.shifts[0].start
        rows = replace(problem.rows, depot=start, other_bases=tuple(set(problem.rows.bases) - {start}))
        penalties, travel = np.array(problem.jobs.penalties.of(range(len(problem.ids))), np.float64), problem.travel
        owed, worst = penalties[penalties < math.inf], float(travel.longest.sum()) * float(problem.weights.sum())
        self.suffices = travel.blocked is None and bool(problem.weights[scaled.customers].all())
        self.suffices &= bool(owed.sum() <= DEAREST_PRIZES * worst)
        given = penalties if self.suffices and len(owed) else None
        whole = scale_problem(replace(problem, rows=rows), penalties=given)
        self.suffices &= whole.longest_true == math.inf
        nodes = np.concatenate([[0], 1 + np.searchsorted(whole.rows[1:-1], scaled.customers), [whole.end]])
        self.scaled, self.whole = scaled, whole.part(nodes, space_of(whole), whole.fleet.vehicles)
        self.sites = np.array(scaled.fleet.depots if scaled.is_free.any() else [start])
        self.outward = whole.between(self.sites[:, None], self.whole.rows)  # [site, node]
        heaviest = max(whole.fleet.demand.max(), whole.fleet.demand.sum() / whole.fleet.vehicles)
        self.suffices &= bool(heaviest <= whole.fleet.capacity)
        self.prize = None if whole.fleet.prize is None else whole.fleet.prize[nodes]

    def problem(self, sites: Sequence[int], customers: np.ndarray | None) -> ScaledProblem:
        """Of these nodes of the day, which it numbers from 1 and requires. With None, of all, with their prizes."""
        whole, depot = self.whole, self.whole.rows[0]
        first = np.zeros(len(self.scaled.problem.ids) + 1, np.int64)  # by row, and for NOWHERE
        first[whole.rows[1:]] = self.outward[np.isin(self.sites, sites), 1:].min(axis=0)

        def between(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
            times = np.where(destinations == depot, first[origins], whole.between(origins, destinations))
            return np.where(origins == depot, first[destinations], times)

        if customers is None:
            part = replace(whole, fleet=whole.fleet._replace(prize=self.prize))
        else:
            part = whole.part(
                tour_of([customers], whole.end), space_of(whole), min(whole.fleet.vehicles, len(customers))
            )
        return replace(part, between=between) if len(self.sites) > 1 else part

    def day_order(self, sites: Sequence[int], customers: np.ndarray, order: np.ndarray) -> np.ndarray:
        """From a tour of that problem. Each route starts from the nearest depot to its first stop."""
        routes = [customers[route - 1] for route in routes_of(order)]
        depots = np.flatnonzero(np.isin(self.sites, sites))
        routes += [order[:0]] * (self.scaled.vehicles - len(routes))
        firsts = [route[0] if len(route) else 0 for route in routes]
        return tour_of(routes, self.scaled.end, depots[self.outward[depots[:, None], firsts].argmin(axis=0)])

    def plain_order(self, customers: np.ndarray, order: np.ndarray) -> np.ndarray:
        """The way there, for a tour of the day that serves none but those customers. They are sorted."""
        routes = [1 + np.searchsorted(customers, route) for route in routes_of(order) if len(route)]
        unused = [order[:0]] * (min(self.whole.fleet.vehicles, len(customers)) - len(routes))
        return tour_of(routes + unused, len(customers) + 1)

    @property
    def everyone(self) -> np.ndarray:
        return np.arange(1, self.whole.end)

    @cached_property
    def packed(self) -> np.ndarray | None:
        """A poor tour of the day that overloads no vehicle, by first fit decreasing. None if that fails."""
        fleet, nodes = self.whole.fleet, 1 + np.argsort(-self.whole.fleet.demand[1:-1], kind="stable")
        room, vehicles = np.full(fleet.vehicles, fleet.capacity), np.zeros(self.whole.end, np.int64)
        for node in nodes.tolist() if fleet.capacity else ():
            vehicles[node] = vehicle = (room >= fleet.demand[node]).argmax()
            room[vehicle] -= fleet.demand[node]
        order = tour_of([self.everyone[vehicles[1:] == each] for each in range(vehicles.max() + 1)], self.whole.end)
        return self.day_order(self.sites[:1].tolist(), self.everyone, order) if room.min() >= 0 else None


def served_by(order: np.ndarray) -> np.ndarray:
    return np.sort(order[order > 0])[:-1]
