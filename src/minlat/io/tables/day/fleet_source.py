"""Find the table of vehicles in a file, a workbook's sheets, a DataFrame or a list."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io.tables import headings, table
from minlat.io.tables.cells import folded, is_number, listing
from minlat.io.tables.sheets import SAMPLE_ROWS, Sheet
from minlat.io.tables.table import Table
from minlat.model.labels import is_frame
from minlat.model.shifts import Vehicle
from minlat.questions import decide

_OF_VEHICLES = ("count", "start", "end", "home", "from", "until", "shift", "capacity", "max stops", "break")
_OF_BOTH = ("id", "name", "assigned", "skill list", "lat", "lon")
_OF_STOPS = ("weight", "service", "earliest", "latest", "price")


class FleetTable(NamedTuple):
    """`sheet` is its name, if it is in the stops' own workbook."""

    table: Table
    sheet: str | None = None


def from_list(vehicles: Any) -> FleetTable:
    """Of Vehicle, or of the records that a JSON file would hold."""
    listed: list[Any] = list(islice(vehicles, limits.MOST_DAY_VEHICLES + 1)) if np.iterable(vehicles) else [None]
    if not all(isinstance(vehicle, Vehicle | Mapping) for vehicle in listed):
        raise InputError(f"the fleet must be a path, a DataFrame or a list of minlat.Vehicle, not {vehicles!r:.60}.")
    _check_count(len(listed), "the fleet")
    columns = table.record_columns(list(map(_record, listed)), "the fleet")
    return FleetTable(Table("the fleet", columns, range(1, len(listed) + 1), "entry"))


def from_content(content: Any, source: str, *, is_shared: bool, stops_sheet: str | None) -> FleetTable:
    """It `is_shared` if the stops are in the same file."""
    if is_shared and not (isinstance(content, list) and len(content) > 1):
        raise InputError(f"{source} cannot be both the stops and the fleet. Give the vehicles a sheet or a file.")
    if is_frame(content):
        _check_count(len(content), source)
        return FleetTable(table.from_frame(content, source))
    if isinstance(content, Table):
        _check_count(len(content.lines), source)
        return FleetTable(content)
    if not isinstance(content, list):
        raise InputError(f"{source} is not a table of vehicles. Give each a row, under headings such as id and start.")
    sheet = _best([each for each in content if not is_shared or folded(each.name) != folded(stops_sheet)], source)
    start = _heading_row(sheet)
    _check_count(len(sheet.rows) - start - 1, sheet.source)
    return FleetTable(table.from_sheet(sheet, {}, start), sheet.name if is_shared else None)


def _check_count(count: int, source: str) -> None:
    if not count:
        raise InputError(f"{source} holds no vehicles. Give each a row, under headings such as id and start.")
    limits.check_vehicles(count)


def _record(vehicle: Vehicle | Mapping[Any, Any]) -> dict[str, Any]:
    given = (
        vehicle
        if isinstance(vehicle, Mapping)
        else {each.name: getattr(vehicle, each.name) for each in fields(vehicle)}
    )
    record: dict[str, Any] = {}
    for name, value in given.items():
        if name == "breaks" and isinstance(vehicle, Vehicle):
            for number, each in enumerate(value or (), 2):
                record |= dict(zip((f"break {number}{side}" for side in ("", " from", " to")), each, strict=False))
        elif name == "unavailable" and isinstance(value, list | tuple):
            record[name] = "; ".join(each if isinstance(each, str) else "-".join(map(str, each)) for each in value)
        elif name == "current" and isinstance(vehicle, Vehicle):
            record |= dict(zip(("current_lat", "current_lon"), value or (), strict=False))
        elif isinstance(value, Mapping):
            record |= {f"{name} {kind}": amount for kind, amount in value.items()}
        elif np.iterable(value) and not isinstance(value, str | bytes):
            record[str(name)] = "; ".join(map(str, value))
        else:
            record[str(name).removesuffix("_")] = value
    return {name: value for name, value in record.items() if value is not None and not _is_empty_text(value)}


def _is_empty_text(value: Any) -> bool:
    return isinstance(value, str) and not value


def _best(book: list[Sheet], source: str) -> Sheet:
    if len(book) == 1:
        return book[0]
    first, second, *_ = book = sorted(book, key=_likeness, reverse=True)
    if _likeness(first) <= 0:
        names = listing(sheet.name for sheet in book)
        raise InputError(f"{source}: none of the sheets {names} looks like a fleet. Name its sheet Fleet.")
    if _likeness(first) == _likeness(second):
        evidence = "several sheets could be the fleet. Which is?"
        named = decide("which-fleet", source, evidence, {each.name: repr(each.name) for each in book[:12]})
        return next((sheet for sheet in book if sheet.name == named), first)
    return first


def _likeness(sheet: Sheet) -> int:
    name, cells = headings.plain(sheet.name), sheet.rows[_heading_row(sheet)].cells
    by_name = 100 if name == "fleet" else 3 * bool(headings.matching("fleet sheet", [name]) and "depot" not in name)
    return by_name + _meanings(cells, [f"fleet {role}" for role in _OF_VEHICLES]) - 2 * _meanings(cells, _OF_STOPS)


def _heading_row(sheet: Sheet) -> int:
    """The index of the first row that names the most. Whatever is above it is a title."""
    meanings = [*(f"fleet {role}" for role in _OF_VEHICLES), *_OF_BOTH]
    rows = [row.cells for row in sheet.rows[:SAMPLE_ROWS]]
    widest = min(2, max(len(cells) - cells.count("") for cells in rows))
    # Below the headings, a vehicle may be called Van 1 and start at Home.
    for index, cells in enumerate(rows):
        if len(cells) - cells.count("") >= widest and not any(map(is_number, cells)) and _meanings(cells, meanings):
            is_title = index + 2 < len(rows) and rows[index + 1].count("") < cells.count("") - 1
            if not is_title or _meanings(cells, meanings) >= _meanings(rows[index + 1], meanings):
                return index
    return 0


def _meanings(cells: list[Any], meanings: Iterable[str]) -> int:
    texts = [cell for cell in cells[: SAMPLE_ROWS * 2] if isinstance(cell, str) and cell]
    return sum(bool(headings.matching(meaning, texts)) for meaning in meanings)
