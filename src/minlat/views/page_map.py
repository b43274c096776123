"""The page's map: paths for an SVG, and where each pin stands on it. It reads with no script, which only moves it."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from minlat.model.answer import Answer
from minlat.model.roads import Streets
from minlat.model.travel import EARTH_RADIUS_KM
from minlat.views.canvas import arrival_shades
from minlat.views.duties import Duty
from minlat.views.itineraries import Card
from minlat.views.map_frame import map_places, map_stretch, round_length
from minlat.views.tracks import CREDIT, Track, streets_of, tracks_of
from minlat.views.wording import distance, last_start

ACROSS = 40_000  # whole units, so fine that the deepest zoom shows no steps
COARSE_ACROSS, MOST_FINE_POINTS = 4000, 100_000
FLATTEST, TALLEST, MARGIN = 0.62, 0.9, 0.06
SHADES = 24  # of a lone route
MAJOR_RANK, MINOR_RANK = 2, 4
DENSITIES = {"few": 80, "many": 2000, "crowd": np.inf}  # the most stops for each size of pin


class Drawn(NamedTuple):
    """One vehicle's lines. `back` is the way to its end."""

    number: int
    lines: list[tuple[str, str]]  # each with its colour
    back: str


def density_of(stops: int) -> str:
    return next(name for name, limit in DENSITIES.items() if stops <= limit)


class Frame:
    """An empty map that has room for some points, each (x, y) or (longitude, latitude)."""

    def __init__(self, points: np.ndarray, stretch: float, geographic: bool, shape: float = 0) -> None:
        """`shape` is its height over its width. By default it follows the points."""
        self.stretch, self.geographic = np.array([1, stretch]), geographic
        low, high = points.min(axis=0) * self.stretch, points.max(axis=0) * self.stretch
        across, up = np.maximum(high - low, (high - low).max() / 1000 or 0.01) * (1 + 2 * MARGIN)
        shape = shape or float(np.clip(up / across, FLATTEST, TALLEST))
        self.size = np.array([1, shape]) * max(across, up / shape)
        self.corner = (low + high - self.size) / 2
        self.width = ACROSS if len(points) <= MOST_FINE_POINTS else COARSE_ACROSS
        self.height = round(self.width * shape)

    @property
    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """Its lower left corner, and its upper right."""
        return self.corner / self.stretch, (self.corner + self.size) / self.stretch

    def at(self, point: np.ndarray) -> str:
        """As CSS."""
        left, up = 100 * (point * self.stretch - self.corner) / self.size
        return f"left:{left:.3f}%;top:{100 - up:.3f}%"

    def streets(self, source: Streets | None) -> dict[str, str]:
        """By how bold they are."""
        groups: dict[str, list[np.ndarray]] = {"faint": [], "minor": [], "major": []}
        for points, rank in streets_of(source, *self.bounds):
            groups["major" if rank <= MAJOR_RANK else "minor" if rank <= MINOR_RANK else "faint"].append(points)
        return {name: self.path(lines) for name, lines in groups.items() if lines}

    def metres_across(self) -> float | None:
        """None across a continent, where no one scale holds."""
        metres = 1000 * np.radians(EARTH_RADIUS_KM) * self.size[0] / self.stretch[1]
        return float(metres) if self.geographic and metres < 2.5e6 else None

    def scale(self) -> tuple[float, str]:
        """The scale bar's share of the width, and its words."""
        metres = round_length((across := self.metres_across() or 1) / 5)
        return round(100 * metres / across, 2), distance(metres).replace(".0 ", " ")

    def path(self, lines: Iterable[np.ndarray]) -> str:
        parts = []
        for line in lines:
            shares = (line * self.stretch - self.corner) / self.size
            grid = np.rint(shares * (self.width, -self.height) + (0, self.height)).astype(np.int64)
            steps = np.diff(grid, axis=0)
            numbers = " ".join(map(str, steps[steps.any(axis=1)].ravel().tolist())) or "0 0"
            parts.append(f"M{grid[0, 0]} {grid[0, 1]}l{numbers.replace(' -', '-')}")
        return "".join(parts)


class PageMap(Frame):
    def __init__(self, result: Answer, *, is_by_vehicle: bool = False, shape: float = 0) -> None:
        """Unless it `is_by_vehicle`, the lone route of a single day is coloured by time."""
        self.result, self.places, geographic = result, map_places(result.problem), result.problem.places.geographic
        self.tracks = tracks_of(result, self.places)
        self.by_road = self.tracks[0].metres is not None
        self.credit = CREDIT if self.by_road else ""
        points = np.vstack([self.places, *(track.points for track in self.tracks if self.by_road)]).astype(np.float64)
        super().__init__(points, map_stretch(self.places, geographic), geographic, shape)
        self.is_by_vehicle = is_by_vehicle or len(self.tracks) > 1 or result.problem.clock.days > 1
        self.latest, self.shades = last_start(result) or 1, arrival_shades(SHADES)

    def pin(self, row: int) -> str:
        return self.at(self.places[row])

    def colour(self, duty: Duty, start: float) -> str:
        return duty.colour if self.is_by_vehicle else self.shades[int(self._shade(np.array(start)))]

    def routes(self, duties: Iterable[Duty]) -> Iterator[Drawn]:
        for duty in duties:
            track, starts, borders = self.tracks[duty.number - 1], duty.starts, [0, duty.stops]
            if not self.is_by_vehicle:
                borders[1:1] = (1 + np.flatnonzero(np.diff(self._shade(np.array(starts))))).tolist()
            lines = [(self.colour(duty, starts[a]), self.path([track.leg(a, b)])) for a, b in pairwise(borders)]
            yield Drawn(duty.number, lines, self._back(track, duty.stops))

    def shared(self, lines: Iterable[Card]) -> dict[int, list[Card]]:
        """By row, all the jobs at its place, for those whose pins would hide each other."""
        found: dict[str, list[Card]] = {}
        for line in (line for line in lines if line.kind == "stop"):
            found.setdefault(self.pin(line.row), []).append(line)
        return {line.row: together for together in found.values() if together[1:] for line in together}

    def bases(self) -> list[int]:
        return list(self.result.problem.rows.bases)

    def _shade(self, starts: np.ndarray) -> np.ndarray:
        return np.minimum(starts / self.latest * SHADES, SHADES - 1).astype(np.int64)

    def _back(self, track: Track, stops: int) -> str:
        return self.path([track.leg(stops, stops + 1)]) if len(track.marks) > stops + 1 else ""
