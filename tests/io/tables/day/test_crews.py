import io
import json
import math
import shutil

import numpy as np
import pandas as pd
import pytest
from stop_samples import as_workbook, assert_warns_once, save, seconds_apart, town

import minlat
from minlat import InputError, Vehicle
from minlat.io.matrices.matrix import Matrix

MATRIX = ",H,A,B\nH,0,5,9\nA,5,0,6\nB,9,6,0\n"
JOBS = town("J1 J2 J3", Skill=["Gas", "", "gas, Wiring"], Technician=["", "south  VAN", ""], window=["9-11", "", ""])
CREWS = (
    "Technician,Home latitude,Home longitude,Shift,Skills,Lunch,Lunch from,Lunch to,Max jobs,Phone\n"
    "North van,48.09,11.5,8-17,Gas; Wiring,30,12:00,13:30,5,0123\nSouth van,48.12,11.5,7:30-15:30,,,,,,0124\n"
)


def rows(text):
    return pd.read_csv(io.StringIO(text), header=None, dtype=str, keep_default_na=False).to_numpy().tolist()


def shifts(problem):
    return problem.fleet.shifts


def test_a_firms_sheets_give_the_cost_that_is_worked_out_by_hand(day):
    problem = day(JOBS, CREWS)
    assert problem.ids == ("J1", "J2", "J3", "North van home", "South van home") and problem.warnings == []
    result = minlat.evaluate(problem, {"North van": ["J1", "J3"], "South van": ["J2"]})
    waits = 0, 5400 + seconds_apart((48.1, 11.5), (48.11, 11.5)), seconds_apart((48.12, 11.5), (48.105, 11.5))
    assert result.cost == pytest.approx(sum(waits), abs=0.1)
    assert shifts(problem)[0][:8] == (3, 3, 1800, 34200, (), {"gas", "wiring"}, 5, ((1800, 16200, 21600, False),))
    assert problem.jobs.assigned.of(range(3)) == [None, range(1, 2), None]


def test_every_kind_of_source_gives_the_same_fleet(day, tmp_path):
    frame = pd.read_csv(io.StringIO(CREWS))
    north, south = (48.09, 11.5), (48.12, 11.5)
    lunch = {"break_": "30 min", "break_from": "12:00", "break_to": "1:30pm", "max_stops": 5}
    listed = [
        Vehicle("North van", start=north, end=north, from_="8:00", until="17:00", skills={"gas", "wiring"}, **lunch),
        Vehicle("South van", start=south, end=south, from_="7:30", until="15:30"),
    ]
    crews = [["Our crews"], *rows(CREWS)]
    book = save(tmp_path, "both.xlsx", as_workbook(Notes=[["To do"]], Tuesday=crews, Jobs=rows(JOBS)))
    records = save(tmp_path, "crews.json", frame.to_json(orient="records"))
    problems = [day(JOBS, fleet) for fleet in (frame, listed, records, book)]
    problems += [minlat.read(book, fleet=book), minlat.read(book, fleet=book, sheet="jobs")]
    for problem in problems:
        assert shifts(problem) == shifts(day(JOBS, CREWS)) and problem.warnings == []


def test_an_unused_sheet_of_vehicles_names_the_option(reading):
    book = as_workbook(Jobs=rows(town()), Vehicles=[["id"], ["P"]])
    assert_warns_once(reading(book, "a.xlsx"), "looks like the fleet.*fleet-sheet")
    assert reading(book, "a.xlsx", ignore="fleet").warnings == []


@pytest.mark.parametrize(
    ("names", "fleet", "options", "bases"),
    [
        ("H A B", "id,start\nP,b\n", {}, {"B"}),
        ("H A B", "id,start,end\nP,B,A\n", {}, {"A", "B"}),
        ("H A B", "id,start\nP,B\nQ,\n", {"depot": "H"}, {"H", "B"}),
        ("H A B", "id,home\nP,B\n", {"depot": "A"}, {"A", "B"}),
        ("H A B", "id,home\nP,B\n", {"ignore": "depots", "depot": "H"}, {"H"}),
        ("A Depot B", "id,start\nP,B\n", {}, {"Depot", "B"}),
        ("H A B", "id,lat,lon\nP,48,11.5\nQ,48,11.5\n", {}, {"P start"}),
        ("H A B", 'id,start,end\nP,"48, 11.5",depot\n', {"depot": (48, 11.5)}, {"Depot"}),
        ("H A B", "id,Home,Home lat,Home lon,end\nP,1 Mill Lane,48,11.5,B\n", {}, {"P start", "B"}),
    ],
)
def test_which_rows_are_no_customers(day, names, fleet, options, bases):
    problem = day(town(names), fleet, **options)
    assert {problem.ids[row] for row in problem.rows.bases} == bases and problem.warnings == []


def test_homes_may_have_empty_cells_and_flat_places(day):
    problem = day(town("A H B", priority=[1.5, "", 1], service=[600, "", 900]), "id,start\nP,H\n")
    assert not any("An empty" in note for note in problem.notes) and problem.warnings == []
    problem = day("id,x,y\nA,3,4\nB,6,8\n", "start_x,start_y,count\n0,0,3\n", vehicles=2)
    assert minlat.evaluate(problem, [["A", "B"]]).cost == 15 and (problem.vehicles, len(shifts(problem))) == (2, 3)


def test_a_bare_matrix_takes_a_fleet_and_a_driving_weight(day):
    assert minlat.evaluate(day(MATRIX, "id,start,from\nP,B,2\n"), [["A", "H"]]).cost == 8 + 13
    assert minlat.evaluate(day(MATRIX, driving_weight=2), [["A", "B"]]).cost == 5 + 11 + 2 * 11
    assert day(town(latest=["", 6, 7]), matrix=MATRIX.replace("H", "Depot"), allow_late=True).allow_late


@pytest.mark.parametrize(
    ("demands", "fleet", "options", "capacity"),
    [
        (["demand"], "capacity\n9\n", {}, {"": 9}),
        (["Pallets"], "Pallets,Qty\n9,2\n", {}, {"": 9}),
        (["demand"], "Payload (kg)\n9 kg\n", {}, {"": 9}),
        (["demand"], "id,capacity\nP,\n", {"capacity": 7}, {"": 7}),
        (["Weight (kg)", "Pallets"], "Max pallets,Capacity kg\n4,9\n", {}, {"Pallets": 4, "Weight (kg)": 9}),
        (["demand_1", "demand_2"], "capacity_2,capacity_1\n4,\n3,3\n", {}, {"demand_2": 4, "demand_1": math.inf}),
        (["demand", "seats"], "capacity,Seat capacity\n4,9\n", {}, {"demand": 4, "seats": 9}),
        (["kg", "Volume"], [Vehicle(capacity={"kg": 9, "m3": 4})], {}, {"kg": 9, "Volume": 4}),
    ],
)
def test_each_capacity_finds_its_demand(day, demands, fleet, options, capacity):
    problem = day(town(**{heading: ["", 1, 2] for heading in demands}), fleet, **options)
    assert dict(zip(problem.jobs.measures, shifts(problem)[0].capacity, strict=True)) == capacity
    assert problem.warnings == [] and problem.jobs.loads[2].tolist() == [2] * len(demands)


@pytest.mark.parametrize(
    ("fleet", "pause"),
    [
        *(
            (f"shift,break,break_from,break_to\n8-17,{cell},12,13\n", (1800, 14400, 18000))
            for cell in (30, "0:30", "30m", 1800)
        ),
        ("shift,Break (h),Break window\n8-17,0.5,12-1pm\n", (1800, 14400, 18000)),
        ("shift,Break,Break start,Break end\n8-17,30,12:00,12:30\n", (1800, 14400, 14400)),
        ("Name,Start,Finish,Lunch,Lunch from,Lunch by\nP,0800,1700,30,1200,1300\n", (1800, 14400, 18000)),
        ("Start,End,Lunch\n8:00,17:00,12:00-12:30\n", (1800, 14400, 14400)),
        ("Schichtbeginn,Schichtende,Pause von,Pause bis\n08.00,17.00,12.00,12.30\n", (1800, 14400, 14400)),
        ("from (min),until (min),break,break_from (min),break_to (min)\n0,540,30,240,300\n", (1800, 14400, 18000)),
    ],
)
def test_breaks(day, fleet, pause):
    problem = day(town(), fleet)
    assert (shifts(problem)[0].until, *shifts(problem)[0].pauses) == (
        9 * 3600,
        (*pause, False),
    ) and problem.warnings == []


def test_a_skill_of_two_words_is_not_made_from_two_others(day):
    stops = town("Depot A B C", skills=["", "Gas boiler", "gas tank", "lift oil"])
    problem = day(stops, "id,skills\nP,gas boiler; oil tank\nQ,gas tank; oil; lift\n")
    assert [[problem.fleet.suits(problem.jobs, row, shift) for shift in (0, 1)] for row in (1, 2, 3)] == [
        [1, 0],
        [0, 1],
        [0, 1],
    ]


def test_a_stop_may_name_a_driver_a_kind_or_one_of_a_kind(day):
    problem = day(town("Depot A B C", vehicle=["", "kim", "Bike", "bike 2"]), "id,Driver,count\nV,Kim,\nBike,,2\n")
    assert problem.jobs.assigned == {1: range(1), 2: range(1, 3), 3: range(2, 3)}


def test_penalties_are_in_the_unit_of_the_cost(day):
    for heading, cell in (("penalty", 600), ("Penalty (min)", 10), ("penalty", "10 min")):
        problem = day(town(**{heading: ["", cell, ""]}))
        assert problem.jobs.penalties.of([1, 2]) == [600, math.inf] and problem.warnings == []
    stops = "name,penalty,note\nH,,\nA,10,\nB,,\n"
    assert minlat.evaluate(day(stops, matrix=MATRIX), [["B"]]).cost == 19
    assert_warns_once(day(stops, matrix=MATRIX, units={"matrix": "min"}), '"penalty": "minutes"')
    assert_warns_once(day(town(penalty=[0, 0, 0])), "at no cost")


@pytest.mark.parametrize(
    ("stops", "fleet", "message"),
    [
        (town(), "id,Max km,Colour\nP,200,red\n", "'Max km'.*limit on distance"),
        (town(), "id,shift\nP,8-17\nUpdated: Monday,\n", "line 3.*remark"),
        (town(), "id,shift,max_stops\nP,8-17,9\nDraft,,\n", "line 3.*remark"),
        (town(), "id,from,until\nP,8:00,8:00\n", "line 2.*no length"),
        (town(window=["", "9:00-10:00", "2:00-4:00"]), None, "no am or pm"),
        (town(**{"Penalty (€)": ["", 50, ""]}), None, "is money"),
        (town(), "id,shift,break,break_from\nP,8-17,30,12:00\n", "no latest start"),
        (town(), "shift,break,break_from,break_to\n8-17,1,12,13\n", "what unit.*1. Hours"),
        (town(), "id,from,until\nP,8,17\n", '1. Clock times.*"shifts"'),
        (town(Driver=["", "Kim", "Jo"]), "id\nP\n", "'Driver'.*assigned drivers"),
        (town(**{"Skill needed": ["", "yes", "no"]}), "id\nP\n", "'Skill needed'.*could be skills"),
        (town(), "id,capacity\nP,5\n", "what does the column 'capacity'.* limit"),
        (town(Pallets=["", 1, 2]), "Capacity (kg)\n5\n", "limit.*The load in 'Pallets'"),
    ],
)
def test_doubts(day, stops, fleet, message):
    assert_warns_once(day(stops, fleet), message)


@pytest.mark.parametrize(
    ("stops", "fleet", "message"),
    [
        (town(vehicle=["", "P", "Z"]), "id\nP\n", "a.csv, line 4.*'Z' is not in the fleet"),
        (town(), "id,start\nP,A\nQ,Z\n", "crews.csv, line 3.*'Z' is not one of the stops"),
        (
            town(),
            "id,shift,break,break_from,break_to\nP,8-17,,,\nQ,8-11,30,12:00,13:00\n",
            "crews.csv, line 3.*outside",
        ),
        (town(), "id,from,until\nP,17:00,8:00\n", r"line 2.*closes before it opens.*08:00 \+1"),
        (town(), "id,shift\nP,8-15; 14-18\n", "line 2.*overlap"),
        (town(), "id,from\nP,early\n", "line 2.*'early' is not a time"),
        (town(), "id,shift,break\nP,8-17,12:30\n", "line 2.*time of day"),
        (town(), "id,break_from,break_to\nP,12:00,13:00\n", "line 2.*no length"),
        (town(), "id\nP\nP\n", "line 3.*used twice"),
        (town(), "id,count\nP,1.5\n", "line 2.*whole number"),
        (town(), "id,count\nP,0\n", "no vehicle"),
        (town(), "id,start_lat,start_lon\nP,48,\n", "line 2.*no lon"),
        (town(), "id,start_lat,start_lon\nP,148,11\n", "crews.csv, line 2.*latitude 148"),
        (town(), "id,start_x,start_y\nP,48,11\n", "lat and lon"),
        (MATRIX, "id,start_lat,start_lon\nP,48,11\n", "crews.csv, line 2.*a row among the stops and in the matrix"),
        (town(**{"Weight (kg)": ["", 1, 2]}), "Capacity (t)\n5\n", "in t, but.*in kg"),
        (town(), "id,from\n", "no vehicles"),
        (town(), "colour,make\nred,Ford\n", "describes a vehicle"),
        (town(), 3, "must be a path"),
        (town(), [], "no vehicles"),
    ],
)
def test_what_is_wrong_is_refused_with_its_row(day, stops, fleet, message):
    with pytest.raises(InputError, match=message):
        day(stops, fleet)


def test_ignoring_every_rule_gives_the_plain_problem(day):
    rules = {"window": "9-11", "service": 600, "skills": "gas", "penalty": 50, "vehicle": "Z"}
    stops = town(**{heading: ["", cell, ""] for heading, cell in rules.items()})
    problem = day(stops, "id\nP\n", ignore=["windows", "service", "skills", "penalties", "depots", "fleet"])
    assert not problem.is_day and not problem.service.any() and problem.warnings == []
    assert sum("ignore option" in note for note in problem.notes) == 6
    assert not day(JOBS, CREWS, ignore="skills").jobs.skills


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_an_answer_remembers_the_day_when_its_folder_moves(tmp_path, name):
    (old := tmp_path / "old").mkdir()
    options = {"start": "7:00", "driving_weight": 0.5, "allow_late": True, "ignore": ["skills"]}
    problem = minlat.read(save(old, "jobs.csv", JOBS), fleet=save(old, "crews.csv", CREWS), **options)
    result = minlat.evaluate(problem, [["J1"], ["J2", "J3"]])
    minlat.write(result, old / name)
    new = shutil.move(old, tmp_path / "new")
    assert minlat.read_answer(new / name, new / "jobs.csv").cost == result.cost
    assert json.dumps(problem.details.options) == json.dumps({"fleet": "crews.csv"} | options)


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_plan_is_read_again_as_stops(day, tmp_path, name):
    problem = day(JOBS.replace("Technician", "vehicle"), CREWS.replace("12:00,13:30", "8:00,8:15"))
    minlat.write(result := minlat.evaluate(problem, [["J1", "J3"], ["J2"]]), tmp_path / name)
    assert result.routes[0].break_start is not None
    again = minlat.read(tmp_path / name, fleet=tmp_path / "crews.csv")
    assert again.warnings == [] and again.job_count == 3
    assert again.jobs.windows[0] == problem.jobs.windows[0] and again.jobs.assigned[2] == range(1, 2)


def test_the_reference_days_are_read_without_a_warning(data):
    days = data / "days"
    problem = minlat.read(days / "dispatch-jobs.csv", fleet=days / "dispatch-crews.csv")
    assert (problem.job_count, problem.vehicles, problem.warnings) == (40, 4, [])
    name = days / "parcels-200"
    problem = minlat.read(f"{name}-stops.csv", fleet=f"{name}-fleet.csv", matrix=f"{name}-times.csv.gz")
    assert (problem.job_count, problem.warnings, shifts(problem)[0].capacity) == (200, [], (201,))


def test_homes_get_road_times_too(day, monkeypatch):
    def road_times(options, points, place, *profiles):
        return Matrix(options.osrm, 60 * (1 - np.eye(len(points))), range(len(points)), in_seconds=True)

    monkeypatch.setattr("minlat.io.assemble.road_times", road_times)
    problem = day(JOBS, CREWS, osrm="http://127.0.0.1")
    assert minlat.evaluate(problem, [["J3", "J1"], ["J2"]]).cost == 1860 + 0 + 60


@pytest.mark.parametrize("rule", ["window", "penalty", "fleet"])
def test_a_day_past_the_limit_is_refused_before_its_cells_are_read(rule, monkeypatch):
    monkeypatch.setattr(minlat.limits, "MOST_DAY_STOPS", 5)
    cells = ["" if rule == "fleet" else "8-9" if rule == "window" else "7"] * 8 + ["unreadable"]
    rows = [{"id": row, "x": row, "y": 0, "note" if rule == "fleet" else rule: cell} for row, cell in enumerate(cells)]
    with pytest.raises(InputError, match="9 stops is past the limit of 5"):
        minlat.read(rows, fleet=[{"id": "Van"}] if rule == "fleet" else None)
