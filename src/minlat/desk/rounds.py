"""From a plan to its routes by names, and back, in a problem that may have changed since."""

import datetime
from collections.abc import Container

import numpy as np

from minlat.desk.state import Round, Rounds
from minlat.dispatch.edits import without_idle_reloads
from minlat.model.plan.placing import with_depots
from minlat.model.plan.plan import NO_ROWS, Orders, Plan
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem


def round_of(problem: Problem, index: int) -> Round:
    """Of a shift, with no stops."""
    clock, opens = problem.clock, problem.fleet.shifts[index].opens
    day = clock.date_of(opens) if clock.days > 1 else clock.date
    assert day is not None and clock.date is not None
    since_midnight = clock.reading_at(opens) - (day - clock.date) / datetime.timedelta(seconds=1)
    return Round(str(problem.fleet.vehicles[index]), day, float(since_midnight))


def rounds_of(problem: Problem, orders: Orders) -> Rounds:
    found = []
    for index, order in (each for each in enumerate(orders) if len(each[1])):
        own, (depot, rows) = round_of(problem, index), problem.fleet.split(index, order)
        stops = tuple(str(problem.ids[row]) for row in rows.tolist())
        found.append(Round(own.vehicle, own.day, own.opens, stops, None if depot is None else str(problem.ids[depot])))
    return tuple(found)


def shift_for(problem: Problem, wanted: Round) -> int | None:
    """That vehicle's shift on that day which opens nearest to then."""
    past, own = problem.past, problem.fleet.shifts_of.get(wanted.vehicle, [])
    working = {k: round_of(problem, k) for k in own if past is None or past.courses[k].broken_at is None}
    on_the_day = (index for index, each in working.items() if each.day == wanted.day)
    return min(on_the_day, key=lambda index: abs(working[index].opens - wanted.opens), default=None)


def plan_of(problem: Problem, rounds: Rounds, missed: Container[tuple[str, str]] = ()) -> Plan:
    """Each shift has its past, and then those of its jobs that are still to do. Any other job is left out.

    So is one that was `missed`, by its id and that date.
    """
    day, past, by_id = problem.remaining, problem.past, problem.rows.by_id
    waiting = set(day.rows.customers().tolist()).difference(past.closed if past else ())
    ahead, depots = dict[int, list[int]](), dict[int, list[int]]()
    for each in rounds:
        if (index := shift_for(problem, each)) is None:
            continue
        depots[index] = [row for row in day.fleet.placings.get(index, ()) if str(problem.ids[row]) == each.depot]
        reloads = dict(day.fleet.shift_from(index, next(iter(depots[index]), None)).reloads)
        route = ahead.setdefault(index, [])
        rows = [by_id[stop] for stop in each.stops if stop in by_id and (stop, str(each.day)) not in missed]
        for row in rows:
            if row in reloads or (row in waiting and day.jobs.mates.get(row, row) in rows):
                route.append(row)
            elif route and route[-1] in reloads:  # it was for a job that is past, or gone
                route.pop()
        waiting.difference_update(route)
    orders = [course.rows for course in past.courses] if past else [NO_ROWS] * len(problem.fleet.shifts)
    for index, route in ahead.items():
        if route := without_idle_reloads(problem, index, route):
            orders[index] = np.array([*depots[index], *orders[index], *route], np.int64)
    return schedule(problem, with_depots(problem, orders))
