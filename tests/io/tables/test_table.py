import csv
import datetime
import gzip

import numpy as np
import pandas as pd
import pytest
from stop_samples import IDS, STOPS, as_text, as_workbook, save, seconds_apart, times_of

from minlat import InputError, MinlatWarning
from minlat.io.read import read

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = as_text(STOPS)
HEADER, *BODY = STOPS
VARIANTS = {
    "clean.csv": CLEAN,
    "mark.csv": CLEAN.encode("utf-8-sig"),
    "utf16.txt": as_text(STOPS, "\t").encode("utf-16"),
    "utf16-unmarked.csv": CLEAN.encode("utf-16-be"),
    "crlf.csv": CLEAN.replace("\n", "\r\n"),
    "cr.csv": CLEAN.replace("\n", "\r"),
    "tabs.tsv": as_text(STOPS, "\t"),
    "semicolons.csv": as_text(STOPS, ";"),
    "decimal-commas.csv": as_text(STOPS, ";", ","),
    "quoted-decimal-commas.csv": as_text(STOPS, ",", ","),
    "all-quoted.csv": as_text(STOPS, quoting=csv.QUOTE_ALL),
    "sep.csv": "sep=;\n" + as_text(STOPS, ";", ","),
    "title.csv": "Round of Monday, north\nDIMENSION: large\n\n" + as_text(STOPS, ";", ","),
    "padded-title.csv": "Name,Monday,,,,\n" + CLEAN,
    "gaps.csv": "\n" + CLEAN.replace("\n", "\n,,,,,\n\n"),
    "trailing.csv": CLEAN.replace("\n", ",,\n"),
    "second-page.csv": as_text([*STOPS[:3], HEADER, *STOPS[3:]]),
    "headings.csv": as_text([[" NAME", "Latitude ", "LNG", "PRIORITY", "Service time (s)", "note"], *BODY]),
    "packed.csv.gz": gzip.compress(CLEAN.encode()),
    "book.xlsx": as_workbook(stops=STOPS),
    "offset.xlsx": as_workbook(stops=[["Monday"], [], *(["", *row] for row in STOPS)]),
    "cover.xlsx": as_workbook(cover=[["Read me"]], empty=[], stops=STOPS),
    "numbers-as-text.xlsx": as_workbook(stops=[list(map(str, row)) for row in STOPS]),
    "book-misnamed.csv": as_workbook(stops=STOPS),
}


def assert_is_the_round(problem):
    assert problem.ids == IDS
    assert problem.weights.tolist() == [0, 2.5, 2, 1]
    assert problem.service.tolist() == [0, 600, 1200, 300]
    expected = [[seconds_apart(a[1:3], b[1:3]) for b in BODY] for a in BODY]
    np.testing.assert_allclose(times_of(problem), expected, atol=0.05)
    assert problem.details.columns["note"] == tuple(row[5] for row in BODY)
    assert len(problem.details.columns) == len(HEADER)


@pytest.mark.parametrize("name", VARIANTS)
def test_every_way_of_saving_gives_the_same_problem(tmp_path, name):
    assert_is_the_round(read(save(tmp_path, name, VARIANTS[name])))


def test_a_windows_code_page_is_read_with_a_warning(tmp_path):
    with pytest.warns(MinlatWarning, match="Café"):
        assert_is_the_round(read(save(tmp_path, "stops.csv", CLEAN.encode("cp1252"))))


def test_frames_and_structured_arrays():
    frame = pd.DataFrame(BODY, columns=HEADER)
    indexed = frame.set_index("name")
    for source in (frame, frame.convert_dtypes(), indexed, indexed.rename_axis(None), frame.to_records(index=False)):
        assert_is_the_round(read(source))


def test_details_keep_the_table_and_state_the_assumptions(tmp_path):
    problem = read(save(tmp_path, "monday.csv", CLEAN))
    details = problem.details
    assert problem.name == "monday"
    assert list(details.columns) == HEADER
    assert details.columns["lat"][0] == "52.1958"
    assert problem.places.geographic and problem.clock.in_seconds
    assert problem.positions[1].tolist() == [-0.0391, 52.2003]
    for phrase in ("assumed 30 km/h", "higher number means earlier", "service (in seconds)"):
        assert phrase in " ".join(problem.notes)


def test_id_beats_name_and_rows_are_numbered_without_either(tmp_path):
    assert read(save(tmp_path, "a.csv", "name,id,x,y\nA,07,0,0\nA,7,3,4\n")).ids == ("07", "7")
    assert read(save(tmp_path, "a.xlsx", as_workbook(s=[["id", "x", "y"], [7, 0, 0], [8.0, 3, 4]]))).ids == ("7", "8")
    assert read(save(tmp_path, "b.csv", "x,y\n0,0\n3,4\n")).ids == (0, 1)


def test_no_column_is_lost_for_its_heading(tmp_path):
    problem = read(save(tmp_path, "a.csv", ",x,y,note,note\na,0,0,b,c\n"))
    assert list(problem.details.columns) == ["column 1", "x", "y", "note", "note (2)"]


def test_columns_can_be_chosen_and_switched_off(tmp_path):
    path = save(tmp_path, "a.csv", "Kunde;Breite;Länge;weight\nA;52,2;0,1;0 kg\nB;52,3;0,1;2 kg\n")
    problem = read(path, columns={"id": "kunde", "lat": "Breite", "lon": "Länge", "weight": ""}, speed=60, depot="A")
    assert (problem.ids, problem.weights.tolist()) == (("A", "B"), [1, 1])
    assert times_of(problem)[0][1] == pytest.approx(seconds_apart((52.2, 0.1), (52.3, 0.1), 60))


def test_empty_weights_and_service_times_take_their_defaults_and_say_so(tmp_path):
    problem = read(save(tmp_path, "a.csv", "id,x,y,weight,service\nA,0,0,2,5\nB,3,4\n"), depot="A")
    assert (problem.weights.tolist(), problem.service.tolist()) == ([2, 1], [5, 0])
    assert "An empty weight counts as 1: 'B'." in problem.details.notes
    assert not problem.clock.in_seconds


@pytest.mark.parametrize(
    ("heading", "cell", "seconds"),
    [
        ("service", "0:05:00", 300),
        ("service", "5 min", 300),
        ("service", datetime.time(0, 5), 300),
        ("service", datetime.timedelta(hours=3), 10800),
        ("Service (min)", 5, 300),
        ("service_minutes", "0:00:30", 30),
        ("ServiceHours", 0.5, 1800),
    ],
)
def test_service_times(tmp_path, heading, cell, seconds):
    book = as_workbook(stops=[["lat", "lon", heading], [52.2, 0.1, 0], [52.3, 0.1, cell]])
    assert read(save(tmp_path, "a.xlsx", book), depot=0).service.tolist() == [0, seconds]


@pytest.mark.parametrize("cell", ["-33.5", "\u221233,5", "33.5°S", "S 33.5", "33°30'S", "33° 29' 60'' s"])
def test_angles(cell):
    assert read(pd.DataFrame({"lat": [cell], "lon": [18]})).positions[0, 1] == pytest.approx(-33.5)


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("x,y\n1.234,0\n", 1.234),
        ("x;y\n1,234;0,5\n", 1.234),
        ("x;y\n1.234,5;0\n", 1234.5),
        ('x,y\n"1,234,567",0\n', 1234567),
        ("x;y\n1\u00a0234,5;0\n", 1234.5),
    ],
)
def test_numbers_with_one_reading(tmp_path, text, x):
    assert read(save(tmp_path, "a.csv", text)).positions[0, 0] == x


@pytest.mark.parametrize(
    ("text", "mark"), [("x;y\n1.234;0,5\n", "point"), ('x,y\n"1,234",0.5\n', "comma"), ("x;y\n1.234;0\n", "point")]
)
def test_a_mark_with_two_readings_is_asked_about(tmp_path, text, mark):
    with pytest.raises(InputError, match=r"what does 1.234 mean"):
        read(path := save(tmp_path, "a.csv", text))
    for answer in ("point", "comma"):
        assert read(path, answers={"decimal": answer}).positions[0, 0] == (1.234 if answer == mark else 1234)


TOWN = "name,lat,lon\nDepot,52.20,0.10\nB,52.21,0.11\nC,52.22,0.12\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TOWN + "\nD,north,0.1\n", r"a.csv, line 6: stop 'D': the latitude 'north' is not a number. Give decimal"),
        (TOWN + "D,,0.1\n", r"line 5: stop 'D': the latitude is empty. Fill it in"),
        (TOWN + "D,nan,0.1\n", r"line 5: .*'nan' is not a number"),
        (
            TOWN.replace("name", "id") + "B,52.2,0.1\n",
            r"line 5: the id 'B' is already used in line 3. Give each stop its own id",
        ),
        (TOWN + ",52.2,0.1\n", r"line 5: the 'name' cell is empty"),
        (TOWN + "D,0.13,52.2\n", r"line 5: stop 'D' is \d+ km from the others.*swapped\?"),
        ("name,lat,lon\nA,49.2,-123.1\nB,49.3,-123.1\nC,49.2,-123.2\nD,49.25,123.1\n", "'D' is far from the others"),
        (TOWN + "D,0.13 E,52.2 N\n", r"line 5: .*swapped\?"),
        ("Title\nname,lat,lon\nA,139.7,35.7\n", r"line 3: stop 'A': latitude 139.7 is outside -90..90. Are lat and"),
        (TOWN + "D,52,2,0,1\n", r"line 5: there are more cells than the 3 headings"),
        (TOWN + '"D,52.2,0.1\nE,52.2,0.1\n', r"line 5: a quote opens a cell that never ends"),
        ('id,x,y,note\nA,0,0,"two\nlines"\nB,?,0\n', r"line 4: stop 'B'"),
        ("id,x,y,weight\nA,0,0,1\nB,1,1,-2\n", r"line 3: stop 'B': the weight -2 is negative. Use zero or more"),
        ("id,x,y,priority\nA,0,0,\nB,1,1,gold\n", "what does 'gold' mean in 'priority'"),
        ("id,x,y,service\nA,0,0,5:00\n", "in hours and minutes, or in minutes and seconds"),
        ("id,x,y,service\nA,0,0,5:00\nB,1,1,5\n", r"line 2: .*'5:00' could be hours and minutes.*0:05:00"),
        ('x,y\n"1,234",0\n', "what does 1,234 mean"),
        ("x,y,Priority,priority\n0,0,1,1\n", r"'Priority', 'priority' could each be the weight"),
        ("x,y,y\n0,0,1\n", r"could each be the y"),
        ("name,lat\nA,1\n", r"none gives lon"),
        ("name,street\nA,High Street\n", r"no coordinates.*'name', 'street'.*matrix="),
        ("Klant,Breedte,Lengte\nA,52.2,0.1\nB,52.3,0.1\n", r'no coordinates.*columns={"lat": HEADING'),
        ("A,52.2,0.1\nB,52.3,0.1\nC,52.4,0.1\nD,52.5,0.1\n", r"needs headings"),
        ("name,lat,lon\n", r"holds no stops"),
        ("", r"a.csv is empty"),
        ("\n,,\n \n", r"a.csv is empty"),
        (b"PK\x03\x04 cut short", r"cannot be read as a workbook"),
    ],
)
def test_refusals_name_the_place_and_the_cure(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, "a.csv", text))
