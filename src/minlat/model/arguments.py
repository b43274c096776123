"""From what a caller gives the constructors to a problem's jobs and fleet, validated once."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from minlat import limits
from minlat.errors import InputError, StopError, gathered_warnings
from minlat.model import checks, labels, values
from minlat.model.depots import checked_limit
from minlat.model.fleet import Fleet
from minlat.model.jobs import Jobs, Sparse
from minlat.model.loads import LARGEST_LOAD, check_demands
from minlat.model.pairs import with_pairs
from minlat.model.pauses import can_take
from minlat.model.places import Places
from minlat.model.roster import Roster, as_shifts, roster_of
from minlat.model.shifts import DEPOT, Capacity, Shift, Vehicle
from minlat.model.stops import Rows, StopId, amounts, stop_ids
from minlat.model.traffic import Traffic, checked_traffic
from minlat.model.travel import Travel, spots_of
from minlat.model.values import Windows

# The rules with an entry for each stop: what messages call them, and how an entry is checked.
JOB_RULES: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "windows": ("windows", values.windows),
    "penalties": ("penalties", values.penalty),
    "skills": ("skills", partial(values.words, "the skills")),
    "reported": ("times of reporting", lambda time: values.moment("the time when it was reported", time, 0)),
    "sla": ("SLAs", lambda time: values.moment("the SLA", time, math.inf)),
    "finish_by": ("times to finish by", lambda time: values.moment("the time to finish by", time, math.inf)),
    "must": ("marks of must", partial(values.flag, "must")),
    "setup": ("setup times", partial(values.length, "the setup time")),
    "max_ride": ("longest rides", values.ride),
    "collected": ("marks of collected", partial(values.flag, "collected")),
}
VEHICLE_RULES = ("assigned", "allowed", "barred")
# Where all are served, none need be urgent.
_OF_A_DAY = ("penalties", "reported", "sla", "finish_by", "setup", "max_ride")


class RuleArguments(NamedTuple):
    """Those of a Problem's constructors, as the caller gave them."""

    by_stop: dict[str, Any]  # the JOB_RULES, the VEHICLE_RULES and the pickups
    demands: Any
    returns: Any
    fleet: Iterable[Vehicle] | None
    vehicles: int | None
    capacity: Capacity
    driving_weight: Any
    allow_late: Any
    open_depots: Any
    traffic: Traffic

    @classmethod
    def among(cls, given: Mapping[str, Any]) -> "RuleArguments":
        by_stop = {name: given[name] for name in (*JOB_RULES, *VEHICLE_RULES, "pickup")}
        of_fleet = (given[name] for name in ("demands", "returns", "fleet", "vehicles", "capacity"))
        costs = checked_costs(given["driving_weight"], given["allow_late"])
        return cls(by_stop, *of_fleet, *costs, given["open_depots"], checked_traffic(given["traffic"]))  # type: ignore[call-arg]


@dataclass(frozen=True, eq=False)
class StopData:
    """A constructor's arguments for each stop, all in one order."""

    ids: tuple[StopId, ...]
    weights: ArrayLike | None
    service: ArrayLike | None
    rules: RuleArguments
    warnings: tuple[str, ...]


def stop_data(table: Any, count: int, is_flat: bool, rules: RuleArguments, **given: Any) -> StopData:
    loads = {"demands": rules.demands, "returns": rules.returns}
    kinds = {name: dict(each) for name, each in loads.items() if isinstance(each, Mapping)}
    by_stop = rules.by_stop | loads | {f"{kind} {name}": own[kind] for name, own in kinds.items() for kind in own}
    if labels.is_frame(by_stop["windows"]):
        by_stop["windows"] = by_stop["windows"].apply(tuple, axis=1)
    with gathered_warnings() as warnings:
        if is_flat:
            labels.check_not_degrees(table)
        found = labels.series_in_order(table, given | by_stop)
    found |= {name: {kind: found[f"{kind} {name}"] for kind in own} for name, own in kinds.items()}
    by_stop = {name: found[name] for name in rules.by_stop}
    rules = rules._replace(by_stop=by_stop, demands=found["demands"], returns=found["returns"])
    return StopData(stop_ids(found["ids"], count), found["weights"], found["service"], rules, tuple(warnings))


def checked_costs(driving_weight: Any, allow_late: Any) -> tuple[float, bool]:
    if driving_weight is not None:
        checks.finite_number("the driving weight", driving_weight)
    if (weight := values.moment("the driving weight", driving_weight, 0)) < 0:
        raise InputError(f"the driving weight {weight:g} is negative. Use zero or more.")
    if not isinstance(allow_late, bool | np.bool_):
        raise InputError(f"allow_late must be True or False, not {allow_late!r:.40}.")
    return weight, bool(allow_late)


def plain_fleet(
    rows: Rows, jobs: Jobs, vehicles: int, capacity: Any, demands: Any, *, circuit: bool
) -> tuple[Jobs, Fleet]:
    """Vehicles that are alike and have no rule but a capacity. There are no more shifts than jobs, but at least one."""
    vehicles = checks.whole_number("vehicles", vehicles, 1)
    if vehicles > 1 and rows.end is not None:
        raise InputError(f"an end applies to one route, and only one of {vehicles} vehicles could finish there.")
    if capacity is not None:
        capacity = checks.finite_number("the capacity", capacity, positive=True)
        capacity = int(capacity) if capacity == int(capacity) else capacity
        if demands is None:
            raise InputError("a capacity needs demands. Give each stop one: in a table, a column headed demand.")
    if demands is not None:
        check_demands(demands := amounts("demand", demands, rows.ids, default=0), rows, vehicles, capacity)
    has_loads = demands is not None and (capacity is not None or bool(demands.any()))
    jobs = replace(jobs, loads=demands[:, None] if has_loads else jobs.loads[:, :0], measures=("",) * has_loads)
    shift = Shift(rows.depot, rows.depot if circuit else None, capacity=(capacity or math.inf,) * has_loads)
    count = max(1, min(vehicles, len(rows.ids) - 1))
    return jobs, Fleet((shift,) * count, range(1, count + 1), vehicles, unlisted={count - 1: vehicles - count})


def working_day(
    given: RuleArguments,
    rows: Rows,
    depots: tuple[int, ...],
    jobs: Jobs,
    places: Places,
    *,
    circuit: bool,
    has_depot: bool,
) -> tuple[Rows, Jobs, Fleet | None]:
    """The fleet is None if no such rule is set. The rows come back with those where a shift starts or ends set apart.

    `has_depot` says that the caller named the depot, which then stays one even if no vehicle uses it.
    """
    travel = places.travel
    if given.fleet is None:
        checked_limit(given.open_depots, len(depots))
    pickups = (
        values.by_stop("pickups", given.by_stop["pickup"], rows, values.stop)
        if given.by_stop["pickup"] is not None
        else ()
    )
    has_other_rules = given.driving_weight or isinstance(given.demands, Mapping) or rows.other_bases or given.traffic
    has_other_rules = has_other_rules or given.returns is not None or any(each is not None for each in pickups)
    if given.fleet is None and not has_other_rules and all(each is None for each in given.by_stop.values()):
        return rows, jobs, None
    columns = checked_rules(given.by_stop, rows)
    windows = columns["windows"]
    if given.fleet is None:
        _assigned(given.by_stop, rows, None)
        if any(columns["skills"]):
            raise InputError("the stops need skills, but there is no fleet to say which vehicles have them. Give one.")
        found = _with_setups_as_service(with_rules(jobs, columns, rows), travel, ())
        has_other_rules = has_other_rules or 0 < len(found.collected) < len(rows.ids) - 1
        if not (any(windows) or has_other_rules or any(found.sparse_columns()[name] for name in _OF_A_DAY)):
            return rows, replace(jobs, service=found.service, urgent=found.urgent, collected=found.collected), None
    limits.check_day(len(rows.ids))
    measures, loads, returns = checked_loads(given.demands, given.returns, rows)
    count = 1 if given.vehicles is None else checks.whole_number("vehicles", given.vehicles, 1)
    vehicles = [Vehicle(count=count)] if given.fleet is None else given.fleet
    roster = roster_of(vehicles, rows, measures, given.capacity, places.profiles)
    rows = _with_bases(rows, roster, has_depot)
    assigned = _of_jobs(jobs.assigned, _assigned(given.by_stop, rows, roster), rows)
    loads[list(rows.bases)] = 0
    loads.flags.writeable = False
    jobs = replace(with_rules(jobs, columns, rows), loads=loads, measures=measures, assigned=assigned)
    jobs = replace(jobs, returns=_of_jobs(jobs.returns, returns, rows))
    jobs, count = _with_setups_as_service(jobs, travel, roster.shifts), len(set(map(str, roster.vehicles)))
    fitted = cache(partial(_fitted, rows=rows, windows=windows, service=jobs.service, circuit=circuit))
    placed = cache(lambda shift: {depot: fitted(shift, depot) for depot in depots})
    fleet = Fleet(
        shifts=tuple(fitted(shift, depots[0]) for shift in roster.shifts),
        vehicles=tuple(roster.vehicles),
        most_used=min(given.vehicles or count, count),
        depots=depots if depots[1:] else (),
        placings={k: placed(shift) for k, shift in enumerate(roster.shifts) if shift.start == DEPOT and depots[1:]},
        unlisted=roster.unlisted,
    )
    check_breaks(rows, jobs, fleet)
    jobs = with_pairs(with_reload_hours(jobs, windows, fleet), pickups, rows, set(fleet.sites))
    return rows, jobs, replace(fleet, open_depots=checked_limit(given.open_depots, len(fleet.sites)))


def checked_rules(by_stop: Mapping[str, Any], rows: Rows) -> dict[str, Sequence[Any]]:
    """Each of the JOB_RULES, with an entry for every row."""
    found: dict[str, Sequence[Any]] = {
        name: values.by_stop(called, by_stop.get(name), rows, clean) for name, (called, clean) in JOB_RULES.items()
    }
    if by_stop.get("windows") is not None:
        pairs = zip(found["windows"], found["reported"], strict=True)
        found["windows"] = [() if values.is_always_open(*each) else each[0] for each in pairs]
    return found


def with_rules(jobs: Jobs, columns: Mapping[str, Sequence[Any]], rows: Rows) -> Jobs:
    """A job that `must` be done has no penalty."""
    named = {"urgent" if name == "must" else name: entries for name, entries in columns.items()}
    found: dict[str, Any] = {name: _of_jobs(getattr(jobs, name), entries, rows) for name, entries in named.items()}
    found["penalties"] = found["penalties"].updated((row, math.inf) for row in found["urgent"])
    return replace(jobs, **found)


def with_reload_hours(jobs: Jobs, windows: Sequence[Windows], fleet: Fleet) -> Jobs:
    return replace(jobs, windows=jobs.windows.updated((row, windows[row]) for row in fleet.reload_places))


def _with_setups_as_service(jobs: Jobs, travel: Travel, shifts: Iterable[Shift]) -> Jobs:
    """Where each is always spent, and no pace would change it, setups are no rule of their own."""
    if not jobs.setup or any(shift.pace != 1 for shift in shifts):
        return jobs
    spots = spots_of(travel)
    if (np.bincount(spots)[spots[list(jobs.setup)]] > 1).any():
        return jobs
    service = checks.settled(jobs.service + np.array(jobs.setup.of(range(len(spots)))))
    return replace(jobs, service=service, setup=Sparse(0))


def _assigned(by_stop: Mapping[str, Any], rows: Rows, roster: Roster | None) -> list[Sequence[int] | None]:
    """By row, the shifts that may serve it, or None for all."""

    @cache
    def joined(own: Sequence[int] | None, allowed: Sequence[int] | None, barred: Sequence[int] | None) -> Any:
        if roster is None or (allowed is None and barred is None):
            return own
        kept = set(range(len(roster.shifts))).intersection(*(each for each in (own, allowed) if each is not None))
        return as_shifts(kept.difference(barred or ()))

    named = partial(_shifts_named, roster and roster.named)
    return list(map(joined, *(values.by_stop("vehicles", by_stop[name], rows, named) for name in VEHICLE_RULES)))


def _shifts_named(names: Mapping[str, Sequence[int]] | None, given: Any) -> Sequence[int] | None:
    found = []
    for vehicle in values.names(given):
        if names is None:
            raise InputError(f"it is for the vehicle {vehicle!r}, but there is no fleet. Give one.")
        name = str(int(vehicle) if isinstance(vehicle, float) and vehicle.is_integer() else vehicle)
        if name not in names:
            some = ", ".join(map(repr, list(names)[:6])) + ", ..." * (len(names) > 6)
            raise InputError(f"its vehicle {vehicle!r} is not in the fleet, which has {some}.")
        found.append(names[name])
    return as_shifts(chain(*found)) if found[1:] else next(iter(found), None)


def checked_loads(demands: Any, returns: Any, rows: Rows) -> tuple[tuple[str, ...], np.ndarray, list[Any]]:
    """The kinds of load, the demands, and each row's returns."""
    measures, loads = _by_kind(demands, rows)
    if returns is None:
        return measures, loads, []
    kinds, handed = _by_kind(returns, rows)
    if not measures:
        measures, loads = kinds, np.zeros(handed.shape, np.int64)
    if not set(kinds) <= set(measures):
        raise InputError("the returns must be of the same kinds as the demands. Give both by kind, or neither.")
    columns = [handed[:, kinds.index(kind)].tolist() if kind in kinds else [0] * len(loads) for kind in measures]
    return measures, loads, [each if any(each) else () for each in zip(*columns, strict=True)]


def _by_kind(demands: Any, rows: Rows) -> tuple[tuple[str, ...], np.ndarray]:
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


def _with_bases(rows: Rows, roster: Roster, has_depot: bool) -> Rows:
    shifts, used = (
        roster.shifts,
        (row for shift in roster.shifts for row in (shift.start, shift.end, *dict(shift.reloads))),
    )
    ends = {row for row in (*used, *roster.homes) if row is not None}
    bases = {rows.depot if row == DEPOT else row for row in ends}.union(rows.other_bases)
    depot = rows.depot if has_depot or shifts[0].start == DEPOT else shifts[0].start
    if rows.end is not None and (len(shifts) > 1 or rows.end in bases):
        raise InputError("a last stop applies to one route, and is a customer. Give each vehicle an end of its own.")
    return replace(rows, depot=depot, other_bases=tuple(sorted(bases - {depot})))


def _of_jobs(column: Sparse[Any], entries: Iterable[Any], rows: Rows) -> Sparse[Any]:
    bases = set(rows.bases)
    return column.updated((row, entry) for row, entry in enumerate(entries) if row not in bases)


def _fitted(
    shift: Shift, depot: int, *, rows: Rows, windows: Sequence[Windows], service: np.ndarray, circuit: bool
) -> Shift:
    """Its start's window says when it may leave. That of its end, or else of its start, says when it must be done."""
    shift = shift._replace(start=depot) if shift.start == DEPOT else shift
    shift = shift.reloading(shift.reloads, service)
    end = shift.start if shift.end == DEPOT or (circuit and shift.end is None) else shift.end
    first, last = windows[shift.start], windows[shift.start if end is None else end]
    for row in (row for row in (shift.start, end) if row is not None and len(windows[row]) > 1):
        raise StopError(f"stop {rows.ids[row]!r}: a vehicle starts or ends here, so it can have only one window.", row)
    opens = max(shift.opens, first[0][0]) if first else shift.opens
    return shift._replace(end=end, opens=opens, until=min(shift.until, last[0][1]) if last else shift.until)


def check_breaks(rows: Rows, jobs: Jobs, fleet: Fleet) -> None:
    def is_due(shift: Shift) -> bool:
        return not can_take(shift.pauses, shift.opens + jobs.service[shift.start].item())

    for shift in filter(is_due, fleet.distinct):
        called = f"vehicle {fleet.vehicles[fleet.shifts.index(shift)]!r}" if shift in fleet.shifts else "a vehicle"
        cause = f"{called} cannot leave here until its break is due"
        raise StopError(f"stop {rows.ids[shift.start]!r}: {cause}. Move the break, or leave it empty.", shift.start)
