"""Asymmetric and weighted problems on one core: their costs in 5 s, and their kicks a second."""

from time import perf_counter

import numpy as np
from cases import parser

import minlat
from minlat.engine.rng import make_rng
from minlat.engine.scaling import scale_problem
from minlat.engine.totals import mean_arc_cost
from minlat.engine.tour.candidates import make_candidates
from minlat.engine.tour.descent import WORK
from minlat.engine.tour.kicks import descend_from, make_annealing, run_kicks
from minlat.experiments import generate

KICKS = 10_000

data = parser(__doc__, data=True).parse_args().data
for name in ("monaco200.osrm.json", "kro124p.atsp", "ftv170.atsp"):
    if data.has(name):
        problem = minlat.read(data.file(name), objective="path")
        print(name, minlat.solve(problem, time_limit=5, workers=1).cost, flush=True)
    else:
        print(name, "is not under --data")


def rates(problem: minlat.Problem) -> np.ndarray:
    """Kicks a second, at the temperature that a founder ends on; and work a second, in moves priced."""
    dense = scale_problem(problem).dense()
    near, state = make_candidates(dense), make_annealing(dense, make_rng(np.random.default_rng(1)))
    descend_from(dense, near, state, np.arange(len(dense.weight)))
    began, state.work.tally[WORK] = perf_counter(), 0
    run_kicks(dense, near, state, KICKS, 0.25 * mean_arc_cost(state.current, np.inf), np.zeros(0, np.int64))
    return np.array([KICKS, state.work.tally[WORK]]) / (perf_counter() - began)


random, points = np.random.default_rng(1), generate.uniform(500, seed=1)
times = np.linalg.norm(points[:, None] - points, axis=2)
one_way, weights = times * random.uniform(1, 1.3, times.shape), random.integers(1, 6, len(points))
problems = {
    "symmetric": minlat.Problem.from_matrix(times),
    "asymmetric": minlat.Problem.from_matrix(one_way),
    "weighted": minlat.Problem.from_matrix(times, weights=weights),
    "both, with service": minlat.Problem.from_matrix(one_way, weights=weights, service=random.random(len(points)) * 20),
}
rounds = [[rates(problem) for problem in problems.values()] for _ in range(5)]
for name, (kicks, work) in zip(problems, np.median(rounds, axis=0), strict=True):
    print(f"{name:20}{kicks:8.0f} kicks and {work / 1e6:4.0f} million moves a second at 500 customers")
