"""Geometry over a few kilometres, where the Earth is flat enough. Points are (longitude, latitude) in degrees."""

import math
from itertools import pairwise

import numpy as np

from minlat.model.travel import EARTH_RADIUS_KM

METRES_PER_DEGREE = EARTH_RADIUS_KM * 1000 * math.pi / 180
PER_DEGREE = 10**7  # OpenStreetMap's own unit, which fits 32 bits
Point = tuple[float, float]


def scale_at(latitude: float) -> np.ndarray:
    """Metres in a degree, eastwards and northwards."""
    return np.array([METRES_PER_DEGREE * max(math.cos(math.radians(latitude)), 1e-3), METRES_PER_DEGREE])


def around(origin: Point | np.ndarray, points: np.ndarray) -> np.ndarray:
    """In metres east and north of the origin."""
    return (points - origin) * scale_at(origin[1])


def apart(first: Point | np.ndarray, second: Point | np.ndarray) -> float:
    east = (first[0] - second[0]) * math.cos(math.radians(first[1]))
    return METRES_PER_DEGREE * math.hypot(east, first[1] - second[1])


def distances(origin: Point | np.ndarray, points: np.ndarray) -> np.ndarray:
    return np.hypot(*around(origin, points).T)


def steps_along(points: np.ndarray) -> list[float]:
    """The metres from each to the next."""
    return [apart(*each) for each in pairwise(points)]


def width_of(points: np.ndarray) -> float:
    """Metres across the box that holds them."""
    return apart(points.min(axis=0), points.max(axis=0))


def to_segments(origin: Point | np.ndarray, segments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The metres to each of [segment, end, axis], and its nearest point."""
    starts, ends = around(origin, segments).transpose(1, 0, 2)
    along = ends - starts
    shares = np.clip(-(starts * along).sum(axis=1) / np.maximum((along * along).sum(axis=1), 1e-9), 0, 1)[:, None]
    return np.hypot(*(starts + shares * along).T), segments[:, 0] + shares * (segments[:, 1] - segments[:, 0])


def are_crossed(start: Point | np.ndarray, end: Point | np.ndarray, segments: np.ndarray) -> np.ndarray:
    """By the straight line. Where it goes through a point that two share, it crosses only one."""
    (first, second), (east, north) = (segments - start).transpose(1, 2, 0), np.subtract(end, start)
    sides = [east * each[1] - north * each[0] for each in (first, second)]
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = (first[0] * second[1] - first[1] * second[0]) / (sides[1] - sides[0])
    return ((sides[0] > 0) != (sides[1] > 0)) & (shares > 0) & (shares < 1)


def is_inside(point: Point, segments: np.ndarray) -> bool:
    """Of the rings that the segments form, in any order."""
    return bool(np.count_nonzero(are_crossed(point, (point[0] + 400, point[1]), segments)) % 2)


def segments_of(points: np.ndarray) -> np.ndarray:
    return np.stack([points[:-1], points[1:]], axis=1)
