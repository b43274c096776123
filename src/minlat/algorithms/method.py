"""What the solver asks of a method: what it can honour, what it needs compiled, and its search."""

import functools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from minlat.algorithms.run import Numbered, Run, scoring
from minlat.engine.scaled import ScaledProblem
from minlat.engine.scaling import scale_problem
from minlat.errors import InputError
from minlat.model.problem import Problem
from minlat.model.rules import ONE_ROUTE, in_words
from minlat.model.travel import Rounding


@dataclass(frozen=True, kw_only=True)
class Options:
    """Those of `solve`, once they are checked."""

    time_limit: float | None = None
    iterations: int | None = None
    target: float | None = None
    seed: int = 1
    workers: int = 1
    settings: Any = None  # the method's own record of parameters


Scaled = TypeVar("Scaled", bound=Numbered)


@dataclass(frozen=True)
class Method(ABC, Generic[Scaled]):
    name: str

    honours: ClassVar[frozenset[str]] = ONE_ROUTE  # of `Problem.rules`. Any other is refused
    scope: ClassVar[str] = "cannot honour every rule"  # why it refuses the others
    takes_settings: ClassVar[bool] = False
    breaks_ties: ClassVar[bool] = True  # whether stops of zero weight need a second search
    wind_up_per_stop: ClassVar[float] = 8e-7  # seconds of a time limit that are kept for building the answer

    def most_customers(self, problem: Problem) -> float:
        return math.inf

    def check(self, problem: Problem, options: Options) -> None:
        """Raise InputError for whatever it would otherwise have to ignore."""
        if options.settings is not None and not self.takes_settings:
            raise InputError(f"settings apply only to gils, dm and mdm, not to {self.name}.")
        if others := problem.rules - self.honours:
            words = in_words(others, problem.vehicles)
            raise InputError(f"{self.name} {self.scope}, and this problem has {words}. Use auto.")
        if (customers := len(problem.rows.free())) > (most := self.most_customers(problem)):
            limit = f"{most} customers for a fleet" if problem.vehicles > 1 else f"{most} customers"
            raise InputError(f"{self.name} takes at most {limit}, and this problem has {customers}. Use auto.")

    @abstractmethod
    def scale(self, problem: Problem) -> Scaled:
        """The form of the problem that it searches."""

    @abstractmethod
    def prepare(self, problem: Problem, options: Options) -> None:
        """Load or compile what this search will use, and nothing else, so that it never counts as solving time."""

    def first_bound(self, problem: Problem, run: Run) -> float | None:
        """A lower bound that stands however soon the run is stopped, if the method gives bounds at all."""
        return None

    @abstractmethod
    def search(self, scaled: Scaled, run: Run, options: Options) -> bool:
        """Offer plans to `run` until it is time to stop. Says whether the best is proven optimal."""

    def prove(self, problem: Problem, scaled: Scaled, run: Run, options: Options) -> bool:
        """Raise `run.lower_bound` after a search that gave no proof. Says whether it has met the best plan."""
        return False


class PlainMethod(Method[ScaledProblem]):
    """For a problem that is no working day."""

    def scale(self, problem: Problem) -> ScaledProblem:
        return scale_problem(problem)


def tiny_problem(*, fleet: bool, rounding: Rounding = "none") -> Problem:
    return Problem.from_coordinates([(k * k % 7, k) for k in range(7)], vehicles=1 + fleet, rounding=rounding)


@functools.cache
def rehearse(method: PlainMethod, *, fleet: bool, iterations: int | None, rounding: Rounding = "none") -> None:
    """Search a tiny problem, once in each process. It takes enough `iterations` to reach every kernel."""
    problem = tiny_problem(fleet=fleet, rounding=rounding)
    scaled = method.scale(problem)
    method.search(scaled, Run(score=scoring(problem, scaled)), Options(iterations=iterations))
