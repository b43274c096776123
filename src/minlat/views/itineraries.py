"""Each driver's list, as the pages, the workbook and GPX share it."""

from collections.abc import Iterator
from functools import cached_property, partial
from itertools import accumulate, islice, zip_longest
from typing import Any, Literal, NamedTuple

from minlat.model.answer import Answer
from minlat.model.steps import Kind, Step
from minlat.model.stops import StopId
from minlat.views import wording
from minlat.views.changes import Told, changes_by_vehicle, replanned_at
from minlat.views.contacts import Contact, Contacts
from minlat.views.duties import Duty, Listed, drives_of, duties_of, title_of, window_of
from minlat.views.tracks import Track, metres_of, tracks_of


class Remark(NamedTuple):
    text: str
    tone: Literal["plain", "bad", "changed"] = "plain"


class Card(NamedTuple):
    """One step. A time that does not apply is None. A break has no `contact`, and its `stop` is where it is bound."""

    kind: Kind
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
    lines: list[Card]  # all its steps, or the first so many
    metres: float | None
    changes: list[Told]


class Itineraries:
    """Of any answer. With `most`, they hold no more jobs than that, and only the first may be half a list."""

    def __init__(self, result: Answer, most: int | None = None) -> None:
        self.result, self.problem, self.details = result, result.problem, result.problem.details
        self.clock, self.contacts, self.now = self.problem.clock, Contacts(self.problem), replanned_at(self.problem)
        self.changes, self.metres = changes_by_vehicle(result), metres_of(result)
        self.moment = self.clock.moment if self.clock.in_seconds else wording.column_format(result)
        self.span = partial(wording.duration, in_seconds=self.clock.in_seconds)
        duties = duties_of(result)
        fitting = sum(most is None or total <= most for total in accumulate(duty.stops for duty in duties))
        self.used = [self._itinerary(duty, None if fitting else most) for duty in duties[: max(1, fitting)]]
        self.has_windows = "windows" in self.problem.rules
        self.has_work = self.has_windows or "pause" in self.problem.rules or bool(self.problem.service.any())

    @cached_property
    def tracks(self) -> list[Track]:
        """Of a problem that has positions."""
        assert self.problem.positions is not None
        return tracks_of(self.result, self.problem.positions)

    def of_fleet(self) -> list[Itinerary]:
        """With those that have no stops, in the fleet's order."""
        used = {each.duty.index: each for each in self.used if each.duty}
        names = enumerate(self.problem.fleet.vehicles)
        return [used.get(k) or Itinerary(title_of(name), None, [], None, self._told(name)) for k, name in names]

    def described(self, itinerary: Itinerary) -> str:
        if itinerary.duty is None:
            return "No stops"
        distance = "" if itinerary.metres is None else f", {wording.distance(itinerary.metres)}"
        return itinerary.duty.described(self.moment) + distance

    def _told(self, name: StopId | None) -> list[Told]:
        """The vehicles 2 and "Vehicle 2" share a title."""
        return [each for each in self.changes.get(title_of(name), []) if str(each.vehicle) == str(name)]

    def _itinerary(self, duty: Duty, most: int | None) -> Itinerary:
        metres, changes = self.metres[duty.number - 1] if self.metres else None, self._told(duty.vehicle)
        steps, told = list(islice(duty.listed(), most and most + 1)), {each.stop: each for each in changes}
        lines = [
            self._card(duty, each, following and following.step, metres, told)
            for each, following in zip_longest(steps, steps[1:])
        ]
        return Itinerary(duty.title, duty, lines, sum(metres) if metres else None, changes)

    def _card(
        self, duty: Duty, listed: Listed, following: Step | None, metres: list[float] | None, told: dict[Any, Told]
    ) -> Card:
        order, step, _ = listed
        is_past = self.now is not None and step.leave <= self.now
        card = Card(step.kind, step.row, self.problem.ids[step.row], None, is_past=is_past)
        if step.kind == "break":
            is_there = following is not None and following.arrival <= step.leave
            remark = Remark(f"{'At' if is_there else 'On the way to'} {card.stop}")
            return card._replace(start=step.start, leave=step.leave, remarks=(remark,))
        card = card._replace(contact=self.contacts.of(step.row), remarks=self._off_road(step.row))
        if step.kind == "start":
            return card._replace(leave=drives_of(islice(duty.steps, 3))[0][0], is_past=bool(duty.past.steps))
        if order is None:
            return card._replace(arrival=step.arrival, metres=metres[-1] if metres and step.kind == "end" else None)
        return card._replace(
            arrival=step.arrival,
            start=step.start,
            leave=step.leave,
            order=order,
            window=window_of(self.problem, step.row, self.moment),
            remarks=(*self._remarks(listed, order <= len(duty.past.visits), told.get(card.stop)), *card.remarks),
            metres=metres[order - 1] if metres else None,
        )

    def _remarks(self, listed: Listed, is_fixed: bool, told: Told | None) -> Iterator[Remark]:
        _, step, early = listed
        if self.now is not None and is_fixed:
            yield Remark("Done" if step.leave <= self.now else "Under way")
        if told is not None:
            yield Remark(told.remark, "changed")
        if step.late:
            yield Remark(f"{self.roughly(step.late)} late", "bad")
        elif early and not is_fixed and self.moment(step.arrival) != self.moment(step.start):
            yield Remark(f"Arrive {self.moment(step.arrival)} and wait")

    def _off_road(self, row: int) -> tuple[Remark, ...]:
        metres = self.details.off_road.get(row)
        return () if metres is None else (Remark(f"{wording.distance(metres)} from the nearest road", "bad"),)

    def roughly(self, length: float) -> str:
        """To the minute, beside clock times."""
        if self.clock.start is None or length >= 3570:
            return self.span(max(length, 3600) if self.clock.start is not None else length)
        return f"{max(round(length / 60), 1)} min"
