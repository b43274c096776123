"""The rows of a table of stops that are not to be planned, and why."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from minlat.io.options import ReadOptions
from minlat.io.tables import coordinates
from minlat.io.tables.cells import label, listing, quoted
from minlat.io.tables.roles import Column, Roles
from minlat.io.tables.table import Table
from minlat.model.stops import StopId
from minlat.questions import CALLED_OFF, answer_to, decide

_BY_STATUS = {"done": "it is done", "cancelled": "it is cancelled", "on-hold": "it is on hold"}


def hidden_rows(table: Table, spared: Collection[int] = ()) -> dict[int, str]:
    rows = [row for row, line in enumerate(table.lines) if line in table.hidden] if table.hidden else []
    if not (rows := [row for row in rows if row not in spared]):
        return {}
    more = f", like {len(rows) - 1} more below it" * (len(rows) > 1)
    labels = {"skip": "Leave such rows out", "plan": "Read them like the others"}
    answer = decide(
        "hidden-rows", table.place(rows[0]), f"this row is hidden, filtered out or struck through{more}.", labels
    )
    return dict.fromkeys(rows, "its row is hidden or struck through") if answer == "skip" else {}


def by_remark(
    roles: Roles, table: Table, among: list[str], says: Callable[[str], object], spared: Collection[int], skip: str
) -> dict[int, str]:
    """Rows in whose free text someone `says` that they are off. An answer holds for the same words in any row."""
    reasons: dict[int, str] = {}
    for column in map(roles.column, among):
        for row in (row for row in column.rows(says) if row not in spared and row not in reasons):
            text, labels = label(column.cells[row]), {"skip": skip, "plan": "Plan it like the others"}
            said = f"its {quoted(column.heading)} says {quoted(text)}"
            if decide("remark", table.place(row), f"{said}.", labels, subject=text[:60]) == "skip":
                reasons[row] = said
    return reasons


def by_repeat(table: Table, column: Column, spared: Collection[int]) -> dict[int, str]:
    """An export may have a row for each line of an order."""
    first: dict[str, int] = {}
    rows = (row for row in range(len(column.cells)) if row not in spared)
    if not (again := [row for row in rows if first.setdefault(label(column.cells[row]), row) != row]):
        return {}
    evidence = f"the {quoted(column.heading)} {quoted(column.cells[again[0]])} is in an earlier row too."
    labels = {"plan": "Each row is a job of its own", "skip": "Plan the first of such rows, and leave the others out"}
    is_skipped = decide("repeated", table.place(again[0]), evidence, labels) == "skip"
    return dict.fromkeys(again if is_skipped else (), f"it repeats the {quoted(column.heading)} of an earlier row")


def by_status(table: Table, ids: Sequence[StopId], marks: Mapping[int, Any], options: ReadOptions) -> dict[int, str]:
    """A job that an earlier plan had stays once it is begun or done, since it is part of that day."""
    reasons = {row: _BY_STATUS[mark] for row, mark in marks.items() if mark in CALLED_OFF}
    new = [row for row in marks if row not in reasons and str(ids[row]) not in options.continued.stops]
    reasons |= {row: _BY_STATUS["done"] for row in new if marks[row] not in (False, "open", "no-access", "in-progress")}
    if begun := [row for row in new if marks[row] == "in-progress"]:
        labels = {"plan": "Plan them like the others", "skip": "Leave them to whoever is there"}
        evidence = f"some jobs are in progress: {listing((ids[row] for row in begun), 4)}."
        if decide("in-progress", table.place(begun[0]), evidence, labels) == "skip":
            reasons |= dict.fromkeys(begun, "it is in progress")
    return reasons


def by_place(
    roles: Roles, table: Table, ids: Sequence[StopId], spared: Collection[int], found: Collection[int]
) -> dict[int, str]:
    """Some rows were `found` by their address."""
    reasons: dict[int, str] = {}
    if any(key.startswith("far-stop:") for key in roles.options.answers or ()):
        far = (row for row, stop in enumerate(ids) if row not in spared and answer_to("far-stop", stop) == "skip")
        reasons |= dict.fromkeys(far, "its place is wrong")
    rows = (
        []
        if roles.options.matrix is not None
        else [row for row in coordinates.placeless(roles) if row not in spared and row not in found]
    )
    if rows and len(rows) + len(spared) < len(ids):
        names = listing((ids[row] for row in rows), 4)
        evidence = f"the place is empty, or at latitude 0 and longitude 0, for {names}. Fill it in if you can."
        if decide("no-place", table.place(rows[0]), evidence, {"skip": "Plan without such stops"}) != "plan":
            reasons |= dict.fromkeys(rows, "it has no place")
    return reasons
