"""Turn a caller's ids and numbers into clean read-only values, or say which one is wrong."""

import numbers
import os
from collections.abc import Iterable, Set
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError, StopError
from minlat.travel import ROUNDINGS, MatrixTravel

StopId = int | str


def one_of(option: str, value: object, choices: Iterable[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{option} {value!r} is unknown. Choose from {', '.join(choices)}.")


def whole_number(option: str, value: Any, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{option} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def finite_number(option: str, value: Any, *, positive: bool = False) -> float:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or not -1e308 <= value <= 1e308:
        raise InputError(f"{option} must be a finite number, not {value!r}.")
    if positive and value <= 0:
        raise InputError(f"{option} must be above zero, not {value!r}.")
    return int(value) if isinstance(value, numbers.Integral) else float(value)


def path_text(option: str, value: object) -> str:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    with suppress(UnicodeError):
        if isinstance(text, str) and text and b"\0" not in os.fsencode(text):
            return text
    raise InputError(f"{option} must be a path, not {value!r}.")


def stop_ids(ids: Iterable[StopId] | None, count: int) -> tuple[StopId, ...]:
    if ids is None:
        return tuple(range(count))
    if not isinstance(ids, Iterable) or isinstance(ids, Set | bytes) or getattr(ids, "ndim", 1) == 0:
        raise InputError(f"ids must be a list with one id for each stop, not {ids!r}.")
    given = islice(ids, limits.MOST_STOPS + 1)  # it may have no end
    clean = tuple(int(stop) if isinstance(stop, numbers.Integral) else str(stop) for stop in given)
    limits.check_stops(len(clean), "ids")
    if len(clean) != count:
        raise InputError(f"there are {count} stops but {len(clean)} ids.")
    seen: set[str] = set()
    for row, stop in enumerate(clean):
        if str(stop) in seen:
            raise StopError(f"the id {stop!r} is used twice. Give each stop its own id.", row)
        seen.add(str(stop))
    return clean


def length(values: Any) -> int:
    """How many rows there are, found without copying them. 0 for what has no rows."""
    try:
        return len(values)
    except TypeError:
        return 0


def number_array(name: str, values: Any) -> np.ndarray:
    """A copy as int64 or float64, with None as NaN."""
    try:
        array = np.array(values)
        if array.dtype.kind in "ib":
            return array.astype(np.int64, copy=False)
        if array.dtype.kind in "ufO":
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{name} must hold numbers only, in rows of one length.")


def amounts(name: str, values: Any, ids: tuple[StopId, ...], default: int) -> np.ndarray:
    """One finite number, zero or more, for each stop. A single number stands for all."""
    array = number_array(f"the {name}s", default if values is None else values)
    if array.ndim == 0:
        array = np.full(len(ids), array)
    if array.shape != (len(ids),):
        raise InputError(f"there are {len(ids)} stops, the depot included, but the {name}s have shape {array.shape}.")
    for row in np.flatnonzero(~np.isfinite(array) | (array < 0))[:1].tolist():
        cause = "is negative" if array[row] < 0 else "is not a finite number"
        raise StopError(f"stop {ids[row]!r}: the {name} {array[row]:g} {cause}. Use zero or more.", row)
    return _settled(array)


def points(array: np.ndarray, ids: tuple[StopId, ...], metric: str) -> np.ndarray:
    for row in np.flatnonzero(~np.isfinite(array).all(axis=1))[:1].tolist():
        raise StopError(f"stop {ids[row]!r}: the coordinates {array[row].tolist()} are not finite numbers.", row)
    if metric == "great_circle":
        for axis, name, limit in ((0, "latitude", 90), (1, "longitude", 180)):
            for row in np.flatnonzero(np.abs(array[:, axis]) > limit)[:1].tolist():
                swapped = abs(array[row, 0]) <= 180 and abs(array[row, 1]) <= 90
                cure = "Are lat and lon swapped?" if swapped else "Give decimal degrees, or x and y for a flat map."
                cause = f"{name} {array[row, axis]:g} is outside -{limit}..{limit}"
                raise StopError(f"stop {ids[row]!r}: {cause}. {cure}", row)
    if metric == "geo":
        for row in np.flatnonzero(((array <= -1000) | (array >= 1000)).any(axis=1))[:1].tolist():
            cause = f"the coordinates {array[row].tolist()} are not degrees and minutes"
            raise StopError(f"stop {ids[row]!r}: {cause}. Write them as DDD.MM, or choose a flat metric.", row)
    array = array.astype(np.float64)
    array.flags.writeable = False
    return array


def matrix_travel(times: np.ndarray, ids: tuple[StopId, ...], rounding: str) -> MatrixTravel:
    """Takes over `times`, a square array in which infinity means unreachable."""
    np.fill_diagonal(times, 0)
    if not times.min() >= 0:
        row, column = divmod(int((times >= 0).argmin()), len(times))
        cause = "is NaN. Use infinity or None for an unreachable pair"
        if times[row, column] < 0:
            cause = f"is {times[row, column]:g}. Times cannot be negative"
        raise StopError(f"the time from stop {ids[row]!r} to stop {ids[column]!r} {cause}.", row)
    if times.dtype.kind == "i":
        return MatrixTravel(_settled(times))
    blocked = np.isinf(times)
    times[blocked], blocked.flags.writeable = 0, False
    return MatrixTravel(_settled(ROUNDINGS[rounding](times)), blocked if blocked.any() else None)


def _settled(array: np.ndarray) -> np.ndarray:
    """Read-only, and int64 if every number is whole, so that whole numbers give a whole cost."""
    if array.dtype.kind == "f" and array.max() < 2.0**63 and np.array_equal(array, np.floor(array)):
        array = array.astype(np.int64)
    array.flags.writeable = False
    return array
