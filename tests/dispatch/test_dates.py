"""Nights, dates and zones, in a first plan and when it is replanned."""

import datetime
import json
from pathlib import Path

import pytest

import minlat
from minlat import InputError

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")
HOUR = 3600


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(jobs, crews=None):
    """Each job has its window's two ends, and each vehicle its shift's. All are a few minutes apart."""
    rows = (f"{name},51.5{at},0.1,20,{opens},{closes}" for at, (name, (opens, closes)) in enumerate(jobs.items()))
    Path("jobs.csv").write_text("\n".join(["id,lat,lon,service (min),earliest,latest", *rows]))
    if crews:
        rows = (f"{name},51.5,0.11,{opens},{until}" for name, (opens, until) in crews.items())
        Path("crews.csv").write_text("\n".join(["id,home_lat,home_lon,from,until", *rows]))


def planned(**options):
    result = minlat.solve(minlat.read("jobs.csv", fleet="crews.csv", **options), iterations=200)
    minlat.write(result, "plan.json")
    return result


def replanned(now, **options):
    return minlat.replan("jobs.csv", "plan.json", now=now, iterations=200, **options)


def starts(result):
    clock = result.problem.clock
    return {
        stop: clock.moment(time)
        for route in result.routes
        for stop, time in zip(route.stops, route.starts, strict=True)
    }


NIGHT = {"late": ("21:10", "22:00"), "one": ("01:30", "02:00"), "three": ("03:00", "04:00")}


def test_the_night_van_keeps_its_night_when_the_evening_van_breaks_down():
    save(NIGHT, {"Eve": ("21:00", "04:30"), "Owl": ("00:30", "05:00")})
    planned()
    save(NIGHT, {"Owl": ("00:30", "05:00")})
    assert starts(replanned("22:40")) == {"late": "21:10", "one": "01:30 +1", "three": "03:00 +1"}


@pytest.mark.parametrize("start", ["14:00", "19:00", "21:00"])
def test_a_shift_in_the_small_hours_is_that_of_the_night_after_the_start(start):
    save(NIGHT, {"Eve": ("19:00", "23:00"), "Owl": ("00:30", "05:00")})
    assert starts(planned(start=start)) == {"late": "21:10", "one": "01:30 +1", "three": "03:00 +1"}


def test_a_morning_shift_that_is_over_does_not_become_tomorrows():
    save({"any": ("", "")}, {"Lark": ("6:00", "12:00")})
    assert planned(start="17:00").unserved


def on(day, form="2031-06-{:02} "):
    return {"am": (form.format(day) + "09:00", form.format(day) + "10:00"), "pm": (form.format(day) + "15:00", "")}


@pytest.mark.parametrize("form", ["2031-06-{:02} ", "{}/6/2031 ", "6/{}/2031 "])
def test_the_plan_of_another_day_is_refused(form):
    save(on(2, form), {"Van": ("8:00", "17:00")})
    planned()
    assert starts(replanned(form.format(2) + "11:00")) == {"am": "09:00", "pm": "15:00"}
    with pytest.raises(InputError, match="another day's plan"):
        replanned(form.format(3) + "11:00")
    save(on(3, form))
    for now in (form.format(3) + "11:00", "11:00"):
        with pytest.raises(InputError, match="another day's plan"):
            replanned(now)


def test_now_and_done_keep_their_dates_in_a_plan_of_two_days():
    jobs = on(2) | {"next": ("2031-06-03 08:30", "2031-06-03 09:00")}
    save(jobs, {"Van": ("2031-06-02 08:00", "2031-06-03 17:00")})
    planned()
    save(jobs | {"new": ("", "")})
    for done in ("2031-06-03 09:40", "9:40"):
        result = replanned("2031-06-03 10:00", done={"next": done})
        steps = [step for step in result.plan.steps(0) if step.kind == "stop"]
        assert steps[2].leave == pytest.approx(25 * HOUR + 40 * 60) and 26 * HOUR < steps[3].start < 27 * HOUR
    with pytest.raises(InputError, match=r'could be on several days .* now="2031-06-02 10:00"'):
        replanned("10:00")


def test_an_answer_has_its_date_and_its_zone():
    save({"am": ("2031-06-02T09:00+02:00", "2031-06-02T10:00+02:00")}, {"Van": ("8:00", "17:00")})
    assert planned().routes[0].date == datetime.date(2031, 6, 2)
    answer = json.loads(Path("plan.json").read_text())
    assert (answer["start"], answer["routes"][0]["date"]) == ("2031-06-02T08:00:00+02:00", "2031-06-02")
    assert replanned("2031-06-02T07:30Z").problem.past.now == 1.5 * HOUR


def test_a_night_has_the_date_on_which_it_began():
    save({"one": ("2031-06-03 01:30", "2031-06-03 02:00")}, {"Owl": ("22:00", "06:00")})
    assert planned().problem.clock.iso_start() == "2031-06-02T22:00:00"
    assert starts(replanned("2031-06-03 00:30")) == starts(replanned("0:30")) == {"one": "Tue 3 Jun 01:30"}


def test_a_date_that_could_be_read_in_two_ways_is_not_stated():
    save(on(2, "{}/6/2031 "), {"Van": ("8:00", "17:00")})
    assert planned().routes[0].date is json.loads(Path("plan.json").read_text())["start"] is None
