"""Which row of a table says that it is the depot."""

import re
from typing import NamedTuple

from minlat.errors import InputError
from minlat.io.roles import TELLING_ROLES
from minlat.io.tables.cells import flag_of, folded, is_flag, label, quoted
from minlat.io.tables.roles import Column, Roles

_DEPOT = r"d[eé]p[oô]t?|dep[oó]sito|betriebshof"
# A customer, too, may be a warehouse, and still more often a home or an office.
_BASE = (
    r"warehouse|base|hub|start|origin|source|dc|distribution cent(?:re|er)|\w*lager|basis|zentrale|entrep[oô]t"
    r"|d[ée]part|almac[eé]n|bodega|cedis?|cd|armaz[eé]m|orige[mn]|in[ií]cio"
)
_PREMISES = r"hq|headquarters?|office|workshop|yard|garagem?|home|werkstatt|atelier|si[eè]ge|sede|matriz|taller"
_QUALIFIER = r"(?:the|our|main|head|central|principal|haupt|start|end|north|south|east|west|\d+)"
_NOT_A_LETTER = r"[\W_]*"

IS_DEPOT = re.compile(_DEPOT)
IS_BASE = re.compile(rf"(?:{_QUALIFIER}{_NOT_A_LETTER})?(?:{_DEPOT}|{_BASE})(?:{_NOT_A_LETTER}{_QUALIFIER})?\W*")
IS_PREMISES = re.compile(rf"{IS_BASE.pattern}|(?:{_QUALIFIER}{_NOT_A_LETTER})?(?:{_PREMISES})(?: base)?")
HAS_DEPOT = re.compile(rf"(?<![^\W\d_])(?<!home )(?<!office )(?<!bus )(?:{_DEPOT})(?![^\W\d_])")
HAS_BASE = re.compile(rf"{HAS_DEPOT.pattern}|(?<![^\W\d_])(?:{_BASE})(?![^\W\d_])")
IS_JOB = re.compile(
    r"(?:customer|client|cliente|kunde|delivery|lieferung|livraison|entrega|job|order|stop|drop(?:off)?|pickup|visite?"
    r"|store|shop|auftrag|pedido|parada)s?\W*\d*"
)


class Claim(NamedTuple):
    """The rows that say that they are a depot, and the column in which they do."""

    rows: list[int]
    column: Column

    def because(self) -> str:
        return f"its {quoted(self.column.heading)} is {quoted(label(self.column.cells[self.rows[0]]))}"


def find_claim(roles: Roles) -> Claim | None:
    """A flag or a type beats a name. A name alone does not unseat a first row that may well be the depot."""
    if "depot" in roles.chosen:
        return next((_chosen(roles.column(name), roles.source) for name in roles.chosen["depot"]), None)
    for column in roles.meaning("depot"):
        are_flags = all(cell == "" or is_flag(cell) for cell in set(column.cells))
        if are_flags and 0 < len(rows := column.rows(flag_of)) < len(column.cells):
            return Claim(rows, column)
    for column in roles.meaning("type"):
        if 0 < len(rows := _typed(column)) < len(column.cells):
            return Claim(rows, column)
    for column in (*roles.naming, *roles.meaning("label")):
        rows = column.rows(IS_DEPOT.fullmatch)
        is_distinctive = len(rows) == 1 or (column in roles.naming and rows[1:] == [len(column.cells) - 1])
        if rows and is_distinctive and (rows[0] == 0 or not is_named_so(roles)):
            return Claim(rows, column)
    return None


def _chosen(column: Column, source: str) -> Claim:
    if not (rows := column.rows(lambda text: flag_of(text) or HAS_BASE.search(text))):
        raise InputError(f'{source}: {column.shown()} marks no depot. Write "depot" or "yes" in its row.')
    return Claim(rows, column)


def is_named_so(roles: Roles) -> bool:
    """Whether the first row is called what depots are called: Acme Depot or Yard, but not Care Home."""
    return any(HAS_DEPOT.search(text) or IS_PREMISES.fullmatch(text) for text in first_names(roles))


def first_names(roles: Roles) -> list[str]:
    return [folded(column.cells[0]) for column in (*roles.naming, *roles.meaning("type"), *roles.meaning("label"))]


def is_repeated(roles: Roles, depot: int) -> bool:
    """Whether the last row only closes the loop: it has the depot's id, and nothing else of its own."""
    named = roles.taken.get("id") or roles.sure("id") or roles.sure("name")
    if named is None or depot >= len(named.cells) - 2 or label(named.cells[-1]) != label(named.cells[depot]):
        return False
    own = [
        *(roles.taken[role] for role in roles.taken if role in TELLING_ROLES),
        *roles.naming,
        *roles.meaning("demand"),
    ]
    return all(column.cells[-1] in (column.cells[depot], "") for column in own)


def _typed(column: Column) -> list[int]:
    """A word such as warehouse counts only if all the other rows are jobs, and so it is no kind of customer."""
    if rows := column.rows(lambda text: IS_BASE.fullmatch(text) and HAS_DEPOT.search(text)):
        return rows
    return bases_among_jobs(column)


def bases_among_jobs(column: Column) -> list[int]:
    others = (text for text in map(folded, set(column.cells)) if text and not IS_BASE.fullmatch(text))
    return column.rows(IS_BASE.fullmatch) if all(map(IS_JOB.fullmatch, others)) else []
