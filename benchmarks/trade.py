"""The trade between the wait and the driving, on one core.

`ortec`: three real delivery days at each extra wait, beside their published least driving. `--peers` adds PyVRP and
VROOM (`pip install pyvrp pyvroom` first). `drivers`: the orders that real drivers took, beside minlat's.
"""

import warnings
from collections.abc import Iterator
from functools import partial
from statistics import mean

import day_peers
import numpy as np
import pandas as pd
from cases import Data, parser
from day_cases import ORTEC

import minlat
from minlat.views.comparison import figures_of

SPEED = 20  # km/h, on straight lines
FEWEST_STOPS = 10
warnings.simplefilter("ignore", minlat.MinlatWarning)


def ortec(data: Data, seconds: float, seeds: list[int], has_peers: bool) -> None:
    for name, file in ORTEC.items():
        problem = minlat.read(data.file(f"{file}.txt"))
        least = minlat.read_answer(data.file(f"{file}.sol"), problem).plan.rank.driving
        solve, rows = partial(minlat.solve, problem, time_limit=seconds, workers=1), {}
        for extra_wait in ("0%", "20%", "any"):
            rows[extra_wait] = [solve(extra_wait=extra_wait, seed=seed) for seed in seeds]
        peers = {"PyVRP": partial(day_peers.pyvrp, seconds=seconds), "VROOM": day_peers.vroom}
        for called, peer in peers.items() if has_peers else ():
            rows[called] = [minlat.evaluate(problem, peer(problem))]
        first = mean(each.plan.rank.driving for each in rows["0%"])
        for called, results in rows.items():
            assert not any(each.unserved for each in results)
            wait, driving = mean(each.cost for each in results), mean(each.plan.rank.driving for each in results)
            shares = f"{driving / least - 1:+7.2%} beside the least, {driving / first - 1:+6.1%} beside 0%"
            print(f"{name} {called:6} wait {wait:9.0f}  driving {driving:7.0f}  {shares}", flush=True)


def parcel_rounds(data: Data) -> Iterator[pd.DataFrame]:
    """Each in the order in which it was driven, from its station."""
    for _, rows in pd.read_csv(data.file("amazon-routes.csv")).sort_values("driven_order").groupby("route"):
        yield pd.DataFrame({"lat": rows["lat"], "lon": rows["lon"], "service": rows["service (s)"], "weight": 1})


def pothole_days(data: Data) -> Iterator[pd.DataFrame]:
    """A lorry's day, from its first repair. The holes at one address are one stop. The file swaps the coordinates."""
    sheet = pd.read_csv(data.file("syracuse-potholes.csv"))
    sheet["time"] = pd.to_datetime(sheet["dtTime"], format="%m/%d/%Y %H:%M")
    for _, rows in sheet.sort_values("time", kind="stable").groupby(["VehicleName", sheet["time"].dt.date]):
        places = {"lat": ("Longitude", "first"), "lon": ("Latitude", "first"), "weight": ("time", "size")}
        if len(stops := rows.groupby("strLocation", sort=False).agg(**places)) > FEWEST_STOPS:
            yield stops.assign(service=0)  # which it does not give


def drivers(data: Data, seconds: float) -> None:
    for name, rounds in (("parcel rounds", parcel_rounds(data)), ("pothole days", pothole_days(data))):
        totals = []
        for stops in rounds:
            rules = {"weights": stops["weight"].to_numpy(), "service": stops["service"].to_numpy()}
            problem = minlat.Problem.from_coordinates(
                stops[["lat", "lon"]].to_numpy(), metric="great_circle", speed=SPEED, **rules
            )
            found = minlat.trade(problem, ["2%"], time_limit=seconds * len(stops) / 100, workers=1)
            plans = [minlat.evaluate(problem, [problem.ids[1:]]), *found.values()]
            totals.append([(each.cost, figures_of(each.plan).driving) for each in plans])
        driven, *ours = np.sum(totals, axis=0)
        for label, (wait, driving) in zip(found, np.divide(ours, driven) - 1, strict=True):
            print(f"{len(totals)} {name}, extra wait {label}: wait {wait:+.1%}, driving {driving:+.1%}", flush=True)


if __name__ == "__main__":
    options = parser(__doc__, data=True)
    options.add_argument("part", choices=["ortec", "drivers"])
    options.add_argument("--time-limit", type=float, help="10 s; for drivers, 1 s for every 100 stops")
    options.add_argument("--seeds", type=int, nargs="+", default=[21, 22])
    options.add_argument("--peers", action="store_true")
    given = options.parse_args()
    if given.part == "ortec":
        ortec(given.data, given.time_limit or 10, given.seeds, given.peers)
    else:
        drivers(given.data, given.time_limit or 1)
