"""What `exact` proves of the published cases, and how far its bound is from its route where it does not.

Each case has a process of its own, for its peak memory (POSIX). The seconds are those of the whole call of `solve`,
with the search for the route, once the kernels are loaded. The script fails if a bound passes a published cost.
"""

import resource
import sys
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext, suppress
from functools import partial
from statistics import mean
from typing import NamedTuple
from unittest import mock

import numpy as np
from cases import FLEETS, Case, parser

import minlat
from minlat.algorithms.nearest_first import nearest_first
from minlat.algorithms.proof.exact import Exact
from minlat.algorithms.proof.subsets import SubsetMethod
from minlat.model.plan.schedule import schedule
from minlat.result import result_of

PRINTED = 0.01  # a published cost with decimals is rounded to this
WEIGHTS = {"whole": lambda rng, n: rng.integers(1, 4, n), "fractional": lambda rng, n: rng.uniform(0.1, 9, n)}


class Outcome(NamedTuple):
    cost: float
    bound: float
    is_proven: bool
    seconds: float
    megabytes: float

    @property
    def gap(self) -> float:
        return 100 * (self.cost / self.bound - 1)


def measure(case: Case, poor: bool, weights: str | None, **options) -> Outcome:
    problem = case.problem
    if weights:
        drawn = WEIGHTS[weights](np.random.default_rng(options["seed"]), len(problem.ids))
        problem = minlat.Problem.from_matrix(problem.matrix(), objective=problem.objective, weights=drawn)
    solve = partial(minlat.solve, problem, algorithm="exact", **options)
    initial = result_of(schedule(problem, nearest_first(problem))) if poor else None
    with (
        mock.patch.object(Exact, "search", return_value=False) if poor else nullcontext(),
        mock.patch.object(SubsetMethod, "takes", return_value=False) if poor else nullcontext(),
    ):
        with suppress(minlat.InfeasibleError):
            solve(progress=lambda _: True)  # loads the kernels
        began = time.perf_counter()
        result = solve(initial=initial)
    seconds, peak = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Outcome(result.cost, result.lower_bound, result.optimal, seconds, peak)


def summarise(groups: dict[str, list[Outcome]]) -> None:
    print(f"\n{'':16}{'proven':>10}{'slowest':>9}{'mean gap%':>11}{'worst':>8}{'MB':>6}")
    for group, outcomes in groups.items():
        proofs, gaps = [each.seconds for each in outcomes if each.is_proven], [each.gap for each in outcomes]
        print(
            f"{group:16}{f'{len(proofs)} of {len(gaps)}':>10}{max(proofs, default=0):9.2f}",
            f"{mean(gaps):10.3f}{max(gaps):8.3f}{max(each.megabytes for each in outcomes):6.0f}",
        )


def main() -> None:
    options = parser(__doc__, data=True)
    options.add_argument("names", nargs="*", help="of sets or cases; by default all")
    options.add_argument("--fleets", action="store_true", help="the cases of fleets.csv, and not the paper's")
    options.add_argument("--stops", type=int, nargs=2, default=(0, 1000), metavar=("FEWEST", "MOST"))
    options.add_argument("--poor", action="store_true", help="the proof alone, from the nearest-first route")
    options.add_argument("--weights", choices=WEIGHTS, help="random ones for one vehicle: 1, 2 or 3; or 0.1 to 9")
    options.add_argument("--time-limit", type=float, default=60)
    options.add_argument("--workers", type=int, default=1)
    options.add_argument("--jobs", type=int, default=1, help="cases solved at once")
    options.add_argument("--seed", type=int, default=1)
    arguments = options.parse_args()

    cases = arguments.data.published(*arguments.names, **({"listed_in": FLEETS} if arguments.fleets else {}))
    cases = [case for case in cases if arguments.stops[0] <= case.customers + 1 <= arguments.stops[1]]
    names = ("poor", "weights", "time_limit", "workers", "seed")
    solve = partial(measure, **{name: getattr(arguments, name) for name in names})
    groups, passed = defaultdict(list), []
    print(f"{'':30}{'cost':>16}{'published%':>11}{'bound':>16}{'gap%':>8}{'seconds':>9}{'MB':>6}")
    with ProcessPoolExecutor(arguments.jobs, max_tasks_per_child=1) as pool:
        for case, outcome in zip(cases, pool.map(solve, cases), strict=True):
            gap = "proven" if outcome.is_proven else f"{outcome.gap:.3f}"
            published = "" if arguments.weights else f"{case.gap(outcome.cost):+.3f}"
            print(
                f"{case.row.set:14}{case.name:16}{outcome.cost:16.12g}{published:>11}",
                f"{outcome.bound:15.12g}{gap:>8}{outcome.seconds:9.2f}{outcome.megabytes:6.0f}",
                flush=True,
            )
            groups[case.row.set].append(outcome)
            passed += [case.name] * (not arguments.weights and outcome.bound > case.row.published_best + PRINTED)
    summarise(groups)
    if passed:
        sys.exit(f"The bound is above the published cost of {', '.join(passed)}.")


if __name__ == "__main__":
    main()
