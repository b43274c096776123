import datetime
import itertools
import json
import math
import random
from contextlib import suppress

import pandas as pd
import pytest
from stop_samples import as_workbook, assert_warns_once, town

import minlat
from minlat import InputError
from minlat.io.tables.cells import CellError
from minlat.io.tables.day.clock import moment_of

MATRIX = ",Depot,A,B\nDepot,0,5,9\nA,5,0,6\nB,9,6,0\n"


def hours(problem, row):
    """A stop's windows, in hours after the midnight before the start."""
    start = problem.clock.start or 0
    return [tuple(round((start + end) / 3600, 4) for end in window) for window in problem.jobs.windows[row]]


def pair(first, second):
    return town(earliest=["", first[0], second[0]], latest=["", first[1], second[1]])


@pytest.mark.parametrize(
    ("cell", "hour"),
    [
        *((cell, 8) for cell in ("8:00", "8am", "8 a.m.", "8h", "8 Uhr", "0800", "08:00:00", "8")),
        *((cell, 8.5) for cell in ("08.30", "8.30", "8,30", "8h30", "0830", "830am", "0830 hrs", "8.5", "8.30am")),
        *((cell, 20.5) for cell in ("8:30 PM", "8:30\u202fpm", "20:30", "20h30", "20.30 Uhr")),
        *((cell, 12) for cell in ("12pm", "noon", "12:00")),
        *((cell, 24) for cell in ("24:00", "0:00", "12am", "midnight")),
        *((cell, 25) for cell in ("25:00", "01:00 +1")),
    ],
)
def test_a_time_is_read_as_it_is_typed(reading, cell, hour):
    problem = reading(pair(("7:00", cell), ("", "")))
    assert hours(problem, 1) == [(7, hour)] and hours(problem, 2) == [] and problem.warnings == []


@pytest.mark.parametrize(
    ("cell", "windows"),
    [
        *((cell, [(9, 11)]) for cell in ("9-11am", "9:00 \u2013 11:00", "9 to 11", "9h-11h", "9-11 Uhr", "0900-1100")),
        *((cell, [(9, 17)]) for cell in ("9-5", "9am-5", "9-5pm", "between 9 and 17", "de 9h à 17h")),
        *((f"9:00-12:00{mark}14:00-17:00", [(9, 12), (14, 17)]) for mark in ("; ", ",", " / ", "\n", " and ", " ")),
        ("9-12, 14-17", [(9, 12), (14, 17)]),
        ('[["9:00", "12:00"], ["14:00", "17:00"]]', [(9, 12), (14, 17)]),
        ("1-3pm", [(13, 15)]),
        ("11-1pm", [(11, 13)]),
        ("10-12pm", [(10, 12)]),
        ("before 12:00", [(-math.inf, 12)]),
        ("After 2pm", [(14, math.inf)]),
        ("2030-01-02 09:00 - 2030-01-02 11:00", [(9, 11)]),
        ("2030-01-02T09:00/2030-01-02T11:00", [(9, 11)]),
        ("2.1.2030 9:00-11:00", [(9, 11)]),
        ("23:00-01:00", [(23, 25)]),
        ("Anytime", []),
    ],
)
def test_a_cell_of_windows(reading, cell, windows):
    problem = reading(town(window=["", cell, "7:00-8:00"]))
    assert hours(problem, 1) == windows and problem.warnings == []


def test_random_times_in_the_forms_of_strftime(reading):
    rng = random.Random(1)
    forms = [
        "%H:%M",
        "%I:%M %p",
        "%H.%M",
        "%Hh%M",
        "%H%M",
        "%Y-%m-%dT%H:%M:%S+02:00",
        "%d/%m/%Y %H:%M",
        "%m/%d/%y %I:%M%p",
        "%d %B %Y %H:%M",
        "%b %d, %Y at %I:%M %p",
        "%d-%b-%y %H:%M",
    ]
    for form in forms * 3:
        minutes = sorted([rng.randrange(1, 600), *rng.sample(range(600, 1440), 3)])
        cells = [(datetime.datetime(2030, 3, 4) + datetime.timedelta(minutes=each)).strftime(form) for each in minutes]
        problem = reading(pair(cells[:2], cells[2:]))
        assert [*hours(problem, 1)[0], *hours(problem, 2)[0]] == [round(each / 60, 4) for each in minutes], cells


@pytest.mark.parametrize(
    "stored",
    [
        lambda hour: datetime.time(hour),
        lambda hour: datetime.timedelta(hours=hour),
        lambda hour: datetime.datetime(2030, 3, 4, hour),
    ],
)
def test_workbooks_and_frames_store_times(reading, stored):
    rows = [
        ["id", "lat", "lon", "earliest", "latest"],
        ["Depot", 48.1, 11.5, "", ""],
        ["A", 48.2, 11.5, stored(9), stored(14)],
    ]
    frame = pd.DataFrame([[None if cell == "" else cell for cell in row] for row in rows[1:]], columns=rows[0])
    for problem in (reading(as_workbook(Jobs=rows), "a.xlsx"), minlat.read(frame)):
        assert hours(problem, 1) == [(9, 14)] and problem.warnings == []


@pytest.mark.parametrize(
    ("first", "second"),
    [("Window start", "Window end"), ("tw_from", "tw_to"), ("From", "To"), ("Start time", "End time"),
     ("Opens", "Closes"),
     ("Ready time", "Due date"), ("Zeitfenster von", "Zeitfenster bis"), ("Début du créneau", "Fin du créneau"),
     ("Hora inicio", "Hora fin"), ("Earliest arrival", "Latest arrival"), ("Not before", "Not after")],
)  # fmt: skip
def test_the_usual_headings_and_their_numbered_pairs(reading, first, second):
    problem = reading(town(**{first: ["", "9:00", ""], second: ["", "10:00", ""]}))
    assert hours(problem, 1) == [(9, 10)] and len(problem.warnings) == (second in ("End time", "Hora fin"))
    cells = {f"{first} 1": "9:00", f"{second} 1": "10:00", f"{first} 2": "14:00", f"{second} 2": "15:00"}
    problem = reading(town(**{heading: ["", cell, ""] for heading, cell in cells.items()}))
    assert hours(problem, 1) == [(9, 10), (14, 15)] and problem.warnings == []


def test_columns_may_be_chosen_or_turned_off(reading):
    stops = town(Booked=["", "9:00", "10:00"])
    assert hours(reading(stops, columns={"earliest": "Booked", "latest": "Booked"}), 2) == [(10, 10)]
    problem = reading(pair(("9:00", "10:00"), ("8:00", "")), columns={"latest": ""})
    assert hours(problem, 1) == [(9, math.inf)] and problem.warnings == []


def test_plain_numbers_count_from_the_start(reading):
    stops = pair((0, 20), (30, 90))
    problem = reading(stops, matrix=MATRIX)
    assert problem.jobs.windows[2] == ((30, 90),) and problem.clock.start is None
    assert minlat.evaluate(problem, [["A", "B"]]).cost == 5 and problem.warnings == []
    problem = reading(stops, matrix=MATRIX, units={"matrix": "min"}, start="8:00")
    assert hours(problem, 2) == [(8.5, 9.5)] and problem.warnings == []
    for problem in (
        reading(stops, units={"windows": "min"}),
        reading(stops.replace("earliest,latest", "Earliest (min),Latest (min)")),
        reading(pair((0, 1200), (1800, 5400))),
        reading(town(window=["", "0-20 min", "30 min - 1.5 hours"])),
    ):
        assert problem.jobs.windows[2] == ((1800, 5400),) and problem.warnings == []


@pytest.mark.parametrize(
    ("cells", "reads", "unit", "then"),
    [
        ((9, 17), (9, 17), "hh:mm", (9, 17)),
        ((9, 17), (9, 17), "min", (0.15, 0.2833)),
        ((0.375, 0.5), (9, 12), "hh:mm", (9, 12)),
        ((900, 1800), (0.25, 0.5), "hh:mm", (9, 18)),
        ((60, 540), (0.0167, 0.15), "min", (1, 9)),
        (("9:00", 7200), (9, 11), "s", (9, 11)),
    ],
)
def test_doubtful_numbers_get_a_question_that_the_unit_ends(reading, cells, reads, unit, then):
    problem = reading(pair(cells, ("", "")))
    assert hours(problem, 1) == [reads]
    assert_warns_once(problem, f'"windows": "{unit}"')
    problem = reading(pair(cells, ("", "")), units={"windows": unit})
    assert hours(problem, 1) == [then] and problem.warnings == []


def test_the_start_is_the_option_else_the_first_shift_else_the_first_window(day):
    stops, fleet = pair(("10:00", "11:00"), ("9:00", "")), "id,from\nP,8:30\nQ,7:15\nR,\n"
    starts = [day(stops), day(stops, fleet), *(day(stops, fleet, start=at) for at in ("8", datetime.time(6)))]
    assert [problem.clock.start / 3600 for problem in starts] == [9, 7.25, 8, 6]
    assert [shift.opens for shift in starts[1].fleet.shifts] == [4500, 0, 0]
    plain = day(town(), start="8am")
    assert not plain.is_day and plain.clock.start == 8 * 3600
    assert_warns_once(day(pair(("", "11:00"), ("14:00", ""))), 'When does the day start.*start="08:00"')


@pytest.mark.parametrize("start", [None, "21:00", "23:30", "00:30"])
def test_a_night_shift(day, start):
    stops = town("Depot A B C", window=["", "23:00-01:00", "02:00-03:00", "before 5am"])
    problem = day(stops, "id,from,until,break,break_from,break_to\nP,22:00,06:00,30,1:00,2:00\n", start=start)
    zero = {None: 22, "21:00": 21, "23:30": 23.5, "00:30": 24.5}[start] * 3600
    (shift,), windows = problem.fleet.shifts, problem.jobs.windows
    assert [(zero + time) / 3600 for time in (*windows[1][0], *windows[2][0], windows[3][0][1])] == [23, 25, 26, 27, 29]
    assert [(zero + time) / 3600 for time in (shift.until, *shift.pauses[0][1:3])] == [30, 25, 26]
    assert problem.warnings == []


def test_a_night_with_no_shift(reading):
    assert hours(reading(town(window=["", "23:00-00:30", "1:00-2:00"])), 2) == [(25, 26)]
    assert hours(reading(town(window=["", "", "1:00-2:00"]), start="22:00"), 2) == [(25, 26)]
    assert_warns_once(reading(town(window=["", "22:00-23:00", "1:00-2:00"])), 'start="22:00"')


def test_dates_are_days_apart(day):
    problem = day(pair(("3/4/2030 22:00", "3/4/2030 23:00"), ("3/5/2030 1:00", "3/5/2030 2:00")))
    assert hours(problem, 2) == [(25, 26)] and problem.warnings == []
    problem = day(pair(("2030-03-05 1:00", "2030-03-05 2:00"), ("", "")), "id,shift\nP,22:00-6:00\n")
    assert hours(problem, 1) == [(25, 26)]
    apart = pair(("2030-03-05 9:00", ""), ("2030-03-07 9:00", ""))
    assert_warns_once(day(apart, "id,shift\nP,8-17\n"), 'several dates.*start="2030-03-07"')
    assert_warns_once(day(apart, start="2030-03-05"), "line 4.*a day or more")


@pytest.mark.parametrize(
    ("stops", "options", "message"),
    [
        (pair(("9:00", "10:00"), ("14:00", "11:00")), {}, "line 4.*closes before it opens"),
        (pair(("9:00", "10:00"), ("23:00", "1:00")), {"fleet": "shift\n8-17\n"}, "line 4.*closes before it opens"),
        (pair((0, 9), (30, 20)), {"matrix": MATRIX}, "line 4.*closes before it opens"),
        (pair(("9:00", "10:00"), ("morning", "")), {}, "line 4.*'morning' is not a time.*private"),
        (pair(("9:00", "10:00"), ("9:75", "")), {}, "line 4.*'9:75' is not a time"),
        (town(window=["", "9-11", "10:00"]), {}, "line 4.*not a span"),
        (town(), {"start": "early"}, "not a clock time"),
        (town(), {"units": {"windows": "min"}}, "does not apply"),
        (pair((900, 1075), ("", "")), {"units": {"windows": "hh:mm"}}, "line 3.*1075 is not a clock time"),
    ],
)
def test_what_cannot_be_read_is_refused(day, stops, options, message):
    with pytest.raises(InputError, match=message):
        day(stops, **options)


def test_both_readings_of_a_date_are_those_of_strptime():
    def reading(text, form):
        with suppress(ValueError):
            return datetime.datetime.strptime(text, form).date()

    for first, second in itertools.product((0, 1, 2, 12, 13, 29, 30, 31, 32), repeat=2):
        for text, forms in (
            (f"{first}/{second}/2030", ("%d/%m/%Y", "%m/%d/%Y")),
            (f"{first:02}-{second:02}-28", ("%d-%m-%y", "%m-%d-%y")),
            (f"{first}.{second}.2030", ("%d.%m.%Y", "")),
            (f"2030-{first:02}-{second:02}", ("%Y-%m-%d", "%Y-%m-%d")),
        ):
            if any(dates := tuple(reading(text, form) for form in forms)):
                assert moment_of(f"{text} 9:00", float).dates == dates, text
            else:
                with pytest.raises(CellError):
                    moment_of(f"{text} 9:00", float)


SLOTS = [(f"{hour}:{minute:02}", f"{hour}:{minute + 9:02}") for hour in range(6, 20) for minute in (0, 20, 40)]
LONG_SPANS = [
    ", ".join(f"{first}-{last}" for first, last in SLOTS),
    " or ".join(f"between {first} and {last}" for first, last in SLOTS),
    json.dumps(SLOTS),
    "9-11am" + " " * 400 + "2-4pm",
]
LONG_TIMES = ["9:00:00." + "0" * 50, "2030-03-04 09:00 " * 4 + "sharp", "9:00" + " " * 500 + "pm"]


@pytest.mark.parametrize(
    ("headings", "fleet_headings", "cell", "limit"),
    [
        *((("window", "Time slot"), ("shift", "Working hours", "break"), cell, 400) for cell in LONG_SPANS),
        *((("earliest", "Deadline"), ("from", "Shift end", "Start", "Lunch from"), cell, 50) for cell in LONG_TIMES),
    ],
    ids=itertools.count(),
)
def test_a_time_cell_that_is_too_long_is_refused_with_the_limit(day, headings, fleet_headings, cell, limit):
    for heading in headings:
        with pytest.raises(InputError, match=f"line 3.*'{heading}'.*limit of {limit} characters"):
            day(town(**{heading: ["", cell, ""]}))
    for heading in fleet_headings:
        with pytest.raises(InputError, match=f"line 2.*'{heading}'.*limit of {limit} characters"):
            day(town(), pd.DataFrame({"id": ["P"], heading: [cell]}).to_csv(index=False))


def test_a_long_address_is_not_taken_for_a_time(reading):
    address = "12a Amberley Road, second gate after the level crossing, Little Hampden"
    assert not reading(town(From=["", address, address], To=["", address, address])).is_day
