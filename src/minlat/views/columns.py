"""The user's own columns, in cells that every format can hold."""

import math
from collections.abc import Iterable

import numpy as np

from minlat.model.problem import Problem

Cell = str | int | float | bool | None


def own_columns(problem: Problem, ours: Iterable[str]) -> dict[str, list[Cell]]:
    """The user's columns, by row of the problem. A heading that is one of `ours` gets " (input)" added."""
    reserved = {heading.casefold() for heading in ours}
    taken = reserved | {heading.casefold() for heading in problem.details.columns}
    # Demands that came from a table are among its columns already.
    columns = {} if problem.details.columns else _demands(problem)
    for heading, values in problem.details.columns.items():
        if heading.casefold() in reserved:
            while heading.casefold() in taken:
                heading += " (input)"
            taken.add(heading.casefold())
        columns[heading] = [plain_cell(value) for value in values]
    return columns


def _demands(problem: Problem) -> dict[str, list[Cell]]:
    jobs, loads = problem.jobs, problem.jobs.loads.copy()
    loads[list(jobs.deliveries)] = loads[list(jobs.deliveries.values())]  # a pickup shows what it collects
    if any(jobs.measures):
        return {f"demand_{kind}": cells for kind, cells in zip(jobs.measures, loads.T.tolist(), strict=True)}
    return {"demand": loads[:, 0].tolist()} if loads.any() else {}


def plain_cell(value: object) -> Cell:
    """A value that every format can hold. Dates, lists and the like become their text."""
    if isinstance(value, np.number | np.bool_) and not isinstance(value, np.timedelta64):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)
