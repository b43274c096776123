"""What each driver is handed: a page, GPX and a sheet of the workbook."""

import re
from datetime import time
from urllib.parse import parse_qs, urlsplit
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from answer_samples import HOSTILE, street, working_day
from firm_samples import NOTE, planned, replanned, sheets

import minlat
from minlat import InputError, write
from minlat.io.answers.names import sheet_names
from minlat.views.phones import phones_in

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")
GPX = {"": "http://www.topografix.com/GPX/1/1"}
JOBS, CREWS = sheets(24, 3)


@pytest.fixture(scope="module")
def day():
    return planned(JOBS, CREWS)


def test_each_driver_gets_files_with_only_their_own_customers(day, tmp_path):
    for extension in ("html", "gpx"):
        write(day, tmp_path / "drivers" / f"{{vehicle}}.{extension}")
        for route in day.routes:
            text = (tmp_path / "drivers" / f"{route.vehicle}.{extension}").read_text(encoding="utf-8")
            assert set(re.findall(r"J-\d+", text)) == set(route.stops)
            assert {f"J-{1000 + int(flat)}" for flat in re.findall(r"Flat (\d+)", text)} == set(route.stops)


def test_a_card_has_the_time_the_appointment_the_address_the_notes_and_both_links(day, show, tmp_path):
    write(day, tmp_path / "{vehicle}.html")
    route, jobs = day.routes[0], JOBS.set_index("Job No")
    cards = show(tmp_path / "Van 1.html").locator(".card.stop").all()
    for card, stop, start in zip(cards, route.stops, route.starts, strict=True):
        job, text = jobs.loc[stop], card.inner_text()
        assert all(part in text for part in (day.problem.clock.moment(start), stop, job.Customer, job.Notes))
        assert f"{job.Address}, {job.Postcode}" in text and ("Appointment: 0" in text) == bool(job.Window)
        phone, *_, directions = card.locator("a").evaluate_all("all => all.map(link => link.href)")
        assert re.fullmatch(rf"tel:(0|\+44)77009{int(stop[2:]) - 1000:05}", phone)
        assert parse_qs(urlsplit(directions).query)["destination"] == [f"{job.Latitude:.6f},{job.Longitude:.6f}"]


@pytest.mark.parametrize(
    ("cell", "links"),
    [
        ("07700 900123", ["07700900123"]),
        ("+44 (0)20 7946-0958 ext. 12", ["+442079460958"]),
        ("(+33) 1.99.00.12.34", ["+33199001234"]),
        ("(555) 010-0199", ["5550100199"]),
        ("089/123456", ["089123456"]),
        ("07700 900123 / 07700 900124; ask for Sam", ["07700900123", "07700900124"]),
        ("07700 900123 07700 900124", []),
        ("555-0123 555-0124", []),
        ("555-0123 / 555-0124", ["5550123", "5550124"]),
        ("0049 (0)30 / 123456", ["+4930123456"]),
        ("(+44) 07700 900123", ["+447700900123"]),
        ("+39 06 1234 5678", ["+390612345678"]),
        ("06 39 98 12 34 portable", ["0639981234"]),
        ("0171 392 00 12", ["01713920012"]),
        ("+7 912 345-67-89", ["+79123456789"]),
        ("020 7946 0958x12", ["02079460958"]),
        *((f"07700 900123 {words}", ["07700900123"]) for words in ("8am-5pm", "- 2nd floor", "(24h)", "(9-5)")),
        *((f"07700 900123 {words}", ["07700900123"]) for words in ("/ 124", "9:30 to 5", "9-5pm", "8.30-17.00")),
        *((f"555 010 0199 {words}", []) for words in ("9-5", "24 hours", "2")),
        ("020 7946 - 0958", []),
        ("not before 2030-03-04, 4.3.2030 or 04/03/2030; 0900-1700", []),
        ("*#06# or 999", []),
        ('javascript:alert(1)//"><a 07700 900123', ["07700900123"]),
    ],
)
def test_a_phone_link_holds_one_number_and_no_text_is_lost(cell, links):
    parts = list(phones_in(cell))
    assert [part.link.removeprefix("tel:") for part in parts if part.link] == links
    assert "".join(part.text for part in parts).replace(" ", "") == cell.replace(" ", "")


def test_without_coordinates_the_link_is_to_the_address(tmp_path):
    stops = pd.DataFrame({"id": ["Yard", "A"], "Address": ["", '1 Mill Lane&api=2#"><img>']})
    write(minlat.evaluate(minlat.read(stops, matrix=[[0, 1], [1, 0]]), [["A"]]), tmp_path / "{vehicle}.html")
    (link,) = re.findall(r'href="(https[^"]*)"', (tmp_path / "Vehicle 1.html").read_text())
    assert parse_qs(urlsplit(link.replace("&amp;", "&")).query) == {"api": ["1"], "destination": [stops.Address[1]]}


@pytest.mark.parametrize(
    ("columns", "place"),
    [
        ({"Address": "12 High Street", "Town": "Ely"}, "12 High Street, Ely"),
        ({"id": "A", "Number": 12, "Street": "High St", "State": "NV", "Country": "US"}, "12, High St, NV, US"),
        ({"id": "A", "Number": 7, "Address": "12 High Street\nEly", "State": "open"}, "12 High Street, Ely"),
    ],
)
def test_the_link_has_the_whole_address_and_no_more(tmp_path, columns, place):
    first = next(iter(columns))
    stops = pd.DataFrame([columns | {first: "Yard"}, columns])
    problem = minlat.read(stops, matrix=[[0, 1], [1, 0]], columns={"id": first})
    write(minlat.solve(problem), tmp_path / "{vehicle}.html")
    (link,) = re.findall(r'href="(https[^"]*)"', (tmp_path / "Vehicle 1.html").read_text())
    assert parse_qs(urlsplit(link.replace("&amp;", "&")).query)["destination"] == [place]


def test_a_card_keeps_the_lines_of_a_cell_apart(tmp_path):
    cells = {"Phone": ["", "07700 900123\n07700 900124"], "Notes": ["", "1. ring\n2. 3 boxes"]}
    problem = minlat.read(pd.DataFrame({"id": ["Yard", "A"], **cells}), matrix=[[0, 1], [1, 0]])
    write(minlat.solve(problem), tmp_path / "{vehicle}.html")
    text = (tmp_path / "Vehicle 1.html").read_text()
    assert re.findall(r'href="tel:(\d+)', text) == ["07700900123", "07700900124"]
    assert "<bdi>1. ring</bdi>" in text


def test_gpx_has_each_route_in_order_and_reads_back(day, tmp_path):
    write(day, tmp_path / "plan.gpx")
    root = ElementTree.parse(tmp_path / "plan.gpx").getroot()
    assert [child.tag.partition("}")[2] for child in root] == ["metadata", *["wpt"] * 23, *["rte"] * 3]
    for route, element in zip(day.routes, root.findall("rte", GPX), strict=True):
        names = [name.text for name in element.findall("rtept/name", GPX)]
        assert names == [route.depot, *(f"{k}. {stop}" for k, stop in enumerate(route.stops, 1)), route.end]
    first, job = root.find("wpt", GPX), JOBS.set_index("Job No").loc[day.routes[0].stops[0]]
    assert (first.get("lat"), first.get("lon")) == (f"{job.Latitude:.6f}", f"{job.Longitude:.6f}")
    assert job.Address in first.findtext("desc", "", GPX)
    day_start = (job.Latitude, job.Longitude)
    assert (
        f"1. {day.routes[0].stops[0]}"
        in minlat.read(tmp_path / "plan.gpx", depot=day_start, other_columns="private").ids
    )


def test_a_vehicle_that_loses_its_jobs_loses_its_old_page(tmp_path):
    write(working_day(), tmp_path / "{vehicle}.html")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["Ann.html", "Bob.html"]
    write(working_day({"Ann": ["A"]}), tmp_path / "{vehicle}.html")
    assert "No stops" in (tmp_path / "Bob.html").read_text() and not (tmp_path / "Spare.html").exists()


def test_a_replanned_page_says_what_changed(day, tmp_path):
    write(result := replanned(JOBS, CREWS, day), tmp_path / "{vehicle}.html")
    (added,) = (change for change in result.changes if change.stop == "J-new")
    assert "J-new</bdi></b> is added, at 1" in (tmp_path / f"{added.vehicle}.html").read_text()
    assert "has broken down" in (tmp_path / "Van 1.html").read_text()
    assert [route.vehicle for route in result.routes] == [route.vehicle for route in day.routes]  # and their colours


@pytest.mark.parametrize(
    ("name", "message"),
    [("{vehicle}.csv", "only .html and .gpx"), ("a/b/{vehicle}.html", "no folder"), ("a.gpx", "GPX needs latitudes")],
)
def test_what_cannot_be_written_is_refused(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        write(street(), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_names_of_sheets():
    titles = [
        "../../etc",
        "Van",
        "VAN",
        "van (2)",
        "CON",
        "",
        ".",
        "a/b:c",
        "Zoë 東京",
        "x" * 99,
        "x" * 98,
        "Stops",
        "'",
    ]
    assert sheet_names(titles, ["Stops"]) == [
        *(".._.._etc", "Van", "VAN (2)", "van (2) (2)", "CON", "Vehicle", ".", "a_b_c", "Zoë 東京"),
        *("x" * 31, "x" * 23 + " (2)", "Stops (2)", "Vehicle (2)"),
    ]


def test_hostile_text_stays_text_in_every_file(show, tmp_path):
    names = [*dict.fromkeys(name.strip() for name in HOSTILE), "../up", "]]>&amp;", "History", "&P\x00"]
    jobs, crews = sheets(len(names), len(names))
    crews["Technician"], crews["Max stops"] = names, 1
    for heading in ("Job No", "Customer", "Address", "Notes"):
        jobs[heading] = [f"{name}." for name in names]
    jobs["Phone"], jobs["Skill"] = [f"{name} 07700 900123" for name in names], ""
    result = planned(jobs, crews)
    for name in ("out/{vehicle}.html", "out/{vehicle}.gpx", "plan.gpx", "plan.xlsx"):
        write(result, tmp_path / name)
    assert len(list(tmp_path.iterdir())) == 3 and len(list(tmp_path.glob("out/*"))) == 2 * len(names)
    texts = {element.text for element in ElementTree.parse(tmp_path / "plan.gpx").iter()}
    assert texts >= {name for name in names if name.isprintable() and not name.isdecimal()}
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert minlat.read_answer(tmp_path / "plan.xlsx", result.problem).cost == result.cost
    for path in (path for path in tmp_path.glob("out/*.html") if "img" in path.read_text(encoding="utf-8")):
        page = show(path)
        assert page.locator("script, img, bdi *").count() == 0
        links = page.locator("a").evaluate_all("all => all.map(link => link.href)")
        assert all(re.fullmatch(r"tel:\+?\d+|https://www.google.com/maps/dir/\?[\w=&,.]+", link) for link in links)


def test_the_workbook_has_a_sheet_to_print_for_each_vehicle(day, tmp_path):
    write(day, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert (
        shown == ["Stops", "Left out", "Vehicles", "Van 1", "Van 2", "Van 3", "Reading"]
        and book.active.title == "Stops"
    )
    for route in day.routes:
        sheet = book[route.vehicle]
        headings, *rows = sheet.iter_rows(min_row=4, values_only=True)
        assert headings == ("Start", "Until", "Order", "Stop", "Window", "Address", "Phone", "Details")
        stops = [row for row in rows if isinstance(row[2], int)]
        assert [row[3] for row in stops] == route.stops and all(isinstance(row[0], time) for row in rows)
        assert [f"{row[0]:%H:%M}" for row in stops] == [day.problem.clock.moment(start) for start in route.starts]
        assert (sheet.page_setup.orientation, sheet.print_title_rows) == ("landscape", "$4:$4")
        assert sum(column.width for column in sheet.column_dimensions.values()) < 145
        long = [row[0].row for row in sheet.rows if NOTE in str(row[7].value)]
        assert long and all(sheet.row_dimensions[row].height > 40 for row in long)


def test_the_first_sheet_keeps_its_columns_and_shows_a_person_the_clock(day, tmp_path):
    write(day, tmp_path / "plan.xlsx")
    assert list(pd.read_excel(tmp_path / "plan.xlsx", engine="openpyxl").columns) == list(day.to_frame().columns)
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx").active
    shown = [cell.value for cell in sheet[1]]
    assert not any(each.hidden for each in sheet.column_dimensions.values())
    assert shown[:5] == ["order", "stop", "arrival", "vehicle", "kind"] and sheet["C2"].number_format == "hh:mm"
    assert set(JOBS) <= set(shown) and sheet.page_setup.fitToWidth > 1


PRIVATE = ["Card number", "Email", "Price", "Internal notes", "Notes (private)", "Billing address", "Cardholder name"]


@pytest.mark.parametrize("is_replanned", [False, True])
def test_only_the_dispatcher_sees_a_column_that_no_driver_needs(is_replanned, show, tmp_path):
    jobs = JOBS.assign(**{heading: f"secret {index}" for index, heading in enumerate(PRIVATE)}, Load=7)
    result = replanned(jobs, CREWS, planned(jobs, CREWS)) if is_replanned else planned(jobs, CREWS)
    for name in ("drivers/{vehicle}.html", "drivers/{vehicle}.gpx", "drivers/all.gpx", "plan.xlsx"):
        write(result, tmp_path / name)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    sheets = {sheet.title: str(list(sheet.values)) for sheet in book}
    handed = [path.read_text(encoding="utf-8") for path in (tmp_path / "drivers").iterdir()]
    handed += [sheets[route.vehicle] for route in result.routes]
    assert not any("secret" in text or "AC000" in text for text in handed)
    card = show(tmp_path / "drivers" / "Van 2.html").locator(".card.stop").first.inner_text()
    assert all(part in card for part in ("Priority", "Load: 7", "Northumberland"))
    lists = (page := show(result)).locator(".list").first
    assert all(
        f"secret {index}" in lists.inner_text() and heading in sheets["Stops"] for index, heading in enumerate(PRIVATE)
    )
    page.emulate_media(media="print")
    assert "secret" not in page.inner_text("body") and "Load: 7" in lists.inner_text()
    assert {"Email", "Account"} <= {use.column for use in result.problem.details.account if use.role == "private"}
