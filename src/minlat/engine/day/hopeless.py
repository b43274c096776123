"""The customers that no vehicle could serve, even with nothing else to do. The search spends no effort on them."""

from collections.abc import Iterable

import numpy as np

from minlat.engine.day.rounds import DELIVERY
from minlat.engine.day.tables import DayTables


def hopeless(tables: DayTables, vehicles: Iterable[int]) -> np.ndarray:
    """By customer. `vehicles` has one of each kind. Traffic counts as its quickest, and rides as unlimited."""
    own, rounds = slice(1, len(tables.near)), tables.rounds
    stops, is_possible = tables.stops[own], np.zeros(len(tables.near) - 1, np.bool_)
    last = is_possible[:0].astype(np.int64) if rounds is None else np.flatnonzero(rounds.goods["side"][own] == DELIVERY)
    first = last if rounds is None else rounds.goods["mate"][own][last] - 1
    quickest = 1 if rounds is None else rounds.lightest
    for vehicle in (each for each in vehicles if tables.vehicles["most_stops"][each]):
        slowness, pace, placing, is_free = tables.vehicles[["slowness", "pace", "placing", "is_free"]][vehicle]
        onward, inward = (each[tables.vehicles["layer"][vehicle] :] for each in (tables.onward, tables.inward))
        direct = onward[first + 1, last + 1]
        fits = (tables.suits[stops["needs"], vehicle] > 0) & (stops["demand"] <= tables.vehicles["capacity"][vehicle])
        for depot in tables.depots if is_free else [0]:
            (start, end, leaves, until, _), factor = tables.placings[placing + depot], slowness * quickest
            begin = np.maximum(leaves + onward[start, own] * factor, stops["opens"])
            begin[last] = np.maximum(
                begin[first] + stops["service"][first] * pace + direct * factor, stops["opens"][last]
            )
            done = begin + stops["service"] * pace + inward[end, own] * factor
            # A way by other stops may be quicker than the direct one, or the only one.
            serves = fits & (((begin <= stops["deadline"]) & (done <= until)) | (done == np.inf))
            serves[first] = serves[last] = serves[first] & serves[last]
            is_possible |= serves
    return ~is_possible
