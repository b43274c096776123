"""What a stop asks of its vehicle: skills, or to be one vehicle in particular."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, check_not_error, flag_of, folded, is_flag, is_number, label, listing, quoted
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles, choice
from minlat.io.tables.table import Table
from minlat.questions import decide

_NOTHING = frozenset({*BLANKS, "none", "any", "anyone", "n/a", "na", "unassigned", "tbd", "tbc", "keine", "aucune"})
ALL = "all"  # among the skills of a vehicle. Of a job it means that any will do
_SEPARATOR = re.compile(r"[;,|/\n\[\]{}]| [&+] ")
_LACKING = re.compile(r"\b(no|not|except|without|keine?|sans|sauf|sin) (?!\d)|\b(expired|lapsed|pending|suspended)\b")

Skills = list[list[str]]  # for each row, what stands between the separators of its cells


def skills_of(roles: Roles, free: list[str], table: Table) -> Skills:
    """From all their columns, as in Skill 1 and Skill 2. In a chosen one of yes and no, the heading is the skill."""
    skills: Skills = [[] for _ in table.lines]
    for column in roles.all("skills", "skill list", lambda each: each.heading in free):
        are_flags = column.mostly(lambda cell: is_flag(cell) and not is_number(cell))
        if are_flags and not column.is_sure:
            continue
        if "skills" in roles.chosen and headings.plain(column.heading) != "skills":
            are_flags |= set(map(label, column.sample())) <= {"0", "1"} and not headings.matching(
                "skill list", [column.heading]
            )
        else:
            are_flags = False
        roles.take("skills", column, f"a yes is the skill {quoted(column.heading)}" * are_flags)
        for row, cell in enumerate(column.cells):
            check_not_error(cell, table.source, quoted(column.heading))
            if are_flags:
                skills[row] += parts_of(column.heading if flag_of(cell) else "")
            else:
                skills[row] += [ALL] * (roles.keyword != "columns") if folded(cell) in (ALL, "any") else parts_of(cell)
    return skills


def parts_of(cell: Any) -> list[str]:
    parts = [] if folded(cell) in _NOTHING else _SEPARATOR.split(re.sub(" (only|required|needed)$", "", folded(cell)))
    return [text for part in parts if (text := " ".join(part.strip("'\" ").split()))]


def without_lacking(needed: Skills, offered: Skills, describe: Callable[[int], str]) -> Skills:
    """Since spaces part skills, "no gas" would give one. It may be a skill's name, if a job asks for just that."""
    asked = {part for parts in needed for part in parts}

    def is_lacking(row: int, part: str) -> bool:
        if part in asked or not _LACKING.search(part):
            return False
        evidence = f"{quoted(part)} seems to say what it cannot do. List only the skills that it has."
        return bool(decide("lacking", describe(row), evidence, "These words give no skill", subject=part))

    return [[part for part in parts if not is_lacking(row, part)] for row, parts in enumerate(offered)]


def with_synonyms(needed: Skills, offered: Skills, stops: Roles, fleet: Roles) -> Skills:
    """Two columns of yes and no may be one skill under two headings, such as Cold chain and Reefer."""
    asked, held = ({part for parts in each for part in parts} for each in (needed, offered))
    spare = {skill: name for skill, name in _flagged(fleet).items() if skill in held - asked}
    for skill, name in _flagged(stops).items() if spare else ():
        if skill in asked - held:
            labels = {other: f"The same as the fleet's {quoted(theirs)}" for other, theirs in spare.items()}
            labels["none"] = "No vehicle has it"
            evidence = f"the fleet has no column for the skill {quoted(name)}. What gives it?"
            same = folded(decide("same-skill", stops.source, evidence, labels, subject=name, columns=[name]))
            offered = [[*parts, *[skill] * (same in parts)] for parts in offered]
    return offered


def _flagged(roles: Roles) -> dict[str, str]:
    """The headings of the columns of yes and no that are skills, by that skill."""
    return {part: name for name, used in roles.used.items() if used.get("skills") for part in parts_of(name)}


def as_words(needed: Skills, offered: Skills) -> tuple[Skills, Skills]:
    """Spaces part skills too. But where a fleet lists "gas boiler; oil tank", a "gas tank" is not one of its skills.

    Where a job needs "gas boiler or oil", a vehicle with the skills of the first way gets one by that name.
    """
    is_listed = any(len(parts) > 1 for parts in offered)
    known = {part for parts in offered for part in parts}

    def split(part: str) -> list[str]:
        if " and " in part and " or " not in part and part not in known:
            return [word for side in part.split(" and ") for word in split(side)]
        is_whole = " or " in part or (is_listed and not known.issuperset(part.split()))
        return [part] if is_whole else part.split()

    needed = [[word for part in parts for word in split(part)] for parts in needed]
    asked = {word for words in needed for word in words}
    held = [[*" ".join(parts).split(), *parts] for parts in offered]
    ways = {way: split(way) for word in asked if " or " in word for way in word.split(" or ")}
    return needed, [
        [word for word in words if " " not in word or word in asked]
        + sorted(asked) * (ALL in words)
        + [way for way, parts in ways.items() if set(words).issuperset(parts)]
        for words in held
    ]


def assigned_of(reading: Reading, free: list[str], names: dict[str, str], id_heading: str) -> list[str | None] | None:
    """`names` has each vehicle's id, by every name that it goes by. `id_heading` is the fleet's own for the ids."""
    roles, vehicle_of = reading.roles, _finder(names)
    columns = [roles.taken["vehicle"]] if "vehicle" in roles.taken else []
    if "vehicle" not in roles.chosen:
        own = ("vehicle", headings.plain(id_heading))
        found = (roles.column(name, headings.plain(name) in own) for name in headings.matching("assigned", free))
        columns = [column for column in found if column.is_sure or any(map(vehicle_of, set(column.cells)))]
    if not columns:
        return None
    column = max(columns, key=lambda column: column.is_sure)
    roles.take("vehicle", column)
    assigned = list(map(vehicle_of, column.cells))
    for row, cell in enumerate(column.cells):
        if assigned[row] is None and folded(cell) not in _NOTHING and row not in reading.bases:
            raise _unknown(reading, column, row, label(cell), names)
    return assigned


def listed_vehicles(reading: Reading, free: list[str], names: dict[str, str], role: str) -> list[list[str]] | None:
    """Of the role allowed or barred. A name may have a comma of its own."""
    vehicle_of = _finder(names)

    def parts(cell: Any, marks: tuple[str, ...] = (r"[;|\n\[\]]", r"[,/&+]| or | and ", " ")) -> list[str]:
        if (text := label(cell).strip("'\" ")) and vehicle_of(text):
            return [text]
        if folded(text) in (*_NOTHING, *[ALL] * (role == "allowed")):
            return []
        found = [name for part in re.split(marks[0], text) for name in parts(part, marks[1:])] if marks else [text]
        return found if marks[1:] or all(map(vehicle_of, found)) else [text]

    def fits(column: Column) -> bool:
        return column.heading in free and (
            column.is_sure or any(vehicle_of(n) for c in column.sample() for n in parts(c))
        )

    if (column := reading.roles.first(role, role, fits)) is None:
        return None
    found = [[] if row in reading.bases else parts(cell) for row, cell in enumerate(column.cells)]
    for row, name in ((row, name) for row, own in enumerate(found) for name in own if not vehicle_of(name)):
        raise _unknown(reading, column, row, name, names)
    return [[str(vehicle_of(name)) for name in own] for own in found]


def _finder(names: dict[str, str]) -> Callable[[Any], str | None]:
    loose = {_loosely(name): vehicle for name, vehicle in reversed(names.items())}
    return lambda cell: names.get(label(cell)) or loose.get(_loosely(cell))


def _unknown(reading: Reading, column: Column, row: int, name: str, names: dict[str, str]) -> InputError:
    return InputError(
        f"{reading.describe(row)}: its vehicle {quoted(name)} is not in the fleet, which has "
        f"{listing(dict.fromkeys(names.values()))}. Correct the name, or leave the cell empty. "
        f"To plan without the column, give {choice(private=column.heading)}."
    )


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
            if cell not in BLANKS and name is not None and set(rivals) <= {name}:
                names.setdefault(cell, str(name))
    return names
