"""Warn of each column that looks like a rule, and that the plan does not obey."""

import datetime
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from minlat.errors import warn
from minlat.io.options import ReadOptions
from minlat.io.tables import headings, priorities, service
from minlat.io.tables.cells import BLANKS, folded, is_duration, is_number, listing
from minlat.io.tables.roles import DAY_ROLES, SAMPLE_CELLS, Column, Roles, choice
from minlat.io.tables.table import Table
from minlat.spelling import Blank, option

# By meaning: what such columns look like, and what follows from passing them over.
UNHONOURED = {
    "day": "the day of each visit. All stops are planned as one day, so give each day a sheet of its own",
    "pickup": "pickups. Each row is one visit, in any order, so check that goods are fetched before they are due",
    "depot": "depots. Any vehicle may get any stop, so plan each depot's stops on their own",
}
_BY_HEADING = (
    *("service", "weight", "rank", "capacity", "lat", "appointment", "day", "skills", "vehicle", "pickup", "penalty"),
    *("depot", "time", "hours", "earliest", "latest"),
)
_SAME_AS = dict.fromkeys(("appointment", "time", "hours", "earliest", "latest"), "window") | {"rank": "weight"}
_IGNORED_BY = {"window": "windows", "service": "service", "skills": "skills", "penalty": "penalties"}
_IGNORED_BY |= {"depot": "depots", "vehicle": "fleet"}
_OUR_COLUMNS = ("order", "stop", "arrival", "vehicle")  # of a plan that is read again as stops
_OUR_OTHERS = re.compile(r"(kind|start|leave|wait|early|late|reason|replan)(_\w+)?")
_NO_RULE = frozenset({"0", "no", "false", "none", "any", "n/a", "na"})

# Words of a heading that show it to be no rule: what has happened, a journey, and a "min" that is a minimum.
_PAST = re.compile(r"creat|updat|modif|stamp|received|record|^(last|prev)|^order(ed)? (time|date|at)|risk")
_NOT_AT_THE_STOP = re.compile(r"travel|driv|fahr|trajet|viaje|viagem|\b(temp|stock|price|lead)\b")

_TIME = r"\d{1,2}(?:(?:[:h]\d\d(?::\d\d)?)\s*(?:[ap]\.?m\.?)?|(?:\.\d\d)?\s*(?:[ap]\.?m\.?|uhr))"
_CLOCK = re.compile(rf"\W*(?:(?:before|after|by) )?(?:\d{{1,2}}h?\s*-\s*)?{_TIME}(?:\W.*)?", re.IGNORECASE)
_MOMENT = re.compile(r"\d+[/.-]\d+[/.-]\d+[ T](?!00:00)\d\d?:\d\d")
_PART_OF_DAY = re.compile(
    r"[ap]m|morning|afternoon|evening|(vor|nach)mittags?|matin|apr[eè]s.midi|ma[nñ]h?[aã]\w*|tarde"
)
_PICKUP = re.compile(r"pick\W?up|collect(ion|e)?|abholung|enl[eè]vement|recogida|coleta|recolha")
_CANCELLED = re.compile(r"cancell?ed|storniert|annul[eé]e?|cancelad[ao]")
_FACILITY = re.compile(
    r"refill|reload|(fuel|charg(er|ing)|transfer)( station)?|landfill|dump|disposal|break|lunch|rest"
)
_FIELD = re.compile(r"""(duration|service.?time|priority|window|deadline|skill)[\w ()]{0,12}["']?\s*:""", re.IGNORECASE)


def not_ours(roles: Roles, names: list[str]) -> list[str]:
    """Without what a plan adds to the stops' own columns, if the table is one."""
    if not roles.columns.keys() >= set(_OUR_COLUMNS):
        return names
    ours = {name for name in names if name.startswith(_OUR_COLUMNS) or _OUR_OTHERS.fullmatch(name)}
    if "kind" in roles.columns:
        ours.discard("vehicle (input)")  # in a working day, that is the stop's own rule
    return [name for name in names if name not in ours]


def without_breaks(table: Table) -> Table:
    """A plan has a row for each break, which is no stop."""
    if not table.columns.keys() >= {*_OUR_COLUMNS, "kind"}:
        return table
    rows = enumerate(zip(table.columns["kind"], table.columns["stop"], strict=True))
    return table.of_rows([row for row, cells in rows if cells != ("break", "")])


def warn_of_unused(roles: Roles, unused: list[str], options: ReadOptions, points: np.ndarray | None) -> list[str]:
    """Returns a note for each rule that the options ignore."""
    unused = [heading for heading in unused if points is None or not _repeats(roles.column(heading), points[:, 0])]
    found: dict[str, list[str]] = {}
    ignored: dict[str, list[str]] = {rule: [] for rule in options.ignore or ()}
    settled = {role for role, heading in roles.chosen.items() if role not in DAY_ROLES or not heading}
    for column in map(roles.column, not_ours(roles, unused)):
        different = set(map(folded, islice(dict.fromkeys(column.cells), SAMPLE_CELLS))).difference(BLANKS)
        words = " ".join(headings.words_of(column.heading))
        if different <= _NO_RULE or _PAST.search(words) or service.names_kinds(column):
            continue
        meaning = next(_by_heading(column, different), None) or next(_by_cells(column, different, words), None)
        if meaning is None or _is_turned_off(column.heading, meaning, settled):
            continue
        if (rule := _IGNORED_BY.get(meaning, "")) in ignored:
            ignored[rule].append(column.heading)
        elif meaning != "capacity" or options.capacity is None:
            found.setdefault(meaning, []).append(column.heading)
    for meaning, names in found.items():
        subject = f"columns {listing(names)} are" if len(names) > 1 else f"column {listing(names)} is"
        looks = "they look" if len(names) > 1 else "it looks"
        consequence = _consequence(meaning, names[0], options.fleet is not None and not options.ignores("fleet"))
        warn(f"{roles.source}: the {subject} not used, though {looks} like {consequence}.")
    return [
        f"The plan is made without the {rule}, as the ignore option says{f': {listing(names)}' * bool(names)}."
        for rule, names in ignored.items()
    ]


def _is_turned_off(heading: str, meaning: str, settled: set[str]) -> bool:
    sides = [side for side in ("earliest", "latest") if side in settled] if meaning == "window" else []
    return meaning in settled or any(
        headings.matching(each + side, [heading]) for side in sides for each in ("", "loose ")
    )


def _by_heading(column: Column, different: set[str]) -> Iterator[str]:
    """One day, one driver or one priority for all is no rule."""
    name, varies = column.heading, len(different) > 1
    holds_times = not headings.heading(name).is_timed and column.mostly(lambda cell: is_number(cell) or _is_clock(cell))
    holds = {
        "weight": headings.plain(name) != "weight" and (varies or column.cells.count("") > 1),
        "rank": varies,
        "lat": column.mostly(lambda cell: is_number(cell) and re.search(r"[.,]\d", str(cell))),
        "day": varies,
        "vehicle": varies or column.cells.count("") > 1,
        "depot": varies,
        **dict.fromkeys(("time", "earliest", "latest"), holds_times),
        "hours": column.mostly(lambda cell: not is_number(cell) and re.search(r"\d\W+\d", str(cell))),
    }
    for meaning in _BY_HEADING:
        if holds.get(meaning, True) and headings.matching(meaning, [name]):
            yield _SAME_AS.get(meaning, meaning)


def _by_cells(column: Column, different: set[str], words: str) -> Iterator[str]:
    if column.mostly(_is_clock) or column.mostly(lambda cell: _MOMENT.match(str(cell))):
        yield "window"
    if len(different - {"depot"}) > 1 and (
        any(map(_PICKUP.fullmatch, different)) or different - {"depot"} == {"p", "d"}
    ):
        yield "pickup"
    is_timed = headings.speaks_of_time(column.heading) and column.mostly(is_number)
    if (is_timed or column.mostly(is_duration)) and not _NOT_AT_THE_STOP.search(words):
        yield "service"
    if column.mostly(priorities.is_word) and not different.isdisjoint({"high", "urgent", "critical"}):
        yield "weight"
    if any(map(_CANCELLED.fullmatch, different)):
        yield "cancelled"
    if headings.matching("type", [column.heading]) and len(different) > 1 and any(map(_FACILITY.fullmatch, different)):
        yield "facilities"
    if column.mostly(lambda cell: _FIELD.search(str(cell))):
        yield "fields"


def _repeats(column: Column, latitudes: np.ndarray) -> bool:
    """Whether it only gives the stops' own latitudes again, to within a street or two."""
    with suppress(ValueError, TypeError, OverflowError):
        return all(abs(float(cell) - float(own)) < 0.005 for cell, own in zip(column.cells, latitudes, strict=False))
    return False


def _is_clock(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(_CLOCK.fullmatch(cell) or _PART_OF_DAY.fullmatch(cell.casefold()))
    return isinstance(cell, datetime.time)


def _consequence(meaning: str, heading: str, has_fleet: bool) -> str:
    fleet = f"Any vehicle may get any stop, unless you describe the vehicles with {option('fleet')}"
    others = {
        "window": "appointments or deadlines. Write its cells as 9:00-12:00, or as 9:00 for one end of a window, and "
        f"name it with {choice(window=heading)}, {choice(earliest=heading)} or {choice(latest=heading)}",
        "skills": f"skills. {f'If its cells name them, give {choice(skills=heading)}' if has_fleet else fleet}",
        "vehicle": "assigned drivers or routes. "
        + (f"If its cells are names from the fleet, give {choice(vehicle=heading)}" if has_fleet else fleet),
        "penalty": f"penalties. If its numbers are the cost of leaving a stop out, give {choice(penalty=heading)}",
        "service": f"service times. If so, give {choice(service=heading)}",
        "weight": f"priorities. If so, give {choice(weight=heading)}",
        "capacity": f"a capacity. To limit the loads, give {option('capacity', Blank('Q'))}",
        "lat": "a second place, such as a pickup's or the depot's. Each row is one visit, so give each place a row",
        "cancelled": "a status, with cancelled jobs. Every stop is visited, so remove those that should not be",
        "facilities": "it marks places to refill, unload or rest. Every row is visited as a customer, so remove those",
        "fields": "several rules in one cell. Give each a column of its own",
    }
    return (UNHONOURED | others)[meaning]
