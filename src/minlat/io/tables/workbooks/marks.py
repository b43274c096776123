"""Put errors, uncalculated formulas, short times and padded numbers into a sheet's grid, each as a cell of its type."""

import datetime
import re
from collections.abc import Iterator
from functools import lru_cache

from xlsxwriter.utility import xl_col_to_name

from minlat import limits
from minlat.io.tables.cells import ErrorCell, ShortTime
from minlat.io.tables.workbooks.formulas import UncalculatedCell
from minlat.io.tables.workbooks.grids import Grid
from minlat.io.tables.workbooks.markup import Area, Markup

_BYTES_PER_ERROR = 500  # in memory, with its address: what each repeat of a cell unpacks to


def mark(grid: Grid, markup: Markup, place: str) -> None:
    _make_room(grid, [area for area, _ in markup.errors + markup.uncalculated], place)
    for kind, found in ((ErrorCell, markup.errors), (UncalculatedCell, markup.uncalculated)):
        for area, text in found:
            for row, column in _within(area, grid):
                grid[row][column] = cell = kind(text)
                cell.address = f"{xl_col_to_name(column)}{row + 1}"
    for area in markup.short_times:
        for row, column in _within(area, grid):
            if type(time := grid[row][column]) is datetime.time:
                grid[row][column] = _short(time)
    for area, pattern in markup.padded:
        for row, column in _within(area, grid):
            if type(number := grid[row][column]) in (int, float) and 0 <= number < 1e15 and not number % 1:
                grid[row][column] = _as_shown(int(number), pattern)


def _as_shown(number: int, pattern: str) -> str:
    """Digits fill the pattern from the right, and any that are left over go before the first."""
    parts = re.split("([0#])", pattern)
    digits, slots = list(str(number)), range(len(parts) - 2, 0, -2)
    for slot in slots:
        parts[slot] = digits.pop() if digits else parts[slot].replace("#", "")
    parts[1] = "".join(digits) + parts[1]
    return "".join(parts).replace("\0", "0").strip()


@lru_cache(24 * 60)
def _short(time: datetime.time) -> ShortTime:
    return ShortTime(time.hour, time.minute, time.second, time.microsecond)


def _make_room(grid: Grid, areas: list[Area], place: str) -> None:
    """Calamine's grid ends at the last value, and these cells may have none."""
    if not areas:
        return
    height = max(len(grid), max(area.row + area.height for area in areas))
    width = max(len(grid[0]) if grid else 0, max(area.column + area.width for area in areas))
    limits.check_cells(height, width, place)
    limits.check_stops(height, place, "rows")
    limits.check_unpacked(_BYTES_PER_ERROR * sum(area.height * area.width - 1 for area in areas), place)
    grid.extend([] for _ in range(height - len(grid)))
    for cells in grid:
        cells.extend([""] * (width - len(cells)))


def _within(area: Area, grid: Grid) -> Iterator[tuple[int, int]]:
    top, left, height, width = area
    for row in range(top, min(top + height, len(grid))):
        for column in range(left, min(left + width, len(grid[row]))):
            yield row, column
