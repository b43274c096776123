"""The search of a large fleet, a few neighbouring routes at a time."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.fleet.annealing import COLD, Annealer
from minlat.algorithms.search import Search
from minlat.engine.fleet.contraction import contract
from minlat.engine.rng import make_rng
from minlat.engine.scaled import routes_of, tour_of
from minlat.engine.space import cells, space_of

REGION = 500  # customers that are free at once: more allow broader changes, but take longer to cool
LEAST_ROUTES, MOST_ROUTES = 7, 50  # that a group has room for
KICKS_PER_VISIT = 10.0  # for each customer: fewer let the groups change more often, but set up more of them
HOTTEST, COOLEST = 0.2, 0.05  # the temperatures at which the visits of the first and the last sweep start


def improve_by_groups(search: Search, order: np.ndarray, effort: Effort) -> np.ndarray:
    """Sweep over the routes again and again, in other groups each time. No visit leaves its routes worse."""
    if search.run.should_stop():
        return order
    scaled, meter, routes = search.scaled, Meter(effort), routes_of(order)
    space = space_of(scaled)
    sweeps = max(1, round(effort.expected_kicks(search.workers.count) / scaled.end / KICKS_PER_VISIT))
    for sweep, hot in enumerate(np.geomspace(COOLEST, HOTTEST, sweeps)[::-1]):
        _sweep(search, space, routes, Meter(meter.until((sweep + 1) / sweeps, since=sweep / sweeps)), hot)
        search.offer(order := tour_of(routes, scaled.end))
        if search.run.should_stop():
            break
    return order


def _sweep(search: Search, space: np.ndarray, routes: list[np.ndarray], meter: Meter, hot: float) -> None:
    """Groups share no route, so their changes never clash. A route is taken to lie at one of its stops."""
    scaled, generator, quiet = search.scaled, search.generator, search.quiet()
    stops = [generator.choice(route) if len(route) else generator.integers(1, scaled.end) for route in routes]
    size = int(np.clip(REGION * len(routes) / scaled.end, LEAST_ROUTES, MOST_ROUTES))
    groups = [cell - 1 for cell in cells(space[np.array([0, *stops, 0])], size, generator)]
    groups = [group for group in groups if any(len(routes[vehicle]) for vehicle in group)]
    shares = np.array([sum(len(routes[vehicle]) for vehicle in group) for group in groups]) / (scaled.end - 1)

    def visits() -> Iterator[Callable[[], tuple[np.ndarray, int]]]:
        for index, group in enumerate(groups):
            order = tour_of([routes[vehicle] for vehicle in group], scaled.end)
            turn = partial(meter.turn, shares[index], shares[index:].sum(), search.workers.count)
            yield partial(_visit, quiet, space, order, hot, turn, generator.spawn(1)[0])

    for group, (order, work) in zip(groups, search.workers.outcomes(visits()), strict=False):
        for vehicle, route in zip(group, routes_of(order), strict=True):
            routes[vehicle] = route
        search.count_work(work)


def _visit(
    search: Search,
    space: np.ndarray,
    order: np.ndarray,
    hot: float,
    turn: Callable[[], Effort],
    generator: np.random.Generator,
) -> tuple[np.ndarray, int]:
    """Anneal a group's tour, region by region. Also returns the work done."""
    meter, customers, work = Meter(turn()), np.append(0, order[order > 0]), 0
    regions = cells(space[customers], REGION, generator)
    for index, region in enumerate(regions):
        if search.run.should_stop():
            break
        part = contract(search.scaled, order, customers[region])
        annealer = Annealer(search, part.dense, part.fleet)
        share = partial(meter.until, (index + 1) / len(regions), since=index / len(regions))
        heat, rng = (hot, COLD), make_rng(generator)
        outcome = annealer.anneal(part.order, annealer.first_penalty, annealer.everyone, heat, share, rng)
        order, work = part.expand(outcome.best.order), work + outcome.work
    return order, work
