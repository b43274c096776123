"""The jobs and shipments of a VROOM problem, with times as the file gives them."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from minlat import limits
from minlat.errors import TooLarge
from minlat.io.options import ReadOptions
from minlat.io.vroom.entries import Entry, Place, Window
from minlat.io.vroom.vehicles import Crew
from minlat.model.stops import StopId

_HIGHEST_PRIORITY = 100


class Job(NamedTuple):
    entry: Entry
    description: str
    place: Place
    setup: float
    service: float
    delivery: list[float]
    pickup: list[float]
    skills: list[str]
    priority: float
    windows: list[Window]
    kind: str = "job"  # or a shipment's pickup, which its delivery follows


def read(document: Entry, crews: list[Crew], options: ReadOptions) -> dict[StopId, Job]:
    """Ids are unique only within a type. One that several types have gets its type before it, as in pickup 7."""
    try:
        limits.check_day(len(document.listed("jobs")) + 2 * len(shipments := document.listed("shipments")) + 1)
    except TooLarge as error:
        raise TooLarge(f"{document.place}: {error}") from None
    kinds = {crew.kind for crew in crews}
    found = {("job", name): _job(entry, kinds, options) for name, entry in document.parts("jobs", "job").items()}
    for index, fields in enumerate(shipments):
        shipment = Entry(fields, f"{document.place}, shipments[{index}]", document.family)
        for key, job in _steps_of(shipment, kinds, options):
            if found.setdefault(key, job) is not job:
                raise job.entry.error(f"the id {key[1]} is used twice. Give each {key[0]} its own.")
    uses = Counter(name for _, name in found)
    return {name if kind == "job" or uses[name] == 1 else f"{kind} {name}": job for (kind, name), job in found.items()}


def _job(entry: Entry, kinds: set[str], options: ReadOptions) -> Job:
    delivery, pickup, amount = map(entry.amounts, ("delivery", "pickup", "amount"))
    if amount and not delivery and not pickup:
        delivery = amount
    elif any(amount) and amount != delivery:
        raise entry.error('it has the older "amount" beside "delivery" or "pickup". Remove "amount".')
    return _task(entry, entry, kinds, options)._replace(delivery=delivery, pickup=pickup)


def _steps_of(shipment: Entry, kinds: set[str], options: ReadOptions) -> Iterator[tuple[tuple[str, int], Job]]:
    """Its pickup, and then its delivery."""
    amount = shipment.amounts("amount")
    for kind in ("pickup", "delivery"):
        if shipment.get(kind) is None:
            raise shipment.error(f'it has no "{kind}". A shipment needs a pickup and a delivery.')
        if (name := (step := shipment.part(kind)).whole("id")) is None:
            raise step.error(f'this {kind} has no "id". Give it a whole number.')
        job = _task(step, shipment, kinds, options)._replace(kind=kind)
        yield (kind, name), job._replace(pickup=amount) if kind == "pickup" else job._replace(delivery=amount)


def _task(entry: Entry, owner: Entry, kinds: set[str], options: ReadOptions) -> Job:
    """With no amounts. Its `owner` has its skills and its priority."""
    if (place := entry.location("location")) is None:
        raise entry.error('it has no "location" and no "location_index". Give it one.')
    if (priority := owner.number("priority")) > _HIGHEST_PRIORITY:
        raise owner.error(f'"priority" must be from 0 to {_HIGHEST_PRIORITY}, not {priority:g}.')
    setup, service = (_duration(entry, key, kinds, options) for key in ("setup", "service"))
    skills, windows = owner.skills(), entry.windows("time_windows")
    if entry.get("time_windows") == [] and not options.ignores("windows"):
        raise entry.error('"time_windows" is empty. If any time will do, leave it out.')
    rules = [] if options.ignores("skills") else skills, priority, [] if options.ignores("windows") else windows
    return Job(entry, entry.text("description"), place, setup, service, [], [], *rules)


def _duration(entry: Entry, key: str, kinds: set[str], options: ReadOptions) -> float:
    """It may be given for each type of vehicle, so long as it comes to the same for all in the fleet."""
    usual, by_kind = entry.number(key), entry.part(f"{key}_per_type")
    stated = {kind: by_kind.number(kind, usual) for kind in by_kind.values}
    if options.ignores("service"):
        return 0
    times = {stated[kind] for kind in stated if kind in kinds} | (set() if kinds <= stated.keys() else {usual})
    if len(times) > 1:
        raise entry.refusal(f"{key}_per_type", " that differs between vehicles", f'Give one "{key}" for all.')
    return times.pop()
