"""What replanning changed, in words, for each vehicle that it touches."""

from collections.abc import Callable
from typing import NamedTuple

from minlat.model.answer import Answer, Change
from minlat.model.problem import Problem
from minlat.model.stops import StopId
from minlat.views.duties import title_of

NO_VEHICLE = "No vehicle"
_ORDER = ("breakdown", "added", "moved", "left_out", "cancelled", "retimed")


class Told(NamedTuple):
    kind: str
    vehicle: StopId | None  # that is told
    stop: StopId | None
    text: str  # what follows the stop's id
    remark: str = ""  # beside the stop in its new list

    @property
    def sentence(self) -> str:
        return self.text if self.stop is None else f"{self.stop} {self.text}"


def replanned_at(problem: Problem) -> float | None:
    return None if problem.past is None else problem.past.now


def changes_by_vehicle(result: Answer) -> dict[str, list[Told]]:
    """By the vehicles' titles, in the fleet's order. A stop that moves is told to both."""
    told: dict[str, list[Told]] = {title_of(name): [] for name in result.problem.fleet.vehicles if result.changes}
    for change in sorted(result.changes, key=lambda change: _ORDER.index(change.kind)):
        for vehicle, *texts in _texts(change, lambda time: result.problem.clock.moment(time or 0)):
            title = NO_VEHICLE if vehicle is None else title_of(vehicle)
            told.setdefault(title, []).append(Told(change.kind, vehicle, change.stop, *texts))
    return {title: found for title, found in told.items() if found}


def _texts(change: Change, moment: Callable[[float | None], str]) -> list[tuple[StopId | None, str, str]]:
    """For each vehicle that it concerns, the sentence and the remark."""
    new, old, at, was = change.vehicle, change.old_vehicle, moment(change.start), moment(change.old_start)
    if change.kind == "moved":
        source = title_of(old)
        return [(new, f"comes from {source}, at {at}", f"New, from {source}"), (old, f"goes to {title_of(new)}", "")]
    return {
        "breakdown": [(old, "has broken down", "")],
        "added": [(new, f"is added, at {at}", "New")],
        "left_out": [(old, "is new, and left out" if old is None else "is now left out", "")],
        "cancelled": [(old, "is cancelled", "")],
        "retimed": [(new, f"is now at {at}, not {was}", f"Was at {was}")],
    }[change.kind]
