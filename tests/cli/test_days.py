import json
from pathlib import Path

import pytest

JOBS = "id,x,y,latest,skills,penalty\nYard,0,0,,,\nA,10,0,10,,\nB,0,10,15,gas,\nC,0,90,,,5\n"


@pytest.fixture
def check(minlat):
    Path("jobs.csv").write_text(JOBS)
    Path("crews.csv").write_text("id,start,skills\nAnn,Yard,\nBob,Yard,gas\n")

    def run(flags="", **routes):
        Path("a.json").write_text(json.dumps([{"vehicle": name, "stops": [*stops]} for name, stops in routes.items()]))
        return minlat(f"check jobs.csv a.json --fleet crews.csv {flags}")

    return run


def test_only_a_required_stop_that_is_left_out_gives_status_1(check, minlat):
    assert check(Ann="A", Bob="B").exit_code == 0
    run = check("-o plan.xlsx", Bob="B")
    assert run.exit_code == 1 and run.stdout.startswith("Valid")
    assert "Cost     15\n" in run.stdout and "Check " not in run.stdout
    assert json.loads(minlat("check jobs.csv plan.xlsx --json").stdout)["routes"][0]["vehicle"] == "Bob"


def test_a_day_that_is_too_full_is_written_with_status_1(check, minlat):
    check(Bob="B")
    run = minlat("solve jobs.csv --fleet crews.csv --vehicles 1 --initial a.json --iterations 20 --workers 1 -o b.json")
    assert (run.exit_code, len(json.loads(Path("b.json").read_text())["unserved"])) == (1, 2)


def test_each_broken_rule_has_its_line(check):
    plain, verdict = check(Ann="AB"), json.loads(check("--json", Ann="AB").stdout)
    assert plain.exit_code == 1 and len(verdict["faults"]) == 2
    assert plain.stdout.splitlines()[:2] == [f"Invalid  a.json: {fault}" for fault in verdict["faults"]]
    assert all(fault in verdict["reason"] for fault in verdict["faults"])


def test_a_plan_that_breaks_rules_has_its_times_but_reaches_no_driver(check):
    run = check("--json -o a.html -o a.xlsx -o a.csv -o {vehicle}.html", Ann="AB")
    answer = json.loads(run.stdout)
    assert run.exit_code == 1 and run.stderr.count("because the plan is not valid") == 2
    assert answer["routes"][0]["stops"] == ["A", "B"] and len(answer["routes"][0]["starts"]) == 2
    assert [each["message"] for each in answer["violations"]] == answer["faults"]
    assert "This plan is not valid" in Path("a.html").read_text() and Path("a.xlsx").exists()
    assert not Path("a.csv").exists() and not Path("Ann.html").exists()


def test_the_fleets_file_is_not_replaced(check):
    assert "own file" in check("-o crews.csv", Ann="A").stderr
