"""When each job was reported, when it should start, and whether it must be done."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, CellError, flag_of, is_duration, is_flag, is_number, parse_cells, quoted
from minlat.io.tables.day import clock, dates, windows
from minlat.io.tables.day.clock import Kind, Moment, Span
from minlat.io.tables.day.timetable import Timetable
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, choice
from minlat.io.tables.service import spelt_out
from minlat.io.units import HOURS
from minlat.model.clock import DAY, elapsed, later_date
from minlat.questions import Choice


class Deadlines:
    """An SLA such as 4 h counts from when its job was reported, if that is a time by the clock."""

    def __init__(self, reading: Reading, free: list[str], ready: Column | None) -> None:
        """With no column of their own, jobs are reported when they are `ready`."""
        self._reading, roles, with_dates = reading, reading.roles, partial(_with_dates, reading)
        found = (roles.first(role, role, lambda each: _holds_times(with_dates(each), free)) for role in _ROLES)
        self._reported, self._sla = (column and with_dates(column) for column in found)
        if self._reported is None and ready is not None:
            roles.take("reported", ready)
            self._reported = ready
        self._allowances: list[float | None] = [None] * len(reading.ids)

    def add_to(self, times: Timetable) -> None:
        """Each row gets a last span, from its reporting to its SLA."""
        if not any(column and column.sample() for column in (self._reported, self._sla)):
            return
        self._reading.table.check_day()
        reported = self._moments(times, self._reported, 0)
        if (sla := self._sla) is not None and any(each and each.kind is Kind.CLOCK for each in reported):
            self._allowances = self._lengths(sla)
            sla = sla._replace(
                cells=tuple(c if a is None else "" for c, a in zip(sla.cells, self._allowances, strict=True))
            )
        spans = map(Span, reported, self._moments(times, sla, DAY))
        times.rows = [[*row, span] for row, span in zip(times.rows or [[] for _ in reported], spans, strict=True)]
        times.has_deadlines = True

    def rules(self, counted: Sequence[tuple[float | None, float | None]]) -> dict[str, Any]:
        counted = counted[: len(self._allowances)]
        pairs = zip(counted, self._allowances, strict=False)
        found = {
            "reported": [reported for reported, _ in counted],
            "sla": [sla if allowed is None else (reported or 0) + allowed for (reported, sla), allowed in pairs],
        }
        for row, (reported, sla) in enumerate(zip(*found.values(), strict=True)):
            if reported is not None and sla is not None and sla < reported and row not in self._reading.bases:
                raise InputError(
                    f"{self._reading.describe(row)}: it was due before it was reported. Correct one of the dates."
                )
        return {name: rule for name, rule in found.items() if any(each is not None for each in rule)}

    def _moments(self, times: Timetable, column: Column | None, on_a_date: float) -> list[Moment | None]:
        """A date alone stands for that time `on_a_date`."""
        if column is None:
            return [None] * len(self._reading.ids)
        days = [
            clock.dates_of(cell) if ":" not in str(cell) or not isinstance(cell, str) else None for cell in column.cells
        ]
        timed = column._replace(cells=tuple("" if day else cell for cell, day in zip(column.cells, days, strict=True)))
        found = times.moments_in(timed, f"To plan without the column, give {choice(private=column.heading)}.")
        return [
            Moment(on_a_date, dates=day, has_day=True) if day else each for day, each in zip(days, found, strict=True)
        ]

    def _lengths(self, column: Column) -> list[float | None]:
        reading, name = self._reading, column.heading
        unit = reading.roles.options.unit("sla") or headings.heading(name).time_unit
        if unit is None and any(is_number(cell) and reading.numerals.number(cell) < 1e9 for cell in column.sample()):
            choices = (Choice(word.capitalize(), {"units": {"sla": word}}) for word in ("hours", "minutes"))
            evidence = f"{column.shown()} counts from when each job was reported. What unit are the numbers in?"
            reading.roles.ask("unit", evidence, choices, [name])

        def parse(cell: Any) -> float | None:
            if is_number(cell):
                return reading.numerals.time(cell, unit or HOURS) if reading.numerals.number(cell) < 1e9 else None
            if isinstance(cell, str) and (days := _DAYS.fullmatch(cell)):
                return int(days[1]) * DAY
            is_length = isinstance(cell, str) and ":" not in cell and is_duration(spelt_out(cell))
            return reading.numerals.time(spelt_out(cell)) if is_length else None

        lengths = parse_cells(column.cells, parse, lambda row: f"{reading.describe(row)}: the {quoted(name)}")
        if any(each is not None for each in lengths):
            reading.roles.take("sla", column, "from when the job was reported")
        return lengths


_ROLES = "reported", "sla"
_DAYS = re.compile(r"(\d{1,3}) ?d(?:ays?)?", re.IGNORECASE)


def musts_of(reading: Reading, free: list[str]) -> list[bool] | None:
    column = reading.roles.first(
        "must", "must", lambda each: each.heading in free and (each.is_sure or each.mostly(is_flag))
    )
    if column is None:
        return None

    def parse(cell: Any) -> bool:
        if cell not in BLANKS and not is_flag(cell):
            raise CellError("is neither yes nor no. Correct it, or leave the cell empty.")
        return bool(flag_of(cell))

    return parse_cells(column.cells, parse, lambda row: f"{reading.describe(row)}: the {quoted(column.heading)}")


def _with_dates(reading: Reading, column: Column) -> Column:
    """Numbers that a spreadsheet would show as dates about the plan's are those dates."""
    if not (day := dates.given_day(reading.roles.options)) or headings.heading(column.heading).time_unit:
        return column
    numbers = {cell: reading.numerals.number(cell) for cell in set(column.cells) if is_number(cell)}
    if not all(abs(number - (day[0] - dates.DAY_ZERO).days) < 1000 for number in numbers.values()):
        return column

    def text(number: float) -> str:
        whole, seconds = divmod(round(number * DAY), DAY)
        return f"{later_date(dates.DAY_ZERO, whole)} {elapsed(seconds) if seconds else ''}".strip()

    return column._replace(cells=tuple(text(numbers[cell]) if cell in numbers else cell for cell in column.cells))


def _holds_times(column: Column, free: list[str]) -> bool:
    """Under a firm's own heading, a bare number may be anything."""

    def is_time(cell: Any) -> bool:
        if is_number(cell):
            return column.is_sure or headings.heading(column.heading).time_unit is not None
        return bool(clock.kind_of(cell) or clock.dates_of(cell) or _DAYS.fullmatch(str(cell)))

    return column.heading in free and windows.holds(column, is_time)
