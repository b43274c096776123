"""Routes from a CSV or a workbook: one that we wrote, perhaps saved again by a spreadsheet, or a list of stops."""

import datetime
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from minlat.errors import InfeasibleError, InputError, warn
from minlat.io.answers import migration
from minlat.io.answers.csv import guarded
from minlat.io.tables.cells import check_not_error
from minlat.io.tables.day.clock import dates_of
from minlat.io.tables.sheets import Row, Sheet, is_workbook, text_sheet, workbook_sheets
from minlat.io.text import File, decode, name_of, read_bytes
from minlat.model.plan.orders import shift_of
from minlat.model.problem import Problem
from minlat.model.route import Route
from minlat.model.stops import StopId
from minlat.questions import decide
from minlat.spelling import option
from minlat.views.changes import replanned_at
from minlat.views.sheet import (
    BREAK,
    CHANGE_HEADING,
    DATE_HEADING,
    DEPOT_HEADING,
    FINISH_HEADING,
    KIND_HEADING,
    SHIFT_HEADING,
)

STOP_HEADINGS = ("stop", "id", "name")
TITLE_ROWS = 10  # how far down the headings may be
_BREAKS = (BREAK, None)  # the kind of a row with no stop, or else that column has been deleted
_ORDER = re.compile(r"[-+]?[0-9]+([.,][0-9]*)?")


class _Visit(NamedTuple):
    order: float
    stop: StopId
    place: str
    vehicle: str
    depot: StopId | None
    date: datetime.date | None
    shift: int | None


def read_routes(path: File, problem: Problem) -> list[list[StopId]] | list[Route]:
    source = name_of(path)
    sheet, headings = migration.sheet_of(*_table(_sheets(read_bytes(path), source), problem), problem)
    if CHANGE_HEADING in headings and sheet.delimiter is not None and replanned_at(problem) is None:
        cause = "it was replanned, but a CSV does not store the past"
        decide("no-past", source, f"{cause}. Use the .json or the .xlsx.", "Time it as a fresh day")
    visits = list(_visits(sheet, headings, problem))
    vehicles: dict[tuple[str, int], list[_Visit]] = {}
    names = _vehicles(visits, sheet, problem)
    for visit, name in zip(visits, names, strict=True):
        if not name and any(names):
            raise InputError(f"{visit.place}: the vehicle is empty. Fill it in, as in the other rows.")
        vehicles.setdefault((name, _shift(visit, name, problem)), []).append(visit)
    # Numbered vehicles keep their order however the rows were sorted, so that a fault names the right route.
    numbered = all(re.fullmatch(r"[0-9]*\.", name) for name, _ in vehicles)
    keys = sorted(vehicles, key=lambda key: (len(key[0]), key) if numbered else ())
    ordered = [sorted(vehicles[key], key=lambda visit: visit.order) for key in keys]
    if ordered != [vehicles[key] for key in keys]:
        warn(
            f'{source}: the rows are not sorted by their "order" column, so that column was followed. '
            "To follow the rows instead, delete it."
        )
    routes = [[visit.stop for visit in route] for route in ordered]
    if not problem.is_day:
        for visit in [visit for visit in visits if visit.depot not in (None, problem.depot)][:1]:
            warn(f"{visit.place}: the depot is {visit.depot!r}, but the plan is scored from {problem.depot!r}.")
        return routes or [list[StopId]()]
    return [
        Route(stops, [], vehicle=name or None, depot=_depot(own, index, problem), date=own[0].date, shift=own[0].shift)
        for (name, index), stops, own in zip(keys, routes, ordered, strict=True)
    ]


def _shift(visit: _Visit, name: str, problem: Problem) -> int:
    """Its index in a working day."""
    if not problem.is_day or not name:
        return -1
    try:
        return shift_of(problem, Route([], [], vehicle=name, date=visit.date, shift=visit.shift))
    except InfeasibleError as error:
        raise InfeasibleError(f"{visit.place}: {error}") from None


def _date(text: str, place: str, problem: Problem) -> datetime.date | None:
    """A spreadsheet may have saved it in its own way."""
    clock, readings = problem.clock, set(filter(None, dates_of(text) or ()))
    if not text or clock.date is None:
        return None
    planned = {date for date in readings if -1 <= (date - clock.date).days <= clock.days}
    if len(planned or readings) != 1:
        raise InputError(f"{place}: the date {text[:40]!r} is not plainly one date. Write it as {clock.date}.")
    return (planned or readings).pop()


def _depot(route: list[_Visit], index: int, problem: Problem) -> StopId | None:
    """A row that was handed to another vehicle may still name the depot of its old one. So most rows decide."""
    fleet, named = problem.fleet, Counter(visit.depot for visit in route if visit.depot is not None)
    if not named or (fleet.depots and index not in fleet.placings):
        return None
    depot = named.most_common(1)[0][0]
    for visit in [visit for visit in route if visit.depot not in (None, depot) and fleet.depots][:1]:
        cause = f"the depot is {visit.depot!r}, but its vehicle starts from {depot!r}"
        warn(f"{visit.place}: {cause}, as its other rows say.")
    return depot


def _visits(sheet: Sheet, headings: list[str], problem: Problem) -> Iterator[_Visit]:
    """A working day's sheet also has rows for breaks, and for stops that have no vehicle and no order."""
    ids, column = (
        _Ids(problem.ids, guarded_cells=sheet.delimiter is not None),
        next(filter(headings.__contains__, STOP_HEADINGS)),
    )
    is_day = FINISH_HEADING in headings or (problem.is_day and {KIND_HEADING, "vehicle"} <= set(headings))
    wanted: tuple[str, ...] = ("order", "vehicle", column, *(KIND_HEADING, DEPOT_HEADING) * is_day)
    wanted += (DATE_HEADING, SHIFT_HEADING) * (problem.fleet.has_rota or problem.clock.days > 1)
    columns = {heading: headings.index(heading) for heading in wanted if heading in headings}
    for row in sheet.rows:
        place = sheet.place(row)
        cells = {name: _cell(row, at, place, "stop" if name == column else name) for name, at in columns.items()}
        stop, order, vehicle, depot = (
            cells[column],
            cells.get("order"),
            cells.get("vehicle", ""),
            cells.get(DEPOT_HEADING),
        )
        if is_day and not order and (not vehicle if stop else cells.get(KIND_HEADING) in _BREAKS):
            continue
        rank = row.line if order is None else _order(order, place)
        date, number = _date(cells.get(DATE_HEADING, ""), place, problem), cells.get(SHIFT_HEADING)
        shift = int(_order(number, place, SHIFT_HEADING)) if number else None
        yield _Visit(
            rank, ids.find(stop, place), place, vehicle, ids.find(depot, place) if depot else None, date, shift
        )


def _vehicles(visits: list[_Visit], sheet: Sheet, problem: Problem) -> list[str]:
    """For each visit, what tells its route from the others. In a working day, that is the vehicle's name."""
    if not problem.is_day:
        return [_loosened(visit.vehicle) for visit in visits]
    names, fleet = list(problem.fleet.shifts_of), problem.fleet
    others = {
        _loosened(str(place)): name for place, name in enumerate(names, 1)
    }  # a number may be a place in the fleet
    if len(folded := {_loosened(name.casefold()): name for name in names}) == len(names):
        others |= folded
    known, found = _Ids(names, guarded_cells=sheet.delimiter is not None, noun="vehicle"), []
    for visit in visits:
        if (name := visit.vehicle and str(known.find(visit.vehicle, visit.place))) and name not in fleet.shifts_of:
            if _loosened(name.casefold()) not in others:
                how = f"other {option('vehicles')}" if name.isdecimal() else option("fleet")
                cure = f" Was it planned with {how}?" if isinstance(fleet.vehicles[0], int) else ""
                raise InfeasibleError(f"{visit.place}: the vehicle {name!r} is not in the fleet.{cure}")
            name = others[_loosened(name.casefold())]
        found.append(name)
    return found


class _Ids:
    """Finds the stop or vehicle that a cell names: by its exact text, or what a spreadsheet may have made of it."""

    def __init__(self, ids: Sequence[StopId], *, guarded_cells: bool, noun: str = "stop") -> None:
        self._noun = noun
        self._exact: dict[str, list[StopId]] = {}
        self._loose: dict[str, list[StopId]] = {}
        for stop in ids:
            written = str(guarded(stop) if guarded_cells else stop)
            self._exact.setdefault(written.strip(), []).append(stop)
            self._loose.setdefault(_loosened(str(stop)), []).append(stop)

    def find(self, text: str, place: str) -> StopId:
        """An unknown id is given back as it is, for the scheduler to name."""
        stops = self._exact.get(text) or self._loose.get(_loosened(text))
        if not stops and not text:
            raise InputError(f"{place}: the stop is empty. Fill it in, or delete the row.")
        if stops and len(stops) > 1:
            either = f"{self._noun} {stops[0]!r} or {self._noun} {stops[1]!r}"
            raise InputError(f"{place}: {text!r} could be {either}. A .json answer keeps them apart.")
        return stops[0] if stops else text


def _loosened(text: str) -> str:
    """Without what a spreadsheet drops: a guarding apostrophe, odd spaces, and the spare zeros of a number."""
    text = " ".join(text.lstrip("'").split())
    number = re.fullmatch(r"\+?([0-9]+)(?:[.,]([0-9]*))?", text)
    return f"{number[1].lstrip('0')}.{(number[2] or '').rstrip('0')}" if number else text


def _sheets(data: bytes, source: str) -> list[Sheet]:
    if is_workbook(data):
        return workbook_sheets(data, source)
    text = decode(data, source)
    if not text.startswith("order,stop,"):
        return [text_sheet(text, source)]
    # Our own file has commas, however many semicolons or tabs the user's cells hold.
    sheet = text_sheet(f"sep=,\n{text}", source)
    return [replace(sheet, rows=[Row(line - 1, cells) for line, cells in sheet.rows])]


def _table(sheets: list[Sheet], problem: Problem) -> tuple[Sheet, list[str]]:
    """The first sheet that lists stops, cut to the rows that do, and its headings in lower case."""
    for wanted in STOP_HEADINGS:
        for sheet in sheets:
            if _is_bare_list(sheet, problem):
                return sheet, ["stop"]
            for index, row in enumerate(islice(sheet.rows, TITLE_ROWS)):
                if wanted in (headings := [str(cell).casefold() for cell in row.cells]):
                    return replace(sheet, rows=sheet.rows[index + 1 :]), headings
    raise InputError(f'{sheets[0].source}: no column is headed "stop". Give that heading to the column of ids.')


def _is_bare_list(sheet: Sheet, problem: Problem) -> bool:
    """A single column of ids needs no heading."""
    single = all(cell == "" for row in sheet.rows for cell in row.cells[1:])
    return single and str(sheet.rows[0].cells[0]) in problem.rows.by_id


def _cell(row: Row, column: int, place: str, name: str) -> str:
    cell = row.cells[column] if column < len(row.cells) else ""
    check_not_error(cell, place, name)
    return str(cell)


def _order(text: str, place: str, what: str = "order") -> float:
    if not _ORDER.fullmatch(text):
        raise InputError(f"{place}: the {what} {text!r} is not a number. Correct it, or delete that column.")
    return float(text.replace(",", "."))
