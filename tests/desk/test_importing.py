"""Sheets come in, are asked about once, are edited, and are merged with the next export."""

import datetime
from pathlib import Path

import pytest
from desks import TEAM, Firm, jobs_sheet
from stop_samples import as_workbook

import minlat
from minlat.desk.desk import Desk
from minlat.desk.store import Stale
from minlat.model.fingerprint import hash_of

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
BARE = "Job,Latitude,Longitude,Duration\nA,52.2,0.1,45\nB,52.21,0.12,30\n"


def cells(firm, heading):
    sheet = firm.of(Desk.own, "jobs")
    return dict(zip(sheet.texts("Job"), sheet.texts(heading), strict=True))


def test_it_reads_the_problem_that_the_library_reads(firm):
    jobs, team = EXAMPLES / "week-jobs.csv", EXAMPLES / "week-rota.csv"
    firm.at("2030-03-04 06:00")
    firm.loaded(jobs.read_text(), team.read_text(), first_day="2030-03-04", days="")
    expected = minlat.read(jobs, fleet=team, start="2030-03-04", days=7, promise="2h", zone="UTC")
    assert hash_of(firm.result.problem) == hash_of(expected)


def test_a_workbook_keeps_its_types_and_may_hold_the_team(firm):
    jobs = [
        ("Job", "Latitude", "Longitude", "Duration (hh:mm)", "Date", "Latest"),
        (7, 52.2, 0.1, datetime.time(1, 30), datetime.date(2027, 1, 11), datetime.time(14)),
    ]
    content = as_workbook(Jobs=jobs, Crews=[row.split(",") for row in TEAM.splitlines()])
    with pytest.raises(minlat.InputError) as refusal:
        firm.drop("jobs", content, "firm.xlsx")
    ((use, _),) = (question.choices for question in refusal.value.questions)
    firm.drop("jobs", content, "firm.xlsx", [{"about": "", "label": use.label, "options": use.options}])
    firm.set(first_day="2027-01-11")
    problem = firm.result.problem
    assert (problem.ids[0], problem.service[0], problem.jobs.closing(0)) == ("7", 5400, 6 * 3600)
    assert firm.drop("jobs", content, "firm.xlsx").notice == "firm.xlsx has 1 row."


def test_a_question_blocks_the_plan_until_it_is_answered_and_is_not_asked_again(firm):
    (question,) = firm.loaded(BARE).survey.questions
    with pytest.raises(minlat.InputError, match="a question to answer"):
        firm.plan()
    firm.answer(question, "Minutes")
    firm.drop("jobs", BARE + "C,52.22,0.1,10")
    firm.do("merge")
    assert firm.result.problem.service[:3].tolist() == [2700, 1800, 600]
    firm.do("ask_again", number=0)
    assert firm.survey.questions[0].code == "unit"


def test_a_role_can_be_changed_and_outlasts_its_column(firm):
    firm.loaded().do("give_role", which="jobs", column="Billing reference", role="note")
    firm.do("give_role", which="jobs", column="Skill", role="private")
    assert not firm.result.problem.jobs.skills and "Billing reference: Secret 1" in firm.text("details", job="J1")
    firm.drop("jobs", BARE.replace("Duration", "Duration (min)"))
    firm.do("replace_jobs")
    assert firm.survey.is_ready


def test_a_doubtful_address_is_placed_once(firm):
    (question,) = firm.loaded("Job,Address,Latitude,Longitude\nA,1 High St,52.2,0.1\nB,3 Mill Lane,,").survey.questions
    assert [each.address for each in question.rows] == ["3 Mill Lane"] and "data-bounds" in firm.html(
        "place", address="x"
    )
    firm.do("place", address="3 Mill Lane", point="52.2003, 0.1391")
    firm.do("add_row", which="jobs", cells={"Job": "C", "Address": "3 MILL LN"})
    assert firm.result.problem.positions[1:3].tolist() == [[0.1391, 52.2003]] * 2


def test_jobs_with_no_ids_get_numbers_that_are_never_used_twice(firm):
    sheet = "Latitude,Longitude\n52.2,0.1\n52.21,0.12"
    firm.answer(firm.loaded(sheet).survey.questions[0], "Number them")
    firm.drop("jobs", sheet)
    assert "cannot be merged" in firm.text("import")
    firm.do("replace_jobs")
    assert firm.result.problem.ids[:2] == ("J-3", "J-4")


def test_a_firm_can_type_everything(firm):
    place = {"Latitude": "52.2", "Longitude": "0.1"}
    firm.do("add_row", which="jobs", cells={"Job": "A", "Duration (min)": "30", **place}, zone="UTC")
    firm.do(
        "add_row",
        which="team",
        cells={"Technician": "Van", "Home latitude": "52.2", "Home longitude": "0.11", "Shift": "8:00-17:00"},
    )
    firm.answer(*firm.survey.questions, "Today")
    firm.do("add_column", which="team", heading="Unavailable")
    firm.edit("Van", "team", Unavailable="8:00-10:00")
    firm.plan()
    assert 2 * 3600 < firm.result.routes[0].starts[0] < 2.1 * 3600


def test_a_wrong_cell_is_kept_and_leads_to_its_row(firm):
    firm.loaded().edit("J2", Latitude="north")
    assert "Jobs, row 3" in firm.text("plan") and 'href="/desk/jobs?line=3"' in firm.html("plan")
    assert cells(firm, "Latitude")["J2"] == "north"
    with pytest.raises(minlat.InputError, match="J1 is taken"):
        firm.edit("J2", Job="J1")


def test_a_merge_keeps_what_was_typed_unless_the_export_changed_it_too(firm):
    firm.loaded(jobs_sheet(5))
    firm.edit("J1", Customer="Typed")
    firm.edit("J2", Customer="Typed")
    firm.do("add_row", which="jobs", cells={"Job": "Caller", "Latitude": "52.2", "Longitude": "0.1"})
    firm.do("delete_row", which="jobs", line=4)
    rows = jobs_sheet(6).replace("Customer 2", "Exported").replace("Customer,", "CUSTOMER,").splitlines()
    firm.drop("jobs", "\n".join([rows[0], *reversed([*rows[1:5], rows[6]])]))
    shown = firm.text("import")
    assert "1 new 1 changed 1 no longer listed" in shown and "J2 Customer Typed typed at the desk Exported" in shown
    assert "J6" not in cells(firm, "Job")
    firm.do("merge")
    assert cells(firm, "Customer") == {
        "J1": "Typed",
        "J2": "Exported",
        "J4": "Customer 4",
        "Caller": "",
        "J6": "Customer 6",
    }


def test_a_file_of_some_jobs_can_be_added_and_one_with_a_repeated_id_cannot(firm):
    heading, *rows = jobs_sheet(4).splitlines()
    firm.loaded(jobs_sheet(2)).drop("jobs", f"{heading}\n{rows[2]}")
    firm.do("merge", keeps_gone=True)
    assert list(cells(firm, "Job")) == ["J1", "J2", "J3"]
    firm.drop("jobs", f"{heading}\n{rows[3]}\n{rows[3]}")
    with pytest.raises(minlat.InputError, match="'J4' in 2 rows"):
        firm.do("merge")


def test_a_page_that_is_out_of_date_overwrites_nothing(firm):
    seen = firm.loaded().of(lambda desk: desk.head.version)
    firm.edit("J1", Customer="First")
    edit = {
        "which": "jobs",
        "line": 2,
        "name": "J1",
        "cells": {"Customer": "Second"},
        "was": {"Customer": "Customer 1"},
    }
    for action, fields in (("edit_row", edit), ("undo", {}), ("delete_row", {"which": "jobs", "line": 2})):
        with pytest.raises(Stale):
            firm.do(action, seen, **fields)
    firm.do("edit_row", seen, **edit | {"cells": {"Phone": "1"}, "was": {"Phone": "01632 960001"}})
    assert (cells(firm, "Customer")["J1"], cells(firm, "Phone")["J1"]) == ("First", "1")


def test_the_example_leaves_nothing_behind(tmp_path):
    (firm := Firm(tmp_path, "2027-01-16 15:00")).do("load_example", zone="Europe/Paris")
    assert firm.survey.is_ready and firm.result.problem.clock.date == datetime.date(2027, 1, 17)
    firm.published().tap(next(iter(firm.visits)), "done")
    firm.drop("jobs", jobs_sheet())
    assert not firm.state.team and not firm.state.is_example and "Nothing is published" in firm.text("live")
    assert firm.of(lambda desk: (desk.store.plans(9), desk.reports(desk.state))) == ([], [])


def test_a_file_whose_rows_have_no_columns_is_refused(firm):
    with pytest.raises(minlat.InputError, match="has no columns"):
        firm.drop("jobs", "[{}]")
