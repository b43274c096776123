"""The database is a stored format. format-1.sqlite has a plan that is done, and its replanning that is still queued."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from minlat import InputError
from minlat.io.text import Upload
from minlat.web import store
from minlat.web.orders import Order
from minlat.web.store import Store


@pytest.fixture
def database(tmp_path):
    (tmp_path / "data").mkdir()
    return Path(shutil.copy(Path(__file__).with_name("format-1.sqlite"), tmp_path / "data" / "minlat.sqlite"))


def test_format_1_opens_whole(database, serve):
    service = serve()
    queued, done = (each["id"] for each in service.client.get("/api/plans").json()["plans"])
    assert service.answer(done)["routes"][0]["stops"] == ["Mill", "School"]
    assert "INV-2" in service.client.get(f"/api/plans/{done}/plan.csv").text
    assert service.answer(queued)["routes"][0]["stops"] == ["Mill", "Clinic", "School"]


def test_a_migration_is_done_whole_or_not_at_all(database, monkeypatch):
    adding, known = "ALTER TABLE plans ADD COLUMN colour TEXT;", store.MIGRATIONS
    monkeypatch.setattr(store, "MIGRATIONS", (*known, f"{adding} DELETE FROM plans; no such statement;"))
    with pytest.raises(InputError, match="left as it is"):
        Store(database)
    monkeypatch.setattr(store, "MIGRATIONS", (*known, adding))
    for _ in range(2):
        with closing(Store(database)) as opened:
            assert len(opened.entries(9, 0)) == 2
    monkeypatch.setattr(store, "MIGRATIONS", known)
    with pytest.raises(InputError, match=f"it is in format {len(known) + 1}.*Upgrade minlat"):
        Store(database)


def test_a_file_that_is_not_ours_is_left_alone(tmp_path):
    with closing(sqlite3.connect(other := tmp_path / "other")) as db:
        db.execute("CREATE TABLE recipes (name)")
    (damaged := tmp_path / "damaged").write_bytes(b"not a database" * 100)
    for path in (other, damaged):
        before = path.read_bytes()
        with pytest.raises(InputError, match="cannot be opened"):
            Store(path)
        assert path.read_bytes() == before


def test_a_plan_can_be_deleted_from_a_disk_that_others_have_filled(database):
    with closing(Store(database)) as opened:
        opened.add(store.Owed("new", 1, False), Order({}, {"problem": Upload("a.csv", b"")}))
        opened.end("new", "cancelled")
        real, ballast = opened._db, database.with_name("minlat.sqlite-ballast")

        def execute(*arguments):
            if ballast.exists():
                raise sqlite3.OperationalError("database or disk is full")
            return real.execute(*arguments)

        opened._db = MagicMock(execute=execute, close=real.close, **{"__exit__.side_effect": real.__exit__})
        assert ballast.stat().st_size == store.BALLAST and opened.delete("new") and opened.entry("new") is None


@pytest.mark.parametrize(("free", "total", "has_room"), [(199, 10**6, False), (220, 10**6, True), (8, 50, True)])
def test_room_is_kept_for_what_is_owed(database, monkeypatch, free, total, has_room):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free * 2**20, total=total * 2**20))
    with closing(Store(database)) as opened:
        assert opened.has_room_for(2**20) == has_room
