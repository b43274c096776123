"""When the day of a VROOM problem starts, on the file's own scale of seconds."""

import datetime
from typing import NamedTuple

from minlat.errors import InputError
from minlat.io.vroom.jobs import Job
from minlat.io.vroom.vehicles import Crew
from minlat.model.clock import Clock
from minlat.questions import decide

_TIMESTAMPS = range(10**8, 10**10)  # from 1973 on. No day that counts from 0 lasts three years


class Origin(NamedTuple):
    """`time` is None if the file has no window at all."""

    time: float | None
    notes: tuple[str, ...] = ()

    def clock(self) -> Clock:
        if self.time is None or not _TIMESTAMPS.start <= self.time < _TIMESTAMPS.stop:
            return Clock(True, self.time)
        return Clock(True, self.time, (datetime.datetime.fromtimestamp(self.time, datetime.UTC).date(),), "+0000")


def read(jobs: list[Job], crews: list[Crew], source: str) -> Origin:
    """A vehicle with no window is free from 0, as in VROOM, unless that would be in 1970."""
    shifts = [crew.window for crew in crews if crew.window]
    others = [window for job in jobs for window in job.windows]
    others += [each.window for crew in crews for each in crew.breaks if each.window]
    if not shifts and not others:
        return Origin(None)
    origin, why = (
        min(shifts or others)[0],
        "the earliest vehicle's window opens" if shifts else "the first window opens",
    )
    if origin >= _TIMESTAMPS.stop:
        raise InputError(f"{source}: a window opens at {origin:.15g}, which looks like milliseconds. Give seconds.")
    windows = (*shifts, *others)
    if min(closes for _, closes in windows) < _TIMESTAMPS.start <= max(windows)[0]:
        evidence = "some windows are timestamps, and others count from 0. Give them all on one scale."
        decide("two-scales", source, evidence, "They are all on one scale")
    if origin >= _TIMESTAMPS.start:
        moment = datetime.datetime.fromtimestamp(origin, datetime.UTC)
        notes = [f"The day starts at {moment:%H:%M on %Y-%m-%d}, when {why}. Clock times are UTC."]
        notes += ['A vehicle with no "time_window" leaves no sooner than that.'] * (len(shifts) < len(crews))
        return Origin(origin, tuple(notes))
    if len(shifts) < len(crews):
        return Origin(0, ('The day starts at time 0, since a vehicle has no "time_window".',))
    return Origin(origin, (f"The day starts at time {origin:.15g}, when {why}.",))
