"""Which columns of a table hold an address, and the one line that they make in each row."""

import re
from collections.abc import Iterator, Sequence

from minlat import limits
from minlat.errors import InputError
from minlat.io.roles import Chosen
from minlat.io.tables import headings, table
from minlat.io.tables.cells import BLANKS, folded, is_number, label
from minlat.io.tables.roles import Column, Roles
from minlat.io.tables.sheets import SAMPLE_ROWS, Sheet
from minlat.io.tables.table import Table

# The first words of the headings of an address that is not a stop's own.
PREFIXES = {
    "pickup": "pick ?up|collection|collect|sender",
    "home": "home",
    "start": "start|depot|base",
    "end": "end|finish",
}
_NOTHING = frozenset({*BLANKS, "n/a", "na", "none", "null", "nan"})
_STREETLIKE = re.compile(r"\d.{0,8}[ ,]\W*[^\W\d]{3}|[^\W\d]{3}\.?,? \d|\w (&|and) \w")


def take_columns(roles: Roles) -> list[Column]:
    """Of the free columns. Choosing one adds to those that its headings find."""
    if roles.chosen.get("address", True):
        for column in map(roles.column, headings.matching("address", open_to_drivers(roles))):
            roles.take("address", column)
    for heading in list(_parts_beside(roles)):
        roles.take("address", roles.column(heading))
    return columns_of(roles)


def columns_of(roles: Roles, role: str = "address") -> list[Column]:
    """In the table's order."""
    return [roles.column(name) for name in roles.columns if role in roles.used.get(name, ())]


def open_to_drivers(roles: Roles) -> list[str]:
    return [each for each in roles.free() if not headings.matching("private", [each]) and not roles.is_asked(each)]


def prefixed(roles: Roles, owner: str) -> list[Column]:
    """The free columns such as Home street and Home postcode."""
    found = ((name, re.fullmatch(f"(?:{PREFIXES[owner]}) (.+)", headings.worded(name))) for name in roles.free())
    parts = ((name, [rest[1]]) for name, rest in found if rest)
    return [
        roles.column(name)
        for name, rest in parts
        if headings.matching("address", rest) or headings.matching("region", rest)
    ]


def likely_columns(roles: Roles) -> list[Column]:
    """Under headings that do not say so."""
    columns = map(roles.column, open_to_drivers(roles))
    return [
        each for each in columns if each.mostly(lambda cell: isinstance(cell, str) and _STREETLIKE.search(cell[:80]))
    ]


def is_address(heading: str) -> bool:
    return bool(headings.matching("address", [heading]))


def may_be_one(text: object) -> bool:
    """Whether what names no row is likelier to be an address than a mistyped id."""
    return isinstance(text, str) and bool(re.search(r"[^\W\d].*[\s,]|[\s,].*[^\W\d]|^\w?\w\d\w?\d\w\w$", text[:80]))


def is_locality(heading: str) -> bool:
    return bool(headings.matching("locality", [_own(heading)]) or headings.matching("region", [_own(heading)]))


def texts_of(columns: Sequence[Column]) -> list[str]:
    """The number stands beside its street, wherever its column is, and the town and the postcode come last."""
    numbers = [
        each
        for each in columns
        if any(headings.matching(kind, [_own(each.heading)]) for kind in ("house number", "number"))
    ]
    lines = [each for each in columns if each not in numbers and not is_locality(each.heading)]
    street = next((at for at, each in enumerate(lines) if headings.matching("street", [_own(each.heading)])), 0)
    is_first = bool(numbers and lines) and columns.index(numbers[0]) < columns.index(lines[street])
    groups = [[each] for each in lines] or [[]]
    groups[street] = [*numbers, *groups[street]] if is_first else [*groups[street], *numbers]
    groups += ([each] for each in columns if each not in numbers and each not in lines)

    def text_of(row: int) -> str:
        parts = (" ".join(_line(each.cells[row]) for each in group).strip() for group in groups)
        return ", ".join(filter(None, parts))

    return list(map(text_of, range(len(columns[0].cells) if columns else 0)))


def check_length(text: str, place: str) -> None:
    if len(text) > limits.LONGEST_ADDRESS:
        cure = "Put its remarks in a column of their own."
        raise InputError(
            f"{place}: the address is longer than the limit of {limits.LONGEST_ADDRESS} characters. {cure}"
        )


def heading_row(sheet: Sheet, chosen: Chosen) -> int:
    """Of a table that may have no other column than those of an address."""
    if (start := table.heading_row(sheet, chosen)) is not None:
        return start
    wordy = ((at, row.cells) for at, row in enumerate(sheet.rows[:SAMPLE_ROWS]) if not any(map(is_number, row.cells)))
    return next((at for at, cells in wordy if headings.matching("address", map(str, cells))), 0)


def table_in(sheet: Sheet, chosen: Chosen) -> Table:
    return table.from_sheet(sheet, chosen, heading_row(sheet, chosen))


def _own(heading: str) -> str:
    return re.sub(f"^({'|'.join(PREFIXES.values())}) ", "", headings.worded(heading))


def _line(cell: object) -> str:
    if folded(cell) in _NOTHING:
        return ""
    return ", ".join(filter(None, (" ".join(line.split()).strip(" ,") for line in label(cell).splitlines())))


def _parts_beside(roles: Roles) -> Iterator[str]:
    """Headings such as Number and State, which are part of an address only where they stand beside one."""
    names, free = list(roles.columns), open_to_drivers(roles)
    parts = [at for at, name in enumerate(names) if "address" in roles.used.get(name, ())]
    for name in headings.matching("region", free):
        if parts and parts[0] < names.index(name) <= parts[-1] + 2:
            yield name
    if parts and not roles.column(names[parts[0]]).mostly(lambda cell: re.search(r"\b\d+[a-z]?\b", folded(cell))):
        yield from (name for name in headings.matching("number", free) if abs(names.index(name) - parts[0]) == 1)
