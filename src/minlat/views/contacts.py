"""What a driver needs of the user's own columns: whom to ask for, where, which number to ring, and what to know."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import urlencode

from minlat.model.details import Kind
from minlat.model.problem import Problem, details_of, rows_of
from minlat.views.visits import Cell, own_columns
from minlat.views.wording import printable

DIRECTIONS = "https://www.google.com/maps/dir/"  # phones open it in their map app, or else in a browser
PHONE_DIGITS = range(6, 16)
_MODES = {"car": "driving", "bike": "bicycling", "foot": "walking"}
_SPACED = r"[0-9 ().\u00a0\u2010-\u2013-]"
_NUMBER = re.compile(rf"\(?\+?[0-9](?:{_SPACED}*[0-9])?")
_WITH_SLASH = re.compile(rf"\(?\+?[0-9](?:(?:{_SPACED}|/)*[0-9])?")  # as in 089/123456, unless that makes it too long


class Phone(NamedTuple):
    """A part of a cell. `link` is empty for the words round a number."""

    text: str
    link: str = ""


class Contact(NamedTuple):
    name: str
    address: str
    phones: list[Phone]
    notes: list[str]
    others: list[tuple[str, str]]  # by heading
    directions: str  # a link, or empty

    @property
    def phone(self) -> str:
        return " ".join(each.text for each in self.phones)


class Contacts:
    def __init__(self, problem: Problem) -> None:
        self.details, bases = details_of(problem), set(rows_of(problem).bases)
        self.columns: dict[Kind | None, dict[str, list[Cell]]] = {}
        for heading, cells in own_columns(problem, ()).items():
            pairs = enumerate(zip(cells, problem.ids, strict=True))
            are_ids = all(row in bases or str(cell) == str(stop) for row, (cell, stop) in pairs)
            if not are_ids and any(cell not in (None, "") for cell in cells):
                self.columns.setdefault(self.details.kinds.get(heading), {})[heading] = cells

    def has(self, *kinds: Kind | None) -> bool:
        return any(kind in self.columns for kind in kinds)

    def of(self, row: int) -> Contact:
        def texts(*kinds: Kind | None) -> dict[str, str]:
            cells = ((heading, cells[row]) for kind in kinds for heading, cells in self.columns.get(kind, {}).items())
            return {printable(heading): text for heading, cell in cells if (text := _text(cell))}

        address = ", ".join(texts("address").values())
        phones = [phone for text in texts("phone").values() for phone in phones_in(text)]
        notes, others = list(texts("notes").values()), list(texts(None, "status").items())
        return Contact(
            ", ".join(texts("name").values()), address, phones, notes, others, self._directions(row, address)
        )

    def _directions(self, row: int, address: str) -> str:
        """To the coordinates that the plan used. Failing those, to the address."""
        details, place = self.details, address
        if details.geographic and details.positions is not None:
            place = "{1:.6f},{0:.6f}".format(*details.positions[row])
        mode = {"travelmode": _MODES[details.roads.profile]} if details.roads and details.roads.profile else {}
        return place and f"{DIRECTIONS}?{urlencode({'api': 1, 'destination': place, **mode}, safe=',')}"


def phones_in(text: str, pattern: re.Pattern[str] = _WITH_SLASH) -> Iterator[Phone]:
    """A link has only digits and a plus, so no cell can make a phone do anything but ring."""
    done = 0
    for found in pattern.finditer(text):
        is_abroad = "+" in found[0]
        digits = re.sub("[^0-9]", "", found[0].replace("(0)", "") if is_abroad else found[0])
        is_several = len(digits) >= PHONE_DIGITS.stop and "/" in found[0]
        if is_several or len(digits) in PHONE_DIGITS:
            yield from [Phone(before)] if (before := text[done : found.start()].strip()) else []
            yield from (
                phones_in(found[0], _NUMBER) if is_several else [Phone(found[0], f"tel:{'+' * is_abroad}{digits}")]
            )
            done = found.end()
    yield from [Phone(after)] if (after := text[done:].strip()) else []


def _text(cell: Cell) -> str:
    """A spreadsheet holds a house number or a phone number as 12.0."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        cell = int(cell)
    return "" if cell is None else printable(cell).strip()
