"""Which of today's shifts each of the earlier plan's is, and at which depot it is."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from minlat.dispatch.earlier import Earlier, Log
from minlat.errors import InputError
from minlat.model.clock import Clock
from minlat.model.fleet import Fleet
from minlat.model.problem import Problem
from minlat.model.stops import StopId


def matched(fleet: Fleet, earlier: Earlier) -> tuple[Fleet, list[Log | None]]:
    """Each shift's log. Logs that follow those are of shifts that the fleet lacks."""
    logs: dict[str, list[Log]] = {}
    for log in earlier.logs:
        logs.setdefault(str(log.vehicle), []).append(log)
    unlisted = list(_unlisted(fleet, logs))
    origins = [*range(len(fleet.shifts)), *(index for index, _ in unlisted)]
    size, fleet = (
        len(fleet.shifts_of),
        replace(
            fleet,
            shifts=tuple(fleet.shifts[origin] for origin in origins),
            vehicles=(*fleet.vehicles, *(name for _, name in unlisted)),
            placings={
                index: fleet.placings[origin] for index, origin in enumerate(origins) if origin in fleet.placings
            },
        ),
    )
    renamed = {name.casefold(): name for name in logs if name not in fleet.shifts_of}
    found: dict[int, Log] = {}
    for name, shifts in fleet.shifts_of.items():
        # When a count goes from one to more, or back, Van and Van 1 are the same. So are Van and VAN.
        others = (renamed.get(other.casefold(), name) for other in (name, f"{name} 1", name.removesuffix(" 1")))
        own = logs.pop(next((other for other in (name, *others) if other in logs), name), [])
        found |= _paired(fleet, shifts, own, earlier.problem.clock)
    paired = set(map(id, found.values()))
    lost = (log for log in earlier.logs if id(log) not in paired)
    most_used = len(fleet.shifts_of) if fleet.most_used >= size else fleet.most_used
    return replace(fleet, most_used=most_used), [*map(found.get, range(len(origins))), *lost]


def _paired(fleet: Fleet, shifts: list[int], logs: list[Log], clock: Clock) -> dict[int, Log]:
    """One vehicle's shifts and logs, the nearest in time first. In a plan of several days, both are of one day."""
    found: dict[int, Log] = {}
    days = {index: clock.day_of(fleet.shifts[index].opens) if clock.days > 1 else 0 for index in shifts}
    pairs = (
        (abs(fleet.shifts[index].opens - log.shift.opens), index, at)
        for at, log in enumerate(logs)
        for day in [clock.day_of(log.shift.opens) if clock.days > 1 else 0]
        for index in shifts
        if days[index] == day
    )
    taken = set[int]()
    for _, index, at in sorted(pairs):
        if index not in found and at not in taken:
            found[index] = logs[at]
            taken.add(at)
    return found


def stationed(problem: Problem, earlier: Earlier, logs: Iterable[tuple[Log | None, bool]], now: float) -> Fleet:
    """A vehicle of the plan is at the depot that it chose, once its shift has begun. The others may still choose.

    With each shift's log comes whether it has set out for a stop.
    """
    fleet = problem.fleet
    shifts, placings = list(fleet.shifts), dict(fleet.placings)
    for index, (log, has_set_out) in zip(range(len(shifts)), logs, strict=False):
        if log is None:
            continue
        row = problem.rows.by_id.get(str(earlier.problem.ids[log.shift.start]))
        has_begun = has_set_out or log.past.has_left or (log.visits and log.shift.opens < now)
        if has_begun or (log.is_stationed and row in fleet.placings.get(index, ())):
            shifts[index] = fleet.shift_from(index, row)
            placings.pop(index, None)
            if shifts[index].start != row and (index in fleet.placings or has_set_out):
                _check_same_place(problem, earlier.problem, log, shifts[index].start)
    return replace(fleet, shifts=tuple(shifts), placings=placings)


def _check_same_place(problem: Problem, old: Problem, log: Log, row: int) -> None:
    """A start may have a new name. From a new place, the times of the past would be false."""
    ours, theirs = problem.positions, old.positions
    if ours is None or theirs is None or not np.allclose(theirs[log.shift.start], ours[row], rtol=0, atol=1e-4):
        cause = (
            f"the plan starts vehicle {log.vehicle!r} from {old.ids[log.shift.start]!r}, where it may no longer start"
        )
        raise InputError(f"{cause}. Keep that depot until the day is over.")


def _unlisted(fleet: Fleet, names: Iterable[str]) -> Iterator[tuple[int, StopId]]:
    """Those that the plan used, of a count that is larger than today's rows could: a shift like it, and its name."""
    for index, more in fleet.unlisted.items():
        if more and (found := re.fullmatch(r"(.*?)(\d+)", str(name := fleet.vehicles[index]))):
            for other in names:
                number = other.removeprefix(found[1]) if other.startswith(found[1]) else ""
                is_one = number.isdecimal() and len(number) < 9 and 0 < int(number) - int(found[2]) <= more
                if is_one and other not in fleet.shifts_of:
                    yield index, int(other) if isinstance(name, int) else other
