"""A problem in VROOM's JSON, as a working day."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from minlat.errors import InputError, StopError, VehicleError
from minlat.io import fleet, places
from minlat.io.matrices.matrix import Matrix
from minlat.io.options import ReadOptions
from minlat.io.profiles import straight_speed
from minlat.io.roads.choice import road_times
from minlat.io.text import stem_of
from minlat.io.vroom import clock, jobs, loads, steps, travel, vehicles
from minlat.io.vroom.entries import Entry, Place, warn_of_unknown_keys
from minlat.io.vroom.given import Given
from minlat.io.vroom.travel import MatrixLoader, Sites
from minlat.io.vroom.vehicles import Crew
from minlat.model.pauses import Pause
from minlat.model.places import ASSUMED_KMH
from minlat.model.problem import Problem, with_details, with_positions
from minlat.model.shifts import Vehicle
from minlat.model.stops import StopId
from minlat.spelling import option
from minlat.views.wording import counted

ANYWHERE = "anywhere"  # the last row, if a vehicle has no start. It is no time from every stop
_IGNORED = {"windows": "time windows", "service": "service and setup times", "skills": "skills"}


def recognises(document: Any) -> bool:
    keys = document.keys() if isinstance(document, dict) else set()
    return "vehicles" in keys and not keys.isdisjoint({"jobs", "shipments"}) and "features" not in keys


def parse(document: Any, source: str, options: ReadOptions, load_matrix: MatrixLoader) -> Problem:
    _refuse_options(source, options)
    root = Entry(document, source)
    day = _Day(root, options)
    sites, crews = day.sites, day.crews
    own = travel.own_matrices(root, crews, sites)
    travel.check_options(source, own is not None, options)
    day.modes = modes = own.modes if own else travel.modes_of(crews, source, options)
    root.get("options")  # those of vroom-express and openrouteservice, which set no rule
    warn_of_unknown_keys(root.family)
    build: Callable[[], Problem] = day.with_straight_lines
    if own is not None:
        build = partial(day.with_times, own.times)
    elif options.matrix is not None:
        build = partial(day.with_times, travel.from_option(load_matrix(sites.ids), sites), is_foreign=True)
    elif options.is_by_road:
        build()  # so that a faulty file is refused before a server is asked
        times = road_times(options, sites.required_points(), sites.place, modes.main, modes.others)
        build = partial(day.with_times, times, is_foreign=True)
    problem = build()
    if day.origin.free and (lead := clock.lead_of(problem, day.origin)):
        day.origin = day.origin._replace(time=(day.origin.time or 0) - lead)
        problem = build()
    return with_details(
        replace(
            with_positions(problem, day.positions(), geographic=sites.are_degrees),
            clock=day.origin.clock(),
            follows_vroom=True,
        ),
        columns=(columns := day.columns()),
        vroom=day.given(own and own.distances)._asdict(),
        suggested=steps.routes_in(crews, day.jobs),
        kinds=dict.fromkeys(columns, "task") | {"description": "notes"},
        notes=(*day.notes(), *problem.notes),
    )


def _refuse_options(source: str, options: ReadOptions) -> None:
    because = f"{source} is a VROOM problem, which states its own"
    options.refuse("fleet", "capacity", because=f"{because} vehicles")
    options.refuse("depot", "end", because=f"{because} starts and ends")
    options.refuse("start", because=f"{because} shifts")
    options.refuse("columns", "priority", because=f"{because} jobs")
    for rule in filter(options.ignores, ("depots", "fleet")):
        raise InputError(f"{option('ignore', rule)} does not apply, because {because} vehicles. Leave it out.")


class _Day:
    """Its rows are the depots, then the jobs, then perhaps ANYWHERE."""

    modes: travel.Modes

    def __init__(self, root: Entry, options: ReadOptions) -> None:
        self.source, self.options, self.crews = root.place, options, vehicles.read(root)
        crews = self.crews
        self.jobs = jobs.read(root, crews, options)
        listed = list(self.jobs.values())
        self.loads, self.origin = loads.read(listed, crews), clock.read(listed, crews, self.source)
        if (earlier := options.continued.clock.start) is not None:
            self.origin = clock.Origin(earlier, "as that of the earlier plan did")
        owners: dict[Place, tuple[Entry, str]] = {}
        for crew in crews:
            for key, place in (("start", crew.start), ("end", crew.end)):
                if place is not None:
                    owners.setdefault(place, (crew.entry, key))
        self.depots = {place: f"depot {number}" for number, place in enumerate(owners, 1)}
        self.sites = Sites(
            [*self.depots.values(), *self.jobs],
            [*owners, *(job.place for job in listed)],
            [*owners.values(), *((job.entry, "location") for job in listed)],
        )
        self.roaming = [crew for crew in crews if crew.start is None]
        self.extra = int(bool(self.roaming))
        self.slowness = crews[0].slowness if len({crew.slowness for crew in crews}) == 1 else 1  # that all share

    def with_straight_lines(self) -> Problem:
        points, ids, (main, others, _) = self.sites.required_points(), self.sites.ids, self.modes
        speed = straight_speed(main, self.options)
        is_direct = not self.extra and self.slowness == 1 and not others
        with self._located():
            keywords = self._keywords() if is_direct else {"ids": ids}
            problem = Problem.from_coordinates(points, metric="great_circle", speed=speed, **keywords)
            times = None if is_direct else problem.matrix()
        places.check_strays(points, True, places.Named(ids, self.sites.place), 0)
        if times is None:
            return problem
        slower = {name: times * (speed or ASSUMED_KMH[main]) / ASSUMED_KMH[name] for name in others}
        notes = (f"The profile {name} goes at an assumed {ASSUMED_KMH[name]:g} km/h." for name in others)
        return self.with_times(
            Matrix(self.source, times, range(len(ids)), notes=(*problem.notes, *notes), profiles=slower)
        )

    def with_times(self, matrix: Matrix, *, is_foreign: bool = False) -> Problem:
        matrix.check_times(self.sites.ids)
        matrix, off_road = travel.check_foreign(matrix, self.sites) if is_foreign else (matrix, {})
        profiles = {name: self._driven(times) for name, times in (matrix.profiles or {}).items()}
        with self._located():
            problem = Problem.from_matrix(self._driven(matrix.times), profiles=profiles, **self._keywords())
        return with_details(problem, notes=(*matrix.notes, *problem.notes), roads=matrix.roads, off_road=off_road)

    def _driven(self, times: np.ndarray) -> np.ndarray:
        with np.errstate(over="ignore"):
            times = times if self.slowness == 1 else times * round(self.slowness * 100) / 100
        return np.pad(times, (0, 1)) if self.extra else times

    def positions(self) -> np.ndarray | None:
        """On a map, a vehicle with no start sets out from its end."""
        if self.sites.points is None:
            return None
        ends = [self.sites.places.index(crew.end) for crew in self.roaming[:1] if crew.end]
        return self.sites.points[[*range(len(self.sites.ids)), *ends], ::-1]

    def columns(self) -> dict[str, tuple[Any, ...]]:
        descriptions, priorities = self._by_row("description", ""), self._by_row("priority", 0)
        shown = {"description": descriptions, "priority": priorities}
        columns = {heading: tuple(cells) for heading, cells in shown.items() if any(cells)}
        deliveries, pickups = self._padded(self.loads.deliveries), self._padded(self.loads.pickups)
        for name, amounts in (("delivery", deliveries), ("pickup", pickups)):
            for measure, column in enumerate(amounts.T if amounts.any() else (), 1):
                columns[name if amounts.shape[1] == 1 else f"{name} {measure}"] = tuple(column.tolist())
        return columns

    def given(self, distances: Matrix | None) -> Given:
        named: dict[str, tuple[str, list[vehicles.Break]]] = {}
        for crew in self.crews:
            breaks = named.setdefault(str(crew.id), (crew.description, []))[1]
            breaks += (each._replace(window=each.window or crew.window) for each in crew.breaks)
        return Given(
            [*self.sites.places, *[None] * self.extra],
            self._by_row("description", ""),
            self._by_row("setup", 0),
            self._by_row("priority", 0),
            self._padded(self.loads.deliveries),
            self._padded(self.loads.pickups),
            None if distances is None else np.pad(distances.times, (0, self.extra)),
            named,
            {name: np.pad(each, (0, self.extra)) for name, each in ((distances and distances.profiles) or {}).items()},
        )

    def notes(self) -> Iterator[str]:
        crews, most = self.crews, self.options.vehicles
        limit = f", of which {most} may be used" if most is not None and most < len(crews) else ""
        pairs = self._by_row("kind", "").count("pickup")
        sizes = f"{counted(len(self.jobs) - 2 * pairs, 'job')}" + f", {counted(pairs, 'shipment')}" * bool(pairs)
        sizes += f" and {counted(len(crews), 'vehicle')}"
        yield f"This is a VROOM problem, with {sizes}{limit}."
        yield from self.origin.notes()
        if any(job.priority for job in self.jobs.values()):
            yield "A job's weight is 1 + its priority."
        if pairs:
            yield "A shipment's wait is that of its delivery."
        if self.extra:
            yield f"A vehicle with no start begins at its first job. Its depot is called {ANYWHERE!r}."
        if self.slowness != 1:
            yield f'Travel times are multiplied by {self.slowness:g}, for the "speed_factor".'
        if self.loads.demands.any() and not all(crew.capacity for crew in crews):
            yield (
                'A vehicle with no "capacity" has no limit.'
                if any(crew.capacity for crew in crews)
                else fleet.NO_CAPACITY_NOTE
            )
        yield from (
            f"The jobs' {words} are ignored, as asked."
            for rule, words in _IGNORED.items()
            if self.options.ignores(rule)
        )

    def _keywords(self) -> dict[str, Any]:
        options, origin, measures = self.options, self.origin.time or 0, self.loads.measures
        demands, returns = (
            dict(zip(measures, self._padded(each).T, strict=True)) for each in (self.loads.demands, self.loads.returns)
        )
        kinds = np.array(self._by_row("kind", ""))
        ids: list[StopId] = [*self.sites.ids, *[ANYWHERE] * self.extra]
        windows = [
            [(opens - origin, closes - origin) for opens, closes in each] for each in self._by_row("windows", [])
        ]
        return options.costs() | {
            "ids": ids,
            "name": stem_of(self.source),
            "objective": options.objective or "path",
            "rounding": options.rounding or "none",
            "weights": np.add(self._by_row("priority", 0), 1) * (kinds != "pickup"),
            "service": self._by_row("service", 0),
            "setup": self._by_row("setup", 0),
            "demands": demands if len(measures) > 1 else demands.get(""),
            "returns": (returns if len(measures) > 1 else returns[""]) if self.loads.returns.any() else None,
            "collected": self._padded(self.loads.are_collected[:, None])[:, 0].tolist(),
            "pickup": {ids[row + 1]: ids[row] for row in np.flatnonzero(kinds == "pickup").tolist()},
            "windows": windows,
            "skills": self._by_row("skills", []),
            "fleet": list(map(self._vehicle, self.crews, self.modes.by_crew)),
            "vehicles": options.vehicles,
        }

    def _vehicle(self, crew: Crew, profile: str | None) -> Vehicle:
        origin = self.origin.time or 0
        opens, until = (None, None) if crew.window is None else (time - origin for time in crew.window)
        breaks: list[Any] = []
        for each in crew.breaks:
            if each.window:
                first, last = (time - origin for time in each.window)
                # A vehicle that is done early needs no break in minlat, but in VROOM one must still fit in its shift.
                last = last if until is None else min(last, max(first, until - each.length))
                breaks.append(Pause(each.length, first, last))
            elif until is not None:
                breaks.append((each.length, None, None))
        return Vehicle(
            crew.id,
            start=ANYWHERE if crew.start is None else self.depots[crew.start],
            end=None if crew.end is None else self.depots[crew.end],
            from_=opens,
            until=until,
            capacity=dict(zip(self.loads.measures, crew.capacity, strict=True)) if crew.capacity else None,
            skills=crew.skills,
            max_stops=crew.max_tasks,
            breaks=breaks,
            speed_factor=self.slowness / crew.slowness,
            profile=profile,
        )

    def _by_row(self, field: str, blank: Any) -> list[Any]:
        return [
            *[blank] * len(self.depots),
            *(getattr(job, field) for job in self.jobs.values()),
            *[blank] * self.extra,
        ]

    def _padded(self, by_job: np.ndarray) -> np.ndarray:
        return np.pad(by_job, ((len(self.depots), self.extra), (0, 0)))

    @contextmanager
    def _located(self) -> Iterator[None]:
        try:
            yield
        except StopError as error:
            row = min(error.row, len(self.sites.ids) - 1)
            message = str(error).removeprefix(f"stop {self.sites.ids[row]!r}: ")
            message = message.replace("Are lat and lon swapped?", "The order is [longitude, latitude].")
            raise InputError(f"{self.sites.place(row)}: {message}") from None
        except InputError as error:
            joint = ", " if isinstance(error, VehicleError) else ": "
            raise InputError(f"{self.source}{joint}{error}") from None
