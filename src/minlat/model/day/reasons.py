"""Why a stop is left out, in words that a dispatcher can act on."""

import math
from collections.abc import Iterable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from minlat.model import times
from minlat.model.day.schedule import TIME_TOLERANCE, schedule_of
from minlat.model.day.shifts import Shift
from minlat.model.problem import Problem, known_day, rows_of, travel_of
from minlat.model.result import plain_number
from minlat.model.vehicles import most_load

MOST_TRIED = 4  # places that look free and are then timed in full, which only a break can spoil


class _Gaps(NamedTuple):
    """Places where a stop could go, with breaks left aside. A route with no end has -1 `after` its last."""

    shift: np.ndarray
    start: np.ndarray  # of its route
    position: np.ndarray
    before: np.ndarray
    after: np.ndarray
    free: np.ndarray  # when the vehicle leaves `before`
    needed: np.ndarray  # when it must be at `after`
    leaders: np.ndarray  # by vehicle, and not by gap: the shift whose gaps stand for its own. Idle ones may share

    def open_to(self, able: np.ndarray) -> np.ndarray:
        return np.bincount(self.leaders, able, len(able))[self.shift] > 0


class Reasons:
    def __init__(self, problem: Problem, used: dict[int, np.ndarray], depots: dict[int, int | None]) -> None:
        self.problem, self.day, self.depots = problem, known_day(problem), depots
        shifts, loads = self.day.shifts, self.day.loads
        self.routes = [used.get(index, np.zeros(0, np.int64)) for index in range(len(shifts))]
        self.capacity = np.array([[most_load(most, loads) for most in shift.capacity] for shift in shifts])
        self.room = self.capacity - np.array([loads[rows].sum(axis=0) for rows in self.routes])
        self.most_stops, self.stops = (
            np.array([shift.max_stops for shift in shifts]),
            np.array(list(map(len, self.routes))),
        )
        self.in_use = in_use = used.keys() | self.day.commitments.underway.keys()
        self.may_go = np.isin(np.arange(len(shifts)), list(in_use)) | (len(in_use) < problem.vehicles)
        self.opened = self.day.opened_by(depots)
        self.is_at_limit = self.day.open_depots is not None and len(self.opened) >= self.day.open_depots

    def why(self, row: int) -> str:
        """The first rule that leaves no vehicle for it: on an empty day, and then in this plan."""
        day = self.day
        classes, suits = day.suitability
        if not (able := suits[classes[row]]).any():
            return self._unsuited(row)
        if not (able := able & (self.capacity >= day.loads[row]).all(axis=1) & (self.most_stops > 0)).any():
            return "no suitable vehicle can carry it" if day.loads[row].any() else "no suitable vehicle may take a stop"
        if not self._fits(row, self.alone, self.routes_apart, able):
            reason = self._out_of_reach(row, able)
            if reason is not None and not self._fits(row, self.gaps, self.routes, able):
                return reason
        spare, able = able & ~self.may_go, able & self.may_go
        if not able.any() or (spare.any() and self._only_for(row, spare, able)):
            return f"it needs another vehicle, and no more than {self.problem.vehicles} may be used"
        if (reason := self._from_elsewhere(row, able)) is not None:
            return reason
        if not (able := able & (self.room >= day.loads[row]).all(axis=1)).any():
            return "no suitable vehicle has room left for its load"
        if not (able := able & (self.stops < self.most_stops)).any():
            return "every suitable vehicle with room for it has as many stops as it may"
        if (found := self._fits(row, self.gaps, self.routes, able)) is not None:
            name = day.shifts[found[0]].name
            if day.is_required(row):
                return f"this plan does not serve it, though vehicle {name!r} has the time"
            price = plain_number(day.penalties[row])
            return f"it is optional: vehicle {name!r} has the time, but the plan pays its penalty of {price} instead"
        if day.due(row) < math.inf and not day.allow_late:
            closes = times.moment(self.problem, day.due(row))
            return f"every suitable vehicle is too busy to fit it into its window, which closes at {closes}"
        if all(day.shifts[shift].until == math.inf for shift in np.flatnonzero(able)):
            return "no suitable vehicle can fit it in between its other stops"
        return "every suitable vehicle is full until its shift ends"

    @cached_property
    def gaps(self) -> _Gaps:
        return self._gaps(self.routes, as_placed=True)

    @cached_property
    def alone(self) -> _Gaps:
        return self._gaps(self.routes_apart, as_placed=False)

    @cached_property
    def alone_as_placed(self) -> _Gaps:
        return self._gaps(self.routes_apart, as_placed=True)

    @cached_property
    def routes_apart(self) -> list[np.ndarray]:
        return [rows[:0] for rows in self.routes]

    def _only_for(self, row: int, spare: np.ndarray, able: np.ndarray) -> bool:
        """Whether a `spare` vehicle could serve it, and none of those `able` could even with nothing else to do."""
        fits = partial(self._fits, row, self.alone, self.routes_apart)
        return not fits(able) and not self._fits(row, self.gaps, self.routes, able) and bool(fits(spare))

    def _from_elsewhere(self, row: int, able: np.ndarray) -> str | None:
        """If no vehicle could serve it from where this plan starts them."""
        if not self.day.chooses_depots or self._fits(row, self.alone_as_placed, self.routes_apart, able):
            return None
        found = self._fits(row, self.alone, self.routes_apart, able)
        if found is None or self._fits(row, self.gaps, self.routes, able):
            return None
        needs = f"it needs a vehicle from another depot, such as {self.problem.ids[found[1]]!r}"
        if self.is_at_limit and found[1] not in self.opened:
            return f"{needs}, and no more than {self.day.open_depots} may be open"
        return f"{needs}, and every suitable one is used elsewhere"

    def _unsuited(self, row: int) -> str:
        day, assigned = self.day, self.day.assigned[row]
        if assigned is not None and not assigned:
            return "its vehicle has a count of 0"
        shifts = day.shifts if assigned is None else [day.shifts[assigned[0]]]
        lacking = day.skills[row].difference(*(shift.skills for shift in shifts)) or day.skills[row]
        skills = f"the skill{'s' * (len(lacking) > 1)} {' and '.join(map(repr, sorted(lacking)))}"
        return f"no vehicle has {skills}" if assigned is None else f"its vehicle, {shifts[0].name!r}, lacks {skills}"

    def _out_of_reach(self, row: int, able: np.ndarray) -> str | None:
        """Why no vehicle could serve it even with nothing else to do."""
        problem, due = self.problem, self.day.due(row)
        if due < 0 and not self.day.allow_late:
            return f"its window closed at {times.moment(problem, due)}, before the day's start"
        there, onward = self._legs(row, self.alone)
        if not (reached := self.alone.open_to(able) & np.isfinite(there + onward)).any():
            return "no suitable vehicle has a way to it and on from it"
        if (soonest := (self.alone.free + there)[reached].min().item()) > due and not self.day.allow_late:
            first, closes = times.moment(problem, soonest), times.moment(problem, due)
            return f"no suitable vehicle can be there before {first}, and its window closes at {closes}"
        shifts = np.flatnonzero(reached)
        done = self._starts(row, self.alone.free + there) + problem.service[row] + onward
        over = done[shifts] - np.where(np.isfinite(done[shifts]), self.alone.needed[shifts], 0)
        if 0 < over.min() < math.inf:
            short = times.span(problem, over.min().item())
            return f"no suitable vehicle can serve it and be done when its shift ends: the best is {short} short"
        return "no suitable vehicle can serve it in time and also take its break"

    def _fits(self, row: int, gaps: _Gaps, routes: list[np.ndarray], able: np.ndarray) -> tuple[int, int] | None:
        """The shift and the start of a route that could take it as it stands."""
        problem, (there, onward) = self.problem, self._legs(row, gaps)
        arrives = self._starts(row, gaps.free + there) + problem.service[row] + onward
        with np.errstate(invalid="ignore"):
            spare = gaps.needed + np.abs(gaps.needed) * TIME_TOLERANCE - arrives
        is_free = gaps.open_to(able) & np.isfinite(arrives) & (spare >= 0)
        if (last := rows_of(problem).end) is not None:
            is_free &= (gaps.before != last) & ((row != last) | (gaps.position == self.stops[gaps.shift]))
        free = np.flatnonzero(is_free)
        for gap in free[np.argsort(-spare[free], kind="stable")[:MOST_TRIED]]:
            index, start = int((able & (gaps.leaders == gaps.shift[gap])).argmax()), int(gaps.start[gap])
            if (shift := self.day.shift_from(index, start)).pause is None:
                return index, start
            schedule = schedule_of(problem, shift, np.insert(routes[index], gaps.position[gap], row))
            if not schedule.overtime and (self.day.allow_late or not any(schedule.late)):
                return index, start
        return None

    def _legs(self, row: int, gaps: _Gaps) -> tuple[np.ndarray, np.ndarray]:
        travel, here = travel_of(self.problem), np.array([row])
        there, onward = travel.between(gaps.before, here), travel.between(here, gaps.after)
        if travel.blocked is not None:
            there = np.where(travel.blocked[gaps.before, row], np.inf, there)
            onward = np.where(travel.blocked[row, gaps.after], np.inf, onward)
        return there, np.where(gaps.after < 0, 0, onward)

    def _starts(self, row: int, ready: np.ndarray) -> np.ndarray:
        """Infinity where it would be too late."""
        windows = self.day.windows[row]
        starts = ready if self.day.allow_late or not windows else np.full(len(ready), np.inf)
        for opens, closes in reversed(windows):
            starts = np.where(ready <= closes + abs(closes) * TIME_TOLERANCE, np.maximum(ready, opens), starts)
        return starts

    def _shifts(self, index: int, *, as_placed: bool) -> Iterable[Shift]:
        """The vehicle from each place; or `as_placed`, from its place in this plan or those still open to it."""
        if as_placed and index in self.in_use:
            return [self.day.shift_from(index, self.depots.get(index))]
        return (
            each for each in self.day.placed(index) if not (as_placed and self.is_at_limit) or each.start in self.opened
        )

    def _gaps(self, routes: list[np.ndarray], *, as_placed: bool) -> _Gaps:
        problem, day, gaps, first = self.problem, self.day, [], dict[int, int]()
        kinds = enumerate(day.alike.tolist())
        leaders = [
            index if as_placed and index in self.in_use else first.setdefault(kind, index) for index, kind in kinds
        ]
        for index, shift in (
            (lead, each) for lead in dict.fromkeys(leaders) for each in self._shifts(lead, as_placed=as_placed)
        ):
            rows = routes[index]
            walk = [shift.start, *rows.tolist(), -1 if shift.end is None else shift.end]
            service = problem.service[walk[:-1]].tolist()
            starts = [
                shift.opens,
                *(schedule_of(problem, shift._replace(pause=None), rows).starts if len(rows) else ()),
            ]
            legs = (
                travel_of(problem).between(np.array(walk[:-1]), np.array(walk[1:])) * (np.array(walk[1:]) >= 0)
            ).tolist()
            needed = shift.until
            for position in range(len(rows), -1, -1):
                before, free = walk[position], starts[position] + service[position]
                gaps.append((index, shift.start, position, before, walk[position + 1], free, needed))
                needed -= legs[position] + service[position]
                if day.windows[before] and not day.allow_late:
                    open_then = (min(needed, closes) for opens, closes in day.windows[before] if opens <= needed)
                    needed = max(open_then, default=needed)
        return _Gaps(*map(np.array, zip(*gaps, strict=True)), leaders=np.array(leaders))  # type: ignore[misc]
