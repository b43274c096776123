"""Give a problem that was read its vehicles, their capacity and the stops' demands."""

from typing import Any

from minlat.problem import Problem

NO_CAPACITY_NOTE = "No capacity was given, so loads are shown but not limited."


def with_fleet(problem: Problem, vehicles: int | None, capacity: float | None, demands: Any) -> Problem:
    """The problem gains a note for each demand that could be thought to count, but does not."""
    problem = problem._with_fleet(1 if vehicles is None else vehicles, capacity, demands)
    notes = list(problem._details.notes)
    if capacity is None and problem.demands.any():
        notes.append(NO_CAPACITY_NOTE)
    if at_depot := problem.demands[problem._depot_row]:
        notes.append(f"The depot's own demand of {at_depot:.13g} is not part of any load.")
    return problem._with_details(notes=tuple(notes))
