"""Several depots from the command: every file, `check`, `replan` and `bench`."""

import json
import shlex
from pathlib import Path

import openpyxl
import pytest

from minlat import evaluate, read, read_answer, write

ROWS = ["West,depot,0,0", "Mid <b>,depot,50,0", "East,depot,100,0", "a,job,10,0", "b,job,20,0", "c,job,90,0"]
REPLAN = "replan stops.csv plan.json --iterations 3000 --json --now"


@pytest.fixture
def stops(line):
    def save(*more):
        Path("stops.csv").write_text("\n".join(["id,type,x,y", *ROWS, *more]))

    save()
    return save


def starts(answer):
    return {route["depot"]: route["stops"] for route in answer["routes"]}


def test_the_answer_says_which_depots_are_used(minlat, stops):
    run = minlat("solve stops.csv --vehicles 2 --iterations 500 -o a.json -o a.html -o a.xlsx -o a.svg")
    assert "Depots   2 of 3 used: West (1 vehicle, 2 stops), East (1 vehicle, 1 stop)" in run.stdout
    assert "not used: Mid <b>" in run.stdout and run.stderr == ""
    answer = json.loads(Path("a.json").read_text())
    assert (answer["cost"], starts(answer)) == (40, {"West": ["a", "b"], "East": ["c"]})
    assert (answer["depots_used"], answer["depots_unused"]) == (["West", "East"], ["Mid <b>"])
    page = Path("a.html").read_text()
    assert 'title="Mid &lt;b&gt;, not used"' in page and 'id="unused-depots"' in page and "Mid <b>" not in page
    assert list(openpyxl.load_workbook("a.xlsx")["Depots"].values)[-1] == ("Mid <b>", 0, 0)
    Path("stops.csv").write_text(Path("stops.csv").read_text().replace("x,y", "lon,lat"))
    minlat("check stops.csv a.json -o a.geojson")
    points = [each["properties"] for each in json.loads(Path("a.geojson").read_text())["features"]]
    assert [each["stop"] for each in points if each["kind"] == "unused depot"] == ["Mid <b>"]


@pytest.mark.parametrize("suffix", ["json", "xlsx", "csv", "sol", "tour"])
def test_a_file_keeps_a_depot_that_is_not_the_best(stops, suffix):
    problem = read("stops.csv", vehicles=3)
    write(given := evaluate(problem, [["East", "a"], [], ["Mid <b>", "c", "b"]]), f"a.{suffix}")
    again = read_answer(f"a.{suffix}", problem)
    assert (again.cost, again.routes, again.warnings) == (given.cost, given.routes, [])
    assert [(route.vehicle, route.depot) for route in again.routes] == [(1, "East"), (3, "Mid <b>")]


@pytest.mark.parametrize("suffix", ["lkh.tour", "vroom.json"])
def test_a_file_that_cannot_name_every_depot_gets_the_best(stops, suffix):
    problem = read("stops.csv", vehicles=2)
    write(evaluate(problem, [["c"], ["a", "b"]]), f"a.{suffix}")
    assert read_answer(f"a.{suffix}", problem).cost == 40


def test_check_remembers_the_depots_and_holds_a_plan_to_the_limit(minlat, stops):
    assert minlat("solve stops.csv --depot West --depot East --vehicles 2 --iterations 500 -o a.json").exit_code == 0
    assert "--depot West --depot East" in minlat("check stops.csv a.json").stdout
    run = minlat("check stops.csv a.json --open-depots 1")
    assert run.exit_code == 1 and "starts from 2 depots, 1 more than may be open" in run.stdout
    assert (
        "starts from 'East', but may start only from stop 'West'"
        in minlat("check stops.csv a.json --depot West").stdout
    )
    Path("b.sol").write_text("Route #1: 3 4 5\nDepots: 3\n")
    assert "b.sol, line 2: this must list the number of a depot" in minlat("check stops.csv b.sol").stderr


def test_rows_that_disagree_on_their_depot_get_a_warning(minlat, stops):
    write(evaluate(read("stops.csv"), [["a", "b", "c"]]), "a.csv")
    Path("a.csv").write_text(Path("a.csv").read_text("utf-8").replace("West", "East", 1), "utf-8")
    assert "the depot is 'East', but its vehicle starts from 'West'" in minlat("check stops.csv a.csv").stderr


def test_an_answer_from_one_depot_of_several_is_valid_only_if_the_others_are_ignored(minlat, stops):
    old = {"format": 1, "objective": "path", "cost": 270, "routes": [{"stops": ["a", "b", "Mid <b>", "c", "East"]}]}
    Path("old.json").write_text(json.dumps(old))
    assert minlat("check stops.csv old.json").stdout.startswith("Invalid")
    run = minlat("check stops.csv old.json --ignore depots --json")
    assert run.exit_code == 0 and json.loads(run.stdout)["cost"] == 270


@pytest.mark.parametrize(("limit", "depot"), [("", "Mid <b>"), ("--open-depots 2", "East")])
def test_replanning_keeps_each_vehicle_at_its_depot_and_may_open_another(minlat, stops, limit, depot):
    write(evaluate(read("stops.csv", vehicles=3), [["West", "a", "b"], ["East", "c"]]), "plan.json")
    stops("new,job,56,5")
    answer = json.loads((run := minlat(f"{REPLAN} 5 {limit} -o next.json")).stdout)
    first, second, *_ = answer["routes"]
    assert (first["depot"], first["stops"], second["depot"], second["stops"][0]) == ("West", ["a", "b"], "East", "c")
    assert [route["depot"] for route in answer["routes"] if "new" in route["stops"]] == [depot]
    assert run.stderr == "" and json.loads(minlat("check stops.csv next.json --json").stdout)["cost"] == answer["cost"]


def test_replanning_refuses_to_close_a_depot_in_use_and_warns_of_a_limit_that_is_past(minlat, stops):
    minlat("solve stops.csv --vehicles 2 --iterations 500 -o plan.json")
    for depots in ("--depot West --depot 'Mid <b>'", "--depot West"):
        assert "'East', where it may no longer start" in minlat(f"{REPLAN} 5 {depots}").stderr
    assert json.loads(minlat(f"{REPLAN} 0 --depot West").stdout)["cost"] == 120
    assert json.loads(minlat(f"{REPLAN} 0 --open-depots 1").stdout)["depots_used"] == ["Mid <b>"]
    run = minlat(f"{REPLAN} 5 --open-depots 1")
    assert "the limit of 1 cannot be kept" in run.stderr and json.loads(run.stdout)["cost"] == 40


def test_a_bench_takes_the_options_and_its_new_best_can_be_checked(minlat, stops):
    Path("cases.csv").write_text("file,vehicles,depot,open_depots,published_best\nstops.csv,2,West; East,1,500\n")
    assert minlat("bench cases.csv --algorithms auto --seeds 1 --iterations 2000 --out runs").exit_code == 0
    record = json.loads(Path("runs/runs.jsonl").read_text())
    assert record["cost"] == 120 and {route["depot"] for route in record["routes"]} == {"West"}
    assert minlat("report runs").exit_code == 0
    text = Path("runs/report.html").read_text("utf-8")
    command = text[text.index("minlat check") :].split("<")[0].split("\n")[0]
    assert "--depot West --depot East --open-depots 1" in command
    assert json.loads(minlat([*shlex.split(command)[1:], "--json"]).stdout)["cost"] == 120


def test_an_answer_from_a_first_row_that_is_no_depot_needs_that_depot_named(minlat, line):
    Path("stops.csv").write_text("\n".join(["id,type,x,y", ROWS[3], ROWS[0], ROWS[2]]))
    Path("old.sol").write_text("Route #1: 1 2\nCost 120\n")
    assert json.loads(minlat("check stops.csv old.sol --json").stdout).get("cost") != 120
    first = ROWS[3].split(",")[0]
    assert json.loads(minlat(f"check stops.csv old.sol --depot {first} --ignore depots --json").stdout)["cost"] == 120


@pytest.mark.parametrize(("version", "told"), [(None, "Restore it"), ("0.1.0", "minlat 0.1.0, which made them, read")])
def test_runs_from_one_depot_are_not_joined_by_runs_from_several_and_are_still_reported(minlat, stops, version, told):
    Path("cases.csv").write_text("file,ignore\nstops.csv,depots\n")
    minlat("bench cases.csv --algorithms gils --seeds 1 --out runs")
    record = json.loads((runs := Path("runs/runs.jsonl")).read_text())
    runs.write_text(before := json.dumps(record | {"version": version or record["version"]}) + "\n")
    Path("cases.csv").write_text("file\nstops.csv\n")
    run = minlat("bench cases.csv --algorithms gils --seeds 2 --out runs")
    assert run.exit_code == 2 and told in run.stderr and "another folder" in run.stderr
    assert runs.read_text() == before and minlat("report runs").exit_code == 0
