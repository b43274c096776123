"""What a dispatcher says when replanning: what time it is, and which stops are done."""

import datetime
import re
from collections.abc import Container, Hashable, Mapping
from numbers import Real
from typing import Any

from minlat.dispatch.earlier import Earlier
from minlat.dispatch.progress import Mark, UnderWay, is_over
from minlat.dispatch.same_day import ANOTHER_DAY
from minlat.errors import InputError, warn
from minlat.io.tables.cells import CellError, Numerals, flag_of, is_duration, quoted
from minlat.io.tables.day import clock
from minlat.io.tables.day.clock import NOON, Kind, Moment, shown
from minlat.io.tables.day.timetable import as_clock_times
from minlat.io.tables.statuses import status_of
from minlat.model import checks
from minlat.model.clock import DAY
from minlat.model.numbers import excess
from minlat.model.problem import Problem
from minlat.model.values import LARGEST, is_missing
from minlat.questions import CALLED_OFF, Choice, answer_to, ask, insist
from minlat.spelling import Blank, option

_MARKS: dict[str, Mark] = {"done": True, "no-access": False, "open": False, "in-progress": UnderWay()}
_NUMERALS = Numerals("", [], None)
_LACKS_PM = re.compile(r"[1-5]([:.][0-5][0-9])?")  # nobody replans in the small hours, before the day


class Times:
    """Reads moments of one day. A number from Python counts as an answer's times do, and text as a sheet's."""

    def __init__(self, problem: Problem, earlier: Earlier) -> None:
        self.problem, self.details, self.clock, self.old = problem, problem.details, problem.clock, earlier.problem
        self.horizon = earlier.horizon

    def now(self, given: Any, plan: str, *, moves_on: bool = False) -> float:
        """A plan whose horizon `moves_on` is never over."""
        typed = option("now", str(given)[:40])
        try:
            time, moment = self._given(given), self._moment(given)
        except CellError as error:
            raise InputError(f"{typed} {error}") from None
        if moment is not None and self.clock.start is not None:
            self._check_day(time, moment, given, plan, moves_on=moves_on)
        if self.old.past is not None and self.old.past.now and excess(self.old.past.now, time):
            made, asked = (self.clock.moment(each) for each in (self.old.past.now, time))
            raise InputError(f"{plan} was made at {made}, which is after {asked}. Give a later {option('now')}.")
        if time < 0:
            warn(f"{typed} is before the day's start, so the whole day is planned again.")
        return max(time, 0)

    def _check_day(self, time: float, moment: Moment, given: Any, plan: str, *, moves_on: bool) -> None:
        """Refuse a time that is of another day than the plan's, or that could be one of two."""
        clock, typed = self.clock, option("now", str(given))
        if moment.dates and clock.dates and not moves_on and clock.day_of(time) > clock.day_of(self.horizon):
            raise InputError(f"{plan} is for {clock.dates[0]}, and is over before {typed}. {ANOTHER_DAY}")
        if (
            moment.kind is Kind.CLOCK
            and not moment.has_day
            and clock.date
            and (0 <= time <= self.horizon - DAY or clock.days > 1)
        ):
            example = option("now", f"{clock.date_of(max(time, 0))} {shown(moment.value)}")
            raise InputError(f"{typed} could be on several days of {plan}. Give its date too, as in {example}.")
        if time < 0 <= time + NOON <= self.horizon and isinstance(given, str) and _LACKS_PM.fullmatch(given.strip()):
            labels = {time + NOON: "In the afternoon", time: "In the night, so plan it all again"}
            choices = (Choice(label, {"now": shown(clock.reading_at(each))}) for each, label in labels.items())
            ask("now", plan, f"{typed} is before the day's start. What time is it?", *choices)
            insist()

    def length(self, name: str, given: Any) -> float:
        try:
            time = given if not isinstance(given, str) else self._length(given)
        except CellError as error:
            raise InputError(f"{option(name, given[:40])} {error}") from None
        if (time := checks.finite_number(option(name).rstrip("="), time)) < 0:
            raise InputError(f"{option(name, given)} is negative. Use zero or more.")
        return time

    def marks(self, now: float, given: Mapping[Any, Any], source: str, settled: Container[str]) -> dict[str, Mark]:
        """Those of the column, under any that a caller gives by id. The jobs that are `settled` need none."""
        marks, stated = dict[str, Mark](), self.details.marks
        known = self.problem.rows.by_id.keys() | self.old.rows.by_id.keys()
        # An export in which every job is still open says nothing of how far the day has come.
        has_news = any(cell not in ("open", *CALLED_OFF) for cell in stated.values())
        for stop, cell in stated.items():
            if stop in known and stop not in settled and cell not in CALLED_OFF and (has_news or cell != "open"):
                marks[stop] = self._mark(cell, now, f"{source}: stop {stop!r}: the time when it was done", True)
        if (any(map(is_over, marks.values())) or "no-access" in stated.values()) and answer_to("unmarked") == "open":
            marks |= {stop: False for stop in self.problem.rows.by_id if stop not in stated}
        for stop, value in given.items():
            if str(stop) not in known:
                raise InputError(f"done names {stop!r}, which is a stop of neither the problem nor the plan.")
            if not is_missing(value) and str(stop) not in settled:
                marks[str(stop)] = self._mark(value, now, f"stop {stop!r}: done", False)
        return marks

    def _mark(self, cell: Any, now: float, subject: str, is_cell: bool) -> Mark:
        if isinstance(cell, UnderWay):
            return UnderWay(self._given(cell.since))
        may_be_word = is_cell or isinstance(cell, str) or type(cell).__name__ in ("bool", "bool_")
        if may_be_word and (mark := _MARKS.get(status_of(cell) or "", flag_of(cell))) is not None:
            return mark
        if is_cell and clock.dates_of(cell):
            return True
        try:
            time = self._cell(cell) if is_cell else self._given(cell)
        except CellError as error:
            neither = 'is neither "yes", "no", "in progress" nor a time such as 10:40.'
            words = neither if isinstance(error, clock.NoTimeError) else error
            raise InputError(f"{subject} {quoted(cell)} {words}") from None
        if (moment := self._moment(cell)) and moment.kind is Kind.CLOCK and not moment.has_day and time + DAY <= now:
            time += (now - time) // DAY * DAY  # in a plan of several days, the last time that the clock read so
        if excess(time, now) or time < 0:
            side = "before the day's start" if time < 0 else f"after {self.problem.clock.moment(now)}, which is now"
            raise InputError(f"{subject} {quoted(cell)} is {side}. Give the time at which the work was finished.")
        return min(time, now)

    def _given(self, given: Any) -> float:
        if isinstance(given, datetime.timedelta) and self.clock.in_seconds:
            return given.total_seconds()
        if isinstance(given, Real) and not isinstance(given, bool):
            return _whole(checks.finite_number("a time", given))
        return self._cell(given)

    def _moment(self, given: Any) -> Moment | None:
        is_count = isinstance(given, datetime.timedelta | Real)
        return clock.moment_of(given, _NUMERALS.number) if isinstance(given, Hashable) and not is_count else None

    def _cell(self, cell: Any) -> float:
        found = clock.moment_of(cell, _NUMERALS.number) if isinstance(cell, Hashable) else None
        if found is None:
            raise clock.NoTimeError("is not a time. Write it as in 14:30.")
        if found.kind is Kind.BARE:
            return _whole(self._bare(found))
        if found.kind is Kind.CLOCK:
            return _whole(self._by_clock(found))
        return _whole(self._length(cell))

    def _length(self, text: str) -> float:
        if not is_duration(text):
            return _NUMERALS.number(text) * (self.details.bare_seconds or 1)
        if not self.clock.in_seconds:
            raise CellError("has a unit, but the travel times have none. Give a plain number.")
        return _NUMERALS.time(text)

    def _bare(self, moment: Moment) -> float:
        details = self.details
        if details.vroom is not None:  # VROOM's seconds are on a scale of the file's own
            return moment.value - (self.clock.start or 0)
        if self.clock.start is not None and (read := as_clock_times([moment])):
            time = self._by_clock(Moment(read[moment]))
            if moment.value <= 24 or 0 <= time <= self.horizon:
                return time
        if self.clock.in_seconds and (self.clock.start is not None or details.bare_seconds is None) and moment.value:
            raise CellError("has no unit. Write it as in 90min, or as a clock time such as 10:40.")
        return moment.value * (details.bare_seconds or 1)

    def _by_clock(self, moment: Moment) -> float:
        """A time of day before the day's start is the next day's, if that is nearer to the plan."""
        if self.clock.start is None:
            example = "90min" if self.clock.in_seconds else "90"
            cure = (
                f"Count from its start, as in {example}, or say when that was, with {option('start', Blank('TIME'))}."
            )
            raise CellError(f"is a clock time, but the day has no start by the clock. {cure}")
        if moment.dates and self.clock.dates:  # of two ways to read a date such as 3/4/2026, the nearer
            apart = ((date - first).days for date in moment.dates if date for first in self.clock.dates)
            return self.clock.time_at(moment.value + DAY * min(apart, key=abs), moment.zone)
        time = self.clock.time_at(moment.value, moment.zone)
        return time + DAY if time < 0 and time + DAY - self.horizon < -time else time


def _whole(time: float) -> float:
    """So that whole numbers give a whole cost."""
    if not abs(time) <= LARGEST:
        raise CellError("is too far from the day's start.")
    return int(time) if (time := round(time, 9)) == int(time) else time
