"""VROOM's ids are whole numbers. Stops and vehicles whose names are not are numbered in their order."""

import re
from collections.abc import Sequence

from minlat.model.problem import Problem
from minlat.model.stops import StopId

_WHOLE = re.compile("0|[1-9][0-9]{0,19}")


def of_jobs(problem: Problem) -> dict[StopId, int]:
    rows = problem.rows.customers().tolist()
    return _numbers([problem.ids[row] for row in rows], rows)


def of_vehicles(problem: Problem) -> dict[StopId, int]:
    names = list(dict.fromkeys(problem.fleet.vehicles))
    return _numbers(names, range(1, len(names) + 1))


def _numbers(names: Sequence[StopId], places: Sequence[int]) -> dict[StopId, int]:
    are_whole = all(_WHOLE.fullmatch(str(name)) for name in names)
    return dict(zip(names, map(int, names) if are_whole else places, strict=True))
