"""A table of vehicles: their names and numbers, and who is at work."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from minlat import limits
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, CellError, Numerals, check_not_error, label, parse_cells, quoted
from minlat.io.tables.day import absences
from minlat.io.tables.ids import distinct
from minlat.io.tables.roles import Column, Roles
from minlat.io.tables.table import Table
from minlat.io.tables.vocabulary import MEANINGS
from minlat.model.details import Skipped
from minlat.model.stops import StopId
from minlat.questions import decide

T = TypeVar("T")


class Crews:
    """A vehicle that is `absent` keeps its row, with a count of 0, since its home is still no customer.

    `whole` has the rows of other dates too, and `elsewhen` the names in those.
    """

    def __init__(self, table: Table, roles: Roles, whole: Table) -> None:
        self.table, self.roles = table, roles
        self.numerals = Numerals(table.source, list(table.columns.values()), table.delimiter)
        self.naming = self._naming()
        self.ids: list[StopId | None] = [None] * len(table.lines)
        for column in self.naming[:1]:
            roles.take("id", column)
            for row, cell in enumerate(column.cells):
                check_not_error(cell, table.place(row), "name")
                self.ids[row] = cell if type(cell) is int else label(cell) or None
        self.elsewhen = [
            name for column in self.naming[:1] for cell in whole.columns[column.heading] if (name := label(cell))
        ]
        self.absent = absences.absent_of(roles, table)
        counts = enumerate(self.whole_numbers("count"))
        self.counts = [0 if row in self.absent else 1 if count is None else count for row, count in counts]
        self.starts: list[int | None] = [None] * len(self.ids)
        self.ends = list(self.starts)
        self._check_names()

    def describe(self, row: int) -> str:
        return self.table.place(row) + ("" if self.ids[row] is None else f": vehicle {self.ids[row]!r}")

    def at_work(self, values: Sequence[T]) -> list[T]:
        return [value for row, value in enumerate(values) if row not in self.absent]

    def find(self, role: str, fits: Callable[[Column], object] = bool) -> list[Column]:
        """The columns that may have this role, the best first. Their cells are empty for whoever is absent."""

        def counts(row: int, cell: Any) -> bool:
            is_home = role in ("home", "start", "end") and absences.presence_of(cell) is None
            return row not in self.absent or is_home

        def of_those_at_work(column: Column) -> Column:
            return column._replace(
                cells=tuple(cell if counts(row, cell) else "" for row, cell in enumerate(column.cells))
            )

        roles, meaning = self.roles, "fleet " + role.replace("_", " ")
        found = (
            roles.all(role, meaning, lambda column: fits(of_those_at_work(column)))
            if meaning in MEANINGS or role in roles.chosen
            else []
        )
        if role.startswith("start_") and role not in roles.chosen:  # a vehicle's plain lat or x is where it is
            found += (roles.column(name, False) for group in headings.sure(role[6:], roles.free()) for name in group)
        return list(map(of_those_at_work, found))

    def take(self, role: str, fits: Callable[[Column], object] = bool) -> Column | None:
        self.roles.take(role, column := next(iter(self.find(role, fits)), None))
        return column

    def parsed(self, column: Column | None, parse: Callable[[Any], T]) -> list[T | None]:
        """None for an empty cell."""
        if column is None:
            return [None] * len(self.ids)
        name = quoted(column.heading)
        return parse_cells(
            column.cells,
            lambda cell: None if cell in BLANKS else parse(cell),
            lambda row: f"{self.describe(row)}: the {name}",
        )

    def whole_numbers(self, role: str) -> list[int | None]:
        def parse(cell: Any) -> int:
            if not (number := self.numerals.number(cell)) >= 0 or number % 1 != 0:
                raise CellError("is not a whole number, zero or more. Correct it, or leave the cell empty.")
            return int(min(number, limits.MOST_DAY_STOPS))

        return self.parsed(self.take(role), parse)

    def skipped(self) -> list[Skipped]:
        absent = (Skipped(None, why, self.table.place(row), self.ids[row]) for row, why in sorted(self.absent.items()))
        return [*self.table.skipped, *absent]

    def _check_names(self) -> None:
        """Rows with one name and different hours are the parts of a split shift."""
        named = [name for name in self.at_work(self.ids) if name is not None]
        hours = self.find("shift") or self.find("from")
        if len(set(named)) < len(named) and hours:
            twice = next(name for name in named if named.count(name) > 1)
            if len({cell for cell, name in zip(hours[0].cells, self.ids, strict=True) if name == twice}) > 1:
                evidence = f"{twice!r} has several shifts, and minlat gives each vehicle one."
                decide("split-shift", self.table.source, evidence, "Plan each row as a vehicle of its own")
                self.ids = [
                    name and new for name, new in zip(self.ids, distinct(list(map(str, self.ids))), strict=True)
                ]

    def _naming(self) -> list[Column]:
        """First the best that tells the vehicles apart, or else the best of all, which the model then refuses."""
        free, chosen = self.roles.free(), list(map(self.roles.column, self.roles.chosen.get("id", ())))
        if "id" in self.roles.chosen and not chosen:
            return []
        found = (name for meaning in ("fleet id", "assigned") for name in headings.matching(meaning, free))
        sure = [name for meaning in ("id", "name") for group in headings.sure(meaning, free) for name in group]
        columns = [self.roles.column(name) for name in dict.fromkeys([*sure, *found])]
        return chosen + sorted(
            (column for column in columns if column.sample()),
            key=lambda column: (
                headings.plain(column.heading) != "id"
                and (len(set(column.cells)) < len(column.cells) or "" in column.cells)
            ),
        )
