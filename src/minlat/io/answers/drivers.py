"""A file for each vehicle, from a name such as drivers/{vehicle}.html. Together they agree with one plan.

Each file names its maker, with a code made from its own name and the pattern. So a later run can tell the files that
it may remove from the user's own, from the user's copies, and from those of another pattern in the same folder.
"""

import errno
import glob
import logging
import os
from collections.abc import Iterable
from pathlib import Path

from minlat.atomic import write_whole
from minlat.errors import InputError, warn
from minlat.io.answers.gpx import driver_tracks
from minlat.io.answers.names import DRIVERS_FORMATS, VEHICLE, caseless, code_of, composed, file_names
from minlat.io.tables.cells import listing, quoted
from minlat.io.text import is_same_file
from minlat.model.problem import Problem
from minlat.result import Result
from minlat.views.driver_page import driver_pages
from minlat.views.duties import title_of
from minlat.views.itineraries import Itineraries

MAKER = "minlat, for one vehicle"
# Each takes a result's lists, and gives a function from one of them, and the maker to name, to bytes.
_WRITERS = dict(zip(DRIVERS_FORMATS, (driver_pages, driver_tracks), strict=True))
_HEAD = 1024  # bytes, within which a file names its maker

log = logging.getLogger("minlat")


def paths_of(pattern: Path, problem: Problem) -> list[Path]:
    """In the fleet's order."""
    names = file_names({str(name): title_of(name) for name in problem.fleet.vehicles})
    return [pattern.with_name(pattern.name.replace(VEHICLE, name)) for name in names]


def content_for(result: Result, vehicle: str, extension: str) -> bytes:
    lists = Itineraries(result)
    for driver in (each for each in lists.drivers() if str(each.vehicle) == vehicle):
        return _WRITERS[extension](lists)(driver, MAKER)
    raise InputError(
        f"there is no vehicle {quoted(vehicle)}. The fleet has {listing(dict.fromkeys(result.problem.fleet.vehicles))}."
    )


class DriversFiles:
    """The files of one pattern, under any of the extensions."""

    def __init__(self, pattern: Path, result: Result) -> None:
        self._pattern, self._lists = pattern, Itineraries(result)
        self._problem, self._details = result.problem, result.problem.details
        self._failures: dict[str, list[str]] = {}  # the files' names, by cause

    def update(self, outputs: Iterable[Path]) -> None:
        """Write the pattern's format, and any other that is there and is not among the run's `outputs`.

        A file that fails costs no other. The error names each.
        """
        own, asked = self._pattern.suffix, {each.suffix.lower() for each in outputs if self._is_alike(each)}
        earlier = self._earlier((set(DRIVERS_FORMATS) - asked) | {own.lower()})
        others = {path.suffix.lower(): path.suffix for path in earlier if path.suffix.lower() != own.lower()}
        if not self._problem.places.geographic:
            others.pop(".gpx", None)
        patterns = [self._pattern.with_suffix(suffix) for suffix in (own, *others.values())]
        # All are made before any is touched, so that Ctrl-C can hardly come between two of them.
        contents = {path: data for pattern in patterns for path, data in self._contents(pattern, earlier).items()}
        wanted = {composed(path.name) for pattern in patterns for path in paths_of(pattern, self._problem)}
        # Removing comes first, since a disk may take an old name and a new one for the same.
        removed = [path.name for path in earlier if composed(path.name) not in wanted and self._change(path, None)]
        written = [path for path, data in contents.items() if self._change(path, data)]
        if removed:
            log.info(f"Removed from {self._pattern.parent}, as files of an earlier plan: {listing(removed)}.")
        if self._failures:
            faults = " ".join(f"{', '.join(map(repr, names))}: {cause}" for cause, names in self._failures.items())
            rest = " All the others were." if written else ""
            raise InputError(f"{self._pattern}: these files were not brought up to date. {faults}{rest}")
        for pattern in patterns[1:]:
            log.info(f"Also wrote {pattern}, which held an earlier plan.")

    def _is_alike(self, output: Path) -> bool:
        return output.stem == self._pattern.stem and is_same_file(output.parent, self._pattern.parent)

    def _maker(self, path: Path) -> str:
        return f"{MAKER}, {code_of(caseless(f'{self._pattern.stem}/{path.stem}'))}"

    def _earlier(self, extensions: set[str]) -> list[Path]:
        """Those that were written under this pattern. Any other driver's file that fits it is only warned of."""
        fitting = "*".join(map(glob.escape, self._pattern.stem.split(VEHICLE))) + ".*"
        names = {composed(path.stem) for path in paths_of(self._pattern, self._problem)}
        earlier, strays = [], []
        for found in sorted(self._pattern.parent.expanduser().glob(fitting)):
            if found.suffix.lower() not in extensions:
                continue
            try:
                head = _head(found)
            except OSError:  # another program may hold it. If it has a vehicle's name, to write it will tell why
                head = MAKER.encode() if composed(found.stem) in names else b""
            if self._maker(found).encode() in head or (MAKER.encode() in head and composed(found.stem) in names):
                earlier.append(self._pattern.with_name(found.name))
            elif MAKER.encode() in head:
                strays.append(found.name)
        if strays:
            cause = f"the folder has drivers' files that are not of this plan, and may be yours: {listing(strays)}"
            warn(f"{self._pattern}: {cause}. Move or delete them, so that no driver follows one.")
        return earlier

    def _contents(self, pattern: Path, earlier: list[Path]) -> dict[Path, bytes]:
        """A vehicle with no stops gets a file only to replace an earlier one, whose jobs it has lost."""
        as_bytes, there = _WRITERS[pattern.suffix.lower()](self._lists), {composed(path.name) for path in earlier}
        return {
            path: as_bytes(driver, self._maker(path))
            for driver, path in zip(self._lists.drivers(), paths_of(pattern, self._problem), strict=True)
            if driver.itineraries or composed(path.name) in there
        }

    def _change(self, path: Path, data: bytes | None) -> bool:
        """Write the file, or with None remove it. A link is followed, so that it stays a link."""
        target = Path(os.path.realpath(path.expanduser()))
        try:
            if (cause := self._obstacle(target)) is None:
                target.unlink() if data is None else write_whole(target, data)
                return True
        except OSError as error:
            is_held = error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY)
            cause = f"{error.strerror or error}." + " If it is open in another program, close it." * is_held
        self._failures.setdefault(cause, []).append(path.name)
        return False

    def _obstacle(self, target: Path) -> str | None:
        if not target.exists():
            return None
        if any(is_same_file(target, source) for source in self._details.files):
            return "the problem was read from it. Move it away."
        if MAKER.encode() not in _head(target):
            return "not a driver's file that minlat wrote. Move it away."
        return None if os.access(target, os.W_OK) else "read-only. Allow writing, or delete it."


def _head(path: Path) -> bytes:
    """Of a plain file. To open a pipe would wait for ever."""
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(_HEAD)
