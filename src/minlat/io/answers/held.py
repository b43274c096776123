"""What a .json or .xlsx answer holds of its problem."""

from dataclasses import asdict, replace
from typing import Any

import msgspec

from minlat.dispatch.earlier import Earlier, from_steps
from minlat.errors import InputError
from minlat.io.answers import migration
from minlat.io.document import form, parsing, writing
from minlat.io.document.past import are_routes, steps_from
from minlat.model.answer import Answer
from minlat.model.plan.promises import Promise
from minlat.model.problem import Problem
from minlat.model.steps import Step

MOST_STOPS = 100_000  # of an answer that holds its problem and its steps. For a million they would be 200 MB of text


def fields_of(answer: Answer) -> dict[str, Any]:
    """Where the travel times are too many to hold, the plan's steps stand in for them, with every digit."""
    problem = answer.problem
    if len(problem.ids) > MOST_STOPS:
        return {"problem": None}
    fields = {"promises": list(map(asdict, answer.promises)), "problem": writing.fields_of(problem)}
    return fields if writing.holds_times(problem) else fields | planned_steps(answer)


def planned_steps(answer: Answer) -> dict[str, Any]:
    problem, plan = answer.problem, answer.plan
    routes = (plan.walked(k) if k in plan.used else () for k in range(len(problem.fleet.shifts)))
    return {"planned_steps": msgspec.to_builtins([writing.steps_of(problem, each) for each in routes])}


def steps_in(said: dict[str, Any], problem: Problem, source: str) -> dict[int, tuple[Step, ...]]:
    """The planned ones, by shift."""
    stored = form.converted(said.get("planned_steps", []), list[list[form.Step]], source, '"planned_steps"')
    try:
        routes = [steps_from(steps, problem.rows) for steps in stored]
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    if len(routes) > len(problem.fleet.shifts) or not are_routes(problem.rows, routes):
        raise InputError(f"{source}: its planned steps are damaged. Use the file as minlat wrote it.")
    return dict(enumerate(routes))


def held_by(said: dict[str, Any], source: str) -> Earlier | None:
    """Its problem. The plan in it has steps only if that lacks its travel times, since otherwise they can be timed."""
    said = migration.with_problem(said, source)
    if said.get("problem") is None:
        return None
    problem, points, known_times = parsing.parse(parsing.checked(said["problem"], source), source)
    given = form.converted(said.get("promises", []), list[form.Promise], source, '"promises"')
    promises = tuple(Promise(*msgspec.structs.astuple(each)) for each in given)
    earlier = from_steps(problem, steps_in(said, problem, source))
    return replace(earlier, points=points, known_times=known_times, promises=promises)
