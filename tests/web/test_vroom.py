"""The service in the place of vroom-express, and of openrouteservice for its own client."""

import json

import httpx2
import openrouteservice
import polyline
import pytest
from openrouteservice.optimization import Job, Shipment, ShipmentStep, Vehicle
from services import made_up

POINTS = [[7.42, 43.73], [7.43, 43.74], [7.41, 43.735], [7.425, 43.732]]
SMALL = {"vehicles": [{"id": 1, "start": POINTS[0]}], "jobs": [{"id": 5, "location": POINTS[1]}]}


def tasks_of(solution):
    return [[step["id"] for step in route["steps"] if "job" in step] for route in solution["routes"]]


@pytest.mark.parametrize("path", ["/vroom", ""])
def test_openrouteservices_client_needs_only_the_address_and_the_key(service, path):
    client = openrouteservice.Client(key=service.key, base_url=service.url + path, timeout=300)
    van = Vehicle(1, start=POINTS[0], end=POINTS[0], capacity=[2])
    shipment = Shipment(ShipmentStep(3, location=POINTS[2]), ShipmentStep(4, location=POINTS[3]), [1], [], 0)
    solution = client.optimization([Job(2, POINTS[1], amount=[1])], [van], [shipment], geometry=True)
    (route,) = solution["routes"]
    assert sorted(*tasks_of(solution)) == [2, 3, 4] and "straight lines" in solution["warnings"][0]
    assert route["distance"] == pytest.approx(route["duration"] * 30 / 3.6, abs=9)
    assert {tuple(step["location"]) for step in route["steps"]} == set(polyline.decode(route["geometry"], geojson=True))
    by_index = client.optimization([Job(2, location_index=1)], [Vehicle(1, start_index=0)], matrix=[[0, 7], [9, 0]])
    assert by_index["summary"]["duration"] == 7 and "warnings" not in by_index
    with pytest.raises(openrouteservice.exceptions.ApiError, match="401"):
        openrouteservice.Client(key="wrong", base_url=service.url + path).optimization([Job(2, POINTS[1])], [van])


@pytest.mark.parametrize("path", ["/vroom", "/vroom/", "/vroom/optimization"])
def test_every_address_gives_the_solution_and_stores_nothing(service, path):
    before = service.client.get("/api/plans").json()
    solution = service.send(path, **SMALL, options={"t": 4, "x": 0, "l": 1000, "g": False, "c": None}).json()
    assert (solution["code"], tasks_of(solution)) == (0, [[5]]) and "geometry" not in solution["routes"][0]
    assert service.client.get("/api/plans").json() == before


def test_vrooms_documented_examples(service, data):
    first, second, third = (json.loads((data / f"dialects/vroom_example_{n}.json").read_text()) for n in (1, 2, 3))
    solution = service.send("/vroom", **first, options={"speed": 50}).json()
    assert sorted(sum(tasks_of(solution), [])) == [1, 2, 3, 4, 5, 6]  # noqa: RUF017
    least_driving = service.send("/vroom", **second, options={"extra_wait": "any"}).json()
    assert (tasks_of(least_driving), least_driving["summary"]["duration"]) == ([[1414, 1515]], 5461)
    timed = service.send("/vroom", **third, options={"c": True}).json()
    assert tasks_of(timed) == [[1, 2, 5], [6, 4, 3]]
    assert [[each["cause"] for each in route["violations"]] for route in timed["routes"]] == [["load"], ["delay"]]
    assert all(service.send("/vroom", **each).json()["code"] == 0 for each in (first, second, third))


@pytest.mark.parametrize(
    ("body", "status", "code", "message"),
    [
        ("{", 400, 2, "not valid JSON"),
        ({"jobs": []}, 400, 2, '"vehicles"'),
        (made_up(2) | {"vehicles": 1}, 400, 2, "minlat's own form"),
        (SMALL | {"jobs": [{"id": 1}]}, 400, 2, 'job 1: it has no "location"'),
        (SMALL | {"options": {"l": "soon"}}, 400, 2, "options: Expected"),
        (SMALL | {"options": {"extra-wait": "any"}}, 400, 2, 'If you mean "extra_wait"'),
        (SMALL | {"jobs": [SMALL["jobs"][0] | {"time_windows": []}]}, 400, 2, '"time_windows" is empty'),
        (SMALL | {"jobs": SMALL["jobs"] * 500}, 413, 4, "limit of 500"),
        (SMALL | {"jobs": [{}] * 6000}, 413, 4, "limit of 5,000"),
        (" " * 2**21, 413, 4, "1 MB"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_errors_have_the_statuses_and_codes_of_vroom_express(service, body, status, code, message):
    reply = service.client.post("/vroom", content=body if isinstance(body, str) else json.dumps(body))
    assert (reply.status_code, reply.json()["code"]) == (status, code) and message in reply.json()["error"]


def test_a_question_is_answered_in_the_options(service):
    misspelt = SMALL | {"jobs": [SMALL["jobs"][0] | {"time_window": [0, 9]}]}
    (question,) = service.send("/vroom", **misspelt).json()["questions"]
    assert service.send("/vroom", **misspelt, options=question["choices"][0]["options"]).json()["code"] == 0


def test_to_hang_up_gives_the_place_in_the_queue_back(serve):
    service = serve("--max-queue", 1)
    jobs = [{"id": at, "location": [7 + x / 1e4, 43 + y / 1e4]} for at, (x, y) in enumerate(made_up(2000)["places"])]
    with pytest.raises(httpx2.ReadTimeout):
        service.client.post("/vroom", json=SMALL | {"jobs": jobs}, timeout=3)
    assert 200 in (service.send("/vroom", **SMALL).status_code for _ in range(20))
