"""Give a depot to each route that may choose one and names none."""

import numpy as np

from minlat.model.depots import best_subsets
from minlat.model.plan.plan import Orders, totals_of
from minlat.model.plan.timing import is_late, timed
from minlat.model.problem import Problem
from minlat.model.shifts import Shift

MOST_COMPARED = 10**7  # sets of depots, times depots, times routes. Past this the best set may be missed
LATE, BROKEN = 1e6, 1e12  # times the dearest route: what lateness weighs, and a broken rule


def with_depots(problem: Problem, orders: Orders) -> Orders:
    """Each starts where it serves best, within the number of depots that may be open."""
    if not problem.fleet.placings:
        return orders
    problem, fleet = problem.remaining, problem.remaining.fleet
    routes = {index: rows for index, rows in enumerate(orders[: len(fleet.shifts)]) if len(rows)}
    unplaced = [
        index for index, rows in routes.items() if index in fleet.placings and fleet.split(index, rows)[0] is None
    ]
    if not unplaced:
        return orders
    sites = fleet.sites
    harms = np.zeros((len(sites), len(unplaced), 3))
    for item, index in enumerate(unplaced):
        for place, site in enumerate(sites):
            shift = fleet.placings[index].get(site)
            harms[place, item] = (2, 0, 0) if shift is None else _harm(problem, shift, routes[index])
    costs = harms @ (np.array([BROKEN, LATE, 0]) * (harms[..., 2].max() + 1) + (0, 0, 1))
    starts = {index: fleet.split(index, rows)[0] for index, rows in routes.items() if index not in unplaced}
    kept = [sites.index(row) for row in fleet.opened_by(starts) if row in sites]
    chosen = np.arange(len(sites))
    if fleet.open_depots is not None:
        chosen = best_subsets(costs, fleet.open_depots, kept, max(1, MOST_COMPARED // costs.size))[0]
    if not len(chosen := chosen[np.isin(np.array(sites)[chosen], fleet.depots)]):  # the plan then has one too many
        chosen = np.flatnonzero(np.isin(sites, fleet.depots))
    depots = dict(zip(unplaced, np.array(sites)[chosen[costs[chosen].argmin(axis=0)]], strict=True))
    return [np.append(depots[index], rows) if index in depots else rows for index, rows in enumerate(orders)]


def _harm(problem: Problem, shift: Shift, rows: np.ndarray) -> tuple[float, float, float]:
    """Whether it breaks a rule from there, its lateness, and its cost."""
    steps, blocked = timed(problem, shift, rows), problem.travels[shift.profile].blocked
    is_broken = is_late(problem, shift, steps)
    if blocked is not None:
        is_broken |= blocked[shift.start, rows[0]] or (shift.end is not None and blocked[rows[-1], shift.end])
    return is_broken, *totals_of(problem, steps)[:2]
