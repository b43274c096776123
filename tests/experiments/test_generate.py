import numpy as np
import pytest
from scipy.spatial import KDTree

from minlat import InputError
from minlat.experiments.generate import clustered, uniform


@pytest.mark.parametrize("kind", [uniform, clustered])
@pytest.mark.parametrize("customers", [0, 1, 300])
def test_a_seed_fixes_the_points(kind, customers):
    points = kind(customers, 1)
    assert (points.shape, points.dtype) == ((customers + 1, 2), np.int64)
    assert np.array_equal(points, kind(customers, 1))
    assert not np.array_equal(points, kind(customers, 2))


@pytest.mark.parametrize(("customers", "side"), [(200, 100), (500, 500), (1000, 500), (4000, 1000)])
def test_uniform_points_fill_the_published_square(customers, side):
    points = uniform(customers, 1)
    assert 0 <= points.min() < 0.02 * side and 0.98 * side < points.max() <= side


def test_clustered_points_have_nearer_neighbours_and_some_lie_far_out():
    def gaps(points):
        return KDTree(points).query(points, k=2)[0][:, 1] / np.ptp(points)

    in_towns, even = gaps(clustered(1000, 1)), gaps(uniform(1000, 1))
    assert np.median(in_towns) < np.median(even) / 2
    assert in_towns.max() > even.max()


@pytest.mark.parametrize(("customers", "seed"), [(-1, 1), (2.5, 1), (10**12, 1), (5, -1)])
def test_wrong_arguments_are_refused(customers, seed):
    with pytest.raises(InputError):
        uniform(customers, seed)
