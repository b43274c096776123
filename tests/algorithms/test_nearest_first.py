import numpy as np
import pytest

from minlat import Problem
from minlat.algorithms import nearest_first as module


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "great_circle"])
@pytest.mark.parametrize("options", [{"end": 9}, {"vehicles": 7, "capacity": 120, "demands": np.arange(400) % 5}])
def test_the_tree_and_the_scan_agree(metric, options, monkeypatch):
    points = np.random.default_rng(0).random((400, 2)) * 60
    points[200:300] = points[5]
    problem = Problem.from_coordinates(points, metric=metric, depot=7, **options)
    scanned = [route.tolist() for route in module.nearest_first(problem)]
    monkeypatch.setattr(module, "SCAN_UP_TO", 0)
    assert [route.tolist() for route in module.nearest_first(problem)] == scanned


def test_a_leg_that_does_not_exist_is_not_the_nearest():
    problem = Problem.from_matrix([[0, None, 9, 5], [1, 0, 1, 1], [1, 1, 0, 1], [1, 3, 2, 0]])
    assert module.nearest_first(problem)[0].tolist() == [3, 2, 1]


def test_the_vehicle_that_is_free_first_takes_the_nearest_stop_that_fits():
    points, demands = [(x, 0) for x in (0, 1, -5, 2, 3, 4)], [0, 1, 1, 1, 2, 1]
    problem = Problem.from_coordinates(points, vehicles=2, capacity=3, demands=demands)
    assert [route.tolist() for route in module.nearest_first(problem)] == [[1, 4], [3, 5, 2]]
