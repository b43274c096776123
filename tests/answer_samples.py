"""Small answers that the tests of the writers, the plots and the page share."""

import numpy as np

from minlat import Problem, evaluate
from minlat.model.problem import details_of, with_details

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
    details = details_of(town(problem.ids).problem)
    return evaluate(with_details(problem, **vars(details)), [["B", "A"], ["C"]])


def fleet(vehicles, stops_each, **options):
    """Routes that fan out from the depot."""
    points = np.vstack([(0, 0), np.random.default_rng(1).uniform(-100, 100, (vehicles * stops_each, 2))])
    problem = Problem.from_coordinates(points, vehicles=vehicles, **options)
    sectors = np.split(1 + np.argsort(np.arctan2(*points[1:].T)), vehicles)
    return evaluate(problem, [sorted(rows, key=lambda row: np.hypot(*points[row])) for rows in sectors])
