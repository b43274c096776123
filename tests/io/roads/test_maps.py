"""With the real OSRM: in this process, and as osrm-routed on loopback."""

import csv
import json
import os
import pickle
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import numpy as np
import osmium
import pandas as pd
import pytest
from stop_samples import save

import minlat
from minlat import InputError, MinlatWarning
from minlat.geo.map_file import MapFile
from minlat.geo.shapes import Shapes
from minlat.io.roads import network

pytest.importorskip("osrm")
pytestmark = [pytest.mark.filterwarnings("error::minlat.MinlatWarning"), pytest.mark.usefixtures("map_cache")]

BLOCK = Path(__file__).with_name("block.osm")
STOPS = "id,lat,lon\nDepot,50.005,10.018\nWest,50.0001,10.002\nEast,50.0001,10.008\n"
ACROSS, UP = 715, 556  # the block's sides, in metres


@pytest.fixture(scope="module")
def block(tmp_path_factory):
    path = tmp_path_factory.mktemp("map") / "block.osm.pbf"
    with osmium.SimpleWriter(path) as writer:
        for entity in osmium.FileProcessor(BLOCK):
            writer.add(entity)
    return path


@pytest.fixture
def stops(tmp_path):
    return save(tmp_path, "stops.csv", STOPS)


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("MINLAT_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "maps"


@contextmanager
def routed(path, *flags):
    """Its default address is every one of the machine's."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    folder = network.prepared(file := MapFile(str(path)), Shapes(file), "car")
    command = [network.tool("routed"), "--ip", "127.0.0.1", "--port", str(port), *flags, network.BASE]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as server:
        try:
            wait_until(lambda: is_open(port))
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def is_open(port):
    with socket.socket() as probe:
        return not probe.connect_ex(("127.0.0.1", port))


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def route_of(result, tmp_path):
    minlat.write(result, tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    return features[-1], [feature["properties"] for feature in features[:-1]]


def test_a_one_way_street_binds_a_car_and_not_a_walker(block, stops):
    by_car, by_bike, on_foot = (minlat.read(stops, map=block, profile=each).matrix() for each in (None, "bike", "foot"))
    assert by_car[2, 1] > 3 * by_car[1, 2]
    assert on_foot[2, 1] == on_foot[1, 2] == pytest.approx(0.6 * ACROSS / (5 / 3.6), rel=0.02)
    assert by_car[1, 2] < by_bike[1, 2] < on_foot[1, 2]


def test_the_outputs_follow_the_roads(block, stops, tmp_path):
    result = minlat.evaluate(minlat.read(stops, map=block), [["East", "West"]])
    line, points = route_of(result, tmp_path)
    corners = [[10.0, 50.005], [10.0, 50.0], [10.01, 50.0], [10.01, 50.005], [10.0, 50.005], [10.0, 50.0]]
    assert [point for point in line["geometry"]["coordinates"][2:] if point in corners] == corners
    legs = [2.6 * ACROSS + UP, 1.4 * ACROSS + 2 * UP]
    assert [point["leg_metres"] for point in points[1:]] == pytest.approx(legs, rel=0.01)
    assert line["properties"]["metres"] == pytest.approx(sum(legs), rel=0.01)
    for extension in ("html", "svg", "gpx"):
        minlat.write(result, tmp_path / f"plan.{extension}")
    page = (tmp_path / "plan.html").read_text()
    assert "4.5 km" in page and 'class="streets' in page and "OpenStreetMap" in page
    assert "4.5 km" in (tmp_path / "plan.svg").read_text()
    minlat.write(result, tmp_path / "plan.geojson")
    assert all("OpenStreetMap" in (tmp_path / name).read_text() for name in ("plan.gpx", "plan.geojson"))
    assert (tmp_path / "plan.gpx").read_text().count("<trkpt") == len(line["geometry"]["coordinates"])


def test_the_smallest_streets_give_way(block, stops):
    roads, low, high = minlat.read(stops, map=block).details.roads, np.array([9, 49]), np.array([11, 51])
    assert [[street.rank for street in roads.streets(low, high, most)] for most in (11, 10, 8)] == [
        [4, 4, 1, 4, 6],
        [4, 4, 1, 4],
        [1],
    ]
    assert [street.points.tolist() for street in roads.streets(np.array([10.015, 50]), high, 99)] == [
        [[10.02, 50.005], [10.01, 50.005], [10.0, 50.005]]
    ]


def test_a_server_gives_what_the_map_gives_and_may_then_go(block, stops, tmp_path):
    fleet = [minlat.Vehicle("Van", start=(50.005, 10.001), end=(50.005, 10.001))]
    ours = minlat.read(stops, map=block, fleet=fleet)
    with routed(block) as url:
        theirs, later = (minlat.read(stops, osrm=url, fleet=fleet) for _ in range(2))
        drawn = [route_of(minlat.evaluate(each, [["East", "West"]]), tmp_path) for each in (ours, theirs)]
    assert ours.matrix().tolist() == theirs.matrix().tolist() and drawn[0] == drawn[1]
    with pytest.warns(MinlatWarning, match="drawn as straight lines"):
        line, _ = route_of(minlat.evaluate(later, [["East", "West"]]), tmp_path)
    assert len(line["geometry"]["coordinates"]) == 4
    minlat.write(minlat.evaluate(later, [["East", "West"]]), tmp_path / "plan.html")
    assert "drawn as straight lines" in (tmp_path / "plan.html").read_text()


@pytest.mark.parametrize(
    "flags", [("--max-header-size", "900"), ("--max-table-size", "20", "--max-viaroute-size", "20")]
)
def test_a_server_with_low_limits_gets_smaller_requests(block, flags, tmp_path):
    stops = pd.DataFrame({"lat": 50.0001, "lon": np.linspace(10.001, 10.009, 60), "is_depot": np.arange(60) == 0})
    ours, route = minlat.read(stops, map=block), [list(range(59, 0, -1))]
    with routed(block, *flags) as url:
        theirs = minlat.read(stops, osrm=url)
        assert route_of(minlat.evaluate(theirs, route), tmp_path) == route_of(minlat.evaluate(ours, route), tmp_path)
    assert theirs.matrix().tolist() == ours.matrix().tolist()


def test_a_stop_off_the_map_is_refused_and_one_off_the_road_is_shown(block, tmp_path):
    far, near = (save(tmp_path, f"{lat}.csv", f"{STOPS}Farm,{lat},10.005\n") for lat in (50.05, 50.012))
    with routed(block) as url:
        for source in ({"map": block}, {"osrm": url}):
            with pytest.raises(InputError, match=r"line 5: stop 'Farm' is 5\.0 km from the nearest road.*off the map"):
                minlat.read(far, **source)
    with pytest.warns(MinlatWarning, match="snapped to a road 778 m away"):
        result = minlat.evaluate(minlat.read(near, map=block), [["Farm", "West", "East"]])
    minlat.write(result, tmp_path / "{vehicle}.html")
    assert "778 m from the nearest road" in (tmp_path / "Vehicle 1.html").read_text()


def test_an_answer_remembers_its_map_and_a_problem_pickles(block, stops, tmp_path):
    result = minlat.evaluate(minlat.read(stops, map=block, profile="bike"), [["East", "West"]])
    minlat.write(result, tmp_path / "plan.json")
    with pytest.raises(InputError, match="only files in its own folder or in the problem's, so give map= again"):
        minlat.read_answer(tmp_path / "plan.json", stops)
    assert minlat.read_answer(tmp_path / "plan.json", stops, map=block) == result
    beside = minlat.read(stops, map=shutil.copy(block, tmp_path), profile="bike")
    minlat.write(minlat.evaluate(beside, [["East", "West"]]), tmp_path / "plan.json")
    assert minlat.read_answer(tmp_path / "plan.json", stops) == result
    assert route_of(pickle.loads(pickle.dumps(result)), tmp_path) == route_of(result, tmp_path)


def test_a_vehicle_sets_out_by_road_from_a_row_that_is_gone(block, stops, tmp_path):
    old = minlat.evaluate(minlat.read(stops, map=block), [["East", "West"]])
    save(tmp_path, "stops.csv", STOPS.replace("East,50.0001,10.008\n", "") + "New,50.005,10.001\n")
    with pytest.warns(MinlatWarning, match="had set out for these, which are called off: stop 'East'"):
        (route,) = minlat.replan(stops, old, now=1, iterations=50).routes
    whole = minlat.read(save(tmp_path, "whole.csv", STOPS + "New,50.005,10.001\n"), map=block)
    assert route == minlat.evaluate(whole, [["East", "New", "West"]]).routes[0]


def test_a_map_is_prepared_once_whatever_its_name_and_again_if_damaged(block, stops, empty_cache, tmp_path, caplog):
    def preparations(path):
        caplog.clear()
        assert minlat.read(stops, map=path).matrix()[1, 2] > 0
        return caplog.text.count("Step 1 of 2")

    caplog.set_level("INFO", "minlat")
    assert (preparations(shutil.copy(block, tmp_path / "-é (1).DAT")), preparations(block)) == (1, 0)
    next(empty_cache.glob("*/map.osrm.hsgr")).unlink()
    assert (preparations(block), preparations(BLOCK)) == (1, 1)


@pytest.mark.parametrize("name", ["map.osrm.hsgr", "map.osrm.geometry", "map.points"])
def test_a_map_with_bytes_zeroed_is_prepared_again(block, stops, empty_cache, name):
    times = minlat.read(stops, map=block).matrix().tolist()
    file = next(empty_cache.glob(f"*/{name}"))
    whole, then = file.read_bytes(), file.stat()
    at = len(whole.rstrip(b"\0")) - 1
    file.write_bytes(damaged := whole[:at] + b"\0" + whole[at + 1 :])
    os.utime(file, ns=(then.st_atime_ns, then.st_mtime_ns))
    assert minlat.read(stops, map=block).matrix().tolist() == times
    assert file.read_bytes() != damaged


def start(stops, block):
    code = "import sys, minlat; print(minlat.read(sys.argv[1], map=sys.argv[2]).matrix()[1, 2])"
    heeds_ctrl_c = "signal.signal(signal.SIGINT, signal.default_int_handler)"  # a background job ignores it
    code = f"import logging, signal; logging.basicConfig(level='INFO'); {heeds_ctrl_c}; {code}"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", code, stops, block], **pipes)


def test_two_runs_at_once_prepare_it_once(block, stops, empty_cache):
    (first, first_log), (second, second_log) = (run.communicate() for run in [start(stops, block) for _ in range(2)])
    assert float(first) == float(second) > 0
    assert (first_log + second_log).count("Step 1 of 2") == 1


@pytest.mark.skipif(os.name == "nt", reason="it sends a POSIX signal")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_leaves_nothing_that_is_used(block, stops, empty_cache, name):
    run = start(stops, block)
    wait_until(lambda: any(empty_cache.glob("*.draft-*/log")))
    run.send_signal(getattr(signal, name))
    assert not run.communicate()[0]
    assert not list(empty_cache.glob("*-car")) and (name == "SIGKILL" or not list(empty_cache.glob("*.draft-*")))
    assert minlat.read(stops, map=block).matrix()[1, 2] > 0
    assert len(list(empty_cache.glob("*-car"))) == 1


def test_a_faulty_map_or_cache_is_explained(block, stops, tmp_path, monkeypatch):
    faults = {
        "no such file": tmp_path / "absent.osm.pbf",
        "this is no file": tmp_path,
        "not an OpenStreetMap file": save(tmp_path, "page.osm.pbf", "<html>404</html>"),
        r"tracing its streets failed \(.+\). Check that the file is whole": save(
            tmp_path, "cut", block.read_bytes()[:-20]
        ),
        "for the profile car failed .it has no road for that profile": save(
            tmp_path, "bare", re.sub("<way.*", "", BLOCK.read_text())
        ),
    }
    for message, path in faults.items():
        with pytest.raises(InputError, match=message):
            minlat.read(stops, map=path)
    monkeypatch.setenv("MINLAT_CACHE_DIR", str(stops))
    with pytest.raises(InputError, match="MINLAT_CACHE_DIR"):
        minlat.read(stops, map=block)


def test_the_dispatch_days_legs_are_those_of_the_route_service(data):
    monaco, days = data / "roads" / "monaco.osm.pbf", data / "days"
    problem = minlat.read(days / "dispatch-jobs.csv", fleet=days / "dispatch-crews.csv", map=monaco)
    places = {}
    for name, key, prefix, suffix in (("jobs", "Job No", "L", ""), ("crews", "Technician", "Home l", " home")):
        for row in csv.DictReader((days / f"dispatch-{name}.csv").read_text().splitlines()):
            places[row[key] + suffix] = f"{row[f'{prefix}ongitude']},{row[f'{prefix}atitude']}"
    with routed(monaco) as url:
        for route in minlat.solve(problem, iterations=500).routes:
            walk = [route.depot, *route.stops, route.end]
            address = f"{url}/route/v1/driving/{';'.join(map(places.get, walk))}?continue_straight=false"
            legs = json.load(build_opener(ProxyHandler({})).open(address))["routes"][0]["legs"]
            ours = [problem.matrix()[leg] for leg in pairwise(map(problem.ids.index, walk))]
            assert ours == pytest.approx([leg["duration"] for leg in legs], abs=0.11)
