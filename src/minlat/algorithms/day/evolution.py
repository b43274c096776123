"""The memetic search of a day: a child takes routes or hours from a second parent, and is annealed round them."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from minlat.algorithms.breeding import RouteBreeding
from minlat.algorithms.cooling import Heat
from minlat.algorithms.day.annealing import Aim, Annealer, DayOutcome, Prices, mean_prices
from minlat.algorithms.day.groups import annealed_by_groups, group_count
from minlat.algorithms.day.splicing import Timed, route_by_position, spliced
from minlat.algorithms.effort import Effort
from minlat.algorithms.evolution import Member, Schedule
from minlat.engine.day.scaling import ScaledDay
from minlat.engine.day.tables import COST
from minlat.engine.scaled import depots_of, routes_of, tour_of

HOT, WARM, COLD, FROZEN = 3.0, 0.7, 0.12, 0.02
MILDER = 0.65  # than WARM is a child's start, except in rounds
FOUNDED = 0.3  # of the effort
SPLICED, SEAM = 0.7, 50  # the share of children that are spliced, and the customers round the seam that are annealed
# A founder's kicks for each customer. Rounds are not spliced, and need better founders. With reloads, a route is trips.
LEAST_FOUNDER_KICKS, LEAST_IN_ROUNDS, LEAST_WITH_RELOADS = 12, 20, 140
FEWER_FOR_PAIRS = 0.75  # the share of those that is saved where all jobs are paired, since a kick moves both
PRICE_RATE = 0.015  # by which a price rises in a step, so that a few hundred steps bring a stop back
GIVEN = 0.15  # the most of the routes that a child takes from its father


def schedule_for(fineness: float, child: float) -> Schedule:
    """It ends colder by `fineness`. Too warm an end leaves members too rough to compare."""
    cold, frozen, warm = COLD * fineness, FROZEN * fineness, WARM * math.sqrt(fineness)
    return Schedule(
        founded=FOUNDED,
        bred=0.98,
        founding=(HOT, cold),
        warm=warm,
        child=warm * child,
        polishing=(cold, frozen),
        polishes_alone=True,
    )


class DayEvolution(RouteBreeding[DayOutcome]):
    """`base` is the plan to beat. Founders start from it, so that they need not fit the stops in again."""

    child_kicks, most_members = 5, 40

    def __init__(self, scaled: ScaledDay, annealer: Annealer, base: Member, prices: Prices, fineness: float) -> None:
        super().__init__(
            annealer.context, schedule_for(fineness, 1 if scaled.has_rounds else MILDER), base, len(annealer.everyone)
        )
        self.scaled, self.annealer, self.base, self.prices = scaled, annealer, base, prices
        routes = min(annealer.tables.most_used, self.customers)
        # The more routes, the longer one annealing beats a population.
        kicks = max(LEAST_FOUNDER_KICKS, routes**2 / 20)
        if scaled.has_rounds:
            least = LEAST_WITH_RELOADS if scaled.fleet.reload_places else LEAST_IN_ROUNDS
            kicks = max(least, (routes + min(routes, int(scaled.kinds.max()) + 1)) ** 2 / 4)
        self.founder_kicks = kicks * (1 - FEWER_FOR_PAIRS * scaled.paired)

    @property
    def aim(self) -> Aim:
        return Aim(self.prices, self.best.totals[:COST], PRICE_RATE)

    def annealing(
        self,
        start: np.ndarray | None,
        focus: np.ndarray | None,
        heat: Heat,
        turn: Callable[[], Effort],
        rng: np.ndarray,
    ) -> Callable[[], DayOutcome]:
        start, focus = self.base.order if start is None else start, self.annealer.everyone if focus is None else focus
        return partial(self.annealer.anneal, start, self.aim, focus, heat, turn, rng)

    def anneal_alone(self, start: np.ndarray | None, heat: Heat, effort: Effort) -> None:
        if group_count(self.annealer) == 1:
            super().anneal_alone(start, heat, effort)
        else:
            start = self.base.order if start is None else start
            self.take(annealed_by_groups(self.annealer, self.scaled.space, start, self.aim, heat, effort))

    def take(self, outcome: DayOutcome) -> Member:
        self.prices = mean_prices(self.prices, outcome.prices)
        return super().take(outcome)

    def cross(self, mother: Member, father: Member) -> tuple[np.ndarray, np.ndarray]:
        is_spliced = not self.scaled.has_rounds and self.context.generator.random() < SPLICED
        return (self._spliced if is_spliced else self._with_routes)(mother, father)

    def _spliced(self, mother: Member, father: Member) -> tuple[np.ndarray, np.ndarray]:
        """The mother has the larger part. The customers in focus are those of the seam."""
        annealer, generator = self.annealer, self.context.generator
        hers, his = (Timed(parent.order, annealer.timed(parent.order)[1]) for parent in (mother, father))
        begins = np.stack([parent.visits["begin"][annealer.everyone] for parent in (hers, his)])
        is_served = hers.visits["route"][annealer.everyone] < self.scaled.vehicles
        moment = generator.choice(begins[0, is_served]) if is_served.any() else 0.0
        early, late = (hers, his) if (begins[0] < moment).mean() > 0.5 else (his, hers)
        apart = np.maximum(begins.min(axis=0) - moment, moment - begins.max(axis=0))
        count = max(np.count_nonzero(apart <= 0), int(SEAM * generator.uniform(0.5, 1.5)))
        return spliced(annealer.tables, early, late, moment, annealer.unit), 1 + np.argsort(apart, kind="stable")[
            :count
        ]

    def _with_routes(self, mother: Member, father: Member) -> tuple[np.ndarray, np.ndarray]:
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
        routes[np.maximum(order[:-1], 0)] = route_by_position(order[:-1])
        routes[self.scaled.end :] = self.scaled.vehicles
        return routes
