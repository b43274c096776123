"""What a vehicle does in a shift, step by step."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from minlat.model.numbers import excess, tidy

# At a "return" it is back at its end, and later sets out again. Only replanning brings that about.
Kind = Literal["start", "stop", "reload", "break", "return", "end"]
CALLS = ("stop", "reload")  # the kinds that an order of stops lists
_AT_ONCE = 10_000  # steps that are made from the columns


class Step(NamedTuple):
    """`leg` is the driving from the place before.

    A break's `row` is where the vehicle is bound, and its `leg` the part of the way there that comes before it.
    One that lies within a service follows that job's step, and has its row.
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


def with_breaks(steps: Sequence[Step], breaks: Sequence[Break]) -> list[Step]:
    """Each follows the job that it lies within, or goes before the next step. If there is none, it was not needed."""
    found = list(steps[:1])
    for before, step in pairwise(steps):
        ahead = [each for each in breaks if is_on_the_way(each, before, step, is_first=len(found) == 1)]
        breaks = [each for each in breaks if each not in ahead]
        for count, taken in enumerate(ahead, 1):
            left = step.arrival - taken.end - sum(each.length for each in ahead[count:] if each.start < step.arrival)
            driven = step.leg - min(max(left, 0), step.leg)
            found.append(Step("break", step.row, driven, min(step.arrival, taken.start), taken.start, taken.end))
        held = (each for each in breaks if step.start < each.middle < step.leave)
        found += [step, *(Step("break", step.row, 0, each.start, each.start, each.end) for each in held)]
    return found


def finish_of(steps: Sequence[Step]) -> float:
    """The last step may be a break within the last service."""
    return max(step.leave for step in steps[-2:])


def is_on_the_way(taken: Break, before: Step, step: Step, *, is_first: bool = False) -> bool:
    return (is_first or before.leave <= taken.middle) and (taken.middle < step.start or taken == (step.start, 0))


def is_held(step: Step, before: Step | None) -> bool:
    """Whether it is a break within the service of the step before it."""
    return (
        step.kind == "break"
        and before is not None
        and before.kind == "stop"
        and step.start + step.leave < 2 * before.leave
    )


def setting_out(step: Step, breaks: Sequence[Break]) -> float:
    """When a vehicle leaves to be just in time for a step. It may have to drive round its breaks."""
    latest = step.start - step.leg
    for taken in reversed(breaks):
        latest -= taken.length if taken.start < step.start and excess(taken.end, latest) else 0
    return latest


def breaks_in(steps: Iterable[Step]) -> tuple[Break, ...]:
    return tuple(Break(step.start, round(step.leave - step.start, 9)) for step in steps if step.kind == "break")
