"""Each vehicle's shifts, day by day, with their breaks and absences."""

import math
from collections.abc import Iterator
from typing import Any

from minlat import limits
from minlat.errors import InputError
from minlat.io.tables import headings
from minlat.io.tables.cells import CellError, quoted
from minlat.io.tables.day import away, clock, dates, windows
from minlat.io.tables.day.breaks import Break, Breaks, check_bare, is_stated, spans_in
from minlat.io.tables.day.crews import Crews
from minlat.io.tables.day.timeline import Timeline, Times
from minlat.io.tables.day.timetable import Timetable
from minlat.io.tables.service import spelt_out
from minlat.io.units import HOURS, TimeUnit
from minlat.model.clock import DAY, later_date

WEEK = 7 * DAY
_LIKE_MINUTES = (540, 1080, 1620)  # the seconds in .15, .30 and .45 of an hour


class Hours:
    """Fills `times` with a row for each part of each vehicle's shift: its span, and then those of its breaks.

    `rows` has the table's row for each.
    """

    def __init__(self, crews: Crews, times: Timetable) -> None:
        self._crews, self._times = crews, times
        self._most = crews.take("max_hours")
        opens, closes = (
            crews.take(role, lambda column: column.is_sure or windows.holds(column, clock.kind_of))
            for role in ("from", "until")
        )
        shifts = spans_in(
            crews, times, opens, closes, crews.take("shift", lambda each: windows.holds(each, clock.is_span))
        )
        self._breaks = Breaks(crews, times)
        self.rows = [row for row, parts in enumerate(shifts) for _ in parts]
        times.rows = [[part, *self._breaks.spans(row)] for row, parts in enumerate(shifts) for part in parts]
        times.describe = lambda part: crews.describe(self.rows[part])

    def shifts(
        self, line: Timeline, plain: TimeUnit | None, bounds: list[Times]
    ) -> list[tuple[int, dict[str, Any] | None]]:
        """Each with its row, as the keywords of a Vehicle. A row that has none is there with None.

        `plain` is the unit of the shifts' bare numbers, and `bounds` has each row's daily hours at its depots.
        """
        crews, found = self._crews, list[tuple[int, int, dict[str, Any] | None]]()
        self._breaks.read_lengths(plain)
        hours, parts = self._most_hours(), dict[int, list[Times]]()
        for row, (shift, *_) in zip(self.rows, line.shifts, strict=True):
            parts.setdefault(row, []).append(shift)
        for row, (shift, *spans), offset in zip(self.rows, line.shifts, line.offsets, strict=True):
            days = self._days(row, offset, line.clock.days) if row not in crews.absent else ()
            breaks = self._breaks.of(row, shift, spans) if days else []
            if parts[row][1:] or line.clock.days > 1 or crews.rota.labels[row]:
                breaks = list(_within(shift, parts[row], breaks, [span for span in spans if span != (None, None)]))
            if days and line.clock.days > 1:
                shift = self._bounded(row, shift, bounds[row], hours[row], line)
            own = [(day, times) for day in days if (times := self._on(day, row, shift, breaks, line)) is not None]
            found += [(day, row, times | {"max_hours": hours[row]}) for day, times in own]
            found += [(0, row, None)] * (not own)
            limits.check_vehicles(len(found) - len(self.rows))
        return [(row, times) for _, row, times in sorted(found, key=lambda each: each[0])]

    def _days(self, row: int, offset: int | None, count: int) -> tuple[int, ...]:
        """`offset` is the day that its cells name. A night's shift of the day before may not be over."""
        if offset is not None:
            return (offset,) if -1 <= offset < count else ()
        return tuple(range(count)) if (days := self._crews.rota.days[row]) is None else days

    def _bounded(self, row: int, shift: Times, bounds: Times, hours: float | None, line: Timeline) -> Times:
        """In a plan of several days, every shift ends."""
        opens = max((each for each in (shift[0], bounds[0]) if each is not None), default=0)
        until = min((each for each in (shift[1], bounds[1]) if each is not None), default=None)
        if until is None and hours is None:
            cause = f"its shift has no end, and the plan is for {line.clock.days} days"
            raise InputError(f"{self._crews.describe(row)}: {cause}. Give it hours such as 8:00-17:00.")
        return opens, max(opens, opens + DAY if until is None else until) if bounds != (
            None,
            None,
        ) or until is None else until

    def _on(self, day: int, row: int, shift: Times, breaks: list[Break], line: Timeline) -> dict[str, Any] | None:
        """None if it is absent for the day, or that shift is over before a plan of several days begins."""

        def at(time: float | None) -> float | None:
            return None if time is None else line.elapsed(time + day * DAY)

        opens, until = at(shift[0]), at(shift[1])
        if line.clock.days > 1 and until is not None and until <= 0:
            return None
        if (spans := self._absences(row, day, shift, line)) is None:
            return None
        timed = [(length, at(first), at(last)) for length, first, last in breaks]
        return {"from_": opens, "until": until, "breaks": timed, "unavailable": spans}

    def _absences(self, row: int, day: int, shift: Times, line: Timeline) -> list[tuple[float, float]] | None:
        crews, spans = self._crews, list[tuple[float, float]]()
        for column, absences in ((column, own) for column, cells in crews.away if (own := cells[row])):
            subject = f"{crews.describe(row)}: the {quoted(column.heading)} {quoted(column.cells[row])}"
            if line.clock.start is None:
                raise InputError(f"{subject} needs times by the clock. Give the vehicle a shift such as 8:00-17:00.")
            if not line.clock.dates and any(each.days for each in absences):
                dates.ask_day(
                    crews.roles.options, crews.table.source, f"{column.shown()} names days.", (), [column.heading]
                )
            first = line.clock.dates and later_date(dates.first_of(line.clock.dates), -int(line.origin // DAY))
            hours = (line.origin + (shift[0] or 0), math.inf if shift[1] is None else line.origin + shift[1])
            try:
                found = away.spans_of(absences, first or None, day, hours, crews.table.source)
            except CellError as error:
                raise InputError(f"{subject} {error}") from None
            if found is None:
                crews.days_off.append(
                    (row, line.clock.day_name(day), f"its {quoted(column.heading)} is {quoted(column.cells[row])}")
                )
                return None
            spans += [(line.elapsed(a - line.origin), line.elapsed(b - line.origin)) for a, b in found]
        return spans

    def _most_hours(self) -> list[float | None]:
        crews, travel = self._crews, self._times.travel
        unit = self._most and headings.heading(self._most.heading).time_unit
        unit = unit or (HOURS if "max_hours" in crews.roles.chosen else None)

        def parse(cell: Any) -> float | None:
            if clock.is_any_time(cell):
                return None
            if not travel.in_seconds:
                check_bare(cell, travel)
                return crews.numerals.time(spelt_out(cell))
            if not unit and not is_stated(cell):
                raise CellError("has no unit. Head its column max_hours, or write it as in 8 h.")
            most = crews.numerals.time(spelt_out(cell), unit or HOURS)
            if unit is HOURS and not is_stated(cell) and round(most % clock.HOUR) in _LIKE_MINUTES:
                raise CellError("could be hours and minutes, or a decimal. Write it as in 7:30.")
            if most > WEEK:
                raise CellError("is more than a week. Give the hours of one shift, as in 8 or 7:30.")
            return most

        return crews.parsed(self._most, parse)


def _within(shift: Times, parts: list[Times], breaks: list[Break], stated: list[Times]) -> Iterator[Break]:
    """Of a row with several shifts, a break belongs to those that it lies in. With no times, to the longest part."""

    def length(part: Times) -> float:
        return math.inf if part[1] is None else part[1] - (part[0] or 0)

    for each in breaks if stated or shift == max(parts, key=length) else ():
        is_early = shift[0] is not None and each[2] is not None and each[2] < shift[0]
        is_late = shift[1] is not None and each[1] is not None and each[1] + each[0] > shift[1]
        yield from [each] * (not is_early and not is_late)
