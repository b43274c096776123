"""An answer that is opened with no other file gives what its problem's own files give."""

import json

import pytest

import minlat
from minlat import InputError

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")

VROOM = {
    "vehicles": [
        {"id": 7, "start_index": 2, "end_index": 2, "capacity": [9], "breaks": [{"id": 4, "service": 60}]},
    ],
    "jobs": [
        {"id": 1, "location_index": 0, "pickup": [2], "priority": 5, "description": "Crates", "setup": 30},
        {"id": 2, "location_index": 1, "pickup": [3]},
    ],
    "matrices": {"car": {"durations": (TIMES := [[0, 50, 70], [50, 0, 90], [70, 90, 0]]), "distances": TIMES}},
}
SHARED = {
    "travel": {"times": TIMES},
    "depots": [{"id": "Yard", "place": 2}],
    "jobs": [{"id": "A", "place": 0, "service": 10, "demand": [2]}, {"id": "B", "place": 0, "demand": [2]}],
    "shifts": [{"vehicle": "Van", "end": "Yard"}],
}


def as_vroom(result, folder):
    minlat.write(result, folder / "plan.vroom.json")
    solution = json.loads((folder / "plan.vroom.json").read_text())
    del solution["summary"]["computing_times"]
    return solution


def test_a_vroom_problem_keeps_all_that_its_solution_repeats(tmp_path):
    minlat.write(result := minlat.solve(minlat.read(VROOM), iterations=20), tmp_path / "plan.json")
    opened = minlat.read_answer(tmp_path / "plan.json")
    assert as_vroom(opened, tmp_path) == as_vroom(result, tmp_path)
    assert as_vroom(opened, tmp_path)["summary"]["pickup"] == [5] and len(opened.problem.jobs.collected) == 2


@pytest.mark.parametrize("value", [None, "x", [[1], 2], {"7": 3}, [1e999], [["a"]] * 3])
@pytest.mark.parametrize("field", ["places", "setups", "deliveries", "distances", "vehicles"])
def test_damage_to_that_part_is_refused_or_leaves_the_routes_whole(field, value, tmp_path):
    minlat.write(minlat.solve(minlat.read(VROOM), iterations=20), path := tmp_path / "plan.json")
    answer = json.loads(path.read_text())
    answer["problem"]["vroom"][field] = value
    path.write_text(json.dumps(answer))
    try:
        assert as_vroom(minlat.read_answer(path), tmp_path)["summary"]["pickup"] == [5]
    except InputError as error:
        assert "vroom" in str(error) or "JSON" in str(error)


@pytest.mark.parametrize("now", [30, 100, 400])
def test_in_vrooms_solution_a_replanned_vehicle_does_not_drive_while_it_stands(now, tmp_path):
    first = minlat.solve(minlat.read(SHARED | {"jobs": SHARED["jobs"][:1]}), iterations=20)
    jobs = [*SHARED["jobs"][:1], {"id": "C", "place": 1}]
    result = minlat.replan(SHARED | {"jobs": jobs}, first, now=now, iterations=20)
    assert as_vroom(result, tmp_path)["summary"]["duration"] == (70 + 50 + 90 if now < 80 else 2 * 70 + 2 * 90)


def test_a_stop_that_is_gone_leaves_its_times_with_another_at_its_place():
    plan = minlat.evaluate(minlat.read(SHARED), [["A", "B"]])
    jobs = [SHARED["jobs"][1], {"id": "C", "place": 1}]
    result = minlat.replan(SHARED | {"jobs": jobs}, plan, now=75, iterations=20)
    assert "by way of" not in str(result.warnings) and result.routes[0].starts == [70, 80, 130]


def test_a_capacity_is_for_the_shifts_that_state_none():
    assert len(minlat.solve(minlat.read(SHARED, capacity=3), iterations=20).unserved) == 1
    with pytest.raises(InputError, match="one kind of demand"):
        minlat.read(SHARED | {"jobs": [{"id": "A", "place": 0}]}, capacity=3)


def test_an_answer_serves_as_the_problem_of_its_own_workbook(tmp_path):
    (tmp_path / "jobs.csv").write_text("id,lat,lon\nYard,52.2,0.1\nA,52.21,0.1\nB,52.2,0.13\n")
    result = minlat.solve(minlat.read(tmp_path / "jobs.csv", speed=20, start="8:00"))
    for name in ("plan.json", "plan.xlsx"):
        minlat.write(result, tmp_path / name)
    assert minlat.read_answer(tmp_path / "plan.xlsx", tmp_path / "plan.json").routes == result.routes
