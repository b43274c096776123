"""The scorer's part for a working day. Here a plan has a route, perhaps an empty one, for each of the day's shifts.

The route of a vehicle that chooses its depot is led by that depot's row.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from minlat.model import times
from minlat.model.day.reasons import Reasons
from minlat.model.day.schedule import Schedule, schedule_of
from minlat.model.day.shifts import Shift
from minlat.model.problem import Problem, known_day, rows_of, travel_of
from minlat.model.result import Route, Unserved, tidy, tidy_number
from minlat.model.stops import listed_stops
from minlat.model.vehicles import most_load
from minlat.spelling import option


class Rank(NamedTuple):
    """Of two plans, the one with the lesser rank is better. The first two count only required stops."""

    missed_weight: float
    missed: int
    lateness: float
    cost: float
    wait: float
    driving: float


class DayPlan:
    def __init__(self, problem: Problem, plan: list[np.ndarray]) -> None:
        self.problem, self.day, self.rows = problem, known_day(problem), rows_of(problem)
        routes = {index: self.day.split(index, rows) for index, rows in enumerate(plan) if len(rows)}
        self.used = {index: rows for index, (_, rows) in routes.items() if len(rows)}
        self.depots = {index: routes[index][0] for index in self.used}
        self.visited = np.concatenate([np.zeros(0, np.int64), *self.used.values()])

    def shift(self, index: int) -> Shift:
        """From the depot that the plan gives it."""
        return self.day.shift_from(index, self.depots.get(index))

    @cached_property
    def schedules(self) -> dict[int, Schedule]:
        return {index: schedule_of(self.problem, self.shift(index), rows) for index, rows in self.used.items()}

    @cached_property
    def left_out(self) -> list[int]:
        return np.setdiff1d(self.rows.customers(), self.visited).tolist()

    def rank(self) -> Rank:
        day, schedules = self.day, self.schedules.values()
        missed = [row for row in self.left_out if day.is_required(row)]
        penalties = sum(day.penalties[row] for row in self.left_out if not day.is_required(row))
        return Rank(
            tidy_number(self.problem.weights[missed].sum()),
            len(missed),
            tidy_number(sum(schedule.lateness for schedule in schedules)),
            tidy_number(sum(schedule.cost for schedule in schedules) + penalties),
            tidy_number(sum(schedule.wait for schedule in schedules)),
            tidy_number(sum(schedule.driving for schedule in schedules)),
        )

    def routes(self) -> list[Route]:
        """Of the vehicles in use. If none is, the first has a route with no stops."""
        idle = self.day.shifts[0]
        routes = [self._route(self.shift(index), rows, self.schedules[index]) for index, rows in self.used.items()]
        return routes or [Route([], [], vehicle=idle.name, depot=self.problem.ids[idle.start], finish=idle.opens)]

    def unserved(self) -> list[Unserved]:
        if not self.left_out:
            return []
        reasons = Reasons(self.problem, self.used, self.depots)
        return [Unserved(self.problem.ids[row], reasons.why(row)) for row in self.left_out]

    def malformations(self) -> Iterator[str]:
        """What makes it no plan of this day at all."""
        if stray := self._stray():
            yield stray
            return
        ids, visits = self.problem.ids, np.bincount(self.visited, minlength=len(self.problem.ids))
        for row in (row for row in self.rows.bases if visits[row]):
            yield f"the depot {ids[row]!r} is in the middle of a route."
        if len(twice := np.flatnonzero(visits > 1)):
            yield f"the plan visits more than once: {listed_stops(ids, twice)}."

    def faults(self) -> Iterator[str]:
        """Every rule that the plan breaks, and by how much. To leave a stop out breaks none."""
        if stray := self._stray():
            yield stray
            return
        if (used := len(self.used.keys() | self.day.commitments.underway.keys())) > self.problem.vehicles:
            yield f"the plan uses {used} vehicles, {used - self.problem.vehicles} more than it may."
        if (most := self.day.open_depots) is not None and len(opened := self.day.opened_by(self.depots)) > most:
            yield f"the plan starts from {len(opened)} depots, {len(opened) - most} more than may be open."
        yield from self.malformations()
        for index, rows in self.used.items():
            called = f"vehicle {self.day.shifts[index].name!r}"
            for fault in (*self._wrong_stops(index, rows), *self._wrong_ways(index, rows), *self._wrong_times(index)):
                yield f"{called} {fault}."

    def _stray(self) -> str | None:
        """A stop or a vehicle that the day lacks, after which nothing else can be checked."""
        if self.visited.min(initial=0) < 0 or self.visited.max(initial=0) >= len(self.problem.ids):
            return "the plan visits a place that is not one of the problem's stops."
        if max(self.used, default=0) >= len(self.day.shifts):
            count = max(self.used) + 1
            cure = f" For more, give {option('vehicles', count)}." * (self.day.is_numbered and bool(self.day.placings))
            return f"there are {count} routes, but the fleet has only {len(self.day.shifts)}.{cure}"
        return None

    def _wrong_stops(self, index: int, rows: np.ndarray) -> Iterator[str]:
        day, shift, ids = self.day, self.day.shifts[index], self.problem.ids
        classes, suits = day.suitability
        for row in rows[~suits[classes[rows], index]].tolist():
            if lacking := sorted(day.skills[row] - shift.skills):
                yield f"serves stop {ids[row]!r} without the skill {' and '.join(map(repr, lacking))}"
            if (assigned := day.assigned[row]) is not None and index not in assigned:
                owners = " or ".join(repr(day.shifts[owner].name) for owner in assigned[:3])
                yield f"serves stop {ids[row]!r}, which is only for {owners or 'a vehicle with a count of 0'}"
        if len(rows) > shift.max_stops:
            yield f"has {len(rows)} stops, {len(rows) - shift.max_stops} more than its limit of {shift.max_stops}"
        for measure, load, capacity in zip(day.measures, self._loads(rows), shift.capacity, strict=True):
            if load > most_load(capacity, day.loads):
                carried = f"{load:.13g} {measure}".rstrip()
                yield f"carries {carried}, {load - capacity:.6g} above its capacity of {capacity:.13g}"

    def _wrong_ways(self, index: int, rows: np.ndarray) -> Iterator[str]:
        shift, ids = self.shift(index), self.problem.ids
        if self.rows.end is not None and self.rows.end in rows[:-1]:
            yield f"ends at stop {ids[rows[-1]]!r}, but must end at {self.problem.end!r}"
        if (blocked := travel_of(self.problem).blocked) is not None:
            walk = np.array([shift.start, *rows, *([] if shift.end is None else [shift.end])])
            for leg in np.flatnonzero(blocked[walk[:-1], walk[1:]]):
                yield f"goes from stop {ids[walk[leg]]!r} to stop {ids[walk[leg + 1]]!r}, but there is no way"

    def _wrong_times(self, index: int) -> Iterator[str]:
        problem, schedule = self.problem, self.schedules[index]
        if not self.day.allow_late and any(schedule.late):
            for row, start, late in zip(self.used[index].tolist(), schedule.starts, schedule.late, strict=True):
                if late:
                    closed = f"its window closed at {times.moment(problem, self.day.due(row))}"
                    served = f"serves stop {problem.ids[row]!r} at {times.moment(problem, start)}"
                    yield f"{served}, {times.span(problem, late)} after {closed}"
        if schedule.overtime:
            ended = f"its shift ends at {times.moment(problem, self.shift(index).until)}"
            done = f"is done at {times.moment(problem, schedule.finish)}"
            yield f"{done}, {times.span(problem, schedule.overtime)} after {ended}"

    def _loads(self, rows: np.ndarray) -> list[float]:
        return tidy(self.day.loads[rows].sum(axis=0)).tolist()

    def _route(self, shift: Shift, rows: np.ndarray, schedule: Schedule) -> Route:
        ids, loads, finish = self.problem.ids, self._loads(rows), tidy_number(schedule.finish)
        is_loaded = bool(loads) and (self._has_loads or min(shift.capacity) < np.inf)
        return Route(
            [ids[row] for row in rows.tolist()],
            tidy(np.array(schedule.arrivals)).tolist(),
            None if shift.end is None else finish,
            loads[0] if is_loaded else None,
            vehicle=shift.name,
            depot=ids[shift.start],
            end=None if shift.end is None else ids[shift.end],
            starts=tidy(np.array(schedule.starts)).tolist(),
            break_start=None if schedule.break_start is None else tidy_number(schedule.break_start),
            finish=finish,
            loads=dict(zip(self.day.measures, loads, strict=True)) if any(self.day.measures) else None,
        )

    @cached_property
    def _has_loads(self) -> bool:
        return bool(self.day.loads.any()) or any(min(shift.capacity) < np.inf for shift in self.day.shifts)
