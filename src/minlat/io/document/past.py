"""A replanned day's past, and a plan's steps, from minlat's own form."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from msgspec.structs import astuple

from minlat.errors import InputError
from minlat.io.document import form
from minlat.model.changes import Change, Notice
from minlat.model.past import Booking, Course, Past
from minlat.model.problem import Problem
from minlat.model.steps import CALLS, Break, Step
from minlat.model.stops import Rows, named_row


def with_past(problem: Problem, given: form.Past) -> Problem:
    rows, fleet, row_of = problem.rows, problem.fleet, partial(named_row, problem.rows, "past's stop")
    courses = tuple(
        Course(
            steps_from(each.steps, rows),
            tuple(Break(*pair) for pair in each.breaks),
            None if each.ending is None else steps_from(each.ending, rows),
            each.has_left,
            each.broken_at,
            None if each.depot is None else row_of(each.depot),
            None if each.position is None else row_of(each.position),
        )
        for each in given.shifts
    )
    past = Past(
        now=given.now,
        courses=courses,
        order=given.order,
        given_rows=len(rows.ids) - given.gone,
        before=tuple(Booking(each.stop, each.vehicle, each.start) for each in given.before),
        deliveries=frozenset(map(row_of, given.deliveries)),
        aboard={row_of(stop): vehicle for stop, vehicle in given.aboard},
        closed=frozenset(map(row_of, given.closed)),
        least_gain=given.least_gain,
        missed=frozenset(map(row_of, given.missed)),
        called_off=frozenset(map(row_of, given.called_off)),
        edited={row_of(stop): kinds for stop, kinds in given.edited},
        finished=given.finished,
        names=given.names,
        notices=tuple(Notice(each.time, Change(*astuple(each)[1:])) for each in given.notices),
    )
    is_broken = [course.broken_at is not None for course in courses]
    is_sound = (
        sorted(given.order) == list(range(len(fleet.shifts))) == list(range(len(courses)))
        and is_broken == sorted(is_broken)
        and not is_broken[0]
        and past.given_rows
        > max(rows.depot, *fleet.depots, *(s.start for s, b in zip(fleet.shifts, is_broken, strict=True) if not b))
        and all(each.position in (None, *rows.bases) for each in courses)
        and all(each.depot is None or each.depot in fleet.placings.get(k, ()) for k, each in enumerate(courses))
        and not any(courses[index].steps or courses[index].position is not None for index in fleet.placings)
        and all(step.kind != "break" for each in courses for step in each.steps)
        and all(step.kind not in CALLS for each in courses for step in each.ending or ())
    )
    if not is_sound or not are_routes(rows, (each.steps for each in courses)):
        raise InputError("its past is damaged. Use the file as minlat wrote it.")
    return replace(problem, past=past)


def steps_from(given: Sequence[form.Step], rows: Rows) -> tuple[Step, ...]:
    return tuple(
        Step(each.kind, named_row(rows, "step's stop", each.stop), each.drive, each.arrival, each.start, each.leave)
        for each in given
    )


def are_routes(rows: Rows, routes: Iterable[Sequence[Step]]) -> bool:
    """Whether each that has steps sets out from a depot for a job, and no job is served twice."""
    bases, served = set(rows.bases), list[int]()
    for steps in filter(None, routes):
        places = [step for step in steps if step.kind != "break"]
        if [step.kind for step in places[:2]] not in (["start", "stop"], ["start", "reload"]) or any(
            step.kind == "start" for step in places[1:]
        ):
            return False
        if any((step.kind == "stop") == (step.row in bases) or step.leave < step.start for step in places):
            return False
        served += (step.row for step in places if step.kind == "stop")
    return len(set(served)) == len(served)
