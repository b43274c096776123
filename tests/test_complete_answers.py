"""However a search starts and whenever it stops, its answer is a whole plan, truly priced."""

import itertools
import math

import numpy as np
import pytest
from naive import random_fleet, random_problem, scattered

import minlat
from minlat.algorithms import memetic, run

# Customers, and whether there is a fleet. With little effort the larger ones are coarsened, and have long routes.
SHAPES = {
    "memetic": [(8, False), (40, False), (230, False), (8, True), (40, True), (260, True)],
    "auto": [(7, False), (7, True), (20, True)],
    "exact": [(16, False), (11, True)],
    "gils": [(20, False)],
    "dm": [(20, False)],
    "mdm": [(20, False)],
}
CASES = [(algorithm, *shape) for algorithm, shapes in SHAPES.items() for shape in shapes]


def solvable(customers, fleet, seed):
    """A problem with a random mix of features, its naive scorer, and two plans for it: a poor one and a fair one."""
    for attempt in itertools.count(100 * seed):
        problem, score = random_fleet(customers, attempt, fill=0.7) if fleet else random_problem(customers, attempt)
        stops = [stop for stop in problem.ids if stop not in (problem.depot, problem.end)]
        stops += [] if problem.end is None else [problem.end]
        poor = [part.tolist() for part in np.array_split(stops, problem.vehicles)]
        if sum(map(score, poor)) < math.inf:
            break
    fair = minlat.solve(problem, algorithm="memetic", iterations=100, initial=poor)
    return problem, score, poor, [route.stops for route in fair.routes]


def stopping_at(call, by_ctrl_c):
    calls = itertools.count()

    def callback(_):
        if (stop := next(calls) == call) and by_ctrl_c:
            raise KeyboardInterrupt
        return stop

    return callback


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("algorithm", "customers", "fleet"), CASES)
def test_every_stop_is_served_once_at_the_true_cost_and_no_worse_than_the_start(
    algorithm, customers, fleet, seed, monkeypatch
):
    monkeypatch.setattr(run, "PROGRESS_EVERY", 0)  # so that the callback is asked wherever the search can stop
    rng = np.random.default_rng([seed, customers])
    problem, score, poor, fair = solvable(customers, fleet, seed)
    wanted = sorted(stop for stop in problem.ids if stop != problem.depot)
    targets = [None, 1e18, sum(map(score, fair)) * 1.01]
    for initial, target, limit, stops, workers in itertools.product(
        [None, poor, fair], targets, [None, 1e-9, 0.004], [False, True], [1, 3]
    ):
        call, by_ctrl_c = int(2 ** rng.uniform(0, 7)) - 1, rng.random() < 0.3
        options = {"algorithm": algorithm, "initial": initial, "target": target, "time_limit": limit}
        options |= {"workers": workers, "seed": int(rng.integers(99))}
        options |= {"iterations": {"memetic": int(rng.choice([30, 300])), "auto": 300, "exact": None}.get(algorithm, 3)}
        setting = options | {"call": call if stops else None, "by_ctrl_c": by_ctrl_c}
        try:
            result = minlat.solve(problem, progress=stopping_at(call, by_ctrl_c) if stops else None, **options)
        except minlat.Interrupted as interruption:
            result = interruption.result
        except KeyboardInterrupt:
            assert initial is None and stops and by_ctrl_c, setting  # it came before the first plan
            continue
        except minlat.InfeasibleError:
            assert initial is None and (problem.capacity or np.isinf(problem.matrix()).any()), setting
            continue
        routes = [route.stops for route in result.routes]
        assert sorted(itertools.chain(*routes)) == wanted and len(routes) <= problem.vehicles, setting
        assert result.cost == pytest.approx(sum(map(score, routes)), rel=1e-11), setting
        assert initial is None or result.cost <= sum(map(score, initial)) * (1 + 1e-11), setting
        assert result.trace[-1].cost == result.cost, setting


@pytest.mark.parametrize(
    "spoil",
    [
        lambda order: order[[0, -1]],
        lambda order: np.delete(order, 3),
        lambda order: np.insert(order, 1, order[-2]),
        lambda order: np.insert(order, 2, order[-1]),
        lambda order: np.insert(order, [2, 3, 4], 0),
    ],
    ids=["empty", "a stop is lost", "a stop comes twice", "the end comes early", "too many routes"],
)
@pytest.mark.parametrize("vehicles", [1, 3])
def test_a_faulty_search_cannot_give_the_answer(spoil, vehicles, monkeypatch):
    problem = scattered(20, seed=1, vehicles=vehicles)
    start = minlat.evaluate(problem, [range(1, 21)])
    minlat.solve(problem, iterations=1)  # so that the kernels are loaded before the search is spoilt
    monkeypatch.setattr(
        memetic.Memetic, "search", lambda _, scaled, run, options: run.offer(spoil(np.arange(22))) or False
    )
    assert minlat.solve(problem, initial=start.routes).routes == start.routes
    assert sorted(stop for route in minlat.solve(problem).routes for stop in route.stops) == list(range(1, 21))
