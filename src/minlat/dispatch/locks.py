"""The problem to search when some of a plan is to stay as it is."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from minlat.model.clock import DAY
from minlat.model.plan.omissions import counts_of
from minlat.model.plan.plan import NO_ROWS, Plan
from minlat.model.problem import Problem
from minlat.model.shifts import Shift

LEEWAY = 900  # seconds by which a locked job's start may move either way


class _Held(NamedTuple):
    shift: int
    start: float
    earliest: float
    latest: float


def with_locks(plan: Plan, rows: Collection[int], shifts: Collection[int], promised: Collection[int] = ()) -> Problem:
    """The jobs at those `rows` keep their shift and their time, and those `promised` their shift and their promise.

    Those `shifts` and their jobs take no part in the search, so their routes must be put back into what it finds.
    """
    problem = _without_routes(plan, shifts) if shifts else plan.problem
    jobs, fixed, visits = plan.problem.jobs, set(plan.problem.remaining.rows.bases), dict[int, _Held]()
    rows, promised = {*rows, *(jobs.mates[row] for row in rows if row in jobs.mates)}, set(promised)
    for index in plan.ahead.keys() - shifts:
        for step in (step for step in plan.walked(index) if step.kind == "stop" and step.row not in fixed):
            if step.row in rows:
                visits[step.row] = _Held(index, step.start, step.start - LEEWAY, step.start + LEEWAY)
            elif step.row in promised:
                visits[step.row] = _Held(index, step.start, *jobs.promised[step.row])
    return _with_visits(problem, visits) if visits else problem


def _without_routes(plan: Plan, shifts: Collection[int]) -> Problem:
    problem, fleet, jobs = plan.problem, plan.problem.fleet, plan.problem.jobs
    rows = {row for index in shifts for row in plan.ahead.get(index, NO_ROWS).tolist()}.difference(problem.rows.bases)

    def closed(index: int, shift: Shift) -> Shift:
        return shift._replace(max_stops=0) if index in shifts else shift

    return replace(
        problem,
        fleet=replace(
            fleet,
            shifts=tuple(closed(index, shift) for index, shift in enumerate(fleet.shifts)),
            placings={k: {row: closed(k, each) for row, each in own.items()} for k, own in fleet.placings.items()},
        ),
        jobs=replace(
            jobs,
            assigned=jobs.assigned.updated((row, ()) for row in rows),
            penalties=jobs.penalties.updated((row, 0) for row in rows),
            urgent=jobs.urgent.updated((row, False) for row in rows),
        ),
    )


def _with_visits(problem: Problem, visits: dict[int, _Held]) -> Problem:
    """Each becomes urgent, and so old that it outranks all other urgent jobs. Its window keeps that out of its wait."""
    jobs = problem.jobs
    rivals = counts_of(problem, [row for row in jobs.urgent if row not in visits]).sum().item()

    def window(row: int, held: _Held) -> tuple[float, float]:
        """Within its own. One that it misses already is given up."""
        own, start = jobs.windows[row] or [(0, math.inf)], held.start
        opens, closes = next((each for each in own if each[0] <= start <= each[1]), (start, start))
        return min(max(opens, held.earliest, jobs.reported[row], 0), start), max(min(closes, held.latest), start)

    aged = (row for row in visits if rivals and jobs.weights[row] > 0)
    return replace(
        problem,
        jobs=replace(
            jobs,
            assigned=jobs.assigned.updated((row, (each.shift,)) for row, each in visits.items()),
            windows=jobs.windows.updated((row, (window(row, each),)) for row, each in visits.items()),
            penalties=jobs.penalties.updated((row, math.inf) for row in visits),
            urgent=jobs.urgent.updated((row, True) for row in visits),
            reported=jobs.reported.updated(
                (row, -DAY * math.ceil((rivals / jobs.weights[row]) ** 0.5)) for row in aged
            ),
        ),
    )
