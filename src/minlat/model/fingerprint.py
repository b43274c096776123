"""The hash that tells whether a problem has changed."""

import hashlib
import json

import numpy as np

from minlat.model.problem import Problem, day_of, rows_of, travel_of
from minlat.model.travel import MetricTravel


def hash_of(problem: Problem) -> str:
    """Of all that affects a route or its cost.

    Stored runs hold this, so it must never change for a problem that can be stated today. A new feature joins the
    hash only where it is in use.
    """
    travel = travel_of(problem)
    facts: list[object] = [
        [str(stop) for stop in problem.ids],
        *(rows_of(problem).depot, rows_of(problem).end, problem.objective, problem.vehicles, problem.capacity),
    ]
    arrays = [problem.weights, problem.service, problem.demands]
    if isinstance(travel, MetricTravel):
        facts += [travel.metric, travel.rounding, travel.speed and float(travel.speed)]
        arrays.append(travel.points)
    else:
        arrays += [travel.times] if travel.blocked is None else [travel.times, travel.blocked]
    if (day := day_of(problem)) is not None:
        facts += [day.windows, day.penalties, [sorted(skills) for skills in day.skills], day.measures]
        facts += [[None if shifts is None else (shifts.start, shifts.stop) for shifts in day.assigned]]  # type: ignore[attr-defined]
        facts += [[shift._replace(skills=sorted(shift.skills)) for shift in day.shifts]]  # type: ignore[arg-type]
        facts += [day.driving_weight, day.allow_late]
        if day.chooses_depots:
            hours = {index: [shift[1:5] for shift in placed.values()] for index, placed in day.placings.items()}
            facts += [rows_of(problem).bases, day.depots, hours, day.open_depots]
        arrays.append(day.loads)
    digest = hashlib.sha256(json.dumps(facts).encode())
    for array in arrays:
        kind = "<f8" if array.dtype.kind == "f" else "<i8"
        digest.update(kind.encode())
        digest.update(np.ascontiguousarray(array + 0, kind).data)  # adding zero turns -0.0 into 0.0
    return digest.hexdigest()
