"""What is to be done, stored by column."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from minlat.model.numbers import excess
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

    Of a depot's row, only the place and the service time count, and the windows of one where vehicles reload.
    Each sparse column is a rule of that name.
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
    reported: Sparse[float] = field(default_factory=lambda: Sparse(0))  # when its customer began to wait
    sla: Sparse[float] = field(default_factory=lambda: Sparse(math.inf))  # a start after this is late, but allowed
    finish_by: Sparse[float] = field(default_factory=lambda: Sparse(math.inf))
    urgent: Sparse[bool] = field(default_factory=lambda: Sparse(False))  # it is among the last to be left out
    setup: Sparse[float] = field(default_factory=lambda: Sparse(0))  # spent unless the stop before is at its place
    promised: Sparse[tuple[float, float]] = field(default_factory=lambda: Sparse((0, math.inf)))  # by an earlier plan
    pickup: Sparse[int | None] = field(default_factory=lambda: Sparse(None))  # the row where its load is collected
    max_ride: Sparse[float] = field(default_factory=lambda: Sparse(math.inf))  # from loading its goods to its start
    collected: Sparse[bool] = field(default_factory=lambda: Sparse(False))  # its load goes to the depot, not from it
    returns: Sparse[tuple[float, ...]] = field(default_factory=lambda: Sparse(()))  # for the depot, besides its load

    @cached_property
    def deliveries(self) -> dict[int, int]:
        """By the row of a pickup, that of its delivery."""
        return {pickup: row for row, pickup in self.pickup.items() if pickup is not None}

    @cached_property
    def mates(self) -> dict[int, int]:
        """By either row of a pair, the other."""
        return self.deliveries | {row: pickup for pickup, row in self.deliveries.items()}

    @cached_property
    def bulk(self) -> np.ndarray:
        """[row, measure]: the most room that a job ever takes."""
        if not self.returns:
            return self.loads
        rows, returns = list(self.returns), np.array(list(self.returns.values()))
        bulk = self.loads.astype(np.result_type(self.loads, returns))
        is_collected = np.array(self.collected.of(rows))[:, None]
        bulk[rows] = np.where(is_collected, bulk[rows] + returns, np.maximum(bulk[rows], returns))
        return bulk

    def is_from_depot(self, row: int) -> bool:
        """Whether something must be loaded for it when its trip begins."""
        return row not in self.collected and row not in self.mates and (row in self.max_ride or self.loads[row].any())

    def sparse_columns(self) -> dict[str, Sparse[Any]]:
        return {each.name: column for each in fields(self) if isinstance(column := getattr(self, each.name), Sparse)}

    def opening(self, row: int) -> float:
        """When the job's wait begins."""
        windows = self.windows.get(row)
        return max(windows[0][0], self.reported[row]) if windows else self.reported[row]

    def not_before(self, row: int) -> float:
        """Whatever its windows allow."""
        return max(self.reported[row], self.promised[row][0])

    def closing(self, row: int) -> float:
        """Of its last window."""
        windows = self.windows.get(row)
        return windows[-1][1] if windows else math.inf

    def due(self, row: int) -> float:
        """A start after this is late."""
        return min(self.closing(row), self.sla[row], self.promised[row][1])

    def lateness(self, row: int, start: float, leave: float) -> float:
        return max(excess(start, self.due(row)), excess(leave, self.finish_by[row]))

    def overstep(self, row: int, start: float, leave: float) -> float:
        """The lateness that breaks a rule, unless the problem allows it."""
        return max(excess(start, self.closing(row)), excess(leave, self.finish_by[row]))

    def is_required(self, row: int) -> bool:
        return row not in self.penalties
