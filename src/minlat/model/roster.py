"""From vehicles as a caller describes them to shifts, validated once."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from minlat import limits
from minlat.errors import InputError, VehicleError
from minlat.model import checks, values
from minlat.model.pauses import Pause, checked_pauses
from minlat.model.places import USUAL_PROFILE
from minlat.model.shifts import DEPOT, HOME, Capacity, Shift, Vehicle
from minlat.model.stops import Rows, StopId, named_row
from minlat.model.values import moment, words

FACTORS = 0.01, 100  # the range of a speed factor and of a pace


class Roster(NamedTuple):
    """A start, an end or a reload of these shifts may still be at DEPOT, and a reload may lack its time."""

    shifts: list[Shift]
    vehicles: list[StopId]  # by shift
    named: dict[str, Sequence[int]]  # the shifts that answer to each name: a vehicle's own, or that of a count
    unlisted: dict[int, int]  # as in a Fleet
    homes: set[int | None]  # where the vehicles with no shift would go, which are no customers either


def roster_of(
    fleet: Iterable[Vehicle], rows: Rows, measures: tuple[str, ...], capacity: Capacity, profiles: Collection[str]
) -> Roster:
    """No count gives more shifts than there are rows. `capacity` is for vehicles that state none."""
    shifts, vehicles, names, unlisted, homes = roster = Roster([], [], {}, {}, set())
    listed, entries = _listed(fleet), list[int]()
    numbered = {str(each.id) for each in listed if isinstance(each.count, Integral) and each.count > 1}
    for index, vehicle in enumerate(listed):
        called = "" if vehicle.id is None else f"vehicle {vehicle.id!r}: "
        try:
            shift = _shift(vehicle, rows, measures, capacity)._replace(
                profile=checked_profile(vehicle.profile, profiles)
            )
            count = min(checks.whole_number("the count", vehicle.count, 0), len(rows.ids)) * (shift.opens < math.inf)
            limits.check_vehicles(len(shifts) + count)
        except InputError as error:
            raise VehicleError(f"{called}{error}", index) from None
        is_numbered = str(vehicle.id) in numbered
        if vehicle.id is not None and (is_numbered or not count):
            _add(names, vehicle.id, range(len(shifts), len(shifts) + count))
        for copy in range(1, count + 1):
            name = len(shifts) + 1 if vehicle.id is None else f"{vehicle.id} {copy}" if is_numbered else _id(vehicle)
            _add(names, name, range(len(shifts), len(shifts) + 1))
            shifts.append(shift)
            vehicles.append(name)
            entries.append(index)
        homes.update(() if count else {shift.start, shift.end, *dict(shift.reloads)} - {DEPOT})
        if vehicle.count > count > 0:
            unlisted[len(shifts) - 1] = vehicle.count - count
    if not shifts:
        raise InputError("the fleet has no vehicle. Give it one.")
    for index in overlapping(shifts, vehicles):
        cause = f"the name {vehicles[index]!r} is used twice, for shifts that overlap"
        raise VehicleError(f"{cause}. Correct their times, or give each vehicle a name of its own.", entries[index])
    return roster


def overlapping(shifts: Sequence[Shift], vehicles: Sequence[StopId]) -> Iterator[int]:
    """Of two such shifts of one vehicle, the one that is listed later."""
    order = sorted(range(len(shifts)), key=lambda index: (str(vehicles[index]), shifts[index][2:4]))
    for one, other in pairwise(order):
        if str(vehicles[one]) == str(vehicles[other]) and shifts[other].opens < shifts[one].until:
            yield max(one, other)


def as_shifts(indices: Iterable[int]) -> Sequence[int]:
    """A range where that will do, which takes no room and is quick to look in."""
    found = sorted(set(indices))
    return range(found[0], found[-1] + 1) if found and found[-1] - found[0] < len(found) else tuple(found)


def checked_factor(name: str, value: Any) -> float:
    if not FACTORS[0] <= (factor := moment(name, value, 1)) <= FACTORS[1]:
        raise InputError(f"{name} must be from {FACTORS[0]} to {FACTORS[1]}, not {factor:g}. The usual one is 1.")
    return factor


def checked_profile(name: Any, profiles: Collection[str]) -> str:
    """As a shift has it. `profiles` are those that have travel times of their own."""
    if isinstance(name, str) and name in profiles:
        return name
    if name is not None and not (isinstance(name, str) and name in ("", USUAL_PROFILE)):
        raise InputError(f"there are no travel times for its profile {name!r:.40}. Give them under profiles.")
    return ""


def _listed(fleet: Any) -> list[Vehicle]:
    is_list = isinstance(fleet, Iterable) and not isinstance(fleet, str | bytes | Mapping)
    vehicles: list[Any] = list(fleet) if is_list else [None]
    if not all(isinstance(vehicle, Vehicle) for vehicle in vehicles):
        raise InputError(f"the fleet must be a list of minlat.Vehicle, not {fleet!r:.60}. minlat.read takes a file.")
    return vehicles


def _id(vehicle: Vehicle) -> StopId:
    return int(vehicle.id) if isinstance(vehicle.id, Integral) else str(vehicle.id)


def _add(names: dict[str, Sequence[int]], name: object, shifts: range) -> None:
    names[str(name)] = as_shifts([*names[str(name)], *shifts]) if str(name) in names else shifts


def _shift(vehicle: Vehicle, rows: Rows, measures: tuple[str, ...], capacity: Capacity) -> Shift:
    """It opens at infinity if the vehicle is absent for all of it."""
    if vehicle.date is not None or vehicle.current is not None:
        raise InputError("a date and a current place are for minlat.read. Here, times count from the start.")
    start = DEPOT if vehicle.start is None else named_row(rows, "start", vehicle.start)
    end = None if vehicle.end is None else start if vehicle.end is HOME else named_row(rows, "end", vehicle.end)
    opens = moment("the shift's start", vehicle.from_, -math.inf)
    until = moment("the shift's end", vehicle.until, math.inf)
    if until < opens:
        raise InputError("its shift ends before it starts. Swap the two times.")
    most = math.inf if vehicle.max_stops is None else checks.whole_number("max_stops", vehicle.max_stops, 0)
    room = _capacities(capacity if vehicle.capacity is None else vehicle.capacity, measures)
    breaks = [pause for each in _breaks(vehicle) if (pause := _pause(*each, opens, until))]
    if (hours := moment("max_hours", vehicle.max_hours, math.inf)) < 0:
        raise InputError(f"max_hours of {hours:g} is negative. Use zero or more.")
    factors = checked_factor("the speed factor", vehicle.speed_factor), checked_factor("the pace", vehicle.pace)
    shift = Shift(
        start, end, max(opens, 0), until, room, words("the skills", vehicle.skills), most, (), hours, *factors
    )
    trips = math.inf if vehicle.max_trips is None else checks.whole_number("max_trips", vehicle.max_trips, 1)
    shift = shift._replace(reloads=_reloads(vehicle, rows, trips), max_trips=trips)
    return _with_pauses(shift, breaks, values.spans("an absence", vehicle.unavailable))


def _reloads(vehicle: Vehicle, rows: Rows, trips: float) -> Any:
    given, is_timed = vehicle.reload, not values.is_missing(vehicle.reload_time)
    time = values.length("the reload time", vehicle.reload_time) if is_timed else None
    if isinstance(given, bool | np.bool_):
        return ((DEPOT, time),) * bool(given)
    if not (places := values.names(given)):
        return ((DEPOT, time),) * (is_timed or 1 < trips < math.inf)
    limits.check_depots(len(places))
    return tuple((named_row(rows, "place to reload", place), time) for place in places)


def _with_pauses(shift: Shift, breaks: list[Pause], absences: values.Windows) -> Shift:
    """An absence at either end shortens the shift. A break that then lies outside it is not taken."""
    opens, until, within = shift.opens, shift.until, []
    for first, last in absences:
        if first <= opens < last:
            opens = last if last < until else math.inf
        elif first < until <= last:
            until = first
        elif opens < first < last < until:
            within.append(Pause(last - first, first, first, is_absence=True))
    if (opens, until) != (shift.opens, shift.until):
        kept = (each for each in breaks if opens <= each.closes and max(each.opens, opens) + each.length <= until)
        breaks = [each._replace(opens=max(each.opens, opens)) for each in kept]
    return shift._replace(opens=opens, until=until, pauses=checked_pauses([*breaks, *within], opens))


def _breaks(vehicle: Vehicle) -> list[tuple[Any, Any, Any]]:
    """A length of 0 is no break, except in a Pause. That is a moment at which the vehicle must be between two jobs."""
    try:
        given = ((each[:3], True) if isinstance(each, Pause) else (each, False) for each in vehicle.breaks or ())
        more = [((length, first, last), is_kept) for (length, first, last), is_kept in given]
    except (TypeError, ValueError):
        raise InputError(f"breaks must be a list of (length, from, to), not {vehicle.breaks!r:.40}.") from None
    listed = [((vehicle.break_, vehicle.break_from, vehicle.break_to), False), *more]
    return [each for each, is_kept in listed if is_kept or moment("the break", each[0], 0)]


def _pause(given: Any, earliest: Any, latest: Any, opens: float, until: float) -> Pause | None:
    """None too if its time was over before the start."""
    length = moment("the break", given, 0)
    if length < 0:
        raise InputError(f"the break of {length:g} is negative. Use zero or more.")
    first = moment("the break's earliest start", earliest, opens)
    last = moment("the break's latest start", latest, until - length)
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
