"""A backup is a copy of the desk's file, in which nobody is signed in."""

import datetime
import sqlite3
import zlib
from contextlib import closing
from pathlib import Path

import msgspec

from minlat.atomic import write_whole
from minlat.desk import records
from minlat.desk.desk import Desk
from minlat.desk.links import Link
from minlat.desk.store import MARK, MIGRATIONS, Head, Kept, Store
from minlat.desk.visits import Visit
from minlat.errors import InputError
from minlat.io.database import Format, migrate

LARGEST = 2**31  # bytes
REPLACED = "desk-before-restoring.sqlite"
_TABLES = ("sheets", "revisions", "plans", "visits", "taps", "links")


def backup_of(store: Store) -> bytes:
    with closing(sqlite3.connect(":memory:")) as copy:
        store.db.backup(copy)
        copy.executescript("PRAGMA secure_delete = ON; DELETE FROM sessions;")
        return copy.serialize()


def restore(desk: Desk, file: Path) -> None:
    """The file may be changed. What it replaces is kept as a backup in the data folder. A revoked link stays so."""
    try:
        _check(file)
    except (sqlite3.Error, zlib.error, msgspec.MsgspecError, InputError, TypeError, LookupError, ValueError) as error:
        raise InputError(
            f"this is no backup of a desk, or it is damaged: {str(error)[:200]}. Nothing was changed."
        ) from None
    db, kept = desk.store.db, desk.site.folder / REPLACED.replace(".", f"-{desk.local(desk.now):%Y-%m-%d-%H%M%S}.")
    kept.touch(0o600)
    write_whole(kept, backup_of(desk.store))
    db.execute("ATTACH ? AS backup", (str(file),))
    try:
        with desk.store.writing():
            revoked = db.execute("SELECT token FROM main.links WHERE is_revoked").fetchall()
            for table in _TABLES:
                db.execute(f"DELETE FROM main.{table}")
                db.execute(f"INSERT INTO main.{table} SELECT * FROM backup.{table} ORDER BY rowid")
            db.executemany("UPDATE main.links SET is_revoked = 1 WHERE token = ?", revoked)
            head, published = db.execute("SELECT head, published FROM backup.desk").fetchone()
            desk.store.advance(desk.head.version, head=head, published=published, proposal=None)
            desk.store.announce(desk.now)
    finally:
        db.execute("DETACH backup")


def _check(file: Path) -> None:
    """Anyone may have written it, so it must have our tables and nothing else, and what the desk shows must open."""
    with closing(sqlite3.connect(file)) as db, closing(sqlite3.connect(":memory:")) as blank:
        db.execute("PRAGMA trusted_schema = OFF")
        if not db.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise InputError("it is empty")
        for each in (db, blank):
            migrate(each, Format(MARK, MIGRATIONS))
        schemas = [set(each.execute("SELECT type, name, sql FROM sqlite_master")) for each in (db, blank)]
        if schemas[0] != schemas[1] or db.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
            raise InputError("its tables are not as minlat wrote them")
        head = (store := Store(db)).head()
        states = [store.state(number) for (number,) in db.execute("SELECT number FROM revisions").fetchall()]
        msgspec.convert((head, store.plans(-1)), tuple[Head, list[Kept]], strict=False)
        for table, kind in (("visits", Visit), ("links", Link)):
            msgspec.convert(db.execute(f"SELECT * FROM {table}").fetchall(), list[kind], strict=False)  # type: ignore[valid-type]
        for (day,) in db.execute("SELECT day FROM visits UNION SELECT first_day FROM plans").fetchall():
            datetime.date.fromisoformat(day)
        if head.published:
            states.append(store.plan(head.published)[1])
            records.result_in(store.record(head.published))
        for digest in {digest for state in states for digest in state.sheets}:
            store.sheet(digest)
