"""Exchanges of two stretches, within a route or between two, priced in O(1)."""

import numpy as np

from minlat.engine.fleet.routes import Draft, FleetTables, Routes, commit, note_change, overload, vehicles_of
from minlat.engine.jit import inlined, ix, kernel, signed
from minlat.engine.lanes import either
from minlat.engine.rng import below, bits, leeway
from minlat.engine.totals import stretch

REACH = 12  # ranks of a customer's neighbours that an exchange may join it to
LONGEST = 4  # stretch that moves to another route, unless it is a whole tail
HOPELESS = 12  # temperatures: a move that loses more is not worth a logarithm

Span = tuple[int, int, bool]  # the positions from low to below high, and whether they are visited backwards


@kernel
def try_exchanges(
    tables: FleetTables,
    draft: Draft,
    count: int,
    focus: np.ndarray,
    temperature: float,
    penalty: np.ndarray,
    rng: np.ndarray,
) -> None:
    for _ in range(count):
        if _stage_exchange(tables, draft, focus[ix(below(rng, len(focus)))], temperature, penalty, rng):
            commit(tables, draft)


@inlined
def _stage_exchange(
    tables: FleetTables, draft: Draft, node: int, temperature: float, penalty: np.ndarray, rng: np.ndarray
) -> bool:
    """Draw one exchange that joins `node` to a neighbour, and lay it in the trial if the annealing accepts it."""
    routes, dice = draft.current, bits(rng)
    other = _neighbour(tables, node, rng)
    route, other_route = signed(routes.route_of[ix(node)]), signed(routes.route_of[other])
    here, there = signed(routes.tour.position[ix(node)]), signed(routes.tour.position[other])
    if max(route, other_route) == vehicles_of(routes):
        return False
    end, other_end = routes.end[ix(route)], routes.end[ix(other_route)]
    turned, other_turned = dice & 1 > 0, dice & 2 > 0

    if route == other_route:
        third = _neighbour(tables, signed(other), rng)
        on_route = (routes.route_of[third] == route) & (dice >> 2 & 3 > 0)
        a, b = here + (dice >> 4 & 1), there + (dice >> 5 & 1)
        c = either(on_route, signed(routes.tour.position[third]) + (dice >> 6 & 1), end)
        low, high = min(a, b, c), max(a, b, c)
        middle = a + b + c - low - high
        spans = ((middle, high, turned), (low, middle, other_turned), (high, end + 1, False))
        delta = _cost_and_load(tables, routes, low, spans)[0] - routes.cost[ix(route)]
        if delta == 0 or not _accepts(float(delta), temperature, rng):
            return False
        _lay(draft, route, low, spans)
    else:
        low = here + 1
        high, count = min(end, low + (dice >> 8 & 0xFF) % (LONGEST + 1)), 1 + (dice >> 16 & 0xFF) % LONGEST
        turned, other_turned = turned & (dice & 4 > 0), other_turned & (dice & 8 > 0)
        other_low = either(other_turned, max(routes.start[ix(other_route)] + 1, there + 1 - count), there)
        other_high = either(other_turned, there + 1, min(other_end, there + count))
        if dice >> 4 & 3 == 0:  # whole tails
            high, other_low, other_high, turned, other_turned = end, there, other_end, False, False
        ours = ((other_low, other_high, other_turned), (high, end + 1, False))
        theirs = ((low, high, turned), (other_high, other_end + 1, False))
        change = _price_change(tables, routes, route, low, ours, penalty)
        change += _price_change(tables, routes, other_route, other_low, theirs, penalty)
        if not _accepts(change, temperature, rng):
            return False
        _lay(draft, route, low, ours)
        _lay(draft, other_route, other_low, theirs)
    return True


@inlined
def _neighbour(tables: FleetTables, node: int, rng: np.ndarray) -> int:
    ranks = tables.near.shape[1]
    return tables.near[ix(node), ix(min(1 + below(rng, min(REACH, ranks - 1)), ranks - 1))]


@inlined
def _accepts(change: float, temperature: float, rng: np.ndarray) -> bool:
    return change <= HOPELESS * temperature and change <= leeway(rng, temperature)


@inlined
def _price_change(
    tables: FleetTables, routes: Routes, route: int, start: int, spans: tuple[Span, ...], penalty: np.ndarray
) -> float:
    cost, load = _cost_and_load(tables, routes, start, spans)
    excess = overload(tables, load) - overload(tables, routes.carried[ix(route)])
    return cost - routes.cost[ix(route)] + penalty[ix(route)] * excess


@inlined
def _cost_and_load(tables: FleetTables, routes: Routes, start: int, spans: tuple[Span, ...]) -> tuple[int, int]:
    """Of the route that keeps its positions before `start`, and goes on with `spans`."""
    tour, before = routes.tour, ix(start - 1)
    previous, left = tour.order[before], tour.left[ix(start)]
    clock, paid, load = tour.arrival[before], tour.paid[before], routes.load[before]
    for low, high, backwards in spans:
        if low < high:
            first, last = either(backwards, high - 1, low), either(backwards, low, high - 1)
            time = tables.onward[previous, tour.order[ix(first)]]
            cost, duration, weight = stretch(tour, first, last, left, tables.symmetric)
            paid, clock, left = paid + time * left + cost, clock + time + duration, left - weight
            previous, load = tour.order[ix(last)], load + routes.load[ix(high - 1)] - routes.load[ix(low - 1)]
    return paid - left * clock, load


@inlined
def _lay(draft: Draft, route: int, start: int, spans: tuple[Span, ...]) -> None:
    at = start
    for low, high, backwards in spans:
        for k in range(high - low):
            draft.trial.tour.order[ix(at + k)] = draft.current.tour.order[ix(high - 1 - k if backwards else low + k)]
        at += high - low
    draft.trial.end[ix(route)] = at - 1
    note_change(draft, route, start)
