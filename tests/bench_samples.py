"""Small manifests, and ways to look at a folder of runs that use none of minlat."""

import json
import random
import time
from itertools import pairwise


def points_of(seed, customers=12):
    generator = random.Random(seed)
    return [(generator.randrange(1000), generator.randrange(1000)) for _ in range(customers + 1)]


def write_instance(path, points):
    header = f"TYPE : TSP\nDIMENSION : {len(points)}\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
    path.write_text(header + "".join(f"{node} {x} {y}\n" for node, (x, y) in enumerate(points, 1)))


def write_cases(folder, customers=12):
    """cases.csv, which names a.tsp and b.tsp."""
    for seed, name in enumerate("ab"):
        write_instance(folder / f"{name}.tsp", points_of(seed, customers))
    (folder / "cases.csv").write_text("file\na.tsp\nb.tsp\n")
    return folder / "cases.csv"


def circuit_cost(points, stops):
    walk, clock, cost = [points[node - 1] for node in [1, *stops, 1]], 0, 0
    for (x, y), (u, v) in pairwise(walk):
        clock += int(((x - u) ** 2 + (y - v) ** 2) ** 0.5 + 0.5)
        cost += clock
    return cost


def stored(folder):
    return [json.loads(line) for line in (folder / "runs.jsonl").read_text().splitlines()]


def answers(runs):
    """All that must not depend on where or when the runs were made."""
    return sorted((run["instance"], run["algorithm"], run["seed"], run["cost"], str(run["routes"])) for run in runs)


def wait_until(condition):
    """The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + 180
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found
