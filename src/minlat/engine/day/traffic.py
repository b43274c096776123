"""Driving in traffic, as `model/traffic.py` defines it. A `leg` is the time that it takes on clear roads."""

import numpy as np

from minlat.engine.day.tables import DayTables, has_rounds
from minlat.engine.jit import inlined


@inlined
def has_traffic(tables: DayTables) -> bool:
    return len(tables.rounds.rushes) > 1 if has_rounds(tables) else False


@inlined
def arrival_after(tables: DayTables, leaves: float, leg: float) -> float:
    if has_rounds(tables) and len(tables.rounds.rushes) > 1 and leaves + leg < np.inf:
        for rush in tables.rounds.rushes[_next_rush(tables, leaves) :]:
            if leaves + leg <= rush.opens:
                break
            if leaves < rush.opens:
                leaves, leg = rush.opens, leg - (rush.opens - leaves)
            if leaves + leg * rush.factor <= rush.closes:
                return leaves + leg * rush.factor
            leaves, leg = rush.closes, leg - (rush.closes - leaves) / rush.factor
    return leaves + leg


@inlined
def departure_for(tables: DayTables, arrival: float, leg: float) -> float:
    """The latest."""
    if has_rounds(tables) and len(tables.rounds.rushes) > 1 and abs(arrival - leg) < np.inf:
        for index in range(_next_rush(tables, arrival), -1, -1):
            rush = tables.rounds.rushes[index]
            if arrival <= rush.opens:
                continue
            if arrival - leg >= rush.closes:
                break
            if arrival > rush.closes:
                arrival, leg = rush.closes, leg - (arrival - rush.closes)
            if arrival - leg * rush.factor >= rush.opens:
                return arrival - leg * rush.factor
            arrival, leg = rush.opens, leg - (arrival - rush.opens) / rush.factor
    return arrival - leg


@inlined
def arrival_with_break(tables: DayTables, start: float, length: float, arrival: float) -> float:
    """Of a vehicle that stops on its way, and would otherwise have been there at `arrival`."""
    if has_rounds(tables) and len(tables.rounds.rushes) > 1 and arrival < np.inf:
        leg = arrival - start
        for rush in tables.rounds.rushes[_next_rush(tables, start) :]:
            if arrival <= rush.opens:
                break
            leg -= (min(arrival, rush.closes) - max(start, rush.opens)) * (1 - 1 / rush.factor)
        return arrival_after(tables, start + length, leg)
    return arrival + length


@inlined
def _next_rush(tables: DayTables, time: float) -> int:
    """The first that is not over."""
    low, high = 0, len(tables.rounds.rushes) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if time < tables.rounds.rushes[middle].closes else (middle + 1, high)
    return low
