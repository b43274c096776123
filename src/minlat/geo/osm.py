"""Read a map with osmium, however an editor or a query has saved it."""

import bz2
import gzip
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import osmium
from osmium.osm import NODE, RELATION, WAY

TIDY = "map.osm.pbf"
_ADDING = {"n": "add_node", "w": "add_way", "r": "add_relation"}
_UNTIDY = re.compile(rb"""\b(?:id|ref)=["']-|\baction=["']delete|\bvisible=["']false""")
_DELETED = re.compile(rb"""<(n|w|r)\w+\b(?=[^<>]*\b(?:action=["']delete|visible=["']false))[^<>]*?\bid=["'](-?\d+)""")


def tidied(source: Path, folder: Path) -> Path:
    """The map itself, unless it has what JOSM saves: negative ids for what is new, and what was deleted.

    Then it is a copy in `folder`, which has neither.
    """
    is_untidy = any(each.id < 0 for each in islice(osmium.FileProcessor(source), 1))
    deleted: set[tuple[str, int]] = set()
    for text in () if source.suffix == ".pbf" else _pieces(source):
        if _UNTIDY.search(text):
            is_untidy = True
            deleted.update((kind.decode(), int(number)) for kind, number in _DELETED.findall(text))
    if not is_untidy:
        return source
    last = max(each.id for each in osmium.FileProcessor(source))

    def renumbered(number: int) -> int:
        return number if number >= 0 else max(last, 0) - number

    with osmium.SimpleWriter(folder / TIDY) as writer:
        for entity in (each for kind in (NODE, WAY, RELATION) for each in osmium.FileProcessor(source, kind)):
            changes: dict[str, Any] = {"id": renumbered(entity.id)}
            if entity.is_way():
                changes["nodes"] = [renumbered(node.ref) for node in entity.nodes]
            elif entity.is_relation():
                changes["members"] = [(each.type, renumbered(each.ref), each.role) for each in entity.members]
            if (entity.type_str(), entity.id) not in deleted:
                getattr(writer, _ADDING[entity.type_str()])(entity.replace(**changes))
    return folder / TIDY


def _pieces(source: Path) -> Iterator[bytes]:
    """Of its XML. None ends within a tag."""
    opener: Any = {".gz": gzip.open, ".bz2": bz2.open}.get(source.suffix, open)
    with opener(source, "rb") as file:
        rest = b""
        while chunk := file.read(2**22):
            text, _, rest = (rest + chunk).rpartition(b">")
            yield text


def having(source: Path, kind: Any, *keys: str) -> Iterator[Any]:
    """The nodes or the relations that have any of these tags."""
    return iter(osmium.FileProcessor(source, kind).with_filter(osmium.filter.KeyFilter(*keys)))


class Ways:
    """The nodes are read first, wherever they stand in the file."""

    def __init__(self, source: Path) -> None:
        self._source, self.index = source, osmium.index.create_map("flex_mem")
        self._locations = osmium.NodeLocationsForWays(self.index)
        self._locations.ignore_errors()  # an extract may cut a way short
        with osmium.io.Reader(source, NODE) as reader:
            osmium.apply(reader, self._locations)

    def having(self, *keys: str) -> Iterator[Any]:
        return self._passing(osmium.filter.KeyFilter(*keys))

    def numbered(self, ids: set[int]) -> Iterator[Any]:
        return self._passing(osmium.filter.IdFilter(ids)) if ids else iter(())

    def _passing(self, test: Any) -> Iterator[Any]:
        return iter(osmium.FileProcessor(self._source, WAY).with_filter(test).with_filter(self._locations))


def nodes_of(way: Any) -> list[tuple[int, int, int]]:
    """The id, the longitude and the latitude of each that the map has."""
    return [(node.ref, place.x, place.y) for node in way.nodes if (place := node.location).valid()]
