"""What the kernels of a working day look up.

Customers are nodes 1 to n. Each vehicle has two more, its head and its tail, and so has the list of the stops that
are left out, which counts as one more route. A customer's place in the matrix is its node. Place 0 is no time from
anywhere: the end of a route that has none. The places of a head and a tail are those of the route's placing.
"""

from typing import NamedTuple

import numpy as np

from minlat.engine.jit import inlined
from minlat.engine.records import by_address

STOP = np.dtype(
    [
        ("opens", "f8"),  # its first window, from which its wait counts
        ("closes", "f8"),
        ("deadline", "f8"),  # after which no service may start
        ("due", "f8"),  # after which a service is late, where that is allowed
        ("service", "f8"),
        ("weight", "f8"),
        ("demand", "f8"),  # of the first measure
        ("needs", "u4"),  # its row of `suits`
        ("more", "u4"),  # where its further windows are listed, or 0
        ("late_weight", "f8"),
        ("urgency", "f8"),  # of a required stop: its weight and a little more, with sums that are exact
        ("penalty", "f8"),  # of an optional one
    ],
    align=True,
)
VEHICLE = np.dtype(
    [
        ("capacity", "f8"),
        ("most_stops", "i8"),
        ("most_time", "f8"),  # from setting out to finishing
        ("pause", "f8"),
        ("pause_opens", "f8"),
        ("pause_closes", "f8"),
        ("idle", "f8"),  # what its route costs with no stop
        ("fee", "f8"),  # for each stop that it takes over from another vehicle
        ("has_left", "i4"),  # it then counts as used, even with no stop
        ("is_timed_whole", "i4"),  # it has a rule that its visits' own times leave aside
        ("placing", "i4"),  # its first
        ("is_free", "i4"),  # it then has one for each of the day's depots, in their order
    ]
)
# One way for a vehicle to start and end its day: two places, when it leaves the first, and when it must be done.
PLACING = np.dtype([("start", "i4"), ("end", "i4"), ("leaves", "f8"), ("until", "f8")])
TAKEN_OVER = 2  # in `suits`: it does, for its fee


@by_address
class DayTables(NamedTuple):
    onward: np.ndarray  # [origin, place] in float32, rounded up; infinite where there is no way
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
    most_used: int  # vehicles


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
    stop = tables.stops[node]
    begin = max(ready, stop.opens)
    if begin > stop.closes:
        index = stop.more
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
    latest, index = min(limit, stop.closes), stop.more
    while tables.windows[index, 0] <= min(limit, 1e300):
        latest = min(limit, tables.windows[index, 1])
        index += 1
    return latest


@inlined
def lateness(tables: DayTables, node: int, begin: float) -> float:
    stop = tables.stops[node]
    return stop.late_weight * (begin - stop.due) if begin > stop.due else 0.0
