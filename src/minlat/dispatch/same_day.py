"""Refuse a plan of another day, or with times on another scale, which would answer the wrong question."""

import math

import numpy as np

from minlat.dispatch.earlier import Earlier
from minlat.errors import InputError
from minlat.model.clock import DAY, Clock, elapsed
from minlat.model.problem import Problem
from minlat.questions import decide
from minlat.spelling import Blank, option

ANOTHER_DAY = "That is another day's plan. To plan a new day, use solve."


def check_same_day(problem: Problem, earlier: Earlier, name: str, over: int) -> None:
    """`name` is what messages call the plan. So many of its jobs are on days that are `over`."""
    ours, theirs = problem.clock, earlier.problem.clock
    if ours.in_seconds != theirs.in_seconds:
        then, now = ("are seconds", "have no unit")[:: 1 if theirs.in_seconds else -1]
        raise InputError(f"{name}: its times {then}, but the problem's {now}. Read both with the same units.")
    if theirs.start is not None and ours.start != theirs.start:
        start = as_typed(theirs)
        raise InputError(f"{name}: its day starts at {start}, and that cannot change. Give {option('start', start)}.")
    if theirs.start is None and ours.start is not None and "start" not in problem.details.options:
        cure = f"Say when its day started, with {option('start', Blank('TIME'))}."
        raise InputError(f"{name}: it has no clock times, but the problem now has. {cure}")
    names = [log.vehicle for log in earlier.logs if isinstance(log.vehicle, str)]
    if names and not any(isinstance(each, str) for each in problem.fleet.vehicles):
        cause = f"it is for a fleet with {names[0]!r}, and the problem has none"
        raise InputError(f"{name}: {cause}. Give it again, with {option('fleet')}.")
    old, by_id = earlier.problem, problem.rows.by_id
    shared = {row: by_id[key] for row in old.rows.customers().tolist() if (key := str(old.ids[row])) in by_id}
    _check_same_stops(problem, old, shared, name)
    if old.job_count > over and problem.job_count and not shared:
        evidence = "none of its stops is in the problem now. To plan a new day, use solve."
        decide("another-day", name, evidence, "It is today's plan")
    _check_same_date(problem, old, shared, name)


def _check_same_stops(problem: Problem, old: Problem, shared: dict[int, int], name: str) -> None:
    """`shared` has today's row for each of the earlier jobs that is still there."""
    moved, placed = [], 0
    if problem.positions is not None and old.positions is not None:
        gaps = np.abs(old.positions[list(shared)] - problem.positions[list(shared.values())])
        moved, placed = [old.ids[row] for row, gap in zip(shared, gaps, strict=True) if gap.max() > 1e-4], len(shared)
    is_shorter = problem.job_count < old.job_count
    if all(problem.ids[row] == row for row in problem.rows.customers().tolist()):
        cure = "Give each stop an id. Without them, add new rows at the bottom, and remove none."
        if len(moved) > (not is_shorter):
            raise InputError(f"{name}: the stops have no ids but their rows, and row {moved[0]} has moved. {cure}")
        if is_shorter and not placed:
            evidence = f"the stops have no ids but their rows, and there are fewer now. {cure}"
            decide("gone-rows", name, evidence, "It is the last ones that are gone")
    elif len(moved) > max(2, placed // 2):
        raise InputError(f"{name}: most of its stops, such as {moved[0]!r}, now lie elsewhere. Is it another day's?")


def _check_same_date(problem: Problem, old: Problem, shared: dict[int, int], name: str) -> None:
    ours, theirs = problem.clock, old.clock
    if ours.dates and theirs.dates and set(ours.dates).isdisjoint(theirs.dates):
        cause = f"its day starts on {theirs.dates[0]}, and the problem's on {ours.dates[0]}"
        raise InputError(f"{name}: {cause}. If they are one day, give {option('start', as_typed(theirs))}.")
    if theirs.days > 1:  # its appointments may well be moved to other days
        return
    moves = []
    for then, now in ((old.jobs.windows[row], problem.jobs.windows[shared[row]]) for row in shared):
        if then and now:
            side = int(then[0][0] == -math.inf)
            moves.append(now[0][side] - then[0][side])
    if theirs.start is None or 2 * sum(math.isfinite(move) and bool(move) and not move % DAY for move in moves) <= len(
        moves
    ):
        return
    if theirs.dates:
        raise InputError(
            f"{name}: it is for {theirs.dates[0]}, and most of its jobs now have other dates. {ANOTHER_DAY}"
        )
    # With no date of its own, the sheet's first is taken for the day's. So a row that comes or goes can move them all.
    cause = "its stops' windows have moved by whole days, counted from the sheet's first date"
    start = option("start", f"YYYY-MM-DD {as_typed(theirs)}")
    raise InputError(f"{name}: {cause}. Give the date on which its day began, as in {start}.")


def as_typed(clock: Clock) -> str:
    time = elapsed((clock.start or 0) % DAY).removesuffix(":00")
    return time if clock.date is None else f"{clock.date} {time}"
