"""Times, dates and rules as exports have them. Each is compared with the same day in minlat's own words."""

import datetime
import io
import re

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900
from stop_samples import answered, questions_of, save, times_of, town

import minlat
from minlat import InputError

CREW = "id,shift\nAnn,8:00-17:00\n"
NINE_TO_ELEVEN = 3600, 10800


@pytest.fixture
def read(tmp_path):
    """With the numbers of the choices to take, if there are to be questions."""

    def read(stops, fleet=CREW, *numbers, **options):
        path, options = save(tmp_path, "a.csv", stops), {"fleet": save(tmp_path, "crews.csv", fleet), **options}
        assert len(questions_of(path, **options)) == len(numbers)
        return answered(path, *numbers, **options)

    return read


def job(**cells):
    return town("Depot A", **{heading: ["", cell] for heading, cell in cells.items()})


@pytest.mark.parametrize(
    ("stops", "fleet", "numbers", "options"),
    [
        (job(earliest="9:0:0", latest="11:0"), CREW, (), {}),
        (job(earliest="９：００", latest="１１：００"), CREW, (), {}),  # noqa: RUF001
        (job(open_min=540, close_min=660), CREW, (1,), {}),
        (job(earliest=900, latest=1100), CREW, (1,), {}),
        (job(earliest=32400, latest=39600), CREW, (1,), {}),
        (job(earliest=1893574800, latest=1893582000), "id,from,until\nAnn,1893571200,1893603600\n", (), {}),
        (job(earliest=1893574800000, latest=1893582000000), CREW, (), {"zone": "UTC"}),
        (job(earliest="2030-07-01T07:00Z", latest="2030-07-01T09:00Z"), CREW, (), {"zone": "Europe/Paris"}),
        (job(earliest="2030-01-01T08:00Z", latest="2030-01-01T10:00Z"), CREW, (), {"zone": "Europe/Paris"}),
        (job(earliest="2030-06-30T23:00Z", latest="2030-07-01T01:00Z"), CREW, (), {"zone": "Australia/Sydney"}),
        (job(earliest="2030-07-01T07:00Z", latest="2030-07-01 11:00+02"), CREW, (), {}),
        (job(earliest="2030-07-01T07:00Z", latest="2030-07-01T09:00Z"), CREW, (), {"start": "2030-07-01T08:00+02:00"}),
        (job(**{"Earliest start": "9:00", "Finish by": "11:30", "Duration (min)": 30}), CREW, (), {}),
        (job(**{"Window": "9-17", "Finish by": "11:30", "Duration (min)": 30}), CREW, (), {}),
        (job(**{"Start time": "9:00", "End time": "11:30", "Duration (min)": 30}), CREW, (1,), {}),
        (job(**{"Start time": "9:00", "End time": "11:00", "Duration (min)": 30}), CREW, (2,), {}),
    ],
)
def test_a_window_from_nine_to_eleven(read, stops, fleet, numbers, options):
    problem = read(stops, fleet, *numbers, **options)
    ((opens, closes),) = problem.jobs.windows[1]
    assert (opens, min(closes, problem.jobs.finish_by[1] - problem.service[1])) == NINE_TO_ELEVEN
    assert (problem.clock.start, problem.fleet.shifts[0].until) == (28800, 32400)


def test_utc_beside_a_local_shift_needs_the_zone(tmp_path):
    path = save(tmp_path, "a.csv", job(latest="2030-07-01T09:00Z"))
    assert [each.code for each in questions_of(path, fleet=save(tmp_path, "f.csv", CREW))] == ["zone"]
    with pytest.raises(InputError, match="is unknown"):
        minlat.read(path, fleet=tmp_path / "f.csv", zone="../Mars")


def test_a_start_and_an_end_with_no_duration_are_the_visit(read):
    problem = read(job(StartTime="8:30", EndTime="9:15"), CREW, 1)
    assert (problem.jobs.windows[1], problem.service[1]) == (((1800, 1800),), 2700)
    with pytest.raises(InputError, match=r"line 3.*cannot be finished in time"):
        read(job(**{"earliest": "9:00", "finish_by": "9:15", "Duration (min)": 30}))


def test_morning_and_afternoon_part_at_noon(read):
    windows = read(town(Slot=["", "AM", "pm"])).jobs.windows
    assert (windows[1][0][1], windows[2][0][0]) == (4 * 3600, 4 * 3600)


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
def test_a_workbooks_midnight_and_small_hours(read, epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    for row in (
        ["id", "lat", "lon", "earliest", "latest"],
        ["Depot", 48, 11],
        ["A", 48.1, 11, 0.5, 1],
        ["B", 48.1, 11, 1, 1.125],
    ):
        book.active.append(row)
    for cell in (*book.active["D"], *book.active["E"]):
        cell.number_format = "h:mm"
    book.save(data := io.BytesIO())
    windows = read(data.getvalue(), "id,shift\nAnn,8:00-04:00 +1\n").jobs.windows
    assert [[time / 3600 + 8 for time in windows[row][0]] for row in (1, 2)] == [[12, 24], [24, 27]]


@pytest.mark.parametrize(
    ("code", "number", "shown"),
    [
        ("00000", 2134, "02134"),
        ("00000\\ 000000", 1632960101, "01632 960101"),
        ('"0"#### ######', 1632960101, "01632 960101"),
        ('0#" "##" "##" "##" "##', 612345678, "06 12 34 56 78"),
        ("000", 12345, "12345"),
        *((code, 45, 45) for code in ("0", "0.00", "#,##0", '0 "min"', "0%")),
    ],
)
def test_a_number_keeps_the_zeros_that_its_cell_shows(tmp_path, code, number, shown):
    book = openpyxl.Workbook()
    for row in (["id", "x", "y", "Postcode"], ["Depot", 0, 0], ["A", 1, 1, number]):
        book.active.append(row)
    book.active["D3"].number_format = code
    book.save(tmp_path / "a.xlsx")
    assert minlat.read(tmp_path / "a.xlsx").details.columns["Postcode"][1] == shown


def test_full_width_digits_and_an_empty_column_of_ids(read):
    problem = read("id,Name,lat,lon,Duration (min)\n,Depot,48,11,\n,Café,４８．１,１１,４５\n")  # noqa: RUF001
    assert (problem.ids, problem.positions[1].tolist(), problem.service[1]) == (("Depot", "Café"), [11, 48.1], 2700)


DATED = town("Depot Mon Tue Any", **{"Appt Date": ["", "11/03/2030", "12/03/2030", ""]})
ROTA = "id,Mon,Tue\nAnn,8:00-17:00,OFF\nBen,9:00-17:00,10:00-16:00\n"
SHIFTS = "id,Date,Shift\nAnn,2030-03-11,8:00-17:00\nBen,2030-03-11,9:00-17:00\nBen,2030-03-12,10:00-16:00\n"


@pytest.mark.parametrize("fleet", [ROTA, SHIFTS, SHIFTS.replace("2030-03-11", "47553").replace("2030-03-12", "47554")])
def test_one_day_of_a_week(read, tmp_path, fleet):
    monday = read(DATED, fleet, start="2030-03-11", days=1)
    assert monday.fleet.vehicles == ("Ann", "Ben")
    assert [(each.stop, each.can_wait) for each in minlat.solve(monday, iterations=20).unserved] == [("Tue", True)]
    tuesday = read(DATED, fleet, 2, start=datetime.date(2030, 3, 12))
    assert (tuesday.ids, tuesday.fleet.vehicles) == (("Depot", "Tue", "Any"), ("Ben",))
    assert tuesday.clock.iso_start() == "2030-03-12T10:00:00"
    assert read(DATED, fleet, 1, start="2030-03-12 10:30").job_count == 3
    codes = [each.code for each in questions_of(tmp_path / "a.csv", fleet=tmp_path / "crews.csv")]
    assert codes.count("day") == (fleet == ROTA)  # dated shifts give the days


def test_the_oldest_row_does_not_choose_the_day(read):
    problem = read(town(Deadline=["", "2030-03-11 17:00", "2030-03-12 10:00"]), CREW, 2)
    with pytest.warns(minlat.MinlatWarning):
        (late,) = minlat.solve(problem, iterations=20).unserved
    assert late.stop == "A" and "overdue" in late.reason and "Mon 11 Mar" in late.reason


@pytest.mark.parametrize(
    ("columns", "cells", "numbers", "pauses"),
    [
        ("Lunch (min)", "30", (), [(1800, 10800, 19800)]),
        ("Lunch start,Lunch end,Lunch (min)", "12:00,13:00,45", (), [(2700, 14400, 15300)]),
        ("Lunch start,Lunch (min)", "12:00,45", (1,), [(2700, 14400, 14400)]),
        ("Break (min),Lunch", "15,12:00-13:00", (1,), [(3600, 14400, 14400), (900, 10800, 20700)]),
        ("Break,Lunch", "10:00-10:15,12:00-13:00", (), [(900, 7200, 7200), (3600, 14400, 14400)]),
    ],
)
def test_a_break(read, columns, cells, numbers, pauses):
    (shift,) = read(town(), f"id,shift,{columns}\nAnn,8:00-17:00,{cells}\n", *numbers).fleet.shifts
    assert [pause[:3] for pause in shift.pauses] == pauses


def test_a_vehicle_that_must_be_back_returns(read):
    assert [read(town(), f"id,Start,{end}\nAnn,6:00,9:00\n").fleet.shifts[0].end for end in ("Back by", "End")] == [
        0,
        None,
    ]


def test_either_of_two_skills_and_every_skill(read):
    problem = read(town(Skill=["", "Gas or Oil", "gas and oil"]), "id,Skills\nP,Gas\nQ,Oil; Gas\nR,Solar\nS,All\n")
    suits = [[problem.fleet.suits(problem.jobs, row, shift) for shift in range(4)] for row in (1, 2)]
    assert suits == [[1, 1, 0, 1], [0, 1, 0, 1]]


def test_every_role_of_a_fleet_can_be_chosen(read):
    chosen = {"id": "a", "home_lat": "b", "home_lon": "c", "from": "d", "until": "e", "skills": "f", "max_stops": "g"}
    fleet = "a,b,c,d,e,f,g,h\nAnn,48,11,8:00,9:00,Gas,2,no\nBen,48,11,8:00,9:00,Gas,2,yes\n"
    own = read(town("A B"), "id,home_lat,home_lon,from,until,skills,max_stops\nAnn,48,11,8:00,9:00,Gas,2\n")
    assert read(town("A B"), fleet, fleet_columns=chosen | {"unavailable": "h"}).fleet.shifts == own.fleet.shifts


def test_a_setup_is_spent_once_at_a_place(read):
    stops = town(**{"Setup time (min)": ["", 5, 5], "Duration (min)": ["", 60, 30]})
    for text, minutes in ((stops, [65, 35]), (re.sub(r"48\.1\d+", "48.2", stops), [65, 30])):
        steps = minlat.evaluate(read(text), [["A", "B"]]).plan.steps(0)
        assert [round((step.leave - step.start) / 60) for step in steps if step.kind == "stop"] == minutes


def test_the_column_by_which_the_fleet_names_its_base_gives_the_ids(read):
    problem = read("P-code,Place,lat,lon\nMW1,Kazi,48,11\nHUB1,Store,48.1,11\n", "Truck,Base\nT,HUB1\n")
    assert (problem.ids, problem.depot) == (("MW1", "HUB1"), "HUB1")


def test_jobs_may_share_a_row_of_the_matrix(tmp_path):
    stops = save(tmp_path, "a.csv", "Job,Site\nDepot,Yard\nJ1,Mill\nJ2,Mill\n")
    problem = minlat.read(stops, matrix=save(tmp_path, "times.csv", ",Mill,Yard\nMill,0,7\nYard,9,0\n"))
    assert times_of(problem) == [[0, 9, 9], [7, 0, 0], [7, 0, 0]]


@pytest.mark.parametrize(
    ("cells", "hours"),
    [({"window": "1-5"}, (13, 17)), ({"window": "2:30-4:00"}, (14.5, 16)), ({"earliest": "9", "latest": "4"}, (9, 16))],
)
def test_a_window_that_may_lack_its_pm(read, cells, hours):
    assert read(job(**cells), CREW, 1).jobs.windows[1] == (tuple((hour - 8) * 3600 for hour in hours),)


def test_a_shift_that_may_lack_its_pm(read):
    assert read(job(), "id,shift\nAnn,2-10\n", 1).clock.start == 14 * 3600
    assert read(job(), "id,shift\nAnn,2-10\n", 2).clock.start == 2 * 3600
    assert read(job(), "id,shift\nAnn,7-7\n", 1).fleet.shifts[0].until == 12 * 3600
    for shifts in ("Ann,02:00-10:00", "Ann,2-10am", "Ann,2-10\nBob,10-18"):
        assert read(job(window="2:00-4:00"), f"id,shift\n{shifts}\n").clock.start == 2 * 3600


@pytest.mark.parametrize("fleet", [CREW, "id\nAnn\n"])
def test_a_window_from_midnight_to_midnight_is_none(read, fleet):
    assert not read(job(earliest="00:00", latest="00:00"), fleet).jobs.windows[1]


def test_hours_with_a_point_may_be_hours_and_minutes(read):
    assert [read(job(**{"Duration (h)": "1.30"}), CREW, number).service[1] for number in (1, 2)] == [5400, 4680]
    assert read(job(**{"Duration (h)": "1.75"})).service[1] == 6300


@pytest.mark.parametrize("cell", ["Oil; no gas", "Oil, Gas (expired)"])
def test_a_skill_that_a_vehicle_lacks(read, cell):
    problem = read(job(skills="Gas"), f'id,skills\nAnn,"{cell}"\n', 1)
    assert set(problem.fleet.shifts[0].skills) == {"oil"}


def test_a_depot_with_work_may_be_a_customer(read):
    stops = town("A B C", **{"Site type": ["Shop", "Depot", "Office"], "Duration (min)": [30, 45, 20]})
    fleet = "id,home_lat,home_lon\nAnn,48.1,11.51\n"
    assert (read(stops, fleet, 1).job_count, read(stops, fleet, 2).job_count) == (3, 2)


@pytest.mark.parametrize("cells", [[1, 5, 5, 5], [4, 24, 72, 4], [1, 2, 3, 9], [1, 2, 5, 3]])
def test_priorities_that_may_be_ranks(read, cells):
    problem = read(town("Depot A B C D", Priority=["", *cells], Status=["", "", "", "", "Done"]), CREW, 1)
    assert problem.weights[1] > problem.weights[2]


@pytest.mark.parametrize(
    ("cells", "fleet"),
    [
        ({"Time on site": "half day"}, CREW),
        ({"Delivery option": "Pre-10"}, CREW),
        ({"Outcome": "Customer cancelled"}, CREW),
        ({"Closed": "12:00-13:00"}, CREW),
        ({"Language": "Urdu"}, "id,Languages\nAnn,English; Urdu\n"),
        ({}, "id,Shift\nAnn,Day\nBob,Night\n"),
    ],
)
def test_rules_in_words_are_asked_about(tmp_path, cells, fleet):
    (question,) = questions_of(save(tmp_path, "a.csv", job(**cells)), fleet=save(tmp_path, "crews.csv", fleet))
    assert question.columns == tuple(cells or ["Shift"])
