"""What the pages and sheets tell a driver of the goods."""

import re

import openpyxl
import pytest

import minlat

PARCEL = "<b>Flour</b>"


@pytest.fixture(scope="module")
def result():
    problem = minlat.Problem.from_coordinates(
        [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0), (5, 0)],
        ids=["Yard", PARCEL, "Shop", "Home", "Rice", "Bins"],
        demands=[0, 4, 0, 2, 3, 1],
        pickup={"Home": "Shop"},
        collected={"Bins": True},
        fleet=[minlat.Vehicle("Van", capacity=5, reload_time=2)],
    )
    return minlat.evaluate(problem, [[PARCEL, "Shop", "Yard", "Home", "Rice", "Bins"]])


def test_a_sheet_has_each_trip_action_and_load(result):
    table = result.to_frame().fillna({"action": ""})
    assert table[["order", "stop", "trip", "action", "aboard"]].to_numpy().tolist() == [
        [1, PARCEL, 1, "deliver", 0],
        [2, "Shop", 1, "collect", 2],
        [2.5, "Yard", 2, "", 5],
        [3, "Home", 2, "deliver", 3],
        [4, "Rice", 2, "deliver", 0],
        [5, "Bins", 2, "collect", 1],
    ]


def test_the_workbook_has_a_loading_list_for_each_trip(result, tmp_path):
    minlat.write(result, tmp_path / "plan.xlsx")
    headings, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Loading"].values
    lines = [dict(zip(headings, row, strict=True)) for row in rows]
    assert [(line["trip"], line["stop"], line["load"]) for line in lines] == [(1, PARCEL, 4), (2, "Rice", 3)]


@pytest.mark.parametrize(("name", "file"), [("plan.html", "plan.html"), ("{vehicle}.html", "Van.html")])
def test_a_page_says_what_to_load_collect_and_deliver(result, tmp_path, name, file):
    minlat.write(result, tmp_path / name)
    html = (tmp_path / file).read_text(encoding="utf-8")
    text = " ".join(re.sub("<[^>]*>", " ", html).split())
    assert PARCEL not in html
    assert re.search(
        "trip 1.*Flour.*Deliver.*For Home: 2.*trip 2.*Rice.*Collected at Shop.*Collect Bins", text, re.IGNORECASE
    )
