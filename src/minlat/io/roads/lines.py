"""Straight lines on the Earth, for a caller that must have a shape and a length for each leg."""

import numpy as np

from minlat.model.roads import Street, Way
from minlat.model.travel import MetricTravel

_A_METRE_A_SECOND = 3.6  # km/h


class StraightLines:
    """They stand in for `Roads`, and know no times."""

    profile = failure = ""

    def by(self, profile: str) -> "StraightLines":
        return self

    def times(self, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        return np.full((len(origins), len(destinations)), np.nan)

    def ways(self, walk: np.ndarray) -> list[Way]:
        travel, legs = MetricTravel(walk[:, ::-1], "great_circle", "none", _A_METRE_A_SECOND), np.arange(len(walk) - 1)
        return [Way(walk[at : at + 2], metres) for at, metres in enumerate(travel.between(legs, legs + 1).tolist())]

    def streets(self, low: np.ndarray, high: np.ndarray, most_points: int) -> list[Street]:
        return []
