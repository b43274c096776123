"""Split a TSPLIB file into header lines and sections of numbers, each of which remembers its line."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io.tables.sheets import check_lines

HEAD = 2**20  # characters within which a file shows its format

_LINE = re.compile(r".*\n?")
_SECTION = re.compile(r"([A-Z_]+_SECTION)\b\s*:?(.*)", re.IGNORECASE)
_HEADER = re.compile(r"([A-Z][\w-]*(?: [\w-]+)*)\s*[:=](.*)", re.IGNORECASE)
_HEADER_WITHOUT_COLON = re.compile(
    r"(NAME|COMMENT|TYPE|DIMENSION|CAPACITY|VEHICLES|[A-Z_]+_(?:TYPE|FORMAT))(\s.*|$)", re.IGNORECASE
)


class Line(NamedTuple):
    number: int
    text: str


class Nodes(NamedTuple):
    """Rows of the form `id number number ...`, in the order of their ids."""

    ids: list[int]
    values: np.ndarray
    lines: list[int]


@dataclass
class Section:
    """Lines of numbers. `start` is the line of the section's name."""

    source: str
    name: str
    start: int
    lines: list[Line] = field(default_factory=list)

    @property
    def last(self) -> int:
        return self.lines[-1].number if self.lines else self.start

    def numbers(self) -> np.ndarray:
        """Every number in turn, wherever the lines break: int64 if all are written as integers."""
        batches = [self.lines[first : first + 256] for first in range(0, len(self.lines), 256)]
        return np.concatenate([np.zeros(0, np.int64), *map(self._numbers_in, batches)])

    def lines_at(self, positions: list[int]) -> list[int]:
        """The lines that hold the numbers at these positions, or the last line."""
        ends = np.cumsum([len(line.text.split()) for line in self.lines])
        numbers = [*(line.number for line in self.lines), self.last]
        return [numbers[index] for index in np.searchsorted(ends, positions, side="right")]

    def without_names(self, width: int) -> "Section":
        """Some files put a place's name after the `width` numbers of its row."""
        if not self.lines or len(self.lines[0].text.split()) <= width:
            return self
        rows = [(line, line.text.split()) for line in self.lines]
        named = [
            line._replace(text=" ".join(words[:width])) if not all(map(is_number, words[width:])) else line
            for line, words in rows
        ]
        return replace(self, lines=named)

    def nodes(self, *columns: str) -> Nodes:
        """One row for each stop: its number, then these columns."""
        if not self.lines:
            raise error_at(self.source, self.start, f"{self.name} is empty. Is the file cut short?")
        limits.check_stops(len(self.lines), self.source)
        numbers = self.numbers()
        width = len(columns) + 1
        for line in self.lines:
            if (found := len(line.text.split())) != width:
                cure = "Is the file cut short?" if found < width and line.number == self.last else "Mend the row."
                cause = f"expected {width} numbers (node, {', '.join(columns)}) but found {found}."
                raise error_at(self.source, line.number, f"{cause} {cure}")
        table = numbers.reshape(-1, width)
        seen: dict[int, int] = {}
        for line, stop in zip(self.lines, table[:, 0].tolist(), strict=True):
            if stop != int(stop):
                raise error_at(self.source, line.number, f"the node number {stop} is not a whole number.")
            if (earlier := seen.setdefault(int(stop), line.number)) != line.number:
                cause = f"node {int(stop)} is already on line {earlier}. Give each node its own number."
                raise error_at(self.source, line.number, cause)
        ids = sorted(seen)
        return Nodes(ids, table[np.argsort(table[:, 0]), 1:], [seen[stop] for stop in ids])

    def _numbers_in(self, lines: list[Line]) -> np.ndarray:
        text = " ".join(line.text for line in lines)
        if "_" not in text:  # Python would read 1_0 as ten
            for dtype in (np.int64, np.float64):
                try:
                    numbers = np.array(text.split(), dtype)
                except (ValueError, OverflowError):
                    continue
                if np.isfinite(numbers).all():
                    return numbers
        number, word = next((line.number, word) for line in lines for word in line.text.split() if not is_number(word))
        cure = "Write decimals with a point, and put spaces between numbers." if "," in word else "Put a number there."
        raise error_at(self.source, number, f"{word[:40]!r} in {self.name} is not a finite number. {cure}")


@dataclass
class Document:
    """A file's header lines and sections by their names in capitals. `after_end` is the first line after EOF."""

    source: str
    headers: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, Section] = field(default_factory=dict)
    after_end: int | None = None

    def word(self, key: str) -> str:
        """A header's first word in capitals, or "" if there is none. Real files put remarks after it."""
        words = self.headers[key].text.split() if key in self.headers else []
        return words[0].strip("\"'").upper() if words else ""

    def number(self, key: str) -> float | None:
        if key not in self.headers:
            return None
        if not is_number(self.word(key)):
            raise self.error(key, f"{key} is {self.headers[key].text[:40]!r}, which is not a number.")
        return float(self.word(key))

    def filled(self, name: str) -> Section | None:
        """That section, without a closing -1, if it has any rows."""
        if (section := self.sections.get(name)) is None:
            return None
        lines = section.lines[:-1] if section.lines and section.lines[-1].text == "-1" else section.lines
        return replace(section, lines=lines) if lines else None

    def line_of(self, name: str) -> int:
        return self.headers[name].number if name in self.headers else self.sections[name].start

    def error(self, name: str, message: str) -> InputError:
        """An error at the line of this header or section."""
        return error_at(self.source, self.line_of(name), message)


def split(text: str, source: str) -> Document:
    document = Document(source)
    section: Section | None = None
    ended = False
    for line in lines_of(text):
        if section is not None and line.text[0].isdigit():
            section.lines.append(line)
        elif line.text.upper() in ("EOF", "EOF:", "EOF."):
            section, ended = None, True
        elif match := _SECTION.fullmatch(line.text):
            section = _open_section(document, match[1].upper(), Line(line.number, match[2].strip()))
            _check_size(document, section, text)
        elif match := _HEADER.fullmatch(line.text) or _HEADER_WITHOUT_COLON.fullmatch(line.text):
            _add_header(document, match[1].upper(), Line(line.number, match[2].strip()))
        elif section is not None:
            section.lines.append(line)
        elif ended:
            document.after_end = document.after_end or line.number
        elif all(map(is_number, line.text.split())):
            cure = "Put NODE_COORD_SECTION or EDGE_WEIGHT_SECTION above them."
            raise error_at(source, line.number, f"these numbers are in no section. {cure}")
        # What is left is a title, or a comment that runs over several lines.
    return document


def lines_of(text: str) -> Iterator[Line]:
    """The lines that are neither empty nor remarks."""
    stripped = enumerate((line[0].strip() for line in _LINE.finditer(text)), start=1)
    return (Line(number, line) for number, line in stripped if line and not line.startswith("#"))


def error_at(source: str, line: int, message: str) -> InputError:
    return InputError(f"{source}, line {line}: {message}")


def _open_section(document: Document, name: str, rest: Line) -> Section:
    if name in document.sections:
        cause = f"{name} already began on line {document.line_of(name)}. Keep one problem to a file."
        raise error_at(document.source, rest.number, cause)
    document.sections[name] = Section(document.source, name, rest.number, [rest] if rest.text else [])
    return document.sections[name]


def _check_size(document: Document, section: Section, text: str) -> None:
    """Before the section's numbers are read."""
    if is_number(document.word("DIMENSION")):
        place, size = f"{document.source}, line {document.line_of('DIMENSION')}", int(document.number("DIMENSION") or 0)
        limits.check_stops(size, place, "stops in DIMENSION")
        if section.name == "EDGE_WEIGHT_SECTION":
            limits.check_matrix(size, place)
    elif section.name == "NODE_COORD_SECTION":
        check_lines(text, document.source)


def _add_header(document: Document, key: str, value: Line) -> None:
    earlier = document.headers.setdefault(key, value)
    if key != "COMMENT" and earlier.text != value.text:
        cause = f"{key} is {value.text!r} here but {earlier.text!r} on line {earlier.number}. Keep one."
        raise error_at(document.source, value.number, cause)


def is_number(word: str) -> bool:
    try:
        return "_" not in word and math.isfinite(float(word))
    except ValueError:
        return False


def listed_nodes(nodes: Sequence[object], most: int = 10) -> str:
    return ", ".join(map(str, nodes[:most])) + f" and {len(nodes) - most:,} more" * (len(nodes) > most)
