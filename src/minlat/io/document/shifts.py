"""A working day's fleet from minlat's own form."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import msgspec

from minlat import limits
from minlat.errors import InputError
from minlat.io.document import form
from minlat.model import values
from minlat.model.arguments import check_breaks
from minlat.model.depots import checked_limit
from minlat.model.fleet import Fleet
from minlat.model.jobs import Jobs
from minlat.model.pauses import Pause, checked_pauses
from minlat.model.roster import as_shifts, checked_factor, overlapping
from minlat.model.shifts import DEPOT, LIMITS, Shift
from minlat.model.stops import Rows, StopId, named_row


def with_shifts(given: form.Problem, rows: Rows, jobs: Jobs) -> tuple[Jobs, Fleet]:
    """The jobs come back with the shifts that may serve each."""
    limits.check_vehicles(len(listed := _listed(given, rows, len(jobs.measures))))
    choosable = tuple(rows.by_id[str(depot.id)] for depot in given.depots if depot.choosable)
    limits.check_depots(len(choosable))
    shared, placed = cache(lambda shift: shift), []  # shifts that are alike share one object, as a count's do
    for each in listed:
        try:
            forms = _forms(each, rows, choosable, jobs, circuit=given.objective == "circuit")
        except InputError as error:
            raise InputError(f"vehicle {each.vehicle!r}: {error}") from None
        placed.append(shared(forms))
    count = len({str(each.vehicle) for each in listed})
    by_depot = cache(lambda forms: {shift.start: shift for shift in forms})
    fleet = Fleet(
        shifts=tuple(forms[0] for forms in placed),
        vehicles=tuple(each.vehicle for each in listed),
        most_used=min(given.vehicles or count, count),
        depots=choosable if choosable[1:] else (),
        placings={index: by_depot(forms) for index, forms in enumerate(placed) if forms[1:]},
    )
    working = [index for index, shift in enumerate(fleet.shifts) if shift.max_stops]
    for at in overlapping([fleet.shifts[index] for index in working], [fleet.vehicles[index] for index in working]):
        raise InputError(f"vehicle {fleet.vehicles[working[at]]!r} has two shifts that overlap. Correct their times.")
    if rows.end is not None and sum(shift.max_stops > 0 for shift in fleet.shifts) > 1:
        raise InputError("a last stop applies to one route. Give each vehicle an end of its own.")
    check_breaks(rows, jobs, fleet)
    assigned = ((rows.by_id[str(job.id)], _shifts_named(job, fleet)) for job in given.jobs)
    fleet = replace(fleet, open_depots=checked_limit(given.open_depots, len(fleet.sites)))
    return replace(jobs, assigned=jobs.assigned.updated(assigned)), fleet


def _listed(given: form.Problem, rows: Rows, measures: int) -> list[form.Shift]:
    shifts = given.shifts or [form.Shift(number + 1) for number in range(min(given.vehicles or 1, len(rows.ids)))]
    if given.capacity is None:
        return shifts
    if measures != 1 or not given.capacity >= 0:
        raise InputError(
            'a capacity for all needs one kind of demand, and is zero or more. Give each shift a "capacity".'
        )
    return [
        msgspec.structs.replace(each, capacity=(given.capacity,)) if each.capacity in ((), (None,)) else each
        for each in shifts
    ]


def _forms(given: form.Shift, rows: Rows, choosable: Sequence[int], jobs: Jobs, *, circuit: bool) -> tuple[Shift, ...]:
    """The shift from each depot that it may start from."""
    measures = len(jobs.measures)
    limits.check_depots(len(given.reloads))
    reloads = [
        (DEPOT if each.at is None else _depot(rows, "place to reload", each.at), each.time) for each in given.reloads
    ]
    starts = choosable if given.start is None else [_depot(rows, "start", given.start)]
    end = None if given.end is None else _depot(rows, "end", given.end)
    pauses = [Pause(each.length, each.from_, each.to, each.absence) for each in given.breaks]
    if not starts:
        raise InputError("it has no start, and no depot may be chosen. Give it one.")
    if given.until is not None and given.until < given.from_:
        raise InputError("its shift ends before it starts. Swap the two times.")
    if any(each.is_absence and each.closes != each.opens for each in pauses):
        raise InputError('an absence starts at a fixed time. Give it the same "from" and "to".')
    if any(each.closes < each.opens for each in pauses):
        raise InputError("its break must start by a time that is before it may start. Swap the two times.")
    if len(given.capacity) not in (0, measures):
        raise InputError(f'it has {len(given.capacity)} capacities, but there are {measures} "measures".')
    bounds: dict[str, Any] = {name: _limit(getattr(given, name)) for name in LIMITS}
    shift = Shift(
        starts[0],
        capacity=tuple(map(_limit, given.capacity or (None,) * measures)),
        skills=values.words("the skills", given.skills),
        pauses=checked_pauses(pauses, given.from_),
        speed_factor=checked_factor("the speed factor", given.speed_factor),
        pace=checked_factor("the pace", given.pace),
        profile=given.profile,
    )._replace(**bounds)
    hours = {_depot(rows, "depot", depot): (opens, until) for depot, opens, until in given.hours}
    returns = given.returns or (circuit and end is None)
    return tuple(
        shift._replace(start=start, end=start if returns else end, opens=opens, until=_limit(until)).reloading(
            reloads, jobs.service
        )
        for start in starts
        for opens, until in [hours.get(start, (given.from_, given.until))]
    )


def _depot(rows: Rows, role: str, stop: StopId) -> int:
    if (row := named_row(rows, role, stop)) not in rows.bases:
        raise InputError(f'its {role} {stop!r} is a job. List it under "depots".')
    return row


def _limit(most: float | None) -> float:
    return math.inf if most is None else most


def _shifts_named(job: form.Job, fleet: Fleet) -> Sequence[int] | None:
    if job.vehicles is None:
        return None
    for name in (name for name in job.vehicles if str(name) not in fleet.shifts_of):
        raise InputError(f"stop {job.id!r}: its vehicle {name!r} has no shift.")
    return as_shifts(index for name in job.vehicles for index in fleet.shifts_of[str(name)])
