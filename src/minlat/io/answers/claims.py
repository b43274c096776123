"""What an answer says of itself, and whether its routes bear that out."""

from typing import Any

from minlat.errors import warn
from minlat.io.answers import json, sol, tour, xlsx
from minlat.io.tables.sheets import is_workbook
from minlat.io.text import File, can_reread, name_of, read_bytes, read_text, suffix_of
from minlat.model.problem import OBJECTIVES
from minlat.result import Result
from minlat.spelling import option

COST_TOLERANCE = 1e-9  # relative: another program may add fractional times in another order


def stored(path: File) -> dict[str, Any]:
    """A .json answer's fields, a workbook's options, or the cost in a .sol or .tour."""
    extension, name = suffix_of(path) if can_reread(path) else "", name_of(path)
    if extension == ".sol":
        return {"written cost": sol.stated_cost(read_text(path))}
    if extension == ".tour":
        return {"cost": tour.stated_cost(read_text(path))}
    if extension == ".xlsx":
        return xlsx.stored_fields(data, name) if is_workbook(data := read_bytes(path)) else {}
    return json.stored_fields(read_text(path), name) if extension == ".json" else {}


def check(path: str, said: dict[str, Any], result: Result) -> bool:
    """Whether `result`, which is the evaluation of the routes at `path`, agrees. If not, that is a warning."""
    objective, cost = said.get("objective"), said.get("cost")
    if objective in OBJECTIVES and objective != result.objective:
        cause = f"the answer is for the {objective} objective, but was scored as a {result.objective}"
        cure = f"Add {option('objective', objective)} to score it as it was solved."
    elif isinstance(cost, int | float) and not _same(cost, result.cost):
        cause = f"the answer states a cost of {cost}, but was scored at {result.cost}"
        cure = "Was it solved with other options, or edited since?"
    elif isinstance(written := said.get("written cost"), str) and not _rounds_to(written, result.cost):
        cause = f"the answer states a cost of {written}, but was scored at {result.cost}"
        cure = "Is that its distance, as in CVRPLIB's own solutions, or was it solved with other options?"
    else:
        return True
    warn(f"{path}: {cause}. {cure}")
    return False


def _rounds_to(written: str, cost: float) -> bool:
    return _same(float(written), float(cost)) or float(written) == round(cost, len(written.partition(".")[2]))


def _same(stated: float, cost: float) -> bool:
    if isinstance(cost, int):
        return stated == cost
    return cost * (1 - COST_TOLERANCE) <= stated <= cost * (1 + COST_TOLERANCE)
