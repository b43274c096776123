"""A shift's breaks and absences, and whether they can all be taken."""

import math
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

from minlat import limits
from minlat.errors import InputError
from minlat.model.numbers import excess

LONG_SERVICE = 3 * 3600  # seconds. A longer one may hold a break


class Pause(NamedTuple):
    """It starts between `opens` and `closes`. An absence has a fixed time, and never lies within a service."""

    length: float
    opens: float
    closes: float
    is_absence: bool = False

    @property
    def lapses(self) -> float:
        """A vehicle that sets out only then, or later, does not take it."""
        return self.closes + self.length * self.is_absence


Pauses = tuple[Pause, ...]  # by their latest starts. They are taken in any order that their times allow


def in_order(pauses: Iterable[Pause]) -> Pauses:
    return tuple(sorted(pauses, key=lambda pause: (pause.closes, pause.opens)))


def can_take(pauses: Sequence[Pause], free: float) -> bool:
    """Whether a vehicle that does nothing else from then on could take them all."""
    return any(_stretched(order, free) == order for order in permutations(pauses))


def takeable(pauses: Pauses, free: float) -> Pauses:
    """Those that it is too late for are taken as soon as they can be."""
    return pauses if can_take(pauses, free) else in_order(_stretched(pauses, free))


def after_lapses(pauses: Pauses, leaves: float) -> tuple[Pauses, float]:
    """For a vehicle that is kept at home until it `leaves`: those that it still owes, and when it may leave."""
    while pauses and pauses[0].closes < leaves:
        pauses, leaves = pauses[1:], max(leaves, pauses[0].lapses)
    return pauses, leaves


def checked_pauses(pauses: Iterable[Pause], opens: float) -> Pauses:
    """A break that an absence leaves no room for is not taken."""
    pauses = in_order(pauses)
    limits.check_breaks(len(pauses))
    kept = [pause for pause in pauses if pause.is_absence]
    if not can_take(breaks := [pause for pause in pauses if not pause.is_absence], -math.inf):
        raise InputError("its breaks overlap, so that it cannot take them all. Move one of them.")
    for pause in breaks:
        kept += [pause] * (not kept or can_take([*kept, pause], min(opens, pause.closes)))
    return in_order(kept)


def _stretched(pauses: Sequence[Pause], free: float) -> Pauses:
    found = []
    for pause in pauses:
        found.append(pause._replace(closes=free) if excess(free, pause.closes) else pause)
        free = max(free, pause.opens) + pause.length
    return tuple(found)
