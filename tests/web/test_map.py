"""A service with a map, which serves the requests that can use it and no others."""

import csv

import polyline
import pytest
from desks import Firm
from services import Service, made_up
from sketched_maps import degrees

import minlat
from minlat.desk.screens.outputs import output
from minlat.io.roads.choice import sharing

pytest.importorskip("osrm")

CORNERS = [(0, 0), (400, 900)]  # 985 m apart, and 1,300 m by road
POINTS = [list(degrees(*each)[::-1]) for each in CORNERS]
ROWS = [{"id": name, "lat": lat, "lon": lon} for name, (lon, lat) in zip(("Depot", "Top"), POINTS, strict=True)]
VROOM = {
    "vehicles": [{"id": 1, "profile": "driving-car", "start": POINTS[0]}],
    "jobs": [{"id": 1, "location": POINTS[1]}],
}


@pytest.fixture(scope="module")
def service(tmp_path_factory, town):
    yield (running := Service(tmp_path_factory.mktemp("service"), "--map", town))
    running.kill()


def test_vroom_gets_the_geometry_and_the_distance_when_it_asks(service):
    plain, full = (service.send("/vroom", **VROOM, options={"g": each}).json() for each in (False, True))
    (route,) = full["routes"]
    assert route["distance"] == full["summary"]["distance"] == pytest.approx(1300, rel=0.01) and "warnings" not in full
    assert pytest.approx(degrees(400, 0), abs=1e-4) in polyline.decode(route["geometry"])
    assert plain["summary"]["duration"] == route["duration"] and "geometry" not in plain["routes"][0]

    indexed = {
        "vehicles": [VROOM["vehicles"][0] | {"start_index": 0}],
        "jobs": [VROOM["jobs"][0] | {"location_index": 1}],
    }
    (own,) = service.send("/vroom", **indexed, matrix=[[0, 7], [7, 0]], options={"g": True}).json()["routes"]
    assert (own["duration"], own["geometry"]) == (7, route["geometry"])


def test_each_of_vrooms_vehicles_goes_by_its_own_profile(service, town):
    fleet = [
        VROOM["vehicles"][0] | {"skills": [1]},
        {"id": 2, "profile": "foot-walking", "start": POINTS[0], "skills": [2]},
    ]
    jobs = [{"id": skill, "location": POINTS[1], "skills": [skill]} for skill in (1, 2)]
    routes = service.send("/vroom", vehicles=fleet, jobs=jobs).json()["routes"]
    expected = [minlat.read(ROWS, map=town, profile=each).matrix()[0, 1] for each in ("car", "foot")]
    assert [route["duration"] for route in routes] == pytest.approx(expected, abs=0.5)


def test_a_sheet_goes_by_road_unless_it_says_otherwise(service, town):
    by_road = service.answer(plan := service.accepted(problem=ROWS))
    assert by_road["cost"] == minlat.solve(minlat.read(ROWS, map=town)).cost and by_road["options"] == {
        "map": "town.osm"
    }
    assert "roads of town.osm" in " ".join(by_road["notes"])
    assert '"metres"' in service.client.get(f"/api/plans/{plan}/plan.geojson").text
    straight = service.answer(plan := service.accepted(problem=ROWS, speed=36, start="8:00"))
    assert straight["cost"] == pytest.approx(98.5, abs=0.2)
    assert service.answer(service.accepted(f"/api/plans/{plan}/replan", now="7:00"))["cost"] == straight["cost"]
    for problem in (made_up(3), [{"x": 0, "y": 0}, {"x": 300, "y": 400}], [[0, 5, 1, 1], *[[1, 0, 0, 0]] * 3]):
        assert service.answer(service.accepted(problem=problem))["options"] == {}
    addresses = [{"id": "Depot", "address": "1 High Street, Ashford"}, {"id": "A", "address": "7 Mühlenstraße"}]
    assert service.answer(service.accepted(problem=addresses, speed=36))["routes"][0]["stops"] == ["A"]


def test_without_its_map_it_keeps_the_answers_and_plans_nothing_by_straight_lines(serve, town):
    service = serve("--map", town)
    answer = service.answer(done := service.accepted(problem=ROWS))
    service.searching(first := service.accepted(problem=made_up(200), time_limit=300))
    owed = service.accepted(problem=ROWS, time_limit=300)
    service.kill()
    service = serve()
    service.client.delete(f"/api/plans/{first}")
    assert "no map or router" in service.ended(owed)["error"]
    assert f"{answer['cost']:g}" in service.client.get(f"/api/plans/{done}/plan.sol").text


@pytest.mark.filterwarnings("ignore:.*was snapped to a road")
def test_a_router_that_remembers_gives_the_same_times(town):
    """The desk's do, since it reads its sheets again after every change."""
    rows = [{"id": k, "lat": (at := degrees(100 * (k % 5), 150 * (k // 2)))[0], "lon": at[1]} for k in range(9)]
    with sharing({}):
        minlat.read(rows[:7], map=town, depot=0)
        again = minlat.read(rows[:0:-1], map=town, depot=3)
    assert again.matrix().tolist() == minlat.read(rows[:0:-1], map=town, depot=3).matrix().tolist()


def test_the_desk_plans_by_road_and_its_drivers_keep_their_times_when_the_map_is_gone(town, tmp_path):
    (yard, top), firm = (",".join(map(str, degrees(*each))) for each in CORNERS), Firm(tmp_path, map=str(town))
    team = f"Technician,Home latitude,Home longitude,Shift\nVan,{yard},8:00-17:00"
    firm.loaded(f"Job,Latitude,Longitude\nTop,{top}", team, days=1).published()
    assert "2.6 km by road" in firm.text("plan") and 'class="streets' in firm.html("plan")
    plan = firm.of(lambda desk: desk.head.published)
    table = firm.of(output, "plan.csv", {"earlier": plan})
    kept, draft = (
        next(csv.DictReader(each.decode().splitlines())) for each in (table, firm.of(output, "plan.csv", {}))
    )
    assert kept.items() <= draft.items()
    firm.site = firm.site._replace(routers={})
    assert (
        firm.of(output, "plan.csv", {"earlier": plan}) == table
        and "the map is gone" in firm.text("plan", earlier=plan).lower()
    )
