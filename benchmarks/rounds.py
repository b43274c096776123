"""Pickups with deliveries, and reloads, on one core.

`quality`: nine days beside their reference costs. `peers`: the same beside VROOM and PyVRP (`pip install pyvroom pyvrp`
first). `replay`: days of meals, replanned as each order is placed. `large`: the whole command on generated days of
pairs, with its peak memory (Linux).
"""

import warnings
from functools import partial
from itertools import product
from statistics import mean
from time import perf_counter

import day_peers
import numpy as np
import pandas as pd
from cases import Data, measured_command, parser

import minlat

# The costs that a plain annealing in C++ reached in 30 s. The search was tuned on the first five.
TUNING = {"relief-60": 83018, "courier-80": 2267, "ber-n100": 1138, "bar-n200": 2795, "meals-252": 7693}
REFERENCES = TUNING | {"relief-200": 205987, "bar-n100": 1317, "nyc-n100": 68, "meals-505": 14881}
MEALS = {"meals-252": None, "meals-505": None, "meals-2724": 300}  # the iterations of a replanning, if not the default
warnings.simplefilter("ignore", minlat.MinlatWarning)


def read(data: Data, name: str) -> minlat.Problem:
    times = {"matrix": data.file(file)} if data.has(file := f"{name}-times.csv") else {"rounding": "ceil"}
    return minlat.read(data.file(f"{name}-stops.csv"), fleet=data.file(f"{name}-fleet.csv"), **times)


def quality(data: Data, names: list[str], seconds: float, seeds: list[int]) -> None:
    minlat.solve(read(data, names[0]), iterations=1)
    for name in names:
        results = [minlat.solve(read(data, name), time_limit=seconds, workers=1, seed=seed) for seed in seeds]
        costs = " ".join(f"{each.cost:g}" + f" ({len(each.unserved)} out)" * bool(each.unserved) for each in results)
        gap, half = 100 * (mean(each.cost for each in results) / REFERENCES[name] - 1), "tuning" * (name in TUNING)
        print(f"{name:11} {half or 'held out':9}{REFERENCES[name]:7} {gap:+.2f}%  {costs}", flush=True)


def peers(data: Data, names: list[str], seconds: float) -> None:
    solvers = {"PyVRP": partial(day_peers.pyvrp, seconds=seconds), "VROOM": day_peers.vroom}
    for name in names:
        for called, result, taken in day_peers.race(read(data, name), seconds, solvers):
            figures = f"left out {len(result.unserved):3}  wait {result.cost:7}  driving {result.plan.rank.driving:6}"
            print(f"{name:11} {called:7} {figures}  {taken:5.1f} s", flush=True)


def replay(data: Data, name: str, seed: int, min_gain: float | None) -> None:
    """Each replanning reads the orders that have been placed so far, as a table."""
    orders, fleet = (pd.read_csv(data.file(f"{name}-{part}.csv")) for part in ("stops", "fleet"))
    options, effort = (
        {"fleet": fleet, "rounding": "ceil", "columns": {"x": "x", "y": "y"}},
        {"iterations": MEALS[name], "seed": seed, "workers": 1},
    )
    first, *later = sorted(orders["reported"].unique().tolist())
    plan, seconds = minlat.solve(minlat.read(orders[orders["reported"] <= first], **options), **effort), []
    for now in later:
        began = perf_counter()
        plan = minlat.replan(orders[orders["reported"] <= now], plan, now=now, min_gain=min_gain, **options, **effort)
        seconds.append(perf_counter() - began)
    starts = {stop: start for route in plan.routes for stop, start in zip(route.stops, route.starts, strict=True)}
    meals = orders[orders["pickup"].notna()]
    waits = meals["id"].map(starts) - meals["reported"]
    print(f"{name}, seed {seed}: {waits.mean():.2f} min to the door, {waits.isna().sum()} left out", end=", ")
    print(f"driving {plan.plan.rank.driving}; a replanning took {mean(seconds):.2f} s, and at most {max(seconds):.2f}")


def generated(count: int) -> dict[str, pd.DataFrame]:
    """In minutes. Orders come in for eight hours, with a courier for every twelve. The density is fixed."""
    random, side, couriers = np.random.default_rng(1), 2 * count**0.5, count // 12
    pickups, placed = random.uniform(0, side, (2, count)), random.integers(0, 480, count)
    doors, homes = (pickups + random.normal(0, 8, (2, count))).round(2), random.uniform(0, side, (2, couriers))
    orders = {
        **{"id": [f"o{k}" for k in range(count)], "x": doors[0], "y": doors[1], "reported": placed},
        **{"pickup_x": pickups[0].round(2), "pickup_y": pickups[1].round(2), "pickup_earliest": placed + 10},
        **{"latest": placed + 180, "service": 4, "pickup_service": 3, "demand": random.integers(1, 4, count)},
    }
    fleet = {"id": [f"c{k}" for k in range(couriers)], "start_x": homes[0], "start_y": homes[1], "until": 660}
    return {"orders.csv": pd.DataFrame(orders), "couriers.csv": pd.DataFrame(fleet | {"capacity": 6})}


def large(count: int, seconds: float) -> None:
    line = f"solve orders.csv --fleet couriers.csv --time-limit {seconds} --workers 1 -o plan.json"
    said, figures = measured_command(line, generated(count))
    print(f"{count} pairs, limit {seconds}: {figures}")
    print(*(line for line in said if line.startswith(("Wait", "Left", "Near"))), sep="\n", flush=True)


if __name__ == "__main__":
    options = parser(__doc__, data=True)
    options.add_argument("part", choices=["quality", "peers", "replay", "large"])
    options.add_argument("names", nargs="*")
    options.add_argument("--time-limit", type=float)
    options.add_argument("--usual-gain", action="store_true", help="replay with the default --min-gain, and not 0")
    options.add_argument("--seeds", type=int, nargs="+", default=[1])
    arguments = options.parse_args()
    if arguments.part == "quality":
        quality(arguments.data, arguments.names or list(REFERENCES), arguments.time_limit or 10, arguments.seeds)
    elif arguments.part == "peers":
        peers(arguments.data, arguments.names or list(REFERENCES), arguments.time_limit or 10)
    elif arguments.part == "replay":
        for name, seed in product(arguments.names or MEALS, arguments.seeds):
            replay(arguments.data, name, seed, None if arguments.usual_gain else 0)
    else:
        for size in (250, 2500):
            large(size, (arguments.time_limit or 50) * size / 2500)
