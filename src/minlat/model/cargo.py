"""What a vehicle carries along its route.

A trip begins at the start or at a reload. There the vehicle leaves what it has collected for the depot, and takes
on what it will deliver from there. The goods of a pair stay aboard until their delivery.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from minlat.model.jobs import Jobs


class Cargo(NamedTuple):
    """Each is by [row, measure]."""

    loaded: np.ndarray  # for the job, when its trip begins
    change: np.ndarray  # in the load, at the job
    gathered: np.ndarray  # at the job, and carried until its trip ends

    def along(self, rows: np.ndarray, begins: np.ndarray, aboard: np.ndarray, gathered: np.ndarray) -> np.ndarray:
        """[step, measure]: the load after each of these rows. `begins` marks those at which a trip does, as the first.

        The vehicle comes with goods `aboard` that it will deliver, and has `gathered` others for the depot.
        """
        firsts, is_job = np.flatnonzero(begins), ~begins[:, None]
        changes = (self.change[rows] * is_job).astype(np.result_type(self.change, aboard, gathered))
        changes[firsts] = np.add.reduceat(self.loaded[rows] * is_job, firsts)
        changes[firsts[1:]] -= np.add.reduceat(self.gathered[rows] * is_job, firsts)[:-1]
        changes[firsts[1:2]] -= gathered
        return np.cumsum(changes, axis=0) + aboard + gathered


def cargo_of(jobs: Jobs, aboard: Collection[int] = ()) -> Cargo:
    """The goods of the jobs that are `aboard` need no loading."""
    loads, gathered = jobs.loads.astype(jobs.bulk.dtype), np.zeros_like(jobs.bulk)
    for row, amounts in jobs.returns.items():
        gathered[row] = amounts
    collected, deliveries, pickups = list(jobs.collected), list(jobs.pickup), list(jobs.deliveries)
    gathered[collected] += loads[collected]
    loads[collected] = 0
    change = gathered - loads
    change[pickups] += loads[deliveries]
    loads[[*deliveries, *aboard]] = 0
    return Cargo(loads, change, gathered)


def is_mixed(jobs: Jobs, capacities: Sequence[Sequence[float]]) -> bool:
    """Whether a load could both rise and fall where that matters. Otherwise the sum of the demands says what fits."""
    if not (jobs.collected or jobs.returns) or not jobs.measures:
        return False
    change, room = cargo_of(jobs).change, np.min(capacities, axis=0)
    return bool(((change > 0).any(axis=0) & (change < 0).any(axis=0) & (jobs.bulk.sum(axis=0) > room)).any())
