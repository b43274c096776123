"""Put times that name their offsets from UTC on the local clock."""

import datetime

from minlat.io.tables.day.clock import UTC, Kind, Moment
from minlat.io.tables.day.timetable import Timetable
from minlat.model.clock import DAY, offset_of
from minlat.questions import Choice, ask
from minlat.spelling import Blank


def in_one_zone(shifts: Timetable, windows: Timetable, start: Moment | None) -> tuple[Moment | None, str]:
    """It is that of the option, else the first that is not UTC. A time with no zone is taken to be in it."""
    moments = [*filter(None, [start]), *shifts.moments(Kind.CLOCK), *windows.moments(Kind.CLOCK)]
    named = list(dict.fromkeys(moment.zone for moment in moments if moment.zone))
    if not named:
        return start, ""
    is_long = (windows.options.days or 1) > 1 or len({moment.dates for moment in shifts.moments(Kind.CLOCK)}) > 2
    local = [zone for zone in named if zone != UTC]
    zone = (local or named)[0]
    is_unclear = len(local) != 1 and not all(moment.zone for moment in moments) and not (start and start.zone)
    # Over several days, two offsets may be those of one place before and after its clocks change.
    if windows.options.zone is None and (is_unclear or (is_long and len(named) > 1)):
        source = next(table.source for table in (windows, shifts) if any(end.zone for end in table.moments(Kind.CLOCK)))
        choices = Choice("A zone such as Europe/Paris", {"zone": Blank("ZONE")}), Choice("UTC", {"zone": "UTC"})
        ask(
            "zone",
            source,
            "the times are not all in one zone. What is the local zone?",
            *choices,
        )

    def moved(moment: Moment) -> Moment:
        if not moment.zone or moment.dates is None:
            return moment
        own = zone if windows.options.zone is None else _offset_in(windows.options.time_zone(), moment)
        if own == moment.zone:
            return moment
        days, time = divmod(moment.value + offset_of(own) - offset_of(moment.zone), DAY)
        first, second = (_later(date, days) for date in moment.dates)
        return moment._replace(value=time, dates=(first, second), zone=own)

    shifts.change(moved)
    windows.change(moved)
    return start and moved(start), zone


def _later(date: datetime.date | None, days: float) -> datetime.date | None:
    return date and datetime.date.fromordinal(min(max(date.toordinal() + int(days), 1), datetime.date.max.toordinal()))


def _offset_in(zone: datetime.tzinfo, moment: Moment) -> str:
    """At that very moment."""
    date = next(date for date in moment.dates or () if date)
    if not datetime.MINYEAR < date.year < datetime.MAXYEAR:
        return moment.zone
    midnight = datetime.datetime.combine(date, datetime.time(), datetime.UTC)
    return f"{(midnight + datetime.timedelta(seconds=moment.value - offset_of(moment.zone))).astimezone(zone):%z}"[:5]
