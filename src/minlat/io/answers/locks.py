"""One run at a time writes into a folder, so that the files of two plans do not mix."""

import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

LOCK = ".minlat.lock"  # in the folder itself, where another user or another machine finds it too

log = logging.getLogger("minlat")


@contextmanager
def locked(folders: Iterable[Path]) -> Iterator[None]:
    """Wait for each folder. A lock is the operating system's, so it goes with a process that is killed."""
    by_identity: dict[tuple[int, int], str] = {}  # a run would wait for itself at a folder that it spells in two ways
    for folder in folders:
        with suppress(OSError):
            found = os.stat(real := os.path.realpath(os.path.expanduser(folder)))
            by_identity[found.st_dev, found.st_ino] = real
    with ExitStack() as stack:
        for real in sorted(by_identity.values()):  # in one order, so that no two runs wait for each other
            with suppress(OSError):  # a folder that takes no lock must not cost the answer
                stack.enter_context(_held(Path(real)))
        yield


@contextmanager
def _held(folder: Path) -> Iterator[None]:
    lock = FileLock(folder / LOCK, mode=0o666)
    try:
        held = lock.acquire(blocking=False)
    except Timeout:
        log.info(f"Waiting for another run, which is writing to {folder}.")
        held = lock.acquire()
    with held:
        try:
            yield
        finally:
            with suppress(OSError):  # Windows refuses, and there filelock removes it
                (folder / LOCK).unlink()
