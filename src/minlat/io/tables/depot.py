"""Which row of a table is the depot, and what speaks against it."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from minlat.errors import warn
from minlat.io.tables import headings
from minlat.io.tables.cells import folded, label, listing, quoted
from minlat.io.tables.reading import Reading
from minlat.io.tables.roles import Column, Roles
from minlat.spelling import Blank, option

_DEPOT = r"d[eé]p[oô]t?|dep[oó]sito|betriebshof"
# A customer, too, may be a warehouse or an office.
_BASE = (
    r"warehouse|base|hub|start|origin|source|dc|distribution cent(?:re|er)|\w*lager|basis|zentrale|entrep[oô]t"
    r"|d[ée]part|almac[eé]n|bodega|cedis?|cd|armaz[eé]m|orige[mn]|in[ií]cio"
)
_PREMISES = (
    r"hq|headquarters?|head office|office|workshop|yard|garage|garagem|home|werkstatt|atelier|si[eè]ge|sede|taller"
)
_SAYS = re.compile(rf"(?<![^\W\d_])(?:{_DEPOT})(?![^\W\d_])")
_HINTS = re.compile(rf"(?<![^\W\d_])(?:{_DEPOT}|{_BASE})(?![^\W\d_])")
_ALLOWS = re.compile(rf"{_HINTS.pattern}|\b(?:{_PREMISES})\b")
_JOB = re.compile(
    r"(?:customer|client|cliente|kunde|delivery|lieferung|livraison|entrega|job|order|stop|drop(?:off)?|pickup|visite?"
    r"|store|shop|auftrag|pedido|parada)s?\W*\d*"
)
_END = re.compile(r"end|finish|return|ziel|ende|fin|fim|arriv[ée]e")
_YES = ("1", "true", "t", "yes", "y", "x", "ja", "oui", "si", "sí", "sim", "wahr", "vrai")
_NO = ("", "0", "false", "f", "no", "n", "nein", "non", "não", "nao", "falsch", "faux")
_NOTHING = ("", "-", "0", 0)
_ZERO, _WORD = re.compile(r"\D*0+"), re.compile(r"[^\W\d_]{2}|[^\W\d_]\d")
FEWEST_ALIKE = 6  # rows: fewer are too few to tell what is usual in a list

Amounts = dict[str, list[float]]  # the service times and the demands by their role, where there are any


class Claim(NamedTuple):
    """The rows that say that they are a depot, and the column in which they do."""

    rows: list[int]
    column: Column

    def because(self) -> str:
        return f"its {quoted(self.column.heading)} is {quoted(label(self.column.cells[self.rows[0]]))}"


def find_claim(roles: Roles) -> Claim | None:
    """A flag or a type beats a name. A name alone does not unseat a first row that may well be the depot."""
    for column in _columns(roles, "depot"):
        if set(map(folded, set(column.cells))) <= {*_YES, *_NO} and (rows := _rows(column, _YES.__contains__)):
            return Claim(rows, column) if len(rows) < len(column.cells) else None
    for column in _columns(roles, "type"):
        rows = _rows(column, _SAYS.search) or _rows(column, _HINTS.fullmatch)
        others = set(map(folded, set(column.cells))) - {folded(column.cells[row]) for row in rows} - {""}
        if rows and len(rows) < len(column.cells) and (_says(column, rows[0]) or all(map(_JOB.fullmatch, others))):
            return Claim(rows, column)
    for column in _describing(roles):
        rows = _rows(column, _SAYS.fullmatch)
        is_distinctive = len(rows) == 1 or (column in roles.naming and rows[1:] == [len(column.cells) - 1])
        if rows and is_distinctive and (rows[0] == 0 or not _allows(roles, 0)):
            return Claim(rows, column)
    return None


def is_repeated(roles: Roles, depot: int) -> bool:
    """Whether the last row only closes the loop: it has the depot's id, and nothing else of its own."""
    named = roles.taken.get("id") or roles.sure("id") or roles.sure("name")
    if named is None or depot >= len(named.cells) - 2 or label(named.cells[-1]) != label(named.cells[depot]):
        return False
    own = [*roles.taken.values(), *roles.naming, *_columns(roles, "demand")]
    return all(column.cells[-1] in (column.cells[depot], "") for column in own)


def check_choice(reading: Reading, claim: Claim | None, *, is_given: bool, amounts: Amounts, geographic: bool) -> None:
    rivals = [row for row in (claim.rows if claim else []) if row != reading.depot]
    if claim and len(claim.rows) > 1 and rivals and rivals != [len(reading.ids) - 1]:
        warn(
            f"{reading.describe(rivals[0])} is marked as a depot, but minlat plans from one. Visited as customers: "
            f"{listing(reading.ids[row] for row in rivals)}. Remove them, and choose with {_by_id()}."
        )
    elif rivals and is_given:
        reading.notes.append(f"{reading.ids[rivals[0]]!r} is marked as a depot, but is visited as a customer.")
    elif claim is None and not is_given and len(reading.ids) > 1:
        _check_first_row(reading, amounts, geographic)


def check_last_row(reading: Reading, claim: Claim | None, points: np.ndarray | None, demands: Any) -> None:
    """For a table with no end option."""
    last, depot = len(reading.ids) - 1, reading.depot
    if depot is None or depot == last or last < 2:
        return
    there = [] if points is None else np.flatnonzero((points == points[depot]).all(axis=1)).tolist()
    is_there = there == [depot, last] and not (demands and demands[last])
    is_end = any(_END.fullmatch(folded(column.cells[last])) for column in _naming_or_typing(reading.roles))
    if is_there:
        cause, cure = (
            "is the depot again",
            f"To return there, remove the row and give {option('objective', 'circuit')}.",
        )
    elif is_end or (claim is not None and claim.rows[1:] == [last]):
        cause, cure = "looks like the route's end", f"To finish there, give {option('end', reading.ids[last])}."
    else:
        return
    warn(f"{reading.describe(last)} {cause}, but was read as a customer. {cure}")


def _check_first_row(reading: Reading, amounts: Amounts, geographic: bool) -> None:
    roles, is_allowed = reading.roles, _allows(reading.roles, 0)
    hinted = {row for column in _naming_or_typing(roles) for row in _rows(column, _HINTS.search)}
    named = {row for column in _describing(roles) for row in _rows(column, _SAYS.fullmatch)}
    rivals = sorted(named if len(named) == 1 else hinted if len(hinted) == 1 and not is_allowed else [])
    subject = f"{reading.describe(0)} is the first row, so it was taken for the depot and gets no visit"
    if rivals and rivals != [0]:
        rival = reading.ids[rivals[0]]
        warn(f"{subject}. But {rival!r} looks like the depot: if so, give {option('depot', rival)}.")
    elif not is_allowed and (sign := next(_signs_of_a_job(reading, amounts, geographic), None)):
        place = option("depot", (Blank("LAT"), Blank("LON")) if geographic else (Blank("X"), Blank("Y")))
        warn(
            f"{subject}. But it looks like a job: {sign}. "
            f"Name the depot with {_by_id()}, or give its place with {place}."
        )


def _signs_of_a_job(reading: Reading, amounts: Amounts, geographic: bool) -> Iterator[str]:
    roles = reading.roles
    if any(not values[0] and all(values[1:]) for values in amounts.values()):
        return  # it alone takes no time, or no goods
    yield from (_its(roles.taken[role]) for role, values in amounts.items() if values[0])
    if any(_ZERO.fullmatch(label(column.cells[0])) for column in roles.naming):
        return  # the usual number of a depot
    yield from (_its(column) for column in _naming_or_typing(roles) if _JOB.fullmatch(folded(column.cells[0])))
    if (ids := roles.taken.get("id")) is not None and headings.is_job_number(ids.heading):
        yield _its(ids)
    weight = roles.taken.get("weight")
    if ids and weight and headings.plain(weight.heading) != "weight" and weight.cells[0] not in (*_NOTHING, "1", 1):
        yield _its(weight)
    # Numbers and coordinates alone are a researcher's table, whose first row is the depot by convention.
    has_words = any(isinstance(cells[0], str) and _WORD.search(cells[0]) for cells in roles.columns.values())
    if geographic and has_words and len(reading.ids) >= FEWEST_ALIKE and not any(map(_lacks, roles.columns.values())):
        yield "nothing sets it apart from the others"


def _lacks(cells: tuple[Any, ...]) -> bool:
    """Whether the first row is empty where most are not."""
    return cells[0] in _NOTHING and 2 * sum(map(cells.count, _NOTHING)) < len(cells)


def _its(column: Column) -> str:
    return f"its {quoted(column.heading)} is {quoted(label(column.cells[0]))}"


def _by_id() -> str:
    return option("depot", Blank("ID"))


def _says(column: Column, row: int) -> bool:
    return bool(_SAYS.search(folded(column.cells[row])))


def _allows(roles: Roles, row: int) -> bool:
    """Whether the row calls itself anything that a depot may be called. In a long name, such a word is chance."""
    texts = (folded(column.cells[row]) for column in [*_naming_or_typing(roles), *_unnamed(roles)])
    return any(_SAYS.search(text) or (_ALLOWS.search(text) and len(text.split()) <= 3) for text in texts)


def _rows(column: Column, test: Any) -> list[int]:
    passed = {cell for cell in set(column.cells) if test(folded(cell))}
    return [row for row, cell in enumerate(column.cells) if cell in passed] if passed else []


def _columns(roles: Roles, meaning: str) -> list[Column]:
    return [roles.column(heading) for heading in headings.matching(meaning, roles.columns)]


def _naming_or_typing(roles: Roles) -> list[Column]:
    return [*roles.naming, *_columns(roles, "type")]


def _describing(roles: Roles) -> list[Column]:
    return [*roles.naming, *_unnamed(roles)]


def _unnamed(roles: Roles) -> list[Column]:
    """Columns such as a label or a description, which may name the stops under a heading of any kind."""
    return [roles.column(heading) for heading in headings.matching("label", roles.columns)]
