"""Ways to fuzz pickups in both of their forms, the columns of reloads, and the traffic option."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import samples

from minlat import InfeasibleError, evaluate, read
from minlat.io.answers.json import as_json
from minlat.io.text import read_text
from minlat.model.trade import allowance_of, label_of
from minlat.views.itineraries import Itineraries

PAIRS = [
    ["id", "lat", "lon", "pickup", "demand", "max_ride", "returns", "status"],
    ["Yard", 52.1958, 0.1372, *[""] * 5],
    ["Shop", 52.2003, 0.1391, *[""] * 5],
    ["A", 52.2142, 0.1128, "Shop", 3, "40 min", "", "open"],
    ["B", 52.2011, 0.1201, "", 2, "1:30:00", 1, ""],
]
ORDERS = [
    [
        "Order ID",
        "Pickup lat",
        "Pickup lon",
        "Pickup address",
        "Ready at",
        "Pickup service (min)",
        "lat",
        "lon",
        "latest",
    ],
    ["Depot", *[""] * 5, 52.1958, 0.1372, ""],
    ["A", 52.2003, 0.1391, "1 Mill Lane", "9:10", 5, 52.2142, 0.1128, "12:00"],
]
KINDS = [
    ["id", "x", "y", "demand", "collected"],
    ["Yard", 0, 0, "", ""],
    ["A", 1, 2, 3, "Pickup"],
    ["B", 4, 1, 2, "no"],
]
BY_ORDER = [
    ["Order ID", "Type", "lat", "lon"],
    ["Depot", "", 52.1958, 0.1372],
    [7, "Pickup", 52.2003, 0.1391],
    [7, "Delivery", 52.2142, 0.1128],
]
TRUCKS = [
    ["id", "capacity", "shift", "reload", "Reload time (min)", "Max trips"],
    ["North", 9, "8:00-17:00", "yes", 20, 3],
    ["South", 4, "8:00-17:00", "Yard", 15.5, ""],
]


def as_rounds(stops: Path, **options: Any) -> None:
    """Each pickup goes first, so that the plan is likely to be valid and to be shown."""
    problem = read(stops, **options)
    rows = sorted(problem.rows.customers().tolist(), key=lambda row: row not in problem.jobs.deliveries)
    with suppress(InfeasibleError):
        as_json(result := evaluate(problem, [[problem.ids[row] for row in rows]]))
        Itineraries(result)


def as_fleet(path: Path) -> None:
    as_rounds(samples.saved(path.parent, "pairs.csv", PAIRS), fleet=path)


def as_traffic(path: Path, **options: Any) -> None:
    as_rounds(samples.saved(path.parent, "pairs.csv", PAIRS), traffic=read_text(path).splitlines(), **options)


def as_extra_wait(path: Path) -> None:
    for text in path.read_bytes().decode(errors="replace").splitlines():
        assert allowance_of(label_of(allowance_of(text))) >= 0


def ways() -> list[tuple]:
    """The arguments of each `targets.Way`."""
    return [
        ("a.csv", partial(as_rounds, start="8:00"), list(map(samples.delimited, (PAIRS, ORDERS)))),
        ("a.csv", as_rounds, [samples.delimited(KINDS)]),
        (
            "a.csv",
            partial(as_rounds, columns={"collected": "Type", "pickup": "Order ID"}),
            [samples.delimited(BY_ORDER)],
        ),
        ("a.csv", as_fleet, [samples.delimited(TRUCKS)]),
        ("a.txt", partial(as_traffic, start="8:00"), ["7:30-9:30=1.6\n4pm-6pm=1,25\n23:00-1:00=0.8"]),
        ("a.txt", as_extra_wait, ["5%\nany\n2,5 %\n0.25%"]),
    ]
