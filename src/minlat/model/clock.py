"""What a problem's times mean: their unit, and where time 0 lies on the clock and in the calendar."""

import datetime
from dataclasses import dataclass

from minlat.model.numbers import plain_number

DAY = 86_400


@dataclass(frozen=True)
class Clock:
    in_seconds: bool = False  # else the unit is the user's own, and there is no start
    start: float | None = None  # time 0, in seconds after a midnight
    dates: tuple[datetime.date, ...] = ()  # of time 0. There are two if it was written as 3/4/2026: day or month first
    zone: str = ""  # its offset from UTC, as in +0100

    @property
    def date(self) -> datetime.date | None:
        """Of time 0, if it is beyond doubt."""
        return self.dates[0] if len(self.dates) == 1 else None

    def day_of(self, time: float) -> int:
        """How many midnights lie between time 0 and this one."""
        return int(((self.start or 0) % DAY + time + 1e-6) // DAY)

    def date_of(self, time: float) -> datetime.date | None:
        days = self.day_of(time)
        is_known = self.date is not None and 0 < self.date.toordinal() + days <= datetime.date.max.toordinal()
        return self.date + datetime.timedelta(days) if self.date and is_known else None

    def iso_start(self) -> str | None:
        """Time 0 as in 2026-03-04T08:00:00+01:00, if it has a date."""
        if self.date is None:
            return None
        midnight = datetime.datetime.combine(self.date, datetime.time())
        zone = f"{self.zone[:3]}:{self.zone[3:]}" if self.zone else ""
        return (midnight + datetime.timedelta(seconds=(self.start or 0) % DAY)).isoformat() + zone

    def moment(self, time: float) -> str:
        """As in 09:30, or 01:15 +1 on the next day; with no start, as in 1:05:09, or a bare number."""
        if self.start is None:
            return elapsed(time) if self.in_seconds else plain_number(time)
        days, minutes = divmod(int((self.start % DAY + time + 1e-6) // 60), DAY // 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f" {days:+}" if days else "")

    def span(self, length: float) -> str:
        """As in 1 h 05 min, or a bare number when the unit is the user's own."""
        return in_words(length) if self.in_seconds else plain_number(length)


def offset_of(zone: str) -> int:
    """In seconds east of UTC."""
    return (-1 if zone[0] == "-" else 1) * (3600 * int(zone[1:3]) + 60 * int(zone[3:5]))


def elapsed(seconds: float) -> str:
    """As in 1:05:09."""
    whole = round(abs(seconds))
    return f"{'-' * (seconds <= -1)}{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"


def in_words(time: float) -> str:
    seconds, minutes = round(time), round(time / 60)
    if seconds >= 3600:
        return f"{minutes // 60:,} h {minutes % 60:02} min"
    return f"{seconds // 60} min {seconds % 60:02} s" if seconds >= 60 else f"{seconds or round(time, 2):g} s"
