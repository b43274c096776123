"""How each vehicle travels: by car, by bike or on foot."""

import re
from typing import Any

from minlat.io.tables import headings
from minlat.io.tables.cells import CellError
from minlat.io.tables.day.crews import Crews

# Patterns for a cell's words. Whatever has an engine goes by the roads and the speeds of a car.
_WORDS = {
    "car": r"(.* )?(car|auto|van|truck|lorry|hgv|suv|pickup|driving|(?<!\be )scooter|moped|motor ?(bike|cycle)"
    r"|[pl]kw|transporter|voiture|camion\w*|coche|furgoneta|moto)",
    "bike": r"(e|electric|cargo|push)? ?(bike|bicycle|cycle|cyclist)|cycling( .*)?|(fahr|lasten)?rad|velo|bici(cleta)?",
    "foot": r"(on )?foot( .*)?|walk(ing|er)?|pedestrian|zu fuss|a pied?",
}


def profile_of(cell: Any) -> str | None:
    return headings.kind_of(cell, _WORDS)


def is_slow(cell: Any) -> bool:
    return profile_of(cell) in ("bike", "foot") or bool(re.fullmatch("transit|bus|e scooter", headings.worded(cell)))


def profiles_of(crews: Crews) -> list[str | None]:
    """By the fleet's row. None is whatever the profile option says."""

    def parse(cell: Any) -> str:
        if (profile := profile_of(cell)) is None:
            raise CellError("is no way of travelling that minlat knows. Write car, bike or foot.")
        return profile

    column = crews.take("profile", lambda each: not each.sample() or any(map(profile_of, each.sample())))
    found = crews.parsed(column, parse)
    if column is not None:
        read = {
            f"{cell} is {profile}"
            for cell, profile in zip(column.cells, found, strict=True)
            if profile not in (None, cell)
        }
        crews.roles.take("profile", column, ", ".join(sorted(read)[:6]))
    return found
