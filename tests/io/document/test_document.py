"""minlat's own form of a problem: what goes in comes out, and what is typed by hand is checked."""

import copy
import gzip
import json
import random
from dataclasses import fields
from pathlib import Path

import naive_rounds
import naive_week
import numpy as np
import pytest
from naive_day import problem_of, random_day, with_hours

import minlat
from minlat import InputError, Problem, Vehicle, read
from minlat.io.answers import held
from minlat.io.document.writing import fields_of
from minlat.model.fingerprint import hash_of
from minlat.model.jobs import Jobs
from minlat.model.shifts import Shift

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")
EXAMPLES = Path(__file__).parents[3] / "examples"
POINTS = [(3, 4), (0, 0), (10.5, 0), (0, 20), (7, 7)]
TYPED = {
    "travel": {"times": [[0, 10], [12, 0]]},
    "depots": [{"id": "yard", "place": 0}],
    "jobs": [{"id": "flat 1", "place": 1, "service": 5}, {"id": "flat 2", "place": 1, "windows": [[30, None]]}],
    "shifts": [{"vehicle": "van", "end": "yard", "until": 100}],
}


def through_json(problem):
    return read(json.loads(json.dumps(fields_of(problem), allow_nan=False)))


def assert_same(problem, again):
    assert hash_of(again) == hash_of(problem) and again.rules == problem.rules and again.clock == problem.clock
    assert (again.name, again.ids, again.fleet.placings) == (problem.name, problem.ids, problem.fleet.placings)
    assert np.array_equal(again.positions, problem.positions) and again.places.geographic == problem.places.geographic


def test_every_small_day_comes_back_and_together_they_use_every_field():
    """So a rule that is added to the model fails here until the form, and these days, have it."""
    used = set()
    for seed in range(150):
        assert_same(problem := problem_of(with_hours(random_day(seed), seed)), through_json(problem))
        assert_same(week := naive_week.problem_of(naive_week.random_week(seed)), through_json(week))
        assert_same(rounds := naive_rounds.problem_of(naive_rounds.random_rounds(seed)), through_json(rounds))
        used |= (
            problem.rules
            | week.rules
            | rounds.rules
            | {name for name, each in rounds.jobs.sparse_columns().items() if each}
        )
    mixed = Problem.from_coordinates(POINTS, metric="great_circle", fleet=[Vehicle(), Vehicle(profile="foot")])
    assert_same(mixed, through_json(mixed))
    used |= mixed.rules
    sparse = {each.name for each in fields(Jobs)} - {"weights", "service", "loads", "places"}
    assert (sparse | set(Shift._field_defaults)) - {"promised", "lead"} <= used  # those come only of replanning


@pytest.mark.parametrize(
    "make",
    [
        lambda: Problem.from_coordinates(POINTS, depot=2, end=4, weights=[1, 2, 0.5, 1, 1], service=3, name="town"),
        lambda: Problem.from_coordinates(POINTS, vehicles=9, capacity=4, demands=[1, 1, 2, 3, 0], objective="circuit"),
        lambda: Problem.from_coordinates(POINTS, capacity=4, demands=0, metric="manhattan", rounding="floor"),
        lambda: Problem.from_coordinates([(*point, 1.5) for point in POINTS], ids=["a", 7, "7.0", "=1", ""]),
        lambda: Problem.from_coordinates(POINTS, metric="geo"),
        lambda: Problem.from_coordinates(POINTS, metric="great_circle", speed=12),
        lambda: Problem.from_matrix([[0, 1.5, None], [2, 0, 1e-9], [3, 4, 0]]),
        lambda: Problem.from_coordinates(POINTS, depot=[3, 1], vehicles=2, open_depots=1, objective="circuit"),
        lambda: Problem.from_coordinates(
            POINTS, depot=[3, 1], windows={3: (5, 50), 1: (0, 90)}, fleet=[Vehicle(count=2), Vehicle(start=0, end=1)]
        ),
        lambda: read(EXAMPLES / "jobs.csv", fleet=EXAMPLES / "crews.csv", start="2030-03-04T07:00+01:00"),
        lambda: read(EXAMPLES / "relief.csv", vehicles=3),
        lambda: read(EXAMPLES / "town.tsp"),
    ],
)
def test_other_problems_come_back(make):
    assert_same(problem := make(), through_json(problem))


def test_a_typed_problem_may_put_two_jobs_at_one_place():
    problem = read(TYPED)
    assert problem.matrix().tolist() == [[0, 10, 10], [12, 0, 0], [12, 0, 0]]
    (route,) = minlat.solve(problem, iterations=100).routes
    assert (route.stops, route.arrivals, route.starts, route.finish) == (["flat 1", "flat 2"], [10, 15], [10, 30], 42)
    assert fields_of(problem)["travel"] == TYPED["travel"]


def test_an_answer_is_checked_and_solved_again_with_no_other_file(tmp_path):
    text = "Job,lat,lon,Phone,Card number\nYard,52,0,,\nA,52.1,0,01632 960001,VISA 1234\nB,52.2,0,,\n"
    (jobs := tmp_path / "jobs.csv").write_text(text)
    result = minlat.solve(read(jobs, speed=20))
    for name in ("plan.json", "plan.xlsx"):
        minlat.write(result, tmp_path / name)
    jobs.unlink()
    plan = tmp_path / "plan.json"
    assert minlat.read_answer(plan) == result and result.optimal
    assert minlat.read_answer(tmp_path / "plan.xlsx").routes == result.routes
    assert minlat.solve(read(plan)).cost == result.cost > minlat.solve(read(plan, vehicles=2)).cost - 1
    assert "960001" in plan.read_text() and "VISA" not in plan.read_text()
    with pytest.raises(InputError, match=r"the speed option does not apply, because .* holds a whole problem"):
        read(plan, speed=5)


def test_a_huge_answer_holds_neither_its_problem_nor_its_steps(tmp_path, monkeypatch):
    monkeypatch.setattr(held, "MOST_STOPS", 4)
    minlat.write(result := minlat.solve(Problem.from_coordinates(POINTS)), plan := tmp_path / "plan.json")
    answer = json.loads(plan.read_text())
    assert answer["problem"] is answer["routes"][0]["steps"] is None
    assert minlat.read_answer(plan, result.problem) == result


def test_bytes_and_dicts_are_read_as_their_files_are():
    path, fleet = EXAMPLES / "jobs.csv", EXAMPLES / "crews.csv"
    wanted, (headings, *rows) = read(path, fleet=fleet), (line.split(",") for line in path.read_text().splitlines())
    records = [dict(zip(headings, row, strict=True)) for row in rows]
    for source in (path.read_bytes(), gzip.compress(path.read_bytes()), records, json.dumps(records).encode()):
        assert hash_of(read(source, fleet=fleet.read_bytes())) == hash_of(wanted)
    assert hash_of(read((EXAMPLES / "town.tsp").read_bytes())) == hash_of(read(EXAMPLES / "town.tsp"))
    with pytest.raises(InputError, match="the list, entry 2: stop 1: the latitude"):
        read([{"lat": 52, "lon": 0}, {"lat": "north", "lon": 0}])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda form: form["jobs"][0].update(deadline=5), r"unknown field `deadline` - at `\$.jobs\[0\]`"),
        (lambda form: form["jobs"][0].update(place=2), "place 2, counted from 0, but 2 have travel times"),
        (lambda form: form["jobs"][0].update(service=-1), "stop 'flat 1': the service time -1 is negative"),
        (lambda form: form["jobs"][0].update(id="flat 2"), "used twice"),
        (lambda form: form["jobs"][0].update(vehicles=["bus"]), "its vehicle 'bus' has no shift"),
        (lambda form: form["jobs"][0].update(windows=[[9, 5]]), "closes before it opens"),
        (lambda form: form["shifts"][0].update(end="flat 1"), "vehicle 'van': its end 'flat 1' is a job"),
        (lambda form: form["shifts"][0].update({"from": 200}), "ends before it starts"),
        (lambda form: form["shifts"].append({"vehicle": "van"}), "two shifts"),
        (lambda form: form.update(travel={}), "no travel times"),
        (lambda form: form.update(format=3), "Upgrade minlat"),
    ],
)
def test_a_mistake_is_named_with_its_place(change, message):
    change(form := copy.deepcopy(TYPED))
    with pytest.raises(InputError, match=f"^the dict: .*{message}"):
        read(form)


def leaves_of(value):
    for key, each in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(each, dict | list):
            yield from leaves_of(each)


@pytest.mark.parametrize("seed", range(3))
def test_only_our_own_errors_come_out_of_a_mutated_answer(seed, tmp_path):
    rng, path = random.Random(seed), tmp_path / "plan.json"
    problem = problem_of(random_day(seed + 3)) if seed else Problem.from_coordinates(POINTS, depot=[0, 1], vehicles=2)
    minlat.write(minlat.replan(problem, minlat.solve(problem, iterations=50), now=12, iterations=50), path)
    answer, outcomes = json.loads(path.read_text()), set()
    values = [
        None,
        True,
        -1,
        0,
        1,
        2,
        5,
        0.5,
        1e15,
        1e308,
        10**30,
        "",
        "v0",
        "stop",
        "end",
        "\ud800",
        [],
        [[]],
        [0],
        {},
    ]
    for _ in range(400):
        mutated = copy.deepcopy(answer)
        parent, key = rng.choice(list(leaves_of(mutated["problem"])))
        parent.pop(key) if rng.random() < 0.2 else parent.__setitem__(key, rng.choice(values))
        path.write_text(json.dumps(mutated))
        for use in (minlat.read_answer, lambda path: minlat.replan(problem, path, now=20, iterations=1, workers=1)):
            try:
                minlat.write(use(path), tmp_path / "again.json")
                outcomes.add("read")
            except minlat.MinlatError:
                outcomes.add("refused")
    assert outcomes == {"read", "refused"}
