"""Which vehicles are not at work."""

import re
from typing import Any

from minlat.io.tables import headings, words
from minlat.io.tables.cells import BLANKS, flag_of, folded, is_number, label, quoted
from minlat.io.tables.day import away, clock
from minlat.io.tables.roles import Column, Roles
from minlat.io.tables.skipping import by_remark, hidden_rows
from minlat.io.tables.table import Table
from minlat.questions import CARRIED, PRESENCES, decide

_PRESENCES = {
    "off": r"(day )?off( duty| sick)?|(on |annual |sick )?(leave|holidays?|vacation)|sick|absent|inactive|unavailable"
    r"|not (available|working)|out of service|broken( down)?|rest( day)?|frei|urlaub|krank|conge|repos|libre|folga",
    "working": r"active|available|working|on (duty|shift)|in service|present|aktiv|actif|activ[oa]|disponible",
}
_ABSENT = re.compile(
    r"\b(off sick|sick (today|leave)|(on|annual) (leave|holiday|vacation)|day off|off today|absent|not working"
    r"|broken down|out of service|krank|urlaub|urlop|congé|vacaciones|ferie)\b"
)


def presence_of(cell: Any) -> str | None:
    return headings.kind_of(cell, _PRESENCES)


def absent_of(roles: Roles, table: Table, elsewhen: dict[int, str]) -> tuple[dict[int, str], list[Column]]:
    """The reason, by row. And the columns that say when a vehicle is away, with only those cells."""
    absent, timed = hidden_rows(table, elsewhen) | elsewhen, list[Column]()
    if "available" in roles.options.continued.unread:
        return absent, timed
    for role in ("available", "unavailable"):
        for column in roles.all(role, f"fleet {role}", _holds_presences if role == "available" else _holds_absences):
            roles.take(role, column)
            if role == "unavailable":
                says = [away.says_when(cell) or _has_digits(cell) for cell in column.cells]
                timed.append(
                    column._replace(cells=_kept(column, [own and row not in elsewhen for row, own in enumerate(says)]))
                )
                column = column._replace(cells=_kept(column, [not own for own in says]))
            absent = _by_column(roles, column, is_off=role == "unavailable") | absent
    sides = [column for role in ("from", "until") for column in roles.all(role, f"fleet {role}", _holds_hours)[:1]]
    shifts = roles.all("shift", "fleet shift", _holds_hours)[:1]
    worded = [name for name in roles.columns if set(roles.used.get(name, ())) <= {"id", *CARRIED}]
    worded = [name for name in worded if all(name != column.heading for column in sides + shifts)]
    absent = by_remark(roles, table, worded, _says_absent, absent, "It is not at work") | absent
    if table.unit == "entry" or not (hours := sides + shifts):  # in a list of Vehicle, None sets no rule
        return absent, timed
    cure = "If it is the name of a shift, write its hours in its place."
    own = [words.meanings(roles, each, set(each.cells), ["off"], _is_no_word, cure) for each in hours]
    rows = {row: [column.cells[row] for column in hours] for row in range(len(table.lines)) if row not in absent}
    for row, cells in rows.items():
        said = [cell for cell, meant in zip(cells, own, strict=True) if meant.get(cell, presence_of(cell)) == "off"]
        if said or (set(cells) <= set(BLANKS) and any(cells)):
            absent[row] = f"its shift is {quoted(said[0])}" if said else "it has no shift"
    if (empty := [row for row, cells in rows.items() if not any(cell != "" for cell in cells)]) and len(empty) < len(
        rows
    ):
        labels = {"off": "It is not at work", "working": "It may work at any time"}
        evidence = "this vehicle has no hours, though others have."
        if (shifts and not sides) or decide("no-shift", table.place(empty[0]), evidence, labels) == "off":
            absent |= dict.fromkeys(empty, "it has no shift")
    return absent, timed


def _says_absent(text: str) -> bool:
    """A column with such a word alone is asked about as a whole."""
    return bool(_ABSENT.search(text)) and presence_of(text) is None


def _by_column(roles: Roles, column: Column, *, is_off: bool) -> dict[int, str]:
    """A yes `is_off` under a heading such as On leave."""

    def known(cell: Any) -> str | None:
        flag = flag_of(cell)
        return presence_of(cell) if flag is None else PRESENCES[flag == is_off]

    different = set(column.cells).difference(BLANKS)
    own = words.meanings(roles, column, different, PRESENCES[::-1] if is_off else PRESENCES, known)
    meant = {cell: own.get(cell) or known(cell) for cell in different}
    if not is_off and set(meant.values()) == {"working"} and (empty := set(column.cells) - different):
        labels = {"off": "It is not at work", "working": "It is at work"}
        evidence = f"what does an empty cell mean in {column.shown()}?"
        answer = decide("no-shift", roles.source, evidence, labels, subject=column.heading, columns=[column.heading])
        meant |= dict.fromkeys(empty, answer)
    said = f"its {quoted(column.heading)} is "
    return {row: said + quoted(label(cell)) for row, cell in enumerate(column.cells) if meant.get(cell) == "off"}


def _holds_presences(column: Column) -> bool:
    """Hours under Available are a shift, and 3 is a count."""
    cells = {cell for cell in column.sample() if flag_of(cell) is None}
    return len(cells) <= words.MOST_WORDS and not any(re.search(r"\d", label(cell)) for cell in cells)


def _holds_absences(column: Column) -> bool:
    """A number of days' leave is none."""
    return _holds_presences(column) or any(map(away.says_when, column.sample()))


def _has_digits(cell: Any) -> bool:
    return flag_of(cell) is None and bool(re.search(r"\d", label(cell)))


def _kept(column: Column, kept: list[bool]) -> tuple[Any, ...]:
    return tuple(cell if is_kept else "" for cell, is_kept in zip(column.cells, kept, strict=True))


def _holds_hours(column: Column) -> bool:
    """Not places, as a column headed Start may."""
    timed = (clock.is_span(cell) or clock.kind_of(cell) is clock.Kind.CLOCK for cell in column.sample())
    is_plain = column.is_sure or "shift" in folded(column.heading)
    return any(timed) or (is_plain and any(is_number(cell) or presence_of(cell) == "off" for cell in column.sample()))


def _is_no_word(cell: Any) -> bool:
    return (
        clock.is_any_time(cell) or presence_of(cell) is not None or bool(re.search(r"\d|noon|mid|minuit", folded(cell)))
    )
