"""The screen Plan: the choices, and one day's map and timeline beside the backlog."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from minlat.desk.desk import Desk
from minlat.desk.draft import Draft, draft_of
from minlat.desk.memory import recalled
from minlat.desk.moving import lane_of
from minlat.desk.rounds import round_of
from minlat.desk.screens import job
from minlat.desk.screens.doubts import doubts_of
from minlat.desk.screens.outputs import formats_for
from minlat.desk.screens.rendering import SHAPE, Query, Values
from minlat.desk.state import Round, Rounds, State
from minlat.desk.survey import is_bygone, is_continued, survey_of
from minlat.errors import MinlatError
from minlat.geo import plane
from minlat.model.answer import Answer
from minlat.model.plan.plan import Plan
from minlat.model.problem import Problem
from minlat.views.comparison import Figures, figures_of
from minlat.views.customers import to_ring
from minlat.views.deadlines import risks_of
from minlat.views.duties import vehicle_colour
from minlat.views.itineraries import Itineraries, Itinerary
from minlat.views.left_out import doubts
from minlat.views.map_frame import map_places, map_stretch
from minlat.views.overview import overview_of
from minlat.views.page_map import Frame, PageMap, density_of
from minlat.views.timeline import Timeline
from minlat.views.tracks import CREDIT, metres_of

TITLES = {"soonest": "Soonest", "balanced": "Balanced", "least": "Least driving"}
MOST_WAITING = 300  # jobs of the backlog that are listed. The search box finds the others


class Option(NamedTuple):
    style: str  # empty for a plan that was changed since
    title: str
    figures: Figures
    metres: float
    is_by_road: bool
    is_chosen: bool


class Lane(NamedTuple):
    name: str  # by which a move says where it goes
    own: Round
    colour: str
    itinerary: Itinerary | None
    hours: tuple[float, float]
    is_open: bool


def plan(desk: Desk, query: Query) -> Values:
    if earlier := query.get("earlier"):
        (kept, state), result = desk.store.plan(earlier), desk.result(earlier, has_roads=True)
        return {"earlier": kept, "draft": None} | _workspace(desk, Itineraries(result), state, query)
    state, values = desk.state, dict[str, object](earlier=None, draft=None, lists=None)
    if not (state.jobs and state.team):
        return values
    values["reading"] = survey_of(desk, state).reading
    try:
        draft = draft_of(desk, state)
    except MinlatError as error:
        questions = getattr(error, "questions", ())
        return values | doubts_of(questions, getattr(error, "fault", "") if questions else str(error))
    values |= {
        "draft": draft,
        "problem": draft.problem,
        "is_bygone": is_bygone(draft.problem, desk.at) and not is_continued(desk),
    }
    if state.routes is None:
        return values | _unplanned(desk, draft.problem)
    return (
        values | _workspace(desk, draft.lists, state, query) | {"options": _options(draft, state, desk.head.published)}
    )


def _unplanned(desk: Desk, problem: Problem) -> Values:
    places = map_places(problem)
    frame = Frame(places.astype(np.float64), map_stretch(places, True), True, SHAPE)
    return {"frame": frame, "places": places, "density": density_of(len(places))} | _streets(desk, frame)


def _streets(desk: Desk, frame: Frame) -> Values:
    key = desk.map_stamp, *np.concatenate(frame.bounds).tolist()
    streets = recalled("streets", key, lambda: frame.streets(desk.shapes))
    return {"streets": streets, "credit": CREDIT * bool(streets or desk.routers)}


def _options(draft: Draft, state: State, published: str) -> list[Option]:
    """Once one is published, the others would break its promises."""

    def option(style: str, rounds: Rounds, is_chosen: bool) -> Option:
        figures = recalled("figures", (draft.problem, rounds), lambda: _figures(draft.plan_with(rounds)))
        return Option(style, TITLES.get(style, "Your plan"), *figures, is_chosen)

    is_own = state.routes != state.choices.get(state.style)
    styles = state.choices if state.planned_under == published else [state.style] * (not is_own)
    found = [option(style, state.choices[style], style == state.style and not is_own) for style in styles]
    return [*found, option("", state.routes or (), True)] if is_own else found


def _figures(plan: Plan) -> tuple[Figures, float, bool]:
    problem, routes = plan.problem, plan.routes()
    if (legs := metres_of(Answer(problem=problem, cost=0, routes=routes, _timed=(plan, routes)))) is None:
        walks = ([step.row for step in plan.walked(index) if step.kind != "break"] for index in plan.used)
        return figures_of(plan), sum(sum(plane.steps_along(map_places(problem)[rows])) for rows in walks), False
    return figures_of(plan), sum(map(sum, legs)), True


def _workspace(desk: Desk, lists: Itineraries, state: State, query: Query) -> Values:
    result, problem = lists.result, lists.problem
    rounds, used = (
        [round_of(problem, k) for k in range(len(problem.fleet.shifts))],
        {e.duty.index: e for e in lists.used},
    )
    counts = Counter({str(day): 0 for day in sorted({each.day for each in rounds})})
    counts.update(str(rounds[index].day) for index, each in used.items() for _ in range(each.duty.stops))
    chosen = job.about(desk, lists, state, query.get("job", ""))
    wanted = query.get("day") or (chosen["day"] if chosen else "")
    day = wanted if wanted in counts else next((each for each, count in counts.items() if count), next(iter(counts)))
    lanes = [
        Lane(
            lane_of(problem, index),
            each,
            vehicle_colour(problem, each.vehicle),
            used.get(index),
            *_hours(problem, index),
        )
        for index, each in enumerate(rounds)
        if str(each.day) == day and (index in used or _hours(problem, index)[1])
    ]
    itineraries, overview = [each.itinerary for each in lanes if each.itinerary], overview_of(result)
    times = [time for each in lanes for time in each.hours if time < math.inf] or [0]
    number = problem.clock.day_of(min(times)) if problem.clock.days > 1 else 0
    drawn = PageMap(result, is_by_vehicle=True, shape=SHAPE)
    return _streets(desk, drawn) | {
        "lists": lists,
        "result": result,
        "problem": problem,
        "overview": overview,
        "days": counts,
        "day": day,
        "lanes": lanes,
        "itineraries": itineraries,
        "timeline": Timeline(lists, itineraries, number, [*times, min(times) + 3600]),
        "map": drawn,
        "density": density_of(counts[day]),
        "waiting": [each for each in (*overview.left_out, *overview.backlog) if each.row not in _closed(problem)],
        "most_waiting": MOST_WAITING,
        "late": [each for each in risks_of(result) if each.spare < 0],
        "ring": to_ring(result),
        "warnings": doubts(result),
        "broken": {each.shift for each in result.violations},
        "chosen": chosen,
        "locks": state,
        "formats": formats_for(result, is_published="earlier" in query),
    }


def _hours(problem: Problem, index: int) -> tuple[tuple[float, float], bool]:
    """And whether it still has that shift."""
    shift, past = problem.fleet.shifts[index], problem.past
    return (shift.opens, shift.until), past is None or past.courses[index].broken_at is None


def _closed(problem: Problem) -> frozenset[int]:
    return problem.past.closed if problem.past else frozenset()
