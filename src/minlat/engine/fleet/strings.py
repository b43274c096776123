"""Remove strings of customers from a few routes near one place, and put them back greedily.

This is Christiaens and Vanden Berghe's slack induction by string removals, priced by latency.
"""

from typing import NamedTuple

import numpy as np

from minlat.engine.fleet.routes import (
    UNCHANGED,
    Draft,
    FleetTables,
    Routes,
    note_change,
    overload,
    set_aside,
    vehicles_of,
)
from minlat.engine.jit import inlined, ix, kernel, signed
from minlat.engine.lanes import either
from minlat.engine.records import by_address
from minlat.engine.rng import below, uniform

# Larger ruins escape more, and take longer to mend.
MEAN_REMOVED, LONGEST_STRING = 12, 10
STOPS_PER_STRING = 30  # a route loses another string only if it has this many stops for each
TAIL_SWAPS = 0.1  # the share of ruins in which two routes also trade their tails
NEIGHBOURS = 12  # beside which a customer may be put back
BLINKS = 0.04  # the share of customers that overlook a neighbour's route
THOROUGH = 8  # one repair in so many is finished even if it looks lost: a later stop may mend a prohibitive arc
RETRIED = 5  # the most stops near a ruin that were left out, and are tried again
DEAR = 2**60  # more than any place costs


@by_address
class Removed(NamedTuple):
    """The customers that are in no route."""

    nodes: np.ndarray
    keys: np.ndarray
    strings: np.ndarray  # by route, how many this ruin has taken


def make_removed(tables: FleetTables, vehicles: int) -> Removed:
    nodes = len(tables.weight)
    return Removed(np.zeros(nodes, np.uint32), np.zeros(nodes), np.zeros(vehicles + 1, np.int64))


@kernel
def ruin(tables: FleetTables, draft: Draft, removed: Removed, centre: int, rng: np.ndarray) -> int:
    """Returns how many customers were removed."""
    trial, count, retried = draft.trial, 0, 0
    longest = max(1, min(LONGEST_STRING, (len(tables.weight) - 2) // vehicles_of(trial)))
    strings = 1 + below(rng, 4 * MEAN_REMOVED // (1 + max(longest, 3)) - 1)
    for node in tables.near[ix(centre)]:
        route = signed(trial.route_of[node])
        first, stop = trial.start[ix(route)] + 1, trial.end[ix(route)]
        if tables.has_prizes and draft.current.route_of[node] == vehicles_of(trial) and retried < RETRIED:
            removed.nodes[ix(count)], count, retried = node, count + 1, retried + 1
            trial.cost[ix(route)] -= tables.prize[node]
        if route == vehicles_of(trial) or STOPS_PER_STRING * removed.strings[ix(route)] > stop - first:
            continue
        taken = 1 + below(rng, min(stop - first, longest))
        spared = below(rng, 2) * (taken > 1) * min(stop - first - taken, 1 + below(rng, longest))
        low = min(max(first, signed(trial.tour.position[node]) - below(rng, taken + spared)), stop - taken - spared)
        split = low + (1 + below(rng, taken - 1) if spared else taken)
        if spared:
            count = _cut(tables, draft, removed, count, route, split + spared, low + taken + spared)
        count = _cut(tables, draft, removed, count, route, low, split)
        removed.strings[ix(route)] += 1
        if (strings := strings - 1) == 0:
            break
    for route in draft.changed[1 : 1 + draft.changed[0]]:
        removed.strings[ix(route)] = 0
    if draft.changed[0] > 1 and uniform(rng) < TAIL_SWAPS:
        _swap_tails(tables, draft, draft.changed[1], draft.changed[2])
    return count


@kernel
def recreate(
    tables: FleetTables,
    draft: Draft,
    removed: Removed,
    count: int,
    allowance: float,
    penalty: np.ndarray,
    rng: np.ndarray,
) -> tuple[bool, int]:
    """Put the removed back, unless that costs more than `allowance`. Also returns how many customers were priced.

    One whose best place costs more than its prize is left out.
    """
    _sort_removed(tables, removed, count, rng)
    direct, least_to_come, hasty = tables.onward[0], 0.0, below(rng, THOROUGH) > 0
    for node in removed.nodes[:count]:
        least_to_come += min(direct[node] * tables.weight[node], tables.prize[node])
    for k in range(count):
        node = signed(removed.nodes[ix(k)])
        price, route, position = _best_place(tables, draft, node, penalty, rng)
        prize = tables.prize[ix(node)]
        is_left_out = price > prize
        allowance -= either(is_left_out, prize, price)
        least_to_come -= min(direct[ix(node)] * tables.weight[ix(node)], prize)
        if hasty and allowance < least_to_come < DEAR:
            return False, k + 1
        if is_left_out:
            draft.trial.cost[ix(vehicles_of(draft.trial))] += prize
        else:
            _insert(tables, draft, node, route, position)
    return allowance >= 0, count


@inlined
def _cut(tables: FleetTables, draft: Draft, removed: Removed, count: int, route: int, low: int, high: int) -> int:
    """Remove the positions from low to below high, and return the new count of the removed."""
    trial, tour, at = draft.trial, draft.trial.tour, ix(route)
    end, weight = trial.end[at], tour.left[ix(low)] - tour.left[ix(high)]
    for k in range(low, high):
        node = tour.order[ix(k)]
        trial.cost[at] -= tables.weight[node] * tour.arrival[ix(k)]
        trial.carried[at] -= tables.demand[node]
        removed.nodes[ix(count + k - low)] = node
        set_aside(trial, signed(node))
    bridged = tour.arrival[ix(low - 1)] + tables.onward[tour.order[ix(low - 1)], tour.order[ix(high)]]
    delay = bridged - tour.arrival[ix(high)]
    trial.cost[at] += delay * (tour.left[ix(high)] - tour.left[ix(end + 1)])
    for k in range(high, end + 1):
        _move(trial, k, k + low - high, delay, weight)
    trial.end[at] = end + low - high
    note_change(draft, route, low)
    return count + high - low


@inlined
def _insert(tables: FleetTables, draft: Draft, node: int, route: int, position: int) -> None:
    trial, tour, at = draft.trial, draft.trial.tour, ix(route)
    arrival, delay = _detour(tables, trial, node, position)
    trial.cost[at] += _place_cost(tables, trial, node, route, position)
    trial.carried[at] += tables.demand[ix(node)]
    for k in range(trial.end[at], position - 1, -1):
        _move(trial, k, k + 1, delay, -tables.weight[ix(node)])
    tour.order[ix(position)], tour.arrival[ix(position)] = node, arrival
    tour.left[ix(position + 1)] = tour.left[ix(position)] - tables.weight[ix(node)]
    tour.position[ix(node)], trial.route_of[ix(node)] = position, route
    trial.end[at] += 1
    note_change(draft, route, position)


@inlined
def _move(routes: Routes, old: int, new: int, delay: int, weight: int) -> None:
    tour, node = routes.tour, routes.tour.order[ix(old)]
    tour.order[ix(new)], tour.position[node] = node, new
    tour.arrival[ix(new)], tour.left[ix(new + 1)] = tour.arrival[ix(old)] + delay, tour.left[ix(old + 1)] + weight


@inlined
def _detour(tables: FleetTables, routes: Routes, node: int, position: int) -> tuple[int, int]:
    """The node's arrival if it took this position, and the delay to all after it."""
    tour = routes.tour
    arrival = tour.arrival[ix(position - 1)] + tables.inward[ix(node), tour.order[ix(position - 1)]]
    return arrival, arrival + tables.onward[ix(node), tour.order[ix(position)]] - tour.arrival[ix(position)]


@inlined
def _place_cost(tables: FleetTables, routes: Routes, node: int, route: int, position: int) -> int:
    arrival, delay = _detour(tables, routes, node, position)
    delayed = routes.tour.left[ix(position)] - routes.tour.left[ix(routes.end[ix(route)] + 1)]
    return tables.weight[ix(node)] * arrival + delayed * delay


@inlined
def _better_place(
    tables: FleetTables,
    routes: Routes,
    node: int,
    best: tuple[int, int, int],
    route: int,
    one: int,
    other: int,
    penalty: float,
    barred: bool,
) -> tuple[int, int, int]:
    """The cheapest of `best` and two positions in a route, each as (price, route, position). It has no branch."""
    excess = min(tables.demand[ix(node)], overload(tables, routes.carried[ix(route)] + tables.demand[ix(node)]))
    cost, other_cost = (
        _place_cost(tables, routes, node, route, one),
        _place_cost(tables, routes, node, route, other),
    )
    position = either(other_cost < cost, other, one)
    price = either(other_cost < cost, other_cost, cost) + signed(min(penalty * excess, DEAR))
    better = (price < best[0]) & (not barred)
    return either(better, price, best[0]), either(better, route, best[1]), either(better, position, best[2])


@inlined
def _best_place(
    tables: FleetTables, draft: Draft, node: int, penalty: np.ndarray, rng: np.ndarray
) -> tuple[int, int, int]:
    """Beside a neighbour, or at either end of a route: one that has changed, or one drawn at random."""
    trial, nowhere = draft.trial, vehicles_of(draft.trial)
    best, neighbours = (UNCHANGED, signed(0), signed(0)), tables.near[ix(node), 1 : 1 + NEIGHBOURS]
    blink = below(rng, int(NEIGHBOURS / BLINKS))
    overlooked = signed(trial.route_of[neighbours[ix(blink)]]) if blink < len(neighbours) else nowhere
    for neighbour in neighbours:
        route, at = signed(trial.route_of[neighbour]), signed(trial.tour.position[neighbour])
        barred = (route == nowhere) | (route == overlooked)
        best = _better_place(tables, trial, node, best, route, at, at + 1, penalty[ix(route)], barred)
    for k in range(draft.changed[0] + 1):
        route = either(k > 0, draft.changed[ix(k)], below(rng, nowhere))
        first, last, barred = trial.start[ix(route)] + 1, trial.end[ix(route)], (k > 0) & (route == overlooked)
        best = _better_place(tables, trial, node, best, route, first, last, penalty[ix(route)], barred)
    return best


@inlined
def _sort_removed(tables: FleetTables, removed: Removed, count: int, rng: np.ndarray) -> None:
    """At random, or the bulkiest, the farthest or the most urgent first."""
    rule = below(rng, 11)
    for k in range(count):
        node, key = removed.nodes[ix(k)], uniform(rng)
        if rule >= 9:
            key += tables.onward[0, node] / (tables.weight[node] + 1e-3)
        elif rule >= 7:
            key -= tables.onward[0, node]
        elif rule >= 4:
            key -= tables.demand[node]
        while k > 0 and removed.keys[ix(k - 1)] > key:
            removed.keys[ix(k)], removed.nodes[ix(k)] = removed.keys[ix(k - 1)], removed.nodes[ix(k - 1)]
            k -= 1
        removed.keys[ix(k)], removed.nodes[ix(k)] = key, node


@inlined
def _swap_tails(tables: FleetTables, draft: Draft, one: int, other: int) -> None:
    """From where each of the two routes was cut."""
    trial, order = draft.trial, draft.trial.tour.order
    here, there = draft.changed_from[ix(one)], draft.changed_from[ix(other)]
    tail, other_tail = trial.end[ix(one)] - here, trial.end[ix(other)] - there
    for k in range(max(tail, other_tail) + 1):
        order[ix(here + k)], order[ix(there + k)] = order[ix(there + k)], order[ix(here + k)]
    trial.end[ix(one)], trial.end[ix(other)] = here + other_tail, there + tail
    for route in (one, other):
        tour, clock, cost, load = trial.tour, 0, 0, 0
        for k in range(trial.start[ix(route)] + 1, trial.end[ix(route)] + 1):
            node = order[ix(k)]
            clock += tables.onward[order[ix(k - 1)], node]
            cost, load = cost + tables.weight[node] * clock, load + tables.demand[node]
            tour.arrival[ix(k)], tour.left[ix(k + 1)] = clock, tour.left[ix(k)] - tables.weight[node]
            tour.position[node], trial.route_of[node] = k, route
        trial.cost[ix(route)], trial.carried[ix(route)] = cost, load
