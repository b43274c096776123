"""What a vehicle does in a shift, step by step."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from minlat.model.numbers import excess, tidy

# At a "return" it is back at its end, and later sets out again. Only replanning brings that about.
Kind = Literal["start", "stop", "break", "return", "end"]
_AT_ONCE = 10_000  # steps that are made from the columns


class Step(NamedTuple):
    """`leg` is the driving from the place before.

    A break's `row` is where the vehicle is bound, and its `leg` the part of the way there that comes before it.
    """

    kind: Kind
    row: int
    leg: float
    arrival: float
    start: float
    leave: float
    wait: float = 0  # the customer's
    late: float = 0


class Break(NamedTuple):
    """One that is taken."""

    start: float
    length: float

    @property
    def end(self) -> float:
        return self.start + self.length

    @property
    def middle(self) -> float:
        return self.start + self.length / 2


@dataclass(frozen=True, eq=False)
class Steps:
    """A route's steps by column, so that a million of them take little room."""

    kinds: Sequence[Kind]
    rows: np.ndarray
    legs: np.ndarray
    arrivals: np.ndarray
    starts: np.ndarray
    leaves: np.ndarray
    waits: np.ndarray
    lates: np.ndarray

    @classmethod
    def of(cls, steps: Sequence[Step]) -> "Steps":
        kinds, *numbers = zip(*steps, strict=True)
        return cls(kinds, *map(np.array, numbers))

    def tidied(self) -> "Steps":
        """As people are to read them."""
        times = map(tidy, (self.legs, self.arrivals, self.starts, self.leaves))
        return Steps(self.kinds, self.rows, *times, tidy(self.waits, self.starts), tidy(self.lates, self.starts))  # type: ignore[call-arg]

    def __len__(self) -> int:
        return len(self.kinds)

    def __iter__(self) -> Iterator[Step]:
        columns = (self.rows, self.legs, self.arrivals, self.starts, self.leaves, self.waits, self.lates)
        for low in range(0, len(self), _AT_ONCE):
            part = slice(low, low + _AT_ONCE)
            yield from map(Step, self.kinds[part], *(column[part].tolist() for column in columns))


def with_break(steps: Sequence[Step], taken: Break | None) -> list[Step]:
    """The break goes before the first step that starts after it. If none does, it was not needed."""
    index = next((index for index, step in enumerate(steps) if taken and index and step.start > taken.middle), None)
    if taken is None or index is None:
        return list(steps)
    step = steps[index]
    driven = step.leg - min(max(step.arrival - taken.end, 0), step.leg)
    pause = Step("break", step.row, driven, min(step.arrival, taken.start), taken.start, taken.end)
    return [*steps[:index], pause, *steps[index:]]


def setting_out(step: Step, taken: Break | None) -> float:
    """When a vehicle leaves to be just in time for a step. It may have to drive round its break."""
    latest = step.start - step.leg
    return latest - taken.length if taken and taken.start < step.start and excess(taken.end, latest) else latest


def break_in(steps: Sequence[Step]) -> Break | None:
    return next((Break(step.start, round(step.leave - step.start, 9)) for step in steps if step.kind == "break"), None)
