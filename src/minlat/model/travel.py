"""Travel times between stops: looked up in a matrix, or computed from coordinates when asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from minlat.errors import StopError
from minlat.model.checks import settled
from minlat.model.stops import StopId

EARTH_RADIUS_KM = 6371.0088
TSPLIB_EARTH_RADIUS_KM = 6378.388
TSPLIB_PI = 3.141592  # the format's own value: published costs depend on it
GEO_ERROR_KM = 0.02  # more than that value can shorten a leg
MOST_DECIMALS = 6  # numbers with up to this many are scaled without loss
BLOCK = 50_000  # numbers dealt with at once: few enough for NumPy's temporaries to stay in the cache
STRIP = 64  # rows compared with their columns at once

Rounding = Literal["nearest", "floor", "ceil", "dimacs", "none"]
Metric = Literal["euclidean", "manhattan", "maximum", "att", "geo", "great_circle"]

ROUNDINGS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "nearest": lambda times: np.floor(times + 0.5),  # halves go up, as in TSPLIB
    "floor": np.floor,
    "ceil": np.ceil,
    "dimacs": lambda times: np.floor(times * 10) / 10,  # down to one decimal
    "none": lambda times: times,
}
METRICS = get_args(Metric)


class ReadOnlyArrays:
    """Pickling or copying an array makes it writable again. This locks those among the attributes."""

    def __setstate__(self, state: dict[str, object]) -> None:
        self.__dict__.update(state)
        for value in state.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False


@dataclass(frozen=True, eq=False)
class MatrixTravel(ReadOnlyArrays):
    """`times` is int64 or float64, and 0 on the diagonal and wherever `blocked` marks an unreachable pair."""

    times: np.ndarray
    blocked: np.ndarray | None = None
    symmetric: bool = field(init=False)
    decimal_scale: float = field(init=False)

    def __post_init__(self) -> None:
        """These take seconds for a large matrix, which no time limit should have to pay."""
        parts = [self.times] if self.blocked is None else [self.times, self.blocked]
        object.__setattr__(self, "symmetric", all(map(_is_symmetric, parts)))
        object.__setattr__(self, "decimal_scale", decimal_scale(self.times.ravel("K")))

    def between(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        """The times between two arrays of rows, which broadcast."""
        return self.times[origins, destinations]

    def among(self, places: np.ndarray) -> "MatrixTravel":
        """Between these places, in this order. One may be there several times."""
        pairs = np.ix_(places, places)
        is_open = self.blocked is None or not self.blocked[pairs].any()
        return MatrixTravel(
            settled(self.times[pairs]), None if is_open or self.blocked is None else self.blocked[pairs]
        )

    @cached_property
    def longest(self) -> np.ndarray:
        """For each stop, a bound on the time of any leg from it."""
        return self.times.max(axis=1).astype(np.float64)


@dataclass(frozen=True, eq=False)
class MetricTravel(ReadOnlyArrays):
    """Points of `geo` and `great_circle` are (latitude, longitude). `speed`, in km/h, belongs to the latter."""

    points: np.ndarray
    metric: str
    rounding: str
    speed: float | None = None

    blocked = None
    symmetric = True

    def between(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        """The times between two arrays of rows, which broadcast."""
        if self.metric == "geo":
            times = self._tsplib_geo(origins, destinations)
        else:
            times = self._from_gaps([axis[origins] - axis[destinations] for axis in self._axes])
        times = ROUNDINGS[self.rounding](times)
        return times.astype(np.int64) if self.integral else times

    def among(self, places: np.ndarray) -> "MetricTravel":
        return replace(self, points=self.points[places])

    @property
    def integral(self) -> bool:
        return self.rounding not in ("dimacs", "none")

    @property
    def decimal_scale(self) -> float:
        return 1 if self.integral else 10 if self.rounding == "dimacs" else math.inf

    @property
    def norm(self) -> float:
        """The p of the Minkowski distance in `space` that times grow with."""
        return {"manhattan": 1, "maximum": math.inf}.get(self.metric, 2)

    def least_unrounded(self, distances: np.ndarray) -> np.ndarray:
        """No more than the times, before any rounding, between stops that lie so far apart in `space`."""
        if self.metric == "geo":
            return np.maximum(0, TSPLIB_EARTH_RADIUS_KM * distances - GEO_ERROR_KM)
        return self._from_gaps([distances * (1 - 1e-12)])

    @cached_property
    def longest(self) -> np.ndarray:
        """For each stop, a bound on the time of any leg from it."""
        if self.metric == "geo":
            return np.full(len(self.points), np.pi * TSPLIB_EARTH_RADIUS_KM + 2)
        with np.errstate(over="ignore"):
            gaps = [np.maximum(axis - axis.min(), axis.max() - axis) for axis in self._axes]
            return ROUNDINGS[self.rounding](self._from_gaps(gaps))

    @cached_property
    def degrees(self) -> np.ndarray:
        """Latitude and longitude in decimal degrees. `geo` writes them as DDD.MM."""
        if self.metric != "geo":
            return self.points
        whole = np.trunc(self.points)
        return whole + 5.0 * (self.points - whole) / 3.0

    @cached_property
    def space(self) -> np.ndarray:
        """The stops in a space where near means quick: the points themselves, or their place on the unit sphere."""
        if self.metric not in ("geo", "great_circle"):
            return self.points
        latitude, longitude = np.radians(self.degrees).T
        ring = np.cos(latitude)
        return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])

    @cached_property
    def _axes(self) -> np.ndarray:
        return np.ascontiguousarray(self.space.T)

    def _from_gaps(self, gaps: list[np.ndarray]) -> np.ndarray:
        if self.metric == "manhattan":
            return np.abs(gaps).sum(axis=0)
        if self.metric == "maximum":
            return np.abs(gaps).max(axis=0)
        squared = gaps[0] * gaps[0]
        for gap in gaps[1:]:
            squared += gap * gap
        if self.metric == "att":
            return np.sqrt(squared / 10.0)
        if self.speed is None:
            return np.sqrt(squared)
        angle = 2 * np.arcsin(np.minimum(1.0, np.sqrt(squared) / 2))
        return angle * (EARTH_RADIUS_KM / self.speed * 3600)

    @cached_property
    def _tsplib_radians(self) -> np.ndarray:
        return np.ascontiguousarray(TSPLIB_PI * self.degrees.T / 180.0)

    def _tsplib_geo(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        latitude, longitude = self._tsplib_radians
        across = np.cos(longitude[origins] - longitude[destinations])
        apart = np.cos(latitude[origins] - latitude[destinations])
        together = np.cos(latitude[origins] + latitude[destinations])
        cosine = np.clip(0.5 * ((1.0 + across) * apart - (1.0 - across) * together), -1.0, 1.0)
        kilometres = TSPLIB_EARTH_RADIUS_KM * np.arccos(cosine)
        # TSPLIB's int(d + 1) is a ceiling under which two stops in one place are still 1 apart.
        if self.rounding == "ceil":
            return np.where(origins == destinations, 0.0, np.floor(kilometres + 1.0))
        return kilometres


Travel = MatrixTravel | MetricTravel


def times_or_infinity(travel: Travel, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    """Like `between`, but with infinity where there is no way."""
    times = travel.between(origins, destinations)
    return times if travel.blocked is None else np.where(travel.blocked[origins, destinations], np.inf, times)


def spots_of(travel: Travel) -> np.ndarray:
    """By stop, a number that those at one place share: they have the same coordinates, or all the same times."""
    if isinstance(travel, MetricTravel):
        return np.unique(travel.points + 0.0, axis=0, return_inverse=True)[1].ravel()
    rows, first = np.arange(len(travel.times)), dict[int, int]()
    spots = rows.copy()
    for row in np.flatnonzero(np.count_nonzero(travel.times, axis=1) < len(spots) - 1).tolist():
        there, back = times_or_infinity(travel, rows[[row]], rows), times_or_infinity(travel, rows, rows[[row]])
        spots[row] = first.setdefault(hash((there.tobytes(), back.tobytes())), row)
    return spots


def matrix_travel(times: np.ndarray, ids: tuple[StopId, ...], rounding: str) -> MatrixTravel:
    """Takes over `times`, a square array in which infinity means unreachable."""
    np.fill_diagonal(times, 0)
    if not times.min() >= 0:
        row, column = divmod(int((times >= 0).argmin()), len(times))
        cause = "is NaN. Use infinity or None for an unreachable pair"
        if times[row, column] < 0:
            cause = f"is {times[row, column]:g}. Times cannot be negative"
        raise StopError(f"the time from stop {ids[row]!r} to stop {ids[column]!r} {cause}.", row)
    if times.dtype.kind == "i":
        return MatrixTravel(settled(times))
    blocked = np.isinf(times)
    times[blocked], blocked.flags.writeable = 0, False
    return MatrixTravel(settled(ROUNDINGS[rounding](times)), blocked if blocked.any() else None)


def decimal_scale(values: np.ndarray) -> float:
    """The least power of ten that makes every number whole, or infinity. None of the numbers is negative."""
    if values.dtype.kind == "i":
        return 1
    scale = 1
    for low in range(0, len(values), BLOCK):
        fractions = np.minimum(values[low : low + BLOCK], 2.0**53)  # any float above is whole
        while (np.abs((scaled := fractions * scale) - np.rint(scaled)) > 1e-14 * scaled).any():
            if (scale := 10 * scale) > 10**MOST_DECIMALS:
                return math.inf
    return scale


def _is_symmetric(matrix: np.ndarray) -> bool:
    lows = range(0, len(matrix), STRIP)
    return all(np.array_equal(matrix[low : low + STRIP, low:].T, matrix[low:, low : low + STRIP]) for low in lows)
