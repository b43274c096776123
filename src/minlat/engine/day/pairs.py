"""The cheapest places for a pickup and its delivery.

For each place of the pickup, the delay is carried forward along the route, and the delivery is tried after each visit.
"""

import numpy as np

from minlat.engine.day.rounds import CAPACITY, CHANGE
from minlat.engine.day.routes import Draft, is_used
from minlat.engine.day.slots import confirmed, price_of_going_on
from minlat.engine.day.tables import (
    LATE,
    DayTables,
    fee_for,
    head_of,
    is_call,
    lateness,
    left_out,
    leg_from,
    leg_to,
    pace_of,
    service_at,
    start_at,
)
from minlat.engine.day.traffic import arrival_after
from minlat.engine.jit import called, inlined, signed
from minlat.engine.rng import below, bits

FEW_ROUTES = 12  # are all searched
NEIGHBOURS = 12  # of the pickup and of the delivery, whose routes are searched
DRAWN = 24  # routes at random. Most are passed over at once, where shifts are short
MOST_DRAWN = 3  # of those that are searched
BLINK = 64  # one place in so many is overlooked, so that the same ruin can end differently


@called
def best_places(
    tables: DayTables, draft: Draft, node: int, price: float, may_open: bool, is_thorough: bool, rng: np.ndarray
) -> tuple[float, int, int]:
    """As `best_place`, for a delivery. The pickup's place is in the slot."""
    visits, routes, out, pickup = (
        draft.trial.visits,
        draft.trial.routes,
        left_out(tables),
        tables.rounds.goods[node].mate,
    )
    best, tried, drawn, changed = signed(0), 0, 0, signed(draft.changed[0])
    is_all, near = out <= FEW_ROUTES or is_thorough, 2 * min(NEIGHBOURS, tables.near.shape[1] - 1)
    draft.seen[out] += 1
    for k in range(out if is_all else changed + near + DRAWN):
        if is_all or k < changed:
            route = k if is_all else signed(draft.changed[k + 1])
        elif k < changed + near:
            route = signed(visits[tables.near[pickup if (k - changed) & 1 else node, 1 + (k - changed) // 2]].route)
        elif drawn < MOST_DRAWN:
            route = below(rng, out)
        else:
            break
        if route >= out or draft.seen[route] == draft.seen[out]:
            continue
        draft.seen[route], record = draft.seen[out], routes[route]
        placing, stop, first = tables.placings[record.placing], tables.stops[node], tables.stops[pickup]
        if placing.leaves > min(stop.deadline, first.deadline) or placing.until < max(stop.opens, first.opens):
            continue
        is_suited = tables.suits[stop.needs, route] > 0 and tables.suits[first.needs, route] > 0
        is_full = record.size - record.reloads + 2 > tables.vehicles[route].most_stops
        if is_suited and not is_full and (may_open or is_used(tables, routes, route)):
            price, after, work = _in_route(tables, draft, node, route, price, rng)
            best, tried, drawn = after if after else best, tried + work, drawn + (k >= changed + near)
    return price, best, tried


@inlined
def _in_route(
    tables: DayTables, draft: Draft, node: int, route: int, price: float, rng: np.ndarray
) -> tuple[float, int, int]:
    visits, stops, vehicle, late_price = draft.trial.visits, tables.stops, tables.vehicles[route], draft.prices[LATE]
    goods, pace = tables.rounds.goods[node], pace_of(tables, vehicle)
    pickup = signed(goods.mate)
    stop, first, load = stops[node], stops[pickup], tables.rounds.cargo[0, pickup, CHANGE]
    room = tables.rounds.holds[0, route, CAPACITY] - load if load else np.inf
    fee = fee_for(tables, node, route) + fee_for(tables, pickup, route)
    extra = fee if draft.trial.routes[route].size else fee - vehicle.idle
    after, best, tried, tail = head_of(tables, route), signed(0), 0, head_of(tables, route) + 1
    while after != tail and visits[after].leave <= min(first.deadline, stop.deadline):
        origin, tried = visits[after], tried + 1
        if extra + stop.weight * (max(origin.leave, first.opens) - stop.opens) >= price:
            break
        before, after = after, signed(origin.next)
        if visits[after].latest < first.opens or origin.load > room:
            continue
        leg = leg_to(tables, vehicle, pickup, origin.place)
        begin = start_at(tables, pickup, arrival_after(tables, origin.leave, leg))
        cost = extra + first.weight * (begin - first.opens) + late_price * lateness(tables, pickup, begin)
        cost, clock = cost + tables.driving * leg, begin + first.service * pace
        last, place, following, ride = before, pickup, after, 0.0
        while clock <= stop.deadline and cost + stop.weight * (clock - stop.opens) < price and ride <= goods.ride:
            leg, visit, tried = leg_to(tables, vehicle, node, place), visits[following], tried + 2
            begin = start_at(tables, node, arrival_after(tables, clock, leg))
            found = cost + stop.weight * (begin - stop.opens) + tables.driving * leg
            if begin < np.inf and found < price + tables.driving * visit.leg:
                found += late_price * lateness(tables, node, begin)
                found += price_of_going_on(
                    tables, draft, node, begin + stop.service * pace, following, price - found, vehicle
                )
                if found < price and bits(rng) % BLINK:
                    tried += vehicle.is_timed_whole * draft.trial.routes[route].size
                    found = confirmed(tables, draft, node, last, pickup, before, found, fee)
                    if found < price:
                        price, best, draft.slot[0], draft.slot[1] = found, last, pickup, before
            if not is_call(tables, following) or visit.load > room:
                break
            leg = leg_from(tables, vehicle, place, visit.place)
            begin = start_at(tables, following, arrival_after(tables, clock, leg))
            if not begin <= visit.latest:
                break
            cost += stops[following].weight * (begin - visit.begin) + tables.driving * (leg - visit.leg)
            cost += late_price * (lateness(tables, following, begin) - lateness(tables, following, visit.begin))
            work = service_at(tables, visits, following, pace)
            last, place, following = following, signed(visit.place), signed(visit.next)
            clock, ride = begin + work, ride + work
    return price, best, tried
