"""Give a problem that was read its vehicles, their capacity and the stops' demands."""

from typing import Any

from minlat.model.problem import Problem, with_fleet, with_notes

NO_CAPACITY_NOTE = "No capacity was given, so loads are shown but not limited."


def with_noted_fleet(problem: Problem, vehicles: int | None, capacity: float | None, demands: Any) -> Problem:
    return with_load_notes(
        with_fleet(problem, 1 if vehicles is None else vehicles, capacity, demands), capacity is not None
    )


def with_load_notes(problem: Problem, has_capacity: bool) -> Problem:
    """The problem gains a note for each demand that could be thought to count, but does not."""
    notes = []
    if not has_capacity and problem.demands.any():
        notes.append(NO_CAPACITY_NOTE)
    if at_depot := problem.demands[problem.rows.depot]:
        notes.append(f"The depot's own demand of {at_depot:.13g} is not part of any load.")
    return with_notes(problem, *notes)
