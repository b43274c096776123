"""An answer as an Excel workbook: tables for programs and for editing, then a sheet for each vehicle."""

import io
import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import partial
from itertools import chain
from typing import Any

from xlsxwriter import Workbook

from minlat.errors import InputError
from minlat.io import json_text
from minlat.io.answers import held, migration, remembered
from minlat.io.answers.xlsx_cells import (
    DATED,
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
from minlat.io.document.form import FORMAT, check_format
from minlat.io.tables.sheets import workbook_sheets
from minlat.limits import MOST_DAY_STOPS
from minlat.model.clock import DAY
from minlat.result import Result
from minlat.views import left_out
from minlat.views.changes import changes_by_vehicle
from minlat.views.columns import Cell
from minlat.views.customers import customer_rows
from minlat.views.depots import depots_of
from minlat.views.sheet import DEPOT_HEADING, MOMENTS, SPANS, Form, Sheet, form_of

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384  # Excel's own limits
STOPS, LEFT_OUT, CHANGES, VEHICLES, RECORD = remembered.FIRST_SHEET, "Left out", "Changes", "Vehicles", "Record"
WIDEST_COLUMN, PAGE_WIDTH = 40, 160  # characters. A wider page would print too small to read
DEPOTS, VIOLATIONS, CUSTOMERS, LOADING = "Depots", "Not valid", "Customers", "Loading"
RECORD_PER_CELL = 30_000  # characters
# What shows the same as a number as it did as text: not 007, +33 or 1.10.
_NUMBER = re.compile(r"0|-?[1-9][0-9]*|-?(0|[1-9][0-9]*)\.[0-9]*[1-9]")
_NAMES = (
    "stop",
    "vehicle",
    DEPOT_HEADING,
    "depot",
    "end",
    "phone",
)  # in our own columns, these are never turned into numbers


def as_xlsx(result: Result) -> bytes:
    sheet, clock = Sheet(result), result.problem.clock
    span: Form | None = (lambda seconds: seconds / DAY) if clock.in_seconds else None
    moment = span if clock.start is None else partial(time_of_day, result.problem)
    headings, *rows = sheet.rows(moment, span)
    if len(rows) >= MOST_ROWS or len(headings) > MOST_COLUMNS:
        raise InputError(f"{len(rows):,} rows of {len(headings):,} columns do not fit an Excel sheet. Write .csv.")
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        stops = {str(heading): [row[column] for row in rows] for column, heading in enumerate(headings)}
        has_vehicles = len(result.routes) > 1 or result.problem.is_day
        look = {"font_color": "#FFFFFF", "valign": "top", "align": "left"}
        fills = {
            duty.vehicle: book.add_format(look | {"bg_color": duty.colour}) for duty in sheet.duties if has_vehicles
        }
        _add_sheet(book, STOPS, stops, _formats(result, {name: stops[name] for name in sheet.headings()}), fills)
        if result.violations:
            table = _filled(
                [{"vehicle": each.vehicle, "stop": each.stop, "violation": each.message} for each in result.violations]
            )
            (broken := _add_sheet(book, VIOLATIONS, table)).set_tab_color(left_out.COLOUR)
            broken.activate()
        if result.unserved:
            _add_sheet(book, LEFT_OUT, _left_out(result)).set_tab_color(left_out.COLOUR)
        if result.changes:
            _add_sheet(book, CHANGES, _changes(result))
        if result.promises:
            named, *told = customer_rows(result)
            _add_sheet(book, CUSTOMERS, {str(name): [row[at] for row in told] for at, name in enumerate(named)})
        for title, lines in ((VEHICLES, sheet.vehicles() if has_vehicles else []), (LOADING, sheet.loading())):
            table = {name: _shown(cells, form_of(name, moment, span)) for name, cells in _filled(lines).items()}
            if table:
                _add_sheet(book, title, table, _formats(result, table), fills)
        if (depots := depots_of(result)).is_news:
            listed = [*depots.used, *depots.unused]
            table = {"depot": [each.stop for each in listed], "vehicles": [each.vehicles for each in listed]}
            _add_sheet(book, DEPOTS, table | {"stops": [each.stops for each in listed]})
        if (has_vehicles or result.problem.details.columns) and not result.violations:
            taken = STOPS, LEFT_OUT, CHANGES, VEHICLES, LOADING, DEPOTS, CUSTOMERS, RECORD, remembered.SHEET
            add_lists(book, result, taken)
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
            fields |= migration.from_workbook(json_text.load(text, sheet.source, "Use the file as minlat wrote it."))
            check_format(fields["format"], source, "answer")
    return fields


def _sheet(data: bytes, source: str, name: str) -> Any:
    try:
        return workbook_sheets(data, source, name)[0]
    except InputError:  # it has no such sheet. Any other fault shows when its routes are read
        return None


def _add_record(book: Any, result: Result) -> None:
    """Each part stands between bars, so that no spreadsheet trims it or takes it for a number."""
    if len(result.problem.ids) <= MOST_DAY_STOPS:  # no more can be replanned
        fields = {"format": FORMAT, "skipped": list(map(asdict, result.skipped)), **held.fields_of(result)}
        sheet, text = book.add_worksheet(RECORD), json.dumps(fields).replace("_x", "\\u005fx")  # _x starts an escape
        for row, low in enumerate(range(0, len(text), RECORD_PER_CELL)):
            write_cell(sheet, row, 0, f"|{text[low : low + RECORD_PER_CELL]}|")
        sheet.hide()


def _add_account(book: Any, result: Result) -> None:
    options = result.problem.details.options
    rows = [*(("Warning", text) for text in result.warnings), *(("Note", text) for text in result.notes)]
    rows += [("Skipped", each.described()) for each in result.skipped[:MOST_DAY_STOPS]]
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


def _formats(result: Result, columns: dict[str, list[Cell]]) -> dict[str, str]:
    """Of those that hold times. With no unit they show two decimals, and keep the others."""
    clock, times = result.problem.clock, [heading for heading in columns if heading in MOMENTS | SPANS]
    if not clock.in_seconds:
        return {name: "0.00" for name in times if any(isinstance(cell, float) and cell % 1 for cell in columns[name])}
    return {name: clock_format(result) if name in MOMENTS and clock.start is not None else ELAPSED for name in times}


def _shown(cells: list[Cell], form: Form | None) -> list[Cell]:
    return [form(cell) if form and isinstance(cell, int | float) else cell for cell in cells]


def _changes(result: Result) -> dict[str, list[Cell]]:
    told = ((title, each) for title, changes in changes_by_vehicle(result).items() for each in changes)
    return _filled([{"vehicle": title, "stop": each.stop, "change": each.text} for title, each in told])


def _left_out(result: Result) -> dict[str, list[Cell]]:
    return _filled(
        [
            {"stop": each.stop, "required": each.is_required, "backlog": each.is_backlog or None, "reason": each.reason}
            for each in left_out.left_out(result)
        ]
    )


def _filled(rows: list[dict[str, Cell]]) -> dict[str, list[Cell]]:
    """The columns that hold anything."""
    columns = {heading: [row.get(heading) for row in rows] for heading in dict.fromkeys(chain(*rows))}
    return {heading: cells for heading, cells in columns.items() if any(cell is not None for cell in cells)}


def _add_sheet(
    book: Any,
    name: str,
    columns: dict[str, list[Cell]],
    formats: Mapping[str, str] = {},
    fills: Mapping[Any, Any] = {},
) -> Any:
    """`formats` are by heading, and `fills` by vehicle."""
    sheet, names = book.add_worksheet(name), _NAMES if name != STOPS else _NAMES[:3]
    bold, shown, wrapped = book.add_format(HEADING), 0, list[tuple[list[Cell], float]]()
    for column, (heading, cells) in enumerate(columns.items()):
        longest = max(
            [
                len(heading) + 2,
                len(DATED) if formats.get(heading) == DATED else 7,
                *(len(cell) for cell in cells if isinstance(cell, str)),
            ]
        )
        width = min(longest, WIDEST_COLUMN * (1 + (len(columns) <= 3))) + 2
        look = {"num_format": formats.get(heading, "General"), "text_wrap": longest > width, "valign": "top"}
        look |= {"align": "left", **({"num_format": "@"} if heading == "stop" else {})}
        wrapped += [(cells, width)] * (longest > width)
        sheet.set_column(column, column, width, book.add_format(look))
        shown += width
        write_cell(sheet, 0, column, heading, bold)
        for row, cell in enumerate(cells if heading in names else _as_numbers(cells), 1):
            write_cell(sheet, row, column, cell, *([fills[cell]] if heading == "vehicle" and cell in fills else []))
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
