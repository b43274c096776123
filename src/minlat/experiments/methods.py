"""What can take part in a bench: one of our algorithms, or a user's own function."""

import inspect
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any, cast

from minlat.errors import InputError, MinlatError
from minlat.model.answer import Improvement, Progress
from minlat.model.problem import Problem
from minlat.result import Result, evaluate
from minlat.solver import Algorithm, solve

KEYWORDS = ("seed", "time_limit", "iterations", "target")


class RunError(MinlatError):
    """A run, or some runs of a bench, gave no answer."""


@dataclass(frozen=True)
class Method:
    name: str
    function: Callable[..., Any] | None = None

    def run(self, problem: Problem, options: dict[str, Any], progress: Callable[[Progress], object] | None) -> Result:
        """`options` has a value or None for each of KEYWORDS."""
        if self.function is None:
            return solve(problem, algorithm=cast(Algorithm, self.name), workers=1, progress=progress, **options)
        needed = self.keywords()
        given = {name: options[name] for name in needed if needed[name] or options[name] is not None}
        began = perf_counter()
        try:
            answer = self.function(problem, **given)
            answer = list(answer) if isinstance(answer, Iterator) else answer  # a generator has yet to do its work
        except (Exception, SystemExit) as error:
            raise RunError(f"the function raised {described(error)}") from None
        seconds = perf_counter() - began
        try:
            result = evaluate(problem, answer)
        except MinlatError as error:
            raise RunError(f"the function's answer is not valid: {error}") from None
        return replace(result, seconds=seconds, trace=[Improvement(seconds, result.cost)])

    def keywords(self) -> dict[str, bool]:
        """Those that it takes, and whether each must be given even if it is None."""
        if self.function is None:
            return dict.fromkeys(KEYWORDS, True)
        try:
            signature = inspect.signature(self.function)
            named = signature.parameters
            takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in named.values())
            taken = [name for name in KEYWORDS if takes_any or name in named]
            signature.bind("problem", **dict.fromkeys(taken))
        except (TypeError, ValueError) as error:
            cure = f"It must take the problem first, and then any of {', '.join(KEYWORDS)}, by those names."
            raise InputError(f"the function {self.name!r} cannot be called ({error}). {cure}") from None
        return {name: name not in named or named[name].default is inspect.Parameter.empty for name in taken}


def described(error: BaseException) -> str:
    """One line in place of a traceback."""
    frames = traceback.extract_tb(error.__traceback__)
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}".removesuffix(": ") + place
