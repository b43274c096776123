"""What a workbook's hidden facts do to a problem."""

import datetime
import io

import openpyxl
import pytest
from stop_samples import STOPS, as_workbook, assert_warns_once, times_of

from minlat import InputError


def book(heading, cells, change=lambda sheet: None):
    workbook = openpyxl.Workbook()
    workbook.active.append(["name", "lat", "lon", heading])
    for row, (name, cell) in enumerate(zip(["Depot", "A", "B", "C"], cells, strict=True)):
        workbook.active.append([name, 48.1 + row / 200, 11.5, cell])
    change(workbook.active)
    workbook.save(file := io.BytesIO())
    return file.getvalue()


def test_a_hidden_row_is_asked_about(reading):
    problem = reading(book("note", "abcd", lambda sheet: setattr(sheet.row_dimensions[4], "hidden", True)))
    assert "B" in problem.ids
    assert_warns_once(problem, "row 4: this row is hidden")


def test_a_merged_cell_holds_for_each_of_its_rows(reading):
    def merge(sheet):
        sheet.merge_cells("D3:D5")

    problem = reading(book("priority", [0, 7, None, None], merge))
    assert problem.weights.tolist() == [0, 7, 7, 7] and problem.warnings == []
    assert_warns_once(reading(book("demand", [0, 7, None, None], merge)), "If it is their total")


@pytest.mark.parametrize(("cell", "message"), [("=1+1", "never calculated"), ("#REF!", "error in cell D4")])
@pytest.mark.parametrize("heading", ["demand", "Duration (min)", "priority"])
def test_a_cell_with_no_value_is_refused(reading, heading, cell, message):
    with pytest.raises(InputError, match=f"row 4: .*{message}"):
        reading(book(heading, [0, 3, cell, 4]), **{"capacity": 9} if heading == "demand" else {})


def timed(heading, form):
    def show(sheet):
        sheet["D3"].number_format = form

    return book(heading, [0, datetime.time(2, 0), 0, 0], show)


def test_two_hours_under_minutes_is_asked_about_unless_the_cell_shows_its_seconds(reading):
    assert "in hours and minutes, or in minutes and seconds" in reading(timed("service (min)", "h:mm")).warnings[0]
    assert reading(timed("service (min)", "h:mm:ss")).service[1] == 7200
    assert reading(timed("service (hh:mm)", "h:mm")).service[1] == 7200
    assert reading(timed("service (mm:ss)", "h:mm")).service[1] == 120


def test_sheets_are_chosen_by_name(reading, tmp_path):
    times = {
        name: [["", "Depot", "Café"], ["Depot", 0, leg], ["Café", leg, 0]] for name, leg in (("car", 5), ("bike", 9))
    }
    content = as_workbook(Monday=STOPS, Tuesday=STOPS[:3], **times)
    assert_warns_once(reading(content, speed=9), 'sheet="Tuesday"')
    for name, kind in (("car", "travel times"), ("Vehicles", "the fleet")):
        other = times.get(name, [["capacity"], [9]])
        assert_warns_once(
            reading(as_workbook(Monday=STOPS, **{name: other})), f"'{name}': this sheet looks like {kind}"
        )
    problem = reading(content, sheet="tuesday", matrix=content, matrix_sheet="bike")
    assert (problem.ids, times_of(problem)[0], problem.warnings) == (("Depot", "Café"), [0, 9], [])
    with pytest.raises(InputError, match="'Monday', 'Tuesday'"):
        reading(content, sheet="Friday")
    with pytest.raises(InputError, match="is not a workbook"):
        reading("x,y\n0,0\n", sheet="Monday")
