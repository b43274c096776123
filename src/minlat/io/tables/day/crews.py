"""A table of vehicles: their names and numbers, and who is at work."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from minlat import limits
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, CellError, Numerals, check_not_error, is_number, label, parse_cells, quoted
from minlat.io.tables.day import absences, away
from minlat.io.tables.day.rota import Rota
from minlat.io.tables.roles import Column
from minlat.io.tables.vocabulary import MEANINGS
from minlat.model.clock import later_date
from minlat.model.details import Skipped
from minlat.model.stops import StopId

FACTORS = 0.1, 10  # a speed factor or a pace beyond these is more likely a speed or a percentage
T = TypeVar("T")


class Crews:
    """A vehicle that is `absent` keeps its row, with a count of 0, since its home is still no customer. So does a row
    that is for none of the plan's days. `away` has, for each column of absences, those of each row.
    """

    def __init__(self, rota: Rota) -> None:
        table, roles = rota[:2]
        self.rota, self.table, self.roles = rota, table, roles
        self.numerals = Numerals(table.source, list(table.columns.values()), table.delimiter)
        self.naming = self._naming()
        self.ids: list[StopId | None] = [None] * len(table.lines)
        for column in self.naming[:1]:
            roles.take("id", column)
            for row, cell in enumerate(column.cells):
                check_not_error(cell, table.place(row), "name")
                self.ids[row] = cell if type(cell) is int else label(cell) or None
        self.absent, timed = absences.absent_of(
            roles, table, {row: "" for row, days in enumerate(rota.days) if days == ()}
        )
        self.away = [(column, self.parsed(column, away.absences_in)) for column in timed]
        self.days_off: list[tuple[int, str, str]] = []  # a row, the day, and the reason
        self.currents: dict[int, int] = {}  # by row, that of the place where the vehicle is now
        counts = enumerate(self.whole_numbers("count"))
        self.counts = [0 if row in self.absent else 1 if count is None else count for row, count in counts]
        self.starts: list[int | None] = [None] * len(self.ids)
        self.ends = list(self.starts)
        self.reloads: list[list[int] | bool | None] = [None] * len(self.ids)  # rows, or whether it does at its start

    def describe(self, row: int) -> str:
        day = self.rota.labels[row] and f" on {self.rota.labels[row]}"
        return self.table.place(row) + (day if self.ids[row] is None else f": vehicle {self.ids[row]!r}{day}")

    def at_work(self, values: Sequence[T]) -> list[T]:
        return [value for row, value in enumerate(values) if row not in self.absent]

    def places_named(self) -> set[str]:
        """The cells that may name a row of the stops, where a vehicle starts, ends or reloads."""
        columns = (column for role in ("home", "start", "end", "reload") for column in self.find(role))
        return {label(cell) for column in columns for cell in column.cells}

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
        off = [(row, self._day_of(row), why) for row, why in sorted(self.absent.items()) if why] + self.days_off
        found = (
            Skipped(None, f"{why} on {day}" if day else why, self.table.place(r), self.ids[r]) for r, day, why in off
        )
        return [*self.table.skipped, *dict.fromkeys(found)]

    def factors(self, role: str) -> list[float | None]:
        def parse(cell: Any) -> float:
            text = label(cell).removesuffix("x").strip()
            factor = (
                self.numerals.number(text[:-1]) / 100
                if text.endswith("%")
                else self.numerals.number(cell if text == label(cell) else text)
            )
            if not FACTORS[0] <= factor <= FACTORS[1]:
                raise CellError(f"is not from {FACTORS[0]} to {FACTORS[1]}. The usual is 1, or 100%.")
            return factor

        def fits(column: Column) -> bool:
            return column.heading == role or column.mostly(lambda cell: is_number(label(cell).rstrip("x% ")))

        return self.parsed(self.take(role, fits), parse)

    def _day_of(self, row: int) -> str:
        """In a plan of several."""
        rota, days = self.rota, self.rota.days[row]
        if (rota.length or 1) == 1 or not days or not rota.day:
            return ""
        return rota.labels[row] or str(later_date(rota.day[0], days[0]))

    def _naming(self) -> list[Column]:
        """First the best that tells the vehicles apart, or else the best of all, which the model then refuses."""
        free, chosen = self.roles.free(), list(map(self.roles.column, self.roles.chosen.get("id", ())))
        if "id" in self.roles.chosen and not chosen:
            return []
        found = (name for meaning in ("fleet id", "assigned") for name in headings.matching(meaning, free))
        sure = [name for meaning in ("id", "name") for group in headings.sure(meaning, free) for name in group]
        columns = [self.roles.column(name) for name in dict.fromkeys([*sure, *found])]
        is_rota = any(days is not None for days in self.rota.days)  # whose vehicles have several rows
        most = max((len(set(each.cells)) for each in columns), default=0) if is_rota else len(self.table.lines)
        return chosen + sorted(
            (column for column in columns if column.sample()),
            key=lambda column: (
                headings.plain(column.heading) != "id" and (len(set(column.cells)) < most or "" in column.cells)
            ),
        )
