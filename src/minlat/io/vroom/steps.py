"""The routes that a VROOM problem brings along, in its vehicles' `steps`."""

from collections.abc import Mapping
from typing import Any

from minlat.io.vroom.jobs import Job
from minlat.io.vroom.vehicles import TASKS, Crew
from minlat.model.stops import StopId


def routes_in(crews: list[Crew], jobs: Mapping[StopId, Job]) -> tuple[list[StopId], ...]:
    """One for each of the crews, or none at all."""
    stops = {(job.kind, job.entry.whole("id")): stop for stop, job in jobs.items()}
    routes, taken = tuple(list[StopId]() for _ in crews), set[StopId]()
    for crew, route in zip(crews, routes, strict=True):
        for step in (step for step in crew.steps if step.kind in TASKS):
            if (stop := stops.get((step.kind, step.id))) is None:
                raise step.entry.error(f"there is no {step.kind} {step.id}. Add it, or remove this step.")
            if stop in taken:
                raise step.entry.error(f"the {step.kind} {step.id} is in the steps twice. Keep one.")
            route.append(stop)
            taken.add(stop)
    return routes if taken else ()


def check_fixed_times(crews: list[Crew], solution: Mapping[str, Any]) -> None:
    """Steps are as early as they can be. Where one asks for another time, this is not the plan that was meant."""
    routes = {
        (route["vehicle"], each["type"], each.get("id")): route
        for route in solution["routes"]
        for each in route["steps"]
    }
    for crew in crews:
        tasks = (routes[crew.id, step.kind, step.id] for step in crew.steps if step.kind in TASKS)
        timed = next((route["steps"] for route in tasks), ())
        starts = {(each["type"], each.get("id")): each["arrival"] + each["waiting_time"] for each in timed}
        for step in crew.steps:
            start = starts.get((step.kind, None if step.kind in ("start", "end") else step.id))
            if start is not None and not step.window[0] <= start <= step.window[1]:
                key = "service_after" if start < step.window[0] else "service_before"
                key = key if step.entry.get("service_at") in (None, start) else "service_at"
                cause = f", since it starts each step as early as its windows allow, and this one at {start}"
                raise step.entry.refusal(key, cause, "Remove it, or give that time as a window.")
