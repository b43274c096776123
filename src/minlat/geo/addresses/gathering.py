"""Index a map's addresses: python -m minlat.geo.addresses.gathering MAP FILE"""

import re
import sys
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import osmium

from minlat.geo import osm, plane
from minlat.geo.addresses import postcodes, words
from minlat.geo.addresses.arranging import Collection
from minlat.geo.addresses.records import Area, Extent, House, Landmark, Line, Place, points_of

EDGE = 10**4  # about 100 m. A street so near the edge of the map may go on beyond it
WIDEST_HOUSE_METRES = 250
LAST_REGION = 6  # the administrative level of a county
MOST_INTERPOLATED = 2_000
_ADDRESSED = ("addr:housenumber", "addr:housename")
_OTHER_NAMES = ("name", "alt_name", "official_name", "short_name", "name:en", "int_name")
_LANDMARKS = frozenset(
    "building amenity shop office craft tourism leisure healthcare historic man_made railway aeroway landuse".split()
)
_EXTENTS: dict[str, Extent] = {
    **{"city": "city", "town": "town", "village": "village", "municipality": "town"},
    **dict.fromkeys(("suburb", "borough", "quarter", "neighbourhood"), "part"),
    **dict.fromkeys(("hamlet", "locality", "isolated_dwelling", "island"), "hamlet"),
    **dict.fromkeys(("county", "state", "province", "region", "district", "country"), "region"),
}
_STEPS = {"odd": 2, "even": 2, "all": 1}
_TITLE = re.compile(r"^(stadt|(markt)?gemeinde|(city|town|village|borough|county) of) | (city|county|township)$", re.I)


class _Relation(NamedTuple):
    tags: dict[str, str]
    ways: list[int]


class _Gathering:
    def __init__(self, source: Path) -> None:
        self.found, self._source = Collection(), source
        self._streets_of: dict[tuple[str, int], str] = {}  # by a member of an associatedStreet
        self._relations: list[_Relation] = []
        self._ends: list[list[tuple[int, int, int]]] = []
        box = osmium.FileProcessor(source).header.box()
        self._box = (box.bottom_left.x, box.bottom_left.y, box.top_right.x, box.top_right.y) if box.valid() else None

    def gather(self) -> Collection:
        for relation in osm.having(self._source, osm.RELATION, "name", *_ADDRESSED):
            self._relation(relation)
        ways, ranges = osm.Ways(self._source), []
        for way in ways.having("name", "addr:interpolation", *_ADDRESSED):
            tags, nodes = dict(way.tags), osm.nodes_of(way)
            if not (places := [node[1:] for node in nodes]):
                continue
            if "addr:interpolation" in tags and "addr:housenumber" not in tags:
                ranges.append((tags, nodes))
            elif ("highway" in tags and "addr:housenumber" not in tags) or tags.get("place") == "square":
                self._line(tags, places, len(nodes) < len(way.nodes))
            else:
                self._site(tags, places[way.is_closed() and len(places) > 1 :], ("w", way.id))
        wanted, ends = {node[0] for _, nodes in ranges for node in nodes}, {}
        for node in osm.having(self._source, osm.NODE, "name", *_ADDRESSED):
            if node.location.valid():
                self._site(tags := dict(node.tags), [(node.location.x, node.location.y)], ("n", node.id))
                if node.id in wanted:
                    ends[node.id] = tags
        for tags, nodes in ranges:
            self._interpolation(tags, nodes, ends)
        members = {number for each in self._relations for number in each.ways}
        shapes = {way.id: (osm.nodes_of(way), len(way.nodes)) for way in ways.numbered(members)}
        for each in self._relations:
            self._outline(each, shapes)
        return self.found

    def _relation(self, relation: Any) -> None:
        tags = dict(relation.tags)
        if tags.get("type") in ("associatedStreet", "street") and "name" in tags:
            self._streets_of.update(((each.type, each.ref), tags["name"]) for each in relation.members)
        elif tags.get("type") in ("multipolygon", "boundary", "building"):
            self._relations.append(_Relation(tags, [each.ref for each in relation.members if each.type == "w"]))

    def _line(self, tags: dict[str, str], places: list[Place], is_cut: bool) -> None:
        if self._box is not None:
            west, south, east, north = self._box
            is_cut |= not all(west + EDGE < x < east - EDGE and south + EDGE < y < north - EDGE for x, y in places)
        for name in _names(tags) if tags.get("highway") not in ("proposed", "platform", "bus_stop") else ():
            self.found.add_line(name, Line(places, is_cut=is_cut))

    def _site(self, tags: dict[str, str], places: list[Place], member: tuple[str, int]) -> None:
        place = places[0] if len(places) == 1 else _middle(places)
        own = (
            place,
            words.town_key(town := tags.get("addr:city", "")),
            postcodes.key_of(tags.get("addr:postcode", "")),
        )
        self.found.add_tags(place, [town, tags.get("addr:suburb", "")], own[2])
        self.found.add_regions(tags[key] for key in ("addr:state", "addr:province", "addr:county") if key in tags)
        street = tags.get("addr:street") or self._streets_of.get(member) or tags.get("addr:place")
        if street and (number := tags.get("addr:housenumber")):
            self.found.add_house(street, House(*own, number=number[:60]))
        if "name" not in tags and "addr:housename" not in tags:
            return
        if extent := _EXTENTS.get(tags.get("place", "")):
            for name in _names(tags):
                self.found.add_area(Area(tags.get("name", name), extent, [place]), name)
        elif (is_addressed := any(key in tags for key in _ADDRESSED)) or not _LANDMARKS.isdisjoint(tags):
            is_house = (is_addressed or "building" in tags) and "brand" not in tags
            is_house = is_house and (len(places) == 1 or plane.width_of(points_of(places)) < WIDEST_HOUSE_METRES)
            for name in dict.fromkeys([*_names(tags), *filter(None, [tags.get("addr:housename")])]):
                self.found.add_landmark(Landmark(*own, name=name, is_house=is_house))

    def _interpolation(self, tags: dict[str, str], nodes: list[tuple[int, int, int]], ends: dict[int, Any]) -> None:
        """The way runs from one numbered node to the next."""
        numbered = [(at, own) for at, node in enumerate(nodes) if (own := ends.get(node[0])) and _plain_number(own)]
        kind = tags["addr:interpolation"]
        step = int(kind) if kind.isdecimal() and len(kind) < 4 else _STEPS.get(kind)
        for (low, first), (high, last) in pairwise(numbered) if step else ():
            numbers = _plain_number(first), _plain_number(last), step or 1
            street = tags.get("addr:street") or first.get("addr:street") or last.get("addr:street")
            if street and 0 < abs(numbers[1] - numbers[0]) < MOST_INTERPOLATED:
                self.found.add_line(street, Line([node[1:] for node in nodes[low : high + 1]], numbers))

    def _outline(self, relation: _Relation, shapes: dict[int, tuple[list[tuple[int, int, int]], int]]) -> None:
        tags, lines = relation.tags, [shapes[way] for way in dict.fromkeys(relation.ways) if way in shapes]
        places = [node[1:] for nodes, _ in lines for node in nodes]
        if tags.get("boundary") not in ("administrative", "place", "census"):
            if places and "highway" in tags:
                self._line(tags, places, False)
            elif places:
                self._site(tags, places, ("r", 0))
            return
        ends = Counter(nodes[end][0] for nodes, _ in lines if nodes for end in (0, -1))
        is_whole = len(lines) == len(set(relation.ways)) and all(len(nodes) == count for nodes, count in lines)
        level = int(text) if (text := tags.get("admin_level", "")).isdecimal() and len(text) < 3 else 10
        segments = [node[1:] for nodes, _ in lines for pair in pairwise(nodes) for node in pair]
        for name in dict.fromkeys(each for own in _names(tags) for each in (own, _TITLE.sub("", own))):
            if level <= LAST_REGION:
                self.found.add_regions([name])
            elif segments and is_whole and not any(count % 2 for count in ends.values()):
                self.found.add_area(
                    Area(_TITLE.sub("", tags.get("name", name)), "boundary", segments, level=level), name
                )
            else:
                self.found.add_area(Area(name, "tags", places[:: 1 + len(places) // 50], level=level), name)


def _names(tags: dict[str, str]) -> list[str]:
    """A street in a town of two languages has both in its name."""
    names = [each for key in _OTHER_NAMES for each in tags.get(key, "").split(";")]
    names += re.split(" [-/] ", names[0]) if any(key.startswith("name:") for key in tags) else []
    return [name for name in dict.fromkeys(map(str.strip, names)) if name]


def _plain_number(tags: dict[str, str]) -> int:
    return int(text) if re.fullmatch("[0-9]{1,6}", text := tags.get("addr:housenumber", "")) else 0


def _middle(places: list[Place]) -> Place:
    east, north = zip(*places, strict=True)
    return (min(east) + max(east)) // 2, (min(north) + max(north)) // 2


if __name__ == "__main__":
    source = Path(sys.argv[1])
    _Gathering(osm.tidied(source, source.parent)).gather().written(sys.argv[2])
