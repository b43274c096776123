"""A problem in minlat's own form."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple
from functools import cache
from typing import Any

import msgspec
import numpy as np

from minlat.io.document import form
from minlat.model.fingerprint import checksum
from minlat.model.past import Past
from minlat.model.problem import Problem
from minlat.model.shifts import LIMITS, Shift
from minlat.model.steps import Step
from minlat.model.travel import MatrixTravel, MetricTravel
from minlat.views.columns import plain_cell

MOST_TABLED = 1_000  # places whose table of times is held: some 20 MB of text
_NOT_HELD = (None, "id", "restated")  # columns that are private, or that say nothing new


def fields_of(problem: Problem) -> dict[str, Any]:
    """What JSON can hold. A field that has its default is left out."""
    fleet, clock, places = problem.fleet, problem.clock, _places(problem)
    vroom = problem.details.vroom
    held = {
        name: kind for name in problem.details.columns if (kind := problem.details.kinds.get(name)) not in _NOT_HELD
    }
    return msgspec.to_builtins(
        form.Problem(
            format=form.FORMAT,
            name=problem.name,
            objective="circuit" if problem.is_circuit else "path",
            clock=form.Clock(True, clock.start, clock.dates, clock.zone, clock.zone_name, clock.days)
            if clock.in_seconds
            else None,
            geographic=problem.places.geographic,
            places=None if places is None else places.tolist(),
            travel=_travel(problem, places, ""),
            profiles={name: _travel(problem, places, name) for name in problem.places.profiles},
            depots=list(_depots(problem)),
            jobs=list(_jobs(problem)),
            measures=problem.jobs.measures or ("",),
            last_stop=problem.end,
            vehicles=problem.vehicles,
            capacity=None if problem.is_day else problem.capacity,
            shifts=[_shift(problem, index) for index in range(len(fleet.shifts))] if problem.is_day else None,
            open_depots=fleet.open_depots,
            driving_weight=problem.driving_weight,
            allow_late=problem.allow_late,
            promise=problem.promise,
            traffic=tuple(map(tuple, problem.traffic.spans)),  # type: ignore[arg-type]
            columns={
                name: form.Column(kind, list(map(plain_cell, problem.details.columns[name])))
                for name, kind in held.items()
                if kind
            },
            past=None if problem.past is None else _past(problem, problem.past),
            vroom=None
            if vroom is None
            else {**vroom, **({} if holds_times(problem) else {"distances": None, "profile_distances": {}})},
        ),
        enc_hook=lambda numbers: numbers.tolist(),
    )


def holds_times(problem: Problem) -> bool:
    return isinstance(travel := problem.places.travel, MetricTravel) or len(travel.times) <= MOST_TABLED


def checksum_of(travel: MatrixTravel) -> str:
    return checksum("", [travel.times] if travel.blocked is None else [travel.times, travel.blocked])


def steps_of(problem: Problem, steps: Iterable[Step]) -> tuple[form.Step, ...]:
    return tuple(form.Step(step.kind, problem.ids[step.row], *step[2:6]) for step in steps)


def _places(problem: Problem) -> np.ndarray | None:
    """With the latitude first, as people write it."""
    positions = problem.places.positions
    return None if positions is None else positions[:, :: -1 if problem.places.geographic else 1]


def _travel(problem: Problem, places: np.ndarray | None, profile: str) -> form.Travel:
    if isinstance(travel := problem.places.profiles.get(profile, problem.places.travel), MetricTravel):
        points = None if places is not None and np.array_equal(places, travel.points) else travel.points.tolist()
        return form.Travel(travel.metric, travel.rounding, travel.speed, points)  # type: ignore[arg-type]
    if holds_times(problem):
        return form.Travel(times=_table(travel, slice(None)))
    courses, count = (problem.past.courses, problem.past.given_rows) if problem.past else ((), 0)
    own = (course for course, shift in zip(courses, problem.fleet.shifts, strict=False) if shift.profile == profile)
    standing = [course.steps[-1].row for course in own if course.steps and course.steps[-1].row >= count]
    known = tuple((problem.ids[row], tuple(_table(travel, row))) for row in standing)
    return form.Travel(checksum=checksum_of(travel), known=known)


def _table(travel: MatrixTravel, rows: int | slice) -> list[Any]:
    """With None where there is no way."""
    return np.ma.masked_array(travel.times[rows], travel.blocked is not None and travel.blocked[rows]).tolist()


def _stops(problem: Problem, rows: list[int]) -> Iterator[tuple[Any, ...]]:
    """The fields that jobs and depots share."""
    jobs = problem.jobs
    places = rows if jobs.places is None else jobs.places[rows].tolist()
    loads = (tuple(each) if any(each) else () for each in jobs.loads[rows].tolist())
    amounts = jobs.weights[rows].tolist(), jobs.service[rows].tolist()
    return zip((problem.ids[row] for row in rows), places, *amounts, loads, strict=True)


def _depots(problem: Problem) -> Iterator[form.Depot]:
    choosable = problem.fleet.depots or (problem.rows.depot,)
    rows = list(dict.fromkeys([problem.rows.depot, *choosable, *problem.rows.bases]))
    for place, (row, shared) in enumerate(zip(rows, _stops(problem, rows), strict=True)):
        yield form.Depot(
            *shared, row=None if row == place else row, choosable=row in choosable, windows=_windows(problem, row)
        )  # type: ignore[misc]


def _windows(problem: Problem, row: int) -> tuple[tuple[Any, Any], ...]:
    return tuple((_finite(opens), _finite(closes)) for opens, closes in problem.jobs.windows[row])


def _jobs(problem: Problem) -> Iterator[form.Job]:
    jobs, rows, vehicles = problem.jobs, problem.rows.customers().tolist(), problem.fleet.vehicles
    named = cache(lambda shifts: tuple(dict.fromkeys(vehicles[index] for index in shifts)))
    for row, shared in zip(rows, _stops(problem, rows), strict=True):
        job = form.Job(*shared)
        job.collected = row in jobs.collected and bool(job.demand)
        if problem.is_day:
            job.windows, job.max_ride, job.returns = (
                _windows(problem, row),
                _finite(jobs.max_ride[row]),
                jobs.returns[row],
            )
            job.pickup = None if (pickup := jobs.pickup[row]) is None else problem.ids[pickup]
            job.skills, job.penalty = tuple(sorted(jobs.skills[row])), _finite(jobs.penalties[row])
            job.vehicles = None if (own := jobs.assigned[row]) is None else named(own)
            job.reported, job.sla, job.finish_by = (
                jobs.reported[row],
                _finite(jobs.sla[row]),
                _finite(jobs.finish_by[row]),
            )
            job.must, job.setup, job.promised = jobs.urgent[row], jobs.setup[row], jobs.promised.get(row)
        yield job


def _shift(problem: Problem, index: int) -> form.Shift:
    ids, shift, placed = problem.ids, problem.fleet.shifts[index], problem.fleet.placed(index)
    chooses = index in problem.fleet.placings
    opens, until = min(each.opens for each in placed), max(each.until for each in placed)
    returns, is_over = chooses and all(each.end == each.start for each in placed), until < opens
    limits: dict[str, Any] = {name: _finite(getattr(shift, name)) for name in LIMITS}
    limits |= {"max_stops": 0} if is_over else {}
    return form.Shift(
        vehicle=problem.fleet.vehicles[index],
        start=None if chooses else ids[shift.start],
        end=None if shift.end is None or returns else ids[shift.end],
        returns=returns,
        from_=opens,
        until=opens if is_over else _finite(until),
        hours=tuple((ids[s.start], s.opens, _finite(s.until)) for s in placed if (s.opens, s.until) != (opens, until)),
        capacity=tuple(map(_finite, shift.capacity)),
        skills=tuple(sorted(shift.skills)),
        breaks=tuple(form.Pause(*pause) for pause in shift.pauses),
        speed_factor=shift.speed_factor,
        pace=shift.pace,
        profile=shift.profile,
        reloads=tuple(_reloads(problem, placed)),
        **limits,
    )


def _reloads(problem: Problem, placed: Sequence[Shift]) -> Iterator[form.Reload]:
    """A shift that chooses its depot may reload at whichever it took, for as long as that one's service."""
    for forms in zip(*(shift.reloads for shift in placed), strict=False):
        rows, times = map(set, zip(*forms, strict=True))
        yield form.Reload(problem.ids[rows.pop()] if len(rows) == 1 else None, times.pop() if len(times) == 1 else None)


def _past(problem: Problem, past: Past) -> form.Past:
    ids = problem.ids
    courses = (
        form.Course(
            steps_of(problem, course.steps),
            tuple((each.start, each.length) for each in course.taken),
            None if course.ending is None else steps_of(problem, course.ending),
            course.has_left,
            course.broken_at,
            None if course.depot is None else ids[course.depot],
            None if course.position is None else ids[course.position],
        )
        for course in past.courses
    )
    return form.Past(
        now=past.now,
        shifts=tuple(courses),
        order=past.order,
        gone=len(ids) - past.given_rows,
        before=tuple(form.Booking(*each) for each in past.before),
        deliveries=tuple(ids[row] for row in sorted(past.deliveries)),
        aboard=tuple((ids[row], name) for row, name in past.aboard.items()),
        closed=tuple(ids[row] for row in sorted(past.closed)),
        least_gain=past.least_gain,
        missed=tuple(ids[row] for row in sorted(past.missed)),
        called_off=tuple(ids[row] for row in sorted(past.called_off)),
        edited=tuple((ids[row], kinds) for row, kinds in past.edited.items()),
        finished=past.finished,
        names=past.names,
        notices=tuple(form.Notice(time, *astuple(change)) for time, change in past.notices),
    )


def _finite(amount: float) -> Any:
    return amount if math.isfinite(amount) else None
