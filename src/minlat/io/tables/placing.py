"""Give places to the addresses of a table and its fleet. Those that are not sure become one question."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from minlat.errors import InputError
from minlat.geo.addresses.matches import Match
from minlat.io.options import ReadOptions
from minlat.io.tables import addresses, coordinates
from minlat.io.tables.cells import BLANKS, quoted
from minlat.io.tables.roles import Roles
from minlat.io.tables.table import Table
from minlat.questions import Choice, Doubt, answer_to, answering, ask
from minlat.spelling import Blank

Place = tuple[float, float]  # latitude and longitude
MATCH = "address match"  # the heading under which a plan says how each stop was placed
GIVEN = "given"  # the match of an address whose coordinates the user gave
# The matches that are one point, and why they are not used unasked.
EXACT = {"corner": "it is a street corner, and no house", "landmark": "it is a named place, and no house"}
MOST_NAMED = 10  # addresses in the answer that leaves them out. With more, it is for all such rows
_COUNTED = {
    "house": "at a house",
    "interpolation": "between two houses",
    "street": "in the middle of a short street",
    "corner": "at a corner",
    "landmark": "at a named place",
    "postcode": "by postcode",
}
KINDS = (*_COUNTED, "places", GIVEN)


class Found(NamedTuple):
    match: Match
    source: str  # the name of the list, the map or the geocoder


class Wanted(NamedTuple):
    """An address, where it was given, and the stop that may be skipped for lack of it."""

    text: str
    origin: str
    stop: object = None


class Placing:
    """Until the question is answered, a doubtful address stands in at another's place, so that the reading goes on."""

    def __init__(self, locate: Callable[[Sequence[str]], list[Found]] | None, options: ReadOptions) -> None:
        self._locate, self._options = locate, options
        self.doubts: list[tuple[Wanted, Match]] = []
        self.found: dict[str, Found] = {}
        self._stand_in: Place | None = None

    def __bool__(self) -> bool:
        return bool(self._locate)

    def places(self, wanted: Sequence[Wanted]) -> list[Place | str]:
        """For a stop that is to be skipped, the reason."""
        for each in wanted:
            addresses.check_length(each.text, each.origin)
        new = list(dict.fromkeys(each.text for each in wanted if each.text and each.text not in self.found))
        self.found.update(zip(new, self._locate(new) if new and self._locate else (), strict=True))
        matches = [self.found[each.text].match if each.text else Match("", reason="it is empty") for each in wanted]
        self._stand_in = self._stand_in or next(filter(None, map(_place, matches)), None)
        return [_place(match) or self._unsure(each, match) for each, match in zip(wanted, matches, strict=True)]

    def place(self, text: str, origin: str) -> Place:
        """Of a depot or a home, which no plan can do without."""
        (place,) = self.places([Wanted(text, origin)])
        assert not isinstance(place, str)
        return place

    def _unsure(self, wanted: Wanted, match: Match) -> Place | str:
        word = answer_to("address", _subject(wanted), alone=self._is_planned(wanted))
        if word not in (None, "skip"):
            raise InputError(
                f"{wanted.origin}: the answer {quoted(word)} is no place. Write it as 43.7384,7.4246, or as skip."
            )
        if wanted.stop is None and not wanted.text:
            raise InputError(f"{wanted.origin}: the address is empty, and a route starts or ends there. Fill it in.")
        if word and wanted.stop is not None:
            return (
                f"its address {quoted(wanted.text)} has no sure place: {match.reason}"
                if wanted.text
                else "it has no address"
            )
        self.doubts.append((wanted, match))
        return self._stand_in or (1.0, 1.0)

    def _is_planned(self, wanted: Wanted) -> bool:
        """To skip a stop that an earlier plan has would call it off."""
        return wanted.stop is not None and str(wanted.stop) in self._options.continued.stops

    def ask(self) -> None:
        if not self.doubts:
            return
        rows = [
            Doubt(each.origin, each.text, match.reason, match.candidates, _subject(each), each.stop is not None)
            for each, match in self.doubts
        ]
        spare, choices = [each for each, _ in self.doubts if each.stop is not None], []
        if exact := sum(match.reason in EXACT.values() for _, match in self.doubts):
            choices.append(answering("landmarks", "use", f"Use the corners and named places that were found ({exact})"))
        if len(spare) > MOST_NAMED and not any(map(self._is_planned, spare)):
            choices.append(answering("address", "skip", "Plan without such stops"))
        elif spare:
            which = "the stops among them" if len(spare) < len(rows) else "them" if spare[1:] else "it"
            choices.append(answering("address", "skip", f"Plan without {which}", map(_subject, spare)))
        choices.append(
            Choice(f"Place {'them' if rows[1:] else 'it'}, in a list of your own", {"places": Blank("FILE")})
        )
        count = "this address has" if len(rows) == 1 else f"{len(rows)} addresses, from this one on, have"
        ask("address", rows[0].place, f"{count} no sure place.", *choices, rows=rows)

    def notes(self) -> list[str]:
        by_source: dict[str, Counter[str]] = {}
        for match, source in self.found.values():
            if source and match.lat is not None:
                by_source.setdefault(source, Counter())[_COUNTED.get(match.match, "by address")] += 1
        return [
            f"Addresses found in {source}: {', '.join(f'{count} {how}' for how, count in counts.most_common())}."
            for source, counts in by_source.items()
        ]


class Placed(NamedTuple):
    """By row: the places that were looked up, what says how, and why a row is skipped."""

    places: dict[int, Place]
    matches: dict[int, str]
    reasons: dict[int, str]

    def among(self, kept: Sequence[int]) -> "Placed":
        """In a table of only these rows."""
        new = {row: at for at, row in enumerate(kept) if row in self.places} if self.places else {}
        return Placed({new[row]: self.places[row] for row in new}, {new[row]: self.matches[row] for row in new}, {})

    def column(self, count: int, others: Collection[str]) -> dict[str, tuple[str, ...]]:
        """For the dispatcher's outputs."""
        is_new = self.matches and MATCH not in others
        return {MATCH: tuple(self.matches.get(row, "") for row in range(count))} if is_new else {}


def of_stops(
    placing: Placing, roles: Roles, table: Table, ids: Sequence[object], over: Collection[int], needed: Collection[int]
) -> tuple[Placed, Placed]:
    """The stops' own places, and those of their pickups. Rows that are `over` need none, and others are `needed`."""

    def placed(texts: Mapping[int, str], what: str) -> Placed:
        texts = {row: text for row, text in texts.items() if row not in over}
        wanted = [
            Wanted(text, table.place(row) + what, None if row in needed else ids[row]) for row, text in texts.items()
        ]
        found = dict(zip(texts, placing.places(wanted), strict=True))
        places = {row: place for row, place in found.items() if not isinstance(place, str)}
        matches = {row: placing.found[texts[row]].match if texts[row] else Match("") for row in places}
        described = {row: ": ".join(filter(None, [each.match, each.found])) for row, each in matches.items()}
        return Placed(places, described, {row: reason for row, reason in found.items() if isinstance(reason, str)})

    own = unplaced(roles, table) if placing and answer_to("no-place") != "plan" else {}
    return placed(own, ""), placed(unplaced_pickups(roles) if placing else {}, ", its pickup")


def unplaced(roles: Roles, table: Table) -> dict[int, str]:
    """By each row that has no coordinates, its address."""
    has_places = coordinates.has_degrees(roles)
    rows = coordinates.placeless(roles) if has_places else range(len(table.lines))
    if not rows or table.coordinates or "x" in roles.taken or roles.options.matrix is not None:
        return {}
    own = [column for name, column in roles.taken.items() if name == "id" and addresses.is_address(column.heading)]
    if not (columns := [*own, *(each for each in addresses.take_columns(roles) if each not in own)]) and not has_places:
        ask_which(roles)
    texts = addresses.texts_of(columns)
    return {row: texts[row] for row in rows if texts[row] or not has_places} if columns else {}


def unplaced_pickups(roles: Roles) -> dict[int, str]:
    texts, given = addresses.texts_of(addresses.columns_of(roles, "pickup_address")), roles.taken.get("pickup_lat")
    return {
        row: text
        for row, text in enumerate(texts)
        if text and (given is None or given.cells[row] in BLANKS) and "pickup_x" not in roles.taken
    }


def ask_which(roles: Roles) -> None:
    if likely := addresses.likely_columns(roles)[:4]:
        choices = (roles.giving(f"The{each.shown()[3:]}", address=each.heading) for each in likely)
        roles.ask(
            "addresses",
            "no column has coordinates. Which has the addresses?",
            choices,
            (each.heading for each in likely),
        )


def _place(match: Match) -> Place | None:
    return None if match.lat is None or match.lon is None else (match.lat, match.lon)


def _subject(wanted: Wanted) -> str:
    return wanted.text or "(empty)"
