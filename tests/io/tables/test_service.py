"""Durations, and the units of the sheet and of the matrix."""

import pytest
from stop_samples import assert_warns_once, times_of, town

from minlat import InputError

MATRIX = "{},Depot,A\nDepot,0,7\nA,8,0\n".format


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(("Duration", cell) for cell in ("1h30", "1h 30m", "1 hr 30 min", "1,5 Std.", "90m", "90'", "PT1H30M")),
        ("Duration (hh:mm)", "01:30"),
        ("Service [h]", "1:30"),
        ("Dauer [Std:Min]", "1:30"),
        *((heading, 90) for heading in ("Length (min)", "Minutes per visit", "Delivery duration (min)")),
        ("Service (mm:ss)", "90:00"),
        ("hours on site", 1.5),
        ("Service time (m)", 90),
        ("Servicezeit (Sek.)", 5400),
    ],
)
def test_an_hour_and_a_half(reading, heading, cell):
    problem = reading(town("Depot A", **{heading: [0, cell]}))
    assert problem.service.tolist() == [0, 5400] and problem.warnings == []


@pytest.mark.parametrize(
    ("heading", "cell", "message"),
    [
        ("Duration (min)", "1:30", 'could be hours and minutes.*give columns={"private": "Duration'),
        ("Duration (hh:mm)", 90, "bare number among hours and minutes"),
    ],
)
def test_a_duration_with_two_readings_is_refused(reading, heading, cell, message):
    with pytest.raises(InputError, match=f"line 3: .*{message}"):
        reading(town("Depot A B", **{heading: [0, cell, 45]}))


def test_a_column_of_durations_with_two_readings_is_asked_about(reading):
    text = town("Depot A", Duration=[0, "0:45"])
    assert_warns_once(reading(text), "in hours and minutes, or in minutes and seconds")
    assert [reading(text, units={"service": unit}).service[1] for unit in ("hh:mm", "mm:ss")] == [2700, 45]


def test_bare_minutes_are_asked_about_until_the_unit_is_given(reading):
    text = town(service=[0, 45, 15])
    assert_warns_once(problem := reading(text), 'what unit.*units={"service": "min"}')
    assert problem.service.tolist() == [0, 45, 15]
    for unit, seconds in (("min", 2700), ("s", 45)):
        problem = reading(text, units={"service": unit})
        assert problem.service[1] == seconds and problem.warnings == []
    assert reading(town(service=[0, 600, 300])).warnings == []


def test_a_service_of_many_hours_is_doubted(reading):
    assert_warns_once(reading(town(service_min=[0, 1800, 900])), "the usual job 22 h 30 min long")


@pytest.mark.parametrize(
    ("heading", "cell", "corner", "units", "service", "leg", "warning"),
    [
        ("service", 9, "", {}, 9, 7, None),
        ("service_min", 9, "", {}, 9, 7, "has a unit, but .* has none"),
        ("service", "9 min", "", {}, 540, 7, "has a unit, but .* has none"),
        ("service", 9, "minutes", {}, 540, 420, None),
        ("Duration", 9, "seconds", {}, 9, 7, "what unit"),
        ("service_min", 9, "", {"matrix": "s"}, 540, 7, None),
        ("service", "9 min", "Time (min)", {}, 540, 420, None),
        ("service", 9, "", {"service": "min", "matrix": "min"}, 540, 420, None),
        ("service_min", 9, "minutes", {"service": "s", "matrix": "s"}, 9, 7, None),
        ("service", 9, "km", {}, 9, 7, "looks like distances"),
    ],
)
def test_the_sheets_unit_and_the_matrixs(reading, heading, cell, corner, units, service, leg, warning):
    problem = reading(f"name,{heading}\nDepot,0\nA,{cell}\n", matrix=MATRIX(corner), units=units)
    assert (problem.service[1], times_of(problem)[0][1]) == (service, leg)
    assert len(problem.warnings) == bool(warning)
    if warning:
        assert_warns_once(problem, warning)


@pytest.mark.parametrize(("title", "leg"), [("Driving in minutes", 420), ("Drive (h)", 25200), ("Rush hours", 7)])
def test_a_title_may_state_the_unit(reading, title, leg):
    assert times_of(reading(f"{title}\n{MATRIX('')}"))[0][1] == leg


def test_the_matrix_unit_serves_an_array_and_a_flat_map(reading):
    assert times_of(reading("[[0, 3.3], [1, 0]]", units={"matrix": "min"}))[0][1] == 198
    assert times_of(reading("x,y\n0,0\n3,4\n", units={"matrix": "min"}))[0][1] == 300


@pytest.mark.parametrize(
    ("text", "units", "message"),
    [
        (town(), {"service": "min"}, "no column .* gives service times"),
        (town(), {"matrix": "min"}, "always in seconds"),
        ('{"code": "Ok", "durations": [[0, 1], [1, 0]]}', {"matrix": "min"}, "router's reply"),
        (town(), {"service": "days"}, "Choose from ms, s, min, h"),
        (town(), {"demand": "s"}, "Choose from service, matrix"),
    ],
)
def test_a_unit_that_cannot_apply_is_refused(reading, text, units, message):
    with pytest.raises(InputError, match=message):
        reading(text, units=units)
