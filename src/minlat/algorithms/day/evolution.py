"""The memetic search of a day: a child takes routes from a second parent, and is annealed round them."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from minlat.algorithms.breeding import RouteBreeding
from minlat.algorithms.cooling import Heat
from minlat.algorithms.day.annealing import Aim, Annealer, DayOutcome, Prices
from minlat.algorithms.effort import Effort
from minlat.algorithms.evolution import Member, Schedule
from minlat.engine.day.scaling import ScaledDay
from minlat.engine.day.tables import COST
from minlat.engine.scaled import depots_of, routes_of, tour_of

HOT, WARM, COLD, FROZEN = 3.0, 0.7, 0.15, 0.02
LEAST_FOUNDER_KICKS, LEAST_WITH_RELOADS = 20, 140  # for each customer. A route with reloads is several trips
FEWER_FOR_PAIRS = 0.75  # the share of those that is saved where all jobs are paired, since a kick moves both
PRICE_RATE = 0.01  # by which a price rises in a step, so that a few hundred steps bring a stop back
GIVEN = 0.15  # the most of the routes that a child takes from its father


def schedule_for(fineness: float) -> Schedule:
    """It ends colder by `fineness`. Too warm an end leaves members too rough to compare."""
    cold, frozen, warm = COLD * fineness, FROZEN * fineness, WARM * math.sqrt(fineness)
    return Schedule(
        founded=0.4, bred=0.98, founding=(HOT, cold), warm=warm, polishing=(cold, frozen), polishes_alone=True
    )


class DayEvolution(RouteBreeding[DayOutcome]):
    """`base` is the plan to beat. Founders start from it, so that they need not fit the stops in again."""

    child_kicks, most_members = 7, 40

    def __init__(self, scaled: ScaledDay, annealer: Annealer, base: Member, prices: Prices, fineness: float) -> None:
        super().__init__(annealer.context, schedule_for(fineness), base, len(annealer.everyone))
        self.scaled, self.annealer, self.base, self.prices = scaled, annealer, base, prices
        routes = min(annealer.tables.most_used, self.customers)
        # The more routes, and the more kinds of vehicle, the longer one annealing beats a population.
        least = LEAST_WITH_RELOADS if scaled.fleet.reload_places else LEAST_FOUNDER_KICKS
        kicks = max(least, (routes + min(routes, int(scaled.kinds.max()) + 1)) ** 2 / 4)
        self.founder_kicks = kicks * (1 - FEWER_FOR_PAIRS * scaled.paired)

    def annealing(
        self,
        start: np.ndarray | None,
        focus: np.ndarray | None,
        heat: Heat,
        turn: Callable[[], Effort],
        rng: np.ndarray,
    ) -> Callable[[], DayOutcome]:
        aim = Aim(self.prices, self.best.totals[:COST], PRICE_RATE)
        start, focus = self.base.order if start is None else start, self.annealer.everyone if focus is None else focus
        return partial(self.annealer.anneal, start, aim, focus, heat, turn, rng)

    def take(self, outcome: DayOutcome) -> Member:
        self.prices = Prices(*(math.sqrt(old * new) for old, new in zip(self.prices, outcome.prices, strict=True)))
        return super().take(outcome)

    def cross(self, mother: Member, father: Member) -> tuple[np.ndarray, np.ndarray]:
        """Each of the father's routes near one stop goes to the vehicle of its kind that has most of its stops."""
        tables, generator, kinds = self.annealer.tables, self.context.generator, self.scaled.kinds
        hers, his = (self._route_by_node(parent.order) for parent in (mother, father))
        near = tables.near[generator.integers(1, len(tables.near))]
        vehicles = len(kinds)
        given = [route for route in dict.fromkeys(his[near].tolist()) if route < vehicles]
        child, is_taken, fathers = hers.copy(), np.zeros(vehicles, np.bool_), routes_of(father.order)
        routes, depots, his_depots = routes_of(mother.order), depots_of(mother.order), depots_of(father.order)
        for route in given[: generator.integers(1, int(vehicles * GIVEN) + 2)]:
            overlap = np.bincount(hers[fathers[route]], minlength=vehicles + 1)[:-1]
            vehicle = int(np.where((kinds == kinds[route]) & ~is_taken, overlap, -1).argmax())
            child[child == vehicle] = vehicles
            is_taken[vehicle], routes[vehicle], child[fathers[route]] = True, fathers[route], vehicle
            depots[vehicle] = his_depots[route]
        is_disturbed = np.append(is_taken, True)
        is_disturbed[hers[child != hers]] = True
        end = self.scaled.end
        start = tour_of(
            [own[(child[own] == vehicle) | (own >= end)] for vehicle, own in enumerate(routes)], end, depots
        )
        return start, 1 + np.flatnonzero(is_disturbed[child[1:end]])

    def _route_by_node(self, order: np.ndarray) -> np.ndarray:
        """A place to reload at is in no route."""
        routes = np.full(len(self.scaled.rows), self.scaled.vehicles)
        routes[np.maximum(order[:-1], 0)] = np.cumsum(order[:-1] <= 0) - 1
        routes[self.scaled.end :] = self.scaled.vehicles
        return routes
