"""What minlat raises and warns of. A message gives the place, the cause and, where there is one, the cure."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_listeners: ContextVar[tuple[dict[str, None], ...]] = ContextVar("listeners", default=())


class MinlatError(ValueError):
    """The base of every error that minlat raises on purpose."""

    def lines(self) -> list[str]:
        """A line break within one of these is the user's own text."""
        return [str(self)]


class InputError(MinlatError):
    """A file, a number or an option is wrong, or leaves `questions` open."""

    questions: Sequence[Any] = ()


class InfeasibleError(MinlatError):
    """Given routes are not a valid answer, or no valid answer was found.

    If they break rules but could be timed, `result` holds them, with their times and their `violations`.
    """

    result: Any = None

    @property
    def faults(self) -> list[str]:
        """A sentence for each thing that is wrong."""
        return list(self.args)


class TooLarge(InputError):
    """There are more stops than a limit allows."""


class RoutingError(InputError):
    """A map or a server gave no road times."""


class StopError(InputError):
    """One stop's data is wrong. A reader turns `row` into the line of its file."""

    def __init__(self, message: str, row: int = 0) -> None:
        super().__init__(message)
        self.row = row


class VehicleError(InputError):
    """One vehicle's data is wrong. A reader turns `index`, its place in the fleet, into the line of its file."""

    def __init__(self, message: str, index: int = 0) -> None:
        super().__init__(message)
        self.index = index


class BrokenRules(InfeasibleError):
    """A plan is not valid. It is made with a sentence for each rule that it breaks."""

    def __str__(self) -> str:
        return " Also, ".join(self.faults)


class MinlatWarning(UserWarning):
    """Something to know about the input or the plan. A doubt that could change the plan is a question instead."""


@contextmanager
def gathered_warnings() -> Iterator[dict[str, None]]:
    """Gathers this thread's warnings as keys, so that an answer can keep them even if a filter hides them."""
    messages: dict[str, None] = {}
    token = _listeners.set((*_listeners.get(), messages))
    try:
        yield messages
    finally:
        _listeners.reset(token)


def warn(message: str) -> None:
    for messages in _listeners.get():
        messages[message] = None
    warnings.warn(message, MinlatWarning, stacklevel=3)
