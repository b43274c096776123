"""Whether an answer was planned without a working day's rules, as all those of release 0.1 were."""

import math
from typing import Any, NamedTuple

from minlat.errors import InputError
from minlat.io.answers import claims, sheet
from minlat.io.answers.routes import SHEETS
from minlat.io.text import suffix_of
from minlat.model.result import Result

ARRIVAL_TOLERANCE = 1e-6  # relative: a spreadsheet may have saved fewer digits


class Signs(NamedTuple):
    """`is_old` if its layout shows it. A .sol or a .tour looks as it did, and has only its cost to go by."""

    is_old: bool
    said: dict[str, Any]
    arrivals: float | None = None  # their sum, in a sheet

    def fit(self, result: Result) -> bool:
        """Whether the file's own figures are those of `result`."""
        if self.arrivals is None:
            return claims.states_cost_of(self.said, result)
        found = sum(sum(route.arrivals) for route in result.routes)
        return math.isclose(found, self.arrivals, rel_tol=ARRIVAL_TOLERANCE)


def signs_of(path: str, said: dict[str, Any]) -> Signs | None:
    """None if it knows of working days, or is not one of ours."""
    extension = suffix_of(path)
    if extension in SHEETS:
        try:
            arrivals = sheet.plain_arrivals(path)
        except InputError:  # that shows when its routes are read
            return None
        return None if arrivals is None else Signs(True, said, arrivals)
    if extension in (".sol", ".tour"):
        return Signs(False, said)
    # One that was typed for today's rules must be held to them. It would state no cost, or would name its vehicles.
    routes = said["routes"] if isinstance(said.get("routes"), list) else []
    is_typed = "cost" not in said or any(isinstance(route, dict) and "vehicle" in route for route in routes)
    return Signs(True, said) if "format" in said and "unserved" not in said and not is_typed else None
