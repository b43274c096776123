"""Working days, on one core.

`quality`: the cases of days.csv beside their reference costs. `peers`: the made-up days beside OR-Tools and VROOM
(`pip install ortools pyvroom` first). `large`: generated days, with their peak memory (Linux).
"""

import csv
import resource
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean
from time import perf_counter

import day_peers
from cases import Data, parser
from day_cases import generated

import minlat
from minlat.algorithms.nearest_first import nearest_first
from minlat.model.plan.plan import Rank
from minlat.model.plan.schedule import schedule

with Path(__file__).with_name("days.csv").open(encoding="utf-8") as file:
    CASES = {row["instance"]: row for row in csv.DictReader(file)}
SECONDS = {"days": 10, "booked": 10, "windows": 1, "solomon": 5}
MADE_UP = ("days", "booked")
MOST_FOR_VROOM = 500  # stops. It has no time limit here, and needs far more than ten minutes for 1,000
ROUNDED = 0.005  # the reference costs have two decimals
warnings.simplefilter("ignore", minlat.MinlatWarning)


def read(data: Data, name: str) -> minlat.Problem:
    if (case := CASES[name])["set"] not in MADE_UP:
        suffix = ".vrp" if case["set"] == "windows" else ".txt"
        return minlat.read(data.file(name + suffix), vehicles=int(case["vehicles"]))
    stops, fleet, times = (data.file(f"{name}-{part}.csv") for part in ("stops", "fleet", "times"))
    return minlat.read(stops, fleet=fleet, matrix=times)


def ranked(problem: minlat.Problem, routes: object) -> Rank:
    """`evaluate` refuses a plan that breaks a rule."""
    return minlat.evaluate(problem, routes).plan.rank


def solved(problem: minlat.Problem, seconds: float, seed: int = 1) -> Rank:
    return ranked(problem, minlat.solve(problem, time_limit=seconds, workers=1, seed=seed))


def quality(data: Data, names: list[str], seconds: float | None, seeds: list[int], jobs: int) -> None:
    with ProcessPoolExecutor(jobs) as pool:
        for group, usual in SECONDS.items():
            chosen = [name for name in names if CASES[name]["set"] == group]
            problems, references = [read(data, name) for name in chosen], [float(CASES[n]["reference"]) for n in chosen]
            for seed in seeds if chosen else ():
                ranks = list(pool.map(partial(solved, seconds=seconds or usual, seed=seed), problems))
                over = [rank.cost - reference for rank, reference in zip(ranks, references, strict=True)]
                gaps = [100 * each / max(1, reference) for each, reference in zip(over, references, strict=True)]
                print(f"{group}, seed {seed}: mean {mean(gaps):+.3f}%", end=", ")
                print(f"{sum(each <= ROUNDED for each in over)} of {len(over)} at or below")
                for name, rank, each, gap in zip(chosen, ranks, over, gaps, strict=True):
                    if abs(each) > ROUNDED or rank.missed or group in MADE_UP:
                        left = f", leaves out weight {rank.missed_weight}" * bool(rank.missed)
                        print(f"    {name} {rank.cost:.8g} ({gap:+.2f}%){left}", flush=True)


def peers(data: Data, names: list[str], seconds: float) -> None:
    for name in names:
        problem, solvers = read(data, name), {"OR-Tools": partial(day_peers.or_tools, seconds=seconds)}
        if len(problem.ids) <= MOST_FOR_VROOM:
            solvers["VROOM"] = day_peers.vroom
        for called, result, taken in day_peers.race(problem, seconds, solvers):
            rank = result.plan.rank
            figures = f"left out {rank.missed_weight:4}  wait {rank.cost:7}  driving {rank.driving:6}"
            print(f"{name:14} {called:9} {figures}  {taken:5.1f} s", flush=True)


def large(customers: int, seconds: float | None) -> None:
    minlat.solve(generated(25, 2), iterations=1)
    began, problem = perf_counter(), generated(customers, customers * 2 // 25)
    result = minlat.solve(problem, time_limit=seconds, workers=1)
    taken, megabytes = perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    greedy = schedule(problem, nearest_first(problem)).rank
    print(f"{customers} stops, limit {seconds}: cost {result.cost:.0f}, {len(result.unserved)} left out", end=", ")
    print(f"{taken:.1f} s, {megabytes:.0f} MB; nearest-first {greedy.cost:.0f}, {greedy.missed} left out", flush=True)


if __name__ == "__main__":
    options = parser(__doc__, data=True)
    options.add_argument("part", choices=["quality", "peers", "large"])
    options.add_argument("names", nargs="*", help="sets or cases")
    options.add_argument("--time-limit", type=float)
    options.add_argument("--seeds", type=int, nargs="+", default=[1])
    options.add_argument("--jobs", type=int, default=1, help="cases solved at once")
    arguments = options.parse_args()
    wanted = set(arguments.names or (SECONDS if arguments.part == "quality" else ["days"]))
    names = [name for name, case in CASES.items() if wanted & {name, case["set"]}]
    if arguments.part == "quality":
        quality(arguments.data, names, arguments.time_limit, arguments.seeds, arguments.jobs)
    elif arguments.part == "large":
        with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
            for job in ((500, 6), (500, 60), (5000, 6), (5000, 60)):
                pool.submit(large, *job).result()
    else:
        peers(arguments.data, names, arguments.time_limit or 10)
