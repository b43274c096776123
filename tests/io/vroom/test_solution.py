"""VROOM's solution format, against a replay of its steps by the rules of VROOM's manual."""

import json
import pickle
from contextlib import suppress
from random import Random

import pytest
from stop_samples import save

from minlat import InfeasibleError, InputError, Problem, Vehicle, evaluate, read, write
from minlat.io.vroom import routes

pytestmark = pytest.mark.filterwarnings("ignore:.*left out")


@pytest.fixture
def written(tmp_path):
    def written(result):
        write(result, tmp_path / "plan.vroom.json")
        return json.loads((tmp_path / "plan.vroom.json").read_text(encoding="utf-8"))

    return written


def random_problem(random):
    base, lunch = random.choice([0, 1600416000]), random.randint(0, 900)
    ends = random.choice([{"start_index": 0}, {"end_index": 1}, {"start_index": 0, "end_index": 1}])
    pause = {"id": 5, "service": 120, "time_windows": [[base + lunch, base + lunch + random.randint(0, 400)]]}
    van = {"id": 9, "description": "van", "capacity": [50, 50], "time_window": [base, base + 4000], "breaks": [pause]}
    jobs = [
        {"id": 10 * row, "location_index": row, "description": f"at {row}", "priority": random.randint(0, 3)}
        | {"setup": random.randint(0, 9), "service": random.randint(0, 90)}
        | {"delivery": [random.randint(0, 4), 0], "pickup": [0, random.randint(0, 4)]}
        | {"time_windows": [[base + random.randint(0, 600), base + 3000]]}
        for row in range(2, 7)
    ]
    times = [[random.randint(1, 200) * (row != column) for column in range(7)] for row in range(7)]
    distances = [[9 * time for time in row] for row in times]
    return {"vehicles": [van | ends], "jobs": jobs, "matrices": {"car": {"durations": times, "distances": distances}}}


def replay(document, route):
    van, jobs = document["vehicles"][0], {job["id"]: job for job in document["jobs"]}
    times, steps = document["matrices"]["car"]["durations"], route["steps"]
    served = [jobs[step["id"]] for step in steps if step["type"] == "job"]
    assert [step["type"] for step in steps if step["type"] != "job"] == ["start", "break", "end"]
    assert steps[0]["location_index"] == van.get("start_index", served[0]["location_index"])
    assert steps[-1]["location_index"] == van.get("end_index", served[-1]["location_index"])
    assert van["time_window"][0] <= steps[0]["arrival"] <= steps[-1]["arrival"] <= van["time_window"][1]
    clock, here, driven = steps[0]["arrival"], steps[0]["location_index"], 0
    load = [sum(job["delivery"][0] for job in served), 0]
    for step in steps:
        assert step["arrival"] == clock + step["duration"]
        assert step["waiting_time"] >= 0
        assert step["distance"] == 9 * step["duration"]
        clock += step["waiting_time"] + step["setup"] + step["service"]
        if step["type"] != "break":
            driven, here = driven + times[here][step["location_index"]], step["location_index"]
            assert step["duration"] == driven
        if step["type"] in ("job", "break"):
            task = jobs[step["id"]] if step["type"] == "job" else van["breaks"][0]
            opens, closes = task["time_windows"][0]
            assert opens <= step["arrival"] + step["waiting_time"] <= closes
            assert all(step.get(key) == task[key] for key in ("id", "setup", "service", "description") if key in task)
        if step["type"] == "job":
            load = [load[0] - task["delivery"][0], load[1] + task["pickup"][1]]
        assert step["load"] == load
    assert route["duration"] == driven
    assert route["priority"] == sum(job["priority"] for job in served)
    assert all(route[key] == sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time"))


def test_every_step_adds_up(tmp_path, written):
    replayed = 0
    for random in map(Random, range(80)):
        document = random_problem(random)
        problem = pickle.loads(pickle.dumps(read(save(tmp_path, "a.json", json.dumps(document)))))
        order = random.sample([job["id"] for job in document["jobs"]], random.randint(1, 5))
        with suppress(InfeasibleError):
            result = evaluate(problem, [order])
            solution = written(result)
            (route,) = solution["routes"]
            replay(document, route)
            assert (route["vehicle"], route["description"], route["cost"]) == (9, "van", result.cost)
            assert all(solution["summary"][key] == route[key] for key in ("cost", "duration", "pickup", "distance"))
            assert {job["id"] for job in solution["unassigned"]} == {20, 30, 40, 50, 60} - set(order)
            assert evaluate(problem, routes.routes_of(solution, "plan", problem)) == result
            replayed += 1
    assert replayed > 70


def test_a_plain_problem_whose_ids_are_names(written):
    ids, times = ["Depot", "Café", "007"], [[0, 1.5, 2], [3, 0, 6], [4, 5, 0]]
    problem = Problem.from_matrix(times, ids=ids, service=[1, 2, 0], demands=[0, 3, 4], objective="circuit")
    solution = written(result := evaluate(problem, [["Café", "007"]]))
    keys = ("type", "id", "description", "arrival", "duration", "load")
    assert [tuple(map(step.get, keys)) for step in solution["routes"][0]["steps"]] == [
        ("start", None, "Depot", 0, 0, [7]),
        ("job", 1, "Café", 2.5, 1.5, [4]),
        ("job", 2, "007", 10.5, 7.5, [0]),
        ("end", None, "Depot", 14.5, 11.5, [0]),
    ]
    assert solution["summary"]["cost"] == solution["routes"][0]["cost"] == 27.5
    assert routes.recognises(solution)
    assert evaluate(problem, routes.routes_of(solution, "plan", problem)) == result


def test_seconds_are_whole_and_lateness_is_a_violation(written):
    points, rules = [[43.73, 7.42], [43.74, 7.43]], {"windows": {1: (0, 100)}, "allow_late": True}
    problem = Problem.from_coordinates(points, metric="great_circle", fleet=[Vehicle("Ann")], **rules)
    result = evaluate(problem, [[1]])
    solution, arrival = written(result), round(result.routes[0].arrivals[0])
    route = solution["routes"][0]
    assert (route["vehicle"], route["description"]) == (1, "Ann")
    assert (route["steps"][1]["location"], route["steps"][1]["arrival"]) == ([7.43, 43.74], arrival)
    assert solution["summary"]["violations"] == [{"cause": "delay", "duration": arrival - 100}]
    assert written(evaluate(problem, [[]]))["routes"] == []


@pytest.mark.parametrize(
    ("solution", "message"),
    [
        ({"code": 2, "error": "Invalid vehicles."}, "VROOM answered with the error 'Invalid vehicles.'"),
        ({"code": 0, "routes": [{"vehicle": 1, "steps": [{"type": "job", "id": 5}]}]}, r"steps\[0\]: the job 5 is not"),
        ({"code": 0, "routes": [{"vehicle": 1, "steps": [{"type": "lunch", "id": 1}]}]}, "type is 'lunch'"),
    ],
)
def test_a_solution_that_does_not_fit(solution, message):
    with pytest.raises((InputError, InfeasibleError), match=message):
        routes.routes_of(solution, "plan", Problem.from_matrix([[0, 1], [1, 0]]))
