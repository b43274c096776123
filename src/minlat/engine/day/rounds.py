"""What the kernels look up for pickups, reloads and traffic. A day with none of these has no such tables.

A reload is a visit like any other. Each place to reload at has a stock of nodes, which come after all the heads and
tails. One that is in no route is free.
"""

from typing import NamedTuple

import numpy as np

from minlat.engine.records import by_address

PICKUP, DELIVERY = 1, -1
GOODS = np.dtype(
    [
        ("mate", "u4"),  # the other node of its pair, or 0
        ("side", "i2"),  # PICKUP, DELIVERY or 0
        ("is_from_depot", "i2"),
        ("ride", "f8"),  # the longest
    ]
)
# By vehicle. One that `is_shut` has left its depot, so it takes on that depot's goods only at a reload.
CARRIER = np.dtype([("is_shut", "i4"), ("most_reloads", "i4")])
OFFER = np.dtype([("place", "i8"), ("time", "f8")])  # of a reload
RUSH = np.dtype([("opens", "f8"), ("closes", "f8"), ("factor", "f8")])
LOADED, CHANGE, GATHERED = range(3)  # as in a Cargo
CAPACITY, ABOARD, FOR_DEPOT = range(3)

# What a visit and a route have besides. The loads are of the first measure, and the peaks are within its trip.
OF_VISIT = [
    ("work", "f8"),  # the time that a reload takes
    ("load", "f8"),  # after it
    ("ahead", "f8"),  # the part of that which is from the depot
    ("peak_before", "f8"),  # up to this load
    ("peak_after", "f8"),  # and from it on
]
OF_ROUTE = [("reloads", "i4"), ("fault", "u4")]  # the node of a visit that breaks a rule of loads or of pairs, or 0
# By node, while a route is timed whole. Nothing is loaded there before its `hold`, and its goods come from `origin`.
# `busy` is the least driving and work up to its end.
PASSAGE = np.dtype([("hold", "f8"), ("begin", "f8"), ("done", "f8"), ("busy", "f8"), ("origin", "i8")])


@by_address
class Rounds(NamedTuple):
    goods: np.ndarray  # by node
    cargo: np.ndarray  # [measure, node, LOADED to GATHERED]
    carriers: np.ndarray
    holds: np.ndarray  # [measure, vehicle, CAPACITY to FOR_DEPOT], where it now stands
    offers: np.ndarray
    offered: np.ndarray  # by placing, its first offer. One more ends the last's
    places: np.ndarray  # to reload at, in the order of their nodes
    stocks: np.ndarray  # by place, its first reload node
    stock: int  # the nodes that each has
    first_reload: int
    rushes: np.ndarray  # in order. The last one never opens
    lightest: float  # the least factor of traffic, or 1
    has_rides: bool
