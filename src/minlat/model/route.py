"""One vehicle's part of an answer, as a caller sees it and may give it."""

import datetime
from dataclasses import KW_ONLY, dataclass, field

from minlat.model.stops import StopId


@dataclass(frozen=True)
class Route:
    """One vehicle's stops, the depot left out, and when it arrives at each. A reload is there as its place's id.

    `vehicle` is its name, or else its number. It leaves `depot`, starts each service at `starts`, and is done at
    `finish`. If it has an `end`, as in a circuit, it is there at `return_time`. `load` is the most that it carries, if
    the problem has demands, and `loads` has that for each kind of demand, if they have names.
    `date` is the day on which its shift starts, if the problem has dates. If the vehicle has several shifts on that
    date, or several with none, `shift` says which, from 1. `break_start` is that of its first break.
    """

    stops: list[StopId]
    arrivals: list[float]
    return_time: float | None = None
    load: float | None = None
    _: KW_ONLY
    vehicle: StopId | None = None
    depot: StopId | None = None
    end: StopId | None = None
    starts: list[float] = field(default_factory=list)
    break_start: float | None = None
    finish: float | None = None
    loads: dict[str, float] | None = None
    date: datetime.date | None = None
    shift: int | None = None
