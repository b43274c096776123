"""Which of several depots a plan uses, and how much."""

from collections import Counter, defaultdict
from typing import NamedTuple

from minlat.model.answer import Answer
from minlat.model.stops import StopId
from minlat.views.wording import counted

UNUSED_COLOUR = "#6b7480"


class Depot(NamedTuple):
    """`vehicles` start from it, and serve `stops` in all."""

    row: int
    stop: StopId
    vehicles: int
    stops: int

    def described(self) -> str:
        return f"{counted(self.vehicles, 'vehicle')}, {counted(self.stops, 'stop')}"


class Depots(NamedTuple):
    used: list[Depot]
    unused: list[Depot]
    most: int | None  # that may be open
    is_news: bool  # whether the plan had any choice, or a depot has no vehicle

    def headline(self) -> str:
        limit = "" if self.most is None else f" (at most {self.most:,} may be open)"
        return f"{len(self.used):,} of {len(self.used) + len(self.unused):,} used{limit}"

    def idle_rows(self) -> list[int]:
        """Those to mark on a map."""
        return [depot.row for depot in self.unused if self.is_news]


def depots_of(result: Answer) -> Depots:
    """A place where routes only end is no depot. One that the depot option passes over is."""
    problem, fleet = result.problem, result.problem.fleet
    vehicles, stops, closed = defaultdict[str, set[object]](set), Counter[str](), fleet.closed(problem.rows)
    for route, rows in zip(result.routes, result.plan.used.values(), strict=False):
        vehicles[str(route.depot)].add(route.vehicle)
        stops[str(route.depot)] += len(rows)
    named = ((row, problem.ids[row]) for row in sorted({*fleet.sites, *closed}))
    depots = [Depot(row, stop, len(vehicles[str(stop)]), stops[str(stop)]) for row, stop in named]
    has_choice = fleet.chooses_depots or problem.remaining.vehicles < len(fleet.shifts_of)
    return Depots(
        [depot for depot in depots if depot.vehicles],
        [depot for depot in depots if not depot.vehicles],
        fleet.open_depots,
        len(depots) > 1 and (has_choice or bool(closed)),
    )
