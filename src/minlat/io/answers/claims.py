"""Compare what a .json or .sol answer says of itself with what its routes really cost."""

import json
import os

from minlat.errors import warn
from minlat.io.answers import sol
from minlat.io.text import read_text
from minlat.model.problem import OBJECTIVES
from minlat.model.result import Result

COST_TOLERANCE = 1e-9  # relative: another program may add fractional times in another order


def warn_if_different(path: str, result: Result) -> None:
    """`result` is the evaluation of the routes at `path`.

    An answer does not store every option that it was solved with, so none of them is taken from it.
    """
    stored = _stored(path)
    objective, cost = stored.get("objective"), stored.get("cost")
    if objective in OBJECTIVES and objective != result.objective:
        cause = f"the answer is for the {objective} objective, but was scored as a {result.objective}"
        cure = f"Add --objective {objective} to score it as it was solved."
    elif isinstance(cost, int | float) and not _same(cost, result.cost):
        cause = f"the answer states a cost of {cost}, but was scored at {result.cost}"
        cure = "Was it solved with other options, or edited since?"
    elif isinstance(written := stored.get("written cost"), str) and not _rounds_to(written, result.cost):
        cause = f"the answer states a cost of {written}, but was scored at {result.cost}"
        cure = "Is that its distance, as in CVRPLIB's own solutions, or was it solved with other options?"
    else:
        return
    warn(f"{path}: {cause}. {cure}")


def _stored(path: str) -> dict[str, object]:
    name = path.lower().removesuffix(".gz")
    if not name.endswith((".json", ".sol")) or not os.path.isfile(os.path.expanduser(path)):
        return {}
    if name.endswith(".sol"):
        return {"written cost": sol.stated_cost(read_text(path))}
    answer = json.loads(read_text(path))
    return answer if isinstance(answer, dict) else {}


def _rounds_to(written: str, cost: float) -> bool:
    return _same(float(written), float(cost)) or float(written) == round(cost, len(written.partition(".")[2]))


def _same(stated: float, cost: float) -> bool:
    if isinstance(cost, int):
        return stated == cost
    return cost * (1 - COST_TOLERANCE) <= stated <= cost * (1 + COST_TOLERANCE)
