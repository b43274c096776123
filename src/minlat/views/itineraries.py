"""Each driver's list, as the pages, the workbook and GPX share it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal, NamedTuple

from minlat.model.day.plain import as_day
from minlat.model.problem import day_of, details_of, known_day
from minlat.model.result import Result
from minlat.model.stops import StopId
from minlat.views import wording
from minlat.views.changes import Told, changes_by_vehicle, replanned_at
from minlat.views.contacts import Contact, Contacts
from minlat.views.duties import Duty, Step, duties_of, title_of, window_of
from minlat.views.tracks import metres_of

DRIVERS_MARK = "minlat, for one vehicle"  # the maker that a driver's file names, if it has stops


class Remark(NamedTuple):
    text: str
    tone: Literal["plain", "bad", "changed"] = "plain"


class Card(NamedTuple):
    """A time that does not apply is None. A break has no `contact`, and its `stop` is where it is, or is bound."""

    kind: Literal["start", "stop", "break", "end"]
    row: int
    stop: StopId
    contact: Contact | None
    arrival: float | None = None
    start: float | None = None
    leave: float | None = None
    order: int | None = None
    window: str = ""
    remarks: tuple[Remark, ...] = ()
    metres: float | None = None  # from the place before
    is_past: bool = False

    @property
    def time(self) -> float:
        """The one that matters most."""
        return next(time for time in (self.start, self.arrival, self.leave) if time is not None)


class Itinerary(NamedTuple):
    """`duty` is None for a vehicle with no stops."""

    title: str
    duty: Duty | None
    lines: list[Card]
    metres: float | None
    changes: list[Told]


class Itineraries:
    """Of any result. `most` is as for `duties_of`."""

    def __init__(self, result: Result, most: int | None = None) -> None:
        self.result, self.problem, self.details = result, as_day(result.problem), details_of(result.problem)
        self.contacts, self.now = Contacts(result.problem), replanned_at(result.problem)
        self.changes, self.metres = changes_by_vehicle(result), metres_of(result)
        is_plain = day_of(result.problem) is None and not self.details.in_seconds
        self.moment: Callable[[float], str] = (
            wording.column_format(result) if is_plain else wording.moment_format(self.problem)
        )
        self.span = partial(wording.duration, in_seconds=self.details.in_seconds)
        self.used = [self._itinerary(duty) for duty in duties_of(result, most)]
        self.has_windows = any(known_day(self.problem).windows)
        self.has_work = day_of(result.problem) is not None or bool(self.problem.service.any())

    def of_fleet(self) -> list[Itinerary]:
        """With those that have no stops, in the fleet's order."""
        used = {each.duty.shift.name: each for each in self.used if each.duty}
        names = (shift.name for shift in known_day(self.problem).shifts)
        return [used.get(name) or Itinerary(title_of(name), None, [], None, self._told(name)) for name in names]

    def described(self, itinerary: Itinerary) -> str:
        if itinerary.duty is None:
            return "No stops"
        distance = "" if itinerary.metres is None else f", {wording.distance(itinerary.metres)}"
        return itinerary.duty.described(self.moment) + distance

    def _told(self, name: StopId | None) -> list[Told]:
        """The vehicles 2 and "Vehicle 2" share a title."""
        return [each for each in self.changes.get(title_of(name), []) if str(each.vehicle) == str(name)]

    def _itinerary(self, duty: Duty) -> Itinerary:
        metres, changes = self.metres and self.metres[duty.vehicle.number - 1], self._told(duty.shift.name)
        lines = list(self._lines(duty, metres or [None] * (duty.vehicle.stops + 1), changes))
        return Itinerary(duty.title, duty, lines, sum(metres) if metres else None, changes)

    def _lines(self, duty: Duty, metres: list[float] | list[None], changes: list[Told]) -> Iterator[Card]:
        ids, shift, told = self.problem.ids, duty.shift, {each.stop: each for each in changes}
        yield Card(
            "start",
            shift.start,
            ids[shift.start],
            self.contacts.of(shift.start),
            leave=duty.leaves,
            remarks=self._off_road(shift.start),
            is_past=duty.fixed > 0,
        )
        for step in duty.steps:
            is_past = self.now is not None and step.leave <= self.now
            line = Card("break", step.row, ids[step.row], None, None, step.start, step.leave, is_past=is_past)
            if step.order is None:
                is_there = step.arrival < (step.start + step.leave) / 2 or (
                    step is duty.steps[-1] and step.arrival <= step.leave
                )
                yield line._replace(remarks=(Remark(f"{'At' if is_there else 'On the way to'} {line.stop}"),))
                continue
            yield line._replace(
                kind="stop",
                contact=self.contacts.of(step.row),
                arrival=step.arrival,
                order=step.order,
                window=window_of(self.problem, step.row, self.moment),
                remarks=tuple(self._remarks(step, duty, told.get(line.stop))),
                metres=metres[step.order - 1],
            )
        if shift.end is not None and duty.is_whole:
            line = Card("end", shift.end, ids[shift.end], self.contacts.of(shift.end), duty.finish, metres=metres[-1])
            yield line._replace(remarks=self._off_road(shift.end))

    def _remarks(self, step: Step, duty: Duty, told: Told | None) -> Iterator[Remark]:
        if self.now is not None and (step.order or 0) <= duty.fixed:
            yield Remark("Done" if step.leave <= self.now else "Under way")
        if told is not None:
            yield Remark(told.remark, "changed")
        if step.late:
            yield Remark(f"{self.roughly(step.late)} late", "bad")
        elif step.early and (step.order or 0) > duty.fixed and self.moment(step.arrival) != self.moment(step.start):
            yield Remark(f"Arrive {self.moment(step.arrival)} and wait")
        yield from self._off_road(step.row)

    def _off_road(self, row: int) -> tuple[Remark, ...]:
        metres = self.details.off_road.get(row)
        return () if metres is None else (Remark(f"{wording.distance(metres)} from the nearest road", "bad"),)

    def roughly(self, length: float) -> str:
        """To the minute, beside clock times."""
        if self.details.day_start is None or length >= 3570:
            return self.span(max(length, 3600) if self.details.day_start is not None else length)
        return f"{max(round(length / 60), 1)} min"
