"""The dispatcher's page: one HTML file with nothing to fetch, which shows a plan and what it gains."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from minlat.model.problem import Problem, customer_count, day_of, details_of, rows_of
from minlat.model.result import Result
from minlat.views import day_page, wording
from minlat.views.canvas import PLAN_STYLES, private_axes, rendered
from minlat.views.comparison import Compared, compare
from minlat.views.duties import hours, title_of
from minlat.views.itineraries import Itineraries
from minlat.views.left_out import doubts
from minlat.views.page_map import PageMap
from minlat.views.picture import WIDTH
from minlat.views.served_plot import draw_served
from minlat.views.templates import filled, script
from minlat.views.timeline import Timeline
from minlat.views.vehicles import Vehicle, amount, vehicles_of

MOST_ROWS = 10_000  # a browser lays out this many in a second or two, and they print on some 300 sheets
MOST_LEFT_OUT = 200  # they stand above the plan
MOST_CHECKS = 12
DENSITIES = {"few": 80, "many": 2000, "crowd": math.inf}  # the most stops for each size of pin

FleetRow = tuple[Vehicle, str, dict[str, str]]  # with its title, and its cells by heading


class Entry(NamedTuple):
    """One plan's figure and, for a comparison, how this plan differs from it."""

    text: str
    change: str = ""
    better: bool = False


def as_html(result: Result) -> bytes:
    problem, plans = result.problem, compare(result)
    in_seconds = details_of(problem).in_seconds
    lists, customers, served = Itineraries(result, MOST_ROWS), customer_count(problem), private_axes(WIDTH, 3.1)
    draw_served(served, result, plans)
    day = None if day_of(problem) is None else day_page.day_values(result)
    stops = [line for each in lists.used for line in each.lines if line.kind == "stop"]
    return filled(
        "views/pages/page.html",
        {"moment": lists.moment, "number": wording.number, "amount": amount, "distance": wording.distance, "sum": sum},
        script=script("views/pages/page.js"),
        result=result,
        problem=problem,
        customers=customers,
        served_count=customers - len(result.unserved),
        warnings=doubts(result),
        checks=[(line.row, remark.text) for line in stops for remark in line.remarks if remark.tone == "bad"],
        most_checks=MOST_CHECKS,
        day=day,
        day_start=details_of(problem).day_start,
        most_left_out=MOST_LEFT_OUT,
        in_seconds=in_seconds,
        plans=plans,
        vehicles=vehicles_of(result),
        priorities=_has_priorities(problem),
        styles=PLAN_STYLES,
        measures=_measures(problem, plans),
        map=None if details_of(problem).positions is None else PageMap(result),
        density=next(name for name, most in DENSITIES.items() if customers <= most),
        timeline=Timeline(lists) if stops else None,
        served=_inline(rendered(served, "svg")),
        lists=lists,
        listed=len(stops),
        time_width=max(7, 3 + len(lists.moment(max(route.finish or 0 for route in result.routes)))),
        fleet_rows=list(_plain_fleet(lists) if day is None else _day_fleet(lists, day)),
    )


def _measures(problem: Problem, plans: list[Compared]) -> dict[str, list[Entry | None]]:
    """For each measure, an entry for each plan: None if that plan is impossible, or serves nobody."""
    names = {"Mean wait, by priority": "weighted_wait"} if _has_priorities(problem) else {}
    names |= {"Mean wait": "mean_wait", "Longest wait": "longest_wait", "Total driving": "driving"}
    measures = {}
    for name, field in names.items():
        times = [getattr(plan.figures, field) if plan.figures and len(plan.figures.waits) else None for plan in plans]
        ours = getattr(plans[0].figures, field)
        measures[name] = [None if time is None else _entry(ours, time, problem) for time in times]
    return measures


def _has_priorities(problem: Problem) -> bool:
    return len(np.unique(problem.weights[rows_of(problem).customers()])) > 1


def _entry(ours: float, theirs: float, problem: Problem) -> Entry:
    text = wording.duration(theirs, details_of(problem).in_seconds)
    if not theirs:
        return Entry(text, "more" if ours else "")
    percent = 100 * abs(ours - theirs) / theirs
    if percent < 0.05:
        return Entry(text)
    size = f"{percent:.1f}" if percent < 10 or 99 < percent < 100 else f"{percent:,.0f}"
    return Entry(text, f"{size}% {'less' if ours < theirs else 'more'}", better=ours < theirs)


def _plain_fleet(lists: Itineraries) -> Iterator[FleetRow]:
    for vehicle in vehicles_of(lists.result):
        cells = {"Stops": wording.number(vehicle.stops)} | (
            {} if vehicle.load is None else {"Load": amount(vehicle.load)}
        )
        cells |= {"Last arrival": lists.moment(vehicle.last_arrival)}
        cells |= {} if vehicle.return_time is None else {"Return": lists.moment(vehicle.return_time)}
        yield vehicle, title_of(vehicle.number), cells | _distance(lists, vehicle)


def _day_fleet(lists: Itineraries, day: dict[str, Any]) -> Iterator[FleetRow]:
    for duty in day["duties"]:
        rest, cells = duty.route.break_start, {"Stops": wording.number(duty.vehicle.stops)}
        cells = ({"Depot": str(duty.route.depot)} if day["depots"].is_news else {}) | cells
        cells |= {"Load": duty.carried} if duty.loads else {}
        cells |= {"Shift": "broken down" if duty.is_broken else hours(duty.shift.opens, duty.shift.until, lists.moment)}
        cells |= {"Break": "none" if rest is None else lists.moment(rest)} if day["has_breaks"] else {}
        cells |= {"Waits for windows": lists.roughly(duty.early) if duty.early else "none"} if lists.has_windows else {}
        yield duty.vehicle, duty.title, cells | {"Done": lists.moment(duty.finish)} | _distance(lists, duty.vehicle)


def _distance(lists: Itineraries, vehicle: Vehicle) -> dict[str, str]:
    return {} if lists.metres is None else {"Distance": wording.distance(sum(lists.metres[vehicle.number - 1]))}


def _inline(svg: bytes) -> Markup:
    """Matplotlib's SVG, which escapes its own text, as an element."""
    return Markup(svg[svg.index(b"<svg") :].decode())
