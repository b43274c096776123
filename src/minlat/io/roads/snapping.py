"""Where on a map's roads each stop is put.

OSRM takes the nearest road, even across a river. And it moves a stop from a small network to the main one, which is
right behind a row of bollards, but not on an island.
"""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from minlat.geo import plane
from minlat.geo.shapes import Shapes

AT_THE_DOOR_METRES = 10  # no water lies between a stop and a road that is so near
SHORT_WALK_METRES = 50  # that need no way on the map
CANDIDATES = (20, 500)  # segments that are tried, in turn
NOWHERE = -1  # the part of a stop that has no road on its side of the water


class Engine(Protocol):
    def nearest(self, point: np.ndarray, count: int) -> np.ndarray:
        """The nearest point of so many segments, on any network."""

    def joined(self, points: np.ndarray) -> np.ndarray:
        """Where a table of times between them puts each."""


class Spot(NamedTuple):
    """The `point` that stands for a stop in a request. If it is cut off, `part` is that of the streets where it is."""

    point: np.ndarray
    part: int | None = None


def spots_of(points: np.ndarray, engine: Engine, shapes: Shapes) -> list[Spot]:
    def is_dry(stop: np.ndarray, road: np.ndarray) -> bool:
        return plane.apart(stop, road) < AT_THE_DOOR_METRES or not shapes.is_across_water(stop, road)

    def is_within_reach(stop: np.ndarray, own: np.ndarray, road: np.ndarray) -> bool:
        is_near = plane.apart(stop, road) < plane.apart(stop, own) + SHORT_WALK_METRES
        return is_dry(stop, road) and (is_near or shapes.part_at(own) == shapes.part_at(road))

    def dry_roads(stop: np.ndarray) -> Iterator[np.ndarray]:
        for count in CANDIDATES:
            if roads := [road for road in engine.nearest(stop, count) if is_dry(stop, road)]:
                yield np.array(roads)

    def spot_of(stop: np.ndarray, road: np.ndarray) -> Spot:
        is_at_the_door = plane.apart(stop, road) < AT_THE_DOOR_METRES
        if is_at_the_door or is_within_reach(stop, engine.nearest(stop, 1)[0], road):
            return Spot(stop)
        found = Spot(stop, NOWHERE)
        for roads in dry_roads(stop):
            for other in engine.joined(np.vstack([roads, points[:: 1 + len(points) // 16]]))[: len(roads)]:
                if is_within_reach(stop, roads[0], other):
                    return Spot(other)
            found = Spot(roads[0], shapes.part_at(roads[0]) or 0)
        return found

    return list(map(spot_of, points, engine.joined(points)))
