"""Each vehicle's breaks. The columns of one break share a word, as in Lunch (min), Lunch from and Lunch to."""

import re
from dataclasses import dataclass, field
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import headings
from minlat.io.tables.cells import CellError, is_duration, listing, quoted
from minlat.io.tables.day import clock, windows
from minlat.io.tables.day.clock import Kind, Span
from minlat.io.tables.day.crews import Crews
from minlat.io.tables.day.timeline import Times
from minlat.io.tables.day.timetable import Timetable, matrix_units
from minlat.io.tables.roles import Column
from minlat.io.tables.service import Travel, ask_travel_unit, spelt_out
from minlat.io.units import HOURS, MINUTES, SECONDS, TimeUnit
from minlat.questions import Choice, decide

MOST_HOURS, MOST_MINUTES = 3, 180  # a bare break beside clock times is in the first unit that makes it no longer
SHORTEST_BREAK = 300  # seconds
_MEAL = re.compile(r"lunch|meal|mittag|d[eé]jeuner|repas|almuerzo|comida|almo[cç]o", re.IGNORECASE)
_WHICH = re.compile(r"\b(morning|afternoon|evening|tea|coffee|second|third|am|pm|[2-9])\b")
_BREAK_END = re.compile(r"(ends?|ende|finish|fin|fim)\b")

Break = tuple[float, float | None, float | None]  # its length, and between which times it starts


@dataclass
class _Group:
    """The columns of one break, by role; and by row, its spans and its length."""

    columns: dict[str, Column] = field(default_factory=dict)
    spans: list[list[Span]] = field(default_factory=list)
    lengths: list[float | None] | None = None

    def timed(self) -> list[str]:
        return [column.heading for role, column in self.columns.items() if role != "break"]


class Breaks:
    """A break that is given as 12:00-12:30, with no length, is fixed: its span is then the break itself."""

    def __init__(self, crews: Crews, times: Timetable) -> None:
        self._crews, self._times = crews, times
        self._groups = self._grouped()
        for group in self._groups:
            group.spans = self._spans(group)

    def spans(self, row: int) -> list[Span]:
        return [span for group in self._groups for span in group.spans[row]]

    def read_lengths(self, plain: TimeUnit | None) -> None:
        """`plain` is the unit of the shifts' bare numbers."""
        for group in (group for group in self._groups if "break" in group.columns):
            group.lengths = self._lengths(group.columns["break"], plain)
        if not any(group.lengths for group in self._groups):
            self._times.options.refuse_unit("break", because=f"no column of {self._crews.table.source} gives breaks")

    def of(self, row: int, shift: Times, counted: list[Times]) -> list[Break]:
        """From its spans, once they are counted."""
        times = iter(counted)
        found = (self._break(group, row, shift, *next(times)) for group in self._groups for _ in group.spans[row])
        return list(filter(None, found))

    def _break(self, group: _Group, row: int, shift: Times, first: float | None, last: float | None) -> Break | None:
        crews, (opens, until) = self._crews, shift
        if group.lengths is None:
            if (first is None) != (last is None):
                raise InputError(f"{crews.describe(row)}: its break has no length. Add a column headed break.")
            return None if first is None or last is None else (last - first, first, first)
        if not (length := group.lengths[row]):
            return None
        # "Lunch end" is when it is over, and not when it may still start.
        is_end = any(_BREAK_END.search(headings.worded(name)) for name in group.timed())
        is_end = "break_end" in group.columns or (is_end and "break_to" not in crews.roles.chosen)
        if last is not None and is_end:
            last = last - length if first is None or first > last else max(first, last - length)
        elif last is None and first is not None:
            labels = {"fixed": "At that time", "later": "At any time from then on, even once the work is done"}
            evidence = "a break has a start and no latest start. When is it taken?"
            last = first if decide("break-start", crews.table.source, evidence, labels) != "later" else None
        elif last is None and until is not None:
            third = (until - (opens or 0)) / 3
            first, last = (opens or 0) + third, max(until - third - length, (opens or 0) + third)
        return length, first, last

    def _grouped(self) -> list[_Group]:
        crews, groups = self._crews, dict[tuple[bool, str], _Group]()
        is_time = lambda column: column.is_sure or windows.holds(column, clock.kind_of)  # noqa: E731
        fits = {
            "break": lambda column: not column.mostly(clock.is_span),
            **dict.fromkeys(("break_from", "break_end", "break_to"), is_time),
            "break_window": lambda column: windows.holds(column, clock.is_span),
        }
        for role in fits:
            for column in crews.find(role, fits[role]):
                key = bool(_MEAL.search(column.heading)), " ".join(_WHICH.findall(headings.worded(column.heading)))
                if (own := groups.setdefault(key, _Group()).columns).setdefault(role, column) is column:
                    crews.roles.take(role, own[role])
        found = list(groups.values())
        roles = [role for group in found for role in group.columns]
        if len(found) > 1 and len(set(roles)) == len(roles) and not self._are_two(found):
            return [_Group({role: column for group in found for role, column in group.columns.items()})]
        return found

    def _are_two(self, groups: list[_Group]) -> bool:
        """The length of a Break may not be that of the Lunch beside it."""
        crews, length = self._crews, next((each for each in groups if "break" in each.columns), None)
        if length is None or length.timed():
            return (
                any("break_window" in each.columns and each is not length for each in groups)
                and len(groups[0].columns) > 1
            )
        column, times = length.columns["break"], [name for each in groups for name in each.timed()]
        if not column.sample() or "break" in crews.roles.chosen:
            return False
        labels = {"two": "Two breaks", "one": f"One: {quoted(column.heading)} is its length"}
        evidence = f"are {quoted(column.heading)} and {listing(times)} one break or two?"
        return decide("breaks", crews.table.source, evidence, labels, columns=[column.heading, *times]) == "two"

    def _spans(self, group: _Group) -> list[list[Span]]:
        crews, columns = self._crews, group.columns
        found = spans_in(
            crews,
            self._times,
            columns.get("break_from"),
            columns.get("break_end") or columns.get("break_to"),
            columns.get("break_window"),
        )
        for row, spans in enumerate(found):
            if "break" in columns and spans[1:]:
                cause = f"its {quoted(columns['break_window'].heading)} has several parts, and one length"
                raise InputError(f"{crews.describe(row)}: {cause}. Give each break its own columns.")
            if "break" not in columns and "breakto" in map(headings.plain, group.timed()) and any(spans[0][:2]):
                raise InputError(f"{crews.describe(row)}: its break has no length. Add a column headed break.")
        return found

    def _lengths(self, column: Column, plain: TimeUnit | None) -> list[float | None]:
        crews, travel, source = self._crews, self._times.travel, self._crews.table.source
        own = self._times.options.unit("break") or headings.heading(column.heading).time_unit
        bare = crews.parsed(column, lambda cell: 0 if is_stated(cell) else crews.numerals.number(cell))
        longest = max(filter(None, bare), default=0)
        unit = (own or self._guessed(longest, plain)) if travel.in_seconds else SECONDS

        def parse(cell: Any) -> float:
            if clock.is_any_time(cell):
                return 0
            if not travel.in_seconds:
                check_bare(cell, travel)
            # No break is 30 seconds long, so 0:30 is in hours and minutes.
            length = crews.numerals.time(spelt_out(cell), unit._replace(clock=unit.clock or 60))
            if travel.in_seconds and length >= 10 * clock.HOUR and clock.kind_of(cell) is Kind.CLOCK:
                raise CellError("looks like a time of day. Give the break's length here, and its time as break_from.")
            return length

        lengths = crews.parsed(column, parse)
        crews.roles.take(
            "break", column, f"its length in {unit.name}" if travel.in_seconds and longest else "its length"
        )
        if own and not travel.in_seconds:
            ask_travel_unit(source, f"the column {quoted(column.heading)} has a unit", travel)
        elif (
            travel.in_seconds
            and longest
            and not own
            and (unit is HOURS or longest * (unit.seconds or 1) < SHORTEST_BREAK)
        ):
            words = ("hours", "minutes", "seconds") if longest <= MOST_HOURS else ("minutes", "seconds")
            choices = (Choice(word.capitalize(), {"units": {"break": word}}) for word in words)
            crews.roles.ask("unit", f"what unit are the numbers in, in {column.shown()}?", choices, [column.heading])
        return lengths

    def _guessed(self, longest: float, plain: TimeUnit | None) -> TimeUnit:
        if self._times.has_clock():
            return HOURS if longest <= MOST_HOURS else MINUTES if longest <= MOST_MINUTES else SECONDS
        stated = (headings.heading(name).time_unit for name in self._times.columns)
        unit = plain or self._times.options.unit("shifts") or next(filter(None, stated), None)
        return unit or self._times.travel.stated or SECONDS


def check_bare(cell: Any, travel: Travel) -> None:
    """For travel times that have no unit."""
    if is_stated(cell):
        raise CellError(f"has a unit, but {travel.source} does not. Give {matrix_units()}.")


def is_stated(cell: Any) -> bool:
    return is_duration(spelt_out(cell)) or clock.is_any_time(cell)


def spans_in(
    crews: Crews, times: Timetable, opens: Column | None, closes: Column | None, both: Column | None
) -> list[list[Span]]:
    """By row, at least one: from a pair of columns, or else from one cell."""
    sides = [times.moments_in(column) if column else [None] * len(crews.ids) for column in (opens, closes)]
    cells = times.spans_in(both) if both else [[] for _ in crews.ids]
    return [
        own if own[1:] else [Span(first or own[0].opens, last or own[0].closes, True) if own else Span(first, last)]
        for first, last, own in zip(*sides, cells, strict=True)
    ]
