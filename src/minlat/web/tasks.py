"""What the workers do. The front process never opens a problem: to it, one is only bytes."""

import json
import os
import pickle
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from functools import wraps
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple, ParamSpec, TypeVar

from minlat import limits, solver
from minlat.algorithms.effort import KICKS_PER_SECOND, effort_for
from minlat.algorithms.paper.settings import PaperSettings
from minlat.errors import InfeasibleError, InputError, MinlatError, MinlatWarning
from minlat.io import vroom_requests
from minlat.io.answers import claims, drivers
from minlat.io.answers.json import as_dict, as_json
from minlat.io.answers.names import VEHICLE
from minlat.io.load import as_found, checked_answer, routes_in
from minlat.io.read import read
from minlat.io.replan import day_to_replan
from minlat.io.text import Upload
from minlat.io.write import check_format, content_of
from minlat.model.answer import Progress, with_warnings
from minlat.model.problem import Problem, with_details
from minlat.pools.pool import Tell
from minlat.questions import drafting
from minlat.result import Result
from minlat.spelling import Offered, spelt_as
from minlat.web.options import READING
from minlat.web.orders import SHEETS, Order
from minlat.web.refusals import Refusal
from minlat.web.settings import Settings

VERSION = metadata.version("minlat")
NICENESS = 5  # of a worker, so that the front process answers at once however busy the cores are
_OUT_OF_MEMORY_FIRST = "500"  # of 1,000: Linux then ends a worker, and not the front process
P = ParamSpec("P")
T = TypeVar("T")


class Job(NamedTuple):
    """A search that is ready to start."""

    packed: bytes
    seconds: float  # that it is expected to take
    is_by_road: bool = False
    request: bytes = b""  # what else VROOM's reply needs


class Found(NamedTuple):
    content: bytes  # the answer; or for VROOM's reply, the Result
    cost: float


def _task(function: Callable[P, T]) -> Callable[P, T | Refusal]:
    """It returns its failure. Warnings name customers, so they go into the answer alone."""

    @wraps(function)
    def guarded(*arguments: P.args, **keywords: P.kwargs) -> T | Refusal:
        warnings.filterwarnings("ignore", category=MinlatWarning)
        try:
            with spelt_as("fields"):
                return function(*arguments, **keywords)
        except Exception as error:
            return Refusal.of(error)

    return guarded


@_task
def read_with(settings: Settings, function: Callable[..., T], arguments: tuple[Any, ...], _: Tell | None) -> T:
    """Every task of a reader. Its functions below take the settings first."""
    with limits.lowered_to(settings.limits.stops):
        return function(settings, *arguments)


@_task
def compile_step(step: int, _: Tell | None) -> None:
    from minlat.algorithms.everything import STEPS
    from minlat.engine.jit import announcing_compilation

    with announcing_compilation():
        STEPS[step]()


def settle_in(_: Tell | None) -> None:
    """A signal to the whole group is for the front process, whose end is also this one's."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    warnings.simplefilter("ignore")
    with suppress(AttributeError, OSError):
        os.nice(NICENESS)
        Path("/proc/self/oom_score_adj").write_text(_OUT_OF_MEMORY_FIRST)


def job_of(settings: Settings, order: Order) -> Job:
    """Everything that can be wrong with an order shows here."""
    options = {name: each for name, each in order.options.items() if name not in READING}
    keywords = _keywords(settings, order)
    if "earlier" in order.files:
        terms = {name: options.pop(name, None) for name in ("now", "done", "min_gain")}
        problem = day_to_replan(order.files["problem"], order.files["earlier"], keywords, **terms)
    else:
        problem = read(order.files["problem"], **keywords)
    limits.check_lowered(len(problem.ids))
    if (initial := order.files.get("initial")) is not None:
        with drafting(keywords.get("answers")):
            options["initial"] = routes_in(initial, problem, claims.stored(initial))
    if "settings" in options:
        for name in options["settings"].keys() - {each.name for each in fields(PaperSettings)}:
            raise InputError(f'"settings" has {name[:40]!r}, which is no parameter of gils, dm or mdm.')
        options["settings"] = PaperSettings(**options["settings"])
    solver.check_options(problem, **options)
    return job_for(settings, problem, options, as_json)


def _keywords(settings: Settings, order: Order) -> dict[str, Any]:
    files = {name: order.files[name] for name in SHEETS if name in order.files and name != "problem"}
    return {name: each for name, each in order.options.items() if name in READING} | files | _routers(settings)


def _routers(settings: Settings) -> dict[str, Any]:
    return {name: Offered(each) for name, each in settings.routers.items()}


def job_for(settings: Settings, problem: Problem, options: dict[str, Any], finish: Callable[[Any], bytes]) -> Job:
    """`finish` packs its Result, or with `extra_waits` among the options its Trade."""
    seconds = options.get("time_limit") or settings.limits.seconds
    if options.get("algorithm", "auto") in ("auto", "memetic"):
        kicks = effort_for(len(problem.ids), options.get("iterations"), options.get("time_limit")).kicks
        seconds = min(seconds, kicks / KICKS_PER_SECOND * (2 if options.get("extra_wait") else 1))
    packed = pickle.dumps((with_details(problem, roads=None), options, finish))
    return Job(pickle.dumps((VERSION, packed)), seconds, problem.details.roads is not None)


@_task
def search(packed: bytes, threads: int, most: float, tell: Any) -> Found:
    """`most` is the service's limit on its seconds."""
    version, packed = pickle.loads(packed)
    if version != VERSION:
        raise InputError(f"the worker has minlat {VERSION}, and the service {version}. Install the same.")
    problem, options, finish = pickle.loads(packed)
    cuts = list[str]()

    def progress(now: Progress) -> bool:
        if tell(tuple(None if each is None else float(each) for each in now)):
            cuts.append("the search was stopped early, as asked.")
        elif now.seconds > most and not options.get("time_limit"):
            cuts.append(
                f"the search was cut short at the service's limit of {most:g} s. A time limit gives a better plan."
            )
        return bool(cuts)

    tell(tuple(Progress(0.0, 0.0, None)))
    options["workers"] = min(options.get("workers") or threads, threads)
    if "extra_waits" in options:
        return Found(finish(plans := solver.trade(problem, progress=progress, **options)), float(plans["0%"].cost))
    result = solver.solve(problem, progress=progress, **options)
    return Found(finish(with_warnings(result, cuts[:1])), float(result.cost))


def verdict_on(settings: Settings, order: Order) -> bytes:
    faults = list[str]()
    try:
        result, _ = checked_answer(order.files["answer"], order.files.get("problem"), _keywords(settings, order))
    except InfeasibleError as error:
        result, faults = error.result, error.faults
    return json.dumps({"valid": not faults, "faults": faults, "answer": result and as_dict(result)}).encode()


def output_of(settings: Settings, order: Order, extension: str, vehicle: str | None) -> bytes:
    with limits.lowered_to(None):  # the limit may have been higher when it was planned
        result = _result_of(settings, order)
    check_format(f"{'plan' if vehicle is None else VEHICLE}{extension}", result.problem)
    return content_of(result, extension) if vehicle is None else drivers.content_for(result, vehicle, extension)


def _result_of(settings: Settings, order: Order) -> Result:
    """Only the sheets have the private columns, and lead to the roads.

    Where they no longer give the same problem, as under another map, the answer stands on the one that it holds.
    """
    answer, keywords = order.files["answer"], _keywords(settings, order._replace(options={}))
    with suppress(MinlatError):
        result, said = checked_answer(answer, order.files["problem"], keywords)
        if said:
            return as_found(result, said)
    return as_found(*checked_answer(answer, None, {}))


def vroom_job(settings: Settings, body: bytes) -> Job | bytes:
    """In plan mode there is no search, so this is the reply."""
    document = vroom_requests.document_in(Upload(called := "the request", body))
    request = vroom_requests.request_of(document, called, _routers(settings))
    if request.settings.c:
        return json.dumps(vroom_requests.reply_to(request)).encode()
    options = vroom_requests.search_options(request)
    options["time_limit"] = options["time_limit"] and min(options["time_limit"], settings.limits.seconds)
    rest = pickle.dumps(request[1:])
    return job_for(settings, request.problem, options, pickle.dumps)._replace(request=rest)


def vroom_reply(_: Settings, request: bytes, found: bytes) -> bytes:
    result = pickle.loads(found)
    return json.dumps(
        vroom_requests.reply_to(vroom_requests.Request(result.problem, *pickle.loads(request)), result)
    ).encode()
