"""Ways to fuzz a working day's tables: the fleet, and the stops' windows, skills, vehicles and penalties."""

import json
from functools import partial
from pathlib import Path
from typing import Any

import samples

from minlat import evaluate, read

JOBS = [
    ["id", "lat", "lon", "earliest", "latest", "skills", "vehicle", "penalty", "Weight (kg)", "Pallets"],
    ["Yard", 52.1958, 0.1372, "", "", "", "", "", "", ""],
    ["A", 52.2003, 0.1391, "9:00", "11.30", "Gas; Wiring", "north", "", 12, 1],
    ["B", 52.2142, 0.1128, "8h30", "2:30 PM", "", "", "10 min", 2.5, 0],
]
MARKED = [[*row[:5], kind] for row, kind in zip(JOBS, ["type", "depot", "depot", "job"], strict=True)]
CREWS = [
    ["id", "count", "start", "Home lat", "Home lon", "from", "until", "skills", "break", "break_from", "break_to"],
    ["North", 1, "Yard", "", "", "08:00", "5pm", "gas wiring", 30, "12:00", "13:30"],
    ["South", 2, "", 52.19, 0.12, "22:00", "06:00", "", "0:20", "0100", "02.30"],
]
OTHER_CREWS = [
    [["Driver", "Shift", "Lunch", "Capacity (kg)", "Max pallets", "Max jobs"], ["North", "8-17", "12-1pm", 90, 4, 9]],
    [["id", "home", "end", "From (min)", "Until (min)"], ["North", "52.19, 0.12", "Yard", 0, 540]],
]
ROTAS = [
    [
        ["id", "home", "Mon", "Tue", "Wed start", "Wed end", "Lunch (min)", "Tea break", "Unavailable", "Pace"],
        ["North", "Yard", "8-12; 13-17", "off", "22:00", "6:00", 30, "10:00-10:15", "Mon 10:30-11:45 dentist", 1.2],
        ["South", "Yard", "8:00-17:00", "9-5", "", "", "", "", "Tue PM; 6th Mar to 08/03/2030", ""],
    ],
    [
        ["id", "Date", "Shift", "Speed factor", "Time off", "Current lat", "Current lon"],
        ["North", "04/03/2030", "8:00-17:00", 0.8, "before 9:00", 52.2, 0.13],
        ["North", "2030-03-05", "2030-03-05T08:00+01:00/2030-03-05T16:00+01:00", "", "", "", ""],
    ],
    [["id", "Days", "Shift"], ["North", "Mon-Wed, Fri", "8-17"], ["North", "weekends", "9-13"]],
]
BACKLOG = [
    ["id", "lat", "lon", "Reported", "SLA", "Date", "Window", "Finish by", "Must", "Barred", "Setup (min)", "Priority"],
    ["Yard", 52.1958, 0.1372, *[""] * 9],
    ["A", 52.2003, 0.1391, "25/02/2030 09:10", "3 days", "5 March 2030", "AM", "", "yes", "South", 5, "P1"],
    ["B", 52.2142, 0.1128, "2030-03-01", "2030-03-06 17:00", "", "9-12", "14:00", "", "", "", "P3"],
]
WEEK = {"start": "2030-03-04 08:00", "days": 5, "promise": "2h"}
WINDOWS = [
    ["9:00-12:00; 14:00-17:00", "9-11am"],
    ["before 12:00", "after 14:00"],
    ["23:00\u201301:00", "1:00 +1 to 26:00"],
    ["2030-03-04T09:00+01:00/2030-03-04T11:00+01:00", "4/3/2030 9:00 - 5/3/2030 1:00"],
    ["[[0, 3600], [7200, null]]", "30-90 min"],
    ["9-5", "0830-1130"],
]


def as_day(stops: Path, **options: Any) -> None:
    problem = read(stops, **options)
    assert all(opens <= closes for windows in problem.jobs.windows.values() for opens, closes in windows)
    evaluate(problem, [[problem.ids[row] for row in problem.rows.customers()]])


def as_fleet(path: Path, **options: Any) -> None:
    as_day(samples.saved(path.parent, "jobs.csv", JOBS), fleet=path, **options)


def with_fleet(path: Path, **options: Any) -> None:
    as_day(path, fleet=samples.saved(path.parent, "crews.csv", CREWS), **options)


def ways() -> list[tuple]:
    """The arguments of each `targets.Way`."""
    fleets = [samples.delimited(rows) for rows in (CREWS, *OTHER_CREWS)]
    records = [json.dumps([dict(zip(CREWS[0], row, strict=True)) for row in CREWS[1:]])]
    places = [row[:3] for row in JOBS]
    windowed = ([[*row, cell] for row, cell in zip(places, ["window", "", *cells], strict=True)] for cells in WINDOWS)
    stops = [samples.delimited(rows) for rows in (JOBS, *windowed)]
    return [
        ("a.csv", as_fleet, fleets),
        ("a.csv", partial(as_fleet, start="7:00", objective="circuit", vehicles=2), fleets),
        ("a.json", as_fleet, records),
        ("a.csv", partial(as_fleet, zone="Europe/Paris", **WEEK), list(map(samples.delimited, ROTAS))),
        ("a.csv", partial(with_fleet, **WEEK), [samples.delimited(BACKLOG)]),
        ("a.csv", with_fleet, stops),
        ("a.csv", as_day, stops),
        ("a.csv", partial(as_day, open_depots=1), [samples.delimited(MARKED)]),
        ("a.csv", partial(as_day, start="22:00", allow_late=True, units={"windows": "hh:mm"}), stops),
    ]
