"""What replanning changed."""

from dataclasses import dataclass
from typing import NamedTuple

from minlat.model.stops import StopId


@dataclass(frozen=True)
class Change:
    """One thing that replanning changed. The next four say who serves the stop and when: now, and before.

    `kind` is added, moved, retimed, left_out, cancelled or edited; or breakdown, which has no stop. `edited` names
    what drivers see of it that is different now, such as its address. A breakdown lists the jobs whose goods are
    `aboard`.
    """

    kind: str
    stop: StopId | None
    vehicle: StopId | None = None
    start: float | None = None
    old_vehicle: StopId | None = None
    old_start: float | None = None
    edited: tuple[str, ...] = ()
    aboard: tuple[StopId, ...] = ()


class Notice(NamedTuple):
    """A change that an earlier replanning made."""

    time: float
    change: Change
