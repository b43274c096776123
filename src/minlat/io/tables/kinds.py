"""What the columns hold that no plan depends on: whom a driver is to find and ring, and what is done already."""

import re
from collections.abc import Iterator
from typing import Any

from minlat.dispatch.progress import UNDER_WAY, Mark
from minlat.io.tables import headings
from minlat.io.tables.cells import folded, label
from minlat.io.tables.day.clock import kind_of
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import PLACE_ROLES, Column
from minlat.model.details import Kind

_YES = re.compile(r"y(es)?|x|true|1|ok|[✓✔☑✅]\W?|j(a)?|oui|s[ií]m?|wahr|vrai|verdader[oa]")
_DONE = re.compile(r"done|completed?|finished|delivered|closed|erledigt|fertig|fait|terminée?|hecho|terminado|feito")
_BEGUN = re.compile(r"in[ _-]?progress|under ?way|started|ongoing|on[ -]?site|arrived|in arbeit|en cours|en curso")
_NO = re.compile(r"no?|false|0|nein|non|n[aã]o|falsch|faux|falso|not (done|yet)|open|pending|to ?do|offen|planned|new")


def mark_of(cell: Any) -> Mark | None:
    """Whether a cell says that its stop is done, or under way. None if it is no such word."""
    text = folded(cell)
    if _BEGUN.fullmatch(text):
        return UNDER_WAY
    return True if _YES.fullmatch(text) or _DONE.fullmatch(text) else False if _NO.fullmatch(text) else None


def take_done(reading: Reading) -> None:
    """Before the windows are looked for, since it may hold clock times."""
    roles = reading.roles
    if "done" not in roles.chosen:
        found = [
            column for name in headings.matching("done", roles.free()) if _holds_marks(column := roles.column(name))
        ]
        roles.take("done", found[0] if found else None)
    if "done" in roles.taken:
        reading.used[roles.taken["done"].heading] = "what is done"


def kinds_of(reading: Reading) -> dict[str, Kind]:
    taken, fixed = reading.roles.taken, reading.table.coordinates or {}
    kinds: dict[str, Kind] = dict.fromkeys([*reading.restated, *fixed], "restated")
    kinds |= {taken[role].heading: "restated" for role in (*PLACE_ROLES, "service") if role in taken}
    tasks = [heading for heading, said in reading.used.items() if said in ("skills", "demands")]
    kinds |= dict.fromkeys([*tasks, *(taken[role].heading for role in ("weight", "demand") if role in taken)], "task")
    if "done" in taken:
        kinds[taken["done"].heading] = "done" if taken["done"].sample() else "restated"
    if "id" in taken:
        kinds[taken["id"].heading] = "address id" if headings.matching("address", [taken["id"].heading]) else "id"
    fits = {"phone": _holds_phones, "status": _holds_states, "name": _holds_words}
    free = [each for each in reading.roles.free() if each not in reading.used]
    free = [each for each in free if not headings.matching("private", [each])]
    for kind in ("phone", "address", "notes", "name", "status"):
        for heading in headings.matching(kind, free):
            if heading not in kinds and fits.get(kind, bool)(reading.roles.column(heading)):
                kinds[heading] = kind
    return kinds | dict.fromkeys(_address_parts(reading, kinds, free), "address")


def _address_parts(reading: Reading, kinds: dict[str, Kind], free: list[str]) -> Iterator[str]:
    """Headings such as Number and State, which are part of an address only where they stand beside one."""
    roles, names = reading.roles, list(reading.roles.columns)
    free = [each for each in free if each not in kinds]
    parts = [at for at, name in enumerate(names) if kinds.get(name) == "address"]
    for name in headings.matching("region", free):
        is_status = roles.column(name).mostly(lambda cell: mark_of(cell) is not None)
        if parts and parts[0] < names.index(name) <= parts[-1] + 2 and not is_status:
            yield name
    if parts and not any(re.search(r"\d", label(cell)) for cell in roles.column(names[parts[0]]).sample()):
        yield from (name for name in headings.matching("number", free) if abs(names.index(name) - parts[0]) == 1)


def _holds_marks(column: Column) -> bool:
    """Under minlat's own heading anything does, so that replanning can refuse a cell that it does not understand."""
    is_own = headings.plain(column.heading) == "done" or not column.sample()
    return is_own or column.mostly(lambda cell: mark_of(cell) is not None or kind_of(cell))


def _holds_phones(column: Column) -> bool:
    return any(len(re.findall(r"\d", label(cell))) > 5 for cell in column.sample())


def _holds_states(column: Column) -> bool:
    return any(_DONE.fullmatch(folded(cell)) for cell in column.sample())


def _holds_words(column: Column) -> bool:
    return column.mostly(lambda cell: isinstance(cell, str) and not cell.isdecimal())
