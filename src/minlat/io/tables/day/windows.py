"""The columns that say when a stop may be served: pairs of earliest and latest, or a cell of windows."""

import re
from collections.abc import Callable
from typing import Any

from minlat.io.tables import headings
from minlat.io.tables.day import clock
from minlat.io.tables.day.clock import Kind, Span
from minlat.io.tables.day.timetable import Timetable
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles, choice
from minlat.spelling import option

ROLES = ("earliest", "latest", "window")
_SAID = {"earliest": "when windows open", "latest": "when windows close", "window": "time windows"}

Numbered = dict[str, Column]  # by the number in the heading, which is "" if it has none


def read_windows(reading: Reading, free: list[str], times: Timetable) -> None:
    """Fills `times` with each stop's windows."""
    found = _columns(reading.roles, free)
    times.rows = [[] for _ in reading.ids] if any(found.values()) else []

    def read(role: str, column: Column, parse: Callable[[Column, str], list[Any]]) -> list[Any]:
        if not all(map(clock.is_any_time, column.sample())):
            reading.table.check_day()
        reading.used[column.heading] = _SAID[role]
        reading.restated.add(column.heading)
        off = option("ignore", "windows") if column.is_sure else choice(**{role: ""})
        return parse(column, f"To plan without the column, give {off}.")

    for number in found["earliest"] | found["latest"]:
        sides = (
            read(role, found[role][number], times.moments_in) if number in found[role] else [None] * len(times.rows)
            for role in ROLES[:2]
        )
        for spans, opens, closes in zip(times.rows, *sides, strict=True):
            spans += [Span(opens, closes)] if opens or closes else []
    for column in found["window"].values():
        for spans, more in zip(times.rows, read("window", column, times.spans_in), strict=True):
            spans += more


def holds(column: Column, fits: Callable[[Any], object]) -> bool:
    """Under minlat's own heading one cell that fits is enough, so that the others are refused with their rows."""
    cells = [cell for cell in column.sample() if not clock.is_any_time(cell)]
    if column.is_sure:
        return not cells or any(map(fits, cells))
    return 2 * sum(bool(fits(cell)) for cell in cells) > len(cells)


def _columns(roles: Roles, free: list[str]) -> dict[str, Numbered]:
    found = {role: _best(roles, role, free, clock.is_span if role == "window" else clock.kind_of) for role in ROLES}
    if not (found["earliest"] and found["latest"]):
        # "Start" or "To" alone may be anything. A pair of them that holds times is a window.
        loose = {role: found[role] or _best(roles, role, free, clock.kind_of, f"loose {role}") for role in ROLES[:2]}
        columns = [column for role in loose if not found[role] for column in loose[role].values()]
        if loose["earliest"].keys() == loose["latest"].keys() and all(map(_shows_times, columns)):
            found |= loose
    for role in ROLES[2:] if found["earliest"] and found["latest"] else ROLES:
        found[role] = {number: column for number, column in found[role].items() if not _is_vague(column)}
    for one, other in (ROLES[:2], ROLES[1::-1]):
        if len(found[one]) == len(found[other]) == 1:  # a lone pair, however it is numbered
            found[one] = dict(zip(found[other], found[one].values(), strict=True))
    if len(found["earliest"] | found["latest"]) > 1:  # half of a second window would allow almost any time
        paired = found["earliest"].keys() & found["latest"].keys() or {min(found["earliest"] | found["latest"])}
        found |= {role: {key: found[role][key] for key in found[role] if key in paired} for role in ROLES[:2]}
    pairs, cells = [*found["earliest"].values(), *found["latest"].values()], list(found["window"].values())
    if pairs and cells and _filled(pairs) & _filled(cells):  # the one that is left gets a warning
        is_cell_surer = "window" in roles.chosen or (cells[0].is_sure and not pairs[0].is_sure)
        found |= {role: {} for role in (ROLES[:2] if is_cell_surer else ROLES[2:])}
    return found


def _best(roles: Roles, role: str, free: list[str], fits: Callable[[Any], object], meaning: str = "") -> Numbered:
    """For each number, the column with the best heading whose cells fit."""
    if role in roles.chosen:
        return {"": roles.taken[role]} if role in roles.taken else {}
    found: Numbered = {}
    for name in sorted(headings.matching(meaning or role, free), key=lambda name: headings.plain(name) != role):
        if holds(column := roles.column(name, headings.plain(name) == role), fits):
            number = "".join(re.findall(r"\d", name))
            found.setdefault("" if number == "1" else number, column)
    return found


def _shows_times(column: Column) -> bool:
    is_timed = headings.speaks_of_time(column.heading)
    return is_timed or holds(column, lambda cell: clock.kind_of(cell) is Kind.CLOCK)


def _is_vague(column: Column) -> bool:
    """45 under "Due" may be money, and 1-2 under "Hours" the length of the job."""
    is_numeric = column.mostly(
        lambda cell: re.fullmatch(r"[-\d.,\s]+", str(cell)) and clock.kind_of(cell) is not Kind.CLOCK
    )
    return not column.is_sure and is_numeric and bool(headings.matching("vague time", [column.heading]))


def _filled(columns: list[Column]) -> set[int]:
    return {row for column in columns for row, cell in enumerate(column.cells) if not clock.is_any_time(cell)}
