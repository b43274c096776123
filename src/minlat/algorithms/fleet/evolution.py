"""The search of one fleet's instance: annealed founders, then children that take routes from a second parent."""

import math
import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from minlat.algorithms.cooling import cooling
from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.search import Search
from minlat.engine.fleet.routes import make_fleet_instance, mean_arc_cost
from minlat.engine.fleet.steps import FleetAnnealing, make_fleet_annealing, run_steps, start_from
from minlat.engine.instance import Instance
from minlat.engine.network import Fleet
from minlat.engine.rng import make_rng

FOUNDED, BRED = 0.4, 0.98  # when each phase ends, as a share of the effort
# Temperatures, in units of what an arc costs. HOT grows with the root of a route's length.
HOT, WARM, COLD, FROZEN = 0.07, 0.08, 0.015, 0.001
FOUNDER_KICKS, CHILD_KICKS = 22.0, 5.0  # for each customer in focus
LEAST_MEMBERS, MOST_MEMBERS = 3, 40  # with effort for fewer, there is one annealing
GIVEN_SHARE = 0.2  # the most of its routes that a child takes from its father
STEPS_PER_KICK, MOST_STEPS_PER_CALL, LEAST_CALLS = 7, 2_000, 10
SIGHTING_EVERY = 10  # calls, unless there is a target to watch for


class Member(NamedTuple):
    totals: tuple[int, int]  # the overload, then the cost
    order: np.ndarray


class Outcome(NamedTuple):
    best: Member
    penalty: float  # for each unit of overload, as the search left it
    work: int


class Annealer:
    """Anneals the routes of one instance. Any number of threads may do so at once."""

    def __init__(self, search: Search, instance: Instance, fleet: Fleet) -> None:
        self.search, self.instance, self.vehicles = search, make_fleet_instance(instance, fleet), fleet.vehicles
        self.everyone = np.arange(1, len(instance.weight) - 1)
        self.hot = HOT * math.sqrt(len(self.everyone) / fleet.vehicles)
        self.first_penalty = (float(np.median(instance.travel[0])) * instance.weight.sum() + 1) / (
            fleet.demand.sum() + 1
        )
        self._own = threading.local()

    def anneal(
        self,
        start: np.ndarray,
        penalty: float,
        focus: np.ndarray,
        heat: tuple[float, float],
        turn: Callable[[], Effort],
        rng: np.ndarray,
    ) -> Outcome:
        """Complete the fleet's tour `start`, and cool it round `focus`."""
        search, instance, state, meter = self.search, self.instance, self._state(), Meter(turn())
        state.rng[:], state.penalty[:] = rng, penalty
        start_from(instance, state, start)
        steps = int(min(MOST_STEPS_PER_CALL, 10 + meter.effort.expected_kicks() * STEPS_PER_KICK / LEAST_CALLS))
        unit, sighted = math.inf, math.inf
        for call, temperature in enumerate(cooling(search.run, meter, *heat), 1):
            unit = min(unit, mean_arc_cost(instance, state.draft.current))  # the start may hold a prohibitive arc
            run_steps(instance, state, steps, unit * temperature, focus)
            meter.work, (overload, cost) = int(state.work[0]), state.best_totals
            if not overload and cost < sighted and (search.run.target is not None or call % SIGHTING_EVERY == 0):
                sighted = cost
                if search.sight(state.best):
                    break
        penalty = math.exp(np.log(state.penalty[:-1]).mean())
        return Outcome(Member(tuple(state.best_totals.tolist()), state.best.copy()), penalty, int(state.work[0]))

    def _state(self) -> FleetAnnealing:
        """Each thread keeps one: a new one for every child would take longer to touch than to use."""
        if not hasattr(self._own, "state"):
            self._own.state = make_fleet_annealing(self.instance, self.vehicles)
        return self._own.state


class FleetEvolution:
    def __init__(self, search: Search, fleet: Fleet) -> None:
        self.search, self.annealer = search, Annealer(search, search.network.instance(), fleet)
        self.no_routes = np.append(np.zeros(fleet.vehicles, np.int64), search.network.end)
        in_order = np.append(self.no_routes[:-1], np.arange(1, search.network.end + 1))
        self.best, self.penalty = Member((2**63, 0), in_order), self.annealer.first_penalty

    def evolve(self, meter: Meter, initial: np.ndarray | None) -> np.ndarray:
        """The best fleet's tour found. One founder starts from `initial`."""
        workers, annealer = self.search.workers, self.annealer
        founders = meter.effort.expected_kicks(workers.count) * FOUNDED / (FOUNDER_KICKS * len(annealer.everyone))
        members = min(MOST_MEMBERS, round(min(founders, 4 * math.sqrt(founders))))
        new = (self.no_routes, annealer.hot)
        first = new if initial is None else (initial, WARM)
        if members < LEAST_MEMBERS:
            self._found([first] * workers.at_no_cost, meter.until(BRED, since=0.0), COLD)
        else:
            people = self._found([first] + [new] * (members - 1), meter.until(FOUNDED, since=0.0), COLD)
            self._breed(people, Meter(meter.until(BRED, since=FOUNDED)))
        self._found([(self.best.order, COLD)] * workers.at_no_cost, meter.until(1.0, since=BRED), FROZEN)
        return self.best.order

    def _found(self, starts: list[tuple[np.ndarray, float]], effort: Effort, cold: float) -> list[Member]:
        """Anneal from each (fleet's tour, temperature)."""
        search, annealer, meter = self.search, self.annealer, Meter(effort)

        def founders() -> Iterator[Callable[[], Outcome]]:
            for index, (start, hot) in enumerate(starts):
                turn = partial(meter.turn, 1 / len(starts), 1 - index / len(starts), search.workers.count)
                rng = make_rng(search.generator)
                yield partial(annealer.anneal, start, self.penalty, annealer.everyone, (hot, cold), turn, rng)

        return [self._take(outcome) for outcome in search.workers.outcomes(founders())]

    def _breed(self, people: list[Member], meter: Meter) -> None:
        """A child replaces its mother if it is better. Fewer and fewer members breed as the effort runs out."""
        search, mothers = self.search, []

        def children() -> Iterator[Callable[[], Outcome]]:
            while meter.spent < 1 and not search.run.should_stop():
                fittest = sorted(range(len(people)), key=lambda member: people[member].totals)
                fittest = fittest[: 2 + int(len(people) * (1 - meter.spent))]
                mother, father = (fittest[rank] for rank in search.generator.permutation(len(fittest))[[0, -1]])
                start, focus = self._cross(people[mother], people[father])
                mothers.append(mother)
                turn = partial(_at_most, Effort(CHILD_KICKS * len(focus)), meter)
                rng = make_rng(search.generator)
                yield partial(self.annealer.anneal, start, self.penalty, focus, (WARM, COLD), turn, rng)

        for child in search.workers.outcomes(children()):
            meter.work += child.work
            if self._take(child).totals <= people[mother := mothers.pop(0)].totals:
                people[mother] = child.best

    def _cross(self, mother: Member, father: Member) -> tuple[np.ndarray, np.ndarray]:
        """The father's routes near one place stand in for those of the mother's that they overlap most.

        Returns the fleet's tour, which may leave customers out, and the customers whose routes are not hers.
        """
        instance, vehicles, generator = self.annealer.instance, self.annealer.vehicles, self.search.generator
        hers, his = mother.order[:-1], father.order[:-1]
        her_route, his_route = np.cumsum(hers == 0) - 1, np.cumsum(his == 0) - 1
        times = instance.onward[generator.integers(1, len(instance.weight) - 1), his] * (his > 0)
        sizes = np.bincount(his_route) - 1
        distance = np.where(sizes > 0, np.bincount(his_route, times) / np.maximum(sizes, 1), np.inf)
        count = int(generator.integers(1, int(vehicles * GIVEN_SHARE) + 2))
        given = his[_least(distance, count)[his_route]]
        is_given = np.zeros(len(instance.weight), np.bool_)
        is_given[given[given > 0]] = True
        lost = is_given[hers]
        dropped = _least(np.bincount(her_route, ~lost), count)
        disturbed = dropped | (np.bincount(her_route, lost) > 0)
        disturbed |= np.bincount(her_route, instance.demand[hers]) > instance.capacity
        start = np.concatenate([given, hers[~lost & ~dropped[her_route]], mother.order[-1:]])
        return start, hers[disturbed[her_route] & (hers > 0)]

    def _take(self, outcome: Outcome) -> Member:
        member, self.penalty = outcome.best, math.sqrt(self.penalty * outcome.penalty)
        self.search.count_work(outcome.work)
        if member.totals < self.best.totals:
            self.best = member
            self.search.offer(member.order)
        return member


def _least(values: np.ndarray, count: int) -> np.ndarray:
    """A mask of the `count` least."""
    mask = np.zeros(len(values), np.bool_)
    mask[np.argsort(values, kind="stable")[:count]] = True
    return mask


def _at_most(effort: Effort, whole: Meter) -> Effort:
    return Effort(effort.kicks, whole.until(1.0, since=0.0).seconds)
