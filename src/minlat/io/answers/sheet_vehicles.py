"""Whose each row of a working day's sheet is, after a dispatcher may have handed it to another vehicle."""

from collections import Counter, defaultdict
from collections.abc import Container
from typing import NamedTuple

from minlat.errors import InputError, warn
from minlat.views.day_sheet import NAME_HEADING
from minlat.views.vehicles import colour_of


class Owner(NamedTuple):
    """A row's cells. `number` is that of its route, unless a name was typed over it."""

    place: str
    number: str
    name: str
    colour: str


def names_of(owners: list[Owner], fleet: Container[str]) -> list[str]:
    """Either cell may have been changed. Nobody changes the colour, so it tells which."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for owner in (owner for owner in owners if owner.name):
        counts[owner.colour or _colour(owner.number)][owner.name] += 1
    usual = {colour: names.most_common(1)[0][0] for colour, names in counts.items() if colour}
    return [_name(owner, usual, fleet) for owner in owners]


def _name(owner: Owner, usual: dict[str, str], fleet: Container[str]) -> str:
    place, number, name, colour = owner
    if not number or (name and colour and colour == _colour(number)):
        return name
    by_number = usual.get(_colour(number), number if number in fleet or not _colour(number) else None)
    if by_number is not None and (not name or name in (by_number, usual.get(colour))):
        return by_number
    if by_number is None and name in ("", usual.get(colour)):
        raise InputError(
            f'{place}: no route has the number {number}. Write the vehicle\'s name under "{NAME_HEADING}".'
        )
    if by_number is not None:
        warn(f"{place}: the vehicle is {number!r}, but its name is {name!r}. The name was followed.")
    return name


def _colour(number: str) -> str:
    return colour_of(int(number)) if number.isdecimal() and len(number) < 9 and int(number) else ""
