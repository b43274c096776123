"""The columns that drivers see: whom to find, where, and what to know. And the kind of every column, for the views."""

import re
from collections.abc import Callable

from minlat.io.roles import PICKUP_ROLES, PLACE_ROLES, TIME_ROLES
from minlat.io.tables import addresses, headings
from minlat.io.tables.cells import label
from minlat.io.tables.roles import Column, Roles
from minlat.model.details import Kind

_FIELD = re.compile(r"""(duration|service.?time|priority|window|deadline|skill)[\w ()]{0,12}["']?\s*:""", re.IGNORECASE)
_BY_ROLE: dict[str, Kind] = {
    **dict.fromkeys(
        (*PLACE_ROLES, *TIME_ROLES, "service", "setup", "vehicle", "date", "sla", *PICKUP_ROLES), "restated"
    ),
    **dict.fromkeys(("pickup", "collected", "max_ride"), "restated"),
    **dict.fromkeys(("weight", "demand", "returns", "skills"), "task"),
    **{
        "id": "id",
        "address": "address",
        "pickup_address": "address",
        "note": "notes",
        "status": "status",
        "done": "done",
    },
}


def take_carried(roles: Roles) -> None:
    """Of the free columns. Choosing one for such a role adds to those that its headings find."""

    def take(role: str, meaning: str, fits: Callable[[Column], bool]) -> None:
        names = headings.matching(meaning, addresses.open_to_drivers(roles)) if roles.chosen.get(role, True) else ()
        for column in filter(fits, map(roles.column, names)):
            roles.take(role, column)

    take("contact", "phone", _holds_phones)
    addresses.take_columns(roles)
    take("note", "notes", lambda column: not holds_fields(column))
    take("contact", "name", _holds_words)


def kinds_of(roles: Roles, fixed: list[str]) -> dict[str, Kind]:
    """The format has `fixed` some columns as coordinates."""
    kinds: dict[str, Kind] = dict.fromkeys(fixed, "restated")
    for heading, used in roles.used.items():
        column = roles.column(heading)
        kinds.update((heading, _BY_ROLE[role]) for role in reversed(used) if role in _BY_ROLE)
        if "contact" in used and "id" not in used:
            kinds[heading] = "phone" if _holds_phones(column) else "name"
        elif "id" in used and ("address" in used or headings.matching("address", [heading])):
            kinds[heading] = "address id"
        elif "done" in used and not column.sample():
            kinds[heading] = "restated"
    return kinds


def holds_fields(column: Column) -> bool:
    """As in a map's description, which may be "Duration: 45, Priority: High"."""
    return column.mostly(lambda cell: _FIELD.search(str(cell)))


def _holds_phones(column: Column) -> bool:
    return any(len(re.findall(r"\d", label(cell))) > 5 and "@" not in label(cell) for cell in column.sample())


def _holds_words(column: Column) -> bool:
    return column.mostly(lambda cell: isinstance(cell, str) and not cell.isdecimal())
