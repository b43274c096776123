"""The ordinary day that remains after a past. It has the same rows and shifts, and what is past has become a base."""

import math
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace
from functools import cached_property

import numpy as np

from minlat.model.cargo import cargo_of
from minlat.model.clock import Clock
from minlat.model.fleet import Aboard, Commitments, Fleet
from minlat.model.jobs import Jobs, Sparse
from minlat.model.numbers import tidy
from minlat.model.past import Past
from minlat.model.rules import MOVING_LOADS
from minlat.model.shifts import DEPOT, Shift
from minlat.model.stops import Rows


def remainder(
    past: Past, rows: Rows, jobs: Jobs, fleet: Fleet, clock: Clock, endings: Mapping[int, float], rules: Set[str]
) -> tuple[Rows, Jobs, Fleet]:
    """`endings` has, for each shift that is under way, what its ending costs. `rules` are those of the whole day."""
    waiting = past.waiting(rows)
    goods = _Goods(past, jobs, fleet, set(waiting), rules)
    bases, service = np.setdiff1d(np.arange(len(rows.ids)), waiting), jobs.service.copy()
    service[bases] = 0
    left = replace(
        jobs,
        service=service,
        assigned=jobs.assigned.updated(_able(past, goods, clock)),
        penalties=jobs.penalties.updated((row, 0) for row in goods.closed),
        pickup=Sparse(None, ((row, at) for row, at in jobs.pickup.items() if {row, at} <= goods.waiting)),
        urgent=jobs.urgent.updated((row, jobs.is_required(row)) for row in goods.in_hand.keys() - past.missed),
    )
    standing = _standing(past, goods, is_over=rows.end is not None and rows.end not in waiting)
    owners = past.owners(rows, fleet)
    keepers = {
        row: index
        for row, index in owners.items()
        if index is not None and past.courses[index].broken_at is None and standing.suits(left, row, index)
    }
    opened = frozenset(fleet.shifts[index].start for index in endings)
    working = fleet.vehicles_in(index for index, course in enumerate(past.courses) if course.broken_at is None)
    away, owed = fleet.vehicles_in(endings), (endings, keepers, frozenset(owners), past.missed, past.least_gain, opened)
    standing = replace(
        standing,
        most_used=max(fleet.most_used + len(away - working), len(away)),
        open_depots=fleet.open_depots and max(fleet.open_depots, len(opened)),
        commitments=Commitments(*owed, *((goods.aboard, goods.gathered()) if goods.vary else ())),
    )
    others = tuple(row for row in bases.tolist() if row != rows.depot)
    return replace(rows, end=rows.end if rows.end in waiting else None, other_bases=others), left, standing


class _Goods:
    """What each vehicle carries by now, and which can take on more."""

    def __init__(self, past: Past, jobs: Jobs, fleet: Fleet, waiting: set[int], rules: Set[str]) -> None:
        self.past, self.jobs, self.fleet, self.waiting = past, jobs, fleet, waiting
        self.working = [index for index, course in enumerate(past.courses) if course.broken_at is None]
        has_new = any(not past.carriers(row, fleet) for row in past.deliveries)
        self.back = {index for index in self.working if has_new and self._is_back(index)}
        has_reloaded = any(course.reloads for course in past.courses)
        self.vary = bool(self.back or has_reloaded or rules & MOVING_LOADS)

    def _is_back(self, index: int) -> bool:
        """At its start, where it can load again though it has no place to reload."""
        shift, course = self.fleet.shifts[index], self.past.courses[index]
        is_there = [step[:2] for step in course.steps[-1:]] == [("return", shift.start)]
        return is_there and not shift.reloads and shift.max_trips > 1

    @cached_property
    def in_hand(self) -> dict[int, Aboard]:
        """By row, the deliveries whose pickup is past."""
        visits = ((index, step) for index, course in enumerate(self.past.courses) for step in course.visits)
        found = ((self.jobs.deliveries.get(step.row), Aboard(index, step.leave)) for index, step in visits)
        return {row: aboard for row, aboard in found if row is not None and row in self.waiting}

    @cached_property
    def aboard(self) -> dict[int, Aboard]:
        """Those, and the deliveries from a depot that a working vehicle has loaded."""
        found = dict(self.in_hand)
        for row in self.past.deliveries:
            away = [index for index in self.past.carriers(row, self.fleet) if self.past.courses[index].has_left]
            if away:
                index = max(away, key=lambda index: self.fleet.shifts[index].opens)
                trip = self.past.courses[index].trip
                found[row] = Aboard(index, trip[0].leave if trip else self.fleet.shifts[index].opens)
        return found

    @cached_property
    def closed(self) -> set[int]:
        """The rows that need no visit: those that are marked as done, and a pickup whose delivery is past."""
        pickups = (row for row, delivery in self.jobs.deliveries.items() if delivery not in self.waiting)
        return {*self.past.closed, *self.waiting.intersection(pickups)}

    def gathered(self) -> dict[int, tuple[float, ...]]:
        gathered, courses = cargo_of(self.jobs).gathered, self.past.courses
        return {
            index: tuple(
                gathered[[step.row for step in courses[index].trip if step.kind == "stop"]].sum(axis=0).tolist()
            )
            for index in self.working
            if not courses[index].may_load(self.past.now)
        }

    def shifts_for(self, row: int) -> Sequence[int]:
        """Of a job that needs goods."""
        if self.vary and row in self.aboard:
            return (self.aboard[row].shift,)
        return self.past.carriers(row, self.fleet) or self._loading

    @cached_property
    def _loading(self) -> tuple[int, ...]:
        courses, shifts = self.past.courses, self.fleet.shifts
        return tuple(
            index
            for index, course in enumerate(courses)
            if course.may_load(self.past.now)
            or index in self.back
            or (shifts[index].reloads and shifts[index].max_trips > len(course.reloads) + 1)
        )

    def with_room(self, index: int, shift: Shift) -> Shift:
        """The whole day's shift, with what it can still take."""
        if self.vary:
            return shift.reloading([(DEPOT, None)], self.jobs.service) if index in self.back else shift
        used = self.jobs.bulk[self.past.courses[index].rows].sum(axis=0)
        room = tidy(np.maximum(np.array(shift.capacity) - used, 0).clip(max=1e18)).tolist()
        pairs = zip(shift.capacity, room, strict=True)
        return shift._replace(capacity=tuple(most if most == math.inf else left for most, left in pairs))


def _able(past: Past, goods: _Goods, clock: Clock) -> Iterator[tuple[int, tuple[int, ...]]]:
    """The shifts that may still serve a job, where its goods or its mark narrow them down."""
    jobs, shifts, today = goods.jobs, goods.fleet.shifts, clock.day_of(past.now)
    with_goods = past.deliveries.union(goods.in_hand)
    for row in with_goods | past.missed:
        able = goods.shifts_for(row) if row in with_goods else range(len(past.courses))
        if row in past.missed:
            able = [index for index in able if clock.day_of(shifts[index].opens) > today]
        yield row, tuple(able if (own := jobs.assigned[row]) is None else (each for each in able if each in own))
    yield from ((row, ()) for row in goods.closed)


def _standing(past: Past, goods: _Goods, *, is_over: bool) -> Fleet:
    """A route `is_over` once it has reached the stop that must come last."""
    fleet, jobs = goods.fleet, goods.jobs
    are_awaited = any(jobs.reported.get(row, 0) > past.now for row in past.deliveries)

    def standing(index: int, shift: Shift) -> Shift:
        if (course := past.courses[index]).may_load(past.now) and are_awaited:
            last = course.steps[-1] if course.steps else None
            shift = shift._replace(lead=last.leave - last.start if last else jobs.service[shift.start].item())
        shift = course.standing(goods.with_room(index, shift), jobs, past.free_from(index, fleet))[0]
        return shift._replace(max_stops=0) if is_over else shift

    kinds = {
        index: (fleet.alike[index], past.courses[index].taken, past.free_from(index, fleet)) for index in fleet.placings
    }
    placed = {
        kind: {depot: standing(index, shift) for depot, shift in fleet.placings[index].items()}
        for kind, index in {kind: index for index, kind in kinds.items()}.items()
    }
    shifts = tuple(standing(index, shift) for index, shift in enumerate(fleet.shifts))
    return replace(fleet, shifts=shifts, placings={index: placed[kind] for index, kind in kinds.items()})
