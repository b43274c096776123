"""Turn a caller's options and numbers into clean values, or say which one is wrong."""

import numbers
import os
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from minlat.errors import InputError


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


def settled(array: np.ndarray) -> np.ndarray:
    """Read-only, and int64 if every number is whole, so that whole numbers give a whole cost."""
    if array.dtype.kind == "f" and array.max() < 2.0**63 and np.array_equal(array, np.floor(array)):
        array = array.astype(np.int64)
    array.flags.writeable = False
    return array
