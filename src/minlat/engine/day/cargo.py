"""The loads along a route that has pickups or reloads, and the rules of its pairs and trips."""

from typing import Any

import numpy as np

from minlat.engine.day.rounds import ABOARD, CAPACITY, CHANGE, FOR_DEPOT, GATHERED, LOADED
from minlat.engine.day.tables import DayTables, head_of, is_call, is_reload, left_out
from minlat.engine.jit import inlined, signed


@inlined
def check_calls(tables: DayTables, visits: np.ndarray, route: int, record: Any) -> None:
    """Give the reloads their times, and note any that is needless or not allowed. It comes before the timing."""
    rounds, before = tables.rounds, head_of(tables, route)
    carrier, node, record.reloads, record.fault = rounds.carriers[route], signed(visits[before].next), 0, 0
    while is_call(tables, node):
        following = signed(visits[node].next)
        if is_reload(tables, node):
            time = reload_time(tables, record.placing, visits[node].place)
            record.reloads += 1
            if time == np.inf or record.reloads > carrier.most_reloads or is_needless(tables, visits, before, node):
                record.fault, time = node, 0.0
            visits[node].work = time
        before, node = node, following


@inlined
def is_needless(tables: DayTables, visits: np.ndarray, before: int, node: int) -> bool:
    """Of a reload: no job follows it, or the vehicle has only just loaded there."""
    if visits[node].next >= len(tables.near) or is_reload(tables, before):
        return True
    is_first = before >= len(tables.near) and not tables.rounds.carriers[visits[before].route].is_shut
    return is_first and visits[before].place == visits[node].place


@inlined
def reload_time(tables: DayTables, placing: int, place: int) -> float:
    for offer in tables.rounds.offers[tables.rounds.offered[placing] : tables.rounds.offered[placing + 1]]:
        if offer.place == place:
            return offer.time
    return np.inf


@inlined
def free_reload(tables: DayTables, visits: np.ndarray, place: int) -> int:
    """A node for that place that is in no route, or 0."""
    first = tables.rounds.stocks[place]
    for node in range(first, first + tables.rounds.stock * (first > 0)):
        if visits[node].route > left_out(tables) or visits[visits[node].previous].next != node:
            return node
    return 0


@inlined
def unpaired(tables: DayTables, visits: np.ndarray, route: int) -> int:
    """A visit whose mate is not on the right side of it in this route, or 0. The ranks must be fresh."""
    node = signed(visits[head_of(tables, route)].next)
    while is_call(tables, node):
        goods = tables.rounds.goods[node]
        mate = visits[goods.mate]
        if goods.side and (mate.route != route or (mate.rank > visits[node].rank) != (goods.side > 0)):
            return node
        node = signed(visits[node].next)
    return 0


@inlined
def overloading(tables: DayTables, visits: np.ndarray, route: int, is_noted: bool) -> int:
    """A job whose goods do not fit or are not there, or 0. If it `is_noted`, the visits learn their loads."""
    rounds, head = tables.rounds, head_of(tables, route)
    node = signed(visits[head].next)
    while rounds.carriers[route].is_shut and node < len(tables.near):
        if rounds.goods[node].is_from_depot:
            return node
        node = signed(visits[node].next)
    for measure in range(len(rounds.cargo)):
        cargo, hold, loading = rounds.cargo[measure], rounds.holds[measure, route], head
        load, gathered, notes = hold[ABOARD] + hold[FOR_DEPOT], hold[FOR_DEPOT], is_noted and measure == 0
        while True:
            ahead, last, node = 0.0, signed(0), signed(visits[loading].next)
            while node < len(tables.near):
                ahead, last = ahead + cargo[node, LOADED], node if cargo[node, LOADED] else last
                node = signed(visits[node].next)
            peak = load = load + ahead
            if last and load > hold[CAPACITY]:
                return last
            node = loading
            while True:
                if notes:
                    visits[node].load, visits[node].ahead, visits[node].peak_before = load, ahead, peak
                node = signed(visits[node].next)
                if node >= len(tables.near):
                    break
                load, ahead = load + cargo[node, CHANGE], ahead - cargo[node, LOADED]
                peak, gathered = max(peak, load), gathered + cargo[node, GATHERED]
                if cargo[node, CHANGE] > 0 and load > hold[CAPACITY]:
                    return node
            if notes:
                _note_peaks_after(visits, loading, node)
            if not is_reload(tables, node):
                break
            loading, load, gathered = node, load - gathered, 0.0
    return 0


@inlined
def _note_peaks_after(visits: np.ndarray, loading: int, end: int) -> None:
    peak = 0.0
    while end != loading:
        end = signed(visits[end].previous)
        peak = visits[end].peak_after = max(peak, visits[end].load)


@inlined
def has_room_after(tables: DayTables, visits: np.ndarray, node: int, after: int) -> bool:
    """For the first measure of a job that is in no pair, in the trip of the visit `after`."""
    cargo, origin = tables.rounds.cargo[0, node], visits[after]
    capacity = tables.rounds.holds[0, origin.route, CAPACITY]
    fits_before = not cargo[LOADED] or origin.peak_before + cargo[LOADED] <= capacity
    return fits_before and (not cargo[GATHERED] or origin.peak_after + cargo[GATHERED] <= capacity)
