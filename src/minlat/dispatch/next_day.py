"""Move a plan of several days on: the days that are over go, and times count from the new first day."""

from collections.abc import Iterable
from dataclasses import replace

from minlat.dispatch.earlier import Earlier, Log
from minlat.model.changes import Notice
from minlat.model.clock import DAY, Clock
from minlat.model.jobs import Jobs
from minlat.model.past import Booking, Course
from minlat.model.plan.promises import Promise
from minlat.model.steps import Break, Step


def new_start(earlier: Earlier, now: float) -> float:
    """When the rest begins, or 0 on the first day. A night's shift that is not over keeps its own day in the plan."""
    clock = earlier.problem.clock
    running = (log for log in earlier.logs if log.steps and log.shift.opens < now < log.steps[-1].leave)
    if (day := min(map(clock.day_of, [now, *(log.shift.opens for log in running)]))) <= 0:
        return 0
    start = min([now, *(log.shift.opens for log in earlier.logs if clock.day_of(log.shift.opens) >= day)])
    return start - clock.reading_at(start) % 60


def served_before(earlier: Earlier, start: float) -> set[str]:
    """The jobs of the shifts that are over by then."""
    ids = earlier.problem.ids
    return {str(ids[visit.row]) for log in earlier.logs if log.shift.opens < start for visit in log.visits}


def time_between(old: Clock, new: Clock) -> float:
    """From the one's time 0 to the other's."""
    assert old.date is not None and new.date is not None
    time = old.time_at((new.date - old.date).days * DAY + (new.start or 0) % DAY)
    return int(time) if time % 1 == 0 else time


def moved_on(earlier: Earlier, clock: Clock) -> Earlier:
    """The jobs of the days that are over are as good as left out. Whether they were done is for the table to say."""
    old, by = earlier.problem, time_between(earlier.problem.clock, clock)
    over = served_before(earlier, by)
    jobs = _jobs(old.jobs, old.rows.customers().tolist(), by)
    past = old.past and replace(old.past, now=max(old.past.now - by, 0), missed=frozenset(), aboard={})
    return replace(
        earlier,
        problem=replace(old, jobs=jobs, clock=clock, past=past),
        logs=tuple(
            _log(log, by) for log in earlier.logs if log.shift.opens >= by and (log.steps or log.past.broken_at is None)
        ),
        bookings=tuple(
            Booking(each.stop) if str(each.stop) in over else each._replace(start=_less(each.start, by))
            for each in earlier.bookings
        ),
        promises=tuple(
            Promise(each.stop, _less(each.earliest, by), _less(each.latest, by))
            for each in earlier.promises
            if str(each.stop) not in over
        ),
        notices=tuple(
            Notice(time - by, replace(each, start=_less(each.start, by), old_start=_less(each.old_start, by)))
            for time, each in earlier.notices
            if time >= by
        ),
    )


def _less(time: float | None, by: float) -> float | None:
    return None if time is None else time - by


def _jobs(jobs: Jobs, rows: list[int], by: float) -> Jobs:
    return replace(
        jobs,
        reported=jobs.reported.updated((row, jobs.reported[row] - by) for row in rows),
        sla=jobs.sla.updated((row, time - by) for row, time in jobs.sla.items()),
        windows=jobs.windows.updated(
            (row, tuple((opens - by, closes - by) for opens, closes in own)) for row, own in jobs.windows.items()
        ),
    )


def _log(log: Log, by: float) -> Log:
    def steps(given: Iterable[Step]) -> tuple[Step, ...]:
        return tuple(s._replace(arrival=s.arrival - by, start=s.start - by, leave=s.leave - by) for s in given)

    def breaks(given: Iterable[Break]) -> tuple[Break, ...]:
        return tuple(Break(each.start - by, each.length) for each in given)

    broken_at = None if log.past.broken_at is None else max(log.past.broken_at - by, 0)
    past = Course(steps(log.past.steps), breaks(log.past.taken), (), log.past.has_left, broken_at)
    shift = log.shift._replace(opens=log.shift.opens - by, until=log.shift.until - by)
    return replace(
        log, shift=shift, steps=steps(log.steps), visits=steps(log.visits), taken=breaks(log.taken), past=past
    )
