"""The data folder, which is its owner's alone and serves one service at a time; and the key."""

import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs
from filelock import FileLock, Timeout

from minlat.errors import InputError

DATABASE, KEY, LOCK = "minlat.sqlite", "key", "lock"
DESK, UPLOADS = "desk", "desk-upload-"  # how the desk's files begin, and the folders of what is being uploaded
KEY_VARIABLE = "MINLAT_KEY"
SHORTEST_PUBLIC_KEY = 16  # characters, where other machines can try to guess it


@contextmanager
def opened(given: str | None) -> Iterator[Path]:
    folder = Path(given).expanduser() if given else platformdirs.user_data_path("minlat", appauthor=False)
    lock = FileLock(folder / LOCK, timeout=0, mode=0o600)
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
        _make_private(folder)
        lock.acquire()
        for left in folder.glob(f"{UPLOADS}*"):  # by a service that was killed
            shutil.rmtree(left)
    except Timeout:
        raise InputError(f"{folder}: another service is using this folder. End it, or give another --data.") from None
    except OSError as error:
        raise InputError(f"{folder}: this cannot be the data folder ({error.strerror}). Give another --data.") from None
    try:
        yield folder
    finally:
        lock.release()


def _make_private(folder: Path) -> None:
    """A folder that has other things in it may be open for their sake. Then only our own files are closed."""
    if os.name == "nt":  # a user's own folders are private there, and modes say nothing
        return
    ours = [
        each
        for each in folder.iterdir()
        if each.name in (KEY, LOCK) or each.name.startswith((DATABASE, f"{DESK}.", f"{DESK}-"))
    ]
    if len(ours) == len(os.listdir(folder)) and not folder.stat().st_mode & stat.S_ISVTX:
        folder.chmod(0o700)
    elif folder.stat().st_mode & 0o022:
        raise InputError(f"{folder}: others can write here, and it has other files. Give --data a folder of its own.")
    for file in filter(Path.is_file, ours):
        file.chmod(0o600)


def key_of(folder: Path, *, is_public: bool) -> tuple[str, str]:
    """The key, and where it is."""
    if not (key := os.environ.get(place := KEY_VARIABLE, "").strip()):
        file, place = folder / KEY, str(folder / KEY)
        file.touch(0o600)
        if not (key := file.read_text(encoding="utf-8-sig", errors="replace").strip()):
            file.write_text(f"{(key := secrets.token_urlsafe(32))}\n", encoding="ascii")
    if not key.isascii() or not key.isprintable():
        raise InputError(f"{place}: a header cannot carry this key. Use letters, digits and signs of ASCII.")
    if is_public and len(key) < SHORTEST_PUBLIC_KEY:
        raise InputError(
            f"{place}: other machines could guess this key. Give it {SHORTEST_PUBLIC_KEY} characters or more."
        )
    return key, place
