"""`minlat.read_answer`: open a saved answer, and score it anew."""

import os
from collections.abc import Container
from dataclasses import replace
from typing import Any

from minlat.dispatch.restore import without_past
from minlat.dispatch.resume import reopened
from minlat.errors import InputError, gathered_warnings
from minlat.io.answers import claims, json, migration, remembered
from minlat.io.answers.held import held_by
from minlat.io.answers.routes import Found, read_routes
from minlat.io.document import form
from minlat.io.options import Continued, ReadOptions
from minlat.io.reach import reach_of
from minlat.io.read import Named, read_after
from minlat.io.text import File, checked_file, is_same_file, name_of
from minlat.io.vroom import routes as vroom
from minlat.model.answer import with_warnings
from minlat.model.details import Skipped
from minlat.model.problem import Problem, with_collected, with_details, with_notes
from minlat.questions import drafting
from minlat.result import Result, evaluate
from minlat.spelling import option
from minlat.views.changes import replanned_at


def read_answer(path: str | os.PathLike[str], problem: Any = None, **options: Any) -> Result:
    """The answer in a .json, .xlsx, .csv, .sol or .tour file. Raises InfeasibleError if it is not valid.

    With no `problem`, it is held to the one that a .json or .xlsx answer holds. Otherwise that is a Problem, or a
    source for `read`, which is read with the options that the answer remembers, under any that are given
    here. The cost and the times are always worked out anew.
    """
    return as_found(*checked_answer(path, problem, options))


def as_found(result: Result, said: dict[str, Any]) -> Result:
    """With what the answer says of its search."""
    return migration.with_true_proof(said, replace(result, **json.how_found(said, result)))


def checked_answer(file: File, source: Any, given: dict[str, Any]) -> tuple[Result, dict[str, Any]]:
    """The routes as the scheduler finds them, and what the file says of itself if that is borne out."""
    file = checked_file("the answer", file)
    given = {name: value for name, value in given.items() if value is not None}
    said, path = claims.stored(file), name_of(file)
    is_alone = source is None or (is_same_file(source, file) and "routes" in said)
    with gathered_warnings() as warnings:
        with drafting(given.get("answers"), goes_on=migration.asks_nothing(said)) as draft:
            draft.answers = migration.answers_of(said) | draft.answers
            problem = _own_problem(path, said, given) if is_alone else _given_problem(file, said, source, given)
            routes = routes_in(file, problem, said)
        unasked = (
            f"A new plan would need an answer to this. {each.place}: {each.evidence}" for each in draft.questions
        )
        result = evaluate(with_notes(problem, *unasked) if draft.questions else problem, routes)
        is_borne_out = claims.check(path, said, result)
    return with_warnings(result, warnings), said if is_borne_out else {}


def routes_in(file: File, problem: Problem, said: dict[str, Any]) -> Found:
    """Those of any answer, VROOM's included. `said` is what `claims.stored` found in it."""
    return vroom.routes_of(said, name_of(file), problem) if vroom.recognises(said) else read_routes(file, problem, said)


def with_options(problem: Problem, stored: Any, given: dict[str, Any]) -> Problem:
    """Of those that are `given` or that an answer has `stored`, only which way loads go can still apply."""
    for name in (name for name in given if name not in ("answers", "collected")):
        raise InputError(f"{option(name)} does not apply to a Problem that has been read. Leave it out.")
    own, is_remembered = problem.details.options, isinstance(stored, dict) and stored.get("collected") is True
    collected = ReadOptions(collected=given.get("collected", is_remembered or None)).collected
    if collected is None or (problem.jobs.collected and "collected" not in own):  # its jobs say so themselves
        return problem
    return with_details(with_collected(problem, collected), options={**own, "collected": collected})


def continued_from(old: Problem | None, stops: Container[str]) -> Continued:
    """`old` is an answer's own problem, if its day is under way."""
    if old is None:
        return Continued(stops=stops)
    unbooked = (old.ids[row] for row in old.rows.customers().tolist() if row not in old.jobs.windows)
    excused = frozenset(map(str, (*unbooked, *(old.past.finished if old.past else ()))))
    return Continued(old.clock, tuple(dict.fromkeys(map(str, old.fleet.vehicles))), stops=stops, excused=excused)


def read_for(continued: Continued, path: str, source: Any, options: dict[str, Any], given: dict[str, Any]) -> Problem:
    """The problem of the answer at `path`. Its `options` are those `given`, and those that the answer remembers."""
    names = (name for name in options if options[name] is not given.get(name))
    continued = continued._replace(remembered=(*continued.remembered, *names))
    taken = " ".join(option(name, value) for name, value in options.items() if name not in given)
    try:
        problem = read_after(continued, source, options)
    except InputError as error:
        raise (
            InputError(f"{error} These options came from {path}: {taken}.") if taken and not error.questions else error
        ) from None
    return with_notes(problem, f"Options remembered by {path}: {taken}.") if taken else problem


def _own_problem(path: str, said: dict[str, Any], given: dict[str, Any]) -> Problem:
    """It keeps the answer's options, which are of the files that it was once read from."""
    if said.get("problem") is None:
        raise InputError(f"{path}: this answer does not hold its problem. Name the file of the stops too.")
    problem, options = read_after(Continued(), Named(said["problem"], path), given), said.get("options")
    options = options if remembered.are_plain(options) else {}
    skipped = form.converted(said.get("skipped", ()), tuple[Skipped, ...], path, '"skipped"')
    return with_details(problem, options={**options, **problem.details.options}, skipped=skipped)


def _given_problem(file: File, said: dict[str, Any], source: Any, given: dict[str, Any]) -> Problem:
    """A replanned answer is held to its own past."""
    path = name_of(file)
    replanned, options = held_by(said, path) if migration.is_replanned(said) else None, given
    with gathered_warnings() as warnings:
        if isinstance(problem := source, Problem):
            problem = with_options(problem, migration.options_of(said), given)
        else:
            options = remembered.recalled(migration.options_of(said), given, source, file)
            continued = continued_from(replanned.problem if replanned else None, stops_of(said))
            problem = read_for(continued._replace(unread=migration.unread_roles(said)), path, source, options, given)
        if replanned is not None and replanned_at(problem) != replanned_at(replanned.problem):
            problem = reopened(problem := without_past(problem), replanned, reach_of(problem, options))
    return with_details(problem, warnings=tuple(dict.fromkeys([*problem.warnings, *warnings]))) if warnings else problem


def stops_of(said: dict[str, Any]) -> set[str]:
    """The ids that an answer has, as far as it says."""

    def entries(holder: Any, key: str) -> list[Any]:
        return found if isinstance(holder, dict) and isinstance(found := holder.get(key), list) else []

    served = [stop for route in entries(said, "routes") for stop in entries(route, "stops")]
    others = [*entries(said, "unserved"), *entries(said.get("problem"), "jobs"), *entries(said.get("record"), "stops")]
    return set(map(str, [*served, *(each.get("stop", each.get("id")) for each in others if isinstance(each, dict))]))
