"""Where things are. A place is not a job: several may be at one."""

from dataclasses import dataclass

import numpy as np

from minlat.model.travel import Travel


@dataclass(frozen=True, eq=False)
class Places:
    travel: Travel  # between them
    positions: np.ndarray | None = None  # (x, y) of each on a map
    geographic: bool = False  # the positions are (longitude, latitude) in degrees
