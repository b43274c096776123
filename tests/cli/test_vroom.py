"""`minlat vroom`, by the rules of VROOM's own command."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from typer.testing import CliRunner

from minlat.cli import app

TIMES = [[0, 100, 200], [100, 0, 50], [200, 50, 0]]
JOBS = [{"id": 1, "location_index": 1}, {"id": 2, "location_index": 2}]
PLAIN = {"vehicles": [{"id": 7, "start_index": 0}], "jobs": JOBS, "matrices": {"car": {"durations": TIMES}}}
ON_EARTH = {"vehicles": [{"id": 7, "start": [7.42, 43.73]}], "jobs": [{"id": 1, "location": [7.43, 43.74]}]}


@pytest.fixture
def vroom(tmp_path, monkeypatch):
    """Gives the exit status, and the JSON that was printed."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, given=None):
        outcome = CliRunner().invoke(app, ["vroom", *arguments], json.dumps(given), catch_exceptions=False)
        assert ("[Error] " in outcome.stderr) == bool(outcome.exit_code)
        return outcome.exit_code, outcome.stdout and json.loads(outcome.stdout)

    return run


@pytest.fixture
def osrm():
    """A server whose every leg takes 77 s. Under /broken it is no router."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.paths.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(b"?" if "broken" in self.path else b'{"code": "Ok", "durations": [[0, 77], [77, 0]]}')

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.paths = []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_the_problem_comes_from_a_file_an_argument_or_standard_input(vroom):
    Path("in.json").write_text(json.dumps(PLAIN))
    flags = ["-t", "4", "-t2", "--explore=3", "-l", "900", "-r", "ors"]
    for status, solution in (vroom("-i", "in.json", *flags), vroom(json.dumps(PLAIN)), vroom(given=PLAIN)):
        assert (status, solution["code"], solution["summary"]["duration"]) == (0, 0, 150)


def test_a_job_that_is_unassigned_is_no_error(vroom):
    status, solution = vroom(given=PLAIN | {"jobs": [JOBS[0] | {"skills": [1]}]})
    assert (status, solution["routes"], solution["unassigned"][0]["id"], "warnings" in solution) == (0, [], 1, False)


@pytest.mark.parametrize(
    ("arguments", "given", "message"),
    [
        ([], "", "no problem of VROOM's"),
        (["{"], None, "line 1, column 2"),
        (["-i", "gone.json"], None, "no such file"),
        (["-r", "google"], PLAIN, "--router must be"),
        (["-r", "valhalla"], ON_EARTH, "cannot ask valhalla"),
        (["-g"], PLAIN, "a geometry needs"),
        (["-p", "1"], ON_EARTH | {"vehicles": [ON_EARTH["vehicles"][0] | {"profile": "bike"}]}, "no server is named"),
    ],
)
def test_an_error_takes_the_place_of_the_old_output(vroom, arguments, given, message):
    Path("out.json").write_text('{"code": 0}')
    assert vroom(*arguments, "-o", "out.json", given=given) == (2, "")
    written = json.loads(Path("out.json").read_text())
    assert written.keys() == {"code", "error"} and written["code"] == 2 and message in written["error"]


@pytest.mark.parametrize(
    "arguments", [["-t", "many"], ["--wrong"], ["-o", "no/folder"], ["-i", "in.json", "-o", "in.json"]]
)
def test_an_error_that_has_no_file_to_go_to_is_printed(vroom, arguments):
    Path("in.json").write_text(json.dumps(PLAIN))
    status, error = vroom(*arguments, given=PLAIN)
    assert status == error["code"] == 2 and json.loads(Path("in.json").read_text()) == PLAIN


def test_the_server_is_that_of_the_vehicles_profile_and_its_failure_is_status_3(vroom, osrm):
    port, bike = osrm.server_port, ON_EARTH | {"vehicles": [ON_EARTH["vehicles"][0] | {"profile": "bike"}]}
    flags = ["-a", "127.0.0.1/broken", "-p", f"{port}", "-a", "bike:127.0.0.1/routed-bike/", "-p", f"bike:{port}"]
    assert vroom(*flags, given=PLAIN)[0] == 0 and not osrm.paths
    assert vroom(*flags, given=bike)[1]["summary"]["duration"] == 77 and osrm.paths[0].startswith("/routed-bike/table/")
    for status, error in (vroom(*flags, given=ON_EARTH), vroom(*flags, "-g", given=bike)):
        assert status == error["code"] == 3


def test_plan_mode_keeps_the_steps_and_shows_each_violation_at_its_step(vroom):
    steps = [{"type": "job", "id": 2}, {"type": "delivery", "id": 4}, {"type": "job", "id": 1, "service_before": 300}]
    van = {"id": 7, "start_index": 0, "end_index": 0, "capacity": [3], "max_tasks": 2, "time_window": [0, 300]}
    jobs = [JOBS[0] | {"skills": [1], "pickup": [9]}, JOBS[1] | {"time_windows": [[0, 180]]}]
    shipment = {"pickup": {"id": 3, "location_index": 1}, "delivery": {"id": 4, "location_index": 2}}
    problem = PLAIN | {"vehicles": [van | {"steps": steps}], "jobs": jobs, "shipments": [shipment]}
    status, solution = vroom("-c", given=problem)
    found = [
        {each["cause"]: each.get("duration") for each in step["violations"]} for step in solution["routes"][0]["steps"]
    ]
    assert status == 0 and [each["id"] for each in solution["unassigned"]] == [3]
    assert found == [
        {},
        {"delay": 20},
        {"precedence": None},
        dict.fromkeys(["load", "max_tasks", "skills"]),
        {"delay": 50, "load": None},
    ]
    assert {"cause": "delay", "duration": 70} in solution["summary"]["violations"]
    steps[2]["service_after"] = 260
    status, error = vroom("-c", given=problem)
    assert status == 2 and 'steps[2]: minlat cannot honour "service_after"' in error["error"]
