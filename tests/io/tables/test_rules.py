import re

import pytest
from stop_samples import assert_warns_once, town


@pytest.mark.parametrize(
    ("heading", "cells", "kind"),
    [
        *((heading, ["", 480, 600], "appointments") for heading in ("Due", "tw_max", "Appointment")),
        *((heading, ["", "AM", "morning"], "appointments") for heading in ("window", "earliest", "Window start")),
        ("Hours", ["", "1-2", "2-3"], "appointments"),
        ("Deadline", ["", "2030-01-02", "2030-01-03"], "appointments"),
        *((heading, ["", "x", "y"], "appointments") for heading in ("Zeitfenster", "Créneau", "Hora inicial", "Prazo")),
        ("When", ["", "9:00-12:00", "2pm - 4pm"], "appointments"),
        ("delivery_end", ["", "2030-01-02T10:00", "2030-01-02T11:00"], "appointments"),
        ("Receiving hours", ["", "08:00-12:00", "8-12 Uhr"], "appointments"),
        ("Booked", ["", "3/2/30 9:00 AM", "3/2/30 1:00 PM"], "appointments"),
        ("From", ["", 9, 13], "appointments"),
        ("Slot", ["", "Morning", "PM"], "appointments"),
        ("Activity", ["", "Collect", "Deliver"], "pickups"),
        ("origin_lat", [48.1, 48.2, 48.3], "a second place"),
        ("description", ["", "Duration (min): 45<br>Priority: High", "Window: 9-12"], "several rules"),
        *((heading, [0, 20, 45], "service times") for heading in ("Time (min)", "Est Time", "Temps de livraison")),
        ("Status", ["", "Open", "Cancelled"], "cancelled jobs"),
        ("Type", ["depot", "park", "refill"], "places to refill"),
        ("Jours de livraison", ["", "lundi", "mardi"], "the day"),
        ("CollectionBags", [0, 2, 0], "pickups"),
        ("Route", ["", 1, 2], "routes"),
        ("Date", ["", "2030-01-02", "2030-01-03"], "the day"),
        ("Required skills", ["", "", "Gas"], "skills.*fleet="),
        ("Technician", ["", "", "Kim"], "drivers.*fleet="),
        ("Fahrer", ["", "Kim", "Jo"], "drivers"),
        ("pickup_qty", [0, 0, 4], "pickups"),
        ("Type", ["depot", "Pickup", "Delivery"], "pickups"),
        ("Late penalty", ["", 90, 70], "penalties"),
        ("Vehicle capacity", [50, 50, 50], "a capacity"),
        ("Allow", ["", "30 min", "1h"], 'service times.*"service": "Allow"'),
        ("Labour (hours)", [0, 1.5, 2], "service times"),
        ("Duration", ["", "long", "short"], "service times"),
        ("Severity", ["", 1, 3], "priorities"),
        ("Class", ["", "High", "Low"], "priorities"),
    ],
)
def test_a_column_that_looks_like_a_rule_is_warned_of(reading, heading, cells, kind):
    assert_warns_once(reading(town(**{heading: cells})), f"{re.escape(heading)}' is not used.*{kind}")


def test_an_ordinary_sheet_gets_no_warning(reading):
    columns = {
        "Address": ["1 Mill Lane", "2 Yard Road", "Flat 3"],
        "Phone": ["0123 456", "0123 457", "0123 458"],
        "Service": ["", "Boiler repair", "Annual check"],
        "Duration (min)": [0, 45, 20],
        "Priority": ["", "High", "Low"],
        "Date": ["2030-01-02"] * 3,
        "Driver": ["", "Kim", "Kim"],
        "Window start": ["", "", ""],
        "Order Date": ["", "2029-12-30", "2029-12-31"],
        "No. of windows": [0, 4, 9],
        "Open": ["yes", "yes", "no"],
        "Last pickup": ["", "May", "June"],
        "Temp min": [0, 2, 5],
        "snapped_lat": [48.1001, 48.1049, 48.11],
        "Item(s)": [0, 1, 2],
        "Created": ["", "2030-01-01 09:00", "2030-01-01 10:00"],
        "Notes": ["", "Ring before 9:00", "Pickup truck in the drive"],
    }
    problem = reading(town(**columns))
    assert problem.warnings == [] and problem.service.tolist() == [0, 2700, 1200]


def test_a_role_that_was_switched_off_is_not_warned_of(reading):
    problem = reading(town(**{"Duration (min)": [0, 45, 20]}), columns={"service": ""})
    assert problem.warnings == [] and not problem.service.any()
