"""The most that minlat takes in. Each is checked before memory or time is spent on what is past it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from minlat.errors import InputError, TooLarge

MOST_STOPS = 2**20  # the depot included. As many as an Excel sheet has rows
MOST_MATRIX_STOPS = 15_000  # 1.8 GB of times
MOST_DAY_STOPS = 15_000  # its search keeps every travel time: 0.9 GB, or twice that if they differ by direction
MOST_DAY_VEHICLES = 15_000  # and shifts, of all vehicles and days together
MOST_DAYS = 366
MOST_BREAKS = 6  # and absences, in one shift. Every order in which they could be taken is tried
MOST_DEPOTS = 1_000  # that vehicles may choose from, or that one may reload at
MOST_PROFILES = 16  # each has a table of every travel time
MOST_CLOSURES = 1_000
LONGEST_ADDRESS, MOST_ADDRESS_WORDS = 300, 50  # characters, and words. Every run of words is tried as a street
MOST_RUSHES = 10_000  # spans of traffic, of all days together
MOST_CELLS = 50_000_000  # rows times columns of a table or a workbook, since empty cells take room too
LARGEST_FILE = 2**30  # bytes: room for a text matrix of 10,000 stops
LARGEST_UNPACKED = 2**29  # bytes in a .gz or a workbook: what can be unpacked in about a second
LARGEST_LAYOUT = 2**20  # bytes: room for a role for each of the most columns
DEEPEST_JSON = 100  # GeoJSON needs 8, and Python's own parser gives out near 1,000
DEEPEST_XML = 100  # KML needs 8, and one more for each folder
MOST_OSRM_STOPS = 10_000  # already 10,000 requests, and 800 MB of times
LARGEST_REPLY = 2**24  # bytes, from a server. A full block of OSRM's takes about 100 kB
ITEMS_PER_STOP = 10  # lines or JSON objects that a file may have under a lower limit on stops

_lowered: ContextVar[int | None] = ContextVar("lowered", default=None)


@contextmanager
def lowered_to(stops: int | None) -> Iterator[None]:
    """A service takes fewer stops than a command does. None lifts its limit."""
    token = _lowered.set(stops)
    try:
        yield
    finally:
        _lowered.reset(token)


def check_lowered(stops: int) -> None:
    if (most := _lowered.get()) is not None and stops > most:
        raise TooLarge(f"{stops:,} stops are past this service's limit of {most:,}. Split the stops by area.")


def most_items() -> int:
    return min(MOST_STOPS, ITEMS_PER_STOP * (_lowered.get() or MOST_STOPS))


def check_stops(count: int, place: str, what: str = "stops") -> None:
    if count > (most := most_items()):
        raise TooLarge(f"{place}: there are more {what} than the limit of {most:,}. Split the stops by area.")


def check_day(stops: int) -> None:
    check_lowered(stops)
    if stops > MOST_DAY_STOPS:
        raise TooLarge(
            f"a working day of {stops:,} stops is past the limit of {MOST_DAY_STOPS:,}. "
            "Split the stops by area, or plan without its rules."
        )


def check_vehicles(count: int) -> None:
    if count > MOST_DAY_VEHICLES:
        raise InputError(
            f"the fleet has more vehicles or shifts than the limit of {MOST_DAY_VEHICLES:,}. "
            "Split it by area, or plan fewer days."
        )


def check_days(count: int, subject: str) -> None:
    if count > MOST_DAYS:
        raise InputError(f"{subject} {count:,} days, which is past the limit of {MOST_DAYS}. Plan fewer at a time.")


def check_breaks(count: int) -> None:
    if count > MOST_BREAKS:
        raise InputError(f"its shift has more breaks and absences than the limit of {MOST_BREAKS}. Split the shift.")


def check_depots(count: int) -> None:
    if count > MOST_DEPOTS:
        raise InputError(f"there are more depots than the limit of {MOST_DEPOTS:,}. Keep the likeliest, or split them.")


def check_profiles(count: int) -> None:
    if count > MOST_PROFILES:
        raise InputError(f"there are more profiles than the limit of {MOST_PROFILES}. Let vehicles share them.")


def check_closures(count: int) -> None:
    if count > MOST_CLOSURES:
        raise InputError(f"more roads are shut than the limit of {MOST_CLOSURES:,}. Take them out of the map instead.")


def check_rushes(count: int) -> None:
    if count > MOST_RUSHES:
        raise InputError(f"there are more spans of traffic than the limit of {MOST_RUSHES:,}. Join some of them.")


def check_matrix(stops: int, place: str) -> None:
    if stops > MOST_MATRIX_STOPS:
        raise InputError(
            f"{place}: a matrix of {stops:,} stops is past the limit of {MOST_MATRIX_STOPS:,}. "
            "Work from coordinates, which need no matrix."
        )


def check_columns(count: int, place: str) -> None:
    if count > MOST_MATRIX_STOPS:
        raise InputError(
            f"{place}: there are more columns than the limit of {MOST_MATRIX_STOPS:,}. "
            "Give each stop a row of its own, with coordinates in place of a matrix."
        )


def check_shape(shape: tuple[int, ...], place: str, labels: int = 0) -> None:
    """For an array that may hold stops or a matrix, with up to so many columns of `labels`."""
    rows, columns = (*shape, 0, 0)[:2]
    if 0 <= columns - rows <= labels:
        check_matrix(rows, place)
    check_stops(rows, place)
    check_columns(columns - labels, place)


def check_cells(rows: int, columns: int, place: str) -> None:
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{place}: {rows:,} rows of {columns:,} columns are more cells than the limit of {MOST_CELLS:,}. "
            "Remove spare columns, and any stray cell far from the rest."
        )


def check_file(size: int, source: str) -> None:
    if size > LARGEST_FILE:
        raise InputError(
            f"{source}: the file is larger than the limit of {LARGEST_FILE // 2**20:,} MB. "
            "Split it, or save a matrix as .npy, which is smaller."
        )


def check_unpacked(size: int, source: str) -> None:
    if size > LARGEST_UNPACKED:
        raise InputError(
            f"{source}: once unpacked, the file is larger than the limit of {LARGEST_UNPACKED // 2**20:,} MB. "
            "Save a table as plain CSV, or a matrix as .npy."
        )
