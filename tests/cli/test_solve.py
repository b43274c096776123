import html
import json
import logging
import re
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest

from minlat import InfeasibleError, Interrupted, evaluate
from minlat.algorithms import everything
from minlat.algorithms.day.memetic import rehearse_form

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@pytest.fixture
def search(monkeypatch):
    """Put a function in the place of the search."""
    return lambda function: monkeypatch.setattr(import_module("minlat.solver"), "solve", function)


def in_file_order(problem, **_):
    return evaluate(problem, [problem.ids])


def test_json_is_all_that_is_printed(minlat, line):
    line.write_text(line.read_text().replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"))
    run = minlat("solve line.tsp --json")
    answer = json.loads(run.stdout)
    assert (run.exit_code, answer["objective"], answer["cost"], answer["optimal"]) == (0, "circuit", 120, True)
    (route,) = answer["routes"]
    assert (route["stops"], route["arrivals"], route["return_time"]) == ([3, 4, 2], [10, 20, 30], 60)
    assert "warning: line.tsp, line 10: FIXED_EDGES_SECTION is ignored, so the route may not obey it.\n" in run.stderr


def test_the_summary_and_the_files(minlat):
    run = minlat("solve line.tsp -o a.json -o a.tour")
    for text in ("120, proven optimal", "mean 20, longest 30", "1 > 3 > 4 > 2 > 1", "Wrote    a.tour"):
        assert text in run.stdout
    assert json.loads(Path("a.json").read_text())["cost"] == 120


def test_the_example_is_solved_to_optimality(minlat):
    assert json.loads(minlat(["solve", str(EXAMPLES / "town.tsp"), "--json"]).stdout)["optimal"]


def test_problem_options_reach_the_reader(minlat):
    answer = json.loads(minlat("solve line.tsp --objective path --depot 2 --end 4 --json").stdout)
    assert (answer["cost"], answer["routes"][0]["stops"]) == (20 + 30 + 50, [3, 1, 4])


def test_search_options_reach_the_search(minlat, search):
    given = {}
    search(lambda problem, **options: given.update(options) or in_file_order(problem))
    Path("start.json").write_text("[[4, 3, 2]]")
    flags = "--algorithm dm --time-limit 1.5 --iterations 3 --target 7 --initial start.json --seed 9 --workers 2"
    minlat(f"solve line.tsp {flags}")
    expected = {"algorithm": "dm", "time_limit": 1.5, "iterations": 3, "target": 7, "seed": 9, "workers": 2}
    assert given == {**expected, "initial": [[4, 3, 2]], "progress": False, "extra_wait": None}


def test_a_dispatchers_summary_has_clock_times_and_its_assumption(minlat):
    Path("stops.csv").write_text("Who,lat,lon\nYard,0,0\nFarm,1,0\n")
    shown = minlat("solve stops.csv --speed 111.195 --column id=Who").stdout
    for text in ("longest 1:00:00", "Yard > Farm", "111.195 km/h"):
        assert text in shown


def test_a_long_route_is_abridged(minlat, search):
    search(in_file_order)
    minlat("generate 100 -o big.tsp")
    assert "> 7 > (88 more) > 96 >" in minlat("solve big.tsp").stdout


@pytest.mark.parametrize(
    ("old", "new", "flags", "message"),
    [
        (" 0\nEOF\n", "", "", "line.tsp, line 9: expected 3 numbers (node, x, y) but found 2. Is the file cut short?"),
        (": 4", ": 3", "", "line.tsp, line 3: DIMENSION is 3, but NODE_COORD_SECTION has 4 nodes"),
        ("3 10", "3 ten", "", "line.tsp, line 8: 'ten' in NODE_COORD_SECTION is not a finite number"),
        ("", "", "--depot 9", "line.tsp: the depot '9' is not one of the stops"),
        ("3 10", "3 1e18", "", "a leg from it can take 1e+18, so a route could cost 2e+19, too large"),
        ("", "", "--speed 30", "speed"),
        ("", "", "--column weight", "is not ROLE=HEADING"),
        ("", "", "-o a.pdf", "a.pdf: cannot write .pdf"),
        ("", "", "-o absent/a.json", "there is no folder"),
        (
            "",
            "",
            "--initial short.json",
            "short.json: this cannot be the starting route, because the plan visits more",
        ),
    ],
)
def test_bad_input_gets_one_line_and_status_2_before_any_search(minlat, line, search, old, new, flags, message):
    search(lambda *_, **__: pytest.fail("the search ran"))
    line.write_text(line.read_text().replace(old, new))
    Path("short.json").write_text("[[2, 2]]")
    run = minlat(f"solve line.tsp --json {flags}")
    assert (run.exit_code, run.stdout, run.stderr.count("\n")) == (2, "", 1)
    assert message in run.stderr


def test_the_answer_never_replaces_the_problem(minlat):
    Path("stops.csv").write_text("x,y\n0,0\n3,4\n")
    assert minlat("solve stops.csv -o ./stops.csv").exit_code == 2
    assert Path("stops.csv").read_text() == "x,y\n0,0\n3,4\n"


def test_a_file_that_fails_late_loses_nothing_else(minlat, search):
    Path("gone").mkdir()
    search(lambda problem, **_: Path("gone").rmdir() or in_file_order(problem))
    run = minlat("solve line.tsp --json -o gone/a.json -o b.json")
    assert run.exit_code == 2
    assert json.loads(run.stdout) == json.loads(Path("b.json").read_text())


def test_ctrl_c_keeps_the_best_route(minlat, search):
    def interrupted(problem, **_):
        logging.getLogger("minlat").info("Compiling.")
        raise Interrupted(in_file_order(problem))

    search(interrupted)
    run = minlat("solve line.tsp --json -o a.json")
    assert (run.exit_code, run.stderr) == (130, "Compiling.\nInterrupted. This is the best route so far.\n")
    assert json.loads(run.stdout)["cost"] == json.loads(Path("a.json").read_text())["cost"] == 30 + 50 + 60 + 80


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt(), 130), (InfeasibleError("no route exists."), 1)])
def test_no_route_means_no_answer(minlat, search, error, status):
    def failing(*_, **__):
        raise error

    search(failing)
    run = minlat("solve line.tsp --json -o a.json")
    assert (run.exit_code, run.stdout, run.stderr.count("\n")) == (status, "", 1)
    assert not Path("a.json").exists()


def test_the_help_names_every_algorithm(minlat):
    shown = minlat("solve --help").stdout
    assert all(name in shown for name in import_module("minlat.solver").ALGORITHMS)


def test_a_fleets_summary_shows_each_vehicle(minlat, search):
    Path("stops.csv").write_text("name,x,y,qty\nYard,0,0,\nA,10,0,3\nB,20,0,4\nC,0,30,5\n")
    search(lambda problem, **_: evaluate(problem, [["A", "B"], ["C"]]))
    assert minlat("solve stops.csv --vehicles 3 --capacity 7 --objective circuit").stdout.splitlines()[2:8] == [
        "Wait     mean 20, longest 30",
        "Fleet    2 of 3 vehicles used",
        "Route    Vehicle 1: 2 stops, load 7 of 7, done at 40",
        "         Yard > A > B > Yard",
        "Route    Vehicle 2: 1 stop, load 5 of 7, done at 60",
        "         Yard > C > Yard",
    ]


def test_a_large_fleets_summary_is_short(minlat, search):
    Path("stops.csv").write_text("x,y\n" + "".join(f"{x},1\n" for x in range(51)))
    search(lambda problem, **_: evaluate(problem, [[stop] for stop in problem.ids[1:]]))
    shown = minlat("solve stops.csv --vehicles 50").stdout
    assert len(shown.splitlines()) < 32
    assert "40 routes not shown" in shown


@pytest.mark.parametrize(
    ("flags", "status", "reason"),
    [
        ("--vehicles 3 --end A", 2, "an end applies to one route"),
        ("--vehicles 3 --algorithm mdm", 2, "mdm"),
        ("--vehicles 0", 2, "at least 1"),
        ("--capacity 6", 2, "at least 2 vehicles"),
        ("--vehicles 2 --capacity 6", 1, "error: no "),
    ],
)
def test_what_a_fleet_cannot_do_gets_its_reason(minlat, flags, status, reason):
    Path("stops.csv").write_text("name,x,y,demand\nYard,0,0,0\nA,10,0,4\nB,20,0,4\nC,0,30,4\n")
    run = minlat(f"solve stops.csv {flags}")
    assert (run.exit_code, run.stdout, reason in run.stderr) == (status, "", True)


def test_the_account_and_the_warnings_reach_every_answer(minlat):
    rows = "name,lat,lon,Status,Card\nDepot,48.1,11.5,,\nCafé,48.2,11.5,Open,visa\n<B>,48.3,11.5,Done,visa\n"
    Path("jobs.csv").write_text(rows, encoding="cp1252")
    run = minlat("solve jobs.csv --json -o a.html -o a.xlsx -o a.json")
    answer = json.loads(run.stdout)
    assert sorted(run.stderr.splitlines()) == sorted(f"warning: {text}" for text in answer["warnings"])
    assert len(answer["warnings"]) == 1 and answer == json.loads(Path("a.json").read_text())
    page = html.unescape(Path("a.html").read_text(encoding="utf-8"))
    sheet = [row[1] for row in openpyxl.load_workbook("a.xlsx")["Reading"].values]
    assert all(text in sheet for text in [*answer["notes"], *answer["warnings"], "<B>: it is done"])
    assert all(text in page for text in [*answer["notes"][1:], *answer["warnings"], "Card</bdi></td><td>private"])
    assert "&lt;B&gt;</bdi></b>: it is done" in Path("a.html").read_text(encoding="utf-8")
    assert {"table": "stops", "column": "Card", "role": "private", "meaning": ""} in answer["account"]
    assert re.search(r" Card +private", minlat("solve jobs.csv").stdout, re.MULTILINE)
    for saved in ("a.json", "a.xlsx"):
        assert json.loads(minlat(f"check {saved} --json").stdout)["skipped"] == answer["skipped"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve line.tsp -o a.json --objective circuit --objective=path", "--objective .* as 'circuit' and 'path'"),
        ("generate 5 -o a.tsp --output b.tsp", "--output .* as 'a.tsp' and 'b.tsp'"),
        ("generate 5 -oa.tsp -o b.tsp", "--output .* as 'a.tsp' and 'b.tsp'"),
    ],
)
def test_an_option_with_two_values_is_refused(minlat, arguments, message):
    run = minlat(arguments)
    assert (run.exit_code, run.stdout) == (2, "") and re.fullmatch(rf"error: {message}\. Keep one\.\n", run.stderr)
    assert not list(Path().glob("[ab].*"))


def test_an_option_may_repeat_its_value_and_a_list_may_have_several(minlat):
    assert minlat("solve line.tsp --seed 3 --seed=3").exit_code == 0
    assert minlat("solve line.tsp --depot 2 --depot 2 -o a.json -o b.json").stderr == ""


def test_the_command_names_its_flags(minlat):
    Path("a.csv").write_text("name,Easting (deg),Northing\nDepot,24.941,60.171\nA,24.955,60.183\n")
    assert '--column lat=Northing --column lon="Easting (deg)"' in minlat("solve a.csv").stderr


def test_an_initial_plan_may_lack_new_stops(minlat):
    Path("old.json").write_text("[[3, 2]]")
    assert (
        "Inserted into the initial plan, which lacked them: stop 4."
        in minlat("solve line.tsp --initial old.json").stdout
    )


def test_compile_reaches_every_form_of_a_day_and_each_other_search(minlat, monkeypatch):
    """The forms themselves take a minute to compile, and the other tests run them."""
    forms = [tuple(step.keywords.values()) for step in everything.STEPS if getattr(step, "func", None) is rehearse_form]
    monkeypatch.setattr(everything, "STEPS", [step for step in everything.STEPS if not hasattr(step, "func")])
    assert minlat("compile").stdout == "Every search is compiled.\n"
    assert len(set(forms)) == 5
