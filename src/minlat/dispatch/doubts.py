"""What a dispatcher should know of how the day so far was read."""

from collections.abc import Mapping

from minlat.dispatch.earlier import Log
from minlat.dispatch.progress import Mark, UnderWay, is_over
from minlat.errors import warn
from minlat.model.numbers import excess
from minlat.model.past import Past
from minlat.model.problem import Problem
from minlat.model.stops import listed_stops
from minlat.questions import decide


def warn_of(problem: Problem, logs: list[Log | None], marks: Mapping[str, Mark]) -> None:
    """`logs` has each shift's part of the plan before."""
    past = problem.past
    assert past is not None
    _of_vehicles(problem, past, logs)
    _of_limits(problem, past)
    unmarked, overdue, gone, booked = [], [], [], {str(each.stop) for each in past.before}
    for course, log in zip(past.courses, logs, strict=True):
        for place, visit in enumerate(course.visits):
            mark, has_row = marks.get(str(problem.ids[visit.row])), visit.row < past.given_rows
            is_news = log is not None and place >= len(log.past.visits)
            overdue += [visit.row] * (mark == UnderWay() and visit.leave <= past.now)
            unmarked += [visit.row] * (is_news and has_row and mark is None and visit.leave <= past.now)
            gone += [visit.row] * (visit.row in past.called_off and str(problem.ids[visit.row]) in booked)
    # A column that marks nothing as done only lists the exceptions to the plan.
    if unmarked and any(is_over(mark) for stop, mark in marks.items() if stop in problem.details.marks):
        cause = f"by the plan these are done, but they are not marked: {listed_stops(problem.ids, unmarked)}"
        labels = {"open": "It is still to do", "as-planned": "There is no news of it, so the plan holds"}
        decide("unmarked", problem.name or "the problem", f"{cause}. What does an empty cell say of a job?", labels)
    if overdue:
        cause = "these are under way for longer than their durations, and were taken to be finished now"
        warn(f"{cause}: {listed_stops(problem.ids, overdue)}. If one will take longer, raise its duration.")
    if gone:
        warn(
            f"a vehicle had set out for these, which are called off: {listed_stops(problem.ids, gone)}."
            " Tell its driver."
        )


def _of_vehicles(problem: Problem, past: Past, logs: list[Log | None]) -> None:
    for name, shift, course, log in zip(problem.fleet.vehicles, problem.fleet.shifts, past.courses, logs, strict=True):
        if not course.steps or log is None:
            continue
        last = (*course.steps, *(course.ending or ()))[-1]
        if course.broken_at is None and course.ending is not None and excess(last.leave, shift.until):
            ends, done = (problem.clock.moment(time) for time in (shift.until, last.leave))
            warn(f"vehicle {name!r} cannot be done before {done}, though its shift ends at {ends}.")
        if course.broken_at is not None and log.past.broken_at is None and last.leave > past.now:
            warn(
                f"vehicle {name!r} is no longer in the fleet, but it had set out for stop {problem.ids[last.row]!r}, "
                'which stays with it. If that is still to do, write "no" for it in a column headed done.'
            )


def _of_limits(problem: Problem, past: Past) -> None:
    fleet, opened = problem.fleet, len(problem.remaining.fleet.commitments.opened)
    left = (index for index, course in enumerate(past.courses) if course.steps and course.broken_at is None)
    if (away := len(fleet.vehicles_in(left))) > fleet.most_used:
        warn(f"{away} vehicles have left, so the limit of {fleet.most_used} cannot be kept.")
    if fleet.open_depots is not None and opened > fleet.open_depots:
        warn(f"vehicles have left {opened} depots, so the limit of {fleet.open_depots} cannot be kept.")
