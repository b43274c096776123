"""The travel times of a VROOM problem: its own matrix, or one from elsewhere."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from minlat.errors import InputError
from minlat.io import places
from minlat.io.matrices import doubts
from minlat.io.matrices.matrix import Matrix, from_array, list_array
from minlat.io.options import TRAVEL_OPTIONS, ReadOptions
from minlat.io.tables.cells import listing
from minlat.io.vroom.entries import Entry, Place
from minlat.io.vroom.vehicles import Crew
from minlat.model.stops import StopId
from minlat.questions import Choice, decide
from minlat.spelling import Blank, option

MatrixLoader = Callable[[list[StopId]], Matrix]  # opens the matrix option, whose labels may be these ids


@dataclass(frozen=True, eq=False)
class Sites:
    """A problem's rows: where vehicles start or end, then the jobs. Each place is under a key of an entry."""

    ids: list[StopId]
    places: list[Place]
    owners: list[tuple[Entry, str]]

    def place(self, row: int) -> str:
        return self.owners[row][0].place

    @cached_property
    def points(self) -> np.ndarray | None:
        """(latitude, longitude), if all have them."""
        points = [place.point for place in self.places]
        return None if None in points else np.array(points, np.float64)[:, ::-1]

    @property
    def are_degrees(self) -> bool:
        return self.points is not None and bool((np.abs(self.points) <= (90, 180)).all())

    def required_points(self) -> np.ndarray:
        for (entry, key), place in zip(self.owners, self.places, strict=True):
            if place.point is None:
                cure = f'Give it "{key}" too, or give times in "matrices" or with {option("matrix")}.'
                raise entry.error(f'it has only "{key}_index", but there is no matrix. {cure}')
        assert self.points is not None
        return self.points

    def rows_in(self, size: int, matrix: str) -> list[int]:
        rows = []
        for (entry, key), place in zip(self.owners, self.places, strict=True):
            if place.row is None:
                raise entry.error(f'it has no "{key}_index". Give it its row in {matrix}, counting from 0.')
            if place.row >= size:
                raise entry.error(f'"{key}_index" is {place.row}, but the rows of {matrix} run from 0 to {size - 1}.')
            rows.append(place.row)
        return rows


def own_matrices(document: Entry, crews: list[Crew], sites: Sites) -> tuple[Matrix | None, np.ndarray | None]:
    """The file's times and distances, by row of the problem."""
    by_profile, older = document.part("matrices"), document.get("matrix")
    offered = {name: by_profile.part(name) for name in by_profile.values if by_profile.get(name) is not None}
    tables = {name: [each.get(key) for key in ("durations", "distances", "costs")] for name, each in offered.items()}
    if older is not None and tables:
        raise document.error('it has both "matrices" and the older "matrix". Keep one.')
    if older is not None:
        tables = {"car": [older, None, None]}
    first = crews[0]
    for crew in {crew.profile: crew for crew in crews}.values():
        if tables and tables.get(crew.profile, [None])[0] is None:
            cure = f'Add its "durations" to "matrices", or use a profile that has them: {listing(tables)}.'
            raise crew.entry.error(f"there are no times for its profile {crew.profile[:40]!r}. {cure}")
    for crew in {crew.profile: crew for crew in crews if crew.profile != first.profile}.values():
        if not tables or tables[crew.profile] != tables[first.profile]:
            cause = f" that differs between vehicles ({first.profile[:40]!r} and {crew.profile[:40]!r})"
            raise crew.entry.refusal("profile", cause, "Give them all the same, or plan each kind apart.")
    if not tables:
        return None, None
    durations, distances, costs = tables[first.profile]
    if costs not in (None, durations):
        raise offered[first.profile].refusal("costs", ", since its cost is the customers' wait")
    place = f"{document.place}, matrix" if older is not None else f"{offered[first.profile].place}, durations"
    times = _of_rows(_square(durations, place), sites, "the matrix")
    times = replace(times, in_seconds=True, notes=("Travel times are the file's own, in seconds.",))
    if distances is None:
        return times, None
    lengths = _of_rows(_square(distances, f"{offered[first.profile].place}, distances"), sites, "the distances")
    if not (np.isfinite(lengths.times) & (lengths.times >= 0))[np.isfinite(times.times)].all():
        raise InputError(f"{lengths.source}: every distance must be a number, zero or more.")
    return times, lengths.times


def check_options(source: str, has_matrix: bool, profile: str, options: ReadOptions) -> None:
    if has_matrix:
        options.refuse(*TRAVEL_OPTIONS, because=f"{source} has its own matrix")
    elif "car" not in re.split(r"[-_ ]", profile) and all(
        each is None for each in (options.matrix, options.osrm, options.speed, options.profile)
    ):
        evidence = f"the vehicles' profile is {profile[:40]!r}, but travel times would be those of a car in town."
        choices = [Choice("They travel at this speed, in a straight line", {"speed": Blank("KMH")})]
        decide("profile", source, evidence, "Those times will do", likelier=choices)
    if options.matrix is None:
        options.refuse_unit("matrix", because="VROOM's times are in seconds")
    options.refuse_unit("service", because="VROOM's times are in seconds")


def from_option(matrix: Matrix, sites: Sites) -> Matrix:
    """Matched by the indices if there are any, else by its labels, else by the order in which VROOM meets places."""
    distinct = {place: row for row, place in enumerate(dict.fromkeys(sites.places))}
    if any(place.row is not None for place in sites.places):
        matrix = _of_rows(matrix, sites, matrix.source)
    elif matrix.labels is None and len(matrix.times) == len(distinct):
        matrix = _of_rows(matrix, replace(sites, places=[Place(distinct[each], None) for each in sites.places]), "")
    else:
        matrix = matrix.for_stops(sites.ids, [list(map(str, sites.ids))], sites.place)
    how = "" if matrix.in_seconds else ", in seconds"
    order = "Its rows are the vehicles' starts and ends, then the jobs."
    is_by_order = matrix.labels is None and all(place.row is None for place in sites.places)
    return replace(matrix, notes=(f"Travel times are from {matrix.source}{how}.", *[order] * is_by_order))


def check_foreign(matrix: Matrix, sites: Sites) -> tuple[Matrix, dict[int, float]]:
    """As for a table's matrix, and with the same result. The file's own may hold anything that VROOM would take."""
    points = sites.points if sites.are_degrees else None
    off_road = places.check_snapping(matrix, points, sites.ids, sites.place)
    places.check_not_all_zero(matrix, points, points is not None, sites.ids)
    matrix = doubts.settled(matrix, sites.ids, 0, None if points is None else places.distant(points, True, matrix))
    return matrix, off_road


def _square(rows: object, place: str) -> Matrix:
    return from_array(list_array(rows, place), place)


def _of_rows(matrix: Matrix, sites: Sites, called: str) -> Matrix:
    rows = sites.rows_in(len(matrix.times), called)
    locations, snapped = (None if each is None else each[rows] for each in (matrix.locations, matrix.snapped))
    lines = [matrix.lines[row] for row in rows]
    times = matrix.times[np.ix_(rows, rows)]
    return replace(matrix, times=times, lines=lines, labels=None, locations=locations, snapped=snapped)
