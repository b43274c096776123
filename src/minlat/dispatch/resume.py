"""From today's problem and an earlier plan to the whole day: a past that stays, and jobs that are still to plan."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from minlat.dispatch import doubts
from minlat.dispatch.earlier import Earlier, Log, past_of
from minlat.dispatch.matching import matched, stationed
from minlat.dispatch.progress import Mark, Today, course_of
from minlat.dispatch.restore import Reach, restored
from minlat.errors import InputError
from minlat.model.past import Course, Past
from minlat.model.plan.plan import NO_ROWS
from minlat.model.plan.timing import timed
from minlat.model.problem import Problem
from minlat.model.shifts import Shift
from minlat.model.steps import Step, with_break
from minlat.model.stops import StopId

# A stop goes to another vehicle only if that saves so much of a typical customer's wait: ten minutes, or where times
# have no unit, a share of the time that a stop takes with the way to it.
LEAST_GAIN_SECONDS, LEAST_GAIN_SHARE = 600, 0.25


class Terms(NamedTuple):
    """Of one replanning. `marks` are keyed by an id's text, and `min_gain` is a time."""

    now: float
    marks: Mapping[str, Mark] = {}
    collected: bool = False
    min_gain: float | None = None
    called_off: frozenset[str] = frozenset()  # if a vehicle has set out for one, it does no work there


def resumed(given: Problem, earlier: Earlier, terms: Terms, reach: Reach | None = None) -> Problem:
    """It is a working day, whatever it was before."""
    (fleet, logs), old, today = matched(given.fleet, earlier), earlier.problem, _today(given, earlier.problem, terms)
    size = len(fleet.shifts)
    courses = [course_of(log, today, is_broken=index >= size) if log else Course() for index, log in enumerate(logs)]
    for stop in (old.ids[visit.row] for course in courses for visit in course.visits):
        if given.rows.by_id.get(str(stop)) in given.rows.bases:
            raise InputError(f"the plan served stop {stop!r}, which is now a depot. Put the depot's own row back.")
    problem = replace(given, fleet=fleet, is_day=True)
    fleet = stationed(problem, earlier, zip(logs, (bool(each.steps) for each in courses), strict=True), terms.now)
    needed = [step.row for course in courses for step in course.steps[1:]]
    needed += [log.shift.start for log in logs[size:] if log]
    standing = [
        (log, course.steps[-1]) for log, course in zip(logs[:size], courses, strict=False) if log and course.steps
    ]
    problem = restored(replace(problem, fleet=fleet), earlier, needed, standing, reach)
    whole = _Resumption(problem, earlier, terms, logs, courses).whole(len(given.ids))
    doubts.warn_of(whole, logs, terms.marks, terms.called_off)
    return whole


def reopened(given: Problem, replanned: Earlier, reach: Reach | None = None) -> Problem:
    """Today's problem, with the past of one that was replanned."""
    old = replanned.problem
    assert old.past is not None
    earlier = replace(replanned, logs=past_of(old).logs, bookings=(*old.past.before, *replanned.bookings))
    terms = Terms(old.past.now, {str(old.ids[row]): True for row in old.past.closed}, old.past.collected)
    whole = resumed(given, earlier, terms, reach)
    assert whole.past is not None
    return replace(whole, past=replace(whole.past, before=old.past.before, least_gain=old.past.least_gain))


def _shared_rows(problem: Problem, old: Problem) -> dict[int, int]:
    """By the earlier row, today's."""
    return {row: problem.rows.by_id[key] for key, row in old.rows.by_id.items() if key in problem.rows.by_id}


def _today(problem: Problem, old: Problem, terms: Terms) -> Today:
    shared = _shared_rows(problem, old)
    return Today(
        terms.now,
        {old.rows.by_id[key]: mark for key, mark in terms.marks.items() if key in old.rows.by_id},
        {row: problem.service[ours].item() for row, ours in shared.items()}
        | {old.rows.by_id[key]: 0 for key in terms.called_off if key in old.rows.by_id},
        old.jobs.windows.updated((row, problem.jobs.windows[ours]) for row, ours in shared.items()),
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
        self.problem = replace(
            problem,
            fleet=fleet,
            jobs=replace(problem.jobs, released=problem.jobs.released.updated(self._releases(problem))),
        )
        self.names = {str(log.vehicle): name for log, name in zip(logs, fleet.vehicles, strict=True) if log}
        self.courses = [self._in_todays_rows(index, course) for index, course in enumerate(courses)]

    def whole(self, given_rows: int) -> Problem:
        problem, terms = self.problem, self.terms
        fixed = {step.row for course in self.courses for step in course.steps}
        waiting = [row for row in problem.rows.customers().tolist() if row not in fixed]
        loaded = () if terms.collected else (row for row in waiting if problem.jobs.loads[row].any())
        deliveries = frozenset(loaded) - problem.details.pickups
        past = Past(
            now=terms.now,
            courses=tuple(self.courses),
            order=self._order(),
            given_rows=given_rows,
            before=tuple(each._replace(vehicle=self._renamed(each.vehicle)) for each in self.earlier.bookings),
            deliveries=deliveries,
            aboard={row: name for row, name in self._carriers().items() if row in deliveries and name is not None},
            closed=frozenset(row for row in waiting if terms.marks.get(str(problem.ids[row]), False) is not False),
            collected=terms.collected,
            least_gain=self._least_gain() * float(problem.weights[waiting].sum()) / max(len(waiting), 1),
        )
        remaining = replace(problem, past=past).remaining
        courses = tuple(replace(each, ending=self._ending(index, remaining)) for index, each in enumerate(self.courses))
        return replace(problem, past=replace(past, courses=courses))

    def _broken(self, log: Log, course: Course, measures: int) -> Shift:
        """It has an end only if it had reached it."""
        end = self.row_of[course.steps[-1].row] if course.steps and course.steps[-1].kind == "return" else None
        start = self.row_of[log.shift.start]
        return Shift(start, end, log.shift.opens, log.shift.until, (math.inf,) * measures, max_stops=0)

    def _releases(self, problem: Problem) -> list[tuple[int, float]]:
        """A new job waits from now."""
        old, closed = self.old, self.old.past.closed if self.old.past else ()
        known = {str(each.stop) for each in self.earlier.bookings}.union(str(old.ids[row]) for row in closed)
        new = (row for row in problem.rows.customers().tolist() if str(problem.ids[row]) not in known)
        kept = ((self.row_of[row], time) for row, time in old.jobs.released.items() if row in self.row_of)
        return [*kept, *((row, self.terms.now) for row in new)]

    def _in_todays_rows(self, index: int, course: Course) -> Course:
        fleet, log = self.problem.fleet, self.logs[index]
        steps = [step._replace(row=fleet.shifts[index].start) for step in course.steps[:1]]
        steps += [step._replace(row=self.row_of[step.row]) for step in course.steps[1:]]
        depot = self.row_of.get(log.shift.start) if log else None
        return replace(course, steps=tuple(steps), depot=depot if depot in fleet.placings.get(index, ()) else None)

    def _renamed(self, name: StopId | None) -> StopId | None:
        return None if name is None else self.names.get(str(name), name)

    def _order(self) -> tuple[int, ...]:
        used = {each.vehicle for each in self.earlier.bookings}
        places = {log.vehicle: place for place, log in enumerate(self.earlier.logs) if log.vehicle in used}
        keys = [places.get(log.vehicle, math.inf) if log else math.inf for log in self.logs]
        return tuple(sorted(range(len(keys)), key=keys.__getitem__))

    def _carriers(self) -> dict[int, StopId | None]:
        """By row, the vehicle that has left with its goods, if it has any."""
        aboard = {row: self._renamed(name) for row, name in (self.old.past.aboard if self.old.past else {}).items()}
        for log, course, name in zip(self.logs, self.courses, self.problem.fleet.vehicles, strict=True):
            aboard |= {visit.row: name if course.has_left else None for visit in (log.visits if log else ())}
        return {self.row_of[row]: name for row, name in aboard.items() if row in self.row_of}

    def _ending(self, index: int, remaining: Problem) -> tuple[Step, ...] | None:
        course, blocked = self.courses[index], remaining.travel.blocked
        shift, taken = course.standing(self.problem.fleet.shifts[index], self.problem.jobs, self.terms.now)
        if not course.steps or shift.end in (None, shift.start):
            return ()
        if blocked is not None and blocked[shift.start, shift.end]:
            return None
        steps = timed(remaining, shift, NO_ROWS)
        return tuple(with_break(steps, None if course.taken else taken)[1:])

    def _least_gain(self) -> float:
        if self.terms.min_gain is not None:
            return self.terms.min_gain
        if self.problem.clock.in_seconds:
            return LEAST_GAIN_SECONDS
        spans = [visit.leg + visit.leave - visit.start for log in self.earlier.logs for visit in log.visits]
        return LEAST_GAIN_SHARE * sum(spans) / max(len(spans), 1)
