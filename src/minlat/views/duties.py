"""Each shift's part of a plan, as every output shows it."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, compress, islice, repeat
from typing import NamedTuple

import numpy as np

from minlat.model.answer import Answer
from minlat.model.clock import DAY, Clock
from minlat.model.numbers import tidy
from minlat.model.past import Course
from minlat.model.plan.loading import loads_after
from minlat.model.plan.plan import Plan
from minlat.model.problem import Problem
from minlat.model.route import Route
from minlat.model.shifts import Shift
from minlat.model.steps import Step, Steps
from minlat.model.stops import StopId
from minlat.views.colours import colour_of
from minlat.views.wording import amount, counted


class Listed(NamedTuple):
    """A step in its list. Only a job has an `order`, which counts from 1."""

    order: int | None
    step: Step
    early: float = 0  # the driver's wait for the window, less any break in it


@dataclass(frozen=True, eq=False)
class Duty:
    plan: Plan
    index: int  # of its shift
    number: int  # its place in the answer, from 1
    route: Route

    @property
    def vehicle(self) -> StopId:
        return self.plan.problem.fleet.vehicles[self.index]

    @property
    def title(self) -> str:
        return title_of(self.vehicle)

    @property
    def colour(self) -> str:
        return vehicle_colour(self.plan.problem, self.vehicle)

    @property
    def day(self) -> int:
        """Of its shift, counted from the first. A plan of one day has no other, though its night may have a date."""
        clock = self.plan.problem.clock
        return clock.day_of(self.shift.opens) if clock.days > 1 else 0

    @property
    def when(self) -> str:
        """What tells it from its vehicle's other shifts, as in Tue 12 Jan, shift 2."""
        clock, number = (
            self.plan.problem.clock,
            self.route.shift if self.plan.problem.clock.date or self.plan.problem.clock.days == 1 else None,
        )
        return ", ".join([*[clock.day_name(self.day)] * (clock.days > 1), *[f"shift {number}"] * (number is not None)])

    @property
    def heading(self) -> str:
        return f"{self.title}, {self.when}" if self.when else self.title

    def on_its_day(self, bare: Callable[[float], str]) -> Callable[[float], str]:
        """How to show a time under its heading. `bare` is for a unit of the user's own."""
        clock = self.plan.problem.clock
        return partial(clock.moment_on, self.day) if clock.in_seconds else bare

    @property
    def shift(self) -> Shift:
        return self.plan.shift(self.index)

    @property
    def rows(self) -> np.ndarray:
        """Of its jobs."""
        return self.plan.used[self.index]

    @property
    def stops(self) -> int:
        return len(self.rows)

    @property
    def starts(self) -> list[float]:
        """Of its jobs."""
        return list(compress(self.route.starts, ~self.plan.reloads(self.index)))

    @property
    def trips(self) -> int:
        return 1 + len(self.route.stops) - self.stops

    @property
    def finish(self) -> float:
        return self.route.finish or 0

    @property
    def past(self) -> Course:
        return Course() if self.plan.problem.past is None else self.plan.problem.past.courses[self.index]

    @cached_property
    def steps(self) -> Steps:
        return self.plan.steps(self.index).tidied()

    @property
    def early(self) -> float:
        return sum(each.early for each in self.listed()) if self.plan.problem.open_times else 0

    @property
    def loads(self) -> dict[str, tuple[float, float]]:
        """The load and the capacity, by kind of demand."""
        loads = self.route.loads or ({} if self.route.load is None else {"": self.route.load})
        return {kind: (load, most) for (kind, load), most in zip(loads.items(), self.shift.capacity, strict=False)}

    @property
    def carried(self) -> str:
        return loads_in_words(self.loads, *zip(*self.loads.values(), strict=True)) if self.loads else ""

    def described(self, moment: Callable[[float], str]) -> str:
        facts = [counted(self.stops, "stop") + f" in {self.trips} trips" * (self.trips > 1)]
        facts += [f"load {'at most ' * self.plan.problem.has_moving_loads}{self.carried}"] * bool(self.loads)
        return ", ".join(
            [*facts, f"done at {moment(self.finish)}", *["broken down"] * (self.past.broken_at is not None)]
        )

    def listed(self) -> Iterator[Listed]:
        order, breaks = 0, list[Step]()
        for step in self.steps:
            if step.kind != "stop":
                yield Listed(None, step)
            elif step.start == step.arrival:
                yield Listed(order := order + 1, step)
            else:
                early = (
                    step.start
                    - step.arrival
                    - sum(each.leave - each.start for each in breaks if each.leave > step.arrival)
                )
                yield Listed(order := order + 1, step, max(tidy(np.array(early), np.array(step.start)).item(), 0))
            breaks = [*breaks, step] if step.kind == "break" else []

    def loads_after(self) -> np.ndarray:
        """[step, measure]: what the vehicle then carries."""
        return loads_after(self.plan.problem, self.index, self.steps)


def duties_of(answer: Answer) -> list[Duty]:
    """Of the shifts that have a job."""
    routes = zip(answer.plan.used, answer.routes, strict=False)
    return [Duty(answer.plan, index, number, route) for number, (index, route) in enumerate(routes, 1)]


def unused_of(answer: Answer) -> list[int]:
    """The shifts that have no job."""
    return [index for index in range(len(answer.problem.fleet.shifts)) if index not in answer.plan.used]


def idle_vehicles(answer: Answer) -> list[StopId]:
    """Those that have no job in any shift."""
    fleet = answer.problem.fleet
    return [fleet.vehicles[own[0]] for own in fleet.shifts_of.values() if answer.plan.used.keys().isdisjoint(own)]


def in_fleet_order(answer: Answer) -> list[tuple[int, np.ndarray]]:
    """For a format that cannot name vehicles: each shift's start and order, up to the last that has any."""
    plan = answer.plan
    return [(plan.shift(k).start, plan.orders.get(k, plan.visited[:0])) for k in range(max(plan.used, default=0) + 1)]


def drives_of(steps: Iterable[Step]) -> list[tuple[float, float]]:
    """From when to when the vehicle is on each leg, with any break that splits it."""
    drives, breaks = [], list[Step]()
    for step in islice(steps, 1, None):
        if step.kind != "break":
            splits = (each for each in breaks if each.leave <= step.arrival and each.leg > step.leg * 1e-9)
            drives.append(
                (max(next((each.start - each.leg for each in splits), step.arrival - step.leg), 0), step.arrival)
            )
        breaks = [*breaks, step] if step.kind == "break" else []
    return drives


def vehicle_colour(problem: Problem, name: StopId | None) -> str:
    return colour_of(problem.vehicle_numbers[str(name)] if problem.is_day else int(name or 1))


def loads_in_words(kinds: Iterable[str], loads: Iterable[float], capacity: Iterable[float] = ()) -> str:
    """As in 700 of 900 kg, 3 of 4 pallets."""
    parts = zip(kinds, loads, chain(capacity, repeat(math.inf)), strict=False)
    return ", ".join(
        f"{amount(load)}{f' of {amount(most)}' * (most < math.inf)} {kind}".rstrip() for kind, load, most in parts
    )


def title_of(name: StopId | None) -> str:
    return f"Vehicle {name}" if str(name).isdecimal() else str(name)


def hours(opens: float, closes: float, moment: Callable[[float], str]) -> str:
    """A window or a shift, as in 09:00 to 11:00. With a dash, a spreadsheet would take 3-5 for a date."""
    if closes == math.inf:
        return "" if opens == -math.inf else f"from {moment(opens)}"
    return f"by {moment(closes)}" if opens == -math.inf else f"{moment(opens)} to {moment(closes)}"


def window_of(problem: Problem, row: int, moment: Callable[[float], str]) -> str:
    """Of a window that holds on every day, only the hours."""
    clock, windows, by = problem.clock, problem.jobs.windows[row], problem.jobs.finish_by[row]
    texts = list(dict.fromkeys(_window(clock, *window, moment) for window in windows))
    if clock.days > 1 and len(windows) > clock.days:
        daily = dict.fromkeys(
            _window(clock, *each, partial(clock.moment_on, clock.day_of(each[0]))) for each in windows
        )
        texts = [f"{' and '.join(daily)}, on any day"] if len(daily) * clock.days <= len(windows) else texts
    return "; ".join([*texts, f"over by {moment(by)}"] if by < math.inf else texts)


def _window(clock: Clock, opens: float, closes: float, moment: Callable[[float], str]) -> str:
    """Midnight is no limit within a day, so Wed 13 Jan 00:00 to 12:00 is Wed 13 Jan by 12:00."""
    if clock.start is None or clock.date is None or closes == math.inf:
        return hours(opens, closes, moment)
    day = clock.day_of(closes - 1)
    first, last = (clock.time_at(each * DAY) for each in (day, day + 1))
    if -math.inf < opens < first:
        return hours(opens, closes, moment)
    on_the_day = partial(clock.moment_on, day)
    text = hours(-math.inf if opens <= first else opens, math.inf if closes >= last else closes, on_the_day)
    is_named = moment(closes - 1) != on_the_day(closes - 1)
    if opens == -math.inf and day:
        return hours(opens, closes, moment)
    return f"{clock.day_name(day)} {text}".strip() if is_named or not text else text
