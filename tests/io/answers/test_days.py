import csv
import json
from datetime import time

import openpyxl
import pytest
from answer_samples import in_town, town, working_day

from minlat import InfeasibleError, InputError, evaluate, read_answer, write

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")
READABLE = [".json", ".vroom.json", ".sol", ".tour", ".lkh.tour", ".csv", ".xlsx"]


@pytest.fixture
def saved(tmp_path):
    def save(result, extension):
        write(result, tmp_path / f"plan{extension}")
        return tmp_path / f"plan{extension}"

    return save


def records(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def plan(result):
    return {route.vehicle: route.stops for route in result.routes if route.stops}


@pytest.mark.parametrize("extension", READABLE)
@pytest.mark.parametrize(
    "result",
    [
        working_day(),
        working_day({}),
        working_day({"Bob": ["C"]}, in_seconds=False, day_start=None),
        working_day(names=(2, 3, 1)),
        working_day(names=("7", "=1+2", "007")),
    ],
)
def test_each_vehicle_gets_its_own_route_back(saved, result, extension):
    again = read_answer(saved(result, extension), result.problem)
    assert (plan(again), again.cost, again.unserved) == (plan(result), result.cost, result.unserved)
    assert again.warnings == result.warnings


def test_the_json(saved):
    answer = json.loads(saved(working_day(), ".json").read_text())
    assert (answer["cost"], answer["day_start"], answer["lower_bound"]) == (2450, "08:00:00", None)
    assert [list(step.values()) for step in answer["routes"][0].pop("steps")] == [
        ["start", "Home", 0, 0, 0, 0, [7, 2]],
        ["stop", "A", 600, 600, 1800, 3000, [4, 1]],
        ["break", "B", 600, 3600, 3600, 5400, [4, 1]],
        ["stop", "B", 600, 3600, 6000, 7200, [0, 0]],
        ["end", "Home", 600, 7800, 7800, 7800, [0, 0]],
    ]
    assert answer["routes"][0] == {
        **{"vehicle": "Ann", "depot": "Home", "stops": ["A", "B"], "arrivals": [600, 3600], "starts": [1800, 6000]},
        **{"break_start": 3600, "finish": 7800, "return_time": 7800, "end": "Home"},
        **{"load": 7, "loads": {"kg": 7, "pallets": 2}, "date": None},
    }
    assert answer["unserved"][0] == {"stop": "D", "reason": "no vehicle has the skill 'gas'", "can_wait": False}


def test_the_csv(saved):
    rows = records(saved(working_day(), ".csv"))
    shown = "order stop vehicle kind arrival start start_window wait early late"
    assert [[row[heading] for heading in shown.split()] for row in rows] == [
        ["1", "A", "Ann", "stop", "08:10", "08:30", "08:30 to 09:00", "0", "1200", "0"],
        ["", "", "Ann", "break", "", "09:00", "", "", "", ""],
        ["2", "B", "Ann", "stop", "09:00", "09:40", "09:40 to 10:30", "0", "600", "0"],
        ["1", "C", "Bob", "stop", "08:40", "08:40", "08:00 to 08:30", "2400", "0", "600"],
        ["", "D", "", "unserved", "", "", "", "", "", ""],
        ["", "E", "", "unserved", "", "", "", "", "", ""],
    ]
    assert [rows[3][f"vehicle_{name}"] for name in ("load_kg", "capacity_kg", "finish")] == ["5", "6", "09:00"]
    assert "gas" in rows[4]["reason"]


def test_the_workbook_has_time_cells_and_every_vehicle(saved):
    book = openpyxl.load_workbook(saved(working_day(), ".xlsx"))
    stops, vehicles, left_out = (
        {column[0].value: [cell.value for cell in column[1:]] for column in book[name].columns}
        for name in ("Stops", "Vehicles", "Left out")
    )
    assert stops["start"] == [time(8, 30), time(9), time(9, 40), time(8, 40), None, None]
    assert (vehicles["vehicle"], vehicles["stops"]) == (["Ann", "Bob", "Spare"], [2, 1, 0])
    assert vehicles["finish"] == [time(10, 10), time(9), None]
    assert (left_out["stop"], left_out["required"]) == (["D", "E"], [True, False])


def test_a_clock_goes_on_past_midnight(saved):
    result = working_day(day_start=23 * 3600)
    assert [row["start"] for row in records(saved(result, ".csv"))[:2]] == ["23:30", "00:00 +1"]
    sheet = openpyxl.load_workbook(saved(result, ".xlsx"))["Stops"]
    assert next(each[3] for each in sheet.columns if each[0].value == "start").value.total_seconds() == 88_800


def test_the_geojson(saved):
    features = json.loads(saved(working_day(), ".geojson").read_text())["features"]
    found = [feature["properties"] for feature in features]
    assert [each["kind"] for each in found] == ["depot"] * 2 + ["stop"] * 3 + ["unserved"] * 2 + ["route"] * 2
    assert (found[3]["start_clock"], found[7]["vehicle"], found[7]["finish_clock"]) == ("09:40", "Ann", "10:10")
    yard, home, a, b, c, _, _, ann, bob = (feature["geometry"]["coordinates"] for feature in features)
    assert (ann, bob) == ([home, a, b, home], [yard, c])


def test_a_plain_problem_with_a_start_shows_its_times_by_the_clock(saved):
    plain = town(["Depot", "A"])
    timed = evaluate(in_town(plain.problem, 9 * 3600), plain)
    (before,), (after,) = records(saved(plain, ".csv")), records(saved(timed, ".csv"))
    assert after == before | {"arrival": f"09:{plain.routes[0].arrivals[0] // 60:02.0f}"}


@pytest.fixture
def edited(saved):
    """The plan of the sample's CSV, after a change to the row of one stop."""

    def edit(stop, without=(), **cells):
        rows = records(path := saved(result := working_day(), ".csv"))
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, [key for key in rows[0] if key not in without], extrasaction="ignore")
            writer.writeheader()
            writer.writerows(row | cells if row["stop"] == stop else row for row in rows)
        return plan(read_answer(path, result.problem))

    return edit


@pytest.mark.parametrize(
    "cells",
    [
        {"vehicle": "Spare"},
        {"vehicle": "spare"},
        {"vehicle": "1.0"},
        {"vehicle": "Spare", "without": ["kind"]},
        {"vehicle": "Spare", "without": ["vehicle_finish", "order"]},
    ],
)
def test_a_stop_is_handed_to_an_idle_vehicle(edited, cells):
    assert edited("B", **cells) == {"Spare": ["B"], "Ann": ["A"], "Bob": ["C"]}


def test_a_stop_is_handed_over_put_in_or_taken_out(edited):
    with pytest.raises(InfeasibleError, match="'Bob' carries 9 kg, 3 above"):
        edited("B", vehicle="Bob")
    assert edited("E", vehicle="3", order="0.5")["Bob"] == edited("E", vehicle="Bob", order="0")["Bob"] == [*"EC"]
    assert edited("C", vehicle="", order="") == {"Ann": ["A", "B"]}


@pytest.mark.parametrize(
    ("stop", "cells", "error", "message"),
    [
        ("B", {"vehicle": "4"}, InfeasibleError, "line 4: the vehicle '4' is not in the fleet"),
        ("B", {"vehicle": "Zed"}, InfeasibleError, "line 4: the vehicle 'Zed' is not in the fleet"),
        ("E", {"order": "3"}, InputError, "line 7: the vehicle is empty"),
        ("E", {"vehicle": "Bob"}, InputError, "line 7: the order '' is not a number"),
    ],
)
def test_an_edit_that_is_unclear_is_refused(edited, stop, cells, error, message):
    with pytest.raises(error, match=message):
        edited(stop, **cells)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "stop,vehicle\nC,Bob\nA,Ann\nB,Ann\n"),
        ("a.csv", "stop,vehicle\nC,3\nA,2\nB,2\n"),
        ("a.json", '[[], ["A", "B"], ["C"]]'),
        ("a.sol", "Route #3: 4\nRoute #2: 2 3\n"),
        ("a.tour", "TOUR_SECTION\n3 4 2 -1\n1 -1\n1 5 -1\n"),
    ],
)
def test_routes_that_were_written_by_hand(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert plan(read_answer(tmp_path / name, working_day().problem)) == {"Ann": ["A", "B"], "Bob": ["C"]}
