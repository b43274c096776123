"""What replanning changed, and for whom."""

from collections.abc import Iterator

from minlat.model import times
from minlat.model.day.past import Booking
from minlat.model.problem import Problem, known_day, rows_of
from minlat.model.result import Change, Route, tidy_number


def changes_of(problem: Problem, routes: list[Route]) -> Iterator[Change]:
    """Breakdowns, then the routes in their order, then the stops that no route has. The past is no change."""
    if (past := known_day(problem).past) is None:
        return
    rows, before = rows_of(problem), {str(booking.stop): booking for booking in past.before}
    begun = {str(visit.stop) for course in past.courses for visit in course.visits if visit.start < past.now}
    vehicles = zip(known_day(problem).shifts, past.courses, strict=True)
    for name in sorted((shift.name for shift, course in vehicles if course.broken_at == past.now), key=str):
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
    return "retimed" if times.moment(problem, tidy_number(old.start)) != times.moment(problem, new.start) else None


def _change(kind: str, old: Booking, new: Booking) -> Change:
    return Change(kind, new.stop, new.vehicle, new.start, old.vehicle, old.start and tidy_number(old.start))
