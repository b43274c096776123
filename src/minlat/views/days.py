"""A plan day by day, and at a glance."""

from itertools import groupby
from typing import NamedTuple

from minlat.views.itineraries import Itineraries, Itinerary
from minlat.views.timeline import Timeline


class Day(NamedTuple):
    """`name` is empty in a plan of one day."""

    number: int
    name: str
    itineraries: list[Itinerary]
    timeline: Timeline | None

    @property
    def stops(self) -> int:
        return sum(each.duty.stops for each in self.itineraries)


class Glance(NamedTuple):
    """One vehicle's row. For each day it has its lists, or None if it has no shift."""

    title: str
    colour: str
    days: list[list[Itinerary] | None]


def days_of(lists: Itineraries) -> list[Day]:
    """Those on which any vehicle has a shift."""
    clock, found = lists.clock, dict[int, list[Itinerary]]()
    if clock.days == 1:
        return [Day(0, "", lists.used, Timeline(lists, lists.used, 0) if lists.used else None)]
    for day, own in groupby(sorted(lists.used, key=lambda each: each.duty.day), lambda each: each.duty.day):
        found[day] = list(own)
    numbers = sorted({clock.day_of(shift.opens) for shift in lists.problem.fleet.distinct})
    return [
        Day(day, clock.day_name(day), found.get(day, []), Timeline(lists, found[day], day) if day in found else None)
        for day in numbers
    ]


def at_a_glance(lists: Itineraries, days: list[Day]) -> list[Glance]:
    fleet, clock, rows = lists.problem.fleet, lists.clock, []
    for driver in lists.drivers():
        shifts = (fleet.shifts[index] for index in fleet.shifts_of[str(driver.vehicle)])
        working = {clock.day_of(shift.opens) for shift in shifts if shift.max_stops}
        own = [[each for each in driver.itineraries if each.duty.day == day.number] for day in days]
        cells = [each if each or day.number in working else None for each, day in zip(own, days, strict=True)]
        rows.append(Glance(driver.title, driver.colour, cells))
    return rows
