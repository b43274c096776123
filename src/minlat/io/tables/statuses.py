"""What has become of each job: its status, and whether it is done."""

import re
from collections.abc import Collection
from functools import lru_cache, partial
from typing import Any

from minlat.errors import InputError
from minlat.io.tables import headings, words
from minlat.io.tables.cells import BLANKS, ErrorCell, flag_of, folded, is_number, label, quoted
from minlat.io.tables.day import clock
from minlat.io.tables.roles import Column, Roles, choice
from minlat.io.tables.table import Table
from minlat.questions import CALLED_OFF, STATUSES

_PATTERNS = {
    "open": "open|new|pending|to ?do|not (done|yet|started)|planned|(un|re)?scheduled|(un)?assigned|booked|confirmed"
    "|active|ready|dispatched|accepted|offen|neu|geplant|a faire|planifiee?|pendiente|pendente|abiert[oa]|abert[oa]",
    "done": "done|completed?|finished|delivered|closed|resolved|invoiced|erledigt|fertig|fait|terminee?|hecho"
    "|terminad[oa]|completad[oa]|entregad[oa]|entregue|feito|concluid[oa]",
    "cancelled": r"(cancell?ed|storniert|annulee?|cancelad[oa]|anulad[oa]|annullat[oa])(?! and re| re)\b.*",
    "on-hold": r"on ?hold\b.*|hold|paused|suspended|deferred|postponed",
    "in-progress": "in ?progress|under ?way|started|ongoing|on ?site|arrived|in arbeit|en cours|en curso",
    "no-access": r"no access\b.*|not (at )?home",
}
# By heading, the status of a job that has anything but a no there.
_FLAGS = {
    "cancelled": "(is )?(cancell?ed|storniert|annulee?|cancelad[oa])( on| at| date)?|cancel(l?ation)? (reason|date)",
    "on-hold": "(is )?on ?hold|(on )?hold reason",
}
_REMARK = re.compile(r"(^\W*|[(\[])((customer|client|job|order|visit) )?cancell?ed\b(?! and re| re)")


def status_of(cell: Any) -> str | None:
    """One of STATUSES, if it is a usual word for that."""
    return _status_of(cell) if type(cell) is str else None


def says_cancelled(text: str) -> bool:
    """Of free text in lower case. It does so at its beginning or in brackets, and not as in "Ring if cancelled"."""
    return "cancel" in text and bool(_REMARK.search(text))


def take_columns(roles: Roles) -> list[str]:
    """Before the windows are looked for, since what is done may hold clock times. Returns their headings."""
    roles.first("done", "done", _holds_marks)
    roles.first("status", "status", _holds_statuses)
    for name in roles.free() if roles.chosen.get("status", True) else ():
        roles.take("status", roles.column(name) if headings.kind_of(name, _FLAGS) else None)
    return [name for name, used in roles.used.items() if "status" in used or "done" in used]


def marks_of(roles: Roles, table: Table, spared: Collection[int]) -> dict[int, Any]:
    """By row: a status; or from the column of what is done True, False or the cell with the time.

    Of several columns, any that calls a job off beats the others, and one that says open gives way.
    """
    marks: dict[int, Any] = {}
    for role, name in ((role, name) for role in ("status", "done") for name in roles.used if role in roles.used[name]):
        column, read = (
            roles.column(name),
            _done if role == "done" else partial(_status_or, headings.kind_of(name, _FLAGS)),
        )
        cells = {row: cell for row, cell in enumerate(column.cells) if cell not in BLANKS and row not in spared}
        different = set(cells.values())
        own = words.meanings(roles, column, different, STATUSES, lambda cell, read=read: read(cell) is not None)  # type: ignore[misc]
        found = {cell: own.get(cell) or read(cell) for cell in different}
        for row, cell in cells.items():
            if (mark := found[cell]) is None:
                cause = cell.complaint if isinstance(cell, ErrorCell) else "is no status that minlat knows."
                cure = f"To plan without the column, give {choice(private=column.heading)}."
                raise InputError(f"{table.place(row)}: the {quoted(column.heading)} {quoted(cell)} {cause} {cure}")
            before = marks.get(row, "open")
            if before == "open" or (mark not in (False, "open") and before not in CALLED_OFF):
                marks[row] = False if role == "done" and mark == "open" else mark
    return marks


def _status_or(flagged: str | None, cell: Any) -> str | None:
    if flagged is None or isinstance(cell, ErrorCell):
        return status_of(cell)
    return "open" if _says_no(cell) else flagged


def _says_no(cell: Any) -> bool:
    """A database may write NULL, or a date such as 1900-01-01, where it has none."""
    years = [date.year for date in clock.dates_of(cell) or () if date]
    is_none = clock.is_any_time(cell) or folded(cell) == "null" or bool(years and not 1970 < years[0] < 2900)
    return is_none or flag_of(cell) is False


def _done(cell: Any) -> Any:
    if _says_no(cell):
        return False
    if flag_of(cell):
        return True
    if share := re.fullmatch(r"(\d{1,3}) ?%", label(cell)):
        return int(share[1]) == 100
    return status_of(cell) or (cell if clock.kind_of(cell) or clock.dates_of(cell) else None)


@lru_cache(1024)
def _status_of(text: str) -> str | None:
    return headings.kind_of(text, _PATTERNS)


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
