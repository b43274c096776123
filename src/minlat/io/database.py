"""Open one of minlat's SQLite files, and bring it to today's format."""

import sqlite3
from pathlib import Path
from typing import NamedTuple

from minlat.errors import InputError

_SETTINGS = (
    "journal_mode = WAL",
    "synchronous = FULL",
    "foreign_keys = ON",
    "secure_delete = ON",
    "temp_store = MEMORY",
    "wal_autocheckpoint = 100",  # pages. The log then never holds much that the database has no room for
    f"journal_size_limit = {2**20}",
)
PATIENCE = 60  # seconds for which another process may be writing


class Format(NamedTuple):
    mark: bytes  # four, by which SQLite tells the kinds of file apart
    migrations: tuple[str, ...]  # each leads from one version to the next


def connected(path: Path, kind: Format, name: str = "") -> sqlite3.Connection:
    """For one thread at a time. `name` is what a message calls the file, if not by its path."""
    if not path.exists():  # closing a file would give up the locks that this process holds on it
        path.touch(0o600)  # SQLite gives its other files the same mode
    db = sqlite3.connect(path, PATIENCE, check_same_thread=False)
    try:
        migrate(db, kind)
    except (sqlite3.Error, InputError) as error:
        db.close()
        raise InputError(f"{name or path}: this cannot be opened: {error}. It was left as it is.") from None
    return db


def migrate(db: sqlite3.Connection, kind: Format) -> None:
    version, owner = (db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("user_version", "application_id"))
    if owner != int.from_bytes(kind.mark) and db.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise InputError("it is another program's database")
    if version > (latest := len(kind.migrations)):
        raise InputError(f"it is in format {version}, and this minlat reads up to {latest}. Upgrade minlat")
    for setting in ("auto_vacuum = FULL",) * (not version) + _SETTINGS:
        db.execute(f"PRAGMA {setting}")
    for number, script in enumerate(kind.migrations[version:], version + 1):
        marks = f"PRAGMA user_version = {number}; PRAGMA application_id = {int.from_bytes(kind.mark)};"
        db.executescript(f"BEGIN; {script} {marks} COMMIT;")
