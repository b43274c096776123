"""A day's routes as linked lists, in which each visit knows its start and how late that could be.

Those times leave aside the break, and any later start that a limit on hours needs. Both are found anew whenever a route
is priced.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from minlat.engine.day.tables import DayTables, fee_for, head_of, lateness, latest_start, left_out, start_at
from minlat.engine.jit import inlined, kernel, signed
from minlat.engine.records import by_address

GRAIN = 2.0**-20  # of lateness, so that its sums are exact
LONG_ROUTE = 64  # stops, from which a route is too dear to time whole for every place in it
LOOSE = 1 + 2.0**-44  # covers the rounding of a sum of times, and is well within the scheduler's tolerance

VISIT = np.dtype(
    [
        ("next", "u4"),
        ("previous", "u4"),
        ("route", "u4"),
        ("rank", "u4"),
        ("place", "u4"),
        ("leg", "f8"),  # the time from the visit before
        ("begin", "f8"),
        ("leave", "f8"),
        ("latest", "f8"),  # at which it could begin, with all after it still on time
        ("behind", "f8"),  # the weight that a delay here reaches before any wait absorbs it
    ],
    align=True,
)
ROUTE = np.dtype(
    [
        ("missed", "f8"),  # the urgency of required stops, if it is the route of those left out
        ("late", "f8"),
        ("cost", "f8"),  # infinite if it breaks a rule
        ("surplus", "f8"),  # how much of its value is owed to its break or its hours, or to having no stop
        ("fees", "f8"),
        ("driven", "f8"),
        ("load", "f8"),
        ("spare", "f8"),  # the time that more driving and service could take at most, if it is timed whole
        ("size", "i4"),
        ("placing", "i4"),
    ]
)
PRICES = np.dtype([("missed", "f8"), ("late", "f8")])


@by_address
class Routes(NamedTuple):
    visits: np.ndarray
    routes: np.ndarray


@by_address
class Draft(NamedTuple):
    """`trial` is changed, and then each changed route is committed to `current` or restored from there."""

    current: Routes
    trial: Routes
    changed: np.ndarray  # how many routes have changed, and then which
    is_changed: np.ndarray
    prices: np.ndarray  # one record: what a missed stop's urgency and lateness cost the search


def make_draft(tables: DayTables) -> Draft:
    routes = len(tables.vehicles) + 1
    current, trial = (Routes(np.zeros(len(tables.stops), VISIT), np.zeros(routes, ROUTE)) for _ in range(2))
    trial.visits["place"][: len(tables.near)] = np.arange(len(tables.near))
    return Draft(current, trial, np.zeros(routes + 1, np.uint32), np.zeros(routes, np.bool_), np.zeros(1, PRICES))


@inlined
def link(tables: DayTables, visits: np.ndarray, origin: int, node: int) -> None:
    visits[origin].next, visits[node].previous = node, origin
    visits[node].leg = tables.onward[visits[origin].place, visits[node].place]


@inlined
def set_depot(tables: DayTables, routes: Routes, route: int, depot: int) -> None:
    """Start a route from the depot with this number, which is 0 unless its vehicle is free. Then refresh it."""
    visits, head, placing = routes.visits, head_of(tables, route), tables.vehicles[route].placing + depot
    routes.routes[route].placing = placing
    visits[head].place, visits[head + 1].place = tables.placings[placing].start, tables.placings[placing].end
    link(tables, visits, head, signed(visits[head].next))
    link(tables, visits, signed(visits[head + 1].previous), head + 1)


@inlined
def note_change(draft: Draft, route: int) -> None:
    if not draft.is_changed[route]:
        draft.is_changed[route] = True
        draft.changed[0] += 1
        draft.changed[draft.changed[0]] = route


@inlined
def set_aside(tables: DayTables, draft: Draft, node: int) -> None:
    """Put a customer that is in no route last among those left out."""
    visits, tail = draft.trial.visits, head_of(tables, left_out(tables)) + 1
    last = visits[tail].previous
    visits[last].next, visits[node].previous, visits[node].next, visits[tail].previous = node, last, tail, node
    visits[node].route = left_out(tables)
    note_change(draft, left_out(tables))


@inlined
def retime(tables: DayTables, trial: Routes, route: int, late_price: float) -> None:
    """Derive all else from a vehicle's links and legs."""
    visits, stops, record, head = trial.visits, tables.stops, trial.routes[route], head_of(tables, route)
    placing = tables.placings[record.placing]
    clock = visits[head].leave = placing.leaves
    cost, late, driven, load, size, node = 0.0, 0.0, 0.0, 0.0, 0, visits[head].next
    if node == head + 1:  # a vehicle that stays at home costs nothing, however far away its end is
        visits[node].leg, clock = 0.0, 0.0
    while True:
        visit, stop = visits[node], stops[node]
        begin = visit.begin = start_at(tables, signed(node), clock + visit.leg)
        clock = visit.leave = begin + stop.service
        cost, late = cost + stop.weight * (begin - stop.opens), late + lateness(tables, signed(node), begin)
        driven, load, size = driven + visit.leg, load + stop.demand, size + 1
        visit.route, visit.rank = route, size
        if node == head + 1:
            break
        node = visit.next
    record.driven, record.load, record.size, record.surplus = driven, load, size - 1, 0.0
    vehicle = tables.vehicles[route]
    if vehicle.is_timed_whole and size > LONG_ROUTE:
        record.spare = _most_work(vehicle, placing) * LOOSE - _work(tables, visits, head, signed(0), signed(0))
    if size > 1 and min(vehicle.pause_closes, placing.leaves + vehicle.most_time) < clock < np.inf:
        bare = cost + late_price * late
        cost, late = price_whole(tables, trial, route, signed(0), signed(0))
        record.surplus = cost + late_price * late - bare
    is_timely = clock < np.inf and clock <= placing.until
    is_valid = size == 1 or (is_timely and load <= vehicle.capacity and size <= vehicle.most_stops + 1)
    if size == 1:
        cost = record.surplus = vehicle.idle
    record.fees = _fees(tables, visits, route) if vehicle.fee else 0.0
    record.cost = cost + tables.driving * driven + record.fees if is_valid else np.inf
    record.late = math.ceil(late / GRAIN) * GRAIN if late > 0 and is_valid else 0.0

    latest, behind = placing.until, 0.0
    while node != head:
        visit, stop = visits[node], stops[node]
        latest = visit.latest = latest_start(tables, signed(node), latest - stop.service)
        behind = visit.behind = (
            behind + stop.weight + (late_price * stop.late_weight if visit.begin > stop.due else 0.0)
        )
        node, latest = visit.previous, latest - visit.leg
        behind *= visits[node].leave + visit.leg >= visit.begin


@inlined
def _most_work(vehicle: Any, placing: Any) -> float:
    """Round the break, or all before it, or where a limit on hours allows that, all after it."""
    most = min(placing.until - placing.leaves, vehicle.most_time)
    if not vehicle.pause:
        return most
    after = placing.until - vehicle.pause_closes if vehicle.most_time < np.inf else 0.0
    return min(most, max(most - vehicle.pause, vehicle.pause_closes - placing.leaves, after))


@inlined
def _fees(tables: DayTables, visits: np.ndarray, route: int) -> float:
    fees, node = 0.0, signed(visits[head_of(tables, route)].next)
    while node < len(tables.near):
        fees, node = fees + fee_for(tables, node, route), signed(visits[node].next)
    return fees


@kernel
def refresh(tables: DayTables, draft: Draft, route: int) -> None:
    """Like `retime`, for any route of the trial, and with the demands after the first checked too."""
    note_change(draft, route)
    visits, record, head = draft.trial.visits, draft.trial.routes[route], head_of(tables, route)
    if route < left_out(tables):
        retime(tables, draft.trial, route, draft.prices[0].late)
        if not has_room(tables, visits, route, signed(0)):
            record.cost = np.inf
        return
    record.missed, record.cost, record.size, node = 0.0, 0.0, 0, visits[head].next
    while node != head + 1:
        record.missed += tables.stops[node].urgency
        record.cost += tables.stops[node].penalty
        record.size += 1
        visits[node].route, node = route, visits[node].next


@inlined
def has_room(tables: DayTables, visits: np.ndarray, route: int, added: int) -> bool:
    """For the demands after the first, with those of one node more, or of node 0."""
    for measure in range(tables.demands.shape[1]):
        load, node = tables.demands[added, measure], visits[head_of(tables, route)].next
        while node < len(tables.near):
            load, node = load + tables.demands[node, measure], visits[node].next
        if load > tables.capacities[route, measure]:
            return False
    return True


@kernel
def price_whole(tables: DayTables, trial: Routes, route: int, added: int, after: int) -> tuple[float, float]:
    """The cost of a route's waits and its lateness, with the start and the break where the scheduler would put them.

    Unless it is 0, the node `added` follows the node `after`.
    """
    vehicle, head = tables.vehicles[route], head_of(tables, route)
    leaves, rests = trial.visits[head].leave, vehicle.pause > 0
    while True:
        cost, late, finish = _price_from(tables, trial, route, added, after, leaves, rests)
        if cost < np.inf or (finish == np.inf and leaves == trial.visits[head].leave):
            return cost, late
        later = finish - vehicle.most_time
        pause = vehicle.pause if rests and finish > vehicle.pause_closes else 0.0
        if later < np.inf and _work(tables, trial.visits, head, added, after) + pause > vehicle.most_time * LOOSE:
            later = np.inf
        if rests and later > vehicle.pause_closes:
            later, rests = max(leaves, vehicle.pause_closes), False
        elif not leaves < later < np.inf:
            return np.inf, 0.0
        leaves = later


@inlined
def _price_from(
    tables: DayTables, trial: Routes, route: int, added: int, after: int, leaves: float, rests: bool
) -> tuple[float, float, float]:
    """Also the soonest finish that keeps every rule but the limit on hours.

    A break before a visit is timed on only if the break after that visit is too late, or would lose time by a wait.
    """
    vehicle, stops, head = tables.vehicles[route], tables.stops, head_of(tables, route)
    least, least_late, visits, until = np.inf, np.inf, trial.visits, tables.placings[trial.routes[route].placing].until
    closes, done_by = vehicle.pause_closes if rests else min(until, 1e300), (leaves + vehicle.most_time) * LOOSE
    clock, cost, late, node, finish = leaves, 0.0, 0.0, head, np.inf
    while node != head + 1 and clock <= closes:
        node, leg = _onward(tables, visits, node, added, after)
        begin = start_at(tables, node, clock + leg)
        if rests and begin + stops[node].service >= vehicle.pause_opens:
            ready, rested, rested_late, at = max(clock + leg, vehicle.pause_opens) + vehicle.pause, cost, late, node
            done = begin + stops[node].service
            may_wait = node != head + 1 and done <= closes
            is_no_better = may_wait and done + vehicle.pause <= (ready + stops[node].service) * LOOSE
            while not is_no_better:
                start = start_at(tables, at, ready)
                if start == np.inf or start > until:
                    break
                rested += stops[at].weight * (start - stops[at].opens)
                rested_late += lateness(tables, at, start)
                if at == head + 1:
                    finish = min(finish, start)
                    if start <= done_by and (
                        rested_late < least_late or (rested_late == least_late and rested < least)
                    ):
                        least, least_late = rested, rested_late
                    break
                ready = start + stops[at].service
                at, leg = _onward(tables, visits, at, added, after)
                ready += leg
        clock = begin + stops[node].service
        cost, late = cost + stops[node].weight * (begin - stops[node].opens), late + lateness(tables, node, begin)
    if clock <= min(closes, until):
        least, least_late, finish = cost if clock <= done_by else np.inf, late, clock
    return least, least_late if least < np.inf else 0.0, finish


@inlined
def _work(tables: DayTables, visits: np.ndarray, head: int, added: int, after: int) -> float:
    """A route's driving and service."""
    work, node = 0.0, head
    while node != head + 1:
        node, leg = _onward(tables, visits, node, added, after)
        work += leg + tables.stops[node].service
    return work


@inlined
def _onward(tables: DayTables, visits: np.ndarray, node: int, added: int, after: int) -> tuple[int, float]:
    if node == after:
        return added, np.float64(tables.inward[added, visits[node].place])
    following = visits[after if node == added else node].next
    leg = np.float64(tables.onward[added, visits[following].place]) if node == added else visits[following].leg
    return signed(following), leg


@inlined
def delay_cost(tables: DayTables, draft: Draft, visits: np.ndarray, node: int, ready: float, limit: float) -> float:
    """What the visits from `node` on lose if the vehicle is there at `ready`. It stops counting at `limit`."""
    cost, late_price = 0.0, draft.prices[0].late
    while cost < limit:
        begin, visit, stop = start_at(tables, node, ready), visits[node], tables.stops[node]
        if begin == visit.begin:
            break
        cost += stop.weight * (begin - visit.begin)
        cost += late_price * (lateness(tables, node, begin) - lateness(tables, node, visit.begin))
        if node >= len(tables.near):
            break
        node = signed(visit.next)
        ready = begin + stop.service + visits[node].leg
    return cost


@inlined
def saving(draft: Draft) -> float:
    """How much cheaper the trial is, at the search's prices. Each total is taken apart, since they differ in size."""
    missed, late, cost = 0.0, 0.0, 0.0
    for route in draft.changed[1 : 1 + draft.changed[0]]:
        old, new = draft.current.routes[route], draft.trial.routes[route]
        missed, late, cost = (
            missed + (old.missed - new.missed),
            late + (old.late - new.late),
            cost + (old.cost - new.cost),
        )
    return cost + draft.prices[0].late * late + draft.prices[0].missed * missed


@inlined
def is_used(tables: DayTables, routes: np.ndarray, route: int) -> bool:
    return routes[route].size > 0 or tables.vehicles[route].has_left > 0


@inlined
def spare_vehicles(tables: DayTables, routes: np.ndarray) -> int:
    """How many more may be used."""
    spare = tables.most_used
    if spare < left_out(tables):
        for route in range(left_out(tables)):
            spare -= is_used(tables, routes, route)
    return spare


@inlined
def copy_changed(tables: DayTables, draft: Draft, source: Routes, target: Routes) -> None:
    for route in draft.changed[1 : 1 + draft.changed[0]]:
        node = head = head_of(tables, signed(route))
        while node != head + 1:
            target.visits[node] = source.visits[node]
            node = signed(source.visits[node].next)
        target.visits[node], target.routes[route] = source.visits[node], source.routes[route]
        draft.is_changed[route] = False
    draft.changed[0] = 0
