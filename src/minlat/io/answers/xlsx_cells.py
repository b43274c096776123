"""A workbook's cells, in which text is never a formula or a link, and its times."""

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
ELAPSED = "[h]:mm:ss"
HEADING = {"bold": True, "bottom": 1, "bg_color": "#E6E9EE"}
_UNSTORABLE = re.compile("[\ud800-\udfff]")


def time_of_day(problem: Problem, time: float) -> float:
    return ((problem.clock.start or 0) % DAY + time) / DAY


def clock_format(result: Answer) -> str:
    """A clock that passes midnight goes on, to 25:15."""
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
