"""A table of vehicles: their names and numbers, and an account of its columns."""

import re
from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

from minlat import limits
from minlat.errors import InputError, warn
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, CellError, Numerals, check_not_error, label, listing, parse_cells, quoted
from minlat.io.tables.day import clock
from minlat.io.tables.roles import Column, Roles
from minlat.io.tables.table import Table
from minlat.model.shifts import Vehicle
from minlat.model.stops import StopId

_OWN_HEADINGS = ", ".join(each.name.removesuffix("_") for each in fields(Vehicle)) + " and home"
_LIKE_A_RULE = re.compile(
    r"\b(max|min\b|limit|cost|rate\b|speed|range|zone|area|region|territor|overtime|availab|active|status|off\b|absen"
    r"|day|date|break|lunch|pause|rest\b|shift|hours|time|distance|capa[cz]|skill|qualif|cert|start|end\b|home|depot"
    r"|base|return|profile|lat|lon|lng|address|adresse|postcode|zip|kosten|gebiet|schicht|cout|vitesse|velocidad|[xy]$"
    r"|seats|refrig|equipment|licen[cs]e(?! plate))"
)
_LIKE_A_REMARK = re.compile(r"^\W|:|^total|\S(\s\S+){3}", re.IGNORECASE)

T = TypeVar("T")


class Crews:
    """Hands the table's columns out. `used` says what each became."""

    def __init__(self, table: Table) -> None:
        self.table, self.roles = table, Roles(table.columns, {}, table.source)
        self.numerals = Numerals(table.source, list(table.columns.values()), table.delimiter)
        self.used: dict[str, str] = {}
        self.notes: list[str] = []
        self.naming = self._naming()
        self.ids: list[StopId | None] = [None] * len(table.lines)
        for column in self.naming[:1]:
            self.used[column.heading] = "names"
            for row, cell in enumerate(column.cells):
                check_not_error(cell, table.place(row), "name")
                self.ids[row] = cell if type(cell) is int else label(cell) or None
        self.counts = [1 if count is None else count for count in self.whole_numbers("count", "counts")]

    def describe(self, row: int) -> str:
        return self.table.place(row) + ("" if self.ids[row] is None else f": vehicle {self.ids[row]!r}")

    def free(self) -> list[str]:
        return [heading for heading in self.table.columns if heading not in self.used]

    def take(self, role: str, said: str, fits: Callable[[Column], bool] = lambda _: True) -> Column | None:
        """The free column with the best heading whose cells fit. minlat's own heading is the best, and sure."""
        own = headings.plain(role)
        names = sorted(headings.matching(f"fleet {role}", self.free()), key=lambda name: headings.plain(name) != own)
        if role.startswith("start "):  # a vehicle's plain lat or x is where it is
            names += (name for group in headings.sure(role.removeprefix("start "), self.free()) for name in group)
        for column in (self.roles.column(name, headings.plain(name) == own) for name in names):
            if fits(column):
                self.used[column.heading] = said
                return column
        return None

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

    def whole_numbers(self, role: str, said: str) -> list[int | None]:
        def parse(cell: Any) -> int:
            if not (number := self.numerals.number(cell)) >= 0 or number % 1 != 0:
                raise CellError("is not a whole number, zero or more. Correct it, or leave the cell empty.")
            return int(min(number, limits.MOST_DAY_STOPS))

        return self.parsed(self.take(role, said), parse)

    def account(self) -> list[str]:
        """Warns of the columns that are left, if they look like rules."""
        if not self.used:
            raise InputError(
                f"{self.table.source}: none of the columns {listing(self.table.columns)} describes a vehicle. "
                f"A fleet's headings are {_OWN_HEADINGS}."
            )
        self._check_last_row()
        left = [self.roles.column(name) for name in self.free()]
        if rules := [column.heading for column in left if column not in self.naming and _is_like_a_rule(column)]:
            subject = f"columns {listing(rules)} are" if len(rules) > 1 else f"column {listing(rules)} is"
            warn(
                f"{self.table.source}: the {subject} not used, so the plan may break a rule there. Remove or rename "
                f"what is no rule. A fleet's headings are {_OWN_HEADINGS}; a place is start_lat and start_lon."
            )
        used = ", ".join(f"{quoted(name)} as {self.used[name]}" for name in self.table.columns if name in self.used)
        unused = f" Not used: {listing(self.free(), len(left))}." * bool(left)
        count = sum(self.counts)
        return [f"The fleet of {count:,} is from {self.table.source}: {used}.{unused}", *self.notes]

    def _check_last_row(self) -> None:
        """A remark under the table would be a vehicle that is bound by no rule."""
        *others, last = zip(*self.table.columns.values(), strict=True)
        filled = [label(cell) for cell in last if cell != ""]
        fewest = min((len(row) - row.count("") for row in others), default=0)
        if len(filled) == 1 and fewest > (1 if _LIKE_A_REMARK.search(filled[0]) else 2):
            warn(f"{self.table.place(len(others))} was read as a vehicle with no rules. If it is a remark, remove it.")

    def _naming(self) -> list[Column]:
        """First the best that tells the vehicles apart, or else the best of all, which the model then refuses."""
        found = (
            name for meaning in ("fleet id", "assigned") for name in headings.matching(meaning, self.table.columns)
        )
        sure = [name for meaning in ("id", "name") for group in headings.sure(meaning, self.free()) for name in group]
        columns = [self.roles.column(name) for name in dict.fromkeys([*sure, *found])]
        return sorted(
            (column for column in columns if column.sample()),
            key=lambda column: (
                headings.plain(column.heading) != "id"
                and (len(set(column.cells)) < len(column.cells) or "" in column.cells)
            ),
        )


def _is_like_a_rule(column: Column) -> bool:
    if not column.sample():
        return False
    is_timed = column.mostly(
        lambda cell: clock.kind_of(cell) is clock.Kind.CLOCK or (":" in str(cell) and clock.is_span(cell))
    )
    return is_timed or bool(_LIKE_A_RULE.search(" ".join(headings.words_of(column.heading))))
