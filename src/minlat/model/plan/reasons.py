"""Why a job is left out, in words that a dispatcher can act on."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from minlat.model.fleet import lacking
from minlat.model.loads import most_load
from minlat.model.numbers import plain_number
from minlat.model.past import Past
from minlat.model.plan.alone import fault_alone
from minlat.model.plan.gaps import Gaps, fits, gaps_in, legs_of, starts_of
from minlat.model.plan.loading import loads_ahead
from minlat.model.plan.omissions import Tier
from minlat.model.plan.plan import NO_ROWS, Plan, loads_of
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem
from minlat.model.rules import MOVING_LOADS, PLAIN
from minlat.model.shifts import Shift
from minlat.model.soundness import is_reached
from minlat.model.travel import BLOCK, MatrixTravel
from minlat.spelling import option

# The rules that are reckoned with here. With any other, a gap that looks free is tried by the scheduler.
RECKONED = PLAIN.union(
    ("leaving_out", "windows", "skills", "assigned", "penalties", "reported", "measures", "depots", "end"),
    ("opens", "until", "max_stops", "driving_weight", "allow_late", "urgent", "rota", "speed_factor", "pace"),
    ("profile",),
)
MOST_TRIED, MOST_STEPS_TRIED = 4, 1_500  # gaps for one job; and steps for all, which is a tenth of a second at most
MOST_TRIED_ALONE = 50  # jobs


def reasons_of(plan: Plan) -> dict[int, str]:
    """By row, for each job that a working day's plan leaves out."""
    if not plan.problem.is_day or not plan.left_out:
        return {}
    reasons, rows = _Reasons(plan), np.array(plan.left_out)
    step = max(1, BLOCK // max(len(reasons.in_plan.gaps.shift), len(reasons.alone.gaps.shift), len(reasons.room)))
    found = (each for low in range(0, len(rows), step) for each in reasons.why(rows[low : low + step]))
    if (past := plan.problem.past) is not None:
        found = (_after_past(plan.problem, past, row, reason) for row, reason in zip(plan.left_out, found, strict=True))
    by_row, ids = dict(zip(plan.left_out, found, strict=True)), plan.problem.ids
    for pickup, row in reasons.jobs.deliveries.items():
        if pickup in by_row and row in by_row:  # the two share the reason that says more
            blamed, other = (
                (pickup, row)
                if pickup in reasons.blamed or (past and pickup in past.missed | past.closed)
                else (row, pickup)
            )
            by_row[other] = (
                f"its {'delivery' if blamed == row else 'pickup'} {ids[blamed]!r} is left out: {by_row[blamed]}"
            )
    return by_row


class _Routes:
    """The gaps of some routes. Idle shifts that are alike share those of their `leaders`."""

    def __init__(self, problem: Problem, gaps: Gaps, leaders: list[int]) -> None:
        self.problem, self.gaps, self.leaders = problem, gaps, np.array(leaders)

    def fit(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Whether each job fits, by [row, gap] and by [row, shift]."""
        by_gap, by_leader = fits(self.problem, self.gaps, rows), np.zeros((len(rows), len(self.leaders)), np.bool_)
        leaders, firsts = np.unique(self.gaps.shift, return_index=True)
        by_leader[:, leaders] = np.logical_or.reduceat(by_gap, firsts, axis=1) if len(firsts) else False
        return by_gap, by_leader[:, self.leaders]

    def open_to(self, able: np.ndarray) -> np.ndarray:
        """By gap, whether it stands for one of these shifts."""
        return np.bincount(self.leaders, able, len(able))[self.gaps.shift] > 0


class _Reasons:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.problem = plan, (problem := plan.problem.remaining)
        self.jobs, self.fleet, self.clock = problem.jobs, problem.fleet, problem.clock
        self.capacity = np.array(
            [[most_load(most, self.jobs.bulk) for most in each.capacity] for each in self.fleet.shifts]
        )
        self.room, self.most_stops = (
            self.capacity.astype(np.float64),
            np.array([s.max_stops for s in self.fleet.shifts]),
        )
        self.has_stops_left, self.blamed = self.most_stops > 0, set[int]()  # the pickups that no vehicle could make
        self.has_trips_left = np.array([bool(each.reloads) and each.max_trips > 1 for each in self.fleet.shifts])
        for (index, rows), loads in zip(plan.ahead.items(), loads_of(problem, plan.ahead.values()), strict=True):
            reloads = plan.reloads(index)[-len(rows) :]
            self.has_stops_left[index] = self.most_stops[index] > len(rows) - reloads.sum()
            self.has_trips_left[index] &= self.fleet.shifts[index].max_trips > reloads.sum() + 1
            self.room[index] -= (
                loads if problem.rules.isdisjoint(MOVING_LOADS) else self._least_load(index, rows, reloads)
            )
        self.in_use = plan.ahead.keys() | self.fleet.commitments.underway.keys()
        used = self.fleet.vehicles_in(self.in_use)
        self.may_go = np.array([str(name) in used or len(used) < self.fleet.most_used for name in self.fleet.vehicles])
        self.opened = self.fleet.opened_by({index: plan.depots[index] for index in plan.ahead})
        self.is_at_limit = self.fleet.open_depots is not None and len(self.opened) >= self.fleet.open_depots
        self.is_endless = np.array([shift.until == math.inf for shift in self.fleet.shifts])
        self.steps_tried, self.alone_tried, self.unreckoned = 0, 0, problem.rules - RECKONED
        if all(len(shift.pauses) <= 1 for shift in self.fleet.distinct):
            self.unreckoned -= {"pauses"}
        self.hours = np.array([(shift.opens, shift.until) for shift in self.fleet.shifts], np.float64)
        has_begun = plan.problem.past is not None and "max_hours" in plan.problem.rules
        self.ending = "its shift or its hours end" if has_begun else "its shift ends"

    def _least_load(self, index: int, rows: np.ndarray, reloads: np.ndarray) -> np.ndarray:
        """What any further job would have to fit in beside. Goods from the depot join those of some trip."""
        loads = loads_ahead(self.problem, index, rows, reloads)
        is_plain = self.problem.rules.isdisjoint(("pickup", "mixed_loads")) and not self.jobs.collected
        if self.has_trips_left[index] or not is_plain:
            return 0 * loads[0]
        is_shut = index in self.fleet.commitments.gathered and reloads.any()
        return loads[np.append(not is_shut, reloads)].min(axis=0)

    def why(self, rows: np.ndarray) -> Iterator[str]:
        """The first rule that leaves no vehicle for each: on an empty day, and then in this plan."""
        (classes, suits), loads = (
            self.problem.suitability,
            self.jobs.bulk[rows, None] * ~np.isin(rows, list(self.fleet.commitments.aboard))[:, None, None],
        )
        suited = suits[classes[rows]]
        mates = [self.jobs.mates.get(row, row) for row in rows.tolist()]
        able = suited & suits[classes[mates]] & (self.capacity >= loads).all(axis=2) & (self.most_stops > 0)
        may_go = able & self.may_go
        has_room = may_go & (self.room >= loads).all(axis=2)
        free = has_room & self.has_stops_left
        (alone_at, alone), (planned_at, planned) = self.alone.fit(rows), self.in_plan.fit(rows)
        as_placed = self.alone_as_placed.fit(rows)[1] if self.fleet.chooses_depots else alone
        causes = {
            "unsuited": ~suited.any(axis=1),
            "too heavy": ~able.any(axis=1),
            "out of reach": ~(able & (alone | planned)).any(axis=1),
            "another vehicle": ~(may_go & (alone | planned)).any(axis=1),
            "another depot": ~(may_go & (as_placed | planned)).any(axis=1),
            "no room": ~has_room.any(axis=1),
            "no stops left": ~free.any(axis=1),
            "fits": (free & planned).any(axis=1),
            "endless": ~(free & ~self.is_endless).any(axis=1),
        }
        for at, (row, cause) in enumerate(
            zip(rows.tolist(), np.select(list(causes.values()), list(causes), ""), strict=True)
        ):
            self.blamed.update([row] * (row in self.jobs.deliveries and cause in ("unsuited", "out of reach")))
            if cause == "unsuited":
                yield self._unsuited(row)
            elif cause == "too heavy" and not (suited[at] & suits[classes[mates[at]]]).any():
                yield "no one vehicle suits both the pickup and the delivery"
            elif cause not in ("too heavy", "out of reach") and (fault := self._fault_alone(row, able[at])):
                yield fault
            elif row in self.jobs.mates and cause == "fits":
                yield self._in_words(row, "paired")
            elif cause == "out of reach":
                yield self._out_of_reach(row, able[at])
            elif cause == "another depot":
                yield self._from_elsewhere(alone_at[at] & self.alone.open_to(may_go[at]))
            elif cause == "fits":
                yield self._though_it_fits(row, free[at] & planned[at], planned_at[at])
            else:
                yield self._in_words(row, cause)

    def _fault_alone(self, row: int, able: np.ndarray) -> str | None:
        """By the rules that the gaps leave aside."""
        pickup = self.jobs.pickup[row]
        has_more = pickup is not None or row in self.jobs.max_ride or bool(self.problem.traffic)
        if not has_more or row in self.jobs.deliveries or (tried := self.alone_tried + 1) > MOST_TRIED_ALONE:
            return None
        self.alone_tried = tried
        return fault_alone(self.problem, [row] if pickup is None else [pickup, row], able)

    @cached_property
    def in_plan(self) -> _Routes:
        """Without the gaps that are too short for any of the jobs."""
        routes = self._routes(self.plan.ahead, as_placed=True)
        gaps, shortest = routes.gaps, self.jobs.service[self.plan.left_out].min() * routes.gaps.pace
        routes.gaps = gaps.where(gaps.needed_rested >= (gaps.free + shortest) * (1 - 1e-9))
        return routes

    @cached_property
    def alone(self) -> _Routes:
        return self._routes({}, as_placed=False)

    @cached_property
    def alone_as_placed(self) -> _Routes:
        return self._routes({}, as_placed=True)

    def _routes(self, routes: dict[int, np.ndarray], *, as_placed: bool) -> _Routes:
        first, kinds = dict[int, int](), enumerate(self.fleet.alike.tolist())
        leaders = [k if as_placed and k in self.in_use else first.setdefault(kind, k) for k, kind in kinds]
        shifts = ((index, shift) for index in sorted(set(leaders)) for shift in self._placed(index, as_placed))
        gaps = gaps_in(self.problem, ((index, shift, routes.get(index, NO_ROWS)) for index, shift in shifts))
        return _Routes(self.problem, gaps, leaders)

    def _placed(self, index: int, as_placed: bool) -> Iterable[Shift]:
        """The shift from each depot; or `as_placed`, from its depot in this plan or those still open to it."""
        if as_placed and index in self.in_use:
            return [self.fleet.shift_from(index, self.plan.depots.get(index))]
        is_bound = as_placed and self.is_at_limit
        return (shift for shift in self.fleet.placed(index) if not is_bound or shift.start in self.opened)

    def _in_words(self, row: int, cause: str) -> str:
        match cause:
            case "too heavy":
                return f"no suitable vehicle {'can carry it' if self.jobs.bulk[row].any() else 'may take a stop'}"
            case "another vehicle":
                return f"it needs another vehicle, and no more than {self.fleet.most_used} may be used"
            case "no room":
                return "no suitable vehicle has room left for its load" + ", or a trip to spare" * (
                    "reloads" in self.problem.rules
                )
            case "no stops left":
                return "every suitable vehicle with room for it has as many stops as it may"
        if self.jobs.finish_by[row] < self.jobs.closing(row) and not self.problem.allow_late:
            return f"every suitable vehicle is too busy to finish it by {self.clock.moment(self.jobs.finish_by[row])}"
        if (due := self.jobs.closing(row)) < math.inf and not self.problem.allow_late:
            closes = self.clock.moment(due)
            return f"every suitable vehicle is too busy to fit it into its window, which closes at {closes}"
        if self.clock.days > 1 and cause != "endless":
            return "no suitable shift has a gap that is long enough for it"
        if cause == "paired":
            return "no suitable vehicle has the time and the room to collect it and deliver it"
        if cause == "endless":
            return "no suitable vehicle can fit it in between its other stops"
        return f"every suitable vehicle is full until {self.ending}"

    def _unsuited(self, row: int) -> str:
        fleet, assigned, needed = self.fleet, self.jobs.assigned[row], self.jobs.skills[row]
        if assigned is not None and not assigned:
            return "no vehicle that may serve it is at work"
        shifts = fleet.distinct if assigned is None else [fleet.shifts[index] for index in assigned]
        needs = lacking(needed, frozenset().union(*(shift.skills for shift in shifts))) or sorted(needed)
        skills = f"the skill{'s' * (len(needs) > 1)} {' and '.join(map(repr, needs))}"
        if assigned is not None and len(fleet.vehicles_in(assigned)) == 1:
            return f"its vehicle, {fleet.vehicles[assigned[0]]!r}, lacks {skills}"
        return f"no vehicle{' that may serve it' * (assigned is not None)} has {skills}"

    def _from_elsewhere(self, is_fit: np.ndarray) -> str:
        depot = self.alone.gaps.start[is_fit.argmax()]
        needs = f"it needs a vehicle from another depot, such as {self.problem.ids[depot]!r}"
        if self.is_at_limit and depot not in self.opened:
            return f"{needs}, and no more than {self.fleet.open_depots} may be open"
        return f"{needs}, and every suitable one is used elsewhere"

    def _out_of_reach(self, row: int, able: np.ndarray) -> str:
        """In a table of times, a way through other stops may be quicker than the direct one, or the only one."""
        problem, clock, gaps, rows = self.problem, self.clock, self.alone.gaps, np.array([row])
        due, by = (math.inf, math.inf) if problem.allow_late else (self.jobs.closing(row), self.jobs.finish_by[row])
        if min(due, by) < 0:
            passed = "its window closed at" if due < by else "it had to be over by"
            return (
                f"it is overdue: {passed} {clock.moment_on(None if clock.date else 0, min(due, by))}, before the start"
            )
        if (first := max(self.jobs.opening(row), self.jobs.not_before(row))) >= problem.horizon:
            return f"it is not to be done before {clock.moment(first)}, which is after the last day that is planned"
        if (clock.days > 1 or self.fleet.has_rota) and (windows := self.jobs.windows[row]) and due < math.inf:
            opens, until = self.hours[able].T
            if not any(((opens <= last) & (first <= until)).any() for first, last in windows):
                return f"no suitable vehicle is at work in its window, which closes at {clock.moment(due)}"
        there, onward = (legs[0] for legs in legs_of(problem, gaps, rows))
        if not (reached := self.alone.open_to(able) & np.isfinite(there + onward)).any():
            profiles = {self.fleet.shifts[index].profile for index in np.flatnonzero(able).tolist()}
            starts = set(gaps.start[self.alone.open_to(able)].tolist())
            if not any(is_reached(problem.travels[each], starts, row) for each in profiles):
                return "it cannot be reached: no way leads to it from where a suitable vehicle starts"
            return "it has a way only through other stops, and this plan has no place for it among them"
        none = "by the direct way, " * isinstance(problem.travel, MatrixTravel) + "no suitable vehicle"
        if (soonest := (gaps.free + there)[reached].min().item()) > due:
            return f"{none} can be there before {clock.moment(soonest)}, and its window closes at {clock.moment(due)}"
        service = problem.service[row] * gaps.pace
        if (soonest := (np.maximum(gaps.free + there, first) + service)[reached].min().item()) > by:
            return f"{none} can finish it before {clock.moment(soonest)}, and it must be over by {clock.moment(by)}"
        done = (starts_of(problem, rows, (gaps.free + there)[None])[0] + service + onward)[reached]
        if 0 < (short := (done - np.where(np.isfinite(done), gaps.needed_rested[reached], 0)).min().item()) < math.inf:
            return f"{none} can serve it and be done when {self.ending}: the best is {clock.span(short)} short"
        return f"{none} can serve it in time and also take its break"

    def _though_it_fits(self, row: int, able: np.ndarray, is_fit: np.ndarray) -> str:
        index = int(able.argmax())
        if self.unreckoned or (self.problem.allow_late and self.plan.omitted.get(row) is Tier.BACKLOG):
            fault = None
            for gap in np.flatnonzero(is_fit & self.in_plan.open_to(able))[:MOST_TRIED]:
                index = int((able & (self.in_plan.leaders == self.in_plan.gaps.shift[gap])).argmax())
                self.steps_tried += len(self.plan.ahead.get(index, ())) + 10  # the scheduler's own setting up
                if self.steps_tried > MOST_STEPS_TRIED:
                    return "the search found no place for it that keeps every rule and makes no job later"
                if (fault := self._fault_with(row, index, gap)) is None:
                    break
            if fault is not None:
                return fault
        name = self.plan.problem.shift_name(index)
        if self.jobs.is_required(row):
            return f"this plan does not serve it, though {name} has the time"
        price = plain_number(self.jobs.penalties[row])
        return f"it is optional: {name} has the time, but the plan pays its penalty of {price} instead"

    def _fault_with(self, row: int, index: int, gap: int) -> str | None:
        gaps = self.in_plan.gaps
        rows = np.insert(self.plan.ahead.get(index, NO_ROWS), gaps.position[gap], row)
        rows = np.append(gaps.start[gap], rows) if index in self.fleet.placings else rows
        tried = schedule(self.problem, [*[NO_ROWS] * index, rows])
        for each in tried.violations:
            if each.code in ("capacity", "unavailable") and self.has_trips_left[index]:
                return "no suitable vehicle has room for it on its trips, or the time for another"
            return f"it breaks a rule where it was tried: with it, {each.message.removesuffix('.')}"
        if self.plan.can_wait(row):
            ours = set(rows.tolist())
            before = {step.row: step.late for step in (self.plan.walked(index) if index in self.plan.used else ())}
            later = (s for s in tried.walked(index) if s.row in ours and s.late > before.get(s.row, 0) + 1e-6)
            for step in (step for step in later if self.jobs.weights[step.row]):
                whom = "it" if step.row == row else f"stop {self.problem.ids[step.row]!r}"
                return f"it can wait, and where it would fit, {whom} would be {self.clock.span(step.late)} late"
        return None


def _after_past(problem: Problem, past: Past, row: int, reason: str) -> str:
    """`reason` is what the rest of the day finds, which knows neither of goods nor of breakdowns."""
    if row in past.closed:
        return "it is marked as done, though no vehicle of the plan had it"
    if problem.rows.end is not None and problem.remaining.rows.end is None:
        return f"the vehicle has already set out for the route's end, stop {problem.end!r}"
    if (own := problem.jobs.assigned[row]) is not None and not own:
        return "its vehicle is not in the fleet now"
    if row in past.missed:
        has_shift = problem.remaining.jobs.assigned[row]
        return "there was no access, so it needs a visit on another day" + f", and {reason}" * bool(has_shift)
    if (aboard := problem.remaining.fleet.commitments.aboard.get(row)) and row in problem.jobs.pickup:
        is_broken = past.courses[aboard.shift].broken_at is not None
        why = "which has broken down" if is_broken else f"and then {reason}"
        return f"its goods are on vehicle {problem.fleet.vehicles[aboard.shift]!r}, {why}"
    if row not in past.deliveries:
        return reason
    suited, able = (suits[classes[row]] for classes, suits in (problem.suitability, problem.remaining.suitability))
    working = np.array([course.broken_at is None for course in past.courses])
    if not (suited & working & ~able).any():
        return reason
    if carriers := past.carriers(row, problem.fleet):
        why = f"and then {reason}" if able[carriers].any() else "which may not serve it"
        return f"its goods are on vehicle {past.aboard[row]!r}, {why}"
    why = f"and of those {reason}" if (able & working).any() else "and no suitable one is"
    cure = f"If loads are collected from the stops, give {option('collected', True)}"
    return f"its goods need a vehicle that is still to {'load' if problem.has_reloads else 'leave'}, {why}. {cure}"
