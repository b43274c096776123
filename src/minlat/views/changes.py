"""What replanning changed, in words, for each vehicle that it touches."""

from collections.abc import Sequence
from typing import NamedTuple

from minlat.model.answer import Answer
from minlat.model.changes import Change
from minlat.model.clock import Clock
from minlat.model.problem import Problem
from minlat.model.stops import StopId
from minlat.views.duties import title_of

NO_VEHICLE = "No vehicle"
_ORDER = ("breakdown", "added", "moved", "left_out", "cancelled", "edited", "retimed")


class Told(NamedTuple):
    kind: str
    vehicle: StopId | None  # that is told
    stop: StopId | None
    text: str  # what follows the stop's id
    remark: str = ""  # beside the stop in its new list
    time: float | None = None  # of the replanning, if that was an earlier one

    @property
    def sentence(self) -> str:
        return self.text if self.stop is None else f"{self.stop} {self.text}"


def replanned_at(problem: Problem) -> float | None:
    return None if problem.past is None else problem.past.now


def changes_by_vehicle(result: Answer) -> dict[str, list[Told]]:
    """By the vehicles' titles, in the fleet's order. A stop that moves is told to both."""
    changes = sorted(result.changes, key=lambda change: _ORDER.index(change.kind))
    return _by_vehicle(result.problem, [(None, change) for change in changes])


def earlier_changes(problem: Problem) -> dict[str, list[Told]]:
    """Likewise, those of the day's earlier replannings, the latest first. The lists have overtaken their new times."""
    notices = (each for each in (problem.past.notices if problem.past else ()) if each.change.kind in _ORDER[:-1])
    return _by_vehicle(problem, sorted(notices, key=lambda each: (-each.time, _ORDER.index(each.change.kind))))


def _by_vehicle(problem: Problem, changes: Sequence[tuple[float | None, Change]]) -> dict[str, list[Told]]:
    told: dict[str, list[Told]] = {title_of(name): [] for name in problem.fleet.vehicles if changes}
    for time, change in changes:
        for vehicle, text, remark in _texts(change, problem.clock):
            title = NO_VEHICLE if vehicle is None else title_of(vehicle)
            told.setdefault(title, []).append(Told(change.kind, vehicle, change.stop, text, remark, time))
    return {title: found for title, found in told.items() if found}


def _texts(change: Change, clock: Clock) -> list[tuple[StopId | None, str, str]]:
    """For each vehicle that it concerns, the sentence and the remark."""
    new, old, at, was = (
        change.vehicle,
        change.old_vehicle,
        clock.moment(change.start or 0),
        clock.moment(change.old_start or 0),
    )
    edited = " and ".join({"phone": "phone number", "notes": "note"}.get(each, each) for each in change.edited)
    goods = f", with the goods of {', '.join(map(str, change.aboard))} aboard" * bool(change.aboard)
    if change.kind == "moved":
        source = title_of(old)
        return [(new, f"comes from {source}, at {at}", f"New, from {source}"), (old, f"goes to {title_of(new)}", "")]
    return {
        "breakdown": [
            (
                old,
                ("has broken down" if change.old_start is None else f"no longer has its shift from {was}") + goods,
                "",
            )
        ],
        "edited": [(new, f"has a new {edited}", f"New {edited}")],
        "added": [(new, f"is added, at {at}", "New")],
        "left_out": [(old, "is new, and left out" if old is None else "is now left out", "")],
        "cancelled": [(old, "is cancelled", "")],
        "retimed": [(new, f"is now at {at}, not {was}", f"Was at {was}")],
    }[change.kind]
