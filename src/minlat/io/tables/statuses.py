"""What has become of each job: its status, and whether it is done."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import headings, words
from minlat.io.tables.cells import BLANKS, ErrorCell, flag_of, is_number, label, quoted
from minlat.io.tables.day import clock
from minlat.io.tables.roles import Column, Roles, choice
from minlat.io.tables.table import Table
from minlat.questions import STATUSES

_PATTERNS = {
    "open": "open|new|pending|to ?do|not (done|yet|started)|planned|(un|re)?scheduled|(un)?assigned|booked|confirmed"
    "|active|ready|dispatched|accepted|offen|neu|geplant|a faire|planifiee?|pendiente|pendente|abiert[oa]|abert[oa]",
    "done": "done|completed?|finished|delivered|closed|resolved|invoiced|erledigt|fertig|fait|terminee?|hecho"
    "|terminad[oa]|completad[oa]|entregad[oa]|entregue|feito|concluid[oa]",
    "cancelled": r"(cancell?ed|storniert|annulee?|cancelad[oa])(?! and re| re)\b.*",
    "on-hold": r"on ?hold\b.*|hold|paused|suspended|deferred|postponed",
    "in-progress": "in ?progress|under ?way|started|ongoing|on ?site|arrived|in arbeit|en cours|en curso",
    "no-access": r"no access\b.*|not (at )?home",
}


def status_of(cell: Any) -> str | None:
    """One of STATUSES, if it is a usual word for that."""
    return _status_of(cell) if type(cell) is str else None


def take_columns(roles: Roles) -> None:
    """Before the windows are looked for, since what is done may hold clock times."""
    roles.first("done", "done", _holds_marks)
    roles.first("status", "status", _holds_statuses)


def marks_of(roles: Roles, table: Table, spared: Collection[int]) -> dict[int, Any]:
    """By row: a status; or from the column of what is done True, False or the cell with the time."""
    marks: dict[int, Any] = {}
    for role, read in (("status", status_of), ("done", _done)):
        if (column := roles.taken.get(role)) is None:
            continue
        cells = {row: cell for row, cell in enumerate(column.cells) if cell not in BLANKS and row not in spared}
        different = set(cells.values())
        own = words.meanings(roles, column, different, STATUSES, lambda cell, read=read: read(cell) is not None)  # type: ignore[misc]
        found = {cell: own.get(cell) or read(cell) for cell in different}
        for row, cell in cells.items():
            if (mark := found[cell]) is None:
                cause = cell.complaint if isinstance(cell, ErrorCell) else "is no status that minlat knows."
                cure = f"To plan without the column, give {choice(private=column.heading)}."
                raise InputError(f"{table.place(row)}: the {quoted(column.heading)} {quoted(cell)} {cause} {cure}")
            if role == "status" or mark not in (False, "open") or marks.get(row, "open") == "open":
                marks[row] = False if role == "done" and mark == "open" else mark
    return marks


def _done(cell: Any) -> Any:
    if (flag := flag_of(cell)) is not None:
        return flag
    return status_of(cell) or (cell if clock.kind_of(cell) or clock.dates_of(cell) else None)


@lru_cache(1024)
def _status_of(text: str) -> str | None:
    worded = " ".join(headings.words_of(text))
    return next((status for status, pattern in _PATTERNS.items() if re.fullmatch(pattern, worded)), None)


def _holds_marks(column: Column) -> bool:
    """A bare number under Completed may be a share of the work."""
    has_numbers = any(is_number(cell) and flag_of(cell) is None for cell in column.sample())
    return (
        column.is_sure
        or not column.sample()
        or (not has_numbers and column.mostly(lambda cell: _done(cell) is not None))
    )


def _holds_statuses(column: Column) -> bool:
    """A column headed State may be part of an address."""
    unknown = {label(cell) for cell in column.sample() if status_of(cell) is None}
    is_plain = "status" in headings.plain(column.heading) or any(map(status_of, column.sample()))
    return is_plain and len(unknown) <= words.MOST_WORDS
