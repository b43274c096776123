"""A part of all plans, and the rounds that raise its bound."""

import math
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from minlat.algorithms.proof import sizing
from minlat.algorithms.proof.ascent import ascend, has_levelled_off
from minlat.algorithms.proof.memory import Recall
from minlat.algorithms.proof.precision import margin
from minlat.algorithms.proof.pricing import Network, Priced, Pricer
from minlat.algorithms.proof.sets import plan_within
from minlat.algorithms.proof.splitting import only_walks, split
from minlat.algorithms.proof.unfolding import Core, core_within

SLOW_GAIN, PATIENCE = 0.05, 3  # so many rounds in a row that close less of the gap end in a split
WIDEST_GAP = 0.04  # of the bound. A wider gap may only mean a poor plan, so gains are measured against this
HEAVY_PRICING = 6e6  # work. From there on, splitting pays better than more memory
PRUNE_AGAIN = 0.85  # when the gap has fallen to this share

# The radius of trust changes by these factors, if the core foretold at least these shares of a gain.
RADIUS_FACTORS = {0.9: 2.0, 0.7: 1.4, 0.3: 1.0, 0.0: 0.7, -math.inf: 0.5}
LOSS_TAKEN, STEP_BACK = 0.1, 0.4  # prizes that lose more of the gap are tried again at this share of their step
FIRST_STEP = 0.3  # of an ascent, as a share of the radius
CORE_EDGES, FEWEST_CORE_EDGES = 0.05, 300  # for each unit of a pricing's work, and for each stop
CALLS_WITHOUT_CORE = 20

SETS_SHARE, WORK_PER_SET = 0.7, 30  # the search over sets gets this much of the other work, on credit
SETS_GROWTH = 0.15  # its width grows as about this power of its states


@dataclass(kw_only=True, eq=False)
class Branch:
    """Every amount but work is in units of cost."""

    network: Network
    recall: Recall
    point: np.ndarray  # the prizes and bounties to be tried next
    radius: float  # within which the core is trusted to be like the network
    width: float  # how far above the bound the core's walks may be
    depth: float  # and the routes of the next search over sets

    bound: float = -math.inf  # no plan in it costs less, but for those that cost at least the goal
    is_done: bool = False  # its bound can rise no further
    found: list[np.ndarray] = field(default_factory=list)  # walks that visit each stop once, to be handed in

    centre: Priced | None = None  # the last prizes that were accepted
    promised: float = -math.inf  # what the core gave for `point`
    slow_rounds: int = 0
    pruned_at: float = math.inf  # the gap at the time
    credit: float = 0  # the work that a search over sets may take
    reserve: float = WORK_PER_SET << 19  # more credit, for one try at the whole gap before the first split
    sets: int = 1 << 14  # the states that the next one should have room for

    @property
    def size(self) -> int:
        """In bytes, about."""
        return 8 * (len(self.point) * (len(self.point) + 64) + (0 if self.network is None else len(self.network)))

    def note(self, priced: Priced) -> Priced:
        """Take the bound of prizes that were priced on the whole network."""
        if priced.value > self.bound:
            self.bound = max(self.bound, priced.value - _margin(priced, min(priced.value, 1e300)))
        return self._keep_plan(priced)

    def advance(self, pricer: Pricer, goal: float) -> list["Branch"]:
        """One round. Gives the branches that take this one's place."""
        began = pricer.work
        priced = self.note(pricer.price(self.network, self.recall.memory, self.point))
        work, is_full = pricer.work - began, pricer.back.labels.tally[0] > sizing.MOST_LABELS / 2
        if self.bound >= goal:
            return []
        gap = goal + _margin(priced, goal) - priced.value
        if not self._accepts(priced, gap):
            return [self]
        self._prune(pricer, priced, gap)
        walks = self._ascend(pricer, priced, gap, work)
        self.credit += SETS_SHARE * (pricer.work - began)
        self._search_sets(pricer, priced, gap, goal)
        if self.bound >= goal or self.is_done:
            return [self]
        if not is_full and (self.network is None or work < HEAVY_PRICING):
            # In a town, whatever a walk remembers is multiplied by the length of its stay.
            self.recall.forbid_cycles(walks, boldly=self.network is None and not pricer.relaxed.bounties)
        return [self] if self.slow_rounds < _patience(pricer) else self._escalate(pricer, walks, is_full)

    def _keep_plan(self, priced: Priced) -> Priced:
        if priced.is_plan:
            self.found.append(priced.walks.copy())
        return priced

    def _accepts(self, priced: Priced, gap: float) -> bool:
        """Adapt the radius to how well the core foretold this value. If it is far worse than the last, step back."""
        if (centre := self.centre) is not None:
            gain, hoped = priced.value - centre.value, self.promised - centre.value
            pace = min(gap, WIDEST_GAP * abs(priced.value) or gap)
            self.slow_rounds = self.slow_rounds + 1 if gain < SLOW_GAIN * pace else 0
            factor = next(factor for share, factor in RADIUS_FACTORS.items() if gain >= share * max(hoped, 1e-300))
            self.radius = min(max(self.radius * factor, 1e-6 * pace), 2 * gap)
            if gain < -LOSS_TAKEN * gap and self.slow_rounds < 2 * PATIENCE:
                self.point = centre.point + STEP_BACK * (self.point - centre.point)
                self.promised = centre.value + STEP_BACK * hoped
                return False
        self.centre = priced
        return True

    def _prune(self, pricer: Pricer, priced: Priced, gap: float) -> None:
        may_fit = self.network is not None or sizing.may_be_listed(pricer.nodes, len(priced.prizes))
        if may_fit and gap < PRUNE_AGAIN * self.pruned_at:
            pruned = pricer.prune(self.network, self.recall.memory, priced, priced.value + gap, sizing.MOST_ARCS)
            self.network, self.pruned_at = self.network if pruned is None else pruned, gap

    def _ascend(self, pricer: Pricer, priced: Priced, gap: float, work: int) -> list[np.ndarray]:
        """Choose the next prizes. Gives the walks that are cheapest near them."""
        stops, pull = len(self.point), 1 / self.radius
        step, aim = FIRST_STEP * min(self.radius, gap / stops) * stops**0.5, priced.value + 1.5 * gap
        if (core := self._core(pricer, priced, gap, work)) is not None:
            ascent = ascend(lambda at: self._keep_plan(core.price(at)), priced.point, step, aim, has_levelled_off, pull)
        else:
            price = partial(pricer.price, self.network, self.recall.memory)
            ascent = ascend(price, priced.point, step, aim, lambda values: len(values) > CALLS_WITHOUT_CORE, pull)
            price(priced.point)  # the search over sets needs these labels back
        self.point, self.promised = ascent.best.point, ascent.best.value
        return ascent.walks

    def _core(self, pricer: Pricer, priced: Priced, gap: float, work: int) -> Core | None:
        """Its width adapts so that its ascent takes about as long as a pricing. Very many ties leave no core."""
        edges = int(np.clip(CORE_EDGES * work, FEWEST_CORE_EDGES * len(self.point), sizing.MOST_EDGES / 3))
        for narrower in (1, 1.6, 3, 8, 40):
            width = min(self.width, gap) / narrower
            if (core := core_within(pricer, self.network, self.recall, priced, width, 3 * edges)) is not None:
                self.width = width * min(1.5, (edges / (1 + core.size)) ** 0.25)
                return core if core.price(priced.point).value < priced.value + width else None
        return None

    def _search_sets(self, pricer: Pricer, priced: Priced, gap: float, goal: float) -> None:
        """It closes the gap if it can go that deep, and otherwise adds its depth to the bound."""
        if self.network is None or self.credit < WORK_PER_SET * self.sets:
            return
        most, began = int(min(sizing.MOST_SETS, self.credit / WORK_PER_SET)), pricer.work
        width = gap if gap < 1.15 * self.depth else self.depth
        searched = plan_within(pricer, self.network, self.recall, priced, width, most)
        self.credit -= pricer.work - began
        if searched is None:
            self.depth, self.sets = 0.85 * width, min(sizing.MOST_SETS, 2 * most)
            return
        self.depth = width * min(2.0, (2 * most / searched.states) ** SETS_GROWTH)
        self.sets = min(sizing.MOST_SETS, max(self.sets, 2 * searched.states))
        self.note(priced._replace(value=searched.value))
        if searched.value < priced.value + width:
            self.found.append(searched.walks)
            self.is_done = searched.value >= goal - _margin(priced, goal)  # else the goal is about to fall
        elif width == gap:
            self.bound = max(self.bound, goal)

    def _escalate(self, pricer: Pricer, walks: list[np.ndarray], is_full: bool) -> list["Branch"]:
        """When more memory no longer helps: heed the loads, or search all sets, or else split."""
        relaxed, self.slow_rounds = pricer.relaxed, 0
        if relaxed.capacity < math.inf and not self.recall.memory.load and not is_full:
            self.recall, self.pruned_at = self.recall.with_loads(relaxed), math.inf
            return [self]
        if self.network is None:
            self.is_done = is_full
            return [self]
        if self.reserve:
            self.credit, self.reserve, self.depth = self.credit + self.reserve, 0, math.inf
            self.slow_rounds = _patience(pricer)
            return [self]
        if not (parts := split(relaxed, self.network, walks, self.point[: relaxed.stops])):
            self.found.append(only_walks(self.network))
        child = replace(
            self,
            centre=None,
            pruned_at=math.inf,
            credit=self.credit / 2,
            sets=self.sets // 2 + 1000,
            radius=self.radius / 2,
        )
        return [replace(child, network=part, recall=self.recall.copy(), found=[]) for part in parts]


def _patience(pricer: Pricer) -> int:
    """Bounties gain by fits and starts."""
    return PATIENCE * (2 if pricer.relaxed.bounties else 1)


def _margin(priced: Priced, cost: float) -> float:
    """For the plans that cost at most this."""
    return margin(len(priced.prizes), cost, 2 * (priced.terms.size + float(priced.lead.sum())))
