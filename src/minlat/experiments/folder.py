"""A bench's folder: one writer at a time, and each run on disk as soon as it is known."""

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from minlat.errors import InputError
from minlat.experiments.records import RUNS, Record, as_line, parse_records, whole_lines
from minlat.model import checks

LOCK = "bench.lock"


class Folder:
    """Any thread may append."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._runs = path / RUNS
        whole = whole_lines(self._runs) if self._runs.exists() else b""
        self.records = parse_records(whole, str(self._runs))
        self._size = len(whole)
        self._missing_newline = b"\n" if whole and not whole.endswith(b"\n") else b""
        self._writing = threading.Lock()

    def mend(self) -> None:
        """Cut off a torn last line, or end a whole one."""
        self._write(b"")

    def append(self, record: Record) -> None:
        self._write(as_line(record))
        self.records.append(record)

    def _write(self, line: bytes) -> None:
        """Always from the end of the last whole line, so that a write which failed halfway leaves no trace."""
        with self._writing:
            try:
                with self._runs.open("ab") as file:
                    file.truncate(self._size)
                    written = file.write(self._missing_newline + line)
                    file.flush()
                    os.fsync(file.fileno())
            except OSError as error:
                with suppress(OSError):
                    os.truncate(self._runs, self._size)
                cure = "Once it can, the same command goes on."
                raise InputError(f"{self._runs}: cannot be written: {error.strerror}. {cure}") from None
            self._size, self._missing_newline = self._size + written, b""


def path_of(option: str, value: object) -> Path:
    return Path(os.path.expanduser(checks.path_text(option, value)))


@contextmanager
def locked_folder(path: Path) -> Iterator[Folder]:
    """The lock is the operating system's, so it goes with the process and no worker inherits it."""
    with ExitStack() as stack:
        try:
            path.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(path / LOCK, timeout=0))
            folder = Folder(path)
        except Timeout:
            raise InputError(f"{path}: another bench is running here. Wait for it, or choose another folder.") from None
        except FileExistsError:
            raise InputError(f"{path}: this is a file, not a folder. Choose another name.") from None
        except OSError as error:
            raise InputError(
                f"{path}: the runs cannot be kept here: {error.strerror}. Choose another folder."
            ) from None
        yield folder
