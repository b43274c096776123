"""Where things are. A place is not a job: several may be at one."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from minlat.model.travel import MetricTravel, Travel

USUAL_PROFILE = "car"
ASSUMED_KMH = {USUAL_PROFILE: 30.0, "bike": 12.0, "foot": 4.0}  # in town, measured along the straight line


@dataclass(frozen=True, eq=False)
class Places:
    travel: Travel  # between them
    positions: np.ndarray | None = None  # (x, y) of each on a map
    geographic: bool = False  # the positions are (longitude, latitude) in degrees
    profiles: Mapping[str, Travel] = field(default_factory=dict)  # by name, for the shifts that travel otherwise


def places_at(travel: MetricTravel, profiles: Mapping[str, Travel]) -> Places:
    """They are drawn at the points that their times come from."""
    geographic = travel.metric in ("geo", "great_circle")
    return Places(travel, travel.degrees[:, ::-1] if geographic else travel.points[:, :2], geographic, profiles)
