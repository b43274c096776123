"""A map's streets and water, as lines: to draw under the routes, to put stops on the right road, and to shut one."""

import json
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from minlat.geo import cache, plane
from minlat.geo.map_file import MapFile, module_command
from minlat.geo.plane import PER_DEGREE
from minlat.model.roads import Street

LAYOUT = 1  # of the files. It is part of their folder's name
POINTS, STREETS, WATERS, NAMES = "map.points", "map.streets", "map.waters", "map.names"
_PLACE = np.dtype(("<i4", 2))
# At a junction, a road for cars meets another.
POINT = np.dtype([("place", _PLACE), ("node", "<i8"), ("is_junction", "?")])
# Streets of one `part` are joined by some way, if only a path or a ferry. A water's rank is its number of banks.
LINE = np.dtype(
    [("first", "<i8"), ("count", "<i4"), ("rank", "<i4"), ("part", "<i4"), ("low", _PLACE), ("high", _PLACE)]
)
RANKS = (  # of OpenStreetMap's highway tag. Any other way has the next rank, and is not drawn
    "motorway trunk motorway_link trunk_link",
    "primary primary_link",
    "secondary secondary_link",
    "tertiary tertiary_link",
    "residential unclassified living_street road",
    "service pedestrian track cycleway",
    "footway path steps",
)
LAST_ROAD = 5
PAVEMENT_METRES = 12  # by which a path must be nearer than a road, to be the one that is meant


class Stretch(NamedTuple):
    """Of one street, between two junctions."""

    name: str
    nodes: list[int]
    metres: float


class Shapes:
    def __init__(self, file: MapFile) -> None:
        def steps(draft: Path, scratch: Path) -> cache.Steps:
            return {"tracing its streets": module_command("minlat.geo.tracing", file.linked_in(scratch), draft)}

        self.folder = cache.prepared(f"{file.key(LAYOUT)}-shapes", file.name, "for drawing", steps)

    def __getstate__(self) -> dict[str, Path]:
        return {"folder": self.folder}

    def streets(self, low: np.ndarray, high: np.ndarray, most_points: int) -> list[Street]:
        found = _within(self._streets, low, high)
        found = found[found["rank"] < len(RANKS)]
        totals = np.bincount(found["rank"], found["count"], len(RANKS)).cumsum()
        return [Street(self._of(line), int(line["rank"])) for line in found[totals[found["rank"]] <= most_points]]

    def is_across_water(self, start: np.ndarray, end: np.ndarray) -> bool:
        """Both banks lie between them. With one, either is afloat."""
        lines = _within(self._waters, np.minimum(start, end), np.maximum(start, end))
        crossed = (plane.are_crossed(start, end, plane.segments_of(self._of(line))).sum() for line in lines)
        return sum(count * banks for count, banks in zip(crossed, lines["rank"], strict=True)) > 1

    def part_at(self, point: np.ndarray) -> int | None:
        """Of the street that the point is on."""
        found = self._nearest(point, 5, 0)
        return None if found is None else int(self._streets["part"][found[0]])

    def stretch_at(self, point: np.ndarray, reach: float) -> Stretch | None:
        if (found := self._nearest(point, reach, PAVEMENT_METRES)) is None:
            return None
        line, at = self._streets[found[0]], found[1]
        points = self._points[line["first"] :][: line["count"]]
        ends = np.flatnonzero(points["is_junction"])
        points = points[ends[ends <= at].max(initial=0) : ends[ends > at].min(initial=len(points)) + 1]
        metres = sum(plane.steps_along(points["place"] / PER_DEGREE))
        return Stretch(json.loads((self.folder / NAMES).read_bytes())[found[0]], points["node"].tolist(), metres)

    def _nearest(self, point: np.ndarray, reach: float, path_extra: float) -> tuple[int, int] | None:
        """The street, and which of its segments."""
        margin, found = reach / plane.scale_at(point[1]), []
        for index in np.flatnonzero(_are_within(self._streets, point - margin, point + margin)).tolist():
            metres = plane.to_segments(point, plane.segments_of(self._of(line := self._streets[index])))[0]
            if metres.min() <= reach:
                found.append((metres.min() + path_extra * (line["rank"] > LAST_ROAD), index, int(metres.argmin())))
        return min(found)[1:] if found else None

    def _of(self, line: np.void) -> np.ndarray:
        return np.array(self._points["place"][line["first"] :][: line["count"]], np.float64) / PER_DEGREE

    @cached_property
    def _points(self) -> np.ndarray:
        return self._mapped(POINTS, POINT)

    @cached_property
    def _streets(self) -> np.ndarray:
        return self._mapped(STREETS, LINE)

    @cached_property
    def _waters(self) -> np.ndarray:
        return self._mapped(WATERS, LINE)

    def _mapped(self, name: str, kind: np.dtype) -> np.ndarray:
        try:
            return np.asarray(np.memmap(self.folder / name, kind, "r"))
        except (OSError, ValueError):  # it has none, or the cache has been cleared since
            return np.zeros(0, kind)


def _are_within(lines: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    (west, south), (east, north) = low * PER_DEGREE, high * PER_DEGREE
    highs, lows = lines["high"], lines["low"]
    return (highs[:, 0] >= west) & (lows[:, 0] <= east) & (highs[:, 1] >= south) & (lows[:, 1] <= north)


def _within(lines: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    return lines[_are_within(lines, low, high)]
