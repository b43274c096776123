"""What a replanned day has behind it, and what the rest of that day owes to the plan before."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from minlat.model.stops import StopId

if TYPE_CHECKING:
    from minlat.model.day.schedule import Schedule
    from minlat.model.problem import Problem


class Visit(NamedTuple):
    """`leg` is the driving from the place before."""

    stop: StopId
    leg: float
    arrival: float
    start: float
    leave: float


class Booking(NamedTuple):
    """Where a stop stood in a plan. One that was left out has no vehicle."""

    stop: StopId
    vehicle: StopId | None = None
    start: float | None = None


class Course(NamedTuple):
    """One vehicle's day so far. Its stops and their times cannot change."""

    rows: np.ndarray
    visits: tuple[Visit, ...]
    behind: Schedule  # of those stops and any break that has begun, if it goes on to more
    idle: Schedule | None  # of the way to its end, if it does not. None if there is no such way
    broken_at: float | None  # the time of the replanning that first missed it
    has_left: bool  # its base, where the goods are


@dataclass(frozen=True, eq=False, kw_only=True)
class Past:
    now: float
    courses: tuple[Course, ...]  # for each shift
    order: tuple[int, ...]  # of the shifts in the answer. Those of the plan before keep their places and colours
    rest: Problem  # from now on, as a day of its own with the same rows and shifts. Its bases include the past stops
    given: Problem  # as it was read, without the past
    planned: list[np.ndarray]  # the plan before, without the stops that are cancelled. It may break a rule by now
    before: tuple[Booking, ...]
    aboard: Mapping[int, StopId]  # by row, the vehicle that carries a stop's goods
    closed: frozenset[int]  # rows that are marked as done, though no vehicle had them
    collected: bool


class Commitments(NamedTuple):
    """What the rest of a day has that a fresh day has not."""

    underway: Mapping[int, float]  # for each shift that has left, what its way to its end costs with no further stop
    keepers: Mapping[int, int]  # by row, the shift that had the stop, and still may
    promised: frozenset[int]  # the rows that the plan before served
    least_gain: float  # in cost, for which a stop leaves its keeper
    opened: frozenset[int] = frozenset()  # the rows that the vehicles under way started from


UNCOMMITTED = Commitments({}, {}, frozenset(), 0)
