"""Who gets in, and what the service does before it listens."""

import re
import stat
from unittest.mock import Mock

import pytest
from services import KEY, made_up
from starlette.testclient import TestClient
from typer.testing import CliRunner

from minlat import InputError
from minlat.cli import app
from minlat.web import folder
from minlat.web.app import app_of
from minlat.web.settings import Settings


def test_every_route_but_health_wants_the_key(service):
    plan = service.accepted(problem=made_up(3))
    paths = service.client.get("/openapi.json").json()["paths"]
    routes = [(method, path) for path in paths for method in paths[path]]
    assert len(routes) == 17
    for method, path in [
        *routes,
        ("get", "/docs"),
        ("get", "/health/../api/plans"),
        ("head", "/api/plans"),
    ]:
        address = re.sub("{.*}", "json", path.replace("{id}", plan))
        for key in (None, "", "Bearer", "Bearer wrong", KEY[:-1], f"Basic {KEY}", "é".encode()):
            reply = service.stranger.request(method, address, headers={} if key is None else {"Authorization": key})
            assert reply.status_code == (200 if path in ("/health", "/vroom/health") else 401), (method, path)
            assert plan not in reply.text
    assert service.answer(plan)
    for key in (KEY, f"Bearer {KEY}", f"bearer  {KEY}"):
        assert service.stranger.get("/api/plans", headers={"Authorization": key}).status_code == 200


@pytest.mark.parametrize(
    ("settings", "host", "status"),
    [
        *(({}, host, 200) for host in ("localhost", "LOCALHOST:8000", "127.0.0.1:1", "[::1]:8000")),
        *(
            ({}, host, 400)
            for host in ("evil.example", "localhost.evil.example", "a@localhost", "localhost/a", "", "[")
        ),
        ({}, "192.0.2.7", 400),
        ({"host": "0.0.0.0"}, "192.0.2.7:8000", 200),
        ({"host": "0.0.0.0"}, "evil.example", 400),
        ({"hosts": ("Plans.example",)}, "plans.example:443", 200),
    ],
)
def test_the_host(settings, host, status):
    client = TestClient(app_of(Settings(**settings), KEY, Mock(), Mock(is_ready=True), Mock()))
    assert client.get("/health", headers={"Host": host}).status_code == status


@pytest.mark.parametrize("origins", [(), ("https://desk.example",)])
def test_other_origins_only_when_told(origins):
    client = TestClient(app_of(Settings(origins=origins), KEY, Mock(), Mock(), Mock()), "http://localhost:8000")
    for origin in ("https://desk.example", "https://evil.example", "http://localhost:9000", "null"):
        asking = {
            "Origin": origin,
            "Access-Control-Request-Method": "POST",
            "Access-Control-Request-Headers": "authorization",
        }
        real = {"Origin": origin, "Authorization": KEY}
        for reply in (client.options("/vroom", headers=asking), client.get("/openapi.json", headers=real)):
            assert (reply.status_code == 200) == (origin in origins) == ("Access-Control-Allow-Origin" in reply.headers)
    assert client.get("/openapi.json", headers={"Origin": "http://localhost:8000", "Authorization": KEY}).is_success


def test_a_fault_tells_nobody_what_it_was_about(caplog):
    store, name = Mock(), "Mrs Quibble"
    store.entry.side_effect = KeyError(name)
    client = TestClient(app_of(Settings(), KEY, store, Mock(), Mock()), "http://localhost")
    reply = client.get("/api/plans/1", headers={"Authorization": KEY})
    assert reply.status_code == 500 and "KeyError" in caplog.text and name not in reply.text + caplog.text


def test_the_key_is_made_once_and_the_folder_is_its_owners(serve, tmp_path):
    (tmp_path / "data").mkdir(0o755)
    first = serve(key="")
    first.accepted(problem=made_up(3))
    modes = {each.name: stat.S_IMODE(each.stat().st_mode) for each in (first.data, *first.data.iterdir())}
    assert modes.pop("data") == 0o700 and set(modes.values()) == {0o600} and len(modes) == 9
    refused = CliRunner().invoke(app, ["serve", "--port", "0", "--data", str(first.data)])
    assert refused.exit_code == 2 and "another service is using this folder" in refused.stderr
    first.kill()
    assert serve(key="").key == first.key and len(first.key) > 40 and first.key not in first.log.read_text()


def test_a_folder_that_others_can_write_to_and_use_is_refused(tmp_path):
    (tmp_path / "theirs").touch()
    tmp_path.chmod(0o777)
    with pytest.raises(InputError, match="others can write here"), folder.opened(str(tmp_path)):
        pass
    assert stat.S_IMODE(tmp_path.stat().st_mode) == 0o777


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--map nowhere.osm.pbf", "no such file"),
        ("--osrm localhost", "not a web address"),
        ("--allow-origin desk.example", "is no origin"),
        ("--public-url plans.example", "is no origin"),
        ("--public-url https://plans.example", "could guess this key"),
        ("--allow-host https://plans.example", "is no host's name"),
        ("--allow-host plans.example", "could guess this key"),
        ("--workers 2 --scheduler tcp://127.0.0.1:1", "Give one of the two"),
        ("--port {port}", "cannot listen on 127.0.0.1"),
    ],
)
def test_wrong_settings_end_it_at_once(service, tmp_path, flags, message):
    flags = flags.format(port=service.url.rpartition(":")[2]).split()
    outcome = CliRunner().invoke(app, ["serve", "--data", str(tmp_path), *flags], env={"MINLAT_KEY": "short"})
    assert outcome.exit_code == 2 and message in outcome.stderr
