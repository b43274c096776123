"""From loose houses, lines and areas to an index: which town each lies in, and which of them are one street."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, product
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from minlat.geo import plane
from minlat.geo.addresses import gazetteer, postcodes, words
from minlat.geo.addresses.gazetteer import Gazetteer, Shelf
from minlat.geo.addresses.locality import MUNICIPAL_LEVELS, REACH_METRES, SETTLEMENTS
from minlat.geo.addresses.records import Area, House, Landmark, Line, Place, Site, Street, points_of

STREET_CELL = 25_000  # about 280 m northwards. What lies in cells that touch is one street
SAMPLE_CELL = 15_000  # one house in each stands for a town's or a postcode's
NEARBY, NEARBY_METRES = 40, 3_000
ROW_DEGREES = 1e-4  # the points of such a strip are tested against a boundary together


class Collection:
    def __init__(self) -> None:
        self._houses: dict[str, list[House]] = defaultdict(list)  # by the street's name, like the lines
        self._lines: dict[str, list[Line]] = defaultdict(list)
        self._landmarks: dict[str, list[Landmark]] = defaultdict(list)  # by key, like the areas
        self._areas: dict[str, list[Area]] = defaultdict(list)
        self._tagged: dict[str, dict[Place, Place]] = defaultdict(dict)  # by a town's name and a cell
        self._coded: dict[str, dict[Place, Place]] = defaultdict(dict)
        self._regions: set[str] = set()

    def add_house(self, street: str, house: House) -> None:
        self._houses[street].append(house)

    def add_line(self, street: str, line: Line) -> None:
        self._lines[street].append(line)

    def add_landmark(self, landmark: Landmark) -> None:
        self._landmarks[words.town_key(landmark.name)].append(landmark)

    def add_area(self, area: Area, name: str) -> None:
        self._areas[words.town_key(name)].append(area)

    def add_regions(self, names: Iterable[str]) -> None:
        self._regions.update(names)

    def add_tags(self, place: Place, towns: Iterable[str], postcode: str) -> None:
        """What something at this place gives as its address."""
        cell = place[0] // SAMPLE_CELL, place[1] // SAMPLE_CELL
        for town in filter(None, towns):
            self._tagged[town][cell] = place
        if postcode:
            self._coded[postcode][cell] = place

    def written(self, path: Path | str) -> Gazetteer:
        codes: dict[str, dict[Place, Place]] = defaultdict(dict)
        for code, cells in self._coded.items():
            for key in {code, postcodes.district_of(code)}:
                codes[key] |= cells
        for name, cells in self._tagged.items():
            self.add_area(Area(name, "tags", list(cells.values())), name)
        for name in sorted(self._regions):
            self.add_area(Area(name, "region", []), name)
        coded = {code: [Area(postcodes.shown(code), "tags", list(cells.values()))] for code, cells in codes.items()}
        self._say_where([area for each in coded.values() for area in each])
        cores: dict[str, list[Street]] = defaultdict(list)
        for street in _with_nearby(list(self._streets())):
            cores[words.street_name(street.name).core].append(street)
        spellings: dict[str, set[str]] = defaultdict(set)
        for text in (*self._houses, *self._lines):
            for key in (key for name in words.spellings_of(text) for key in (name.core, name.plain)):
                spellings[key].add(words.street_name(text).core)
        shelves: dict[Shelf, Mapping[str, Sequence[object]]] = {
            "street": cores,
            "town": self._areas,
            "postcode": coded,
            "landmark": self._landmarks,
        }
        shelves["spelling"] = {key: sorted(own) for key, own in spellings.items()}
        return gazetteer.written(path, shelves)

    def _say_where(self, codes: list[Area]) -> None:
        """Set `within`. For a postcode it is where most of its houses are."""
        towns = [area for each in self._areas.values() for area in each]
        sites: list[Site] = [*chain(*self._houses.values()), *chain(*self._landmarks.values())]
        others: list[Line | Area] = [line for lines in self._lines.values() for line in lines]
        others += (area for area in towns if len(area.places) == 1)
        places = [*(each.place for each in sites), *(each.places[len(each.places) // 2] for each in others)]
        found = iter(_municipalities(points_of([*places, *(place for area in codes for place in area.places)]), towns))
        for site in sites:
            site.within = next(found)
        for other in others:
            other.within = next(found)
        for area in codes:
            area.within = Counter(next(found) for _ in area.places).most_common(1)[0][0]

    def _streets(self) -> Iterator[Street]:
        """A map may spell one name in several ways."""
        spellings = defaultdict(list)
        for text in dict.fromkeys((*self._lines, *self._houses)):
            if (name := words.street_name(text)).plain:
                spellings[name[:4]].append(text)
        for texts in spellings.values():
            houses = [each for text in texts for each in self._houses.get(text, ())]
            yield from _connected(texts[0], houses, [each for text in texts for each in self._lines.get(text, ())])


def _connected(name: str, houses: list[House], lines: list[Line]) -> Iterator[Street]:
    def cell_of(place: Place) -> Place:
        return place[0] // STREET_CELL, place[1] // STREET_CELL

    unseen = {cell_of(house.place) for house in houses} | {cell_of(each) for line in lines for each in _along(line)}
    streets: dict[Place, Street] = {}
    while unseen:
        street, frontier = Street(name, [], []), [unseen.pop()]
        for east, north in frontier:
            streets[east, north] = street
            frontier += (
                touching := unseen.intersection(product(range(east - 1, east + 2), range(north - 1, north + 2)))
            )
            unseen -= touching
    for house in houses:
        streets[cell_of(house.place)].houses.append(house)
    for line in lines:
        streets[cell_of(line.places[0])].lines.append(line)
    return (each for each in {id(street): street for street in streets.values()}.values() if each.houses or each.lines)


def _along(line: Line) -> Iterator[Place]:
    """Its places, and enough between them to miss no cell."""
    yield (last := line.places[0])
    for place in line.places[1:]:
        count = min(1 + max(abs(place[0] - last[0]), abs(place[1] - last[1])) // STREET_CELL, 100)
        for step in range(1, count + 1):
            yield last[0] + (place[0] - last[0]) * step // count, last[1] + (place[1] - last[1]) * step // count
        last = place


def _in_space(points: np.ndarray) -> np.ndarray:
    """In metres, where distances are true anywhere on the Earth."""
    east, north = np.radians(points).T
    unit = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    return unit * np.degrees(plane.METRES_PER_DEGREE)


def _with_nearby(streets: list[Street]) -> list[Street]:
    if houses := [house for street in streets for house in street.houses]:
        tree = KDTree(_in_space(points_of(house.place for house in houses)), balanced_tree=False)
        places = (
            each.houses[len(each.houses) // 2].place if each.houses else each.lines[0].places[0] for each in streets
        )
        found = tree.query(_in_space(points_of(places)), NEARBY, distance_upper_bound=NEARBY_METRES)[1]
        for street, near in zip(streets, found.tolist(), strict=True):
            street.nearby = sorted({houses[at].number for at in near if at < len(houses)})
    return streets


def _municipalities(points: np.ndarray, areas: Sequence[Area]) -> list[str]:
    """By its boundary where the map has that. Else it is the nearest settlement, for its size."""
    keys, found, least = [""], np.zeros(len(points), np.int64), np.full(len(points), 2.0)
    for extent in SETTLEMENTS:
        if own := [area for area in areas if area.extent == extent]:
            metres, nearest = KDTree(_in_space(points_of(area.places[0] for area in own))).query(_in_space(points))
            is_nearer = (shares := metres / REACH_METRES[extent] ** 0.5 / REACH_METRES["city"] ** 0.5) < least
            found[is_nearer], least[is_nearer] = len(keys) + nearest[is_nearer], shares[is_nearer]
            keys += (words.town_key(area.name) for area in own)
    order = np.argsort(points[:, 1])
    norths = points[order, 1]
    for area in (
        area for level in MUNICIPAL_LEVELS for area in areas if (area.extent, area.level) == ("boundary", level)
    ):
        ends = points_of(area.places)
        (west, south), (east, north) = ends.min(axis=0), ends.max(axis=0)
        near = order[slice(*np.searchsorted(norths, [south, north]))]
        near = near[(points[near, 0] > west) & (points[near, 0] < east)]
        found[near[_are_inside(points[near], ends.reshape(-1, 2, 2))]] = len(keys)
        keys.append(words.town_key(area.name))
    return [keys[at] for at in found.tolist()]


def _are_inside(points: np.ndarray, segments: np.ndarray) -> np.ndarray:
    """The points are in order from south to north."""
    is_inside, ((east, north), (next_east, next_north)) = np.zeros(len(points), np.bool_), segments.transpose(1, 2, 0)
    rows, firsts = np.unique(points[:, 1] // ROW_DEGREES, return_index=True)
    for level, low, high in zip((rows + 0.5) * ROW_DEGREES, firsts, [*firsts[1:], len(points)], strict=False):
        at = np.flatnonzero((north > level) != (next_north > level))
        crossings = east[at] + (level - north[at]) / (next_north[at] - north[at]) * (next_east[at] - east[at])
        is_inside[low:high] = np.searchsorted(np.sort(crossings), points[low:high, 0]) % 2
    return is_inside
