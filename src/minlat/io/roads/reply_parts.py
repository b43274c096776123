"""What the readers of saved replies share: a router's error, rows of times, and the check that they are all pairs."""

from collections.abc import Callable
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io.matrices.matrix import Matrix, list_array

LONGEST_STAY_SECONDS = 60  # from a stop to itself. A router may count a few, where it puts the two ends apart
ASK_AGAIN = "Correct the request, and ask again."

_ALL_PAIRS = "Ask for the times from every stop to every stop, in one order, with the depot among them."


def refusal(place: str, router: str, code: Any, message: Any, cure: str = ASK_AGAIN) -> InputError:
    error = "an error" if code is None else f"the error {str(code)[:40]!r}"
    said = f" ({str(message)[:200]!r})" if message else ""
    return InputError(f"{place}: {router} answered with {error}{said}, not with times. {cure}")


def damaged(place: str, cause: str) -> InputError:
    return InputError(f"{place}: {cause}. Save the router's reply again, whole and unchanged.")


def times_of(rows: Any, source: str, time: Callable[[Any, int, int], Any] | None = None) -> np.ndarray:
    """Seconds, with infinity for null. `time` takes them from an entry, given its row and its column."""
    if not isinstance(rows, list) or not rows or not all(isinstance(row, list) for row in rows):
        raise damaged(source, "the reply does not have a row of times for each origin")
    limits.check_matrix(len(rows), source)
    if time is not None:
        rows = [[time(entry, row, column) for column, entry in enumerate(entries)] for row, entries in enumerate(rows)]
    return list_array(rows, source)


def pair_place(source: str, origin: int, destination: int) -> str:
    return f"{source}, origin {origin}, destination {destination}"


def check_square(origins: int, destinations: int, source: str) -> None:
    if origins != destinations:
        raise InputError(
            f"{source}: the reply's {origins} origins are not its {destinations} destinations. {_ALL_PAIRS}"
        )


def as_matrix(times: np.ndarray, source: str, same: Any = None, locations: np.ndarray | None = None) -> Matrix:
    """`same` says of each origin whether it is the destination of its number. Failing that, the diagonal tells."""
    check_square(len(times), times.shape[1], source)
    stays = times.diagonal()
    differ = np.isfinite(stays) & (stays > LONGEST_STAY_SECONDS) if same is None else np.logical_not(same)
    for stop in np.flatnonzero(differ)[:1].tolist():
        evidence = f"is {stays[stop]:g} s from" if same is None else "is not at"
        cause = f"origin {stop} {evidence} destination {stop}, so the reply's origins are not its destinations"
        raise InputError(f"{source}: {cause}. {_ALL_PAIRS}")
    return Matrix(source, times, range(len(times)), "origin", in_seconds=True, locations=locations)
