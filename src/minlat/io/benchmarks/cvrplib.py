"""The fleet of a CVRPLIB file: its size, its capacity and the demands."""

import re
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from minlat.errors import InputError
from minlat.io.benchmarks.sections import Document, Nodes, error_at, is_number
from minlat.io.benchmarks.vehicle_sections import ListedFleet
from minlat.io.options import ReadOptions
from minlat.model.loads import LOAD_TOLERANCE
from minlat.model.stops import Rows
from minlat.spelling import Blank, option
from minlat.views.wording import counted

_SIZE_HEADERS = ("VEHICLES", "SALESMEN")
_SIZE_IN_NAME = re.compile(r"-k0*([1-9][0-9]{0,8})(?![0-9a-z])", re.IGNORECASE)
_MOST_MEASURES = 100  # a row of more numbers is a list of demands whose line ends were lost


class Fleet(NamedTuple):
    """`capacity` and `loads` are mappings if there are several kinds of demand. `origin` is as in Details."""

    vehicles: int | None
    capacity: Any
    loads: Any
    notes: tuple[str, ...]
    origin: str


class _Size(NamedTuple):
    vehicles: int
    source: str
    in_name: bool = False


def fleet_of(
    document: Document,
    rows: Rows,
    options: ReadOptions,
    demands: Nodes | None,
    listed: ListedFleet | None,
    *,
    has_windows: bool,
) -> Fleet:
    measures = measures_of(demands)
    is_own = listed is not None and listed.vehicles[0].capacity is not None
    capacity = None if demands is None or is_own else _capacity(document, options, measures)
    notes: tuple[str, ...] = ()
    if size := _size(document, options) if listed is None else _listed_size(listed, options):
        notes = (f"The fleet of {counted(size.vehicles, 'vehicle')} comes from {size.source}.",)
    elif _is_routing(document):
        _check_one_vehicle_suffices(document, rows, capacity, demands)
        one = "so there is one" if has_windows else "and one can do"
        notes = (f"The file does not say how many vehicles there are, {one}. For more, give {_give_k()}.",)
    loads: Any = None
    if demands is not None:
        loads = dict(zip(measures, demands.values.T, strict=True)) if len(measures) > 1 else demands.values[:, 0]
    origin = _origin(size) if size and options.vehicles is None and listed is None else ""
    return Fleet(size.vehicles if size else options.vehicles, capacity, loads, notes, origin)


def measures_of(demands: Nodes | None) -> tuple[str, ...]:
    """A name for each column of demands. The only one needs none."""
    count = 0 if demands is None else demands.values.shape[1]
    return ("",) if count == 1 else tuple(f"load {column + 1}" for column in range(count))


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


def _listed_size(listed: ListedFleet, options: ReadOptions) -> _Size:
    count = len(listed.vehicles)
    if options.vehicles is not None and options.vehicles < count:
        return _Size(options.vehicles, f"the vehicles option, and may be any of the {count} in {listed.source}")
    return _Size(count, f"the file's {listed.source}")


def _check_one_vehicle_suffices(document: Document, rows: Rows, capacities: Any, demands: Nodes | None) -> None:
    """More vehicles mean shorter waits, so the least fleet is no better a guess than any other."""
    if demands is None or capacities is None:
        return
    totals = [sum(column) for column in np.delete(demands.values, rows.bases, axis=0).T.tolist()]
    room = capacities.values() if isinstance(capacities, dict) else [capacities]
    total, capacity = max(zip(totals, room, strict=True), key=lambda pair: pair[0] / pair[1])
    if (least := np.ceil(total / capacity - LOAD_TOLERANCE)) > 1:
        raise InputError(
            f"{document.source}: the file does not say how many vehicles there are. Give {_give_k()}, or add a "
            f"VEHICLES line. A demand of {total:.13g} at a capacity of {capacity:.13g} takes at least {least:.0f}."
        )


def _capacity(document: Document, options: ReadOptions, measures: tuple[str, ...]) -> Any:
    """A number, or one for each of several measures."""
    if len(measures) > 1:
        options.refuse("capacity", because=f"{document.source} has {len(measures)} columns of demands")
        if "CAPACITY" not in document.headers:
            return None
        words = document.headers["CAPACITY"].text.split()
        if len(words) != len(measures) or not all(is_number(word) and float(word) > 0 for word in words):
            cause = f"DEMAND_SECTION has {len(measures)} columns of demands"
            raise document.error("CAPACITY", f"{cause}, so give CAPACITY as many numbers, each above zero.")
        return dict(zip(measures, map(float, words), strict=True))
    capacity = options.capacity or document.number("CAPACITY")
    if capacity is not None and capacity <= 0:
        raise document.error("CAPACITY", f"CAPACITY is {capacity:g}. Make it above zero, or give {option('capacity')}.")
    return capacity


def demands_of(document: Document, rows: Rows, options: ReadOptions) -> Nodes | None:
    """In the order of the problem's stops, with a column for each measure. A depot needs no row."""
    if "DEMAND_SECTION" not in document.sections:
        options.refuse("capacity", because=f"{document.source} has no DEMAND_SECTION")
        return None
    section = document.sections["DEMAND_SECTION"]
    width = min((len(line.text.split()) - 1 for line in section.lines[:2]), default=1)
    given = section.nodes(*["demand"] * (width if 1 <= width <= _MOST_MEASURES else 1))
    for node, line in zip(given.ids, given.lines, strict=True):
        if str(node) not in rows.by_id:
            raise error_at(document.source, line, f"there is a demand for node {node}, but no such node. Remove it.")
    for missing in sorted(set(rows.ids) - {*(rows.ids[row] for row in rows.bases), *given.ids})[:1]:
        cause = f"DEMAND_SECTION has no row for node {missing}. Is the file cut short? If not, add one."
        raise error_at(document.source, section.last, cause)
    places = [rows.by_id[str(node)] for node in given.ids]
    values = np.zeros((len(rows.ids), given.values.shape[1]), given.values.dtype)
    lines = np.full(len(rows.ids), section.start)
    values[places], lines[places] = given.values, given.lines
    return Nodes([int(node) for node in rows.ids], values, lines.tolist())
