"""Warn when the depot may be another row, or none; and when the last row may be no customer."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from minlat.errors import warn
from minlat.io.tables import depot, headings
from minlat.io.tables.cells import folded, label, listing, quoted
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import PLACE_ROLES, Column, Roles
from minlat.spelling import Blank, option

FEWEST_ALIKE = 5  # rows: fewer are too few to tell what is usual in a list
_END = re.compile(r"end|finish|return|ziel|ende|fin|fim|arriv[ée]e")
_VEHICLES = re.compile(r"(?:number|no|num|max|available)?(?:of)?(?:vehicles|trucks|vans|crews|fleet(?:size)?)")
_NOTHING = ("", "-", "0", 0)
_ZERO, _WORD = re.compile(r"\D*0+"), re.compile(r"[^\W\d_]{2}|[^\W\d_]\d")

Amounts = dict[str, list[float]]  # the service times and the demands by their role, where there are any


def check_other_depots(reading: Reading, claim: depot.Claim, spare: int | None, *, is_given: bool) -> None:
    """`spare` is a row that has been dealt with as the route's end."""
    rivals = [row for row in claim.rows if row != spare and row not in reading.bases]
    if rivals and len(claim.rows) > 1:
        warn(
            f"{reading.describe(rivals[0])} is marked as a depot, but is not used as one. Visited as customers: "
            f"{listing(reading.ids[row] for row in rivals)}. Remove them, or name every depot with {_by_id()}."
        )
    elif not is_given and 0 not in (*claim.rows, *reading.homes) and depot.is_named_so(reading.roles):
        warn(
            f"{reading.describe(0)} has a depot's name, but is visited as a customer, because another row is marked. "
            f"Say which is the depot with {_by_id()}."
        )
    elif rivals:
        reading.notes.append(f"{reading.ids[rivals[0]]!r} is marked as a depot, but is visited as a customer.")


def check_unmarked_depots(reading: Reading, claim: depot.Claim | None, spare: int | None) -> None:
    """For a table whose depot is plain to see. Other rows may be depots too, such as Depot 2 or a candidate depot."""
    roles, rows = reading.roles, set[int]()
    for column in roles.naming:
        rows.update(column.rows(lambda text: depot.IS_BASE.fullmatch(text) and depot.HAS_DEPOT.search(text)))
    for column in roles.meaning("type"):
        rows.update(column.rows(depot.HAS_DEPOT.search), depot.bases_among_jobs(column))
    if rivals := sorted(rows.difference(reading.bases, claim.rows if claim else (), [spare])):
        warn(
            f"{reading.describe(rivals[0])} looks like a depot, but is not marked as one. Visited as customers: "
            f"{listing(reading.ids[row] for row in rivals)}. If they are depots, name every depot with {_by_id()}."
        )


def check_counts_of_vehicles(reading: Reading, unused: list[str]) -> None:
    for heading in (heading for heading in unused if _VEHICLES.fullmatch(headings.plain(heading))):
        if any(reading.table.columns[heading][row] not in _NOTHING for row in reading.bases):
            warn(
                f"{reading.table.source}: the column {quoted(heading)} is not used. To give each depot its own "
                f"vehicles, list them with a start and a count in a table for {option('fleet')}."
            )


def is_way_back(reading: Reading, points: np.ndarray | None, first: int) -> bool:
    """Whether the last row lies where the depot in row `first` does, or is called the end."""
    return (points is not None and bool((points[-1] == points[first]).all())) or _is_called_end(reading.roles)


def _is_called_end(roles: Roles) -> bool:
    return any(_END.fullmatch(folded(column.cells[-1])) for column in _naming_or_typing(roles))


def check_last_row(reading: Reading, points: np.ndarray | None, amounts: Amounts) -> bool:
    """Whether there was a warning."""
    last, roles = len(reading.ids) - 1, reading.roles
    if reading.depot is None or last in reading.bases or last < 2:
        return False
    there = [] if points is None else np.flatnonzero((points == points[reading.depot]).all(axis=1)).tolist()
    subject = f"{reading.describe(last)} was read as a customer, but"
    if there == [reading.depot, last] and not amounts.get("demand", [0])[-1]:
        warn(
            f"{subject} is the depot again. To return there, remove the row and give {option('objective', 'circuit')}."
        )
    elif _is_called_end(roles):
        cure = f"Remove it, or have one vehicle finish there with {option('end', reading.ids[last])}."
        warn(f"{subject} looks like the route's end. {cure}")
    else:
        return False
    return True


def check_first_row(reading: Reading, amounts: Amounts, geographic: bool) -> bool:
    """For a table in which nothing marks a depot. Says whether there was a warning."""
    subject = f"{reading.describe(0)} is the first row, so it was taken for the depot and gets no visit"
    is_named_so = depot.is_named_so(reading.roles)
    if (rival := _rival(reading.roles, is_named_so)) is not None:
        stop = reading.ids[rival]
        warn(f"{subject}. But {stop!r} looks like the depot: if so, give {option('depot', stop)}.")
    elif not is_named_so and (sign := next(_signs_of_a_job(reading, amounts, geographic), None)):
        place = option("depot", (Blank("LAT"), Blank("LON")) if geographic else (Blank("X"), Blank("Y")))
        warn(
            f"{subject}. But it looks like a job: {sign}. "
            f"Name the depot with {_by_id()}, or give its place with {place}."
        )
    else:
        return False
    return True


def _rival(roles: Roles, is_named_so: bool) -> int | None:
    """The one other row that says depot in any column, or has a depot's name or number when the first has none."""
    worded = [roles.column(heading) for heading in roles.free()] + roles.naming
    tests = [(worded, depot.IS_DEPOT.fullmatch)]
    if not is_named_so:
        tests += [(_naming_or_typing(roles), test) for test in (depot.HAS_BASE.search, depot.IS_PREMISES.fullmatch)]
        tests.append(([roles.taken["id"]] if "id" in roles.taken else [], re.compile("0").fullmatch))
    for columns, test in tests:
        if len(rows := {row for column in columns for row in column.rows(test)}) == 1:
            return rows.pop() or None
    return None


def _signs_of_a_job(reading: Reading, amounts: Amounts, geographic: bool) -> Iterator[str]:
    roles = reading.roles
    if any(not values[0] and all(values[1:]) for values in amounts.values()):
        return  # it alone takes no time, or no goods
    yield from (_its(roles.taken[role]) for role, values in amounts.items() if values[0])
    # A table of ids, places and amounts has its depot first by convention, and often numbers it 0.
    more = [heading for heading in roles.free() if heading not in PLACE_ROLES]
    is_conventional = len(more) < 2
    if is_conventional and any(_ZERO.fullmatch(label(column.cells[0])) for column in roles.naming):
        return
    yield from (_its(column) for column in _naming_or_typing(roles) if depot.IS_JOB.fullmatch(folded(column.cells[0])))
    if any(depot.HAS_PREMISES.search(text) for text in depot.first_names(roles) if len(text.split()) <= 2):
        return  # such as Acme Workshop, which the weaker signs below do not outweigh
    if (ids := roles.taken.get("id")) is not None and headings.is_job_number(ids.heading):
        yield _its(ids)
    weight = roles.taken.get("weight")
    if ids and weight and headings.plain(weight.heading) != "weight" and weight.cells[0] not in (*_NOTHING, "1", 1):
        yield _its(weight)
    has_words = any(isinstance(cells[0], str) and _WORD.search(cells[0]) for cells in roles.columns.values())
    is_a_list = not is_conventional or (geographic and (has_words or bool(more)))
    if is_a_list and len(reading.ids) >= FEWEST_ALIKE and not _is_set_apart(roles):
        yield "nothing sets it apart from the others"


def _is_set_apart(roles: Roles) -> bool:
    """Whether the first row leaves empty an amount that most have, or most of what all the others fill in."""
    always = {column.heading for role, column in roles.taken.items() if role in ("id", *PLACE_ROLES)}
    amounts = [column.cells for column in roles.taken.values() if column.heading not in always]
    filled = [cells for heading, cells in roles.columns.items() if heading not in always and not _gaps(cells[1:])]
    lacks_amount = any(cells[0] in _NOTHING and 2 * _gaps(cells) < len(cells) for cells in amounts)
    return lacks_amount or 2 * _gaps([cells[0] for cells in filled]) > len(filled)


def _gaps(cells: tuple[Any, ...] | list[Any]) -> int:
    return sum(map(cells.count, _NOTHING))


def _naming_or_typing(roles: Roles) -> list[Column]:
    return [*roles.naming, *roles.meaning("type")]


def _its(column: Column) -> str:
    return f"its {quoted(column.heading)} is {quoted(label(column.cells[0]))}"


def _by_id() -> str:
    return option("depot", Blank("ID"))
