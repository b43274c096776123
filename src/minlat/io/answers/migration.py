"""Answers of format 1, which releases 0.1 and 0.2 wrote, as today's readers need them.

Nothing else knows of that format. What comes out of here is judged by today's rules.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import takewhile
from typing import Annotated, Any, NamedTuple

import msgspec

from minlat.errors import InputError, warn
from minlat.io.document import form
from minlat.io.document.form import Amount, Count, Time
from minlat.io.roles import GOODS_ROLES, RELOAD_ROLES
from minlat.io.tables.sheets import Row, Sheet
from minlat.model.problem import Problem
from minlat.model.route import Route
from minlat.model.spread import spread_of, spread_of_legs
from minlat.model.steps import Break, Step, with_breaks
from minlat.model.stops import StopId
from minlat.result import Result
from minlat.solver import solve
from minlat.views.colours import colour_of

MOST_PROVEN = 21, 18  # customers that subsets took: of one vehicle, and of a fleet
COST_TOLERANCE = 1e-9

# ---- The record, which held only what replanning needed


class _Stop(msgspec.Struct):
    id: StopId
    is_base: bool = False
    place: tuple[float, float] | None = None  # on the map, with any longitude first
    point: tuple[float, ...] | None = None  # from which its times were computed, if that was not its place
    weight: Amount = 1
    windows: tuple[tuple[Time | None, Time | None], ...] = ()
    loads: tuple[Amount, ...] = ()
    since: Amount | None = None
    aboard: StopId | None = None
    is_closed: bool = False
    onward: tuple[Amount | None, ...] = ()


class _Visit(msgspec.Struct):
    stop: StopId
    leg: Amount
    arrival: Amount
    start: Amount
    leave: Amount


class _Log(msgspec.Struct):
    name: StopId
    start: StopId
    opens: Amount
    end: StopId | None = None
    until: Time | None = None
    visits: tuple[_Visit, ...] = ()
    rest: tuple[Amount, Amount] | None = None  # the break's start and length
    last_leg: Amount = 0
    finish: Amount = 0
    fixed: Count = 0  # visits that were past when the plan was made
    broken_at: Amount | None = None
    has_left: bool = False


class _Record(msgspec.Struct):
    format: Annotated[int, msgspec.Meta(ge=1, le=1)]
    in_seconds: bool
    stops: tuple[_Stop, ...]
    vehicles: tuple[_Log, ...]
    day_start: Amount | None = None
    measures: tuple[str, ...] = ()
    name: str = ""
    now: Amount | None = None
    before: tuple[form.Booking, ...] = ()
    collected: bool = False


def from_workbook(hidden: dict[str, Any]) -> dict[str, Any]:
    """An answer's fields, from what its workbook's hidden sheet holds."""
    return {"format": 1, "record": hidden} if hidden.get("format") == 1 else hidden


def asks_nothing(said: dict[str, Any]) -> bool:
    """It was planned before there were questions, by the readings that a draft goes on with. So it opens by those."""
    return said.get("format", int("options" in said)) == 1  # a workbook with no record has no format


def answers_of(said: dict[str, Any]) -> dict[str, str]:
    """Where a draft goes on with another reading than that."""
    return {"no-place": "plan"} if asks_nothing(said) else {}


def unread_roles(said: dict[str, Any]) -> tuple[str, ...]:
    """Their columns were passed over when it was planned. To read them now could skip its stops and its vehicles."""
    of_jobs = ("status", "date", "setup", "finish_by", "reported", "sla", "must", "allowed", "barred")
    of_fleet = ("available", "unavailable", "speed_factor", "pace", "profile", "current_lat", "current_lon")
    return (*of_jobs, *GOODS_ROLES, *of_fleet, *RELOAD_ROLES) if asks_nothing(said) else ()


def is_replanned(said: dict[str, Any]) -> bool:
    held = said.get("record") if said.get("format") == 1 else said.get("problem")
    return isinstance(held, dict) and held.get("now", held.get("past")) is not None


def with_problem(said: dict[str, Any], source: str) -> dict[str, Any]:
    """The record becomes a problem that lacks its travel times, and the plan's steps."""
    if said.get("format") != 1 or said.get("record") is None:
        return said
    record = form.converted(said["record"], _Record, source, "its record")
    logs = sorted(record.vehicles, key=lambda log: log.broken_at is not None)
    has_places = all(stop.place for stop in record.stops)
    services = {visit.stop: visit.leave - visit.start for log in logs for visit in log.visits}
    stops = [
        {"id": stop.id, "place": row, "weight": stop.weight, "service": services.get(stop.id, 0), "demand": stop.loads}
        | ({"row": row, "choosable": False} if stop.is_base else {"windows": stop.windows, "reported": stop.since or 0})
        | ({"collected": True} if record.collected and not stop.is_base else {})
        for row, stop in enumerate(record.stops)
    ]
    problem = {
        "name": record.name,
        "clock": {"in_seconds": record.in_seconds, "start": record.day_start},
        "places": [stop.place for stop in record.stops] if has_places else None,
        "travel": {
            "points": [stop.point or stop.place for stop in record.stops]
            if any(s.point for s in record.stops)
            else None,
            "known": [(stop.id, stop.onward) for stop in record.stops if stop.onward],
        },
        "depots": [stop for stop in stops if "row" in stop],
        "jobs": [stop for stop in stops if "row" not in stop],
        "measures": record.measures or ("",),
        "shifts": [
            {"vehicle": log.name, "start": log.start, "end": log.end, "from": log.opens}
            | {"until": None if log.until is None else max(log.until, log.opens)}
            for log in logs
        ],
        "past": None if record.now is None else _past(record, logs),
    }
    return said | {"problem": problem, "planned_steps": [_steps(log) for log in logs]}


def _steps(log: _Log, count: int | None = None) -> list[dict[str, Any]]:
    """All of them; or up to so many visits, and then without the break and the end."""
    ids = [log.start, *(visit.stop for visit in log.visits), log.end]
    steps = [Step("start", 0, 0, log.opens, log.opens, log.opens)]
    steps += (Step("stop", at, v.leg, v.arrival, v.start, v.leave) for at, v in enumerate(log.visits[:count], 1))
    if len(steps) == 1:
        return []
    if count is None:
        steps += [Step("end", len(steps), log.last_leg, log.finish, log.finish, log.finish)] * (log.end is not None)
        steps = with_breaks(steps, [Break(*log.rest)] if log.rest else [])
    return [msgspec.to_builtins(form.Step(step.kind, ids[step.row], *step[2:6])) for step in steps]  # type: ignore[arg-type]


def _past(record: _Record, logs: list[_Log]) -> dict[str, Any]:
    def course(log: _Log) -> dict[str, Any]:
        fixed, is_over = log.visits[: log.fixed], 0 < len(log.visits) == log.fixed
        has_paused = log.rest is not None and log.rest[0] < max([record.now or 0, *(each.start for each in fixed)])
        ending = [step for step in _steps(log) if step["kind"] == "end" and is_over]
        facts = {"has_left": log.has_left or bool(fixed), "broken_at": log.broken_at, "ending": ending}
        return {"steps": _steps(log, log.fixed), "breaks": [log.rest] * has_paused, **facts}

    return {
        "now": record.now,
        "shifts": list(map(course, logs)),
        "order": list(map(logs.index, record.vehicles)),
        "before": msgspec.to_builtins(record.before),
        "aboard": [(stop.id, stop.aboard) for stop in record.stops if stop.aboard is not None],
        "closed": [stop.id for stop in record.stops if stop.is_closed],
    }


# ---- Row numbers, by which stops went unless their column was headed id or name


def options_of(said: dict[str, Any]) -> Any:
    """The remembered options, in which a depot or an end could be a row's number. Its record had one more."""
    options, notes, record = said.get("options", {}), str(said.get("notes")), said.get("record")
    if isinstance(record, dict) and isinstance(options, dict) and record.get("collected") is True:
        options = options | {"collected": True}
    if said.get("format") != 1 or not isinstance(options, dict) or options.keys().isdisjoint({"depot", "end"}):
        return options
    if "The stops are numbered from 0" in notes and "Columns read" in notes:
        return options | {
            "columns": {**(chosen if isinstance(chosen := options.get("columns"), dict) else {}), "id": ""}
        }
    stops = record.get("stops") if isinstance(record, dict) else None
    ids = [str(stop.get("id")) for stop in stops if isinstance(stop, dict)] if isinstance(stops, list) else []
    by_number = {str(row): stop for row, stop in enumerate(ids)} | {stop: stop for stop in ids}

    def named(given: Any) -> Any:
        return list(map(named, given)) if isinstance(given, list) else by_number.get(str(given), given)

    return options | {name: named(options[name]) for name in ("depot", "end") if name in options}


def routes_of(said: dict[str, Any], routes: list[Route], problem: Problem) -> list[Route]:
    """A table's ids are text, so whole numbers from 0 are rows."""
    stops, ids = [stop for route in routes for stop in route.stops], problem.ids
    are_rows = all(isinstance(stop, int) and 0 <= stop < len(ids) and isinstance(ids[stop], str) for stop in stops)
    if said.get("format") != 1 or "cost" not in said or not are_rows:
        return routes
    return [Route([ids[int(stop)] for stop in route.stops], [], vehicle=route.vehicle) for route in routes]


# ---- Sheets, which had a number, a name and a colour for each vehicle


class _Owner(NamedTuple):
    """A row's cells. `number` is that of its route, unless a name was typed over it."""

    place: str
    number: str
    name: str
    colour: str


def sheet_of(sheet: Sheet, headings: list[str], problem: Problem) -> tuple[Sheet, list[str]]:
    """With ids under "stop", names under "vehicle", and their headings. The rows are those below the headings."""

    def cells(heading: str) -> list[str]:
        at = headings.index(heading) if heading in headings else len(headings)
        return [str(row.cells[at]) if at < min(len(row.cells), len(headings)) else "" for row in sheet.rows]

    changed: dict[str, list[str]] = {}
    for heading in (each.casefold() for kind in ("id", "address id") for each in problem.details.headings_of(kind)):
        own = cells(f"{heading} (input)" if f"{heading} (input)" in headings else heading)
        numbered = {str(row): str(stop) for row, stop in enumerate(problem.ids)}
        if "stop" in headings and all(own) and list(map(numbered.get, cells("stop"))) == own:
            changed["stop"] = own
    ours = takewhile(lambda heading: heading not in ("kind", "vehicle_finish"), headings)  # the user's own come later
    if "vehicle_name" in ours and (problem.is_day or "kind" in headings):
        numbers = (re.sub(r"^([0-9]+)[.,]0+$", r"\1", number) for number in cells("vehicle"))  # pandas saves 2 as 2.0
        places = map(sheet.place, sheet.rows)
        owners = list(map(_Owner, places, numbers, cells("vehicle_name"), cells("vehicle_colour")))
        is_job = [bool(stop) for stop in cells("stop")] if "stop" in headings else [True] * len(owners)
        names = _names([each for each, kept in zip(owners, is_job, strict=True) if kept], problem.fleet.shifts_of)
        changed["vehicle"] = [next(names) if kept else "" for kept in is_job]
        changed["vehicle_finish"] = cells("vehicle_finish")  # by which a day's sheet is known
    if not changed:
        return sheet, headings
    rows = [Row(row.line, [*own, *row.cells]) for row, *own in zip(sheet.rows, *changed.values(), strict=True)]
    return replace(sheet, rows=rows), [*changed, *headings]


def _names(owners: list[_Owner], fleet: Container[str]) -> Iterator[str]:
    """To hand a job over, either cell may have been changed. Nobody changes the colour, so it tells which."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for owner in (owner for owner in owners if owner.name):
        counts[owner.colour or _colour(owner.number)][owner.name] += 1
    usual = {colour: names.most_common(1)[0][0] for colour, names in counts.items() if colour}
    return (_name(owner, usual, fleet) for owner in owners)


def _name(owner: _Owner, usual: dict[str, str], fleet: Container[str]) -> str:
    place, number, name, colour = owner
    if not number or (name and colour and colour == _colour(number)):
        return name
    by_number = usual.get(_colour(number), number if number in fleet or not _colour(number) else None)
    if by_number is not None and (not name or name in (by_number, usual.get(colour))):
        return by_number
    if by_number is None and name in ("", usual.get(colour)):
        raise InputError(f'{place}: no route has the number {number}. Write the vehicle\'s name under "vehicle_name".')
    if by_number is not None:
        warn(f"{place}: the vehicle is {number!r}, but its name is {name!r}. The name was followed.")
    return name


def _colour(number: str) -> str:
    return colour_of(int(number)) if number.isdecimal() and len(number) < 9 and int(number) else ""


# ---- Proofs


def with_true_proof(said: dict[str, Any], result: Result) -> Result:
    """A small problem was proven in rounded numbers, which one huge number could make useless."""
    problem = result.problem
    if said.get("format") != 1 or not result.optimal or len(problem.rows.free()) > MOST_PROVEN[problem.vehicles > 1]:
        return result
    if not any(
        s.is_wide for s in (spread_of_legs(problem.travel), spread_of(problem.service), spread_of(problem.weights))
    ):
        return result
    least = solve(problem, algorithm="exact").cost
    return result if result.cost <= least * (1 + COST_TOLERANCE) else replace(result, optimal=False, lower_bound=least)
