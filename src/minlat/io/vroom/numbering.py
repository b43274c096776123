"""VROOM's ids are whole numbers. Stops and vehicles whose names are not are numbered in their order."""

import re

from minlat.model.problem import Problem
from minlat.model.stops import StopId

_WHOLE = re.compile("0|[1-9][0-9]{0,19}")


def of_stops(problem: Problem) -> dict[int, tuple[str, int]]:
    """By row, its type and its id. An id need be unique only within its type. VROOM itself has no reloads."""
    rows = problem.rows.customers().tolist()
    types = [
        "delivery" if row in problem.jobs.pickup else "pickup" if row in problem.jobs.mates else "job" for row in rows
    ]
    names = [
        str(problem.ids[row]).removeprefix(f"{kind} " * (kind != "job")) for row, kind in zip(rows, types, strict=True)
    ]
    is_apart = len(set(zip(types, names, strict=True))) == len(rows)
    numbers = list(map(int, names)) if is_apart and all(map(_WHOLE.fullmatch, names)) else rows
    return dict(zip(rows, zip(types, numbers, strict=True), strict=True)) | {
        row: ("reload", row) for row in problem.rows.bases
    }


def of_vehicles(problem: Problem) -> dict[StopId, int]:
    names = list(dict.fromkeys(problem.fleet.vehicles))
    are_whole = all(_WHOLE.fullmatch(str(name)) for name in names)
    return dict(zip(names, map(int, names) if are_whole else range(1, len(names) + 1), strict=True))
