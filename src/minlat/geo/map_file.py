"""The user's extract of OpenStreetMap."""

import hashlib
import shutil
import sys
from pathlib import Path

from minlat.errors import InputError
from minlat.spelling import map_name


class MapFile:
    """It is known by its content, so it may move, and one that was updated is prepared anew."""

    def __init__(self, path: str) -> None:
        self.name, self._file = map_name(path), Path(path).expanduser().absolute()
        if not self._file.is_file():
            cause = "this is no file" if self._file.exists() else "there is no such file"
            raise InputError(f"{path}: {cause}. Give an OpenStreetMap extract, such as monaco.osm.pbf.")
        try:
            with self._file.open("rb") as content:
                if (suffix := _format(content.read(4096))) is None:
                    cure = "Give an extract in .osm.pbf or .osm. If a download gave this, download it again."
                    raise InputError(f"{path}: this is not an OpenStreetMap file. {cure}")
                content.seek(0)
                self._suffix, self._digest = suffix, hashlib.file_digest(content, "sha256").hexdigest()
        except OSError as error:
            raise InputError(f"{path}: the file cannot be read ({error.strerror}).") from None

    def key(self, *facts: object) -> str:
        """A name for something that is made of the map and of these."""
        return f"{self._digest[:16]}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:8]}"

    def linked_in(self, folder: Path) -> Path:
        """Under the extension by which osmium and OSRM know its format."""
        source = folder / f"source{self._suffix}"
        try:
            source.symlink_to(self._file)
        except OSError:  # Windows allows few users to link
            shutil.copyfile(self._file, source)
        return source


def module_command(module: str, *arguments: object) -> list[object]:
    """It runs in another folder, so it is told where this very minlat is."""
    start = (
        "import runpy, sys; sys.path.insert(0, sys.argv.pop(1)); runpy.run_module(sys.argv.pop(1), None, '__main__')"
    )
    return [sys.executable, "-P", "-c", start, str(Path(__file__).absolute().parents[2]), module, *arguments]


def _format(start: bytes) -> str | None:
    if b"OSMHeader" in start[:32]:
        return ".osm.pbf"
    if start.startswith((b"BZh", b"\x1f\x8b")):
        return ".osm.bz2" if start.startswith(b"BZh") else ".osm.gz"
    return ".osm" if b"<osm" in start else None
