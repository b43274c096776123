"""What each vehicle can carry, and the stops' column of demands that each capacity limits."""

import re
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import demands, headings
from minlat.io.tables.cells import listing, quoted
from minlat.io.tables.day.crews import Crews
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, choice

_FILLERS = re.compile(
    "capacity|capacities|cap|kapazitae?t|capacite|capacidade?|max|maximum|maximale?|maxim[ao]|limit|vehicle|van|truck"
    "|demand[sae]?|load|bedarf|ladung|carga|total|order|job|of|in|de|en|no|number|spaces|count"
)
_KINDS = {
    "weight": re.compile("weight|wt|mass|payload|gewicht|nutzlast|zuladung|poids|peso|kg|t|lb"),
    "volume": re.compile("volume|vol|volumen|cube|m3|l"),
    "pallet": re.compile("pallet|palette|paletten|palet|palete"),
}
_UNITS = {"kg": "kgs?|kilos?|kilograms?", "t": "t|tons?|tonnes?", "lb": "lbs?", "m3": "m3|cbm", "l": "l|lit(re|er)s?"}

Capacity = float | dict[str, float | None] | None


def capacity_columns(crews: Crews) -> list[Column]:
    """Those that hold anything."""
    columns = []
    while column := crews.take(
        "capacity", "capacities", lambda each: each.is_sure or not each.sample() or demands.holds_amounts(each)
    ):
        columns += [column] if column.sample() else []
    return columns


def loads_of(reading: Reading, crews: Crews, columns: list[Column]) -> tuple[Any, list[Capacity]]:
    """The stops' demands, by heading if there are several kinds; and each vehicle's capacity."""
    rooms = [crews.parsed(column, demands.parser(column, crews.numerals)) for column in columns]
    roles = reading.roles
    if len(columns) == 1 and ("demand" in roles.chosen or not _words(columns[0])):
        loads = demands.demands_of(reading, has_capacity=True)
        _check_units(crews, columns[0], roles.taken["demand"])
        return loads, list(rooms[0])
    offered = [*filter(None, [roles.taken.get("demand")]), *map(roles.column, roles.free())]
    offered = [column for column in offered if column.heading not in reading.used and demands.holds_amounts(column)]
    kinds: dict[str, list[float]] = {}
    for column in sorted(columns, key=lambda column: not _words(column)):
        demand = _matching(
            reading, crews, column, [each for each in offered if each.heading not in kinds], len(columns)
        )
        _check_units(crews, column, demand)
        crews.used[column.heading] = f"capacities for {quoted(demand.heading)}"
        reading.used[demand.heading] = "demands"
        kinds[demand.heading] = demands.amounts_in(reading, demand)
    if len(kinds) == 1:
        return kinds.popitem()[1], list(rooms[0])
    rooms = [room for _, room in sorted(zip(columns, rooms, strict=True), key=lambda pair: not _words(pair[0]))]
    return kinds, [
        dict(zip(kinds, row, strict=True)) if row.count(None) < len(row) else None for row in zip(*rooms, strict=True)
    ]


def _matching(reading: Reading, crews: Crews, capacity: Column, offered: list[Column], count: int) -> Column:
    """The one whose heading shares the most. A plain "demand" serves a plain capacity, or the only one."""
    wanted, known = _words(capacity), headings.matching("demand", [column.heading for column in offered])
    shared = {
        column.heading: (len(wanted & words), -len(words - wanted))
        for column in offered
        if wanted & (words := _words(column)) and (column.heading in known or words <= wanted or wanted <= words)
    }
    best = [column for column in offered if shared.get(column.heading) == max(shared.values(), default=())]
    if not best and (not wanted or count == 1):
        usual = [column for column in offered if column.heading in known]
        best = [column for column in usual if not _words(column) - {"quantity", "qty"}] or usual * (not wanted)
    if len(best) == 1:
        return best[0]
    cause = f"could limit {listing(column.heading for column in best)}" if best else "limits none of the columns"
    cure = "Head the two alike, as in Capacity (kg) and Demand (kg)" + f", or give {choice('demand')}" * (count == 1)
    raise InputError(
        f"{crews.table.source}: the capacity {quoted(capacity.heading)} {cause} of {reading.table.source}. {cure}."
    )


def _check_units(crews: Crews, capacity: Column, demand: Column) -> None:
    ours, theirs = (_words(column) & _UNITS.keys() for column in (capacity, demand))
    if ours and theirs and ours != theirs:
        raise InputError(
            f"{crews.table.source}: the capacity {quoted(capacity.heading)} is in {min(ours)}, but the demand "
            f"{quoted(demand.heading)} is in {min(theirs)}. Give both in one unit."
        )


def _words(column: Column) -> set[str]:
    """What it measures: its heading's own words, its unit, and their kind."""
    words = set()
    for word in (*headings.words_of(column.heading), demands.shared_measure(column) or "total"):
        if not _FILLERS.fullmatch(word):
            unit = next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, word)), None)
            word = unit or word.removesuffix("s")
            kinds = [kind for kind, pattern in _KINDS.items() if pattern.fullmatch(word)]
            words |= {*kinds, word} if unit or not kinds else set(kinds)
    return words
