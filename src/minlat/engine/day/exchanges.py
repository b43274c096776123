"""Exchanges of two stretches: within a route, between two, or between a route and the stops left out.

The stretches are timed, and the rest of each route is only bounded. An exchange that may then pay is tried in full.
"""

import numpy as np

from minlat.engine.day.routes import Draft, link, refresh, saving, spare_vehicles
from minlat.engine.day.tables import DayTables, head_of, lateness, left_out, start_at
from minlat.engine.day.tune import T
from minlat.engine.jit import inlined, signed
from minlat.engine.rng import below, bits, leeway

HOPELESS = 12  # temperatures: a move that loses more is not worth a logarithm

Span = tuple[int, int, bool]  # the first visit, the one before which it ends, and whether it is walked backwards
Change = tuple[int, Span, Span, int]  # a route goes from a visit through two spans, and on from another visit


@inlined
def stage_exchange(tables: DayTables, draft: Draft, node: int, temperature: float, rng: np.ndarray) -> bool:
    """Draw an exchange round `node`, and say whether the annealing accepts it. It may be laid in the trial if not."""
    visits, dice = draft.current.visits, bits(rng)
    other = signed(tables.near[node, below(rng, min(T.REACH, tables.near.shape[1]))])
    if dice & 15 < T.ANYWHERE:
        other = 1 + below(rng, len(tables.near) - 1)
    if other == node:  # a vehicle's whole day, which may be empty
        other = signed(visits[head_of(tables, below(rng, left_out(tables)))].next)
    is_within = visits[node].route == visits[other].route
    if is_within and (visits[node].route == left_out(tables) or other == node):
        return False
    ours, theirs = (
        _within(tables, visits, node, other, dice >> 4)
        if is_within
        else _between(tables, visits, node, other, dice >> 4)
    )
    bound = 0.0
    for side in range(2 - is_within):
        bound += _least_change(tables, draft, theirs if side else ours)
        if bound == np.inf:
            return False
    allowed = leeway(rng, temperature) if bound <= HOPELESS * temperature else -np.inf
    if not bound <= allowed:
        return False
    for side in range(2 - is_within):
        _lay(tables, draft, theirs if side else ours)
    for side in range(2 - is_within):
        refresh(tables, draft, signed(visits[other if side else node].route))
    return saving(draft) >= -allowed and spare_vehicles(tables, draft.trial.routes) >= 0


@inlined
def _ahead(tables: DayTables, visits: np.ndarray, node: int, steps: int) -> int:
    """Never past the tail."""
    for _ in range(steps):
        node = signed(visits[node].next) if node < len(tables.near) else node
    return node


@inlined
def _span(visits: np.ndarray, low: int, high: int, backwards: bool) -> Span:
    """The visits from `low` to before `high`."""
    return (signed(visits[high].previous), signed(visits[low].previous), True) if backwards else (low, high, False)


@inlined
def _within(tables: DayTables, visits: np.ndarray, node: int, other: int, dice: int) -> tuple[Change, Change]:
    """Two stretches that follow each other trade places, and either may be turned."""
    low, high = (node, other) if visits[node].rank < visits[other].rank else (other, node)
    low, high = _ahead(tables, visits, low, dice & 1), _ahead(tables, visits, high, dice >> 1 & 1)
    kind, count = dice >> 2 & 3, 1 + (dice >> 8 & 0xFF) % T.STRETCH
    if kind == 0:
        middle = high
    elif kind == 1:
        middle, high = high, _ahead(tables, visits, high, count)
    else:
        middle = _ahead(tables, visits, low, count)
        middle, high = (middle, high) if visits[middle].rank <= visits[high].rank else (high, middle)
    first, second = (
        _span(visits, middle, high, dice >> 4 & 3 == 0),
        _span(visits, low, middle, kind == 0 or dice >> 6 & 3 == 0),
    )
    change = (signed(visits[low].previous), first, second, high)
    return change, change


@inlined
def _between(tables: DayTables, visits: np.ndarray, node: int, other: int, dice: int) -> tuple[Change, Change]:
    """A stretch from `node`, or from just after it, trades places with one from `other`. Both may be whole tails."""
    low, route, other_route = _ahead(tables, visits, node, dice & 1), visits[node].route, visits[other].route
    if dice >> 1 & 7 < T.XTAILS and max(route, other_route) < left_out(tables):
        high, other_high = head_of(tables, signed(route)) + 1, head_of(tables, signed(other_route)) + 1
    else:
        count = (dice >> 8 & 0xFF) % (T.STRETCH + 1)
        other_count = max(1, count) if dice >> 4 & 3 < T.ALIKE else 1 + (dice >> 16 & 0xFF) % T.STRETCH
        high, other_high = _ahead(tables, visits, low, count), _ahead(tables, visits, other, other_count)
    nothing = (signed(0), signed(0), False)
    ours = (signed(visits[low].previous), _span(visits, other, other_high, dice >> 24 & 7 == 0), nothing, high)
    return ours, (signed(visits[other].previous), _span(visits, low, high, dice >> 27 & 7 == 0), nothing, other_high)


@inlined
def _least_change(tables: DayTables, draft: Draft, change: Change) -> float:
    """What the visits of the spans gain or lose by their new times, and a bound on that for the visits after them."""
    visits, stops, prices, out = draft.current.visits, tables.stops, draft.prices[0], left_out(tables)
    origin, first, second, last = change
    route, place, clock, total = signed(visits[origin].route), visits[origin].place, visits[origin].leave, 0.0
    for side in range(2):
        node, end, backwards = second if side else first
        while node != end:
            visit, stop = visits[node], stops[node]
            if visit.route == out:
                total -= stop.penalty + prices.missed * stop.worth
            else:
                total -= stop.weight * (visit.begin - stop.opens) + tables.driving * visit.leg
                total -= prices.late * lateness(tables, node, visit.begin)
            if route == out:
                total += stop.penalty + prices.missed * stop.worth
            else:
                leg = tables.onward[place, node]
                begin = start_at(tables, node, clock + leg)
                if begin == np.inf or not tables.suits[stop.needs, route]:
                    return np.inf
                total += stop.weight * (begin - stop.opens) + tables.driving * leg
                total += prices.late * lateness(tables, node, begin)
                place, clock = visit.place, begin + stop.service
            node = signed(visit.previous if backwards else visit.next)
    if route == out:
        return total
    visit, rest = visits[last], draft.current.routes[route].rest
    if origin >= len(tables.near) and last == origin + 1 and place == visits[origin].place:  # it stays at home
        return total - visit.begin * visit.behind - tables.driving * visit.leg - rest
    leg = tables.onward[place, visit.place]
    if not clock + leg <= visit.latest:
        return np.inf
    return (
        total
        + (start_at(tables, last, clock + leg) - visit.begin) * visit.behind
        + tables.driving * (leg - visit.leg)
        - rest
    )


@inlined
def _lay(tables: DayTables, draft: Draft, change: Change) -> None:
    origin, first, second, last = change
    for side in range(2):
        node, end, backwards = second if side else first
        while node != end:
            link(tables, draft.trial.visits, origin, node)
            visit = draft.current.visits[node]
            origin, node = node, signed(visit.previous if backwards else visit.next)
    link(tables, draft.trial.visits, origin, last)
