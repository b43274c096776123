"""A small day on a straight road, where every time can be worked out by hand. A unit of x takes a minute."""

import csv
import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from minlat import read, solve, write
from minlat.io.document import writing

JOBS = {"Yard": "0,0", "A": "10,30", "B": "20,30", "C": "30,30", "D": "-10,30", "E": "-20,30"}
CREWS = {"Ann": "8:00", "Bob": "8:30"}
PLAN = {"Ann": ["A", "B", "C"], "Bob": ["D", "E"]}  # at 8:10, 8:50 and 9:30; and at 8:40 and 9:20


def save(jobs=JOBS, crews=CREWS, crew_columns=("", ""), **columns):
    rows = [
        f"{job},0,{cells}" + "".join(f",{each.get(job, '')}" for each in columns.values())
        for job, cells in jobs.items()
    ]
    Path("jobs.csv").write_text("\n".join([",".join(["id,y,x,service (min)", *columns]), *rows]))
    rows = [f"{name},Yard,{start},17:00{crew_columns[1]}" for name, start in crews.items()]
    Path("crews.csv").write_text("\n".join([f"id,start,from,until{crew_columns[0]}", *rows]))


def without(table, *keys):
    return {key: value for key, value in table.items() if key not in keys}


@pytest.fixture
def first(minlat):
    """Saves the tables, and the plan that they start from."""

    def first(plan=PLAN, **tables):
        save(**tables)
        Path("typed.json").write_text(json.dumps({"routes": [{"vehicle": k, "stops": v} for k, v in plan.items()]}))
        run = minlat("check jobs.csv typed.json --fleet crews.csv --unit matrix=min -o plan.json -o plan.xlsx")
        assert run.exit_code == 0, run.output

    first()
    return first


@pytest.fixture
def replan(minlat, first):
    """The answer, with `at`: each stop's vehicle and time. It is also checked from the files that it wrote."""

    def replan(arguments, plan="plan.json", status=0):
        arguments += " --answer unmarked=as-planned" * ("unmarked" not in arguments)
        run = minlat(f"replan jobs.csv {plan} {arguments} --iterations 300 --json -o new.json -o new.xlsx")
        assert run.exit_code == status, run.output
        answer = json.loads(run.stdout)
        for files in ("jobs.csv new.json", "jobs.csv new.xlsx", "new.json", "new.xlsx"):
            again = json.loads(minlat(f"check {files} --json").stdout)
            assert [again[key] for key in ("cost", "routes", "changes")] == [
                answer[key] for key in ("cost", "routes", "changes")
            ]
        visits = (
            (route["vehicle"], *pair)
            for route in answer["routes"]
            for pair in zip(route["stops"], route["starts"], strict=True)
        )
        answer["at"] = {
            stop: f"{name} {8 + start // 3600:.0f}:{start % 3600 / 60:02.0f}" for name, stop, start in visits
        }
        answer["kinds"] = {change["stop"]: change["kind"] for change in answer["changes"]}
        answer["reasons"] = {each["stop"]: each["reason"] for each in answer["unserved"]}
        return answer

    return replan


BEFORE = {"A": "Ann 8:10", "B": "Ann 8:50", "C": "Ann 9:30", "D": "Bob 8:40", "E": "Bob 9:20"}


@pytest.mark.parametrize("now", ["8:00", "8:45", "9", "0945", "2:30pm", "23:00", "75min"])
def test_with_nothing_new_nothing_changes(replan, now):
    answer = replan(f"--now {now}")
    assert (answer["at"], answer["changes"], answer["cost"]) == (BEFORE, [], 270 * 60)


def test_a_new_job_waits_from_now_and_an_idle_vehicle_sets_out_from_its_last_stop(replan):
    save(JOBS | {"New": "-25,30"})
    answer = replan("--now 11:00")
    assert (answer["at"], answer["cost"], answer["now"]) == (BEFORE | {"New": "Bob 11:05"}, 275 * 60, 3 * 3600)
    blank = {"old_vehicle": None, "old_start": None, "edited": [], "aboard": []}
    assert answer["changes"] == [{"kind": "added", "stop": "New", "vehicle": "Bob", "start": 185 * 60, **blank}]


@pytest.mark.parametrize(("now", "visited"), [("8:40", {}), ("8:41", {"B": "Ann 8:50"})])
def test_a_row_that_is_gone_is_cancelled_even_if_its_vehicle_had_set_out(replan, now, visited):
    save(without(JOBS, "A", "B"))
    answer = replan(f"--now {now}")
    assert answer["at"] == without(BEFORE, "B") | {"C": "Ann 9:00"} | visited
    assert answer["kinds"] == {"C": "retimed", "B": "cancelled"}
    assert replan("--now 8:51")["at"] == BEFORE  # the work has begun, and many exports then drop the row


def test_a_vehicle_breaks_down_and_the_day_is_replanned_again(replan, first, minlat):
    first(vehicle={"C": "Ann"})
    save(crews=without(CREWS, "Ann"), vehicle={"C": "Ann"})
    answer = replan("--now 8:40", status=1)
    assert answer["at"] == without(BEFORE, "C") | {"B": "Bob 10:30"} and answer["day_start"] == "08:00:00"
    assert answer["kinds"] == {None: "breakdown", "B": "moved", "C": "left_out"}
    assert answer["reasons"] == {"C": "its vehicle is not in the fleet now"}
    assert "Ann: has broken down; B goes to Bob; C is now left out" in minlat("check jobs.csv new.json").stdout
    save(without(JOBS, "A", "D", "E"), without(CREWS, "Ann"))
    again = replan("--now 10:00", plan="new.xlsx")
    assert (again["at"], again["kinds"]) == (answer["at"] | {"C": "Bob 11:10"}, {"C": "added"})
    assert "made at 10:00, which is after 09:00" in minlat("replan jobs.csv new.json --now 9:00").stderr


def test_a_job_changes_vehicle_only_for_a_real_gain(replan):
    save(crews=CREWS | {"Cat": "8:55"}, vehicle={"E": "Bob"})  # who could be at C by 9:25
    assert replan("--now 8:45")["changes"] == []
    assert replan("--now 8:45 --min-gain 4min")["at"]["C"] == "Cat 9:25"
    save(crews=CREWS | {"Cat": "8:45"}, vehicle={"E": "Bob"})
    assert replan("--now 8:45")["kinds"] == {"C": "moved"}


def test_a_promised_job_is_not_dropped_for_a_new_one_of_the_same_weight(replan, first):
    first(crew_columns=(",max_stops", ",3"), jobs=JOBS | {"F": "-30,30"}, plan=PLAN | {"Bob": [*"DEF"]})
    save(JOBS | {"F": "-30,30", "New": "20,30"}, crew_columns=(",max_stops", ",3"))
    assert replan("--now 8:45", status=1)["kinds"] == {"New": "left_out"}


@pytest.mark.parametrize(
    ("done", "now", "expected"),
    [
        ({"A": "8:55"}, "9:00", {"A": "Ann 8:10", "B": "Ann 9:05", "C": "Ann 9:45"}),
        ({"A": "8:20"}, "8:25", {"A": "Ann 8:10", "B": "Ann 8:35", "C": "Ann 9:15"}),
        ({"A": "yes", "B": "x"}, "9:00", {"A": "Ann 8:10", "B": "Ann 8:50", "C": "Ann 9:10"}),
        ({"A": "yes", "B": "no"}, "9:00", {"A": "Ann 8:10", "B": "Ann 8:50", "C": "Ann 9:30"}),
        ({"A": "yes", "B": "no"}, "9:30", {"A": "Ann 8:10", "B": "Ann 9:40", "C": "Ann 10:20"}),
        ({"A": "9:40", "B": "8:50"}, "9:45", {"B": "Ann 8:20", "A": "Ann 9:00", "C": "Ann 10:05"}),
        ({"A": "in progress"}, "9:30", {"A": "Ann 8:10", "B": "Ann 9:40", "C": "Ann 10:20"}),
        ({"A": "9:00", "B": "On site"}, "9:20", {"A": "Ann 8:10", "B": "Ann 9:10", "C": "Ann 9:50"}),
        ({"A": "8:20", "B": "started"}, "8:35", {"A": "Ann 8:10", "B": "Ann 8:35", "C": "Ann 9:15"}),
    ],
)
def test_the_done_column_overrides_the_plan(replan, done, now, expected):
    save(Done=done, vehicle=dict.fromkeys("ABC", "Ann"))
    assert without(replan(f"--now {now}")["at"], "D", "E") == expected


def test_a_done_column_that_is_doubtful(replan, minlat):
    save(Done={"A": "yes"})
    asked = minlat("replan jobs.csv plan.json --now 9:25")
    assert asked.exit_code == 2 and "not marked: stop 'B', 'D'" in asked.stderr
    assert replan("--now 9:25 --answer unmarked=open")["at"]["B"] == "Ann 9:35"
    assert replan("--now 9:25")["at"]["B"] == "Ann 8:50"
    assert "Skipped  A: it is done" in minlat("solve jobs.csv --fleet crews.csv --unit matrix=min").stdout
    save(Status={"A": "Completed", "B": "Open"})
    assert replan("--now 9:25")["at"]["B"] == "Ann 9:35"
    assert replan("--now 9:25 --column done=Status")["at"]["B"] == "Ann 9:35"
    save(JOBS | {"New": "5,5"}, Done={"New": "yes"})
    assert [(each["stop"], each["reason"]) for each in replan("--now 8:00")["skipped"]] == [("New", "it is done")]


def test_statuses_of_a_day_that_is_under_way(replan, minlat):
    planned = replan("--now 9:25")["at"]
    save(Status=dict.fromkeys(JOBS, "Open"))
    assert replan("--now 9:25")["at"] == planned  # an export with no news
    save(Status={"A": "No access", "B": "Cancelled", "C": "Open", "E": "On hold"})
    answer = replan("--now 8:45")
    assert {each["stop"]: each["reason"][:16] for each in answer["skipped"]} == {
        "B": "it is cancelled",
        "E": "it is on hold",
    }
    # Ann had set out for B, which is 10 minutes on. She does no work there, and C is 10 minutes further.
    assert (answer["at"]["A (no access)"], answer["at"]["C"]) == ("Ann 8:10", "Ann 9:00") and "E" not in answer["at"]
    assert [(each["stop"], each["can_wait"]) for each in answer["unserved"]] == [("A", True)]
    assert minlat("check jobs.csv new.json").exit_code == 0


def test_a_job_under_way_takes_as_long_as_the_sheet_now_says(replan):
    save(JOBS | {"A": "10,90", "B": "20,45"}, vehicle={"C": "Ann"})
    assert replan("--now 9:00")["at"] == BEFORE | {"C": "Ann 9:45"}


@pytest.mark.parametrize("mark", ["no", "in progress"])
def test_a_job_that_overruns_keeps_its_vehicle(replan, mark):
    save(JOBS | {"A": "10,120"}, Done={"A": mark}, vehicle=dict.fromkeys("BC", "Ann"))
    assert replan("--now 9:30")["at"] == BEFORE | {"B": "Ann 10:20", "C": "Ann 11:00"}
    assert ("raise its duration" in str(replan("--now 10:30")["warnings"])) == (mark != "no")


def test_a_stop_that_the_vehicle_is_late_for_is_told_its_new_time(replan):
    save(**{"Time done": {"A": "8:55"}})
    assert replan("--now 9:00 --min-gain 9h")["kinds"] == {"B": "retimed", "C": "retimed"}


def test_a_job_finished_early_leaves_the_break_before_it_where_it_was(replan, first):
    tables = {"crew_columns": (",break,break_from,break_to", ",30 min,8:40,8:45"), "plan": {"Ann": [*"ABCDE"]}}
    first(**tables)
    save(crew_columns=tables["crew_columns"], Done={"B": "9:35"})
    answer = replan("--now 9:35")
    assert answer["at"]["B"] == "Ann 9:20" and 40 * 60 <= answer["routes"][0]["break_start"] <= 45 * 60


def test_a_late_vehicle_does_not_set_out_for_a_cancelled_stop_whose_window_has_closed(replan, first):
    first(latest={"B": "9:00"})
    save(without(JOBS, "B"), Done={"A": "9:20"})
    assert replan("--now 9:21")["kinds"]["B"] == "cancelled"
    save(without(JOBS, "B"))
    assert "set out for these, which are called off: stop 'B'" in replan("--now 8:45")["warnings"][-1]


def test_a_vehicle_that_has_left_waits_for_a_shift_that_now_starts_later(replan):
    save(crews=CREWS | {"Ann": "13:00"}, vehicle=dict.fromkeys("BC", "Ann"), Done={"A": "yes"})
    assert replan("--now 8:40")["at"] == BEFORE | {"B": "Ann 13:10", "C": "Ann 13:50"}
    assert replan("--now 8:50", plan="new.json")["at"]["A"] == "Ann 8:10"


def test_a_vehicle_is_the_same_in_capitals(replan):
    save(without(JOBS, "C"), {"ANN": "8:00", "Bob": "8:30"})
    (change,) = replan("--now 8:45")["changes"]
    assert (change["kind"], change["old_vehicle"]) == ("cancelled", "ANN")


def test_a_vehicle_that_is_behind_at_its_first_stop_has_left_all_the_same(replan, first):
    loads = {"crew_columns": (",capacity", ",9"), "demand": dict.fromkeys([*"ABCDE", "New"], 1)}
    first(**loads)
    save(JOBS | {"New": "11,5"}, **loads, Done={"A": "no", "D": "no"})
    for plan in ("plan.json", "new.json"):
        assert replan("--now 9:15", plan, status=1)["reasons"].keys() == {"New"}


def test_a_plain_fleet_leaves_out_an_order_for_which_it_has_no_room(minlat):
    Path("jobs.csv").write_text("id,x,y,demand\nYard,0,0,0\nA,10,0,2\nB,-10,0,2\n")
    minlat("solve jobs.csv --vehicles 2 --capacity 2 -o plan.json")
    Path("jobs.csv").write_text(Path("jobs.csv").read_text() + "New,1,1,1\n")
    run = minlat("replan jobs.csv plan.json --now 0 --json -o new.json")
    assert run.exit_code == 1 and [each["stop"] for each in json.loads(run.stdout)["unserved"]] == ["New"]
    assert "Valid" in minlat("check jobs.csv new.json").stdout


def test_a_row_of_yesterday_does_not_move_the_day(replan, first, minlat):
    windows = {"A": "2030-03-04 08:00", "C": "2030-03-04 09:00"}
    first(earliest=windows)
    save(JOBS | {"New": "30,5"}, earliest=windows | {"New": "2030-03-03 16:00"})
    assert replan("--now 9:00")["at"]["A"] == "Ann 8:10"
    assert replan("--now 9:00 --start 2030-03-04T08:00")["at"]["A"] == "Ann 8:10"


def test_a_start_that_pandas_gave_is_remembered(replan):
    problem = read("jobs.csv", fleet="crews.csv", units={"matrix": "min"}, start=pd.Timedelta(hours=8))
    write(solve(problem, iterations=300), "plan.json")
    assert replan("--now 8:45")["day_start"] == "08:00:00"


def test_a_workbook_under_a_new_name_still_has_its_own_fleet(minlat):
    for name, crews in (("day.xlsx", CREWS), ("later.xlsx", without(CREWS, "Ann"))):
        save(crews=crews)
        with pd.ExcelWriter(name) as book:
            for sheet, file in (("Jobs", "jobs.csv"), ("Fleet", "crews.csv")):
                pd.read_csv(file).to_excel(book, sheet_name=sheet, index=False)
    minlat("solve day.xlsx --fleet day.xlsx --unit matrix=min -o plan.json")
    assert "Ann: has broken down" in minlat("replan later.xlsx plan.json --now 8:20").stdout


def test_goods_stay_on_their_vehicle_unless_they_are_collected(replan, first):
    loads = {"crew_columns": (",capacity", ",9"), "demand": dict.fromkeys([*"ABCDE", "New"], 1)}
    first(**loads)
    save(JOBS | {"New": "11,5"}, **loads)
    assert replan("--now 8:20")["at"]["New"].startswith("Bob")  # who has not left yet
    assert "--collected" in replan("--now 8:35", status=1)["reasons"]["New"]
    assert replan("--now 8:35 --collected")["at"]["New"] == "Ann 8:41"
    assert replan("--now 8:36", plan="new.json")["at"]["New"] == "Ann 8:41"
    save(crews=CREWS | {"Cat": "8:00"}, **loads)
    assert replan("--now 8:35 --min-gain 0")["changes"] == []
    save(crews={"Bob": "8:30", "Cat": "9:00"}, **loads)
    assert replan("--now 8:35")["at"] == BEFORE | {"B": "Cat 9:20", "C": "Cat 10:00"}


def test_a_workbook_that_was_edited_is_replanned_as_it_stands(replan, minlat):
    book = openpyxl.load_workbook("plan.xlsx")
    book["Stops"]["A2"], book["Stops"]["A3"] = 2, 1
    book.save("plan.xlsx")
    save(without(JOBS, "C"))
    answer = replan("--now 9:00", plan="plan.xlsx")
    assert (answer["at"], answer["kinds"]) == (
        without(BEFORE, "C") | {"B": "Ann 8:20", "A": "Ann 9:00"},
        {"C": "cancelled"},
    )
    assert [answer["changes"][0][key] for key in ("old_vehicle", "old_start")] == ["Ann", 110 * 60]
    save(crews=without(CREWS, "Ann"))
    assert replan("--now 9:00", plan="plan.xlsx")["kinds"] == {None: "breakdown", "C": "moved"}


def test_a_plan_with_no_problem_is_timed_anew_and_says_so(replan):
    answer = replan("--now 9:00 --fleet crews.csv --unit matrix=min", plan="typed.json")
    (warning,) = answer["warnings"]
    assert answer["at"] == BEFORE and "does not hold its problem" in warning and "give all the options" in warning


def test_check_holds_an_edited_answer_to_its_past(replan, minlat):
    answer = replan("--now 8:45")
    answer["routes"][0]["stops"] = ["B", "A", "C"]
    Path("new.json").write_text(json.dumps(answer))
    assert "'Ann' does not begin as it did before 08:45, with stop 'A', 'B'" in minlat("check jobs.csv new.json").stdout


def test_every_format_takes_a_replanned_day(first, minlat):
    save(without(JOBS, "A") | {"New": "5,5"}, without(CREWS, "Bob"))
    names = [f"-o new.{each}" for each in ("html", "svg", "csv", "sol", "tour", "vroom.json")]
    assert minlat(f"replan jobs.csv plan.json --now 8:45 {' '.join(names)}").exit_code == 0
    rows = {row["stop"]: row["replan_change"] for row in csv.DictReader(Path("new.csv").read_text().splitlines())}
    assert (rows["A"], rows["New"], rows["E"]) == ("past", "added", "moved")
    assert "does not store the past" in minlat("check jobs.csv new.csv --fleet crews.csv --unit matrix=min").stderr


@pytest.mark.parametrize(("is_listed", "arrival"), [(True, 14), (False, 13 + 2 + 3)])
def test_a_plain_route_goes_on_from_a_row_that_the_matrix_has_or_lacks(minlat, is_listed, arrival):
    Path("jobs.csv").write_text("id,service\nYard,0\nA,10\nB,0\n")
    Path("times.csv").write_text(",Yard,A,B,N\nYard,0,3,9,9\nA,3,0,2,1\nB,9,2,0,3\nN,9,1,3,0\n")
    minlat("solve jobs.csv --matrix times.csv -o plan.json")
    Path("jobs.csv").write_text("id,weight\nYard,0\nB,1\nN,99\n")
    if not is_listed:
        Path("times.csv").write_text(",Yard,B,N\nYard,0,9,9\nB,9,0,3\nN,9,3,0\n")
    run = minlat("replan jobs.csv plan.json --now 5 --json")
    (route,) = json.loads(run.stdout)["routes"]
    assert route["arrivals"][route["stops"].index("N")] == arrival
    assert ("by way of" in run.stderr) == (not is_listed)


def test_a_count_of_vehicles_outlasts_the_rows(minlat):
    Path("jobs.csv").write_text("id,x,y\nYard,0,0\nA,5,0\nB,-5,0\nC,0,5\nD,0,-5\n")
    minlat("solve jobs.csv --vehicles 4 -o plan.json")
    Path("jobs.csv").write_text("id,x,y\nYard,0,0\nNew,0,6\n")
    answer = json.loads(minlat("replan jobs.csv plan.json --now 10 --answer another-day=yes --json").stdout)
    assert [(change["kind"], change["start"]) for change in answer["changes"]] == [("added", 11)]


def test_a_home_that_is_a_row_does_not_become_a_customer(minlat):
    Path("jobs.csv").write_text("id,x,y\nH1,0,0\nH2,9,0\nA,1,0\nB,8,0\n")
    Path("crews.csv").write_text("id,home\nAnn,H1\nBob,H2\n")
    minlat("solve jobs.csv --fleet crews.csv -o plan.json")
    Path("crews.csv").write_text("id,home\nAnn,H1\n")
    answer = json.loads(minlat("replan jobs.csv plan.json --now 0 --json").stdout)
    assert ([route["stops"] for route in answer["routes"]], answer["unserved"]) == ([["A", "B"]], [])


@pytest.mark.parametrize(
    ("tables", "arguments", "message"),
    [
        ({}, "plan.json --now soon", "--now soon is not a time"),
        ({}, "plan.json --now 1e308min", "is too far from the day's start"),
        ({}, "plan.json --now 9:00 --start 7:00", "its day starts at 8:00, and that cannot change"),
        ({}, "plan.json --now 9:00 --min-gain -1", "is negative"),
        ({}, "plan.json --now 9:00 -o jobs.csv", "replace the problem's own file"),
        ({}, "plan.json --now 9:00 -o ann.html -o {vehicle}.html", "a driver's file would replace Ann.html"),
        ({}, "absent.json --now 9:00", "no such file"),
        ({"Done": {"B": "maybe"}}, "plan.json --now 9:00", "what does 'maybe' mean in 'Done'"),
        ({"Done": {"B": "9:30"}}, "plan.json --now 9:00", "is after 09:00, which is now"),
        ({"jobs": {job: f"{k + 50},5" for k, job in enumerate(JOBS)}}, "plan.json --now 9:00", "another day's"),
        ({"jobs": without(JOBS, "A")}, "typed.json --now 9:00 --fleet crews.csv --unit matrix=min", "may have set out"),
        ({}, "plan.json --now 9:00 --ignore fleet", "it is for a fleet with 'Ann'"),
    ],
)
def test_what_cannot_be_replanned_is_explained(first, minlat, tables, arguments, message):
    save(**tables)
    run = minlat(f"replan jobs.csv {arguments}")
    assert run.exit_code == 2 and message in run.stderr


def test_stops_with_no_ids_cannot_lose_a_row(minlat):
    Path("jobs.csv").write_text("x,y\n0,0\n1,0\n2,0\n3,0\n")
    minlat("solve jobs.csv -o plan.json -o plan.sol")
    assert "has no start by the clock" in minlat("replan jobs.csv plan.json --now 11:00").stderr
    assert "names stops by their rows" in minlat("replan jobs.csv plan.sol --now 1").stderr
    Path("jobs.csv").write_text("x,y\n0,0\n2,0\n3,0\n")
    assert "no ids but their rows" in minlat("replan jobs.csv plan.json --now 1").stderr


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda problem: problem.update(format=3), "Upgrade minlat"),
        (lambda problem: problem["shifts"][1].update(until="9"), "$.shifts[1].until"),
        (lambda problem: problem["past"]["shifts"][1]["steps"][1].update(stop="A"), "its past is damaged"),
        (lambda problem: problem["past"]["shifts"].pop(), "its past is damaged"),
        (lambda problem: problem.pop("depots"), "missing required field `depots`"),
    ],
)
def test_a_damaged_problem_is_refused(replan, minlat, damage, message):
    damage((answer := replan("--now 8:45"))["problem"])
    Path("new.json").write_text(json.dumps(answer))
    for command in ("replan jobs.csv new.json --now 9:00", "check jobs.csv new.json", "check new.json"):
        assert message in minlat(command).stderr


@pytest.mark.parametrize(
    ("now", "start", "kinds"),
    [
        ("9:50", "Bob 9:55", "start stop stop stop end"),  # as it finishes E
        ("10:00", "Bob 10:35", "start stop stop return stop end"),  # on its way home, where it is at 10:10
        ("11:00", "Bob 11:25", "start stop stop return stop end"),
    ],
)
def test_a_vehicle_that_has_set_out_for_home_goes_on_from_there(replan, first, minlat, now, start, kinds):
    first(crew_columns=(",end", ",Yard"))
    save(JOBS | {"New": "-25,30"}, crew_columns=(",end", ",Yard"), vehicle={"New": "Bob"})
    answer = replan(f"--now {now}")
    assert answer["at"]["New"] == start and [step["kind"] for step in answer["routes"][1]["steps"]] == kinds.split()
    assert replan("--now 14:00", plan="new.json")["routes"] == answer["routes"]
    assert minlat("check new.json -o {vehicle}.html -o new.html -o new.vroom.json -o new.png").exit_code == 0
    assert ("Back at" in Path("Bob.html").read_text()) == ("return" in kinds)


def test_an_afternoon_with_no_pm_does_not_erase_the_morning(first, minlat):
    (question,) = json.loads(minlat("replan jobs.csv plan.json --now 2:30 --json").stdout)["questions"]
    assert [choice["arguments"] for choice in question["choices"]] == [["--now", "14:30"], ["--now", "02:30"]]


def test_a_table_of_times_that_is_too_large_to_hold_still_lets_a_day_be_replanned(minlat, monkeypatch):
    monkeypatch.setattr(writing, "MOST_TABLED", 2)
    Path("jobs.csv").write_text("id,service\nYard,0\nA,10\nB,5\n")
    Path("times.csv").write_text(",Yard,A,B\nYard,0,3,9\nA,3,0,2\nB,9,2,0\n")
    minlat("solve jobs.csv --matrix times.csv -o plan.json -o plan.xlsx")
    assert "too large to hold" in minlat("check plan.json").stderr
    assert minlat("check plan.json --matrix times.csv").exit_code == 0
    Path("jobs.csv").write_text("id,service\nYard,0\nB,5\n")
    Path("times.csv").write_text(",Yard,B\nYard,0,9\nB,9,0\n")
    for plan in ("plan.xlsx", "plan.json", "new.json"):
        answer = json.loads(minlat(f"replan jobs.csv {plan} --now 5 --json -o new.json").stdout)
        assert answer["routes"][0]["arrivals"] == [3, 15] and "times" not in answer["problem"]["travel"]
    Path("times.csv").write_text(",Yard,A,B\nYard,0,3,9\nA,3,0,1\nB,9,2,0\n")
    assert "not the times that plan.json was planned with" in minlat("check plan.json --matrix times.csv").stderr
