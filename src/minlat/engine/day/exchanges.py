"""Exchanges of two stretches: within a route, between two, or between a route and the stops left out.

The stretches are timed, and the rest of each route is only bounded. An exchange that may then pay is tried in full.
"""

import numpy as np

from minlat.engine.day.routes import Draft, delay_cost, link, price_of_missing, refresh, saving, spare_vehicles
from minlat.engine.day.tables import (
    LATE,
    DayTables,
    fee_for,
    has_rounds,
    head_of,
    is_call,
    is_reload,
    lateness,
    left_out,
    leg_from,
    pace_of,
    service_at,
    start_at,
)
from minlat.engine.day.traffic import arrival_after
from minlat.engine.jit import inlined, ix, signed
from minlat.engine.rng import below

STRETCH = 3  # stops that move at most, unless they are a whole tail
BY_TRIPS = 0.1  # the share of the exchanges that are of whole trips, where vehicles reload

Span = tuple[int, int, bool]  # the first visit, the one before which it ends, and whether it is walked backwards
Change = tuple[int, Span, Span, int]  # a route goes from a visit through two spans, and on from another visit


@inlined
def partner(tables: DayTables, draft: Draft, node: int, rank: int, area: np.ndarray, rng: np.ndarray) -> int:
    """A neighbour. Rank 0 is the start of any vehicle's day, which may be empty, and rank 1 anyone in the area."""
    if rank > 1:
        return signed(tables.near[node, rank - 1])
    if rank == 1:
        return area[below(rng, len(area))]
    return signed(draft.current.visits[head_of(tables, below(rng, left_out(tables)))].next)


@inlined
def stage_exchange(tables: DayTables, draft: Draft, node: int, other: int, shape: int, allowed: float) -> bool:
    """Whether the exchange that the bits of `shape` describe loses at most so much. Either way the trial may change."""
    visits = draft.current.visits
    is_within = visits[ix(node)].route == visits[ix(other)].route
    if visits[ix(other)].route > left_out(tables):  # absent
        return False
    if has_rounds(tables) and is_by_trips(tables, shape):
        if max(visits[ix(node)].route, visits[ix(other)].route) == left_out(tables):
            return False
        ours, theirs = _of_trips(tables, visits, node, other, shape)
        if _changes_nothing(visits, ours):
            return False
    elif is_within:
        ours = theirs = _within(tables, visits, node, other, shape)
        if node == other or visits[ix(node)].route == left_out(tables) or _changes_nothing(visits, ours):
            return False
    else:
        ours, theirs = _between(tables, visits, node, other, shape)
    if (
        has_rounds(tables)
        and not is_within
        and not (_may_move(tables, visits, ours) and _may_move(tables, visits, theirs))
    ):
        return False
    change, ready = _of_spans(tables, draft, ours)
    if not ready <= visits[ix(ours[3])].latest:
        return False
    bound, other_ready = _bound_after(tables, draft, ours, ready), 0.0
    if not is_within:
        other_change, other_ready = _of_spans(tables, draft, theirs)
        if not other_ready <= visits[ix(theirs[3])].latest:
            return False
        change, bound = change + other_change, bound + _bound_after(tables, draft, theirs, other_ready)
    if not change + bound <= allowed:
        return False
    for side in range(2 - is_within):
        last = (theirs if side else ours)[3]
        if visits[ix(last)].route < left_out(tables):
            pace = pace_of(tables, tables.vehicles[visits[ix(last)].route])
            change += delay_cost(tables, draft, visits, last, other_ready if side else ready, np.inf, pace)
    if not change <= allowed:
        return False
    for side in range(2 - is_within):
        _lay(tables, draft, theirs if side else ours)
    for side in range(2 - is_within):
        refresh(tables, draft, signed(visits[other if side else node].route))
    return saving(draft) >= -allowed and spare_vehicles(tables, draft.trial.routes) >= 0


@inlined
def is_by_trips(tables: DayTables, shape: int) -> bool:
    return tables.rounds.stock > 0 and shape >> 32 & 0xFF < BY_TRIPS * 0x100 if has_rounds(tables) else False


@inlined
def _of_trips(tables: DayTables, visits: np.ndarray, node: int, other: int, dice: int) -> tuple[Change, Change]:
    """The trips of two customers trade places, alone or with all that follow; or the one moves next to the other."""
    is_within, nothing = visits[ix(node)].route == visits[ix(other)].route, (signed(0), signed(0), False)
    if is_within and visits[ix(other)].rank < visits[ix(node)].rank:
        node, other = other, node
    (low, high), (other_low, other_high) = _trip_of(tables, visits, node), _trip_of(tables, visits, other)
    before, other_before = signed(visits[ix(low)].previous), signed(visits[ix(other_low)].previous)
    if is_within:  # each trip takes along the reload after it, or else the one before it
        if is_reload(tables, other_high) and low != other_low:
            middle, high = signed(visits[ix(high)].next) if dice & 1 else other_low, signed(visits[ix(other_high)].next)
        elif is_reload(tables, before) and low != other_low:
            low, middle, high = before, high if dice & 1 else other_before, other_high
        else:
            middle, high = low, low
        change = (signed(visits[ix(low)].previous), (middle, high, False), (low, middle, False), high)
        return change, change
    if dice & 3 == 0:
        high, other_high = (
            head_of(tables, signed(visits[ix(node)].route)) + 1,
            head_of(tables, signed(visits[ix(other)].route)) + 1,
        )
    elif dice & 3 == 1 and is_reload(tables, other_high):
        high, other_high = low, signed(visits[ix(other_high)].next)
    elif dice & 3 == 1 and is_reload(tables, other_before):
        low, other_low = high, other_before
    ours = (signed(visits[ix(low)].previous), (other_low, other_high, False), nothing, high)
    return ours, (signed(visits[ix(other_low)].previous), (low, high, False), nothing, other_high)


@inlined
def _trip_of(tables: DayTables, visits: np.ndarray, node: int) -> tuple[int, int]:
    """A customer's: its first job, and the reload or the tail after its last."""
    low = high = node
    while visits[ix(low)].previous < len(tables.near):
        low = signed(visits[ix(low)].previous)
    while high < len(tables.near):
        high = signed(visits[ix(high)].next)
    return low, high


@inlined
def _may_move(tables: DayTables, visits: np.ndarray, change: Change) -> bool:
    """A quick test that a span parts no pair. Pairs and reloads are not traded with the stops left out."""
    (node, end, backwards), is_out, balance = change[1], visits[ix(change[0])].route == left_out(tables), 0
    while node != end:
        visit, side = visits[ix(node)], tables.rounds.goods[ix(node)].side
        if (side or is_reload(tables, node)) and (is_out or visit.route == left_out(tables)):
            return False
        node, balance = signed(visit.previous if backwards else visit.next), balance + side
    return balance == 0


@inlined
def _changes_nothing(visits: np.ndarray, change: Change) -> bool:
    origin, first, second, last = change
    return (first[0] if first[0] != first[1] else second[0] if second[0] != second[1] else last) == visits[
        ix(origin)
    ].next


@inlined
def _ahead(tables: DayTables, visits: np.ndarray, node: int, steps: int) -> int:
    """Never past the tail."""
    for _ in range(steps):
        node = signed(visits[ix(node)].next) if is_call(tables, node) else node
    return node


@inlined
def _span(visits: np.ndarray, low: int, high: int, backwards: bool) -> Span:
    """The visits from `low` to before `high`."""
    return (
        (signed(visits[ix(high)].previous), signed(visits[ix(low)].previous), True) if backwards else (low, high, False)
    )


@inlined
def _within(tables: DayTables, visits: np.ndarray, node: int, other: int, dice: int) -> Change:
    """Two stretches that follow each other trade places, and either may be turned."""
    low, high = (node, other) if visits[ix(node)].rank < visits[ix(other)].rank else (other, node)
    low, high = _ahead(tables, visits, low, dice & 1), _ahead(tables, visits, high, dice >> 1 & 1)
    kind, count = dice >> 2 & 3, 1 + (dice >> 8 & 0xFF) % STRETCH
    if kind == 0:
        middle = high
    elif kind == 1:
        middle, high = high, _ahead(tables, visits, high, count)
    else:
        middle = _ahead(tables, visits, low, count)
        middle, high = (middle, high) if visits[ix(middle)].rank <= visits[ix(high)].rank else (high, middle)
    first, second = (
        _span(visits, middle, high, dice >> 4 & 3 == 0),
        _span(visits, low, middle, kind == 0 or dice >> 6 & 3 == 0),
    )
    return signed(visits[ix(low)].previous), first, second, high


@inlined
def _between(tables: DayTables, visits: np.ndarray, node: int, other: int, dice: int) -> tuple[Change, Change]:
    """A stretch from `node`, or from just after it, trades places with one from `other`. Both may be whole tails."""
    low, route, other_route = _ahead(tables, visits, node, dice & 1), visits[ix(node)].route, visits[ix(other)].route
    if dice >> 1 & 7 == 0 and max(route, other_route) < left_out(tables):
        high, other_high = head_of(tables, signed(route)) + 1, head_of(tables, signed(other_route)) + 1
    else:
        count = (dice >> 8 & 0xFF) % (STRETCH + 1)
        other_count = max(1, count) if dice >> 4 & 1 else 1 + (dice >> 16 & 0xFF) % STRETCH
        high, other_high = _ahead(tables, visits, low, count), _ahead(tables, visits, other, other_count)
    nothing = (signed(0), signed(0), False)
    ours = (signed(visits[ix(low)].previous), _span(visits, other, other_high, dice >> 24 & 7 == 0), nothing, high)
    return ours, (
        signed(visits[ix(other)].previous),
        _span(visits, low, high, dice >> 27 & 7 == 0),
        nothing,
        other_high,
    )


@inlined
def shape_of(count: int, other_count: int) -> int:
    """For `_between`: so many visits from each of the two, in their order. If the other has none, whole tails."""
    return (other_count > 0) << 1 | count << 8 | max(0, other_count - 1) << 16 | 1 << 24 | 1 << 27


@inlined
def _of_spans(tables: DayTables, draft: Draft, change: Change) -> tuple[float, float]:
    """What the visits of the spans lose by their new times, and when the vehicle is at the visit after them."""
    visits, stops, late_price, out = draft.current.visits, tables.stops, draft.prices[LATE], left_out(tables)
    origin, first, second, last = change
    route, place, clock, total = (
        signed(visits[ix(origin)].route),
        visits[ix(origin)].place,
        visits[ix(origin)].leave,
        0.0,
    )
    vehicle = tables.vehicles[min(route, out - 1)]
    has_fees, pace = tables.vehicles[0].fee > 0, pace_of(tables, vehicle)
    for side in range(2):
        node, end, backwards = second if side else first
        while node != end:
            visit, stop = visits[ix(node)], stops[ix(node)]
            if has_fees:
                total += fee_for(tables, node, route) if route < out else 0.0
                total -= fee_for(tables, node, signed(visit.route)) if visit.route < out else 0.0
            if visit.route == out:
                total -= price_of_missing(tables, draft, node)
            else:
                total -= stop.weight * (visit.begin - stop.opens) + tables.driving * visit.leg
                total -= late_price * lateness(tables, node, visit.begin)
            if route == out:
                total += price_of_missing(tables, draft, node)
            else:
                leg = leg_from(tables, vehicle, place, ix(visit.place if has_rounds(tables) else node))
                begin = start_at(tables, node, arrival_after(tables, clock, leg))
                if begin == np.inf or not tables.suits[stop.needs, route]:
                    return np.inf, np.nan
                total += stop.weight * (begin - stop.opens) + tables.driving * leg
                total += late_price * lateness(tables, node, begin)
                place, clock = visit.place, begin + service_at(tables, visits, node, pace)
            node = signed(visit.previous if backwards else visit.next)
    if route == out:
        return total, -np.inf
    visit, total = visits[ix(last)], total - draft.current.routes[route].surplus
    if not is_call(tables, origin) and last == origin + 1 and place == visits[ix(origin)].place:  # it stays at home
        return total + vehicle.idle - tables.driving * visit.leg, 0.0
    leg = leg_from(tables, vehicle, place, visit.place)
    return total + tables.driving * (leg - visit.leg), arrival_after(tables, clock, leg)


@inlined
def _bound_after(tables: DayTables, draft: Draft, change: Change, ready: float) -> float:
    visit = draft.current.visits[ix(change[3])]
    delay = max(ready, tables.stops[ix(change[3])].opens) - visit.begin
    return delay * visit.behind if visit.route < left_out(tables) else 0.0


@inlined
def _lay(tables: DayTables, draft: Draft, change: Change) -> None:
    origin, first, second, last = change
    for side in range(2):
        node, end, backwards = second if side else first
        while node != end:
            link(tables, draft.trial.visits, origin, node)
            visit = draft.current.visits[ix(node)]
            origin, node = node, signed(visit.previous if backwards else visit.next)
    link(tables, draft.trial.visits, origin, last)
