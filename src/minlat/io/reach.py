"""Find the travel times from a stop whose row is gone, wherever today's times came from."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from minlat.dispatch.restore import Reach
from minlat.errors import InputError
from minlat.io import dialects
from minlat.io.matrices.matrix import Matrix
from minlat.io.options import ReadOptions
from minlat.io.text import FILE_TYPES, can_reread
from minlat.model.problem import Problem
from minlat.model.stops import StopId
from minlat.model.travel import ROUNDINGS


def reach_of(problem: Problem, options: Mapping[str, Any]) -> Reach:
    """`options` are those that `problem` was read with. A matrix is opened again only if it is needed."""
    details = problem.details
    rounded = ROUNDINGS[details.options.get("rounding", "none")]

    @cache
    def matrix() -> Matrix | None:
        given = options.get("matrix")
        if given is not None and (not isinstance(given, FILE_TYPES) or can_reread(given)):
            chosen: dict[str, Any] = {name: options.get(name) for name in ("matrix", "matrix_sheet", "units")}
            with suppress(InputError):
                return dialects.matrix_for(problem.ids, ReadOptions(**chosen))
        return None

    def reach(stop: StopId, position: np.ndarray | None, profile: str) -> np.ndarray:
        if details.roads is not None and problem.positions is not None and position is not None:
            return rounded(details.roads.by(profile).times(position[None], problem.positions)[0])
        if (found := matrix()) is not None and str(stop) in (labels := found.labels or ()):
            return rounded(_by_id(problem, dict(zip(labels, found.times[labels.index(str(stop))], strict=True))))
        return _by_id(problem, {})

    return reach


def _by_id(problem: Problem, times: Mapping[str, float]) -> np.ndarray:
    found = np.array([times.get(str(stop), np.nan) for stop in problem.ids], np.float64)
    return np.where(found >= 0, found, np.nan)
