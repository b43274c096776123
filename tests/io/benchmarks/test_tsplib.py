import csv
import gzip
import itertools
import math
import random
import warnings

import numpy as np
import pytest

from minlat import InputError, MinlatWarning, evaluate
from minlat.io.benchmarks import tsplib
from minlat.io.options import ReadOptions
from minlat.io.read import read

SQUARE = """NAME : square
TYPE : TSP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 2.5 0
3 3 4
4 0 4
EOF
"""
MATRIX = """TYPE : ATSP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
EDGE_WEIGHT_SECTION
99999999999999999999 1
2 3 9999 4
5 6 -1
EOF
"""


def parse(text, **options):
    assert tsplib.recognises(text)
    return tsplib.parse(text, "f.tsp", ReadOptions(**options))


def times(problem):
    rows = np.arange(len(problem.ids))
    return problem.travel.between(rows[:, None], rows[None, :]).tolist()


def with_lines(lines):
    return SQUARE.replace("EOF", f"{lines}\nEOF")


def nint(number):
    return int(number + 0.5)


def att(p, q):
    exact = math.sqrt(((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2) / 10)
    return nint(exact) + (nint(exact) < exact)


def geo(p, q):
    (lat1, lon1), (lat2, lon2) = ([3.141592 * (int(x) + 5 * (x - int(x)) / 3) / 180 for x in end] for end in (p, q))
    q1, q2, q3 = math.cos(lon1 - lon2), math.cos(lat1 - lat2), math.cos(lat1 + lat2)
    return int(6378.388 * math.acos(0.5 * ((1 + q1) * q2 - (1 - q1) * q3)) + 1)


FORMULAS = {
    "EUC": lambda p, q: nint(math.dist(p, q)),
    "CEIL": lambda p, q: math.ceil(math.dist(p, q)),
    "FLOOR": lambda p, q: math.floor(math.dist(p, q)),
    "EXACT": math.dist,
    "MAN": lambda p, q: nint(sum(abs(a - b) for a, b in zip(p, q, strict=True))),
    "MAX": lambda p, q: max(nint(abs(a - b)) for a, b in zip(p, q, strict=True)),
    "ATT": att,
    "GEO": geo,
}


@pytest.mark.parametrize("distance", tsplib.DISTANCES)
def test_distances_follow_the_formats_formulas(distance):
    points = np.random.default_rng(1).uniform(-80, 80, (12, 3 if distance.endswith("3D") else 2)).tolist()
    rows = "\n".join(" ".join(map(str, [node, *point])) for node, point in enumerate(points, 1))
    found = times(parse(f"EDGE_WEIGHT_TYPE: {distance}\nNODE_COORD_SECTION\n{rows}"))
    for i, j in itertools.permutations(range(12), 2):
        assert found[i][j] == pytest.approx(FORMULAS[distance.split("_")[0]](points[i], points[j]), rel=1e-12)


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 12 13 14 12 0 23 24 13 23 0 34 14 24 34 0"),
        ("UPPER_ROW", "12 13 14 23 24 34"),
        ("LOWER_ROW", "12 13 23 14 24 34"),
        ("UPPER_DIAG_ROW", "0 12 13 14 0 23 24 0 34 0"),
        ("LOWER_DIAG_ROW", "0 12 0 13 23 0 14 24 34 0"),
        ("UPPER_COL", "12 13 23 14 24 34"),
        ("LOWER_COL", "12 13 14 23 24 34"),
        ("UPPER_DIAG_COL", "0 12 0 13 23 0 14 24 34 0"),
        ("LOWER_DIAG_COL", "0 12 13 14 0 23 24 0 34 0"),
    ],
)
def test_every_layout_gives_the_same_matrix(layout, numbers):
    text = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}"
    assert times(parse(text)) == [[0, 12, 13, 14], [12, 0, 23, 24], [13, 23, 0, 34], [14, 24, 34, 0]]


def test_an_asymmetric_matrix_is_read_by_rows_whatever_its_diagonal():
    assert times(parse(MATRIX)) == [[0, 1, 2], [3, 0, 4], [5, 6, 0]]


@pytest.mark.parametrize(
    "text",
    [
        SQUARE.replace(" ", "\t"),
        SQUARE.lower(),
        SQUARE.replace(" : ", " "),
        SQUARE.replace("\n", "  \n\n "),
        SQUARE.replace("\nEOF\n", ""),
        SQUARE.replace("SECTION", "SECTION :"),
        SQUARE.replace("TYPE : TSP", "TYPE : TSP (M.~Hofmeister)"),
        SQUARE.replace("TYPE : TSP", "COMMENT : EOF, DIMENSION : 9, NODE_COORD_SECTION\nCOMMENT : more\nTYPE : TSP"),
        SQUARE.replace("1 0 0\n2 2.5 0\n", "0002 2.5e+00 0\n0001 0 0\n"),
        SQUARE.replace("DIMENSION : 4\n", ""),
        with_lines("EDGE_WEIGHT_TYPE : EUC_2D").replace("EDGE_WEIGHT_TYPE : EUC_2D\n", "", 1),
        with_lines("CAPACITY : 3\nDEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\nFIXED_EDGES_SECTION\n-1\nVEHICLES : 1"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_oddities_are_ordinary(text):
    problem = parse(text)
    assert (problem.name, problem.ids, problem.depot) == ("square", (1, 2, 3, 4), 1)
    assert evaluate(problem, [[2, 3, 4]]).cost == 3 + 7 + 10 + 14


def test_a_gzipped_windows_file_is_read(tmp_path):
    (tmp_path / "square.tsp.gz").write_bytes(gzip.compress(SQUARE.replace("\n", "\r\n").encode("utf-8-sig")))
    assert times(read(tmp_path / "square.tsp.gz")) == times(parse(SQUARE))


@pytest.mark.parametrize(
    ("kind", "objective"), [("ATSP", "circuit"), ("MLP", "circuit"), ("TRP", "path"), ("", "path")]
)
def test_the_type_sets_the_objective(kind, objective):
    assert parse(SQUARE.replace(": TSP", f": {kind}")).objective == objective


def test_options_override_the_file():
    text = with_lines("DEPOT_SECTION\n3\n-1")
    assert parse(text).depot == 3
    problem = parse(text, objective="path", rounding="none", depot="0002", end=4)
    assert (problem.objective, problem.depot, problem.end, times(problem)[0][1]) == ("path", 2, 4, 2.5)


@pytest.mark.parametrize("distance", ["ATT", "GEO"])
def test_floor_leaves_att_and_geo_alone_and_says_so(distance):
    text = SQUARE.replace("EUC_2D", distance)
    with pytest.warns(MinlatWarning, match=f"line 4: {distance} keeps its own rounding"):
        assert times(parse(text, rounding="floor")) == times(parse(text))


@pytest.mark.parametrize("section", ["DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"])
def test_positions_beside_a_matrix_serve_only_the_map(section):
    problem = parse(MATRIX.replace("EOF", f"{section}\n2 3 4\n1 1 2\n3 5 6"))
    assert problem.positions.tolist() == [[1, 2], [3, 4], [5, 6]]
    assert times(problem) == times(parse(MATRIX))


@pytest.mark.parametrize(
    ("lines", "warning"),
    [
        ("FIXED_EDGES_SECTION\n1 3\n-1", "line 10: FIXED_EDGES_SECTION is ignored"),
        ("DISTANCE : 650", "DISTANCE is ignored"),
        ("SERVICE_TIME : 10", "SERVICE_TIME is ignored"),
        ("EOF\n5 1 1", "line 11: the text after EOF"),
    ],
)
def test_what_published_values_ignore_gets_one_warning(lines, warning):
    with pytest.warns(MinlatWarning, match=warning) as caught:
        parse(with_lines(lines))
    assert len(caught) == 1


@pytest.mark.parametrize("lines", ["BACKHAUL_SECTION\n1 9", "CAPACITY : 2"])
def test_any_other_rule_that_is_not_honoured_gets_a_question(lines):
    with pytest.raises(InputError, match=f"line 10: {lines.split()[0]} is ignored") as caught:
        parse(with_lines(lines))
    assert [question.code for question in caught.value.questions] == ["unobeyed"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SQUARE[: SQUARE.index("NODE")], "line 4: the file ends with no NODE_COORD_SECTION"),
        (SQUARE[: SQUARE.index("4 0 4")], "line 3: DIMENSION is 4, but .* 3 nodes .* cut short"),
        (SQUARE.replace(": 4", ": four"), "line 3: DIMENSION is 'four'"),
        (SQUARE.replace("3 3 4", "x 3 4"), "line 8: 'x' in NODE_COORD_SECTION"),
        (SQUARE.replace("3 3 4", "3 nan 4"), "line 8: 'nan'"),
        (SQUARE.replace("2.5", "2,5"), "line 7: '2,5' .* with a point"),
        (SQUARE.replace("3 3 4", "3 3 4 5"), "line 8: expected 3 numbers"),
        (SQUARE.replace("3 3 4", "2 3 4"), "line 8: node 2 is already on line 7"),
        (SQUARE.replace("EUC_2D", "XRAY1"), "line 4: EDGE_WEIGHT_TYPE XRAY1 is not supported"),
        (SQUARE.replace("EDGE_WEIGHT_TYPE : EUC_2D", ""), "line 5: the file does not say how to measure"),
        (SQUARE.replace("NODE_COORD_SECTION", ""), "line 6: these numbers are in no section"),
        (SQUARE.replace(": TSP", ": TOUR"), "line 2: .* a route, not a problem"),
        (SQUARE + SQUARE, "line 15: NODE_COORD_SECTION already began on line 5"),
        (with_lines("DIMENSION : 5"), "line 10: DIMENSION is '5' here but '4' on line 3"),
        (with_lines("DEPOT_SECTION\n9\n-1"), "line 11: the depot 9 is not one of the nodes"),
        (MATRIX.replace("5 6 -1", "5"), "line 8: EDGE_WEIGHT_SECTION has 7 numbers, but .* needs 9"),
        (MATRIX.replace(": 3", ": 3000000000"), "line 2: there are more stops in DIMENSION than the limit"),
        (MATRIX.replace("2 3", "-2 3"), "line 7: the time from stop 1 to stop 3 is -2"),
        (MATRIX.replace("9999 4", "9999 1e30").replace("1\n2 3", "1\n2e30 3"), "line 7: stop 1: .* too large"),
        (MATRIX.replace("FULL_MATRIX", "FUNCTION"), "line 4: FUNCTION is not a layout"),
    ],
)
def test_bad_input_gets_its_line_and_cause(text, message):
    with pytest.raises(InputError, match=f"^f.tsp, {message}"):
        parse(text)


@pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")
def test_a_damaged_file_is_read_or_refused_with_our_own_error():
    rng = random.Random(1)
    scraps = ["", "\n", "-1", "0", "1e308", "1.5", "9" * 30, "x", ":", "EOF", "\nDEPOT_SECTION\n", "GEO", "UPPER_ROW"]
    refused = 0
    for _ in range(1500):
        words = rng.choice([MATRIX, with_lines("DEPOT_SECTION\n2\n-1")]).replace("\n", " \n ").split(" ")
        for _ in range(rng.randint(1, 3)):
            words[rng.randrange(len(words))] = rng.choice(scraps)
        try:
            tsplib.parse(" ".join(words), "f.tsp", ReadOptions())
        except InputError as error:
            assert str(error).startswith("f.tsp, line ")
            refused += 1
    assert 500 < refused < 1500


@pytest.mark.parametrize(("name", "length"), [("pcb442", 221440), ("gr666", 423710), ("att532", 309636)])
def test_the_formats_own_tour_lengths(data, name, length):
    problem = read(data / "tsplib" / f"{name}.tsp")
    assert evaluate(problem, [problem.ids]).routes[0].return_time == length


def test_every_reference_file_is_read(data):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problems = {
            f"{folder}/{path.name}": read(path)
            for folder in ("tsplib", "atsp", "trp", "formats")
            for path in (data / folder).iterdir()
        }
    assert ["linhp318" in str(warning.message) for warning in caught] == [True]
    with (data / "published.csv").open() as table:
        for case in csv.DictReader(table):
            assert case["set"] == "tsplib-path" or problems[case["file"]].objective == case["objective"]
