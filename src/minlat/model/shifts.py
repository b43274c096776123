"""Vehicles as a caller describes them, and the shifts that they become."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Integral
from typing import Any, NamedTuple

from minlat import limits
from minlat.errors import InputError, VehicleError
from minlat.model import checks
from minlat.model.stops import Rows, StopId, named_row
from minlat.model.values import moment, words

Capacity = float | Mapping[str, float | None] | None
DEPOT = -1  # as the row of a start or an end: whichever depot the vehicle takes
HOME: Any = object()  # a reader gives this as the end of a vehicle that returns to wherever it started


@dataclass(frozen=True)
class Vehicle:
    """One vehicle, or `count` that are alike. None sets no rule. Times count from the day's start.

    start, end: ids of stops, which are then no customers. By default it starts at a depot, and has no end.
    from_, until: it leaves no sooner than `from_`, and has finished, and reached its end, by `until`.
    capacity: a number, or one for each kind of demand, as in {"kg": 900, "pallets": 4}.
    max_hours: the most time from setting out to finishing, in the problem's unit. `minlat.read` takes it in hours.
    break_: the length of a pause that starts between `break_from` and `break_to`.

    `minlat.read` also takes a place for `start` and `end`, and text such as "8:00" or "30 min" for a time.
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


class Pause(NamedTuple):
    """A break. It starts between `opens` and `closes`."""

    length: float
    opens: float
    closes: float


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
    pause: Pause | None = None
    max_hours: float = math.inf  # a time like any other, in spite of its name


# The fields that bound a route as a whole, wherever it starts.
LIMITS = tuple(name for name, blank in Shift._field_defaults.items() if blank == math.inf and name != "until")


class Roster(NamedTuple):
    """A start or an end of these shifts may still be DEPOT."""

    shifts: list[Shift]
    vehicles: list[StopId]  # by shift
    named: dict[str, range]  # the shifts that answer to each name: a vehicle's own, or that of several with a count
    unlisted: dict[int, int]  # as in a Fleet
    homes: set[int | None]  # where the vehicles with a count of 0 would start and end, which are no customers either


def roster_of(fleet: Iterable[Vehicle], rows: Rows, measures: tuple[str, ...], capacity: Capacity) -> Roster:
    """No count gives more shifts than there are rows. `capacity` is for vehicles that state none."""
    shifts, vehicles, names, unlisted, homes = roster = Roster([], [], {}, {}, set())
    for index, vehicle in enumerate(_listed(fleet)):
        called = "" if vehicle.id is None else f"vehicle {vehicle.id!r}: "
        try:
            shift = _shift(vehicle, rows, measures, capacity)
            count = min(checks.whole_number("the count", vehicle.count, 0), len(rows.ids))
            limits.check_vehicles(len(shifts) + count)
            if vehicle.id is not None and vehicle.count != 1:
                _claim(names, vehicle.id, range(len(shifts), len(shifts) + count))
            for copy in range(1, count + 1):
                name = len(shifts) + 1 if vehicle.id is None else _name(vehicle, copy)
                _claim(names, name, range(len(shifts), len(shifts) + 1))
                shifts.append(shift)
                vehicles.append(name)
            homes.update(() if count else {shift.start, shift.end} - {DEPOT})
            if vehicle.count > count:
                unlisted[len(shifts) - 1] = vehicle.count - count
        except InputError as error:
            raise VehicleError(f"{called}{error}", index) from None
    if not shifts:
        raise InputError("the fleet has no vehicle. Give it one.")
    return roster


def _listed(fleet: Any) -> list[Vehicle]:
    is_list = isinstance(fleet, Iterable) and not isinstance(fleet, str | bytes | Mapping)
    vehicles: list[Any] = list(fleet) if is_list else [None]
    if not all(isinstance(vehicle, Vehicle) for vehicle in vehicles):
        raise InputError(f"the fleet must be a list of minlat.Vehicle, not {fleet!r:.60}. minlat.read takes a file.")
    return vehicles


def _name(vehicle: Vehicle, copy: int) -> StopId:
    if vehicle.count != 1:
        return f"{vehicle.id} {copy}"
    return int(vehicle.id) if isinstance(vehicle.id, Integral) else str(vehicle.id)


def _claim(names: dict[str, range], name: object, shifts: range) -> None:
    if names.setdefault(str(name), shifts) is not shifts:
        raise InputError(f"the name {name!r} is used twice. Give each vehicle its own, or give one a count.")


def _shift(vehicle: Vehicle, rows: Rows, measures: tuple[str, ...], capacity: Capacity) -> Shift:
    start = DEPOT if vehicle.start is None else named_row(rows, "start", vehicle.start)
    end = None if vehicle.end is None else start if vehicle.end is HOME else named_row(rows, "end", vehicle.end)
    opens = moment("the shift's start", vehicle.from_, -math.inf)
    until = moment("the shift's end", vehicle.until, math.inf)
    if until < opens:
        raise InputError("its shift ends before it starts. Swap the two times.")
    most = math.inf if vehicle.max_stops is None else checks.whole_number("max_stops", vehicle.max_stops, 0)
    room = _capacities(capacity if vehicle.capacity is None else vehicle.capacity, measures)
    pause = _pause(vehicle, opens, until)
    if (hours := moment("max_hours", vehicle.max_hours, math.inf)) < 0:
        raise InputError(f"max_hours of {hours:g} is negative. Use zero or more.")
    return Shift(start, end, max(opens, 0), until, room, words("the skills", vehicle.skills), most, pause, hours)


def _pause(vehicle: Vehicle, opens: float, until: float) -> Pause | None:
    """None too if its time was over before the day's start."""
    length = moment("the break", vehicle.break_, 0)
    if length < 0:
        raise InputError(f"the break of {length:g} is negative. Use zero or more.")
    if not length:
        return None
    first = moment("the break's earliest start", vehicle.break_from, opens)
    last = moment("the break's latest start", vehicle.break_to, until - length)
    if last == math.inf:
        raise InputError("its break has no time by which it must start, and its shift no end. Give it one of them.")
    if last < opens or first + length > until:
        raise InputError("its break lies outside its shift. Move the break, or leave it empty.")
    if last < first:
        raise InputError("its break must start by a time that is before it may start. Swap the two times.")
    return Pause(length, max(first, opens, 0), last) if last >= 0 else None


def _capacities(capacity: Any, measures: tuple[str, ...]) -> tuple[float, ...]:
    if capacity is None:
        return (math.inf,) * len(measures)
    if not measures:
        raise InputError("a capacity needs demands. Give each stop one: in a table, a column headed demand.")
    if not isinstance(capacity, Mapping):
        if len(measures) > 1:
            raise InputError(f"the demands are in {' and '.join(measures)}, so say which of them the capacity limits.")
        capacity = {measures[0]: capacity}
    for unknown in sorted(map(repr, capacity.keys() - set(measures)))[:1]:
        raise InputError(f"it has a capacity for {unknown}, but the stops have no such demand. Give them one.")
    room = tuple(moment("the capacity", capacity.get(measure), math.inf) for measure in measures)
    if min(room) < 0:
        raise InputError(f"the capacity {min(room):g} is negative. Use zero or more.")
    return room
