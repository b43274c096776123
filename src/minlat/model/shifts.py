"""Vehicles as a caller describes them, and the shifts that they become."""

import datetime
import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np

from minlat.model.pauses import Pauses
from minlat.model.stops import StopId

Capacity = float | Mapping[str, float | None] | None
DEPOT = -1  # as the row of a start or an end: whichever depot the vehicle takes
HOME: Any = object()  # a reader gives this as the end of a vehicle that returns to wherever it started


@dataclass(frozen=True)
class Vehicle:
    """One vehicle, or `count` that are alike. None sets no rule. Times count from the start of the plan.

    Several with one id are the shifts of one vehicle, which may not overlap.

    start, end: ids of stops, which are then no customers. By default it starts at a depot, and has no end.
    from_, until: it leaves no sooner than `from_`, and has finished, and reached its end, by `until`.
    capacity: a number, or one for each kind of demand, as in {"kg": 900, "pallets": 4}.
    max_hours: the most time from setting out to finishing, in the problem's unit. `minlat.read` takes it in hours.
    break_: the length of a pause that starts between `break_from` and `break_to`.
    breaks: further ones, each as (length, from, to).
    unavailable: spans (from, to) in which it does no work.
    speed_factor, pace: the first divides its driving times, and the second multiplies its service times.
    profile: how it travels, such as "bike" or "foot", if not by the problem's own travel times.
    reload: the id of a stop where it may refill, a list of those, or True for its start. They are no customers.
    reload_time: how long that takes. By default it is the place's service time.
    max_trips: the most that it makes in the shift. Alone, this or a time means that it reloads at its start.

    `minlat.read` also takes a place for `start` and `end`, text such as "8:00" or "30 min" for a time, the `date` of
    the shift, and for replanning its `current` latitude and longitude.
    """

    id: StopId | None = None
    _: KW_ONLY
    count: int = 1
    start: StopId | tuple[float, float] | None = None
    end: StopId | tuple[float, float] | None = None
    from_: float | str | None = None
    until: float | str | None = None
    capacity: Capacity = None
    skills: Iterable[str] = ()
    max_stops: int | None = None
    max_hours: float | str | None = None
    break_: float | str | None = None
    break_from: float | str | None = None
    break_to: float | str | None = None
    breaks: Iterable[tuple[float | str, float | str | None, float | str | None]] = ()
    unavailable: Iterable[tuple[float | str, float | str]] | str = ()
    speed_factor: float | None = None
    pace: float | None = None
    profile: str | None = None
    reload: StopId | Iterable[StopId] | bool | None = None
    reload_time: float | str | None = None
    max_trips: int | None = None
    date: datetime.date | str | None = None
    current: tuple[float, float] | None = None


class Reload(NamedTuple):
    """A place where a vehicle may refill, and how long that takes."""

    row: int
    time: float


class Shift(NamedTuple):
    """One stretch of a vehicle's work. `start` and `end` are rows, and in a circuit it always has an end.

    A field that differs from its default is a rule of that name.
    """

    start: int
    end: int | None = None
    opens: float = 0  # never before the day's start
    until: float = math.inf
    capacity: tuple[float, ...] = ()  # for each measure
    skills: frozenset[str] = frozenset()
    max_stops: float = math.inf
    pauses: Pauses = ()
    max_hours: float = math.inf  # a time like any other, in spite of its name
    speed_factor: float = 1
    pace: float = 1
    reloads: tuple[Reload, ...] = ()
    max_trips: float = math.inf
    lead: float = 0  # in what remains of a day, the loading that lies before `opens` and may wait for its goods
    profile: str = ""  # one of the places' `profiles`

    def reloading(self, places: Iterable[tuple[int, float | None]], service: np.ndarray) -> "Shift":
        """With these reloads. One at DEPOT is at its start, and one with no time takes its place's `service`."""
        times = {self.start if row == DEPOT else row: time for row, time in places}
        reloads = (Reload(row, service[row].item() if time is None else time) for row, time in times.items())
        return self._replace(reloads=tuple(reloads))

    def is_away(self, time: float) -> bool:
        """Whether a pause at that time is an absence."""
        return any(each.is_absence and each.opens <= time < each.lapses for each in self.pauses)

    def driving(self, times: Any) -> Any:
        """From its profile's travel times: one, or an array."""
        return times if self.speed_factor == 1 else times / self.speed_factor


# The fields that bound a route as a whole, wherever it starts.
LIMITS = tuple(name for name, blank in Shift._field_defaults.items() if blank == math.inf and name != "until")
