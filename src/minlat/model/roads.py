"""What a problem whose times are by road can say of those roads. All points are (longitude, latitude)."""

from typing import NamedTuple, Protocol

import numpy as np


class Way(NamedTuple):
    """One leg as it is driven."""

    points: np.ndarray
    metres: float


class Street(NamedTuple):
    points: np.ndarray
    rank: int  # 0 for a motorway, and higher the smaller it is


class Streets(Protocol):
    def streets(self, low: np.ndarray, high: np.ndarray, most_points: int) -> list[Street]:
        """Those between two corners. The smallest are left out until the rest have few enough points."""


class Roads(Streets, Protocol):
    profile: str  # how the vehicles travel, if that is known
    failure: str  # the warning that `ways` gave, if any

    def by(self, profile: str) -> "Roads":
        """The same roads, for a shift with this profile."""

    def times(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        """Seconds, and infinity where there is no way."""

    def ways(self, walk: np.ndarray) -> list[Way] | None:
        """One for each leg. None, with a warning, if they are not to be had."""
