"""Where each vehicle drives: along the roads if the problem knows them, else in straight lines."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from minlat.model.answer import Answer
from minlat.model.problem import Problem
from minlat.model.roads import Street, Streets, Way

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


def tracks_of(answer: Answer, places: np.ndarray) -> list[Track]:
    """One for each route. `places` are where the stops are drawn, whose longitudes may run on past 180."""
    walks = _walks(answer)
    if (ways := _ways_of(answer.problem, walks)) is None:
        return [Track(places[walk.rows], walk.marked, None) for walk in walks]
    tracks = []
    for walk, legs in zip(walks, ways, strict=True):
        points = np.vstack([legs[0].points[:1] if legs else places[walk.rows], *(leg.points[1:] for leg in legs)])
        marks = np.cumsum([0, *(len(leg.points) - 1 for leg in legs)])
        tracks.append(Track(_beside(points, places), marks[walk.marked], walk.metres(legs)))
    return tracks


def metres_of(answer: Answer) -> list[list[float]] | None:
    """By route, the length of each leg."""
    if answer.problem.details.roads is None or (ways := _ways_of(answer.problem, walks := _walks(answer))) is None:
        return None
    return [walk.metres(legs) for walk, legs in zip(walks, ways, strict=True)]


def ways_of(answer: Answer) -> list[list[Way]] | None:
    """By route, the way to each job, each reload and any end."""
    if (ways := _ways_of(answer.problem, walks := _walks(answer))) is None:
        return None

    def joined(legs: list[Way]) -> Way:
        return Way(np.vstack([each.points for each in legs]), sum(each.metres for each in legs))

    return [
        [joined(legs[low:high]) for low, high in pairwise(walk.calls.tolist())]
        for walk, legs in zip(walks, ways, strict=True)
    ]


def road_warnings(result: Answer) -> list[str]:
    if (roads := result.problem.details.roads) is None or metres_of(result) is not None:
        return []
    return [failure for profile in result.problem.travels if (failure := roads.by(profile).failure)]


def streets_of(source: Streets | None, low: np.ndarray, high: np.ndarray) -> list[Street]:
    return [] if source is None else source.streets(low, high, MOST_STREET_POINTS)


class _Walk(NamedTuple):
    """Every row that a vehicle passes. A return or a reload is not `marked`: it is part of the leg to the next job."""

    rows: np.ndarray
    kinds: np.ndarray
    profile: str = ""

    @property
    def marked(self) -> np.ndarray:
        return np.flatnonzero(~np.isin(self.kinds, ("return", "reload")))

    @property
    def calls(self) -> np.ndarray:
        return np.flatnonzero(self.kinds != "return")

    def metres(self, ways: list[Way]) -> list[float]:
        return [sum(way.metres for way in ways[low:high]) for low, high in pairwise(self.marked.tolist())]


def _walks(answer: Answer) -> list[_Walk]:
    plan, walks = answer.plan, []
    for index in plan.used:
        kinds = np.array((steps := plan.steps(index)).kinds)
        rows, shift = steps.rows[kinds != "break"], plan.shift(index)
        if answer.problem.follows_vroom and len(rows) > 1 and not answer.problem.legs(shift, rows[:1], rows[1:2]).any():
            rows[0] = rows[1]  # a vehicle with no start begins at its first job
        walks.append(_Walk(rows, kinds[kinds != "break"], shift.profile))
    return walks or [_Walk(np.array([plan.shift(0).start]), np.array(["start"]))]


def _ways_of(problem: Problem, walks: list[_Walk]) -> list[list[Way]] | None:
    roads, found = problem.details.roads, []
    if roads is None or problem.positions is None:
        return None
    for walk in walks:
        if (ways := roads.by(walk.profile).ways(problem.positions[walk.rows])) is None:
            return None
        found.append(ways)
    return found


def _beside(points: np.ndarray, places: np.ndarray) -> np.ndarray:
    return np.column_stack([points[:, 0] % 360, points[:, 1]]) if places[:, 0].max() > 180 else points
