"""An answer as JSON: what `--json` prints and a .json file stores."""

import datetime
import json
from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import Any

from minlat.errors import InputError
from minlat.io import json_text
from minlat.io.answers import held
from minlat.io.document import form
from minlat.io.document.form import FORMAT, check_format
from minlat.model.answer import Improvement, Restart
from minlat.model.clock import DAY, elapsed
from minlat.model.fingerprint import hash_of
from minlat.model.route import Route
from minlat.model.stops import StopId
from minlat.result import Result
from minlat.views.changes import replanned_at
from minlat.views.depots import depots_of
from minlat.views.duties import Duty, duties_of

_SHAPES = 'Give {"routes": [{"stops": [2, 3]}]}, or just the lists of ids: [[2, 3]].'


def as_dict(result: Result) -> dict[str, Any]:
    day_start, now = result.problem.clock.start, replanned_at(result.problem)
    depots, has_steps = depots_of(result), len(result.problem.ids) <= held.MOST_STOPS
    steps = [list(_steps(duty)) if has_steps else None for duty in duties_of(result)] or [[]]
    return {
        "format": FORMAT,
        "objective": result.objective,
        "cost": result.cost,
        "algorithm": result.algorithm,
        "optimal": result.optimal,
        "lower_bound": result.lower_bound,
        "seed": result.seed,
        "seconds": result.seconds,
        **({} if day_start is None else {"day_start": elapsed(day_start % DAY).zfill(8)}),
        "start": result.problem.clock.iso_start(),
        **({} if now is None else {"now": now}),
        "routes": [_route_dict(route) | {"steps": own} for route, own in zip(result.routes, steps, strict=True)],
        "depots_used": [depot.stop for depot in depots.used],
        "depots_unused": [depot.stop for depot in depots.unused],
        "unserved": [asdict(each) for each in result.unserved],
        "violations": [asdict(each) for each in result.violations],
        "skipped": [asdict(each) for each in result.skipped],
        "promises": [],
        "changes": [asdict(each) for each in result.changes],
        "trace": [asdict(improvement) for improvement in result.trace],
        "restarts": [asdict(restart) for restart in result.restarts],
        "account": [
            {"table": use.table, "column": use.column, "role": use.role, "meaning": use.meaning}
            for use in result.problem.details.account
        ],
        "notes": list(result.notes),
        "warnings": list(result.warnings),
        "options": dict(result.problem.details.options),
        "proven_for": None if result.lower_bound is None else hash_of(result.problem),
        **held.fields_of(result),
    }


def as_json(result: Result) -> bytes:
    return (json.dumps(as_dict(result)) + "\n").encode()


def parse_routes(text: str, source: str) -> list[Route]:
    return routes_in(json_text.load(text, source, _SHAPES), source)


def routes_in(answer: Any, source: str) -> list[Route]:
    """Those of our own object, or of bare lists."""
    if isinstance(answer, dict):
        check_format(answer.get("format", FORMAT), source, "answer")
        answer = answer.get("routes")
    if not isinstance(answer, list):
        raise InputError(f"{source}: there is no list of routes. {_SHAPES}")
    if not any(isinstance(route, list | dict) for route in answer):
        answer = [answer]
    return [_route(route, f"{source}, route {number}") for number, route in enumerate(answer, 1)]


def stored_fields(text: str, source: str) -> dict[str, Any]:
    answer = json_text.load(text, source, _SHAPES) if text.strip() else None
    if not isinstance(answer, dict):
        return {}
    check_format(answer.get("format", FORMAT), source, "answer")
    return answer


def how_found(answer: dict[str, Any], result: Result) -> dict[str, Any]:
    """The fields of a Result that tell of its search. A proof or a bound holds only for the problem it was made for."""
    try:
        bound = answer.get("lower_bound")
        has_bound = isinstance(bound, int | float) and not isinstance(bound, bool) and 0 <= bound <= result.cost
        holds = "cost" in answer and (has_bound or answer["optimal"] is True)
        holds = holds and answer.get("proven_for") == hash_of(result.problem)
        return {
            "algorithm": answer["algorithm"] and str(answer["algorithm"]),
            "seed": answer["seed"] and int(answer["seed"]),
            "seconds": float(answer["seconds"]),
            "trace": [Improvement(each["seconds"], each["cost"]) for each in answer["trace"]],
            "restarts": [Restart(*(each[field.name] for field in fields(Restart))) for each in answer["restarts"]],
            "optimal": holds and answer["optimal"] is True,
            "lower_bound": bound if holds and has_bound else None,
        }
    except (KeyError, TypeError, ValueError, OverflowError):
        return {}  # the routes were written by hand, or by another program


def _route_dict(route: Route) -> dict[str, Any]:
    optional = {"return_time": route.return_time, "load": route.load, "end": route.end, "loads": route.loads}
    return {
        "vehicle": route.vehicle,
        "date": route.date and route.date.isoformat(),
        **({} if route.shift is None else {"shift": route.shift}),
        "depot": route.depot,
        "stops": list(route.stops),
        "arrivals": list(route.arrivals),
        "starts": list(route.starts),
        "break_start": route.break_start,
        "finish": route.finish,
        **{name: value for name, value in optional.items() if value is not None},
    }


def _steps(duty: Duty) -> Iterator[dict[str, Any]]:
    """A break has the stop that its vehicle is bound for."""
    ids = duty.plan.problem.ids
    for step, load in zip(duty.steps, duty.loads_after().tolist(), strict=True):
        times = {"arrival": step.arrival, "start": step.start, "leave": step.leave}
        yield {"kind": step.kind, "stop": ids[step.row], "drive": step.leg, **times, "load": load}


def _route(route: object, place: str) -> Route:
    fields = route if isinstance(route, dict) else {}
    vehicle, depot = (
        None if fields.get(key) is None else _name(fields[key], place, what)
        for key, what in (("vehicle", "a vehicle's name"), ("depot", "a depot's id"))
    )
    date, shift = (
        None if fields.get(key) is None else form.converted(fields[key], kind, place, f'"{key}"')
        for key, kind in dict[str, Any](date=datetime.date, shift=int).items()
    )
    return Route(_stops(route, place), [], vehicle=vehicle, depot=depot, date=date, shift=shift)


def _name(name: object, place: str, what: str) -> StopId:
    if isinstance(name, bool) or not isinstance(name, str | int | float):
        raise InputError(f"{place}: {json.dumps(name):.40} is not {what}. Give a number or a string.")
    return name if not isinstance(name, float) else int(name) if name.is_integer() else str(name)


def _stops(route: object, place: str) -> list[StopId]:
    stops = route.get("stops") if isinstance(route, dict) else route
    if not isinstance(stops, list):
        raise InputError(f"{place}: there is no list of stops. {_SHAPES}")
    return [_name(stop, place, "a stop's id") for stop in stops]
