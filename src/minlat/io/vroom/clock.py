"""When the day of a VROOM problem starts, on the file's own scale of seconds."""

import datetime
from typing import NamedTuple

from minlat.errors import InputError, warn
from minlat.io.vroom.jobs import Job
from minlat.io.vroom.vehicles import Crew

_TIMESTAMPS = range(10**8, 10**10)  # from 1973 on. No day that counts from 0 lasts three years


class Clock(NamedTuple):
    """`origin` is None if the file has no window at all."""

    origin: float | None
    notes: tuple[str, ...] = ()


def read(jobs: list[Job], crews: list[Crew], source: str) -> Clock:
    """A vehicle with no window is free from 0, as in VROOM, unless that would be in 1970."""
    shifts = [crew.window for crew in crews if crew.window]
    others = [window for job in jobs for window in job.windows]
    others += [crew.pause.window for crew in crews if crew.pause and crew.pause.window]
    if not shifts and not others:
        return Clock(None)
    origin, why = (
        min(shifts or others)[0],
        "the earliest vehicle's window opens" if shifts else "the first window opens",
    )
    if origin >= _TIMESTAMPS.stop:
        raise InputError(f"{source}: a window opens at {origin:.15g}, which looks like milliseconds. Give seconds.")
    windows = (*shifts, *others)
    if min(closes for _, closes in windows) < _TIMESTAMPS.start <= max(windows)[0]:
        warn(f"{source}: some windows are timestamps, and others count from 0. Give them all on one scale.")
    if origin >= _TIMESTAMPS.start:
        moment = datetime.datetime.fromtimestamp(origin, datetime.UTC)
        notes = [f"The day starts at {moment:%H:%M on %Y-%m-%d}, when {why}. Clock times are UTC."]
        notes += ['A vehicle with no "time_window" leaves no sooner than that.'] * (len(shifts) < len(crews))
        return Clock(origin, tuple(notes))
    if len(shifts) < len(crews):
        return Clock(0, ('The day starts at time 0, since a vehicle has no "time_window".',))
    return Clock(origin, (f"The day starts at time {origin:.15g}, when {why}.",))
