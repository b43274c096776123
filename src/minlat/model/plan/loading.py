"""What a vehicle carries after each step of a route, and where each job's goods come aboard."""

from collections.abc import Sequence

import numpy as np

from minlat.model.cargo import cargo_of
from minlat.model.numbers import tidy
from minlat.model.problem import Problem
from minlat.model.steps import Steps


def loads_ahead(problem: Problem, index: int, rows: np.ndarray, reloads: np.ndarray) -> np.ndarray:
    """[step, measure]: at the start, and after each of these rows. `problem` has no past. `reloads` marks those."""
    owed, nothing = problem.fleet.commitments, np.zeros(len(problem.jobs.measures), np.int64)
    aboard = problem.jobs.loads[owed.aboard_of(index)].sum(axis=0)
    gathered = np.array(owed.gathered.get(index, nothing))
    return problem.cargo.along(np.append(0, rows), np.append(True, reloads), aboard, gathered)


def loaded_at(problem: Problem, index: int, steps: Steps) -> dict[int, list[int]]:
    """By the place of each loading among a route's steps, the rows of the jobs whose goods it takes on."""
    early, loading, found = _loaded_early(problem, index), 0, {0: list[int]()}
    for at, (kind, row) in enumerate(zip(steps.kinds, steps.rows.tolist(), strict=True)):
        if kind == "reload":
            found[loading := at] = []
        elif kind == "stop" and problem.jobs.is_from_depot(row):
            found[_last_fixed(problem, index, steps.kinds) if row in early else loading].append(row)
    return found


def loads_after(problem: Problem, index: int, steps: Steps) -> np.ndarray:
    """[step, measure], for every step of the whole day's route."""
    kinds, early = np.array(steps.kinds), _loaded_early(problem, index)
    counts, nothing = np.isin(kinds, ("start", "stop", "reload")), np.zeros(len(problem.jobs.measures), np.int64)
    cargo = cargo_of(problem.jobs, early) if early else problem.cargo
    loads = cargo.along(steps.rows[counts], kinds[counts] != "stop", nothing, nothing)[np.cumsum(counts) - 1]
    if early:
        loads[_last_fixed(problem, index, steps.kinds) :] += problem.jobs.loads[list(early)].sum(axis=0)
    return tidy(loads := np.maximum(loads, 0), np.broadcast_to(loads.max(axis=0), loads.shape))


def _loaded_early(problem: Problem, index: int) -> set[int]:
    """The jobs whose goods a replanned vehicle has from its last loading, whenever it now serves them."""
    if (past := problem.past) is None:
        return set()
    return {row for row in problem.remaining.fleet.commitments.aboard_of(index) if row in past.deliveries}


def _last_fixed(problem: Problem, index: int, kinds: Sequence[str]) -> int:
    """The place among the steps of the last loading that is past."""
    assert problem.past is not None
    course = problem.past.courses[index]
    count = len(course.reloads) - (bool(course.reloads) and course.may_load(problem.past.now))
    return [0, *(at for at, kind in enumerate(kinds) if kind == "reload")][count]
