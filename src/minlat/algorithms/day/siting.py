"""Which depots to open. Sets of them race, by successive halving: the fewer are left, the longer each is searched."""

import functools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from minlat.algorithms.effort import Effort, Meter
from minlat.algorithms.evolution import Member
from minlat.algorithms.search import Context
from minlat.engine.day.siting import Sites, Siting

ROUND_SHARE = 0.11  # of the effort: the most that each round takes. The winner gets all that is left
FIRST_KICKS, GROWTH = 3.0, 3.4  # for each customer in the first round's searches, and the factor to the next round's
LEAST_KICKS = 60  # in a search, since each takes some setting up
FEWEST_ENTRANTS, MOST_ENTRANTS = 3, 200
FEWEST_KICKS = 0.5  # for each customer. A shorter search tells less of a set than the guess does
OVERRUN = 1.4  # how much longer than planned a round may take by the clock
MARGINS = 0.07, 0.03, 0.012  # after each round, a set that is dearer than the best by more is out

SitedSearch = Callable[[Context, Sites, Meter, np.ndarray | None], Member]


def search_sites(
    search: SitedSearch, siting: Siting, context: Context, meter: Meter, initial: np.ndarray | None
) -> np.ndarray:
    """The best order found. The depots that `initial` uses are among those tried."""
    if not siting.is_limited:
        return search(context, siting.everywhere, meter, initial).order
    race = _Race(search, siting, context, meter, initial)
    sites = race.winner()
    start = race.best[sites].order if sites in race.best else race.starts.get(sites)
    return search(context, sites, Meter(meter.until(1.0, race.spent)), start).order


class _Race:
    def __init__(
        self, search: SitedSearch, siting: Siting, context: Context, meter: Meter, initial: np.ndarray | None
    ) -> None:
        self.search, self.siting, self.context, self.meter, self.spent = search, siting, context, meter, 0.0
        self.starts = {} if initial is None else {siting.around(initial): initial}
        self.whole = meter.effort.expected_kicks()
        self.best: dict[Sites, Member] = {}

    def winner(self) -> Sites:
        kicks = max(LEAST_KICKS, FIRST_KICKS * self.siting.customers)
        count = min(MOST_ENTRANTS, int(ROUND_SHARE * self.whole / kicks))
        if count < FEWEST_ENTRANTS:
            count, kicks = FEWEST_ENTRANTS, ROUND_SHARE * self.whole / FEWEST_ENTRANTS
        if kicks < FEWEST_KICKS * self.siting.customers:
            return next(self._entrants(1))
        self._round(islice(self._entrants((count + 1) // 2), count), kicks)
        runners = list(self.best)
        for margin in MARGINS:
            kicks *= GROWTH
            if len(leaders := self._leaders(runners, margin)[: round(ROUND_SHARE * self.whole / kicks)]) < 2:
                break
            self._round(runners := leaders, kicks)
        return self._leaders(runners, 0.0)[0]

    def _entrants(self, likeliest: int) -> Iterator[Sites]:
        """So many that look best, and then those that differ in one depot from the best so far."""
        yield from dict.fromkeys([*self.starts, *self.siting.likeliest(likeliest)])
        swaps_of = functools.cache(self.siting.swaps)  # each goes on from where it was left
        while self.best:
            leaders = self._leaders(list(self.best), math.inf)
            swaps = (other for sites in leaders for other in swaps_of(sites) if other not in self.best)
            if (sites := next(swaps, None)) is None:
                return
            yield sites

    def _leaders(self, runners: list[Sites], margin: float) -> list[Sites]:
        """The best first. One that serves fewer is not out for that, since a short search may fit in too few."""
        runners = sorted(runners, key=lambda sites: self.best[sites].totals)
        most = (least := self.best[runners[0]].totals[-1] + 1e-9) + abs(least) * margin
        return [sites for sites in runners if self.best[sites].totals[-1] <= most]

    def _round(self, runners: Iterable[Sites], kicks: float) -> None:
        """Each starts afresh, with the same work however the clock runs. On a slow machine the last ones get none."""
        context, meter, quiet = self.context, self.meter, replace(self.context, lift=None)
        until = meter.spent + ROUND_SHARE * OVERRUN
        for sites in runners:
            if self.best and (meter.spent > until or context.run.should_stop()):
                return
            found = self.search(quiet, sites, Meter(Effort(kicks)), self.starts.get(sites))
            self.spent += kicks / self.whole
            if all(found.totals < other.totals for other in self.best.values()):
                context.offer(found.order)
            if sites not in self.best or found.totals < self.best[sites].totals:
                self.best[sites] = found
