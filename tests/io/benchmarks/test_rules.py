"""Solomon's files and VRPLIB's rules of a working day, against the vrplib package and sums made by hand."""

import warnings

import numpy as np
import pytest
import vrplib
from stop_samples import assert_warns_once, drafted, save

from minlat import InfeasibleError, InputError, MinlatWarning, Problem, evaluate, read
from minlat.model.fingerprint import hash_of

pytestmark = pytest.mark.filterwarnings("error")

HEADING = "CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME\n \n"
ROWS = "  0  0  0  0   0 100  0\n  1  1  1  4  10  20  5\n  2  1 11  5   0  60  7\n"
SOLOMON = f"T1\n\nVEHICLE\nNUMBER     CAPACITY\n  2   9\n\nCUSTOMER\n{HEADING}{ROWS}"
LINE = "TYPE : VRPTW\nVEHICLES : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 10 0\n3 20 0\n4 30 0\n"
WINDOWS = "TIME_WINDOW_SECTION\n1 0 100\n2 15 30\n3 0 90\n4 0 90\n"
SERVICE = "SERVICE_TIME_SECTION\n1 0\n2 1\n3 2\n4 3\n"
PRIZES = "PRIZE_SECTION\n1 0\n2 50\n3 60\n4 7\n"
DEMANDS = "DEMAND_SECTION\n1 0\n2 1\n3 2\n4 3\n"
CAPACITIES = "CAPACITY_SECTION\n1 3\n2 6\n"
CLIENTS = "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3\n2 3 4\n"
HOMES = "VEHICLES_DEPOT_SECTION\n1 1\n2 4\nDEPOT_SECTION\n1\n4\n-1\n"


@pytest.fixture
def reading(tmp_path):
    return lambda text, **options: read(save(tmp_path, "a.txt", text), **options)


def faults(problem, routes):
    with pytest.raises(InfeasibleError) as caught:
        evaluate(problem, routes)
    return str(caught.value)


def assert_as_vrplib_reads_it(problem, instance):
    depots = instance.get("depot", [0])
    windows, customers = instance["time_window"].tolist(), np.delete(np.arange(len(problem.ids)), depots)
    assert [list(problem.jobs.windows[row][0]) for row in customers] == [windows[row] for row in customers]
    assert all([shift.opens, shift.until] == windows[shift.start] for shift in problem.fleet.shifts)
    assert all(shift.end == shift.start for shift in problem.fleet.shifts)
    assert (problem.service == instance.get("service_time", 0)).all()
    assert (problem.demands == instance.get("demand", 0)).all()
    assert (problem.vehicles, problem.capacity) == (instance.get("vehicles", 1), instance.get("capacity"))
    assert problem.objective == "path"


@pytest.mark.parametrize(
    "text",
    [
        SOLOMON,
        SOLOMON.replace("\n", "\r\n").lower(),
        SOLOMON.replace("  ", "\t"),
        SOLOMON.replace(" ", "\xa0"),
        f"101\nVEHICLE NUMBER 2\nCAPACITY: 9\n{HEADING}{ROWS}",
    ],
)
def test_solomons_layout(reading, tmp_path, text):
    problem = reading(text)
    instance = vrplib.read_instance(save(tmp_path, "b", SOLOMON), instance_format="solomon")
    assert_as_vrplib_reads_it(problem, instance)
    assert problem.ids == (0, 1, 2)
    assert problem.matrix() == pytest.approx(instance["edge_weight"])
    assert evaluate(problem, [[1, 2]]).cost == 0 + 25


def test_options_override_solomons_fleet_and_rounding(reading):
    assert [reading(SOLOMON, vehicles=count).vehicles for count in (1, 3)] == [1, 3]
    assert "above its capacity of 5" in faults(reading(SOLOMON, capacity=5), [[1, 2]])
    assert reading(SOLOMON, rounding="nearest").matrix()[0, 1] == 1
    assert "so there is one" in " ".join(reading(HEADING + ROWS).notes)


def test_the_return_must_fit_in_the_depots_window_but_costs_nothing(reading):
    assert evaluate(reading(LINE + WINDOWS), [[2, 3, 4]]).cost == 0 + 25 + 35
    assert "is done at 65, 1 after" in faults(reading(LINE + WINDOWS.replace("100", "64")), [[2, 3, 4]])


def test_times_count_from_0_even_if_the_depot_opens_later(reading):
    problem = reading(LINE + WINDOWS.replace("1 0 100", "1 8 100"))
    result = evaluate(problem, [[2, 3, 4]])
    assert (result.routes[0].starts, result.cost) == ([18, 28, 38], 3 + 28 + 38)
    assert "though the depot opens at 8" in " ".join(problem.notes)


def test_service_times(reading):
    assert reading(f"SERVICE_TIME : 5\n{LINE}{WINDOWS}").service.tolist() == [0, 5, 5, 5]
    plain = reading(LINE + SERVICE)
    assert (plain.is_day, plain.vehicles, evaluate(plain, [[2, 3, 4]]).cost) == (False, 2, 10 + 21 + 33)


def test_a_prize_is_a_penalty(reading):
    assert evaluate(reading(LINE + PRIZES), [[2, 3]]).cost == 10 + 20 + 7


def test_each_vehicles_capacity_and_customers(reading):
    problem = reading(LINE + DEMANDS + CAPACITIES)
    assert evaluate(problem, {2: [2, 3, 4]}).cost == 60
    assert "3 above its capacity of 3" in faults(problem, {1: [2, 3, 4]})
    assert evaluate(reading(LINE + DEMANDS + CAPACITIES, capacity=6), [[2, 3, 4]]).cost == 60
    assert "uses 2 vehicles" in faults(reading(LINE + DEMANDS + CAPACITIES, vehicles=1), [[2], [3, 4]])
    problem = reading(LINE + CLIENTS)
    assert evaluate(problem, [[2], [3, 4]]).cost == evaluate(problem, [[2, 3], [4]]).cost == 60
    assert "vehicle 1 serves stop 4 without" in faults(problem, [[2, 3, 4]])


def test_each_vehicles_depot(reading):
    assert evaluate(reading(LINE + HOMES), [[2], [3]]).cost == 20
    idle = reading(LINE + HOMES.replace("2 4", "2 1"))
    assert (idle.job_count, idle.vehicles, evaluate(idle, [[2], [3]]).cost) == (2, 2, 30)
    assert reading(LINE + HOMES, depot=4).job_count == 2


def test_every_node_of_the_depot_section_is_a_depot(reading):
    text = f"{LINE}DEPOT_SECTION\n1\n4\n-1\n"
    problem = reading(text, vehicles=2)
    assert (problem.depots, problem.warnings, evaluate(problem, [[2], [3]]).cost) == ([1, 4], [], 20)
    assert "starts from 2 depots" in faults(reading(text, vehicles=2, open_depots=1), [[1, 2], [4, 3]])
    chosen = reading(text, depot="4")
    assert (chosen.depots, chosen.job_count, chosen.warnings) == ([4], 2, [])
    assert reading(text, ignore="depots").job_count == 3
    with pytest.warns(MinlatWarning, match="visited as customers: 1"):
        assert reading(text, depot=[2, 4]).job_count == 2


def test_a_vehicle_is_back_at_the_depot_that_it_chose_within_that_depots_window(reading):
    problem = reading(f"{LINE}TIME_WINDOW_SECTION\n1 0 90\n2 0 90\n3 0 90\n4 0 30\nDEPOT_SECTION\n1\n4\n")
    assert [route.end for route in evaluate(problem, [[3], [2]]).routes] == [4, 1]
    assert evaluate(problem, [[3, 2]]).routes[0].end == 1
    assert "10 after its shift ends at 30" in faults(problem, [[4, 3, 2]])


@pytest.mark.parametrize("capacity", ["CAPACITY : 9 2\n", "CAPACITY_SECTION\n1 9 2\n2 9 2\n"])
def test_several_columns_of_demands(reading, capacity):
    problem = reading(f"{LINE}DEMAND_SECTION\n1 0 0\n2 1 1\n3 1 1\n4 1 1\n{capacity}")
    assert evaluate(problem, [[2, 3], [4]]).routes[0].loads == {"load 1": 2, "load 2": 2}
    assert "3 load 2, 1 above" in faults(problem, [[2, 3, 4]])


@pytest.mark.parametrize(
    ("rules", "text"),
    [
        (["windows"], WINDOWS),
        (["windows", "service"], f"{WINDOWS}SERVICE_TIME : 4\n"),
        (["service"], SERVICE),
        (["penalties"], PRIZES),
        (["skills"], CLIENTS),
        (["depots"], HOMES),
        (["fleet"], f"{CAPACITIES}{CLIENTS}VEHICLES_MAX_DURATION : 5\n"),
    ],
)
def test_an_ignored_rule_leaves_the_plain_problem_and_a_note(reading, rules, text):
    problem = reading(LINE + DEMANDS + text, ignore=rules)
    assert hash_of(problem) == hash_of(reading(LINE + DEMANDS))
    assert "as asked" in " ".join(problem.notes)


def test_a_file_with_no_new_rule_is_a_plain_problem(reading):
    same = {"ids": [1, 2, 3, 4], "rounding": "nearest", "vehicles": 2, "capacity": 4, "demands": [0, 1, 2, 3]}
    plain = Problem.from_coordinates([[0, 0], [10, 0], [20, 0], [30, 0]], **same)
    assert hash_of(reading(f"CAPACITY : 4\n{LINE}{DEMANDS}", allow_late=True)) == hash_of(plain)


@pytest.mark.parametrize("text", [LINE, "0 0 0\n1 10 0\n2 20 0\n3 30 0\n"])
def test_driving_may_cost_in_any_benchmark(reading, text):
    problem = reading(text, driving_weight=2)
    assert evaluate(problem, [problem.ids[1:]]).cost == 60 + 2 * 30


def test_lateness_may_be_allowed(reading):
    assert "after its window closed" in faults(reading(LINE + WINDOWS), [[4, 3, 2]])
    assert evaluate(reading(LINE + WINDOWS, allow_late=True), [[4, 3, 2]]).cost == 30 + 40 + 35


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (f"{WINDOWS}DISTANCE : 9\n", "DISTANCE is ignored"),
        ("VEHICLES_FIXED_COST_SECTION\n1 5\n2 5\n", "line 9: VEHICLES_FIXED_COST_SECTION .* no part of the cost"),
        ("VEHICLES_MAX_RELOADS : 2\n", "VEHICLES_MAX_RELOADS is ignored"),
        ("BACKHAUL_SECTION\n2 1\n", "BACKHAUL_SECTION is ignored"),
        (CAPACITIES, "CAPACITY_SECTION is ignored, because there is no DEMAND_SECTION"),
        (f"{WINDOWS}{SERVICE}SERVICE_TIME : 4\n", "SERVICE_TIME is ignored, because there is a SERVICE_TIME_SECTION"),
        (WINDOWS.replace("4 0 90\n", ""), "line 12: TIME_WINDOW_SECTION has no row for stop 4"),
        (PRIZES.replace("4 7", "4 0"), "a prize of 0 mean, for stop 4.*as in PyVRP"),
    ],
    ids=lambda value: value[-20:],
)
def test_what_is_not_honoured_is_named(tmp_path, text, warning):
    with warnings.catch_warnings(action="ignore"):
        assert_warns_once(drafted(save(tmp_path, "a.txt", LINE + text)), warning)


def test_listed_vehicles_keep_to_their_longest_duration(reading):
    problem = reading(f"{LINE}VEHICLES_MAX_DURATION : 15\n{HOMES}")
    assert evaluate(problem, [[2], [3]]).cost == 20 and faults(problem, [[2, 3]])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (SOLOMON.replace("10  20", "30  20"), {}, "line 11: node 1: its window closes before it opens"),
        (SOLOMON[:-5], {}, "line 12: expected 7 numbers .* cut short"),
        (SOLOMON.replace("2   9", "2"), {}, "NUMBER and CAPACITY each need a number"),
        (SOLOMON.replace("  4  ", " -4  "), {}, "line 11: stop 1: the demand -4 is negative"),
        (SOLOMON, {"fleet": "crews.csv"}, "fleet option does not apply.* states its own vehicles"),
        (SOLOMON, {"start": "8:00"}, "start option does not apply.* plain numbers"),
        (LINE + WINDOWS.replace("4 0", "9 0"), {}, 'line 13: .* node 9, but .*ignore="windows"'),
        (LINE + SERVICE.replace("4 3", "4 -3"), {}, "line 13: node 4: the service time -3 is negative"),
        (LINE + CLIENTS.replace("3 4", "3 9"), {}, "line 11: vehicle 2 may serve node 9"),
        (LINE + CLIENTS + "3 2\n", {}, "line 2: VEHICLES is 2, but .* lists 3"),
        (LINE + HOMES.replace("2 4", "2 3"), {}, "line 11: vehicle 2 needs one of the nodes of DEPOT_SECTION"),
        (LINE + DEMANDS + CAPACITIES.replace("2 6", "2 -6"), {}, "line 16: vehicle 2: the capacity -6 is negative"),
        (f"CAPACITY : 5\n{LINE}DEMAND_SECTION\n2 1 1\n3 1 1\n4 1 1\n", {}, "line 1: .* as many numbers"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_fault_is_refused_with_its_line(reading, text, options, message):
    with pytest.raises(InputError, match=message):
        reading(text, **options)


def test_published_files_read_as_vrplib_reads_them(data):
    warnings.filterwarnings("ignore", ".*VEHICLES_MAX_DURATION")
    for path in [*data.glob("solomon/*"), *data.glob("windows/*n40*"), *data.glob("dialects/[OP]*")]:
        layout = "solomon" if path.parent.name == "solomon" else "vrplib"
        instance, problem = vrplib.read_instance(path, layout, compute_edge_weights=False), read(path)
        assert_as_vrplib_reads_it(problem, instance)
        if "vehicles_depot" in instance:
            assert [shift.start + 1 for shift in problem.fleet.shifts] == instance["vehicles_depot"].tolist()
    for path in data.glob("profits/*-50_*"):
        assert list(read(path).jobs.penalties.values()) == vrplib.read_instance(path)["prize"][1:].tolist()
