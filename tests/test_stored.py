"""Files that a released version wrote must open for ever. A release adds a folder to `stored`, and changes none."""

import json
import shutil
from pathlib import Path

import pytest
from bench_samples import stored
from typer.testing import CliRunner

from minlat.cli import app

VERSIONS = sorted(path.name for path in (Path(__file__).parent / "stored").iterdir())


@pytest.fixture(params=VERSIONS)
def minlat(request, tmp_path, monkeypatch):
    """Run a command line, which must succeed, in a copy of one version's folder."""
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "stored" / request.param, tmp_path / "copy"))

    def run(line):
        outcome = CliRunner().invoke(app, line, catch_exceptions=False)
        assert outcome.exit_code == 0, outcome.output
        return outcome

    return run


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx", "sol", "tour"])
@pytest.mark.parametrize(("problem", "answer"), [("stops.csv", "one"), ("fleet.vrp --vehicles 3", "fleet")])
def test_an_answer_is_checked_and_started_from(minlat, problem, answer, extension):
    then = json.loads(Path(f"answers/{answer}.json").read_bytes())
    check = minlat(f"check {problem} answers/{answer}.{extension} --json")
    now = json.loads(check.stdout)
    assert check.stderr == "" and now["cost"] == pytest.approx(then["cost"])
    assert [route["stops"] for route in now["routes"]] == [route["stops"] for route in then["routes"]]
    again = minlat(f"solve {problem} --initial answers/{answer}.{extension} --json")
    assert json.loads(again.stdout)["cost"] == pytest.approx(then["cost"])


@pytest.mark.parametrize("extension", ["json", "csv", "xlsx", "sol", "tour"])
@pytest.mark.parametrize(("problem", "answer"), [("booked.csv", "booked"), ("booked.vrp", "booked_fleet")])
def test_an_answer_that_passed_over_the_windows_keeps_its_cost(minlat, problem, answer, extension):
    then = json.loads(Path(f"answers/{answer}.json").read_bytes())
    now = json.loads(minlat(f"check {problem} answers/{answer}.{extension} --json").stdout)
    assert now["cost"] == pytest.approx(then["cost"])
    assert [route["stops"] for route in now["routes"]] == [route["stops"] for route in then["routes"]]
    assert [warning for warning in now["warnings"] if "does not obey them" in warning] == now["warnings"][-1:] != []


def test_such_an_answer_opens_even_if_todays_reading_refuses_the_file(minlat):
    cost = json.loads(minlat("check booked.csv answers/booked.csv --json").stdout)["cost"]
    Path("booked.csv").write_text(Path("booked.csv").read_text().replace("10:00,11:00", "ring first,11:00"))
    assert json.loads(minlat("check booked.csv answers/booked.csv --json").stdout)["cost"] == cost


def test_such_an_answer_is_held_to_the_rules_when_asked_or_when_it_cannot_show_its_age(minlat):
    assert CliRunner().invoke(app, "check booked.csv answers/booked.json --start 8:00").exit_code == 1
    Path("typed.json").write_text('{"format": 1, "routes": [["Gym", "School", "Library", "Surgery"]]}')
    assert CliRunner().invoke(app, "check booked.csv typed.json").stdout.startswith("Invalid")
    Path("bare.sol").write_text("Route #1: 1 2 3 4\n")
    assert "--ignore RULE" in CliRunner().invoke(app, "check booked.csv bare.sol").stdout


def test_a_bench_is_resumed(minlat):
    """It would be refused if the hash of a problem had changed."""
    then = stored(Path("runs"))
    minlat("bench cases.csv --algorithms exact --seeds 3 --out runs")
    now = stored(Path("runs"))
    assert now[: len(then)] == then
    assert [(run["instance"], run["seed"]) for run in now[len(then) :]] == [
        (name, 3) for name in ("town", "stops", "roads", "fleet")
    ]


def test_a_bench_is_reported(minlat):
    minlat("report runs")
    page = Path("runs/report.html").read_text(encoding="utf-8")
    assert f"{len(stored(Path('runs')))} runs" in page and "mdm against exact" in page and "Equal time" in page
