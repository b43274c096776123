"""What the readers of a table's columns share: its stops, its way of writing numbers, and the account so far."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from minlat.errors import InputError
from minlat.io.tables.cells import BLANKS, CellError, Numerals, folded, listing, parse_cells
from minlat.io.tables.roles import Column, Roles, choice
from minlat.io.tables.table import Table
from minlat.model.stops import StopId

T = TypeVar("T")


@dataclass
class Reading:
    """`notes` has the assumptions that are not about one column's role."""

    table: Table
    roles: Roles
    ids: tuple[StopId, ...]
    depot: int | None  # None if it is no row of the table, or there is none
    numerals: Numerals
    notes: list[str] = field(default_factory=list)
    homes: frozenset[int] = frozenset()  # the other depots, and the rows where a vehicle starts or ends
    links: Mapping[int, int] = field(default_factory=dict)  # by the row of a delivery, that of its pickup

    @property
    def bases(self) -> frozenset[int]:
        """The rows that are no customers."""
        return self.homes if self.depot is None else self.homes | {self.depot}

    def describe(self, row: int) -> str:
        return f"{self.table.place(row)}: stop {self.ids[row]!r}"

    def of_customers(self, values: Sequence[T]) -> list[T]:
        kept = list(values)
        for row in sorted(self.bases, reverse=True):
            del kept[row]
        return kept

    def parsed(self, cells: Sequence[Any], name: str, parse: Callable[[Any], T]) -> list[T]:
        return parse_cells(cells, parse, lambda row: f"{self.describe(row)}: the {name}")

    def amounts(self, role: str, column: Column, name: str, parse: Callable[[Any], float], blank: int) -> list[float]:
        """The numbers in a role's column. A depot's weight and demand count for nothing, so they may be anything."""
        cells = list(column.cells)
        pickups = set(self.links.values()) if role != "service" else ()
        blanks = (row for row, cell in enumerate(cells) if cell in BLANKS and row not in pickups)
        if empty := [self.ids[row] for row in sorted(set(blanks) - self.bases)]:
            self.notes.append(f"An empty {name} counts as {blank}: {listing(empty, 3)}.")
        for row in (row for row in self.bases if role != "service" or folded(cells[row]) in ("n/a", "na", "none")):
            try:
                parse(cells[row])
            except CellError:
                cells[row] = ""
        try:
            return self.parsed(cells, name, lambda cell: blank if cell in BLANKS else parse(cell))
        except InputError as error:
            if column.is_sure:
                raise
            raise InputError(f"{error} To leave the column out, give {choice(private=column.heading)}.") from None
