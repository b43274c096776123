"""The sets of depots that a day may open, and a guess at which are good: how near they lie to the customers."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from minlat.engine.day.scaling import ScaledDay
from minlat.engine.day.tables import DayTables
from minlat.engine.scaled import depots_of, routes_of, tour_of
from minlat.model.depots import best_subsets

Sites = tuple[int, ...]  # rows, in the order of the day's sites
MOST_COMPARED = 2 * 10**7  # sets, times sites, times customers, in the search for the likeliest: a tenth of a second
FEWEST_SAMPLED, MOST_SAMPLED = 100, 1_000  # customers
OUT_OF_REACH = 100  # times the longest way to a customer


class Siting:
    def __init__(self, scaled: ScaledDay) -> None:
        fleet, self.scaled, self.customers = scaled.fleet, scaled, scaled.end - 1
        owed = fleet.commitments
        at_base = (index for index in scaled.one_of_each_kind if index not in owed.underway)
        starts = {shift.start for index in at_base for shift in fleet.placed(index)}
        self.everywhere = tuple(row for row in fleet.sites if row in starts or row in owed.opened)
        self.places = {row: place for place, row in enumerate(self.everywhere)}
        self.size = fleet.open_depots or len(fleet.sites)
        self.kept = sorted(self.places[row] for row in owed.opened)
        spare = scaled.problem.vehicles - len(fleet.commitments.underway)
        self.is_limited = self.size < min(len(self.everywhere), len(self.kept) + spare)

    def likeliest(self, count: int, kept: list[int] | None = None) -> list[Sites]:
        width = max(count, min(10 * count, MOST_COMPARED // self._costs.size // self.size))
        return [self._rows(each) for each in best_subsets(self._costs, self.size, kept or self.kept, width)[:count]]

    def around(self, order: np.ndarray) -> Sites:
        """The likeliest set that has the depots of this tour, as far as they may all be open."""
        fleet, depots = self.scaled.fleet, depots_of(order).tolist()
        used = {index: fleet.depots[depots[index]] if fleet.depots else None for index in _used(order)}
        places = dict.fromkeys([*self.kept, *(self.places[row] for row in sorted(fleet.opened_by(used)))])
        return self.likeliest(1, list(places)[: self.size])[0]

    def swaps(self, sites: Sites) -> Iterator[Sites]:
        """The sets that differ in one depot, the likeliest first."""
        places = [self.places[row] for row in sites]
        others = np.setdiff1d(np.arange(len(self.everywhere)), places)
        others_kept = [[each for each in places if each != gone] for gone in places if gone not in self.kept]
        costs = self._costs[others]
        totals = [np.minimum(self._costs[each].min(axis=0, initial=np.inf), costs).sum(axis=1) for each in others_kept]
        for swap in np.argsort(np.ravel(totals), kind="stable"):
            yield self._rows(sorted([*others_kept[swap // len(others)], others[swap % len(others)]]))

    def restricted(self, tables: DayTables, sites: Sites) -> DayTables:
        """A vehicle that has no open depot to start from takes no stop."""
        fleet, vehicles = self.scaled.fleet, tables.vehicles.copy()
        depots = tables.depots[np.isin(np.array(fleet.depots)[tables.depots], sites)]
        is_open = np.where(self.scaled.is_free, len(depots) > 0, np.isin([each.start for each in fleet.shifts], sites))
        vehicles["most_stops"] *= is_open | (vehicles["has_left"] > 0)
        return tables._replace(vehicles=vehicles, depots=depots if len(depots) else tables.depots[:1])

    def _rows(self, places: np.ndarray | list[int]) -> Sites:
        return tuple(self.everywhere[place] for place in places)

    @cached_property
    def _costs(self) -> np.ndarray:
        """[site, customer]: what it would cost to drive straight there, if a vehicle from that site could serve it."""
        scaled, problem = self.scaled, self.scaled.problem
        sampled = max(FEWEST_SAMPLED, min(MOST_SAMPLED, MOST_COMPARED // (self.size * len(self.everywhere))))
        rows, travel = scaled.customers[:: 1 + self.customers // sampled], problem.travel
        sites, (classes, suits) = np.array(self.everywhere)[:, None], problem.suitability
        times = travel.between(sites, rows).astype(np.float64)
        is_able, due = np.zeros(times.shape, np.bool_), np.array([problem.jobs.due(row) for row in rows.tolist()])
        for index in scaled.one_of_each_kind:
            for shift in (each for each in scaled.fleet.placed(index) if each.start in self.places and each.max_stops):
                place = self.places[shift.start]
                is_able[place] |= suits[classes[rows], index] & (
                    problem.allow_late | (shift.opens + times[place] <= due)
                )
        if travel.blocked is not None:
            is_able &= ~travel.blocked[sites, rows]
        times[~is_able] = OUT_OF_REACH * (times[is_able].max(initial=0) or 1.0)
        weights = problem.weights[rows] + problem.driving_weight
        return np.minimum(times * (weights + weights.max() / 1000 + 1e-12), problem.jobs.penalties.of(rows.tolist()))


def at_open_depots(scaled: ScaledDay, tables: DayTables, order: np.ndarray | None) -> np.ndarray:
    """The tour, or an empty one. Free vehicles that are idle, or at a closed depot, are spread over the open ones."""
    order = tour_of([np.zeros(0, np.int64)] * scaled.vehicles, scaled.end) if order is None else order
    if not len(tables.depots):
        return order
    depots, is_placed = depots_of(order), np.isin(np.arange(scaled.vehicles), _used(order))
    spread = np.resize(tables.depots, scaled.vehicles) * scaled.is_free
    return tour_of(routes_of(order), scaled.end, np.where(is_placed & np.isin(depots, tables.depots), depots, spread))


def _used(order: np.ndarray) -> list[int]:
    return [index for index, route in enumerate(routes_of(order)) if len(route)]
