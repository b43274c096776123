"""VROOM's problems, against sums made by hand."""

import copy
import json
from itertools import permutations
from random import Random

import numpy as np
import pytest
from stop_samples import save

from minlat import InfeasibleError, InputError, MinlatWarning, Problem, evaluate, read, solve
from minlat.io.answers.json import as_dict
from minlat.io.matrices.matrix import Matrix
from minlat.io.vroom.solution import solution_of

pytestmark = pytest.mark.filterwarnings("error")

TIMES = [[0, 100, 200, 300], [110, 0, 50, 70], [210, 55, 0, 20], [310, 75, 25, 0]]
PLAIN = {
    "vehicles": [{"id": 7, "start_index": 0}, {"id": 8, "start_index": 3}],
    "jobs": [{"id": 0, "location_index": 1}, {"id": 2, "location_index": 2}],
    "matrices": {"car": {"durations": TIMES}},
}
TWO_PROFILES = {"car": {"durations": TIMES}, "b": {"durations": np.transpose(TIMES).tolist()}}
POINTS = [[7.42, 43.73], [7.43, 43.74], [7.41, 43.735]]
ON_EARTH = {
    "vehicles": [{"id": 7, "start": POINTS[0], "end": POINTS[0]}],
    "jobs": [{"id": 0, "location": POINTS[1]}, {"id": 2, "location": POINTS[2]}],
}
NOON = 1600430400


def changed(base=PLAIN, *, vans=({}, {}), jobs=({}, {}), **top):
    document = copy.deepcopy(base) | top
    for key, changes in (("vehicles", vans), ("jobs", jobs)):
        for entry, change in zip(document[key], changes, strict=False):
            entry.update(change)
    return document


@pytest.fixture
def reading(tmp_path):
    return lambda document, **options: read(save(tmp_path, "a.json", json.dumps(document)), **options)


@pytest.mark.parametrize(
    ("document", "cost"),
    [
        (PLAIN, 100 + 150),
        (changed(matrices=None, matrix=TIMES), 100 + 150),
        (changed(jobs=[{"priority": 4, "service": 10, "setup": 5}]), 5 * 100 + 165),
        (changed(jobs=[{"location_index": 2}]), 200 + 200),
        (changed(jobs=[{"time_windows": [[120, 130], [10, 20]]}]), 110 + 170),
        (changed(vans=[{"start_index": None, "end_index": 0}]), 0 + 50),
        (changed(vans=[{"speed_factor": 2}] * 2), 50 + 75),
        (changed(vans=[{"speed_factor": 1.6}] * 2), 63 + 94.5),
        (changed(vans=[{}, {"profile": "b"}], matrices=TWO_PROFILES), 100 + 150),
        (changed(vans=[{"profile": "b"}], matrices=TWO_PROFILES), 110 + 165),
        (changed(vans=[{"breaks": [{"id": 1, "time_windows": [[120, 130]]}]}], jobs=[{"service": 40}]), 120 + 210),
        (changed(vans=[{"type": "a"}] * 2, jobs=[{"service": 1, "service_per_type": {"a": 9, "b": 2}}]), 100 + 159),
        (changed(vans=[{"breaks": [{"id": 1, "service": 30, "time_windows": [[110, 120]]}]}]), 100 + 180),
        (changed(vans=[{"time_window": [NOON + 5, NOON + 900]}, {"time_window": [NOON, NOON + 9]}]), 105 + 155),
        (changed(vans=[{"time_window": [60, 900]}]), 160 + 210),
        (changed(vans=[{"time_window": [0, 900], "max_travel_time": 900, "steps": []}], shipments=[]), 250),
        (changed(vans=[{"costs": {"fixed": 0, "per_hour": 10}}] * 2), 250),
        (changed(vans=[{"profile": "van"}], matrices={name: {"durations": TIMES} for name in ("car", "van")}), 250),
    ],
)
def test_the_cost_of_a_route(reading, document, cost):
    assert evaluate(reading(document), {7: [0, 2]}).cost == cost


@pytest.mark.parametrize(
    ("document", "fault"),
    [
        (changed(jobs=[{"skills": [1, 2]}], vans=[{"skills": [2]}]), "without the skill '1'"),
        (changed(vans=[{"max_tasks": 1}]), "1 more than its limit"),
        (changed(vans=[{"end_index": 0, "time_window": [0, 359]}]), "1 s after its shift ends"),
        (changed(vans=[{"capacity": [3]}], jobs=[{"amount": [2]}, {"delivery": [2], "pickup": [1]}]), "carries 4,"),
        (changed(vans=[{"capacity": [9, 3]}], jobs=[{"pickup": [0, 2]}] * 2), "carries 4 load 2"),
    ],
)
def test_rules_hold(reading, document, fault):
    with pytest.raises(InfeasibleError, match=fault):
        evaluate(reading(document), {7: [0, 2]})


def test_the_load_is_limited_at_every_step(reading):
    mixed = reading(changed(vans=[{"capacity": [3]}] * 2, jobs=[{"delivery": [2]}, {"pickup": [2]}]))
    assert evaluate(mixed, {7: [0, 2]}).routes[0].load == 2
    with pytest.raises(InfeasibleError, match="carries 4, 1 above its capacity of 3"):
        evaluate(mixed, {7: [2, 0]})


def test_the_days_start(reading):
    assert reading(PLAIN).clock.start is None
    assert reading(changed(vans=[{"time_window": [NOON, NOON + 9]}])).clock.start == NOON
    problem = reading(changed(jobs=[{"time_windows": [[NOON, NOON + 500]]}]))
    assert (problem.clock.start, problem.clock.in_seconds) == (NOON - 100, True)
    assert "11:58 on 2020-09-18" in " ".join(problem.notes)


@pytest.mark.parametrize("shift", [None, [0, 2**32 - 1]])
@pytest.mark.parametrize("seed", range(5))
def test_a_vehicle_that_may_leave_at_any_time_is_in_time_for_any_window_and_stays_in_its_day(reading, shift, seed):
    random, stop = Random(seed), lambda name: {"id": name, "location_index": random.randint(1, 3), "service": 30}
    tasks = {"jobs": [stop(1) | {"time_windows": [[NOON, NOON]]}]}
    if seed % 2:
        tasks = {"shipments": [{"pickup": stop(2), "delivery": tasks["jobs"][0]}], "jobs": []}
    tasks["jobs"] += [stop(name) | {"time_windows": [[0, NOON - 1000]]} for name in (3, 4) if seed > 2]
    vans = [{"id": 7, "start_index": 0, "time_window": shift}, {"id": 8, "end_index": 0, "time_window": [NOON + 9] * 2}]
    result = solve(problem := reading(PLAIN | tasks | {"vehicles": vans}), iterations=200)
    assert not result.unserved and NOON - 3600 < problem.clock.start < NOON


@pytest.mark.parametrize("seed", range(12))
def test_a_break_of_no_length_lies_between_two_jobs_in_the_best_plan(reading, seed):
    random = Random(seed)
    opens, closes = sorted(random.choices(range(0, 700, 10), k=2)) if seed % 2 else [random.randrange(700)] * 2
    jobs = [{"id": row, "location_index": row, "service": random.choice([0, 90, 300])} for row in (1, 2, 3)]
    van = {"id": 7, "start_index": 0, "breaks": [{"id": 9, "time_windows": [[opens, closes]]}]}

    def cost(order):
        here = clock = total = 0
        for row in order:
            start, service = clock + TIMES[here][row], jobs[row - 1]["service"]
            start = opens if start < opens and closes < start + service else start
            here, clock, total = row, start + service, total + start
        return total

    result = solve(reading(PLAIN | {"vehicles": [van], "jobs": jobs}), iterations=500)
    assert result.cost == min(map(cost, permutations((1, 2, 3))))
    (pause,) = (step for step in solution_of(result)["routes"][0]["steps"] if step["type"] == "break")
    assert (pause["id"], pause["service"]) == (9, 0) and opens <= pause["arrival"] + pause["waiting_time"] <= closes
    assert evaluate(read(as_dict(result)), result).cost == result.cost


def test_each_vehicle_has_the_times_and_the_distances_of_its_profile(reading):
    tables = {
        name: each | {"distances": np.multiply(each["durations"], len(name)).tolist()}
        for name, each in TWO_PROFILES.items()
    }
    result = evaluate(reading(changed(vans=[{}, {"profile": "b"}], matrices=tables)), {7: [0], 8: [2]})
    for each in (result, evaluate(read(as_dict(result)), result)):
        assert [(route["duration"], route["distance"]) for route in solution_of(each)["routes"]] == [
            (100, 300),
            (20, 20),
        ]
    fleet = [
        {"id": at, "start": POINTS[0], "profile": name} for at, name in enumerate(["auto", "cycling-road", "foot"])
    ]
    problem = reading(ON_EARTH | {"vehicles": fleet, "jobs": ON_EARTH["jobs"][:1]})
    costs = [evaluate(problem, {at: [0]}).cost * speed for at, speed in enumerate([30, 12, 4])]
    assert costs == pytest.approx([costs[0]] * 3)


def test_steps_are_where_the_search_starts_unless_they_break_a_rule(reading):
    steps = [{"type": "start"}, {"type": "job", "id": 2}, {"type": "job", "id": 0, "service_at": 1}, {"type": "end"}]
    assert solve(reading(changed(vans=[{"steps": steps}])), iterations=50).trace[0].cost == 200 + 255
    with pytest.warns(MinlatWarning, match="starts afresh.*vehicle 7 has 2 stops"):
        assert solve(reading(changed(vans=[{"steps": steps, "max_tasks": 1}])), iterations=50).cost == 25 + 80


def test_options(reading):
    ruled = changed(jobs=[{"skills": [1], "service": 5, "time_windows": [[0, 1]]}])
    assert evaluate(reading(ruled, ignore=["skills", "service", "windows"]), {7: [0, 2]}).cost == 250
    assert evaluate(reading(PLAIN, objective="circuit", driving_weight=1), {7: [0, 2]}).cost == 250 + 2 * 360
    assert (reading(PLAIN, vehicles=1).vehicles, len(reading(PLAIN, vehicles=1).fleet.shifts)) == (1, 2)


def test_times_from_elsewhere(reading, monkeypatch):
    lines = Problem.from_coordinates(np.array(POINTS)[:, ::-1], metric="great_circle", speed=20)
    problem = reading(ON_EARTH, speed=20)
    assert (problem.ids, problem.matrix().tolist()) == (("depot 1", 0, 2), lines.matrix().tolist())
    assert "an assumed 30 km/h" in " ".join(reading(ON_EARTH).notes)
    roaming = reading(changed(ON_EARTH, vans=[{"start": None}]), speed=20)
    assert evaluate(roaming, [[0, 2]]).cost == pytest.approx(lines.matrix()[1, 2])
    three = np.array(TIMES)[:3, :3]
    assert evaluate(reading(ON_EARTH, matrix=three, units={"matrix": "min"}), [[0, 2]]).cost == 250 * 60
    assert evaluate(reading(changed(matrices=None), matrix=TIMES), {8: [2, 0]}).cost == 25 + 80

    def road_times(options, points, *_):
        assert points.tolist() == [point[::-1] for point in POINTS]
        return Matrix(options.osrm, three.astype(float), range(3), in_seconds=True)

    monkeypatch.setattr("minlat.io.vroom.problem.road_times", road_times)
    assert evaluate(reading(ON_EARTH, osrm="a server"), [[0, 2]]).cost == 250


@pytest.mark.parametrize(
    ("document", "warning"),
    [
        (changed(jobs=[{"time_window": [0, 9]}] * 2), "job 0: the key 'time_window' .* If you mean \"time_windows\""),
        (changed(jobs=[{"time_windows": [[0, 9]]}, {"time_windows": [[NOON, NOON]]}]), "others count from 0"),
        (
            changed(ON_EARTH, vans=[{"profile": "hgv"}]),
            "profile is 'hgv', but its travel times would be those of a car",
        ),
    ],
)
def test_doubts(reading, document, warning):
    with pytest.raises(InputError, match=warning) as caught:
        reading(document)
    (question,) = caught.value.questions
    assert reading(document, **question.choices[-1].options).warnings == []


def test_keys_of_the_users_own_are_ignored_as_vroom_does(reading):
    with pytest.warns(MinlatWarning, match="not VROOM's are ignored: 'firm'.$"):
        reading(changed(firm="Acme", options={"g": True}))


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (changed(shipments=[{}]), r'shipments\[0\]: it has no "pickup"'),
        (changed(vans=[{"steps": [{"type": "job", "id": 5}]}]), r"vehicle 7, steps\[0\]: there is no job 5"),
        (changed(vans=[{"steps": [{"type": "job", "id": 2}]}] * 2), "vehicle 8, .*job 2 is in the steps twice"),
        (changed(vans=[{"steps": [{"type": "lunch"}]}]), '"type" must be one of'),
        (changed(vans=[{"max_distance": 5}]), '"max_distance"'),
        (changed(vans=[{"max_travel_time": 5}]), '"max_travel_time"'),
        (changed(vans=[{"costs": {"fixed": 5}}]), 'vehicle 7, costs: .*"fixed"'),
        (changed(vans=[{"costs": {"per_hour": 5}}]), '"per_hour"'),
        (changed(vans=[{"breaks": [{"id": 1, "time_windows": [[1, 2], [5, 6]]}]}]), "break 1: .*several slots"),
        (changed(vans=[{"capacity": [2], "breaks": [{"id": 1, "max_load": [1]}]}]), '"max_load"'),
        (changed(vans=[{"type": "a"}], jobs=[{"service_per_type": {"a": 5}}]), 'job 0: .*"service_per_type"'),
        (
            changed(ON_EARTH | {"vehicles": [{"id": n, "end": POINTS[0], "profile": n * "a"} for n in (1, 2)]}),
            "profile",
        ),
        (changed(matrices={"car": {"durations": TIMES, "costs": [[0]]}}), 'matrices, car: .*"costs"'),
        (changed(vans=[{"profile": "bike"}]), "vehicle 7: there are no times for its profile 'bike'"),
        (changed(jobs=[{"id": 2}]), r"jobs\[1\]: the id 2 is used twice"),
        (changed(jobs=[{"id": "a"}]), r'jobs\[0\]: "id" must be a whole number'),
        (changed(jobs=[{"location_index": 4}]), 'job 0: "location_index" is 4, but .* 0 to 3'),
        (changed(jobs=[{"time_windows": [[5, 1]]}]), "job 0: the window .* closes before it opens"),
        (changed(jobs=[{"time_windows": [1, 5]}]), "must be a list of"),
        (changed(jobs=[{"delivery": [1, 1]}], vans=[{"capacity": [2]}]), 'job 0: "delivery" is a list of 2'),
        (changed(vans=[{"start_index": None}]), 'vehicle 7: it has no "start" and no "end"'),
        (changed(vans=[{"time_window": [NOON * 1000] * 2}]), "milliseconds"),
        (
            changed(vans=[{"time_window": [0, 9], "breaks": [{"id": 1, "service": 5, "time_windows": [[20, 30]]}]}]),
            "a.json, vehicle 7: its break lies outside its shift",
        ),
        (changed(matrices=None), 'vehicle 7: it has only "start_index"'),
        (changed(ON_EARTH, jobs=[{"location": [35, 139]}]), r"job 0: latitude 139 .*\[longitude, latitude\]"),
    ],
    ids=lambda value: value[-20:] if isinstance(value, str) else "",
)
def test_refusals_name_the_key_and_its_place(reading, document, message):
    with pytest.raises(InputError, match=message):
        reading(document)


@pytest.mark.parametrize(
    "option", [{"speed": 9}, {"depot": 0}, {"capacity": 5}, {"start": "8:00"}, {"ignore": "fleet"}]
)
def test_an_option_that_cannot_apply_is_refused(reading, option):
    with pytest.raises(InputError, match="does not apply"):
        reading(PLAIN, **option)
