import io
import json
import math

import numpy as np
import pandas as pd
import pytest
from stop_samples import IDS, STOPS, TIMES, as_text, as_workbook, save, times_of

from minlat import InputError
from minlat.io.read import read

pytestmark = pytest.mark.filterwarnings("error")


def npy(array):
    data = io.BytesIO()
    np.save(data, array)
    return data.getvalue()


def labelled(rows=range(4), columns=range(4), corner="", ids=IDS, times=TIMES):
    return [[corner, *(ids[j] for j in columns)], *([ids[i], *(times[i][j] for j in columns)] for i in rows)]


def with_diagonal(cell):
    return [[cell if i == j else time for j, time in enumerate(row)] for i, row in enumerate(TIMES)]


FRAME = pd.DataFrame(TIMES, index=IDS, columns=IDS)
BARE = {
    "csv": as_text(TIMES),
    "decimal commas": as_text(TIMES, ";", ",").encode("utf-16"),
    "title and gaps": "Rush hours by van\n\n" + as_text(TIMES).replace("\n", ",\r\n\r\n"),
    "spaces": "\n".join(" ".join(f"{time:.18e}" for time in row) for row in TIMES),
    "blank diagonal": as_text(with_diagonal("")),
    "dashes": as_text(with_diagonal("-")),
    "huge diagonal": as_text(with_diagonal(9999)),
    "xlsx": as_workbook(times=[[], *(["", *row] for row in TIMES)]),
    "json": json.dumps(TIMES),
    "json with null diagonal": json.dumps(with_diagonal(None)),
    "npy": npy(np.array(TIMES, ">f4", order="F")),
    "osrm": json.dumps({"code": "Ok", "durations": TIMES}),
    "array": np.array(TIMES),
    "list": TIMES,
    "frame": pd.DataFrame(TIMES),
}
LABELLED = {
    "csv": as_text(labelled()),
    "word in the corner": as_text(labelled(corner="name"), ";", ","),
    "no corner": as_text([IDS, *labelled()[1:]]),
    "columns in another order": as_text(labelled(columns=[2, 0, 3, 1])),
    "blank diagonal": as_text(labelled(times=with_diagonal(""))),
    "other case and accents": as_text([["", "DEPOT", "Cafe\u0301", "007", "na"], *labelled()[1:]]),
    "after a cover": as_workbook(cover=[["Read me"], ["Times by van"]], times=labelled()),
    "top only": as_text([IDS, *TIMES]),
    "side only": as_text(labelled()[1:]),
    "xlsx": as_workbook(times=[["Monday"], *labelled(corner="from / to")]),
    "frame": FRAME,
    "frame with a column of ids": FRAME.rename_axis("id").reset_index(),
    "frame without an index": FRAME.reset_index(drop=True),
}
CASES = [
    pytest.param(content, ids, id=f"{kind} {name}")
    for kind, group, ids in (("bare", BARE, (0, 1, 2, 3)), ("labelled", LABELLED, IDS))
    for name, content in group.items()
]


def source(folder, content):
    return save(folder, "times", content) if isinstance(content, str | bytes) else content


@pytest.fixture
def stops(tmp_path):
    return save(tmp_path, "stops.csv", as_text(STOPS))


@pytest.mark.parametrize(("content", "ids"), CASES)
def test_every_form_gives_the_same_times_alone_and_with_a_table(tmp_path, stops, content, ids):
    alone, both = read(source(tmp_path, content)), read(stops, matrix=source(tmp_path, content))
    assert (alone.ids, times_of(alone)) == (ids, TIMES)
    assert (both.ids, times_of(both), both.weights.tolist()) == (IDS, TIMES, [0, 2.5, 2, 1])
    assert both.places.geographic
    assert both.positions[0].tolist() == [0.1372, 52.1958]
    assert not any("km/h" in note for note in both.details.notes)


@pytest.mark.parametrize("ids", [IDS, (1, 2, 3, 4), (40, 7, 19, 0), ("x", "y", "id", "name")])
def test_labels_match_by_id_in_any_order_and_a_table_needs_no_coordinates(tmp_path, ids):
    book = as_workbook(times=labelled([3, 1, 0, 2], [2, 3, 1, 0], ids=ids), stops=[["id"], *([stop] for stop in ids)])
    path = save(tmp_path, "day.xlsx", book)
    problem = read(path, matrix=path, depot=ids[0])
    assert times_of(problem) == TIMES
    assert problem.positions is None


@pytest.mark.parametrize("options", [{}, {"index": False}, {"header": False}])
def test_the_numbering_that_pandas_saves_is_not_taken_for_times(tmp_path, options):
    assert times_of(read(save(tmp_path, "a.csv", pd.DataFrame(TIMES).to_csv(**options)))) == TIMES


def test_a_larger_matrix_serves_some_of_its_stops():
    problem = read(pd.DataFrame({"name": ["NA", "Depot"]}), matrix=FRAME)
    assert times_of(problem) == [[0, 6], [7, 0]]
    assert "'Café', '007'" in problem.notes[-1]


@pytest.mark.parametrize("text", ["0,1,null\n1,0,2\nINF,2,0\n", "[[0,1,null],[1,0,2],[Infinity,2,0]]"])
def test_null_is_unreachable(tmp_path, text):
    assert times_of(read(source(tmp_path, text))) == [[0, 1, math.inf], [1, 0, 2], [math.inf, 2, 0]]


def test_clock_times_are_seconds(tmp_path):
    problem = read(source(tmp_path, ",A,B\nA,0:00:00,0:05:00\nB,1:00:01,0:00:00\n"))
    assert times_of(problem) == [[0, 300], [3601, 0]]
    assert problem.clock.in_seconds


def test_a_small_square_array_is_a_matrix_only_with_zeros_on_its_diagonal():
    matrix = read(np.array([[0, 10, 20], [10, 0, 15], [20, 15, 0]]))
    assert times_of(matrix)[0] == [0, 10, 20]
    assert "read as travel times" in matrix.notes[-1]
    with pytest.raises(InputError, match="could be travel times"):
        read(np.array([[0, 0], [3, 4]]))
    assert times_of(read(np.array([[0, 0], [3, 4]]), answers={"diagonal": "yes"})) == [[0, 5], [5, 0]]


def test_zero_times_are_fine_in_one_place():
    assert times_of(read(pd.DataFrame({"x": [1, 1, 1], "y": [2, 2, 2]}), matrix=np.zeros((3, 3)))) == [[0] * 3] * 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,1,2,3\n1,0,2\n1,2,0,3\n1,2,3,0\n", r"times, line 2: there are 3 times, but the matrix has 4 stops. Give"),
        ("0,1,2\n1,0,2,3\n1,2,0,3\n1,2,3,0\n", r"times, line 1: there are 3 times"),
        (",A,B,C\nA,0,1,2\nB,1,0,2,3\nC,1,2,0\n", r"line 3: there are 4 times"),
        ("[[0,1,2],[1,0],[1,2,0]]", r"row 1: there are 2 numbers, not 3. Make the rows"),
        ("0,5,2,3\n1,0,2,3\n7,2,0,3\n", r"3 rows of 4 numbers"),
        (",A,B,C\nA,0,1,2\nB,1,0,2\n", r"line 1: stop 'C' has a column but no row. Add it"),
        (",A,B,B\nA,0,1,2\nB,1,0,2\nB,1,0,2\n", r"line 4: the label 'B' is used twice"),
        (",A,B\nA,0,far\nB,1,0\n", r"line 2, column 'B': the time 'far' is not a number"),
        ("0,,2\n1,0,2\n1,2,0\n", r"line 1, column 2: the time is empty.*null"),
        ("[[0,true],[1,0]]", r"row 0, column 1: the time 'True' is not a number"),
        (",A,B\nA,0,1\nB,-1,0\n", r"line 3: the time from stop 'B' to stop 'A' is -1. Use zero or more"),
        (",A,B,C\nA,0,1,null\nB,1,0,null\nC,1,2,0\n", r"line 4: stop 'C' cannot be reached .* remove it"),
        ("0,0,0\n0,0,0\n0,0,0\n", r"every time is zero.*Fill in"),
        (",10,20\n10,,15\n20,15,\n", r"could be labels or times. Put 0 on the diagonal"),
        ('0,"1,234"\n5,0\n', r"what does 1,234 mean"),
        (npy(np.array([[0, None], [1, 0]], object)), r"holds Python objects"),
        (npy(np.zeros((9, 9)))[:-8], r"is damaged"),
        (npy(np.zeros((2, 2, 2))), r"shape \(2, 2, 2\)"),
        (np.array([[0, np.nan], [1, 0]]), r"row 0: the time from stop 0 to stop 1 is nan"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_faulty_matrices(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(source(tmp_path, content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (as_text(labelled([0, 1, 3], [0, 1, 3])), r"stops.csv, line 4: .*times lacks stop '007'. Add a row"),
        (1 - np.eye(3), r"stops.csv, line 5: there are 4 stops, but .* lacks stop 'NA'. Give it a row"),
        (np.zeros((4, 4)), r"every time is zero, even from stop 'Depot' to 'Café'. Fill in"),
        (np.where(np.arange(4) == 2, np.inf, TIMES), r"stops.csv, line 4: stop '007' cannot be reached"),
        (as_text(STOPS), r"is a table of stops, not a matrix"),
        ("", r"times is empty"),
    ],
    ids=range(6),
)
def test_matrices_that_do_not_fit_the_table(tmp_path, stops, content, message):
    with pytest.raises(InputError, match=message):
        read(stops, matrix=source(tmp_path, content))


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("0,1,2,A\n3,0,4,B\n5,6,0,C\n", "ABC"),
        ("A,B,C,name\n0,1,2,A\n3,0,4,B\n5,6,0,C\n", "ABC"),
        ("C,B,A,\n2,1,0,A\n4,0,3,B\n0,6,5,C\n", "ABC"),
        ("7,8,9,id\n0,1,2,7\n3,0,4,8\n5,6,0,9\n", "789"),
    ],
)
def test_labels_may_be_in_the_last_column(tmp_path, text, ids):
    problem = read(save(tmp_path, "times.csv", text))
    assert (problem.ids, times_of(problem)) == (tuple(ids), [[0, 1, 2], [3, 0, 4], [5, 6, 0]])
