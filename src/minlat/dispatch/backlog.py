"""What today's jobs keep from the earlier plan, and those that go back to the backlog."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from minlat.dispatch.earlier import Earlier
from minlat.model.clock import DAY
from minlat.model.details import Kind
from minlat.model.past import Booking, failed_visit_name
from minlat.model.plan.promises import Promise
from minlat.model.problem import Problem
from minlat.model.stops import StopId

_SHOWN: tuple[Kind, ...] = ("name", "address", "phone", "notes")  # what a driver must be told of if it changes
MOVED = 1e-4  # degrees, or about ten metres


def with_failed_visits(earlier: Earlier, stops: Collection[str]) -> tuple[Earlier, list[str]]:
    """A visit that got no access stays as a stop of its own, with no weight. Also returns the ids of those."""
    old, renamed = earlier.problem, dict[str, StopId]()
    for stop in stops:
        names = (failed_visit_name(stop, count) for count in range(1, len(old.ids) + 1))
        renamed[stop] = next(name for name in names if name not in old.rows.by_id)
    if not renamed:
        return earlier, []
    ids, weights = tuple(renamed.get(str(stop), stop) for stop in old.ids), old.weights.copy()
    rows = [old.rows.by_id[stop] for stop in renamed]
    weights[rows] = 0
    jobs = replace(old.jobs, weights=weights, sla=old.jobs.sla.updated((row, math.inf) for row in rows))
    visits = (each._replace(stop=renamed.get(str(each.stop), each.stop)) for each in earlier.bookings)
    return replace(
        earlier,
        problem=replace(old, rows=replace(old.rows, ids=ids), jobs=jobs),
        bookings=(*visits, *(Booking(old.ids[row]) for row in rows)),
    ), list(map(str, renamed.values()))


def with_history(
    problem: Problem, earlier: Earlier, now: float, again: Collection[str], missed: Collection[str]
) -> Problem:
    """Each job keeps its age and its promise, and a new one waits from now.

    Those that are to be done `again` lose an appointment that is over, as do those that were `missed` today.
    """
    old, jobs, by_id, clock = earlier.problem, problem.jobs, problem.rows.by_id, problem.clock
    shared = {by_id[key]: row for key, row in old.rows.by_id.items() if key in by_id and row not in old.rows.bases}
    known, customers = earlier.known, problem.rows.customers().tolist()
    reported = {
        row: old.jobs.reported[shared[row]] if row in shared and str(problem.ids[row]) in known else now
        for row in customers
        if row not in jobs.reported
    }

    def has_lapsed(row: int) -> bool:
        stop, limit = str(problem.ids[row]), min(jobs.closing(row), jobs.finish_by[row])
        if stop in missed:
            return limit <= clock.time_at((clock.day_of(now) + 1) * DAY)
        had_none = row in shared and min(old.jobs.closing(shared[row]), old.jobs.finish_by[shared[row]]) == math.inf
        return limit < 0 and (stop in again or had_none)

    lapsed = list(filter(has_lapsed, {*jobs.windows, *jobs.finish_by}))
    jobs = replace(
        jobs,
        reported=jobs.reported.updated(reported.items()),
        windows=jobs.windows.updated((row, ()) for row in lapsed),
        finish_by=jobs.finish_by.updated((row, math.inf) for row in lapsed),
    )
    blank = ((row, jobs.promised.blank) for row in jobs.promised)
    promised = jobs.promised.updated([*blank, *kept_promises(replace(problem, jobs=jobs), earlier.promises, missed)])
    promise = old.promise if problem.promise is None else problem.promise
    return replace(problem, jobs=replace(jobs, promised=promised), promise=promise)


def kept_promises(
    problem: Problem, promises: Iterable[Promise], missed: Collection[str] = ()
) -> Iterator[tuple[int, tuple[float, float]]]:
    """A customer who has since booked another time does not expect the old one."""
    for each in promises:
        row = problem.rows.by_id.get(str(each.stop))
        if row is None or row in problem.rows.bases or str(each.stop) in missed:
            continue
        if each.earliest is not None and each.latest is not None:
            windows = problem.jobs.windows[row] or [(0, math.inf)]
            if problem.allow_late or any(a <= each.latest and each.earliest <= b for a, b in windows):
                yield row, (each.earliest, each.latest)


def edits_of(problem: Problem, old: Problem, rows: Collection[int]) -> Mapping[int, tuple[str, ...]]:
    """By row, what is different of all that its driver sees."""
    ours, theirs, found = problem.details, old.details, dict[int, tuple[str, ...]]()
    headings = {kind: [name for name in ours.headings_of(kind) if name in theirs.columns] for kind in _SHOWN}
    for row in rows:
        if (was := old.rows.by_id.get(str(problem.ids[row]))) is None:
            continue
        kinds = {
            k
            for k in _SHOWN
            for name in headings[k]
            if _text(ours.columns[name][row]) != _text(theirs.columns[name][was])
        }
        if problem.places.geographic and problem.positions is not None and old.positions is not None:
            kinds.update(["address"] * bool(np.abs(problem.positions[row] - old.positions[was]).max() > MOVED))
        found |= {row: tuple(kind for kind in _SHOWN if kind in kinds)} if kinds else {}
    return found


def _text(cell: object) -> str:
    return "" if cell is None else " ".join(str(cell).removesuffix(".0").split())
