"""This clone against another checkout of minlat, such as the last release: the same routes, and as fast?

Each runs in a process of its own, and the two take turns on generated problems of every kind. No run has a time limit,
so equal routes mean equal work, and the ratio of the times is that of the kicks a second. Above 1, this one is faster.

Both compile afresh. A tour's kernels run up to a tenth slower if one process compiled `exact` and `mdm` before them.
"""

import argparse  # not by way of `cases`, which would import this clone's minlat into both processes
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import numpy as np

# For each case: the customers, what the problem has, and the options of `solve`.
CASES = {
    "tour": (200, "", {"iterations": 30_000}),
    "circuit, weights, service": (300, "circuit weights service", {"iterations": 20_000}),
    "asymmetric, blocked, end": (150, "matrix blocked end", {"iterations": 15_000}),
    "globe, one annealing": (900, "globe", {"iterations": 3_000}),
    "shared places": (1_500, "crowded", {"iterations": 20_000}),
    "long tour": (12_000, "", {"iterations": 30_000}),
    "long tour, initial": (4_000, "weights initial", {"iterations": 20_000}),
    "tour, target": (120, "", {"iterations": 40_000, "target": 1}),
    "fleet": (100, "vehicles=8 capacity", {"iterations": 40_000}),
    "fleet, asymmetric, circuit": (80, "vehicles=5 matrix blocked circuit weights", {"iterations": 30_000}),
    "fleet, initial, one annealing": (140, "vehicles=6 initial", {"iterations": 8_000}),
    "fleet, long routes": (600, "vehicles=3 service", {"iterations": 30_000}),
    "fleet, clusters": (3_000, "vehicles=60 capacity", {"iterations": 90_000}),
    "fleet, clusters in groups": (4_000, "vehicles=150 capacity initial", {"iterations": 20_000}),
    "fleet, short routes": (2_000, "vehicles=400 capacity", {"iterations": 20_000}),
    "gils": (150, "circuit", {"algorithm": "gils"}),
    "dm": (100, "matrix weights", {"algorithm": "dm"}),
    "mdm": (150, "service initial", {"algorithm": "mdm"}),
    "exact": (19, "matrix weights end", {"algorithm": "exact"}),
    "exact, fleet": (16, "vehicles=3 capacity", {"algorithm": "exact"}),
    "day, windows": (120, "vehicles=8 windows weights service", {"iterations": 15_000}),
    "day, shifts and breaks": (100, "vehicles=6 shifts matrix blocked service", {"iterations": 15_000}),
    "day, penalties": (100, "vehicles=3 penalties", {"iterations": 15_000}),
    "day, depots": (150, "vehicles=8 depots capacity", {"iterations": 20_000}),
}


def solved(case: str, seed: int, workers: int) -> tuple[list, float]:
    """The routes with their cost, and the seconds. It uses public names only."""
    import minlat

    customers, words, options = CASES[case]
    has, size, random = (
        dict(word.partition("=")[::2] for word in words.split()),
        customers + 1,
        np.random.default_rng(seed),
    )
    points, vehicles = random.integers(0, 10_000, (size, 2)), int(has.get("vehicles", 1))
    rules = {"vehicles": vehicles, "objective": "circuit" if "circuit" in has else "path"}
    rules |= {"weights": random.integers(0, 5, size)} if "weights" in has else {}
    rules |= {"service": random.uniform(0, 99, size).round(1)} if "service" in has else {}
    rules |= {"end": customers} if "end" in has else {}
    if "windows" in has:
        rules["windows"] = [None, *((opens, opens + 8_000) for opens in random.integers(0, 20_000, customers).tolist())]
    if "shifts" in has:
        rules["fleet"] = [minlat.Vehicle(count=vehicles, until=25_000, break_=999, break_from=8_000, break_to=12_000)]
    rules |= {"penalties": [None, *random.integers(1, 30_000, customers).tolist()]} if "penalties" in has else {}
    rules |= {"depot": [0, 1, 2, 3, 4], "open_depots": 3} if "depots" in has else {}
    if "capacity" in has:
        demands = random.integers(1, 10, size)
        rules |= {
            "demands": demands,
            "capacity": int(demands.sum() / vehicles * (1.5 if "initial" in has else 1.1)) + 9,
        }
    if "matrix" in has:
        times = np.linalg.norm(points[:, None] - points, axis=2) * random.uniform(1, 1.3, (size, size))
        times[random.random(times.shape) < 0.05 * ("blocked" in has)] = np.inf
        problem = minlat.Problem.from_matrix(times, **rules)
    elif "globe" in has:
        problem = minlat.Problem.from_coordinates(points / 200, metric="great_circle", **rules)
    else:
        points = points[random.integers(0, size // 5, size)] if "crowded" in has else points
        problem = minlat.Problem.from_coordinates(points, rounding="nearest", **rules)
    initial = [part.tolist() for part in np.array_split(np.arange(1, size), vehicles)] if "initial" in has else None
    result = minlat.solve(problem, seed=seed, workers=workers, initial=initial, **options)
    return [result.cost, *(route.stops for route in result.routes)], result.seconds


def use_checkout(folder: Path) -> None:
    sys.path.insert(0, str(folder / "src"))
    import minlat

    assert Path(minlat.__file__).is_relative_to(folder / "src"), minlat.__file__


def main() -> int:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("checkout", type=Path, help="made by `git worktree add FOLDER COMMIT`")
    options.add_argument("--seeds", type=int, default=3)
    options.add_argument("--rounds", type=int, default=3, help="of each seed; the fastest counts")
    options.add_argument("--workers", type=int, default=1)
    arguments = options.parse_args()
    if not (arguments.checkout / "src/minlat").is_dir():
        options.error(f"{arguments.checkout} has no src/minlat")
    folders, fresh = (
        (arguments.checkout.resolve(), Path(__file__).resolve().parents[1]),
        multiprocessing.get_context("spawn"),
    )
    sides = [ProcessPoolExecutor(1, fresh, use_checkout, (folder,)) for folder in folders]
    print(f"{'':32}routes  other s   this s  ratio")
    ratios, all_same = [], True
    for case in CASES:
        same, seconds = True, np.zeros(2)
        for seed in range(1, arguments.seeds + 1):
            rounds = [
                [side.submit(solved, case, seed, arguments.workers).result() for side in sides]
                for _ in range(arguments.rounds)
            ]
            same &= all(theirs[0] == ours[0] for theirs, ours in rounds)
            seconds += np.min([[theirs[1], ours[1]] for theirs, ours in rounds], axis=0)
        ratios.append(seconds[0] / seconds[1])
        all_same &= same
        print(
            f"{case:32}{'same' if same else 'DIFFER':6}{seconds[0]:9.2f}{seconds[1]:9.2f}{ratios[-1]:7.3f}", flush=True
        )
    print(f"geometric mean {geometric_mean(ratios):.3f}")
    return int(not all_same)


if __name__ == "__main__":
    with TemporaryDirectory() as os.environ["NUMBA_CACHE_DIR"]:
        sys.exit(main())
