"""Read routes back from an answer's file."""

import os

from minlat.errors import InputError
from minlat.io.answers import json, sheet, sol, tour
from minlat.io.text import read_text, suffix_of
from minlat.model.problem import Problem, day_of
from minlat.model.result import Route
from minlat.model.stops import StopId

SHEETS = (".csv", ".tsv", ".xlsx")
Found = list[list[StopId]] | list[Route]  # a working day's routes may name their vehicles


def read_routes(path: str | os.PathLike[str], problem: Problem) -> Found:
    """The routes in a .json, .sol, .tour, .csv or .xlsx file. Whether they are valid is for `evaluate` to say."""
    source = os.fspath(path)
    extension = suffix_of(source)
    if extension in SHEETS:
        return sheet.read_routes(path, problem)
    text = read_text(path)
    if not text.strip():
        raise InputError(f"{source}: the file is empty.")
    if extension == ".json" or text.lstrip().startswith(("{", "[")):
        routes = json.parse_routes(text, source)
        return [route.stops for route in routes] if day_of(problem) is None else routes
    if extension == ".tour" or "TOUR_SECTION" in text.upper():
        return tour.parse_routes(text, source, problem)
    if extension == ".sol" or sol.recognises(text):
        return sol.parse_routes(text, source, problem)
    cure = "Give a .json, .sol, .tour, .csv or .xlsx."
    raise InputError(f"{source}: routes cannot be read from this kind of file. {cure}")
