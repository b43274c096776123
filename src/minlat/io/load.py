"""`minlat.read_answer`: open a saved answer, and score it anew."""

import os
from dataclasses import replace
from typing import Any

from minlat.errors import InputError, heard, warn
from minlat.io.answers import claims, json, remembered
from minlat.io.answers.routes import read_routes
from minlat.io.read import read
from minlat.model import checks
from minlat.model.problem import Problem, rows_of, with_notes
from minlat.model.result import Result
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
            problem = _problem(path, said, problem, given)
        elif given:
            raise InputError(
                f"{option(next(iter(given)))} does not apply to a Problem that has been read. Leave it out."
            )
        result = evaluate(problem, read_routes(path, problem))
        is_borne_out = claims.check(path, said, result)
    return with_warnings(result, warnings), said if is_borne_out else {}


def _problem(path: str, said: dict[str, Any], source: Any, given: dict[str, Any]) -> Problem:
    options = remembered.recalled(said.get("options", {}), given, source, path)
    taken = " ".join(
        option(name, _typed(value)) for name, value in options.items() if value != given.get(name) if name not in given
    )
    try:
        problem = read(source, **options)
    except InputError as error:
        raise InputError(f"{error} These options came from {path}: {taken}.") if taken else error from None
    if "format" in said and "options" not in said and "depot" not in options and _serves_depot(path, problem):
        first = problem.ids[0]
        warn(f"{path}: it starts at the first row, {first!r}, though the depot is {problem.depot!r}. Solve it again.")
        problem = read(source, **options, depot=first)
    return with_notes(problem, f"Options remembered by {path}: {taken}.") if taken else problem


def _typed(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value


def _serves_depot(path: str, problem: Problem) -> bool:
    """Release 0.1 stored no options, and took the first row for the depot whatever the rows said."""
    row = rows_of(problem).depot
    stops = {str(stop) for route in read_routes(path, problem) for stop in route} if row else set()
    return any(stops == set(map(str, names[1:])) for names in (problem.ids, range(len(problem.ids)))) and row > 0
