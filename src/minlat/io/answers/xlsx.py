"""An answer as an Excel workbook: tables for programs and for editing, then a sheet for each vehicle."""

import io
import json
import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence, Set
from typing import Any

from xlsxwriter import Workbook

from minlat.errors import InputError
from minlat.io import json_text
from minlat.io.answers import record, remembered
from minlat.io.answers.xlsx_cells import (
    ELAPSED,
    HEADING,
    LONGEST_TEXT,
    MOST_DIGITS,
    clock_format,
    fit_row,
    set_up_to_print,
    time_of_day,
    write_cell,
)
from minlat.io.answers.xlsx_lists import add_lists
from minlat.io.tables.sheets import workbook_sheets
from minlat.model.problem import day_of, details_of
from minlat.model.result import Result
from minlat.model.times import DAY
from minlat.views import left_out
from minlat.views.changes import changes_by_vehicle
from minlat.views.day_sheet import DEPOT_HEADING, FINISH_HEADING, NAME_HEADING, DaySheet
from minlat.views.depots import depots_of
from minlat.views.sheet import sheet_of
from minlat.views.vehicles import vehicles_of
from minlat.views.visits import CLOCK_HEADING, COLOUR_HEADING, LAST_HEADING, Cell, TimeCells

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384  # Excel's own limits
STOPS, LEFT_OUT, CHANGES, VEHICLES, RECORD = remembered.FIRST_SHEET, "Left out", "Changes", "Vehicles", "Record"
WIDEST_COLUMN, PAGE_WIDTH = 40, 160  # characters. A wider page would print too small to read
DEPOTS = "Depots"
RECORD_PER_CELL = 30_000  # characters
_TIMES = {"arrival", "start", "leave", "wait", "early", "late", LAST_HEADING, FINISH_HEADING}
_TIMES |= {"from", "until", "break_start", "finish", "last_arrival", "return_time"}
# What shows the same as a number as it did as text: not 007, +33 or 1.10.
_NUMBER = re.compile(r"0|-?[1-9][0-9]*|-?(0|[1-9][0-9]*)\.[0-9]*[1-9]")
_FOLDED = {"hidden": True, "level": 1}
_NAMES = ("stop", NAME_HEADING, DEPOT_HEADING, "depot", "end")  # never turned into numbers


def as_xlsx(result: Result) -> bytes:
    in_seconds, is_day = details_of(result.problem).in_seconds, day_of(result.problem) is not None
    forms = TimeCells(lambda seconds: seconds / DAY, time_of_day)
    headings, *rows = sheet_of(result, forms)
    if len(rows) >= MOST_ROWS or len(headings) > MOST_COLUMNS:
        raise InputError(f"{len(rows):,} rows of {len(headings):,} columns do not fit an Excel sheet. Write .csv.")
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        stops = {str(heading): [row[column] for row in rows] for column, heading in enumerate(headings)}
        ours = DaySheet(result, forms).headings() if is_day else ["arrival", LAST_HEADING, CLOCK_HEADING]
        ours += ["arrival_clock"] * (details_of(result.problem).day_start is not None)
        ours = [heading for heading in ours if heading in stops]
        formats = _time_formats(result, ours, "0") if in_seconds else _number_formats(stops, ours)
        vehicles = vehicles_of(result) if len(result.routes) > 1 or is_day else []
        fills = {
            colour: book.add_format({"bg_color": colour, "font_color": "#FFFFFF", "valign": "top"})
            for colour in dict.fromkeys(vehicle.colour for vehicle in vehicles)
        }
        _add_sheet(book, STOPS, stops, formats, fills, _repeated(ours) if in_seconds else set())
        if result.unserved:
            _add_sheet(book, LEFT_OUT, _left_out(result)).set_tab_color(left_out.COLOUR)
        if result.changes:
            _add_sheet(book, CHANGES, _changes(result))
        if vehicles:
            time = forms.elapsed if in_seconds else lambda time: time
            table = _filled(DaySheet(result, forms).vehicles(time) if is_day else _by_vehicle(result, time))
            formats = _time_formats(result, list(table), ELAPSED) if in_seconds else _number_formats(table, list(table))
            _add_sheet(book, VEHICLES, table, formats, fills, _elapsed(table))
        if (depots := depots_of(result)).is_news:
            listed = [*depots.used, *depots.unused]
            table = {"depot": [each.stop for each in listed], "vehicles": [each.vehicles for each in listed]}
            _add_sheet(book, DEPOTS, table | {"stops": [each.stops for each in listed]})
        if vehicles or details_of(result.problem).columns:
            add_lists(book, result, (STOPS, LEFT_OUT, CHANGES, VEHICLES, DEPOTS, RECORD, remembered.SHEET))
        _add_record(book, result)
        _add_account(book, result)
    return file.getvalue()


def stored_fields(data: bytes, source: str) -> dict[str, Any]:
    fields, account = {}, _sheet(data, source, remembered.SHEET)
    for row in (row for row in account.rows if row.cells[0] == remembered.ROW and row.cells[1:]) if account else ():
        fields["options"] = json_text.load(str(row.cells[1]), account.place(row), "Delete that row.")
    if sheet := _sheet(data, source, RECORD):
        text = "".join(str(row.cells[0])[1:-1] for row in sheet.rows)
        if text.startswith('{"format"'):  # else the sheet is the user's own
            fields[record.FIELD] = json_text.load(text, sheet.source, "Use the file as minlat wrote it.")
    return fields


def _sheet(data: bytes, source: str, name: str) -> Any:
    try:
        return workbook_sheets(data, source, name)[0]
    except InputError:  # it has no such sheet. Any other fault shows when its routes are read
        return None


def _add_record(book: Any, result: Result) -> None:
    """Each part stands between bars, so that no spreadsheet trims it or takes it for a number."""
    if (fields := record.stored(result)) is not None:
        sheet, text = book.add_worksheet(RECORD), json.dumps(fields).replace("_x", "\\u005fx")  # _x starts an escape
        for row, low in enumerate(range(0, len(text), RECORD_PER_CELL)):
            write_cell(sheet, row, 0, f"|{text[low : low + RECORD_PER_CELL]}|")
        sheet.hide()


def _add_account(book: Any, result: Result) -> None:
    options = details_of(result.problem).options
    rows = [*(("Warning", text) for text in result.warnings), *(("Note", text) for text in result.notes)]
    if rows := rows + [(remembered.ROW, json.dumps(dict(options), ensure_ascii=False))] * bool(options):
        sheet = book.add_worksheet(remembered.SHEET)
        sheet.set_column(0, 0, 10, book.add_format({"bold": True, "valign": "top"}))
        sheet.set_column(1, 1, 120, book.add_format({"text_wrap": True, "valign": "top"}))
        for row, (kind, text) in enumerate(rows):
            write_cell(sheet, row, 0, kind)
            write_cell(sheet, row, 1, text[:LONGEST_TEXT])
        if result.warnings:
            sheet.set_tab_color("#A4480F")
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)


def _time_formats(result: Result, headings: list[str], counted: str) -> dict[str, str]:
    """`counted` is for the times that count from the start."""
    forms = {heading: counted for heading in headings if heading in _TIMES} | {CLOCK_HEADING: ELAPSED}
    return forms | {heading: clock_format(result) for heading in headings if heading.endswith("_clock")}


def _number_formats(columns: dict[str, list[Cell]], headings: list[str]) -> dict[str, str]:
    """For times with no unit. They show two decimals, and keep the others."""
    times = (heading for heading in headings if heading in _TIMES)
    return {
        heading: "0.00" for heading in times if any(isinstance(cell, float) and cell % 1 for cell in columns[heading])
    }


def _repeated(headings: list[str]) -> set[str]:
    """Our columns that only a program needs, since a person reads the same in another."""
    twins = {CLOCK_HEADING: "arrival_clock", "vehicle": NAME_HEADING}
    return {"arrival", LAST_HEADING, *(each for each in twins if twins[each] in headings), *_elapsed(headings)}


def _elapsed(columns: Collection[str]) -> set[str]:
    """The times that count from the start, if there are times by the clock."""
    return _TIMES.intersection(columns) if any(heading.endswith("_clock") for heading in columns) else set()


def _changes(result: Result) -> dict[str, list[Cell]]:
    told = ((title, each) for title, changes in changes_by_vehicle(result).items() for each in changes)
    return _filled([{NAME_HEADING: title, "stop": each.stop, "change": each.text} for title, each in told])


def _left_out(result: Result) -> dict[str, list[Cell]]:
    return _filled(
        [{"stop": each.stop, "required": each.is_required, "reason": each.reason} for each in left_out.left_out(result)]
    )


def _by_vehicle(result: Result, time: Callable[[float], Cell]) -> list[dict[str, Cell]]:
    rows: list[dict[str, Cell]] = []
    for number, colour, stops, load, last, back in vehicles_of(result):
        row: dict[str, Cell] = {"vehicle": number, COLOUR_HEADING: colour, "stops": stops, "load": load}
        for heading, at in {"last_arrival": last, "return_time": back}.items():
            row[heading] = None if at is None else time(at)
            if at is not None and details_of(result.problem).day_start is not None:
                row[f"{heading}_clock"] = time_of_day(result.problem, at)
        rows.append(row)
    return rows


def _filled(rows: list[dict[str, Cell]]) -> dict[str, list[Cell]]:
    """The columns that hold anything. The first row has every heading."""
    columns = {heading: [row.get(heading) for row in rows] for heading in rows[0]}
    return {heading: cells for heading, cells in columns.items() if any(cell is not None for cell in cells)}


def _add_sheet(
    book: Any,
    name: str,
    columns: dict[str, list[Cell]],
    formats: Mapping[str, str] = {},
    fills: Mapping[str, Any] = {},
    folded: Set[str] = frozenset(),
) -> Any:
    """`formats` are by heading, and `fills` by a vehicle's colour. The `folded` columns are there, but out of sight."""
    sheet, names = book.add_worksheet(name), _NAMES if NAME_HEADING in columns else ("stop",)
    bold, shown, wrapped = book.add_format(HEADING), 0, list[tuple[list[Cell], float]]()
    for column, (heading, cells) in enumerate(columns.items()):
        longest = max([len(heading) + 2, 7, *(len(cell) for cell in cells if isinstance(cell, str))])
        width = min(longest, WIDEST_COLUMN * (1 + (len(columns) <= 3))) + 2
        look = {"num_format": formats.get(heading, "General"), "text_wrap": longest > width, "valign": "top"}
        look |= {"align": "left", **({"num_format": "@"} if heading == "stop" else {})}
        wrapped += [(cells, width)] * (longest > width)
        sheet.set_column(column, column, width, book.add_format(look), _FOLDED if heading in folded else {})
        shown += width * (heading not in folded)
        write_cell(sheet, 0, column, heading, bold)
        for row, cell in enumerate(cells if heading in names else _as_numbers(cells), 1):
            write_cell(sheet, row, column, cell, *([fills.get(str(cell))] if heading == COLOUR_HEADING else []))
    for row in range(len(cells)) if wrapped else ():
        fit_row(sheet, row + 1, ((each[row], width) for each, width in wrapped))
    sheet.autofilter(0, 0, len(cells), len(columns) - 1)
    set_up_to_print(sheet, 0, pages_across := math.ceil(shown / PAGE_WIDTH))
    if pages_across > 1:
        sheet.repeat_columns(0, 1)
    return sheet


def _as_numbers(cells: Sequence[Cell]) -> Sequence[Cell]:
    """A column that came from a CSV is text. If all of it is numbers, let the spreadsheet sum and sort it."""
    texts = (cell for cell in cells if isinstance(cell, str) and cell)
    if all(len(text) <= MOST_DIGITS and _NUMBER.fullmatch(text) for text in texts):
        return [float(cell) if isinstance(cell, str) and cell else cell for cell in cells]
    return cells
