"""Where each vehicle drives: along the roads if the problem knows them, else in straight lines."""

from typing import NamedTuple

import numpy as np

from minlat.model.problem import Problem, details_of
from minlat.model.result import Result, Route
from minlat.model.roads import Street, Way
from minlat.views.visits import walk_rows

MOST_STREET_POINTS = 60_000  # about half a megabyte of a page
CREDIT = "Roads \u00a9 OpenStreetMap contributors"


class Track(NamedTuple):
    """`marks` has the index in `points` of the start, of each stop, and of any end. `metres` is by leg."""

    points: np.ndarray
    marks: np.ndarray
    metres: list[float] | None

    def leg(self, first: int, last: int) -> np.ndarray:
        """From one mark to another."""
        return self.points[self.marks[first] : self.marks[last] + 1]


def tracks_of(problem: Problem, routes: list[Route], places: np.ndarray) -> list[Track]:
    """One for each route. `places` are where the stops are drawn, whose longitudes may run on past 180."""
    walks = [walk_rows(problem, route) for route in routes]
    if (ways := _ways_of(problem, routes)) is None:
        return [Track(places[walk], np.arange(len(walk)), None) for walk in walks]
    tracks = []
    for walk, legs in zip(walks, ways, strict=True):
        points = np.vstack([legs[0].points[:1] if legs else places[walk], *(leg.points[1:] for leg in legs)])
        marks = np.cumsum([0, *(len(leg.points) - 1 for leg in legs)])
        tracks.append(Track(_beside(points, places), marks, [leg.metres for leg in legs]))
    return tracks


def metres_of(result: Result) -> list[list[float]] | None:
    """By route, the length of each leg."""
    ways = _ways_of(result.problem, result.routes)
    return None if ways is None else [[leg.metres for leg in legs] for legs in ways]


def road_warnings(result: Result) -> list[str]:
    roads = details_of(result.problem).roads
    return [roads.failure] if roads and metres_of(result) is None and roads.failure else []


def streets_of(problem: Problem, low: np.ndarray, high: np.ndarray) -> list[Street]:
    roads = details_of(problem).roads
    return [] if roads is None else roads.streets(low, high, MOST_STREET_POINTS)


def _ways_of(problem: Problem, routes: list[Route]) -> list[list[Way]] | None:
    details, found = details_of(problem), []
    if details.roads is None or details.positions is None:
        return None
    for route in routes:
        if (ways := details.roads.ways(details.positions[walk_rows(problem, route)])) is None:
            return None
        found.append(ways)
    return found


def _beside(points: np.ndarray, places: np.ndarray) -> np.ndarray:
    return np.column_stack([points[:, 0] % 360, points[:, 1]]) if places[:, 0].max() > 180 else points
