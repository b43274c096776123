"""Answers of format 1, as people edited them, and with the row numbers that those releases took for ids."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import minlat
from minlat import InputError, read_answer

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")
NUMBERED = "Job No,type,x,y\n7,job,0,0\n2,depot,0,2\n1,job,0,5\n"


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parents[2] / "stored" / "0.2", tmp_path / "copy"))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("plan.json", '{"format": 1, "cost": 13, "routes": [{"stops": [2, 1]}]}'),
        ("plan.csv", "order,stop,arrival,vehicle,Job No\n1,2,5,1,1\n2,1,8,1,2\n"),
        ("plan.tour", "COMMENT : Stops are numbered from 1 in the order of the input\nTOUR_SECTION\n1 3 2 -1\n"),
    ],
)
def test_stops_that_went_by_their_rows_get_their_ids(name, text):
    Path("stops.csv").write_text(NUMBERED)
    Path(name).write_text(text)
    result = read_answer(name, "stops.csv", depot="7", ignore="depots")
    assert (result.cost, result.routes[0].stops) == (13, ["1", "2"])


def test_in_todays_format_a_number_is_an_id():
    Path("stops.csv").write_text(NUMBERED)
    Path("plan.json").write_text('{"format": 2, "cost": 8, "routes": [{"stops": [2, 1]}]}')
    assert read_answer("plan.json", "stops.csv", depot="7", ignore="depots").routes[0].stops == ["2", "1"]


@pytest.mark.parametrize(
    ("fields", "stops"),
    [
        ({"routes": [["1", "2"]], "record": {"stops": [{"id": "7"}, {"id": "2"}, {"id": "1"}]}}, ["1", "2"]),
        ({"routes": [[2, 1]], "notes": ["Columns read: 'x' as x.", "The stops are numbered from 0."]}, [2, 1]),
    ],
)
def test_a_remembered_depot_that_was_a_row_number_stays_that_row(fields, stops):
    Path("stops.csv").write_text(NUMBERED)
    Path("plan.json").write_text(json.dumps({"format": 1, "options": {"depot": "0", "ignore": ["depots"]}} | fields))
    result = read_answer("plan.json", "stops.csv")
    assert (result.cost, result.routes[0].stops) == (13, stops)


def edited(stop, without=(), **cells):
    """The vehicle of one stop of the stored day's sheet, after a change to its row. The route may break rules."""
    rows = list(csv.DictReader(Path("answers/day.csv").read_text().splitlines()))
    with open("edited.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, [key for key in rows[0] if key not in without], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(row | cells if row["stop"] == stop else row for row in rows)
    try:
        result = read_answer("edited.csv", "jobs.csv", fleet="crews.csv")
    except minlat.InfeasibleError as error:
        result = error.result
    return next((route.vehicle for route in result.routes if stop in route.stops), None)


@pytest.mark.parametrize(
    ("cells", "vehicle"),
    [
        ({"vehicle_name": "South van"}, "South van"),
        ({"vehicle": "South van"}, "South van"),
        ({"vehicle": "2"}, "South van"),
        ({"vehicle": "1.0", "vehicle_name": "south van"}, "South van"),
        ({"vehicle_name": "South van", "without": ["vehicle", "kind"]}, "South van"),
        ({"vehicle_name": "South van", "without": ["vehicle_colour", "order"]}, "South van"),
        ({"vehicle": "", "vehicle_name": "", "order": ""}, None),
    ],
)
def test_either_of_a_sheets_two_vehicle_cells_hands_a_job_over(cells, vehicle):
    assert edited("Laundry", **cells) == vehicle


def test_a_number_that_no_route_has_is_refused():
    with pytest.raises(InputError, match="line 3: no route has the number 4"):
        edited("Laundry", vehicle="4")


def test_a_column_of_the_users_own_does_not_make_a_sheet_an_old_one():
    Path("own.csv").write_text("id,x,y,latest,vehicle_name\nYard,0,0,,\nA,0,5,50,Transit\n")
    minlat.write(result := minlat.solve(minlat.read("own.csv", columns={"vehicle": ""}), iterations=9), "plan.csv")
    assert read_answer("plan.csv", result.problem).routes == result.routes


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda record: record["vehicles"][0]["visits"][1].update(start="9"), r"vehicles\[0\].visits\[1\].start"),
        (lambda record: record["vehicles"][1]["visits"][0].update(stop="Bakery"), "damaged"),
        (lambda record: record.pop("stops"), "missing required field `stops`"),
    ],
)
def test_a_damaged_record_is_refused_only_where_it_is_needed(damage, message):
    damage((answer := json.loads(Path("answers/day.json").read_text()))["record"])
    Path("plan.json").write_text(json.dumps(answer))
    with pytest.raises(InputError, match=message):
        minlat.replan("jobs.csv", "plan.json", now="9:00")
    assert read_answer("plan.json", "jobs.csv").cost == answer["cost"]


def test_an_answer_that_holds_no_problem_asks_for_one():
    with pytest.raises(InputError, match=r"does not hold its problem. Name the file of the stops"):
        read_answer("answers/day.json")


def test_it_keeps_a_stop_at_latitude_0_and_longitude_0():
    Path("jobs.csv").write_text("id,lat,lon\nDepot,5,5\nA,5,5.1\nB,0,0\n")
    Path("plan.json").write_text(json.dumps({"format": 1, "routes": [["A", "B"]]}))
    assert read_answer("plan.json", "jobs.csv").routes[0].stops == ["A", "B"]


@pytest.mark.parametrize("crews", ["On leave\nAnn,yes\nBob,no", "shift\nAnn,-\nBob,0-99", "Mon,Tue\nAnn,off,off"])
def test_it_keeps_the_rows_that_would_be_skipped_today(crews):
    Path("jobs.csv").write_text("id,x,y,Status,Cancelled,Setup time\nDepot,0,0,,,\nA,0,1,On hold,,5\nB,0,3,Open,Y,5\n")
    Path("crews.csv").write_text(f"id,{crews}\n")
    routes = [{"vehicle": "Ann", "stops": ["A", "B"]}]
    Path("plan.json").write_text(json.dumps({"format": 1, "options": {"fleet": "crews.csv"}, "routes": routes}))
    result = read_answer("plan.json", "jobs.csv")
    assert (result.cost, result.routes[0].vehicle, result.skipped) == (1 + 3, "Ann", [])
