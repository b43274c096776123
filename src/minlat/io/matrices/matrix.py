"""A matrix of travel times, from an array or from lists, and how it is matched to a table's stops."""

import io
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io.options import ReadOptions
from minlat.io.tables import headings
from minlat.io.tables.cells import CellError, Numerals, listing, parse_cells, quoted, respelt
from minlat.io.tables.roles import choice
from minlat.io.units import SECONDS, TimeUnit
from minlat.model import checks
from minlat.model.roads import Roads
from minlat.model.stops import StopId
from minlat.questions import Choice, decide

NPY_MARK = b"\x93NUMPY"
UNREACHABLE = frozenset({"null", "none", "inf", "+inf", "infinity", "∞"})


@dataclass(frozen=True, eq=False)
class Matrix:
    """`times` is square, with infinity for an unreachable pair. `lines` and `unit` place each row in the source."""

    source: str
    times: np.ndarray
    lines: Sequence[int]
    unit: str = "row"
    labels: tuple[str, ...] | None = None
    in_seconds: bool = False
    locations: np.ndarray | None = None  # (latitude, longitude) of the point on a road that stands for each stop
    snapped: np.ndarray | None = None  # metres from each stop to that point
    notes: tuple[str, ...] = ()
    time_unit: TimeUnit | None = None  # that the file or the user stated. `times` has been turned into seconds
    heading: str = ""  # what the source calls its numbers
    roads: Roads | None = None  # the router that gave the times, if it is still there to ask
    profiles: Mapping[str, np.ndarray] | None = None  # that router's times for other ways of travelling

    def headed(self, heading: str, unit: TimeUnit | None, met_duration: bool) -> "Matrix":
        """For times that were parsed in `unit`. A cell that states its own makes bare numbers seconds."""
        unit = unit or (SECONDS if met_duration else None)
        return replace(self, heading=heading, time_unit=unit, in_seconds=unit is not None)

    def in_unit(self, options: ReadOptions) -> "Matrix":
        """With the unit option applied to numbers that have not met it yet."""
        unit = options.unit("matrix")
        if unit is None and headings.matching("distance", [self.heading]):
            evidence = f"{quoted(self.heading)} looks like distances, and minlat needs travel times."
            choices = [Choice("Each unit of distance takes a minute", {"units": {"matrix": "min"}})]
            decide("distances", self.source, evidence, "Count the distances as times, with no unit", likelier=choices)
        if unit is None or self.time_unit is not None:
            return self
        if self.in_seconds and unit is not SECONDS:
            options.refuse_unit("matrix", because=f"{self.source} is a router's reply, which is in seconds")
        if unit.seconds is None:
            options.refuse_unit("matrix", because=f"{self.source} holds bare numbers")
        return replace(self, times=_in_seconds(self.times, unit), in_seconds=True, time_unit=unit)

    def account(self) -> tuple[str, ...]:
        if self.in_seconds and self.time_unit is None:
            return self.notes  # a router's, which says so itself
        unit = f"in {self.time_unit.name}" if self.time_unit else "which states no unit"
        return (f"Travel times are from {self.source}, {unit}.", *self.notes)

    def of_kept(self, rows: Sequence[int], count: int) -> "Matrix":
        """One with no labels may still have all `count` rows of a table, of which only these are planned."""
        return self._of_rows(np.array(rows)) if self.labels is None and len(rows) < count == len(self.times) else self

    def for_stops(
        self, ids: Sequence[StopId], namings: list[list[str]], place: Callable[[int], str], *, may_share: bool = False
    ) -> "Matrix":
        """The matrix in the stops' order. Its labels may be any of `namings`. `place` finds a stop in its table.

        Stops `may_share` a label if it names their place.
        """
        if self.labels is None:
            if len(self.times) != len(ids):
                at = place(min(len(self.times), len(ids) - 1))
                lacking = f", so it lacks stop {ids[len(self.times)]!r}" if len(self.times) < len(ids) else ""
                raise InputError(
                    f"{at}: there are {len(ids)} stops, but {self.source} has times for {len(self.times)}{lacking}. "
                    "Give it a row and a column for each stop, the depot included, in the same order."
                )
            matched = () if self.notes else ("The matrix has no labels, so it is matched to the stops by their order.",)
            return replace(self._of_rows(slice(len(ids))), notes=(*self.notes, *matched))
        order = next(filter(None, (self._rows_named(names, may_share) for names in namings)), None)
        if order is None:
            known = self._rows_by(names := namings[0])
            row = next(row for row, name in enumerate(names) if name not in known)
            raise InputError(
                f"{place(row)}: {self.source} lacks stop {names[row] if may_share else ids[row]!r}. "
                f"Add a row and a column with that label, correct the id, or choose the ids with {choice('id')}. "
                f"Its labels are {listing(self.labels)}."
            )
        spare = [self.labels[row] for row in sorted(set(range(len(self.labels))) - set(order))]
        notes = (f"Left out, since only the matrix has them: {listing(spare)}.",) if spare else ()
        found = self._of_rows(rows := np.array(order))
        if may_share:
            found.times[rows[:, None] == rows] = 0
        return replace(found, labels=None, notes=(*self.notes, *notes))

    def _rows_by(self, names: list[str]) -> dict[str, int]:
        return {name: row for row, name in enumerate(respelt(self.labels or (), names))}

    def _rows_named(self, names: list[str], may_share: bool) -> list[int]:
        """Empty unless each name has a row of its own."""
        rows = self._rows_by(names)
        return (
            [rows[name] for name in names]
            if rows.keys() >= set(names) and (may_share or len(set(names)) == len(names))
            else []
        )

    def _of_rows(self, rows: slice | np.ndarray) -> "Matrix":
        times = self.times[rows, rows] if isinstance(rows, slice) else self.times[np.ix_(rows, rows)]
        locations, snapped = (None if each is None else each[rows] for each in (self.locations, self.snapped))
        return replace(
            self, times=times, lines=np.array(self.lines)[rows].tolist(), locations=locations, snapped=snapped
        )

    def check_times(self, ids: Sequence[StopId]) -> None:
        wrong = ~(self.times >= 0)
        np.fill_diagonal(wrong, False)
        if wrong.any():
            row, column = divmod(int(wrong.argmax()), len(wrong))
            raise InputError(
                f"{self.source}, {self.unit} {self.lines[row]}: the time from stop {ids[row]!r} to stop "
                f"{ids[column]!r} is {self.times[row, column]:g}. Use zero or more, or inf or null if there is no way."
            )

    @property
    def all_zero(self) -> bool:
        return len(self.times) > 1 and np.count_nonzero(self.times) == np.count_nonzero(self.times.diagonal())


def load_npy(data: bytes, source: str) -> np.ndarray:
    try:
        _check_npy_header(data, source)
        array = np.load(io.BytesIO(data), allow_pickle=False)
        _check_characters(array)
        return array
    except (InputError, MemoryError):
        raise
    except Exception:  # the header is parsed as Python, so a damaged one can raise almost anything
        cause = "is damaged, or holds Python objects, which are not safe to load"
        raise InputError(f"{source} {cause}. Save it again with numpy.save(path, array.astype(float)).") from None


def _check_npy_header(data: bytes, source: str) -> None:
    """NumPy would first make room for all that the header claims."""
    file, npy = io.BytesIO(data), np.lib.format
    shape, _, kind = (npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0)(file)
    limits.check_shape(shape, source)
    needed, there = math.prod(shape) * max(kind.itemsize, 1), len(data) - file.tell()
    if needed > there and not kind.hasobject:
        cause = f"its header promises {needed:,} bytes, but {there:,} follow"
        raise InputError(f"{source} is damaged or cut short: {cause}. Save or copy it again.")


def _check_characters(array: np.ndarray) -> None:
    """NumPy takes any four bytes for a character, and fails only when the text is used."""
    for name in array.dtype.names or ():
        _check_characters(array[name])
    if array.dtype.kind == "U":
        array.astype(array.dtype.newbyteorder("<")).tobytes().decode("utf-32-le")


def from_array(array: np.ndarray, source: str) -> Matrix:
    if array.ndim != 2 or array.shape[0] != array.shape[1] or not array.size:
        raise InputError(f"{source} has shape {array.shape}. A matrix needs a row and a column for each stop.")
    if array.dtype.kind in "OU":
        return from_array(list_array(array.tolist(), source), source)
    return Matrix(source, checks.number_array(source, array), range(len(array)))


def list_array(rows: Any, source: str) -> np.ndarray:
    """Lists of numbers, with None as infinity. Rows count from 0, as the stops of a bare matrix do."""
    if not isinstance(rows, list | tuple) or not rows or not all(isinstance(row, list | tuple) for row in rows):
        raise InputError(f"{source}: expected a list with a list of numbers for each stop, such as [[0, 5], [7, 0]].")
    lengths = [len(row) for row in rows]
    width = len(rows) if len(rows) in lengths else lengths[0]
    limits.check_shape((len(rows), width), source)
    numerals = Numerals(source, rows, None)
    array = np.empty((len(rows), width))
    for index, row in enumerate(rows):
        place = f"{source}, row {index}"
        if len(row) != width:
            raise InputError(f"{place}: there are {len(row)} numbers, not {width}. Make the rows equally long.")
        array[index] = time_row(row, numerals, column_in(place, range(width)))
    return array


def time_row(
    cells: Sequence[Any], numerals: Numerals, place: Callable[[int], str], unit: TimeUnit | None = None
) -> Any:
    """In seconds if there is a `unit`. `place` says where the cell at an index is."""

    def time(cell: Any) -> float:
        if cell is None or (isinstance(cell, str) and cell.casefold() in UNREACHABLE):
            return np.inf
        if cell == "":
            raise CellError("is empty. Fill it in, or write null (inf in a DataFrame) if there is no way.")
        return numerals.time(cell, unit or SECONDS)

    if (unit is None or unit.seconds) and (quick := _plain_row(cells, numerals)) is not None:
        return _in_seconds(quick, unit)
    return parse_cells(cells, time, lambda at: f"{place(at)}: the time")


def column_in(place: str, stops: Sequence[Any]) -> Callable[[int], str]:
    return lambda column: f"{place}, column {stops[column]!r}"


def _in_seconds(times: np.ndarray, unit: TimeUnit | None) -> np.ndarray:
    """Rounded, so that 3.3 minutes are 198 seconds to the last digit."""
    if unit is None or unit.seconds in (None, 1):
        return times
    with np.errstate(over="ignore"):
        seconds = times * np.float64(unit.seconds)
        return np.where(np.abs(seconds) < 1e6, seconds.round(9), seconds)


def _plain_row(cells: Sequence[Any], numerals: Numerals) -> np.ndarray | None:
    """A large matrix has millions of cells, so a row that needs no judgement is converted at once."""
    kinds = set(map(type, cells))
    if kinds <= {int, float} or (kinds == {str} and numerals.are_plain(cells)):
        try:
            return np.array(cells, np.float64)
        except (ValueError, OverflowError):
            pass
    return None
