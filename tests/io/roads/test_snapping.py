"""With the real OSRM: which road a stop is put on, roads that are shut, and a profile for each vehicle."""

import json
import math

import numpy as np
import osmium
import polyline
import pytest
from sketched_maps import Sketch, degrees, metres

import minlat
from minlat import InputError, Vehicle
from minlat.geo import plane
from minlat.io.roads import network
from minlat.io.roads.map_router import map_router

pytest.importorskip("osrm")
pytestmark = [pytest.mark.filterwarnings("error::minlat.MinlatWarning"), pytest.mark.usefixtures("map_cache")]

DEPOT = (0, 0)


@pytest.fixture(scope="module")
def coast(tmp_path_factory):
    """A town that is large enough to be OSRM's main network, from 0 to 1900 m each way, and what lies round it."""
    town = Sketch()
    town.grid(0, 0, 20)
    town.road((0, 100), (30, 150), (1870, 150), (1900, 100), highway="primary", tunnel="yes", oneway="yes")
    town.road((0, 300), (30, 350), (1870, 350), (1900, 300), highway="motorway", name="M1")
    town.road((0, 500), (30, 550), (1870, 550), (1900, 500), highway="primary", bridge="yes", oneway="yes")
    town.way((-200, 1930), (2500, 1930), waterway="river")
    town.road((1900, 1900), (1900, 1960), bridge="yes", name="Old Bridge")
    town.road((1900, 1960), (1900, 2100), (100, 2100), name="North Bank")
    town.grid(2050, 500, 3, 30)  # an island
    town.grid(2050, 1000, 3, 30)  # streets that only a path leads to
    town.road((1900, 1000), (2050, 1000), highway="footway")
    town.relation(
        [("way", town.box(-150, 1000, 100)), ("way", town.box(-150, 1000, 40))], type="multipolygon", natural="water"
    )
    return town.save(tmp_path_factory.mktemp("map") / "coast.osm")


def sheet(*places):
    rows = enumerate([DEPOT, *places])
    return [dict(zip(("id", "lat", "lon"), (at or "Depot", *degrees(*place)), strict=True)) for at, place in rows]


def line_of(result, tmp_path, route=0):
    minlat.write(result, tmp_path / "plan.geojson")
    shapes = (each["geometry"] for each in json.loads((tmp_path / "plan.geojson").read_text())["features"])
    return [
        metres(lat, lon) for lon, lat in [each for each in shapes if each["type"] == "LineString"][route]["coordinates"]
    ]


@pytest.mark.parametrize("north", [140, 340, 540])
def test_a_stop_beside_a_tunnel_a_motorway_or_a_flyover_is_put_on_its_street(coast, tmp_path, north):
    problem = minlat.read(sheet((150, north), (150, north - 40)), map=coast)
    assert problem.matrix()[0, 1] == pytest.approx(problem.matrix()[0, 2], abs=0.2)
    assert math.dist(line_of(minlat.evaluate(problem, [["2", "1"]]), tmp_path)[-1], (150, north - 40)) < 2


def test_a_stop_is_put_on_its_own_bank(coast, tmp_path):
    problem = minlat.read(sheet((150, 1950), (150, 2100), (150, 1920)), map=coast)
    times = problem.matrix()[0]
    assert times[1] == pytest.approx(times[2], abs=0.2) and times[1] > 1.5 * times[3]
    assert math.dist(line_of(minlat.evaluate(problem, [["3", "2", "1"]]), tmp_path)[-1], (150, 2100)) < 2


@pytest.mark.parametrize("island", [(2080, 530), (-150, 1000)])
def test_an_island_cannot_be_reached(coast, island):
    with pytest.raises(InputError, match="entry 3: stop '2' cannot be reached"):
        minlat.read(sheet((500, 500), island), map=coast)
    with pytest.warns(minlat.MinlatWarning, match="left out"):
        result = minlat.solve(minlat.read(sheet((500, 500), island), map=coast, fleet=[Vehicle("Van")]), iterations=20)
    assert [(each.stop, "cannot be reached" in each.reason) for each in result.unserved] == [("2", True)]


def test_a_van_on_the_island_serves_it_and_a_path_joins_streets(coast, tmp_path):
    fleet = [Vehicle("Van"), Vehicle("Local", start=degrees(2050, 500))]
    result = minlat.solve(minlat.read(sheet((2080, 530), (2080, 1030)), map=coast, fleet=fleet), iterations=20)
    assert [route.stops for route in result.routes] == [["2"], ["1"]]
    assert all(east > 2040 for east, _ in line_of(result, tmp_path, 1))


def test_a_road_that_is_shut_is_driven_round(coast, tmp_path):
    stops = sheet((400, 0), (1000, 2100))
    usual, shut = minlat.read(stops, map=coast), minlat.read(stops, map=coast, closed=degrees(250, 3))
    assert shut.matrix()[0, 1] > 1.3 * usual.matrix()[0, 1] and shut.matrix()[1, 0] > 1.3 * usual.matrix()[1, 0]
    assert max(north for _, north in line_of(minlat.evaluate(shut, [["1", "2"]]), tmp_path)[:6]) > 90
    assert "100 m of a road with no name" in " ".join(shut.notes)
    assert minlat.read(stops, map=coast, closed="none").matrix().tolist() == usual.matrix().tolist()
    with pytest.raises(InputError, match="stop '2' cannot be reached"):
        minlat.read(stops, map=coast, closed=[degrees(250, 3), "{},{}".format(*degrees(1900, 1940))])
    for given, cause in {"1,2,3,4": "no latitude and longitude", degrees(9000, 0): "no road within 30 m"}.items():
        with pytest.raises(InputError, match=cause):
            minlat.read(stops, map=coast, closed=given)


def test_a_stop_on_a_shut_road_is_served_from_its_end_and_few_copies_are_kept(coast):
    for east in range(100, 600, 100):
        times = minlat.read(sheet((east + 30, 0), (east, 0)), map=coast, closed=degrees(east + 50, 0)).matrix()
        assert times[0, 1] == pytest.approx(times[0, 2], abs=5) and np.isfinite(times).all()
    folders = network.cache.cache_folder().glob("maps/*-car-closed-????????")
    assert len(list(folders)) == network.MOST_CLOSED_COPIES


def test_a_plan_keeps_its_closures_and_a_replan_may_add_them(coast, tmp_path):
    stops = sheet((400, 0))
    plan = minlat.solve(
        minlat.read(stops, map=coast, fleet=[Vehicle("Van", from_="8:00")], start="7:00"), iterations=20
    )
    shut = minlat.replan(
        stops, plan, now="7:30", closed=degrees(250, 0), fleet=[Vehicle("Van", from_="8:00")], iterations=20
    )
    assert shut.cost > plan.cost + 10
    assert minlat.replan(stops, shut, now="7:40", fleet=[Vehicle("Van", from_="8:00")], iterations=20).cost == shut.cost


def test_each_vehicle_goes_by_its_own_profile(coast, tmp_path):
    stops, fleet = sheet((2080, 1030), (1000, 0)), [Vehicle("Van"), Vehicle("Ann", profile="foot")]
    problem = minlat.read(stops, map=coast, fleet=fleet)
    for profile in ("car", "foot"):
        assert problem.matrix(profile).tolist() == minlat.read(stops, map=coast, profile=profile).matrix().tolist()
    result = minlat.evaluate(problem, [["2"], ["1"]])
    assert line_of(result, tmp_path, 1)[-1][0] > 2070
    minlat.write(result, tmp_path / "{vehicle}.html")
    assert "travelmode=walking" in (tmp_path / "Ann.html").read_text()
    assert "travelmode=driving" in (tmp_path / "Van.html").read_text()
    walkers = minlat.read(stops, map=coast, profile="foot", fleet=[Vehicle("Ann"), Vehicle("Van", profile="car")])
    assert minlat.evaluate(walkers, [["1"], ["2"]]).cost == result.cost


def test_a_map_from_an_editor_is_read_as_it_was_left(coast, tmp_path):
    head, *lines, end = coast.read_text().splitlines()[1:]
    nodes, ways = ([each for each in lines if each.startswith(kind)] for kind in ("<node", ("<way", "<relation")))
    junctions = [
        next(each.split('"')[1] for each in nodes if 'lat="{}" lon="{}"'.format(*degrees(east, 500)) in each)
        for east in (1900, 2050)
    ]
    refs = "".join(f'<nd ref="{each}"/>' for each in junctions)
    link = '<way id="{}" action="{}">' + refs + '<tag k="highway" v="residential"/></way>'
    stops, fleet = sheet((2080, 530)), [Vehicle("Van")]
    cases = {"new": [*lines, link.format(-1, "modify")], "gone": [*lines, link.format(999, "delete")]}
    for name, parts in (cases | {"ways-first": [*ways, link.format(999, "modify"), *nodes]}).items():
        (path := tmp_path / f"{name}.osm").write_text("\n".join([head, *parts, end]))
        problem = minlat.read(stops, map=path, fleet=fleet)
        assert np.isfinite(problem.matrix()[0, 1]) == (name != "gone")
        assert len(problem.details.roads.streets(np.array([9, 49]), np.array([11, 51]), 10**6)) > 50


def test_a_sheet_of_addresses_is_planned_by_road(town):
    jobs = [{"id": "A", "Address": "2 Oak Rd"}, {"id": "B", "Address": "12a St Marys Ave"}]
    result = minlat.solve(
        minlat.read(jobs, map=town, fleet=[{"id": "Ann", "Home address": "1 High St, Ashford"}]), iterations=20
    )
    assert result.routes[0].stops == ["B", "A"] and "by car on the roads" in " ".join(result.notes)


def test_a_vehicle_with_no_start_drives_nothing_to_its_first_job(coast, tmp_path):
    end, job = (list(degrees(east, 0))[::-1] for east in (0, 1000))
    problem = minlat.read({"vehicles": [{"id": 1, "end": end}], "jobs": [{"id": 1, "location": job}]}, map=coast)
    minlat.write(minlat.solve(problem, iterations=20), tmp_path / "plan.geojson")
    route = json.loads((tmp_path / "plan.geojson").read_text())["features"][-1]
    assert route["properties"]["metres"] == pytest.approx(1000, rel=0.01)


def test_vrooms_solution_has_the_distances_and_the_shape(coast, tmp_path):
    start, *jobs = (list(degrees(east, 0))[::-1] for east in (0, 400, 1000))
    van = {
        "id": 1,
        "profile": "driving-car",
        "start": start,
        "breaks": [{"id": 1, "time_windows": [[5, 9]], "service": 9}],
    }
    asked = {
        "vehicles": [van],
        "jobs": [{"id": k, "location": each} for k, each in enumerate(jobs)],
        "options": {"g": True},
    }
    minlat.write(minlat.solve(minlat.read(asked, map=coast), iterations=20), tmp_path / "plan.vroom.json")
    said = json.loads((tmp_path / "plan.vroom.json").read_text())
    (route,) = said["routes"]
    distances = [step["distance"] for step in route["steps"] if step["type"] != "break"]
    assert distances == pytest.approx([0, 400, 1000, 1000], abs=5) and said["summary"]["distance"] == route["distance"]
    assert math.dist(metres(*polyline.decode(route["geometry"])[-1]), (1000, 0)) < 2


def test_no_building_of_monaco_is_put_into_a_tunnel_or_onto_a_motorway(data):
    path, buildings, usual = data / "roads" / "monaco.osm.pbf", [], []
    for way in osmium.FileProcessor(path).with_locations().with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)):
        points = np.array([(node.lon, node.lat) for node in way.nodes if node.location.valid()])
        if "building" in way.tags:
            buildings.append(points.mean(axis=0))
        elif not way.tags.get("highway", "motorway").startswith("motorway") and way.tags.get("tunnel", "no") == "no":
            usual.append(plane.segments_of(points))
    town, usual = np.array([each for each in buildings if plane.apart(each, (7.424, 43.738)) < 2000]), np.vstack(usual)
    on_road = map_router(str(path), "car", []).joined(town)
    near = (usual[np.abs(usual.mean(axis=1) - each).max(axis=1) < 0.004] for each in on_road)
    assert len(town) > 1500 and max(plane.to_segments(*pair)[0].min() for pair in zip(on_road, near, strict=True)) < 0.5
