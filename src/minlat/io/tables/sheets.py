"""The cells of a CSV, a TSV or a workbook, however it was saved."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from minlat import limits
from minlat.errors import InputError

DELIMITERS = "\t;,|"  # on a tie the earlier wins, since a comma may be a decimal mark
SAMPLE_ROWS = 60  # enough to outvote a title and some odd rows
SAMPLE_LENGTH = 100_000  # characters, past which a few rows are enough
LONGEST_SAMPLE = 500_000  # characters of one line: room for the widest matrix
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
SHARED_TEXTS = 300_000  # different cells that are held only once: a matrix has millions, but few that differ
_LINE = re.compile(r".+\n?|\n")
_FILLED_LINE = re.compile(r"[^\s,;|].*")
_SEP_LINE = re.compile(r'"?sep=([^"\n])"?[,;\t ]*\n', re.IGNORECASE)
_NUMERAL = re.compile(r"\s*[-+]?\d+([.,]\d*)?([eE][-+]?\d+)?\s*")


class Row(NamedTuple):
    """`line` counts from 1. Text is trimmed, an empty cell is "", and a workbook's cells keep their type."""

    line: int
    cells: list[Any]


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows that hold anything. `unit` is what a message calls one, and `delimiter` is None unless from text."""

    source: str
    rows: list[Row]
    unit: str = "row"
    delimiter: str | None = None

    def place(self, row: Row) -> str:
        return f"{self.source}, {self.unit} {row.line}"


def is_workbook(data: bytes) -> bool:
    return data.startswith(WORKBOOK_MARKS)


def workbook_sheets(data: bytes, source: str) -> list[Sheet]:
    """The visible sheets that hold anything: at least one."""
    from minlat.io.tables.workbooks import errors, grids, size

    book = (grids.grids if size.is_safe(data, source) else grids.grids_apart)(data, source)
    failed = errors.find(data)
    filled = {name: rows for name, grid in book.items() if (rows := _grid_rows(grid, failed.get(name, {})))}
    if not filled:
        raise _empty(source)
    return [Sheet(source if len(filled) == 1 else f"{source}, sheet {name!r}", rows) for name, rows in filled.items()]


def text_sheet(text: str, source: str) -> Sheet:
    check_lines(text, source)
    declared = _SEP_LINE.match(text)
    delimiter = declared[1] if declared else _delimiter(_lines(text))
    if '"' not in (head := text[:LONGEST_SAMPLE].partition("\n")[0]):  # before a file of one endless line is split
        _check_width(list(map(str.strip, head.split(delimiter))), f"{source}, line 1", is_first=True)
    pending: list[str] = []  # the lines of the row that is being read
    reader = csv.reader(_kept(_lines(text), pending), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    start = 0
    shared: dict[str, str] = {}
    try:
        for cells in reader:
            if len(pending) > 1:
                # The lenient reader lets a stray quote swallow the lines after it.
                list(csv.reader(pending, reader.dialect, strict=True))
            cells = list(map(str.strip, cells))
            if any(cells) and (start or not declared):
                _check_width(cells, f"{source}, line {start + 1}", not rows)
                if len(shared) < SHARED_TEXTS:
                    cells = list(map(shared.setdefault, cells, cells))
                rows.append(Row(start + 1, cells))
            start = reader.line_num
            pending.clear()
    except csv.Error:
        cause = 'a quote opens a cell that never ends. Close it, or write a quote inside a cell as "".'
        if len(pending) == 1:
            cause = f"a cell is longer than the limit of {csv.field_size_limit():,} characters. Shorten it."
        raise InputError(f"{source}, line {start + 1}: {cause}") from None
    if not rows:
        raise _empty(source)
    return Sheet(source, rows, "line", delimiter)


def check_lines(text: str, source: str) -> None:
    """Refuse a table of too many stops before any is parsed."""
    if text.count("\n") >= limits.MOST_STOPS:
        filled = islice(_FILLED_LINE.finditer(text), limits.MOST_STOPS + 1)
        limits.check_stops(sum(1 for _ in filled), source, "lines")


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in _LINE.finditer(text.rstrip("\x1a")))


def _kept(lines: Iterable[str], kept: list[str]) -> Iterator[str]:
    for line in lines:
        kept.append(line)
        yield line


def _check_width(cells: list[str], place: str, is_first: bool) -> None:
    """Empty cells and a label in front do not count. Below the first row, a number may be a label."""
    if len(cells) > limits.MOST_MATRIX_STOPS:
        labelled = cells[0] != "" and not (is_first and _NUMERAL.fullmatch(cells[0]))
        limits.check_columns(len(cells) - cells.count("") - labelled, place)


def _delimiter(lines: Iterable[str]) -> str:
    sample, length = [], 0
    for line in islice(filter(str.strip, lines), SAMPLE_ROWS):
        sample.append(line[:LONGEST_SAMPLE])
        if (length := length + len(line)) > SAMPLE_LENGTH and len(sample) > 3:
            break
    best = max(DELIMITERS, key=lambda delimiter: _fit(sample, delimiter))
    if _fit(sample, best):
        return best
    words = sample[-1].split() if sample else []
    return " " if len(words) > 1 and all(map(_NUMERAL.fullmatch, words)) else ","


def _fit(sample: list[str], delimiter: str) -> float:
    """High when the delimiter splits many rows, to one width, into clean numbers."""
    try:
        rows = [cells for cells in csv.reader(sample, delimiter=delimiter, skipinitialspace=True) if len(cells) > 1]
    except csv.Error:
        return 0
    alike = max(Counter(map(len, rows)).values(), default=0)
    return len(rows) + alike + sum(sum(bool(_NUMERAL.fullmatch(cell)) for cell in row) / len(row) for row in rows)


def _grid_rows(grid: list[list[Any]], errors: Mapping[tuple[int, int], str]) -> list[Row]:
    for (row, column), error in errors.items():
        if row < len(grid) and column < len(grid[row]):
            grid[row][column] = error
    rows = (Row(line, list(map(_plain, cells))) for line, cells in enumerate(grid, 1) if _holds_anything(cells))
    return [row for row in rows if _holds_anything(row.cells)]


def _plain(cell: Any) -> Any:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return int(cell)
    return cell.strip() if type(cell) is str else cell  # an ErrorCell stays one


def _holds_anything(cells: list[Any]) -> bool:
    return cells.count("") < len(cells)


def _empty(source: str) -> InputError:
    return InputError(f"{source} is empty. Check that it was saved, and that it is the file you meant.")
