"""The default search for a fleet, in the form that fits the problem and the effort."""

import numpy as np

from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.evolution import LEAST_MEMBERS
from minlat.algorithms.fleet.evolution import FleetEvolution
from minlat.algorithms.fleet.groups import improve_by_groups
from minlat.algorithms.multilevel import Multilevel, better
from minlat.algorithms.search import Needs, Search
from minlat.algorithms.tour.strategy import search_tour
from minlat.engine.scaled import ScaledProblem, routes_of, tour_of
from minlat.engine.space import curve_tour, space_of

LONG_ROUTE = 60  # customers for each vehicle, from which the single tour's search orders a route better
SHARED, ORDERED, MENDED = 0.75, 0.83, 0.9  # when the phases of a search with long routes end, as a share of the effort
# All routes are searched at once if there are kicks enough for each customer, and the arrays stay small.
ALWAYS_WHOLE, NEVER_WHOLE, WHOLE_KICKS, MOST_POSITIONS = 150, 1_200, 60, 200_000
SHORTEST_COARSE, LONGEST_COARSE = 12, 100  # clusters for each vehicle: fewer pack badly, and more anneal badly
# Longer routes are shared out by clusters first, with this share of the effort. If there are so many kicks for each
# customer, they then join a population, or else are annealed whole from this share of a founder's heat.
COARSE, REHEATED_KICKS, REHEATED = 0.25, 15, 0.6
COARSEST_SHARE = 1 / 3  # of the effort; the finer levels share the rest by their nodes


def has_long_routes(customers: int, vehicles: int) -> bool:
    return customers >= LONG_ROUTE * vehicles


def is_whole(customers: int, vehicles: int, kicks: float) -> bool:
    most = min(NEVER_WHOLE, kicks / WHOLE_KICKS, MOST_POSITIONS / vehicles, LONGEST_COARSE * vehicles)
    return customers <= max(ALWAYS_WHOLE, most)


def fleet_needs(customers: int, vehicles: int, effort: Effort) -> Needs:
    long = has_long_routes(customers, vehicles)
    return Needs(tour=long, fleet=True, coarsening=long or not is_whole(customers, vehicles, effort.expected_kicks()))


def search_fleet(search: Search, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    """Share the customers among the vehicles. A long route is then a single-vehicle problem."""
    if not has_long_routes(search.scaled.end - 1, search.scaled.fleet.vehicles):
        return _share(search, meter, initial)
    order = _share(search, Meter(meter.until(SHARED, since=0.0)), initial)
    order = order_each(search, order, meter.until(ORDERED, since=SHARED))
    order = improve_by_groups(search, order, meter.until(MENDED, since=ORDERED))
    return order_each(search, order, meter.until(1.0, since=MENDED))


def _share(search: Search, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
    """On long routes, clusters settle which vehicle goes where. Annealing all the stops then finds better routes."""
    customers, vehicles = search.scaled.end - 1, search.scaled.fleet.vehicles
    if is_whole(customers, vehicles, kicks := meter.effort.expected_kicks(search.workers.count)):
        return FleetEvolution(search).evolve(meter, initial)
    if customers > min(NEVER_WHOLE, kicks / REHEATED_KICKS) or customers <= LONGEST_COARSE * vehicles:
        return _FleetLevels(search, meter).solve(initial)
    order = _FleetLevels(search, Meter(meter.until(COARSE, since=0.0))).solve(initial)
    evolution = FleetEvolution(search)
    (hot, cold), effort = evolution.schedule.founding, meter.until(1.0, since=COARSE)
    if evolution.population_size(effort.expected_kicks(search.workers.count)) >= LEAST_MEMBERS:
        evolution.evolve(Meter(effort), order)
    else:
        evolution.anneal_alone(order, (REHEATED * hot, cold), effort)
    return better(search.scaled, evolution.best.order.astype(np.int64), order)


class _FleetLevels(Multilevel):
    """Routes are improved by groups. So are the coarsest, if they became too short before they were few enough."""

    stride = 2

    def is_coarse_enough(self, scaled: ScaledProblem) -> bool:
        return self._is_whole(scaled) or scaled.end < 1.5 * SHORTEST_COARSE * scaled.fleet.vehicles

    def shares(self, coarsest: int, finer: list[int]) -> list[float]:
        return [COARSEST_SHARE, *((1 - COARSEST_SHARE) * nodes / sum(finer) for nodes in finer)]

    def solve_coarsest(self, level: Search, effort: Effort) -> np.ndarray:
        if self._is_whole(level.scaled):
            return FleetEvolution(level.quiet()).evolve(Meter(effort), None)
        return improve_by_groups(level, curve_tour(level.scaled), effort)

    def improve(self, level: Search, order: np.ndarray, effort: Effort) -> np.ndarray:
        return improve_by_groups(level, order, effort)

    def _is_whole(self, scaled: ScaledProblem) -> bool:
        kicks = self.meter.effort.expected_kicks(self.search.workers.count) * COARSEST_SHARE
        return is_whole(scaled.end - 1, scaled.fleet.vehicles, kicks)


def order_each(search: Search, order: np.ndarray, effort: Effort) -> np.ndarray:
    """Hand each route to the search for one vehicle."""
    scaled, routes, meter, spent = search.scaled, routes_of(order), Meter(effort), 0.0
    space = space_of(scaled)
    for vehicle, route in enumerate(routes):
        since, spent = spent, spent + len(route) / (scaled.end - 1)
        if len(route) > 2 and not search.run.should_stop():
            nodes = tour_of([route], scaled.end)
            alone = scaled.part(nodes, space, vehicles=1)
            found = search_tour(search.below(alone, None), Meter(meter.until(spent, since)), np.arange(len(nodes)))
            if alone.cost(found) < scaled.cost(nodes):
                routes[vehicle] = nodes[found[1:-1]]
                if search.run.target is not None or vehicle % (1 + len(routes) // 10) == 0:
                    search.offer(tour_of(routes, scaled.end))
    return tour_of(routes, scaled.end)
