import numpy as np
import pytest
from naive import scattered

import minlat
from minlat.algorithms import memetic


@pytest.mark.parametrize("vehicles", [1, 3])
def test_short_searches_meet_a_target_long_before_the_effort_is_spent(vehicles):
    problem = scattered(90, seed=5, vehicles=vehicles)
    target = minlat.solve(problem).cost * 1.001
    one, two = (minlat.solve(problem, target=target, iterations=10**12, workers=workers) for workers in (1, 2))
    assert one.cost <= target
    assert one.routes == two.routes


def test_a_missed_target_leaves_most_of_the_effort_to_the_last_search(monkeypatch):
    kicks = []

    def search_tour(search, meter, initial):
        kicks.append(meter.effort.kicks)
        return np.arange(search.scaled.end + 1)

    monkeypatch.setattr(memetic, "search_tour", search_tour)
    minlat.solve(scattered(30, seed=1), algorithm="memetic", target=1, iterations=16_000)
    assert kicks[-4:] == [250, 500, 1_000, 14_250]
