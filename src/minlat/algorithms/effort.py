"""How much work a search may do, and how much of that it has done."""

import math
from dataclasses import dataclass, field
from time import perf_counter

WORK_PER_KICK = 1000  # the kernels count work in moves priced; effort is stated in kicks of this typical size
KICKS_PER_SECOND = 35_000  # only to size a search for a time limit; the clock decides when each phase ends


@dataclass(frozen=True)
class Effort:
    """Whichever runs out first: the kicks of all workers together, or the seconds on the clock."""

    kicks: float = math.inf
    seconds: float = math.inf

    def __mul__(self, share: float) -> "Effort":
        return Effort(self.kicks * share, self.seconds * share)

    def expected_kicks(self, workers: int = 1) -> float:
        return min(self.kicks, self.seconds * workers * KICKS_PER_SECOND)


@dataclass
class Meter:
    effort: Effort
    work: int = 0
    began: float = field(default_factory=perf_counter)

    @property
    def spent(self) -> float:
        """From 0 to 1."""
        kicks, seconds = self.work / WORK_PER_KICK, perf_counter() - self.began
        if kicks >= self.effort.kicks or seconds >= self.effort.seconds:
            return 1.0
        return max(kicks / self.effort.kicks, seconds / self.effort.seconds)

    def until(self, share: float, since: float) -> Effort:
        """The effort of a phase planned from `since` to `share` of the whole, less any time already overrun."""
        seconds = self.began + share * self.effort.seconds - perf_counter()
        return Effort(self.effort.kicks * (share - since), max(0.0, seconds))

    def turn(self, share: float, to_come: float, workers: int) -> Effort:
        """The effort of a task that starts now. It has a `share` of the work, of which `to_come` is not yet started."""
        seconds = max(0.0, self.began + self.effort.seconds - perf_counter())
        return Effort(self.effort.kicks * share, seconds / math.ceil(to_come / share / workers - 1e-6))


def effort_for(nodes: int, kicks: int | None, seconds: float | None) -> Effort:
    """With no limit given, one core takes about 0.3 s for 100 stops, 15 s for 1,000, and never much over a minute."""
    if seconds is not None:
        return Effort(kicks or math.inf, seconds)
    return Effort(kicks or min(2.4e6, max(2e3, 1.2e4 * (nodes / 100) ** 1.6)))
