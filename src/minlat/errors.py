"""What minlat raises and warns of. A message gives the place, the cause and, where there is one, the cure."""

import warnings


class MinlatError(ValueError):
    """The base of every error that minlat raises on purpose."""


class InputError(MinlatError):
    """A file, a number or an option is wrong."""


class InfeasibleError(MinlatError):
    """Given routes are not a valid answer, or no valid answer was found."""


class StopError(InputError):
    """One stop's data is wrong. A reader turns `row` into the line of its file."""

    def __init__(self, message: str, row: int = 0) -> None:
        super().__init__(message)
        self.row = row


class MinlatWarning(UserWarning):
    """The input was read, but perhaps not as its author meant."""


def warn(message: str) -> None:
    warnings.warn(message, MinlatWarning, stacklevel=3)
