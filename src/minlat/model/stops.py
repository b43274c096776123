"""A problem's stops: their ids, their rows in its arrays, and the numbers that each has."""

import numbers
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError, StopError
from minlat.model.checks import number_array, settled

StopId = int | str


@dataclass(frozen=True, eq=False)
class Rows:
    """Where each stop stands in a problem's arrays. `end` is the stop that must come last, if there is one."""

    ids: tuple[StopId, ...]
    depot: int = 0
    end: int | None = None
    other_bases: tuple[int, ...] = ()  # where else a vehicle starts or ends

    @cached_property
    def by_id(self) -> dict[str, int]:
        """Keyed by text, since a command line or a sheet cannot tell 7 from "7"."""
        return {str(stop): row for row, stop in enumerate(self.ids)}

    @property
    def last(self) -> list[int]:
        """The end's row, or none."""
        return [] if self.end is None else [self.end]

    @property
    def bases(self) -> tuple[int, ...]:
        """The rows that are no customers."""
        return (self.depot, *self.other_bases)

    def customers(self) -> np.ndarray:
        return np.delete(np.arange(len(self.ids)), self.bases)

    def free(self) -> np.ndarray:
        """The customers whose place in a route is for the search to choose: all but the end."""
        return np.delete(np.arange(len(self.ids)), [*self.bases, *self.last])


def find_rows(ids: tuple[StopId, ...], depot: StopId | None, end: StopId | None) -> Rows:
    rows = Rows(ids)
    depot_row = 0 if depot is None else named_row(rows, "depot", depot)
    end_row = None if end is None else named_row(rows, "end", end)
    if end_row == depot_row:
        raise InputError(f"the end {end!r} is the depot. To return there, use the circuit objective.")
    return Rows(ids, depot_row, end_row)


def listed_stops(ids: Sequence[StopId], rows: Sequence[int] | np.ndarray) -> str:
    """For a message: the first few by their ids, and a count of the rest."""
    more = f" and {len(rows) - 5} more" if len(rows) > 5 else ""
    return f"stop {', '.join(repr(ids[row]) for row in rows[:5])}{more}"


def stop_ids(ids: Iterable[StopId] | None, count: int) -> tuple[StopId, ...]:
    if ids is None:
        return tuple(range(count))
    if not isinstance(ids, Iterable) or isinstance(ids, Set | bytes) or getattr(ids, "ndim", 1) == 0:
        raise InputError(f"ids must be a list with one id for each stop, not {ids!r}.")
    given = islice(ids, limits.MOST_STOPS + 1)  # it may have no end
    clean = tuple(int(stop) if isinstance(stop, numbers.Integral) else str(stop) for stop in given)
    limits.check_stops(len(clean), "ids")
    if len(clean) != count:
        raise InputError(f"there are {count} stops but {len(clean)} ids.")
    seen: set[str] = set()
    for row, stop in enumerate(clean):
        if str(stop) in seen:
            raise StopError(f"the id {stop!r} is used twice. Give each stop its own id.", row)
        seen.add(str(stop))
    return clean


def amounts(name: str, values: Any, ids: tuple[StopId, ...], default: int) -> np.ndarray:
    """One finite number, zero or more, for each stop. A single number stands for all."""
    array = number_array(f"the {name}s", default if values is None else values)
    if array.ndim == 0:
        array = np.full(len(ids), array)
    if array.shape != (len(ids),):
        raise InputError(f"there are {len(ids)} stops, the depot included, but the {name}s have shape {array.shape}.")
    for row in np.flatnonzero(~np.isfinite(array) | (array < 0))[:1].tolist():
        cause = "is negative" if array[row] < 0 else "is not a finite number"
        raise StopError(f"stop {ids[row]!r}: the {name} {array[row]:g} {cause}. Use zero or more.", row)
    return settled(array)


def checked_points(array: np.ndarray, ids: tuple[StopId, ...], metric: str) -> np.ndarray:
    for row in np.flatnonzero(~np.isfinite(array).all(axis=1))[:1].tolist():
        raise StopError(f"stop {ids[row]!r}: the coordinates {array[row].tolist()} are not finite numbers.", row)
    if metric == "great_circle":
        for axis, name, limit in ((0, "latitude", 90), (1, "longitude", 180)):
            for row in np.flatnonzero(np.abs(array[:, axis]) > limit)[:1].tolist():
                swapped = abs(array[row, 0]) <= 180 and abs(array[row, 1]) <= 90
                cure = "Are lat and lon swapped?" if swapped else "Give decimal degrees, or x and y for a flat map."
                cause = f"{name} {array[row, axis]:g} is outside -{limit}..{limit}"
                raise StopError(f"stop {ids[row]!r}: {cause}. {cure}", row)
    if metric == "geo":
        for row in np.flatnonzero(((array <= -1000) | (array >= 1000)).any(axis=1))[:1].tolist():
            cause = f"the coordinates {array[row].tolist()} are not degrees and minutes"
            raise StopError(f"stop {ids[row]!r}: {cause}. Write them as DDD.MM, or choose a flat metric.", row)
    array = array.astype(np.float64)
    array.flags.writeable = False
    return array


def named_row(rows: Rows, role: str, stop: object) -> int:
    if str(stop) not in rows.by_id:
        ids = rows.ids
        some = ", ".join(map(repr, ids if len(ids) < 6 else ids[:3])) + ("" if len(ids) < 6 else f", ..., {ids[-1]!r}")
        raise InputError(f"the {role} {stop!r} is not one of the stops, whose ids are {some}.")
    return rows.by_id[str(stop)]
