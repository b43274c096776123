"""A crossover in time: one parent's routes up to some moment, and the other's from then on.

Where jobs are booked, good plans differ in every route, so one has no use for the other's whole routes.
"""

from typing import NamedTuple

import numpy as np

from minlat.engine.day.matching import cheapest_matching
from minlat.engine.day.tables import DayTables

BROKEN = 10.0  # what a stop that a vehicle does not suit counts for, in typical moves; and being too late, by the unit
EAGER = 0.5  # of a weight: a vehicle that arrives sooner is the better match, even if the first stop must wait anyway
HUGE = 1e30


class Timed(NamedTuple):
    """A tour with no reloads, and the kernels' records of its visits."""

    order: np.ndarray
    visits: np.ndarray


def spliced(tables: DayTables, early: Timed, late: Timed, moment: float, unit: float) -> np.ndarray:
    """Each vehicle keeps its early visits, and takes over the later ones that suit it best.

    The child lacks the stops that are early in `late` and late in `early`.
    """
    vehicles, end = len(tables.vehicles), len(tables.near)
    is_early = (early.visits["begin"] < moment) & (early.visits["route"] < vehicles)
    heads, tails = early.order[:-1], late.order[:-1][late.order[:-1] > 0]
    heads = heads[(heads <= 0) | is_early[np.maximum(heads, 0)]]
    tails = tails[(late.visits["begin"][tails] >= moment) & ~is_early[tails]]
    head_routes, tail_routes = route_by_position(heads), late.visits["route"][tails].astype(np.int64)
    lasts = heads[np.append(heads[1:] <= 0, True)]
    lasts = early.visits[np.where(lasts > 0, lasts, end + 2 * np.arange(vehicles))]
    routes, starts = np.unique(tail_routes, return_index=True)
    costs = np.zeros((vehicles, vehicles))
    if len(tails):
        firsts, stops = late.visits[tails[starts]], tables.stops[tails[starts]]
        ready = np.minimum(lasts["leave"][:, None] + tables.onward[lasts["place"][:, None], firsts["place"]], HUGE)
        until = tables.placings["until"][tables.vehicles["placing"], None]
        overdue = np.maximum(ready - firsts["latest"], late.visits["begin"][end + 2 * routes + 1] - until)
        unsuited = np.add.reduceat(tables.suits[tables.stops["needs"][tails]] == 0, starts, dtype=np.int64).T
        weight = stops["weight"].mean() + tables.driving
        costs[:, routes] = np.maximum(ready - stops["opens"], 0) * firsts["behind"] + BROKEN * unit * unsuited
        costs[:, routes] += weight * (EAGER * (ready - moment) + BROKEN * np.maximum(overdue, 0))
        costs[:, routes] += tables.driving * (ready - lasts["leave"][:, None])
    owners = np.append(head_routes, cheapest_matching(costs)[tail_routes])
    return np.append(np.append(heads, tails)[np.argsort(owners, kind="stable")], end)


def route_by_position(order: np.ndarray) -> np.ndarray:
    return np.cumsum(order <= 0) - 1
