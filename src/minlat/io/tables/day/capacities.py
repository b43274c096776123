"""What each vehicle can carry, and the stops' column of demands that each capacity limits."""

import re
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import demands, headings
from minlat.io.tables.cells import quoted
from minlat.io.tables.day.crews import Crews
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column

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
    found = crews.find("capacity", lambda each: each.is_sure or not each.sample() or demands.holds_amounts(each))
    for column in found:
        crews.roles.take("capacity", column)
    return [column for column in found if column.sample()]


def loads_of(reading: Reading, crews: Crews, columns: list[Column]) -> tuple[Any, list[Capacity]]:
    """The stops' demands, by heading if there are several kinds; and each vehicle's capacity."""
    roles, kinds, rooms = reading.roles, {}, []
    is_only = len(columns) == 1 and ("demand" in roles.chosen or not _words(columns[0]))
    loads = demands.demands_of(reading, has_capacity=True) if is_only else None
    named = [name for name in roles.columns if "demand" in roles.used.get(name, ("demand",))]
    offered = [column for column in map(roles.column, named) if demands.holds_amounts(column)]
    for column in sorted(columns, key=lambda column: not _words(column)):
        left = [each for each in offered if each.heading not in kinds]
        if demand := roles.taken["demand"] if loads else _matching(reading, crews, column, left, len(columns)):
            _check_units(crews, column, demand)
            crews.roles.take("capacity", column, f"for {quoted(demand.heading)}")
            kinds[demand.heading] = loads or demands.amounts_in(reading, demand)
            rooms.append(crews.parsed(column, demands.parser(column, crews.numerals)))
    if len(kinds) < 2:
        return next(iter(kinds.values()), None), list(rooms[0]) if rooms else [None] * len(crews.ids)
    return kinds, [
        dict(zip(kinds, row, strict=True)) if row.count(None) < len(row) else None for row in zip(*rooms, strict=True)
    ]


def _matching(reading: Reading, crews: Crews, capacity: Column, offered: list[Column], count: int) -> Column | None:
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
    roles, name = reading.roles, capacity.heading
    weights = [each for each in roles.columns if headings.plain(each) == "weight" and "weight" not in roles.chosen]
    loads = list(dict.fromkeys([*(column.heading for column in best), *weights, *known]))
    choices = [roles.giving(f"The load in {quoted(each)}", demand=each) for each in loads if count == 1]
    choices += [crews.roles.giving("The number of stops", max_stops=name)] * ("max_stops" not in crews.roles.chosen)
    choices.append(crews.roles.giving("Nothing: plan without it", private=name))
    evidence = (
        f"what does {capacity.shown()} limit? To limit a load, head the two alike: Capacity (kg) and Demand (kg)."
    )
    crews.roles.ask("capacity", evidence, choices, [name])
    roles.defer(loads)
    return None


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
