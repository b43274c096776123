"""Warn of travel times that cannot be true, though every number is in range."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from minlat.errors import warn
from minlat.io.matrices.matrix import Matrix
from minlat.io.tables.sheets import SAMPLE_ROWS
from minlat.model.stops import StopId

# How many times every other leg a number must be, to pass for "no route": any number, and one that programs use so.
FAR_BEYOND, BEYOND = 1000, 5
_STAND_IN = re.compile(r"9{3,}|10{4,}|32767|65535|214748364[78]?|429496729[56]?|92233720368547\d+")

AreDistant = Callable[[int, np.ndarray], np.ndarray]  # whether a stop is far from each of some others


def check(matrix: Matrix, ids: Sequence[StopId], depot: int, are_distant: AreDistant | None) -> None:
    """`are_distant` is None if the stops have no coordinates."""
    _check_stand_in(matrix, ids)
    zero = matrix.times == 0
    np.fill_diagonal(zero, False)
    if zero.any() and not matrix.all_zero and not _is_half_empty(matrix, zero):
        zero[:, depot] = False  # how other solvers are told that a route does not return
        _check_zeros(matrix, ids, zero, are_distant)


def _check_stand_in(matrix: Matrix, ids: Sequence[StopId]) -> None:
    times, top = matrix.times, matrix.times.max()
    if (
        (times[:SAMPLE_ROWS] > top / BEYOND) & (times[:SAMPLE_ROWS] < top / 2)
    ).any() and times.diagonal().max() < top < 10**6:
        return  # no gap lies below the longest leg, as in nearly every matrix
    real = np.isfinite(times)
    np.fill_diagonal(real, False)
    unit = (matrix.time_unit and matrix.time_unit.seconds) or 1
    largest = least = times.max(where=real, initial=0)
    usual = times.max(where=real & (times < least / 2), initial=0)
    if usual > 10**6 * unit and _is_stand_in(usual / unit):  # two programs, each with its own
        least, usual = usual, times.max(where=real & (times < usual / 2), initial=0)
    written = largest / unit
    if usual and least / (BEYOND if _is_stand_in(written) else FAR_BEYOND) > usual:
        row, column = divmod(int((real & (times == largest)).argmax()), len(real))
        warn(
            f"{_leg(matrix, ids, row, column)} is {written:.15g}, far beyond the usual legs. It looks like a stand-in "
            'for "no route". If there is no way, write null or inf.'
        )


def _is_stand_in(number: float) -> bool:
    return bool(_STAND_IN.fullmatch(f"{np.floor(number):.0f}"))


def _is_half_empty(matrix: Matrix, zero: np.ndarray) -> bool:
    pairs = len(zero) * (len(zero) - 1) // 2
    if pairs < 3 or np.count_nonzero(zero) < pairs:
        return False
    above, below = np.count_nonzero(np.triu(zero)), np.count_nonzero(np.tril(zero))
    if max(above, below) < pairs or 2 * min(above, below) > pairs:
        return False
    warn(
        f"{matrix.source}: every time {'above' if above > below else 'below'} the diagonal is 0, so half of the legs "
        "take no time. If the times are the same both ways, copy them into that half of the matrix."
    )
    return True


def _check_zeros(matrix: Matrix, ids: Sequence[StopId], zero: np.ndarray, are_distant: AreDistant | None) -> None:
    """Without coordinates, a stop is doubted only if it is no time from all the others."""
    others = len(zero) - 1
    everywhere = (zero.sum(axis=0) == others) | ((matrix.times == 0).sum(axis=1) > others)
    for row in np.flatnonzero(zero.any(axis=1)).tolist():
        columns, cause = np.flatnonzero(zero[row]), "though they are far apart"
        if are_distant is None:
            doubted, cause = (everywhere[columns] | everywhere[row]) & (others > 1), "like all its times to other stops"
        else:
            doubted = are_distant(row, columns)
        for column in columns[doubted][:1].tolist():
            warn(
                f'{_leg(matrix, ids, row, column)} is 0, {cause}. That may mean "no route", as some routers write it. '
                "If there is no way, write null or inf. Otherwise fill in the time."
            )
            return


def _leg(matrix: Matrix, ids: Sequence[StopId], row: int, column: int) -> str:
    return (
        f"{matrix.source}, {matrix.unit} {matrix.lines[row]}: the time from stop {ids[row]!r} to stop {ids[column]!r}"
    )
