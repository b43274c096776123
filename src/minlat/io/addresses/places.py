"""The firm's own list of addresses or postcodes with their coordinates. `corrections.py` adds to it.

It is a stored format. A list with no column for its version is in the first.
"""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from minlat.errors import InputError
from minlat.geo import plane
from minlat.geo.addresses import postcodes, words
from minlat.geo.addresses.matches import Candidate, Match, placed_at
from minlat.io import sources
from minlat.io.options import ReadOptions
from minlat.io.tables import addresses, coordinates, table
from minlat.io.tables.cells import BLANKS, label, listing, parse_cells, quoted
from minlat.io.tables.placing import Place
from minlat.io.tables.roles import Roles
from minlat.io.tables.table import Table
from minlat.io.text import Upload
from minlat.model.labels import is_frame
from minlat.questions import decide

FORMAT, VERSION = 1, "minlat_format"
NAME = "minlat-places.csv"
SAME_PLACE_METRES = 100
Key = tuple[str, ...]


class Entry(NamedTuple):
    text: str
    place: Place
    row: int
    is_correction: bool  # it is then for those very words, which may have had several meanings


class Places:
    def __init__(self, source: str, entries: Sequence[Entry]) -> None:
        self.source, self._whole, self._starts = source, defaultdict(list), defaultdict(list)
        self._codes: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            if code := _postcode(entry.text):
                self._codes[code].append(entry)
            elif starts := _starts(entry.text):
                self._whole[starts[0]].append(entry)
                for key in () if entry.is_correction else starts[1:]:
                    self._starts[key].append(entry)

    def matches(self, texts: Sequence[str]) -> list[Match]:
        """The list or the sheet may leave the town out, unless that is what tells two addresses apart."""
        keys, endings = list(map(_starts, texts)), defaultdict(set)
        for own in keys:
            for key in own:
                endings[key].add(own[0])
        found = []
        for text, own in zip(texts, keys, strict=True):
            shorter = (each for key in own[1:] if len(endings[key]) < 2 for each in self._whole.get(key, ()))
            whole = next(iter(own), ())
            entries = (
                self._whole.get(whole)
                or [each for each in shorter if not each.is_correction]
                or self._starts.get(whole)
            )
            by_code = () if entries else next(filter(None, map(self._codes.get, _postcodes_in(text))), ())
            found.append(self._match(text, entries or by_code, "places" if entries else "postcode"))
        return found

    def _match(self, text: str, entries: Sequence[Entry], kind: str) -> Match:
        candidates = tuple(Candidate(each.text, kind, *each.place) for each in entries[:3])
        if not entries:
            return Match(text, reason=f"it is not in {self.source}")
        if any(plane.apart(entries[0].place[::-1], each.place[::-1]) > SAME_PLACE_METRES for each in entries):
            return Match(text, reason=f"{self.source} has it in several places", candidates=candidates)
        return placed_at(text, candidates[0])

    def rows_of(self, text: str) -> list[int]:
        entries = self._codes.get(_postcode(text)) or self._whole.get(next(iter(_starts(text)), ()), [])
        return [entry.row for entry in entries]


def source_of(given: Any, beside: Any) -> Any:
    """What to read, if there is a list."""
    path = path_of(given, beside)
    if path is None or os.path.lexists(os.path.expanduser(path)):
        return given if path is None else path
    if given is not None:
        decide("new-places", path, "there is no such file. Check its name.", "Start a new list of places there")
    return None


def path_of(given: Any, beside: Any) -> str | None:
    if given is None:
        return os.path.join(os.path.dirname(beside), NAME) if isinstance(beside, str | os.PathLike) else None
    return os.fspath(given) if isinstance(given, str | os.PathLike) else None


def name_of(source: Any) -> str:
    return str(source) if isinstance(source, str | Upload) else "the list of places"


def read(source: Any) -> Places:
    if isinstance(source, Mapping):
        source = [{"address": text, "place": place} for text, place in source.items()] or [{"address": "", "place": ""}]
    content, called = sources.load(source, None, "places' ")
    content = sources.parsed(content, called)
    if isinstance(content, list) and len(content[0].rows) < 2:
        return Places(called, [])
    if isinstance(content, list) or is_frame(content):
        content = table.from_frame(content, called) if is_frame(content) else addresses.table_in(content[0], {})
    if not isinstance(content, Table):
        raise InputError(f"{called} is not a table of places. Give it the columns address, lat and lon.")
    return Places(called, list(entries_of(content, roles_of(content))))


def roles_of(found: Table) -> Roles:
    for row, cell in enumerate(found.columns.get(VERSION, ())):
        if label(cell) not in (*BLANKS, str(FORMAT)):
            cause = f"this list of places is in format {quoted(label(cell))}, and this minlat reads up to {FORMAT}"
            raise InputError(f"{found.place(row)}: {cause}. Upgrade minlat.")
    roles = Roles(found.columns, found.source, ReadOptions(), "columns")
    if not found.coordinates:
        coordinates.take_columns(roles, are_needed=True)
    is_placed = "lat" in (found.coordinates or ()) or coordinates.has_degrees(roles)
    if not addresses.take_columns(roles):
        roles.take("address", next(iter(roles.meaning("name") or roles.meaning("label")), None))
    if not is_placed or "address" not in roles.taken:
        cure = "Head them address or postcode, lat and lon."
        raise InputError(f"{found.source}: the columns {listing(found.columns)} are no list of places. {cure}")
    return roles


def entries_of(found: Table, roles: Roles) -> Iterator[Entry]:
    """A row with no coordinates is still to be filled in."""
    texts, empty = addresses.texts_of(addresses.columns_of(roles)), set(coordinates.placeless(roles))
    if not (rows := [row for row, text in enumerate(texts) if text and row not in empty]):
        return
    kept = found.of_rows(rows)
    axes = dict(kept.coordinates or coordinates.axes_of(roles.of_rows(kept.columns), kept.place))
    north, east = (
        parse_cells(axes[axis], parse, lambda row: f"{kept.place(row)}: the place")
        for axis, parse in coordinates.PARSERS.items()
    )
    for at, (row, place) in enumerate(zip(rows, zip(north, east, strict=True), strict=True)):
        addresses.check_length(texts[row], kept.place(at))
        if not coordinates.is_on_earth(place):
            raise InputError(f"{kept.place(at)}: {place[0]:g}, {place[1]:g} is no place. Are lat and lon swapped?")
        yield Entry(texts[row], place, row, VERSION in kept.columns and kept.columns[VERSION][at] not in BLANKS)


def _starts(text: str) -> list[Key]:
    """The key of the whole, and then those of ever fewer of its parts. Any order of the words will do."""
    tokens = words.without_units(words.tokens_of(text))
    ends = [len(tokens), *(at for at in range(len(tokens) - 1, 1, -1) if tokens[at].gap == ",")]
    return [key for end in ends if (key := words.unordered(tokens[:end]))]


def _postcode(text: str) -> str:
    """Empty unless that is all of it."""
    plain = " ".join(text.lower().split())
    return postcodes.key_of(plain) if postcodes.TYPED.fullmatch(postcodes.without_country(plain)) else ""


def _postcodes_in(text: str) -> Iterator[str]:
    """The last first. A number that begins a longer address is the house's."""
    tokens = words.tokens_of(text)
    borders = [*(at for at, token in enumerate(tokens) if token.gap), len(tokens)]
    for low in reversed(borders[:-1]):
        for high in reversed([high for high in borders if low < high <= low + 6 and (low or high == len(tokens))]):
            if code := _postcode("".join(each.gap + each.text for each in tokens[low:high]).lstrip(",#&/- ")):
                yield code
