"""Route quality for a given time: this clone beside another checkout of minlat, such as the last release.

A case for one core is solved by both at the same moment, so they meet the same noise. On two cores they take turns.
Constants are tuned on the first case of each set, the third, and so on. The others are held out.
"""

import multiprocessing
import warnings
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import mean

import numpy as np
from against_release import use_checkout

LARGE = 499  # customers


def solved(source: Path | tuple[int, int], reading: dict, enough: float | None, **options) -> tuple[float, float]:
    """The cost, and the peak memory (Linux). `source` is a file, or a number of stops and the side of their square."""
    import minlat

    warnings.simplefilter("ignore", minlat.MinlatWarning)
    # A target would change how the search spends its time, so the progress callback stops it.
    stop = None if enough is None else lambda now: now.cost is not None and now.cost <= enough
    cost = minlat.solve(problem_of(source, reading), progress=stop, **options).cost
    return cost, int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024


def problem_of(source: Path | tuple[int, int], reading: dict):
    import minlat

    if isinstance(source, Path):
        return minlat.read(source, **reading)
    points = np.random.default_rng(1).integers(0, source[1], (source[0], 2))
    return minlat.Problem.from_coordinates(points, rounding="nearest")


def nearest_first_cost(source: Path | tuple[int, int], reading: dict) -> float:
    from minlat.algorithms.nearest_first import nearest_first
    from minlat.model.plan.score import score_of

    return score_of(problem := problem_of(source, reading), nearest_first(problem)).cost


def process(folder: Path) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), use_checkout, (folder,))


def published(folders: list[Path], cases: list, seconds: float, seeds: list[int], stop_below: float) -> None:
    """A case of fewer than `stop_below` customers ends when it meets the published cost."""
    sides, groups, counts = [process(folder) for folder in folders], defaultdict(list), defaultdict(int)
    for case in cases:
        row, counts[case.row.set] = case.row, counts[case.row.set] + 1
        reading = {"objective": row.objective, "rounding": row.rounding, "vehicles": row.vehicles}
        best = row.published_best + 0.005  # some are rounded to two decimals
        enough, half = best if case.customers < stop_below else None, "tuning" if counts[row.set] % 2 else "held out"
        for seed in seeds:
            options = {"time_limit": seconds, "workers": 1, "seed": seed}
            runs = [side.submit(solved, case.file, reading, enough, **options) for side in sides]
            outcome = [(case.gap(cost := run.result()[0]), cost <= best) for run in runs]
            if not outcome[1][1]:
                print(f"{case.name}, seed {seed}: {outcome[0][0]:+.3f}% there, {outcome[1][0]:+.3f}% here", flush=True)
            for group in (row.set, f"{row.set}, {half}", "all", f"all, {half}"):
                groups[group].append(outcome)
    print(f"\n{'mean gap, worst, at or below':30}{'other':>32}{'this':>32}")
    for group, outcomes in sorted(groups.items()):
        columns = [np.array(side).T for side in zip(*outcomes, strict=True)]
        cells = (f"{gaps.mean():+.3f}% {gaps.max():+.2f}% {hits.sum():4.0f} of {len(hits)}" for gaps, hits in columns)
        print(f"{group:30}", *(f"{cell:>31}" for cell in cells))


def ties(folders: list[Path], file: Path, seeds: list[int]) -> None:
    sides = [process(folder) for folder in folders]
    long = [side.submit(solved, file, {}, None, time_limit=20, workers=2).result()[0] for side in sides]
    runs = [[side.submit(solved, file, {}, None, time_limit=1, workers=1, seed=s) for s in seeds] for side in sides]
    for name, own, short in zip(("other", "this"), long, runs, strict=True):
        above = mean(run.result()[0] for run in short) / own - 1
        print(f"{file.stem}, {name}: {own} in 20 s on two cores; 1 s on one is {above:+.2%} above", flush=True)


def long(folders: list[Path], source: Path | tuple[int, int], reading: dict) -> None:
    greedy = nearest_first_cost(source, reading)
    for name, folder in zip(("other", "this"), folders, strict=True):
        with process(folder) as side:
            run = side.submit(solved, source, reading, None, time_limit=60, workers=2)
            if isinstance(run.exception(), ValueError):
                print(f"{source}, {name}: {run.exception()}", flush=True)
                continue
        cost, megabytes = run.result()
        print(f"{source}, {name}: {cost}, {cost / greedy - 1:+.2%} from nearest-first, {megabytes:.0f} MB", flush=True)


def main() -> None:
    from cases import FLEETS, parser  # here, so that the other checkout's process does not import this minlat

    options = parser(__doc__, data=True)
    options.add_argument("checkout", type=Path, help="made by `git worktree add FOLDER COMMIT`")
    options.add_argument("part", choices=["all", "large", "augerat", "cmt", "golden", "li", "ties", "long"])
    options.add_argument("--seeds", type=int, nargs="+", default=[1])
    arguments = options.parse_args()
    data, part, seeds = arguments.data, arguments.part, arguments.seeds
    folders = [arguments.checkout.resolve(), Path(__file__).resolve().parents[1]]
    if part == "all":
        published(folders, data.published(), 1, seeds, stop_below=LARGE)
    elif part == "large":
        published(folders, [case for case in data.published() if case.customers >= LARGE], 10, seeds, stop_below=0)
    elif part == "ties":
        for name in ("rbg323", "rbg443"):
            ties(folders, data.file(f"{name}.atsp"), seeds)
    elif part == "long":
        long(folders, data.file("pla85900.tsp"), {"objective": "path"})
        for side in (100_000, 1_000_000):
            long(folders, (1_000_000, side), {})
    else:
        published(folders, data.published(part, listed_in=FLEETS), 1 if part == "augerat" else 10, seeds, 200)


if __name__ == "__main__":
    main()
