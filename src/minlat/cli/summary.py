"""A result in a few lines, for people."""

import math
from collections.abc import Callable, Iterator
from textwrap import shorten

import numpy as np

from minlat.model import times
from minlat.model.problem import Problem, customer_count, day_of, details_of, known_day, rows_of
from minlat.model.result import Result, Route, above_optimum, plain_number
from minlat.views.changes import changes_by_vehicle, replanned_at
from minlat.views.depots import depots_of
from minlat.views.duties import Duty, duties_of, title_of, unused_of
from minlat.views.left_out import doubts, left_out
from minlat.views.vehicles import amount, vehicles_of
from minlat.views.wording import clock, counted, moment_format

LONGEST_ROUTE_SHOWN = 24  # stops; a longer route shows only its two ends
STOPS_AT_EACH_END = 6
MOST_ROUTES_SHOWN = 10
MOST_LEFT_OUT_SHOWN = 10
MOST_VEHICLES_TOLD, MOST_RETIMED_SHOWN = 30, 2
LONGEST_NOTE = 300  # characters. The files hold the whole of it


def lines(result: Result) -> list[str]:
    problem = result.problem
    size = f"{counted(customer_count(problem), 'customer')}, {problem.objective} objective"
    if details_of(problem).day_start is not None:
        size += f", from {times.moment(problem, 0)}"
    rows = [("Problem", f"{problem.name}: {size}" if problem.name else size), ("Cost", _cost(result))]
    rows += _bound(result)
    if result.algorithm is not None:
        rows.append(("Search", f"{result.algorithm}, seed {result.seed}, {result.seconds:.2f} s"))
    rows += _plain(result) if day_of(problem) is None else _day(result)
    rows += [("Note", shorten(note, LONGEST_NOTE, placeholder=" ...")) for note in result.notes]
    if warnings := doubts(result):
        rows.append(("Check", f"{counted(len(warnings), 'warning')}: the problem may not be the one you meant"))
    return [row(label, text) for label, text in rows]


def row(label: str, text: str) -> str:
    return f"{label:<9}{text}"


def _cost(result: Result) -> str:
    problem = result.problem
    text = plain_number(result.cost)
    if details_of(problem).in_seconds:
        day, weighted = day_of(problem), bool((problem.weights[rows_of(problem).customers()] != 1).any())
        weighted |= day is not None and (
            day.driving_weight > 0 or not all(each.is_required for each in left_out(result))
        )
        text += " weighted seconds" if weighted else f" seconds ({clock(result.cost)})"
    if result.algorithm is None:
        return text
    gap = above_optimum(result.cost, result.lower_bound)
    return f"{text}, {'proven optimal' if result.optimal else gap or 'the best found (not proven optimal)'}"


def _bound(result: Result) -> Iterator[tuple[str, str]]:
    """A working day has none, and cannot ask for one."""
    if result.optimal or result.algorithm is None or day_of(result.problem) is not None:
        return
    if result.lower_bound is None:
        yield "Bound", "none. For a proof or a lower bound, use --algorithm exact --time-limit 60"
    else:
        lower = result.lower_bound if isinstance(result.lower_bound, int) else _rounded_down(result.lower_bound)
        yield "Bound", f"no plan costs less than {lower}"


def _rounded_down(value: float) -> str:
    decimals = 2 if value >= 10 or not value else 3 - math.floor(math.log10(value))
    return plain_number(math.floor(value * 10**decimals) / 10**decimals)


def _plain(result: Result) -> Iterator[tuple[str, str]]:
    problem, moment = result.problem, moment_format(result.problem, plain_number)
    if arrivals := [arrival for route in result.routes for arrival in route.arrivals]:
        yield "Wait", _waits(result, arrivals) + (_back(result.routes[0], moment) if problem.vehicles == 1 else "")
    yield from _fleet(result, moment) if problem.vehicles > 1 and arrivals else _one_route(result)


def _waits(result: Result, waits: list[float]) -> str:
    time = clock if details_of(result.problem).in_seconds else plain_number
    return f"mean {time(float(np.mean(waits)))}, longest {time(max(waits))}"


def _one_route(result: Result) -> Iterator[tuple[str, str]]:
    route, capacity = result.routes[0], result.problem.capacity
    if route.load is not None:
        yield "Load", amount(route.load) + ("" if capacity is None else f" of {amount(capacity)}")
    yield "Route", _stops(route, str(result.problem.depot))


def _fleet(result: Result, time: Callable[[float], str]) -> Iterator[tuple[str, str]]:
    problem, vehicles = result.problem, vehicles_of(result)
    facts = [f"{len(vehicles):,} of {counted(problem.vehicles, 'vehicle')} used"]
    if problem.capacity is not None:
        facts.append(f"capacity {amount(problem.capacity)}")
    if loads := [vehicle.load for vehicle in vehicles if vehicle.load is not None]:
        facts.append(f"heaviest load {amount(max(loads))}")
    yield "Fleet", ", ".join(facts)
    for vehicle, route in zip(vehicles[:MOST_ROUTES_SHOWN], result.routes, strict=False):
        yield f"Route {vehicle.number}", vehicle.described(time) + _back(route, time)
        yield "", _stops(route, str(problem.depot))
    yield from _more(len(vehicles) - MOST_ROUTES_SHOWN, "route")


def _day(result: Result) -> Iterator[tuple[str, str]]:
    problem, duties, unused = result.problem, duties_of(result), unused_of(result)
    services = [step for duty in duties for step in duty.steps if step.order is not None]
    if services:
        yield "Wait", _waits(result, [step.wait for step in services])
    if late := [step.late for step in services if step.late]:
        yield "Late", f"{counted(len(late), 'stop')}, by {times.span(problem, sum(late))} in all"
    if (size := len(known_day(problem).shifts)) > 1:
        idle = ", ".join(_shortened([title_of(shift.name) for shift in unused], STOPS_AT_EACH_END, 2))
        limit = f" (at most {problem.vehicles:,} may be)" * (problem.vehicles < size)
        yield "Fleet", f"{len(duties):,} of {size:,} vehicles used{limit}" + f"; not used: {idle}" * bool(unused)
    yield from _depots(result)
    for duty in duties[:MOST_ROUTES_SHOWN]:
        early = f"; waits {times.span(problem, duty.early)} for windows" if duty.early else ""
        yield (
            "Route",
            f"{duty.title}: {duty.described(moment_format(problem, plain_number))}{early}",
        )
        yield "", _steps(problem, duty)
    yield from _more(len(duties) - MOST_ROUTES_SHOWN, "route")
    yield from _left_out(result)
    yield from _changes(result)


def _depots(result: Result) -> Iterator[tuple[str, str]]:
    if (depots := depots_of(result)).is_news:
        used = ", ".join(_shortened([f"{depot.stop} ({depot.described()})" for depot in depots.used]))
        yield "Depots", depots.headline() + f": {used}" * bool(used)
        if depots.unused:
            yield "", f"not used: {', '.join(_shortened([str(depot.stop) for depot in depots.unused]))}"


def _steps(problem: Problem, duty: Duty) -> str:
    """Each stop with the start of its service."""
    route, names = duty.route, []
    for step in duty.steps:
        name = "(break)" if step.order is None else problem.ids[step.row]
        late = f", {times.span(problem, step.late)} late" if step.late else ""
        names.append(f"{name} at {times.moment(problem, step.start)}{late}")
    ends = [] if route.end is None else [str(route.end)]
    return " > ".join([str(route.depot), *_shortened(names), *ends])


def _left_out(result: Result) -> Iterator[tuple[str, str]]:
    if missing := left_out(result):
        required = sum(each.is_required for each in missing)
        kinds = {"required": required, "optional": len(missing) - required}
        yield "Left out", " and ".join(counted(count, f"{kind} stop") for kind, count in kinds.items() if count)
        yield from (("", f"{each.stop}: {each.reason}") for each in missing[:MOST_LEFT_OUT_SHOWN])
        yield from _more(len(missing) - MOST_LEFT_OUT_SHOWN, "stop")


def _changes(result: Result) -> Iterator[tuple[str, str]]:
    """A line for each vehicle. Several stops that only shift in time are counted."""
    if (now := replanned_at(result.problem)) is None:
        return
    told = changes_by_vehicle(result)
    yield "Changes", f"at {times.moment(result.problem, now)}" + ": none" * (not told)
    for title, changes in list(told.items())[:MOST_VEHICLES_TOLD]:
        retimed = [each.sentence for each in changes if each.kind == "retimed"]
        texts = _shortened([each.sentence for each in changes if each.kind != "retimed"])
        texts += retimed if len(retimed) <= MOST_RETIMED_SHOWN else [f"{len(retimed)} stops have new times"]
        yield "", f"{title}: {'; '.join(texts)}"
    yield from _more(len(told) - MOST_VEHICLES_TOLD, "changed vehicle")


def _more(count: int, noun: str) -> Iterator[tuple[str, str]]:
    if count > 0:
        yield "More", f"{counted(count, noun)} not shown. A .html, .xlsx or .csv answer, or --json, has them all."


def _back(route: Route, time: Callable[[float], str]) -> str:
    return "" if route.return_time is None else f"; back at the depot at {time(route.return_time)}"


def _stops(route: Route, depot: str) -> str:
    names = _shortened([str(stop) for stop in route.stops])
    return " > ".join([depot, *names, *([] if route.return_time is None else [depot])])


def _shortened(names: list[str], most: int = LONGEST_ROUTE_SHOWN, kept: int = STOPS_AT_EACH_END) -> list[str]:
    return names if len(names) <= most else [*names[:kept], f"({len(names) - 2 * kept:,} more)", *names[-kept:]]
