"""Travel times as a list, with a row for each origin and destination."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io.matrices.matrix import Matrix, time_row
from minlat.io.tables import headings, table
from minlat.io.tables.cells import Numerals, check_not_error, folded, label, quoted
from minlat.io.tables.sheets import SAMPLE_ROWS, Sheet
from minlat.io.tables.table import Table
from minlat.io.units import TimeUnit
from minlat.model import checks
from minlat.questions import decide

MOST_COLUMNS = 100  # a wider sheet is a matrix, whatever its stops are called


def recognises(columns: Collection[Any]) -> bool:
    """Whether these are the headings of a list of legs."""
    return len(columns) <= MOST_COLUMNS and bool(_ends_among(columns) and _times_among(columns))


def heading_row(sheet: Sheet) -> int | None:
    return next((index for index, row in enumerate(sheet.rows[:SAMPLE_ROWS]) if recognises(row.cells)), None)


def from_sheet(sheet: Sheet, given: TimeUnit | None) -> Matrix:
    return parse(table.from_sheet(sheet, {}, heading_row(sheet)), given)


def parse(pairs: Table, given: TimeUnit | None) -> Matrix:
    """The stops come in the order in which they first are an origin. `given` is the unit option."""
    ends, (heading, *others) = _ends_among(pairs.columns), _times_among(pairs.columns)
    if rivals := list(filter(headings.speaks_of_time, others)):
        labels = {name: quoted(name) for name in (heading, *rivals)}
        named = decide("times-column", pairs.source, "which column has the travel times?", labels, columns=labels)
        checks.one_of("the column of travel times", heading := named or heading, labels)
    origins, destinations = _one_spelling(*(_labels(pairs, ends[end], end) for end in ("origin", "destination")))
    first_row = {name: row for row, name in reversed(list(enumerate(origins + destinations)))}
    names = sorted(first_row, key=first_row.__getitem__)
    limits.check_matrix(len(names), pairs.source)
    index = {name: number for number, name in enumerate(names)}
    rows, columns = (np.array([index[name] for name in side]) for side in (origins, destinations))

    unit = given or headings.heading(heading).time_unit
    numerals = Numerals(pairs.source, [pairs.columns[heading]], pairs.delimiter)
    values = _values(pairs, heading, numerals, unit)
    times = np.full((len(names), len(names)), np.nan)
    times[rows, columns] = values
    for row in np.flatnonzero((times[rows, columns] != values) & ~np.isnan(values) & (rows != columns))[:1].tolist():
        pair = f"from stop {origins[row]!r} to stop {destinations[row]!r}"
        raise InputError(f"{pairs.place(row)}: a later row gives another time {pair}. Keep one of them.")
    np.fill_diagonal(times, 0)
    leg = f"a leg from {quoted(ends['origin'])} to {quoted(ends['destination'])}, which takes {quoted(heading)}"
    notes = (f"Each row of {pairs.source} is {leg}.", *_fill_gaps(times, names, pairs.source))
    lines = [pairs.lines[first_row[name] % len(origins)] for name in names]
    found = Matrix(pairs.source, times, lines, pairs.unit, tuple(names), notes=notes)
    return found.headed(heading, unit, numerals.met_duration)


def _ends_among(columns: Iterable[Any]) -> dict[str, str]:
    """The headings of the origin and the destination, if there are both."""
    texts = [heading for heading in columns if isinstance(heading, str)]
    found = {end: headings.matching(end, texts) for end in ("origin", "destination")}
    return {end: names[0] for end, names in found.items()} if all(found.values()) else {}


def _times_among(columns: Iterable[Any]) -> list[str]:
    """The likeliest first. A time beats a cost, and a cost beats a distance."""
    texts = [heading for heading in columns if isinstance(heading, str)]
    named, distances = headings.matching("travel", texts), headings.matching("distance", texts)
    timed = [heading for heading in named + texts if headings.speaks_of_time(heading) and heading not in distances]
    return list(dict.fromkeys(timed + named + distances))


def _labels(pairs: Table, heading: str, name: str) -> list[str]:
    labels = list(map(label, pairs.columns[heading]))
    for row, cell in enumerate(pairs.columns[heading]):
        if not labels[row] or type(cell) is not str:
            check_not_error(cell, pairs.place(row), name)
            if not labels[row]:
                raise InputError(f"{pairs.place(row)}: the {name} is empty. Fill in a stop's id, or remove the row.")
    return labels


def _one_spelling(origins: list[str], destinations: list[str]) -> tuple[list[str], list[str]]:
    """A label on one side only gives way to one that looks the same. Those on both sides are stops of their own."""
    both = set(origins) & set(destinations)
    usual = {folded(name): name for name in sorted({*origins, *destinations}, key=lambda name: (name in both, name))}
    spelling = {name: name if name in both else usual[folded(name)] for name in {*origins, *destinations}}
    return [spelling[name] for name in origins], [spelling[name] for name in destinations]


def _values(pairs: Table, heading: str, numerals: Numerals, unit: TimeUnit | None) -> np.ndarray:
    """NaN where a time is empty, as a GIS leaves it when it finds no way."""
    cells = pairs.columns[heading]
    filled = [row for row, cell in enumerate(cells) if cell != ""]
    values = np.full(len(cells), np.nan)
    values[filled] = time_row([cells[row] for row in filled], numerals, lambda at: pairs.place(filled[at]), unit)
    for row in np.flatnonzero(values < 0)[:1].tolist():
        cure = "Use zero or more, or inf or null if there is no way."
        raise InputError(f"{pairs.place(row)}: the time {quoted(cells[row])} is negative. {cure}")
    return values


def _fill_gaps(times: np.ndarray, names: list[str], source: str) -> list[str]:
    """A list that gives every pair in one direction only is half of a symmetric matrix. Any other gap is no way."""
    missing = np.isnan(times)
    if not missing.any():
        return []
    if np.count_nonzero(missing ^ missing.T) == len(times) * (len(times) - 1):
        times[missing] = times.T[missing]
        return ["It gives each pair once, so the way back takes as long."]
    times[missing] = np.inf
    origin, destination = (names[index] for index in divmod(int(missing.argmax()), len(times)))
    evidence = f"there is no time for {np.count_nonzero(missing):,} of the legs, such as from stop {origin!r} to stop "
    decide("missing-legs", source, f"{evidence}{destination!r}. Add a row for each.", "They cannot be driven")
    return []
