"""Several depots, which of them to open, and stops that may be left out.

`published`: one run on one core for each case of the manifests `depots`, `siting` and `profits`. With `--keep`, the
routes of a case that ends below its published cost are saved there, unless the folder has cheaper ones.
`long`: made-up problems with long routes and penalties, beside the same with every stop required.
"""

import json
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import mean

import numpy as np
from cases import Case, Data, parser

import minlat
from minlat.experiments import generate
from minlat.experiments.manifest import SHIPPED

SETS = ("depots", "siting", "profits")
LEVEL = 0.01  # a cost this near to a published one is at it, since those have two decimals, rounded in several ways


def cost_of(case: Case, seconds: float, seed: int, keep: Path | None) -> float:
    result = minlat.solve(case.problem, time_limit=seconds, workers=1, seed=seed)
    assert case.row.set == "profits" or not result.unserved
    path = keep and keep / f"{case.name}.json"
    if path and is_below(case, result.cost) and not (path.exists() and stated(path) <= result.cost):
        routes = [{"depot": route.depot, "stops": route.stops} for route in result.routes]
        options = {"vehicles": case.row.vehicles, **case.row.options}
        answer = {"cost": result.cost, "published": case.row.published_best, "file": case.row.file, "options": options}
        path.write_text(json.dumps(answer | {"routes": routes}, separators=(",", ":")) + "\n")
    return result.cost


def stated(path: Path) -> float:
    return json.loads(path.read_text())["cost"]


def is_below(case: Case, cost: float) -> bool:
    return cost < case.row.published_best - LEVEL


def published(data: Data, names: list[str], seconds: float, seed: int, jobs: int, keep: Path | None) -> None:
    """The tuning half is the first case of a manifest, the third, and so on."""
    with ProcessPoolExecutor(jobs) as pool:
        for name in names or SETS:
            cases = data.published(listed_in=SHIPPED[name])
            costs = list(pool.map(partial(cost_of, seconds=seconds, seed=seed, keep=keep), cases))
            gaps, below = list(map(Case.gap, cases, costs)), sum(map(is_below, cases, costs))
            level = [cost <= each.row.published_best + LEVEL for each, cost in zip(cases, costs, strict=True)]
            print(f"{name}: mean {mean(gaps):+.3f}%, tuning half {mean(gaps[::2]):+.3f}%", end=", ")
            print(f"other half {mean(gaps[1::2]):+.3f}%, worst {max(gaps):+.2f}%", end=", ")
            print(f"{sum(level)} of {len(cases)} at or below, {below} below")
            shown = (f"{case.name} {gap:+.2f}" for case, gap in zip(cases, gaps, strict=True) if abs(gap) > 0.005)
            print("   ", *shown, flush=True)


def long(seconds: float, seed: int) -> None:
    """A penalty of a thousand times the longest wait leaves nobody out, so the two costs should be the same."""
    for customers, vehicles in ((200, 1), (500, 3), (1000, 1), (750, 4), (1000, 3), (1000, 5), (4000, 4)):
        make = partial(minlat.Problem.from_coordinates, generate.KINDS["uniform"](customers, 1), vehicles=vehicles)
        solve = partial(minlat.solve, time_limit=seconds, workers=1, seed=seed)
        required = solve(make())
        longest = max(route.arrivals[-1] for route in required.routes)
        optional = solve(make(penalties=np.full(customers + 1, 1000 * longest)))
        print(f"{customers} stops, {vehicles} vehicles: {optional.cost / required.cost - 1:+.2%}", flush=True)


if __name__ == "__main__":
    options = parser(__doc__, data=True)
    options.add_argument("part", choices=["published", "long"])
    options.add_argument("names", nargs="*", help="manifests")
    options.add_argument("--time-limit", type=float, default=10)
    options.add_argument("--seed", type=int, default=1)
    options.add_argument("--jobs", type=int, default=1, help="cases solved at once")
    options.add_argument("--keep", type=Path, metavar="DIR")
    given = options.parse_args()
    if given.part == "published":
        published(given.data, given.names, given.time_limit, given.seed, given.jobs, given.keep)
    else:
        long(given.time_limit, given.seed)
