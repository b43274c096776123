import gzip
import io
import itertools
import json
import random
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from stop_samples import STOPS, as_workbook, drafted, save

from minlat import InputError, Problem, limits, read
from minlat.experiments.records import read_records
from minlat.io import json_text
from minlat.io.tables.workbooks.grids import grids_apart
from minlat.io.tables.workbooks.size import is_safe

SHEET = "xl/worksheets/sheet1.xml"


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def npy_header(shape, kind="<f8"):
    np.lib.format.write_array_header_1_0(file := io.BytesIO(), {"descr": kind, "fortran_order": False, "shape": shape})
    return file.getvalue()


def edited(data, member, old, new):
    with ZipFile(io.BytesIO(data)) as book, ZipFile(file := io.BytesIO(), "w") as copy:
        assert old in book.read(member)
        for name in book.namelist():
            copy.writestr(name, book.read(name).replace(old, new) if name == member else book.read(name))
    return file.getvalue()


def tables(count):
    rows = [[row, row % 7] for row in range(count)]
    features = [{"type": "Feature", "geometry": {"type": "Point", "coordinates": row}} for row in rows]
    nodes = "".join(f"{x} {x} {y}\n" for x, y in rows)
    return {
        "a.csv": "x,y\n" + "".join(f"{x},{y}\n\n" for x, y in rows),
        "a.xlsx": as_workbook(stops=[["x", "y"], *rows]),
        "a.json": json.dumps([{"x": x, "y": y, "tags": [[], {}]} for x, y in rows]),
        "a.geojson": json.dumps({"type": "FeatureCollection", "features": features}),
        "a.npy": npy(rows),
        "a.tsp": f"EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n{nodes}",
        "trp.txt": nodes,
    }


def matrices(count):
    rows = (1 - np.eye(count, dtype=int)).tolist()
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    labelled = [["", *range(count)], *([stop, *row] for stop, row in enumerate(rows))]
    return {
        "a.csv": text,
        "labelled.csv": "".join(",".join(map(str, row)) + ",\n" for row in labelled),
        "a.xlsx": as_workbook(times=rows),
        "a.json": json.dumps(rows),
        "osrm.json": json.dumps({"durations": rows}),
        "a.npy": npy(rows),
        "a.tsp": f"DIMENSION : {count}\nEDGE_WEIGHT_SECTION\n{text.replace(',', ' ')}",
    }


@pytest.mark.parametrize("name", tables(1))
def test_the_limit_on_stops_holds_for_every_format(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "MOST_STOPS", 20)
    assert len(drafted(save(tmp_path, name, tables(18)[name])).ids) == 18
    with pytest.raises(InputError, match=f"{name}.*the limit of 20"):
        read(save(tmp_path, name, tables(21)[name]))


@pytest.mark.parametrize("name", matrices(1))
def test_the_limit_on_a_matrix_holds_for_every_format(tmp_path, monkeypatch, name):
    monkeypatch.setattr(limits, "MOST_MATRIX_STOPS", 6)
    assert len(read(save(tmp_path, name, matrices(6)[name])).ids) == 6
    with pytest.raises(InputError, match=f"{name}.*the limit of 6"):
        read(save(tmp_path, name, matrices(7)[name]))


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: Problem.from_matrix(np.broadcast_to(1, (10**6, 10**6))), "15,000"),
        (lambda: Problem.from_matrix([[1] * 15_001] * 15_001), "15,000"),
        (lambda: Problem.from_coordinates(np.broadcast_to(1, (10**10, 2))), "1,048,576"),
        (lambda: Problem.from_coordinates([[0, 0]], ids=map(str, itertools.count())), "1,048,576"),
        (lambda: Problem.from_coordinates(np.zeros((15_001, 2))).matrix(), "15,000"),
        (lambda: read(np.broadcast_to(1, (10**6, 10**6))), "15,000"),
        (lambda: read([[1] * 15_001] * 15_001), "15,000"),
        (lambda: read(pd.DataFrame({"x": np.zeros(2**20 + 1), "y": 0})), "1,048,576"),
    ],
)
def test_python_callers_meet_the_same_limits(make, limit):
    with pytest.raises(InputError, match=f"limit of {limit}"):
        make()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy_header((10**5, 10**5)), "limit of 15,000"),
        (npy_header((10**12, 2)), "limit of 1,048,576"),
        (npy_header((15_000, 15_000)), "promises 1,800,000,000 bytes, but 0 follow"),
        (npy_header((15_000, 15_000), "<U0"), "promises"),
        ("DIMENSION : 15001\nEDGE_WEIGHT_SECTION\n0", "line 1: .*limit of 15,000"),
        ("DIMENSION : 15000\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0", "has 1 numbers"),
        (json.dumps([{str(key): 1} for key in range(8000)]), "limit of 50,000,000"),
        ("x,y" + ",a" * 9_998 + "\n1,2" * 5_000, "limit of 50,000,000"),
        ("x,y\n1," + "2" * 200_000, "line 2: a cell is longer than the limit of 131,072"),
        ("[" * 101 + "]" * 101, "limit is 100 levels"),
    ],
    ids=itertools.count(),
)
def test_a_small_file_that_stands_for_much_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, "a", content))


def test_sizes_in_bytes_are_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_FILE", 2**21)
    monkeypatch.setattr(limits, "LARGEST_UNPACKED", 2**20)
    with pytest.raises(InputError, match="limit of 2 MB"):
        read(save(tmp_path, "runs.jsonl", b" " * (2**21 + 1)))
    with pytest.raises(InputError, match="limit of 2 MB"):
        read_records(tmp_path)
    book = edited(as_workbook(stops=STOPS), SHEET, b"<sheetData>", b"<sheetData>" + b" " * 2**20)
    for content in (gzip.compress(b" " * (2**20 + 1)), book):
        with pytest.raises(InputError, match=r"unpacked.*limit of 1 MB"):
            read(save(tmp_path, "a", content))


@pytest.mark.parametrize("chunk", [1, 2, 3, 1000])
def test_only_brackets_outside_strings_count_as_nesting(monkeypatch, chunk):
    monkeypatch.setattr(json_text, "_CHUNK", chunk)
    monkeypatch.setattr(limits, "DEEPEST_JSON", 3)
    generator = random.Random(chunk)
    for _ in range(20):
        first, second = ("".join(generator.choices('\\"[]{}\né', k=8)) for _ in range(2))
        deepest = [first, {second: [first]}]
        assert json_text.load(json.dumps(deepest), "a") == deepest
        with pytest.raises(InputError, match="limit is 3 levels"):
            json_text.load(json.dumps([second, deepest]), "a")


@pytest.mark.parametrize("address", [b'r="XFD1048576"', b'r="A4000000000"', b"r='XFD1048576'"])
def test_cells_far_apart_do_not_end_the_process(tmp_path, address):
    book = edited(as_workbook(stops=STOPS), SHEET, b'r="B5"', address)
    with pytest.raises(InputError, match=r"limit of 50,000,000|cannot be read as a workbook"):
        read(save(tmp_path, "a.xlsx", book))


def test_a_far_cell_that_is_only_formatted_or_is_hidden_does_no_harm(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(as_workbook(stops=STOPS, solver=[[1]])))
    book["stops"]["XFD1048576"].number_format = "0.0"
    book["solver"]["XFD1048576"], book["solver"].sheet_state = 1, "hidden"
    book.save(tmp_path / "a.xlsx")
    assert len(read(tmp_path / "a.xlsx").ids) == 4


def test_only_an_unusual_workbook_needs_a_process_of_its_own():
    usual = as_workbook(stops=STOPS)
    unusual = edited(usual, SHEET, b'r="B5"', b"r='B5'")
    assert is_safe(usual, "a")
    assert not is_safe(unusual, "a")
    assert grids_apart(unusual, "a") == {"stops": STOPS}
