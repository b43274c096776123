"""Files that a released version wrote must open for ever. A release adds a folder to `stored`, and changes none."""

import json
import shutil
from itertools import permutations
from pathlib import Path

import pytest
from bench_samples import stored
from typer.testing import CliRunner

from minlat import evaluate, read_answer, solve, write
from minlat.cli import app

VERSIONS = sorted(path.name for path in (Path(__file__).parent / "stored").iterdir())


@pytest.fixture(params=VERSIONS)
def version(request):
    return request.param


@pytest.fixture
def minlat(version, tmp_path, monkeypatch):
    """Run a command line, which must end with this status, in a copy of one version's folder."""
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "stored" / version, tmp_path / "copy"))

    def run(line, status=0):
        outcome = CliRunner().invoke(app, line, catch_exceptions=False)
        assert outcome.exit_code == status, outcome.output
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


def assert_as_stored(run, answer):
    then, now = json.loads(Path(f"answers/{answer}.json").read_bytes()), json.loads(run.stdout)
    assert now["cost"] == pytest.approx(then["cost"])
    for field in ("now", "depots_used"):
        assert field not in then or now[field] == then[field]
    for field in {"routes", "unserved", "changes"} & then.keys():
        for old, new in zip(then[field], now[field], strict=True):
            assert {key: new[key] for key in old} == old


@pytest.mark.parametrize("version", ["0.1"])
@pytest.mark.parametrize("extension", ["json", "csv", "xlsx", "sol", "tour"])
@pytest.mark.parametrize(
    ("problem", "answer", "rules"),
    [("booked.csv", "booked", "windows penalties"), ("booked.vrp", "booked_fleet", "windows service")],
)
def test_an_answer_that_passed_over_the_windows_is_held_to_them(minlat, problem, answer, rules, extension):
    check = f"check {problem} answers/{answer}.{extension} --json"
    assert "after its window closed" in json.loads(minlat(check, status=1).stdout)["reason"]
    assert_as_stored(minlat(check + "".join(f" --ignore {rule}" for rule in rules.split())), answer)


@pytest.mark.parametrize("version", VERSIONS[1:])
@pytest.mark.parametrize("extension", ["json", "csv", "xlsx", "sol", "tour"])
@pytest.mark.parametrize(
    ("problem", "options", "answer"),
    [
        ("booked.csv", "", "booked"),
        ("booked.vrp", "", "booked_fleet"),
        ("jobs.csv", "--fleet crews.csv", "day"),
        ("relief.csv", "--vehicles 4 --open-depots 2 --column weight=weight", "depots"),
    ],
)
def test_a_working_day_is_checked(minlat, problem, options, answer, extension):
    options *= extension not in ("json", "xlsx")  # those remember theirs
    assert_as_stored(minlat(f"check {problem} answers/{answer}.{extension} {options} --json"), answer)


@pytest.mark.parametrize("version", VERSIONS[1:])
@pytest.mark.parametrize("extension", ["json", "xlsx"])
def test_a_replanned_day_is_checked_and_carried_on(minlat, extension):
    assert_as_stored(minlat(f"check jobs-at-eleven.csv answers/replanned.{extension} --json"), "replanned")
    for plan in ("day", "replanned"):
        then = json.loads(Path(f"answers/{plan}.json").read_bytes())
        now = json.loads(minlat(f"replan jobs-at-eleven.csv answers/{plan}.{extension} --now 11:00 --json").stdout)
        for old, new in zip(then["routes"], now["routes"], strict=True):
            past = sum(start < now["now"] for start in old["starts"])
            assert past and (new["stops"][:past], new["starts"][:past]) == (old["stops"][:past], old["starts"][:past])


@pytest.mark.parametrize("version", ["0.2"])
def test_a_false_proof_keeps_its_route_and_loses_its_claim(minlat):
    then, now = (
        json.loads(Path("answers/sentinel.json").read_bytes()),
        read_answer("answers/sentinel.json", "sentinel.csv"),
    )
    least = min(evaluate(now.problem, [stops]).cost for stops in permutations(now.routes[0].stops))
    assert then["optimal"] and (now.cost, now.optimal, now.lower_bound) == (then["cost"], False, least)
    write(solve(now.problem), "true.json")
    assert read_answer("true.json", "sentinel.csv").optimal


@pytest.mark.parametrize("version", ["0.2"])
@pytest.mark.parametrize("problem", ["trips.vrp", "orders.csv"])
def test_an_answer_that_passed_over_pickups_or_reloads_opens_as_it_was(minlat, problem):
    assert_as_stored(minlat(f"check {problem} answers/{Path(problem).stem}.json --json"), Path(problem).stem)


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
