"""From a request in VROOM's terms to its reply. The command and the service both go this way."""

from collections.abc import Mapping
from dataclasses import replace
from time import perf_counter
from typing import Annotated, Any, NamedTuple

import msgspec
from msgspec import Meta

from minlat.errors import BrokenRules, InputError, MinlatError, RoutingError, gathered_warnings, warn
from minlat.io import sources
from minlat.io.options import ReadOptions
from minlat.io.read import Named, read
from minlat.io.roads.choice import router_of
from minlat.io.roads.lines import StraightLines
from minlat.io.text import Upload, decode
from minlat.io.vroom import problem as vroom
from minlat.io.vroom import steps, travel, vehicles
from minlat.io.vroom.entries import Entry, warn_of_unknown_keys
from minlat.io.vroom.solution import Json, solution_of
from minlat.model.answer import missed_warning
from minlat.model.problem import Problem, with_details
from minlat.model.roads import Roads
from minlat.model.trade import allowance_of
from minlat.questions import drafting
from minlat.result import Result, evaluate
from minlat.solver import solve
from minlat.views.tracks import road_warnings

INTERNAL_ERROR, INPUT_ERROR, ROUTING_ERROR = 1, 2, 3
FULL_EXPLORATION = 5  # each level below it halves the effort
LEAST_SECONDS = 0.001
_SHOWN = ("late", "overtime", "capacity", "skills", "max_stops", "pickup")  # the violations that VROOM has a cause for


class VroomOptions(msgspec.Struct, omit_defaults=True):
    """A problem's `options`: those of vroom-express, and then minlat's own."""

    g: Annotated[bool | None, Meta(description="Give each route its geometry and its distances.")] = None
    c: Annotated[bool | None, Meta(description="Plan mode: time the vehicles' steps, and show violations.")] = None
    t: Annotated[int, Meta(ge=0, description="The most threads.")] | None = None
    x: Annotated[int, Meta(ge=0, description="Exploration. Each level below 5 halves the effort.")] | None = None
    l: Annotated[float, Meta(ge=0, le=1e12, description="The most seconds of search.")] | None = None  # noqa: E741
    extra_wait: Annotated[str | None, Meta(description="As in 5%. With any, the least driving.")] = None
    speed: Annotated[float | None, Meta(description="Km/h in a straight line.")] = None
    answers: Annotated[dict[str, str] | None, Meta(description="To the questions of an earlier reply.")] = None
    seed: Annotated[int, Meta(ge=0)] | None = None


class Request(NamedTuple):
    problem: Problem
    settings: VroomOptions
    loading: float  # seconds
    warnings: tuple[str, ...]
    crews: list[vehicles.Crew]  # in plan mode
    roads: Roads | None  # for the geometry. The problem has none, so that it can be searched on any machine


def document_in(upload: Upload) -> dict[str, Any]:
    document = sources.json_document(decode(upload.data, upload.name), upload.name)
    if not vroom.recognises(document):
        raise InputError(f'{upload}: this is no problem of VROOM\'s. It needs "vehicles", and "jobs" or "shipments".')
    return document


def profiles_of(document: dict[str, Any], called: str) -> set[str]:
    return {crew.profile for crew in vehicles.read(Entry(document, called))}


def has_times(document: dict[str, Any]) -> bool:
    return bool(document.get("matrices") or document.get("matrix"))


def request_of(document: dict[str, Any], called: str, routers: Mapping[str, str], **flags: Any) -> Request:
    """`routers` has a map or a server, which is only `Offered`. The `flags` beat the problem's own `options`."""
    began, own = perf_counter(), Entry(document, called).part("options")
    stated = {name: own.get(name) for name in VroomOptions.__struct_fields__}
    stated |= {name: bool(stated[name]) for name in ("g", "c")}
    try:
        settings = msgspec.convert(stated, VroomOptions, strict=False)
    except msgspec.ValidationError as error:
        raise own.error(f"{str(error)[:200]}.") from None
    answers = {**(settings.answers or {}), **flags.pop("answers", {})}
    settings = msgspec.structs.replace(settings, **{name: each for name, each in flags.items() if each is not None})
    allowance_of(settings.extra_wait or "0%")
    with gathered_warnings() as warnings:
        with drafting(answers):
            warn_of_unknown_keys([own])
            problem = read(Named(document, called), speed=settings.speed, answers=answers, **routers)  # type: ignore[arg-type]
        if problem.details.vroom is None:
            raise InputError(f"{called}: this is a problem in minlat's own form, not in VROOM's.")
        if not has_times(document) and not problem.details.roads and settings.speed is None:
            cure = "For road times, give minlat a map or an OSRM server."
            warn(f"travel times are straight lines at an assumed speed. {cure}")
        roads = (problem.details.roads or _for_geometry(problem, document, routers, called)) if settings.g else None
    crews = vehicles.read(Entry(document, called)) if settings.c else []
    return Request(with_details(problem, roads=None), settings, perf_counter() - began, tuple(warnings), crews, roads)


def _for_geometry(problem: Problem, document: dict[str, Any], routers: Mapping[str, str], called: str) -> Roads:
    """Where the times are not by road."""
    if not problem.places.geographic:
        raise InputError(
            f"{called}: a geometry needs the [longitude, latitude] of every place. Give them, or ask for none."
        )
    mode = travel.mode_of(vehicles.read(Entry(document, called))[0].profile)
    if routers and mode and not problem.places.profiles:
        try:
            return router_of(ReadOptions(**routers), mode)  # type: ignore[arg-type]
        except InputError as error:
            raise RoutingError(str(error)) from None
    warn("the geometry is of straight lines, since no roads are known for these vehicles.")
    return StraightLines()


def reply_to(request: Request, result: Result | None = None) -> Json:
    """`result` is that of its search, if that was done elsewhere."""
    problem, settings = request[:2]
    if result is None:
        result = _as_given(problem) if settings.c else solve(problem, **search_options(request))
    if request.roads is not None:
        result = replace(result, problem=with_details(result.problem, roads=request.roads))
    began, solution = perf_counter(), solution_of(result)
    for failure in road_warnings(result):
        raise RoutingError(failure)
    if settings.c:
        steps.check_fixed_times(request.crews, solution)
    times = {"loading": request.loading, "routing": (perf_counter() - began) * bool(settings.g)}
    solution["summary"]["computing_times"] |= {name: round(1000 * seconds) for name, seconds in times.items()}
    warnings = [each for each in dict.fromkeys([*request.warnings, *result.warnings]) if each != missed_warning(result)]
    return solution | ({"warnings": warnings} if warnings else {})


def error_code(error: BaseException) -> int:
    if isinstance(error, RoutingError):
        return ROUTING_ERROR
    return INPUT_ERROR if isinstance(error, MinlatError) else INTERNAL_ERROR


def _as_given(problem: Problem) -> Result:
    try:
        return evaluate(problem, problem.details.suggested)
    except BrokenRules as error:
        for violation in (each for each in error.result.violations if each.code not in _SHOWN):
            raise InputError(f"in the steps, {violation.message}") from None
        return error.result


def search_options(request: Request) -> dict[str, Any]:
    """Those of `solve`. VROOM's limit only cuts a search short, where minlat's own would be used up."""
    from minlat.algorithms.day.memetic import usual_kicks
    from minlat.engine.day.scaling import ScaledDay

    settings = request.settings
    halvings = 0 if settings.x is None else max(0, FULL_EXPLORATION - settings.x)
    is_usual = not halvings and settings.l is None
    return {
        "time_limit": None if settings.l is None else max(settings.l, LEAST_SECONDS),
        "iterations": None if is_usual else usual_kicks(ScaledDay(request.problem)) >> halvings,
        "extra_wait": settings.extra_wait,
        "seed": 1 if settings.seed is None else settings.seed,
        "workers": settings.t or None,
    }
