"""What a stop asks of its vehicle: skills, or to be one vehicle in particular."""

import re
from collections.abc import Sequence
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, check_not_error, folded, label, listing, quoted
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles, choice
from minlat.io.tables.table import Table

_NOTHING = frozenset({*BLANKS, "none", "any", "anyone", "n/a", "na", "unassigned", "tbd", "tbc", "keine", "aucune"})
_FLAG = re.compile(r"yes|no|y|n|x|true|false|ja|nein|oui|non|s[ií]m?|n[aã]o")
_SEPARATOR = re.compile(r"[;,|/\n\[\]{}]| [&+] ")

Skills = list[list[str]]  # for each row, what stands between the separators of its cells


def skill_columns(roles: Roles, free: list[str]) -> list[Column]:
    """All of them, as in Skill 1 and Skill 2. One of yes and no does not name a skill."""
    if "skills" in roles.chosen:
        return [roles.taken["skills"]] if "skills" in roles.taken else []
    columns = map(roles.column, headings.matching("skill list", free))
    return [column for column in columns if headings.plain(column.heading) == "skills" or not column.mostly(_is_flag)]


def _is_flag(cell: Any) -> bool:
    return bool(_FLAG.fullmatch(folded(cell)))


def skills_in(columns: list[Column], table: Table) -> Skills:
    skills: Skills = [[] for _ in table.lines]
    for column in columns:
        for row, cell in enumerate(column.cells):
            check_not_error(cell, table.source, quoted(column.heading))
            if folded(cell) not in _NOTHING:
                parts = (" ".join(part.strip("'\" ").split()) for part in _SEPARATOR.split(folded(cell)))
                skills[row] += filter(None, parts)
    return skills


def as_words(needed: Skills, offered: Skills) -> tuple[Skills, Skills]:
    """Spaces part skills too. But where a fleet lists "gas boiler; oil tank", a "gas tank" is not one of its skills."""
    is_listed = any(len(parts) > 1 for parts in offered)
    known = {part for parts in offered for part in parts}

    def split(part: str) -> list[str]:
        return [part] if is_listed and not known.issuperset(part.split()) else part.split()

    needed = [[word for part in parts for word in split(part)] for parts in needed]
    asked = {word for words in needed for word in words}
    return needed, [[*" ".join(parts).split(), *asked.intersection(parts)] for parts in offered]


def assigned_of(reading: Reading, free: list[str], names: dict[str, str], id_heading: str) -> list[str | None] | None:
    """`names` has each vehicle's id, by every name that it goes by. `id_heading` is the fleet's own for the ids."""
    loose = {_loosely(name): vehicle for name, vehicle in reversed(names.items())}

    def vehicle_of(cell: Any) -> str | None:
        return names.get(label(cell)) or loose.get(_loosely(cell))

    roles = reading.roles
    columns = [roles.taken["vehicle"]] if "vehicle" in roles.taken else []
    if "vehicle" not in roles.chosen:
        own = ("vehicle", headings.plain(id_heading))
        found = (roles.column(name, headings.plain(name) in own) for name in headings.matching("assigned", free))
        columns = [column for column in found if column.is_sure or any(map(vehicle_of, set(column.cells)))]
    if not columns:
        return None
    column = max(columns, key=lambda column: column.is_sure)
    reading.used[column.heading] = "each stop's own vehicle"
    reading.restated.add(column.heading)
    assigned = list(map(vehicle_of, column.cells))
    for row, cell in enumerate(column.cells):
        if assigned[row] is None and folded(cell) not in _NOTHING and row not in reading.bases:
            raise InputError(
                f"{reading.describe(row)}: its vehicle {quoted(label(cell))} is not in the fleet, which has "
                f"{listing(dict.fromkeys(names.values()))}. Correct the name, or leave the cell empty. "
                f"To plan without the column, give {choice(vehicle='')}."
            )
    return assigned


def _loosely(name: Any) -> str:
    return " ".join(folded(name).split())


def names_of(ids: Sequence[Any], counts: Sequence[int], others: list[Column]) -> dict[str, str]:
    """A vehicle goes by its id, and by a cell of `others`, such as its driver, if no other vehicle has that."""
    names: dict[str, str] = {}
    total = 0
    for name, count in zip(ids, counts, strict=True):
        copies = range(1, count + 1)
        numbered = [f"{name} {copy}" for copy in copies if count > 1]
        own = [str(total + copy) for copy in copies] if name is None else [str(name), *numbered]
        names |= dict(zip(own, own, strict=True))
        total += count
    for column in others:
        rows: dict[str, list[Any]] = {}
        for cell, name in zip(column.cells, ids, strict=True):
            rows.setdefault(label(cell), []).append(name)
        for cell, (name, *rivals) in rows.items():
            if cell not in BLANKS and name is not None and not rivals:
                names.setdefault(cell, str(name))
    return names
