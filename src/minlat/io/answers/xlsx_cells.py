"""A workbook's cells, in which text is never a formula or a link, and its times."""

import datetime
import re
from collections.abc import Iterable
from textwrap import wrap
from typing import Any

from minlat.errors import InputError
from minlat.model.answer import Answer
from minlat.model.clock import DAY
from minlat.model.problem import Problem
from minlat.views.columns import Cell

LONGEST_TEXT, MOST_DIGITS = 32_767, 15  # Excel's own limits
LINE_HEIGHT, TALLEST_ROW = 14.5, 409  # points
ELAPSED, DATED = "[h]:mm:ss", "ddd d mmm hh:mm"
_EPOCH = datetime.date(1899, 12, 30)
HEADING = {"bold": True, "bottom": 1, "bg_color": "#E6E9EE"}
_UNSTORABLE = re.compile("[\ud800-\udfff]")


def is_dated(problem: Problem) -> bool:
    """Whether its times need their dates."""
    return problem.clock.date is not None and (problem.clock.days > 1 or bool(problem.jobs.sla))


def time_of_day(problem: Problem, time: float) -> float:
    date = problem.clock.date if is_dated(problem) else None
    return problem.clock.reading_at(time) / DAY + ((date - _EPOCH).days if date else 0)


def clock_format(result: Answer) -> str:
    """A clock that passes midnight goes on, to 25:15."""
    if is_dated(result.problem):
        return DATED
    return "hh:mm" if time_of_day(result.problem, max(route.finish or 0 for route in result.routes)) < 1 else "[hh]:mm"


def set_up_to_print(sheet: Any, heading_row: int, pages_across: int = 1) -> None:
    """The paper is left to the printer, whether A4 or Letter."""
    sheet.set_landscape()
    sheet.set_margins(0.4, 0.4, 0.5, 0.7)
    sheet.fit_to_pages(pages_across, 0)
    sheet.repeat_rows(heading_row)
    sheet.set_footer("&L&A&RPage &P of &N")
    sheet.freeze_panes(heading_row + 1, 0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def fit_row(sheet: Any, row: int, cells: Iterable[tuple[Cell, float]]) -> None:
    """Make room for the texts, each in its column's width. Not every program would find the height by itself."""
    if (lines := max((_lines(cell, width) for cell, width in cells if isinstance(cell, str)), default=1)) > 1:
        sheet.set_row(row, min(LINE_HEIGHT * lines + 2, TALLEST_ROW))


def write_cell(sheet: Any, row: int, column: int, cell: Cell, *style: Any) -> None:
    if cell is None or cell == "":
        return
    if isinstance(cell, bool):
        sheet.write_boolean(row, column, cell)
    elif isinstance(cell, float) or (isinstance(cell, int) and abs(cell) < 10**MOST_DIGITS):
        sheet.write_number(row, column, cell, *style)
    elif len(text := _UNSTORABLE.sub("?", str(cell))) > LONGEST_TEXT:
        raise InputError(f"the text {text[:30]!r}... is too long for a cell in Excel. Shorten it, or write .csv.")
    elif text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own markup, and would copy it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    else:
        sheet.write_string(row, column, text, *style)


def _lines(text: str, width: float) -> int:
    parts = text[:1500].split("\n")
    return sum(len(wrap(part, int(width) - 1)) if len(part) >= width else 1 for part in parts)
