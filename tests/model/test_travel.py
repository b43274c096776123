import math

import numpy as np
import pytest

from minlat.model.travel import BLOCK, STRIP, MatrixTravel, decimal_scale


@pytest.mark.parametrize("place", [0, BLOCK - 1, BLOCK, 2 * BLOCK + 4])
@pytest.mark.parametrize(
    ("odd", "scale"), [(7.0, 10), (1e300, 10), (0.125, 1000), (9.000001, 10**6), (1 / 3, math.inf)]
)
def test_the_number_with_the_most_decimals_sets_the_scale_wherever_it_is(place, odd, scale):
    values = np.arange(2 * BLOCK + 5) / 10
    values[place] = odd
    assert decimal_scale(values) == scale


@pytest.mark.parametrize("pair", [(0, 1), (1, 0), (STRIP - 1, STRIP), (2 * STRIP + 2, 3), (2 * STRIP + 1, 2 * STRIP)])
def test_one_leg_makes_a_matrix_asymmetric_wherever_it_is(pair):
    times = np.random.default_rng(1).integers(1, 99, (2 * STRIP + 3, 2 * STRIP + 3))
    times, odd = times + times.T, np.zeros(times.shape, bool)
    odd[pair] = True
    assert MatrixTravel(times, odd | odd.T).symmetric
    assert not MatrixTravel(times, odd).symmetric
    assert not MatrixTravel(times + odd).symmetric
