"""Where things are. A place is not a job: several may be at one."""

from dataclasses import dataclass

import numpy as np

from minlat.model.travel import MetricTravel, Travel


@dataclass(frozen=True, eq=False)
class Places:
    travel: Travel  # between them
    positions: np.ndarray | None = None  # (x, y) of each on a map
    geographic: bool = False  # the positions are (longitude, latitude) in degrees


def places_at(travel: MetricTravel) -> Places:
    """They are drawn at the points that their times come from."""
    geographic = travel.metric in ("geo", "great_circle")
    return Places(travel, travel.degrees[:, ::-1] if geographic else travel.points[:, :2], geographic)
