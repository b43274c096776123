import numpy as np
import pytest
from naive import scattered

import minlat
from minlat.algorithms.proof import sizing


def until_gap(share, told):
    """A progress callback that stops the run once the bound is within this share of the cost."""

    def progress(now):
        told.append(now)
        return now.cost is not None and now.lower_bound > (1 - share) * now.cost

    return progress


@pytest.fixture
def eager(monkeypatch):
    """Progress is told at every chance, so that no test depends on the clock."""
    monkeypatch.setattr("minlat.algorithms.run.PROGRESS_EVERY", 0)


@pytest.mark.parametrize(
    ("customers", "options"),
    [
        (18, {"objective": "circuit", "end": 3, "service": 40}),
        (17, {"weights": np.arange(18) % 4 * 0.37}),
        (14, {"vehicles": 3, "capacity": 16, "demands": np.arange(15) % 5 + 1}),
    ],
)
def test_with_too_little_time_for_the_subsets_it_proves_what_they_do(customers, options, monkeypatch):
    monkeypatch.setattr("minlat.algorithms.proof.subsets.AMPLE_SECONDS", 1e9)
    problem = scattered(customers, 1, **options)
    proven, best = (minlat.solve(problem, algorithm="exact", time_limit=limit) for limit in (600, None))
    assert proven.optimal and proven.lower_bound == proven.cost == best.cost


def test_with_ample_time_the_subsets_prove_costs_that_are_too_large_for_the_margin():
    times = 10**14 + np.random.default_rng(0).integers(0, 4, (18, 18))
    assert minlat.solve(minlat.Problem.from_matrix(times), algorithm="exact", time_limit=600).optimal


@pytest.mark.parametrize("name", ["berlin52", "dantzig42"])
def test_it_proves_a_published_optimum(name, data):
    result = minlat.solve(minlat.read(data / f"tsplib/{name}.tsp"), algorithm="exact")
    assert (result.optimal, result.lower_bound) == (True, {"berlin52": 143721, "dantzig42": 12528}[name])


def test_progress_tells_a_rising_bound(eager):
    told = []
    result = minlat.solve(scattered(90, 4), algorithm="exact", progress=until_gap(0.1, told))
    bounds = [now.lower_bound for now in told if now.lower_bound is not None]
    assert not result.optimal and bounds == sorted(bounds) and 0 < bounds[0] < bounds[-1] <= result.lower_bound
    assert [now.done for now in told] == sorted(now.done for now in told)
    assert told[0].lower_bound is None


def test_ctrl_c_keeps_the_bound(eager):
    def press(now):
        if until_gap(0.1, [])(now):
            raise KeyboardInterrupt

    with pytest.raises(minlat.Interrupted) as caught:
        minlat.solve(scattered(90, 4), algorithm="exact", progress=press)
    assert 0.9 * caught.value.result.cost < caught.value.result.lower_bound < caught.value.result.cost


@pytest.mark.parametrize(("customers", "limit"), [(20, None), (40, 1e-9), (3000, 1e-9)])
def test_stopped_at_once_it_still_gives_a_number(customers, limit):
    result = minlat.solve(scattered(customers, 0), algorithm="exact", time_limit=limit, progress=lambda _: True)
    assert not result.optimal and 0 <= result.lower_bound < result.cost


def test_past_its_reach_it_gives_the_cheap_bound(monkeypatch):
    problem = scattered(50, 5)
    best = minlat.solve(problem, algorithm="exact")
    monkeypatch.setattr(sizing, "MOST_STOPS", 40)
    result = minlat.solve(problem, algorithm="exact")
    assert best.optimal and not result.optimal
    assert best.cost / 2 < result.lower_bound < best.cost


def test_stops_of_no_weight_still_come_briskly():
    line = minlat.Problem.from_coordinates([(step, 0) for step in range(26)], weights=[1] * 12 + [0] * 14)
    result = minlat.solve(line, algorithm="exact")
    assert result.optimal and result.routes[0].stops == list(range(1, 26))


def test_other_algorithms_give_no_bound():
    assert minlat.solve(scattered(30, 0), iterations=10).lower_bound is None
