"""A working day's jobs as the kernels' tables, and which of them are neighbours."""

from typing import Any

import numpy as np

from minlat.engine.day.tables import BACKLOG, EXTRA, MISSED, STOP, URGENT
from minlat.engine.scaled import Checkpoint
from minlat.model.numbers import TIME_TOLERANCE
from minlat.model.plan.omissions import counts_of, tiers_of
from minlat.model.problem import Problem
from minlat.model.travel import BLOCK, decimal_scale

RANKS = 80  # of the customers near each one: enough to meet many routes at about the same time of day
# Plain wait, and after it driving, cost this share of the lightest stop's wait. So they only break ties.
WAIT_TIE, DRIVING_TIE = 2.0**-20, 2.0**-32
# Two stops count as further apart by these shares of the time between their openings, and of any wait between them.
APART_IN_TIME, IDLE_BETWEEN = 0.05, 0.2
PAIRS_APART_IN_TIME = 1.0  # where all jobs are paired, routes cross the whole area, so time tells more than place
STOPS_PER_WEIGHT = 64  # missing this many more stops would count as the least step in weight
KEPT = 1 / 16  # of a stop's urgency: of two that count the same, the one that an earlier plan served stays
_LEVELS = np.array([URGENT, MISSED, BACKLOG], np.uint8)  # by tier


def stop_tables(
    problem: Problem, rows: np.ndarray, stock: int, time_scale: float, weight_scale: float
) -> tuple[np.ndarray, ...]:
    """The stops, their further windows, their levels and their extras. `rows` are those of the customers.

    Each place to reload at has a `stock` of nodes.
    """
    jobs, owed, listed = problem.jobs, problem.fleet.commitments, rows.tolist()
    sites, first_reload = problem.fleet.reload_places, len(rows) + 2 * len(problem.fleet.shifts) + 3
    stops, own = np.zeros(first_reload + stock * len(sites), STOP), slice(1, len(rows) + 1)
    stops["closes"] = stops["deadline"] = stops["due"] = np.inf
    stops["weight"][own.stop + 1 : first_reload - 2 : 2] = weight_scale * problem.is_circuit  # of the tails
    customers, weights, penalties = stops[own], problem.weights[rows], np.array(jobs.penalties.of(listed))
    has_ties = len(np.unique(np.append(weights, 0))) > 2 or not weights.all()
    has_ties |= problem.is_circuit or problem.driving_weight > 0 or bool(jobs.penalties)
    customers["late_weight"], customers["weight"] = weights * weight_scale, weights * weight_scale + WAIT_TIE * has_ties
    customers["service"] = problem.service[rows] * time_scale
    counts = counts_of(problem, listed)
    grid = min(decimal_scale(counts), 1e9 / (float(counts.max(initial=0)) or 1.0))
    urgency = np.rint(counts * grid) * STOPS_PER_WEIGHT + 1 + KEPT * np.isin(rows, list(owed.served))
    customers["urgency"], fees = (
        np.where(penalties == np.inf, urgency, 0),
        owed.least_gain * np.isin(rows, list(owed.keepers)),
    )
    customers["penalty"] = (np.where(penalties == np.inf, 0, penalties) + fees) * time_scale * weight_scale
    reloads = stops[:1].repeat(len(sites))
    windows = _set_times(problem, [*customers, *reloads], [*listed, *sites], time_scale)
    stops[first_reload:] = reloads.repeat(stock)
    customers["penalty"] -= customers["weight"] * (
        customers["opens"] - np.array([*map(jobs.opening, listed)]) * time_scale
    )
    levels, extras = np.full(len(stops), MISSED, np.uint8), np.zeros(len(stops), EXTRA)
    levels[own], extras["finish_by"] = _LEVELS[tiers_of(problem, listed)], np.inf
    extras["setup"][own] = np.array(jobs.setup.of(listed)) * time_scale
    extras["finish_by"][own] = [loosened(time * time_scale) for time in jobs.finish_by.of(listed)]
    extras["goods"][own] = [problem.goods_ready.get(row, 0) * time_scale for row in listed]
    return stops, windows, levels, extras


def needs_extras(problem: Problem) -> bool:
    """A time to finish by is only a latest start, where a job always takes as long."""
    rules = problem.rules
    return not rules.isdisjoint(("setup", "goods", "max_ride")) or (
        "finish_by" in rules and not rules.isdisjoint(("pace", "long_service"))
    )


def _set_times(problem: Problem, customers: list[Any], rows: list[int], scale: float) -> np.ndarray:
    """Returns the list of further windows."""
    jobs, later, pace = problem.jobs, [(np.inf, np.inf)], min(shift.pace for shift in problem.fleet.distinct)
    for stop, row in zip(customers, rows, strict=True):
        if windows := [(max(0, opens) * scale, loosened(closes * scale)) for opens, closes in problem.open_times[row]]:
            (stop["opens"], stop["closes"]), stop["deadline"] = windows[0], windows[-1][1]
            if len(windows) > 1:
                stop["more"] = len(later)
                later += [*windows[1:], (np.inf, np.inf)]
        due = min(jobs.due(row), jobs.finish_by[row] - problem.service[row].item() * pace)
        if loosened(due * scale) < stop["deadline"]:
            stop["due"] = loosened(due * scale)
    return np.array(later)


def loosened(limit: float) -> float:
    """Half of the scheduler's tolerance covers the rounding, and leaves the other half to spare."""
    return limit + abs(limit) * TIME_TOLERANCE / 2


def neighbours(
    onward: np.ndarray, inward: np.ndarray, stops: np.ndarray, day: float, paired: float, checkpoint: Checkpoint
) -> np.ndarray:
    """Near in space, and in time: one could follow the other without a long wait, in one order or the other.

    Where the shifts follow each other and are a `day` long, it counts only whether two stops could share one.
    """
    count = len(stops)
    opens, service = stops["opens"].astype(np.float32), stops["service"].astype(np.float32)
    closes = np.minimum(np.minimum(stops["deadline"], stops["due"]), 1e30).astype(np.float32)
    in_time = APART_IN_TIME + (PAIRS_APART_IN_TIME - APART_IN_TIME) * paired
    if day < np.inf:
        closes, in_time = np.maximum(closes, np.where(stops["due"] < np.inf, day, 0)), 0
    near, step = np.ones((count, min(RANKS, count - 1)), np.uint32), max(1, BLOCK // count)
    for low in range(1, count, step):
        checkpoint()
        here = slice(low, min(low + step, count))
        apart = np.minimum(onward[here, :count], inward[here, :count])
        apart += in_time * np.abs(opens[here, None] - opens)
        apart += IDLE_BETWEEN * np.maximum(
            0, np.maximum(opens - (closes + service)[here, None], opens[here, None] - (closes + service))
        )
        apart[:, 0] = np.nan  # sorts last
        np.fill_diagonal(apart[:, low:], -1)
        found = np.argpartition(apart, near.shape[1] - 1, axis=1)[:, : near.shape[1]]
        near[here] = np.take_along_axis(found, np.lexsort((found, np.take_along_axis(apart, found, axis=1))), axis=1)
    return near
