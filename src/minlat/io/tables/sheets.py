"""The cells of a CSV, a TSV or a workbook, however it was saved."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from minlat import limits
from minlat.errors import InputError

if TYPE_CHECKING:
    from minlat.io.tables.workbooks.markup import Markup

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
    """The rows that hold anything. `unit` is what a message calls one, and `delimiter` is None unless from text.

    The rest is for a worksheet. `hidden` has the line of each row that it hides, which is in `rows` all the same.
    `merged` has the line and the index of each cell that was filled in from the top of a merged range.
    """

    source: str
    rows: list[Row]
    unit: str = "row"
    delimiter: str | None = None
    name: str = ""
    hidden: frozenset[int] = frozenset()
    merged: frozenset[tuple[int, int]] = frozenset()

    def place(self, row: Row) -> str:
        return f"{self.source}, {self.unit} {row.line}"


def is_workbook(data: bytes) -> bool:
    return data.startswith(WORKBOOK_MARKS)


def workbook_sheets(data: bytes, source: str, name: str | None = None) -> list[Sheet]:
    """The visible sheets that hold anything: at least one. With a `name`, that sheet alone, even if it is hidden."""
    from minlat.io.tables.workbooks import book, choice

    found, names = book.read(data, source, name)
    sheets = (_worksheet(grid, markup, source, title) for title, (grid, markup) in found.items())
    filled = [sheet for sheet in sheets if sheet.rows]
    if not filled:
        raise _empty(source) if name is None else choice.refusal(name, names, source)
    return [replace(filled[0], source=source)] if name is None and len(filled) == 1 else filled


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
    if text.count("\n") >= limits.most_items():
        filled = islice(_FILLED_LINE.finditer(text), limits.most_items() + 1)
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
    """Of 84 sheets with titles, decimal commas and short rows, this gets 78 right and csv.Sniffer 31.

    CleverCSV also gets the other six, which have no headings, but it takes 0.25 s to import.
    """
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


def _worksheet(grid: list[list[Any]], markup: "Markup", source: str, name: str) -> Sheet:
    from minlat.io.tables.workbooks import formulas, marks, spans

    place = f"{source}, sheet {name!r}"
    marks.mark(grid, markup, place)
    rows = _grid_rows(grid)
    if markup.uncalculated:
        spare = set(formulas.spare_rows(row.cells for row in rows))
        rows = [row for index, row in enumerate(rows) if index not in spare]
    numbers = [row.line - 1 for row in rows]
    hidden = frozenset(number + 1 for number in spans.hidden(numbers, markup.hidden))
    filled = spans.fill_merged(numbers, [row.cells for row in rows], markup.merged)
    return Sheet(place, rows, name=name, hidden=hidden, merged=frozenset((row + 1, column) for row, column in filled))


def _grid_rows(grid: list[list[Any]]) -> list[Row]:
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
