"""Folders that are slow to make from a map, and so are made once. Each appears in the cache whole or not at all."""

import json
import logging
import os
import shutil
import subprocess
import tempfile
import zlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import filelock
import platformdirs

from minlat.errors import InputError
from minlat.progress import shown_step

Steps = Mapping[str, Sequence[object]]  # commands, by what each is doing. Ctrl-C ends a process at once
OTHER_FOLDER = "Set MINLAT_CACHE_DIR to a folder that has room, and that you may write to."
_CONTENTS = "contents.json"  # the checksum of each file

log = logging.getLogger("minlat")


def cache_folder() -> Path:
    home = os.environ.get("MINLAT_CACHE_DIR") or platformdirs.user_cache_dir("minlat", appauthor=False)
    return Path(home).expanduser().absolute()


def prepared(name: str, source: str, purpose: str, steps: Callable[[Path, Path], Steps]) -> Path:
    """`steps` gets the folder whose files they are to make, and one for scratch. `source` is the map, for messages."""
    folder = cache_folder() / "maps" / name
    if _is_whole(folder):
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(folder.with_suffix(".lock"))
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            log.info(f"Waiting for another run, which is preparing {source}.")
            lock.acquire()
        try:
            if not _is_whole(folder):
                log.info(f"Preparing {source} {purpose}. This happens only once.")
                _prepare(folder, source, steps)
        finally:
            lock.release()
    except OSError as error:
        cause = f"it cannot be prepared in {folder.parent} ({error.strerror or error})"
        raise InputError(f"{source}: {cause}. {OTHER_FOLDER}") from None
    return folder


def _is_whole(folder: Path) -> bool:
    """A program that clears caches may have taken some files, and a crash may have left zeros in others."""
    with suppress(OSError, ValueError):
        return json.loads((folder / _CONTENTS).read_bytes()) == _checksums(folder)
    return False


def _checksums(folder: Path) -> dict[str, int]:
    """Every run reads them all, and CRC-32 takes under half the time of a digest."""
    sums = dict.fromkeys((file.name for file in folder.glob("map.*")), 0)
    for name in sums:
        with (folder / name).open("rb") as file:
            while chunk := file.read(2**20):
                sums[name] = zlib.crc32(chunk, sums[name])
    return sums


def _prepare(folder: Path, source: str, steps: Callable[[Path, Path], Steps]) -> None:
    """Under the lock, any other draft is that of a run that was killed."""
    for stale in (folder, *folder.parent.glob(f"{folder.name}.draft-*")):
        shutil.rmtree(stale, ignore_errors=True)
    with tempfile.TemporaryDirectory("", f"{folder.name}.draft-", folder.parent, ignore_cleanup_errors=True) as made:
        (draft := Path(made, "prepared")).mkdir()
        commands = steps(draft, Path(made))
        for number, (doing, command) in enumerate(commands.items(), 1):
            with shown_step(f"Step {number} of {len(commands)}: {doing}"):
                _run(command, Path(made, "log"), f"{source}: {doing} failed")
        (draft / _CONTENTS).write_text(json.dumps(_checksums(draft)))
        draft.rename(folder)


def _run(command: Sequence[object], output: Path, failure: str) -> None:
    libraries = Path(str(command[0])).parent.parent.with_name("osrm_bindings.libs")  # which Windows needs for OSRM
    environment = os.environ | {"PATH": f"{libraries}{os.pathsep}{os.environ.get('PATH', '')}"}
    # OSRM refuses a path with a space in it, and a relative one has none.
    words = [os.path.relpath(each, output.parent) if isinstance(each, Path) else str(each) for each in command[1:]]
    with output.open("wb") as file:
        streams = {"stdin": subprocess.DEVNULL, "stdout": file, "stderr": file}
        status = subprocess.call([str(command[0]), *words], cwd=output.parent, env=environment, **streams)  # type: ignore[arg-type]
    if not status:
        return
    lines = output.read_text(encoding="utf-8", errors="replace").strip().splitlines() or [""]
    said = next((line for line in reversed(lines) if "[error]" in line or "what():" in line), lines[-1])
    said = said.rpartition("]")[2].removesuffix("\x1b[0m").replace("what():", "").replace("RuntimeError:", "").strip()
    cure = "Check that the file is whole, and that the disk has room."
    if "no edges remaining" in said.lower():
        said, cure = "it has no road for that profile", "Use a map of the stops' area."
    elif status == -9 or "alloc" in said or "MemoryError" in said:
        said, cure = "there is not enough memory", "Use a map of a smaller area."
    raise InputError(f"{failure} ({said[:200] or f'status {status}'}). {cure}")
