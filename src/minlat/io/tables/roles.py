"""Which column of a table means what."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from minlat.errors import InputError
from minlat.io.tables.cells import SECONDS_IN, folded, listing, quoted
from minlat.model import checks

_DEGREES = "(deg|degrees|dd|wgs84)?"
_MEASURE = "(in)?(kg|t|lbs?|l|m3|units|pcs)?"
_LETTER = re.compile(r"[^\W\d_]")
_UNIT = "|".join(SECONDS_IN)

# A role's usual headings, once reduced to lower-case letters and digits. An earlier pattern beats a later one.
USUAL = {
    "id": ("(stop)?id", "(stop)?name"),
    "x": ("x(coord|coordinate)?",),
    "y": ("y(coord|coordinate)?",),
    "lat": (f"(stop)?lat(itude)?{_DEGREES}",),
    "lon": (f"(stop)?(lon|lng|long|longitude){_DEGREES}",),
    "weight": ("weight|priority",),
    "service": (f"service(time|duration)?((in)?({_UNIT}))?",),
    "demand": (f"demands?{_MEASURE}", f"(load|quantity|qty){_MEASURE}|parcels|packages|pallets"),
}
PAIRS = (("lat", "lon"), ("x", "y"))


def check_choices(chosen: Any) -> None:
    if not isinstance(chosen, Mapping) or not all(isinstance(heading, str) for heading in chosen.values()):
        raise InputError(f"columns must map roles to headings, such as {{'weight': 'Urgency'}}, not {chosen!r}.")
    for role in chosen:
        checks.one_of("the column role", role, USUAL)


def count_roles(cells: Iterable[Any], chosen: Mapping[str, str]) -> int:
    """How much a row looks like the headings."""
    keys = {_key(cell) for cell in cells if isinstance(cell, str) and _LETTER.search(cell)}
    named = keys & set(map(_key, chosen.values()))
    return len(named) + sum(any(re.fullmatch("|".join(usual), key) for key in keys - named) for usual in USUAL.values())


def find_roles(headings: Iterable[str], chosen: Mapping[str, str], source: str) -> dict[str, str]:
    """The heading of each role that the table fills. Choosing "" for a role leaves it unfilled."""
    headings = list(headings)
    roles = {role: _chosen(role, heading, headings, source) for role, heading in chosen.items() if heading}
    free = [heading for heading in headings if heading not in roles.values()]
    for role in (role for role in USUAL if role not in chosen):
        found = usual_headings(role, free)
        if len(found) > 1:
            raise InputError(
                f"{source}: the columns {listing(found)} could each be the {role}. "
                f"Rename one, or choose with --column {role}=HEADING."
            )
        if found:
            roles[role] = found[0]
    return _with_one_pair(roles, chosen, source)


def usual_headings(role: str, headings: Iterable[str]) -> list[str]:
    """The headings that have the best claim to a role."""
    # A repeated heading has been given a number, as in "lat (2)".
    keys = {heading: _key(heading.removesuffix(" (2)")) for heading in headings}
    claims = ([heading for heading, key in keys.items() if re.fullmatch(usual, key)] for usual in USUAL[role])
    return next(filter(None, claims), [])


def names_stops(headings: Iterable[str]) -> bool:
    return any(re.fullmatch("|".join(USUAL["id"]), _key(heading)) for heading in headings)


def unit_of(heading: str) -> int | None:
    """The seconds in the unit that ends a heading, such as "Service (min)"."""
    stated = re.search(rf"(?:[\W_]|^service(?:time)?)({_UNIT})\W*$", heading.casefold())
    return SECONDS_IN[stated[1]] if stated else None


def _with_one_pair(roles: dict[str, str], chosen: Mapping[str, str], source: str) -> dict[str, str]:
    """Coordinates that were chosen beat those that were found, and degrees beat x and y."""
    asked = [pair for pair in PAIRS if any(chosen.get(role) for role in pair)]
    if len(asked) > 1:
        raise InputError(f"{source}: choose columns for lat and lon, or for x and y, but not both.")
    pairs = asked or PAIRS
    used = next((pair for pair in pairs if all(role in roles for role in pair)), ())
    for pair in () if used else pairs:
        for role, missing in (pair, pair[::-1]):
            if role in roles:
                raise InputError(
                    f"{source}: the column {quoted(roles[role])} gives {role}, but none gives {missing}. "
                    f"Add one, or name it with --column {missing}=HEADING."
                )
    unused = {role for pair in PAIRS if pair != used for role in pair}
    return {role: heading for role, heading in roles.items() if role not in unused}


def _chosen(role: str, wanted: str, headings: list[str], source: str) -> str:
    if wanted in headings:
        return wanted
    found = [heading for heading in headings if _key(heading) == _key(wanted)]
    if len(found) != 1:
        raise InputError(f"{source}: no column is headed {quoted(wanted)}. Choose the {role} from {listing(headings)}.")
    return found[0]


def _key(heading: str) -> str:
    return "".join(filter(str.isalnum, folded(heading)))
