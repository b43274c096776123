"""Give a depot to each route that may choose one and names none."""

import numpy as np

from minlat.model.day.depots import best_subsets
from minlat.model.day.schedule import schedule_of
from minlat.model.day.shifts import Shift
from minlat.model.problem import Problem, known_day, travel_of

MOST_COMPARED = 10**7  # sets of depots, times depots, times routes. Past this the best set may be missed
LATE, BROKEN = 1e6, 1e12  # times the dearest route: what lateness weighs, and a broken rule


def with_depots(problem: Problem, plan: list[np.ndarray]) -> list[np.ndarray]:
    """Each starts where it serves best, within the number of depots that may be open."""
    whole = known_day(problem)
    problem = problem if whole.past is None else whole.past.rest
    day, routes = known_day(problem), {index: rows for index, rows in enumerate(plan[: len(whole.shifts)]) if len(rows)}
    unplaced = [index for index, rows in routes.items() if index in day.placings and day.split(index, rows)[0] is None]
    if not unplaced:
        return plan
    sites = day.sites
    harms = np.zeros((len(sites), len(unplaced), 3))
    for item, index in enumerate(unplaced):
        for place, site in enumerate(sites):
            shift = day.placings[index].get(site)
            harms[place, item] = (2, 0, 0) if shift is None else _harm(problem, shift, routes[index])
    costs = harms @ (np.array([BROKEN, LATE, 0]) * (harms[..., 2].max() + 1) + (0, 0, 1))
    starts = {index: day.split(index, rows)[0] for index, rows in routes.items() if index not in unplaced}
    kept = [sites.index(row) for row in day.opened_by(starts) if row in sites]
    chosen = np.arange(len(sites))
    if day.open_depots is not None:
        chosen = best_subsets(costs, day.open_depots, kept, max(1, MOST_COMPARED // costs.size))[0]
    if not len(chosen := chosen[np.isin(np.array(sites)[chosen], day.depots)]):  # the scorer then counts one too many
        chosen = np.flatnonzero(np.isin(sites, day.depots))
    depots = dict(zip(unplaced, np.array(sites)[chosen[costs[chosen].argmin(axis=0)]], strict=True))
    return [np.append(depots[index], rows) if index in depots else rows for index, rows in enumerate(plan)]


def _harm(problem: Problem, shift: Shift, rows: np.ndarray) -> tuple[float, float, float]:
    """Whether it breaks a rule from there, its lateness, and its cost."""
    schedule, blocked = schedule_of(problem, shift, rows), travel_of(problem).blocked
    is_broken = schedule.overtime > 0 or (any(schedule.late) and not known_day(problem).allow_late)
    if blocked is not None:
        is_broken |= blocked[shift.start, rows[0]] or (shift.end is not None and blocked[rows[-1], shift.end])
    return is_broken, schedule.lateness, schedule.cost
