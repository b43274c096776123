"""The rules that a route breaks, under VROOM's names and at the steps where VROOM shows them."""

from typing import Any

import numpy as np

from minlat.model.steps import Step
from minlat.views.duties import Duty


class Breaches:
    """All but delays, which a valid plan may have too."""

    def __init__(self, duty: Duty) -> None:
        problem = duty.plan.problem
        own = [each for each in duty.plan.violations if each.shift == duty.index]
        rows = {
            code: {problem.rows.by_id[str(each.stop)] for each in own if each.code == code}
            for code in ("skills", "pickup")
        }
        self._rows = {
            "max_tasks": set(duty.rows[int(min(duty.shift.max_stops, len(duty.rows))) :].tolist()),
            "skills": rows["skills"],
            "precedence": rows["pickup"] | {problem.jobs.pickup[row] for row in rows["pickup"]},
        }
        self._capacity = duty.shift.capacity if any(each.code == "capacity" for each in own) else np.inf

    def at(self, step: Step, load: np.ndarray) -> list[dict[str, Any]]:
        causes = ["load"] * bool((load > self._capacity).any())
        causes += (cause for cause, rows in self._rows.items() if step.kind == "stop" and step.row in rows)
        return [{"cause": cause} for cause in causes]


def summed(parts: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Those of several steps or routes, with each cause once."""
    found = [violation for part in parts for violation in part["violations"]]
    delay = {"duration": round(sum(each.get("duration", 0) for each in found), 9)}
    return [
        {"cause": cause} | (delay if cause == "delay" else {})
        for cause in dict.fromkeys(each["cause"] for each in found)
    ]
