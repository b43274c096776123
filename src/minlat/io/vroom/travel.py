"""The travel times of a VROOM problem: its own matrix, or one from elsewhere."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from minlat import limits
from minlat.errors import InputError
from minlat.io import places
from minlat.io.matrices import doubts
from minlat.io.matrices.matrix import Matrix, from_array, list_array
from minlat.io.options import TRAVEL_OPTIONS, ReadOptions, insisted
from minlat.io.profiles import profiles_in
from minlat.io.tables.cells import listing
from minlat.io.vroom.entries import Entry, Place
from minlat.io.vroom.vehicles import Crew
from minlat.model.places import USUAL_PROFILE
from minlat.model.shifts import Vehicle
from minlat.model.stops import StopId
from minlat.questions import Choice, decide
from minlat.spelling import Blank, option

MatrixLoader = Callable[[list[StopId]], Matrix]  # opens the matrix option, whose labels may be these ids
_MODES = {
    **dict.fromkeys(("car", "auto", "taxi"), "car"),
    **dict.fromkeys(("bike", "bicycle", "cycling"), "bike"),
    **dict.fromkeys(("foot", "pedestrian", "walking"), "foot"),
}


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


class Modes(NamedTuple):
    """How the vehicles travel. `by_crew` has None for one that goes by the `main` times, and else one of `others`."""

    main: str
    others: list[str]
    by_crew: list[str | None]


class Own(NamedTuple):
    """The file's times and distances, by row of the problem. Each has the `others` as its profiles."""

    modes: Modes
    times: Matrix
    distances: Matrix | None


def own_matrices(document: Entry, crews: list[Crew], sites: Sites) -> Own | None:
    by_profile, older, main = document.part("matrices"), document.get("matrix"), crews[0].profile
    offered = {name: by_profile.part(name) for name in by_profile.values if by_profile.get(name) is not None}
    tables = {name: [each.get(key) for key in ("durations", "distances", "costs")] for name, each in offered.items()}
    if older is not None and tables:
        raise document.error('it has both "matrices" and the older "matrix". Keep one.')
    if older is not None:  # it names no profile
        tables = {main: [older, None, None]}
    if not tables:
        return None
    used = {crew.profile: crew for crew in crews}
    for name, crew in used.items():
        if tables.get(name, [None])[0] is None:
            cure = f'Add its "durations" to "matrices", or use a profile that has them: {listing(tables)}.'
            raise crew.entry.error(f"there are no times for its profile {name[:40]!r}. {cure}")
        if tables[name][2] not in (None, tables[name][0]):
            raise offered[name].refusal("costs", ", since its cost is the customers' wait")
    limits.check_profiles(len(others := [name for name in used if tables[name] != tables[main]]))

    def layers(column: int, key: str, called: str) -> Matrix:
        places = {name: f"{offered[name].place}, {key}" if offered else f"{document.place}, matrix" for name in used}
        first, *rest = (
            _of_rows(_square(tables[name][column], places[name]), sites, called) for name in (main, *others)
        )
        return replace(first, profiles={name: each.times for name, each in zip(others, rest, strict=True)})

    modes = Modes(main, others, [crew.profile if crew.profile in others else None for crew in crews])
    times = layers(0, "durations", "the matrix")
    times = replace(times, in_seconds=True, notes=("Travel times are the file's own, in seconds.",))
    if any(tables[name][1] is None for name in used):
        return Own(modes, times, None)
    lengths = layers(1, "distances", "the distances")
    for metres, seconds in zip(
        *([each.times, *(each.profiles or {}).values()] for each in (lengths, times)), strict=True
    ):
        if not (np.isfinite(metres) & (metres >= 0))[np.isfinite(seconds)].all():
            raise InputError(f"{by_profile.place}: every distance must be a number, zero or more.")
    return Own(modes, times, lengths)


def mode_of(profile: str) -> str | None:
    """Ours for a profile of OSRM, openrouteservice or Valhalla. A lorry has none."""
    return next((_MODES[word] for word in re.split(r"[-_ ]", profile) if word in _MODES), None)


def modes_of(crews: list[Crew], source: str, options: ReadOptions) -> Modes:
    """For a file with no times of its own. An option that says how all vehicles travel beats their one profile."""
    names = list(dict.fromkeys(crew.profile for crew in crews))
    if not names[1:] and not insisted(vars(options)).isdisjoint(("matrix", "osrm", "speed", "profile")):
        return Modes(options.profile or USUAL_PROFILE, [], [None] * len(crews))
    for name in [name for name in names if mode_of(name) is None][:1]:
        evidence = f"a vehicle's profile is {name[:40]!r}, but its travel times would be those of a car."
        choices = [Choice("They travel at this speed, in a straight line", {"speed": Blank("KMH")})] * (not names[1:])
        decide("profile", source, evidence, "Those times will do", likelier=choices)
    fleet = [Vehicle(profile=mode_of(crew.profile) or USUAL_PROFILE) for crew in crews]
    main, others, fleet = profiles_in(fleet, options, source, geographic=True)
    return Modes(main, others, [each.profile for each in fleet])


def check_options(source: str, has_matrix: bool, options: ReadOptions) -> None:
    if has_matrix:
        options.refuse(*TRAVEL_OPTIONS, because=f"{source} has its own matrix")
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
