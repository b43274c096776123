"""The dispatcher's page: one HTML file with nothing to fetch, which shows a plan and what it gains."""

from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from minlat.model.answer import Answer
from minlat.model.problem import Problem
from minlat.views import wording
from minlat.views.account import by_role, other_notes
from minlat.views.canvas import PLAN_STYLES, private_axes, rendered
from minlat.views.comparison import Compared, compare
from minlat.views.customers import to_ring
from minlat.views.days import at_a_glance, days_of
from minlat.views.deadlines import risks_of
from minlat.views.duties import Duty, hours
from minlat.views.itineraries import Itineraries
from minlat.views.left_out import doubts
from minlat.views.overview import Overview, overview_of
from minlat.views.page_map import PageMap, density_of
from minlat.views.picture import WIDTH
from minlat.views.served_plot import draw_served
from minlat.views.templates import filled, script

MOST_ROWS = 10_000  # a browser lays out this many in a second or two, and they print on some 300 sheets
MOST_LEFT_OUT = 200  # they stand above the plan
MOST_WAITING = 2_000
MOST_CHECKS = 12
SCRIPTS = ("views/pages/drawing.js", "views/pages/page.js")


class Entry(NamedTuple):
    """One plan's figure and, for a comparison, how this plan differs from it."""

    text: str
    change: str = ""
    better: bool = False


def as_html(result: Answer) -> bytes:
    problem, plans = result.problem, compare(result)
    in_seconds = problem.clock.in_seconds
    lists, customers, served = Itineraries(result, MOST_ROWS), problem.job_count, private_axes(WIDTH, 3.1)
    draw_served(served, result, plans)
    overview, days, risks = overview_of(result), days_of(lists), risks_of(result)
    most, at_risk = max((day.stops for day in days), default=0), {each.step.row for each in risks}
    stops = [line for each in lists.used for line in each.lines if line.kind == "stop"]
    return filled(
        "views/pages/page.html",
        {
            "moment": lists.moment,
            "number": wording.number,
            "amount": wording.amount,
            "distance": wording.distance,
            "sum": sum,
        },
        script=script(*SCRIPTS),
        result=result,
        problem=problem,
        customers=customers,
        served_count=len(result.plan.visited),
        warnings=doubts(result),
        notes=other_notes(result),
        account={
            title: by_role(problem.details, table)
            for table, title in (("stops", "Column"), ("fleet", "The fleet's column"))
        },
        checks=[
            (line.row, remark.text)
            for line in stops
            for remark in line.remarks
            if remark.tone == "bad" and not (line.row in at_risk and remark.text.endswith(" late"))
        ],
        most_checks=MOST_CHECKS,
        overview=overview,
        day=problem.is_day,
        day_start=problem.clock.start,
        most_left_out=MOST_LEFT_OUT,
        in_seconds=in_seconds,
        plans=plans,
        priorities=_has_priorities(problem),
        styles=PLAN_STYLES,
        measures=_measures(problem, plans),
        map=(drawn := None if problem.positions is None else PageMap(result)),
        streets=drawn.streets(problem.details.roads) if drawn else {},
        first_drawn=next((day for day in days if day.itineraries or not day.name), None),
        density=density_of(customers if problem.clock.days == 1 else most),
        days=days,
        glance=at_a_glance(lists, days) if problem.clock.days > 1 else None,
        risks=risks,
        ring=to_ring(result),
        rung=[each for each in problem.past.notices if each.change.kind == "promise"] if problem.past else [],
        most_waiting=MOST_WAITING,
        served=_inline(rendered(served, "svg")),
        lists=lists,
        listed=len(stops),
        time_width=max(7, *(3 + len(each.moment(each.duty.finish)) for each in lists.used), 0),
        fleet_rows=[(duty, _fleet_cells(duty, lists, overview)) for duty in overview.duties],
    )


def _measures(problem: Problem, plans: list[Compared]) -> dict[str, list[Entry | None]]:
    """For each measure, an entry for each plan: None if that plan is impossible, or serves nobody."""
    names = {"Mean wait, by priority": "weighted_wait"} if _has_priorities(problem) else {}
    names |= {"Mean wait": "mean_wait", "Longest wait": "longest_wait", "Total driving": "driving"}
    return {name: [_entry(plans[0], plan, field, problem) for plan in plans] for name, field in names.items()}


def _has_priorities(problem: Problem) -> bool:
    return len(np.unique(problem.weights[problem.rows.customers()])) > 1


def _entry(first: Compared, plan: Compared, field: str, problem: Problem) -> Entry | None:
    """The figure is the plan's own. The difference is over the stops that both serve."""
    if not (plan.figures and len(plan.figures.starts)):
        return None
    text = wording.duration(getattr(plan.figures, field), problem.clock.in_seconds)
    theirs, ours = (getattr(each, field) for each in plan.alike or (plan.figures, first.figures))
    if not theirs:
        return Entry(text, "more" if ours else "")
    percent = 100 * abs(ours - theirs) / theirs
    if percent < 0.05:
        return Entry(text)
    size = f"{percent:.1f}" if percent < 10 or 99 < percent < 100 else f"{percent:,.0f}"
    return Entry(text, f"{size}% {'less' if ours < theirs else 'more'}", better=ours < theirs)


def _fleet_cells(duty: Duty, lists: Itineraries, overview: Overview) -> dict[str, str]:
    """By heading. A rule that the problem lacks has none."""
    pauses, has = (
        [step.start for step in duty.steps if step.kind == "break"] if overview.has("pauses") else [],
        overview.has,
    )
    shift = (
        "broken down" if duty.past.broken_at is not None else hours(duty.shift.opens, duty.shift.until, lists.moment)
    )
    cells = {
        "Depot": overview.depots.is_news and str(duty.route.depot),
        "Stops": wording.number(duty.stops),
        "Trips": lists.problem.has_reloads and str(duty.trips),
        "Fullest" if lists.problem.has_moving_loads else "Load": duty.carried,
        "Shift": (has("opens") or has("until") or has("past")) and shift,
        "Break": has("pauses") and ("none" if not pauses else ", ".join(map(lists.moment, pauses))),
        "Waits for windows": has("windows") and (lists.roughly(early) if (early := duty.early) else "none"),
        "Done": lists.moment(duty.finish),
        "Distance": lists.metres and wording.distance(sum(lists.metres[duty.number - 1])),
    }
    return {heading: cell for heading, cell in cells.items() if isinstance(cell, str) and cell}


def _inline(svg: bytes) -> Markup:
    """Matplotlib's SVG, which escapes its own text, as an element."""
    return Markup(svg[svg.index(b"<svg") :].decode())
