"""Sheets that have only addresses: their jobs, homes and pickups, the question about the others, and corrections."""

import csv
import json
import os
import subprocess
import sys

import openpyxl
import pytest
from sketched_maps import degrees, metres
from stop_samples import as_workbook, questions_of, save
from typer.testing import CliRunner

import minlat
from minlat import InputError
from minlat.cli import app
from minlat.io.roads import network

pytestmark = pytest.mark.filterwarnings("error::minlat.MinlatWarning")

JOBS = "id,Address,Town\nDepot,1 High St,Ashford\nA,7 High St,Ashford\nB,3 High St,Birley\n"
UNSURE = JOBS + "C,3 High St,\nD,1 Nowhere Lane,Ashford\n"


@pytest.fixture
def options(town):
    return {"map": town, "speed": 30}


@pytest.fixture
def command(town, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path, "town.osm", town.read_bytes())
    return lambda line, *more: CliRunner().invoke(app, [*line.split(), *more], catch_exceptions=False)


def places_of(problem):
    pairs = zip(problem.ids, problem.positions.tolist(), strict=True)
    return {stop: tuple(map(round, metres(lat, lon))) for stop, (lon, lat) in pairs}


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "text",
    [
        JOBS,
        'id,Full address\nDepot,"1 High St, Ashford"\nA,"7 High St\nAshford"\nB,3 High St Birley\n',
        "id;Postcode;Street;Town;House No\nDepot;AB1 2CD;High St;Ashford;1\n"
        "A;;High St;Ashford;7\nB;AB9 8XY;High St;N/A;3\n",
        "id,Nr,Straße,Ort,Billing address\nDepot,1,High St,Ashford,2 Oak Rd\n"
        "A,7,High St,Ashford,2 Oak Rd\nB,3,High St,Birley,\n",
        "id,Address 1,Address 2,Delivery city\nDepot,,1 High St,Ashford\n"
        "A,Flat 2,7 High St,Ashford\nB,3 High St,Rear,Birley\n",
        "id,Address,lat,lon\nDepot,Anywhere,{},{}\nA,7 High St Ashford,,\nB,3 High St Birley,0,0\n".format(
            *degrees(10, 15)
        ),
        'id,Address,GPS\nDepot,Anywhere,"{}, {}"\nA,7 High St Ashford,\nB,3 High St Birley,\n'.format(*degrees(10, 15)),
        'id,Address\nDepot,"{}, {}"\nA,7 High St Ashford\nB,3 High St Birley\n'.format(*degrees(10, 15)),
        "id,Pickup address\nDepot,1 High St Ashford\nA,7 High St Ashford\nB,3 High St Birley\n",
    ],
)
def test_an_address_may_be_in_one_cell_or_in_several(tmp_path, options, text):
    problem = minlat.read(save(tmp_path, "jobs.csv", text), **options)
    assert places_of(problem) == {"Depot": (10, 15), "A": (70, 15), "B": (5030, 15)}
    assert any("at a house" in note for note in problem.notes)


def test_homes_pickups_and_the_depot_option_may_be_addresses(options):
    jobs = as_workbook(
        Jobs=[
            ["Order ID", "Pickup address", "Pickup postcode", "Dropoff address"],
            ["A", "3 High St", "AB9 8XY", "2 Oak Rd"],
            ["B", "", "", "4 Mill Close"],
        ]
    )
    fleet = [
        {"id": "Ann", "Home address": "5 High St", "Home town": "Birley"},
        {"id": "Bob", "Home address": "Muehlenstr 7", "Home town": ""},
        {"id": "Cat"},
    ]
    problem = minlat.read(jobs, fleet=fleet, depot="Rose Cottage, Ashford", **options)
    assert places_of(problem) == {
        **{"A": (915, -100), "B": (200, 80), "Depot": (420, 700)},
        **{"Ann home": (5050, 15), "Bob home": (615, -300), "A pickup": (5030, 15)},
    }
    assert minlat.evaluate(problem, [["A pickup", "A"], ["B"]]).routes[0].depot == "Ann home"


def test_a_fleets_plain_address_is_asked_about(tmp_path, options):
    options |= {"fleet": [{"id": "Ann", "Street": "5 High St", "Town": "Birley"}]}
    (question,) = questions_of(jobs := save(tmp_path, "jobs.csv", JOBS), **options)
    assert places_of(minlat.read(jobs, **question.choices[0].added_to(options)))["Ann home"] == (5050, 15)


def test_a_column_of_addresses_under_another_heading_is_asked_about(tmp_path, options):
    jobs = save(tmp_path, "jobs.csv", "id,Where\nDepot,1 High St Ashford\nA,2 Oak Rd\n")
    (question,) = questions_of(jobs, **options)
    assert places_of(minlat.read(jobs, **question.choices[0].added_to(options)))["A"] == (915, -100)


def test_all_doubts_are_one_question_and_then_are_left_out_with_their_reason(tmp_path, options):
    text = UNSURE.replace("\n", ",,\n").replace(",,", ",pickup_address,status", 1)
    text += "E,2 Oak Rd,,9 Lost Way,\nF,,,,\nG,8 Lost Way,,,cancelled\n"
    jobs, options["fleet"] = save(tmp_path, "jobs.csv", text), [{"id": "Ann", "home": "6 Lost Way"}]
    (question,) = questions_of(jobs, **options)
    assert [each.address for each in question.rows] == [
        "3 High St",
        "1 Nowhere Lane, Ashford",
        "",
        "9 Lost Way",
        "6 Lost Way",
    ]
    assert len(question.as_dict()["rows"][0]["candidates"]) == 2 and "perhaps 3 High Street" in "".join(
        question.lines()
    )
    options = question.choices[0].added_to(options)
    (question,) = questions_of(jobs, **options)
    assert [each.label for each in question.choices] == ["Place it, in a list of your own"]
    problem = minlat.read(jobs, **question.choices[0].added_to(options, {"6 Lost Way": degrees(0, 0)}))
    reasons = {each.stop: each.reason for each in minlat.solve(problem, iterations=20).skipped}
    assert list(reasons) == list("CDEFG") and reasons["F"] == "it has no address"
    assert "'1 Nowhere Lane, Ashford' has no sure place: its street is not on the map" in reasons["D"]


def test_a_depot_is_never_skipped_nor_a_stop_that_was_planned(tmp_path, options):
    skip = options | {"answers": {"address": "skip"}}
    (question,) = questions_of(save(tmp_path, "a.csv", JOBS.replace("1 High", "1 Lost")), **skip)
    assert not question.rows[0].may_skip
    plan = minlat.solve(minlat.read(jobs := save(tmp_path, "jobs.csv", UNSURE), **skip), iterations=20)
    save(tmp_path, "jobs.csv", UNSURE.replace("B,3 High", "B,3 Lost"))
    with pytest.raises(InputError, match="line 4: '3 Lost St, Birley'"):
        minlat.replan(jobs, plan, now=0, iterations=20)


def test_a_map_that_cannot_route_asks_how_to_travel(tmp_path, town, monkeypatch):
    monkeypatch.setattr(network, "why_missing", lambda: "no extra.")
    (question,) = questions_of(jobs := save(tmp_path, "jobs.csv", JOBS), map=town)
    assert len(minlat.read(jobs, **question.choices[0].added_to({"map": town}, 20)).ids) == 3


def test_options_that_cannot_apply_are_refused(tmp_path, options):
    with pytest.raises(InputError, match=r"no coordinates .* give a map of their area with map="):
        minlat.read(jobs := save(tmp_path, "jobs.csv", JOBS))
    with pytest.raises(InputError, match=r"map option does not apply, because .* has no addresses"):
        minlat.read([{"id": "Depot", "lat": 50.1, "lon": 10.1}], **options)
    with pytest.raises(InputError, match="closed option does not apply, because the speed option gives"):
        minlat.read(jobs, closed=(50, 10), **options)
    assert questions_of(jobs, places=tmp_path / "mistyped.csv", **options)[0].code == "new-places"


@pytest.mark.parametrize(
    ("places", "expected"),
    [
        ('address,lat,lon\n"7 HIGH STREET, ashford",{},{}\n', {"A": "places"}),
        ("Latitude;Longitude;Town;Street\n{};{};Ashford;High St. 7\n", {"A": "places"}),
        ("address,lat,lon\n7 High St,{},{}\n", {"A": "places"}),
        ("address,lat,lon\n3 High St,{},{}\n", {}),
        ('address,lat,lon\n"2 Oak Road, Ashford, AB1 7GH",{},{}\n', {"D": "places"}),
        ("postcode,lat,lon\nab98xy,{},{}\nAB1 9ZZ,,\n", {"B": "postcode"}),
    ],
)
def test_the_firms_own_list_beats_the_map(tmp_path, town, places, expected):
    jobs = {
        "A": "Flat 2, 7 High St, Ashford",
        "B": "3 High St, Birley AB9 8XY",
        "C": "3 High St, Ashford",
        "D": "2 Oak Rd",
    }
    path = save(tmp_path, "places.csv", places.format(50.5, 10.5))
    matches = dict(zip(jobs, minlat.locate(list(jobs.values()), map=town, places=path), strict=True))
    assert {stop: each.match for stop, each in matches.items() if each.lat == 50.5} == expected
    assert all(each.match == "house" for stop, each in matches.items() if stop not in expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("address,lat,lon\n1 A St,50.1,10.1\n2 A St,north,10.1\n", "line 3: the place 'north'"),
        ("address,lat,lon\n1 A St,150.1,10.1\n", "line 2: .* Are lat and lon swapped"),
        ("address,x,y\n1 A St,1,2\n", "are no list of places"),
        ("address,lat,lon,minlat_format\n1 A St,50.1,10.1,2\n", "format '2', .* Upgrade minlat"),
    ],
)
def test_a_faulty_list_is_refused_with_its_place(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        minlat.locate(["1 A St"], places=save(tmp_path, "places.csv", text))


def test_a_list_that_contradicts_itself_places_nothing(tmp_path, town):
    path = save(tmp_path, "places.csv", "address,lat,lon\n2 Oak Rd,50.1,10.1\n2 Oak Road,50.2,10.1\n")
    (match,) = minlat.locate(["2 Oak Rd"], places=path, map=town)
    assert match.lat is None and len(match.candidates) == 2


def test_a_list_in_the_first_format_still_opens():
    path = os.path.join(os.path.dirname(__file__), "places-format-1.csv")
    assert [(each.lat, each.lon) for each in minlat.locate(["Mühlenstraße 7", "=1 Odd St"], places=path)] == [
        (50.1, 10.2),
        (50.3, 10.4),
    ]


def test_corrections_leave_the_rest_of_the_firms_list_as_it_is(tmp_path):
    text = "Our places;;;\nPLZ;Breitengrad;Längengrad;Kunde\n09490;47,14;9,52;Müller & Söhne\n"
    path = save(tmp_path, "places.csv", text)
    answers = {"address:=1 Odd St": "50.3,10.4", "address:9490": "47.2,9.6"}
    minlat.locate(["9490"], places=path, answers=answers)
    assert path.read_text(encoding="utf-8-sig").splitlines() == [
        "Our places;;;",
        "PLZ;Breitengrad;Längengrad;Kunde;address;minlat_format",
        "09490;47,200000;9,600000;Müller & Söhne;;",
        ";50,300000;10,400000;;'=1 Odd St;1",
    ]
    assert [each.lat for each in minlat.locate(["=1 Odd St", "Landstr. 5, 9490 Vaduz"], places=path)] == [50.3, 47.2]
    assert [each.name for each in tmp_path.iterdir()] == ["places.csv"]


def test_locate_adds_three_columns_and_keeps_what_is_filled_in(command, tmp_path):
    save(tmp_path, "jobs.csv", UNSURE)
    run = command("locate jobs.csv --map town.osm -o found.csv")
    assert run.exit_code == 0 and "3 of 5: 3 house" in run.stdout and "line 5: '3 High St'" in run.stdout
    rows = rows_of("found.csv")
    assert list(rows[0]) == ["id", "Address", "Town", "lat", "lon", "match"]
    assert [(bool(row["lat"]), row["match"]) for row in rows] == [(True, "house")] * 3 + [(False, "")] * 2
    save(
        tmp_path, "found.csv", (tmp_path / "found.csv").read_text().replace("3 High St,,,", "3 High St,,50.001,10.002")
    )
    assert "1 corrected in minlat-places.csv" in command("locate found.csv --map town.osm -o again.xlsx").stdout
    assert [row[5] for row in openpyxl.load_workbook("again.xlsx").active.values][1:] == [*["house"] * 3, "given", None]
    said = json.loads(command("locate jobs.csv --map town.osm --json").stdout)["addresses"]
    assert [each["match"] for each in said] == [*["house"] * 3, "places", ""]
    assert command("solve found.csv --answer no-place=skip --iterations 20").exit_code == 2
    assert command("solve found.csv --answer address=skip --iterations 20").exit_code == 0
    assert "would replace a file that is read" in command("locate jobs.csv --map town.osm -o jobs.csv").stderr


def test_locate_takes_pickups_homes_and_a_column_of_the_firms_called_match(town, tmp_path):
    sheet = [{"Address": "2 Oak Rd", "match": "Derby", "Pickup address": "Mill Close", "Home street": "2 Oat Rd"}]
    minlat.locate(sheet, map=town, output=tmp_path / "found.csv")
    (row,) = rows_of(tmp_path / "found.csv")
    assert [row[key] for key in ("match", "address match", "pickup_match", "home_match")] == [
        "Derby",
        "house",
        "street",
        "house",
    ]


def test_a_plan_says_how_each_stop_was_placed_and_opens_again(command, tmp_path):
    save(tmp_path, "jobs.csv", JOBS + "C,35 High St,Ashford\n")
    assert (
        command(
            "solve jobs.csv --map town.osm --speed 30 --iterations 20 -o plan.json -o plan.csv -o {vehicle}.html"
        ).exit_code
        == 0
    )
    assert any(row["address match"].startswith("interpolation: 35 High Street") for row in rows_of("plan.csv"))
    assert "interpolation" not in (tmp_path / "Vehicle 1.html").read_text()
    for line in (
        "check plan.json",
        "check jobs.csv plan.json",
        "replan jobs.csv plan.json --now 10s --iterations 20 --map town.osm",
    ):
        assert command(line).exit_code == 0, line
    assert command("layout jobs.csv --map town.osm").exit_code == 0


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="it needs a terminal")
def test_a_terminal_places_them_once(command, tmp_path):
    save(tmp_path, "jobs.csv", UNSURE + "E,2 Lost Way,\n")
    ours, theirs = os.openpty()
    line = "solve jobs.csv --map town.osm --speed 30 --algorithm exact"
    with subprocess.Popen(
        [sys.executable, "-m", "minlat", *line.split()], stdin=theirs, stderr=theirs, stdout=subprocess.DEVNULL
    ) as run:
        os.write(ours, b"2\n2\nsomewhere\n50.001, 10.002\n0\n")
        assert run.wait(timeout=300) == 0
    os.close(ours), os.close(theirs)
    kept = rows_of("minlat-places.csv")
    assert [row["address"] for row in kept] == ["3 High St", "1 Nowhere Lane, Ashford"] and kept[1][
        "lat"
    ] == "50.001000"
    run = command(line, "--json")
    assert run.exit_code == 0 and [each["stop"] for each in json.loads(run.stdout)["skipped"]] == ["E"]
