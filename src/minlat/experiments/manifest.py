"""The manifest: a table with a row for each case to run."""

import difflib
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from minlat.errors import InputError, warn
from minlat.experiments.options import READERS
from minlat.io.tables import sheets
from minlat.io.tables.cells import CellError, Numerals, folded, label, listing, quoted
from minlat.io.tables.sheets import Row, Sheet
from minlat.io.text import decode, read_bytes
from minlat.model import checks
from minlat.model.problem import OBJECTIVES, Objective
from minlat.model.travel import ROUNDINGS, Rounding

SHIPPED = {name: Path(__file__).with_name(f"{name}.csv") for name in ("paper", "depots", "siting", "profits")}
PAPER = SHIPPED["paper"]
COLUMNS = ("file", "instance", "set", "objective", "rounding", "vehicles", "published_best", "target", *READERS)
_OTHER_OPTIONS = ("capacity", "end", "matrix", "osrm", "speed")
_SPELLINGS = {"publishedbest": "published_best", "unit": "units"}
_NO_VALUE = ("", "-", "\u2013", "\u2014", "na", "n/a", "#n/a", "nan", "null")


@dataclass(frozen=True, kw_only=True)
class Case:
    """One row. None leaves a choice to the file."""

    place: str
    file: str
    set: str
    instance: str
    objective: Objective | None
    rounding: Rounding | None
    vehicles: int | None
    published_best: float | None
    target: float | None
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)  # more keywords of `read`

    @property
    def key(self) -> tuple[str, str]:
        return self.set, self.instance

    def __str__(self) -> str:
        return f"{self.instance} ({self.set})" if self.set else self.instance


def read_manifest(path: str) -> list[Case]:
    data = read_bytes(path)
    book = sheets.workbook_sheets(data, path) if sheets.is_workbook(data) else None
    sheet, start = _headed(book or [sheets.text_sheet(decode(data, path), path)])
    header = sheet.rows[start]
    positions = _positions(sheet, header)
    rows = [row for row in sheet.rows[start + 1 :] if _is_case(sheet, header, row)]
    if not rows:
        raise InputError(f"{sheet.source} has only its headings. Add a row for each instance file.")
    cells = [{name: row.cells[at] for name, at in positions.items() if at < len(row.cells)} for row in rows]
    numerals = Numerals(sheet.source, [row.cells for row in rows], sheet.delimiter)
    for name in (name for name in READERS if name in positions and _is_a_note(name, cells, numerals)):
        heading = quoted(header.cells[positions[name]])
        warn(f"{sheet.place(header)}: the column {heading} is not used, since no cell is a value of that option.")
        cells = [{key: cell for key, cell in named.items() if key != name} for named in cells]
    cases: dict[tuple[str, str], Case] = {}
    for row, named in zip(rows, cells, strict=True):
        try:
            case = _case(sheet.place(row), named, numerals)
        except InputError as error:
            raise InputError(f"{sheet.place(row)}: {error}") from None
        if (first := cases.setdefault(case.key, case)) is not case:
            cure = "Give each row its own name in a column headed instance, or its own set."
            raise InputError(f"{case.place}: {case} is already on {first.place.rpartition(', ')[2]}. {cure}")
    return list(cases.values())


def select(cases: list[Case], column: str, patterns: Iterable[str]) -> list[Case]:
    """The cases whose set or instance is one of `patterns`, or matches one as in a shell."""
    names = list(dict.fromkeys(getattr(case, column) for case in cases))
    chosen: set[str] = set()
    for pattern in patterns:
        matches = [pattern] if pattern in names else [n for n in names if fnmatchcase(folded(n), folded(pattern))]
        if not matches:
            cure = f"Choose from {listing(filter(None, names), 12)}." if any(names) else f"No row names a {column}."
            raise InputError(f"no {column} matches {quoted(pattern)}. {cure}")
        chosen.update(matches)
    return [case for case in cases if getattr(case, column) in chosen]


def _headed(book: list[Sheet]) -> tuple[Sheet, int]:
    """Whatever is above the headings is a title."""
    for sheet in book:
        for index, row in enumerate(sheet.rows):
            if "file" in map(_column, row.cells):
                return sheet, index
    cure = "A manifest is a CSV with that heading, and under it the path of each instance file."
    raise InputError(f"{book[0].source}: no column is headed 'file'. {cure}")


def _column(heading: Any) -> str:
    return "_".join("".join(letter if letter.isalnum() else " " for letter in folded(heading)).split())


def _positions(sheet: Sheet, header: Row) -> dict[str, int]:
    """Other columns are the user's own notes, unless they look meant for us."""
    names = [_SPELLINGS.get(name, name) for name in map(_column, header.cells)]
    absent = [name for name in COLUMNS if name not in names and (name not in READERS or "_" in name)]
    for name, heading in zip(names, header.cells, strict=True):
        unused = f"{sheet.place(header)}: the column {quoted(heading)} is not used."
        if name in COLUMNS and names.count(name) > 1:
            raise InputError(f"{sheet.place(header)}: two columns are headed {name}. Rename or remove one.")
        if name in _OTHER_OPTIONS:
            warn(f"{unused} A manifest cannot set that option.")
        elif name not in COLUMNS and (near := difflib.get_close_matches(name, absent, n=1, cutoff=0.8)):
            warn(f"{unused} If it is the {near[0]}, head it so.")
    return {name: names.index(name) for name in COLUMNS if name in names}


def _is_case(sheet: Sheet, header: Row, row: Row) -> bool:
    """False for a comment, and for the headings again where two manifests were joined."""
    if str(row.cells[0]).startswith("# ") or row.cells == header.cells:
        return False
    if any(cell != "" for cell in row.cells[len(header.cells) :]):
        cure = f"Add a heading, or put quotes round a name or a number that holds {sheet.delimiter!r}."
        raise InputError(f"{sheet.place(row)}: there are more cells than the {len(header.cells)} headings. {cure}")
    return True


def _case(place: str, cells: dict[str, Any], numerals: Numerals) -> Case:
    def choice(name: str, choices: Iterable[str]) -> Any:
        if (word := folded(cells.get(name, ""))) in _NO_VALUE:
            return None
        checks.one_of(f"the {name}", word, choices)
        return word

    number = partial(_number, cells, numerals)
    if not (file := label(cells.get("file", ""))):
        raise InputError("the file is empty. Name the instance's file, or remove the row.")
    vehicles = number("vehicles")
    return Case(
        place=place,
        file=file,
        set=label(cells.get("set", "")),
        instance=label(cells.get("instance", "")) or PurePosixPath(file.replace("\\", "/").removesuffix(".gz")).stem,
        objective=choice("objective", OBJECTIVES),
        rounding=choice("rounding", ROUNDINGS),
        vehicles=None if vehicles is None else checks.whole_number("vehicles", vehicles, 1),
        published_best=number("published_best"),
        target=number("target"),
        options={name: value for name in READERS if (value := _option(cells, numerals, name)) is not None},
    )


def _number(cells: dict[str, Any], numerals: Numerals, name: str) -> Any:
    if folded(cell := cells.get(name, "")) in _NO_VALUE:
        return None
    try:
        value = numerals.number(cell)
    except CellError as error:
        raise InputError(f"the {name} {quoted(cell)} {error}") from None
    if not 0 <= value < math.inf:
        raise InputError(f"the {name} {quoted(cell)} must be a finite number, zero or more.")
    return int(value) if value.is_integer() else value


def _option(cells: dict[str, Any], numerals: Numerals, name: str) -> Any:
    is_empty = folded(cell := cells.get(name, "")) in _NO_VALUE
    return None if is_empty else READERS[name](cell, partial(_number, cells, numerals, name))


def _is_a_note(name: str, rows: list[dict[str, Any]], numerals: Numerals) -> bool:
    """A column of the user's own may have an everyday word for its heading, such as a fleet that holds its size."""
    filled = [cells for cells in rows if folded(cells.get(name, "")) not in _NO_VALUE]
    for cells in filled:
        with suppress(InputError):
            _option(cells, numerals, name)
            return False
    return bool(filled) and "_" not in name
