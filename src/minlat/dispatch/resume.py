"""From today's problem and an earlier plan to the whole day: a past that stays, and jobs that are still to plan."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from minlat.dispatch import backlog, doubts, pairs
from minlat.dispatch.earlier import Earlier, Log, past_of
from minlat.dispatch.matching import matched, stationed
from minlat.dispatch.progress import Mark, Today, course_of
from minlat.dispatch.restore import Reach, Standing, restored, without_rows
from minlat.errors import InputError
from minlat.model.details import Skipped
from minlat.model.past import Course, Past
from minlat.model.plan.plan import NO_ROWS
from minlat.model.plan.promises import Promise
from minlat.model.plan.timing import timed
from minlat.model.problem import Problem, with_details
from minlat.model.shifts import Shift
from minlat.model.steps import Step, breaks_in, with_breaks
from minlat.model.stops import StopId

# A stop goes to another vehicle only if that saves so much of a typical customer's wait: ten minutes, or where times
# have no unit, a share of the time that a stop takes with the way to it.
LEAST_GAIN_SECONDS, LEAST_GAIN_SHARE = 600, 0.25
AT_BASE = 60  # seconds of driving, within which a vehicle has not left


class Terms(NamedTuple):
    """Of one replanning. `marks` are keyed by an id's text, and `min_gain` is a time."""

    now: float
    marks: Mapping[str, Mark] = {}
    min_gain: float | None = None
    finished: Mapping[str, str] = {}  # with the reason, jobs that are done but were no part of today's plan
    again: frozenset[str] = frozenset()  # jobs of days that are over, which are still to do
    no_access: frozenset[str] = frozenset()  # jobs that a vehicle has been to since, and could not get into
    currents: Mapping[str, StopId] = {}  # by vehicle, the id of the place where it is
    unstarted: frozenset[str] = frozenset()  # jobs that no vehicle has set out for, whatever the plan says


def resumed(given: Problem, earlier: Earlier, terms: Terms, reach: Reach | None = None) -> Problem:
    """It is a working day, whatever it was before."""
    given, earlier, terms = _with_backlog(given, earlier, terms)
    (fleet, logs), old = matched(given.fleet, earlier), earlier.problem
    located, size = _located(replace(given, fleet=fleet), terms), len(fleet.shifts)
    today = _today(
        given, earlier, terms._replace(marks=pairs.never_collected(old, logs[size:], terms.now) | dict(terms.marks))
    )
    courses = [
        course_of(log, today, is_broken=index >= size, is_located=index in located) if log else Course()
        for index, log in enumerate(logs)
    ]
    for index, row in located.items():
        courses[index] = _at(given, fleet.shifts[index], courses[index], row, terms.now)
    for stop in (old.ids[visit.row] for course in courses for visit in course.visits):
        if given.rows.by_id.get(str(stop)) in given.rows.bases:
            raise InputError(f"the plan served stop {stop!r}, which is now a depot. Put the depot's own row back.")
    problem = replace(given, fleet=fleet, is_day=True)
    fleet = stationed(problem, earlier, zip(logs, (bool(each.steps) for each in courses), strict=True), terms.now)
    fleet = replace(fleet, placings={k: each for k, each in fleet.placings.items() if courses[k].position is None})
    needed = [step.row for course in courses for step in course.steps[1:]]
    needed += [log.shift.start for log in logs[size:] if log]
    standing = [
        Standing(log, course.steps[-1], shift.profile)
        for log, course, shift in zip(logs, courses, fleet.shifts, strict=False)
        if log and course.steps
    ]
    problem = restored(replace(problem, fleet=fleet), earlier, needed, standing, reach)
    problem = pairs.relinked(problem, old, set(needed), terms.again.union(terms.finished))
    whole = _Resumption(problem, earlier, terms, logs, courses).whole(len(given.ids), today)
    doubts.warn_of(whole, logs, terms.marks)
    return whole


def reopened(given: Problem, replanned: Earlier, reach: Reach | None = None) -> Problem:
    """Today's problem, with the past of one that was replanned."""
    old = replanned.problem
    assert old.past is not None
    past, vehicles = old.past, zip(old.fleet.vehicles, old.past.courses, strict=True)
    promises = tuple(Promise(old.ids[row], *window) for row, window in old.jobs.promised.items())
    earlier = replace(
        replanned, logs=past_of(old).logs, bookings=(*past.before, *replanned.bookings), promises=promises
    )
    terms = Terms(
        past.now,
        {str(old.ids[row]): True for row in past.closed},
        finished=dict.fromkeys(map(str, past.finished), "it is done"),
        currents={str(name): old.ids[course.position] for name, course in vehicles if course.position is not None},
    )
    whole = resumed(given, earlier, terms, reach)
    assert whole.past is not None
    row_of = _shared_rows(whole, old)
    edited = {row_of[row]: kinds for row, kinds in past.edited.items() if row in row_of}
    kept: dict[str, Any] = {name: getattr(past, name) for name in ("before", "least_gain", "notices")}
    return replace(whole, past=replace(whole.past, edited=edited, **kept))


def _with_backlog(given: Problem, earlier: Earlier, terms: Terms) -> tuple[Problem, Earlier, Terms]:
    """Without the jobs that are finished. The terms come back with all of today's jobs that had no access."""
    by_id, old = given.rows.by_id, earlier.problem
    finished = {stop: why for stop, why in terms.finished.items() if stop in by_id}
    skipped = (*given.details.skipped, *(Skipped(given.ids[by_id[stop]], why) for stop, why in finished.items()))
    given = with_details(without_rows(given, [by_id[stop] for stop in finished]), skipped=skipped)
    missed = set(terms.no_access)
    if old.past is not None and given.clock.day_of(old.past.now) == given.clock.day_of(terms.now):
        missed.update(str(old.ids[row]) for row in old.past.missed)
    given = backlog.with_history(given, earlier, terms.now, terms.again, missed)
    over = terms.finished.keys() | (terms.again - by_id.keys())
    earlier = replace(earlier, bookings=tuple(each for each in earlier.bookings if str(each.stop) not in over))
    terms = terms._replace(marks=pairs.shared_marks(earlier, terms.marks, terms.no_access))
    earlier, visits = backlog.with_failed_visits(earlier, sorted(terms.no_access))
    marks = {stop: mark for stop, mark in terms.marks.items() if stop not in terms.no_access} | dict.fromkeys(
        visits, True
    )
    return given, earlier, terms._replace(marks=marks, finished=finished, no_access=frozenset(missed))


def _located(problem: Problem, terms: Terms) -> dict[int, int]:
    """By each shift that is under way, the row of the place where its vehicle is."""
    fleet, by_id = problem.fleet, problem.rows.by_id
    found = ((fleet.shift_at(name, terms.now), by_id.get(str(place))) for name, place in terms.currents.items())
    return {
        index: row
        for index, row in found
        if index is not None and row is not None and fleet.shifts[index].opens <= terms.now < fleet.shifts[index].until
    }


def _at(problem: Problem, shift: Shift, course: Course, row: int, now: float) -> Course:
    """A vehicle that is at work on a job goes on from there."""
    if course.steps and course.steps[-1].leave > now:
        return course
    is_away = problem.travel.between(np.array([shift.start]), np.array([row])).item() > AT_BASE
    return replace(course, position=row, has_left=course.has_left or is_away)


def _shared_rows(problem: Problem, old: Problem) -> dict[int, int]:
    """By the earlier row, today's."""
    return {row: problem.rows.by_id[key] for key, row in old.rows.by_id.items() if key in problem.rows.by_id}


def _today(problem: Problem, earlier: Earlier, terms: Terms) -> Today:
    """A job whose row is gone before its work could begin is called off too."""
    old, shared = earlier.problem, _shared_rows(problem, earlier.problem)
    marks = {old.rows.by_id[key]: mark for key, mark in terms.marks.items() if key in old.rows.by_id}
    marks = {row: marks[row] for row in marks.keys() - old.rows.bases}
    ahead = (visit.row for log in earlier.logs for visit in log.visits if visit.start > terms.now)
    return Today(
        terms.now,
        marks,
        {row: problem.service[ours].item() for row, ours in shared.items()},
        old.jobs.windows.updated((row, problem.jobs.windows[ours]) for row, ours in shared.items()),
        {row: problem.jobs.setup[ours] for row, ours in shared.items()},
        frozenset(row for row in ahead if row not in shared and row not in marks),
        problem.traffic,
        {row: problem.jobs.not_before(ours) for row, ours in shared.items()},
        frozenset(old.rows.by_id[key] for key in terms.unstarted if key in old.rows.by_id),
    )


class _Resumption:
    """`courses` has what is past of each of the `logs`, in the earlier plan's rows."""

    def __init__(
        self, problem: Problem, earlier: Earlier, terms: Terms, logs: list[Log | None], courses: list[Course]
    ) -> None:
        self.earlier, self.old, self.terms, self.logs = earlier, earlier.problem, terms, logs
        self.row_of = _shared_rows(problem, self.old)
        fleet, size = problem.fleet, len(problem.fleet.shifts)
        lost = [(log, course) for log, course in zip(logs[size:], courses[size:], strict=True) if log]
        shifts = (*fleet.shifts, *(self._broken(*each, len(problem.jobs.measures)) for each in lost))
        fleet = replace(fleet, shifts=shifts, vehicles=(*fleet.vehicles, *(log.vehicle for log, _ in lost)))
        self.problem = replace(problem, fleet=fleet)
        self.names = {str(log.vehicle): name for log, name in zip(logs, fleet.vehicles, strict=True) if log}
        self.courses = [self._in_todays_rows(index, course) for index, course in enumerate(courses)]

    def whole(self, given_rows: int, today: Today) -> Problem:
        problem, terms = self.problem, self.terms
        fixed = {step.row for course in self.courses for step in course.steps}
        waiting = [row for row in problem.rows.customers().tolist() if row not in fixed]
        deliveries = frozenset(filter(problem.jobs.is_from_depot, waiting))
        before, by_id = self.old.past, problem.rows.by_id
        ahead = {step.row for course in self.courses for step in course.visits if step.leave > terms.now}
        off = (*today.called_off, *(before.called_off if before else ()))
        missed = (by_id.get(stop, -1) for stop in terms.no_access)
        past = Past(
            now=terms.now,
            courses=tuple(self.courses),
            order=self._order(),
            given_rows=given_rows,
            before=tuple(each._replace(vehicle=self._renamed(each.vehicle)) for each in self.earlier.bookings),
            deliveries=deliveries,
            aboard={row: name for row, name in self._carriers().items() if row in deliveries and name is not None},
            closed=frozenset(row for row in waiting if terms.marks.get(str(problem.ids[row]), False) is not False),
            least_gain=self._least_gain() * float(problem.weights[waiting].sum()) / max(len(waiting), 1),
            missed=frozenset(missed).intersection(waiting),
            called_off=frozenset(self.row_of.get(row, -1) for row in off).intersection(fixed),
            edited=backlog.edits_of(problem, self.old, [*waiting, *ahead]),
            finished=tuple(terms.finished),
            names=tuple(
                dict.fromkeys(map(self._renamed, (*(before.names if before else ()), *self.old.fleet.vehicles)))
            ),
            notices=self.earlier.notices,
            reloads_before=dict(self._reloads_ahead(set(waiting))),
        )
        remaining = replace(problem, past=past).remaining
        courses = tuple(replace(each, ending=self._ending(index, remaining)) for index, each in enumerate(self.courses))
        return replace(problem, past=replace(past, courses=courses))

    def _broken(self, log: Log, course: Course, measures: int) -> Shift:
        """It has an end only if it had reached it."""
        end = self.row_of[course.steps[-1].row] if course.steps and course.steps[-1].kind == "return" else None
        start = self.row_of[log.shift.start]
        return Shift(start, end, log.shift.opens, log.shift.until, (math.inf,) * measures, max_stops=0)

    def _in_todays_rows(self, index: int, course: Course) -> Course:
        fleet, log = self.problem.fleet, self.logs[index]
        steps = [step._replace(row=fleet.shifts[index].start) for step in course.steps[:1]]
        steps += [step._replace(row=self.row_of[step.row]) for step in course.steps[1:]]
        depot = self.row_of.get(log.shift.start) if log else None
        return replace(course, steps=tuple(steps), depot=depot if depot in fleet.placings.get(index, ()) else None)

    def _renamed(self, name: Any) -> Any:
        return None if name is None else self.names.get(str(name), name)

    def _order(self) -> tuple[int, ...]:
        used = {each.vehicle for each in self.earlier.bookings}
        places = {id(log): place for place, log in enumerate(self.earlier.logs) if log.vehicle in used}
        clock, both = self.problem.clock, zip(self.problem.fleet.shifts, self.logs, strict=True)
        keys = [(clock.days > 1 and clock.day_of(shift.opens), places.get(id(log), math.inf)) for shift, log in both]
        return tuple(sorted(range(len(keys)), key=keys.__getitem__))

    def _carriers(self) -> dict[int, StopId | None]:
        """By row, the vehicle that has left with its goods, if it has any."""
        aboard = {row: self._renamed(name) for row, name in (self.old.past.aboard if self.old.past else {}).items()}
        for log, course, name in zip(self.logs, self.courses, self.problem.fleet.vehicles, strict=True):
            loadings = len(course.reloads) + 1 - course.may_load(self.terms.now)  # that have begun
            for call in log.calls if log else ():
                loadings -= call.kind == "reload"
                aboard |= {call.row: name if course.has_left else None} if loadings > 0 or not course.has_left else {}
        return {self.row_of[row]: name for row, name in aboard.items() if row in self.row_of}

    def _reloads_ahead(self, waiting: set[int]) -> Iterator[tuple[int, tuple[int]]]:
        """Those of the plan that are not past, each by the first job after it that is still to do."""
        for log, course in zip(self.logs, self.courses, strict=True):
            past, place = len(course.reloads), None
            for call in log.calls if log and self.old.has_reloads else ():
                if call.kind == "reload":
                    past, place = past - 1, self.row_of.get(call.row) if past <= 0 else None
                elif place is not None and (row := self.row_of.get(call.row, -1)) in waiting:
                    yield row, (place,)
                    place = None

    def _ending(self, index: int, remaining: Problem) -> tuple[Step, ...] | None:
        course = self.courses[index]
        shift, taken = course.standing(self.problem.fleet.shifts[index], self.problem.jobs, self.terms.now)
        if not course.steps or shift.end in (None, shift.start):
            return ()
        if np.isinf(remaining.legs(shift, np.array([shift.start]), np.array([shift.end]))):
            return None
        steps = timed(remaining, shift, NO_ROWS)
        breaks = (*taken[len(course.taken) :], *breaks_in(steps))
        return tuple(with_breaks([step for step in steps if step.kind != "break"], breaks)[1:])

    def _least_gain(self) -> float:
        if self.terms.min_gain is not None:
            return self.terms.min_gain
        if self.problem.clock.in_seconds:
            return LEAST_GAIN_SECONDS
        spans = [visit.leg + visit.leave - visit.start for log in self.earlier.logs for visit in log.visits]
        return LEAST_GAIN_SHARE * sum(spans) / max(len(spans), 1)
