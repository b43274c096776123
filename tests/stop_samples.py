"""A small round of stops and a matrix for it, and ways to save them."""

import csv
import io
import math
import re

import numpy as np
import openpyxl

import minlat
from minlat.model.problem import with_details
from minlat.questions import drafting

STOPS = [
    ["name", "lat", "lon", "priority", "service", "note"],
    ["Depot", 52.1958, 0.1372, 0, 0, "gate, left"],
    ["Café", 52.2003, -0.0391, 2.5, 600, 'ask for "Jo"; ring'],
    ["007", 52.2142, 0.1128, 2, 1200, "=1+2"],
    ["NA", 52.2046, 0.1214, 1, 300, ""],
]
IDS = ("Depot", "Café", "007", "NA")
TIMES = [[0, 10.5, 1200, 7], [11, 0, 15, 8.25], [1300, 16, 0, 9], [6, 7, 8, 0]]


def as_text(rows, delimiter=",", decimal=".", **dialect):
    text = io.StringIO()
    cells = [[str(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(text, delimiter=delimiter, lineterminator="\n", **dialect).writerows(cells)
    return text.getvalue()


def as_workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def save(folder, name, content):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def drafted(source, **options):
    with drafting(goes_on=True) as draft:
        problem = minlat.read(source, **options)
    return with_details(problem, warnings=(*problem.warnings, *(" ".join(each.lines()) for each in draft.questions)))


def questions_of(source, **options):
    try:
        minlat.read(source, **options)
    except minlat.InputError as error:
        if not error.questions:
            raise
        return error.questions
    return []


def answered(source, *numbers, **options):
    """Read with these choices, which count from 1, and then with the first of each question."""
    numbers = iter(numbers)
    for _ in range(4):
        for question in questions_of(source, **options):
            options = question.choices[next(numbers, 1) - 1].added_to(options)
    return minlat.read(source, **options)


def times_of(problem):
    rows = np.arange(len(problem.ids))
    times = problem.travel.between(rows[:, None], rows)
    return (times if problem.travel.blocked is None else np.where(problem.travel.blocked, np.inf, times)).tolist()


def seconds_apart(first, second, speed=30):
    """By the spherical law of cosines, which the product does not use."""
    (north, east), (other_north, other_east) = (map(math.radians, point) for point in (first, second))
    cosine = math.sin(north) * math.sin(other_north)
    cosine += math.cos(north) * math.cos(other_north) * math.cos(east - other_east)
    return 6371.0088 * math.acos(min(1, cosine)) / speed * 3600


def town(names="Depot A B", **columns):
    """A table of stops that lie in a row, with these further columns. An underscore in a name is a space."""
    names = [name.replace("_", " ") for name in names.split()]
    rows = [
        [name, 48.1 + row / 200, 11.5, *(cells[row] for cells in columns.values())] for row, name in enumerate(names)
    ]
    return as_text([["name", "lat", "lon", *columns], *rows])


def assert_warns_once(problem, pattern):
    (warning,) = problem.warnings
    assert re.search(pattern, warning), warning
