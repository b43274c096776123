"""Plans and their files, in SQLite. This is a stored format: a change to it is a new entry of MIGRATIONS."""

import datetime
import json
import os
import shutil
import sqlite3
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from minlat.io.database import Format, connected
from minlat.io.text import Upload
from minlat.web.orders import Order
from minlat.web.settings import MB

MIGRATIONS = (
    """
    CREATE TABLE plans (
        number INTEGER PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        name TEXT NOT NULL,
        status TEXT NOT NULL,  -- queued until it is done, failed or cancelled
        created TEXT NOT NULL,
        finished TEXT,
        cost REAL,
        error TEXT,
        options TEXT NOT NULL,  -- JSON, as in a request
        seconds REAL NOT NULL,  -- that its search is expected to take
        is_by_road INTEGER NOT NULL
    );
    CREATE TABLE files (
        plan TEXT NOT NULL REFERENCES plans (id) ON DELETE CASCADE,
        role TEXT NOT NULL,  -- a request's field; or earlier, for the plan that was replanned; or answer
        name TEXT NOT NULL,
        data BLOB NOT NULL,
        UNIQUE (plan, role)
    );
    """,
)
RESERVE, RESERVED_SHARE = 200 * MB, 0.1  # the lesser is kept free, for the answers that are owed and for deleting
BALLAST = 8 * MB  # a file that is given up if others fill the disk, since even deleting needs room
_COLUMNS = "id, name, status, created, finished, cost, error"


class Entry(NamedTuple):
    id: str
    name: str
    status: str
    created: str
    finished: str | None
    cost: float | None
    error: str | None


class Owed(NamedTuple):
    id: str
    seconds: float
    is_by_road: bool


class Store:
    """For one thread at a time. A change is on disk when its method returns, or raises sqlite3.OperationalError."""

    def __init__(self, path: Path) -> None:
        self._path, self._db = path, connected(path, Format(b"mlat", MIGRATIONS))
        self._ballast = path.with_name(f"{path.name}-ballast")

    def close(self) -> None:
        self._db.close()

    def has_room_for(self, size: int) -> bool:
        """It is written twice: to the log, and from there to the database."""
        disk = shutil.disk_usage(self._path)
        return disk.free - 2 * size > min(RESERVE, disk.total * RESERVED_SHARE)

    def add(self, owed: Owed, order: Order) -> Entry:
        entry = Entry(owed.id, order.files["problem"].name, "queued", _now(), None, None, None)
        if not self._ballast.exists():
            with suppress(OSError):
                self._ballast.touch(0o600)
                self._ballast.write_bytes(os.urandom(min(BALLAST, shutil.disk_usage(self._path).total // 10)))
        with self._db:
            self._db.execute(
                f"INSERT INTO plans ({_COLUMNS}, options, seconds, is_by_road) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                (*entry, json.dumps(order.options), *owed[1:]),
            )
            self._add_files(owed.id, order.files)
        return entry

    def end(
        self,
        plan: str,
        status: str,
        *,
        cost: float | None = None,
        error: str | None = None,
        answer: bytes | None = None,
    ) -> bool:
        """False if it had ended already."""
        with self._db:
            changed = self._db.execute(
                "UPDATE plans SET status = ?, finished = ?, cost = ?, error = ? WHERE id = ? AND status = 'queued'",
                (status, _now(), cost, error, plan),
            )
            if changed.rowcount:
                self._db.execute("DELETE FROM files WHERE plan = ? AND role IN ('earlier', 'initial')", (plan,))
                self._add_files(plan, {} if answer is None else {"answer": Upload("plan.json", answer)})
        return bool(changed.rowcount)

    def _add_files(self, plan: str, files: dict[str, Upload]) -> None:
        rows = ((plan, role, file.name, file.data) for role, file in files.items())
        self._db.executemany("INSERT INTO files VALUES (?, ?, ?, ?)", rows)

    def entry(self, plan: str) -> tuple[Entry, bytes | None] | None:
        """With its answer."""
        found = self._db.execute(
            f"SELECT {_COLUMNS}, (SELECT data FROM files WHERE plan = id AND role = 'answer') FROM plans WHERE id = ?",
            (plan,),
        ).fetchone()
        return found and (Entry(*found[:-1]), found[-1])

    def order(self, plan: str) -> Order | None:
        """Its answer is among the files."""
        options = self._db.execute("SELECT options FROM plans WHERE id = ?", (plan,)).fetchone()
        files = self._db.execute("SELECT role, name, data FROM files WHERE plan = ?", (plan,))
        return options and Order(json.loads(options[0]), {role: Upload(name, data) for role, name, data in files})

    def entries(self, count: int, skipped: int) -> list[Entry]:
        """The latest first."""
        query = f"SELECT {_COLUMNS} FROM plans ORDER BY number DESC LIMIT ? OFFSET ?"
        return [Entry(*row) for row in self._db.execute(query, (count, skipped))]

    def owed(self) -> list[Owed]:
        query = "SELECT id, seconds, is_by_road FROM plans WHERE status = 'queued' ORDER BY number"
        return [Owed(*row) for row in self._db.execute(query)]

    def ended_before(self, day: datetime.date) -> list[str]:
        return [row[0] for row in self._db.execute("SELECT id FROM plans WHERE finished < ?", (day.isoformat(),))]

    def delete(self, plan: str) -> bool:
        """Its pages are overwritten and given back, and the log that had copies of them is emptied."""
        is_found = False
        while True:
            try:
                with self._db:
                    gone = self._db.execute("DELETE FROM plans WHERE id = ? AND status != 'queued'", (plan,))
                is_found |= gone.rowcount > 0
                self._db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
                return is_found
            except sqlite3.OperationalError:
                if not self._ballast.exists():
                    raise
                self._ballast.unlink()


def _now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
