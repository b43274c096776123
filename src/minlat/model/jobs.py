"""What is to be done, stored by column."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

import numpy as np

from minlat.model.travel import ReadOnlyArrays
from minlat.model.values import Windows

T = TypeVar("T")


class Sparse(dict[int, T]):
    """One rule's values by row. A row that lacks the rule is not stored, so an empty column sets no rule."""

    def __init__(self, blank: T, entries: Iterable[tuple[int, T]] = ()) -> None:
        super().__init__((row, value) for row, value in entries if value != blank)
        self.blank = blank

    def __missing__(self, row: int) -> T:
        return self.blank

    def of(self, rows: Iterable[int]) -> list[T]:
        return [self[row] for row in rows]

    def updated(self, entries: Iterable[tuple[int, T]]) -> "Sparse[T]":
        return Sparse(self.blank, (self | dict(entries)).items())


@dataclass(frozen=True, eq=False)
class Jobs(ReadOnlyArrays):
    """The arrays have a row for every stop, so that one number serves for a job and for a depot.

    Of a depot's row, only the place and the service time count. Each sparse column is a rule of that name.
    """

    weights: np.ndarray
    service: np.ndarray
    loads: np.ndarray  # [row, measure]
    measures: tuple[str, ...] = ()  # the name of each kind of load, which is "" for the only one
    places: np.ndarray | None = None  # None if each row has the place with its own number
    windows: Sparse[Windows] = field(default_factory=lambda: Sparse(()))
    skills: Sparse[frozenset[str]] = field(default_factory=lambda: Sparse(frozenset()))
    assigned: Sparse[Sequence[int] | None] = field(default_factory=lambda: Sparse(None))  # shifts that may serve it
    penalties: Sparse[float] = field(default_factory=lambda: Sparse(math.inf))  # for leaving it out
    released: Sparse[float] = field(default_factory=lambda: Sparse(0))  # when it came in, if that was during the day

    def sparse_columns(self) -> dict[str, Sparse[Any]]:
        return {each.name: column for each in fields(self) if isinstance(column := getattr(self, each.name), Sparse)}

    def opening(self, row: int) -> float:
        """When the job's wait begins."""
        windows = self.windows.get(row)
        return max(windows[0][0] if windows else 0, self.released.get(row, 0))

    def due(self, row: int) -> float:
        """When its last window closes."""
        windows = self.windows.get(row)
        return windows[-1][1] if windows else math.inf

    def is_required(self, row: int) -> bool:
        return row not in self.penalties
