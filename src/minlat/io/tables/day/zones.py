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
    local = [zone for zone in named if zone != UTC]
    zone = (local or named)[0]
    if windows.options.zone is not None:
        zone = _offset_in(windows.options.time_zone(), next(moment for moment in moments if moment.zone))
    elif len(local) != 1 and not all(moment.zone for moment in moments) and not (start and start.zone):
        source = next(table.source for table in (windows, shifts) if any(end.zone for end in table.moments(Kind.CLOCK)))
        choices = Choice("A zone such as Europe/Paris", {"zone": Blank("ZONE")}), Choice("UTC", {"zone": "UTC"})
        ask(
            "zone",
            source,
            "some times are in UTC or another zone, and others have none. What is the local zone?",
            *choices,
        )

    def moved(moment: Moment) -> Moment:
        if moment.zone in ("", zone) or moment.dates is None:
            return moment
        days, time = divmod(moment.value + offset_of(zone) - offset_of(moment.zone), DAY)
        first, second = (_later(date, days) for date in moment.dates)
        return moment._replace(value=time, dates=(first, second), zone=zone)

    shifts.change(moved)
    windows.change(moved)
    return start and moved(start), zone


def _later(date: datetime.date | None, days: float) -> datetime.date | None:
    return date and datetime.date.fromordinal(min(max(date.toordinal() + int(days), 1), datetime.date.max.toordinal()))


def _offset_in(zone: datetime.tzinfo, moment: Moment) -> str:
    date = next(filter(None, moment.dates or ()), datetime.date.today())
    return datetime.datetime.combine(date, datetime.time(12), zone).strftime("%z")[:5]
