"""VROOM's deliveries and pickups, for each job and kind of load."""

from typing import NamedTuple

import numpy as np

from minlat.io.vroom.jobs import Job
from minlat.io.vroom.vehicles import Crew

_MOST_MEASURES = 100


class Loads(NamedTuple):
    """Each array is by [job, measure]."""

    measures: tuple[str, ...]
    deliveries: np.ndarray
    pickups: np.ndarray

    @property
    def are_collected(self) -> np.ndarray:
        """By job, whether it only hands goods over."""
        return np.logical_and(~self.deliveries.any(axis=1), self.pickups.any(axis=1))

    @property
    def demands(self) -> np.ndarray:
        return np.where(self.are_collected[:, None], self.pickups, self.deliveries)

    @property
    def returns(self) -> np.ndarray:
        return self.pickups * ~self.are_collected[:, None]


def read(jobs: list[Job], crews: list[Crew]) -> Loads:
    count = _measure_count(jobs, crews)
    deliveries, pickups = (
        np.array([amounts or [0] * count for amounts in each]).reshape(len(jobs), count)
        for each in ([job.delivery for job in jobs], [job.pickup for job in jobs])
    )
    measures = ("",) if count == 1 else tuple(f"load {measure + 1}" for measure in range(count))
    return Loads(measures, deliveries, pickups)


def _measure_count(jobs: list[Job], crews: list[Crew]) -> int:
    given = [(crew.entry, "capacity", crew.capacity) for crew in crews]
    given += [(job.entry, key, getattr(job, key)) for job in jobs for key in ("delivery", "pickup")]
    count = next((len(amounts) for _, _, amounts in given if amounts), 0)
    for entry, key, amounts in given:
        if len(amounts) > _MOST_MEASURES:
            raise entry.error(f'"{key}" has more entries than the limit of {_MOST_MEASURES}. Keep those that can bind.')
        if len(amounts) not in (0, count):
            cause = f'"{key}" is a list of {len(amounts)}, but the amounts before it are lists of {count}'
            raise entry.error(f"{cause}. Give every capacity and amount the same length.")
    return count
