"""What a problem's times mean: their unit, and where time 0 lies on the clock and in the calendar."""

import datetime
import math
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from minlat.errors import InputError
from minlat.model.numbers import plain_number

DAY = 86_400
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Clock:
    """A time is what has elapsed. A reading is what the wall clock shows, in seconds from the midnight before time 0.

    The two run apart by an hour where the clocks change, if the zone has a name.
    """

    in_seconds: bool = False  # else the unit is the user's own, and there is no start
    start: float | None = None  # time 0, in seconds after a midnight
    dates: tuple[datetime.date, ...] = ()  # of time 0. There are two if it was written as 3/4/2026: day or month first
    zone: str = ""  # the offset of time 0 from UTC, as in +0100
    zone_name: str = ""  # as in Europe/Paris
    days: int = 1  # that are planned, with that of time 0

    @property
    def date(self) -> datetime.date | None:
        """Of time 0, if it is beyond doubt."""
        return self.dates[0] if len(self.dates) == 1 else None

    def reading_at(self, time: float) -> float:
        reading = (self.start or 0) % DAY + time
        if not self.zone or (wall := self._wall(reading)) is None:
            return reading
        there = wall.replace(tzinfo=datetime.timezone(datetime.timedelta(seconds=offset_of(self.zone))))
        return reading + offset_of(f"{there.astimezone(wall.tzinfo):%z}") - offset_of(self.zone)

    def time_at(self, reading: float, zone: str = "") -> float:
        """`zone` is the reading's own offset. Without one, a reading that comes twice is the first of them."""
        if not zone and (wall := self._wall(reading)) is not None:
            zone = f"{wall:%z}"
        return reading - (self.start or 0) % DAY + (offset_of(self.zone) - offset_of(zone) if zone and self.zone else 0)

    def from_time(self, time: float) -> "Clock":
        """With time 0 there."""
        days, start = divmod(reading := self.reading_at(time), DAY)
        wall, dates = self._wall(reading), (later_date(each, int(days)) for each in self.dates)
        is_second = wall is not None and self.time_at(reading) < time - 1  # of a reading that comes twice
        zone = self.zone if wall is None else f"{wall.replace(fold=is_second):%z}"[:5]
        return replace(self, start=start, dates=tuple(filter(None, dates)), zone=zone)

    def day_of(self, time: float) -> int:
        """How many midnights lie between time 0 and this one."""
        return int((self.reading_at(time) + 1e-6) // DAY)

    def date_of(self, time: float) -> datetime.date | None:
        return self.date and later_date(self.date, self.day_of(time))

    def iso_start(self) -> str | None:
        """Time 0 as in 2026-03-04T08:00:00+01:00, if it has a date."""
        return self.iso(0)

    def iso(self, time: float) -> str | None:
        if (date := self.date_of(time)) is None:
            return None
        reading = self.reading_at(time)
        wall = datetime.datetime.combine(date, datetime.time()) + datetime.timedelta(seconds=(reading + 1e-7) % DAY)
        if self.zone:
            offset = offset_of(self.zone) + round(reading - (self.start or 0) % DAY - time)
            wall = wall.replace(tzinfo=datetime.timezone(datetime.timedelta(seconds=offset)))
        return wall.isoformat()

    def moment(self, time: float) -> str:
        """As in 09:30, and on another day or in a plan of several, Thu 14 Jan 09:30 or 09:30 +3.

        With no start it is as in 1:05:09, or a bare number.
        """
        return self.moment_on(0 if self.days == 1 or self.date is None else None, time)

    def moment_on(self, day: int | None, time: float) -> str:
        """For a list that is headed by that day, and so need not repeat it."""
        if self.start is None:
            return elapsed(time) if self.in_seconds else plain_number(time)
        days, minutes = divmod(int((self.reading_at(time) + 1e-6) // 60), DAY // 60)
        reading = f"{minutes // 60:02}:{minutes % 60:02}"
        if days == day:
            return reading
        return f"{self.day_name(days)} {reading}" if self.date_of(time) else f"{reading} {days - (day or 0):+}"

    def day_name(self, day: int) -> str:
        """As in Thu 14 Jan, with the year if it is far off; or with no date, as in Day 4."""
        if (date := self.date and later_date(self.date, day)) is None:
            return f"Day {day + 1}"
        return f"{WEEKDAYS[date.weekday()]} {date.day} {_MONTHS[date.month - 1]}" + f" {date.year}" * (abs(day) > 180)

    def span(self, length: float) -> str:
        """As in 1 h 05 min, or a bare number when the unit is the user's own."""
        return in_words(length) if self.in_seconds else plain_number(length)

    def _wall(self, reading: float) -> datetime.datetime | None:
        """None where the clocks are not known to change."""
        if not self.zone_name or not self.dates or not math.isfinite(reading):
            return None
        date = later_date(self.dates[0], int(reading // DAY))
        if date is None or not datetime.MINYEAR < date.year < datetime.MAXYEAR:
            return None
        midnight = datetime.datetime.combine(date, datetime.time(), named_zone(self.zone_name))
        return midnight + datetime.timedelta(seconds=reading % DAY)


def later_date(date: datetime.date, days: int) -> datetime.date | None:
    """None beyond the calendar."""
    ordinal = date.toordinal() + days
    return datetime.date.fromordinal(ordinal) if 0 < ordinal <= datetime.date.max.toordinal() else None


def named_zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, TypeError, OSError):
        raise InputError(f"the zone {name[:40]!r} is unknown. Give a name such as Europe/Paris, or UTC.") from None


def offset_of(zone: str) -> int:
    """In seconds east of UTC."""
    return (-1 if zone[0] == "-" else 1) * (3600 * int(zone[1:3]) + 60 * int(zone[3:5]))


def elapsed(seconds: float) -> str:
    """As in 1:05:09."""
    whole = round(abs(seconds))
    return f"{'-' * (seconds <= -1)}{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"


def in_words(time: float) -> str:
    if time == math.inf:
        return "endless length"
    seconds, minutes, hours = round(time), round(time / 60), round(time / 3600)
    if hours >= 48:
        return f"{hours // 24:,} days {hours % 24} h"
    if seconds >= 3600:
        return f"{minutes // 60:,} h {minutes % 60:02} min"
    return f"{seconds // 60} min {seconds % 60:02} s" if seconds >= 60 else f"{seconds or round(time, 2):g} s"
