"""A day's routes as linked lists, in which each visit knows its start and how late that could be.

Those times leave aside the breaks, and whatever else only makes a visit later. A route that has such a rule is timed
whole whenever it is priced.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from minlat.engine.day.cargo import check_calls, overloading, unpaired
from minlat.engine.day.rides import LOOSE
from minlat.engine.day.rounds import OF_ROUTE, OF_VISIT, PASSAGE
from minlat.engine.day.tables import (
    BACKLOG,
    COST,
    FORK,
    LATE,
    MISSED,
    ROUTE,
    URGENT,
    VISIT,
    DayTables,
    Routes,
    fee_for,
    has_extras,
    has_layers,
    has_rare_rules,
    has_rounds,
    head_of,
    is_call,
    lateness,
    latest_start,
    left_out,
    level_of,
    linked_leg,
    pace_of,
    service_at,
    start_at,
)
from minlat.engine.day.traffic import arrival_after, departure_for, has_traffic
from minlat.engine.day.whole import price_whole, work_of
from minlat.engine.jit import inlined, kernel, signed
from minlat.engine.records import by_address

GRAIN = 2.0**-20  # of lateness, so that its sums are exact
LONG_ROUTE = 64  # stops, from which a route is too dear to time whole for every place in it


@by_address
class Draft(NamedTuple):
    """`trial` is changed, and then each changed route is committed to `current` or restored from there."""

    current: Routes
    trial: Routes
    rested: np.ndarray  # the current visits with their breaks. With none, the same array
    changed: np.ndarray  # how many routes have changed, and then which
    is_changed: np.ndarray
    prices: np.ndarray  # by level, what a unit of it costs the search
    slot: np.ndarray  # what comes along with the best place that was found, as `slots.py` has it
    seen: np.ndarray  # by route, the last search of a pair that it was part of. The last entry counts them


def make_draft(tables: DayTables) -> Draft:
    routes = len(tables.vehicles) + 1
    breaks = int(tables.vehicles["pause_count"].max())
    nodes, rounds = len(tables.stops), tables.rounds
    forks = np.zeros(
        2 * breaks * (nodes - 2 * routes + breaks + 1), FORK
    )  # each visit forks in two ways for each break
    visit, route = (VISIT, ROUTE) if rounds is None else (VISIT.descr + OF_VISIT, ROUTE.descr + OF_ROUTE)
    passages = np.zeros(0 if rounds is None else nodes, PASSAGE)
    current, trial = (
        Routes(np.zeros(nodes, visit), np.zeros(routes, route), np.zeros(COST), forks, passages) for _ in range(2)
    )
    if rounds is not None:
        trial.visits["place"][rounds.first_reload :] = np.repeat(rounds.places, rounds.stock)
    trial.visits["place"][: len(tables.near)] = np.arange(len(tables.near))
    changes = np.zeros(routes + 1, np.uint32), np.zeros(routes, np.bool_)
    return Draft(
        current,
        trial,
        current.visits.copy() if breaks else current.visits,
        *changes,
        np.zeros(COST),
        np.zeros(2, np.int64),
        np.zeros(routes, np.int64),
    )


@inlined
def link(tables: DayTables, visits: np.ndarray, origin: int, node: int) -> None:
    visits[origin].next, visits[node].previous = node, origin
    visits[node].way = tables.onward[visits[origin].place, visits[node].place]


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
    placing, vehicle = tables.placings[record.placing], tables.vehicles[route]
    pace = pace_of(tables, vehicle)
    clock = visits[head].leave = placing.leaves
    if has_rounds(tables):
        check_calls(tables, visits, route, record)
    cost, late, driven, load, size, node = 0.0, 0.0, 0.0, 0.0, 0, visits[head].next
    is_home = node == head + 1
    if is_home:  # a vehicle that stays at home costs nothing, however far away its end is
        visits[node].way, clock = 0.0, 0.0
    while True:
        visit, stop = visits[node], stops[node]
        leg = visit.leg = 0.0 if has_layers(tables) and is_home else linked_leg(tables, vehicle, visits, node)
        arrival = arrival_after(tables, clock, leg)
        if has_rounds(tables) and has_traffic(tables) and arrival < np.inf:
            leg = arrival - clock
        begin = visit.begin = start_at(tables, signed(node), arrival)
        clock = visit.leave = begin + service_at(tables, visits, signed(node), pace)
        cost, late = cost + stop.weight * (begin - stop.opens), late + lateness(tables, signed(node), begin)
        driven, load, size = driven + leg, load + stop.demand, size + 1
        visit.route, visit.rank = route, size
        if node == head + 1:
            break
        node = visit.next
    record.driven, record.load, record.size, record.surplus = driven, load, size - 1, 0.0
    is_sound = load <= vehicle.capacity and size <= vehicle.most_stops + 1
    if has_rounds(tables):
        record.fault = record.fault if record.fault else unpaired(tables, visits, route)
        record.fault = record.fault if record.fault else overloading(tables, visits, route, True)
        is_sound = size - record.reloads <= vehicle.most_stops + 1
        clock = np.inf if record.fault else clock
    if vehicle.is_timed_whole and size > LONG_ROUTE:
        record.spare = _most_work(tables, vehicle, placing) * LOOSE - work_of(
            tables, visits, route, signed(0), signed(0)
        )
    if size > 1 and min(vehicle.whole_after, placing.leaves + vehicle.most_time) < clock < np.inf:
        bare = cost + late_price * late
        cost, late = price_whole(tables, trial, route, signed(0), signed(0))
        record.surplus = cost + late_price * late - bare
    is_timely = clock < np.inf and clock <= placing.until
    is_valid = size == 1 or (is_timely and is_sound)
    if size == 1:
        cost = record.surplus = vehicle.idle
    record.fees = _fees(tables, visits, route) if vehicle.fee else 0.0
    record.cost = cost + tables.driving * driven + record.fees if is_valid else np.inf
    record.late = math.ceil(late / GRAIN) * GRAIN if late > 0 and is_valid else 0.0

    latest, behind, load, needs = placing.until, 0.0, 0.0, 0
    while node != head:
        visit, stop = visits[node], stops[node]
        latest = visit.latest = latest_start(
            tables, signed(node), latest - service_at(tables, visits, signed(node), pace)
        )
        is_late = has_rare_rules(tables) and visit.begin > stop.due
        behind = visit.behind = behind + stop.weight + (late_price * stop.late_weight if is_late else 0.0)
        load, needs = load + stop.demand, needs | stop.need
        visit.demand_on, visit.needs_on = load, needs
        node, latest = visit.previous, departure_for(tables, latest, visit.leg)
        behind *= arrival_after(tables, visits[node].leave, visit.leg) >= visit.begin


@inlined
def _most_work(tables: DayTables, vehicle: Any, placing: Any) -> float:
    """Round the first break, or all before it, or where a later start allows that, all after it."""
    most = min(placing.until - placing.leaves, vehicle.most_time)
    if not vehicle.pause_count:
        return most
    pause = tables.pauses[vehicle.pause]
    after = placing.until - pause.closes if vehicle.most_time < np.inf or has_extras(tables) else 0.0
    return min(most, max(most - pause.length, pause.closes - placing.leaves, after))


@inlined
def _fees(tables: DayTables, visits: np.ndarray, route: int) -> float:
    fees, node = 0.0, signed(visits[head_of(tables, route)].next)
    while is_call(tables, node):
        fees, node = fees + fee_for(tables, node, route), signed(visits[node].next)
    return fees


@kernel
def refresh(tables: DayTables, draft: Draft, route: int) -> None:
    """Like `retime`, for any route of the trial, and with the demands after the first checked too."""
    note_change(draft, route)
    visits, record, head = draft.trial.visits, draft.trial.routes[route], head_of(tables, route)
    if route < left_out(tables):
        retime(tables, draft.trial, route, draft.prices[LATE])
        if not has_rounds(tables) and not has_room(tables, visits, route, signed(0)):
            record.cost = np.inf
        return
    missed, record.cost, record.size, node = draft.trial.missed, 0.0, 0, visits[head].next
    missed[URGENT] = missed[MISSED] = missed[BACKLOG] = 0.0
    while node != head + 1:
        missed[level_of(tables, node)] += tables.stops[node].urgency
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


@inlined
def delay_cost(
    tables: DayTables, draft: Draft, visits: np.ndarray, node: int, ready: float, limit: float, pace: float
) -> float:
    """What the visits from `node` on lose if the vehicle is there at `ready`. It stops counting at `limit`."""
    cost, late_price = 0.0, draft.prices[LATE]
    while cost < limit:
        begin, visit, stop = start_at(tables, node, ready), visits[node], tables.stops[node]
        if begin == visit.begin:
            break
        cost += stop.weight * (begin - visit.begin)
        cost += late_price * (lateness(tables, node, begin) - lateness(tables, node, visit.begin))
        if not is_call(tables, node):
            break
        leaves, node = begin + service_at(tables, visits, node, pace), signed(visit.next)
        ready = arrival_after(tables, leaves, visits[node].leg)
    return cost


@inlined
def saving(draft: Draft) -> float:
    """How much cheaper the trial is, at the search's prices. Each total is taken apart, since they differ in size."""
    late, cost, prices = 0.0, 0.0, draft.prices
    for route in draft.changed[1 : 1 + draft.changed[0]]:
        old, new = draft.current.routes[route], draft.trial.routes[route]
        late, cost = late + (old.late - new.late), cost + (old.cost - new.cost)
    cost += prices[LATE] * late
    for level in (BACKLOG, MISSED, URGENT):
        cost += prices[level] * (draft.current.missed[level] - draft.trial.missed[level])
    return cost


@inlined
def price_of_missing(tables: DayTables, draft: Draft, node: int) -> float:
    price = tables.stops[node].penalty + draft.prices[level_of(tables, node)] * tables.stops[node].urgency
    if has_rounds(tables) and tables.rounds.goods[node].mate:
        mate = signed(tables.rounds.goods[node].mate)
        price += tables.stops[mate].penalty + draft.prices[level_of(tables, mate)] * tables.stops[mate].urgency
    return price


@inlined
def is_used(tables: DayTables, routes: np.ndarray, route: int) -> bool:
    """Whether its driver is, in any shift."""
    shift = signed(route)
    while routes[shift].size == 0 and tables.vehicles[shift].has_left == 0:
        shift = signed(tables.vehicles[shift].sibling)
        if not has_rare_rules(tables) or shift == route:
            return False
    return True


@inlined
def spare_vehicles(tables: DayTables, routes: np.ndarray) -> int:
    """How many more may be used."""
    spare = tables.most_used
    if spare < left_out(tables):
        for route in range(left_out(tables)):
            spare -= tables.vehicles[route].is_leader > 0 and is_used(tables, routes, route)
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
        for level in range(COST * (route == left_out(tables))):
            target.missed[level] = source.missed[level]
    draft.changed[0] = 0
