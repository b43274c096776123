"""The vehicles of a VROOM problem, with times as the file gives them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from minlat import limits
from minlat.errors import InputError
from minlat.io.vroom.entries import Entry, Place, Window
from minlat.model import values

_COST_PER_HOUR = 3600  # VROOM's default, under which a cost is a travel time
_FASTEST = 5
TASKS = ("job", "pickup", "delivery")


class Break(NamedTuple):
    id: int
    description: str
    length: float
    window: Window | None


class GivenStep(NamedTuple):
    """Of a route made beforehand. Its service is to start within `window`."""

    entry: Entry
    kind: str
    id: int | None
    window: Window


class Crew(NamedTuple):
    """One of the file's vehicles. Those with one id are its shifts."""

    id: int
    entry: Entry
    description: str
    start: Place | None
    end: Place | None
    window: Window | None
    capacity: list[float]
    skills: list[str]
    max_tasks: int | None
    breaks: list[Break]
    kind: str
    profile: str
    slowness: float  # multiplies its driving times
    steps: list[GivenStep]


def read(document: Entry) -> list[Crew]:
    count = len(document.listed("vehicles"))
    try:
        limits.check_vehicles(count)
    except InputError as error:
        raise document.error(str(error)) from None
    crews = [_crew(*each) for each in list(document.named("vehicles", "vehicle"))]
    if not crews:
        raise document.error('"vehicles" is empty. Add one, with an "id" and a "start".')
    rates = [_hourly_cost(crew.entry) for crew in crews]
    for crew, rate in zip(crews, rates, strict=True):
        if rate != rates[0]:
            raise crew.entry.refusal("costs", ' whose "per_hour" differs between vehicles', "Give them all the same.")
    return crews


def _crew(name: int, entry: Entry) -> Crew:
    start, end, window = entry.location("start"), entry.location("end"), entry.window("time_window")
    if start is None and end is None:
        raise entry.error('it has no "start" and no "end". Give it one of them, or its index.')
    if entry.get("max_distance") is not None:
        raise entry.refusal("max_distance")
    if entry.number("max_travel_time", math.inf) < (math.inf if window is None else window[1] - window[0]):
        raise entry.refusal("max_travel_time", cure='Remove it, or limit the shift with "time_window".')
    if not 0.01 <= (factor := entry.number("speed_factor", 1)) <= _FASTEST:
        raise entry.error(f'"speed_factor" must be from 0.01 to {_FASTEST}, not {factor:g}.')
    capacity = entry.amounts("capacity")
    return Crew(
        name,
        entry,
        entry.text("description"),
        start,
        end,
        window,
        capacity,
        entry.skills(),
        entry.whole("max_tasks"),
        list(_breaks(entry, capacity)),
        entry.text("type"),
        entry.text("profile") or "car",
        math.floor(1 / factor * 100 + 0.5) / 100,  # VROOM keeps two decimals of it, and rounds a half up
        list(_steps(entry)),
    )


def _steps(vehicle: Entry) -> Iterator[GivenStep]:
    for index, fields in enumerate(vehicle.listed("steps")):
        step = Entry(fields, f"{vehicle.place}, steps[{index}]", vehicle.family)
        if (kind := step.text("type")) not in (known := (*TASKS, "start", "break", "end")):
            raise step.error(f'"type" must be one of {", ".join(known)}, not {kind[:40]!r}.')
        if (name := step.whole("id")) is None and kind in TASKS:
            raise step.error(f'this {kind} has no "id". Give it a whole number.')
        at, after, before = (step.number(f"service_{key}", None) for key in ("at", "after", "before"))
        latest = min((each for each in (at, before) if each is not None), default=math.inf)
        yield GivenStep(step, kind, name, (max(at or 0, after or 0), latest))


def _hourly_cost(entry: Entry) -> float:
    """One rate for all only scales VROOM's cost, and so changes no plan."""
    costs = entry.part("costs")
    for key in ("fixed", "per_km", "per_task_hour"):
        if costs.number(key):
            raise costs.refusal(key, ", since its cost is the customers' wait")
    return costs.number("per_hour", _COST_PER_HOUR)


def _breaks(vehicle: Entry, capacity: list[float]) -> Iterator[Break]:
    for name, entry in vehicle.parts("breaks", "break").items():
        given = entry.windows("time_windows")
        if len(values.windows(given)) > 1:
            raise entry.refusal("time_windows", " that give a break several slots", "Keep one of them.")
        most = entry.amounts("max_load")
        if most and (len(most) != len(capacity) or any(load < room for load, room in zip(most, capacity, strict=True))):
            raise entry.refusal("max_load")
        window = (min(given)[0], max(closes for _, closes in given)) if given else None
        yield Break(name, entry.text("description"), entry.number("service"), window)
