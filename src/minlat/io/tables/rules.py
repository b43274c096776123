"""Warn of each column that looks like a rule, and that the plan does not obey."""

import datetime
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from minlat.errors import warn
from minlat.io.tables import headings, priorities, service
from minlat.io.tables.cells import BLANKS, folded, is_duration, is_number, listing
from minlat.io.tables.roles import SAMPLE_CELLS, Column, Roles, choice
from minlat.spelling import Blank, option

# By meaning: what such columns look like, and what follows from passing them over.
UNHONOURED = {
    "window": "appointments or deadlines. minlat plans without a clock, so check the arrivals against them",
    "day": "the day of each visit. All stops are planned as one day, so give each day a sheet of its own",
    "skills": "skills. Any vehicle may get any stop, so plan each skill's stops on their own",
    "vehicle": "assigned drivers. Any vehicle may get any stop, so plan each driver's stops on their own",
    "pickup": "pickups. Each row is one visit, in any order, so check that goods are fetched before they are due",
    "penalty": "penalties for leaving a stop out. Every stop is visited, so remove those that should not be",
    "depot": "depots. Every route starts from one, so plan each depot's stops on their own",
}
_OUR_COLUMNS = {"order", "stop", "arrival", "vehicle"}  # of a plan that is read again as stops
_TIME = r"\d{1,2}(?:[:h]\d\d(?::\d\d)?\s*(?:[ap]\.?m\.?)?|\s*[ap]\.?m\.?)"
_CLOCK = re.compile(rf"\W*(?:(?:before|after|by) )?(?:{_TIME}|\d{{1,2}}(?=\s*-\s*{_TIME}))(?:\W.*)?", re.IGNORECASE)
_MOMENT = re.compile(r"[\d/.-]{8,10}[ T]\d\d?:\d\d")
_PICKUP = re.compile(r"pick\W?up|collection|abholung|collecte|enl[eè]vement|recogida|coleta|recolha")
_NO_RULE = frozenset({"0", "no", "false", "none", "any", "n/a", "na"})


def warn_of_unused(roles: Roles, has_capacity: bool) -> None:
    free = roles.free()
    if roles.columns.keys() >= _OUR_COLUMNS:
        free = [heading for heading in free if not heading.startswith(tuple(_OUR_COLUMNS))]
    found: dict[str, list[str]] = {}
    for column in map(roles.column, free):
        says_something = any(folded(cell) not in _NO_RULE for cell in set(column.cells).difference(BLANKS))
        if says_something and (meaning := next(_meanings(column), None)) and meaning not in roles.chosen:
            found.setdefault(meaning, []).append(column.heading)
    if has_capacity:
        found.pop("capacity", None)
    for meaning, names in found.items():
        subject = f"columns {listing(names)} are" if len(names) > 1 else f"column {listing(names)} is"
        looks = "they look" if len(names) > 1 else "it looks"
        warn(f"{roles.source}: the {subject} not used, though {looks} like {_consequence(meaning, names[0])}.")


def _meanings(column: Column) -> Iterator[str]:
    """By its heading, and then by its cells."""
    name, different = column.heading, set(map(folded, islice(set(column.cells).difference(BLANKS), SAMPLE_CELLS)))
    if service.names_kinds(column):
        return
    for meaning in ("service", "weight", "capacity", *UNHONOURED):
        if headings.matching(meaning, [name]) and _is_rule(meaning, column, different):
            yield meaning
    if headings.matching("type", [name]) and len(different - {"depot"}) > 1:
        yield from ("pickup" for cell in different if _PICKUP.search(cell))
    if headings.matching("distance", [name]) or re.search("travel|driv|fahr|trajet|viaje|viagem", folded(name)):
        return
    is_past = re.search("creat|updat|stamp|order|receiv|record", folded(name))
    if (column.mostly(_is_clock) and not is_past) or (headings.names_a_side(name) and column.mostly(_is_moment)):
        yield "window"
    if column.mostly(is_duration) or (headings.heading(name).is_timed and column.mostly(is_number)):
        yield "service"
    if column.mostly(priorities.is_word) and not different.isdisjoint({"high", "urgent", "critical", "p1"}):
        yield "weight"


def _is_rule(meaning: str, column: Column, different: set[str]) -> bool:
    """One day, one driver or one priority for all is no rule."""
    if meaning == "weight":
        return headings.plain(column.heading) != "weight" and len(different) > 1
    if meaning == "depot":
        return len(different) > 1 and not different <= {"0", "1", "true", "false", "yes", "no"}
    if meaning == "vehicle":
        return len(different) > 1 or column.cells.count("") > 1
    return len(different) > 1 or meaning != "day"


def _is_clock(cell: Any) -> bool:
    return isinstance(cell, datetime.time) or (isinstance(cell, str) and bool(_CLOCK.fullmatch(cell)))


def _is_moment(cell: Any) -> bool:
    return bool(_MOMENT.match(str(cell)))


def _consequence(meaning: str, heading: str) -> str:
    if meaning == "capacity":
        return f"a capacity. To limit the loads, give {option('capacity', Blank('Q'))}"
    if meaning in ("service", "weight"):
        what = "service times" if meaning == "service" else "priorities"
        return f"{what}. If so, give {choice(**{meaning: heading})}"
    return UNHONOURED[meaning]
