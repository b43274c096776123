"""An answer as CSV, in which no cell is a formula."""

import csv
import io
import re
from collections.abc import Iterable

from minlat.result import Result
from minlat.views.columns import Cell
from minlat.views.customers import customer_rows
from minlat.views.sheet import Sheet

# Apostrophes may come first, so that guarding =1 cannot give the text of another cell, '=1.
_FORMULA = re.compile(r"['\s\x00-\x1f]*[-+=@\uff0b\uff0d\uff1d\uff20]")
_NUMBER = re.compile(r"-[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]+)?")


def as_csv(result: Result) -> bytes:
    clock = result.problem.clock

    def moment(time: float) -> str:
        """With its date, in a form that spreadsheets read."""
        day, date = clock.day_of(time), clock.date_of(time)
        return f"{date} {clock.moment_on(day, time)}" if date and (day or clock.days > 1) else clock.moment(time)

    return guarded_csv(Sheet(result).rows(None if clock.start is None else moment))


def as_customers_csv(result: Result) -> bytes:
    return guarded_csv(customer_rows(result))


def guarded_csv(rows: Iterable[Iterable[Cell]]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows(map(guarded, row) for row in rows)
    text = file.getvalue()
    # Excel takes a file without a byte-order mark for a code page. Plain ASCII needs none, and scripts prefer none.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def guarded(cell: Cell) -> Cell:
    """The cell, with an apostrophe in front if a spreadsheet would otherwise run it."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell
