"""A firm's day as its sheets have it: fourteen columns, with addresses, phone numbers and notes."""

import random
import warnings

import pandas as pd

import minlat

NOTE = "Side gate, second floor. The bell does not work, so please phone the housekeeper on arrival."


def sheets(jobs, vans):
    rng = random.Random(jobs)
    rows = [
        {
            "Job No": f"J-{1000 + job}",
            "Customer": rng.choice(["Featherstonehaugh & Sons", "Hôtel Métropole", "A. Brown"]),
            "Address": f"Flat {job}, 20 Northumberland Avenue",
            "Postcode": "CB2 1TN",
            "Phone": rng.choice([f"07700 9{job:05}", f"+44 (0)7700 9{job:05} / 01632 960001"]),
            "Email": f"accounts{job}@example.org",
            "Latitude": 52.18 + rng.random() / 20,
            "Longitude": 0.1 + rng.random() / 12,
            "Priority": rng.choice(["High", "Medium", "Low"]),
            "Duration (min)": rng.choice([15, 25, 40]),
            "Window": rng.choice(["", "", "9:00-12:00", "8:00-10:00; 14:00-16:00"]),
            "Skill": "Roofing" if job == 3 else "",
            "Account": f"AC{job:010}",
            "Notes": rng.choice(["", NOTE]),
        }
        for job in range(jobs)
    ]
    lunch = {"Shift": "8:00-17:00", "Skills": "Gas", "Lunch (min)": 30, "Lunch from": "12:00", "Lunch to": "13:30"}
    crews = [
        {"Technician": f"Van {van}", "Home latitude": 52.2 + van / 9000, "Home longitude": 0.14, **lunch}
        for van in range(1, vans + 1)
    ]
    return pd.DataFrame(rows), pd.DataFrame(crews)


def planned(jobs, crews):
    with warnings.catch_warnings(action="ignore", category=minlat.MinlatWarning):
        return minlat.solve(minlat.read(jobs, fleet=crews), iterations=200, workers=1)


def replanned(jobs, crews, plan):
    """At eleven: one job is new, one is cancelled, and the first van has broken down."""
    last = plan.routes[-1].stops[-1]
    jobs = pd.concat([jobs[jobs["Job No"] != last], jobs[:1].assign(**{"Job No": "J-new", "Window": ""})])
    with warnings.catch_warnings(action="ignore", category=minlat.MinlatWarning):
        return minlat.replan(jobs.reset_index(drop=True), plan, now="11:00", fleet=crews[1:], iterations=200, workers=1)
