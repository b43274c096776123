"""The answer, and what is told of a search on the way to it."""

from dataclasses import KW_ONLY, dataclass, field
from decimal import ROUND_CEILING, Decimal
from importlib import import_module
from typing import Any, NamedTuple, Self

import numpy as np

from minlat.model.problem import Problem
from minlat.model.stops import StopId

DIGITS = 13  # that a fractional figure keeps
LEAST_GAP = Decimal("0.01")  # percent: no smaller one is told
_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])  # all that a float holds exactly


@dataclass(frozen=True)
class Route:
    """One vehicle's stops, the depot left out, and when it arrives at each.

    `vehicle` is its name, or else its number. It leaves `depot`, starts each service at `starts`, and is done at
    `finish`. If it has an `end`, as in a circuit, it is there at `return_time`. `load` is the sum of the stops'
    demands, if the problem has any, and `loads` has that sum for each kind of demand, if they have names.
    """

    stops: list[StopId]
    arrivals: list[float]
    return_time: float | None = None
    load: float | None = None
    _: KW_ONLY
    vehicle: StopId | None = None
    depot: StopId | None = None
    end: StopId | None = None
    starts: list[float] = field(default_factory=list)
    break_start: float | None = None
    finish: float | None = None
    loads: dict[str, float] | None = None


@dataclass(frozen=True)
class Unserved:
    """A stop that is left out, and why."""

    stop: StopId
    reason: str


@dataclass(frozen=True)
class Change:
    """One thing that replanning changed. The last four say who serves the stop and when: now, and before.

    `kind` is added, moved, retimed, left_out or cancelled; or breakdown, which has only an `old_vehicle`.
    """

    kind: str
    stop: StopId | None
    vehicle: StopId | None = None
    start: float | None = None
    old_vehicle: StopId | None = None
    old_start: float | None = None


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
class Result:
    """A route for each vehicle in use, and their cost. `algorithm` and `seed` are None after `evaluate`.

    `notes` says how the input was read, and `warnings` what was doubtful. Only a working day can have `unserved`,
    and only one that was replanned has `changes`. No plan costs less than `lower_bound`, which `exact` gives.
    """

    problem: Problem = field(compare=False)
    cost: float
    routes: list[Route]
    unserved: list[Unserved] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    algorithm: str | None = None
    optimal: bool = False
    lower_bound: float | None = None
    seed: int | None = None
    seconds: float = 0.0
    trace: list[Improvement] = field(default_factory=list)
    restarts: list[Restart] = field(default_factory=list)
    notes: list[str] = field(default_factory=list, compare=False)
    warnings: list[str] = field(default_factory=list, compare=False)

    def __post_init__(self) -> None:
        if self.optimal:
            object.__setattr__(self, "lower_bound", self.cost)

    @property
    def objective(self) -> str:
        return self.problem.objective

    @property
    def depots(self) -> list[StopId]:
        """Those of the problem's `depots` that a route with stops starts from."""
        used = {route.depot for route in self.routes if route.stops}
        return [depot for depot in self.problem.depots if depot in used]

    def to_frame(self) -> Any:
        """A pandas DataFrame with the rows and columns of a .csv answer: the customers, and a working day's breaks."""
        return _notebook().as_frame(self)

    def __repr__(self) -> str:
        return _notebook().as_line(self)

    def _repr_html_(self) -> str:
        return _notebook().as_html(self)


def _notebook() -> Any:
    """The views lie above the model. A notebook looks for methods, so these three reach up when they are called."""
    return import_module("minlat.views.notebook")


def tidy(numbers: np.ndarray) -> np.ndarray:
    """Drop the digits that are only floating-point noise, so that 0.1 + 0.2 reads 0.3."""
    if numbers.dtype.kind == "i":
        return numbers
    decimals = DIGITS - 1 - np.floor(np.log10(np.maximum(numbers, 1e-300))).astype(np.int64)
    scale = _POWERS_OF_TEN.take(decimals, mode="clip")
    return np.where(decimals < len(_POWERS_OF_TEN), np.rint(numbers * scale) / scale, numbers)


def tidy_number(number: float) -> float:
    return number if isinstance(number, int) else tidy(np.asarray(number)).item()


def plain_number(value: float) -> str:
    """Plain digits, to compare with published costs: two decimals, or more where those would say little."""
    if isinstance(value, int):
        return str(value)
    return f"{value:.2f}".rstrip("0").rstrip(".") if abs(value) >= 10 else f"{value:.4g}"


def above_optimum(cost: float | None, lower_bound: float | None) -> str:
    """As in "at most 1.8% above the optimum", rounded up to two digits. It is empty if the bound says nothing."""
    if cost is None or not lower_bound:
        return ""
    percent = max(LEAST_GAP, 100 * (Decimal(cost) / Decimal(lower_bound) - 1))
    digit = Decimal(1).scaleb(min(0, max(percent.adjusted() - 1, LEAST_GAP.adjusted())))
    return f"at most {(percent / digit).to_integral_value(ROUND_CEILING) * digit:f}% above the optimum"


class Progress(NamedTuple):
    """What a progress callback is told. `done` runs from 0 to 1; `cost` is the best so far, if there is one."""

    seconds: float
    done: float
    cost: float | None

    @property
    def lower_bound(self) -> float | None:
        """The best so far, which `exact` gives. It is not one of the three values that the tuple unpacks into."""
        return getattr(self, "_bound", None)


class BoundedProgress(Progress):
    """Programs unpack a Progress into three names, so the bound has to lie outside the tuple."""

    _bound: float | None

    def __new__(cls, seconds: float, done: float, cost: float | None, bound: float | None = None) -> Self:
        progress = super().__new__(cls, seconds, done, cost)
        progress._bound = bound
        return progress


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` is the best answer until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
