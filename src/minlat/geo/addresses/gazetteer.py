"""The index: a SQLite file with the records under the keys of their names."""

import sqlite3
import weakref
import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal

import msgspec
from rapidfuzz import process
from rapidfuzz.distance import OSA

from minlat.geo import cache
from minlat.geo.addresses import words
from minlat.geo.addresses.records import Area, Landmark, Street
from minlat.geo.map_file import MapFile, module_command

LAYOUT = 1  # of the file and of its keys. It is part of its folder's name
FILE = "map.sqlite"
Shelf = Literal["street", "spelling", "town", "postcode", "landmark"]
_RECORDS: dict[Shelf, Any] = {"street": Street, "town": Area, "postcode": Area, "landmark": Landmark}
_PACKED_FROM = 200  # bytes


class Gazetteer:
    """A street is under the `core` of its name. Each `spelling` of its core or of its whole name leads to that."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        weakref.finalize(self, database.close)
        self._keys: dict[Shelf, dict[int, list[str]]] = {}
        self.find, self.like = lru_cache(1 << 14)(self._find), lru_cache(1 << 14)(self._like)
        self.derived: dict[object, Any] = {}  # what readers have worked out from its records

    def _find(self, shelf: Shelf, key: str) -> list[Any]:
        row = self._database.execute("SELECT data FROM entries WHERE shelf = ? AND key = ?", (shelf, key)).fetchone()
        if row is None:
            return []
        data = zlib.decompress(row[0][1:]) if row[0][0] else row[0][1:]
        return msgspec.msgpack.decode(data, type=list[_RECORDS.get(shelf, str)])  # type: ignore[misc]

    def _like(self, shelf: Shelf, key: str, slips: int) -> list[tuple[str, int]]:
        """The keys within so many slips of the hand, each with its count. A number must be right."""
        by_length, numerals = self.keys(shelf), words.numerals_in(key)
        lengths = range(len(key) - slips, len(key) + slips + 1)
        found = (process.extract(key, by_length[n], scorer=OSA.distance, score_cutoff=slips, limit=20) for n in lengths)
        return [(other, count) for each in found for other, count, _ in each if words.numerals_in(other) == numerals]

    def keys(self, shelf: Shelf) -> dict[int, list[str]]:
        """By their length."""
        if shelf not in self._keys:
            by_length = defaultdict(list)
            for (key,) in self._database.execute("SELECT key FROM entries WHERE shelf = ?", (shelf,)):
                by_length[len(key)].append(key)
            self._keys[shelf] = by_length
        return self._keys[shelf]

    def has_start(self, shelf: Shelf, start: str) -> bool:
        query = "SELECT 1 FROM entries WHERE shelf = ? AND key >= ? AND key < ? LIMIT 1"
        return self._database.execute(query, (shelf, start, f"{start}~")).fetchone() is not None


def gazetteer_of(file: MapFile) -> Gazetteer:
    def steps(draft: Path, scratch: Path) -> cache.Steps:
        source = file.linked_in(scratch)
        return {"indexing its addresses": module_command("minlat.geo.addresses.gathering", source, draft / FILE)}

    folder = cache.prepared(f"{file.key(LAYOUT)}-addresses", file.name, "for finding addresses", steps)
    return Gazetteer(sqlite3.connect(f"{(folder / FILE).as_uri()}?immutable=1", uri=True, check_same_thread=False))


def written(path: Path | str, shelves: Mapping[Shelf, Mapping[str, Sequence[Any]]]) -> Gazetteer:
    def packed(records: Sequence[Any]) -> bytes:
        data = msgspec.msgpack.encode(records)
        return b"\1" + zlib.compress(data) if len(data) > _PACKED_FROM else b"\0" + data

    with (database := sqlite3.connect(path, check_same_thread=False)):  # any thread may collect it
        database.execute("CREATE TABLE entries (shelf TEXT, key TEXT, data BLOB, PRIMARY KEY (shelf, key))")
        rows = ((shelf, key, packed(records)) for shelf, entries in shelves.items() for key, records in entries.items())
        database.executemany("INSERT INTO entries VALUES (?, ?, ?)", rows)
    return Gazetteer(database)
