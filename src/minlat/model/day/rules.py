"""All that a working day adds to a problem, validated once."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from minlat import limits
from minlat.errors import InputError, StopError
from minlat.model import checks
from minlat.model.day import values
from minlat.model.day.depots import checked_limit
from minlat.model.day.past import UNCOMMITTED, Commitments, Past
from minlat.model.day.shifts import DEPOT, Capacity, Shift, Vehicle, shifts_of
from minlat.model.day.values import Windows
from minlat.model.stops import Rows, amounts
from minlat.model.travel import ReadOnlyArrays
from minlat.model.vehicles import LARGEST_LOAD


@dataclass(frozen=True, eq=False, kw_only=True)
class Day(ReadOnlyArrays):
    """The first five have an entry for each row. A row that is no customer has no rule of its own."""

    windows: tuple[Windows, ...]
    skills: tuple[frozenset[str], ...]
    assigned: tuple[Sequence[int] | None, ...]  # the shifts that may serve it
    penalties: tuple[float, ...]  # infinite for a stop that is required
    loads: np.ndarray  # [row, measure]
    measures: tuple[str, ...]  # the name of each kind of demand, which is "" for the only one
    shifts: tuple[Shift, ...]
    driving_weight: float
    allow_late: bool
    depots: tuple[int, ...] = ()  # the rows that a vehicle with no start chooses from, if there are several
    # For each such vehicle, its shift from each of them, with no name. `shifts` has the one from the first.
    placings: Mapping[int, Mapping[int, Shift]] = field(default_factory=dict)
    open_depots: int | None = None  # the most places that routes may start from
    unlisted: Mapping[int, int] = field(default_factory=dict)  # how many more a count has, by its last shift
    released: Mapping[int, float] = field(default_factory=dict)  # by row, when a job came in during the day
    past: Past | None = None  # of a day that is replanned
    commitments: Commitments = UNCOMMITTED  # of the rest of such a day

    def opening(self, row: int) -> float:
        """When the stop's wait begins."""
        return max(self.windows[row][0][0] if self.windows[row] else 0, self.released.get(row, 0))

    def due(self, row: int) -> float:
        """When its last window closes."""
        return self.windows[row][-1][1] if self.windows[row] else math.inf

    def is_required(self, row: int) -> bool:
        return self.penalties[row] == math.inf

    def suits(self, row: int, shift: int) -> bool:
        """Whether that vehicle has the stop's skills, and may have the stop."""
        assigned = self.assigned[row]
        return self.skills[row] <= self.shifts[shift].skills and (assigned is None or shift in assigned)

    def shift_from(self, index: int, depot: int | None) -> Shift:
        """A vehicle with a start of its own keeps that."""
        shift, placed = self.shifts[index], self.placings.get(index, {})
        return placed[depot]._replace(name=shift.name) if depot in placed and depot is not None else shift

    def split(self, index: int, rows: np.ndarray) -> tuple[int | None, np.ndarray]:
        """A plan's route is led by its depot, if its vehicle chooses one. Returns that or None, and the stops."""
        is_led = len(rows) > 0 and rows[0] in self.placings.get(index, ())
        return (int(rows[0]), rows[1:]) if is_led else (None, rows)

    def opened_by(self, depots: Mapping[int, int | None]) -> set[int]:
        """The places that count as open, if these vehicles are used and start from these depots."""
        owed = self.commitments
        starts = (self.shift_from(index, depot).start for index, depot in depots.items() if index not in owed.underway)
        return {*starts, *owed.opened}

    def placed(self, index: int) -> tuple[Shift, ...]:
        """The vehicle's shift from each place that it may start from, with no name."""
        return tuple(self.placings.get(index, {0: self.shifts[index]._replace(name="")}).values())

    @cached_property
    def alike(self) -> np.ndarray:
        """For each vehicle, the first that differs from it in nothing but its name."""
        first, shared = dict[tuple[Shift, ...], int](), dict[int, int]()  # the second spares hashing every depot again
        keys = [id(self.placings.get(index, shift)) for index, shift in enumerate(self.shifts)]
        for index, key in enumerate(keys):
            if key not in shared:
                shared[key] = first.setdefault(self.placed(index), index)
        return np.array([shared[key] for key in keys])

    @cached_property
    def sites(self) -> tuple[int, ...]:
        """The rows where a route may start."""
        owed = self.commitments
        starts = (shift.start for index, shift in enumerate(self.shifts) if index not in owed.underway)
        return tuple(dict.fromkeys([*self.depots, *starts, *sorted(owed.opened)]))

    def closed(self, rows: Rows) -> list[int]:
        """The depots where no vehicle may start or end."""
        return sorted(set(rows.bases).difference(self.sites, (shift.end for shift in self.shifts)))

    @property
    def is_numbered(self) -> bool:
        """Whether the vehicles go by their places in the fleet."""
        return self.shifts[-1].name == len(self.shifts)

    @property
    def chooses_depots(self) -> bool:
        return bool(self.depots) or self.open_depots is not None

    @cached_property
    def by_name(self) -> dict[str, int]:
        """Each shift's index, keyed by text."""
        return {str(shift.name): index for index, shift in enumerate(self.shifts)}

    @cached_property
    def suitability(self) -> tuple[np.ndarray, np.ndarray]:
        """Each row's class of needs, and for [class, shift] whether it `suits`."""
        first: dict[object, int] = {}
        leaders = [
            first.setdefault(needs, row) for row, needs in enumerate(zip(self.skills, self.assigned, strict=True))
        ]
        table = [[self.suits(row, shift) for shift in range(len(self.shifts))] for row in first.values()]
        return np.searchsorted(list(first.values()), leaders), np.array(table, np.bool_)

    def in_words(self) -> str:
        """The rules that it has, for a refusal."""
        has = {
            "several depots": self.chooses_depots,
            "time windows": any(self.windows),
            "skills": any(self.skills),
            "stops with a vehicle of their own": any(shifts is not None for shifts in self.assigned),
            "penalties": min(self.penalties) < math.inf,
            "shifts": any(shift.opens or shift.until < math.inf for shift in self.shifts),
            "breaks": any(shift.pause for shift in self.shifts),
            "a driving weight": self.driving_weight > 0,
            "several kinds of demand": len(self.measures) > 1,
        }
        return ", ".join(words for words, found in has.items() if found) or "a fleet with rules of its own"


class DayArguments(NamedTuple):
    """Those of a Problem's constructors, as the caller gave them."""

    windows: Any
    skills: Any
    assigned: Any
    penalties: Any
    demands: Any
    fleet: Iterable[Vehicle] | None
    vehicles: int | None
    capacity: Capacity
    driving_weight: Any
    allow_late: Any
    open_depots: Any


def checked_day(
    given: DayArguments, rows: Rows, depots: tuple[int, ...], service: np.ndarray, *, circuit: bool, has_depot: bool
) -> tuple[Day | None, Rows]:
    """None if no rule is set. The rows come back with those where a vehicle starts or ends set apart.

    `has_depot` says that the caller named the depot, which then stays one even if no vehicle uses it.
    """
    if given.driving_weight is not None:
        checks.finite_number("the driving weight", given.driving_weight)
    if given.fleet is None:
        checked_limit(given.open_depots, len(depots))
    driving_weight = values.moment("the driving weight", given.driving_weight, 0)
    if driving_weight < 0:
        raise InputError(f"the driving weight {driving_weight:g} is negative. Use zero or more.")
    if not isinstance(given.allow_late, bool | np.bool_):
        raise InputError(f"allow_late must be True or False, not {given.allow_late!r:.40}.")
    is_plain = all(each is None for each in (given.windows, given.skills, given.assigned, given.penalties, given.fleet))
    has_other_rules = driving_weight or isinstance(given.demands, Mapping) or rows.other_bases
    if is_plain and not has_other_rules:
        return None, rows
    windows = values.by_stop("windows", given.windows, rows, values.windows)
    penalties = values.by_stop("penalties", given.penalties, rows, values.penalty)
    skills = values.by_stop("skills", given.skills, rows, partial(values.words, "the skills"))
    if given.fleet is None:
        values.by_stop("vehicles", given.assigned, rows, partial(_shifts_named, None))
        if any(skills):
            raise InputError("the stops need skills, but there is no fleet to say which vehicles have them. Give one.")
        has_penalties = min(np.delete(penalties, rows.depot), default=math.inf) < math.inf
        if not (any(windows) or has_penalties or has_other_rules):
            return None, rows
    limits.check_day(len(rows.ids))
    measures, loads = _loads(given.demands, rows)
    count = 1 if given.vehicles is None else checks.whole_number("vehicles", given.vehicles, 1)
    fleet = [Vehicle(count=count)] if given.fleet is None else given.fleet
    shifts, names, unlisted = shifts_of(fleet, rows, measures, given.capacity)
    rows = _with_bases(rows, shifts, has_depot)
    assigned = values.by_stop("vehicles", given.assigned, rows, partial(_shifts_named, names))
    loads[list(rows.bases)] = 0
    loads.flags.writeable = False
    fitted = partial(_fitted, rows=rows, windows=windows, service=service, circuit=circuit)
    first = tuple(fitted(shift, depots[0]) for shift in shifts)
    free = {index: shift._replace(name="") for index, shift in enumerate(shifts) if shift.start == DEPOT and depots[1:]}
    placed = {shift: {depot: fitted(shift, depot) for depot in depots} for shift in set(free.values())}
    day = Day(
        windows=_of_customers(windows, rows, ()),
        skills=_of_customers(skills, rows, frozenset()),
        assigned=_of_customers(assigned, rows, None),
        penalties=_of_customers(penalties, rows, math.inf),
        loads=loads,
        measures=measures,
        shifts=first,
        driving_weight=driving_weight,
        allow_late=bool(given.allow_late),
        depots=depots if depots[1:] else (),
        placings={index: placed[shift] for index, shift in free.items()},
        unlisted=unlisted,
    )
    return replace(day, open_depots=checked_limit(given.open_depots, len(day.sites))), rows


def _shifts_named(names: Mapping[str, range] | None, vehicle: Any) -> range | None:
    if values.is_missing(vehicle) or vehicle == "":
        return None
    if names is None:
        raise InputError(f"it is for the vehicle {vehicle!r}, but there is no fleet. Give one.")
    name = str(int(vehicle) if isinstance(vehicle, float) and vehicle.is_integer() else vehicle)
    if name not in names:
        some = ", ".join(map(repr, list(names)[:6])) + ", ..." * (len(names) > 6)
        raise InputError(f"its vehicle {vehicle!r} is not in the fleet, which has {some}.")
    return names[name]


def _loads(demands: Any, rows: Rows) -> tuple[tuple[str, ...], np.ndarray]:
    kinds = demands if isinstance(demands, Mapping) else {} if demands is None else {"": demands}
    for kind in kinds:
        if not isinstance(kind, str) or (kind and kind in rows.ids):
            raise InputError(
                f"a dict of demands is by kind, such as 'kg', and {kind!r} is none. Give a list of demands."
            )
    columns = [amounts(f"{kind} demand".lstrip(), each, rows.ids, default=0) for kind, each in kinds.items()]
    for column in columns:
        if not sum(column.tolist()) <= min(LARGEST_LOAD, values.LARGEST):
            row = int(column.argmax())
            raise StopError(
                f"stop {rows.ids[row]!r}: the demand {column[row]:.13g} is too large. Use larger units.", row
            )
    return tuple(map(str, kinds)), np.column_stack(columns) if columns else np.zeros((len(rows.ids), 0), np.int64)


def _with_bases(rows: Rows, shifts: list[Shift], has_depot: bool) -> Rows:
    ends = {row for shift in shifts for row in (shift.start, shift.end) if row is not None}
    bases = {rows.depot if row == DEPOT else row for row in ends}.union(rows.other_bases)
    depot = rows.depot if has_depot or shifts[0].start == DEPOT else shifts[0].start
    if rows.end is not None and (len(shifts) > 1 or rows.end in bases):
        raise InputError("a last stop applies to one route, and is a customer. Give each vehicle an end of its own.")
    return replace(rows, depot=depot, other_bases=tuple(sorted(bases - {depot})))


def _of_customers(entries: tuple[Any, ...], rows: Rows, blank: Any) -> tuple[Any, ...]:
    bases = set(rows.bases)
    return tuple(blank if row in bases else entry for row, entry in enumerate(entries))


def _fitted(
    shift: Shift, depot: int, *, rows: Rows, windows: tuple[Windows, ...], service: np.ndarray, circuit: bool
) -> Shift:
    """Its start's window says when it may leave. That of its end, or else of its start, says when it must be done."""
    shift = shift._replace(start=depot) if shift.start == DEPOT else shift
    end = shift.start if shift.end == DEPOT or (circuit and shift.end is None) else shift.end
    first, last = windows[shift.start], windows[shift.start if end is None else end]
    for row in (row for row in (shift.start, end) if row is not None and len(windows[row]) > 1):
        raise StopError(f"stop {rows.ids[row]!r}: a vehicle starts or ends here, so it can have only one window.", row)
    opens = max(shift.opens, first[0][0]) if first else shift.opens
    if shift.pause is not None and opens + service[shift.start] > shift.pause.closes:
        cause = f"{f'vehicle {shift.name!r}' if shift.name else 'a vehicle'} cannot leave here until its break is due"
        raise StopError(f"stop {rows.ids[shift.start]!r}: {cause}. Move the break, or leave it empty.", shift.start)
    return shift._replace(end=end, opens=opens, until=min(shift.until, last[0][1]) if last else shift.until)
