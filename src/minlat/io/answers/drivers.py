"""A file for each vehicle, from a name such as drivers/{vehicle}.html."""

import glob
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from minlat.errors import warn
from minlat.io.answers.names import VEHICLE, file_names
from minlat.io.tables.cells import listing
from minlat.model.day.plain import as_day
from minlat.model.problem import Problem, known_day
from minlat.views.duties import title_of
from minlat.views.itineraries import DRIVERS_MARK, Itineraries, Itinerary

_HEAD = 1024  # bytes, within which a file has its mark


def paths_of(pattern: Path, problem: Problem) -> list[Path]:
    """In the fleet's order."""
    names = file_names(title_of(shift.name) for shift in known_day(as_day(problem)).shifts)
    return [pattern.with_name(pattern.name.replace(VEHICLE, name)) for name in names]


def files_of(pattern: Path, lists: Itineraries, as_bytes: Callable[[Itinerary], bytes]) -> Iterator[tuple[Path, bytes]]:
    """A vehicle with no stops gets a file only to replace an earlier one, whose jobs it has lost."""
    for itinerary, path in zip(lists.of_fleet(), paths_of(pattern, lists.problem), strict=True):
        if itinerary.duty is not None or os.path.isfile(path.expanduser()):
            yield path, as_bytes(itinerary)


def warn_of_leftovers(pattern: Path, written: list[Path]) -> None:
    """They are left as they are, since they may be those of another fleet."""
    alike = pattern.parent.expanduser().glob("*".join(map(glob.escape, pattern.name.split(VEHICLE))))
    ours = {os.stat(path.expanduser()).st_ino for path in written}  # a disk may spell a name in its own way
    if stale := sorted(path.name for path in alike if _holds_stops(path) and path.stat().st_ino not in ours):
        cure = "Delete them, so that no driver follows one."
        warn(
            f"{pattern}: files of an earlier plan are left, for vehicles that this one lacks: {listing(stale)}. {cure}"
        )


def _holds_stops(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return DRIVERS_MARK.encode() in file.read(_HEAD)
    return False
