import base64
import json
import re
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd
import pytest
from stop_samples import save, times_of

from minlat import InputError, MinlatWarning
from minlat.io import connection
from minlat.io.read import read

pytestmark = pytest.mark.filterwarnings("error")


class Handler(BaseHTTPRequestHandler):
    """The table service, with osrm-routed's limits. `server.faults` are served first, one to a request."""

    protocol_version = "HTTP/1.1"

    def do_GET(self):
        server = self.server
        server.requests.append(SimpleNamespace(path=self.path, headers=self.headers, client=self.client_address))
        self.close_connection = bool(server.faults)
        answer = server.faults.pop(0) if server.faults else self.table()
        if answer == "stall":
            server.finished.wait(5)
        if answer in ("stall", "hang up"):
            return
        status, reply, *headers = answer
        body = (reply if isinstance(reply, str) else json.dumps(reply)).encode()
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | dict(headers)).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def table(self):
        server, url = self.server, urlsplit(self.path)
        pair = r"-?\d+\.\d+,-?\d+\.\d+"
        if not (match := re.search(rf"/table/v1/\w+/({pair}(;{pair})+)$", url.path)):
            return 400, {"code": "InvalidUrl"}
        asked = [server.rows[tuple(map(float, point.split(",")))] for point in match[1].split(";")]
        query = parse_qs(url.query)
        sources, destinations = (
            [asked[int(index)] for index in query[key][0].split(";")] if key in query else asked
            for key in ("sources", "destinations")
        )
        if len(sources) * len(destinations) > server.limit**2:
            return 400, {"code": "TooBig", "message": "Too many table coordinates"}
        return 200, {
            "code": "Ok",
            "durations": [[server.reply["durations"][i][j] for j in destinations] for i in sources],
            "sources": [server.reply["sources"][i] for i in sources],
            "destinations": [server.reply["sources"][j] for j in destinations],
        }

    def log_message(self, *_):
        pass


def made_up(count):
    """A table of stops, and the reply for all of it."""
    rng = np.random.default_rng(count)
    stops = pd.DataFrame((rng.random((count, 2)) * 0.02 + (43.72, 7.41)).round(6), columns=["lat", "lon"])
    durations = (rng.uniform(1, 900, (count, count)) * (1 - np.eye(count))).round(1).tolist()
    sources = [{"location": [lon, lat], "distance": 0} for lat, lon in stops.to_numpy().tolist()]
    return stops.assign(is_depot=stops.index == 0), {
        "code": "Ok",
        "durations": durations,
        "sources": sources,
        "destinations": sources,
    }


@pytest.fixture
def serve(monkeypatch):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.url, server.finished = f"http://127.0.0.1:{server.server_port}", threading.Event()
    server.requests, server.pauses = [], []
    monkeypatch.setattr(connection, "sleep", server.pauses.append)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

    def start(stops, reply, limit=100, faults=()):
        server.rows = {point: row for row, point in enumerate(zip(stops.lon, stops.lat, strict=True))}
        server.reply, server.limit, server.faults = reply, limit, list(faults)
        return server

    yield start
    server.finished.set()
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize(
    ("count", "limit", "requests"), [(1, 100, 0), (100, 100, 1), (101, 100, 4), (7, 3, 10), (3, 1, 7)]
)
def test_blocks_add_up_to_the_whole_table(serve, count, limit, requests):
    stops, reply = made_up(count)
    server = serve(stops, reply, limit)
    problem = read(stops, osrm=server.url)
    assert times_of(problem) == reply["durations"]
    assert len(server.requests) == requests and len({request.client for request in server.requests}) <= 1
    assert problem.clock.in_seconds
    assert problem.notes[-1] == "Travel times are road times from OSRM."


def test_real_replies_replayed_and_saved(serve, data):
    table, saved = data / "roads" / "monaco200.csv", data / "roads" / "monaco200.osrm.json"
    reply = json.loads(saved.read_text(encoding="utf-8"))
    server = serve(pd.read_csv(table), reply)
    for problem in (read(table, osrm=server.url), read(table, matrix=saved), read(saved)):
        assert times_of(problem) == reply["durations"]
        assert problem.places.geographic and problem.clock.in_seconds
        assert problem.positions[0].tolist() == pytest.approx([7.41836, 43.72823], abs=1e-4)


def test_the_address_may_hold_a_prefix_a_profile_a_key_and_a_password(serve):
    stops, reply = made_up(2)
    server = serve(stops, reply, faults=[(403, "no")])
    url = server.url.replace("//", "//van:secret@") + "/maps/table/v1/bike/?key=secret"
    with pytest.warns(MinlatWarning, match="'bike', which osrm-routed ignores") as warnings:
        with pytest.raises(InputError, match="status 403") as refusal:
            read(stops, osrm=url)
        assert times_of(read(stops, osrm=url)) == reply["durations"]
    assert "secret" not in str(refusal.value) + str(warnings[0].message)
    assert re.fullmatch(r"/maps/table/v1/bike/7\.4.*&key=secret", server.requests[-1].path)
    assert server.requests[-1].headers["Authorization"] == "Basic dmFuOnNlY3JldA=="


@pytest.mark.parametrize(
    ("fault", "pauses"),
    [
        ((503, "busy"), [0.5]),
        ((429, "slow down", ("Retry-After", "7")), [7]),
        ((200, '{"code"', ("Content-Length", "99")), [0.5]),
        ("hang up", [0.5]),
        ((503, "busy", ("Retry-After", "soon")), [0.5]),
        ((414, "too long"), []),
    ],
)
def test_passing_faults_are_survived(serve, fault, pauses):
    stops, reply = made_up(4)
    server = serve(stops, reply, faults=[fault])
    assert times_of(read(stops, osrm=server.url)) == reply["durations"]
    assert server.pauses == pauses


def test_a_server_that_asks_for_fewer_requests_gets_fewer(serve):
    stops, reply = made_up(101)
    server = serve(stops, reply, faults=[(429, "", ("Retry-After", "Thu, 01 Jan 1970 00:00:00 GMT"))] * 4)
    assert times_of(read(stops, osrm=server.url)) == reply["durations"]
    assert server.pauses[:4] == [0.25, 0.5, 1, 2]
    assert len(server.pauses) == 4 + 3  # and one before each of the other blocks


def test_a_key_is_never_logged_and_no_proxy_is_used(serve, caplog, monkeypatch):
    stops, reply = made_up(2)
    server = serve(stops, reply, faults=["hang up", (503, "busy")])
    monkeypatch.setenv("http_proxy", server.url)  # a request through it would have the whole address as its path
    caplog.set_level("DEBUG")
    assert (
        times_of(read(stops, osrm=server.url.replace("//", "//van:%E2%82%AC@") + "?key=secret")) == reply["durations"]
    )
    assert "secret" not in caplog.text and all(request.path.startswith("/table") for request in server.requests)
    assert base64.b64decode(server.requests[-1].headers["Authorization"].split()[1]).decode() == "van:€"


def test_a_connection_that_the_server_closes_when_idle_costs_no_try(serve):
    stops, reply = made_up(2)
    server = serve(stops, reply)
    link = connection.Connection(connection.Address(server.url, "OSRM"))
    assert link.get("/")[0] == 400
    server.faults = ["hang up"]
    assert link.get("/" + "x" * connection.SHORT_REQUEST)[0] == 400 and server.pauses == []


def test_a_silent_server_is_given_up(serve, monkeypatch):
    monkeypatch.setattr(connection, "TIMEOUT_SECONDS", 0.05)
    stops, reply = made_up(2)
    with pytest.raises(InputError, match=r"3 tries failed \(no answer within 0.05 s\). Check that the server runs"):
        read(stops, osrm=serve(stops, reply, faults=["stall"] * 3).url)


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        ([(400, {"code": "NoSegment", "message": "no segment for coordinate 2"})], "row 2: .*'NoSegment'.*map covers"),
        ([(400, {"code": "InvalidQuery", "message": "malformed"})], r"'InvalidQuery' \('malformed'\)"),
        ([(400, {"code": "TooBig"})] * 2, "Raise its --max-table-size"),
        ([(500, "")] * 3, r"3 tries failed \(HTTP status 500\)"),
        ([(429, "")] * 6, "refused 6 times"),
        ([(503, "", ("Retry-After", "3600"))], "a pause of 3,600 s"),
        ([(200, "<html>")], "not an OSRM table"),
        ([(302, "", ("Location", "/elsewhere"))], "Redirects are not followed"),
        ([(200, {"code": "Ok", "durations": [[0]]})], "not 3 by 3"),
        ([(200, {"code": "Ok", "durations": [[0] * 3] * 3})], "every time is zero.*map covers"),
    ],
)
def test_errors_are_explained(serve, faults, message):
    stops, reply = made_up(3)
    server = serve(stops, reply, faults=faults)
    with pytest.raises(InputError, match=message):
        read(stops, osrm=server.url)
    assert len(server.requests) == len(faults)


def test_nothing_is_sent_for_a_faulty_table_or_address(serve):
    stops, reply = made_up(3)
    server = serve(stops, reply)
    with pytest.raises(InputError, match="negative"):
        read(stops.assign(weight=-1), osrm=server.url)
    for url in ("", server.url.removeprefix("http://"), server.url.replace("http", "ftp"), server.url + "x"):
        with pytest.raises(InputError, match="not a web address"):
            read(stops, osrm=url)
    assert not server.requests


def test_too_many_stops_or_too_long_a_reply_names_the_limit(serve, monkeypatch):
    stops, reply = made_up(3)
    server = serve(stops, reply, faults=[(200, " " * (2**24 + 1))])
    with pytest.raises(InputError, match="larger than the limit of 16 MB"):
        read(stops, osrm=server.url)
    monkeypatch.setattr("minlat.limits.MOST_OSRM_STOPS", 2)
    with pytest.raises(InputError, match="limited to 2 stops"):
        read(stops, osrm=server.url)
    assert len(server.requests) == 1


def test_a_stop_snapped_far_away_gets_a_warning(serve, tmp_path):
    stops, reply = made_up(5)
    reply["sources"][3] = {"location": [stops.lon[3], stops.lat[3] + 0.01], "distance": 1112}
    saved = save(tmp_path, "reply.json", json.dumps(reply))
    for source, options in ((stops, {"osrm": serve(stops, reply, 2).url}), (stops, {"matrix": saved}), (saved, {})):
        with pytest.warns(MinlatWarning, match="row 3: stop 3 was snapped to a road 1112 m away"):
            read(source, **options)


def test_a_stop_off_the_map_is_refused(tmp_path):
    stops, reply = made_up(3)
    reply["sources"][2] = {"location": [stops.lon[2], stops.lat[2] + 0.1]}
    with pytest.raises(InputError, match=r"row 2: stop 2 is 11\.1 km from the nearest road"):
        read(stops, matrix=save(tmp_path, "reply.json", json.dumps(reply)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"profile": "bike"}, "no map= is given"),
        ({"profile": "bike", "osrm": "http://127.0.0.1:1"}, "a server has only the profile"),
        ({"profile": "horse", "map": "a.osm.pbf"}, "Choose from car, bike, foot"),
        ({"speed": 20, "map": "a.osm.pbf"}, "has no addresses"),
    ],
)
def test_a_map_or_a_profile_that_cannot_apply(options, message):
    with pytest.raises(InputError, match=message):
        read(made_up(2)[0], **options)


@pytest.mark.parametrize(("version", "message"), [((3, 11), "needs Python 3.12"), ((3, 12), r'pip install ".\[roads')])
def test_a_map_without_the_extra_says_what_to_do(monkeypatch, version, message):
    monkeypatch.setitem(sys.modules, "osrm", None)
    monkeypatch.setattr("minlat.io.roads.network.sys", SimpleNamespace(version_info=version))
    with pytest.raises(InputError, match=message):
        read(made_up(2)[0], map="a.osm.pbf")


@pytest.mark.parametrize("kind", [("Darwin", "x86_64", "15.1"), ("Darwin", "arm64", "14.6"), ("Windows", "ARM64", "")])
def test_a_machine_for_which_osrm_is_not_built_is_told_so(monkeypatch, kind):
    monkeypatch.setitem(sys.modules, "osrm", None)
    machine = SimpleNamespace(system=lambda: kind[0], machine=lambda: kind[1], mac_ver=lambda: (kind[2],))
    monkeypatch.setattr("minlat.io.roads.network.platform", machine)
    with pytest.raises(InputError, match=r"ready-built for Linux.* macOS 15 on. A server of your own"):
        read(made_up(2)[0], map="a.osm.pbf")


def test_a_saved_reply_shows_that_a_whole_table_is_swapped(tmp_path):
    stops, reply = made_up(3)
    with pytest.raises(InputError, match=r"row 0: .*swapped\?"):
        read(stops, columns={"lat": "lon", "lon": "lat"}, matrix=save(tmp_path, "a.json", json.dumps(reply)))


def test_null_is_unreachable_and_a_tiny_negative_is_zero(tmp_path):
    reply = '{"code": "Ok", "durations": [[0, -0.3, null], [4, 0, 5], [6, 7, 0]]}'
    assert times_of(read(save(tmp_path, "a.json", reply)))[0] == [0, 0, np.inf]


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        ({"code": "TooBig", "message": "Too many table coordinates"}, "a.json: .*'TooBig'.*--max-table-size"),
        ({"code": "Ok", "distances": [[0]]}, "annotations=duration"),
        ({"code": "Ok", "durations": [[0, 1, 2]]}, "1 sources are not its 3 destinations"),
        (made_up(3)[1] | {"destinations": made_up(3)[1]["sources"][::-1]}, "whole table"),
        ({"code": "Ok", "durations": [[0, -500], [1, 0]]}, "is -500"),
    ],
)
def test_faulty_saved_replies(tmp_path, reply, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, "a.json", json.dumps(reply)))
