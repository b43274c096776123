"""Routes from a CSV or a workbook: one that we wrote, perhaps saved again by a spreadsheet, or a list of stops."""

import os
import re
from dataclasses import replace
from itertools import islice

from minlat.errors import InputError, warn
from minlat.io.answers.csv import guarded
from minlat.io.tables.cells import check_not_error
from minlat.io.tables.sheets import Row, Sheet, is_workbook, text_sheet, workbook_sheets
from minlat.io.text import decode, read_bytes
from minlat.model.problem import Problem, details_of, rows_of
from minlat.model.stops import StopId

STOP_HEADINGS = ("stop", "id", "name")
TITLE_ROWS = 10  # how far down the headings may be
_ORDER = re.compile(r"[-+]?[0-9]+([.,][0-9]*)?")


def read_routes(path: str | os.PathLike[str], problem: Problem) -> list[list[StopId]]:
    source = os.fspath(path)
    sheet, headings = _table(_sheets(read_bytes(path), source), problem)
    column = next(headings.index(heading) for heading in STOP_HEADINGS if heading in headings)
    ids = _Ids(problem, guarded_cells=sheet.delimiter is not None)
    own = _own_id_column(headings, problem)
    vehicles: dict[str, list[tuple[float, StopId]]] = {}
    unassigned = None
    for row in sheet.rows:
        place = sheet.place(row)
        order = _order(_cell(row, headings.index("order"), place, "order"), place) if "order" in headings else row.line
        vehicle = _cell(row, headings.index("vehicle"), place, "vehicle") if "vehicle" in headings else ""
        stop = _cell(row, column, place, "stop")
        if own is not None and ids.is_row_number(stop, named := _cell(row, own, place, "id")):
            stop = named
        vehicles.setdefault(_loosened(vehicle), []).append((order, ids.find(stop, place)))
        if not vehicle:
            unassigned = unassigned or place
    if unassigned and len(vehicles) > 1:
        raise InputError(f"{unassigned}: the vehicle is empty. Fill it in, as in the other rows.")
    # Numbered vehicles keep their order however the rows were sorted, so that a fault names the right route.
    numbered = all(re.fullmatch(r"[0-9]*\.", vehicle) for vehicle in vehicles)
    listed = [vehicles[key] for key in sorted(vehicles, key=lambda key: (len(key), key) if numbered else ())]
    routes = [sorted(visits, key=lambda visit: visit[0]) for visits in listed]
    if routes != listed:
        warn(
            f'{source}: the rows are not sorted by their "order" column, so that column was followed. '
            "To follow the rows instead, delete it."
        )
    return [[stop for _, stop in route] for route in routes] or [[]]


class _Ids:
    """Finds the stop that a cell names. Exact text wins; failing that, what a spreadsheet may have made of it."""

    def __init__(self, problem: Problem, *, guarded_cells: bool) -> None:
        self._ids = problem.ids
        self._exact: dict[str, list[StopId]] = {}
        self._loose: dict[str, list[StopId]] = {}
        for stop in problem.ids:
            written = str(guarded(stop) if guarded_cells else stop)
            self._exact.setdefault(written.strip(), []).append(stop)
            self._loose.setdefault(_loosened(str(stop)), []).append(stop)

    def is_row_number(self, text: str, named: str) -> bool:
        return text.isdecimal() and len(text) < 9 and int(text) < len(self._ids) and str(self._ids[int(text)]) == named

    def find(self, text: str, place: str) -> StopId:
        """An unknown id is given back as it is, for the scorer to name."""
        stops = self._exact.get(text) or self._loose.get(_loosened(text))
        if not stops and not text:
            raise InputError(f"{place}: the stop is empty. Fill it in, or delete the row.")
        if stops and len(stops) > 1:
            raise InputError(
                f"{place}: {text!r} could be stop {stops[0]!r} or stop {stops[1]!r}. A .json answer keeps them apart."
            )
        return stops[0] if stops else text


def _own_id_column(headings: list[str], problem: Problem) -> int | None:
    """Where release 0.1 wrote row numbers as the stops, it carried today's ids along in a column of the user's."""
    heading = details_of(problem).numbered.casefold()
    return next(
        (headings.index(name) for name in (f"{heading} (input)", heading) if heading and name in headings), None
    )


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
    return single and str(sheet.rows[0].cells[0]) in rows_of(problem).by_id


def _cell(row: Row, column: int, place: str, name: str) -> str:
    cell = row.cells[column] if column < len(row.cells) else ""
    check_not_error(cell, place, name)
    return str(cell)


def _order(text: str, place: str) -> float:
    if not _ORDER.fullmatch(text):
        raise InputError(f"{place}: the order {text!r} is not a number. Number the stops, or delete that column.")
    return float(text.replace(",", "."))
