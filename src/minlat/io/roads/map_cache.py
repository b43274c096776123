"""Prepare a map for OSRM, once. A prepared map appears in the cache whole or not at all."""

import hashlib
import importlib.metadata
import importlib.util
import json
import logging
import os
import shutil
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import filelock
import platformdirs

from minlat.errors import InputError
from minlat.io.roads import streets
from minlat.progress import shown_step

BASE = "map.osrm"
LAYOUT = 1  # of a prepared folder. It is part of the folder's name
_SCRIPTS = {"car": "car.lua", "bike": "bicycle.lua", "foot": "foot.lua"}
_CONTENTS = "contents.json"  # the checksum of each file
_OTHER_FOLDER = "Set MINLAT_CACHE_DIR to a folder that has room, and that you may write to."

log = logging.getLogger("minlat")


def prepared(path: str, profile: str) -> Path:
    """The folder is named by the map's content, so a map may move, and one that was updated is prepared anew."""
    file = Path(path).expanduser().absolute()
    digest, suffix = _identity(file, path)
    home = Path(os.environ.get("MINLAT_CACHE_DIR") or platformdirs.user_cache_dir("minlat", appauthor=False))
    folder = home.expanduser().absolute() / "maps" / f"{digest}-{profile}"
    if _is_whole(folder):
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(folder.with_suffix(".lock"))
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            log.info(f"Waiting for another run, which is preparing {path}.")
            lock.acquire()
        try:
            if not _is_whole(folder):
                log.info(f"Preparing {path} for the profile {profile}. This happens only once.")
                _prepare(file, suffix, profile, folder, path)
        finally:
            lock.release()
    except OSError as error:
        cause = f"it cannot be prepared in {folder.parent} ({error.strerror or error})"
        raise InputError(f"{path}: {cause}. {_OTHER_FOLDER}") from None
    return folder


def tool(name: str) -> Path:
    """`python -m osrm` would run it as a grandchild, which outlives a Ctrl-C."""
    return _package() / "bin" / f"osrm-{name}{'.exe' * (os.name == 'nt')}"


def _package() -> Path:
    spec = importlib.util.find_spec("osrm")
    return Path((spec and spec.origin) or "").parent


def _identity(file: Path, path: str) -> tuple[str, str]:
    """A digest of all that the prepared map depends on, and the extension by which OSRM knows its format."""
    if not file.is_file():
        cause = "this is no file" if file.exists() else "there is no such file"
        raise InputError(f"{path}: {cause}. Give an OpenStreetMap extract, such as monaco.osm.pbf.")
    try:
        with file.open("rb") as content:
            start = content.read(4096)
            if (suffix := _format(start)) is None:
                cure = "Give an extract in .osm.pbf or .osm. If a download gave this, download it again."
                raise InputError(f"{path}: this is not an OpenStreetMap file. {cure}")
            content.seek(0)
            digest = hashlib.file_digest(content, "sha256")
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror}).") from None
    digest.update(f"{LAYOUT} {importlib.metadata.version('osrm-bindings')}".encode())
    return digest.hexdigest()[:24], suffix


def _format(start: bytes) -> str | None:
    if b"OSMHeader" in start[:32]:
        return ".osm.pbf"
    if start.startswith((b"BZh", b"\x1f\x8b")):
        return ".osm.bz2" if start.startswith(b"BZh") else ".osm.gz"
    return ".osm" if b"<osm" in start else None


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


def _prepare(file: Path, suffix: str, profile: str, folder: Path, path: str) -> None:
    """Under the lock, any other draft is that of a run that was killed."""
    for stale in (folder, *folder.parent.glob(f"{folder.name}.draft-*")):
        shutil.rmtree(stale, ignore_errors=True)
    with tempfile.TemporaryDirectory("", f"{folder.name}.draft-", folder.parent, ignore_cleanup_errors=True) as made:
        source, draft = Path(made, f"source{suffix}"), Path(made, "prepared")
        draft.mkdir()
        try:
            source.symlink_to(file)
        except OSError:  # Windows allows few users to link
            shutil.copyfile(file, source)
        script = _package() / "share" / "profiles" / _SCRIPTS[profile]
        steps: dict[str, list[object]] = {
            "finding its roads": [tool("extract"), "--profile", script, "--output", draft / BASE, source],
            "indexing them": [tool("contract"), draft / BASE],
            "drawing its streets": [sys.executable, "-P", "-m", streets.__name__, source, draft],
        }
        for number, (doing, command) in enumerate(steps.items(), 1):
            with shown_step(f"Step {number} of {len(steps)}: {doing}"):
                _run(command, Path(made, "log"), f"{path}: {doing} failed", profile)
        (draft / _CONTENTS).write_text(json.dumps(_checksums(draft)))
        draft.rename(folder)


def _run(command: Sequence[object], output: Path, failure: str, profile: str) -> None:
    libraries = _package().with_name("osrm_bindings.libs")  # where Windows is to look for them
    environment = os.environ | {"PATH": f"{libraries}{os.pathsep}{os.environ.get('PATH', '')}"}
    with output.open("wb") as file:
        streams = {"stdin": subprocess.DEVNULL, "stdout": file, "stderr": file}
        status = subprocess.call(list(map(str, command)), env=environment, **streams)  # type: ignore[arg-type]
    if not status:
        return
    lines = output.read_text(encoding="utf-8", errors="replace").strip().splitlines() or [""]
    said = next((line for line in reversed(lines) if "[error]" in line or "what():" in line), lines[-1])
    said = said.rpartition("]")[2].removesuffix("\x1b[0m").replace("what():", "").strip()[:200]
    cure = "Check that the file is whole, and that the disk has room."
    if "no edges remaining" in said.lower():
        said, cure = f"it has no road for the profile {profile}", "Use a map of the stops' area."
    elif status == -9 or "alloc" in said:
        said, cure = "there is not enough memory", "Use a map of a smaller area."
    raise InputError(f"{failure} ({said or f'status {status}'}). {cure}")
