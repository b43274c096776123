import itertools
import math
import pickle

import numpy as np
import pytest
from naive import brute_force, random_problem, scattered

import minlat
from minlat import Problem

HEURISTICS = ["gils", "dm", "mdm", "memetic"]
ALGORITHMS = [*HEURISTICS, "exact", "auto"]


@pytest.mark.parametrize("seed", range(120))
def test_every_algorithm_matches_brute_force_on_every_mix_of_features(seed):
    problem, score = random_problem(seed % 8, seed)
    best = brute_force(problem, score)
    for algorithm in ALGORITHMS:
        result = minlat.solve(problem, algorithm=algorithm)
        assert result.cost == pytest.approx(best, rel=1e-9), algorithm
        assert result.cost == pytest.approx(score(result.routes[0].stops), rel=1e-11)
        assert result.optimal == (result.algorithm == "exact")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("points", "path", "circuit"),
    [
        ([(0, 0)], 0, 0),
        ([(0, 0), (3, 4)], 5, 15),
        ([(0, 0), (3, 4), (3, 4)], 10, 20),
        ([(1, 1)] * 9, 0, 0),
        ([(0, 0), (3, 0), (1, 0), (2, 0)], 6, 12),
    ],
)
def test_tiny_problems(algorithm, points, path, circuit):
    for objective, cost in (("path", path), ("circuit", circuit)):
        problem = Problem.from_coordinates(points, objective=objective, rounding="nearest")
        result = minlat.solve(problem, algorithm=algorithm)
        assert (result.cost, type(result.cost)) == (cost, int)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_stops_of_zero_weight_come_last_and_briskly(algorithm):
    places = [0, 7, 1, 5, 3, 9, 2, 8, 6]
    problem = Problem.from_coordinates([(x, 0) for x in places], ids=places, weights=[x == 1 for x in places])
    assert minlat.solve(problem, algorithm=algorithm).routes[0].stops == sorted(places)[1:]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_two_dead_ends_have_no_answer(algorithm):
    problem = Problem.from_matrix([[0, 1, 1], [None, 0, None], [None, None, 0]], ids="abc")
    with pytest.raises(minlat.InfeasibleError, match="no route"):
        minlat.solve(problem, algorithm=algorithm)


@pytest.mark.parametrize("algorithm", HEURISTICS)
def test_a_seed_gives_one_route_and_the_trace_falls_to_its_cost(algorithm):
    problem = scattered(60, seed=1)
    result, again = (minlat.solve(problem, algorithm=algorithm, seed=7) for _ in range(2))
    assert result.routes == again.routes
    assert result.trace[-1].cost == result.cost
    assert all(a.cost > b.cost and a.seconds <= b.seconds for a, b in itertools.pairwise(result.trace))
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize("algorithm", HEURISTICS)
def test_a_target_ends_the_search(algorithm):
    problem = scattered(150, seed=2)
    best = minlat.solve(problem, algorithm="memetic").cost
    assert best < minlat.solve(problem, algorithm=algorithm, target=1.3 * best).cost <= 1.3 * best


@pytest.mark.parametrize("algorithm", [*HEURISTICS, "exact"])
def test_the_answer_is_never_worse_than_the_initial_route(algorithm):
    problem = scattered(19, seed=3, weights=np.arange(20) / 7, end=4)
    good = minlat.solve(problem, algorithm="gils")
    hurried = minlat.solve(problem, algorithm=algorithm, time_limit=1e-9, initial=good.routes)
    assert hurried.cost <= good.cost
    assert not hurried.optimal


@pytest.mark.parametrize("algorithm", [*HEURISTICS, "exact"])
def test_the_shortest_time_limit_still_gives_a_route(algorithm):
    problem = scattered(19, seed=3)
    assert sorted(minlat.solve(problem, algorithm=algorithm, time_limit=1e-9).routes[0].stops) == list(range(1, 20))


@pytest.mark.parametrize("algorithm", HEURISTICS)
def test_a_callback_or_ctrl_c_ends_the_search_with_its_best_route(algorithm):
    def press_ctrl_c(progress):
        if progress.cost is not None:
            raise KeyboardInterrupt

    problem = scattered(100, seed=4)
    stopped = minlat.solve(problem, algorithm=algorithm, time_limit=1e6, progress=lambda now: now.cost is not None)
    assert stopped.cost == minlat.evaluate(problem, stopped.routes).cost
    with pytest.raises(minlat.Interrupted) as caught:
        minlat.solve(problem, algorithm=algorithm, time_limit=1e6, progress=press_ctrl_c)
    assert caught.value.result.cost == minlat.evaluate(problem, caught.value.result.routes).cost


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "best"}, "unknown"),
        ({"algorithm": "exact", "iterations": 5}, "do not apply to exact"),
        ({"time_limit": -1}, "above zero"),
        ({"time_limit": math.nan}, "finite"),
        ({"iterations": 0}, "at least 1"),
        ({"seed": -1}, "seed"),
        ({"workers": 0}, "workers"),
        ({"settings": minlat.PaperSettings()}, "only to gils"),
        ({"initial": [[1, 2, 1]]}, "initial route is not valid"),
    ],
)
def test_wrong_options_are_refused_with_the_cause(options, message):
    with pytest.raises(minlat.InputError, match=message):
        minlat.solve(scattered(30, seed=0), **options)


@pytest.mark.parametrize("unit", [1e-12, 1e-3, 1e9])
def test_the_unit_of_time_does_not_change_the_route(unit):
    points = np.random.default_rng(5).random((12, 2))
    plain, scaled = (minlat.solve(Problem.from_coordinates(points * factor)) for factor in (1, unit))
    assert scaled.routes[0].stops == plain.routes[0].stops
    assert scaled.cost == pytest.approx(plain.cost * unit)


@pytest.mark.parametrize("weighted", [False, True])
def test_a_route_is_found_where_most_legs_do_not_exist(weighted):
    rng = np.random.default_rng(0)
    points = rng.random((150, 2)) * 1000
    times = np.linalg.norm(points[:, None] - points, axis=2)
    reach = np.sort(times, axis=1)[:, 9:10]
    times[(times > reach) & (times > reach.T)] = np.inf
    stops = minlat.solve(Problem.from_matrix(times, weights=rng.integers(0, 2, 150) if weighted else 1)).routes[0].stops
    assert np.isfinite(times[[0, *stops[:-1]], stops]).all()


@pytest.mark.parametrize("options", [{"iterations": 10**400}, {"time_limit": 1e308}, {"workers": 10**30}])
def test_a_limit_beyond_all_reach_is_no_error(options):
    result = minlat.solve(
        scattered(30, seed=0),
        algorithm="mdm" if "iterations" in options else "auto",
        progress=lambda _: True,
        **options,
    )
    assert len(result.routes[0].stops) == 30
