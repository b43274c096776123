import numpy as np
import pytest
from naive import best_sharing, random_fleet, scattered

import minlat
from minlat import Problem
from minlat.algorithms.fleet import groups, strategy
from minlat.algorithms.nearest_first import nearest_first
from minlat.model.plan.score import score_of

TRIANGLE = [[0, 10, 20], [10, 0, 15], [20, 15, 0]]


def loaded(customers, vehicles, seed, fill=0.95, **options):
    demands = np.random.default_rng(seed).integers(1, 10, customers + 1)
    capacity = int(demands[1:].sum() / vehicles / fill) + 1
    return scattered(customers, seed, vehicles=vehicles, capacity=capacity, demands=demands, **options)


@pytest.mark.parametrize("algorithm", ["auto", "memetic"])
@pytest.mark.parametrize(("vehicles", "cost"), [(1, 35), (2, 30), (10**9, 30)])
def test_the_triangle(algorithm, vehicles, cost):
    result = minlat.solve(Problem.from_matrix(TRIANGLE, vehicles=vehicles), algorithm=algorithm)
    assert (result.cost, len(result.routes)) == (cost, min(vehicles, 2))


@pytest.mark.parametrize("seed", range(200))
def test_both_algorithms_match_brute_force_on_every_mix_of_features(seed):
    problem, score = random_fleet(seed % 7, seed)
    best = best_sharing(problem, score)
    for algorithm in ("exact", "memetic"):
        if best == np.inf:
            with pytest.raises(minlat.InfeasibleError, match="no feasible plan"):
                minlat.solve(problem, algorithm=algorithm)
            continue
        result = minlat.solve(problem, algorithm=algorithm)
        assert result.cost == pytest.approx(best, rel=1e-9), algorithm
        assert result.cost == pytest.approx(sum(score(route.stops) for route in result.routes), rel=1e-11)
        assert len(result.routes) <= problem.vehicles
        assert result.optimal == (algorithm == "exact")


@pytest.mark.parametrize("seed", range(30))
def test_small_problems_match_exact(seed):
    problem = random_fleet(9 + seed % 5, seed, fill=0.8)[0] if seed % 2 else loaded(13, 3, seed)
    best = minlat.solve(problem, algorithm="exact").cost
    assert minlat.solve(problem, algorithm="memetic").cost == pytest.approx(best, rel=1e-9)


@pytest.mark.parametrize("algorithm", ["exact", "memetic"])
def test_a_circuit_leaves_a_vehicle_at_home_if_its_return_costs_more_than_it_saves(algorithm):
    problem = Problem.from_coordinates([(0, 0), (50, 0), (51, 0)], vehicles=2, objective="circuit")
    result = minlat.solve(problem, algorithm=algorithm)
    assert (result.cost, [route.stops for route in result.routes]) == (203, [[1, 2]])


@pytest.mark.parametrize("algorithm", ["exact", "memetic"])
def test_stops_of_zero_weight_go_to_the_vehicle_that_is_near(algorithm):
    places = [0, 10, -10, 12, -11, 11, -12]
    problem = Problem.from_coordinates([(x, 0) for x in places], ids=places, weights=[0, 1, 1, 0, 0, 0, 0], vehicles=2)
    routes = minlat.solve(problem, algorithm=algorithm).routes
    assert sorted(route.stops for route in routes) == [[-10, -11, -12], [10, 11, 12]]


@pytest.mark.parametrize("algorithm", ["exact", "memetic"])
def test_fractional_demands_that_fill_a_vehicle_fit(algorithm):
    problem = scattered(5, 1, vehicles=2, capacity=0.3, demands=[0, 0.1, 0.2, 0.1, 0.1, 0.1])
    assert [route.load for route in minlat.solve(problem, algorithm=algorithm).routes] == [0.3, 0.3]


@pytest.mark.parametrize("customers", [3, 30])
def test_an_overloaded_plan_is_never_an_answer(customers):
    problem = scattered(customers, 1, vehicles=customers - 1, capacity=10, demands=6)
    with pytest.raises(minlat.InfeasibleError, match="no feasible plan"):
        minlat.solve(problem)


def test_a_packing_with_no_room_to_spare_is_found():
    rng = np.random.default_rng(0)
    demands = np.concatenate([np.diff([0, *np.sort(rng.choice(99, 5, replace=False)) + 1, 100]) for _ in range(8)])
    problem = scattered(48, 2, vehicles=8, capacity=100, demands=[0, *rng.permutation(demands)])
    assert [route.load for route in minlat.solve(problem).routes] == [100] * 8


@pytest.mark.parametrize("algorithm", ["gils", "dm", "mdm"])
def test_the_papers_algorithms_are_refused(algorithm):
    with pytest.raises(minlat.InputError, match="single route"):
        minlat.solve(scattered(5, 1, vehicles=2), algorithm=algorithm)


@pytest.mark.parametrize(("customers", "vehicles"), [(60, 5), (260, 2), (700, 14), (700, 200)])
def test_a_seed_gives_one_plan_for_any_workers_and_it_beats_nearest_first(customers, vehicles):
    problem = loaded(customers, vehicles, 3, fill=0.85)
    one, three = (minlat.solve(problem, iterations=8_000, workers=count) for count in (1, 3))
    assert one.routes == three.routes
    assert one.trace[-1].cost == one.cost < score_of(problem, nearest_first(problem)).cost
    assert minlat.solve(problem, iterations=20, initial=one.routes, seed=2).cost <= one.cost
    assert minlat.solve(problem, time_limit=1e-9).cost > one.cost


@pytest.mark.parametrize("shape", ["plain", "asymmetric"])
def test_groups_come_close_to_the_search_of_all_routes(shape, monkeypatch):
    rng = np.random.default_rng(2)
    points = rng.random((300, 2)) * 60
    times = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(1, 1.3, (300, 300))
    fleet = {"vehicles": 10, "capacity": 31, "demands": 1}
    problem = Problem.from_coordinates(points, objective="circuit", **fleet)
    if shape == "asymmetric":
        times[rng.random((300, 300)) < 0.05] = np.inf
        problem = Problem.from_matrix(times, weights=rng.integers(0, 4, 300), service=0.5, **fleet)
    whole = minlat.solve(problem, iterations=20_000).cost
    monkeypatch.setattr(strategy, "NEVER_WHOLE", 0)
    monkeypatch.setattr(groups, "REGION", 60)
    assert minlat.solve(problem, iterations=20_000).cost < 1.04 * whole


def test_a_target_a_callback_and_ctrl_c_end_the_search():
    def press_ctrl_c(progress):
        if progress.cost is not None:
            raise KeyboardInterrupt

    problem = loaded(120, 6, 4)
    best = minlat.solve(problem).cost
    assert best < minlat.solve(problem, target=1.3 * best).cost <= 1.3 * best
    assert minlat.solve(problem, time_limit=1e6, progress=lambda now: now.cost is not None).cost < 2 * best
    with pytest.raises(minlat.Interrupted) as caught:
        minlat.solve(problem, time_limit=1e6, progress=press_ctrl_c)
    assert caught.value.result.cost == minlat.evaluate(problem, caught.value.result.routes).cost
