"""`minlat.read_answer`: open a saved answer, and score it anew."""

import os
from dataclasses import replace
from typing import Any

from minlat.errors import InputError, heard, warn
from minlat.io.answers import claims, json, remembered
from minlat.io.answers.routes import Found, read_routes
from minlat.io.read import read
from minlat.model import checks
from minlat.model.problem import Problem, details_of, from_first_row, rows_of, with_notes
from minlat.model.result import Result, Route
from minlat.model.scorer import evaluate, with_warnings
from minlat.spelling import option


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
    with heard() as warnings:
        said = claims.stored(path)
        if not isinstance(problem, Problem):
            problem, routes = _problem_and_routes(path, said, problem, given)
        elif given:
            raise InputError(
                f"{option(next(iter(given)))} does not apply to a Problem that has been read. Leave it out."
            )
        else:
            routes = read_routes(path, problem)
        result = evaluate(problem, routes)
        is_borne_out = claims.check(path, said, result)
    return with_warnings(result, warnings), said if is_borne_out else {}


def _problem_and_routes(path: str, said: dict[str, Any], source: Any, given: dict[str, Any]) -> tuple[Problem, Found]:
    options = remembered.recalled(said.get("options", {}), given, source, path)
    taken = " ".join(option(name, _typed(value)) for name, value in options.items() if name not in given)
    try:
        problem = read(source, **options)
    except InputError as error:
        raise InputError(f"{error} These options came from {path}: {taken}.") if taken else error from None
    routes = read_routes(path, problem)
    if "depot" not in options and _starts_at_first_row(routes, said, problem):
        warn(f"{path}: it starts at the first row, {problem.ids[0]!r}, and not at the depot. Solve it again.")
        problem = with_notes(from_first_row(problem), f"This answer's own depot is {problem.ids[0]!r}.")
        routes = read_routes(path, problem)  # a .sol or a .tour is read from the depot on
    return with_notes(problem, f"Options remembered by {path}: {taken}.") if taken else problem, routes


def _typed(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value


def _starts_at_first_row(found: Found, said: dict[str, Any], problem: Problem) -> bool:
    """Release 0.1 stored no options, and took the first row for the depot whatever the rows said."""
    if "options" in said or not rows_of(problem).depot or not details_of(problem).columns:
        return False
    routes = [route.stops if isinstance(route, Route) else route for route in found]
    if "format" not in said and any(route[:1] == [problem.depot] for route in routes):
        return False  # by hand, with the depot in front
    stops = {str(stop) for route in routes for stop in route}
    return any(stops == set(map(str, names[1:])) for names in (problem.ids, range(len(problem.ids))))
