"""Floating-point noise: how much of it a comparison forgives, and how it is kept out of what people read."""

import numpy as np

DIGITS = 13  # that a fractional figure keeps
TIME_TOLERANCE = 1e-12  # of a time: legs of 0.1 and 0.2 must meet a window that closes at 0.3
_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])  # all that a float holds exactly


def excess(time: float, limit: float) -> float:
    """By how much a time is past a limit, if that is more than noise."""
    return time - limit if time > limit + abs(limit) * TIME_TOLERANCE else 0


def tidy(numbers: np.ndarray, sizes: np.ndarray | None = None) -> np.ndarray:
    """Drop the digits that are only noise, so that 0.1 + 0.2 reads 0.3.

    A difference has the noise of the numbers that it was taken from, so give those as its `sizes`.
    """
    if numbers.dtype.kind == "i":
        return numbers
    decimals = DIGITS - 1 - np.floor(np.log10(np.maximum(numbers if sizes is None else sizes, 1e-300))).astype(np.int64)
    scale = _POWERS_OF_TEN.take(decimals, mode="clip")
    return np.where(decimals < len(_POWERS_OF_TEN), np.rint(numbers * scale) / scale, numbers)


def tidy_number(number: float) -> float:
    return number if isinstance(number, int) else tidy(np.asarray(number)).item()


def plain_number(value: float) -> str:
    """Plain digits, to compare with published costs: two decimals, or more where those would say little."""
    if isinstance(value, int):
        return str(value)
    return f"{value:.2f}".rstrip("0").rstrip(".") if abs(value) >= 10 else f"{value:.4g}"
