"""`minlat.read_answer`: open a saved answer, and score it anew."""

import os
from dataclasses import replace
from typing import Any

from minlat.errors import InputError, gathered_warnings
from minlat.io.answers import claims, json, record, remembered
from minlat.io.answers.routes import Found, read_routes
from minlat.io.options import Earlier
from minlat.io.reach import reach_of
from minlat.io.read import read_after
from minlat.io.vroom import routes as vroom
from minlat.model import checks
from minlat.model.problem import Problem, rows_of, travel_of, with_details, with_notes
from minlat.model.replan.record import Record
from minlat.model.replan.resume import as_given, reopened
from minlat.model.result import Result
from minlat.model.scorer import evaluate, with_warnings
from minlat.model.spread import spread_of, spread_of_legs
from minlat.solver import solve
from minlat.spelling import option
from minlat.views.changes import replanned_at

SMALL = 21, 18  # the most customers that were proven by subsets: of one vehicle, and of a fleet


def read_answer(path: str | os.PathLike[str], problem: Any, **options: Any) -> Result:
    """The answer in a .json, .xlsx, .csv, .sol or .tour file. Raises InfeasibleError if it is not valid.

    `problem` is a Problem, or a source for `read`. A source is read with the options that a .json or .xlsx answer
    remembers, under any that are given here. The cost and the arrivals are always worked out anew.
    """
    result, said = checked_answer(path, problem, options)
    result = replace(result, **json.how_found(said, result))
    return _proven_again(result) if result.optimal else result


def _proven_again(result: Result) -> Result:
    """Up to release 0.2, a small problem was proven in rounded numbers, which one huge number could make useless."""
    problem = result.problem
    spreads = (spread_of_legs(travel_of(problem)), spread_of(problem.service), spread_of(problem.weights))
    if len(rows_of(problem).free()) > SMALL[problem.vehicles > 1] or not any(each.is_wide for each in spreads):
        return result
    least = solve(problem, algorithm="exact").cost
    is_true = result.cost <= least * (1 + claims.COST_TOLERANCE)
    return result if is_true else replace(result, optimal=False, lower_bound=least)


def checked_answer(path: str | os.PathLike[str], problem: Any, given: dict[str, Any]) -> tuple[Result, dict[str, Any]]:
    """The routes as the scorer finds them, and what the file says of itself if that is borne out."""
    path = checks.path_text("the answer", path)
    given = {name: value for name, value in given.items() if value is not None}
    is_read = isinstance(problem, Problem)
    with gathered_warnings() as before:
        said = claims.stored(path)
        options = given if is_read else remembered.recalled(said.get("options", {}), given, problem, path)
    replanned = record.parsed(said, path) if record.is_replanned(said) else None
    if is_read:
        refuse_options(given)
    else:
        problem = read_for(replanned, path, problem, options, given, is_old=record.FIELD not in said)
    if replanned is not None and replanned_at(problem) != replanned.now:
        problem = as_given(problem)
        with gathered_warnings() as doubts:
            problem = reopened(problem, replanned, reach_of(problem, options))
        problem = with_details(problem, warnings=(*problem.warnings, *doubts))
    with gathered_warnings() as after:
        result = evaluate(problem, routes_in(path, problem, said))
        is_borne_out = claims.check(path, said, result)
    return with_warnings(result, [*before, *after]), said if is_borne_out else {}


def routes_in(path: str, problem: Problem, said: dict[str, Any]) -> Found:
    """Those of any answer, VROOM's included. `said` is what `claims.stored` found in it."""
    return vroom.routes_of(said, path, problem) if vroom.recognises(said) else read_routes(path, problem)


def refuse_options(given: dict[str, Any]) -> None:
    for name in given:
        raise InputError(f"{option(name)} does not apply to a Problem that has been read. Leave it out.")


def read_for(
    plan: Record | None, path: str, source: Any, options: dict[str, Any], given: dict[str, Any], *, is_old: bool = False
) -> Problem:
    """The problem of the answer at `path`. Its `options` are those `given`, and those that the answer remembers.

    `plan` is the answer's record, if its day is under way.
    """
    names = () if plan is None else tuple(str(log.name) for log in plan.vehicles)
    taken = " ".join(_typed(name, value) for name, value in options.items() if name not in given)
    try:
        problem = read_after(Earlier(plan and plan.day_start, names, is_old), source, options)
    except InputError as error:
        raise (InputError(f"{error} These options came from {path}: {taken}.") if taken else error) from None
    return with_notes(problem, f"Options remembered by {path}: {taken}.") if taken else problem


def _typed(name: str, value: Any) -> str:
    return " ".join(option(name, each) for each in (value if isinstance(value, list) else [value]))
