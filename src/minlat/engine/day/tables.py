"""What the kernels of a working day look up.

Customers are nodes 1 to n. Each vehicle has two more, its head and its tail, and so has the list of the stops that
are left out, which counts as one more route. A customer's place in the matrix is its node. Place 0 is no time from
anywhere: the end of a route that has none. The places of a head and a tail are those of the route's placing.
"""

from typing import Any, NamedTuple

import numpy as np

from minlat.engine.jit import inlined, ix, signed
from minlat.engine.records import by_address
from minlat.engine.switches import switch

STOP = np.dtype(
    [
        ("opens", "f8"),  # its first window. Any wait before that is taken off its penalty
        ("closes", "f8"),
        ("deadline", "f8"),  # after which no service may start
        ("due", "f8"),  # after which a service is late, where that is allowed
        ("service", "f8"),
        ("weight", "f8"),
        ("demand", "f8"),  # of the first measure
        ("needs", "u4"),  # its row of `suits`
        ("need", "u4"),  # a bit for that row, which others may share. Only a customer has one
        ("more", "u8"),  # where its further windows are listed, or 0
        ("late_weight", "f8"),
        ("urgency", "f8"),  # of a required stop: its weight and a little more, with sums that are exact
        ("penalty", "f8"),  # of an optional one, and for any stop less the cost of its wait so far
    ],
    align=True,
)
VEHICLE = np.dtype(
    [
        ("capacity", "f8"),
        ("most_stops", "i8"),
        ("most_time", "f8"),  # from setting out to finishing
        ("whole_after", "f8"),  # a route that its visits' own times have done by then need not be timed whole
        ("slowness", "f8"),  # multiplies its driving times
        ("pace", "f8"),  # and this its service times
        ("met", "u8"),  # the `need` of each stop that it suits
        ("idle", "f8"),  # what its route costs with no stop
        ("fee", "f8"),  # for each stop that it takes over from another vehicle
        ("has_left", "i4"),  # it then counts as used, even with no stop
        ("is_timed_whole", "i4"),  # it has a rule that its visits' own times leave aside
        ("placing", "i4"),  # its first
        ("is_free", "i4"),  # it then has one for each of the day's depots, in their order
        ("pause", "i4"),  # its first
        ("pause_count", "i4"),
        ("sibling", "i4"),  # the next shift of the same driver. They form a ring
        ("is_leader", "i4"),  # of that ring
        ("layer", "i8"),  # the first row of its profile's travel times
    ]
)
# A break. A service that is longer than `held_by` may hold it, and a vehicle that sets out once it `lapses` owes none.
PAUSE = np.dtype([("length", "f8"), ("opens", "f8"), ("closes", "f8"), ("lapses", "f8"), ("held_by", "f8")])
# What only a route that is timed whole looks at. `goods` is when its vehicle may begin to load.
EXTRA = np.dtype([("setup", "f8"), ("finish_by", "f8"), ("goods", "f8")])
# One way for a vehicle to start and end its day: two places, when it leaves the first, and when it must be done.
PLACING = np.dtype([("start", "i4"), ("end", "i4"), ("leaves", "f8"), ("until", "f8"), ("loading", "f8")])
TAKEN_OVER = 2  # in `suits`: it does, for its fee
# The totals by which plans are ranked. Each before the cost has a price, and each but LATE is a sum of urgencies.
URGENT, MISSED, LATE, BACKLOG, COST = range(5)

# The screen of exchanges gathers the first 64 bytes of a visit, a stop and a vehicle at once.
VISIT = np.dtype(
    [
        ("next", "u4"),
        ("previous", "u4"),
        ("route", "u4"),
        ("rank", "u4"),
        ("place", "u4"),
        ("rest", "f4"),  # a break that follows it. Only `rests.py` has any
        ("leg", "f8"),  # what the way from the visit before takes its vehicle
        ("begin", "f8"),
        ("latest", "f8"),  # at which it could begin, with all after it still on time
        ("behind", "f8"),  # the weight that a delay here reaches before any wait absorbs it
        ("demand_on", "f4"),  # of this visit and those after it
        ("needs_on", "u4"),  # and their `need`
        ("leave", "f8"),
        ("way", "f8"),  # the travel time of its leg
    ],
    align=True,
)
ROUTE = np.dtype(
    [
        ("late", "f8"),
        ("cost", "f8"),  # infinite if it breaks a rule
        ("surplus", "f8"),  # how much of its value is owed to being timed whole, or to having no stop
        ("fees", "f8"),
        ("driven", "f8"),
        ("load", "f8"),
        ("spare", "f8"),  # the time that more driving and service could take at most, if it is timed whole
        ("size", "i4"),
        ("placing", "i4"),
    ]
)
# Where a route stands, on its way to a node, if it has taken a break there. `owed` has a bit for each other break.
FORK = np.dtype(
    [
        *[("before", "u4"), ("node", "u4"), ("owed", "u4")],
        *[("free", "f8"), ("arrival", "f8"), ("cost", "f8"), ("late", "f8")],
    ],
    align=True,
)


@by_address
class DayTables(NamedTuple):
    # [origin, place] in float32, rounded up; infinite where there is no way. Profiles follow each other.
    onward: np.ndarray
    inward: np.ndarray  # [place, origin]: both legs at a place are then read along a row
    stops: np.ndarray  # by node
    windows: np.ndarray  # [index, (opens, closes)]. Each stop's list ends with one that opens at infinity
    vehicles: np.ndarray
    placings: np.ndarray
    depots: np.ndarray  # those that a free vehicle may take, by their order among the day's
    suits: np.ndarray  # [needs, vehicle]: 0, 1 or TAKEN_OVER
    demands: np.ndarray  # [node, measure], for the measures after the first
    capacities: np.ndarray  # [vehicle, measure], likewise
    near: np.ndarray  # [customer, rank], itself first
    driving: float  # what a unit of it costs
    most_used: int  # vehicles. With no limit it is the number of shifts
    levels: np.ndarray  # by node, the total that its urgency joins if it is left out
    pauses: np.ndarray
    extras: np.ndarray  # by node
    spots: np.ndarray  # by place, a number that those share between which no setup is spent
    has_extras: bool
    allow_late: bool
    # For each ruin, so many customers try one exchange with each partner, and so many screen several.
    exchanges: int
    screened: int
    # The kernels are compiled in a form of their own, as each of these is there or None. The last two need the first.
    rare: bool | None
    rounds: Any  # Rounds
    layered: bool | None  # it has several profiles


@by_address
class Routes(NamedTuple):
    visits: np.ndarray
    routes: np.ndarray
    missed: np.ndarray  # by level, the urgency of the stops that are left out
    forks: np.ndarray  # room for timing a route whole
    passages: np.ndarray  # likewise


has_rare_rules, has_rounds, has_layers = switch("rare"), switch("rounds"), switch("layered")


@inlined
def is_reload(tables: DayTables, node: int) -> bool:
    return node >= tables.rounds.first_reload if has_rounds(tables) else False


@inlined
def is_call(tables: DayTables, node: int) -> bool:
    """Whether it is a customer or a reload, and so no head or tail."""
    if has_rounds(tables) and node >= tables.rounds.first_reload:
        return True
    return node < len(tables.near)


@inlined
def service_at(tables: DayTables, visits: np.ndarray, node: int, pace: float) -> float:
    if has_rounds(tables) and node >= tables.rounds.first_reload:
        return visits[node].work
    return tables.stops[node].service * pace


@inlined
def work_at(tables: DayTables, vehicle: Any, visits: np.ndarray, before: int, node: int) -> float:
    """Its service, with any setup."""
    service = service_at(tables, visits, node, pace_of(tables, vehicle))
    if has_extras(tables) and tables.spots[visits[before].place] != tables.spots[visits[node].place]:
        service += tables.extras[node].setup
    return service


@inlined
def pace_of(tables: DayTables, vehicle: Any) -> float:
    return vehicle.pace if has_rare_rules(tables) else 1.0


@inlined
def slowness_of(tables: DayTables, vehicle: Any) -> float:
    return vehicle.slowness if has_rare_rules(tables) else 1.0


@inlined
def leg_from(tables: DayTables, vehicle: Any, origin: int, place: int) -> float:
    row = ix(vehicle.layer + origin) if has_layers(tables) else origin
    return tables.onward[row, place] * slowness_of(tables, vehicle)


@inlined
def leg_to(tables: DayTables, vehicle: Any, place: int, origin: int) -> float:
    """The same time, for a caller that tries many origins."""
    row = ix(vehicle.layer + place) if has_layers(tables) else place
    return tables.inward[row, origin] * slowness_of(tables, vehicle)


@inlined
def linked_leg(tables: DayTables, vehicle: Any, visits: np.ndarray, node: int) -> float:
    """From the visit before. A link does not know its vehicle, so its `way` is by the first profile."""
    if has_layers(tables) and vehicle.layer:
        return leg_from(tables, vehicle, visits[visits[node].previous].place, visits[node].place)
    return visits[node].way * slowness_of(tables, vehicle)


@inlined
def has_extras(tables: DayTables) -> bool:
    return tables.has_extras if has_rare_rules(tables) else False


@inlined
def level_of(tables: DayTables, node: int) -> int:
    return signed(tables.levels[node]) if has_rare_rules(tables) else MISSED


@inlined
def left_out(tables: DayTables) -> int:
    """The route of the stops that are in no other."""
    return len(tables.vehicles)


@inlined
def head_of(tables: DayTables, route: int) -> int:
    """The route's tail is the next node."""
    return len(tables.near) + 2 * route


@inlined
def fee_for(tables: DayTables, node: int, route: int) -> float:
    return tables.vehicles[route].fee if tables.suits[tables.stops[node].needs, route] == TAKEN_OVER else 0.0


@inlined
def start_at(tables: DayTables, node: int, ready: float) -> float:
    """When service starts if the vehicle is there and `ready`: infinity if that is too late."""
    stop = tables.stops[ix(node)]
    begin = max(ready, stop.opens)
    if begin > stop.closes:
        index = signed(stop.more)
        while ready > tables.windows[index, 1]:
            index += 1
        begin = max(ready, tables.windows[index, 0])
    return begin


@inlined
def latest_start(tables: DayTables, node: int, limit: float) -> float:
    """The last time up to `limit` at which service may start."""
    stop = tables.stops[node]
    if not stop.more:
        return min(limit, stop.closes)
    latest, index = min(limit, stop.closes), signed(stop.more)
    while tables.windows[index, 0] <= min(limit, 1e300):
        latest = min(limit, tables.windows[index, 1])
        index += 1
    return latest


@inlined
def lateness(tables: DayTables, node: int, begin: float) -> float:
    stop = tables.stops[node]
    return stop.late_weight * (begin - stop.due) if has_rare_rules(tables) and begin > stop.due else 0.0
