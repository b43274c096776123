"""A job's place, with that of a visit that comes along: its pickup, or a reload.

The job follows one visit, and then the other visit follows a second, which may be the job. `draft.slot` has these two.
"""

from typing import Any

import numpy as np

from minlat.engine.day.cargo import free_reload, has_room_after, is_needless, overloading
from minlat.engine.day.rounds import CAPACITY, LOADED
from minlat.engine.day.routes import Draft, delay_cost, link
from minlat.engine.day.tables import (
    LATE,
    DayTables,
    has_extras,
    head_of,
    is_reload,
    lateness,
    leg_from,
    linked_leg,
    pace_of,
    start_at,
)
from minlat.engine.day.traffic import arrival_after
from minlat.engine.day.whole import price_whole
from minlat.engine.jit import called, inlined, signed


@inlined
def link_in(tables: DayTables, visits: np.ndarray, node: int, after: int) -> None:
    if node:
        following = signed(visits[after].next)
        link(tables, visits, after, node)
        link(tables, visits, node, following)


@inlined
def link_out(tables: DayTables, visits: np.ndarray, node: int) -> None:
    if node:
        link(tables, visits, signed(visits[node].previous), signed(visits[node].next))


@called
def confirmed(
    tables: DayTables, draft: Draft, node: int, after: int, other: int, other_after: int, price: float, fee: float
) -> float:
    """The true price of a slot, which may be infinite. `price` is by the visits' own times and the first measure."""
    visits, route = draft.trial.visits, signed(draft.trial.visits[after].route)
    vehicle, record, is_reloaded = tables.vehicles[route], draft.trial.routes[route], is_reload(tables, other)
    is_checked = is_reloaded or len(tables.rounds.cargo) > 1 or tables.rounds.carriers[route].is_shut > 0
    if not (is_checked or vehicle.is_timed_whole):
        return price
    link_in(tables, visits, node, after)
    link_in(tables, visits, other, other_after)
    is_idle = is_reloaded and is_needless(tables, visits, signed(visits[other].previous), other)
    if is_idle or (is_checked and overloading(tables, visits, route, False) > 0):
        price = np.inf
    elif vehicle.is_timed_whole:
        cost, late = price_whole(tables, draft.trial, route, signed(0), signed(0))
        driven, visit = record.driven, head_of(tables, route)
        while visit != head_of(tables, route) + 1:
            visit = signed(visits[visit].next)
            driven += linked_leg(tables, vehicle, visits, visit) - (
                0.0 if visit in (node, other) else visits[visit].leg
            )
        cost += tables.driving * driven + record.fees + fee
        price = cost - record.cost + draft.prices[LATE] * (late - record.late)
    link_out(tables, visits, other)
    link_out(tables, visits, node)
    return price


@called
def price_with_loads(
    tables: DayTables, draft: Draft, node: int, after: int, bare: float, fee: float, limit: float
) -> float:
    """Of a job that is in no pair, and would cost `bare` there if nothing but the clock counted.

    A reload may come just before it or just after it. If the price is below `limit`, the slot is noted.
    """
    visits, route, price = draft.trial.visits, signed(draft.trial.visits[after].route), np.inf
    if has_room_after(tables, visits, node, after):
        price = confirmed(tables, draft, node, after, signed(0), signed(0), bare, fee)
    if price < limit:
        draft.slot[0], limit = 0, price
    # A reload only adds time, unless it lets the goods be loaded later.
    may_pay = price == np.inf or (has_extras(tables) and tables.rounds.goods[node].is_from_depot > 0)
    if not may_pay or draft.trial.routes[route].reloads >= tables.rounds.carriers[route].most_reloads:
        return price
    origin, loaded = visits[after], tables.rounds.cargo[0, node, LOADED]
    room, placing = tables.rounds.holds[0, route, CAPACITY] - loaded, draft.trial.routes[route].placing
    extra = fee if draft.trial.routes[route].size else fee - tables.vehicles[route].idle
    for is_first in (True, False):
        if is_first and (is_reload(tables, after) or origin.ahead > room):
            continue
        if not is_first and (origin.next >= len(tables.near) or (loaded and origin.peak_before - origin.ahead > room)):
            continue
        for offer in tables.rounds.offers[tables.rounds.offered[placing] : tables.rounds.offered[placing + 1]]:
            found = extra + _with_reload(tables, draft, node, after, offer.place, offer.time, is_first, limit - extra)
            other = free_reload(tables, visits, offer.place) if found < limit else signed(0)
            if other:
                visits[other].work, other_after = offer.time, after if is_first else node
                found = confirmed(tables, draft, node, after, other, other_after, found, fee)
                if found < limit:
                    draft.slot[0], draft.slot[1], price, limit = other, other_after, found, found
    return price


@inlined
def _with_reload(
    tables: DayTables, draft: Draft, node: int, after: int, place: int, time: float, is_first: bool, limit: float
) -> float:
    """By the visits' own times. The reload `is_first`, or else follows the job."""
    visits, stop = draft.trial.visits, tables.stops[node]
    origin, vehicle = visits[after], tables.vehicles[visits[after].route]
    pace = pace_of(tables, vehicle)
    here, clock, price = signed(origin.place), origin.leave, 0.0
    for is_depot in (is_first, not is_first):
        there = place if is_depot else node
        leg = leg_from(tables, vehicle, here, there)
        begin = start_at(tables, tables.rounds.stocks[place] if is_depot else node, arrival_after(tables, clock, leg))
        if not is_depot:
            price += stop.weight * (begin - stop.opens) + draft.prices[LATE] * lateness(tables, node, begin)
        here, clock, price = there, begin + (time if is_depot else stop.service * pace), price + tables.driving * leg
    return price + price_of_going_on(tables, draft, here, clock, signed(origin.next), limit - price, vehicle)


@inlined
def price_of_going_on(
    tables: DayTables, draft: Draft, place: int, leaves: float, node: int, limit: float, vehicle: Any
) -> float:
    """What a route loses from `node` on, if its vehicle comes from this place. From `limit` on, any price will do."""
    visits = draft.trial.visits
    visit = visits[node]
    leg = leg_from(tables, vehicle, place, visit.place)
    ready, price = arrival_after(tables, leaves, leg), tables.driving * (leg - visit.leg)
    if not (ready <= visit.latest) & (price + max(0.0, ready - visit.begin) * visit.behind < limit):
        return np.inf
    return price + delay_cost(tables, draft, visits, node, ready, limit - price, pace_of(tables, vehicle))
