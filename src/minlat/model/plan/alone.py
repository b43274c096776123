"""Whether a job, or a pair, could be served by a vehicle that has nothing else to do. The scheduler says."""

from collections.abc import Iterator

import numpy as np

from minlat.model.plan.plan import NO_ROWS, Violation
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem

MOST_TRIED = 12  # kinds of shift, for one job


def fault_alone(problem: Problem, rows: list[int], able: np.ndarray) -> str | None:
    """What goes wrong even if a vehicle does nothing but these jobs. None if one can, or too many would have to try."""
    faults = []
    for count, fault in enumerate(_faults(problem, rows, able)):
        if fault is None or count == MOST_TRIED:
            return None
        faults.append(fault)
    if not faults:
        return None
    least = min(faults, key=lambda each: each.amount or np.inf)
    return f"no suitable vehicle can serve it, even with nothing else to do: at best, {least.message.removesuffix('.')}"


def _faults(problem: Problem, rows: list[int], able: np.ndarray) -> Iterator[Violation | None]:
    fleet, opens = problem.fleet, max(map(problem.jobs.opening, rows))
    closes = min(problem.open_times[row][-1][1] if row in problem.open_times else np.inf for row in rows)
    kinds = np.flatnonzero(able)[np.unique(fleet.alike[able], return_index=True)[1]].tolist()
    at_work = [index for index in kinds if fleet.shifts[index].opens <= closes and opens <= fleet.shifts[index].until]
    for index in at_work or kinds[:1]:
        for shift in fleet.placed(index):
            needs_reload = index in fleet.commitments.gathered and problem.jobs.is_from_depot(rows[0])
            reloads = [each.row for each in shift.reloads[: needs_reload and rows[0] not in fleet.commitments.aboard]]
            order = np.array([*[shift.start] * (index in fleet.placings), *reloads, *rows])
            found = schedule(problem, [*[NO_ROWS] * index, order]).violations
            yield next((each for each in found if each.shift is not None), None)
