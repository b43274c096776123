"""An answer as an Excel workbook, in which text is never a formula or a link."""

import io
import json
import re
from collections.abc import Callable, Sequence
from typing import Any

from xlsxwriter import Workbook

from minlat.errors import InputError
from minlat.io import json_text
from minlat.io.answers import remembered
from minlat.io.tables.sheets import workbook_sheets
from minlat.model.problem import Problem, day_of, details_of
from minlat.model.result import Result
from minlat.views import left_out
from minlat.views.day_sheet import FINISH_HEADING, NAME_HEADING, DaySheet
from minlat.views.sheet import sheet_of
from minlat.views.vehicles import vehicles_of
from minlat.views.visits import CLOCK_HEADING, COLOUR_HEADING, LAST_HEADING, Cell, TimeCells

# Excel's own limits.
MOST_ROWS, MOST_COLUMNS, LONGEST_TEXT, MOST_DIGITS = 1_048_576, 16_384, 32_767, 15
SECONDS_PER_DAY = 86_400
ELAPSED = "[h]:mm:ss"
_TIMES = {"arrival", "start", "leave", "wait", "early", "late", LAST_HEADING, FINISH_HEADING}
_TIMES |= {"from", "until", "break_start", "finish", "last_arrival", "return_time"}
# What shows the same as a number as it did as text: not 007, +33 or 1.10.
_NUMBER = re.compile(r"0|-?[1-9][0-9]*|-?(0|[1-9][0-9]*)\.[0-9]*[1-9]")
_NAMES = ("stop", NAME_HEADING, "depot", "end")  # never turned into numbers
_UNSTORABLE = re.compile("[\ud800-\udfff]")


def as_xlsx(result: Result) -> bytes:
    in_seconds, is_day = details_of(result.problem).in_seconds, day_of(result.problem) is not None
    forms = TimeCells(lambda seconds: seconds / SECONDS_PER_DAY, _time_of_day)
    headings, *rows = sheet_of(result, forms)
    if len(rows) >= MOST_ROWS or len(headings) > MOST_COLUMNS:
        raise InputError(f"{len(rows):,} rows of {len(headings):,} columns do not fit an Excel sheet. Write .csv.")
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        formats = {"stop": book.add_format({"num_format": "@", "align": "left"})}
        stops = {str(heading): [row[column] for row in rows] for column, heading in enumerate(headings)}
        ours = DaySheet(result, forms).headings() if is_day else ["arrival", LAST_HEADING, CLOCK_HEADING]
        ours += ["arrival_clock"] * (details_of(result.problem).day_start is not None)
        formats |= _time_formats(book, result, ours, "0") if in_seconds else {}
        vehicles = vehicles_of(result) if len(result.routes) > 1 or is_day else []
        fills = {
            colour: book.add_format({"bg_color": colour, "font_color": "#FFFFFF"})
            for colour in dict.fromkeys(vehicle.colour for vehicle in vehicles)
        }
        _add_sheet(book, "Stops", stops, formats, fills)
        if result.unserved:
            _add_sheet(book, "Left out", _left_out(result), formats, {}).set_tab_color(left_out.COLOUR)
        if vehicles:
            time = forms.elapsed if in_seconds else lambda time: time
            table = _filled(DaySheet(result, forms).vehicles(time) if is_day else _by_vehicle(result, time))
            formats = _time_formats(book, result, list(table), ELAPSED) if in_seconds else {}
            _add_sheet(book, "Vehicles", table, formats, fills)
        _add_account(book, result)
    return file.getvalue()


def stored_fields(data: bytes, source: str) -> dict[str, Any]:
    try:
        (sheet,) = workbook_sheets(data, source, remembered.SHEET)
    except InputError:  # it has no such sheet. Any other fault shows when its routes are read
        return {}
    row = next((row for row in sheet.rows if row.cells[0] == remembered.ROW and len(row.cells) > 1), None)
    return {} if row is None else {"options": json_text.load(str(row.cells[1]), sheet.place(row), "Delete that row.")}


def _add_account(book: Any, result: Result) -> None:
    options = details_of(result.problem).options
    rows = [*(("Warning", text) for text in result.warnings), *(("Note", text) for text in result.notes)]
    if rows := rows + [(remembered.ROW, json.dumps(dict(options), ensure_ascii=False))] * bool(options):
        sheet = book.add_worksheet(remembered.SHEET)
        sheet.set_column(0, 0, 10, book.add_format({"bold": True, "valign": "top"}))
        sheet.set_column(1, 1, 120, book.add_format({"text_wrap": True, "valign": "top"}))
        for row, (kind, text) in enumerate(rows):
            _write(sheet, row, 0, kind)
            _write(sheet, row, 1, text[:LONGEST_TEXT])
        if result.warnings:
            sheet.set_tab_color("#A4480F")


def _time_of_day(problem: Problem, time: float) -> float:
    return ((details_of(problem).day_start or 0) % SECONDS_PER_DAY + time) / SECONDS_PER_DAY


def _time_formats(book: Any, result: Result, headings: list[str], counted: str) -> dict[str, Any]:
    """`counted` is for the times that count from the start. A clock that passes midnight goes on, to 25:15."""
    latest = max(route.finish or 0 for route in result.routes)
    clock = "hh:mm" if _time_of_day(result.problem, latest) < 1 else "[hh]:mm"
    forms = {heading: counted for heading in headings if heading in _TIMES} | {CLOCK_HEADING: ELAPSED}
    forms |= {heading: clock for heading in headings if heading.endswith("_clock")}
    return {heading: book.add_format({"num_format": form}) for heading, form in forms.items()}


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
                row[f"{heading}_clock"] = _time_of_day(result.problem, at)
        rows.append(row)
    return rows


def _filled(rows: list[dict[str, Cell]]) -> dict[str, list[Cell]]:
    """The columns that hold anything. The first row has every heading."""
    columns = {heading: [row.get(heading) for row in rows] for heading in rows[0]}
    return {heading: cells for heading, cells in columns.items() if any(cell is not None for cell in cells)}


def _add_sheet(
    book: Any, name: str, columns: dict[str, list[Cell]], formats: dict[str, Any], fills: dict[str, Any]
) -> Any:
    """`formats` are by heading, and `fills` by a vehicle's colour."""
    sheet, names = book.add_worksheet(name), _NAMES if NAME_HEADING in columns else ("stop",)
    bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E6E9EE"})
    for column, (heading, cells) in enumerate(columns.items()):
        width = max([len(heading) + 2, *(len(cell) for cell in cells if isinstance(cell, str))])
        sheet.set_column(
            column,
            column,
            min(max(width, 9), 100 if heading == "reason" and not fills else 50) + 2,
            formats.get(heading),
        )
        _write(sheet, 0, column, heading, bold)
        for row, cell in enumerate(cells if heading in names else _as_numbers(cells), 1):
            _write(sheet, row, column, cell, *([fills.get(str(cell))] if heading == COLOUR_HEADING else []))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(cells), len(columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{MOST_ROWS}"})
    sheet.repeat_rows(0)
    sheet.fit_to_pages(1, 0)
    return sheet


def _as_numbers(cells: Sequence[Cell]) -> Sequence[Cell]:
    """A column that came from a CSV is text. If all of it is numbers, let the spreadsheet sum and sort it."""
    texts = (cell for cell in cells if isinstance(cell, str) and cell)
    if all(len(text) <= MOST_DIGITS and _NUMBER.fullmatch(text) for text in texts):
        return [float(cell) if isinstance(cell, str) and cell else cell for cell in cells]
    return cells


def _write(sheet: Any, row: int, column: int, cell: Cell, *style: Any) -> None:
    if cell is None or cell == "":
        return
    if isinstance(cell, bool):
        sheet.write_boolean(row, column, cell)
    elif isinstance(cell, float) or (isinstance(cell, int) and abs(cell) < 10**MOST_DIGITS):
        sheet.write_number(row, column, cell)
    elif len(text := _UNSTORABLE.sub("?", str(cell))) > LONGEST_TEXT:
        raise InputError(f"the text {text[:30]!r}... is too long for a cell in Excel. Shorten it, or write .csv.")
    elif text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own markup, and would copy it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    else:
        sheet.write_string(row, column, text, *style)
