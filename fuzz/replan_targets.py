"""Ways to fuzz replanning: a plan's problem, the done column, the time of day, and a router's steps."""

import json
import warnings
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import samples
from samples import saved

from minlat import MinlatWarning, evaluate, read, read_answer
from minlat.io import json_text
from minlat.io.answers.json import as_json
from minlat.io.replan import day_to_replan
from minlat.io.roads import osrm_reply
from minlat.io.text import read_text
from minlat.model.plan.schedule import schedule
from minlat.model.problem import with_details
from minlat.result import result_of
from minlat.views.itineraries import Itineraries
from minlat.views.phones import phones_in

JOBS = [
    ["id", "lat", "lon", "window", "service (min)", "demand", "Done"],
    ["A", 52.2003, 0.1391, "8:00-11:00", 30, 1, "8:40"],
    ["B", 52.2142, 0.1128, "", 45, 2, "yes"],
    ["C", 52.2011, 0.1201, "after 12:00", 20, 0, "no"],
    ["D", 52.1987, 0.1302, "", 20, 1, ""],
]
CREWS = [
    ["id", "Home lat", "Home lon", "shift", "capacity", "break", "break_from", "break_to"],
    ["North", 52.21, 0.13, "8:00-17:00", 9, 30, "9:00", "10:00"],
    ["South", 52.19, 0.12, "8:30-17:00", 9, "", "", ""],
]
STEP = {"geometry": {"coordinates": [[0.1391, 52.2003], [0.1391, 52.2003], [0.1128, 52.2142]]}}


def _carried_on(stops: Path, plan: Path, crews: Path, now: str) -> bytes:
    """The plan before, if it still holds. No search runs, so that each try is quick."""
    options = {"fleet": crews, "speed": 20, "answers": {"unmarked": "as-planned"}}
    day = day_to_replan(stops, plan, options, now=now, done=None, min_gain=None)
    if (before := schedule(day, day.past.planned(day.rows, day.fleet))).violations:
        before = schedule(day, [course.rows for course in day.past.courses])
    Itineraries(result := result_of(before))
    json.loads(answer := as_json(result), parse_constant=int)  # which refuses NaN
    return answer


@cache
def answers() -> tuple[bytes, bytes]:
    """A plan, and the same after its first row and its second vehicle have gone."""
    with TemporaryDirectory() as name, warnings.catch_warnings(action="ignore", category=MinlatWarning):
        folder = Path(name)
        problem = read(
            saved(folder, "jobs.csv", JOBS), fleet=saved(folder, "crews.csv", CREWS), columns={"private": "Done"}
        )
        first = as_json(evaluate(with_details(problem, options={}), [["A", "B", "C"], ["D"]]))
        fewer = saved(folder, "fewer.csv", [JOBS[0], *JOBS[2:]]), saved(folder, "north.csv", CREWS[:2])
        return first, _carried_on(fewer[0], saved(folder, "plan.json", first), fewer[1], "10:00")


def as_plan(path: Path) -> None:
    stops, crews = saved(path.parent, "fewer.csv", [JOBS[0], *JOBS[2:]]), saved(path.parent, "north.csv", CREWS[:2])
    _carried_on(stops, path, crews, "10:30")
    read_answer(path, stops, fleet=crews, speed=20)


def as_stops(path: Path, now: str = "10:30") -> None:
    _carried_on(path, saved(path.parent, "plan.json", answers()[0]), saved(path.parent, "crews.csv", CREWS), now)


def as_words(path: Path) -> None:
    text = read_text(path)
    assert all(set(phone.link) <= set("tel:+0123456789") for phone in phones_in(text))
    as_stops(saved(path.parent, "jobs.csv", JOBS), text)


def as_route_reply(path: Path) -> None:
    if isinstance(reply := json_text.load(read_text(path), path.name), dict):
        osrm_reply.ways(reply, 3, path.name)


def ways() -> list[tuple]:
    """The arguments of each `targets.Way`."""
    reply = {"code": "Ok", "routes": [{"legs": [{"distance": 12.5, "steps": [STEP, STEP]}] * 2}]}
    return [
        ("a.json", as_plan, list(answers())),
        ("a.csv", as_stops, [samples.delimited(JOBS)]),
        ("a.txt", as_words, ["10:30", "1030", "150 min", "2030-03-04 10:30", "+44 (0)7700 900123 / 01632 960001"]),
        ("a.json", as_route_reply, [json.dumps(reply)]),
    ]
