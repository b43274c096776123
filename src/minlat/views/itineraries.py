"""Each driver's list, as the pages, the workbook and GPX share it."""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import accumulate, islice, zip_longest
from typing import Any, Literal, NamedTuple

import numpy as np

from minlat.limits import MOST_BREAKS
from minlat.model.answer import Answer
from minlat.model.steps import CALLS, Kind, Step, is_held
from minlat.model.stops import StopId
from minlat.views import goods, wording
from minlat.views.changes import Told, changes_by_vehicle, earlier_changes, replanned_at
from minlat.views.contacts import Contact, Contacts
from minlat.views.duties import (
    Duty,
    Listed,
    drives_of,
    duties_of,
    hours,
    loads_in_words,
    title_of,
    vehicle_colour,
    window_of,
)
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
    label: str = ""  # of a break, or of a trip that begins there
    is_cancelled: bool = False
    action: str = ""  # such as Collect, where not all jobs are alike in that
    aboard: str = ""  # the load after it, where loads rise and fall
    loading: tuple[tuple[StopId, str], ...] = ()  # where a trip begins: each job to load for, and how much

    @property
    def time(self) -> float:
        """The one that matters most."""
        return next(time for time in (self.start, self.arrival, self.leave) if time is not None)


class Itinerary(NamedTuple):
    """One shift's list. `moment` shows a time under its heading."""

    duty: Duty
    lines: list[Card]  # all its steps, or the first so many
    metres: float | None
    moment: Callable[[float], str]

    @property
    def late(self) -> int:
        return int(np.count_nonzero(self.duty.steps.lates))


class Driver(NamedTuple):
    """One vehicle's lists, in the order of time; and all that changed for it today, the latest first."""

    vehicle: StopId
    title: str
    colour: str
    itineraries: list[Itinerary]
    changes: list[Told]


class Itineraries:
    """Of any answer. With `most`, they hold no more jobs than that, and only the first may be half a list.

    Lists that `are_live` stand beside what the drivers report, so they leave it to that to say what is done. They may
    be replanned often, so a new time is told only on its job's card.
    """

    def __init__(self, result: Answer, most: int | None = None, *, are_live: bool = False) -> None:
        self.result, self.problem, self.details = result, result.problem, result.problem.details
        self.clock, self.contacts = self.problem.clock, Contacts(self.problem)
        self.now, self._are_live = None if are_live else replanned_at(self.problem), are_live
        self.changes, self.metres = changes_by_vehicle(result), metres_of(result)
        self.moment = self.clock.moment if self.clock.in_seconds else wording.column_format(result)
        self.span = partial(wording.duration, in_seconds=self.clock.in_seconds)
        self.earlier, self.promises = earlier_changes(self.problem), {str(each.stop): each for each in result.promises}
        self.called_off = self.problem.past.called_off if self.problem.past else frozenset()
        self.failed = self.problem.past.failed_visits(self.problem.rows) if self.problem.past else []
        duties, self.tells_goods = duties_of(result), goods.are_told(self.problem)
        fitting = sum(most is None or total <= most for total in accumulate(duty.stops for duty in duties))
        self.used = [self._itinerary(duty, None if fitting else most) for duty in duties[: max(1, fitting)]]
        self.has_windows = not self.problem.rules.isdisjoint(("windows", "finish_by"))
        self.has_work = self.has_windows or "pauses" in self.problem.rules or bool(self.problem.service.any())

    @cached_property
    def tracks(self) -> list[Track]:
        """Of a problem that has positions."""
        assert self.problem.positions is not None
        return tracks_of(self.result, self.problem.positions)

    def drivers(self) -> list[Driver]:
        """With those that have no stops, in the fleet's order."""
        used, fleet, found = {each.duty.index: each for each in self.used}, self.problem.fleet, []
        for shifts in fleet.shifts_of.values():
            name, own = fleet.vehicles[shifts[0]], [used[index] for index in shifts if index in used]
            told = [each for each in self._told(name) if each.kind != "retimed" or not self._are_live]
            found.append(Driver(name, title_of(name), vehicle_colour(self.problem, name), own, told))
        return found

    def described(self, itinerary: Itinerary) -> str:
        distance = "" if itinerary.metres is None else f", {wording.distance(itinerary.metres)}"
        return itinerary.duty.described(itinerary.moment) + distance

    def _told(self, name: StopId | None) -> list[Told]:
        """The vehicles 2 and "Vehicle 2" share a title."""
        told = (each for part in (self.changes, self.earlier) for each in part.get(title_of(name), []))
        return [each for each in told if str(each.vehicle) == str(name)]

    def _itinerary(self, duty: Duty, most: int | None) -> Itinerary:
        metres, moment = self.metres[duty.number - 1] if self.metres else None, duty.on_its_day(self.moment)
        steps, told = list(islice(duty.listed(), most and most + 1)), dict[Any, list[str]]()
        for each in (each for each in self._told(duty.vehicle) if each.remark):
            told.setdefault(str(each.stop), []).append(each.remark)
        around = zip_longest([None, *(each.step for each in steps[:-1])], (each.step for each in steps[1:]))
        lines = [self._card(duty, each, pair, metres, told) for each, pair in zip(steps, around, strict=True)]
        if self.tells_goods:
            self._add_goods(duty, lines)
        return Itinerary(duty, lines, sum(metres) if metres else None, moment)

    def _add_goods(self, duty: Duty, lines: list[Card]) -> None:
        problem, kinds = self.problem, self.problem.jobs.measures
        for at, (line, load) in enumerate(zip(lines, duty.loads_after().tolist(), strict=False)):
            aboard = loads_in_words(kinds, load, duty.shift.capacity) if line.kind in ("start", *CALLS) else ""
            action, pair = (
                (goods.action_at(problem, line.row), goods.about_pair(problem, line.row)) if line.order else ("", "")
            )
            lines[at] = line._replace(
                action=action, aboard=aboard, remarks=(*[Remark(pair)] * bool(pair), *line.remarks)
            )
        for number, at, rows in (trip for trip in goods.trips_of(duty) if trip.at < len(lines)):
            loading = tuple((problem.ids[row], loads_in_words(kinds, problem.jobs.loads[row].tolist())) for row in rows)
            lines[at] = lines[at]._replace(label=f"Trip {number}" * (duty.trips > 1), loading=loading)

    def _card(
        self,
        duty: Duty,
        listed: Listed,
        around: tuple[Step | None, ...],
        metres: list[float] | None,
        told: dict[Any, list[str]],
    ) -> Card:
        (order, step, _), (before, following), moment = listed, around, duty.on_its_day(self.moment)
        is_past = self.now is not None and step.leave <= self.now
        card = Card(step.kind, step.row, self.problem.ids[step.row], None, is_past=is_past)
        if step.kind == "break":
            is_there = following is not None and following.arrival <= step.leave
            where = "During" if is_held(step, before) else "At" if is_there else "On the way to"
            is_away = duty.shift.is_away(step.start)
            remarks = () if is_away else (Remark(f"{where} {card.stop}"),)
            return card._replace(
                start=step.start, leave=step.leave, remarks=remarks, label="Away" if is_away else "Break"
            )
        card = card._replace(contact=self.contacts.of(step.row, duty.shift.profile), remarks=self._off_road(step.row))
        if step.kind == "start":
            return card._replace(
                leave=drives_of(islice(duty.steps, 2 + MOST_BREAKS))[0][0], is_past=bool(duty.past.steps)
            )
        if step.kind == "reload":
            return card._replace(arrival=step.arrival, start=step.start, leave=step.leave)
        if order is None:
            return card._replace(arrival=step.arrival, metres=metres[-1] if metres and step.kind == "end" else None)
        return card._replace(
            arrival=step.arrival,
            start=step.start,
            leave=step.leave,
            order=order,
            window=window_of(self.problem, step.row, moment),
            remarks=(
                *self._remarks(listed, order <= len(duty.past.visits), told.get(str(card.stop), []), moment),
                *card.remarks,
            ),
            metres=metres[order - 1] if metres else None,
            is_cancelled=step.row in self.called_off,
        )

    def _remarks(
        self, listed: Listed, is_fixed: bool, told: list[str], moment: Callable[[float], str]
    ) -> Iterator[Remark]:
        _, step, early = listed
        if step.row in self.called_off:
            yield Remark("Cancelled", "changed")
            return
        if step.row in self.failed:
            yield Remark("No access", "bad")
            return
        if self.now is not None and is_fixed:
            yield Remark("Done" if step.leave <= self.now else "Under way")
        yield from (Remark(text, "changed") for text in dict.fromkeys(told))
        if (promise := self.promises.get(str(self.problem.ids[step.row]))) and promise.earliest is not None:
            yield Remark(f"Promised {hours(promise.earliest, promise.latest or 0, moment)}")
        if step.row in self.problem.jobs.sla:
            yield Remark(f"Due {moment(self.problem.jobs.sla[step.row])}")
        if step.late:
            yield Remark(f"{self.roughly(step.late)} late", "bad")
        elif early and not is_fixed and moment(step.arrival) != moment(step.start):
            yield Remark(f"Arrive {moment(step.arrival)} and wait")

    def _off_road(self, row: int) -> tuple[Remark, ...]:
        metres = self.details.off_road.get(row)
        return () if metres is None else (Remark(f"{wording.distance(metres)} from the nearest road", "bad"),)

    def roughly(self, length: float) -> str:
        """To the minute, beside clock times."""
        if self.clock.start is None or length >= 3570:
            return self.span(max(length, 3600) if self.clock.start is not None else length)
        return f"{max(round(length / 60), 1)} min"
