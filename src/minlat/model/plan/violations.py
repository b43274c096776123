"""The rules that a plan breaks, and by how much. What is past never breaks one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from minlat.model.fleet import lacking
from minlat.model.loads import most_load
from minlat.model.numbers import excess, tidy, tidy_number
from minlat.model.past import Past
from minlat.model.plan.loading import loads_ahead
from minlat.model.plan.plan import NO_ROWS, Plan, Violation, loads_of
from minlat.model.plan.rides import overlong
from minlat.model.plan.timing import timed
from minlat.model.rules import MOVING_LOADS
from minlat.model.shifts import Shift
from minlat.model.steps import CALLS, Step, finish_of
from minlat.model.stops import listed_stops


def violations_of(plan: Plan) -> Iterator[Violation]:
    yield from _wrong_visits(plan)
    if (past := plan.problem.past) is not None:
        if changed := list(_changes_of_the_past(plan, past)):  # the rest of such a plan has no known start
            yield from changed
            return
        yield from _stranded(plan, past)
    yield from broken_ahead(plan)


def broken_ahead(plan: Plan) -> Iterator[Violation]:
    """The rules that its routes break in what is still to come."""
    problem = plan.problem
    prefix = "" if problem.past is None else f"from {problem.clock.moment(problem.past.now)} on, "
    rules = problem.rules | problem.remaining.rules
    for check in dict.fromkeys([_no_way, *(check for rule, check in _CHECKS.items() if rule in rules)]):
        yield from (replace(each, message=prefix + each.message) for each in check(_Ahead(plan)))


def _wrong_visits(plan: Plan) -> Iterator[Violation]:
    problem, visits = plan.problem, plan.visits
    for row in (row for row in problem.rows.bases if visits[row]):
        cause = ", whose vehicle may not reload there" * problem.has_reloads
        message = f"the depot {problem.ids[row]!r} is in the middle of a route{cause}."
        yield Violation("depot", message, stop=problem.ids[row])
    repeated, missing = np.flatnonzero(visits > 1), () if problem.is_day else plan.left_out
    for code, words, rows in (("repeated", "visits more than once", repeated), ("missing", "misses", missing)):
        message = f"the plan {words}: {listed_stops(problem.ids, rows)}."
        yield from (Violation(code, message, stop=problem.ids[row]) for row in rows)


def _changes_of_the_past(plan: Plan, past: Past) -> Iterator[Violation]:
    problem, now = plan.problem, plan.problem.clock.moment(past.now)
    for index, (name, course) in enumerate(zip(problem.fleet.vehicles, past.courses, strict=True)):
        if not past.is_kept_by(index, plan.orders.get(index, NO_ROWS)):
            stops = listed_stops(problem.ids, course.rows)
            words = f"does not begin as it did before {now}, with {stops}"
            yield Violation("past", f"{problem.shift_name(index)} {words}.", name, shift=index)
        elif course.broken_at is not None and index in plan.ahead:
            words = f"has broken down, but has stops after {now}"
            yield Violation("past", f"{problem.shift_name(index)} {words}.", name, shift=index)


def _stranded(plan: Plan, past: Past) -> Iterator[Violation]:
    for index, rows in plan.orders.items():
        if index not in plan.ahead and past.courses[index].ending is None:
            name, last = plan.problem.fleet.vehicles[index], plan.problem.ids[rows[-1]]
            yield Violation(
                "no_way", f"vehicle {name!r} has no way from stop {last!r} to its end.", name, last, shift=index
            )


class _Ahead:
    """The part of a plan that is still to come, which is all of it unless the day was replanned."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.problem, self.routes = plan, plan.problem.remaining, plan.ahead
        self.ids, self.jobs, self.fleet, self.clock = (
            plan.problem.ids,
            self.problem.jobs,
            self.problem.fleet,
            plan.problem.clock,
        )

    def shift(self, index: int) -> Shift:
        return self.fleet.shift_from(index, self.plan.depots[index])

    def reloads(self, index: int) -> np.ndarray:
        return self.plan.reloads(index)[-len(self.routes[index]) :]

    def jobs_in(self, index: int) -> np.ndarray:
        return self.routes[index][~self.reloads(index)]

    def steps(self, index: int) -> Sequence[Step]:
        """From where the vehicle stands."""
        has_past = self.plan.problem.past is not None
        return timed(self.problem, self.shift(index), self.routes[index]) if has_past else self.plan.walked(index)

    def violation(
        self, code: str, index: int, words: str, row: int | None = None, amount: float | None = None
    ) -> Violation:
        """`words` say what the vehicle does."""
        name, stop = self.fleet.vehicles[index], None if row is None else self.ids[row]
        return Violation(
            code, f"{self.plan.problem.shift_name(index)} {words}.", name, stop, amount and tidy_number(amount), index
        )


def _no_way(ahead: _Ahead) -> Iterator[Violation]:
    if all(travel.blocked is None for travel in ahead.problem.travels.values()):
        return
    for index, rows in ahead.routes.items():
        if (blocked := ahead.problem.travels[(shift := ahead.shift(index)).profile].blocked) is None:
            continue
        walk = np.concatenate([[shift.start], rows, NO_ROWS if shift.end is None else [shift.end]])
        for leg in np.flatnonzero(blocked[walk[:-1], walk[1:]]):
            words = f"goes from stop {ahead.ids[walk[leg]]!r} to stop {ahead.ids[walk[leg + 1]]!r}, but there is no way"
            yield ahead.violation("no_way", index, words, walk[leg + 1])


def _vehicles(ahead: _Ahead) -> Iterator[Violation]:
    used = len(ahead.fleet.vehicles_in([*ahead.routes, *ahead.fleet.commitments.underway]))
    if (spare := used - ahead.fleet.most_used) > 0:
        yield Violation("vehicles", f"the plan uses {used} vehicles, {spare} more than it may.", amount=spare)


def _open_depots(ahead: _Ahead) -> Iterator[Violation]:
    opened = len(ahead.fleet.opened_by({index: ahead.plan.depots[index] for index in ahead.routes}))
    if (spare := opened - (ahead.fleet.open_depots or opened)) > 0:
        message = f"the plan starts from {opened} depots, {spare} more than may be open."
        yield Violation("open_depots", message, amount=spare)


def _unsuited(ahead: _Ahead) -> Iterator[Violation]:
    (classes, suits), whole = ahead.problem.suitability, ahead.plan.problem
    for index, rows in ((index, ahead.jobs_in(index)) for index in ahead.routes):
        for row in rows[~suits[classes[rows], index]].tolist():
            served = f"serves stop {ahead.ids[row]!r}"
            if needs := lacking(whole.jobs.skills[row], whole.fleet.shifts[index].skills):
                yield ahead.violation(
                    "skills", index, f"{served} without the skill {' and '.join(map(repr, needs))}", row
                )
            if (assigned := whole.jobs.assigned[row]) is not None and index not in assigned:
                owners = list(dict.fromkeys(repr(whole.fleet.vehicles[owner]) for owner in assigned))
                only = "not for it" if owners[3:] else f"only for {' or '.join(owners) or 'a vehicle with no shift'}"
                words = f"{served}, which is {only}"
                yield ahead.violation("assigned", index, words, row)
            if whole.past is not None and whole.fleet.suits(whole.jobs, row, index):
                lack = "had no access today" if row in whole.past.missed else "needs goods that it does not carry"
                lack = "is done" if row in whole.past.closed else lack
                yield ahead.violation("unavailable", index, f"{served}, which {lack}", row)


def _max_stops(ahead: _Ahead) -> Iterator[Violation]:
    for index, rows in ((index, ahead.jobs_in(index)) for index in ahead.routes):
        if (spare := len(rows) - (most := ahead.shift(index).max_stops)) > 0:
            words = f"has {len(rows)} stops, {spare} more than its limit of {most}"
            yield ahead.violation("max_stops", index, words, amount=spare)


def _capacity(ahead: _Ahead) -> Iterator[Violation]:
    is_a_sum = ahead.problem.rules.isdisjoint(MOVING_LOADS)
    peaks = loads_of(ahead.problem, ahead.routes.values()) if is_a_sum else map(partial(_peak, ahead), ahead.routes)
    for index, loads in zip(ahead.routes, peaks, strict=True):
        for measure, load, capacity in zip(ahead.jobs.measures, loads, ahead.fleet.shifts[index].capacity, strict=True):
            if load > capacity and load > most_load(capacity, ahead.jobs.bulk):
                carried = f"{load:.13g} {measure}".rstrip()
                words = f"carries {carried}, {load - capacity:.6g} above its capacity of {capacity:.13g}"
                yield ahead.violation("capacity", index, words, amount=load - capacity)


def _peak(ahead: _Ahead, index: int) -> list[float]:
    """By measure, the most that it carries once it has taken anything on. What it has aboard by now is past."""
    rows, reloads = ahead.routes[index], ahead.reloads(index)
    loads = loads_ahead(ahead.problem, index, rows, reloads)
    before = np.vstack([loads_ahead(ahead.problem, index, rows[:0], reloads[:0]), loads[:-1]])
    return tidy(np.where(loads > before, loads, 0).max(axis=0)).tolist()


def _unloaded(ahead: _Ahead) -> Iterator[Violation]:
    owed = ahead.fleet.commitments
    for index in ahead.routes.keys() & owed.gathered:
        rows, (classes, suits) = (
            ahead.routes[index][~ahead.reloads(index).cumsum().astype(np.bool_)],
            ahead.problem.suitability,
        )
        for row in rows[suits[classes[rows], index]].tolist():
            if row not in owed.aboard and ahead.jobs.is_from_depot(row):
                words = f"serves stop {ahead.ids[row]!r}, which needs goods that it does not carry"
                yield ahead.violation("unavailable", index, words, row)


def _max_trips(ahead: _Ahead) -> Iterator[Violation]:
    for index in ahead.routes:
        if (spare := int(ahead.reloads(index).sum()) + 1 - ahead.shift(index).max_trips) > 0:
            most = ahead.plan.shift(index).max_trips
            words = f"makes {ahead.plan.reloads(index).sum() + 1} trips, and may make only {most}"
            yield ahead.violation("max_trips", index, words, amount=spare)


def _pairs(ahead: _Ahead) -> Iterator[Violation]:
    ids = ahead.ids
    at = {row: (index, place) for index, rows in ahead.routes.items() for place, row in enumerate(rows.tolist())}
    for pickup, row in ahead.jobs.deliveries.items():
        first, second = at.get(pickup), at.get(row)
        if second is not None and (first is None or first[0] != second[0] or first > second):
            fault = "does not collect" if first is None or first[0] != second[0] else "has not yet collected"
            words = f"serves stop {ids[row]!r}, whose goods it {fault} at {ids[pickup]!r}"
            yield ahead.violation("pickup", second[0], words, row)
        elif first is not None and second is None:
            words = f"collects goods at {ids[pickup]!r}, and does not deliver them to {ids[row]!r}"
            yield ahead.violation("pickup", first[0], words, row)


def _max_ride(ahead: _Ahead) -> Iterator[Violation]:
    span = ahead.clock.span
    for index in ahead.routes:
        for row, over in overlong(ahead.problem, ahead.steps(index)):
            most = ahead.jobs.max_ride[row]
            ride = f"for {span(most + over)}, {span(over)} more than their limit of {span(most)}"
            yield ahead.violation("max_ride", index, f"carries the goods of stop {ahead.ids[row]!r} {ride}", row, over)


def _last_stop(ahead: _Ahead) -> Iterator[Violation]:
    if (last := ahead.problem.rows.end) is not None:
        for index, rows in ((index, rows) for index, rows in ahead.routes.items() if last in rows[:-1]):
            words = f"ends at stop {ahead.ids[rows[-1]]!r}, but must end at {ahead.ids[last]!r}"
            yield ahead.violation("last_stop", index, words, last)


def _late(ahead: _Ahead) -> Iterator[Violation]:
    clock = ahead.clock
    kinds = ("reload",) if ahead.problem.allow_late else CALLS
    for index, rows in ahead.routes.items():
        calls = [step for step in ahead.plan.walked(index) if step.kind in CALLS]
        for step in (step for step in calls[-len(rows) :] if step.late and step.kind in kinds):
            stop, closing, by = ahead.ids[step.row], ahead.jobs.closing(step.row), ahead.jobs.finish_by[step.row]
            if late := excess(step.start, closing):
                closed = f"{clock.span(late)} after its window closed at {clock.moment(closing)}"
                does = "serves stop" if step.kind == "stop" else "reloads at"
                words = f"{does} {stop!r} at {clock.moment(step.start)}, {closed}"
                yield ahead.violation("late", index, words, step.row, late)
            elif late := excess(step.leave, by):
                over = f"{clock.span(late)} after it had to be over at {clock.moment(by)}"
                words = f"finishes stop {stop!r} at {clock.moment(step.leave)}, {over}"
                yield ahead.violation("late", index, words, step.row, late)


def _overtime(ahead: _Ahead) -> Iterator[Violation]:
    clock = ahead.clock
    for index in ahead.routes:
        finish, until = finish_of(ahead.plan.walked(index)), ahead.shift(index).until
        if over := excess(finish, until):
            words = (
                f"is done at {clock.moment(finish)}, {clock.span(over)} after its shift ends at {clock.moment(until)}"
            )
            yield ahead.violation("overtime", index, words, amount=over)


def _max_hours(ahead: _Ahead) -> Iterator[Violation]:
    """The hours count from the last moment at which it could set out."""
    span = ahead.clock.span
    for index in ahead.routes:
        shift, steps = ahead.shift(index), ahead.steps(index)
        if over := excess(finish_of(steps), steps[1].start - steps[1].leg + shift.max_hours):
            words = (
                f"works for {span(shift.max_hours + over)}, {span(over)} more than its limit of {span(shift.max_hours)}"
            )
            yield ahead.violation("max_hours", index, words, amount=over)


# By rule. One that a problem lacks is not checked.
_CHECKS: dict[str, Callable[[_Ahead], Iterator[Violation]]] = {
    "leaving_out": _vehicles,  # any other problem has no more shifts than it may use
    "depots": _open_depots,
    "skills": _unsuited,
    "assigned": _unsuited,
    "max_stops": _max_stops,
    "capacity": _capacity,
    "pickup": _pairs,
    "aboard": _unloaded,
    "max_trips": _max_trips,
    "max_ride": _max_ride,
    "last_stop": _last_stop,
    "windows": _late,
    "finish_by": _late,
    "until": _overtime,
    "max_hours": _max_hours,
}
