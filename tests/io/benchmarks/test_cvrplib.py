"""CVRPLIB's problems and solutions, against the vrplib package."""

import csv
import warnings

import numpy as np
import pytest
import vrplib
from stop_samples import save

from minlat import InfeasibleError, InputError, MinlatError, MinlatWarning, evaluate, read, solve, write
from minlat.io.answers.routes import read_routes

VRP = """NAME : small
TYPE : CVRP
DIMENSION : 4
CAPACITY : 7
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 10 0
2 20 0
3 0 30
4 0 0
DEMAND_SECTION
1 3
2 4
3 5
4 0
DEPOT_SECTION
4
-1
EOF
"""
NAMED, STATED = VRP.replace("small", "S-n4-k2"), VRP.replace("small", "S-n4-k2\nVEHICLES : 3")


def latency(instance, routes):
    walks = [[instance["depot"][0], *route] for route in routes]
    return sum(np.cumsum(instance["edge_weight"][walk[:-1], walk[1:]]).sum() for walk in walks)


@pytest.mark.parametrize(
    ("name", "text", "options", "vehicles", "origin"),
    [
        ("a-k9.vrp", STATED, {"vehicles": 4}, 4, "the vehicles option"),
        ("a-k9.vrp", STATED, {}, 3, "VEHICLES line"),
        ("a-k9.vrp", NAMED, {}, 2, "the -k2 in the file's NAME"),
        ("a-k9.vrp", VRP, {}, 9, "the -k9 in the file's name"),
        ("a.vrp", VRP, {"capacity": 12}, 1, "does not say how many"),
    ],
)
def test_the_fleets_size_and_where_it_came_from(tmp_path, name, text, options, vehicles, origin):
    problem = read(save(tmp_path, name, text), **options)
    assert (problem.vehicles, problem.capacity) == (vehicles, options.get("capacity", 7))
    assert (problem.objective, problem.depot, problem.demands.tolist()) == ("path", 4, [3, 4, 5, 0])
    assert origin in " ".join(problem.notes)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (VRP, {}, "Give vehicles=K.* demand of 12 at a capacity of 7 takes at least 2"),
        (NAMED, {"capacity": 5}, "at least 3 vehicles.* came from the -k2"),
        (NAMED.replace("3 5", "3 8"), {}, "line 14: stop 3: the demand 8 is above the capacity 7"),
        (NAMED.replace("3 5\n", ""), {}, "line 14: DEMAND_SECTION has no row for node 3"),
        (NAMED.replace("3 5", "9 5"), {}, "line 14: there is a demand for node 9"),
        (NAMED.replace(": 7", ": 0"), {}, "line 4: CAPACITY is 0"),
        (STATED.replace(": 3", ": 2.5"), {}, "line 2: VEHICLES is 2.5"),
        (NAMED[: NAMED.index("DEMAND")], {"capacity": 5}, "has no DEMAND_SECTION"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_faulty_fleet_is_refused(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, "a.vrp", text), **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("depot", [0, 3, 6])
@pytest.mark.parametrize("kind", ["CCVRP", "ACVRP"])
def test_files_pass_to_and_from_vrplib(tmp_path, depot, kind):
    rng = np.random.default_rng(depot)
    fields = {"NAME": "a", "TYPE": kind, "DIMENSION": 7, "VEHICLES": 2, "CAPACITY": 30}
    if kind == "ACVRP":
        fields |= {"EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": "FULL_MATRIX"}
        fields |= {"EDGE_WEIGHT_SECTION": rng.integers(1, 99, (7, 7))}
    else:
        fields |= {"EDGE_WEIGHT_TYPE": "FLOOR_2D", "NODE_COORD_SECTION": rng.integers(0, 99, (7, 2))}
    fields |= {"DEPOT_SECTION": [depot + 1], "DEMAND_SECTION": rng.integers(1, 9, 7)}
    vrplib.write_instance(tmp_path / "a.vrp", fields)
    routes = rng.permutation(np.delete(np.arange(7), depot)).reshape(2, 3).tolist()
    vrplib.write_solution(tmp_path / "theirs.sol", routes, {"Cost": 1, "Time": 2})

    instance, problem = vrplib.read_instance(tmp_path / "a.vrp"), read(tmp_path / "a.vrp")
    result = evaluate(problem, read_routes(tmp_path / "theirs.sol", problem))
    assert [route.load for route in result.routes] == [instance["demand"][route].sum() for route in routes]
    write(result, tmp_path / "ours.sol")
    assert vrplib.read_solution(tmp_path / "ours.sol") == {"routes": routes, "cost": latency(instance, routes)}


def test_a_solution_for_a_copy_with_the_depot_first(tmp_path):
    problem = read(save(tmp_path, "a.vrp", NAMED))
    with pytest.warns(MinlatWarning, match="count the customers from 1"):
        assert read_routes(save(tmp_path, "a.sol", "Route #1: 2 1 \r\nRoute #2: 3\r\n"), problem) == [[2, 1], [3]]
    with pytest.raises(InfeasibleError, match=r"number 4.*from 0 to 3"):
        read_routes(save(tmp_path, "a.sol", "Route #1: 2 3 4"), problem)


@pytest.mark.parametrize(
    "failing",
    [
        lambda problem: evaluate(problem, [[1], [2], [3]]),
        lambda problem: solve(problem, initial=[[1], [2], [3]]),
        lambda problem: solve(problem, algorithm="exact"),
        lambda problem: solve(problem, algorithm="memetic"),
    ],
)
def test_a_fleet_size_from_a_name_is_blamed_when_it_is_too_small(tmp_path, failing):
    path = save(tmp_path, "a.vrp", NAMED.replace("1 3\n", "1 4\n"))  # 4, 4 and 5 fit in 14, but no two in 7
    with pytest.raises(MinlatError, match=r"\. The fleet size came from the -k2 .*lower bound.*vehicles= overrides"):
        failing(read(path))
    with pytest.raises(MinlatError) as given:
        failing(read(path, vehicles=2))
    assert "came from" not in str(given.value)
    assert len(failing(read(path, vehicles=3)).routes) == 3


def test_every_published_instance_reads_as_vrplib_reads_it(data):
    with (data / "published_fleet.csv").open() as table:
        cases = list(csv.DictReader(table))
    assert len(cases) == 54
    for case in cases:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            problem = read(data / case["file"])
        instance = vrplib.read_instance(data / case["file"], compute_edge_weights=False)
        assert ["DISTANCE" in str(warning.message) for warning in caught] == [True] * ("distance" in instance)
        assert (problem.vehicles, problem.capacity) == (int(case["vehicles"]), instance["capacity"])
        assert (problem.depot, problem.demands.tolist()) == (instance["depot"][0] + 1, instance["demand"].tolist())
