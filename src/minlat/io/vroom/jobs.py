"""The jobs of a VROOM problem, with times as the file gives them."""

from typing import NamedTuple

from minlat import limits
from minlat.errors import InputError
from minlat.io.options import ReadOptions
from minlat.io.vroom.entries import Entry, Place, Window
from minlat.io.vroom.vehicles import Crew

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


def read(document: Entry, crews: list[Crew], options: ReadOptions) -> dict[int, Job]:
    if document.listed("shipments"):
        cure = 'Remove them. Goods that start or end at the depot can be a job\'s "delivery" or "pickup".'
        raise document.refusal("shipments", ", which carry goods from one stop to another", cure)
    count = len(document.listed("jobs"))
    try:
        limits.check_day(count + 1)
    except InputError as error:
        raise document.error(str(error)) from None
    kinds = {crew.kind for crew in crews}
    return {name: _job(entry, kinds, options) for name, entry in document.parts("jobs", "job").items()}


def _job(entry: Entry, kinds: set[str], options: ReadOptions) -> Job:
    if (place := entry.location("location")) is None:
        raise entry.error('it has no "location" and no "location_index". Give it one.')
    if (priority := entry.number("priority")) > _HIGHEST_PRIORITY:
        raise entry.error(f'"priority" must be from 0 to {_HIGHEST_PRIORITY}, not {priority:g}.')
    delivery, pickup, amount = map(entry.amounts, ("delivery", "pickup", "amount"))
    if amount and not delivery and not pickup:
        delivery = amount
    elif any(amount) and amount != delivery:
        raise entry.error('it has the older "amount" beside "delivery" or "pickup". Remove "amount".')
    setup, service = (_duration(entry, key, kinds, options) for key in ("setup", "service"))
    skills, windows = entry.skills(), entry.windows("time_windows")
    return Job(
        entry,
        entry.text("description"),
        place,
        setup,
        service,
        delivery,
        pickup,
        [] if options.ignores("skills") else skills,
        priority,
        [] if options.ignores("windows") else windows,
    )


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
