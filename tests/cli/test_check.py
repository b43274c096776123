import json
from pathlib import Path

import pytest


@pytest.mark.parametrize("name", ["a.json", "a.sol", "a.tour", "a.csv", "a.xlsx"])
def test_what_solve_wrote_is_valid(minlat, name):
    minlat(f"solve line.tsp -o {name}")
    run = minlat(f"check line.tsp {name} --json")
    answer = json.loads(run.stdout)
    assert (run.exit_code, run.stderr, answer["valid"], answer["cost"], answer["optimal"]) == (0, "", True, 120, False)


def test_an_invalid_answer_gets_its_reason_and_status_1(minlat):
    Path("a.json").write_text("[[3, 4]]")
    plain, as_json = minlat("check line.tsp a.json"), minlat("check line.tsp a.json --json")
    assert (plain.exit_code, as_json.exit_code) == (1, 1)
    reason = "the plan misses: stop 2."
    answer = json.loads(as_json.stdout)
    assert [answer[key] for key in ("valid", "reason", "faults")] == [False, reason, [reason]]
    blank = dict.fromkeys(("vehicle", "shift", "amount"))
    assert answer["violations"] == [{"code": "missing", "message": reason, "stop": 2, **blank}]
    assert "misses: stop 2" in plain.stdout


def test_an_unreadable_answer_is_bad_input(minlat):
    Path("a.json").write_text("[[3, 4")
    run = minlat("check line.tsp a.json --json")
    assert (run.exit_code, run.stdout) == (2, "")


@pytest.mark.parametrize(
    ("claims", "warning"),
    [({"objective": "path", "cost": 60}, "Add --objective path"), ({"cost": 119}, "states a cost of 119")],
)
def test_a_stored_claim_is_never_believed(minlat, claims, warning):
    Path("a.json").write_text(json.dumps({**claims, "routes": [{"stops": [3, 4, 2]}]}))
    run = minlat("check line.tsp a.json")
    assert run.exit_code == 0
    assert "Cost     120\n" in run.stdout
    assert warning in run.stderr


@pytest.mark.parametrize("name", ["a.json", "a.sol", "a.tour", "a.csv", "a.xlsx"])
def test_a_fleets_answer_is_valid_only_for_a_fleet_that_can_drive_it(minlat, name):
    Path("stops.csv").write_text("name,x,y,demand\nYard,0,0,\nA,10,0,3\nB,20,0,4\nC,0,30,5\n")
    minlat(f"solve stops.csv --vehicles 2 --capacity 7 -o {name}")
    run = minlat(f"check stops.csv {name} --vehicles 2 --capacity 7 --json")
    answer = json.loads(run.stdout)
    assert (run.exit_code, run.stderr, answer["cost"]) == (0, "", 60)
    assert sorted((route["stops"], route["load"]) for route in answer["routes"]) == [(["A", "B"], 7), (["C"], 5)]
    for flags, reason in (
        ("--vehicles 3 --capacity 6", "carries 7, 1 above its capacity of 6"),
        ("--vehicles 1 --capacity 12", "there are 2 routes"),
    ):
        run = minlat(f"check stops.csv {name} {flags}")
        assert (run.exit_code, reason in run.stdout) == (1, True)


@pytest.mark.parametrize(("stated", "warns"), [("1.41", False), ("1", False), ("1.42", True), ("3", True)])
def test_the_cost_in_a_sol_file_may_be_rounded(minlat, stated, warns):
    Path("stops.csv").write_text("x,y\n0,0\n1,1\n")
    Path("a.sol").write_text(f"Route #1: 1\nCost {stated}\n")
    run = minlat("check stops.csv a.sol")
    assert (run.exit_code, "Is that its distance" in run.stderr) == (0, warns)


@pytest.mark.parametrize("name", ["a.json", "a.xlsx"])
def test_an_answer_remembers_its_options_even_when_the_files_move(minlat, name):
    Path("day").mkdir()
    Path("day/stops.csv").write_text("Who,kg,stay\nA,3,5\nYard,0,0\nB,4,9\nC,5,2\n")
    Path("day/times.csv").write_text("0,4,2,6\n4,0,5,3\n2,5,0,7\n6,3,7,0\n")
    flags = "--matrix day/times.csv --vehicles 2 --capacity 7 --objective circuit --depot Yard --column id=Who"
    flags += " --column service=stay --unit service=min --unit matrix=min"
    solved = json.loads(minlat(f"solve day/stops.csv {flags} --json -o day/{name}").stdout)
    Path("day").rename("moved")
    run = minlat(f"check moved/stops.csv moved/{name} --json")
    checked = json.loads(run.stdout)
    assert (run.stderr, checked["cost"], checked["options"]) == ("", solved["cost"], solved["options"])
    assert "--vehicles 2" in checked["notes"][-1]
    assert minlat(f"check moved/stops.csv moved/{name} --capacity 6").exit_code == 1
    assert "own file" in minlat(f"check moved/stops.csv moved/{name} -o moved/times.csv").stderr


def test_a_plan_edited_by_hand_can_be_printed(minlat):
    Path("edited.csv").write_text("stop\n2\n4\n3\n")
    run = minlat("check line.tsp edited.csv -o plan.html -o plan.json")
    assert run.exit_code == 0 and "Wrote    plan.html" in run.stdout
    assert json.loads(Path("plan.json").read_text())["routes"][0]["stops"] == [2, 4, 3]
    assert "Scored by minlat" in Path("plan.html").read_text(encoding="utf-8")
