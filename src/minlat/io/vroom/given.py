"""What a VROOM problem says that no plan depends on, and that its solution repeats."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from minlat.io.vroom.entries import Place
from minlat.io.vroom.vehicles import Break


@dataclass(frozen=True, eq=False)
class Given:
    """The lists and arrays have an entry for each row. The place of a start that may be anywhere is None."""

    places: list[Place | None]
    descriptions: list[str]
    setups: list[float]
    priorities: list[float]
    deliveries: np.ndarray
    pickups: np.ndarray
    distances: np.ndarray | None
    vehicles: dict[Any, tuple[str, Break | None]]  # each one's description and break


class Columns(dict[str, tuple[Any, ...]]):
    """The jobs' columns for a sheet. The rest travels with them, since a Problem keeps its input only there."""

    given: Given
