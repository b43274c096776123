"""Ask about travel times that cannot be true, though every number is in range."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from minlat.io.matrices.matrix import Matrix
from minlat.io.tables.sheets import SAMPLE_ROWS
from minlat.model.stops import StopId
from minlat.questions import decide

# How many times every other leg a number must be, to pass for "no route": any number, and one that programs use so.
FAR_BEYOND, BEYOND = 1000, 5
VAST = 10**6
_STAND_IN = re.compile(r"9{3,}|10{4,}|32767|65535|214748364[78]?|429496729[56]?|92233720368547\d+")

AreDistant = Callable[[int, np.ndarray], np.ndarray]  # whether a stop is far from each of some others


def settled(matrix: Matrix, ids: Sequence[StopId], depot: int, are_distant: AreDistant | None) -> Matrix:
    """As the answers say. `are_distant` is None if the stops have no coordinates."""
    if (blocked := _stand_ins(matrix, ids)) is not None:
        matrix = replace(matrix, times=np.where(blocked, np.inf, matrix.times))
    zero = matrix.times == 0
    np.fill_diagonal(zero, False)
    if not zero.any() or matrix.all_zero:
        return matrix
    if side := _empty_half(zero):
        labels = {"mirror": "The times are the same both ways", "time": "Those legs take no time"}
        answer = decide("half-matrix", matrix.source, f"every time {side} the diagonal is 0.", labels)
        return replace(matrix, times=np.where(zero, matrix.times.T, matrix.times)) if answer == "mirror" else matrix
    zero[:, depot] = False  # how other solvers are told that a route does not return
    doubted = _doubted_zeros(matrix, zero, are_distant)
    if doubted.any():
        cause = "like all its times to other stops" if are_distant is None else "though they are far apart"
        if _is_no_way("zero-leg", matrix, ids, doubted, f"0, {cause}"):
            return replace(matrix, times=np.where(doubted, np.inf, matrix.times))
    return matrix


def _stand_ins(matrix: Matrix, ids: Sequence[StopId]) -> np.ndarray | None:
    """The legs whose number means "no route". A search avoids a vast one as it would a missing leg."""
    times, top = matrix.times, matrix.times.max()
    if (
        (times[:SAMPLE_ROWS] > top / BEYOND) & (times[:SAMPLE_ROWS] < top / 2)
    ).any() and times.diagonal().max() < top < 10**6:
        return None  # no gap lies below the longest leg, as in nearly every matrix
    real = np.isfinite(times)
    np.fill_diagonal(real, False)
    unit = (matrix.time_unit and matrix.time_unit.seconds) or 1
    largest = least = times.max(where=real, initial=0)
    usual = times.max(where=real & (times < least / 2), initial=0)
    if usual > 10**6 * unit and _is_stand_in(usual / unit):  # two programs, each with its own
        least, usual = usual, times.max(where=real & (times < usual / 2), initial=0)
    written = largest / unit
    if not usual or least / (BEYOND if _is_stand_in(written) else FAR_BEYOND) <= usual:
        return None
    legs = real & (times >= least)
    is_needed = not (real & ~legs).any(axis=0).all()
    if (written < VAST or is_needed) and _is_no_way(
        "stand-in", matrix, ids, legs, f"{written:.15g}, far beyond the usual"
    ):
        return legs
    return None


def _is_stand_in(number: float) -> bool:
    return bool(_STAND_IN.fullmatch(f"{np.floor(number):.0f}"))


def _empty_half(zero: np.ndarray) -> str:
    pairs = len(zero) * (len(zero) - 1) // 2
    if pairs < 3 or np.count_nonzero(zero) < pairs:
        return ""
    above, below = np.count_nonzero(np.triu(zero)), np.count_nonzero(np.tril(zero))
    return "" if max(above, below) < pairs or 2 * min(above, below) > pairs else "above" if above > below else "below"


def _doubted_zeros(matrix: Matrix, zero: np.ndarray, are_distant: AreDistant | None) -> np.ndarray:
    """Without coordinates, a stop is doubted only if it is no time from all the others."""
    others = len(zero) - 1
    if are_distant is None:
        everywhere = (zero.sum(axis=0) == others) | ((matrix.times == 0).sum(axis=1) > others)
        return zero & (everywhere | everywhere[:, None]) & (others > 1)
    for row in np.flatnonzero(zero.any(axis=1)).tolist():
        columns = np.flatnonzero(zero[row])
        zero[row, columns] = are_distant(row, columns)
    return zero


def _is_no_way(code: str, matrix: Matrix, ids: Sequence[StopId], legs: np.ndarray, what: str) -> bool:
    row, column = divmod(int(legs.argmax()), len(legs))
    evidence = f"the time from stop {ids[row]!r} to stop {ids[column]!r} is {what}."
    labels = {"no-way": "It means that there is no route", "time": "It is the true time"}
    return decide(code, f"{matrix.source}, {matrix.unit} {matrix.lines[row]}", evidence, labels) == "no-way"
