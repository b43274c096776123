"""Pickups with their deliveries: which rows may be paired, and what the two then share."""

import math
from collections.abc import Sequence
from dataclasses import replace

from minlat.errors import StopError
from minlat.model.jobs import Jobs, Sparse
from minlat.model.stops import Rows


def with_pairs(jobs: Jobs, named: Sequence[str | None], rows: Rows, starts: set[int]) -> Jobs:
    """`named` has, by row, the id of its pickup. To name the one place where all routes start says nothing new."""
    pickups: dict[int, int] = {}
    for row, name in enumerate(named):
        if name is None or row in rows.bases:
            continue
        if (pickup := rows.by_id.get(name)) is None:
            raise _fault(
                rows, row, f"its pickup {name[:40]!r} is not one of the stops. Add that row, or correct the id"
            )
        if pickup in rows.bases and {pickup} != starts:
            cure = "Give the pickup a row of its own at that place"
            raise _fault(rows, row, f"its pickup {name!r} is a place where vehicles start, end or reload. {cure}")
        if pickup not in rows.bases:
            pickups[row] = pickup
    _check_apart(pickups, rows)
    jobs = shared(replace(jobs, pickup=Sparse(None, pickups.items())), rows)
    for row in (row for row in jobs.max_ride if row in jobs.collected or row in jobs.deliveries):
        cure = "Give it to the job where they are delivered"
        raise _fault(rows, row, f"it has a max_ride, but goods are collected there. {cure}")
    return jobs


def shared(jobs: Jobs, rows: Rows) -> Jobs:
    """The delivery holds the pair's load. Nothing is collected before it is reported, and both count alike."""
    if not jobs.pickup:
        return jobs
    loads, pairs = jobs.loads.copy(), [(row, pickup) for pickup, row in jobs.deliveries.items()]
    for row, pickup in ((row, pickup) for row, pickup in pairs if loads[pickup].any()):
        if loads[row].any() and (loads[row] != loads[pickup]).any():
            cause = f"its demand differs from that of its pickup {rows.ids[pickup]!r}"
            raise _fault(rows, row, f"{cause}. What is collected is delivered, so give it on one of the two rows")
        loads[row], loads[pickup] = loads[pickup], 0
    loads.flags.writeable = False
    both, reported = [row for pair in pairs for row in pair], jobs.reported
    urgent = [row for pair in pairs if any(jobs.urgent.of(pair)) for row in pair]
    free = (row for pair in pairs if min(jobs.penalties.of(pair)) < math.inf for row in pair)
    penalties = jobs.penalties.updated((row, 0) for row in free if row not in jobs.penalties)
    return replace(
        jobs,
        loads=loads,
        collected=jobs.collected.updated((row, False) for row in both),
        urgent=jobs.urgent.updated((row, True) for row in urgent),
        penalties=penalties.updated((row, math.inf) for row in urgent),
        reported=reported.updated(
            (pickup, max(reported.get(pickup, -math.inf), reported[row])) for row, pickup in pairs if row in reported
        ),
    )


def _check_apart(pickups: dict[int, int], rows: Rows) -> None:
    """No row is in two pairs."""
    first: dict[int, int] = {}
    for row, pickup in pickups.items():
        called = f"its pickup {rows.ids[pickup]!r}"
        if pickup in pickups:
            chain = [row]
            while (further := pickups.get(chain[-1])) is not None and further not in chain and len(chain) < 50:
                chain.append(further)
            if further == row:
                ring = ", then ".join(repr(rows.ids[each]) for each in (*chain[:6], row))
                raise _fault(
                    rows, row, f"the pickups go round in a cycle: {ring}. Empty the cell of the one that is first"
                )
            cure = "For a stop where goods are both delivered and collected, give two rows"
            raise _fault(rows, row, f"{called} has a pickup of its own. {cure}")
        if first.setdefault(pickup, row) != row:
            cure = "Give each delivery a pickup row of its own, or its pickup_lat and pickup_lon"
            raise _fault(rows, row, f"{called} is also that of {rows.ids[first[pickup]]!r}. {cure}")
        if pickup == rows.end:
            raise _fault(rows, row, f"{called} is the stop that must come last. Choose another")


def _fault(rows: Rows, row: int, message: str) -> StopError:
    return StopError(f"stop {rows.ids[row]!r}: {message}.", row)
