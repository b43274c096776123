"""Apply what spans several rows, hiding and merging, to the rows that hold anything.

`rows` are their numbers, from 0 and in order. The work is in proportion to them, however far a span reaches.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any

from minlat.io.tables.workbooks.markup import Area


def hidden(rows: Sequence[int], spans: list[range]) -> Iterator[int]:
    for span in spans:
        yield from rows[bisect_left(rows, span.start) : bisect_left(rows, span.stop)]


def fill_merged(rows: Sequence[int], cells: Sequence[list[Any]], areas: list[Area]) -> list[tuple[int, int]]:
    """Copy each area's value down its first column, into empty cells. Returns the row and column of each."""
    filled = []
    reached: dict[int, int] = {}  # by column: areas overlap only in a faulty file, and then the upper one wins
    for top, column, height, _ in sorted(areas):
        first, end = bisect_left(rows, top), bisect_left(rows, top + height)
        if first == end or rows[first] != top or column >= len(cells[first]) or cells[first][column] == "":
            continue
        for index in range(max(first + 1, reached.get(column, 0)), end):
            if cells[index][column] == "":
                cells[index][column] = cells[first][column]
                filled.append((rows[index], column))
        reached[column] = max(end, reached.get(column, 0))
    return filled
