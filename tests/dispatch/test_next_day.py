"""A week on a straight road, where a unit of x takes a minute. One van does two jobs in each morning."""

import csv
import datetime

import pytest

import minlat
from minlat import InputError, Route

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")
MONDAY, HOUR, DAY = datetime.date(2030, 3, 4), 3600, 86400
VAN = {"id": "Van", "start": "Yard", "shift": "8:00-11:00"}
PLACES = {"A": 10, "B": 20, "C": 30, "D": 40}


def jobs(places=PLACES, **columns):
    """Each column is a dict by id."""
    rows = [{"id": "Yard", "x": 0, "y": 0, "Duration (min)": 0}]
    rows += [{"id": name, "x": x, "y": 0, "Duration (min)": 60} for name, x in places.items()]
    return [row | {name: cells.get(row["id"], "") for name, cells in columns.items()} for row in rows]


def week(rows=None, **options):
    options = {"fleet": [VAN], "start": f"{MONDAY} 8:00", "days": 3, "units": {"matrix": "min"}, **options}
    routes = [
        Route(list(stops), [], vehicle="Van", date=MONDAY + datetime.timedelta(day))
        for day, stops in enumerate(("AB", "CD"))
    ]
    return minlat.evaluate(minlat.read(rows or jobs(), **options), routes)


def replan(rows, plan, now, **options):
    return minlat.replan(rows, plan, now=now, iterations=300, **{"fleet": [VAN], **options})


def times(result):
    clock = result.problem.clock
    return {
        stop: clock.moment(start).replace(" Mar", "")
        for route in result.routes
        for stop, start in zip(route.stops, route.starts, strict=True)
    }


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
@pytest.mark.parametrize("rows", [jobs({"C": 30, "D": 40}), jobs(Status={"A": "Done", "B": "Done", "C": "Open"})])
def test_the_days_that_are_over_drop_out_and_each_job_keeps_its_age(tmp_path, rows, suffix):
    minlat.write(week(), path := tmp_path / f"week.{suffix}")
    result = replan(rows, path, "2030-03-05 8:00")
    assert times(result) == {"C": "Tue 5 08:30", "D": "Tue 5 09:40"} and not result.changes
    assert result.cost == 2 * DAY + (30 + 100) * 60
    assert (result.problem.clock.iso_start(), len(result.problem.fleet.shifts)) == ("2030-03-05T08:00:00", 3)
    minlat.write(result, path)
    assert minlat.read_answer(path).routes == result.routes


@pytest.mark.parametrize("status", ["Open", "No access"])
def test_unfinished_work_goes_back_to_the_backlog(status):
    dates = {"Date": {"B": str(MONDAY)}, "Reported": {"B": "2030-03-01 8:00"}}
    result = replan(
        jobs(Status={"A": "Done", "B": status, "C": "Open", "D": "Open"}, **dates),
        week(jobs(**dates)),
        "2030-03-05 8:00",
    )
    assert set(times(result)) == set("BCD") and result.problem.jobs.reported[result.problem.ids.index("B")] == -4 * DAY


def test_an_export_that_leaves_a_past_day_in_doubt_gets_a_question():
    with pytest.raises(InputError) as error:
        replan(jobs(Status=dict.fromkeys(PLACES, "Open")), week(), "2030-03-05 8:00")
    assert [each.code for each in error.value.questions] == ["unfinished"]


def test_that_answer_is_neither_reused_for_the_next_day_nor_undone_by_the_same_export():
    rows = jobs(PLACES | {"Old": 5}, Status=dict.fromkeys(PLACES, "Open") | {"Old": "Done"})
    tuesday = replan(rows, week(), "2030-03-05 8:00", answers={"unfinished": "as-planned"})
    for now, doubted in (("2030-03-05 8:05", "'A', 'B'."), ("2030-03-06 8:00", "'C', 'D', 'A', 'B'.")):
        with pytest.raises(InputError) as error:
            replan(rows, tuesday, now)
        assert [each.evidence.rpartition(": ")[2] for each in error.value.questions] == [doubted]


def test_a_day_whose_jobs_are_all_new_needs_no_question():
    assert times(replan(jobs({"N": 5}), week(), "2030-03-07 8:00")) == {"N": "Thu 7 08:05"}


def test_no_access_today_waits_for_another_day():
    result = replan(jobs(Status={"A": "No access"}), week(), f"{MONDAY} 8:20", answers={"unmarked": "open"})
    assert times(result)["A (no access)"] == "Mon 4 08:10" and not times(result)["A"].startswith("Mon")


def test_no_access_before_the_shift_has_begun_is_no_visit():
    rows = jobs({"C": 30, "D": 40}, Status={"C": "No access", "D": "Open"})
    assert set(times(replan(rows, week(), "2030-03-05 7:00"))) == set("CD")


def test_a_vehicle_goes_on_from_where_it_is():
    rows = [{"id": name, "lat": 52 + north, "lon": 0} for name, north in {"Yard": 0, "A": 0.1, "B": 0.2}.items()]
    plan = minlat.evaluate(minlat.read(rows, fleet=[VAN]), [["A", "B"]])
    (route,) = replan(rows, plan, "8:05", fleet=[VAN | {"current_lat": 52.2, "current_lon": 0}]).routes
    assert (route.stops, route.starts[0]) == (["B", "A"], 300)


def test_a_promise_is_on_the_half_hour_and_holds_the_start():
    plan = week(promise="1h")
    starts = {stop: start for route in plan.routes for stop, start in zip(route.stops, route.starts, strict=True)}
    assert [each.stop for each in plan.promises] == list("ABCD")
    for each in plan.promises:
        assert each.earliest <= starts[each.stop] <= each.latest == each.earliest + HOUR and not each.earliest % 1800


def test_nobody_comes_sooner_than_promised():
    rows = jobs({"C": 30, "D": 40})
    assert times(replan(rows, week(), f"{MONDAY} 8:00"))["C"] == "Mon 4 08:30"
    result = replan(rows, plan := week(promise="1h"), f"{MONDAY} 8:00")
    assert times(result)["C"] == "Tue 5 08:30" and result.promises == plan.promises[2:]


def test_a_broken_promise_says_whom_to_ring(tmp_path):
    columns = {"SLA": {"N": "2030-03-05 9:00"}, "Priority": {"N": "P1"}, "Phone": {"D": "01632 960104"}}
    result = replan(jobs({"C": 30, "D": 40, "N": 5}, **columns), week(promise="1h"), "2030-03-05 8:00")
    assert times(result)["N"] == "Tue 5 08:05"
    minlat.write(result, path := tmp_path / "week.customers.csv")
    rows = {row["stop"]: row for row in csv.DictReader(path.read_text().splitlines())}
    assert [rows["D"][key] for key in ("phone", "ring", "was")] == ["01632 960104", "yes", "Tue 5 Mar 09:30 to 10:30"]
    assert rows["N"]["ring"] == "" and rows["N"]["window"] == "Tue 5 Mar 08:00 to 09:00"


def pages(result, folder):
    """The dispatcher's and the driver's."""
    for name in ("plan.html", "{vehicle}.html"):
        minlat.write(result, folder / name)
    return [(folder / name).read_text(encoding="utf-8") for name in ("plan.html", "Van.html")]


def test_the_page_has_the_week_and_each_driver_their_days(tmp_path):
    page, driver = pages(week(jobs(PLACES | {"Far": 150}, SLA={"C": f"{MONDAY} 17:00"})), tmp_path)
    parts = ["deadline at risk", "The week at a glance", "Van, Mon 4 Mar", "Van, Tue 5 Mar", "Backlog"]
    assert [page.index(part) for part in parts] == sorted(map(page.index, parts))
    assert "15 h 30 min late" in page and "Mon 4 Mar" in driver and "Tue 5 Mar" in driver


def test_both_pages_tell_of_every_change_of_the_day(tmp_path):
    plan = week(jobs(Address={"C": "1 Mill Lane"}))
    first = replan(jobs({"B": 20, "C": 30, "D": 40}, Address={"C": "1 Mill Lane"}), plan, f"{MONDAY} 8:05")
    assert ("cancelled", "A") in {(each.kind, each.stop) for each in first.changes}
    assert all("cancelled" in page and "Under way" not in page for page in pages(first, tmp_path))
    minlat.write(first, path := tmp_path / "plan.json")
    second = replan(jobs({"B": 20, "C": 30, "D": 40}, Address={"C": "9 Kiln Close"}), path, f"{MONDAY} 8:06")
    assert [each.edited for each in second.changes if each.stop == "C"] == [("address",)]
    driver = pages(second, tmp_path)[1]
    assert "cancelled" in driver and "address" in driver


@pytest.mark.parametrize(("opens", "lunch", "closes"), [("08:00", "09:30", "12:00"), ("22:00", "01:00", "26:00")])
def test_yesterdays_dated_shift_keeps_its_break_on_its_own_day(opens, lunch, closes):
    def at(day, time):
        hour, minute = map(int, time.split(":"))
        return datetime.datetime(2030, 3, 4 + day) + datetime.timedelta(hours=hour, minutes=minute)

    breaks = {"start": "Yard", "Lunch (min)": 30, "Lunch from": lunch, "Lunch to": lunch}
    fleet = [{"id": f"Van {day}", "from": at(day, opens), "until": at(day, closes), **breaks} for day in (0, 1)]
    problem = minlat.read(jobs(), fleet=fleet, start=at(1, opens), units={"matrix": "min"})
    result = minlat.solve(problem, iterations=100)
    assert [route.vehicle for route in result.routes if route.stops] == ["Van 1"]
    assert problem.fleet.shifts[1].pauses[0].opens == {"09:30": 1.5, "01:00": 3}[lunch] * HOUR
