"""Small answers that the tests of the writers, the plots and the page share."""

import warnings
from dataclasses import replace

import numpy as np

from minlat import MinlatWarning, Problem, Vehicle, evaluate
from minlat.model.clock import Clock
from minlat.model.problem import with_details, with_positions

HOSTILE = [
    "Depot",
    "</script><img src=x>",
    "=1+2",
    "'=1+2",
    "''=1+2",
    r"$\frac{$",
    "007",
    "7",
    "7.0",
    "NA",
    "'x",
    "x",
    "-5",
    "+5",
    "-2+3",
    "@SUM(A1)",
    " =2+2",
    "TRUE",
    "1e3",
    'a,"b";c|d\te',
    "two\r\nlines",
    "<r><t>x</r>",
    "_x0041_",
    "--> <b>{{ 7*7 }}",
    "mailto:someone",
    "東京 🚚",
    "bell\x07\u202e",
]


def street(objective="path", **options):
    """Stops along a line, with figures that can be worked out by hand."""
    ids = ["Depot", "Far", "Near", "Mid"]
    problem = Problem.from_coordinates([(0, 0), (10, 0), (-1, 0), (4, 0)], ids=ids, objective=objective, **options)
    return evaluate(problem, [["Mid", "Far", "Near"]])


def town(ids, columns=None, **options):
    """Latitudes and longitudes, visited in the reverse of the input's order."""
    places = np.random.default_rng(1).random((len(ids), 2)) * 0.05 + (51.5, -0.1)
    problem = Problem.from_coordinates(places, metric="great_circle", ids=ids, **options)
    return evaluate(with_details(problem, columns=columns or {}), [ids[:0:-1]])


def hostile():
    return town(HOSTILE, {"=note</th><img src=x>": tuple(HOSTILE)}, name=r"</title><img src=x> $\frac{$")


def two_vehicles():
    """B and A are reached after 60 and 120 seconds and load 7; C after 90, and loads 5."""
    times = [[0, 100, 60, 90], [100, 0, 60, 50], [60, 60, 0, 70], [90, 50, 70, 0]]
    problem = Problem.from_matrix(times, ids=["Depot", "A", "B", "C"], vehicles=2, capacity=7, demands=[0, 3, 4, 5])
    return evaluate(in_town(problem), [["B", "A"], ["C"]])


def in_town(problem, day_start=None, in_seconds=True):
    """With places on a map, and times in seconds."""
    other = town(problem.ids).problem
    placed = with_positions(problem, other.positions, geographic=True)
    return replace(placed, details=other.details, clock=Clock(in_seconds, day_start))


def quietly(problem, routes):
    with warnings.catch_warnings(action="ignore", category=MinlatWarning):
        return evaluate(problem, routes)


def working_day(routes=None, names=("Spare", "Ann", "Bob"), allow_late=True, columns=None, **clock):
    """From 08:00. Every leg takes 10 minutes, and every service 20.

    Ann waits at A until 08:30, rests at B from 09:00, waits there until 09:40, and is home at 10:10.
    Bob sets out at 08:30, and is 10 minutes late at C. Nobody has D's skill, and E is optional.
    """
    ids, (spare, ann, bob) = ["Yard", "Home", *"ABCDE"], names
    rest = {"break_": 1800, "break_from": 3600, "break_to": 5400}
    problem = Problem.from_matrix(
        np.full((7, 7), 600),
        ids=ids,
        service=[0, 0, *[1200] * 5],
        windows={"A": (1800, 3600), "B": (6000, 9000), "C": (0, 1800)},
        skills={"D": ["gas"]},
        penalties={"E": 50},
        demands={"kg": [0, 0, 3, 4, 5, 1, 1], "pallets": [0, 0, 1, 1, 0, 0, 0]},
        fleet=[
            Vehicle(spare, start="Yard"),
            Vehicle(ann, start="Home", end="Home", until=21_600, capacity={"kg": 10, "pallets": 2}, **rest),
            Vehicle(bob, start="Yard", from_=1800, capacity={"kg": 6}),
        ],
        allow_late=allow_late,
    )
    problem = in_town(problem, **{"day_start": 8 * 3600} | clock)
    problem = with_details(problem, columns=columns or {})
    return quietly(problem, {ann: ["A", "B"], bob: ["C"]} if routes is None else routes)


def fleet(vehicles, stops_each, **options):
    """Routes that fan out from the depot."""
    points = np.vstack([(0, 0), np.random.default_rng(1).uniform(-100, 100, (vehicles * stops_each, 2))])
    problem = Problem.from_coordinates(points, vehicles=vehicles, **options)
    sectors = np.split(1 + np.argsort(np.arctan2(*points[1:].T)), vehicles)
    return evaluate(problem, [sorted(rows, key=lambda row: np.hypot(*points[row])) for rows in sectors])
