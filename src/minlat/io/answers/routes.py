"""Read routes back from an answer's file."""

from typing import Any

from minlat.errors import InputError
from minlat.io.answers import json, migration, sheet, sol, tour
from minlat.io.text import File, name_of, read_text, suffix_of
from minlat.model.problem import Problem
from minlat.model.route import Route
from minlat.model.stops import StopId

SHEETS = (".csv", ".tsv", ".xlsx")
Found = list[list[StopId]] | list[Route]  # a working day's routes may name their vehicles


def read_routes(path: File, problem: Problem, said: dict[str, Any] | None = None) -> Found:
    """The routes in a .json, .sol, .tour, .csv or .xlsx file. Whether they are valid is for `evaluate` to say.

    `said` has the fields of a .json, if it has been parsed already.
    """
    source = name_of(path)
    extension = suffix_of(source)
    if extension in SHEETS:
        return sheet.read_routes(path, problem)
    if said and "routes" in said:
        return _as_needed(migration.routes_of(said, json.routes_in(said, source), problem), problem)
    text = read_text(path)
    if not text.strip():
        raise InputError(f"{source}: the file is empty.")
    if extension == ".json" or text.lstrip().startswith(("{", "[")):
        return _as_needed(json.parse_routes(text, source), problem)
    if extension == ".tour" or "TOUR_SECTION" in text.upper():
        return tour.parse_routes(text, source, problem)
    if extension == ".sol" or sol.recognises(text):
        return sol.parse_routes(text, source, problem)
    cure = "Give a .json, .sol, .tour, .csv or .xlsx."
    raise InputError(f"{source}: routes cannot be read from this kind of file. {cure}")


def _as_needed(routes: list[Route], problem: Problem) -> Found:
    return routes if problem.is_day else [route.stops for route in routes]
