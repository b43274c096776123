"""Which column of a table means what."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import compress, islice
from typing import Any, NamedTuple

from minlat.errors import InputError
from minlat.io.options import ReadOptions
from minlat.io.roles import TELLING_ROLES, Chosen
from minlat.io.tables import headings
from minlat.io.tables.cells import BLANKS, folded, label, listing, quoted
from minlat.model.details import Use
from minlat.questions import CARRIED, Choice, ask, asked
from minlat.spelling import Blank, option

SAMPLE_CELLS = 200  # enough to tell what a column holds
_WORDY = re.compile(r"[^\d]*[^\W\d_]")


class Column(NamedTuple):
    """It `is_sure` if the user chose it, or its heading leaves no doubt."""

    heading: str
    cells: tuple[Any, ...]
    is_sure: bool = True

    def sample(self) -> list[Any]:
        return list(islice((cell for cell in self.cells if cell not in BLANKS), SAMPLE_CELLS))

    def examples(self) -> tuple[str, ...]:
        return tuple(islice(dict.fromkeys(label(cell)[:40] for cell in self.sample()), 3))

    def shown(self) -> str:
        """To begin a question."""
        return f"the column {quoted(self.heading)} ({listing(self.examples())})"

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
    """Hands a table's columns out. `keyword` is the option that has `chosen` some, which are always sure.

    `used` has each column's roles, with the account's words for them. `taken` has the first column of each role.
    """

    def __init__(self, columns: Mapping[str, tuple[Any, ...]], source: str, options: ReadOptions, keyword: str) -> None:
        self.columns, self.source, self.keyword, self.options = columns, source, keyword, options
        self.used: dict[str, dict[str, str]] = {}
        self.taken: dict[str, Column] = {}
        self._asked: set[str] = set()
        self.found: dict[str, list[str]] = {}  # by role, the headings of columns that a reader has made of others
        given = options.chosen if keyword == "columns" else options.fleet_chosen
        self.chosen = {role: list(self._named(role, names)) for role, names in given.items()}
        for role, names in self.chosen.items():
            for name in names:
                self.take(role, self.column(name))

    def of_rows(self, columns: Mapping[str, tuple[Any, ...]]) -> "Roles":
        """The same roles, in a table that has lost some rows."""
        fewer = Roles(columns, self.source, self.options, self.keyword)
        fewer.used = self.used
        fewer.taken = {role: each._replace(cells=columns[each.heading]) for role, each in self.taken.items()}
        return fewer

    def column(self, heading: str, is_sure: bool = True) -> Column:
        return Column(heading, self.columns[heading], is_sure)

    def free(self) -> list[str]:
        return [heading for heading in self.columns if heading not in self.used]

    def all(self, role: str, meaning: str, fits: Callable[[Column], object] = bool) -> list[Column]:
        """The chosen ones. With none, the free ones that may mean this and whose cells fit, the best first."""
        if role in (settled := self.found | self.chosen):
            return list(map(self.column, settled[role]))
        found = headings.matching(meaning, self.free())
        columns = (self.column(name, headings.plain(name) == headings.plain(role)) for name in found)
        return sorted(filter(fits, columns), key=lambda column: not column.is_sure)

    def first(self, role: str, meaning: str, fits: Callable[[Column], object] = bool) -> Column | None:
        """It takes the role."""
        self.take(role, column := next(iter(self.all(role, meaning, fits)), None))
        return column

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
        """The first stands in until the user has chosen."""
        if len(names := [column.heading for column in columns]) > 1:
            role = "id" if meaning == "name" else meaning
            choices = (
                self.giving(quoted(name), **{role: name}, private=[each for each in names if each != name])
                for name in names
            )
            self.ask("rivals", f"the columns {listing(names)} could each be the {role}. Which is?", choices, names)
        return columns[0] if columns else None

    def take(self, role: str, column: Column | None, meaning: str = "") -> None:
        if column is not None:
            self.taken.setdefault(role, column)
            self.used.setdefault(column.heading, {})[role] = meaning

    def giving(self, label: str, **roles: str | list[str]) -> Choice:
        return Choice(label, {self.keyword: {role: names for role, names in roles.items() if names}})

    def ask(self, code: str, evidence: str, choices: Iterable[Choice], about: Iterable[str]) -> None:
        ask(code, self.source, evidence, *choices, columns=about)

    def is_asked(self, heading: str) -> bool:
        return heading in self._asked or any(heading in each.columns and each.place == self.source for each in asked())

    def defer(self, names: Iterable[str]) -> None:
        """A question about the other table covers these."""
        self._asked.update(names)

    def account(self, table: str) -> Iterator[Use]:
        made = {name for names in self.found.values() for name in names}
        for heading in (name for name in self.columns if name not in made):
            sample = self.column(heading).examples()
            for role, meaning in (self.used.get(heading) or {"private": ""}).items():
                is_other = heading not in self.used and self.options.other_columns is not None
                yield Use(table, heading, role, meaning, is_other or heading in self.chosen.get(role, ()), sample)

    @cached_property
    def naming(self) -> list[Column]:
        """The columns that may name the stops, whether they give the ids or not."""
        chosen = [self.taken["id"]] if self.chosen.get("id") else []
        return list({column.heading: column for column in chosen + self.meaning("id") + self.meaning("name")}.values())

    def _named(self, role: str, names: list[str]) -> Iterator[str]:
        """A column that no plan depends on may be gone from a later export."""
        for wanted in dict.fromkeys(names):
            if (found := heading_like(wanted, self.columns)) is not None:
                yield found
            elif role not in CARRIED or self.keyword not in self.options.continued.remembered:
                cure = f"Choose the {role} from {listing(self.columns)}."
                raise InputError(f"{self.source}: no column is headed {quoted(wanted)}. {cure}")


def heading_like(wanted: str, among: Collection[str]) -> str | None:
    """Itself, or else the one that differs only in case and punctuation."""
    if wanted in among:
        return wanted
    key = headings.plain(wanted)
    found = [heading for heading in among if key and headings.heading(heading).plain == key]
    return found[0] if len(found) == 1 else None


def choice(*roles: str, **chosen: str) -> str:
    """The option that chooses these columns, for a message."""
    return option("columns", dict.fromkeys(roles, Blank("HEADING")) | chosen)


def roles_in(cells: Iterable[Any], chosen: Chosen, *, surely: bool = False) -> set[str]:
    """The roles that a row would fill if it were the headings."""
    wanted = {headings.plain(name): role for role in chosen if role not in CARRIED for name in chosen[role]}
    texts = {cell for cell in cells if isinstance(cell, str) and (wanted or _WORDY.match(cell))}
    found = {wanted[key] for key in map(headings.plain, texts) if key in wanted} if wanted else set()
    claims, texts = headings.sure if surely else headings.matching, set(filter(_WORDY.match, texts))
    return found | {"id" if each == "name" else each for each in (*TELLING_ROLES, "name") if claims(each, texts)}


def names_stops(columns: Iterable[str]) -> bool:
    return "id" in roles_in(columns, {}, surely=True)
