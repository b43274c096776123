"""One annealing of a large day on several cores: each takes a group of neighbouring routes, for a short while."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from minlat.algorithms.cooling import Heat
from minlat.algorithms.day.annealing import Aim, Annealer, DayOutcome, Group, mean_prices
from minlat.algorithms.day.splicing import route_by_position
from minlat.algorithms.effort import Effort, Meter
from minlat.engine.rng import make_rng
from minlat.engine.space import cells

FEWEST_STOPS, FEWEST_ROUTES = 300, 10  # in a group. Smaller ones lose more at their borders than a core gains
KICKS_PER_SWEEP = 0.6  # for each customer: fewer let the groups change more often, but set up more of them
SWEEPS_PER_PREVIEW = 40


def group_count(annealer: Annealer) -> int:
    """A run without a time limit must not depend on the cores. A limit on the vehicles ties all routes together."""
    tables, workers = annealer.tables, annealer.context.workers
    most = min(len(annealer.everyone) // FEWEST_STOPS, len(tables.vehicles) // FEWEST_ROUTES)
    if workers.is_repeatable:
        most //= 2
    return max(1, min(most, workers.tasks_at_once)) if tables.most_used == len(tables.vehicles) else 1


def annealed_by_groups(
    annealer: Annealer, space: np.ndarray, start: np.ndarray, aim: Aim, heat: Heat, effort: Effort
) -> DayOutcome:
    """The groups change from one sweep to the next. No sweep leaves out more, or is later, than the one before."""
    context, meter, work = annealer.context, Meter(effort), 0
    best = current = annealer.completed(start, make_rng(context.generator))
    sweeps = 1 + int(effort.expected_kicks(context.workers.count) / KICKS_PER_SWEEP / len(space))
    for sweep, cooling in enumerate(pairwise(np.geomspace(*heat, sweeps + 1).tolist()), 1):
        if context.run.should_stop():
            break
        groups, share = _groups(annealer, space, current.order), meter.until(sweep / sweeps, (sweep - 1) / sweeps)
        outcomes = list(context.workers.outcomes(_visits(annealer, groups, aim, cooling, Meter(share))))
        work += sum(outcome.work for outcome in outcomes)
        if len(outcomes) < len(groups):
            break
        aim = aim._replace(prices=mean_prices(*(outcome.prices for outcome in outcomes)))
        current = annealer.timed(_joined(groups, [outcome.best.order for outcome in outcomes]))[0]
        best = min(best, current, key=lambda member: member.totals)
        if (sweep % SWEEPS_PER_PREVIEW == 0 or context.run.target is not None) and context.preview(best.order):
            break
    return DayOutcome(best, work, aim.prices)


def _groups(annealer: Annealer, space: np.ndarray, order: np.ndarray) -> list[Group]:
    """A route is taken to lie at the mean of its stops, and an empty one anywhere. One group has those left out."""
    generator, vehicles, end = annealer.context.generator, len(annealer.tables.vehicles), len(annealer.tables.near)
    routes, is_customer = route_by_position(order), (order > 0) & (order < end)
    customers, theirs = order[is_customer], routes[is_customer]
    sizes = np.bincount(theirs, minlength=vehicles)[:, None]
    sums = np.column_stack([np.bincount(theirs, axis, vehicles) for axis in space[customers].T])
    points = np.where(sizes, sums / np.maximum(sizes, 1), generator.choice(space[1:-1], vehicles))
    parts = cells(np.pad(points, ((1, 1), (0, 0))), -(-vehicles // group_count(annealer)), generator)
    groups, host = [], generator.integers(len(parts))
    for index, part in enumerate(parts):
        has_vehicle, is_present = np.zeros(vehicles, np.bool_), np.full(end, index == host)
        has_vehicle[part - 1] = True
        is_present[customers] = has_vehicle[theirs]
        own = np.append(order[:-1][(has_vehicle[routes] | (order <= 0))[:-1]], end)
        groups.append(Group(own, has_vehicle, is_present))
    return groups


def _visits(
    annealer: Annealer, groups: list[Group], aim: Aim, heat: Heat, meter: Meter
) -> Iterator[Callable[[], DayOutcome]]:
    context = annealer.context
    for index, group in enumerate(groups):
        turn = partial(meter.turn, 1 / len(groups), 1 - index / len(groups), context.workers.count)
        yield partial(annealer.visit, group, aim, heat, turn, make_rng(context.generator))


def _joined(groups: list[Group], orders: list[np.ndarray]) -> np.ndarray:
    routes = [route_by_position(order[:-1]) for order in orders]
    is_own = np.concatenate([group.has_vehicle[each] for group, each in zip(groups, routes, strict=True)])
    nodes = np.concatenate([order[:-1] for order in orders])[is_own]
    return np.append(nodes[np.argsort(np.concatenate(routes)[is_own], kind="stable")], orders[0][-1])
