import csv
import json
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest
from answer_samples import HOSTILE, hostile, in_town, street, town, two_vehicles

from minlat import InfeasibleError, InputError, MinlatWarning, Problem, evaluate
from minlat.io.answers.routes import read_routes
from minlat.io.write import write
from minlat.model.answer import Improvement, Restart
from minlat.model.problem import with_details
from minlat.views.canvas import INK
from minlat.views.colours import COLOURS

READABLE = [".json", ".sol", ".tour", ".lkh.tour", ".csv", ".xlsx"]
ROUTE = [["Mid", "Far", "Near"]]


@pytest.fixture
def saved(tmp_path):
    def save(result, extension):
        write(result, tmp_path / f"plan{extension}")
        return tmp_path / f"plan{extension}"

    return save


@pytest.fixture
def routes_in(tmp_path):
    def read(name, text, problem=None):
        (tmp_path / name).write_text(text, encoding="utf-8", newline="")
        return read_routes(tmp_path / name, problem or street().problem)

    return read


def numbered(ids, **options):
    return Problem.from_matrix(np.ones((len(ids), len(ids))), ids=ids, **options)


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("extension", READABLE)
@pytest.mark.parametrize(
    "result",
    [
        hostile(),
        two_vehicles(),
        street("circuit"),
        town(["Depot"]),
        town([0, 1, 2]),
        town(["Depot", "A"], {"a;b": ("", "1;2;3;4;5;6"), "c\td": ("", "1\t2")}),
        town([30, -5, 10**20]),
        town(["stop", "order", "", "id"]),
        town(["1", "2", "3"], {"Stop": ("a", "b", "c"), "order": (1, 2, 3), "vehicle": ("x", "y", "z")}),
    ],
)
def test_what_we_write_reads_back_exactly(saved, result, extension):
    assert read_routes(saved(result, extension), result.problem) == [route.stops for route in result.routes]


def test_json_fields(saved):
    found = {"algorithm": "mdm", "seed": 3, "seconds": 0.5}
    result = replace(street("circuit"), trace=[Improvement(0.1, 57)], restarts=[Restart(60, 57, 2)], **found)
    answer = json.loads(saved(result, ".json").read_text())
    steps = [(step["kind"], step["stop"], step["drive"], step["leave"]) for step in answer["routes"][0].pop("steps")]
    assert steps[::2] == [("start", "Depot", 0, 0), ("stop", "Far", 6, 10), ("end", "Depot", 1, 22)]
    assert answer.pop("problem")["places"] == [[0, 0], [10, 0], [-1, 0], [4, 0]]
    assert answer == {
        "format": 2,
        "start": None,
        **{"violations": [], "skipped": [], "promises": [], "account": []},
        "objective": "circuit",
        "cost": 57,
        "optimal": False,
        **found,
        "lower_bound": None,
        "routes": [
            {"vehicle": 1, "depot": "Depot", "stops": ROUTE[0], "arrivals": [4, 10, 21], "starts": [4, 10, 21]}
            | {"break_start": None, "finish": 22, "return_time": 22, "end": "Depot", "date": None}
        ],
        "depots_used": ["Depot"],
        "depots_unused": [],
        "unserved": [],
        "trace": [{"seconds": 0.1, "cost": 57}],
        "restarts": [{"constructed_cost": 60, "final_cost": 57, "pattern_size": 2}],
        "notes": [],
        "warnings": [],
        "options": {},
        "proven_for": None,
        "changes": [],
    }


@pytest.mark.parametrize(
    "answer", [ROUTE, ROUTE[0], {"routes": ROUTE}, {"routes": [{"stops": ROUTE[0]}], "format": 1, "later": 0}]
)
def test_json_shapes(routes_in, answer):
    assert routes_in("a.json", json.dumps(answer)) == ROUTE


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", '{"format": 3, "routes": {}}', "format 3.*up to format 2. Upgrade"),
        ("a.json", '{"format": "one"}', "version number"),
        ("a.json", '{"routes": [\n[1,', "line 2.*not valid JSON"),
        ("a.json", '{"cost": 3}', "no list of routes"),
        ("a.json", "[[1], 2]", "route 2: there is no list of stops"),
        ("a.json", "[[1, null]]", "null is not a stop's id"),
        ("a.json", "[" * 100_000, "nested too deeply"),
        ("a.json", " ", "empty"),
        ("a.tour", "TOUR_SECTION\n1\ntwo\n", "line 3: 'two' is not a node number"),
        ("a.tour", "DIMENSION : 4\nTOUR_SECTION\n1\n2\n", "breaks off after 2 of 4"),
        ("a.tour", "NAME : a\nEOF\n", "no tour"),
        ("a.sol", "Route #1: 1 two\n", "line 1: 'two' is not a stop's number"),
        ("a.sol", "Route #1: 1 2\n3\n", "line 2: '3' is not a route"),
        ("a.sol", "Cost 12\n", "no route"),
        ("a.csv", "vehicle,stop\n1,Mid\n,Far\n", "line 3: the vehicle is empty"),
        ("a.csv", "place,time\nMid,4\n", 'no column is headed "stop"'),
        ("a.csv", "order,stop\nfirst,Mid\n", "line 2: the order 'first'"),
        ("a.csv", "order,stop\n1,\n", "line 2: the stop is empty"),
        ("a.doc", "Mid", r"Give a \.json"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_answer_is_refused_with_its_place(routes_in, name, text, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        routes_in(name, text)


@pytest.mark.parametrize(
    ("ids", "nodes"), [([1, 2, 3], "1 3 2"), ([30, 10, 20], "30 20 10"), ([0, 1, 2], "1 3 2"), (list("cab"), "1 3 2")]
)
def test_a_tour_uses_ids_that_are_node_numbers_and_otherwise_counts_from_one(saved, ids, nodes):
    header, section = saved(town(ids), ".tour").read_text().split("TOUR_SECTION")
    assert "TYPE : TOUR\nDIMENSION : 3\n" in header
    assert section.split() == [*nodes.split(), "-1", "EOF"]


@pytest.mark.parametrize(
    "text",
    [
        "NAME: a\r\nCOMMENT : TOUR_SECTION 9\r\nTOUR_SECTION:\r\n2\r\n3\r\n1\r\n4\r\n-1\r\n-1\r\nEOF",
        "TOUR_SECTION 4 2 3 1 4 -1\nDIMENSION: 4",
        "01\t04 02 03",
        "4 2 3",
    ],
)
def test_a_tour_may_start_anywhere(routes_in, text):
    assert routes_in("a.tour", text, numbered([1, 2, 3, 4])) == [[4, 2, 3]]


def test_a_tour_with_node_zero_is_in_the_problems_own_ids(routes_in):
    assert routes_in("a.tour", "1 0 2 -1", numbered([0, 1, 2])) == [[2, 1]]


def test_a_tour_with_an_unknown_node_is_invalid(routes_in):
    with pytest.raises(InfeasibleError, match=r"node 9.*from 1 to 4"):
        routes_in("a.tour", "1 2 3 9 -1")


@pytest.mark.parametrize(
    ("text", "depot", "routes"),
    [
        ("1 4 2 7 5 6 3 -1", 1, [[4, 2], [5], [3]]),
        ("5 6 3 1 4 2 7 5 -1", 1, [[4, 2], [5], [3]]),
        ("1 6 7 4 2 5 3 -1", 1, [[4, 2, 5, 3]]),
        ("1 4 6 5 3 2 -1", 3, [[2, 1, 4], [5]]),
    ],
)
def test_lkhs_nodes_above_the_last_are_copies_of_the_depot(routes_in, text, depot, routes):
    assert routes_in("a.tour", text, numbered([1, 2, 3, 4, 5], vehicles=3, depot=depot)) == routes


@pytest.mark.parametrize(
    ("text", "vehicles", "message"),
    [
        ("1 2 3 4 5 -1", 1, "node 5, .*LKH-3's copies.* 2 routes, .*1 vehicle. Then give vehicles=2"),
        ("1 2 5 3 6 4 -1", 2, "vehicles=3"),
        ("1 2 6 3 4 -1", 3, "node 6, .*from 1 to 4"),
        ("1 2 5 3 5 4 -1", 3, "node 5, .*from 1 to 4"),
        ("1 2 -1 1 3 5 4 -1", 3, "node 5, .*from 1 to 4"),
    ],
)
def test_other_unknown_nodes_are_not_taken_for_copies(routes_in, text, vehicles, message):
    with pytest.raises(InfeasibleError, match=message):
        routes_in("a.tour", text, numbered([1, 2, 3, 4], vehicles=vehicles))


@pytest.mark.parametrize(("vehicles", "nodes"), [(2, "1 4 2 6 5 3"), (3, "1 4 2 6 5 3 7"), (10**9, "1 4 2 6 5 3 7 8")])
def test_lkhs_tour_has_a_depot_for_every_vehicle(saved, vehicles, nodes):
    result = evaluate(numbered([1, 2, 3, 4, 5], vehicles=vehicles), [[4, 2], [5, 3]])
    header, section = saved(result, ".LKH.tour").read_text().split("TOUR_SECTION")
    assert f"DIMENSION : {len(nodes.split())}\n" in header
    assert section.split() == [*nodes.split(), "-1", "EOF"]


def test_csv_holds_the_visits_and_the_users_columns(saved):
    result = street()
    columns = {"Order": ("", "A", "B", "C"), "order (input)": (0, 1, 2, 3), "lon": ("0", "-0.5", None, np.nan)}
    result = evaluate(with_details(result.problem, columns=columns), ROUTE)
    assert saved(result, ".csv").read_text().splitlines() == [
        "order,stop,arrival,vehicle,Order (input) (input),order (input),lon",
        "1,Mid,4.0,1,C,3,",
        "2,Far,10.0,1,A,1,-0.5",
        "3,Near,21.0,1,B,2,",
    ]


def test_sheets_and_json_show_each_vehicle(saved):
    assert saved(two_vehicles(), ".csv").read_text().splitlines() == [
        "order,stop,arrival,vehicle,vehicle_load,demand",
        "1,B,60,1,7,4",
        "2,A,120,1,7,3",
        "1,C,90,2,5,5",
    ]
    sheet = openpyxl.load_workbook(saved(two_vehicles(), ".xlsx"))["Vehicles"]
    assert list(sheet.values) == [
        ("vehicle", "stops", "depot", "from", "finish", "load", "capacity"),
        (1, 2, "Depot", timedelta(0), timedelta(seconds=120), 7, 7),
        (2, 1, "Depot", timedelta(0), timedelta(seconds=90), 5, 7),
    ]
    assert sheet["A3"].fill.fgColor.rgb[2:].lower() == COLOURS[1][1:]
    assert [route["load"] for route in json.loads(saved(two_vehicles(), ".json").read_text())["routes"]] == [7, 5]


def test_numbered_vehicles_keep_their_order_in_a_sorted_sheet(routes_in):
    assert routes_in("a.csv", "stop,vehicle\nFar,10\nMid,2\nNear,10.0\n") == [["Mid"], ["Far", "Near"]]


def test_no_csv_cell_is_a_formula(saved):
    cells = {cell for row in csv_rows(saved(hostile(), ".csv")) for cell in row}
    assert {cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))} == {"-5"}
    assert {"007", "NA", "'x", "'=1+2"} <= cells


def test_no_workbook_cell_is_a_formula_or_a_link(saved):
    sheet = openpyxl.load_workbook(saved(hostile(), ".xlsx")).active
    assert not [cell for row in sheet.rows for cell in row if cell.data_type == "f" or cell.hyperlink]
    assert {cell.value for cell in sheet["B"]} >= {stop for stop in HOSTILE[1:] if stop.isprintable()}


def test_a_workbook_keeps_numbers_times_and_text_apart(saved):
    columns = {"zip": ("1", "007", "12"), "kg": ("", "2.5", "10"), "day": (None, date(2030, 1, 2), True)}
    problem = in_town(Problem.from_matrix(np.full((3, 3), 90), ids=["Depot", "1", "2"]))
    result = evaluate(with_details(problem, columns=columns), [["1", "2"]])
    assert list(openpyxl.load_workbook(saved(result, ".xlsx")).active.values)[:2] == [
        ("order", "stop", "arrival", "vehicle", "zip", "kg", "day"),
        (1, "1", timedelta(seconds=90), 1, "007", 2.5, "2030-01-02"),
    ]


def test_text_too_long_for_excel_is_not_cut_short(saved):
    with pytest.raises(InputError, match="too long for a cell"):
        saved(town(["Depot", "x" * 40_000]), ".xlsx")


@pytest.mark.parametrize(
    "text", ["Mid\nFar\nNear", "Plan;;\r\n\r\nOrder;STOP;\r\n1,0;Mid;\r\n2;Far;\r\n3;Near;", "name\nMid\nFar\nNear\n"]
)
def test_a_sheet_from_elsewhere(routes_in, text):
    assert routes_in("a.csv", text) == ROUTE


def test_the_plan_may_be_on_a_later_sheet(saved):
    path = saved(street(), ".xlsx")
    book = openpyxl.load_workbook(path)
    book.create_sheet("Drivers", 0).append(["name", "van"])
    book.save(path)
    assert read_routes(path, street().problem) == ROUTE


def test_a_sheet_sorted_by_another_column_keeps_its_route(routes_in):
    with pytest.warns(MinlatWarning, match="not sorted"):
        assert routes_in("a.csv", "order,stop\n2,Far\n1,Mid\n3,Near\n") == ROUTE


def test_ids_that_a_spreadsheet_changed_are_found_unless_ambiguous(routes_in):
    assert routes_in("a.csv", "stop\n7\n=1\nother", numbered(["0", "007", "=1"])) == [["007", "=1", "other"]]
    with pytest.raises(InputError, match="'7' could be stop '007' or stop '07'"):
        routes_in("a.csv", "stop\n7\n7", numbered(["0", "007", "07"]))


def test_geojson_has_longitude_first_and_a_line_for_each_vehicle(saved):
    result = two_vehicles()
    problem = with_details(result.problem, columns={"kind": ("yard", "shop", np.int64(3), np.nan)})
    features = json.loads(saved(replace(result, problem=problem), ".geojson").read_text())["features"]
    found = [feature["properties"] for feature in features]
    assert [list(each.values()) for each in found[:4]] == [
        ["depot", 0, "Depot", 0, None, INK, "yard"],
        ["stop", 1, "B", 60, 1, COLOURS[0], 3],
        ["stop", 2, "A", 120, 1, COLOURS[0], "shop"],
        ["stop", 1, "C", 90, 2, COLOURS[1], None],
    ]
    keys = ["kind", "vehicle", "return_time", "stops", "load", "last_arrival", "stroke"]
    assert [[each[key] for key in keys] for each in found[4:]] == [
        ["route", 1, None, 2, 7, 120, COLOURS[0]],
        ["route", 2, None, 1, 5, 90, COLOURS[1]],
    ]
    depot, b, a, c, first, second = (feature["geometry"]["coordinates"] for feature in features)
    assert depot == pytest.approx([-0.1, 51.5], abs=0.05)
    assert (first, second) == ([depot, b, a], [depot, c])


def test_geojson_cuts_a_line_at_the_antimeridian(saved):
    problem = Problem.from_coordinates([(-16, 179), (-18, -179)], metric="great_circle", objective="circuit")
    line = json.loads(saved(evaluate(problem, [[1]]), ".geojson").read_text())["features"][-1]["geometry"]
    assert line == {
        "type": "MultiLineString",
        "coordinates": [[[179, -16], [180, -17]], [[-180, -17], [-179, -18], [-180, -17]], [[180, -17], [179, -16]]],
    }
