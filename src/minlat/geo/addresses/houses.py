"""Where on a street a number is: at a house, between two, or anywhere if the street is short."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from minlat.geo import plane
from minlat.geo.addresses import numbers
from minlat.geo.addresses.gazetteer import Gazetteer
from minlat.geo.addresses.numbers import Number
from minlat.geo.addresses.records import House, Site, Street, place_at, points_of

SHORT_METRES = 250  # across a street whose middle will do for any house
CLOSE_METRES, FAR_METRES = 150, 1_200  # between two houses. Past the first, a third must show that numbers run evenly
EVEN_METRES = 60  # by which that house, or the street itself, may lie off the line through the two
LEAST_FRONT_METRES, MOST_FRONT_METRES = 0.5, 30  # for each number. Else numbers were skipped, or fields lie between
NEIGHBOURS = 6  # numbers on each side that are tried
FEW_MORE = 6  # past a short street's known numbers
USUAL_FRONT_METRES = 10  # of a street, for each number on either side
WELL_MAPPED = 0.3  # the share of its numbers that the map has. Many are never given out
USUAL_NUMBER = 60  # that any street may have
Known = tuple[int, House]  # with the value of its number


class Spot(NamedTuple):
    """`number` is as the map has it."""

    site: Site
    kind: str
    number: str = ""


class Layout:
    """Of one street."""

    def __init__(self, street: Street) -> None:
        self.street = street
        self.has_blocks = 2 * sum(map(numbers.names_block, street.nearby)) > len(street.nearby) > 4

    @cached_property
    def _houses(self) -> dict[tuple[int, int], list[tuple[str, House]]]:
        """By block and value, each with its letter."""
        found = defaultdict(list)
        for house in self.street.houses:
            for number in numbers.mapped(house.number, self.has_blocks):
                found[number[:2]].append((number.letter, house))
        return dict(sorted(found.items()))

    @cached_property
    def points(self) -> np.ndarray:
        places = (place for line in self.street.lines for place in line.places)
        return points_of([*places, *(house.place for house in self.street.houses)])

    @cached_property
    def segments(self) -> np.ndarray:
        lines = (plane.segments_of(points_of(line.places)) for line in self.street.lines if not line.numbers)
        return np.concatenate([np.zeros((0, 2, 2)), *lines])

    @cached_property
    def is_short(self) -> bool:
        is_whole = len(self.segments) > 0 and not any(line.is_cut for line in self.street.lines)
        return is_whole and plane.width_of(self.points) <= SHORT_METRES

    @cached_property
    def parts(self) -> list[Site]:
        """Its middle in each municipality and postcode."""
        found, houses = defaultdict(list), self.street.houses
        for house in houses:
            found[house.within, house.town, house.postcode].append(house.place)
        for line in (
            line for line in self.street.lines if all(line.within != key[0] or not any(key[1:]) for key in found)
        ):
            found[line.within, "", ""].extend(line.places)
        return [
            Site(place_at(self._middle(points_of(own))), town, code, within)
            for (within, town, code), own in found.items()
        ]

    def _middle(self, points: np.ndarray) -> np.ndarray:
        centre = self.points if self.is_short else points
        centre = (centre.min(axis=0) + centre.max(axis=0)) / 2
        return self._on_street(centre)[1] if len(self.segments) else points[plane.distances(centre, points).argmin()]

    def _on_street(self, point: np.ndarray) -> tuple[float, np.ndarray]:
        metres, nearest = plane.to_segments(point, self.segments)
        return metres.min(), nearest[metres.argmin()]

    def houses_at(self, number: Number) -> Iterator[Spot]:
        """With another letter, or none, it is the house next door."""
        for letter, house in self._houses.get(number[:2], ()):
            yield Spot(house, "house" if letter == number.letter else "interpolation", house.number)

    def between(self, number: Number) -> Iterator[Spot]:
        """In one municipality there is one at most."""
        ranged = {site.within: site for site in self._on_ranges(number)}
        return (Spot(site, "interpolation") for site in (*ranged.values(), *self._between_houses(number, set(ranged))))

    def _on_ranges(self, number: Number) -> Iterator[Site]:
        for line in (line for line in self.street.lines if line.numbers and not number.block):
            first, last, step = line.numbers or (0, 1, 1)
            if 0 < (share := (number.value - first) / (last - first)) < 1 and not (number.value - first) % step:
                points = points_of(line.places)
                along = np.cumsum([0, *plane.steps_along(points)])
                point = np.array([np.interp(share * along[-1], along, axis) for axis in points.T])
                near = min(self.street.houses, key=lambda house: plane.apart(point, house.point), default=Site((0, 0)))
                yield Site(place_at(point), near.town, near.postcode, line.within)

    def _between_houses(self, number: Number, done: set[str]) -> Iterator[Site]:
        """By the pair that is closest in number, in each municipality that is not `done`."""
        keys = [key for key in self._houses if key[0] == number.block and key != number[:2]]
        at = bisect_left(keys, number[:2])
        lows, highs = (
            [(key[1], house) for key in side for _, house in self._houses[key][:3]]
            for side in (keys[max(0, at - NEIGHBOURS) : at], keys[at:][:NEIGHBOURS])
        )
        for low, high in sorted(product(lows, highs), key=lambda pair: pair[1][0] - pair[0][0]):
            first, last = low[1], high[1]
            if first.within != last.within or first.within in done:
                continue
            others = [each for each in lows + highs if each[1].within == first.within]
            if (point := self._on_line(number.value, low, high, others)) is not None:
                done.add(first.within)
                town, postcode = (
                    first.town * (first.town == last.town),
                    first.postcode * (first.postcode == last.postcode),
                )
                yield Site(place_at(point), town, postcode, first.within)

    def _on_line(self, value: int, low: Known, high: Known, others: list[Known]) -> np.ndarray | None:
        """None unless the two are close and on its own side, or `others` show that the numbers run evenly."""
        start, count, span = np.array(low[1].point), high[0] - low[0], plane.apart(low[1].point, high[1].point)
        if not (count - 10) * LEAST_FRONT_METRES <= span <= FAR_METRES:
            return None
        step = (high[1].point - start) / count
        point = start + (value - low[0]) * step
        errors = [(own, plane.apart(start + (own - low[0]) * step, house.point)) for own, house in others]
        if any(low[0] < own < high[0] and own % 2 == value % 2 and error > CLOSE_METRES for own, error in errors):
            return None
        if span <= CLOSE_METRES and low[0] % 2 == high[0] % 2 == value % 2:
            return point
        thirds = [
            error for own, error in errors if min(abs(own - low[0]), abs(own - high[0])) * span > EVEN_METRES * count
        ]
        if not thirds or np.median(thirds) > EVEN_METRES or span > count * MOST_FRONT_METRES or not len(self.segments):
            return None
        off, point = self._on_street(point)
        return point if off <= EVEN_METRES else None

    def has_room(self, number: Number, within: str) -> bool:
        """Whether its part in a municipality could have a number that the map lacks there."""
        lines = (points_of(line.places) for line in self.street.lines if line.within == within)
        metres = sum(step for points in lines for step in plane.steps_along(points))
        known = [key[1] for key, houses in self._houses.items() if any(each.within == within for _, each in houses)]
        if len(known) > max(FEW_MORE, WELL_MAPPED * max(known, default=0)):
            return False
        return number.size <= min(max(metres / USUAL_FRONT_METRES, *known, 0), 3 * USUAL_NUMBER)

    def may_have(self, number: Number) -> bool:
        """By its own numbers, or else by those round about."""
        if self._houses:
            values = [value for block, value in self._houses if block == number.block]
            return bool(values) and min(values) - FEW_MORE <= number.value <= max(values) + FEW_MORE
        sizes = [each.size for text in self.street.nearby for each in numbers.mapped(text, self.has_blocks)]
        if not sizes or (number.size <= USUAL_NUMBER and min(sizes) <= USUAL_NUMBER):
            return 0 < number.size <= 3 * USUAL_NUMBER
        return any(abs(number.size - size) <= min(size / 2, 5 * USUAL_NUMBER) for size in sizes)


def layout_of(street: Street, index: Gazetteer) -> Layout:
    if id(street) not in index.derived:
        index.derived[id(street)] = Layout(street)
    return index.derived[id(street)]
