"""One HTML file, with no script and nothing to fetch, that shows a plan and what it gains."""

from itertools import accumulate, groupby, islice
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from minlat.model.problem import Problem, customer_count, day_of, details_of, rows_of
from minlat.model.result import Result
from minlat.views import day_page, wording
from minlat.views.canvas import PLAN_STYLES, private_axes, rendered
from minlat.views.comparison import Compared, compare
from minlat.views.left_out import doubts
from minlat.views.picture import WIDTH, map_axes
from minlat.views.route_plot import plot_route
from minlat.views.served_plot import draw_served
from minlat.views.templates import filled
from minlat.views.vehicles import amount, vehicles_of
from minlat.views.visits import Cell, own_columns, visits

MOST_ROWS = 10_000  # a browser lays out this many in a second or two, and they print on some 300 sheets
MOST_LEFT_OUT = 200  # they stand above the plan
HEADINGS = ("Order", "Stop", "Arrival")


class Entry(NamedTuple):
    """One plan's figure and, for a comparison, how this plan differs from it."""

    text: str
    change: str = ""
    better: bool = False


def as_html(result: Result) -> bytes:
    problem, plans = result.problem, compare(result)
    in_seconds = details_of(problem).in_seconds
    arrival = wording.moment_format(problem) if in_seconds else wording.column_format(result)
    served = private_axes(WIDTH, 3.1)
    draw_served(served, result, plans)
    mapped = details_of(problem).positions is not None
    return filled(
        "views/page.html",
        {"arrival": arrival, "number": wording.number, "amount": amount},
        result=result,
        problem=problem,
        customers=customer_count(problem),
        served_count=customer_count(problem) - len(result.unserved),
        warnings=doubts(result),
        day=None if day_of(problem) is None else day_page.day_values(result),
        day_start=details_of(problem).day_start,
        most_left_out=MOST_LEFT_OUT,
        in_seconds=in_seconds,
        plans=plans,
        vehicles=vehicles_of(result),
        priorities=_has_priorities(problem),
        styles=PLAN_STYLES,
        measures=_measures(problem, plans),
        map=_inline(rendered(plot_route(result, map_axes(result, tallest=6.4)), "svg"), "map") if mapped else None,
        served=_inline(rendered(served, "svg"), "served"),
        **_table(result),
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


def _table(result: Result) -> dict[str, Any]:
    columns = own_columns(result.problem, HEADINGS if day_of(result.problem) is None else ())
    # No driver gets half a list, unless the first is too long by itself.
    whole = [end for end in accumulate(len(route.stops) for route in result.routes) if end <= MOST_ROWS]
    listed = max(whole, default=MOST_ROWS)
    shown = islice(visits(result), listed)
    return {
        "headings": HEADINGS,
        "columns": {heading: cells for heading, cells in columns.items() if not _are_ids(cells, result.problem)},
        "lists": {vehicle: list(stops) for vehicle, stops in groupby(shown, lambda visit: visit.vehicle)},
        "listed": listed,
        "depot_row": rows_of(result.problem).depot,
    }


def _are_ids(cells: list[Cell], problem: Problem) -> bool:
    """The column that the ids came from would only repeat "Stop". A vehicle's home may be no row of the table."""
    bases = set(rows_of(problem).bases) if day_of(problem) is not None else ()
    return all(str(cell) == str(problem.ids[row]) for row, cell in enumerate(cells) if row not in bases)


def _inline(svg: bytes, name: str) -> Markup:
    """Matplotlib's SVG, which escapes its own text, as an element whose ids no other picture on the page has."""
    element = svg[svg.index(b"<svg") :].decode()
    for reference in (' id="', 'href="#', "url(#"):
        element = element.replace(reference, f"{reference}{name}-")
    return Markup(element)
