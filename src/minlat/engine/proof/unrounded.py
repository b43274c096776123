"""A small problem as the subsets see it: the user's own numbers, in int64 if that holds them, and else in float64."""

import math

import numpy as np

from minlat.engine.scaled import NOWHERE, Fleet, ScaledProblem
from minlat.engine.scaling import nodes_of
from minlat.engine.units import exact_scales, longest_duration, whole
from minlat.model.loads import most_load
from minlat.model.problem import Problem
from minlat.model.soundness import LARGEST_COST

IMPOSSIBLE = 2**62 - 1  # int64 holds the sum of two


def whole_scales(problem: Problem) -> tuple[float, float] | None:
    """Powers of ten that make its times and weights whole, if every cost then fits. Whole numbers always do."""
    time_scale, weight_scale = exact_scales(problem, weight := nodes_of(problem)[1])
    room = LARGEST_COST / (longest_duration(problem) * (float(weight.sum()) or 1.0))
    return (time_scale, weight_scale) if time_scale * weight_scale <= max(room, 1) else None


def unrounded(problem: Problem) -> ScaledProblem:
    """A leg includes the service before it, and is `prohibitive` if there is no way. A cost is then a sum of products
    of numbers that are not negative. So floating point has it right to about 14 digits, however unlike they are.
    """
    travel, (rows, weight, _), scales = problem.travel, nodes_of(problem), whole_scales(problem)
    impossible = math.inf if scales is None else IMPOSSIBLE

    def counted(values: np.ndarray, kind: int) -> np.ndarray:
        return values.astype(np.float64) if scales is None else whole(values, scales[kind])

    def between(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        is_driven = (origins != NOWHERE) & (destinations != NOWHERE)
        legs = counted(travel.between(origins, destinations), 0) * is_driven + counted(problem.service[origins], 0)
        if travel.blocked is not None:
            legs[travel.blocked[origins, destinations] & is_driven] = impossible
        return legs

    weight = counted(weight, 1)
    fleet = Fleet(problem.usable_vehicles, most_load(problem.capacity, problem.demands), problem.demands[rows])  # type: ignore[arg-type]
    return ScaledProblem(between, rows, np.zeros_like(weight), weight, fleet, False, None, impossible)  # type: ignore[arg-type]
