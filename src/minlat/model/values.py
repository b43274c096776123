"""Turn what a caller gives for the rules into clean values, or say which one is wrong."""

import math
from collections.abc import Callable, Iterable, Mapping, Set
from itertools import islice
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from minlat.errors import InputError, StopError
from minlat.model.stops import Rows, named_row

LARGEST = 1e15  # whole numbers up to this are exact in floating point

Windows = tuple[tuple[float, float], ...]  # (opens, closes), in order and apart. None at all means any time
T = TypeVar("T")


def is_missing(value: Any) -> bool:
    """None, or how pandas says so."""
    return value is None or (isinstance(value, Real) and value != value) or type(value).__name__ == "NAType"


def moment(name: str, value: Any, default: float) -> float:
    """A time or an amount: an int if it is whole, so that whole numbers give a whole cost."""
    if is_missing(value) or (isinstance(value, Real) and value == default):
        return default
    if isinstance(value, bool) or not isinstance(value, Real) or not -LARGEST <= value <= LARGEST:  # type: ignore[operator]
        cure = " For clock times, use minlat.read." * isinstance(value, str)
        raise InputError(f"{name} must be a number within {LARGEST:g} of zero, not {value!r:.40}.{cure}")
    return int(number) if (number := float(value)).is_integer() else number


def words(name: str, value: Any) -> frozenset[str]:
    """One word or a list of them, in lower case."""
    if is_missing(value):
        return frozenset()
    given = list(value) if _is_list(value) or isinstance(value, Set) else [value]
    if not all(isinstance(word, str | Real) for word in given):
        raise InputError(f"{name} must be a list of words, not {value!r:.40}.")
    return frozenset(str(word).strip().casefold() for word in given) - {""}


def windows(value: Any) -> Windows:
    return spans("a window", value)


def is_always_open(windows: Windows, since: float) -> bool:
    """Such windows set no rule for a job that has waited since then."""
    return bool(windows) and windows[0][0] <= min(since, 0) and windows[0][1] == math.inf


def spans(name: str, value: Any) -> Windows:
    """From None, one (earliest, latest), or a list of them. Those that overlap become one."""
    if is_missing(value):
        return ()
    pairs: list[Any] = list(value) if _is_list(value) else [None]
    pairs = [list(pair) if _is_list(pair) else [] for pair in pairs] if all(map(_is_list, pairs)) else [pairs]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(f"{name} must be (earliest, latest), or a list of those, not {value!r:.40}.")
    merged: list[tuple[float, float]] = []
    for opens, closes in sorted(
        (moment(f"{name}'s opening", first, -math.inf), moment(f"{name}'s close", last, math.inf))
        for first, last in pairs
    ):
        if closes < opens:
            raise InputError(f"its {name.partition(' ')[2]} closes before it opens. Swap the two times.")
        if merged and opens <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], closes))
        else:
            merged.append((opens, closes))
    return tuple(merged)


def penalty(value: Any) -> float:
    """Infinity for a stop that is required."""
    if (price := moment("the penalty", value, math.inf)) < 0:
        raise InputError(f"the penalty {price:g} is negative. Use zero or more.")
    return price


def length(name: str, value: Any) -> float:
    if (time := moment(name, value, 0)) < 0:
        raise InputError(f"{name} {time:g} is negative. Use zero or more.")
    return time


def ride(value: Any) -> float:
    return math.inf if is_missing(value) or value == math.inf else length("the longest ride", value)


def stop(value: Any) -> str | None:
    """An id as text. Among empty cells, pandas makes whole numbers floats."""
    if is_missing(value) or (isinstance(value, str) and not value):
        return None
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def flag(name: str, value: Any) -> bool:
    if not is_missing(value) and not (np.isscalar(value) and value in (0, 1)):
        raise InputError(f"{name} must be True or False, not {value!r:.40}.")
    return not is_missing(value) and bool(value)


def names(value: Any) -> list[Any]:
    """One vehicle's, or a list of them."""
    given = list(value) if _is_list(value) or isinstance(value, Set) else [value]
    return [name for name in given if not is_missing(name) and not (isinstance(name, str) and not name)]


def by_stop(name: str, values: Any, rows: Rows, clean: Callable[[Any], T]) -> tuple[T, ...]:
    """`values` has an entry for each stop, or maps the ids of some stops to theirs."""
    count = len(rows.ids)
    if values is None:
        return (clean(None),) * count
    if isinstance(values, Mapping):
        given = {named_row(rows, f"stop of these {name},", stop): value for stop, value in values.items()}
        values = map(given.get, range(count))
    if not _is_list(values) or len(listed := list(islice(values, count + 1))) != count:
        raise InputError(f"the {name} must be a list with an entry for each of the {count} stops, the depot included.")
    cleaned = []
    for row, value in enumerate(listed):
        try:
            cleaned.append(clean(value))
        except InputError as error:
            raise StopError(f"stop {rows.ids[row]!r}: {error}", row) from None
    return tuple(cleaned)


def _is_list(value: Any) -> bool:
    is_ordered = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)
    return is_ordered and getattr(value, "ndim", 1) > 0
