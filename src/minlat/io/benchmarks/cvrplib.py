"""The fleet of a CVRPLIB file: its size, its capacity and the demands."""

import re
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from minlat.errors import InputError, StopError
from minlat.io import fleet
from minlat.io.benchmarks.sections import Document, Nodes, error_at
from minlat.io.options import ReadOptions
from minlat.model.problem import Problem, details_of, rows_of, with_details, with_fleet_origin
from minlat.model.vehicles import LOAD_TOLERANCE
from minlat.spelling import Blank, option
from minlat.views.wording import counted

_SIZE_HEADERS = ("VEHICLES", "SALESMEN")
_SIZE_IN_NAME = re.compile(r"-k0*([1-9][0-9]{0,8})(?![0-9a-z])", re.IGNORECASE)


class _Size(NamedTuple):
    vehicles: int
    source: str
    in_name: bool = False


def with_fleet(problem: Problem, document: Document, options: ReadOptions) -> Problem:
    demands = _demands(document, problem)
    if demands is None:
        options.refuse("capacity", because=f"{document.source} has no DEMAND_SECTION")
    capacity = None if demands is None else options.capacity or _capacity(document)
    notes = details_of(problem).notes
    if size := _size(document, options):
        notes += (f"The fleet of {counted(size.vehicles, 'vehicle')} comes from {size.source}.",)
    elif _is_routing(document):
        _check_one_vehicle_suffices(document, problem, capacity, demands)
        notes += (f"The file does not say how many vehicles there are, and one can do. For more, give {_give_k()}.",)
    problem = with_details(
        problem, notes=notes, fleet_origin=_origin(size) if size and options.vehicles is None else ""
    )
    vehicles = size.vehicles if size else options.vehicles
    try:
        return fleet.with_noted_fleet(problem, vehicles, capacity, None if demands is None else demands.values)
    except InputError as error:
        if isinstance(error, StopError) and demands is not None:
            raise error_at(document.source, demands.lines[error.row], str(error)) from None
        raise InputError(with_fleet_origin(problem, f"{document.source}: {error}")) from None


def _give_k() -> str:
    return option("vehicles", Blank("K"))


def _origin(size: _Size) -> str:
    doubt = ", which may be only a lower bound, as in CVRPLIB's X set" * size.in_name
    return f"The fleet size came from {size.source}{doubt}; {option('vehicles')} overrides it."


def _is_routing(document: Document) -> bool:
    """Some copies of the TRP sets, which have one vehicle, are dressed as CCVRP files."""
    kind = document.word("TYPE")
    return not kind.startswith("TRP") and ("VRP" in kind or "DEMAND_SECTION" in document.sections)


def _size(document: Document, options: ReadOptions) -> _Size | None:
    """The number of vehicles and what gives it, in a file that is about a fleet."""
    headers = [key for key in _SIZE_HEADERS if key in document.headers]
    if options.vehicles is not None:
        return _Size(options.vehicles, "the vehicles option") if headers or _is_routing(document) else None
    for key in headers:
        size = document.number(key) or 0
        if size < 1 or size != int(size):
            raise document.error(key, f"{key} is {size:g}. Make it 1 or more, and whole, or give {option('vehicles')}.")
        return _Size(int(size), f"the file's {key} line")
    names = {
        "the file's NAME line": document.headers["NAME"].text if "NAME" in document.headers else "",
        "the file's name": PurePath(document.source).name,
    }
    for place, name in names.items():
        if _is_routing(document) and (found := _SIZE_IN_NAME.search(name)):
            return _Size(int(found[1]), f"the {found[0]} in {place}", in_name=True)
    return None


def _check_one_vehicle_suffices(
    document: Document, problem: Problem, capacity: float | None, demands: Nodes | None
) -> None:
    """More vehicles mean shorter waits, so the least fleet is no better a guess than any other."""
    if demands is None or capacity is None:
        return
    total = sum(np.delete(demands.values, rows_of(problem).depot).tolist())
    if (least := np.ceil(total / capacity - LOAD_TOLERANCE)) > 1:
        raise InputError(
            f"{document.source}: the file does not say how many vehicles there are. Give {_give_k()}, or add a "
            f"VEHICLES line. A demand of {total:.13g} at a capacity of {capacity:.13g} takes at least {least:.0f}."
        )


def _capacity(document: Document) -> float | None:
    capacity = document.number("CAPACITY")
    if capacity is not None and capacity <= 0:
        raise document.error("CAPACITY", f"CAPACITY is {capacity:g}. Make it above zero, or give {option('capacity')}.")
    return capacity


def _demands(document: Document, problem: Problem) -> Nodes | None:
    """In the order of the problem's stops. The depot needs no row."""
    if "DEMAND_SECTION" not in document.sections:
        return None
    section = document.sections["DEMAND_SECTION"]
    given = section.nodes("demand")
    for node, line in zip(given.ids, given.lines, strict=True):
        if str(node) not in rows_of(problem).by_id:
            raise error_at(document.source, line, f"there is a demand for node {node}, but no such node. Remove it.")
    for missing in sorted(set(problem.ids) - {problem.depot, *given.ids})[:1]:
        cause = f"DEMAND_SECTION has no row for node {missing}. Is the file cut short? If not, add one."
        raise error_at(document.source, section.last, cause)
    rows = [rows_of(problem).by_id[str(node)] for node in given.ids]
    values, lines = np.zeros(len(problem.ids), given.values.dtype), np.full(len(problem.ids), section.start)
    values[rows], lines[rows] = given.values[:, 0], given.lines
    return Nodes([int(node) for node in problem.ids], values, lines.tolist())
