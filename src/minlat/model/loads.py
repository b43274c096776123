"""What a vehicle may carry, and whether a fleet can carry a problem's demands at all."""

import math

import numpy as np

from minlat.errors import InputError, StopError
from minlat.model.stops import Rows

LOAD_TOLERANCE = 1e-9  # of the capacity: fractional demands such as 0.1 and 0.2 must fit in 0.3
LARGEST_LOAD = 2**59  # of all demands together, which leaves int64 room to add to them


def most_load(capacity: float | None, demands: np.ndarray) -> float:
    """What a vehicle may carry."""
    if capacity is None:
        return math.inf
    return capacity if demands.dtype.kind == "i" else capacity * (1 + LOAD_TOLERANCE)


def check_demands(demands: np.ndarray, rows: Rows, vehicles: int, capacity: float | None) -> None:
    demands = np.where(np.arange(len(demands)) == rows.depot, 0, demands)
    largest, total = int(demands.argmax()), sum(demands.tolist())
    stop = f"stop {rows.ids[largest]!r}: the demand {demands[largest]:.13g}"
    if not total <= LARGEST_LOAD:
        raise StopError(f"{stop} is too large for 64-bit integers. Use larger units.", largest)
    if capacity is None:
        return
    if demands[largest] > (most := most_load(capacity, demands)):
        least = math.ceil(total / demands[largest] - LOAD_TOLERANCE)
        cure = f"Split the stop, or use at least {least} vehicle{'s' * (least > 1)} that can carry that much."
        raise StopError(f"{stop} is above the capacity {capacity:.13g}. {cure}", largest)
    if (least := int(-(-total // most))) > vehicles:
        fleet = f"{vehicles} vehicles of capacity {capacity:.13g} hold" if vehicles > 1 else "one vehicle holds"
        raise InputError(
            f"the demands add up to {total:.13g}, but {fleet} {vehicles * capacity:.13g}. "
            f"It takes at least {least} vehicles."
        )
