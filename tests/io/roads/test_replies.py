import json
from math import inf

import pytest

import minlat
from minlat import InputError, limits
from minlat.io import json_text
from minlat.io.roads import replies

pytestmark = pytest.mark.filterwarnings("error")

TIMES = [[0, 610, None], [640, 0, 1200], [300, 1160, 0]]
SHIFTED = [row[1:] + row[:1] for row in TIMES]
PLACES = [{"lat": 52.1, "lon": 0.1}, {"lat": 52.2, "lon": 0.2}, {"lat": 52.3, "lon": 0.3}]
GOOGLE_ERROR = {"error": {"code": 403, "message": "No key", "status": "PERMISSION_DENIED"}}


def valhalla(times=TIMES, **more):
    rows = [
        [{"from_index": row, "to_index": column, "time": time, "distance": 1} for column, time in enumerate(cells)]
        for row, cells in enumerate(times)
    ]
    return {"sources_to_targets": rows} | more


def concise(times=TIMES):
    return {"sources_to_targets": {"durations": times, "distances": []}}


def google(times=TIMES, second=None, **more):
    rows = [
        [{"status": "ZERO_RESULTS"} if time is None else {"status": "OK", "duration": {"value": time}} for time in row]
        for row in times
    ]
    rows[0][1] = second or rows[0][1]
    return {"rows": [{"elements": row} for row in rows], "status": "OK"} | more


def routes(times=TIMES, second=None):
    elements = [
        {"originIndex": row, "destinationIndex": column, "status": {}}
        | ({"condition": "ROUTE_NOT_FOUND"} if time is None else {"condition": "ROUTE_EXISTS", "duration": f"{time}s"})
        for row, cells in enumerate(times)
        for column, time in enumerate(cells)
    ]
    elements[1] = elements[1] if second is None else {"destinationIndex": 1} | second
    return elements


def graphhopper(times=TIMES, **more):
    return {"times": times, "info": {"copyrights": ["GraphHopper"]}} | more


def without(elements, *unwanted):
    return [
        {key: value for key, value in each.items() if key not in unwanted and value not in unwanted}
        for each in elements
    ]


def parse(document):
    document = json_text.load(json.dumps(document), "a")
    assert replies.recognises(document)
    return replies.parse(document, "a")


@pytest.mark.parametrize(
    ("router", "reply"),
    [
        ("Valhalla", valhalla()),
        ("Valhalla", concise()),
        ("Distance Matrix", google(origin_addresses=list("abc"), destination_addresses=list("abc"))),
        ("Routes", routes()[::-1]),
        ("Routes", without(routes(), 0, "0s", {})),
        ("Routes", json.loads(json.dumps(routes()).replace("duration", "staticDuration"))),
        ("Routes", json.loads(json.dumps(routes()).replace('"ROUTE_NOT_FOUND"', "2"))),
        ("GraphHopper", graphhopper(weights=SHIFTED)),
        ("GraphHopper", graphhopper([[0, 610, 0], *TIMES[1:]], hints=[{"point_pairs": [[0, 2]]}])),
        ("GraphHopper", {"status": "finished", "solution": graphhopper()}),
        ("OSRM", {"code": "Ok", "durations": TIMES}),
    ],
)
def test_every_form_gives_the_same_times(router, reply):
    matrix = parse(reply)
    assert matrix.times.tolist() == [[0, 610, inf], [640, 0, 1200], [300, 1160, 0]]
    assert matrix.in_seconds
    (note,) = matrix.notes
    assert router in note
    assert "by order" in note


@pytest.mark.parametrize("places", [PLACES, [PLACES]])
def test_valhalla_gives_its_locations(places):
    assert parse(valhalla(sources=places, targets=places)).locations.tolist() == [[52.1, 0.1], [52.2, 0.2], [52.3, 0.3]]
    assert parse(valhalla(sources=[None, *PLACES[1:]], targets=places)).locations is None


def test_google_prefers_the_time_in_traffic():
    element = {"status": "OK", "duration": {"value": 5}, "duration_in_traffic": {"value": 9}}
    assert parse(google(second=element)).times[0, 1] == 9
    assert parse(routes(second={"duration": "9.5s", "staticDuration": "5s"})).times[0, 1] == 9.5


def test_two_stops_in_one_place_may_have_no_duration():
    assert parse(routes(second={"condition": "ROUTE_EXISTS"})).times[0, 1] == 0


@pytest.mark.parametrize("form", [valhalla, concise, google, routes, graphhopper])
def test_origins_must_be_the_destinations(form):
    with pytest.raises(InputError, match="2 origins are not its 3 destinations"):
        parse(form(TIMES[:2]))
    with pytest.raises(InputError, match="origin 0 is 610 s from destination 0"):
        parse(form(SHIFTED))
    assert parse(form([[4, 100], [100, 0]])).times[0, 1] == 100


@pytest.mark.parametrize("form", [valhalla, concise, google, routes, graphhopper])
def test_the_limit_on_a_matrix(monkeypatch, form):
    monkeypatch.setattr(limits, "MOST_MATRIX_STOPS", 2)
    with pytest.raises(InputError, match="a matrix of 3 stops is past the limit"):
        parse(form())


@pytest.mark.parametrize("form", [valhalla, concise, google, graphhopper])
def test_the_entries_of_rows_do_not_count_as_stops(monkeypatch, form):
    monkeypatch.setattr(limits, "MOST_STOPS", 50)
    assert len(parse(form([[0] * 20] * 20)).times) == 20


REFUSED = [
    (
        {"error_code": 171, "error": "No edges", "status_code": 400, "status": "Bad Request"},
        "Valhalla.*'171'.*map covers",
    ),
    (valhalla(sources=PLACES, targets=PLACES[::-1]), "origin 0 is not at destination 0"),
    ({"sources_to_targets": valhalla()["sources_to_targets"][::-1]}, "those of another pair"),
    ({"sources_to_targets": [[{"distance": 0}]]}, "origin 0, destination 0: there is no time"),
    ({"sources_to_targets": {"distances": TIMES}}, "does not have a row of times"),
    (
        {"rows": [], "status": "REQUEST_DENIED", "error_message": "No key"},
        "Google.*'REQUEST_DENIED'.*'No key'.*API key",
    ),
    (google(origin_addresses=list("abc"), destination_addresses=list("acb")), "origin 1 is not at destination 1"),
    (google(second={"status": "NOT_FOUND"}), "origin 0, destination 1: Google.*Correct the address"),
    (google(second={"status": "MAX_ROUTE_LENGTH_EXCEEDED"}), "too long"),
    (google(second={"status": "OK", "duration": {"value": None}}), "there is no duration"),
    (GOOGLE_ERROR, "Google.*'PERMISSION_DENIED'"),
    ([GOOGLE_ERROR], "Google.*'No key'"),
    ([*routes()[:4], GOOGLE_ERROR], "Google.*'No key'"),
    (
        routes(second={"status": {"code": 5, "message": "Lost"}, "condition": "ROUTE_NOT_FOUND"}),
        "destination 1.*'Lost'",
    ),
    (routes(second={"condition": "ROUTE_EXISTS", "distanceMeters": 900}), "destination 1: there is no duration"),
    (routes(second={"duration": "10 min"}), "the duration is '10 min'"),
    (routes(second={"originIndex": -1}), "element 1: the originIndex is '-1'"),
    (without(routes(), "duration"), "no duration. Ask with the field mask"),
    (without(routes(), "condition"), "destination 2: there is no duration"),
    (without(routes(), "originIndex", "destinationIndex"), "a second time. Ask with the field mask"),
    (routes() * 2, "element 9.*joined several replies"),
    (routes()[:-1], "origin 2, destination 2: the pair is missing"),
    ([{"originIndex": 14_000, "destinationIndex": 14_000}], "the pair is missing"),
    ({"message": "Too far", "hints": [{"message": "Too far"}]}, r"GraphHopper answered with an error \('Too far'\)"),
    ({"distances": TIMES, "weights": TIMES, "info": {"took": 1}}, "distances and weights, but no times.*out_arrays"),
    (graphhopper(hints=[{"invalid_from_points": [1], "invalid_to_points": [1]}]), "no road near point '1'"),
    (graphhopper(hints=[{"point_pairs": [[0, 3]]}]), "not a pair of its points"),
    ({"status": "processing"}, "no times yet"),
    ({"job_id": "a1"}, "no times yet"),
    ({"code": "TooBig", "message": "Too many"}, "OSRM.*'TooBig'"),
    ({"code": "Ok", "distances": TIMES}, "Ask OSRM's table service"),
]


@pytest.mark.parametrize(("reply", "message"), REFUSED)
def test_refusals(reply, message):
    with pytest.raises(InputError, match=message):
        parse(reply)


@pytest.mark.parametrize(
    "document",
    [
        [],
        TIMES,
        [{"name": "A", "lat": 1, "lon": 2, "duration": "60s", "status": "OK", "originIndex": 0}],
        [{"duration": 60, "condition": "fragile"}],
        {"vehicles": [], "jobs": [], "matrices": {"car": {"durations": TIMES}}},
        {"vehicles": [], "jobs": [], "durations": TIMES},
        {"code": 0, "summary": {}, "routes": []},
        {"code": 401, "message": "Unauthorized"},
        {"message": "Not Authorized"},
        {"error": {"code": 6004, "message": "Too many"}},
        {"status": "finished", "solution": {"routes": []}},
        {"times": TIMES},
        {"rows": TIMES},
    ],
)
def test_other_json_is_no_reply(document):
    assert not replies.recognises(document)


def test_googles_routes_as_its_python_client_saves_them(tmp_path):
    times = [[0, 200], [300, 0]]
    reply = [
        {"origin_index": a, "destination_index": b, "duration": f"{times[a][b]}s", "condition": 1, "status": {}}
        for a in (1, 0)
        for b in (0, 1)
    ]
    (path := tmp_path / "reply.json").write_text(json.dumps(reply))
    stops = [{"id": "Depot", "lat": 52.2, "lon": 0.12}, {"id": "A", "lat": 52.21, "lon": 0.13}]
    assert minlat.read(stops, matrix=path).matrix().tolist() == times
