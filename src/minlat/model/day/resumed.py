"""The scorer's part for a day that has a past. What follows the past is scored as a day of its own."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from minlat.model import times
from minlat.model.day.past import Past
from minlat.model.day.schedule import NOTHING, Schedule
from minlat.model.day.scoring import DayPlan, Rank
from minlat.model.problem import Problem, known_day
from minlat.model.result import Unserved
from minlat.model.stops import listed_stops
from minlat.spelling import option


def day_plan(problem: Problem, plan: list[np.ndarray]) -> DayPlan:
    past = known_day(problem).past
    return DayPlan(problem, plan) if past is None else ResumedPlan(problem, plan, past)


def after_past(past: Past, plan: list[np.ndarray]) -> list[np.ndarray]:
    return [rows[len(course.rows) :] for course, rows in zip(past.courses, plan, strict=False)]


def with_past(past: Past, plan: list[np.ndarray]) -> list[np.ndarray]:
    return [np.concatenate([course.rows, rows]) for course, rows in zip(past.courses, plan, strict=True)]


class ResumedPlan(DayPlan):
    def __init__(self, problem: Problem, plan: list[np.ndarray], past: Past) -> None:
        super().__init__(problem, plan)
        self.used = {index: self.used[index] for index in (*past.order, *self.used) if index in self.used}
        self.past, self.rest = past, DayPlan(past.rest, after_past(past, plan))
        self.now = times.moment(problem, past.now)

    @cached_property
    def schedules(self) -> dict[int, Schedule]:
        found = {}
        for index in self.used:
            course = self.past.courses[index]
            if index in self.rest.used:
                found[index] = _joined(course.behind, self.rest.schedules[index])
            else:
                found[index] = _joined(course.behind._replace(break_start=None), course.idle or NOTHING)
        return found

    def preference(self, rank: Rank) -> tuple[float, ...]:
        """Of two plans that serve as much, it prefers the one that keeps its promises and moves few stops."""
        owed = self.rest.day.commitments
        dropped = sum(row in owed.promised and self.day.is_required(row) for row in self.left_out)
        kept = sum(owed.keepers.get(row) == index for index, rows in self.used.items() for row in rows.tolist())
        moved = len(owed.keepers) - kept
        return rank.missed_weight, rank.missed, dropped, rank.lateness, rank.cost + owed.least_gain * moved

    def unserved(self) -> list[Unserved]:
        return [
            Unserved(each.stop, self._why(self.rows.by_id[str(each.stop)], each.reason))
            for each in self.rest.unserved()
        ]

    def malformations(self) -> Iterator[str]:
        yield from list(super().malformations()) or self._changes_of_the_past()

    def faults(self) -> Iterator[str]:
        if faults := list(self.malformations()) or list(self._wrong_carriers()):
            yield from faults
            return
        yield from (f"from {self.now} on, {fault}" for fault in self.rest.faults())
        for index in (index for index in self.used if index not in self.rest.used):
            if self.past.courses[index].idle is None:
                shift, last = self.day.shifts[index], self.problem.ids[self.used[index][-1]]
                yield f"vehicle {shift.name!r} has no way from stop {last!r} to its end."

    def _changes_of_the_past(self) -> Iterator[str]:
        for index, (shift, course) in enumerate(zip(self.day.shifts, self.past.courses, strict=True)):
            rows = self.used.get(index, course.rows[:0])
            if not np.array_equal(rows[: len(course.rows)], course.rows):
                stops = listed_stops(self.problem.ids, course.rows)
                yield f"vehicle {shift.name!r} does not begin as it did before {self.now}, with {stops}."
            elif course.broken_at is not None and len(rows) > len(course.rows):
                yield f"vehicle {shift.name!r} has broken down, but has stops after {self.now}."

    def _wrong_carriers(self) -> Iterator[str]:
        for index, rows in self.rest.used.items():
            for row in rows.tolist():
                if self.day.suits(row, index) and not self.rest.day.suits(row, index):
                    lack = "is done" if row in self.past.closed else "needs goods that it does not carry"
                    name, stop = self.day.shifts[index].name, self.problem.ids[row]
                    yield f"vehicle {name!r} serves stop {stop!r}, which {lack}."

    def _why(self, row: int, reason: str) -> str:
        """`reason` is what the rest of the day finds, which knows neither of goods nor of breakdowns."""
        day, past, own = self.day, self.past, self.day.assigned[row]
        if row in past.closed:
            return "it is marked as done, though no vehicle of the plan had it"
        if self.rows.end is not None and any(self.rows.end in course.rows for course in past.courses):
            return f"the vehicle has already set out for the route's end, stop {self.problem.ids[self.rows.end]!r}"
        if own is not None and not own:
            return "its vehicle is not in the fleet now"
        suited, able = ([each.suits(row, index) for index in range(len(day.shifts))] for each in (day, self.rest.day))
        working = [course.broken_at is None for course in past.courses]
        if not np.any(np.logical_and(suited, working) & ~np.array(able)):
            return reason
        carrier = day.by_name.get(str(past.aboard.get(row)))
        if carrier is not None and working[carrier]:
            why = f"and then {reason}" if able[carrier] else "which may not serve it"
            return f"its goods are on vehicle {past.aboard[row]!r}, {why}"
        why = f"and of those {reason}" if np.any(np.logical_and(able, working)) else "and no suitable one is"
        cure = f"If loads are collected from the stops, give {option('collected', True)}"
        return f"its goods need a vehicle that is still to leave, {why}. {cure}"


def _joined(first: Schedule, second: Schedule) -> Schedule:
    totals = {name: getattr(first, name) + getattr(second, name) for name in _SUMMED}
    return second._replace(break_start=second.break_start if first.break_start is None else first.break_start, **totals)


_SUMMED = ("arrivals", "starts", "late", "lateness", "cost", "wait", "driving")
