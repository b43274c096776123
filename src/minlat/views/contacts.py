"""What a driver needs of the user's own columns: whom to ask for, where, which number to ring, and what to know."""

from typing import NamedTuple
from urllib.parse import urlencode

from minlat.model.details import Kind
from minlat.model.problem import Problem
from minlat.views.changes import replanned_at
from minlat.views.columns import Cell, own_columns
from minlat.views.phones import Phone, phones_in
from minlat.views.wording import printable

DIRECTIONS = "https://www.google.com/maps/dir/"  # phones open it in their map app, or else in a browser
_MODES = {"car": "driving", "bike": "bicycling", "foot": "walking"}


class Contact(NamedTuple):
    name: str
    address: str
    phones: list[Phone]
    notes: list[str]
    others: list[tuple[str, str]]  # by heading: what the job takes, and its status
    private: list[tuple[str, str]]  # likewise, every other column. No driver is to see these
    directions: str  # a link, or empty

    @property
    def phone(self) -> str:
        return " ".join(each.text for each in self.phones)


class Contacts:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.details, bases = problem, problem.details, set(problem.rows.bases)
        self.columns: dict[Kind | None, dict[str, list[Cell]]] = {}
        self.streets = problem.ids if self.details.headings_of("address id") else None
        # Under a heading such as Gate code, a cell says little by itself.
        self.named_notes = {use.column for use in self.details.account if use.role == "note" and use.is_chosen}
        self.other_kinds: list[Kind | None] = ["task", "status"]
        if replanned_at(problem) is None:  # else a card says in its own words what is done
            self.other_kinds.append("done")
        for heading, cells in own_columns(problem, ()).items():
            pairs = enumerate(zip(cells, problem.ids, strict=True))
            are_ids = all(row in bases or str(cell) == str(stop) for row, (cell, stop) in pairs)
            if not are_ids and any(cell not in (None, "") for cell in cells):
                kind = self.details.kinds.get(heading) if self.details.columns else "task"  # else they are demands
                self.columns.setdefault(kind, {})[heading] = cells

    def has(self, *kinds: Kind | None) -> bool:
        return any(kind in self.columns for kind in kinds)

    def of(self, row: int, profile: str = "") -> Contact:
        """The `profile` is that of the shift that goes there."""

        def lines(kind: Kind) -> list[str]:
            return [line for cells in self.columns.get(kind, {}).values() for line in _lines(cells[row])]

        def headed(*kinds: Kind | None) -> list[tuple[str, str]]:
            columns = (column for kind in kinds for column in self.columns.get(kind, {}).items())
            return [(printable(name), text) for name, cells in columns if (text := "; ".join(_lines(cells[row])))]

        address, phones = ", ".join(lines("address")), [each for line in lines("phone") for each in phones_in(line)]
        place = ", ".join(filter(None, [*(_lines(self.streets[row]) if self.streets else ()), address]))
        notes = [
            f"{printable(name)}: {line}" if name in self.named_notes else line
            for name, cells in self.columns.get("notes", {}).items()
            for line in _lines(cells[row])
        ]
        about = (notes, headed(*self.other_kinds), headed(None))
        return Contact(", ".join(lines("name")), address, phones, *about, self._directions(row, place, profile))

    def _directions(self, row: int, address: str, profile: str) -> str:
        """To the coordinates that the plan used. Failing those, to the address."""
        details, place = self.details, address
        if self.problem.places.geographic and self.problem.positions is not None:
            place = "{1:.6f},{0:.6f}".format(*self.problem.positions[row])
        profile = profile or (details.roads.profile if details.roads else "")
        mode = {"travelmode": _MODES[profile]} if profile in _MODES else {}
        return place and f"{DIRECTIONS}?{urlencode({'api': 1, 'destination': place, **mode}, safe=',')}"


def _lines(cell: Cell) -> list[str]:
    """A spreadsheet holds a house number or a phone number as 12.0."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        cell = int(cell)
    return [] if cell is None else [text for line in str(cell).splitlines() if (text := printable(line).strip())]
