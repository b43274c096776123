"""Vehicles, a capacity and demands, from tables and matrices."""

import numpy as np
import pandas as pd
import pytest
from stop_samples import save

from minlat import InputError, evaluate, read, write


@pytest.fixture
def table(tmp_path):
    def read_table(headings, cells, **options):
        rows = [f"{name};{x};0;{cell}" for x, (name, cell) in enumerate(zip("YAB", cells, strict=True))]
        return read(save(tmp_path, "stops.csv", "\n".join([f"name;x;y;{headings}", *rows])), **options)

    return read_table


@pytest.mark.parametrize("heading", ["demand", "Load", "QTY", "Quantity", "Demand (kg)", "parcels"])
@pytest.mark.parametrize("capacity", [None, 3])
def test_usual_headings_blanks_and_decimal_commas(table, heading, capacity):
    problem = table(heading, ["", "2,5", "3"], vehicles=2, capacity=capacity)
    assert (problem.vehicles, problem.capacity, problem.demands.tolist()) == (2, capacity, [0, 2.5, 3])
    assert any("No capacity was given" in note for note in problem.details.notes) == (capacity is None)


def test_a_chosen_column_takes_no_other_role_and_an_empty_choice_means_none(table):
    problem = table("weight", [1, 20, 30], columns={"demand": "weight"}, depot="Y")
    assert (problem.demands.tolist(), problem.weights.tolist()) == ([1, 20, 30], [1, 1, 1])
    assert "depot's own demand of 1" in problem.details.notes[-1]
    assert not table("demand", [0, 1, 2], columns={"demand": ""}).demands.any()


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("load", ["", "heavy", "2"], "line 3: stop 'A': the demand 'heavy' is not a number"),
        ("qty", [0, 1, -2], "line 4: stop 'B': the demand -2 is negative"),
        ("load", [0, 1, 10**18], "line 4: stop 'B': the demand 1e.18 is too large"),
        ("load;qty", ["0;0", "1;1", "2;2"], "could each be the demand"),
    ],
)
def test_a_doubtful_column_is_an_error_only_with_a_capacity(table, headings, cells, message):
    problem = table(headings, cells, vehicles=2)
    assert not problem.demands.any()
    assert "No loads are shown" in " ".join(problem.notes)
    with pytest.raises(InputError, match=message):
        table(headings, cells, capacity=9)


def test_the_demands_under_a_capacity_settle_the_decimal_mark_of_other_columns(table):
    assert table("priority;demand", ["0;0", "1,234;2,5", "1;1"], capacity=9).weights[1] == 1.234


def test_a_capacity_needs_demands(table):
    with pytest.raises(InputError, match=r'columns={"demand": HEADING}'):
        table("note", "abc", capacity=9)
    with pytest.raises(InputError, match="a matrix has none"):
        read(np.ones((4, 4)), capacity=9)


def test_every_kind_of_source_takes_a_fleet(tmp_path):
    times, trp = np.ones((4, 4)), save(tmp_path, "trp.txt", "0 0 0\n1 2 2\n2 5 6\n3 5 9\n")
    assert [read(source, vehicles=3).vehicles for source in (times, np.eye(4)[:, :2], trp)] == [3, 3, 3]
    for source in (pd.DataFrame({"demand": [0, 1, 2, 3]}), save(tmp_path, "a.csv", "demand\n0\n1\n2\n3\n")):
        assert read(source, matrix=times, vehicles=2, capacity=3).demands.tolist() == [0, 1, 2, 3]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_our_own_sheet_reads_again_as_stops(table, tmp_path, name):
    write(evaluate(table("load", [0, 2, 3], vehicles=2), [["B"], ["A"]]), tmp_path / name)
    assert read(tmp_path / name, capacity=5, depot="B").demands.tolist() == [3, 2]
