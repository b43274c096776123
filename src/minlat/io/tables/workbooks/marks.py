"""Put errors, uncalculated formulas and short times into a sheet's grid, as cells of their own types."""

import datetime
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
