"""Travel times in one byte each, rounded down on a logarithmic scale.

A descent mostly waits for the matrix to arrive from memory. This one is an eighth of the size and stays in
the cache. A move priced with it is never priced too high, so only the few that look good need the true times.
"""

from typing import NamedTuple

import numpy as np

from minlat.engine.jit import ix, kernel

DROPPED_BITS = 19  # of a float32, which leaves 16 steps to an octave, and 16 octaves to a byte
FINEST = 1 / 16  # of the typical time to the nearest node: anything shorter counts as zero
SAMPLE = 30  # rows that tell what is typical


class RoughTimes(NamedTuple):
    code: np.ndarray  # [origin, node]
    time: np.ndarray  # of each code


def make_rough_times(travel: np.ndarray) -> RoughTimes:
    sample = travel[:: 1 + len(travel) // SAMPLE]
    typical = np.sort(np.where(sample > 0, sample, travel[0].max()).min(axis=1))[len(sample) // 2]
    lowest = int(np.float32(max(1.0, typical * FINEST)).view(np.int32) >> DROPPED_BITS) - 1
    steps = ((lowest + np.arange(256, dtype=np.int32)) << DROPPED_BITS).view(np.float32)
    rough = RoughTimes(np.empty(travel.shape, np.uint8), np.ceil(np.minimum(steps, 2.0**60)).astype(np.int64))
    rough.time[0] = 0
    _encode(travel.ravel(), rough.code.ravel(), lowest)
    return rough


@kernel
def _encode(times: np.ndarray, codes: np.ndarray, lowest: int) -> None:
    for k in range(len(times)):
        step = np.float32(max(times[ix(k)], 0)).view(np.int32) >> DROPPED_BITS
        codes[ix(k)] = min(max(step - lowest, 0), 255)
