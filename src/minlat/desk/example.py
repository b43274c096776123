"""A made-up repair firm, whose week starts today or tomorrow. With a map, it works in that map's busiest part."""

import datetime
import random
from itertools import product
from typing import Any

import numpy as np

from minlat.desk.sheets import Row, Sheet
from minlat.geo import plane
from minlat.geo.shapes import Shapes
from minlat.model.clock import WEEKDAYS

DAYS, JOBS, LAST_HOUR = 5, 78, 13  # from that hour on, it starts tomorrow
TOWN, REACH = (0.13, 52.2), 6000  # metres
_CUSTOMERS = "Bakery,Care home,School,Library,Gym,Nursery,Surgery,Garage,Hotel,Pharmacy,Dentist,Florist,Laundry".split(
    ","
)
_STREETS = "Mill Lane,Orchard Way,Quarry Road,Kiln Close,Station Road,Ferry Path,Market Hill,Abbey Walk".split(",")
_WORK = (  # with its skill, its minutes, its priority and the days by which it is due
    ("No heating", "Gas", 75, "High", 2),
    ("Boiler service", "Gas", 60, "Low", 21),
    ("Lights keep tripping", "Wiring", 90, "Medium", 5),
    ("Safety check", "Wiring", 45, "Low", 21),
    ("Dripping pipe", "", 60, "Medium", 5),
    ("New radiator", "", 150, "Low", 30),
)
_VANS = (  # with its skills, its shift and its day off
    ("North van", "Gas; Wiring", "8:00-17:00", 4),
    ("South van", "Gas", "7:30-15:30", 2),
    ("East van", "Wiring", "8:30-17:00", 3),
    ("West van", "Gas; Wiring", "9:00-18:00", 1),
)


def first_day(now: datetime.datetime) -> datetime.date:
    return now.date() + datetime.timedelta(now.hour >= LAST_HOUR)


def busiest_part(shapes: Shapes) -> np.ndarray:
    """Points on its streets."""
    streets = shapes.streets(np.array([-180, -90]), np.array([180, 90]), 2_000_000)
    points = np.array([each.points[0] for each in streets if 1 <= each.rank <= 4]).reshape(-1, 2)
    if not len(points):
        return points
    cells, counts = np.unique(np.round(points * 50), axis=0, return_counts=True)
    return points[plane.distances(cells[counts.argmax()] / 50, points) < REACH]


def example(now: datetime.datetime, shapes: Shapes | None) -> tuple[Sheet, Sheet]:
    """Its jobs, and its team."""
    chance, first, streets = random.Random(1), first_day(now), busiest_part(shapes) if shapes else ()

    def place() -> tuple[float, float]:
        metres = np.array([chance.gauss(0, REACH / 1.6), chance.gauss(0, REACH / 2.5)])
        east, north = chance.choice(streets) if len(streets) else TOWN + metres / plane.scale_at(TOWN[1])
        return round(float(north), 5), round(float(east), 5)

    jobs, sites = [], chance.sample(list(product(_CUSTOMERS, _STREETS)), JOBS)
    for number, (customer, street) in enumerate(sites, 101):
        work, skill, minutes, priority, days = chance.choice(_WORK)
        reported = now - datetime.timedelta(hours=chance.uniform(0.2, 3 * min(days, 6)))
        booked = (
            str(first + datetime.timedelta(chance.randrange(1, DAYS) + DAYS * (number % 3 == 0))),
            chance.choice(["AM", "PM"]),
        )
        site = f"J-{number}", customer, f"{chance.randrange(1, 90)} {street}", f"01632 960{number}", *place()
        times = f"{reported:%Y-%m-%d %H:%M}", f"{first + datetime.timedelta(days)} 17:00"
        appointment = booked if days > DAYS and number % 2 else ("", "")
        jobs.append((*site, minutes, priority, skill, *times, *appointment, work))
    team: list[Any] = [
        (name, *place(), skills, *(shift if (k - first.weekday()) % 7 not in (off, 6) else "off" for k in range(7)), 30)
        for name, skills, shift, off in _VANS
    ]
    job_headings = (
        "Job,Customer,Address,Phone,Latitude,Longitude,Duration (min),Priority,Skill,Reported,SLA,Date,Window,Notes"
    )
    team_headings = ("Technician", "Home latitude", "Home longitude", "Skills", *WEEKDAYS, "Lunch (min)")
    return (
        Sheet("The example's jobs", tuple(job_headings.split(","))).with_rows(map(Row, range(2, JOBS + 2), jobs)),
        Sheet("The example's team", team_headings).with_rows(map(Row, range(2, len(team) + 2), team)),
    )
