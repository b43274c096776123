"""Addresses on a made-up map, whose right places are known, and on real ones."""

import csv
import math
import os
import random
import signal
import subprocess
import sys
import time

import pytest
import typed_addresses
from sketched_maps import Sketch, metres, two_towns

import minlat
from minlat import InputError, limits
from minlat.geo.addresses.words import street_name

SEVEN = (70, 15)


def found(town, address, **options):
    (match,) = minlat.locate([address], map=town, **options)
    return match


def is_at(match, place, within=3):
    return match.lat is not None and math.dist(metres(match.lat, match.lon), place) <= within


@pytest.mark.parametrize(
    "address",
    [
        "7 High Street, Ashford",
        "7 high st ashford",
        "HIGH ST. 7, AB1 2CD",
        "7, High Street\nAshford\nab12cd",
        "Flat 3, 7 High St, Ashford, England",
        "Apt. 2B 7 High Street Ashford AB1 2CD UK",
        "7 High St #12, Ashford",
        "3/7 High St, Ashford",
        "2nd floor, 7 High Street (ring twice), AB1",
        "Smith & Sons Ltd, 7 High Street, Ashford, Someshire",
        "No. 7 Hihg Street, Ashfrod",
        "7 High Stret, Ashford",
        "7 HighStreet Ashford",
        "7High St, Ashford",
        "7 High St Posttown Gardens AB1 2CD",
        "Ashford, High Street 7",
        "\uff17\u00a0High Street,\tAshford",
    ],
)
def test_a_house_is_found_however_it_is_typed(town, address):
    match = found(town, address)
    assert is_at(match, SEVEN) and (match.match, match.reason) == ("house", "")
    assert "High Street" in match.found


@pytest.mark.parametrize(
    ("spelt", "number"),
    [
        ("Twenty-First", 21),
        ("One Hundredth", 100),
        ("One Hundred Fourteenth", 114),
        ("Two Hundred and Twenty-Sixth", 226),
        ("Two Hundred Thirtieth", 230),
    ],
)
def test_a_numbered_street_may_be_spelt_out(spelt, number):
    assert street_name(f"{spelt} Street").core == street_name(f"{number} Street").core == f"<{number}>"
    assert street_name("Two Hundred Acre Lane").core == "twohundredacre"


@pytest.mark.parametrize(
    ("address", "kind", "place"),
    [
        ("3 High Street, Birley", "house", (5030, 15)),
        ("3 High Street AB9 8XY", "house", (5030, 15)),
        ("12 A St. Mary's Av", "house", (420, 300)),
        ("22 Saint Marys Avenue", "house", (380, 500)),
        ("Muehlenstr. 7", "house", (615, -300)),
        ("Muhlen-Strasse 7", "house", (615, -300)),
        ("Mu\u0308hlenstrase 7", "house", (615, -300)),
        ("Mühlenstr 9", "house", (615, -600)),
        ("100 W Fifth St", "house", (815, 100)),
        ("100 5th St W", "house", (815, 100)),
        ("Rose Cottage, St Mary's Ave", "house", (420, 700)),
        ("Rose Cottage", "house", (420, 700)),
        ("2 Oak Rd", "house", (915, -100)),
        ("12 St Marys Ave", "interpolation", (420, 300)),
        ("35 High Street, Ashford", "interpolation", (350, 15)),
        ("71 High Street, Ashford", "interpolation", (710, 0)),
        ("140 W 5 St", "interpolation", (815, 500)),
        ("4 Mill Close", "street", (200, 80)),
        ("Mill Cl, Ashford", "street", (200, 80)),
    ],
)
def test_each_match_says_how_good_it_is(town, address, kind, place):
    match = found(town, address)
    assert match.match == kind and is_at(match, place)


@pytest.mark.parametrize(
    ("address", "reason"),
    [
        ("3 High Street", "several places"),
        ("7 High Street", "another town has a street of that name"),
        ("7 High Street, Birley", "the street, but not that number"),
        ("7 High Street, AB9 8XY", "the street, but not that number"),
        ("7 High Street, Carlton", "does not know 'carlton'"),
        ("7 High Street, ZZ9 9ZZ", "does not have it in that postcode"),
        ("Mühlenstraße 7, Birley", "does not have it in Birley"),
        ("999 High Street, Ashford", "not that number"),
        ("999 Mill Close", "not that number"),
        ("High Street, Ashford", "no house number"),
        ("Flat 7, High Street, Ashford", "no house number"),
        ("7 High Road, Ashford", "a like name"),
        ("100 East 5th Street", "a like name"),
        ("100 West 6th Street", "not on the map"),
        ("7 Old High Street, Ashford", "not on the map"),
        ("7 High Street Extension, Ashford", "not on the map"),
        ("999 High Street 7, Ashford", "not that number"),
        ("4 Mull Close", "a like name"),
        ("Lost Lane 2, Oak", "not on the map"),
        ("Lost Lane 100, #5, Ashford", "not on the map"),
        ("2 Oak Road Carlton", "does not know 'carlton'"),
        ("2 Oal Road", "several places"),
        ("1 Nowhere Lane, Ashford", "not on the map"),
        ("Ashford", "no street"),
        ("AB1 2CD", "no street"),
        ("High St & Oak Rd", "a street corner"),
        ("Jubilee Playground", "a named place"),
        ("Corner Coffee", "a named place"),
        ("?", "not on the map"),
        ("1 " * 60, "more words and numbers than the limit"),
    ],
)
def test_a_wrong_place_is_worse_than_none(town, address, reason):
    match = found(town, address)
    assert (match.lat, match.lon, match.match) == (None, None, "") and reason in match.reason


def test_the_rivals_are_the_candidates(town):
    places = sorted(metres(each.lat, each.lon) for each in found(town, "3 High Street").candidates)
    assert [round(east) for east, _ in places] == [30, 5030]
    assert "Saint Mary's Avenue" in found(town, "5 Marys Avenue").candidates[0].name


@pytest.mark.parametrize(
    "address", ["High St & Oak Rd", "corner of Oak Road and High Street, Ashford", "Oak Rd / High St"]
)
def test_a_corner_is_used_once_an_answer_says_so(town, address):
    match = found(town, address, answers={"landmarks": "use"})
    assert match.match == "corner" and is_at(match, (900, 0))


def test_a_list_whose_houses_the_map_has_vouches_for_a_contested_one(town):
    mapped = [f"{number} High Street, Ashford" for number in (*range(1, 20), 31, 41)]
    unmapped = [f"{number} Long Road" for number in range(1, 9)]
    assert is_at(minlat.locate(["7 High Street", *mapped], map=town)[0], SEVEN)
    assert minlat.locate(["7 High Street", *mapped, *unmapped], map=town)[0].lat is None
    assert minlat.locate(["3 High Street", *mapped], map=town)[0].lat is None


def test_numbers_that_name_their_block(tmp_path, map_cache):
    sketch = Sketch()
    sketch.road((0, 0), (900, 0), name="226th Street")
    for at, number in enumerate(["90-02", "90-06", "90-10", "90-92", "91-02", "114-128"]):
        sketch.house(at * 100, 10, number, "226th Street")
    path = sketch.save(tmp_path / "blocks.osm")
    typed = {"90-6": 100, "9010": 200, "90 92": 300, "114128": 500, "90-08": 150}
    for match, east in zip(minlat.locate([f"{each} 226 St" for each in typed], map=path), typed.values(), strict=True):
        assert is_at(match, (east, 10)), match
    assert [each.lat for each in minlat.locate(["92 226th St", "90-98 226th St"], map=path)] == [None, None]


def test_what_an_editor_added_is_read_and_what_it_deleted_is_not(town, tmp_path):
    head, body = town.read_text(encoding="utf-8").split('<osm version="0.6">')
    tags = "<tag k='addr:housenumber' v='{}'/><tag k='addr:street' v='Long Road'/>"
    new = f"<node id='-5' action='modify' lat='50.0001' lon='10.02'>{tags.format(1)}</node>"
    gone = f"<node id='9999' action='delete' lat='50.0001' lon='10.03'>{tags.format(2)}</node>"
    lines = body.removesuffix("</osm>").strip().splitlines()
    nodes, rest = [each for each in lines if "<node" in each], [each for each in lines if "<node" not in each]
    for name, parts in (("josm", [new, gone, *lines]), ("ways-first", [*rest, new.replace("-5", "9998"), *nodes])):
        (path := tmp_path / f"{name}.osm").write_text(
            "\n".join([head.strip(), '<osm version="0.6">', *parts, "</osm>"]), "utf-8"
        )
        matches = minlat.locate(["1 Long Road, Ashford", "2 Long Road", "12a St Marys Ave", "Mill Close"], map=path)
        assert [each.match for each in matches] == ["house", "", "house", "street"], name


def test_an_address_past_the_limit_is_refused_with_its_place(town):
    with pytest.raises(InputError, match=f"entry 2: the address is longer than the limit of {limits.LONGEST_ADDRESS}"):
        minlat.locate(["7 High Street", "x" * 10**6], map=town)


def start(path):
    heeds_ctrl_c = "signal.signal(signal.SIGINT, signal.default_int_handler)"  # a background job ignores it
    code = f"import logging, signal, sys, minlat; logging.basicConfig(level='INFO'); {heeds_ctrl_c}; "
    code += "print(minlat.locate(['2 Oak Road'], map=sys.argv[1])[0].match)"
    return subprocess.Popen(
        [sys.executable, "-c", code, path], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


@pytest.fixture
def maps(tmp_path, monkeypatch):
    monkeypatch.setenv("MINLAT_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "maps"


def test_two_runs_at_once_index_it_once_and_damage_has_it_indexed_again(tmp_path, maps):
    path = two_towns().save(tmp_path / "town.osm")
    said = [run.communicate() for run in [start(path), start(path)]]
    assert [out for out, _ in said] == ["house\n"] * 2
    assert sum(log.count("indexing its addresses") for _, log in said) == 1
    (index,) = maps.glob("*-addresses/map.sqlite")
    index.write_bytes(index.read_bytes().replace(b"Oak", b"\0\0\0").replace(b"oak", b"\0\0\0"))
    assert found(path, "2 Oak Road").match == "house"


@pytest.mark.skipif(os.name == "nt", reason="it sends a POSIX signal")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_leaves_no_index(town, maps, name):
    run, deadline = start(town), time.monotonic() + 60
    while not any(maps.glob("*.draft-*/log")):
        assert time.monotonic() < deadline
        time.sleep(0.002)
    run.send_signal(getattr(signal, name))
    assert not run.communicate()[0] and not list(maps.glob("*-addresses"))
    assert found(town, "2 Oak Road").match == "house"


def test_a_map_that_is_cut_short_is_explained(town, tmp_path):
    (cut := tmp_path / "cut.osm").write_bytes(town.read_bytes()[:3000])
    with pytest.raises(InputError, match=r"indexing its addresses failed \(XML.*Check that the file is whole"):
        found(cut, "2 Oak Road")


@pytest.mark.parametrize("name", ["queens-village", "liechtenstein"])
def test_real_addresses_as_people_type_them(data, map_cache, name):
    path, rng = data / "maps" / f"{name}.osm.pbf", random.Random(1)
    houses = rng.sample(typed_addresses.houses_in(path), 600)
    matches = minlat.locate([typed_addresses.typed(each, rng) for each in houses], map=path)
    errors = [typed_addresses.metres(*pair) for pair in zip(matches, houses, strict=True) if pair[0].match]
    assert sum(error <= 60 for error in errors) >= 0.95 * len(houses) and max(errors) <= 300
    assert not [
        each for each in minlat.locate([typed_addresses.absent(each, rng) for each in houses], map=path) if each.match
    ]


def test_a_citys_own_list_on_a_thin_map(data, map_cache):
    with (data / "maps" / "vancouver-heritage-sites.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file, delimiter=";") if row["geo_point_2d"]]
    sheet = [{key: row[key] for key in ("streetnumber", "streetname")} for row in rows]
    sites = [typed_addresses.House("", "", "", "", *map(float, row["geo_point_2d"].split(","))) for row in rows]
    pairs = zip(minlat.locate(sheet, map=data / "maps" / "vancouver.osm.pbf"), sites, strict=True)
    errors = sorted(typed_addresses.metres(*pair) for pair in pairs if pair[0].match)
    assert len(errors) > 350 and errors[len(errors) // 2] < 50 and errors[-1] <= 300
