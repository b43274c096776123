"""The desk's SQLite file. This is a stored format: a change to it is a new entry of MIGRATIONS.

Any process may open it. Times are seconds since 1970.
"""

import datetime
import hashlib
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import msgspec

from minlat.desk.sheets import Sheet
from minlat.desk.state import Proposal, State
from minlat.errors import InputError
from minlat.io.database import Format, connected

NAME = "desk.sqlite"
MIGRATIONS = (
    """
    CREATE TABLE desk (
        version INTEGER NOT NULL,  -- rises with every change by a dispatcher
        head INTEGER NOT NULL,  -- the revision that is shown. Later ones can be redone
        news INTEGER NOT NULL,  -- rises with everything else that a page shows
        news_at INTEGER NOT NULL,  -- when a job was last reported on, or a plan published
        published TEXT NOT NULL,  -- a plan's id, or empty
        proposal BLOB
    );
    INSERT INTO desk VALUES (0, 0, 0, 0, '', NULL);
    CREATE TABLE sheets (digest TEXT PRIMARY KEY, data BLOB NOT NULL);
    CREATE TABLE revisions (number INTEGER PRIMARY KEY, label TEXT NOT NULL, sheets TEXT NOT NULL, state BLOB NOT NULL);
    CREATE TABLE plans (
        id TEXT PRIMARY KEY,
        made INTEGER NOT NULL,
        first_day TEXT NOT NULL,
        summary TEXT NOT NULL,
        was_published INTEGER NOT NULL,
        is_bygone INTEGER NOT NULL,  -- its days were over when it was made
        is_example INTEGER NOT NULL,
        sheets TEXT NOT NULL,
        state BLOB NOT NULL,
        record BLOB NOT NULL
    );
    CREATE TABLE visits (
        job TEXT NOT NULL,
        vehicle TEXT NOT NULL,
        day TEXT NOT NULL,
        plan TEXT NOT NULL,  -- the last that was published with it
        who TEXT NOT NULL,
        is_customer INTEGER NOT NULL,  -- a pickup is none
        shift_opens REAL NOT NULL,
        waits_from REAL NOT NULL,
        start REAL NOT NULL,
        service REAL NOT NULL,
        earliest REAL,
        latest REAL,
        words TEXT NOT NULL,  -- for that window
        is_example INTEGER NOT NULL,
        status TEXT NOT NULL DEFAULT '',  -- on-way, done or no-access
        said_at INTEGER NOT NULL DEFAULT 0,
        set_out INTEGER NOT NULL DEFAULT 0,
        is_timed INTEGER NOT NULL DEFAULT 0,  -- its driver said so, and so at the time
        is_void INTEGER NOT NULL DEFAULT 0,  -- the job has been reopened since
        PRIMARY KEY (job, vehicle, day)
    );
    CREATE INDEX visits_by_plan ON visits (plan, vehicle);
    CREATE TABLE taps (id TEXT PRIMARY KEY, heard INTEGER NOT NULL);
    CREATE TABLE links (
        token TEXT PRIMARY KEY,
        kind TEXT NOT NULL,  -- driver or customer
        subject TEXT NOT NULL,  -- a vehicle, or a job
        made INTEGER NOT NULL,
        expires INTEGER NOT NULL,
        is_revoked INTEGER NOT NULL
    );
    CREATE INDEX links_by_subject ON links (kind, subject);
    CREATE TABLE sessions (digest TEXT PRIMARY KEY, origin TEXT NOT NULL, expires INTEGER NOT NULL);
    """,
)
MARK = b"mlds"
MOST_REVISIONS = 200  # that can be undone
MOST_UNPUBLISHED = 50  # earlier plans that are kept though they were never published
LARGEST_PART = 2**28  # bytes of a sheet, a state or a record
T = TypeVar("T")


class Stale(InputError):
    def __init__(self) -> None:
        super().__init__("this was not saved, because the desk was changed elsewhere. Look again, and then repeat it.")


class Head(NamedTuple):
    version: int
    revision: int
    news: int
    news_at: int
    published: str


class Kept(NamedTuple):
    """An earlier plan."""

    id: str
    made: int
    first_day: str
    summary: str
    was_published: bool
    is_bygone: bool
    is_example: bool

    @property
    def date(self) -> datetime.date:
        return datetime.date.fromisoformat(self.first_day)


def packed(value: Any) -> bytes:
    return zlib.compress(msgspec.json.encode(value), 3)


def unpacked(data: bytes, kind: type[T]) -> T:
    return msgspec.json.decode(zlib.decompressobj().decompress(data, LARGEST_PART), type=kind)


@contextmanager
def opened(folder: Path) -> Iterator["Store"]:
    with closing(connected(folder / NAME, Format(MARK, MIGRATIONS))) as db:
        yield Store(db)


class Store:
    """A change is on disk when `writing` ends."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db

    @contextmanager
    def writing(self) -> Iterator[None]:
        if self.db.in_transaction:
            yield
            return
        with self.db:
            self.db.execute("BEGIN IMMEDIATE")
            yield

    def one(self, query: str, *values: Any) -> Any:
        """The first row, or None."""
        return self.db.execute(query, values).fetchone()

    def head(self) -> Head:
        return Head(*self.one("SELECT version, head, news, news_at, published FROM desk"))

    def state(self, revision: int) -> State:
        found = self.one("SELECT state FROM revisions WHERE number = ?", revision)
        return unpacked(found[0], State) if found else State()

    def steps(self, revision: int) -> tuple[str, str]:
        """What undo would take back, and what redo would do again."""
        query = "SELECT number, label FROM revisions WHERE number BETWEEN ? AND ?"
        labels = dict(self.db.execute(query, (revision - 1, revision + 1)))
        can_undo = revision == 1 or revision - 1 in labels
        return labels.get(revision, "") * can_undo, labels.get(revision + 1, "")

    def advance(self, version: int, **columns: Any) -> None:
        """From that `version`, which must still be the desk's."""
        changes = "".join(f", {name} = ?" for name in columns)
        query = f"UPDATE desk SET version = version + 1{changes} WHERE version = ?"
        if not self.db.execute(query, (*columns.values(), version)).rowcount:
            raise Stale

    def announce(self, at: int = 0) -> None:
        self.db.execute("UPDATE desk SET news = news + 1, news_at = max(news_at, ?)", (at,))

    def revise(self, head: Head, label: str, state: State) -> None:
        self.advance(head.version, head=(number := head.revision + 1))
        self.db.execute("DELETE FROM revisions WHERE number >= ? OR number < ?", (number, number - MOST_REVISIONS))
        self.insert("revisions", [(number, label, " ".join(state.sheets), packed(state))])
        query = "SELECT sheets FROM revisions UNION SELECT sheets FROM plans WHERE id = ?"
        used = {digest for (sheets,) in self.db.execute(query, (head.published,)) for digest in sheets.split()}
        unused = [row for row in self.db.execute("SELECT digest FROM sheets") if row[0] not in used]
        self.db.executemany("DELETE FROM sheets WHERE digest = ?", unused)

    def insert(self, table: str, rows: Iterable[tuple[Any, ...]]) -> None:
        for row in rows:
            self.db.execute(f"INSERT OR IGNORE INTO {table} VALUES ({', '.join('?' * len(row))})", row)

    def sheet(self, digest: str) -> Sheet:
        return unpacked(self.one("SELECT data FROM sheets WHERE digest = ?", digest)[0], Sheet)

    def add_sheet(self, sheet: Sheet) -> str:
        digest = hashlib.sha256(data := packed(sheet)).hexdigest()
        self.insert("sheets", [(digest, data)])
        return digest

    def add_plan(self, kept: Kept, state: State, record: bytes) -> None:
        self.insert("plans", [(*kept, " ".join(state.sheets), packed(state), record)])
        spare = "SELECT rowid FROM plans WHERE NOT was_published ORDER BY rowid DESC LIMIT -1 OFFSET ?"
        self.db.execute(f"DELETE FROM plans WHERE rowid IN ({spare})", (MOST_UNPUBLISHED,))

    def plans(self, count: int, skipped: int = 0) -> list[Kept]:
        """The latest first."""
        query = f"SELECT {', '.join(Kept._fields)} FROM plans ORDER BY rowid DESC LIMIT ? OFFSET ?"
        return [Kept(*row) for row in self.db.execute(query, (count, skipped))]

    def plan(self, plan: str) -> tuple[Kept, State]:
        *fields, state = self._of_plan(f"{', '.join(Kept._fields)}, state", plan)
        return Kept(*fields), unpacked(state, State)

    def record(self, plan: str) -> bytes:
        return self._of_plan("record", plan)[0]

    def _of_plan(self, columns: str, plan: str) -> Any:
        if (found := self.one(f"SELECT {columns} FROM plans WHERE id = ?", plan)) is None:
            raise InputError("there is no such plan. It may have been deleted.")
        return found

    def proposal(self) -> Proposal | None:
        (data,) = self.one("SELECT proposal FROM desk")
        return data and unpacked(data, Proposal)

    def propose(self, proposal: Proposal) -> None:
        self.db.execute("UPDATE desk SET proposal = ?", (packed(proposal),))
        self.announce()
