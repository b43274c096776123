"""How much it matters that a required job is left out."""

import math
from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from minlat.model.clock import DAY
from minlat.model.problem import Problem


class Tier(IntEnum):
    """The gravest comes first. Lateness ranks between the last two."""

    URGENT = 0
    CANNOT_WAIT = 1
    BACKLOG = 2


def tiers_of(problem: Problem, rows: Sequence[int]) -> np.ndarray:
    jobs, horizon, missed = problem.jobs, problem.horizon, problem.fleet.commitments.missed
    if horizon == math.inf and not jobs.urgent and not missed:
        return np.full(len(rows), Tier.CANNOT_WAIT)

    def tier(row: int) -> Tier:
        if jobs.urgent[row]:
            return Tier.URGENT
        both = {row, jobs.mates.get(row, row)}
        deadline = min(min(jobs.due(each), jobs.finish_by[each]) for each in both)
        return Tier.BACKLOG if deadline > horizon or (both & missed and deadline == math.inf) else Tier.CANNOT_WAIT

    return np.array(list(map(tier, rows)), np.int64)


def counts_of(problem: Problem, rows: Sequence[int]) -> np.ndarray:
    """Within its tier. It grows with a job's age, since short jobs would otherwise keep long ones out for ever."""
    weights = problem.weights[list(rows)]
    if problem.follows_vroom:
        weights = problem.weights[[problem.jobs.deliveries.get(row, row) for row in rows]]
        return weights - np.minimum(weights, 1)  # its priority, which a shipment has at both ends
    if not problem.jobs.reported:
        return weights
    return weights * (1.0 + ages_of(problem, rows)) ** 2


def ages_of(problem: Problem, rows: Sequence[int]) -> np.ndarray:
    """In whole days at the start. Times with no unit have no days."""
    waited = -np.array(problem.jobs.reported.of(rows), np.float64)
    return np.maximum(waited, 0) // DAY * problem.clock.in_seconds
