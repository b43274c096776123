"""A table as the desk keeps it: a stored format, in which a workbook's cells keep their types."""

import datetime
import math
from collections.abc import Callable, Collection, Iterable
from typing import Any, Literal

import msgspec

from minlat.errors import InputError
from minlat.io.tables.cells import ErrorCell, ShortTime, label
from minlat.io.tables.table import Table
from minlat.model.clock import elapsed

Which = Literal["jobs", "team"]
TITLES: dict[Which, str] = {"jobs": "Jobs", "team": "Team"}  # what messages call them
MOST_COLUMNS, LONGEST_CELL = 200, 32_767  # the latter is a spreadsheet's
BLANK_HEADINGS: dict[Which, tuple[str, ...]] = {
    "jobs": (
        *("Job", "Customer", "Address", "Phone", "Latitude", "Longitude"),
        *("Duration (min)", "Priority", "Skill", "Date", "Window", "Notes"),
    ),
    "team": ("Technician", "Home latitude", "Home longitude", "Shift", "Days", "Skills"),
}


class Typed(msgspec.Struct, frozen=True):
    kind: Literal["datetime", "date", "time", "short time", "length", "error"]
    value: str
    address: str = ""  # of an error


Cell = str | bool | int | float | Typed


class Row(msgspec.Struct, frozen=True, array_like=True):
    line: int  # it stays the row's own, whatever is added or deleted
    cells: tuple[Cell, ...]
    is_hidden: bool = False


class Sheet(msgspec.Struct, frozen=True):
    name: str
    headings: tuple[str, ...]
    rows: tuple[Row, ...] = ()
    next_line: int = 2
    delimiter: str | None = None
    merged: tuple[str, ...] = ()

    def row(self, line: int) -> Row:
        for row in (row for row in self.rows if row.line == line):
            return row
        raise InputError(f"row {line} is no longer there.")

    def column(self, heading: str) -> int:
        if heading not in self.headings:
            raise InputError(f"the column {heading!r} is no longer there.")
        return self.headings.index(heading)

    def texts(self, heading: str) -> list[str]:
        at = self.column(heading)
        return [text_of(row.cells[at]) for row in self.rows]

    def with_rows(self, rows: Iterable[Row]) -> "Sheet":
        rows = tuple(rows)
        return msgspec.structs.replace(self, rows=rows, next_line=max([self.next_line, *(r.line + 1 for r in rows)]))

    def with_column(self, heading: str, cells: Iterable[Cell], at: int | None = None) -> "Sheet":
        at = len(self.headings) if at is None else at
        _check_width(len(self.headings) + 1, self.name)
        pairs = zip(self.rows, cells, strict=False)
        rows = tuple(Row(row.line, (*row.cells[:at], cell, *row.cells[at:]), row.is_hidden) for row, cell in pairs)
        return msgspec.structs.replace(self, headings=(*self.headings[:at], heading, *self.headings[at:]), rows=rows)

    def table(self, which: Which, without: Collection[int] = ()) -> Table:
        """For the library, `without` the rows at those lines."""
        if not (rows := [row for row in self.rows if row.line not in without]):
            raise InputError(
                "every job is done. Import or add some more." if self.rows else f"{TITLES[which]} is empty."
            )
        columns = zip(*(map(_value_of, row.cells) for row in rows), strict=True)
        return Table(
            TITLES[which],
            dict(zip(self.headings, columns, strict=True)),
            [row.line for row in rows],
            delimiter=self.delimiter,
            merged=frozenset(self.merged),
            hidden=frozenset(row.line for row in rows if row.is_hidden),
        )


def sheet_of(table: Table, name: str) -> Sheet:
    """Coordinates that the file's format fixes become columns."""
    columns, lines = dict(table.coordinates or {}) | table.columns, [line + (0 in table.lines) for line in table.lines]
    if not columns:
        raise InputError(f"{name} has no columns.")
    _check_width(len(columns), name)
    cells = zip(*(map(_cell_of, each) for each in columns.values()), strict=True)
    rows = (Row(line, own, line in table.hidden) for line, own in zip(lines, cells, strict=True))
    return Sheet(name, tuple(columns), (), 2, table.delimiter, tuple(sorted(table.merged))).with_rows(rows)


def _check_width(count: int, name: str) -> None:
    if count > MOST_COLUMNS:
        raise InputError(f"{name}: {count:,} columns are past the desk's limit of {MOST_COLUMNS}. Delete some.")


def text_of(cell: Cell) -> str:
    """As it is shown, and could be typed."""
    if not isinstance(cell, Typed):
        return label(cell)
    if cell.kind == "length":
        return elapsed(float(cell.value))
    return (
        cell.value.removesuffix(":00")
        if cell.kind in ("datetime", "short time") and "+" not in cell.value
        else cell.value
    )


def _cell_of(value: Any) -> Cell:
    match value:
        case ErrorCell():
            return Typed("error", str(value), value.address)
        case datetime.datetime():
            return Typed("datetime", value.isoformat(" "))
        case datetime.date():
            return Typed("date", value.isoformat())
        case datetime.time():
            return Typed("short time" if isinstance(value, ShortTime) else "time", value.isoformat())
        case datetime.timedelta():
            return Typed("length", repr(value.total_seconds()))
    return value if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)) else str(value)


_PARSERS: dict[str, Callable[[str], Any]] = {
    "datetime": datetime.datetime.fromisoformat,
    "date": datetime.date.fromisoformat,
    "time": datetime.time.fromisoformat,
    "short time": ShortTime.fromisoformat,
    "length": lambda text: datetime.timedelta(seconds=float(text)),
    "error": ErrorCell,
}


def _value_of(cell: Cell) -> Any:
    if not isinstance(cell, Typed):
        return cell
    if isinstance(value := _PARSERS[cell.kind](cell.value), ErrorCell):
        value.address = cell.address
    return value
