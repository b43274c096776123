"""The times of one table, and what its bare numbers mean: 9 may be nine o'clock, and 540 nine hours into the day."""

import datetime
import re
from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

from minlat.errors import InputError
from minlat.io.options import ReadOptions
from minlat.io.tables import headings
from minlat.io.tables.cells import CellError, Numerals, listing, parse_cells, quoted
from minlat.io.tables.day import clock
from minlat.io.tables.day.clock import HOUR, NOON, Kind, Moment, Span
from minlat.io.tables.roles import Column
from minlat.io.tables.service import Travel, ask_travel_unit
from minlat.io.units import HOURS, SECONDS, TimeUnit
from minlat.model.clock import DAY
from minlat.questions import Choice, ask
from minlat.spelling import option

FEW_SECONDS = 2400  # a day that is over by then was more likely typed in minutes, or as 1730
TIMESTAMPS = (1e9, 4e9)  # from 2001 to 2096
EARLY_HOUR, LATE_AFTERNOON = 5, 8  # few spans open before the first; and in 9-5, a close up to the second is pm
_PADDED = re.compile(r"0\d[.,]?\d\d")
_DOTTED = re.compile(r"\d\d?[.,][0-5]\d")
_IN_HOURS = re.compile(r"[(\[]|(\b|_)(h|hrs?|in.hours)$", re.IGNORECASE)

_READINGS = {
    "hh:mm": "Clock times, so that 9 and 900 are 09:00",
    "min-of-day": "Minutes after midnight",
    "s-of-day": "Seconds after midnight",
    **{word: f"{name} from the day's start" for word, name in (("h", "Hours"), ("min", "Minutes"), ("s", "Seconds"))},
}

T = TypeVar("T")


@dataclass
class Timetable:
    """`of` is its name in the unit option. `describe` begins a message about a row. `rows` has each row's spans."""

    source: str
    of: str
    describe: Callable[[int], str]
    numerals: Numerals
    options: ReadOptions
    travel: Travel
    rows: list[list[Span]] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    says_clock: bool = False  # a heading or the option has hh:mm
    has_finish: bool = False  # each row's last window then closes when its work must be over
    has_deadlines: bool = False  # each row's last span is then from when it was reported to its SLA

    def moments_in(self, column: Column, cure: str = "") -> list[Moment | None]:
        unit = self._unit_of(column)
        return self._parsed(column, cure, lambda cell: self._in(unit, clock.moment_of(cell, self.numerals.number)))

    def spans_in(self, column: Column, cure: str = "") -> list[list[Span]]:
        unit = self._unit_of(column)

        def parse(cell: Any) -> list[Span]:
            spans = clock.spans_of(cell, self.numerals.number)
            return [
                span._replace(opens=self._in(unit, span.opens), closes=self._in(unit, span.closes)) for span in spans
            ]

        return self._parsed(column, cure, parse)

    def moments(self, *kinds: Kind) -> Iterator[Moment]:
        return (end for row in self.rows for span in row for end in span[:2] if end and end.kind in kinds)

    def has_clock(self) -> bool:
        return any(self.moments(Kind.CLOCK))

    def change(self, change: Callable[[Moment], Moment]) -> None:
        self.rows = [
            [Span(first and change(first), last and change(last), is_one_cell) for first, last, is_one_cell in row]
            for row in self.rows
        ]

    def settle(self, other: "Timetable") -> TimeUnit | None:
        """Leaves no number bare. Returns the unit that it had to take for them, if they are no clock times."""
        self._read_timestamps()
        if self._may_be_of_day(other):
            self._ask(max(self.moments(Kind.ELAPSED), key=lambda moment: moment.value), self._heading_words())
        bare, unit = set(self.moments(Kind.BARE)), None
        if bare and (times := self._clock_times(bare, other)) is not None:
            self.rows = [[_by_clock(span, times) for span in row] for row in self.rows]
            example = max(bare, key=lambda moment: (moment.value % 1 > 0, moment.value, moment.text))
            self.notes.append(f"The {self.of} are clock times, so {example.text} is {clock.shown(times[example])}.")
        elif bare:
            unit = self._plain_unit(bare, other)
            self.change(lambda moment: self._in(unit, moment) or moment)
            taken = unit.name if self.travel.in_seconds else "the same unit as the travel times"
            self.notes.append(f"The numbers of the {self.of} count from the day's start, in {taken}.")
        if not self.travel.in_seconds and any(self.moments(Kind.CLOCK, Kind.STATED)):
            ask_travel_unit(self.source, f"the {self.of} in {listing(self.columns)} are real times", self.travel)
        return unit

    def _parsed(self, column: Column, cure: str, parse: Callable[[Any], T]) -> list[T]:
        self.columns += [column.heading] * (column.heading not in self.columns)
        try:
            return parse_cells(
                column.cells, cache(parse), lambda row: f"{self.describe(row)}: the {quoted(column.heading)}"
            )
        except InputError as error:
            raise InputError(f"{error} {cure}".rstrip()) from None

    def _unit_of(self, column: Column) -> TimeUnit | None:
        """In "Opening hours" or "Hora inicio", the word for hours is no unit."""
        unit = headings.heading(column.heading).time_unit
        unit = self.options.unit(self.of) or (None if unit is HOURS and not _IN_HOURS.search(column.heading) else unit)
        if unit is not None and unit.seconds is None:
            if unit.clock != 60:
                cause = f"the times in {quoted(column.heading)} cannot be in {unit.name}"
                raise InputError(f"{self.source}: {cause}. Write them as clock times, or as numbers.")
            self.says_clock = True
            return None
        if unit is not None and not self.travel.in_seconds:
            ask_travel_unit(self.source, f"the column {quoted(column.heading)} has a unit", self.travel)
        return unit

    def _in(self, unit: TimeUnit | None, moment: Moment | None) -> Moment | None:
        if unit is None or moment is None or moment.kind is not Kind.BARE:
            return moment
        if unit.is_of_day:
            return Moment(time := round(moment.value * (unit.seconds or 1), 9), has_day=time > DAY)
        seconds = unit.seconds if self.travel.in_seconds else None
        return Moment(moment.value if seconds in (None, 1) else round(moment.value * (seconds or 1), 9), Kind.ELAPSED)

    def _clock_times(self, bare: set[Moment], other: "Timetable") -> dict[Moment, float] | None:
        """None unless the file shows them to be clock times, or they can hardly be anything else."""
        times, values = as_clock_times(bare), [moment.value for moment in bare]
        if times is None and self.says_clock:
            self._refuse_first(lambda moment: as_clock_times([moment]) is None)
        if times is None or self.says_clock:
            return times
        if not any(values):
            return None
        if any(_PADDED.fullmatch(moment.text) for moment in bare):
            return times
        are_hours, are_dotted = 1 < max(values) <= 24, all(_DOTTED.fullmatch(moment.text) for moment in bare)
        if not self.has_clock():
            if not self.travel.in_seconds or max(values) > 24:
                return None
            is_shown = other.has_clock() or are_dotted or any(span.is_one_cell for row in self.rows for span in row)
            if (self.travel.stated or other.options.unit(other.of)) and not other.has_clock():
                return times if is_shown and min(values) >= EARLY_HOUR else None
            are_hours = are_hours and is_shown
        if not are_hours:
            self._ask_of_bare(bare)
        return times

    def _plain_unit(self, bare: set[Moment], other: "Timetable") -> TimeUnit:
        given = self.options.unit(other.of)
        given = given if given and given.seconds and not given.is_of_day else None
        unit, values = given or self.travel.stated or SECONDS, [moment.value for moment in bare]
        if self.travel.in_seconds and any(values) and not given:
            is_brief = max(values) <= (24 if self.travel.stated else FEW_SECONDS) or 0 < max(values) - min(values) < 2
            if is_brief or self.has_clock() or other.has_clock():
                self._ask_of_bare(bare)
        return unit

    def _read_timestamps(self) -> None:
        """Unix time, in seconds or milliseconds. One huge number among small ones only means that there is no limit."""
        numbers = {moment for moment in self.moments(Kind.BARE, Kind.ELAPSED) if moment.value}
        for scale in (1, 1000) if numbers and self.travel.in_seconds else ():
            if all(TIMESTAMPS[0] <= moment.value / scale < TIMESTAMPS[1] for moment in numbers):
                stamps = {moment: clock.stamped(moment.value / scale) for moment in numbers}
                self.change(lambda moment, stamps=stamps: stamps.get(moment, moment))  # type: ignore[misc]
                self.notes.append(f"The numbers of the {self.of} are Unix timestamps.")

    def _may_be_of_day(self, other: "Timetable") -> bool:
        """Whether numbers that have their unit from a heading may count from midnight."""
        has_clock = self.has_clock() or other.has_clock() or self.options.start is not None
        is_late = any(moment.value >= EARLY_HOUR * HOUR for moment in self.moments(Kind.ELAPSED))
        return has_clock and is_late and self.options.unit(self.of) is None

    def _heading_words(self) -> list[str]:
        units = {headings.heading(name).time_unit for name in self.columns}
        return ["hh:mm", "h"] if HOURS in units else ["s-of-day", "s"] if SECONDS in units else ["min-of-day", "min"]

    def _ask_of_bare(self, bare: set[Moment]) -> None:
        last = max(bare, key=lambda moment: moment[::2])
        words = ["hh:mm"] * (as_clock_times(bare) is not None)
        words += ["h", "min"] if last.value <= 24 else ["min-of-day", "min"] if last.value <= 2880 else ["s-of-day"]
        self._ask(last, [*words, "s"])

    def _ask(self, example: Moment, words: list[str]) -> None:
        choices = (Choice(_READINGS[word], {"units": {self.of: word}}) for word in words)
        evidence = f"what are the numbers in {listing(self.columns)}{f', such as {example.text}' * bool(example.text)}?"
        ask("unit", self.source, evidence, *choices, columns=self.columns)

    def _refuse_first(self, is_wrong: Callable[[Moment], bool]) -> None:
        for row, spans in enumerate(self.rows):
            for end in (end for span in spans for end in span[:2] if end and end.kind is Kind.BARE and is_wrong(end)):
                raise InputError(f"{self.describe(row)}: {end.text} is not a clock time. Write it as in 14:30.")
        raise InputError(f"{self.source}: the {self.of} are not all clock times. Write them as in 14:30.")


def as_clock_times(bare: Collection[Moment]) -> dict[Moment, float] | None:
    """Seconds after midnight, if all can be: 9, 8.30, 8.5, 1430, or a workbook's fractions of a day."""
    values = [moment.value for moment in bare]
    if min(values) >= 0 and max(values) <= 1 and any(value % 1 for value in values):
        return {moment: round(moment.value * DAY / 60) * 60 for moment in bare}
    parts = {round(value % 1 * 100, 6) for value in values}
    are_dotted = all(_DOTTED.fullmatch(moment.text) for moment in bare if moment.value % 1)
    are_decimal = not are_dotted and (parts <= {0, 25, 50, 75} or any(part >= 60 or part % 1 for part in parts))
    times: dict[Moment, float] = {}
    for moment in bare:
        if moment.value > 24 or (moment.text.isdigit() and len(moment.text) == 4):
            hours, minutes = divmod(moment.value, 100)
            if minutes % 1 or minutes >= 60 or moment.value > 2400 or len(moment.text) < 3:
                return None
        else:
            hours, minutes = moment.value // 1, moment.value % 1 * (60 if are_decimal else 100)
        times[moment] = hours * HOUR + round(minutes) * 60
    return times if min(values) >= 0 else None


def is_only_a_date(given: Any) -> bool:
    is_date = type(given) is datetime.date or (isinstance(given, str) and ":" not in given)
    return is_date and clock.dates_of(given) is not None


def start_of(given: Any) -> Moment | None:
    """The start option as a clock time. A date alone is none."""
    if given is None or is_only_a_date(given):
        return None
    try:
        number = Numerals("the start option", [], None).number
        found = clock.moment_of(given, number) if isinstance(given, Hashable) else None
    except CellError:
        found = None
    if found is not None and found.kind is Kind.BARE and (times := as_clock_times([found])):
        return Moment(times[found])
    if found is None or found.kind is not Kind.CLOCK:
        raise InputError(
            f"the day's start {quoted(given)} is not a clock time. Give it as in {option('start', '8:00')}."
        )
    return found


def matrix_units() -> str:
    return " or ".join(option("units", {"matrix": word}) for word in ("s", "min"))


def _by_clock(span: Span, times: dict[Moment, float]) -> Span:
    opens, closes = (
        Moment(times[end], is_loose=end.value >= 1 and not end.text.startswith("0")) if end in times else end
        for end in span[:2]
    )
    is_loose = span.is_one_cell and span.closes in times and not span.closes.text.startswith("0")
    if is_loose and opens and closes and closes.value < opens.value <= NOON and closes.value <= LATE_AFTERNOON * HOUR:
        closes = Moment(closes.value + NOON)
    return Span(opens, closes, span.is_one_cell)
