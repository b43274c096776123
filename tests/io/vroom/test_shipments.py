"""VROOM's shipments and mixed loads, against sums made by hand."""

import json

import pytest
from stop_samples import save

import minlat

pytestmark = pytest.mark.filterwarnings("error", "ignore::minlat.MinlatWarning")

SHIPMENT = {
    "amount": [3],
    "pickup": {"id": 1, "location_index": 2, "service": 5},
    "delivery": {"id": 2, "location_index": 1},
}


@pytest.fixture
def reading(tmp_path):
    def read(**parts):
        document = {"vehicles": [{"id": 1, "start_index": 0, "capacity": [4]}], **parts}
        document["matrices"] = {"car": {"durations": [[0, 10, 30], [10, 0, 20], [30, 20, 0]]}}
        return minlat.read(save(tmp_path, "a.json", json.dumps(document)))

    return read


def solved(problem, tmp_path):
    result = minlat.solve(problem, iterations=100, workers=1)
    minlat.write(result, path := tmp_path / "plan.vroom.json")
    assert minlat.read_answer(path, problem).routes == result.routes
    return json.loads(path.read_text())


def steps_of(answer):
    steps = (step for step in answer["routes"][0]["steps"] if step["type"] != "end")
    return [(step["type"], step.get("id"), step["arrival"], step["load"]) for step in steps]


def test_ids_are_unique_only_within_a_type(reading, tmp_path):
    shipment = SHIPMENT | {"delivery": {"id": 1, "location_index": 1}}
    problem = reading(shipments=[shipment], jobs=[{"id": 1, "location_index": 1, "delivery": [2]}])
    expected = [("start", None, 0, [2]), ("job", 1, 10, [0]), ("pickup", 1, 30, [3]), ("delivery", 1, 55, [0])]
    assert steps_of(solved(problem, tmp_path)) == expected


def test_a_shipment_that_is_too_large_is_unassigned_whole(reading, tmp_path):
    answer = solved(reading(shipments=[SHIPMENT | {"amount": [5]}], jobs=[{"id": 9, "location_index": 1}]), tmp_path)
    assert sorted((each["type"], each["id"]) for each in answer["unassigned"]) == [("delivery", 2), ("pickup", 1)]


def test_room_is_made_before_goods_are_collected(reading, tmp_path):
    jobs = [
        {"id": 1, "location_index": 1, "pickup": [3]},
        {"id": 2, "location_index": 2, "delivery": [4], "pickup": [1]},
    ]
    expected = [("start", None, 0, [4]), ("job", 2, 30, [1]), ("job", 1, 50, [4])]
    assert steps_of(solved(reading(jobs=jobs), tmp_path)) == expected


@pytest.mark.parametrize(
    ("shipments", "message"),
    [
        ([{"pickup": SHIPMENT["pickup"]}], r'shipments\[0\].*no "delivery"'),
        ([SHIPMENT | {"pickup": {"location_index": 1}}], r'shipments\[0\].*no "id"'),
        ([SHIPMENT, SHIPMENT], r"shipments\[1\].*used twice"),
        ([SHIPMENT | {"amount": [1, 2]}], r"shipments\[0\]"),
    ],
)
def test_a_wrong_shipment_is_refused_with_its_place(reading, shipments, message):
    with pytest.raises(minlat.InputError, match=message):
        reading(shipments=shipments)
