"""How a problem's times and weights are spread, so that a few huge ones do not set the scale for the rest."""

from dataclasses import dataclass

import numpy as np

from minlat.model.travel import Travel

SAMPLED_ORIGINS, SAMPLED_DESTINATIONS = 16, 15_000
# A value is an outlier at so many times that below which this share lies. Up to a tenth of the stops may be far away.
FAR_BEYOND, BULK = 32, 0.8
WIDE = 2.0**10  # times the typical value. If the largest is less, it may set the scale


@dataclass(frozen=True, eq=False)
class Spread:
    """`typical` is the size of what a search must tell apart: a short leg, or a middling weight."""

    sample: np.ndarray  # all above zero, and at least one
    typical: float
    largest: float

    @property
    def is_wide(self) -> bool:
        return self.largest > WIDE * self.typical

    @property
    def usual(self) -> float:
        """The most that a value can be without being an outlier."""
        rank = int(BULK * (len(self.sample) - 1))
        return min(self.largest, FAR_BEYOND * float(np.partition(self.sample, rank)[rank]))

    @property
    def widest_gap(self) -> float:
        """The middle, on a logarithmic scale, of the widest range above `typical` that holds no value."""
        logs = np.log(np.sort(np.append(self.sample[self.sample > self.typical], [self.typical, self.largest])))
        low = int(np.diff(logs).argmax())
        return float(np.exp(logs[low : low + 2].mean()))


def spread_of(amounts: np.ndarray) -> Spread:
    """Of weights or service times."""
    sample = _above_zero(amounts[:: 1 + len(amounts) // SAMPLED_DESTINATIONS], amounts)
    return Spread(sample, float(np.sort(sample)[(len(sample) - 1) // 2]), float(amounts.max()) or 1.0)


def spread_of_legs(travel: Travel) -> Spread:
    rows = np.arange(len(longest := travel.longest))
    origins, destinations = (rows[:: 1 + len(rows) // most] for most in (SAMPLED_ORIGINS, SAMPLED_DESTINATIONS))
    legs = travel.between(origins[:, None], destinations).astype(np.float64)
    shortest = legs.min(axis=1, where=legs > 0, initial=np.inf)
    typical = spread_of(np.where(shortest < np.inf, shortest, 0) if legs.any() else longest).typical
    return Spread(_above_zero(legs, longest), typical, max(typical, float(longest.max())))


def _above_zero(sample: np.ndarray, whole: np.ndarray) -> np.ndarray:
    values = sample if sample.any() else whole if whole.any() else np.ones(1)
    return values[values > 0].astype(np.float64)
