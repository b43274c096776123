"""A problem with no rule of a working day, seen as such a day. Every plan has the same times and cost in both."""

import math

import numpy as np

from minlat.model.day.rules import Day
from minlat.model.day.shifts import Shift
from minlat.model.problem import Problem, day_of, rows_of, usable_vehicles, with_rules


def as_day(problem: Problem) -> Problem:
    """A working day stays as it is."""
    if day_of(problem) is not None:
        return problem
    count, depot, used = len(problem.ids), rows_of(problem).depot, usable_vehicles(problem)
    measures = ("",) * (problem.capacity is not None or bool(problem.demands.any()))
    loads = np.where(np.arange(count) == depot, 0, problem.demands)[:, None][:, : len(measures)]
    end, room = depot if problem.objective == "circuit" else None, (problem.capacity or math.inf,) * len(measures)
    day = Day(
        windows=((),) * count,
        skills=(frozenset(),) * count,
        assigned=(None,) * count,
        penalties=(math.inf,) * count,
        loads=loads,
        measures=measures,
        shifts=tuple(Shift(k + 1, depot, end, 0, math.inf, room, frozenset(), math.inf, None) for k in range(used)),
        driving_weight=0,
        allow_late=False,
        unlisted={used - 1: problem.vehicles - used},
    )
    return with_rules(problem, day, vehicles=used)
