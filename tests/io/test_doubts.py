"""What cannot be true, though every number is in range."""

import json

import pytest
from stop_samples import assert_warns_once, times_of, town

from minlat import InfeasibleError, solve

TSP = "TYPE: TSP\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 41.38 2.17\n2 41.41 2.19\n3 41.39 2.12\n"
DEGREES = "name,X,Y\nDepot,24.941,60.171\nA,24.955,60.183\nB,24.902,60.199\n"


@pytest.mark.parametrize(
    ("text", "matrix", "warning"),
    [
        (town("Depot A B C") + "D,49.1,11.5\n", None, "line 6: stop 'D' is far from the others, by 110 km"),
        ("x,y\n0,0\n1,5\n4,2\n3,3\n4000,2\n", None, "line 6: stop 4 is far from the others"),
        (DEGREES, None, 'look like degrees.*columns={"lat": "Y", "lon": "X"}'),
        (TSP, None, 'line 2: EUC_2D rounds.*rounding="none"'),
        (
            town("Depot A B C"),
            "0,60,120,0\n60,0,60,120\n120,60,0,60\n180,120,60,0\n",
            "'Depot' to stop 'C' is 0.*no route",
        ),
        ("0,5,7,0\n5,0,3,0\n7,3,0,0\n0,0,0,0\n", None, "to stop 3 is 0.*no route"),
        ("0,5,7\n0,0,3\n0,0,0\n", None, "every time below the diagonal is 0"),
        ("[[0, 50, 2147483647], [50, 0, 2147483647], [90, 80, 0]]", None, "is 2147483647.*no route"),
        ("min,A,B,C\nA,0,5,9999\nB,5,0,7\nC,9,8,0\n", None, "line 2: .* is 9999.*no route"),
    ],
)
def test_it_is_noticed(reading, text, matrix, warning):
    assert_warns_once(reading(text, matrix=matrix), warning)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (town("Depot A B C").replace("Depot,48.1", "Depot,47.6"), {}),
        ("x,y\n0.125,0.531\n0.744,0.912\n0.381,0.207\n", {}),
        ("x,y\n40,50\n45,68\n42,66\n", {}),
        (DEGREES, {"columns": {"x": "X", "y": "Y"}}),
        (DEGREES, {"columns": {"lat": "Y", "lon": "X"}}),
        (TSP, {"rounding": "none"}),
        ("[[0, 50, 2147483647], [50, 0, 70], [90, 80, 0]]", {}),
        ("0,5,5,7\n0,0,0,3\n0,0,0,3\n0,3,3,0\n", {}),
        (json.dumps([[0, 3, 1200], [3, 0, 1190], [1200, 1190, 0]]), {}),
    ],
)
def test_what_may_well_be_true_gets_no_warning(reading, text, options):
    assert reading(text, **options).warnings == []


def test_no_reference_instance_gets_a_warning_about_its_rounding(reading, data):
    small = [path for folder in ("tsplib", "ccvrp") for path in (data / folder).iterdir() if path.stat().st_size < 9000]
    assert small
    for path in small:
        assert "rounds each distance" not in " ".join(reading(path.read_bytes(), vehicles=99).warnings)


def test_a_missing_leg_is_not_filled_in(reading):
    star = "[[0, 1, null, null], [1, 0, 2, 3], [null, 2, 0, null], [null, 3, null, 0]]"
    with pytest.raises(InfeasibleError, match="not filled in by way of other stops"):
        solve(reading(star))


def test_a_matrix_takes_the_numbers_and_the_order_of_its_named_nodes(reading):
    head = "TYPE: CVRP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nCAPACITY: 9\n"
    nodes = "NODE_COORD_SECTION\n0 1 1 OLD TOWN\n30 2 2 MILL\n4 3 3 FARM\nEDGE_WEIGHT_SECTION\n0 1 2\n3 0 4\n5 6 0\n"
    problem = reading(head + nodes + "DEMAND_SECTION\n0 0\n4 2\n30 7\nDEPOT_SECTION\n0\n-1\n")
    assert (problem.ids, problem.depot, problem.demands.tolist()) == ((0, 30, 4), 0, [0, 7, 2])
    assert times_of(problem)[1] == [3, 0, 4] and problem.positions[1].tolist() == [2, 2]
