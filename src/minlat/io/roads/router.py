"""What minlat asks of OSRM, whether that runs in this process or on a server: a table of times, and ways."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise, product
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError, warn
from minlat.io.connection import TooBigError
from minlat.io.matrices.matrix import Matrix
from minlat.io.roads import osrm_reply
from minlat.model.roads import Street, Way
from minlat.spelling import option

Reply = dict[str, Any]
MOST_REMEMBERED = 5_000  # routes


class Router(ABC):
    """Points are (longitude, latitude). `name` goes into messages, and `notes` into the account."""

    name: str
    notes: tuple[str, ...]
    profile = ""
    block: int  # the most origins in one request for times, and the most destinations
    legs_at_once = 100  # osrm-routed allows 499 by default
    remembers = False  # its last table, so that the next one needs only the times of its new points

    def __init__(self) -> None:
        self._ways: dict[bytes, list[Way]] = {}
        self.failure = ""
        self._last: tuple[dict[bytes, int], np.ndarray, np.ndarray] | None = None

    @abstractmethod
    def ask_table(self, points: np.ndarray, origins: int | None) -> Reply:
        """From the first `origins` points to the others, or else between all. The reply may be one of OSRM's errors."""

    @abstractmethod
    def ask_route(self, points: np.ndarray) -> Reply:
        """With steps in GeoJSON. A table lets a vehicle turn round at each stop, so the route must allow that too."""

    def by(self, profile: str) -> "Router":
        return self

    def streets(self, low: np.ndarray, high: np.ndarray, most_points: int) -> list[Street]:
        return []

    def matrix(self, points: np.ndarray, place: Callable[[int], str]) -> Matrix:
        """`place` finds a stop in its file."""
        if len(points) > (most := limits.MOST_OSRM_STOPS):
            cure = f"Use {option('speed')} for {len(points):,}."
            raise InputError(f"{self.name}: road times are limited to {most:,} stops. {cure}")
        times, on_road = self._square(points, place)
        facts: dict[str, Any] = {"in_seconds": True, "locations": on_road[:, ::-1], "roads": self}
        return Matrix(self.name, times, range(len(points)), notes=self.notes, **facts)

    def times(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        if origins is destinations:
            return self._square(origins, lambda _: self.name)[0]
        return self._table(origins, destinations, lambda _: self.name)[0]

    def ways(self, walk: np.ndarray) -> list[Way] | None:
        """A plan must not be lost because its server has gone, or offers only tables."""
        if (key := walk.tobytes()) not in self._ways and not self.failure:
            if self.remembers and len(self._ways) >= MOST_REMEMBERED:
                self._ways.clear()
            try:
                self._ways[key] = self._walked(walk)
            except InputError as error:
                effect = "the routes are drawn as straight lines, with no distances. Their times are by road."
                self.failure = f"{effect} {error}"
                warn(self.failure)
        return self._ways.get(key)

    def _square(self, points: np.ndarray, place: Callable[[int], str]) -> tuple[np.ndarray, np.ndarray]:
        found = None
        with suppress(InputError):  # only the whole table's error names the right stop
            found = self._from_last(points)
        times, on_road = found or self._table(points, points, place)
        if self.remembers:
            self._last = {point.tobytes(): at for at, point in enumerate(points)}, times.copy(), on_road.copy()
        return times, on_road

    def _from_last(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """None unless that has most of them."""
        if self._last is None:
            return None
        known, times, on_road = self._last
        at = np.array([known.get(point.tobytes(), -1) for point in points])
        if 2 * len(new := np.flatnonzero(at < 0)) > len(points):
            return None
        times, on_road = times[np.ix_(at, at)], on_road[at]
        if len(new):
            times[new], on_road[new] = self._table(points[new], points, str)
            times[:, new] = self._table(points, points[new], str)[0]
            times[new, new] = 0
        return times, on_road

    def _table(
        self, origins: np.ndarray, destinations: np.ndarray, place: Callable[[int], str]
    ) -> tuple[np.ndarray, np.ndarray]:
        """Also where on a road each origin was put."""
        while self.block:
            try:
                return self._in_blocks(origins, destinations, place)
            except TooBigError:
                self.block = min(self.block, max(len(origins), len(destinations), 2)) // 2
        raise InputError(f"{self.name}: even a table of two stops is too big for it. Raise its --max-table-size.")

    def _in_blocks(
        self, origins: np.ndarray, destinations: np.ndarray, place: Callable[[int], str]
    ) -> tuple[np.ndarray, np.ndarray]:
        times, on_road = np.zeros((len(origins), len(destinations))), origins.copy()
        groups = (np.array_split(np.arange(size), -(-size // self.block)) for size in times.shape)
        for rows, columns in product(*groups):
            if origins is destinations and rows[0] == columns[0]:
                if len(asked := rows) < 2:  # OSRM refuses a lone coordinate
                    continue
                reply = self.ask_table(origins[rows], None)
            else:
                asked = np.concatenate([rows, columns])
                reply = self.ask_table(np.vstack([origins[rows], destinations[columns]]), len(rows))
            blamed = osrm_reply.unmatched_coordinate(reply)
            source = self.name if blamed is None or blamed >= len(asked) else place(int(asked[blamed]))
            part = osrm_reply.durations(reply, source)
            if part.shape != (len(rows), len(columns)):
                wanted = f"{len(rows)} by {len(columns)}"
                raise InputError(f"{self.name}: the reply has shape {part.shape}, not {wanted}. Is it an OSRM server?")
            times[np.ix_(rows, columns)] = part
            if (found := osrm_reply.waypoints(reply, "sources", len(rows))[0]) is not None:
                on_road[rows] = found[:, ::-1]
        return times, on_road

    def _walked(self, walk: np.ndarray) -> list[Way]:
        while self.legs_at_once:
            try:
                borders = [*range(0, len(walk) - 1, self.legs_at_once), len(walk) - 1]
                parts = (walk[low : high + 1] for low, high in pairwise(borders))
                return [way for part in parts for way in osrm_reply.ways(self.ask_route(part), len(part), self.name)]
            except TooBigError:
                self.legs_at_once = min(self.legs_at_once, len(walk) - 1) // 2
        raise InputError(f"{self.name}: even a route of one leg is too big for it. Raise its --max-viaroute-size.")
