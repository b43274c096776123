"""The answer, and what is told of a search on the way to it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, Decimal
from functools import cached_property
from typing import NamedTuple, TypeVar

from minlat.model.changes import Change
from minlat.model.details import Skipped
from minlat.model.plan.orders import orders_of
from minlat.model.plan.plan import Plan, Violation
from minlat.model.plan.promises import Promise
from minlat.model.plan.schedule import schedule
from minlat.model.problem import Problem
from minlat.model.route import Route
from minlat.model.stops import StopId, listed_stops

LEAST_GAP = Decimal("0.01")  # percent: no smaller one is told


@dataclass(frozen=True)
class Unserved:
    """A stop that is left out, and why. It `can_wait` if it is in the backlog, or optional."""

    stop: StopId
    reason: str
    can_wait: bool = False


@dataclass(frozen=True)
class Improvement:
    """A new best cost, and when it was found."""

    seconds: float
    cost: float


@dataclass(frozen=True)
class Restart:
    """One multi-start iteration of gils, dm or mdm. `pattern_size` counts arcs, and is 0 without a pattern."""

    constructed_cost: float
    final_cost: float
    pattern_size: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Answer:
    """A route for each vehicle in use, and their cost. `algorithm` and `seed` are None after `evaluate`.

    `notes` says how the input was read, and `warnings` what else to know. Only a working day can have `unserved`,
    and only one that was replanned has `changes`. No plan costs less than `lower_bound`, which `exact` gives.
    Only an answer that an InfeasibleError holds has `violations`. The option `promise` gives it `promises`.
    """

    problem: Problem = field(compare=False)
    cost: float
    routes: list[Route]
    unserved: list[Unserved] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    violations: list[Violation] = field(default_factory=list)
    promises: list[Promise] = field(default_factory=list)
    algorithm: str | None = None
    optimal: bool = False
    lower_bound: float | None = None
    seed: int | None = None
    seconds: float = 0.0
    trace: list[Improvement] = field(default_factory=list)
    restarts: list[Restart] = field(default_factory=list)
    notes: list[str] = field(default_factory=list, compare=False)
    warnings: list[str] = field(default_factory=list, compare=False)
    _timed: tuple[Plan, list[Route]] | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if self.optimal:
            object.__setattr__(self, "lower_bound", self.cost)

    @property
    def objective(self) -> str:
        return self.problem.objective

    @property
    def skipped(self) -> list[Skipped]:
        """The rows of the input that were not to be planned."""
        return list(self.problem.details.skipped)

    @property
    def depots(self) -> list[StopId]:
        """Those of the problem's `depots` that a route with stops starts from."""
        used = {route.depot for route in self.routes if route.stops}
        return [depot for depot in self.problem.depots if depot in used]

    @cached_property
    def plan(self) -> Plan:
        """Its routes step by step. They are timed again if they or the problem have been replaced."""
        if self._timed is not None and self._timed[0].problem is self.problem and self._timed[1] is self.routes:
            return self._timed[0]
        return schedule(self.problem, orders_of(self.problem, self.routes))


AnyAnswer = TypeVar("AnyAnswer", bound=Answer)


def with_warnings(answer: AnyAnswer, warnings: Iterable[str]) -> AnyAnswer:
    merged = list(dict.fromkeys([*answer.warnings, *warnings]))
    return answer if merged == answer.warnings else replace(answer, warnings=merged)


def missed_stops(answer: Answer) -> list[StopId]:
    """The required stops that are left out, and cannot wait."""
    return [each.stop for each in answer.unserved if not each.can_wait]


def missed_warning(answer: Answer) -> str:
    missed = missed_stops(answer)
    count = f"{len(missed):,} required stops are" if len(missed) > 1 else "a required stop is"
    return f"{count} left out: {listed_stops(missed, range(len(missed)))}." if missed else ""


def above_optimum(cost: float | None, lower_bound: float | None) -> str:
    """As in "at most 1.8% above the optimum", rounded up to two digits. It is empty if the bound says nothing."""
    if cost is None or not lower_bound:
        return ""
    percent = max(LEAST_GAP, 100 * (Decimal(cost) / Decimal(lower_bound) - 1))
    digit = Decimal(1).scaleb(min(0, max(percent.adjusted() - 1, LEAST_GAP.adjusted())))
    return f"at most {(percent / digit).to_integral_value(ROUND_CEILING) * digit:f}% above the optimum"


class Progress(NamedTuple):
    """What a progress callback is told. `done` runs from 0 to 1. The last two are the best so far, if there is one."""

    seconds: float
    done: float
    cost: float | None
    lower_bound: float | None = None  # which only `exact` gives
