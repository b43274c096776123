"""Restate VROOM's deliveries and pickups as demands, whose sum on a route is all that a capacity limits."""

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
    demands: np.ndarray


def read(jobs: list[Job], crews: list[Crew]) -> Loads:
    count = _measure_count(jobs, crews)
    deliveries, pickups = (
        np.array([amounts or [0] * count for amounts in each]).reshape(len(jobs), count)
        for each in ([job.delivery for job in jobs], [job.pickup for job in jobs])
    )
    demands = np.maximum(deliveries, pickups)
    for measure in range(count):
        # A load that only falls is greatest at the start, and one that only rises at the end. Either is a sum.
        gains = pickups[:, measure] - deliveries[:, measure]
        least_room = min((crew.capacity[measure] for crew in crews if crew.capacity), default=np.inf)
        if (gains > 0).any() and (gains < 0).any() and sum(demands[:, measure].tolist()) > least_room:
            cause = ' together with other jobs\' "delivery" of the same goods, where a vehicle could be full'
            cure = "Plan them apart, or give each its own entry in the capacities."
            raise jobs[int((gains > 0).argmax())].entry.refusal("pickup", cause, cure)
    measures = ("",) if count == 1 else tuple(f"load {measure + 1}" for measure in range(count))
    return Loads(measures, deliveries, pickups, demands)


def _measure_count(jobs: list[Job], crews: list[Crew]) -> int:
    given = [(crew.entry, "capacity", crew.capacity) for crew in crews]
    given += [(job.entry, key, getattr(job, key)) for job in jobs for key in ("delivery", "pickup")]
    count = next((len(amounts) for _, _, amounts in given if amounts), 0)
    for entry, key, amounts in given:
        if len(amounts) > _MOST_MEASURES:
            raise entry.error(f'"{key}" has more entries than the limit of {_MOST_MEASURES}. Keep those that can bind.')
        if len(amounts) not in (0, count):
            cause = f'"{key}" is a list of {len(amounts)}, but the amounts before it are lists of {count}'
            raise entry.error(f"{cause}. Give every capacity, delivery and pickup the same length.")
    return count
