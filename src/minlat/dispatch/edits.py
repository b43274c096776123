"""Move a job by hand, and say beforehand what that does. Only the routes that it touches are timed."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from minlat.errors import InputError
from minlat.model.numbers import excess
from minlat.model.plan.placing import with_depots
from minlat.model.plan.plan import NO_ROWS, Orders, Plan, Violation
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem
from minlat.model.steps import Step

MOST_PLACES = 24  # of one route that are tried for a job: those with the least detour
MOST_SHIFTS = 60  # that are tried for it, likewise


class Move(NamedTuple):
    """A job in a new place. With no `shift` it is left out. The amounts are what the plan gains, so less is better."""

    shift: int | None
    visit: Step | None
    routes: Mapping[int, list[int]]  # what is then ahead of the shifts that it touches
    violations: list[Violation]  # that are new, or worse
    late: list[Step]  # the visits that come to miss an sla or a promise
    others_wait: float
    driving: float
    lateness: float  # weighted, as is the cost
    cost: float

    @property
    def harm(self) -> tuple[float, ...]:
        amounts = sum(each.amount or 0 for each in self.violations)
        return len(self.violations), amounts, self.lateness, self.cost, self.driving


class Editor:
    """Of one job of a working day. The other half of its pair goes with it, unless that is past."""

    def __init__(self, plan: Plan, row: int, problem: Problem | None = None) -> None:
        """`problem` is the one to time the moves by, if that is not the plan's own."""
        self.plan, self.problem, self.row = plan, problem or plan.problem, row
        self._day, past = self.problem.remaining, self.problem.past
        if row in self._day.rows.bases:
            raise InputError(f"{self.problem.ids[row]} is done or under way, so it cannot be moved.")
        self._moved = {row, self._day.jobs.mates.get(row, row)}
        self._pasts = [course.rows for course in past.courses] if past else [NO_ROWS] * len(self._day.fleet.shifts)
        self._parts, self._depots = dict[int, Plan](), dict(plan.depots)
        self.source = next((index for index, rows in plan.ahead.items() if row in rows), None)
        self._rest = {} if self.source is None else {self.source: self._tidied(self.source, self._without(self.source))}
        self._vacated = self._part(self._rest)

    def left_out(self) -> Move:
        return self._move(None, [])

    def before(self, index: int, following: int | None) -> Move:
        """Right before that job of the shift, or else last."""
        route = self._without(index)
        if following in self._moved and index == self.source:
            later = self._ahead(index)[self._ahead(index).index(following) :]
            following = next((row for row in later if row in route and row not in self._day.rows.bases), None)
        if following is not None and following not in route:
            raise InputError(f"{self.problem.ids[following]} is no longer ahead in that route.")
        at = len(route) if following is None else route.index(following)
        # A reload may come between it and that job, or before both.
        places = (at, at - 1) if at and route[at - 1] in self._day.rows.bases else (at,)
        return min((self._at(index, route, each, is_thorough=True) for each in places), key=lambda each: each.harm)

    def best(self, shifts: Iterable[int]) -> Move:
        """Of those that suit it, if any does."""
        able = self.suited(shifts := list(shifts))
        return min(self.options(able or shifts), key=lambda each: each.harm)

    def suited(self, shifts: Iterable[int]) -> list[int]:
        fleet = self._day.fleet
        return [k for k in shifts if fleet.shifts[k].max_stops and fleet.suits(self._day.jobs, self.row, k)]

    def options(self, shifts: Iterable[int]) -> Iterator[Move]:
        routes = {index: self._without(index) for index in shifts}
        detours = {index: self._detours(index, route) for index, route in routes.items()}
        for index in sorted(routes, key=lambda index: detours[index].min())[:MOST_SHIFTS]:
            for at in np.argsort(detours[index], kind="stable")[:MOST_PLACES].tolist():
                yield self._at(index, routes[index], at, is_thorough=False)

    def orders(self, move: Move) -> Orders:
        """Of the whole plan, after that move."""
        return self._orders({index: self._ahead(index) for index in self.plan.orders} | dict(move.routes))

    def _at(self, index: int, route: list[int], at: int, *, is_thorough: bool) -> Move:
        """Unless it `is_thorough`, the other half of a pair comes right beside it."""
        row, jobs, routes = self.row, self._day.jobs, [[*route[:at], self.row, *route[at:]]]
        if (mate := jobs.mates.get(row)) is not None:
            places = range(at + 1, len(route) + 2) if row in jobs.deliveries else range(at, -1, -1)
            routes = [[*routes[0][:k], mate, *routes[0][k:]] for k in places[: MOST_PLACES if is_thorough else 1]]
        best = min((self._move(index, each) for each in routes), key=lambda each: each.harm)
        if not any(each.code in ("capacity", "unavailable", "max_ride") for each in best.violations):
            return best
        at = routes[0].index(row)
        reloads = (each.row for each in self._day.fleet.shift_from(index, self._depot(index)).reloads[:3])
        around = (each for k in reloads for each in ([k, row], [row, k], [k, row, k]))
        refilled = (self._move(index, [*routes[0][:at], *each, *routes[0][at + 1 :]]) for each in around)
        return min((best, *refilled), key=lambda each: each.harm)

    def _move(self, index: int | None, route: list[int]) -> Move:
        own = {} if index is None else {index: self._tidied(index, route)}
        after = [self._part(own), *[self._vacated] * (index != self.source)]
        before = [self._as_it_is(each) for each in self._rest | own]
        old, new = ({step.row: step for step in _visits(plans)} for plans in (before, after))
        had = {(each.code, each.stop, each.shift): each.amount or 0 for plan in before for each in plan.violations}
        totals = (np.sum([(0,) * 4, *(plan.timing.totals() for plan in plans)], axis=0) for plans in (after, before))
        lateness, cost, _, driving = np.subtract(*totals).tolist()
        return Move(
            index,
            new.get(self.row),
            self._rest | own,
            [
                each
                for plan in after
                for each in plan.violations
                if (key := (each.code, each.stop, each.shift)) not in had or excess(each.amount or 0, had[key])
            ],
            [step for row, step in new.items() if step.late and not (row in old and old[row].late)],
            sum(step.wait - old[row].wait for row, step in new.items() if self._is_customer(row)),
            driving,
            lateness,
            cost,
        )

    def _is_customer(self, row: int) -> bool:
        """Other than the one who is moved."""
        return row not in self._moved and (row not in self.problem.jobs.deliveries or self.problem.weights[row] > 0)

    def _ahead(self, index: int) -> list[int]:
        return self.plan.ahead.get(index, NO_ROWS).tolist()

    def _without(self, index: int) -> list[int]:
        return [row for row in self._ahead(index) if row not in self._moved]

    def _tidied(self, index: int, route: list[int]) -> list[int]:
        return without_idle_reloads(self.problem, index, route)

    def _as_it_is(self, index: int) -> Plan:
        if index not in self._parts:
            orders = self._orders({index: self._ahead(index)})
            self._parts[index] = schedule(self.plan.problem, orders, is_part=True)
        return self._parts[index]

    def _part(self, routes: Mapping[int, list[int]]) -> Plan:
        return schedule(self.problem, self._orders(routes), is_part=True)

    def _orders(self, routes: Mapping[int, list[int]]) -> Orders:
        orders = [NO_ROWS] * (max(routes, default=-1) + 1)
        for index, route in routes.items():
            if route or len(self._pasts[index]):
                depot = self._depot(index)
                orders[index] = np.array([*([] if depot is None else [depot]), *self._pasts[index], *route], np.int64)
        return orders

    def _depot(self, index: int) -> int | None:
        """Of a shift that chooses one. If it has no route yet, that is the best for this job."""
        if index in self._day.fleet.placings and index not in self._depots:
            self._depots[index] = int(with_depots(self.problem, [*[NO_ROWS] * index, np.array([self.row])])[index][0])
        return self._depots.get(index)

    def _detours(self, index: int, route: list[int]) -> np.ndarray:
        """By place in the route: the way to the job, and the way on."""
        shift, row = self._day.fleet.shifts[index], np.array([self.row])
        there = self._day.legs(shift, np.array([shift.start, *route]), row)
        return there + np.append(there[1:], there[-1])


def without_idle_reloads(problem: Problem, index: int, route: Iterable[int]) -> list[int]:
    """Of what is ahead of a shift: none that no job follows, and none first while it can load where it stands."""
    past, bases, kept, reload = problem.past, problem.remaining.rows.bases, list[int](), None
    may_load = past is None or past.courses[index].may_load(past.now)
    for row in route:
        if row in bases:
            reload = row if kept or not may_load else None
        else:
            kept += [row] if reload is None else [reload, row]
            reload = None
    return kept


def _visits(plans: Iterable[Plan]) -> Iterator[Step]:
    return (step for plan in plans for index in plan.orders for step in plan.walked(index) if step.kind == "stop")
