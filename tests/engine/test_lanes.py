import numpy as np
import pytest
from numba import njit

from minlat.engine.lanes import WIDTH, append_lanes, bits_of, counting, either, gather, gather_pairs, lanes, store_lanes


@njit
def work_in_lanes(numbers, indices, totals, out):
    these, at = lanes(numbers, 3), lanes(indices, 0)
    store_lanes(out, 0, either(these > 0, these * 3 - counting(), gather(numbers, at)))
    here, after = gather_pairs(totals, at, 7)
    store_lanes(out, WIDTH, after - here)
    return append_lanes(out, 2 * WIDTH, these, these < 0), bits_of(these < 0)


@pytest.mark.parametrize("seed", range(20))
def test_lanes_do_what_numpy_does(seed):
    rng = np.random.default_rng(seed)
    numbers, indices = rng.integers(-99, 99, 30, np.int32), rng.integers(0, 29, WIDTH, np.uint32)
    totals, out = np.cumsum(rng.integers(0, 2**36, 30)), np.zeros(3 * WIDTH, np.int32)
    count, bits = work_in_lanes(numbers, indices, totals, out)
    these = numbers[3 : 3 + WIDTH]
    chosen = np.where(these > 0, these * 3 - np.arange(WIDTH), numbers[indices])
    assert out[:count].tolist() == [*chosen, *np.diff(totals >> 7)[indices], *these[these < 0]]
    assert bits == sum(1 << lane for lane in range(WIDTH) if these[lane] < 0)
