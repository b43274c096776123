"""Rows that are no work for today are listed, and never visited."""

import io

import openpyxl
import pytest
from stop_samples import answered, as_text, questions_of, save, times_of, town

import minlat
from minlat import InputError


@pytest.fixture
def sheet(tmp_path):
    return lambda content, name="a.csv": save(tmp_path, name, content)


def skipped(problem):
    return {each.stop or each.vehicle: each.reason for each in problem.details.skipped}


@pytest.mark.parametrize(
    ("cell", "reason"),
    [
        *((cell, "it is done") for cell in ("Completed", "CLOSED", "erledigt")),
        *((cell, "it is cancelled") for cell in ("Canceled", "cancelled by customer", "Annulé")),
        *((cell, "it is on hold") for cell in ("On hold - awaiting parts", "on_hold")),
        *((cell, None) for cell in ("Open", "pending", "Not started", "No access", "")),
    ],
)
def test_a_status(sheet, cell, reason):
    result = minlat.solve(minlat.read(sheet(town(Status=["Closed", cell, "New"]))))
    assert [(each.stop, each.reason) for each in result.skipped] == [("A", reason)] * bool(reason)
    assert result.routes[0].stops == ["A", "B"][bool(reason) :] and not result.unserved and not result.warnings


@pytest.mark.parametrize("cell", ["yes", "x", "10:40", "2030-01-02", "done"])
def test_a_job_that_is_marked_as_done(sheet, cell):
    assert skipped(minlat.read(sheet(town(Completed=["", cell, "no"])))) == {"A": "it is done"}


def test_a_firms_own_word_is_asked_about_once(sheet):
    path = sheet(town("Depot A B C", Status=["", "Parts", "PARTS", "Open"], Priority=["", "Gold", "Low", "Parts"]))
    assert [question.code for question in questions_of(path)] == ["word"] * 3
    problem = minlat.read(path, words={"on-hold": "parts", "urgent": ["Gold", "Parts"]})
    assert list(skipped(problem)) == ["A", "B"] and problem.weights[1] == 8


def test_a_job_in_progress_is_asked_about(sheet):
    path = sheet(town(Status=["", "In Progress", "Open"]))
    assert (answered(path, 1).ids, answered(path, 2).ids) == (("Depot", "A", "B"), ("Depot", "B"))


def test_a_skipped_row_may_be_faulty_and_changes_no_other_id(sheet):
    text = "name,lat,lon,status\nDepot,48,11,\nSmith,north,,Done\nSmith,48.1,11,Open\n"
    assert minlat.read(sheet(text)).ids == ("Depot", "Smith (2)")
    assert minlat.read(sheet("x,y,status\n0,0,\n1,1,done\n2,2,open\n")).ids == (0, 2)


@pytest.mark.parametrize(
    "matrix", ["0,1,2\n3,0,4\n5,6,0\n", "0,2\n5,0\n", ",Depot,A,B\nDepot,0,1,2\nA,3,0,4\nB,5,6,0\n"]
)
def test_a_matrix_may_still_have_the_skipped_row(sheet, matrix):
    problem = minlat.read(sheet("name,status\nDepot,\nA,done\nB,open\n"), matrix=sheet(matrix, "times.csv"))
    assert times_of(problem) == [[0, 2], [5, 0]]


def test_with_every_row_skipped_there_is_nothing_to_plan(sheet):
    with pytest.raises(InputError, match="every row is skipped"):
        minlat.read(sheet(town("A B", status=["done", "done"])), depot=(48, 11))


@pytest.mark.parametrize(
    "rows", ["Total,,,65\n", "Total,144.315,34.5,65\n-,-,-,-\n", ",,,65\n", "Subtotal north,,,65\nGrand total:,,,65\n"]
)
def test_totals_are_no_stops(sheet, rows):
    problem = minlat.read(sheet(town(**{"Duration (min)": [0, 45, 20]}) + rows))
    assert problem.ids == ("Depot", "A", "B") and set(skipped(problem).values()) == {"it is a row of totals"}


def test_a_customer_may_be_called_total(sheet):
    assert minlat.read(sheet(town("Depot Total B"))).ids == ("Depot", "Total", "B")
    path = sheet(town("Depot A Total"))
    assert (answered(path, 1).job_count, answered(path, 2).job_count) == (1, 2)


def test_a_row_of_units_gives_them_to_the_headings(sheet):
    problem = minlat.read(sheet(town(Duration=[0, 45, 20]).replace("\n", "\n,-,-,min\n", 1)))
    assert problem.ids == ("Depot", "A", "B") and problem.service.tolist() == [0, 2700, 1200]


@pytest.mark.parametrize("row", ["C,0,0", "C,0.0,0.0", "C,,", "Exported on: 4 March,,", "C,49.5,11.5"])
def test_a_row_with_no_true_place_is_asked_about(sheet, row):
    path = sheet(town("Depot A B D E") + row + "\n")
    (question,) = questions_of(path)
    skip = next(each for each in question.choices if "skip" in each.options["answers"].values())
    problem = minlat.read(path, **skip.options)
    assert problem.ids == ("Depot", *"ABDE") and len(problem.details.skipped) == 1


def test_hidden_rows_are_asked_about(sheet):
    book = openpyxl.Workbook()
    for row in (["id", "x", "y"], ["Depot", 0, 0], ["A", 1, 1], ["B", 2, 2]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(data := io.BytesIO())
    path = sheet(data.getvalue(), "a.xlsx")
    assert (
        skipped(answered(path, 1)) == {"A": "its row is hidden or struck through"} and answered(path, 2).job_count == 2
    )


@pytest.mark.parametrize(
    "columns",
    [
        {"On leave": ["yes", "no"]},
        {"Sick": ["x", ""]},
        {"Available": [0, 1]},
        {"Active": ["FALSE", "TRUE"]},
        {"Status": ["Annual leave", "Active"]},
        *({"Shift": [cell, "8:00-17:00"]} for cell in ("OFF", "-", "", "holiday")),
        {"Start": ["off", "8:00"], "End": ["", "17:00"]},
        {"Available": ["no", "yes"], "Shift": ["4:00-12:00", "8:00-17:00"]},
    ],
)
def test_whoever_is_absent_gets_no_work(sheet, columns):
    rows = [["Name", "Home", *columns], *zip(["Ann", "Ben"], ["H", "I"], *columns.values(), strict=True)]
    result = minlat.solve(minlat.read(sheet(town("H A B I")), fleet=sheet(as_text(rows), "crews.csv")), iterations=20)
    assert [(route.vehicle, sorted(route.stops)) for route in result.routes] == [("Ben", ["A", "B"])]
    assert [each.vehicle for each in result.skipped] == ["Ann"] and result.problem.clock.start in (None, 8 * 3600)


@pytest.mark.parametrize(
    "fleet",
    [
        "id,start,from,until\nAnn,Depot,,\nBen,Depot,8:00,17:00\n",
        "id,Available\nAnn,\nBen,yes\n",
        "id,Status\nAnn,Course\nBen,Active\n",
    ],
)
def test_whoever_may_be_absent_is_asked_about(sheet, fleet):
    path, fleet = sheet(town()), sheet(fleet, "crews.csv")
    assert {answered(path, number, fleet=fleet).vehicles for number in (1, 2)} == {1, 2}


def test_a_fleets_totals_and_remarks_are_no_vehicles(sheet):
    fleet = sheet(
        "id,shift,start,max_stops\nAnn,8-17,Depot,4\nBen,8-17,Depot,5\nTotal,,,9\nUpdated: Monday,,,\n", "f.csv"
    )
    assert answered(sheet(town()), fleet=fleet).fleet.vehicles == ("Ann", "Ben")


def test_a_job_of_someone_who_is_absent_is_left_out(sheet):
    fleet = sheet("id,On leave\nAnn,yes\nBen,no\n", "crews.csv")
    with pytest.warns(minlat.MinlatWarning, match="left out"):
        result = minlat.solve(minlat.read(sheet(town(Technician=["", "Ann", ""])), fleet=fleet), iterations=20)
    assert [each.stop for each in result.unserved] == ["A"]


@pytest.mark.parametrize(
    ("heading", "cells", "reason"),
    [
        ("Cancelled", ["Y", "N"], "it is cancelled"),
        ("Cancelled on", ["30/12/2026", "1900-01-01 00:00:00"], "it is cancelled"),
        ("Cancellation reason", ["Moved away", "NULL"], "it is cancelled"),
        ("On hold", ["x", ""], "it is on hold"),
        ("Completed", ["100%", "40%"], "it is done"),
        ("Completed at", ["2026-12-31 09:10:00", "1900-01-01 00:00:00"], "it is done"),
    ],
)
def test_a_column_of_its_own_beats_an_open_status(sheet, heading, cells, reason):
    path = sheet(town(Status=["", "Open", "Open"], **{heading: ["", *cells]}))
    assert skipped(minlat.read(path)) == {"A": reason}


def test_a_second_column_of_statuses(sheet):
    path = sheet(town(Status=["", "Open", "Open"], **{"Sub-status": ["", "Awaiting parts", ""]}))
    (question,) = questions_of(path)
    options = question.choices[0].added_to({})
    (question,) = questions_of(path, **options)
    assert skipped(minlat.read(path, **question.choices[0].added_to(options))) == {"A": "it is on hold"}


def test_free_text_that_calls_a_row_off(sheet):
    path = sheet(town(Notes=["", "CANCELLED - rang at 8", "Ring if cancelled"]))
    fleet = sheet("name,comments\nAnn,Has the ladder\nBob,Off sick today\nCy (on holiday),\n", "crews.csv")
    assert [question.code for question in questions_of(path, fleet=fleet)] == ["remark"] * 3
    assert skipped(answered(path, 1, 1, 1, fleet=fleet)).keys() == {"A", "Bob", "Cy (on holiday)"}
    assert not skipped(answered(path, 2, 2, 2, fleet=fleet))


def test_a_job_number_that_repeats(sheet):
    path = sheet("Job No,x,y\nDepot,0,0\nJ1,1,1\nJ1,1,1\nJ2,2,2\n")
    assert answered(path, 1).ids == ("Depot", "J1", "J1 (2)", "J2")
    assert answered(path, 2).ids == ("Depot", "J1", "J2")


def test_a_row_that_is_struck_through(sheet):
    book = openpyxl.Workbook()
    for row in [["name", "x", "y"], ["Depot", 0, 0], ["A", 1, 1], ["B", 2, 2]]:
        book.active.append(row)
    book.active["A3"].font = book.active["D4"].font = openpyxl.styles.Font(strike=True)
    book.active["A4"].font = openpyxl.styles.Font(strike=False)
    book.save(data := io.BytesIO())
    assert skipped(answered(sheet(data.getvalue(), "a.xlsx"), 1)).keys() == {"A"}
