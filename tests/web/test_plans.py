"""The routes under /api, against the library on the same input."""

import datetime
import io
import json
import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest
from bench_samples import wait_until
from services import DAY, EXAMPLES, made_up

import minlat
from minlat.io.write import WRITERS

DOUBTFUL = b"id,lat,lon,Duration,Priority\nDepot,52.2,0.1,,\nA,52.21,0.11,45,1\nB,52.22,0.1,30,2\nC,52.2,0.12,5,3\n"
DOGS = (("Depot", ""), ("A", "yes"), ("B", "no"))


def stops_of(answer):
    return [route["stops"] for route in answer["routes"]]


@pytest.fixture(scope="module")
def day(service):
    result = minlat.solve(minlat.read(DAY["problem"], fleet=DAY["fleet"], promise="2h"))
    service.answer(plan := service.accepted(**DAY, promise="2h"))
    return plan, result


def test_sheets_give_the_librarys_plan(service, day):
    answer, result = service.answer(day[0]), day[1]
    assert (answer["cost"], stops_of(answer)) == (result.cost, [route.stops for route in result.routes])
    assert answer["options"] == {"fleet": "crews.csv", "promise": "2h"}


@pytest.mark.parametrize(
    "options",
    [
        {"seed": 4, "iterations": 300, "vehicles": 2},
        {"algorithm": "mdm", "iterations": 2, "settings": {"elite_size": 2}},
        {"extra_wait": "any", "iterations": 300},
        {"initial": [[f"Stop {place}" for place in range(1, 31)]], "target": 1e9},
    ],
)
def test_json_gives_the_librarys_plan(service, options):
    keywords = options | ({"settings": minlat.PaperSettings(elite_size=2)} if "settings" in options else {})
    result = minlat.solve(minlat.read(made_up(30), vehicles=keywords.pop("vehicles", None)), **keywords)
    answer = service.answer(service.accepted(problem=made_up(30), **options))
    assert (answer["cost"], stops_of(answer)) == (result.cost, [route.stops for route in result.routes])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_body_is_json_whatever_its_type_and_as_windows_saves_it(service, encoding):
    body = json.dumps({"problem": made_up(1, name="Łódź")}, ensure_ascii=False).encode(encoding)
    reply = service.client.post(
        "/api/plans", content=body, headers={"Content-Type": "application/x-www-form-urlencoded"}
    )
    assert stops_of(service.answer(reply.json()["id"])) == [["Łódź 1"]]


def test_questions_are_asked_together_and_their_options_answer_them(service):
    reply = service.send(problem=("export.csv", DOUBTFUL))
    questions = reply.json()["questions"]
    assert (reply.status_code, len(questions)) == (422, 2) and '"priority": "rank"' in reply.json()["error"]
    assert all(each["place"].startswith("export.csv") for each in questions)
    options = [question["choices"][0]["options"] for question in questions]
    expected = minlat.solve(minlat.read(DOUBTFUL, **options[0], **options[1])).cost
    assert (
        service.answer(service.accepted(problem=("a.csv", DOUBTFUL), choices=json.dumps(options)))["cost"] == expected
    )


def test_choices_add_to_each_other_and_a_blank_may_be_filled_in_as_text(service):
    rows = [{"id": name, "lat": 52.2, "lon": at / 10, "Dog": dog, "Key": dog} for at, (name, dog) in enumerate(DOGS)]
    choices = [each["choices"][0]["options"] for each in service.send(problem=rows).json()["questions"]]
    assert len(choices) == 2 and choices[0]["columns"].keys() == choices[1]["columns"].keys()
    answer = service.answer(service.accepted(problem=rows, choices=[*choices, {"speed": "20"}]))
    assert answer["options"]["speed"] == 20 and list(answer["options"]["columns"].values()) == [["Dog", "Key"]]
    assert service.send(problem=rows, choices=[*choices, {"fleet": "crews.csv"}]).status_code == 422


def test_a_parameter_that_is_not_known_is_refused(service, day):
    for method, address in (
        ("DELETE", "/api/plans?before=2999-01-01&status=cancelled"),
        ("GET", f"/api/plans/{day[0]}/plan.html?driver=North van"),
        ("POST", "/api/plans?vehicles=1"),
    ):
        reply = service.client.request(method, address, json={"problem": made_up(2)})
        assert reply.status_code == 422 and "is not known here" in reply.json()["error"]


def test_a_layout_and_a_list_of_places_are_files_like_the_others(service):
    layout = b'format = 1\n[columns]\nDuration = {role = "service", unit = "min"}\n'
    sheet = b"id,address,Duration,depot\nYard,1 Mill Lane,,yes\nA,2 High Street,45,\n"
    places = b"address,lat,lon\n1 Mill Lane,52.2,0.1\n2 High Street,52.21,0.11\n"
    plan = service.accepted(problem=("a.csv", sheet), layout=("minlat.toml", layout), places=("p.csv", places))
    (job,) = service.answer(plan)["problem"]["jobs"]
    assert job["service"] == 45 * 60 and "52.21" in service.client.get(f"/api/plans/{plan}/plan.gpx").text


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"time_limit": 301}, "past this service's limit of 300 s"),
        ({"time_limit": "soon"}, "time_limit"),
        ({"timelimit": 1}, 'Did you mean "time_limit"'),
        ({"extra_wait": "5"}, "5%"),
        ({**DAY, "promise": f"{'9' * 400}h"}, "promise"),
        ({"algorithm": "gils", "vehicles": 2}, "gils"),
        ({"settings": {"colour": 1}}, "'colour'"),
        ({"initial": [["Nowhere"]]}, "'Nowhere'"),
        ({"problem": None}, 'no "problem"'),
        ({"problem": made_up(500)}, "501 stops are past this service's limit of 500"),
        ({"problem": ("a.csv", b"x,y\n" + b"1,2\n" * 5001)}, "more lines than the limit of 5,000"),
        ({"problem": ("a.csv", b"lat,lon,depot\n1,2,yes\n143.7,2,\n")}, "a.csv, line 3"),
        *(({name: "stops.csv"}, "cannot name a file") for name in ("problem", "fleet", "matrix", "places", "layout")),
        *(({name: "x"}, "command line") for name in ("map", "osrm", "geocoder")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_wrong_is_refused_before_it_is_queued(service, fields, message):
    reply = service.send(**{"problem": made_up(3)} | fields)
    assert reply.status_code == 422 and message in reply.json()["error"]


def test_no_name_in_a_request_leads_to_the_services_files(service):
    folder = service.data.parent
    (folder / "minlat.toml").write_text("this is no layout")
    (folder / "crews.csv").write_bytes(DAY["fleet"].read_bytes())
    named = (str(folder / "stops.csv"), (EXAMPLES / "stops.csv").read_bytes())
    assert service.ended(service.accepted(problem=named))["name"] == "stops.csv"
    for fleet in ("crews.csv", str(folder / "crews.csv")):
        answer = json.dumps({"routes": [], "options": {"fleet": fleet}}).encode()
        reply = service.send("/api/check", problem=DAY["problem"], answer=("plan.json", answer))
        assert reply.status_code == 422 and 'Give "fleet" again' in reply.json()["error"]


def test_a_form_that_is_cut_short_does_not_lose_its_last_file_in_silence(service):
    whole = service.client.build_request(
        "POST", "/api/plans", files={name: path.read_bytes() for name, path in DAY.items()}
    )
    reply = service.client.post(
        "/api/plans", content=whole.read()[:-60], headers={"Content-Type": whole.headers["Content-Type"]}
    )
    assert reply.status_code == 422 and "cut short" in reply.json()["error"]


def test_a_body_past_the_limit_is_refused_whether_or_not_it_says_its_length(service):
    for content in (b" " * (2**20 + 1), iter([b" " * 2**19] * 3)):
        reply = service.client.post("/api/plans", content=content)
        assert reply.status_code == 413 and "1 MB" in reply.json()["error"]


@pytest.mark.parametrize("extension", WRITERS)
def test_every_format_is_the_librarys(service, day, tmp_path, extension):
    reply = service.client.get(f"/api/plans/{day[0]}/plan{extension}")
    assert reply.status_code == 200 and reply.headers["Content-Disposition"].startswith("attachment")
    (path := tmp_path / f"got{extension}").write_bytes(reply.content)
    if extension in (".json", ".xlsx", ".vroom.json"):  # these say how long the search took
        assert minlat.read_answer(path, day[1].problem).routes == day[1].routes
    elif extension == ".svg":  # its ids are random
        assert reply.text.count("<path") > 50 and day[1].routes[0].vehicle in reply.text
    elif extension == ".html":
        assert all(stop in reply.text for route in day[1].routes for stop in route.stops)
    else:
        minlat.write(day[1], expected := tmp_path / f"plan{extension}")
        assert reply.content == expected.read_bytes()


def test_a_private_column_reaches_the_dispatcher_and_no_driver(service):
    header, *rows = DAY["problem"].read_text().splitlines()
    sheet = "\n".join([f"{header},Card number", *(f"{row},secret {row[:3]}" for row in rows)]).encode()
    first, second, *_ = service.answer(plan := service.accepted(**DAY | {"problem": ("a.csv", sheet)}))["routes"]
    page = service.client.get(f"/api/plans/{plan}/plan.html", params={"vehicle": first["vehicle"]}).text
    assert first["stops"][0] in page and second["stops"][0] not in page and "secret" not in page
    assert "secret" in service.client.get(f"/api/plans/{plan}/plan.csv").text
    for name, vehicle in (("plan.html", "Nobody"), ("plan.csv", first["vehicle"]), ("plan.customers.csv", None)):
        assert (
            service.client.get(f"/api/plans/{plan}/{name}", params={"vehicle": vehicle} if vehicle else {}).status_code
            == 422
        )


def test_a_replanning_is_the_librarys_and_outlives_the_plan_before(service):
    later = EXAMPLES / "jobs-at-eleven.csv"
    morning = minlat.solve(minlat.read(DAY["problem"], fleet=DAY["fleet"], speed=25))
    expected = minlat.replan(later, morning, now="11:00")
    service.answer(first := service.accepted(**DAY, speed="25"))
    answer = service.answer(second := service.accepted(f"/api/plans/{first}/replan", problem=later, now="11:00"))
    assert (answer["cost"], len(answer["changes"])) == (pytest.approx(expected.cost), len(expected.changes))
    assert service.client.delete(f"/api/plans/{first}").status_code == 204
    assert "Surgery" in service.client.get(f"/api/plans/{second}/plan.csv").text
    assert service.answer(service.accepted(f"/api/plans/{second}/replan", now="11:05"))["now"] == answer["now"] + 300


def test_a_replanning_keeps_the_extra_wait_and_what_was_reported_as_done(service):
    service.answer(plan := service.accepted(**DAY, extra_wait="any"))
    assert not service.answer(service.accepted(f"/api/plans/{plan}/replan", now="7:30"))["changes"]

    rows = [
        {"id": name, "lat": 52.2, "lon": at / 100, "Duration (min)": 20 * bool(at), "Status": "Open"}
        for at, name in enumerate(["Depot", *"ABC"])
    ]
    service.answer(plan := service.accepted(problem=rows, start="8:00"))
    steps = []
    for now, done in (("8:20", {"A": "8:15"}), ("9:00", {"B": True}), ("11:00", None)):
        answer = service.answer(plan := service.accepted(f"/api/plans/{plan}/replan", now=now, done=done))
        steps.append({each["stop"]: each["leave"] for each in answer["routes"][0]["steps"]})
    assert [each["A"] for each in steps] == [900] * 3 and steps[1]["B"] == steps[2]["B"]


def test_a_fleet_in_the_stops_workbook_is_taken_from_the_new_one(service):
    def workbook(*vans):
        book = openpyxl.Workbook()
        book.active.title = "Jobs"
        for row in (("id", "lat", "lon"), ("A", 52.21, 0.11), ("B", 52.22, 0.1)):
            book.active.append(row)
        fleet = book.create_sheet("Fleet")
        for row in (
            ("id", "Home latitude", "Home longitude", "Shift"),
            *((van, 52.2, 0.1, "8:00-17:00") for van in vans),
        ):
            fleet.append(row)
        book.save(file := io.BytesIO())
        return "week.xlsx", file.getvalue()

    service.answer(first := service.accepted(problem=(both := workbook("Old")), fleet=both))
    answer = service.answer(service.accepted(f"/api/plans/{first}/replan", problem=workbook("New"), now="7:00"))
    assert [route["vehicle"] for route in answer["routes"]] == ["New"]


def test_check(service, day):
    answer = service.answer(day[0])
    assert service.send("/api/check", answer=answer).json()["valid"]
    answer["routes"][0]["stops"].reverse()
    broken = service.send("/api/check", answer=answer).json()
    assert not broken["valid"] and broken["faults"] and broken["answer"]["violations"]
    unknown = service.send("/api/check", problem=made_up(2), answer=[["Stop 1", "Stop 9"]]).json()
    assert (unknown["valid"], unknown["answer"]) == (False, None) and "'Stop 9'" in unknown["faults"][0]


def test_a_short_plan_passes_long_ones_which_can_be_stopped_and_cancelled(service):
    running, waiting = (service.accepted(problem=made_up(200), time_limit=300) for _ in range(2))
    service.searching(running)
    assert service.answer(service.accepted(problem=made_up(5)))["optimal"]
    assert [service.state(each)["status"] for each in (running, waiting)] == ["running", "queued"]
    assert service.client.get(f"/api/plans/{waiting}/plan.csv").status_code == 409
    service.client.post(f"/api/plans/{running}/stop")
    assert len(stops_of(stopped := service.answer(running))[0]) == 200 and "stopped early" in stopped["warnings"][0]
    service.searching(waiting)
    assert service.client.delete(f"/api/plans/{waiting}").json()["status"] == "cancelled"
    assert service.answer(service.accepted(problem=made_up(5), time_limit=300))["optimal"]  # so its worker is free
    assert (service.state(waiting)["status"], service.state(waiting)["answer"]) == ("cancelled", None)


def test_a_large_problem_that_had_to_wait_is_read_again(service):
    times = [[abs(row - column) for column in range(200)] for row in range(200)]
    problem = made_up(199) | {"places": None, "travel": {"times": times}}
    service.searching(first := service.accepted(problem=made_up(200), time_limit=300))
    second = service.accepted(problem=problem, time_limit=300, target=199 * 100)
    service.client.delete(f"/api/plans/{first}")
    assert service.answer(second)["cost"] == sum(range(200))


def test_many_clients_each_get_their_own_answer(service):
    def client(number):
        return sorted(stops_of(service.answer(service.accepted(problem=made_up(4, number, f"Of {number},"))))[0])

    with ThreadPoolExecutor(20) as threads:
        assert list(threads.map(client, range(60))) == [[f"Of {n}, {at}" for at in range(1, 5)] for n in range(60)]


def test_a_deleted_plan_leaves_no_trace_and_the_log_has_none(service):
    def traces():
        return [each.name for each in (*service.data.iterdir(), service.log) if b"Mrs Quibble" in each.read_bytes()]

    problem = made_up(300, name="Mrs Quibble") | {"shifts": [{"vehicle": "Van", "until": 2000}]}
    plans = [service.accepted(problem=problem, iterations=50) for _ in range(2)]
    assert all("Mrs Quibble" in service.answer(each)["warnings"][0] for each in plans)
    service.client.get(f"/api/plans/{plans[0]}/plan.html", params={"vehicle": "Mrs Quibble", "key": service.key})
    service.client.post("/api/plans", content="Mrs Quibble, Müller".encode("cp1252"))
    service.client.get("/Mrs Quibble")
    wait_until(lambda: "GET -: 404" in service.log.read_text())
    assert traces() and "service.log" not in traces()
    assert [each["id"] for each in service.client.get("/api/plans", params={"limit": 2}).json()["plans"]] == plans[::-1]
    assert [service.client.delete(f"/api/plans/{each}").status_code for each in plans * 2] == [204, 204, 404, 404]
    assert not traces() and service.key not in service.log.read_text()


def test_the_queue_has_a_limit_and_old_plans_go_together(serve):
    service = serve("--max-queue", 2, "--max-time", 200)
    service.answer(service.accepted(problem=made_up(3)))
    first, second = (service.accepted(problem=made_up(200), time_limit=200) for _ in range(2))
    for reply in (service.send(problem=made_up(3)), service.send("/vroom", vehicles=[], jobs=[])):
        assert reply.status_code == 429 and reply.headers["Retry-After"]
    service.client.delete(f"/api/plans/{second}")
    service.answer(service.accepted(problem=made_up(3)))
    today = datetime.datetime.now(datetime.UTC).date()
    for days, count in ((-1, 0), (2, 3)):
        before = {"before": str(today + datetime.timedelta(days))}
        assert service.client.delete("/api/plans", params=before).json() == {"deleted": count}
    assert [each["id"] for each in service.client.get("/api/plans").json()["plans"]] == [first]


def test_a_search_with_no_limit_of_its_own_ends_at_the_services(serve):
    service = serve("--max-time", 1)
    answer = service.answer(service.accepted(problem=made_up(200), iterations=10**11))
    assert "cut short at the service's limit of 1 s" in answer["warnings"][0]


@pytest.mark.skipif(not shutil.which("curl") or os.name == "nt", reason="it needs curl and a Unix shell")
def test_the_manuals_curl_commands_work(service, tmp_path):
    manual = (EXAMPLES.parent / "docs/reference/service.md").read_text(encoding="utf-8")
    script = re.search(r"with curl\n\n```sh\n(.*?)```", manual, re.DOTALL)[1].replace(
        "http://127.0.0.1:8000", service.url
    )
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    service.answer(service.accepted(**DAY))  # so that compiling does not outlast the wait
    command = ["sh", "-ec", script.replace("curl ", "curl --fail --noproxy '*' ")]
    said = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"MINLAT_KEY": service.key}, capture_output=True, text=True
    )
    assert not said.returncode and '"status":"done"' in said.stdout and '"valid": true' in said.stdout, said.stderr
