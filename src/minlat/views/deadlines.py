"""The jobs whose SLA a plan misses, or only just meets."""

from typing import NamedTuple

from minlat.model.answer import Answer
from minlat.model.numbers import excess
from minlat.model.steps import Step
from minlat.views.duties import Duty, duties_of

TIGHT = 1800  # seconds to spare, which one job that overruns takes away


class Risk(NamedTuple):
    """`spare` is negative if the job is late."""

    duty: Duty
    step: Step
    due: float
    spare: float


def risks_of(answer: Answer) -> list[Risk]:
    """The late ones come first, and of those the heaviest. Work that has begun is no longer at risk."""
    problem = answer.problem
    sla, now, margin = problem.jobs.sla, problem.past.now if problem.past else 0, TIGHT * problem.clock.in_seconds
    found = [
        Risk(duty, step, due, -excess(step.start, due) or max(due - step.start, 0))
        for duty in (duties_of(answer) if sla else ())
        for step in duty.plan.walked(duty.index)
        if step.kind == "stop" and step.start >= now and excess(step.start + margin, due := sla[step.row])
    ]
    return sorted(found, key=lambda each: (each.spare >= 0, -problem.weights[each.step.row], each.due))
