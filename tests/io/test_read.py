from pathlib import Path

import numpy as np
import pytest
from stop_samples import save, seconds_apart, times_of

from minlat import InputError, evaluate
from minlat.io.read import read

FLAT = "id,x,y\nA,0,0\nB,1,1\nC,3,4\n"
ROUND = "id,lat,lon\nA,52.2,0.1\nB,52.3,0.1\n"
TSP = "TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n"
MATRIX = "0,5\n7,0\n"


@pytest.mark.filterwarnings("error")
def test_the_example():
    problem = read(Path(__file__).parents[2] / "examples" / "stops.csv")
    assert (problem.depot, len(problem.ids), problem.service[1]) == ("Workshop", 14, 120)


def test_options_reach_the_problem(tmp_path):
    problem = read(save(tmp_path, "a.csv", FLAT), depot="C", end="A", objective="circuit", rounding="ceil")
    assert (problem.depot, problem.end) == ("C", "A")
    assert evaluate(problem, [["B", "A"]]).cost == 4 + 6 + 11


def test_the_content_decides_the_format(tmp_path):
    rows = "".join(f"{stop}\t{stop}\t{stop}\n" for stop in range(9))
    assert read(save(tmp_path, "tsplib.csv", TSP)).objective == "circuit"
    assert times_of(read(save(tmp_path, "trp.txt", rows)))[0][1] == 1
    assert times_of(read(save(tmp_path, "table.txt", "id\tx\ty\n" + rows)))[0][1] == pytest.approx(2**0.5)
    assert read(save(tmp_path, "records.txt", '[{"name": "A", "x": 0, "y": 0}]')).ids == ("A",)


def test_an_array_is_flat_unless_a_speed_makes_it_degrees():
    points = np.array([[0, 0], [3, 4], [6, 8]])
    assert times_of(read(points))[0] == [0, 5, 10]
    assert times_of(read(points, speed=50))[0][1] == pytest.approx(seconds_apart((0, 0), (3, 4), 50))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (FLAT, {"speed": 30}, "speed option does not apply.*x and y"),
        (FLAT, {"osrm": "unused"}, "osrm option does not apply.*x and y"),
        (ROUND, {"speed": 30, "matrix": [[0, 1], [1, 0]]}, "speed option does not apply.*matrix option"),
        (ROUND, {"speed": 30, "osrm": "unused"}, "speed option does not apply.*osrm option"),
        (ROUND, {"speed": 0}, "speed must be above zero"),
        (TSP, {"speed": 30}, "speed option does not apply.*benchmark"),
        (TSP, {"columns": {"id": "a"}}, "columns option does not apply"),
        (MATRIX, {"speed": 30}, "speed option does not apply.*is a matrix"),
        (MATRIX, {"matrix": [[0]]}, "matrix option does not apply"),
        (FLAT, {"columns": {"colour": "x"}}, "role 'colour' is unknown"),
        (FLAT, {"columns": {"weight": "Urgency"}}, "no column is headed 'Urgency'.*'id', 'x', 'y'"),
        (FLAT, {"columns": ["x"]}, "must be a mapping"),
        (TSP, {"rounding": np.arange(2)}, "rounding .* is unknown"),
        (FLAT, {"depot": "Z"}, "a.txt: the depot 'Z' is not one of the stops"),
    ],
)
def test_no_option_is_silently_ignored(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, "a.txt", text), **options)


def test_an_unknown_kind_of_source():
    with pytest.raises(InputError, match="not int"):
        read(0)


@pytest.mark.parametrize("name", ["", "a\0.csv", Path("a\0.csv")])
def test_a_name_that_no_file_can_have(name):
    with pytest.raises(InputError, match="must be a path"):
        read(name)
