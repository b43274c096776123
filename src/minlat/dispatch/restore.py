"""Give today's problem back the rows that its past needs, and that its tables no longer have."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from minlat.dispatch.earlier import Earlier, Log
from minlat.errors import InputError, warn
from minlat.model.checks import settled
from minlat.model.jobs import Jobs, Sparse
from minlat.model.places import Places
from minlat.model.problem import Problem
from minlat.model.shifts import Shift
from minlat.model.steps import Step
from minlat.model.stops import StopId
from minlat.model.travel import MetricTravel, Travel, matrix_travel

# From a stop that is gone, by its id, its position and a profile, the times to the rows. They are NaN where unknown.
Reach = Callable[[StopId, np.ndarray | None, str], np.ndarray]
T = TypeVar("T")


class Standing(NamedTuple):
    """The step from which a vehicle goes on, by today's profile."""

    log: Log
    step: Step
    profile: str


def restored(
    problem: Problem, earlier: Earlier, needed: Iterable[int], standing: Sequence[Standing], reach: Reach | None
) -> Problem:
    """With those of the earlier problem's rows that are `needed`. Vehicles go on from the steps where they stand."""
    old, rows = earlier.problem, problem.rows
    gone = [row for row in dict.fromkeys(needed) if str(old.ids[row]) not in rows.by_id]
    rows = replace(rows, ids=(*rows.ids, *(old.ids[row] for row in gone)))
    bases = {rows.by_id[key] for row in old.rows.bases if (key := str(old.ids[row])) in rows.by_id}
    rows = replace(rows, other_bases=tuple(sorted(bases.union(rows.bases) - {rows.depot})))
    if not gone:
        return replace(problem, rows=rows)
    if (positions := problem.positions) is not None:  # a row that had none is drawn at the depot
        theirs = positions[[rows.depot] * len(gone)] if old.positions is None else old.positions[gone]
        positions = np.vstack([positions, theirs])
    travels = {
        profile: _by_points(travel, earlier, gone) or _by_table(problem, profile, earlier, gone, standing, reach)
        for profile, travel in problem.travels.items()
    }
    columns = {
        heading: (*cells, *_cells(problem, old, heading, gone)) for heading, cells in problem.details.columns.items()
    }
    return replace(
        problem,
        rows=rows,
        places=Places(travels.pop(""), positions, problem.places.geographic, travels),
        jobs=_with_jobs(problem.jobs, old.jobs, gone),
        details=replace(problem.details, columns=columns),
    )


def without_past(problem: Problem) -> Problem:
    """As it was before it was replanned."""
    if (past := problem.past) is None:
        return problem
    fleet, size = problem.fleet, sum(course.broken_at is None for course in past.courses)
    problem = replace(
        problem, fleet=replace(fleet, shifts=fleet.shifts[:size], vehicles=fleet.vehicles[:size]), past=None
    )
    return without_rows(problem, range(past.given_rows, len(problem.ids)))


def without_rows(problem: Problem, gone: Collection[int]) -> Problem:
    """No shift starts or ends at one of them."""
    if not gone:
        return problem
    jobs, fleet, rows, details = problem.jobs, problem.fleet, problem.rows, problem.details
    kept = np.setdiff1d(np.arange(len(rows.ids)), list(gone))
    new = {row: place for place, row in enumerate(kept.tolist())}

    def renumbered(by_row: Mapping[int, T]) -> dict[int, T]:
        return {new[row]: value for row, value in by_row.items() if row in new}

    @cache
    def moved(shift: Shift) -> Shift:
        reloads = tuple(each._replace(row=new[each.row]) for each in shift.reloads)
        return shift._replace(
            start=new[shift.start], end=None if shift.end is None else new[shift.end], reloads=reloads
        )

    sparse: dict[str, Any] = {
        name: Sparse(each.blank, renumbered(each).items()) for name, each in jobs.sparse_columns().items()
    }
    sparse["pickup"] = Sparse(None, ((row, new.get(pickup)) for row, pickup in sparse["pickup"].items()))
    placings = {k: {new[row]: moved(each) for row, each in own.items()} for k, own in fleet.placings.items()}
    ids, others = tuple(rows.ids[row] for row in new), tuple(new[row] for row in rows.other_bases if row in new)
    end = None if rows.end is None else new.get(rows.end)
    positions = None if problem.positions is None else problem.positions[kept]
    travels = {profile: travel.among(kept) for profile, travel in problem.travels.items()}
    return replace(
        problem,
        rows=replace(rows, ids=ids, depot=new[rows.depot], end=end, other_bases=others),
        places=Places(travels.pop(""), positions, problem.places.geographic, travels),
        jobs=Jobs(jobs.weights[kept], jobs.service[kept], jobs.loads[kept], jobs.measures, **sparse),
        fleet=replace(
            fleet,
            shifts=tuple(map(moved, fleet.shifts)),
            placings=placings,
            depots=tuple(new[row] for row in fleet.depots),
        ),
        details=replace(
            details,
            columns={heading: tuple(cells[row] for row in new) for heading, cells in details.columns.items()},
            off_road=renumbered(details.off_road),
        ),
    )


def _with_jobs(jobs: Jobs, old: Jobs, gone: list[int]) -> Jobs:
    """Of a job that is past, only what its cost and its vehicle's load depend on still counts."""
    by_kind = dict(zip(old.measures, old.loads[gone].T, strict=True))
    loads = np.array([by_kind.get(kind, [0] * len(gone)) for kind in jobs.measures], np.result_type(old.loads))
    return replace(
        jobs,
        places=None,
        weights=settled(np.append(jobs.weights, old.weights[gone])),
        service=settled(np.append(jobs.service, old.service[gone])),
        loads=np.vstack([jobs.loads, loads.reshape(len(jobs.measures), len(gone)).T]),
        windows=jobs.windows.updated(enumerate(old.windows.of(gone), len(jobs.weights))),
        reported=jobs.reported.updated(enumerate(old.reported.of(gone), len(jobs.weights))),
        sla=jobs.sla.updated(enumerate(old.sla.of(gone), len(jobs.weights))),
        collected=jobs.collected.updated(enumerate(old.collected.of(gone), len(jobs.weights))),
        returns=jobs.returns.updated(
            enumerate(old.returns.of(gone) * (old.measures == jobs.measures), len(jobs.weights))
        ),
    )


def _cells(problem: Problem, old: Problem, heading: str, gone: list[int]) -> Iterable[Any]:
    is_id = problem.details.kinds.get(heading) in ("id", "address id")
    cells = old.ids if is_id else old.details.columns.get(heading)
    return ("" if cells is None else cells[row] for row in gone)


def _by_points(travel: Travel, earlier: Earlier, gone: list[int]) -> Travel | None:
    old, points = earlier.problem, earlier.points
    if points is None and old.positions is not None:
        points = old.positions[:, :: -1 if old.places.geographic else 1]
    if isinstance(travel, MetricTravel) and points is not None and points.shape[1] == travel.points.shape[1]:
        return replace(travel, points=np.vstack([travel.points, points[gone]]))
    return None


def _by_table(
    problem: Problem, profile: str, earlier: Earlier, gone: list[int], standing: Sequence[Standing], reach: Reach | None
) -> Travel:
    """It has the legs that were driven, and those onward from where a vehicle stands."""
    old, count = earlier.problem, len(problem.ids)
    row_of = np.array([problem.rows.by_id.get(str(stop), -1) for stop in old.ids])  # by the earlier row
    row_of[gone] = count + np.arange(len(gone))
    times = np.full((count + len(gone),) * 2, np.inf)
    times[:count, :count] = problem.matrix(profile)
    for log, step, _ in (each for each in standing if each.step.row in gone and each.profile == profile):
        known = np.full(len(times) + 1, np.nan)  # the last is for the rows that are not there
        known[row_of] = earlier.times_from(step.row, log.shift.profile)
        known = known[:count]
        if reach is not None:
            fresh = reach(old.ids[step.row], None if old.positions is None else old.positions[step.row], profile)
            known = np.where(np.isnan(fresh), known, fresh)
        sharing = row_of[[] if (at := old.jobs.places) is None else at == at[step.row]]
        for row in sharing[(sharing >= 0) & (sharing < count)][:1]:  # another stop is still at its place
            known = times[row, :count]
        if np.isnan(known).any():
            ways = ((row_of[row], time) for row, time in _along_the_plan(log, step) if 0 <= row_of[row] < count)
            subject = (
                f"vehicle {log.vehicle!r} is at stop {old.ids[step.row]!r}, whose travel times are gone with its row"
            )
            known = _filled_in(known, next(ways, None), times[:count, :count], problem.ids, subject)
        times[row_of[step.row], :count] = known
    logs = sorted(earlier.logs, key=lambda log: log.shift.profile != profile)  # the first to give a leg settles it
    for first, second in (pair for log in logs for pair in pairwise(log.steps)):
        if min(ends := (row_of[first.row], row_of[second.row])) >= 0 and max(ends) >= count and times[ends] == np.inf:
            times[ends] = second.leg
    return matrix_travel(times, (*problem.ids, *(old.ids[row] for row in gone)), "none")


def _along_the_plan(log: Log, step: Step) -> Iterable[tuple[int, float]]:
    """The rows on the plan's way on from a step, and then back, each with the time to it."""
    rows, legs = [each.row for each in log.steps], [each.leg for each in log.steps]
    here = rows.index(step.row)
    yield from zip(rows[here + 1 :], accumulate(legs[here + 1 :]), strict=True)
    yield from zip(rows[:here][::-1], accumulate(legs[here:0:-1]), strict=True)


def _filled_in(
    found: np.ndarray, nearest: tuple[int, float] | None, times: np.ndarray, ids: Sequence[StopId], subject: str
) -> np.ndarray:
    """A time that is unknown is taken by way of another stop, which errs on the long side."""
    known, cure = found.copy(), "Keep that row until the vehicle has left it."
    if nearest is not None and np.isnan(known[nearest[0]]):
        known[nearest[0]] = nearest[1]
    if not len(ways := np.flatnonzero(~np.isnan(known))):
        raise InputError(f"{subject}. {cure}")
    through = f"stop {ids[ways[0]]!r}" if len(ways) == 1 else "the plan's other stops"
    warn(f"{subject}. They are taken by way of {through}, so they may be too long. {cure}")
    return np.where(np.isnan(known), (known[ways, None] + times[ways]).min(axis=0), known)
