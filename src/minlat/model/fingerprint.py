"""The hash that tells whether a problem has changed."""

import hashlib
import json
from collections.abc import Iterator, Sequence

import numpy as np

from minlat.model.problem import Problem
from minlat.model.rules import OF_ROUNDS
from minlat.model.shifts import Shift
from minlat.model.travel import MetricTravel

_ALWAYS_HASHED = 8  # of a shift's fields. Any later one joins only where it is in use


def hash_of(problem: Problem) -> str:
    """Of all that affects a route or its cost.

    Stored runs hold this, so it must never change for a problem that can be stated today. A new feature joins the
    hash only where it is in use.
    """
    facts: list[object] = [
        [str(stop) for stop in problem.ids],
        *(problem.rows.depot, problem.rows.end, problem.objective, problem.vehicles, problem.capacity),
    ]
    arrays = [problem.weights, problem.service, problem.jobs.bulk[:, 0] if problem.jobs.returns else problem.demands]
    for _, travel in sorted(problem.travels.items()):
        if isinstance(travel, MetricTravel):
            facts += [travel.metric, travel.rounding, travel.speed and float(travel.speed)]
            arrays.append(travel.points)
        else:
            arrays += [travel.times] if travel.blocked is None else [travel.times, travel.blocked]
    if problem.is_day:
        facts += _of_day(problem)
        arrays.append(problem.jobs.bulk)
    return checksum(json.dumps(facts), arrays)


def checksum(text: str, arrays: Sequence[np.ndarray]) -> str:
    digest = hashlib.sha256(text.encode())
    for array in arrays:
        kind = "<f8" if array.dtype.kind == "f" else "<i8"
        digest.update(kind.encode())
        digest.update(np.ascontiguousarray(array + 0, kind).data)  # adding zero turns -0.0 into 0.0
    return digest.hexdigest()


def _of_day(problem: Problem) -> Iterator[object]:
    jobs, fleet, rows = problem.jobs, problem.fleet, range(len(problem.ids))
    yield from (jobs.windows.of(rows), jobs.penalties.of(rows), list(map(sorted, jobs.skills.of(rows))), jobs.measures)
    yield [(each.start, each.stop) if isinstance(each, range) else each for each in jobs.assigned.of(rows)]
    yield [[name, *_of_shift(shift)] for name, shift in zip(fleet.vehicles, fleet.shifts, strict=True)]
    yield from (problem.driving_weight, problem.allow_late)
    if fleet.chooses_depots:
        hours = {index: [shift[:4] for shift in placed.values()] for index, placed in fleet.placings.items()}
        yield from (problem.rows.bases, fleet.depots, hours, fleet.open_depots)
    # Sheets that could be read before there were urgent jobs have some, so those stay out.
    names = ["reported", "sla", "finish_by", "setup", "promised", "pickup", "max_ride"]
    names += ["collected", "returns"] * (not problem.rules.isdisjoint(OF_ROUNDS))
    yield from ((name, sorted(column.items())) for name in names if (column := getattr(jobs, name)))
    yield from problem.traffic.spans


def _of_shift(shift: Shift) -> list[object]:
    pauses = [pause if pause.is_absence else pause[:3] for pause in shift.pauses]
    own = {"skills": sorted(shift.skills), "pauses": pauses if pauses[1:] else next(iter(pauses), None)}
    named = list((shift._asdict() | own).items())
    later = (pair for pair in named[_ALWAYS_HASHED:] if pair[1] != Shift._field_defaults[pair[0]])
    return [*(value for _, value in named[:_ALWAYS_HASHED]), *later]
