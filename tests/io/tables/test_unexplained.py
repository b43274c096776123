"""A column that no heading explains gets a question if its cells could be a rule, and is private if not."""

import pytest
from stop_samples import answered, questions_of, save, town

import minlat

CREWS = "id,start,skills,4x4\nKim,Depot,Gas,yes\nJo,Depot,Oil,no\n"


@pytest.mark.parametrize(
    ("heading", "cells", "evidence"),
    [
        *((heading, [480, 600], "when to visit") for heading in ("Due", "tw_max", "Appointment")),
        *((heading, ["AM", "morning"], "when to visit") for heading in ("Window start", "Kiedy")),
        ("Hours", ["1-2", "2-3"], "when to visit"),
        ("Kiedy", ["9:00-12:00", "2pm - 4pm"], "when to visit"),
        ("Kiedy", ["3/2/30 9:00 AM", "3/2/30 1:00 PM"], "when to visit"),
        ("Kiedy", [1893574800, 1893578400], "when to visit"),
        *(("Dzień", cells, "the day") for cells in (["2030-01-02", "2030-01-03"], ["Mon", "Tuesday"])),
        *(
            ("Pilne", cells, "a rule")
            for cells in (["yes", "no"], ["TRUE", "TRUE"], [0, 1], [2, 1], [45, 30], [30, 30])
        ),
        ("Stan", ["Open", "Cancelled"], "a status"),
        ("Po", ["B", ""], "an order among jobs"),
        ("Must follow", ["", "the survey"], "an order among jobs"),
        ("Activity", ["Collect", "Deliver"], "pickups"),
        ("Part To Collect", ["", "Valve"], "pickups"),
        ("Engineers Req", [1, 1], "several people"),
        ("origin_lat", [48.2, 48.3], "a second place"),
        ("Skąd", ["48.2, 11.1", "48.3, 11.2"], "a second place"),
        ("description", ["Duration (min): 45<br>Priority: High", "Window: 9-12"], "several rules"),
        *((heading, [20, 45], "a length of time") for heading in ("Time (min)", "Est Time", "Temps de livraison")),
        ("Allow", ["30 min", "1h"], "a length of time"),
        ("Type", ["park", "refill"], "places to refill"),
        ("Required skills", ["", "Gas"], "need a fleet"),
        ("Fahrer", ["Kim", "Jo"], "need a fleet"),
        ("Late penalty", [90, 70], "leaving a stop out"),
        ("Vehicle capacity", [50, 50], "about the vehicles"),
        ("Severity", [1, 3], "a priority"),
        ("Class", ["High", "Low"], "a priority"),
    ],
)
def test_a_column_of_the_stops_that_could_be_a_rule(tmp_path, heading, cells, evidence):
    path = save(tmp_path, "a.csv", town(**{heading: ["", *cells]}))
    (question,) = questions_of(path)
    assert question.columns == (heading,) and evidence in question.evidence
    for options in ({"other_columns": "private"}, {"columns": {"private": heading}}):
        assert not minlat.read(path, **options).is_day
    for choice in (choice for choice in question.choices if not choice.blank):
        assert question not in questions_of(path, **choice.options)


@pytest.mark.parametrize(
    ("heading", "cells", "role", "suits"),
    [
        ("Rodzaj", ["Oil", "Gas"], "skills", [[0, 1], [1, 0]]),
        ("Kto", ["jo", ""], "vehicle", [[0, 1], [1, 1]]),
        ("Road", ["4x4 only", "All"], "skills", [[1, 0], [1, 1]]),
    ],
)
def test_cells_that_name_a_vehicle_or_a_skill(tmp_path, heading, cells, role, suits):
    path, fleet = save(tmp_path, "a.csv", town(**{heading: ["", *cells]})), save(tmp_path, "crews.csv", CREWS)
    options = {"fleet": fleet, "fleet_columns": {"skills": ["skills", "4x4"]}}
    assert questions_of(path, **options)[0].choices[0].options == {"columns": {role: heading}}
    problem = answered(path, **options)
    assert [[problem.fleet.suits(problem.jobs, row, shift) for shift in (0, 1)] for row in (1, 2)] == suits


def test_a_vehicle_to_avoid_is_never_taken_for_the_one_to_use(tmp_path):
    path = save(tmp_path, "a.csv", town(**{"Excluded technician": ["", "Kim", ""]}))
    problem = minlat.read(path, fleet=[minlat.Vehicle("Kim"), minlat.Vehicle("Jo")])
    assert [[problem.fleet.suits(problem.jobs, row, shift) for shift in (0, 1)] for row in (1, 2)] == [[0, 1], [1, 1]]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        *(("Extra", cells) for cells in ([4, 8], [1200, 1200], ["50%", "100%"], ["no", "no"], ["12:00", "13:00"])),
        *(("Extra", cells) for cells in (["48.2, 11.5", "48.3, 11.5"], ["A", "B"], ["bike", "car"], ["", "sick"])),
        ("Trips", [3, 3]),
        ("Zone", ["North", "South"]),
    ],
)
def test_a_column_of_the_fleet_that_could_be_a_rule(tmp_path, heading, cells):
    path = save(tmp_path, "a.csv", town())
    fleet = [{"id": name, "start": "Depot", heading: cell} for name, cell in zip("PQ", cells, strict=True)]
    (question,) = questions_of(path, fleet=fleet)
    assert question.columns == (heading,) and minlat.read(path, fleet=fleet, other_columns="private").vehicles == 2


def test_an_ordinary_export_gets_no_question(tmp_path):
    columns = {
        "Address": ["1 Mill Lane", "2 Yard Road", "Flat 3"],
        "Phone": ["0123 456", "0123 457", "0123 458"],
        "E-mail": ["", "a@example.org", "b@example.org"],
        "Invoice": ["", 17, 18],
        "Invoice date": ["", "2030-01-01", "2030-01-02"],
        "Their ref": ["", 7, 9],
        "PO": ["", "PO-1093", "PO-1094"],
        "Quote": ["", "£120.00", "£85.50"],
        "Net": ["", 120.25, 1085],
        "Payment status": ["", "Completed", "Pending"],
        "Service": ["", "Boiler repair", "Annual check"],
        "Fault": ["", "No heating since 9:00 on Monday, says the tenant", "Drips"],
        "Duration (min)": [0, 45, 20],
        "Priority": ["", "High", "Low"],
        "Date": ["2030-01-02"] * 3,
        "Driver": ["", "Kim", "Kim"],
        "Window start": ["", "", ""],
        "No. of windows": [0, 4, 9],
        "Flagged": ["no", "no", "no"],
        "Last pickup": ["", "May", "June"],
        "snapped_lat": [48.1001, 48.1049, 48.11],
        "Point": ["(48.1, 11.5)", "(48.105, 11.5)", "(48.11, 11.5)"],
        "Created": ["", "2030-01-01 09:00", "2030-01-01 10:00"],
        "Notes": ["", "Ring before 9:00", "Pickup truck in the drive"],
    }
    fleet = [{"id": "Van", "Mobile": "07700 900111", "Reg": "AB12 CDE", "Make": "Ford", "Employee no": 4711}]
    problem = minlat.read(save(tmp_path, "a.csv", town(**columns)), fleet=fleet, columns={"private": "Driver"})
    assert problem.warnings == [] and problem.service.tolist() == [0, 2700, 1200] and problem.job_count == 2
    shown = {use.column: use.role for use in problem.details.account if use.role in ("address", "contact", "note")}
    assert shown == {"Address": "address", "Phone": "contact", "Notes": "note"}


def test_a_role_that_was_switched_off_is_not_asked_about(reading):
    problem = reading(town(**{"Duration (min)": [0, 45, 20]}), columns={"service": ""})
    assert problem.warnings == [] and not problem.service.any()


def test_drivers_see_the_columns_that_have_their_roles(tmp_path):
    cells = {"Gate": ["", "code-1234", ""], "Wer": ["", "Frau Huber", ""], "Notes": ["", "owes money", ""]}
    path = save(tmp_path, "a.csv", town(**cells, Wo=["", "Am Bach", ""]))
    problem = minlat.read(path, columns={"note": "Gate", "contact": "Wer", "address": "Wo", "private": "Notes"})
    minlat.write(minlat.evaluate(problem, [["A", "B"]]), tmp_path / "out-{vehicle}.html")
    page = next(tmp_path.glob("out-*.html")).read_text(encoding="utf-8")
    assert all(text in page for text in ("code-1234", "Frau Huber", "Am Bach")) and "owes" not in page
