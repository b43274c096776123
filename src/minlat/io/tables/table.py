"""A table of stops: the user's columns by heading, from a sheet, from records or from a DataFrame."""

import datetime
import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from numbers import Number
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io.roles import Chosen
from minlat.io.tables import roles
from minlat.io.tables.cells import ErrorCell, is_number, label, quoted
from minlat.io.tables.sheets import SAMPLE_ROWS, Row, Sheet
from minlat.model.details import Skipped
from minlat.questions import decide


@dataclass(frozen=True, eq=False)
class Table:
    """An empty cell is "". `lines` holds each stop's number in its source, which counts in `unit`s."""

    source: str
    columns: dict[str, tuple[Any, ...]]
    lines: Sequence[int]
    unit: str = "row"
    delimiter: str | None = None
    coordinates: Mapping[str, tuple[Any, ...]] | None = None  # by role, where the format fixes them
    merged: frozenset[str] = frozenset()  # the headings under which a merged cell gave its value to several rows
    hidden: frozenset[int] = frozenset()  # the lines that a worksheet hides
    skipped: tuple[Skipped, ...] = ()  # the rows that it has lost
    added: tuple[str, ...] = ()  # where each last row came from that the source does not have

    def __post_init__(self) -> None:
        if not self.lines:
            raise InputError(f"{self.source} holds no stops. Add one for the depot, then one for each customer.")

    def place(self, row: int) -> str:
        if row >= len(self.lines):
            return self.added[row - len(self.lines)]
        return f"{self.source}, {self.unit} {self.lines[row]}"

    def check_day(self) -> None:
        """Refuse one that is too long for a working day, before the cells of its rules are parsed."""
        try:
            limits.check_day(len(self.lines))
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None

    def of_rows(self, rows: Sequence[int]) -> "Table":
        def kept(cells: Sequence[Any]) -> tuple[Any, ...]:
            return tuple(map(cells.__getitem__, rows))

        fixed = self.coordinates and {role: kept(cells) for role, cells in self.coordinates.items()}
        columns = {heading: kept(cells) for heading, cells in self.columns.items()}
        return replace(self, columns=columns, lines=kept(self.lines), coordinates=fixed)

    def without(self, reasons: Mapping[int, str], ids: Sequence[Any] | None = None) -> "Table":
        """The rows that it loses are `skipped`, unless their reason is empty."""
        if not reasons:
            return self
        rows = (row for row in sorted(reasons) if reasons[row])
        lost = [Skipped(None if ids is None else ids[row], reasons[row], self.place(row)) for row in rows]
        if lost and len(reasons) == len(self.lines):
            raise InputError(
                f"{self.source}: every row is skipped, so there is nothing to plan. {lost[0].described()}."
            )
        kept = self.of_rows([row for row in range(len(self.lines)) if row not in reasons])
        return replace(kept, skipped=(*self.skipped, *lost))

    def with_added(self, origins: Sequence[str]) -> "Table":
        columns = {heading: cells + ("",) * len(origins) for heading, cells in self.columns.items()}
        return replace(self, columns=columns, added=(*self.added, *origins))


def heading_row(sheet: Sheet, chosen: Chosen) -> int | None:
    """The index of the row that names the most roles, if any row names one. Whatever is above it is a title."""
    rows = sheet.rows[:SAMPLE_ROWS]
    wordy = [not any(map(is_number, row.cells)) for row in rows]
    for surely in (True, False):  # sure headings settle it, and are much quicker to find
        counts = (len(roles.roles_in(row.cells, chosen, surely=surely)) for row in rows)
        if (best := max(scores := list(zip(counts, wordy, strict=True)))) >= (2, True):
            break
    # One usual word among numbers is a stop's name or a note, not a heading.
    return scores.index(best) if best >= (1, True) else None


def from_sheet(sheet: Sheet, chosen: Chosen, start: int | None = None) -> Table:
    """`start` is the index of the row of headings, if that is known."""
    start = heading_row(sheet, chosen) if start is None else start
    if start is None:
        start = next((index for index, row in enumerate(sheet.rows) if len(row.cells) - row.cells.count("") > 1), 0)
    header = sheet.rows[start]
    limits.check_cells(len(sheet.rows) - start, max(len(row.cells) for row in sheet.rows[start:]), sheet.source)
    _check_aligned(sheet, header, sheet.rows[start + 1 :])
    for row in sheet.rows[:start]:
        if sum(map(is_number, row.cells)) > 1:
            evidence = "this row is above the headings, and has numbers. If it is a stop, move it down."
            decide("odd-row", sheet.place(row), evidence, {"skip": "It is a title"}, subject="title")
    rows = [row for row in sheet.rows[start + 1 :] if not _is_spare(header, row, chosen)]
    comments = {
        row.line: Skipped(None, "it is a comment", sheet.place(row)) for row in rows if _is_comment(header, row)
    }
    body = [row for row in rows if row.line not in comments and _is_stop(sheet, header, row)]
    lines = [row.line for row in body]
    grid = enumerate(zip_longest(header.cells, *(row.cells for row in body), fillvalue=""))
    kept = {
        at: (label(heading), tuple(cells))
        for at, (heading, *cells) in grid
        if heading != "" or any(cell != "" for cell in cells)
    }
    columns = _by_heading(kept.values())
    filled = {at for line, at in sheet.merged if line > header.line}
    merged = frozenset(heading for at, heading in zip(kept, columns, strict=True) if at in filled)
    return Table(
        sheet.source, columns, lines, sheet.unit, sheet.delimiter, None, merged, sheet.hidden, (*comments.values(),)
    )


def record_columns(records: Sequence[Mapping[str, Any]], source: str) -> dict[str, tuple[Any, ...]]:
    """The columns of JSON objects, which need not all have the same keys."""
    keys = dict.fromkeys(key for record in records for key in record)
    limits.check_cells(len(records), len(keys), source)
    return _by_heading((key.strip(), tuple(_from_json(record.get(key)) for record in records)) for key in keys)


def frame_columns(frame: Any) -> list[tuple[str, tuple[Any, ...]]]:
    """The columns of a DataFrame, without its index."""
    return [
        (label(heading), tuple("" if gap else _plain(cell) for cell, gap in zip(column, column.isna(), strict=True)))
        for heading, column in frame.items()
    ]


def from_frame(frame: Any, source: str) -> Table:
    """An index with a name is a column like any other, and one of text gives the ids if no column does."""
    limits.check_cells(len(frame), frame.shape[1], source)
    columns = frame_columns(frame)
    headings = [heading for heading, _ in columns]
    index = frame_columns(frame.index.to_frame())
    kept = [
        column
        for name, column in zip(frame.index.names, index, strict=True)
        if name is not None and column[0] not in headings
    ]
    if frame.index.names == [None] and frame.index.inferred_type == "string":
        kept = [("index" if roles.names_stops(headings) else "id", index[0][1])]
    return Table(source, _by_heading(kept + columns), range(len(frame)))


def from_array(array: np.ndarray, source: str, *, geographic: bool) -> Table:
    """Rows of coordinates, or a structured array whose fields are the columns."""
    if array.dtype.names and array.ndim == 1:
        named = [(name, tuple(map(_plain, array[name].tolist()))) for name in array.dtype.names]
        return Table(source, _by_heading(named), range(len(array)))
    axes = ("lat", "lon") if geographic else ("x", "y", "z")
    if array.ndim != 2 or not 2 <= array.shape[1] <= len(axes):
        wanted = "(lat, lon)" if geographic else "(x, y) or (x, y, z)"
        raise InputError(f"{source} has shape {array.shape}. Give a square matrix, or one row {wanted} for each stop.")
    columns = dict(zip(axes, map(tuple, array.T.tolist()), strict=False))
    return Table(source, columns, range(len(array)), coordinates=columns)


def _check_aligned(sheet: Sheet, header: Row, body: list[Row]) -> None:
    """Where spaces part the cells, a heading of two words shifts all those after it."""
    width = len(header.cells) - header.cells.count("")
    if (
        sheet.delimiter == " "
        and body
        and width > (widest := max(len(row.cells) - row.cells.count("") for row in body))
    ):
        raise InputError(
            f"{sheet.place(header)}: the headings have {width} words, but the rows only {widest} cells, so the columns "
            "would shift. Write each heading as one word, or part the cells with commas or tabs."
        )


def _is_spare(header: Row, row: Row, chosen: Chosen) -> bool:
    """Whether a row holds only errors in columns with no role, as when a formula is filled down past the stops."""
    return all(
        cell == "" or (isinstance(cell, ErrorCell) and not roles.roles_in([heading], chosen))
        for heading, cell in zip_longest(header.cells, row.cells, fillvalue="")
    )


def _is_comment(header: Row, row: Row) -> bool:
    return str(row.cells[0]).startswith("# ") and len(header.cells) > 1 and not any(map(is_number, row.cells))


def _is_stop(sheet: Sheet, header: Row, row: Row) -> bool:
    """False for the headings again, as at the top of a second page."""
    beyond = [cell for cell in row.cells[len(header.cells) :] if cell != ""]
    if beyond:
        raise InputError(
            f"{sheet.place(row)}: there are more cells than the {len(header.cells)} headings, from {quoted(beyond[0])} "
            f"on. Add a heading, or put quotes round a name or a number that holds {sheet.delimiter!r}."
        )
    return len(header.cells) == 1 or row.cells != header.cells


def _by_heading(columns: Iterable[tuple[str, tuple[Any, ...]]]) -> dict[str, tuple[Any, ...]]:
    """No column is lost for a missing or a repeated heading."""
    named: dict[str, tuple[Any, ...]] = {}
    uses: Counter[str] = Counter()
    for position, (heading, cells) in enumerate(columns, 1):
        unique = heading = heading or f"column {position}"
        while unique in named:
            uses[heading] += 1
            unique = f"{heading} ({uses[heading] + 1})"
        named[unique] = cells
    return named


def _from_json(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else _plain(value)


def _plain(cell: Any) -> Any:
    if isinstance(cell, np.generic):
        cell = cell.item()
    if isinstance(cell, bytes):
        cell = cell.decode(errors="replace")
    if isinstance(cell, str):
        return cell.strip()
    if cell is None or (isinstance(cell, float) and np.isnan(cell)):
        return ""
    return cell if isinstance(cell, Number | datetime.date | datetime.time | datetime.timedelta) else str(cell)
