"""The visits as the screen of exchanges sees them: with each break where it seems to cost least.

The visits' own times leave the breaks aside, and so make every afternoon look roomier than it is.
"""

from typing import Any

import numpy as np

from minlat.engine.day.routes import Draft
from minlat.engine.day.tables import LATE, DayTables, head_of, left_out, pace_of
from minlat.engine.jit import called, inlined, signed


@called
def note_rests(tables: DayTables, draft: Draft, route: int) -> None:
    """Bring one route of `draft.rested` up to date with the current plan."""
    visits, node, tail = draft.rested, head_of(tables, route), head_of(tables, route) + 1
    while node != tail:
        visits[node], node = draft.current.visits[node], signed(draft.current.visits[node].next)
    visits[tail] = draft.current.visits[tail]
    if route == left_out(tables):
        return
    vehicle = tables.vehicles[route]
    for pause in tables.pauses[vehicle.pause : vehicle.pause + vehicle.pause_count]:
        if visits[tail].begin > pause.closes:
            _retime(tables, draft, route, _with_rest(visits, tail, pause))


@inlined
def _with_rest(visits: np.ndarray, tail: int, pause: Any) -> int:
    """Add the break to the visit after which it delays least, and return that."""
    node, best, least, rest = tail - 1, tail - 1, np.inf, 0.0
    while node != tail and visits[node].leave <= pause.closes:
        visit = visits[visits[node].next]
        ready = max(visits[node].leave + visit.leg, pause.opens) + pause.length
        if ready <= visit.latest and max(0.0, ready - visit.begin) * visit.behind <= least:
            best, least = node, max(0.0, ready - visit.begin) * visit.behind
            rest = max(pause.length, ready - max(visit.begin, visits[node].leave + visit.leg))
        node = signed(visits[node].next)
    visits[best].rest += rest
    visits[best].leave += rest
    return best


@inlined
def _retime(tables: DayTables, draft: Draft, route: int, node: int) -> None:
    """After a visit that is left later."""
    visits, head, pace = draft.rested, head_of(tables, route), pace_of(tables, tables.vehicles[route])
    while node != head + 1:
        clock, node = visits[node].leave, signed(visits[node].next)
        visit, stop = visits[node], tables.stops[node]
        visit.begin = max(visit.begin, clock + visit.leg)
        visit.leave = visit.begin + stop.service * pace + visit.rest
    while visits[node].previous != head:
        following, node = visits[node], signed(visits[node].previous)
        visit, stop = visits[node], tables.stops[node]
        visit.latest = min(visit.latest, following.latest - following.leg - (visit.leave - visit.begin))
        own = stop.weight + (draft.prices[LATE] * stop.late_weight if visit.begin > stop.due else 0.0)
        visit.behind = own + following.behind * (visit.leave + following.leg >= following.begin)
