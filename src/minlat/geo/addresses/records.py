"""What the index holds. Places are (longitude, latitude) in OpenStreetMap's own unit, and towns go by their keys."""

from collections.abc import Iterable
from typing import Any, Literal

import msgspec
import numpy as np

from minlat.geo.plane import PER_DEGREE, Point

Place = tuple[int, int]


class Record(msgspec.Struct, array_like=True, gc=False):
    pass


class Site(Record):
    """`town` and `postcode` are its own tags. `within` is the municipality that it lies in."""

    place: Place
    town: str = ""
    postcode: str = ""
    within: str = ""

    @property
    def point(self) -> Point:
        return self.place[0] / PER_DEGREE, self.place[1] / PER_DEGREE


class House(Site):
    number: str = ""


class Landmark(Site):
    """A named place. It `is_house` if it is one building, and no branch of a chain."""

    name: str = ""
    is_house: bool = False


class Line(Record):
    """A way of a street. With `numbers`, it is one that the map draws past houses: the first, the last and the step."""

    places: list[Place]
    numbers: tuple[int, int, int] | None = None
    within: str = ""
    is_cut: bool = False  # by the edge of the map


class Street(Record):
    """All of one name that hangs together. `nearby` has the numbers of the nearest houses, of any street."""

    name: str
    houses: list[House]
    lines: list[Line]
    nearby: list[str] = []


Extent = Literal["boundary", "city", "town", "village", "part", "hamlet", "tags", "region"]


class Area(Record):
    """A town or a postcode. The `places` of a boundary are the ends of its segments, and of tags some of its houses."""

    name: str
    extent: Extent
    places: list[Place]
    within: str = ""
    level: int = 0  # of a boundary


def points_of(places: Iterable[Any]) -> np.ndarray:
    return np.array(list(places), np.float64).reshape(-1, 2) / PER_DEGREE


def place_at(point: Point | np.ndarray) -> Place:
    return round(point[0] * PER_DEGREE), round(point[1] * PER_DEGREE)
