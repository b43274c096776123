"""A matrix in a sheet or a DataFrame: bare, or with the stops' ids along the top, down either side, or both."""

import re
from collections import Counter
from itertools import takewhile
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io.matrices.matrix import UNREACHABLE, Matrix, column_in, time_row
from minlat.io.tables import headings
from minlat.io.tables.cells import (
    ErrorCell,
    Numerals,
    check_not_error,
    folded,
    is_duration,
    is_number,
    label,
    listing,
    quoted,
    respelt,
)
from minlat.io.tables.sheets import Row, Sheet
from minlat.io.tables.table import frame_columns
from minlat.io.units import TIME_UNITS, TimeUnit
from minlat.questions import decide

NO_TIME = ("", "-", "\u2013", "\u2014", "x", "X", "NA", "N/A", "nan", "NaN")  # as people mark the diagonal
# "Minutes by van", "Times in seconds" and "Drive (h)" do, but not "Rush hours".
_STATES_UNIT = re.compile(
    rf"(^|\b(in|en|em) |[(\[])({'|'.join(TIME_UNITS)})(\.?\s*[)\],]|\.?$|(?<=\w\w) )", re.IGNORECASE
)


def is_labelled(sheet: Sheet) -> bool:
    """Whether the ids along the top come again down the side, as in no table of stops."""
    if len(sheet.rows) > 2 * limits.MOST_MATRIX_STOPS:
        return False
    top, *body = _grid(sheet)
    side = {folded(row.cells[0]) for row in body} - {""}
    shared = side & set(map(folded, top.cells[1:]))
    return len(shared) > max(1, len(side) / 2)


def recognises(sheet: Sheet) -> bool:
    """Whether a sheet with none of the usual headings is a matrix, even a faulty one."""
    top = _grid(sheet)[0]
    if len(top.cells) == 1:
        return _is_time(top.cells[0])
    if any(map(_is_time, top.cells[1:])) or is_labelled(sheet):
        return True
    return is_square(sheet)


def is_square(sheet: Sheet) -> bool:
    """Whether it has labels along the top only, over as many rows of times."""
    top, *body = _grid(sheet)
    return len(body) == len(top.cells) and _zero_diagonal(body, 0)


def parse(sheet: Sheet, ids: set[str], given: TimeUnit | None) -> Matrix:
    """`ids` are those of the table that it goes with, if any, and help to tell labels from times.

    The unit option, if `given`, beats a unit in the corner or in a title.
    """
    rows = _grid(sheet)
    has_top, has_side = _layout(sheet, rows, ids)
    body = rows[has_top:]
    if not body:
        raise InputError(f"{sheet.place(rows[0])}: there are labels but no times. Add a row for each stop.")
    top = side = None
    if has_side:
        side = _labels([row.cells[0] for row in body], [sheet.place(row) for row in body])
    if has_top:
        corner, *cells = rows[0].cells
        if side is None or (
            label(corner) in side and label(corner) not in map(label, cells)
        ):  # R leaves the corner out
            cells.insert(0, corner)
        top = _labels(cells, [sheet.place(rows[0])] * len(cells))
    if top and side:
        top = respelt(top, side)
        _check_same_stops(sheet, top, side, rows)
    elif len(body) != (width := len(top) if top else _usual_width(body) - has_side):
        raise InputError(
            f"{sheet.place(body[min(width, len(body) - 1)])}: there are {len(body)} rows of {width} numbers. A matrix "
            "needs a row and a column for each stop. A table of stops needs headings, such as name, lat, lon."
        )
    heading = _heading(sheet, rows[0], has_corner=top is not None and len(top) < len(rows[0].cells))
    unit = given or headings.heading(heading).time_unit
    return _matrix(
        sheet, [Row(row.line, row.cells[has_side:]) for row in body], top or side, side or top, heading, unit
    )


def frame_sheet(frame: Any, source: str) -> Sheet:
    """A DataFrame as it would be saved, without labels that are only its own numbering. Rows count from 0."""
    columns = frame_columns(frame)
    if not columns or not len(frame):
        raise InputError(f"{source} is empty. Give it a row for each stop.")
    top, side = [heading for heading, _ in columns], list(map(label, frame.index))
    rows = [Row(line, list(cells)) for line, cells in enumerate(zip(*(cells for _, cells in columns), strict=True))]
    if side != list(map(str, range(len(side)))):
        top = [label(frame.index.name or "stop"), *top]
        rows = [Row(line, [stop, *cells]) for stop, (line, cells) in zip(side, rows, strict=True)]
        if top[1:] == list(map(str, range(len(columns)))) and set(top[1:]) != set(side):
            return Sheet(source, rows)
    elif top == list(map(str, range(len(top)))):
        return Sheet(source, rows)
    return Sheet(source, [Row(0, top), *rows])


def _heading(sheet: Sheet, first: Row, has_corner: bool) -> str:
    """The corner cell or a title, if it says what the numbers are."""
    above = takewhile(lambda row: row.line < first.line, sheet.rows)
    corner, titles = [label(first.cells[0])] * has_corner, [label(cell) for row in above for cell in row.cells]
    timed = [text for text in corner if headings.heading(text).is_timed] + list(
        filter(_STATES_UNIT.search, corner + titles)
    )
    return next(iter(timed + headings.matching("distance", corner + titles)), "")


def _grid(sheet: Sheet) -> list[Row]:
    """The rows without a title, an empty margin or trailing separators."""
    rows = sheet.rows
    start = next((index for index, row in enumerate(rows) if not _is_title(row)), 0)
    rows = rows[start:]
    margin = min(next((at for at, cell in enumerate(row.cells) if cell != ""), 0) for row in rows)
    return _labels_first([Row(row.line, _trimmed(row.cells[margin:])) for row in rows])


def _labels_first(rows: list[Row]) -> list[Row]:
    """The same rows, with the labels moved to the first column if they are in the last."""
    for body in (rows[1:], rows):
        count, top = len(body), rows[0].cells if len(body) < len(rows) else []
        if count < 2 or len(top) not in (0, count, count + 1) or _usual_width(body) != count + 1:
            continue
        first, last = ([row.cells[side] for row in body] for side in (0, -1))
        names, corner = set(map(folded, top[:count])), top[count:]
        repeated = set(map(folded, last)) == names != set(map(folded, first)) and not any(map(_is_time, corner))
        if repeated or (_mostly_words(last) and not _mostly_words(first) and _zero_diagonal(body, 0)):
            moved = [Row(line, [cells[-1], *cells[:-1]]) for line, cells in body]
            return [Row(rows[0].line, [next(filter(None, corner), "stop"), *top[:count]]), *moved] if top else moved
    return rows


def _is_title(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell != ""]
    return (len(filled) == 1 and not _is_time(filled[0])) or str(row.cells[0]).startswith("# ")


def _trimmed(cells: list[Any]) -> list[Any]:
    while len(cells) > 1 and cells[-1] == "":
        cells.pop()
    return cells


def _layout(sheet: Sheet, rows: list[Row], ids: set[str]) -> tuple[bool, bool]:
    """Whether the first row and the first column are labels. Labels may be numbers, so the shape counts too."""
    (corner, *top), side = rows[0].cells, [row.cells[0] for row in rows[1:]]
    words_on_top, words_at_side = _mostly_words(top), _mostly_words(side)
    if words_on_top or words_at_side:
        if not _is_time(corner) and is_labelled(sheet):
            return True, True
        return words_on_top or corner == "", words_at_side or corner == ""
    if _is_time(corner):
        width = _usual_width(rows)
        has_top = len(rows) == width + 1 and _are_ids([corner, *top], ids) and _zero_diagonal(rows[1:], 0)
        return has_top, len(rows) == width - 1 and _are_ids([corner, *side], ids) and _zero_diagonal(rows, 1)
    if corner not in NO_TIME or not all(_diagonal_cell(row, at) == corner for at, row in enumerate(rows)):
        return True, True
    # The corner is as blank as the rest of the diagonal, so it may be part of it.
    if set(map(label, top)) != set(map(label, side)) or len(set(map(label, top))) < len(top):
        return False, False
    if not ids:
        cure = "Put 0 on the diagonal, or a word in the corner if they are labels."
        raise InputError(f"{sheet.place(rows[0])}: {listing(top)} could be labels or times. {cure}")
    return (ids <= set(map(label, top)),) * 2


def _is_time(cell: Any) -> bool:
    return is_number(cell) or is_duration(cell) or str(cell).casefold() in UNREACHABLE


def _mostly_words(cells: list[Any]) -> bool:
    return 2 * sum(cell != "" and not _is_time(cell) for cell in cells) > len(cells)


def _are_ids(cells: list[Any], ids: set[str]) -> bool:
    labels = list(map(label, cells))
    counted = (list(map(str, range(first, first + len(cells)))) for first in (0, 1))
    return labels in counted or (bool(ids) and ids <= set(labels))


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width == len(rows), width))


def _diagonal_cell(row: Row, at: int) -> Any:
    return row.cells[at] if at < len(row.cells) else ""


def _zero_diagonal(rows: list[Row], offset: int) -> bool:
    cells = (_diagonal_cell(row, at) for at, row in enumerate(rows, offset))
    return all(cell in NO_TIME or not str(cell).lower().split("e")[0].strip("0.,:") for cell in cells)


def _labels(cells: list[Any], places: list[str]) -> list[str]:
    seen: dict[str, None] = {}
    for cell, place in zip(cells, places, strict=True):
        check_not_error(cell, place, "label")
        name = label(cell)
        if not name or name in seen:
            cause = f"the label {quoted(name)} is used twice" if name else "a label is empty"
            others = (
                " A table of stops needs headings, such as name, lat, lon; a list of legs, origin, destination, time."
            )
            raise InputError(
                f"{place}: {cause}. In a matrix, label each row and column with its own stop's id.{others}"
            )
        seen[name] = None
    return list(seen)


def _check_same_stops(sheet: Sheet, top: list[str], side: list[str], rows: list[Row]) -> None:
    unmatched = set(top) ^ set(side)
    faults = [(row, name, "a row but no column") for row, name in zip(rows[1:], side, strict=True)]
    for row, name, cause in faults + [(rows[0], name, "a column but no row") for name in top]:
        if name in unmatched:
            raise InputError(f"{sheet.place(row)}: stop {quoted(name)} has {cause}. Add it, or correct the label.")


def _matrix(
    sheet: Sheet, body: list[Row], top: list[str] | None, side: list[str] | None, heading: str, unit: TimeUnit | None
) -> Matrix:
    """The stops come in the order of the rows."""
    count = len(body)
    limits.check_matrix(count, sheet.source)
    column_of = {name: column for column, name in enumerate(top or ())}
    order = [column_of[name] for name in side] if side else list(range(count))
    numerals = Numerals(sheet.source, [row.cells for row in body], sheet.delimiter)
    times = np.empty((count, count))
    for index, (row, own) in enumerate(zip(body, order, strict=True)):
        cells = row.cells + [""] * (len(row.cells) == own == count - 1)
        if len(cells) != count:
            raise InputError(
                f"{sheet.place(row)}: there are {len(cells)} times, but the matrix has {count} stops. "
                "Give one for each stop, in both halves of the matrix, and write null if there is no way."
            )
        if cells[own] in NO_TIME or isinstance(cells[own], ErrorCell):
            cells[own] = "0" if sheet.delimiter else 0
        times[index] = time_row(cells, numerals, column_in(sheet.place(row), top or range(1, count + 1)), unit)
    times = times[:, order]
    if len(np.unique(times.diagonal())) > 1:
        row = body[int(np.flatnonzero(times.diagonal())[0])]
        evidence = (
            "the time from a stop to itself is not 0. If this is a table of stops, give it headings: name, lat, lon."
        )
        decide("diagonal", sheet.place(row), evidence, "It is a matrix, and those times do not count")
    labels = tuple(side) if side else None
    matrix = Matrix(sheet.source, times, [row.line for row in body], sheet.unit, labels)
    return matrix.headed(heading, unit, numerals.met_duration)
