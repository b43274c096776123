import pytest
from answer_samples import street
from stop_samples import as_workbook, save

from minlat import InputError, read
from minlat.io.answers.routes import read_routes

HEAD, YARD = ["name", "x", "y", "priority", "note"], ["Yard", 0, 0, 1, ""]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([HEAD, YARD, ["A", 1, 1, "#N/A", ""]], "row 3: stop 'A': the weight '#N/A' is an error in cell D3"),
        ([[], ["", *HEAD], ["", *YARD], ["", "#REF!", 1, 1]], "row 4: the id '#REF!' is an error in cell B4"),
        ([HEAD, YARD, ["#N/A"] * 5], "the id '#N/A' is an error in cell A3"),
        ([["", "A", "B"], ["A", 0, "#DIV/0!"], ["B", 1, 0]], "the time '#DIV/0!' is an error in cell C2"),
    ],
)
def test_an_error_in_a_column_that_is_used_names_its_cell(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, "a.xlsx", as_workbook(empty=[], stops=rows)))


def test_an_error_elsewhere_passes_through(tmp_path):
    rows = [HEAD, YARD, ["A", 1, 1, 2, "#N/A"], ["", "", "", "", "#N/A"]]
    assert read(save(tmp_path, "a.xlsx", as_workbook(stops=rows))).details.columns["note"] == ("", "#N/A")
    assert read(save(tmp_path, "a.xlsx", as_workbook(times=[["to", "A", "B"], ["A", "#N/A", 5], ["B", 1, 0]]))).ids == (
        "A",
        "B",
    )


def test_an_error_in_an_answer_names_its_cell(tmp_path):
    path = save(tmp_path, "a.xlsx", as_workbook(plan=[["stop", "vehicle"], ["Mid", "#N/A"]]))
    with pytest.raises(InputError, match="the vehicle '#N/A' is an error in cell B2"):
        read_routes(path, street().problem)
