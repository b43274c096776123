"""The cheapest place for one stop.

A place is feasible or not in O(1), and the delay that it causes times the weight behind it bounds its price from below.
Only a place that this leaves in the running is timed on, until a wait absorbs the delay.
"""

from typing import Any

import numpy as np

from minlat.engine.day.pairs import BLINK, best_places
from minlat.engine.day.routes import LONG_ROUTE, Draft, delay_cost, has_room, is_used
from minlat.engine.day.slots import price_with_loads
from minlat.engine.day.tables import (
    LATE,
    DayTables,
    fee_for,
    has_rounds,
    head_of,
    lateness,
    left_out,
    leg_from,
    leg_to,
    pace_of,
    start_at,
)
from minlat.engine.day.traffic import arrival_after
from minlat.engine.day.whole import price_whole
from minlat.engine.jit import inlined, signed
from minlat.engine.rng import below, bits

FEW_ROUTES = 4  # are all searched in full
NEIGHBOURS = 16  # beside which a stop is tried
MOST_IN_VAIN = 8  # places in a long route that are timed whole and then lose, before the rest are passed over


@inlined
def best_place(
    tables: DayTables, draft: Draft, node: int, price: float, may_open: bool, is_thorough: bool, rng: np.ndarray
) -> tuple[float, int, int]:
    """Beside a neighbour, or anywhere in a route that has changed or in one drawn at random.

    Returns its price and the visit that it follows, which is 0 if no place is below `price`; and how many were tried.
    """
    if has_rounds(tables) and tables.rounds.goods[node].side:
        return best_places(tables, draft, node, price, may_open, is_thorough, rng)
    visits, routes, stop, out = draft.trial.visits, draft.trial.routes, tables.stops[node], left_out(tables)
    best, tried, changed = signed(0), 0, signed(draft.changed[0])
    scanned = out if out <= FEW_ROUTES or is_thorough else changed + 1
    for k in range(scanned + (min(NEIGHBOURS, tables.near.shape[1] - 1) if scanned != out else 0)):
        if k < scanned:
            route = k if scanned == out else signed(draft.changed[k + 1]) if k < changed else below(rng, out)
            after, last = head_of(tables, route), head_of(tables, route) + 1
        else:
            neighbour = visits[tables.near[node, 1 + k - scanned]]
            route, after, last = signed(neighbour.route), signed(neighbour.previous), signed(neighbour.next)
        if route >= out or (k >= scanned and draft.is_changed[route]):
            continue
        record, vehicle = routes[route], tables.vehicles[route]
        is_full = record.load + stop.demand > vehicle.capacity or record.size >= vehicle.most_stops
        if has_rounds(tables):
            is_full = stop.demand > vehicle.capacity or record.size - record.reloads >= vehicle.most_stops
        if is_full or not tables.suits[stop.needs, route] or not (may_open or is_used(tables, routes, route)):
            continue
        fee = fee_for(tables, node, route)
        extra = fee if record.size else fee - vehicle.idle
        is_dear, in_vain = vehicle.is_timed_whole and record.size >= LONG_ROUTE, 0
        spare = record.spare if is_dear else np.inf
        while after != last and visits[after].leave <= stop.deadline and in_vain < MOST_IN_VAIN:
            tried += 1
            found = extra + _price(tables, draft, node, after, price - extra, spare, vehicle)
            if has_rounds(tables):
                if found < price and bits(rng) % BLINK:
                    found, tried = price_with_loads(tables, draft, node, after, found, fee, price), tried + 4
                    tried, in_vain = tried + is_dear * record.size, in_vain + (is_dear and found >= price)
                    price, best = (found, after) if found < price else (price, best)
            elif found < price and bits(rng) % BLINK and has_room(tables, visits, route, node):
                if vehicle.is_timed_whole:
                    found = fee + _whole_price(tables, draft, node, after)
                    tried, in_vain = tried + is_dear * record.size, in_vain + (is_dear and found >= price)
                if found < price:
                    price, best = found, after
            after = signed(visits[after].next)
    return price, best, tried


@inlined
def _price(tables: DayTables, draft: Draft, node: int, after: int, limit: float, spare: float, vehicle: Any) -> float:
    """By the visits' own times. Any price from `limit` on will do for a place that is no cheaper."""
    visits, stop, late_price = draft.trial.visits, tables.stops[node], draft.prices[LATE]
    origin = visits[after]
    visit = visits[origin.next]
    pace = pace_of(tables, vehicle)
    service = stop.service * pace
    there, onward = leg_to(tables, vehicle, node, origin.place), leg_from(tables, vehicle, node, visit.place)
    begin = start_at(tables, node, arrival_after(tables, origin.leave, there))
    ready = arrival_after(tables, begin + service, onward)
    detour = there + onward - visit.leg
    price = stop.weight * (begin - stop.opens) + tables.driving * detour
    bound = price + max(0.0, ready - visit.begin) * visit.behind
    if not (ready <= visit.latest) & (bound < limit) & (detour + service <= spare):
        return np.inf
    price += late_price * lateness(tables, node, begin)
    return price + delay_cost(tables, draft, visits, signed(origin.next), ready, limit - price, pace)


@inlined
def _whole_price(tables: DayTables, draft: Draft, node: int, after: int) -> float:
    visits = draft.trial.visits
    route, following = signed(visits[after].route), visits[visits[after].next]
    cost, late = price_whole(tables, draft.trial, route, node, after)
    vehicle = tables.vehicles[route]
    way = leg_to(tables, vehicle, node, visits[after].place) + leg_from(tables, vehicle, node, following.place)
    detour = way - following.leg
    record = draft.trial.routes[route]
    cost += tables.driving * (record.driven + detour) + record.fees
    return cost - record.cost + draft.prices[LATE] * (late - record.late)
