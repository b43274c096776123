import functools
import itertools

import pytest

from minlat import InputError, evaluate
from minlat.io.benchmarks import trp
from minlat.io.options import ReadOptions
from minlat.io.read import read

ROWS = "0\t0\t0\n1\t2\t2\n2\t5\t6\n3\t5\t9\n4\t0\t9\n"
HEADED = "No.\tx-Coor\ty-Coor\n" + ROWS
ORIGINAL = "Traveling Repairman Problem (TRP)\nNumber-of-machines: 4\nLowest range: 0\n\n" + HEADED
CCVRP = "TYPE : TRP-CCVRP transformed\nLowest range: 0 - Highest range: 9\nNODE_COORD_SECTION\n" + ROWS


@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        HEADED,
        ORIGINAL,
        CCVRP,
        ROWS.replace("\t", "  "),
        "".join(reversed(ROWS.splitlines(keepends=True))),
        ROWS.replace("\t", ".0e0\t"),
        ROWS.replace("\t", ","),
        HEADED.replace("\t", ","),
        ORIGINAL.replace("\t", ";") + ";;\n",
    ],
)
def test_every_shape_is_a_floored_path_and_says_so(tmp_path, text):
    path = tmp_path / "trp.txt"
    path.write_text(text)
    problem = read(path)
    assert evaluate(problem, [[1, 2, 3, 4]]).cost == 2 + 7 + 10 + 15
    assert "rounded down" in problem.notes[-1]
    problem = read(path, rounding="nearest", objective="circuit")
    assert evaluate(problem, [[1, 2, 3, 4]]).cost == 3 + 8 + 11 + 16 + 25
    assert "rounded down" not in problem.notes[-1]


@pytest.mark.parametrize(
    "text", ["", "0 5 7\n1 0 2\n2 3 0\n", "0 1.5 2\n1 3 4\n", "1 0 0\n2 3 4\n", "0 1\n1 0\n", "id x y\n" + ROWS]
)
def test_tables_and_matrices_are_left_to_their_own_readers(text):
    assert not trp.recognises(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ROWS.replace("6", "six"), "line 3: 'six'"),
        (ROWS.replace("0\t0\t0", "0\tn/a\t0"), "line 1: 'n/a'"),
        (ROWS[:-3], "line 5: expected 3 numbers .* cut short"),
        (HEADED.replace("2\t5\t6\n", ""), "line 4: there is a node 3 but no node 2"),
        (ORIGINAL.replace("4\t0\t9\n", ""), "line 9: Number-of-machines is 4, but .* 3 customers"),
        (HEADED.removesuffix(ROWS), "line 1: the list of nodes is empty"),
    ],
)
def test_bad_input_gets_its_line_and_cause(text, message):
    assert trp.recognises(text)
    with pytest.raises(InputError, match=f"^f.txt, {message}"):
        trp.parse(text, "f.txt", ReadOptions())


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("R1.bare.txt", 1303), ("R1.header.txt", 1303), ("R1.ccvrp", 1303), ("R2.original.txt", 1517)],
)
def test_the_published_optimum_of_each_shape(data, name, optimum):
    problem = read(data / "formats" / f"TRP-S10-{name}")
    assert problem.objective == "path"
    assert least_path_cost(problem) == optimum


def test_a_file_that_names_its_distance_type_keeps_it(data):
    path, rewritten = data / "formats" / "TRP-S500-R1.euc2d.tsp", read(data / "trp" / "TRP-S500-R1.tsp")
    own, overridden = read(path), read(path, rounding="floor", objective="path")
    assert own.objective == "circuit"
    assert evaluate(overridden, [own.ids]).routes == evaluate(rewritten, [own.ids]).routes
    assert evaluate(own, [own.ids]).routes[0].arrivals[-1] > evaluate(rewritten, [own.ids]).routes[0].arrivals[-1]


def least_path_cost(problem):
    size = len(problem.ids)
    time = {pair: int(problem.travel.between(*pair)) for pair in itertools.permutations(range(size), 2)}

    @functools.cache
    def onward(here, left):
        return min((time[here, stop] * len(left) + onward(stop, left - {stop}) for stop in left), default=0)

    return onward(0, frozenset(range(1, size)))
