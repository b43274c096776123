"""`minlat.read_answer`: open a saved answer, and score it anew."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any
from warnings import catch_warnings

from minlat.errors import BrokenRules, InfeasibleError, InputError, MinlatError, MinlatWarning, heard, warn
from minlat.io.answers import age, claims, json, record, remembered
from minlat.io.answers.routes import Found, read_routes
from minlat.io.options import OLD_READINGS, Earlier
from minlat.io.reach import reach_of
from minlat.io.read import read_after
from minlat.io.text import suffix_of
from minlat.io.vroom import routes as vroom
from minlat.model import checks
from minlat.model.problem import Problem, day_of, details_of, from_first_row, rows_of, with_details, with_notes
from minlat.model.replan.record import Record
from minlat.model.replan.resume import as_given, reopened
from minlat.model.result import Result, Route
from minlat.model.scorer import evaluate, with_warnings
from minlat.spelling import Blank, option
from minlat.views.changes import replanned_at

DAY_OPTIONS = frozenset({"fleet", "start", "driving_weight", "allow_late", "ignore", "open_depots"})


def read_answer(path: str | os.PathLike[str], problem: Any, **options: Any) -> Result:
    """The answer in a .json, .xlsx, .csv, .sol or .tour file. Raises InfeasibleError if it is not valid.

    `problem` is a Problem, or a source for `read`. A source is read with the options that a .json or .xlsx answer
    remembers, under any that are given here. The cost and the arrivals are always worked out anew.
    """
    result, said = checked_answer(path, problem, options)
    return replace(result, **json.how_found(said, result))


def checked_answer(path: str | os.PathLike[str], problem: Any, given: dict[str, Any]) -> tuple[Result, dict[str, Any]]:
    """The routes as the scorer finds them, and what the file says of itself if that is borne out."""
    path = checks.path_text("the answer", path)
    given = {name: value for name, value in given.items() if value is not None}
    is_read = isinstance(problem, Problem)
    with heard() as before:
        said = claims.stored(path)
        options = given if is_read else remembered.recalled(said.get("options", {}), given, problem, path)
    replanned = record.parsed(said, path) if record.is_replanned(said) else None
    if is_read:
        refuse_options(given)
    else:  # a problem keeps its own warnings, so those of a reading that is only tried must not be heard
        problem = _problem(path, said, problem, options, given, replanned)
    if replanned is not None and replanned_at(problem) != replanned.now:
        problem = as_given(problem)
        with heard() as doubts:
            problem = reopened(problem, replanned, reach_of(problem, options))
        problem = with_details(problem, warnings=(*problem.warnings, *doubts))
    with heard() as after:
        routes = routes_in(path, problem, said)
        if not is_read and "depot" not in options and _starts_at_first_row(routes, said, problem):
            warn(f"{path}: it starts at the first row, {problem.ids[0]!r}, and not at the depot. Solve it again.")
            problem = _from_first_row(problem)
            routes = read_routes(path, problem)  # a .sol or a .tour is read from the depot on
        try:
            result = evaluate(problem, routes)
        except BrokenRules as error:
            raise (error if is_read else with_hint(error, path, problem)) from None
        is_borne_out = claims.check(path, said, result)
    return with_warnings(result, [*before, *after]), said if is_borne_out else {}


def routes_in(path: str, problem: Problem, said: dict[str, Any]) -> Found:
    """Those of any answer, VROOM's included. `said` is what `claims.stored` found in it."""
    return vroom.routes_of(said, path, problem) if vroom.recognises(said) else read_routes(path, problem)


def with_hint(error: BrokenRules, path: str, problem: Problem) -> BrokenRules:
    """A .sol or a .tour cannot show that it was planned without the rules that it breaks."""
    if suffix_of(path) not in (".sol", ".tour") or DAY_OPTIONS & details_of(problem).options.keys():
        return error
    if option("vehicles") in error.faults[-1]:  # it has its cure
        return error
    cure = f"If it was planned without such rules, as by release 0.1, give {option('ignore', Blank('RULE'))} for each."
    return BrokenRules(*error.faults[:-1], f"{error.faults[-1]} {cure}")


def refuse_options(given: dict[str, Any]) -> None:
    for name in given:
        raise InputError(f"{option(name)} does not apply to a Problem that has been read. Leave it out.")


def read_for(plan: Record | None, path: str, source: Any, options: dict[str, Any], given: dict[str, Any]) -> Problem:
    """The problem of a day that `plan` is under way in. Its `options` are those `given`, and those from `path`."""
    names = () if plan is None else tuple(str(log.name) for log in plan.vehicles)
    try:
        return _noted(read_after(Earlier(plan and plan.day_start, names), source, options), path, options, given)
    except InputError as error:
        raise _blamed(error, path, options, given) from None


def _problem(
    path: str, said: dict[str, Any], source: Any, options: dict[str, Any], given: dict[str, Any], plan: Record | None
) -> Problem:
    if plan is not None:
        return read_for(plan, path, source, options, given)
    try:
        today = read_after(Earlier(is_old=record.FIELD not in said), source, options)
    except InputError as error:  # it may be over a rule that was once passed over. A server is not asked again
        if "osrm" in options or (problem := _as_planned(path, said, source, options, None)) is None:
            raise _blamed(error, path, options, given) from None
    else:
        has_new_rules = day_of(today) is not None or (not details_of(today).columns and today.service.any())
        problem = (has_new_rules and _as_planned(path, said, source, options, today)) or today
    return _noted(problem, path, options, given)


def _noted(problem: Problem, path: str, options: dict[str, Any], given: dict[str, Any]) -> Problem:
    return (
        with_notes(problem, f"Options remembered by {path}: {taken}.") if (taken := _taken(options, given)) else problem
    )


def _blamed(error: InputError, path: str, options: dict[str, Any], given: dict[str, Any]) -> InputError:
    return (
        InputError(f"{error} These options came from {path}: {taken}.") if (taken := _taken(options, given)) else error
    )


def _taken(options: dict[str, Any], given: dict[str, Any]) -> str:
    return " ".join(_typed(name, value) for name, value in options.items() if name not in given)


def _as_planned(
    path: str, said: dict[str, Any], source: Any, options: dict[str, Any], today: Problem | None
) -> Problem | None:
    """The problem without the rules of a working day, if the answer shows that it was planned so."""
    paths = [each for each in (path, source) if isinstance(each, str | os.PathLike)]
    if DAY_OPTIONS & options.keys() or not all(os.path.isfile(os.path.expanduser(each)) for each in paths):
        return None  # the caller has said how to read it, or a pipe cannot be read again
    with catch_warnings(action="ignore", category=MinlatWarning):
        if (signs := age.signs_of(path, said)) is None:
            return None
        is_sure = signs.is_old and (today is None or day_of(today) is not None)
        scored = None if today is None else _tried(path, today)
        if not is_sure and isinstance(scored, Result) and signs.fit(scored):
            return None
        likeliest = None
        for problem in _readings(source, options):
            if isinstance(result := _tried(path, problem), Result) and signs.fit(result):
                break
            likeliest = likeliest or problem
        else:
            if not is_sure or likeliest is None:
                return None
            problem = likeliest
    verdict = f"It does not obey them: {scored.faults[0]}" if isinstance(scored, BrokenRules) else "Solve it again."
    cause = "it was planned without the time windows, penalties, further depots or other such rules of its problem"
    warnings = (*problem.warnings, f"{path}: {cause}, so it is scored without them. {verdict}")
    for warning in (warning for warning in warnings if today is None or warning not in today.warnings):
        warn(warning)
    return with_details(problem, warnings=warnings)


def _readings(source: Any, options: dict[str, Any]) -> Iterator[Problem]:
    for ignored in OLD_READINGS:
        with suppress(InputError):
            yield (problem := read_after(Earlier(is_old=True), source, {**options, "ignore": ignored}))
            if "depot" not in options and _has_later_depot(problem):
                yield _from_first_row(problem)


def _tried(path: str, problem: Problem) -> Result | MinlatError:
    try:
        return evaluate(problem, read_routes(path, problem))
    except (InfeasibleError, InputError) as error:
        return error


def _typed(name: str, value: Any) -> str:
    return " ".join(option(name, each) for each in (value if isinstance(value, list) else [value]))


def _has_later_depot(problem: Problem) -> bool:
    """Whether it is a plain problem from a table, whose depot is not the first row."""
    return bool(rows_of(problem).depot and details_of(problem).columns) and day_of(problem) is None


def _from_first_row(problem: Problem) -> Problem:
    return with_notes(from_first_row(problem), f"This answer's own depot is {problem.ids[0]!r}.")


def _starts_at_first_row(found: Found, said: dict[str, Any], problem: Problem) -> bool:
    """Release 0.1 stored no options, and took the first row for the depot whatever the rows said."""
    if "options" in said or not _has_later_depot(problem):
        return False
    routes = [route.stops if isinstance(route, Route) else route for route in found]
    if "format" not in said and any(route[:1] == [problem.depot] for route in routes):
        return False  # by hand, with the depot in front
    stops = {str(stop) for route in routes for stop in route}
    return any(stops == set(map(str, names[1:])) for names in (problem.ids, range(len(problem.ids))))
