"""From today's problem and an earlier plan to the whole day: a past that stays, and a rest that is to be planned."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from minlat.errors import warn
from minlat.model.checks import settled
from minlat.model.day.past import Booking, Commitments, Course, Past, Visit
from minlat.model.day.schedule import NOTHING, Schedule, excess, schedule_of
from minlat.model.day.shifts import Pause, Shift
from minlat.model.problem import Problem, day_of, details_of, known_day, rows_of, travel_of, with_rules
from minlat.model.replan import doubts
from minlat.model.replan.progress import Mark, Today, fixed_break, fixed_visits, has_left
from minlat.model.replan.record import Break, Log, Record, windows_of
from minlat.model.replan.restore import Reach, restored, stationed, with_logs
from minlat.model.result import tidy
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
    cancelled: tuple[Booking, ...] = ()  # of stops that the plan had, and that its record has in no route


def as_given(problem: Problem) -> Problem:
    """Without any past."""
    return day.past.given if (day := day_of(problem)) and day.past else problem


def reopened(problem: Problem, record: Record, reach: Reach | None = None) -> Problem:
    """The day that a replanned answer was made for."""
    assert record.now is not None
    marks = {str(each.id): True for each in record.stops if each.is_closed}
    whole = resumed(problem, record, Terms(record.now, marks, record.collected), reach)
    day = known_day(whole)
    assert day.past is not None
    return with_rules(whole, replace(day, past=replace(day.past, before=record.before)))


def resumed(given: Problem, record: Record, terms: Terms, reach: Reach | None = None) -> Problem:
    problem, planned = with_logs(given, record)
    day, keys = known_day(problem), list(map(str, problem.ids))
    services = dict(zip(keys, problem.service.tolist(), strict=True))
    windows = {str(each.id): windows_of(each) for each in record.stops} | dict(zip(keys, day.windows, strict=True))
    today, working = Today(terms.now, terms.marks, services, windows), len(day.shifts)
    logs = [log and _so_far(log, today, is_broken=index >= working) for index, log in enumerate(planned)]
    problem = stationed(problem, record, planned, logs, terms.now)
    return _Resumption(given, restored(problem, record, logs, reach), record, terms, planned, logs).whole()


def _so_far(log: Log, today: Today, *, is_broken: bool) -> Log:
    """Cut down to its past. A vehicle that has broken down does not reach its end, unless it had done so."""
    visits = fixed_visits(log, today, is_broken=is_broken)
    kept = log._replace(visits=tuple(visits), rest=fixed_break(log, visits, today.now))
    if not is_broken:
        return kept._replace(broken_at=None)
    if visits and visits[-1].leave > today.now and log.broken_at is None:
        warn(
            f"vehicle {log.name!r} is no longer in the fleet, but it had set out for stop {visits[-1].stop!r}, which "
            'stays with it. If that is still to do, write "no" for it in a column headed done.'
        )
    is_home = kept.visits == log.visits and log.finish <= today.now
    return kept._replace(
        end=log.end if is_home else None, broken_at=today.now if log.broken_at is None else log.broken_at
    )


class _Resumption:
    """`planned` has each shift's log as the plan had it, and `logs` the part of it that is past."""

    def __init__(
        self,
        given: Problem,
        problem: Problem,
        record: Record,
        terms: Terms,
        planned: list[Log | None],
        logs: list[Log | None],
    ) -> None:
        self.given, self.record, self.terms, self.planned, self.logs = given, record, terms, planned, logs
        self.row_of, self.facts = rows_of(problem).by_id, {str(each.id): each for each in record.stops}
        self.visits = [log.visits if log else () for log in logs]
        self.fixed = [self._rows(visits) for visits in self.visits]
        self.waiting = np.setdiff1d(rows_of(problem).customers(), np.concatenate(self.fixed)).tolist()
        self.owners = {
            row: index for index, log in enumerate(planned) if log for row in self._rows(log.visits).tolist()
        }
        marks = ((row, terms.marks.get(str(problem.ids[row]), False)) for row in self.waiting)
        self.closed = frozenset(row for row, mark in marks if mark is not False)
        self.problem = self._with_todays_facts(problem)
        self.day = known_day(self.problem)
        pairs = zip(planned, self.day.shifts, strict=True)
        self.names = {str(log.name): shift.name for log, shift in pairs if log}  # by the plan's name
        self.has_left = [
            bool(log and (visits or has_left(log, terms.now))) for log, visits in zip(planned, self.visits, strict=True)
        ]
        self.aboard = {row: carrier for row in self.waiting if (carrier := self._carrier(row)) is not None}

    def whole(self) -> Problem:
        problem, day, waiting = self.problem, self.day, set(self.waiting)
        standings = [self._standing(index, self.terms.now) for index in range(len(day.shifts))]
        rest = self._rest([shift for shift, _ in standings])
        courses = tuple(self._course(index, rest, taken) for index, (_, taken) in enumerate(standings))
        tails = (
            [row for row in self._rows(log.visits if log else ()).tolist() if row in waiting] for log in self.planned
        )
        past = Past(
            now=self.terms.now,
            courses=courses,
            order=self._order(),
            rest=self._committed(rest, courses),
            given=self.given,
            planned=[
                np.array([*self._lead(index), *self.fixed[index], *tail], np.int64) for index, tail in enumerate(tails)
            ],
            before=self._before(),
            aboard=self.aboard,
            closed=self.closed,
            collected=self.terms.collected,
        )
        doubts.warn_of(problem, past, [log.fixed if log else 0 for log in self.planned], self.terms.marks)
        shifts = tuple(map(self._as_driven, day.shifts, self.logs))
        return with_rules(problem, replace(day, shifts=shifts, past=past), vehicles=rest.vehicles)

    def _lead(self, index: int) -> list[int]:
        """The depot that the plan gave a vehicle which may still choose."""
        row = (log := self.planned[index]) and self.row_of.get(str(log.start))
        return [depot for depot in self.day.placings.get(index, ()) if depot == row]

    def _before(self) -> tuple[Booking, ...]:
        bookings = {str(each.stop): each for each in (*self.record.bookings(), *self.terms.cancelled)}.values()
        return tuple(each._replace(vehicle=self._renamed(each.vehicle)) for each in bookings)

    def _renamed(self, name: StopId | None) -> StopId | None:
        return None if name is None else self.names.get(str(name), name)

    def _order(self) -> tuple[int, ...]:
        places = {log.name: place for place, log in enumerate(self.record.vehicles) if log.visits}
        keys = [places.get(log.name, math.inf) if log else math.inf for log in self.planned]
        return tuple(sorted(range(len(keys)), key=keys.__getitem__))

    def _rows(self, visits: tuple[Visit, ...]) -> np.ndarray:
        """Of those that have one."""
        return np.array([self.row_of[key] for visit in visits if (key := str(visit.stop)) in self.row_of], np.int64)

    def _with_todays_facts(self, problem: Problem) -> Problem:
        """A past service took as long as it did. A new job waits from now, and one that is closed costs nothing."""
        day, service, released = known_day(problem), problem.service.astype(np.float64), {}
        for rows, visits in zip(self.fixed, self.visits, strict=True):
            for row, visit in zip(rows, visits, strict=True):
                if not math.isclose(visit.start + service[row], visit.leave, rel_tol=1e-12):
                    service[row] = round(visit.leave - visit.start, 9)
        for row in rows_of(problem).customers().tolist():
            facts = self.facts.get(str(problem.ids[row]))
            if (since := self.terms.now if facts is None else facts.since) is not None:
                released[row] = since
        penalties = tuple(0 if row in self.closed else penalty for row, penalty in enumerate(day.penalties))
        day = replace(day, released=released, penalties=penalties)
        return with_rules(problem, day, service=settled(service))

    def _is_delivery(self, row: int) -> bool:
        return (
            bool(self.day.loads[row].any()) and not self.terms.collected and row not in details_of(self.problem).pickups
        )

    def _carrier(self, row: int) -> str | int | None:
        if not self._is_delivery(row):
            return None
        if (owner := self.owners.get(row)) is not None:
            return self.day.shifts[owner].name if self.has_left[owner] else None
        return self._renamed(facts.aboard) if (facts := self.facts.get(str(self.problem.ids[row]))) else None

    def _is_broken(self, index: int) -> bool:
        return (log := self.logs[index]) is not None and log.broken_at is not None

    def _standing(self, index: int, now: float, depot: int | None = None) -> tuple[Shift, Break | None]:
        """The vehicle as it can go on from `now`, and the break that it has had by then."""
        shift, rows, log = self.day.shift_from(index, depot), self.fixed[index], self.logs[index]
        done = self.visits[index][-1].leave if len(rows) else shift.opens + self.problem.service[shift.start].item()
        taken, pause = log.rest if log else None, shift.pause
        if taken is None and pause is not None and excess(max(now, done), pause.closes):
            taken = max(done, pause.opens), pause.length  # while it stood idle, or as soon as it could
        room = tidy(np.maximum(np.array(shift.capacity) - self.day.loads[rows].sum(axis=0), 0).clip(max=1e18)).tolist()
        is_over = self._is_broken(index) or rows_of(self.problem).end in rows.tolist()
        return shift._replace(
            start=int(rows[-1]) if len(rows) else shift.start,
            opens=max(now, done, shift.opens, sum(taken or ())),
            capacity=tuple(most if most == math.inf else left for most, left in zip(shift.capacity, room, strict=True)),
            max_stops=0 if is_over else max(shift.max_stops - len(rows), 0),
            pause=None if taken else pause,
        ), taken

    def _as_driven(self, shift: Shift, log: Log | None) -> Shift:
        """A break that has begun keeps its length, whatever the fleet now says."""
        if log is None or log.rest is None or (shift.pause and shift.pause.length == log.rest[1]):
            return shift
        return shift._replace(pause=Pause(log.rest[1], log.rest[0], log.rest[0]))

    def _rest(self, shifts: list[Shift]) -> Problem:
        problem, day, rows = self.problem, self.day, rows_of(self.problem)
        bases = np.setdiff1d(np.arange(len(problem.ids)), self.waiting)
        end = rows.end if rows.end in self.waiting else None
        rows = replace(rows, end=end, other_bases=tuple(row for row in bases.tolist() if row != rows.depot))
        service, assigned = problem.service.copy(), list(day.assigned)
        service[bases] = 0
        at_base = tuple(index for index, is_away in enumerate(self.has_left) if not is_away)
        for row in self.waiting:
            if row in self.closed:
                assigned[row] = ()
            elif self._is_delivery(row):
                carrier = day.by_name.get(str(self.aboard.get(row))) if row in self.aboard else None
                able = at_base if carrier is None or self._is_broken(carrier) else (carrier,)
                assigned[row] = able if (own := assigned[row]) is None else tuple(each for each in able if each in own)
        underway = [index for index, visits in enumerate(self.visits) if visits]
        broken = sum(map(self._is_broken, underway))
        if len(underway) - broken > problem.vehicles:
            warn(f"{len(underway) - broken} vehicles have left, so the limit of {problem.vehicles} cannot be kept.")
        vehicles = max(problem.vehicles + broken, len(underway))
        kinds = {index: (day.alike[index], self._standing(index, self.terms.now)[1]) for index in day.placings}
        placed = {
            kind: {depot: self._standing(index, self.terms.now, depot)[0]._replace(name="") for depot in day.depots}
            for kind, index in {kind: index for index, kind in kinds.items()}.items()
        }
        placings = {index: placed[kind] for index, kind in kinds.items()}
        day = replace(day, shifts=tuple(shifts), assigned=tuple(assigned), placings=placings)
        return with_rules(problem, day, rows, service=service, vehicles=vehicles)

    def _course(self, index: int, rest: Problem, taken: Break | None) -> Course:
        problem, day, rows, visits = self.problem, self.day, self.fixed[index], self.visits[index]
        walk, weights = np.append(day.shifts[index].start, rows), problem.weights[rows].tolist()
        waits = [max(visit.start - day.opening(row), 0) for row, visit in zip(rows.tolist(), visits, strict=True)]
        late = [excess(visit.start, day.due(row)) for row, visit in zip(rows.tolist(), visits, strict=True)]
        driving = sum(travel_of(problem).between(walk[:-1], walk[1:]).tolist())
        behind = NOTHING._replace(
            arrivals=[visit.arrival for visit in visits],
            starts=[visit.start for visit in visits],
            late=late,
            break_start=taken and taken[0],
            lateness=sum(map(math.prod, zip(weights, late, strict=True))),
            cost=sum(map(math.prod, zip(weights, waits, strict=True))) + day.driving_weight * driving,
            wait=sum(waits),
            driving=driving,
        )
        log, idle = self.logs[index], self._idle(index, rest) if visits else NOTHING
        return Course(rows, visits, behind, idle, log and log.broken_at, self.has_left[index])

    def _idle(self, index: int, rest: Problem) -> Schedule | None:
        """A vehicle that has served all its stops goes to its end as it would have. Any other sets out from now."""
        planned, visits, shift = self.planned[index], self.visits[index], known_day(rest).shifts[index]
        assert planned is not None
        travel, done = travel_of(rest), visits[-1].leave
        if shift.end is None:
            taken = self._standing(index, done)[1]
            return NOTHING._replace(
                finish=done, break_start=taken[0] if taken and taken[0] < visits[-1].start else None
            )
        if travel.blocked is not None and travel.blocked[shift.start, shift.end]:
            return None
        shift, taken = self._standing(index, done if len(visits) == len(planned.visits) else self.terms.now)
        idle = schedule_of(rest, shift, self.fixed[index][:0])
        if visits == planned.visits and planned.end is not None and math.isclose(idle.driving, planned.last_leg):
            cost = self.day.driving_weight * idle.driving + planned.finish * (rest.objective == "circuit")
            taken, idle = planned.rest, idle._replace(finish=planned.finish, cost=cost, break_start=None)
        return idle._replace(break_start=taken[0]) if taken else idle

    def _committed(self, rest: Problem, courses: tuple[Course, ...]) -> Problem:
        day = known_day(rest)
        promised = frozenset(self.owners).intersection(self.waiting)
        keepers = {row: index for row, index in self.owners.items() if row in promised and day.suits(row, index)}
        keepers = {row: index for row, index in keepers.items() if not self._is_broken(index)}
        underway = {
            index: math.inf if course.idle is None else course.idle.cost
            for index, course in enumerate(courses)
            if course.visits
        }
        opened = frozenset(self.day.shifts[index].start for index in underway)
        if (most := day.open_depots) is not None and len(opened) > most:
            warn(f"vehicles have left {len(opened)} depots, so the limit of {most} cannot be kept.")
        commitments = Commitments(underway, keepers, promised, self._least_gain(), opened)
        return with_rules(rest, replace(day, commitments=commitments, open_depots=most and max(most, len(opened))))

    def _least_gain(self) -> float:
        problem, time = self.problem, self.terms.min_gain
        if time is None and details_of(problem).in_seconds:
            time = LEAST_GAIN_SECONDS
        elif time is None:
            spans = [visit.leg + visit.leave - visit.start for log in self.record.vehicles for visit in log.visits]
            time = LEAST_GAIN_SHARE * sum(spans) / max(len(spans), 1)
        return time * float(problem.weights[self.waiting].sum()) / max(len(self.waiting), 1)
