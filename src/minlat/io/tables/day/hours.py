"""Each vehicle's shift and break."""

import re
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
SHORTEST_BREAK, WEEK = 300, 7 * 24 * clock.HOUR  # seconds
_LIKE_MINUTES = (540, 1080, 1620)  # the seconds in .15, .30 and .45 of an hour
_MEAL = re.compile(r"lunch|meal|mittag|d[eé]jeuner|repas|almuerzo|comida|almo[cç]o", re.IGNORECASE)
_BREAK_END = re.compile(r"(ends?|ende|finish|fin|fim)\b")


class Hours:
    """Fills `times` with two spans for each vehicle: its shift, and when its break may start.

    A break that is given as 12:00-12:30, with no length, is fixed: its span is then the break itself.
    """

    def __init__(self, crews: Crews, times: Timetable) -> None:
        self._crews, self._times = crews, times
        self._most = crews.take("max_hours")
        shifts = self._spans("from", "until", "shift")
        self._lengths = crews.take("break", lambda column: not column.mostly(clock.is_span))
        before = len(times.columns)
        pauses = self._spans(
            "break_from", "break_end" if crews.roles.chosen.get("break_end") else "break_to", "break_window"
        )
        self._pause_headings = times.columns[before:]
        if self._lengths is None and "breakto" in map(headings.plain, self._pause_headings):
            pauses = self._without_length(pauses)
        self._check_one_break()
        times.rows = [list(pair) for pair in zip(shifts, pauses, strict=True)]

    def keywords(self, counted: list[list[Times]], plain: TimeUnit | None) -> list[dict[str, Any]]:
        """A Vehicle's, from its two spans once they are counted. `plain` is the unit of the shifts' bare numbers."""
        breaks, hours = self._breaks(counted, plain), self._most_hours()
        return [
            {"from_": first, "until": last, "max_hours": hours[row]} | breaks[row]
            for row, ((first, last), _) in enumerate(counted)
        ]

    def _most_hours(self) -> list[float | None]:
        crews, travel = self._crews, self._times.travel
        unit = self._most and headings.heading(self._most.heading).time_unit
        unit = unit or (HOURS if "max_hours" in crews.roles.chosen else None)

        def parse(cell: Any) -> float | None:
            if clock.is_any_time(cell):
                return None
            if not travel.in_seconds:
                _check_bare(cell, travel)
                return crews.numerals.time(spelt_out(cell))
            if not unit and not _is_stated(cell):
                raise CellError("has no unit. Head its column max_hours, or write it as in 8 h.")
            most = crews.numerals.time(spelt_out(cell), unit or HOURS)
            if unit is HOURS and not _is_stated(cell) and round(most % clock.HOUR) in _LIKE_MINUTES:
                raise CellError("could be hours and minutes, or a decimal. Write it as in 7:30.")
            if most > WEEK:
                raise CellError("is more than a week. Give the hours of one shift, as in 8 or 7:30.")
            return most

        return crews.parsed(self._most, parse)

    def _check_one_break(self) -> None:
        """The length of a Break may not be that of the Lunch beside it."""
        roles, length = self._crews.roles, self._lengths
        if length is None or not length.sample() or "break" in roles.chosen or not self._pause_headings:
            return
        if len({bool(_MEAL.search(name)) for name in (length.heading, *self._pause_headings)}) > 1:
            own, times = quoted(length.heading), listing(self._pause_headings)
            choices = [
                roles.giving(f"Two: plan without {own}", private=length.heading),
                roles.giving(f"One: {own} is its length", **{"break": length.heading}),
            ]
            evidence = f"are {own} and {times} one break or two? minlat gives each vehicle one."
            roles.ask("breaks", evidence, choices, [length.heading, *self._pause_headings])

    def _breaks(self, counted: list[list[Times]], plain: TimeUnit | None) -> list[dict[str, Any]]:
        crews = self._crews
        if self._lengths is None:
            self._times.options.refuse_unit("break", because=f"no column of {crews.table.source} gives breaks")
            return [self._fixed(row, *span) for row, (_, span) in enumerate(counted)]
        # "Lunch end" is when it is over, and not when it may still start.
        ends = (_BREAK_END.search(headings.worded(name)) for name in self._pause_headings)
        is_end = "break_end" in crews.roles.taken or (any(ends) and "break_to" not in crews.roles.chosen)
        found = []
        for row, length in enumerate(self._read_lengths(self._lengths, plain)):
            (opens, until), (first, last) = counted[row]
            if length and last is not None and is_end:
                last = last - length if first is None or first > last else max(first, last - length)
            elif length and last is None and first is not None:
                labels = {"fixed": "At that time", "later": "At any time from then on, even once the work is done"}
                evidence = "a break has a start and no latest start. When is it taken?"
                last = first if decide("break-start", crews.table.source, evidence, labels) != "later" else None
            elif length and last is None and until is not None:
                third = (until - (opens or 0)) / 3
                first, last = (opens or 0) + third, max(until - third - length, (opens or 0) + third)
            found.append({"break_": length, "break_from": first, "break_to": last})
        return found

    def _spans(self, opens: str, closes: str, both: str) -> list[Span]:
        """From a pair of columns, or else from one cell. Each argument is a role."""
        crews, times = self._crews, self._times
        pair = (
            crews.take(role, lambda column: column.is_sure or windows.holds(column, clock.kind_of))
            for role in (opens, closes)
        )
        sides = [times.moments_in(column) if column else [None] * len(crews.ids) for column in pair]
        spans = [Span(first, last) for first, last in zip(*sides, strict=True)]
        if column := crews.take(both, lambda column: windows.holds(column, clock.is_span)):
            for row, found in enumerate(times.spans_in(column)):
                if len(found) > 1:
                    cause = f"the {quoted(column.heading)} {quoted(column.cells[row])} has several parts"
                    raise InputError(f"{crews.describe(row)}: {cause}. Give one shift, and one break within it.")
                for span in found:
                    spans[row] = Span(spans[row].opens or span.opens, spans[row].closes or span.closes, True)
        return spans

    def _without_length(self, pauses: list[Span]) -> list[Span]:
        for row in [row for row, span in enumerate(pauses) if span.opens or span.closes][:1]:
            raise InputError(f"{self._crews.describe(row)}: its break has no length. Add a column headed break.")
        return pauses

    def _fixed(self, row: int, first: float | None, last: float | None) -> dict[str, Any]:
        if first is None and last is None:
            return {}
        if first is None or last is None:
            raise InputError(f"{self._crews.describe(row)}: its break has no length. Add a column headed break.")
        return {"break_": last - first, "break_from": first, "break_to": first}

    def _read_lengths(self, column: Column, plain: TimeUnit | None) -> list[float | None]:
        crews, travel, source = self._crews, self._times.travel, self._crews.table.source
        own = self._times.options.unit("break") or headings.heading(column.heading).time_unit
        bare = crews.parsed(column, lambda cell: 0 if _is_stated(cell) else crews.numerals.number(cell))
        longest = max(filter(None, bare), default=0)
        unit = (own or self._guessed(longest, plain)) if travel.in_seconds else SECONDS

        def parse(cell: Any) -> float:
            if clock.is_any_time(cell):
                return 0
            if not travel.in_seconds:
                _check_bare(cell, travel)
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


def _check_bare(cell: Any, travel: Travel) -> None:
    """For travel times that have no unit."""
    if _is_stated(cell):
        raise CellError(f"has a unit, but {travel.source} does not. Give {matrix_units()}.")


def _is_stated(cell: Any) -> bool:
    return is_duration(spelt_out(cell)) or clock.is_any_time(cell)
