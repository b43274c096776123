import numpy as np
import pytest

from minlat import Problem, Vehicle
from minlat.algorithms import nearest_first as module
from minlat.model.plan.score import fault_of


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


def test_a_day_takes_what_can_start_soonest():
    """1 is nearest, but opens late. 3 would keep the vehicle out after its shift."""
    fleet, points = [Vehicle(end=0, until=40)], [(0, 0), (1, 0), (3, 0), (19, 0)]
    problem = Problem.from_coordinates(points, windows={1: (10, 12)}, fleet=fleet)
    assert [route.tolist() for route in module.nearest_first(problem)] == [[2, 1]]


def random_day(rng):
    def perhaps(value):
        return value if rng.random() < 0.5 else None

    times = np.where(rng.random((12, 12)) < 0.05, np.inf, rng.uniform(1, 12, (12, 12)))
    windows = [perhaps([(at, at + 9), (at + 30, at + 35)][: rng.integers(1, 3)]) for at in rng.integers(0, 50, 10)]
    fleet = [
        Vehicle(
            start=rng.integers(2),
            end=perhaps(rng.integers(2)),
            from_=rng.integers(10),
            until=perhaps(rng.integers(45, 90)),
            capacity=perhaps(9),
            skills=perhaps(["gas"]) or (),
            max_stops=perhaps(4),
            **perhaps({"break_": 8, "break_from": 20, "break_to": rng.integers(20, 30)}) or {},
        )
        for _ in range(3)
    ]
    return Problem.from_matrix(
        times,
        service=rng.integers(0, 7, 12),
        demands=rng.integers(0, 5, 12),
        windows=[None, None, *windows],
        skills={5: ["gas"]},
        fleet=fleet,
        vehicles=rng.integers(1, 4),
        allow_late=rng.random() < 0.3,
    )


def test_a_days_plan_breaks_no_rule_and_no_stop_fits_at_the_end_of_a_route():
    rng = np.random.default_rng(1)
    for _ in range(60):
        plan = module.nearest_first(problem := random_day(rng))
        assert fault_of(problem, plan) is None
        for row in np.setdiff1d(range(2, 12), np.concatenate(plan)):
            for vehicle in (index for index, shift in enumerate(problem.fleet.shifts) if not shift.pauses):
                assert fault_of(problem, [*plan[:vehicle], np.append(plan[vehicle], row), *plan[vehicle + 1 :]])
