"""Against a stub on loopback, whose replies have the fields that each service documents."""

import json
import logging
import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pytest
from stop_samples import save

import minlat
from minlat import InputError
from minlat.io import connection
from minlat.io.addresses import geocoder

HOUSE = {"house_number": "7", "road": "Far Street", "town": "Carlton", "postcode": "CA1 1AA", "country": "Ruritania"}


def nominatim(*addresses):
    return [
        {"lat": f"{51.5 + k}", "lon": "11.5", "display_name": "", "address": own} for k, own in enumerate(addresses)
    ]


def photon(*addresses):
    names = {"house_number": "housenumber", "road": "street", "town": "city"}
    properties = ({names.get(key, key): part for key, part in own.items()} for own in addresses)
    return {
        "features": [
            {"geometry": {"coordinates": [11.5, 51.5 + k]}, "properties": own} for k, own in enumerate(properties)
        ]
    }


def opencage(*addresses):
    results = [
        {"geometry": {"lat": 51.5 + k, "lng": 11.5}, "formatted": "", "components": own}
        for k, own in enumerate(addresses)
    ]
    return {"results": results, "status": {"code": 200, "message": "OK"}}


@pytest.fixture
def stub(tmp_path, monkeypatch):
    """It gives its `replies` in turn, and then the last one. The clock moves only by pauses."""
    state = SimpleNamespace(replies=[], requests=[], times=[], now=1e9)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            parts = urlsplit(self.path)
            state.requests.append((parts.path, dict(parse_qsl(parts.query)), self.headers["User-Agent"]))
            state.times.append(state.now)
            reply = state.replies[min(len(state.requests), len(state.replies)) - 1]
            status, headers, body = reply if isinstance(reply, tuple) else (200, {}, json.dumps(reply).encode())
            self.send_response(status)
            for name, value in {**headers, "Content-Length": len(body)}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    def sleep(seconds):
        state.now += seconds

    monkeypatch.setenv("MINLAT_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv(geocoder.KEY, "s3cret")
    monkeypatch.setattr(geocoder, "time", SimpleNamespace(time=lambda: state.now, sleep=sleep))
    monkeypatch.setattr(connection, "sleep", sleep)
    monkeypatch.setattr(connection, "monotonic", lambda: state.now)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        state.url = f"http://127.0.0.1:{server.server_port}"
        state.locate = lambda *texts, **more: minlat.locate(texts, **{"geocoder": f"nominatim={state.url}"} | more)
        yield state
        server.shutdown()


@pytest.mark.parametrize(
    ("form", "path", "query"),
    [
        (nominatim, "/geo/search", {"format": "json", "limit": "5", "addressdetails": "1"}),
        (photon, "/geo/api", {"limit": "5"}),
        (opencage, "/geo/geocode/v1/json", {"key": "s3cret", "no_annotations": "1"}),
    ],
)
def test_each_service_is_asked_in_its_own_way(stub, caplog, form, path, query):
    caplog.set_level(logging.DEBUG)
    stub.replies, text = [form(HOUSE | {"house_number": "9"}, HOUSE)], "A&B Ltd, 7 Far St, Carlton?, Ruritania"
    (match,) = stub.locate(text, geocoder=f"{form.__name__}={stub.url}/geo/")
    assert (match.lat, match.lon, match.match) == (52.5, 11.5, "house")
    assert stub.requests == [(path, query | {"q": text}, "minlat")]
    assert "s3cret" not in caplog.text and "Far" not in caplog.text


@pytest.mark.parametrize(
    ("text", "addresses"),
    [
        ("7 Far St, Carlton", []),
        ("7 Far St, Carlton", [{"road": "Far Street", "town": "Carlton"}]),
        ("7 Far St, Carlton", [{"town": "Carlton"}]),
        ("8 Far St, Carlton", [HOUSE]),
        ("7 Near St, Carlton", [HOUSE]),
        ("7 Far St, Dunwich", [HOUSE]),
        ("7 Far St", [HOUSE, HOUSE | {"town": "Dunwich", "postcode": "DU1 1AA"}]),
    ],
)
def test_a_reply_that_is_not_that_very_house_is_not_used(stub, text, addresses):
    stub.replies = [nominatim(*addresses)]
    (match,) = stub.locate(text)
    assert match.lat is None and "has no such house" in match.reason


def test_it_keeps_to_the_rate_from_run_to_run_and_asks_nothing_twice(stub, tmp_path):
    stub.replies = [nominatim(HOUSE)]
    first = stub.locate("7 Far St", "8 Far St", "7 Far St")
    assert stub.locate("7 Far St", "8 Far St", "7 Far St", "9 Far St")[:3] == first
    stub.locate("10 Far St", "11 Far St", geocoder_rate=10)
    assert [round(time - 1e9, 3) for time in stub.times] == [0, 1, 2, 2.1, 2.2]
    assert os.name == "nt" or (tmp_path / "cache" / geocoder.FILE).stat().st_mode & 0o077 == 0
    stub.now += geocoder.KEPT_SECONDS + 10
    assert stub.locate("7 Far St") == first[:1] and len(stub.requests) == 6


def test_it_waits_when_it_is_told_to(stub):
    stub.replies = [(429, {"Retry-After": 30}, b""), nominatim(HOUSE)]
    assert stub.locate("7 Far St")[0].match == "house" and stub.times[1] - stub.times[0] == 30


def test_only_what_the_map_lacks_is_sent_and_a_plan_never_asks_again(stub, town, tmp_path):
    stub.replies = [nominatim(HOUSE)]
    text = "id,address,phone,status\nDepot,2 Oak Rd,,\nA,7 Far St,01632 960114,\nB,8 Far St,,cancelled\n"
    jobs, local = save(tmp_path, "jobs.csv", text), save(tmp_path, "town.osm", town.read_bytes())
    problem = minlat.read(jobs, map=local, speed=30, geocoder=f"nominatim={stub.url}")
    minlat.write(minlat.evaluate(problem, [["A"]]), plan := tmp_path / "plan.json")
    assert [query["q"] for _, query, _ in stub.requests] == ["7 Far St"]
    said = json.loads(plan.read_text())
    assert "geocoder" not in said["options"] and minlat.read_answer(plan).routes[0].stops == ["A"]
    plan.write_text(json.dumps(said | {"options": said["options"] | {"geocoder": f"photon={stub.url}"}}))
    with pytest.raises(InputError, match="no sure place"):
        minlat.read_answer(plan, jobs)
    assert len(stub.requests) == 1


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((402, {}, b"{}"), "quota is used up"),
        ((302, {"Location": "/elsewhere"}, b""), "Redirects are not followed"),
        ((500, {}, b""), "3 tries failed"),
        ((200, {}, b"<html>"), "not JSON|JSON"),
        ({"results": [{"geometry": {"lat": 500, "lng": 1}, "formatted": ""}]}, "not that of such a geocoder"),
        ([1, 2], "not that of such a geocoder"),
    ],
)
def test_a_failure_is_explained_without_the_key(stub, reply, cause):
    stub.replies = [reply]
    with pytest.raises(InputError, match=cause) as caught:
        stub.locate("7 Far St", geocoder=f"opencage={stub.url}")
    assert "s3cret" not in str(caught.value)


def test_a_server_and_a_key_must_be_given(stub, monkeypatch):
    monkeypatch.delenv(geocoder.KEY)
    for given, cause in {
        "nominatim": "no default server",
        "atlas": "must be",
        f"opencage={stub.url}": "needs a key",
    }.items():
        with pytest.raises(InputError, match=cause):
            stub.locate("7 Far St", geocoder=given)
    assert not stub.requests
