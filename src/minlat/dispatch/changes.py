"""What replanning changed, and for whom."""

from collections.abc import Iterator

from minlat.model.answer import Change
from minlat.model.numbers import tidy_number
from minlat.model.past import Booking
from minlat.model.problem import Problem
from minlat.model.route import Route


def changes_of(problem: Problem, routes: list[Route]) -> Iterator[Change]:
    """Breakdowns, then the routes in their order, then the stops that no route has. The past is no change."""
    if (past := problem.past) is None:
        return
    rows, before = problem.rows, {str(booking.stop): booking for booking in past.before}
    begun = {
        str(problem.ids[visit.row]) for course in past.courses for visit in course.visits if visit.start < past.now
    }
    vehicles = zip(problem.fleet.vehicles, past.courses, strict=True)
    for name in sorted((name for name, course in vehicles if course.broken_at == past.now), key=str):
        yield Change("breakdown", None, old_vehicle=name)
    after = {
        str(stop): Booking(stop, route.vehicle, start)
        for route in routes
        for stop, start in zip(route.stops, route.starts, strict=True)
    }
    customers = (problem.ids[row] for row in rows.customers().tolist() if row not in past.closed)
    after |= {str(stop): Booking(stop) for stop in customers if str(stop) not in after}
    for key, new in after.items():
        if key not in begun and (kind := _kind(problem, old := before.get(key), new)):
            yield _change(kind, old or Booking(new.stop), new)
    for key, old in before.items():
        if key not in rows.by_id:
            yield _change("cancelled", old, Booking(old.stop))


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
