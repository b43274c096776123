"""A screen for the exchanges between two routes: eight kinds, with eight partners at once.

Both routes are cut, before a customer and before its partner, and the stretches after the cuts trade places. Those
are timed, and the rest of each route is bounded. The screen guesses at breaks, and leaves aside fees and gaps between
windows, so what passes it is only worth a try. It knows nothing of rounds.
"""

from typing import Any

import numpy as np

from minlat.engine.day.gathering import entries_at, records_at
from minlat.engine.day.routes import Draft
from minlat.engine.day.tables import LATE, DayTables, has_layers, has_rare_rules, left_out
from minlat.engine.jit import inlined
from minlat.engine.lanes import WIDTH, bits_of, either, larger

# By kind, how many visits the customer's route gives and how many it takes. The first kind trades whole tails.
GIVEN, TAKEN = (0, 1, 0, 1, 2, 1, 2, 3), (0, 0, 1, 1, 1, 2, 2, 3)
ROOMY = 1 + 2.0**-16  # more than float32 adds to a load

# A route, as far as it has been laid anew: when the vehicle leaves, what has been lost so far, and its room for goods.
Front = tuple[Any, Any, Any]


@inlined
def crossings(tables: DayTables, draft: Draft, node: int, others: Any, allowed: float) -> int:
    """A bit for each kind and lane that may lose no more than is `allowed`. The node is in a vehicle's route."""
    visits, stops = draft.rested, tables.stops
    a1, b1 = records_at(visits, node), records_at(visits, others)
    is_apart = (b1.route != a1.route) & (b1.route < left_out(tables))
    if not bits_of(is_apart):
        return 0
    routes = either(is_apart, b1.route, a1.route)
    ours, theirs = records_at(tables.vehicles, a1.route), records_at(tables.vehicles, routes)
    a0, b0 = records_at(visits, a1.previous), records_at(visits, b1.previous)

    # a1 to a4 are our visits after the cut, and s1 to s4 their stops. `ours2` is our route once it has taken two of
    # theirs, which are b1 to b4 and t1 to t4. Each step needs only the one before, so little is held at once.
    ours0 = _cut(ours, records_at(draft.current.routes, a1.route), a0, a1, is_apart)
    theirs0 = _cut(theirs, records_at(draft.current.routes, routes), b0, b1, is_apart)
    leg, other_leg = _from(tables, ours, a0.place, b1.place), _to(tables, theirs, b0.place, a1.place)
    s1, t1 = stops[node], records_at(stops, others)
    loss = _joined(tables, ours, ours0, leg, b1, t1) + _joined(tables, theirs, theirs0, other_leg, a1, s1)
    found = bits_of(loss <= allowed)

    ours1 = _with(tables, draft, ours, ours0, leg, b1, t1)
    theirs1 = _with(tables, draft, theirs, theirs0, other_leg, a1, s1)
    a2, s2 = visits[a1.next], stops[a1.next]
    loss = _joined(tables, ours, ours0, _from(tables, ours, a0.place, a2.place), a2, s2)
    loss = loss + _joined(tables, theirs, theirs1, _from(tables, theirs, a1.place, b1.place), b1, t1)
    found |= bits_of(loss <= allowed) << WIDTH

    b2, t2 = records_at(visits, b1.next), records_at(stops, b1.next)
    loss = _joined(tables, ours, ours1, _to(tables, ours, b1.place, a1.place), a1, s1)
    loss = loss + _joined(tables, theirs, theirs0, _from(tables, theirs, b0.place, b2.place), b2, t2)
    found |= bits_of(loss <= allowed) << 2 * WIDTH
    if not bits_of(ours1[1] + theirs1[1] < np.inf):
        return found
    loss = _joined(tables, ours, ours1, _to(tables, ours, b1.place, a2.place), a2, s2)
    loss = loss + _joined(tables, theirs, theirs1, _from(tables, theirs, a1.place, b2.place), b2, t2)
    found |= bits_of(loss <= allowed) << 3 * WIDTH

    theirs2 = _with(tables, draft, theirs, theirs1, _along(tables, theirs, a1, a2), a2, s2)
    a3, s3 = visits[a2.next], stops[a2.next]
    loss = _joined(tables, ours, ours1, _to(tables, ours, b1.place, a3.place), a3, s3)
    loss = loss + _joined(tables, theirs, theirs2, _from(tables, theirs, a2.place, b2.place), b2, t2)
    found |= bits_of(loss <= allowed) << 4 * WIDTH

    ours2 = _with(tables, draft, ours, ours1, _along(tables, ours, b1, b2), b2, t2)
    if not bits_of(ours2[1] + theirs1[1] < np.inf):
        return found
    b3, t3 = records_at(visits, b2.next), records_at(stops, b2.next)
    loss = _joined(tables, ours, ours2, _to(tables, ours, b2.place, a2.place), a2, s2)
    loss = loss + _joined(tables, theirs, theirs1, _from(tables, theirs, a1.place, b3.place), b3, t3)
    found |= bits_of(loss <= allowed) << 5 * WIDTH
    loss = _joined(tables, ours, ours2, _to(tables, ours, b2.place, a3.place), a3, s3)
    loss = loss + _joined(tables, theirs, theirs2, _from(tables, theirs, a2.place, b3.place), b3, t3)
    found |= bits_of(loss <= allowed) << 6 * WIDTH

    ours3 = _with(tables, draft, ours, ours2, _along(tables, ours, b2, b3), b3, t3)
    theirs3 = _with(tables, draft, theirs, theirs2, _along(tables, theirs, a2, a3), a3, s3)
    if not bits_of(ours3[1] + theirs3[1] < np.inf):
        return found
    a4, s4, b4, t4 = visits[a3.next], stops[a3.next], records_at(visits, b3.next), records_at(stops, b3.next)
    loss = _joined(tables, ours, ours3, _to(tables, ours, b3.place, a4.place), a4, s4)
    loss = loss + _joined(tables, theirs, theirs3, _from(tables, theirs, a3.place, b4.place), b4, t4)
    return found | bits_of(loss <= allowed) << 7 * WIDTH


@inlined
def _from(tables: DayTables, vehicle: Any, origin: Any, place: Any) -> Any:
    """As `leg_from`."""
    time = entries_at(tables.onward, vehicle.layer + origin if has_layers(tables) else origin, place)
    return time * vehicle.slowness if has_rare_rules(tables) else time


@inlined
def _to(tables: DayTables, vehicle: Any, origin: Any, place: Any) -> Any:
    """The same time, from many origins."""
    time = entries_at(tables.inward, vehicle.layer + place if has_layers(tables) else place, origin)
    return time * vehicle.slowness if has_rare_rules(tables) else time


@inlined
def _along(tables: DayTables, vehicle: Any, before: Any, visit: Any) -> Any:
    """The same again, for visits that follow each other now."""
    return _from(tables, vehicle, before.place, visit.place) if has_rare_rules(tables) else visit.leg


@inlined
def _cut(vehicle: Any, route: Any, before: Any, visit: Any, is_wanted: Any) -> Front:
    return before.leave, either(is_wanted, 0.0, np.inf), vehicle.capacity * ROOMY - route.load + visit.demand_on


@inlined
def _with(tables: DayTables, draft: Draft, vehicle: Any, front: Front, leg: Any, visit: Any, stop: Any) -> Front:
    """With one more visit. The loss is infinite if that is no customer, or does not fit."""
    clock, loss, room = front
    begin = larger(clock + leg, stop.opens)
    loss = loss + stop.weight * (begin - visit.begin) + tables.driving * (leg - visit.leg)
    if has_rare_rules(tables):
        later = larger(begin - stop.due, 0.0) - larger(visit.begin - stop.due, 0.0)
        loss = loss + draft.prices[LATE] * stop.late_weight * later
    fits = (begin <= stop.deadline) & (stop.need & vehicle.met != 0)
    work = stop.service * vehicle.pace if has_rare_rules(tables) else stop.service
    return begin + work + visit.rest, either(fits, loss, np.inf), room - stop.demand


@inlined
def _joined(tables: DayTables, vehicle: Any, front: Front, leg: Any, visit: Any, stop: Any) -> Any:
    """The least that the route loses if it goes on with this visit and all after it."""
    clock, loss, room = front
    ready = clock + leg
    loss = loss + tables.driving * (leg - visit.leg) + (larger(ready, stop.opens) - visit.begin) * visit.behind
    fits = (ready <= visit.latest) & (visit.demand_on <= room) & (visit.needs_on | vehicle.met == vehicle.met)
    return either(fits, loss, np.inf)
