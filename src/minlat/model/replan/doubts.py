"""What a dispatcher should know of how the day so far was read."""

from collections.abc import Mapping

from minlat.errors import warn
from minlat.model import times
from minlat.model.day.past import Past
from minlat.model.day.schedule import excess
from minlat.model.problem import Problem, known_day
from minlat.model.replan.progress import UNDER_WAY, Mark
from minlat.model.stops import listed_stops


def warn_of(problem: Problem, past: Past, settled: list[int], marks: Mapping[str, Mark]) -> None:
    """`settled` counts each vehicle's visits that were past already in the plan before."""
    for shift, course in zip(known_day(problem).shifts, past.courses, strict=True):
        if course.visits and course.idle and course.broken_at is None and excess(course.idle.finish, shift.until):
            ends, done = (times.moment(problem, time) for time in (shift.until, course.idle.finish))
            warn(f"vehicle {shift.name!r} cannot be done before {done}, though its shift ends at {ends}.")
    unmarked, overdue, gone = [], [], []
    for course, count in zip(past.courses, settled, strict=True):
        for place, (row, visit) in enumerate(zip(course.rows.tolist(), course.visits, strict=True)):
            mark, has_row = marks.get(str(visit.stop)), row < len(past.given.ids)
            overdue += [row] * (mark == UNDER_WAY and visit.leave <= past.now)
            unmarked += [row] * (place >= count and has_row and mark is None and visit.leave <= past.now)
            gone += [row] * (place >= count and not has_row and visit.start > past.now)
    if unmarked and marks:
        cause = "by the plan these are done, and they were taken to be, though they are not marked"
        warn(f'{cause}: {listed_stops(problem.ids, unmarked)}. Write "no" for any that is still to do.')
    if overdue:
        cause = "these are under way for longer than their durations, and were taken to be finished now"
        warn(f"{cause}: {listed_stops(problem.ids, overdue)}. If one will take longer, raise its duration.")
    if gone:
        cause = "these stay in the plan though their rows are gone, because a vehicle had set out for them"
        warn(f"{cause}: {listed_stops(problem.ids, gone)}. To call one off, put its row back with a duration of 0.")
