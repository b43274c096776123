"""Which column of a table means what."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import compress, islice
from typing import Any, NamedTuple

from minlat.errors import InputError
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, folded, listing, quoted
from minlat.model import checks
from minlat.spelling import Blank, option

ROLES = ("id", "x", "y", "lat", "lon", "latlon", "lonlat", "weight", "service", "demand")
PLACE_ROLES = ROLES[1:7]
DAY_ROLES = (
    "earliest",
    "latest",
    "window",
    "skills",
    "vehicle",
    "penalty",
    "done",
)  # they do not show a table to be one of stops
SAMPLE_CELLS = 200  # enough to tell what a column holds
_WORDY = re.compile(r"[^\d]*[^\W\d_]")


class Column(NamedTuple):
    """It `is_sure` if the user chose it, or its heading leaves no doubt."""

    heading: str
    cells: tuple[Any, ...]
    is_sure: bool = True

    def sample(self) -> list[Any]:
        return list(islice((cell for cell in self.cells if cell not in BLANKS), SAMPLE_CELLS))

    def mostly(self, fits: Callable[[Any], object]) -> bool:
        """Of the cells that hold anything."""
        sample = self.sample()
        return 2 * sum(bool(fits(cell)) for cell in sample) > len(sample)

    def rows(self, test: Callable[[str], object]) -> list[int]:
        """Those whose cell is a text that passes, in lower case, or a yes or a no of another type."""
        different = [cell for cell in set(self.cells) if isinstance(cell, str) or cell in (0, 1)]
        texts = map(folded, different)
        if all(type(cell) is str and cell.isascii() for cell in different):
            texts = map(str.lower, different)  # the same, and several times as fast
        passed = set(compress(different, map(test, texts)))
        return [row for row, cell in enumerate(self.cells) if cell in passed] if passed else []


class Roles:
    """Hands a table's columns out, each to one role at most. Choosing "" for a role leaves it unfilled."""

    def __init__(self, columns: Mapping[str, tuple[Any, ...]], chosen: Mapping[str, str], source: str) -> None:
        self.columns, self.chosen, self.source = columns, chosen, source
        self.taken = {role: self.column(self._named(role, wanted)) for role, wanted in chosen.items() if wanted}

    def column(self, heading: str, is_sure: bool = True) -> Column:
        return Column(heading, self.columns[heading], is_sure)

    def free(self) -> list[str]:
        taken = {column.heading for column in self.taken.values()}
        return [heading for heading in self.columns if heading not in taken]

    def meaning(self, meaning: str) -> list[Column]:
        """All whose heading may mean this, taken or not."""
        return [self.column(heading) for heading in headings.matching(meaning, self.columns)]

    def sure(self, meaning: str, among: Iterable[str] | None = None) -> Column | None:
        """The free column with the best sure heading."""
        groups = headings.sure(meaning, self.free() if among is None else among)
        return self.only(meaning, [self.column(heading) for heading in groups[0]]) if groups else None

    def likely(self, meaning: str, fits: Callable[[Column], bool]) -> list[Column]:
        """Of the free columns whose cells fit, those with the best likely heading."""
        for group in headings.likely(meaning, self.free()):
            if found := [column for heading in group if fits(column := self.column(heading, False))]:
                return found
        return []

    def only(self, meaning: str, columns: Sequence[Column]) -> Column | None:
        if len(columns) > 1:
            role = "id" if meaning == "name" else meaning
            raise InputError(
                f"{self.source}: the columns {listing(column.heading for column in columns)} could each be the {role}. "
                f"Rename one, or choose with {choice(role)}."
            )
        return columns[0] if columns else None

    def take(self, role: str, column: Column | None) -> None:
        if column is not None:
            self.taken[role] = column

    @cached_property
    def naming(self) -> list[Column]:
        """The columns that may name the stops, whether they give the ids or not."""
        chosen = [self.taken["id"]] if self.chosen.get("id") else []
        return list({column.heading: column for column in chosen + self.meaning("id") + self.meaning("name")}.values())

    def _named(self, role: str, wanted: str) -> str:
        if wanted in self.columns:
            return wanted
        found = [heading for heading in self.columns if headings.plain(heading) == headings.plain(wanted)]
        if len(found) != 1:
            cure = f"Choose the {role} from {listing(self.columns)}."
            raise InputError(f"{self.source}: no column is headed {quoted(wanted)}. {cure}")
        return found[0]


def choice(*roles: str, **chosen: str) -> str:
    """The option that chooses these columns, for a message."""
    return option("columns", dict.fromkeys(roles, Blank("HEADING")) | chosen)


def check_choices(chosen: Any) -> None:
    if not isinstance(chosen, Mapping) or not all(isinstance(heading, str) for heading in chosen.values()):
        raise InputError(f"columns must map roles to headings, such as {{'weight': 'Urgency'}}, not {chosen!r}.")
    for role in chosen:
        checks.one_of("the column role", role, (*ROLES, *DAY_ROLES))


def roles_in(cells: Iterable[Any], chosen: Mapping[str, str], *, surely: bool = False) -> set[str]:
    """The roles that a row would fill if it were the headings."""
    texts = {cell for cell in cells if isinstance(cell, str) and (_WORDY.match(cell) or cell in chosen.values())}
    keys = set(map(headings.plain, texts)) if chosen else set()
    found = {role for role, wanted in chosen.items() if wanted and headings.plain(wanted) in keys}
    claims = headings.sure if surely else headings.matching
    return found | {"id" if meaning == "name" else meaning for meaning in (*ROLES, "name") if claims(meaning, texts)}


def names_stops(columns: Iterable[str]) -> bool:
    return "id" in roles_in(columns, {}, surely=True)
