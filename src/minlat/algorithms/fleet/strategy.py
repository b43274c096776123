"""The default search for a fleet, in the form that fits the problem and the effort."""

import numpy as np

from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.fleet.evolution import FleetEvolution
from minlat.algorithms.fleet.groups import improve_by_groups
from minlat.algorithms.run import Stopped
from minlat.algorithms.search import Search
from minlat.algorithms.tour.strategy import search_tour
from minlat.engine.coarsening import Coarsening, coarsen
from minlat.engine.network import Fleet, routes_of, tour_of
from minlat.engine.space import along_curve, space_of

LONG_ROUTE = 60  # customers for each vehicle, from which the single tour's search orders a route better
SHARED, ORDERED, MENDED = 0.55, 0.65, 0.8  # when the phases of a search with long routes end, as a share of the effort
# All routes are searched at once if there are kicks enough for each customer, and the arrays stay small.
ALWAYS_WHOLE, NEVER_WHOLE, WHOLE_KICKS, MOST_POSITIONS = 150, 1_200, 60, 200_000
SHORTEST_COARSE, LONGEST_COARSE = 12, 100  # clusters for each vehicle: fewer pack badly, and more anneal badly
STEPS = 2  # of coarsening, from one level that is searched to the next


def has_long_routes(customers: int, vehicles: int) -> bool:
    return customers >= LONG_ROUTE * vehicles


def is_whole(customers: int, vehicles: int, kicks: float) -> bool:
    most = min(NEVER_WHOLE, kicks / WHOLE_KICKS, MOST_POSITIONS / vehicles, LONGEST_COARSE * vehicles)
    return customers <= max(ALWAYS_WHOLE, most)


def search_fleet(search: Search, fleet: Fleet, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    """Share the customers among the vehicles. A long route is then a single-vehicle problem."""
    if not has_long_routes(search.network.end - 1, fleet.vehicles):
        return _share(search, fleet, meter, initial)
    order = _share(search, fleet, Meter(meter.until(SHARED, since=0.0)), initial)
    order = _order_each(search, order, meter.until(ORDERED, since=SHARED))
    order = improve_by_groups(search, fleet, order, meter.until(MENDED, since=ORDERED))
    return _order_each(search, order, meter.until(1.0, since=MENDED))


def _share(search: Search, fleet: Fleet, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    """If need be, solve for clusters of stops first, and improve the routes by groups as the clusters are split."""
    kicks = meter.effort.expected_kicks(search.workers.count)
    if is_whole(search.network.end - 1, fleet.vehicles, kicks):
        return FleetEvolution(search, fleet).evolve(meter, initial)
    initial = _better(search, fleet, _along_curve(search, fleet), initial)
    search.offer(initial)
    levels = [(search, fleet)]
    steps: list[Coarsening] = []
    while not (whole := bool(steps) and is_whole(levels[-1][0].network.end - 1, fleet.vehicles, kicks / 3)):
        level, coarse = levels[-1]
        if level.network.end < 1.5 * SHORTEST_COARSE * fleet.vehicles:
            break
        try:
            steps.append(step := coarsen(level.network, search.generator, search.run.checkpoint))
        except Stopped:
            return initial
        levels.append((level.below(step.coarse, step.expand), coarse._replace(demand=step.summed(coarse.demand))))
    if not steps:
        return improve_by_groups(search, fleet, initial, meter.until(1.0, since=0.0))

    level, coarse = levels.pop()
    total = sum(each.network.end for each, _ in levels[::STEPS])
    spent = first = 1 / 3
    if whole:
        order = FleetEvolution(level.below(level.network, None), coarse).evolve(Meter(meter.until(first, 0.0)), None)
    else:
        order = improve_by_groups(level, coarse, _along_curve(level, coarse), meter.until(first, since=0.0))
    while levels:
        order, (level, coarse) = steps.pop().expand(order), levels.pop()
        if len(levels) % STEPS == 0:
            since, spent = spent, spent + (1 - first) * level.network.end / total
            order = order if levels else _better(search, fleet, order, initial, overload_counts=False)
            order = improve_by_groups(level, coarse, order, meter.until(spent, since))
    return _better(search, fleet, order, initial)


def _order_each(search: Search, order: np.ndarray, effort: Effort) -> np.ndarray:
    network, routes, meter, spent = search.network, routes_of(order), Meter(effort), 0.0
    space = space_of(network)
    for vehicle, route in enumerate(routes):
        since, spent = spent, spent + len(route) / (network.end - 1)
        if len(route) > 2 and not search.run.should_stop():
            nodes = tour_of([route], network.end)
            alone = network.part(nodes, network.dwell[nodes], network.weight[nodes], space[nodes])
            found = search_tour(search.below(alone, None), Meter(meter.until(spent, since)), np.arange(len(nodes)))
            if alone.cost(found) < network.cost(nodes):
                routes[vehicle] = nodes[found[1:-1]]
                if search.run.target is not None or vehicle % (1 + len(routes) // 10) == 0:
                    search.offer(tour_of(routes, network.end))
    return tour_of(routes, network.end)


def _along_curve(search: Search, fleet: Fleet) -> np.ndarray:
    """A space-filling curve, cut into equal loads."""
    customers = along_curve(space_of(search.network))[1:-1]
    loads = np.cumsum(fleet.demand[customers] if fleet.capacity else np.ones(len(customers)))
    cuts = np.searchsorted(loads, np.arange(1, fleet.vehicles) / fleet.vehicles * loads[-1], side="right")
    return np.append(np.insert(customers, np.append(0, cuts), 0), search.network.end)


def _better(
    search: Search, fleet: Fleet, order: np.ndarray, other: np.ndarray | None, *, overload_counts: bool = True
) -> np.ndarray:
    def totals(tour: np.ndarray) -> tuple[int, int]:
        loads = np.add.reduceat(fleet.demand[tour], np.flatnonzero(tour == 0))
        return np.maximum(loads - fleet.capacity, 0).sum() * overload_counts, search.network.fleet_cost(tour)

    return order if other is None or totals(order) < totals(other) else other
