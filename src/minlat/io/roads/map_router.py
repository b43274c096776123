"""A map file as a router: OSRM, in this process."""

import weakref
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from minlat.errors import InputError
from minlat.geo import plane
from minlat.geo.map_file import MapFile
from minlat.geo.shapes import Shapes, Stretch
from minlat.io.roads import network, osrm_reply, snapping
from minlat.io.roads.router import Reply, Router
from minlat.io.roads.snapping import Spot
from minlat.model.roads import Street, Way
from minlat.spelling import option

CLOSURE_METRES = 30  # from the road that is meant
_TRAVELLING = {"car": "by car", "bike": "by bike", "foot": "on foot"}
_UNUSED = ("intersections", "maneuver")  # most of a route's reply


def map_router(path: str, profile: str, closed: Sequence[tuple[float, float]]) -> "MapRouter":
    """`closed` has the latitude and longitude of each road that is shut."""
    network.check_installed()
    shapes, stretches = Shapes(file := MapFile(path)), []
    for place in closed:
        if (stretch := shapes.stretch_at(np.array(place[::-1]), CLOSURE_METRES)) is None:
            cause = f"{file.name} has no road within {CLOSURE_METRES} m of it"
            raise InputError(f"{option('closed', place)}: {cause}. Give a point on the road, with its latitude first.")
        stretches.append(stretch)
    return MapRouter(file, shapes, profile, stretches)


class MapRouter(Router):
    block = 1000  # a second or so, during which Ctrl-C is not heard

    def __init__(self, file: MapFile, shapes: Shapes, profile: str, closed: Sequence[Stretch]) -> None:
        super().__init__()
        self._file, self._shapes, self._closed = file, shapes, closed
        self.name, self.profile, self._folder = file.name, profile, network.prepared(file, shapes, profile, closed)
        self._opened: list[Any] = []
        self._others: dict[str, MapRouter] = {}
        self._spots: dict[tuple[float, ...], Spot] = {}
        shut = ", ".join(f"{each.metres:,.0f} m of {each.name or 'a road with no name'}" for each in closed)
        self.notes = (
            f"Travel times are {_TRAVELLING[profile]} on the roads of {file.name}, by OSRM, with no traffic.",
            *[f"These are shut, each between two junctions: {shut}."] * bool(closed),
        )

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_opened": []}

    def by(self, profile: str) -> "MapRouter":
        if profile in ("", self.profile):
            return self
        if profile not in self._others:
            self._others[profile] = MapRouter(self._file, self._shapes, profile, self._closed)
            self._others[profile].remembers = self.remembers
        return self._others[profile]

    def ask_table(self, points: np.ndarray, origins: int | None) -> Reply:
        everyone = list(range(len(points)))
        parts = {} if origins is None else {"sources": everyone[:origins], "destinations": everyone[origins:]}
        return self._ask("Table", points, **parts)

    def ask_route(self, points: np.ndarray) -> Reply:
        return self._ask("Route", points, overview="false", steps=True, geometries="geojson", continue_straight=False)

    def streets(self, low: np.ndarray, high: np.ndarray, most_points: int) -> list[Street]:
        return self._shapes.streets(low, high, most_points)

    def nearest(self, point: np.ndarray, count: int) -> np.ndarray:
        found = self._ask("Nearest", point[None], number_of_results=count).get("waypoints")
        return np.array([each["location"] for each in found] if found else [point], np.float64)

    def joined(self, points: np.ndarray) -> np.ndarray:
        reply = self.ask_table(np.vstack([points, points[:1]]), len(points))
        found = osrm_reply.waypoints(reply, "sources", len(points))[0]
        return points if found is None else found[:, ::-1]

    def _table(
        self, origins: np.ndarray, destinations: np.ndarray, place: Callable[[int], str]
    ) -> tuple[np.ndarray, np.ndarray]:
        """Stops that are cut off get a table of their own, or OSRM would move them."""
        is_square, count = origins is destinations, len(origins)
        spots = self._spots_of(origins if is_square else np.vstack([origins, destinations]))
        points, parts = np.array([spot.point for spot in spots]), np.array([spot.part for spot in spots], object)
        if all(part is None for part in parts):
            return super()._table(own := points[:count], own if is_square else points[count:], place)
        times, on_road = np.full((count, len(destinations)), np.inf), points[:count].copy()
        for part in set(parts[:count]) - {snapping.NOWHERE}:
            rows, ends = np.flatnonzero(parts[:count] == part), slice(0 if is_square else count, None)
            if len(columns := np.flatnonzero(parts[ends] == part)):
                own, others = points[rows], points[ends][columns]
                block, found = super()._table(own, own if is_square else others, lambda at: place(rows[at]))  # noqa: B023
                if part is None:
                    on_road[rows] = found
                if part is None or max(map(plane.apart, own, found)) < snapping.SHORT_WALK_METRES:
                    times[np.ix_(rows, columns)] = block
        if is_square:
            np.fill_diagonal(times, 0)
        return times, on_road

    def _walked(self, walk: np.ndarray) -> list[Way]:
        return super()._walked(np.array([spot.point for spot in self._spots_of(walk)]))

    def _spots_of(self, points: np.ndarray) -> list[Spot]:
        keys = list(map(tuple, points.tolist()))
        if any(key not in self._spots for key in keys):
            self._spots = dict(zip(keys, snapping.spots_of(points, self, self._shapes), strict=True)) | self._spots
        return [self._spots[key] for key in keys]

    def _engine(self) -> Any:
        """The bindings print a page of complaints if one is still alive when Python ends."""
        import osrm

        try:
            if not self._opened:
                base = str(self._folder / network.BASE)
                self._opened.append(osrm.OSRM(storage_config=base, use_shared_memory=False, use_mmap=True))
                weakref.finalize(self, self._opened.clear)
            return self._opened[0]
        except RuntimeError as error:
            cause = f"its prepared copy cannot be opened ({str(error)[:200]})"
            raise InputError(f"{self.name}: {cause}. Delete {self._folder}, and it is prepared again.") from None

    def _ask(self, service: str, points: np.ndarray, **options: Any) -> Reply:
        import osrm

        coordinates = list(map(tuple, points.round(6).tolist()))  # as a server is given them
        count = options.pop("number_of_results", None)  # which is no keyword of the bindings
        request = getattr(osrm, f"{service}Parameters")(coordinates=coordinates, generate_hints=False, **options)
        if count is not None:
            request.number_of_results = count
        answer = getattr(self._engine(), service)
        try:
            return _plain(answer(request), osrm.Object, osrm.Array)
        except RuntimeError as error:
            code, _, message = str(error).partition(" - ")
            return {"code": code, "message": message}


def _plain(value: Any, mapping: Any, array: Any) -> Any:
    """OSRM's own containers as dicts and lists. The items of an array are all of one kind."""
    if type(value) is mapping:
        return {key: _plain(value[key], mapping, array) for key in value if key not in _UNUSED}
    if type(value) is not array:
        return value
    items = list(value)
    return [_plain(item, mapping, array) for item in items] if items and type(items[0]) in (mapping, array) else items
