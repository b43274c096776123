"""When the day of a VROOM problem starts, on the file's own scale of seconds."""

import datetime
import math
from typing import NamedTuple

import numpy as np

from minlat.errors import InputError
from minlat.io.vroom.jobs import Job
from minlat.io.vroom.vehicles import Crew
from minlat.model.clock import Clock
from minlat.model.problem import Problem
from minlat.questions import decide

_TIMESTAMPS = range(10**8, 10**10)  # from 1973 on. No day that counts from 0 lasts three years


class Origin(NamedTuple):
    """`time` is None if the file has no window at all. The `free` vehicles, by index, may leave at any time."""

    time: float | None
    why: str = ""
    free: tuple[int, ...] = ()

    @property
    def is_dated(self) -> bool:
        return self.time is not None and _TIMESTAMPS.start <= self.time < _TIMESTAMPS.stop

    def clock(self) -> Clock:
        return Clock(True, self.time, (self._moment().date(),), "+0000") if self.is_dated else Clock(True, self.time)

    def notes(self) -> list[str]:
        if self.is_dated:
            return [f"The day starts at {self._moment():%H:%M on %Y-%m-%d}, {self.why}. Clock times are UTC."]
        return [] if self.time is None else [f"The day starts at time {self.time:.15g}, {self.why}."]

    def _moment(self) -> datetime.datetime:
        return datetime.datetime.fromtimestamp(self.time or 0, datetime.UTC)


def read(jobs: list[Job], crews: list[Crew], source: str) -> Origin:
    """A vehicle with no window is free from 0, as in VROOM, unless that would be in 1970."""
    shifts = [crew.window for crew in crews if crew.window]
    others = [window for job in jobs for window in job.windows]
    others += [each.window for crew in crews for each in crew.breaks if each.window]
    if not (windows := (*shifts, *others)):
        return Origin(None)
    # Beside timestamps, a window that opens at 0 only says when it closes.
    stamps = [opens for opens, _ in windows if opens >= _TIMESTAMPS.start]
    if stamps and min(stamps) >= _TIMESTAMPS.stop:
        raise InputError(
            f"{source}: a window opens at {min(stamps):.15g}, which looks like milliseconds. Give seconds."
        )
    if stamps and min(closes for _, closes in windows) < _TIMESTAMPS.start:
        evidence = "some windows are timestamps, and others count from 0. Give them all on one scale."
        decide("two-scales", source, evidence, "They are all on one scale")
        stamps = []
    free = tuple(index for index, crew in enumerate(crews) if not crew.window or crew.window[0] < _TIMESTAMPS.start)
    if stamps and free:
        first = min(stamps + [closes for _, closes in others])
        return Origin(first, "so that a vehicle that may leave at any time can be there for the first window", free)
    if len(shifts) < len(crews):
        return Origin(0, 'since a vehicle has no "time_window"')
    return Origin(min(shifts)[0], "when the earliest vehicle's window opens")


def lead_of(problem: Problem, origin: Origin) -> int:
    """How much sooner the day must start, for each free vehicle to be at any job when its window opens.

    Jobs that have only a deadline may all have to be done by the first of those.
    """
    jobs, lead, never = problem.jobs, 0.0, _TIMESTAMPS.start - (origin.time or 0)
    rows = np.array([row for row in problem.rows.customers().tolist() if row in jobs.windows], np.int64)
    first = np.array([jobs.windows[row][0] for row in rows.tolist()], np.float64).reshape(-1, 2)
    via = np.array([row if jobs.pickup[row] is None else jobs.pickup[row] for row in rows.tolist()], np.int64)
    work, is_due = problem.service + np.array(jobs.setup.of(range(len(problem.ids)))), first[:, 0] < never
    for shift in {problem.fleet.shifts[index] for index in origin.free}:
        there = problem.legs(shift, np.full(len(rows), shift.start), via)
        there = np.nan_to_num(there + (via != rows) * (work[via] + problem.legs(shift, via, rows)), posinf=0)
        by_deadline = (2 * there + work[rows])[is_due].sum() - first[is_due, 1].min(initial=np.inf)
        lead = max(lead, by_deadline, (there - first[:, 0])[~is_due].max(initial=0))
    return math.ceil(min(lead, -never))
