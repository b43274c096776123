"""A plan: the steps of each shift that is used, what they cost, and the rules that they break."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from minlat.model.numbers import tidy, tidy_number
from minlat.model.plan.loading import loads_after
from minlat.model.plan.omissions import Tier, counts_of, tiers_of
from minlat.model.problem import Problem
from minlat.model.route import Route
from minlat.model.shifts import Shift
from minlat.model.steps import CALLS, Step, Steps
from minlat.model.stops import StopId

# By shift, the rows of its jobs and reloads in the order of visit. One that chooses its depot has that row first.
Orders = list[np.ndarray]
NO_ROWS = np.zeros(0, np.int64)


@dataclass(frozen=True)
class Violation:
    """One rule that a plan breaks. `amount` says by how much: a time, a load or a count.

    `shift` is the place of the vehicle's shift among those of the problem, from 0.
    """

    code: str
    message: str
    vehicle: StopId | None = None
    stop: StopId | None = None
    amount: float | None = None
    shift: int | None = None


class Totals(NamedTuple):
    """Of one route, or of several."""

    lateness: float  # weighted
    cost: float
    wait: float  # unweighted
    driving: float


class Rank(NamedTuple):
    """Of two plans, the one with the lesser rank is better. Each tier of required jobs that are left out has two
    entries: what they count for, and how many they are.
    """

    urgent_weight: float
    urgent: int
    missed_weight: float
    missed: int
    lateness: float
    backlog_weight: float
    backlog: int
    cost: float
    wait: float
    driving: float

    @property
    def shortfall(self) -> tuple[float, ...]:
        """All that ranks before the cost."""
        return self[:-3]


class Times(NamedTuple):
    """`arrivals` and `starts` have the jobs of all routes, one route after another. The others are by route."""

    arrivals: np.ndarray
    starts: np.ndarray
    finishes: np.ndarray
    breaks: Mapping[int, float]  # by shift, when its first starts


class Timing(Protocol):
    """The times of all routes of a plan."""

    def totals(self) -> Totals: ...

    def times(self) -> Times: ...

    def steps(self, index: int) -> Steps: ...

    def walked(self, index: int) -> Sequence[Step]: ...


@dataclass(frozen=True, eq=False)
class Plan:
    """Only `schedule.py` makes one. Routes go by the index of their shift, and only shifts with a job have one."""

    problem: Problem
    orders: dict[int, np.ndarray]  # the rows of each route's jobs and reloads
    depots: dict[int, int | None]  # that each has chosen
    timing: Timing
    violations: list[Violation] = field(default_factory=list)

    def shift(self, index: int) -> Shift:
        """From the depot that the plan gives it."""
        return self.problem.fleet.shift_from(index, self.depots.get(index))

    def steps(self, index: int) -> Steps:
        """By column, which suits a route of any length."""
        return self.timing.steps(index)

    def walked(self, index: int) -> Sequence[Step]:
        """The same steps one by one, with every digit and whole numbers as such."""
        return self.timing.walked(index)

    def reloads(self, index: int) -> np.ndarray:
        """Which of that route's order are reloads."""
        if not self.problem.has_reloads:
            return np.zeros(len(self.orders[index]), np.bool_)
        return np.array([step.kind == "reload" for step in self.walked(index) if step.kind in CALLS], np.bool_)

    @cached_property
    def used(self) -> dict[int, np.ndarray]:
        """The rows of each route's jobs."""
        has_reloads = self.problem.has_reloads
        return {k: rows[~self.reloads(k)] for k, rows in self.orders.items()} if has_reloads else self.orders

    @cached_property
    def visited(self) -> np.ndarray:
        return np.concatenate([NO_ROWS, *self.used.values()])

    @cached_property
    def visits(self) -> np.ndarray:
        """By row, how many it gets."""
        return np.bincount(self.visited, minlength=len(self.problem.ids))

    @cached_property
    def ahead(self) -> dict[int, np.ndarray]:
        """The orders of `problem.remaining`: without their past, and only those that have more than that."""
        if (past := self.problem.past) is None:
            return self.orders
        tails = ((index, rows[len(past.courses[index].rows) :]) for index, rows in self.orders.items())
        return {index: rows for index, rows in tails if len(rows)}

    @cached_property
    def left_out(self) -> list[int]:
        is_left = self.visits == 0
        is_left[list(self.problem.rows.bases)] = False
        return np.flatnonzero(is_left).tolist()

    @cached_property
    def omitted(self) -> dict[int, Tier]:
        """The required jobs that are left out."""
        problem = self.problem.remaining
        rows = [row for row in self.left_out if problem.jobs.is_required(row)]
        return dict(zip(rows, map(Tier, tiers_of(problem, rows).tolist()), strict=True))

    def can_wait(self, row: int) -> bool:
        """Of a job that is left out."""
        return self.omitted.get(row, Tier.BACKLOG) is Tier.BACKLOG

    @cached_property
    def rank(self) -> Rank:
        jobs, totals = self.problem.remaining.jobs, self.timing.totals()
        totals = totals._replace(cost=totals.cost + sum(jobs.penalties.get(row, 0) for row in self.left_out))
        counts, tiers = counts_of(self.problem, list(self.omitted)), np.array(list(self.omitted.values()))
        urgent, missed, backlog = (
            (tidy_number(counts[tiers == each].sum().item()), int((tiers == each).sum())) for each in Tier
        )
        lateness, cost, wait, driving = map(tidy_number, totals)
        return Rank(*urgent, *missed, lateness, *backlog, cost, wait, driving)

    def routes(self) -> list[Route]:
        """Of the shifts in use. If none is, the first has a route with no stops."""
        problem, (arrivals, starts, finishes, breaks) = self.problem, self.timing.times()
        ids, fleet, measures = problem.ids, problem.fleet, problem.jobs.measures
        used, done = self.used or {0: NO_ROWS}, tidy(finishes).tolist() or [fleet.shifts[0].opens]
        stops, arrived = [ids[row] for row in self.visited.tolist()], tidy(arrivals).tolist()
        started = arrived if starts is arrivals else tidy(starts).tolist()
        is_loaded = problem.jobs.bulk.any() or any(
            min(each.capacity, default=np.inf) < np.inf for each in fleet.distinct
        )
        routes, low = [], 0
        if self.used and (problem.has_moving_loads or problem.jobs.collected or problem.jobs.returns):
            carried = [loads_after(problem, index, self.steps(index)).max(axis=0).tolist() for index in used]
        else:
            carried = loads_of(problem, used.values())
        for (index, rows), loads, finish in zip(used.items(), carried, done, strict=True):
            shift, part, low = self.shift(index), slice(low, low + len(rows)), low + len(rows)
            has_end = shift.end is not None and (len(rows) > 0 or not problem.is_day)
            routes.append(
                Route(
                    stops[part],
                    own := arrived[part],
                    finish if has_end else None,
                    loads[0] if is_loaded else None,
                    vehicle=fleet.vehicles[index],
                    depot=ids[shift.start],
                    end=ids[shift.end] if has_end and shift.end is not None else None,
                    starts=own if started is arrived else started[part],
                    break_start=tidy_number(breaks[index]) if index in breaks else None,
                    finish=finish,
                    loads=dict(zip(measures, loads, strict=True)) if any(measures) else None,
                    date=problem.clock.date_of(shift.opens),
                    shift=problem.shift_numbers[index],
                )
            )
        return list(map(self._with_reloads, self.orders, routes)) if problem.has_reloads and self.orders else routes

    def _with_reloads(self, index: int, route: Route) -> Route:
        calls = [step for step in self.walked(index) if step.kind in CALLS]
        arrivals, starts = (tidy(np.array(times)).tolist() for times in zip(*(s[3:5] for s in calls), strict=True))
        return replace(route, stops=[self.problem.ids[step.row] for step in calls], arrivals=arrivals, starts=starts)


def loads_of(problem: Problem, routes: Iterable[np.ndarray]) -> list[list[float]]:
    """By route and measure, the sum of the demands. Only the last route may have no rows."""
    routes, loads = list(routes), problem.jobs.bulk
    if not routes or not loads.shape[1]:
        return [[] for _ in routes]
    by_visit = np.vstack([loads[np.concatenate(routes)], 0 * loads[:1]])
    return tidy(np.add.reduceat(by_visit, np.cumsum([0, *map(len, routes[:-1])]))).tolist()


def totals_of(problem: Problem, steps: Iterable[Step]) -> Totals:
    """Of one route."""
    steps = [step for step in steps if step.kind != "break"]
    lateness = cost = wait = driving = 0 * steps[0].leave
    for step, weight in zip(steps, problem.weights[[step.row for step in steps]].tolist(), strict=True):
        driving += step.leg
        if step.kind == "stop":
            lateness, cost, wait = lateness + weight * step.late, cost + weight * step.wait, wait + step.wait
    back = steps[-1].arrival if problem.is_circuit and steps[-1].kind == "end" else 0
    return Totals(lateness, cost + (problem.driving_weight * driving + back), wait, driving)
