"""What replanning keeps of a pickup and its delivery, when the table has news of only one or has lost one."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from minlat.dispatch.earlier import Earlier, Log
from minlat.dispatch.progress import Mark
from minlat.errors import InputError, warn
from minlat.model.checks import settled
from minlat.model.problem import Problem
from minlat.model.stops import listed_stops


def shared_marks(earlier: Earlier, marks: Mapping[str, Mark], no_access: Collection[str]) -> dict[str, Mark]:
    """What has been delivered was collected, and what has not been collected was not delivered."""
    ids, found = earlier.problem.ids, dict(marks)
    for pickup, row in ((str(ids[a]), str(ids[b])) for a, b in earlier.problem.jobs.deliveries.items()):
        if marks.get(row, False) is not False or row in no_access:
            found[pickup] = marks.get(pickup) or True
        elif marks.get(pickup) is False or pickup in no_access:
            found[row] = False
    return found


def never_collected(old: Problem, broken: Iterable[Log | None], now: float) -> dict[str, Mark]:
    """The pickups that a vehicle had not begun when it broke down. Another may make them."""
    visits = (visit for log in broken if log for visit in log.visits if visit.start >= now)
    rows = (
        row for visit in visits if visit.row in old.jobs.deliveries for row in (visit.row, old.jobs.mates[visit.row])
    )
    return {str(old.ids[row]): False for row in rows}


def relinked(problem: Problem, old: Problem, fixed: Collection[int], excused: Collection[str]) -> Problem:
    """`fixed` has the earlier plan's rows that are past, and `excused` the ids of those of days that are over.

    The goods of a delivery that is called off stay aboard, like any that are collected for the depot.
    """
    jobs, by_id, lost = problem.jobs, problem.rows.by_id, dict(problem.details.lost_pickups)
    links, orphans, aimless, unladen = dict[int, int](), dict[int, int](), list[int](), list[int]()
    for was_pickup, was in old.jobs.deliveries.items():
        pickup, row = (by_id.get(str(old.ids[each])) for each in (was_pickup, was))
        if pickup is None or pickup in jobs.mates:
            unladen += [row] if row is not None and row not in jobs.mates and was in fixed else []
        elif was_pickup not in fixed:
            aimless += [pickup] * (row is None)
        elif row is None:
            orphans[pickup] = was
        elif row not in jobs.mates:
            links[row] = pickup
            lost.pop(str(problem.ids[row]), None)
    for stop, pickup_id in ((stop, each) for stop, each in lost.items() if each not in excused and stop in by_id):
        cause = f"the pickup {pickup_id!r} of stop {stop!r} is gone, but no vehicle had set out for it"
        raise InputError(f"{cause}. Put its row back, or remove both.")
    if aimless:
        warn(
            f"these pickups are still visited, though their deliveries are gone: {listed_stops(problem.ids, aimless)}."
        )
    if not (links or orphans or unladen):
        return problem
    loads, weights = jobs.loads.astype(float), jobs.weights.copy()
    loads[[*unladen, *links.values()]] = 0
    for pickup, was in orphans.items():
        by_kind = dict(zip(old.jobs.measures, old.jobs.loads[was], strict=True))
        loads[pickup], weights[pickup] = [by_kind.get(kind, 0) for kind in jobs.measures], 0
    collected = jobs.collected.updated([*((row, True) for row in orphans), *((row, False) for row in links)])
    loads, pickups = settled(loads) if loads.size else jobs.loads, jobs.pickup.updated(links.items())
    return replace(
        problem, jobs=replace(jobs, loads=loads, weights=settled(weights), pickup=pickups, collected=collected)
    )
