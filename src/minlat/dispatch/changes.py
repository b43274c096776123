"""What replanning changed, and for whom."""

from collections.abc import Iterable, Iterator

from minlat.dispatch.earlier import Earlier
from minlat.model.changes import Change, Notice
from minlat.model.numbers import tidy_number
from minlat.model.past import Booking, Past
from minlat.model.problem import Problem
from minlat.model.route import Route
from minlat.model.stops import StopId


def changes_of(problem: Problem, routes: list[Route]) -> Iterator[Change]:
    pairs = ((route, pair) for route in routes for pair in zip(route.stops, route.starts, strict=True))
    bases = {problem.ids[row] for row in problem.rows.bases}
    return _changes(
        problem, (Booking(stop, route.vehicle, start) for route, (stop, start) in pairs if stop not in bases)
    )


def notices_of(earlier: Earlier) -> tuple[Notice, ...]:
    """Its own changes, after those that it had been told of."""
    if (past := earlier.problem.past) is None:
        return ()
    ids = earlier.problem.ids
    served = (Booking(ids[visit.row], log.vehicle, visit.start) for log in earlier.logs for visit in log.visits)
    rung = (
        Change("promise", each.stop, None, each.earliest, None, each.broken[0])
        for each in earlier.promises
        if each.broken
    )
    return (*past.notices, *(Notice(past.now, each) for each in (*_changes(earlier.problem, served), *rung)))


def _changes(problem: Problem, served: Iterable[Booking]) -> Iterator[Change]:
    """Breakdowns, then the routes in their order, then the stops that no route has. The past is no change."""
    if (past := problem.past) is None:
        return
    rows, fleet, before = problem.rows, problem.fleet, {str(booking.stop): booking for booking in past.before}
    begun = {
        visit.row
        for course in past.courses
        for visit in course.visits
        if visit.start < past.now or visit.leave <= past.now
    }
    broken = (index for index, course in enumerate(past.courses) if course.broken_at == past.now)
    for index in sorted(broken, key=lambda index: (str(fleet.vehicles[index]), fleet.shifts[index].opens)):
        opens = fleet.shifts[index].opens if fleet.has_rota or problem.clock.days > 1 else None
        yield Change(
            "breakdown",
            None,
            old_vehicle=fleet.vehicles[index],
            old_start=opens,
            aboard=_stranded(problem, past, index),
        )
    after = {str(each.stop): each for each in served}
    customers = (problem.ids[row] for row in rows.customers().tolist() if row not in past.closed)
    after |= {str(stop): Booking(stop) for stop in customers if str(stop) not in after}
    for key, new in after.items():
        if (row := rows.by_id[key]) in past.called_off:
            continue
        if row not in begun and (kind := _kind(problem, old := before.get(key), new)):
            yield _change(kind, old or Booking(new.stop), new)
        if row in past.edited and new.vehicle is not None:
            yield Change("edited", new.stop, new.vehicle, new.start, edited=past.edited[row])
    for key, old in before.items():
        if key not in rows.by_id or rows.by_id[key] in past.called_off:
            yield _change("cancelled", old, Booking(old.stop))


def _stranded(problem: Problem, past: Past, index: int) -> tuple[StopId, ...]:
    """The jobs whose goods a shift has aboard: to deliver, or collected for the depot."""
    jobs, course, name = problem.jobs, past.courses[index], str(problem.fleet.vehicles[index])
    loaded = [row for row, vehicle in past.aboard.items() if str(vehicle) == name and course.has_left]
    paired = (jobs.deliveries.get(step.row) for step in course.visits)
    in_hand = [row for row in paired if row is not None and row not in course.rows]
    gathered = [step.row for step in course.trip if step.kind == "stop" and problem.cargo.gathered[step.row].any()]
    return tuple(problem.ids[row] for row in (*loaded, *in_hand, *gathered))


def _kind(problem: Problem, old: Booking | None, new: Booking) -> str | None:
    if new.start is None:
        return "left_out" if old is None or old.start is not None else None
    if old is None or old.start is None:
        return "added"
    if str(old.vehicle) != str(new.vehicle):
        return "moved"
    return "retimed" if problem.clock.moment(tidy_number(old.start)) != problem.clock.moment(new.start) else None


def _change(kind: str, old: Booking, new: Booking) -> Change:
    return Change(kind, new.stop, new.vehicle, new.start, old.vehicle, old.start and tidy_number(old.start))
