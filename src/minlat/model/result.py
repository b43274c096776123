"""The answer, and what is told of a search on the way to it."""

from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple

from minlat.model.problem import Problem
from minlat.model.stops import StopId


@dataclass(frozen=True)
class Route:
    """One vehicle's stops, the depot left out, and when it arrives at each.

    A circuit is back at `return_time`. `load` is the sum of the stops' demands, if the problem has any.
    """

    stops: list[StopId]
    arrivals: list[float]
    return_time: float | None = None
    load: float | None = None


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

    `notes` says how the input was read, and `warnings` what was doubtful.
    """

    problem: Problem = field(compare=False)
    cost: float
    routes: list[Route]
    algorithm: str | None = None
    optimal: bool = False
    seed: int | None = None
    seconds: float = 0.0
    trace: list[Improvement] = field(default_factory=list)
    restarts: list[Restart] = field(default_factory=list)
    notes: list[str] = field(default_factory=list, compare=False)
    warnings: list[str] = field(default_factory=list, compare=False)

    @property
    def objective(self) -> str:
        return self.problem.objective

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each customer, and the columns of a .csv answer."""
        return _notebook().as_frame(self)

    def __repr__(self) -> str:
        return _notebook().as_line(self)

    def _repr_html_(self) -> str:
        return _notebook().as_html(self)


def _notebook() -> Any:
    """The views lie above the model. A notebook looks for methods, so these three reach up when they are called."""
    return import_module("minlat.views.notebook")


def plain_number(value: float) -> str:
    """Plain digits, to compare with published costs: two decimals, or more where those would say little."""
    if isinstance(value, int):
        return str(value)
    return f"{value:.2f}".rstrip("0").rstrip(".") if value >= 10 else f"{value:.4g}"


class Progress(NamedTuple):
    """What a progress callback is told. `done` runs from 0 to 1; `cost` is the best so far, if there is one."""

    seconds: float
    done: float
    cost: float | None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` is the best answer until then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
