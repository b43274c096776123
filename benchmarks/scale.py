"""Long tours. Each runs in a process of its own, for its peak memory (Linux).

`published` gives four large TSPLIB files a minute each. `growth` gives generated stops a fixed number of kicks.
"""

import resource
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from cases import parser

import minlat
from minlat.algorithms.nearest_first import nearest_first
from minlat.experiments import generate
from minlat.model.plan.score import score_of

PUBLISHED = {"pr2392": "circuit", "fnl4461": "circuit", "usa13509": "path", "pla85900": "path"}
KICKS = 200_000


def report(name: str, result: minlat.Result, extra: str = "") -> None:
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    gain = 1 - result.cost / score_of(result.problem, nearest_first(result.problem)).cost
    figures = f"{result.cost:15} {gain:6.1%} below nearest-first {result.seconds:6.1f} s {megabytes:5.0f} MB"
    print(f"{name:17} {figures} {extra}", flush=True)


def published(name: str, file: Path) -> None:
    report(name, minlat.solve(minlat.read(file, objective=PUBLISHED[name]), time_limit=60))


def growth(kind: str, customers: int) -> None:
    problem = minlat.Problem.from_coordinates(generate.KINDS[kind](customers, 1), rounding="nearest")
    result = minlat.solve(problem, iterations=KICKS, workers=1)
    report(f"{kind} {customers}", result, f"{result.seconds / KICKS * 1e6:4.0f} microseconds a kick, set-up included")


if __name__ == "__main__":
    options = parser(__doc__, data=True)
    options.add_argument("part", choices=["published", "growth"])
    options.add_argument("names", nargs="*", default=list(PUBLISHED))
    arguments = options.parse_args()
    if arguments.part == "published":
        jobs = [(published, name, arguments.data.file(f"{name}.tsp")) for name in arguments.names]
    else:
        jobs = [(growth, kind, customers) for kind in generate.KINDS for customers in (1_000, 10_000, 100_000)]
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for job in jobs:
            pool.submit(*job).result()
