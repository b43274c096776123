"""Which of today's shifts each of the earlier plan's is, and at which depot it is."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from minlat.dispatch.earlier import Earlier, Log
from minlat.errors import InputError
from minlat.model.fleet import Fleet
from minlat.model.problem import Problem
from minlat.model.stops import StopId


def matched(fleet: Fleet, earlier: Earlier) -> tuple[Fleet, list[Log | None]]:
    """Each shift's log. Logs that follow those are of vehicles that the fleet lacks."""
    logs = {str(log.vehicle): log for log in earlier.logs}
    unlisted = list(_unlisted(fleet, logs))
    origins = [*range(len(fleet.shifts)), *(index for index, _ in unlisted)]
    vehicles = (*fleet.vehicles, *(name for _, name in unlisted))
    names = set(map(str, vehicles))
    renamed = {name.casefold(): name for name in logs if name not in names}

    def log_of(name: str) -> Log | None:
        """When a count goes from one to more, or back, Van and Van 1 are the same. So are Van and VAN."""
        others = (renamed.get(other.casefold(), name) for other in (name, f"{name} 1", name.removesuffix(" 1")))
        return logs.pop(name, None) or logs.pop(next((other for other in others if other in logs), name), None)

    found = [log_of(str(name)) for name in vehicles]
    return replace(
        fleet,
        shifts=tuple(fleet.shifts[origin] for origin in origins),
        vehicles=vehicles,
        most_used=len(origins) if fleet.most_used >= len(fleet.shifts) else fleet.most_used,
        placings={index: fleet.placings[origin] for index, origin in enumerate(origins) if origin in fleet.placings},
    ), [*found, *logs.values()]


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
                if is_one and other not in fleet.by_name:
                    yield index, int(other) if isinstance(name, int) else other
