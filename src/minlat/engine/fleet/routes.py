"""A fleet's routes, side by side in the arrays of one `Tour`, so that its stretches are priced the same way.

Each route has its own range of positions, from node 0 to the end node. Its `left` counts down from zero instead of
from the route's weight, so that a change touches nothing before it.
"""

from typing import NamedTuple

import numpy as np

from minlat.engine.dense import DenseProblem
from minlat.engine.jit import inlined, ix, kernel, signed
from minlat.engine.records import by_address
from minlat.engine.scaled import REQUIRED, Fleet
from minlat.engine.totals import Tour

RANKS = 48  # of the customers near each one: enough to meet several routes
UNCHANGED = 2**62


@by_address
class FleetTables(NamedTuple):
    """What a fleet's steps look up. It adds demands and neighbours to a DenseProblem, and has the same nodes.

    Times run from arrival to arrival, and a vehicle that is not used takes none.
    """

    onward: np.ndarray  # [origin, node]
    inward: np.ndarray  # [node, origin]: both arcs at a node are then read along a row
    dwell: np.ndarray
    weight: np.ndarray
    demand: np.ndarray
    capacity: int
    prize: np.ndarray
    has_prizes: bool
    near: np.ndarray  # [customer, rank], itself first
    symmetric: bool


@by_address
class Routes(NamedTuple):
    """Arrays by route have one more entry, for the customers that are in none. Its cost is the prizes that are lost."""

    tour: Tour
    load: np.ndarray  # the demand up to each position
    route_of: np.ndarray  # by node
    start: np.ndarray  # the position of the route's node 0
    end: np.ndarray  # and of its end node
    cost: np.ndarray
    carried: np.ndarray


@by_address
class Draft(NamedTuple):
    """`trial` is changed, and then each route of it is committed to `current` or restored from there.

    In `trial`, `load` and the totals that only price stretches are not kept up.
    """

    current: Routes
    trial: Routes
    changed_from: np.ndarray  # by route, the first position at which the two may differ
    changed: np.ndarray  # how many routes have changed, and then which
    totals: np.ndarray  # the overload and the cost of `current`


def make_tables(dense: DenseProblem, fleet: Fleet) -> FleetTables:
    onward = dense.travel + dense.dwell[:, None] + dense.dwell
    onward[0, -1] = onward[-1, 0] = 0
    inward = onward if dense.symmetric else np.ascontiguousarray(onward.T)
    apart = dense.travel[1:-1, 1:-1]
    apart = apart.copy() if dense.symmetric else np.minimum(apart, apart.T)
    np.fill_diagonal(apart, -1)
    near = np.argpartition(apart, min(RANKS, len(apart)) - 1, axis=1)[:, :RANKS]
    near = np.take_along_axis(near, np.lexsort((near, np.take_along_axis(apart, near, axis=1))), axis=1)
    by_node = np.vstack([near[:1], near]).astype(np.uint32) + np.uint32(1)
    prize = np.full(len(onward), REQUIRED) if fleet.prize is None else fleet.prize
    amounts = (dense.dwell, dense.weight, fleet.demand, fleet.capacity, prize, fleet.prize is not None)
    return FleetTables(onward, inward, *amounts, by_node, dense.symmetric)


def make_draft(tables: FleetTables, vehicles: int) -> Draft:
    changed_from, changed = np.full(vehicles, UNCHANGED), np.zeros(vehicles + 1, np.int64)
    current, trial = _make_routes(tables, vehicles), _make_routes(tables, vehicles)
    return Draft(current, trial, changed_from, changed, np.zeros(2, np.int64))


def _make_routes(tables: FleetTables, vehicles: int) -> Routes:
    nodes = len(tables.weight)
    width = (nodes + 16) // 16 * 16 + 8  # an odd number of cache lines, so that the routes do not evict each other
    order = np.zeros(vehicles * width + 4, np.uint32)
    load, left, arrival, paid, *back = np.zeros((4 if tables.symmetric else 6, len(order)), np.int64)
    position, route_of = np.zeros((2, nodes), np.uint32)
    tour = Tour(order, position, np.zeros(0, np.float32), left, arrival, paid, *(back or (arrival, paid)))
    end, cost, carried = np.zeros((3, vehicles + 1), np.int64)
    return Routes(tour, load, route_of, np.arange(vehicles + 1) * width, end, cost, carried)


@inlined
def vehicles_of(routes: Routes) -> int:
    return len(routes.start) - 1


@inlined
def overload(tables: FleetTables, load: int) -> int:
    return max(0, load - tables.capacity)


@inlined
def set_aside(routes: Routes, node: int) -> None:
    """Take a customer out of every route. Its position stays one that can be read."""
    routes.route_of[ix(node)] = vehicles_of(routes)
    routes.tour.position[ix(node)] = routes.start[ix(vehicles_of(routes))] + 1


@inlined
def note_change(draft: Draft, route: int, position: int) -> None:
    if draft.changed_from[ix(route)] == UNCHANGED:
        draft.changed[0] += 1
        draft.changed[ix(draft.changed[0])] = route
    draft.changed_from[ix(route)] = min(draft.changed_from[ix(route)], position)


@kernel
def lay_out(tables: FleetTables, draft: Draft, order: np.ndarray) -> None:
    """Start from a fleet's tour, which may leave customers out."""
    trial, route, at = draft.trial, -1, 0
    for node in range(len(tables.weight)):
        set_aside(trial, node)
        set_aside(draft.current, node)
    trial.cost[vehicles_of(trial)] = 0
    for node in order:
        if node == 0 or node == len(tables.weight) - 1:
            if route >= 0:
                trial.tour.order[at], trial.end[route] = len(tables.weight) - 1, at
                note_change(draft, route, trial.start[route] + 1)
            route += 1
            at = trial.start[route] + 1
        else:
            trial.tour.order[at], at = node, at + 1
    commit(tables, draft)


@kernel
def write_order(routes: Routes, order: np.ndarray) -> None:
    """The routes as a fleet's tour."""
    at = 0
    for route in range(vehicles_of(routes)):
        start, count = routes.start[ix(route)], routes.end[ix(route)] - routes.start[ix(route)]
        for k in range(count + 1):
            order[ix(at + k)] = routes.tour.order[ix(start + k)]
        at += count


@kernel
def commit(tables: FleetTables, draft: Draft) -> None:
    """Take over the order of each changed route, and derive everything else from it."""
    current, tour = draft.current, draft.current.tour
    for route in draft.changed[1 : 1 + draft.changed[0]]:
        first, end = draft.changed_from[ix(route)], draft.trial.end[ix(route)]
        origin, left = tour.order[ix(first - 1)], tour.left[ix(first)]
        clock, paid, load = tour.arrival[ix(first - 1)], tour.paid[ix(first - 1)], current.load[ix(first - 1)]
        for k in range(first, end + 1):
            here, before, node = ix(k), ix(k - 1), draft.trial.tour.order[ix(k)]
            time = tables.onward[origin, node]
            clock, paid, load = clock + time, paid + time * left, load + tables.demand[node]
            tour.order[here], tour.arrival[here], tour.paid[here], current.load[here] = node, clock, paid, load
            tour.position[node], current.route_of[node] = k, route
            if not tables.symmetric:
                time = tables.inward[origin, node]
                tour.back_arrival[here] = tour.back_arrival[before] + time
                tour.back_paid[here] = tour.back_paid[before] + time * left
            origin, left = node, left - tables.weight[node]
            tour.left[ix(k + 1)] = left
        draft.totals[0] += overload(tables, load) - overload(tables, current.carried[ix(route)])
        draft.totals[1] += paid - left * clock - current.cost[ix(route)]
        current.end[ix(route)], current.cost[ix(route)], current.carried[ix(route)] = end, paid - left * clock, load
    restore(draft)


@kernel
def restore(draft: Draft) -> None:
    """Make `trial` equal `current` again."""
    current, trial = draft.current, draft.trial
    for route in draft.changed[1 : 1 + draft.changed[0]]:
        at = ix(route)
        for k in range(draft.changed_from[at], current.end[at] + 1):
            node = current.tour.order[ix(k)]
            trial.tour.order[ix(k)], trial.tour.position[node], trial.route_of[node] = node, k, route
            trial.tour.arrival[ix(k)] = current.tour.arrival[ix(k)]
            trial.tour.left[ix(k + 1)] = current.tour.left[ix(k + 1)]
        trial.end[at], trial.cost[at], trial.carried[at] = current.end[at], current.cost[at], current.carried[at]
        draft.changed_from[at] = UNCHANGED
    draft.changed[0] = 0


@inlined
def settle_left_out(draft: Draft, nodes: np.ndarray, is_accepted: bool) -> None:
    """What `commit` or `restore` cannot see: those of `nodes` that end in no route, and their prizes."""
    source, target = (draft.trial, draft.current) if is_accepted else (draft.current, draft.trial)
    nowhere = vehicles_of(source)
    for node in nodes:
        if source.route_of[node] == nowhere:
            set_aside(target, signed(node))
    draft.totals[1] += source.cost[nowhere] - draft.current.cost[nowhere]
    target.cost[nowhere] = source.cost[nowhere]


@kernel
def mean_arc_cost(tables: FleetTables, routes: Routes, usual: float) -> float:
    """The scale of what a step can gain.

    The way out from a distant depot would inflate it, so that counts little, and an arc dearer than `usual` not at all.
    """
    tour, total, outward = routes.tour, 0.0, 0.0
    for route in range(vehicles_of(routes)):
        start, end = routes.start[route], routes.end[route]
        for k in range(start + 1, end + 1 if end > start + 1 else 0):
            origin, node = signed(tour.order[k - 1]), signed(tour.order[k])
            time = tables.onward[origin, node] - tables.dwell[origin] - tables.dwell[node]
            cost = float(time) * (tour.left[k] - tour.left[end + 1])
            cost *= cost <= usual
            total, outward = total + cost * (origin > 0), outward + cost * (origin == 0)
    return (total + min(outward, total + outward / 50)) / (len(tables.weight) - 2)
