"""The trade between the cost and the driving: how much more a plan may cost, and the plans that are worth having."""

import math
import re
import threading
from collections.abc import Iterable
from typing import NamedTuple

from minlat.errors import InputError
from minlat.model.numbers import plain_number
from minlat.model.plan.plan import Orders, Plan
from minlat.spelling import option

USUAL = ("0%", "2%", "5%", "10%", "20%", "any")
MOST_ALLOWANCES = 20
_PERCENT = re.compile(r"\+?([0-9]{1,9}(?:,[0-9]{1,2})?|[0-9]{0,8}[.][0-9]{1,20})\s?%")  # 1,000% would be ambiguous


def allowance_of(extra_wait: object) -> float:
    """As a share of the least cost. A bare number is refused, since 5 could be minutes and 0.5 a share."""
    text = extra_wait.strip().lower() if isinstance(extra_wait, str) else ""
    if text == "any":
        return math.inf
    if found := _PERCENT.fullmatch(text):
        return round(float(found[1].replace(",", ".")), 6) / 100
    if text == "0" or (type(extra_wait) in (int, float) and extra_wait == 0):
        return 0.0
    cure = f"{option('extra_wait', '5%')}, or {option('extra_wait', 'any')} for the least driving"
    raise InputError(f"the extra wait must be a percentage, not {extra_wait!r:.40}. Give it as in {cure}.")


def allowances_of(extra_waits: object) -> list[float]:
    """In rising order, from 0."""
    if isinstance(extra_waits, str) or not isinstance(extra_waits, Iterable):
        extra_waits = [extra_waits]
    if len(found := sorted({0.0, *map(allowance_of, extra_waits)})) > MOST_ALLOWANCES:
        raise InputError(f"{len(found):,} extra waits are past the limit of {MOST_ALLOWANCES}. Ask for fewer.")
    return found


def label_of(allowance: float) -> str:
    return "any" if allowance == math.inf else f"{100 * allowance:.6f}".rstrip("0").removesuffix(".") + "%"


class Point(NamedTuple):
    cost: float
    driving: float
    wait: float  # unweighted
    orders: Orders


class Frontier:
    """Of the plans that are best in all that ranks before the cost, those that no other beats in cost and driving.

    Less driving is no reason to drop an optional stop, so each must serve those that the first one does.
    Any thread may add to it.
    """

    def __init__(self, first: Plan, shortfall: tuple[float, ...], orders: Orders) -> None:
        self.optional = set(first.problem.remaining.jobs.penalties) - set(first.left_out)
        self.shortfall, self.points, self._lock = shortfall, list[Point](), threading.Lock()
        self.add(first, shortfall, orders)

    def add(self, plan: Plan, shortfall: tuple[float, ...], orders: Orders) -> None:
        """The plan must break no rule."""
        with self._lock:
            if shortfall > self.shortfall or not self.optional.isdisjoint(plan.left_out):
                return
            new = Point(plan.rank.cost, plan.rank.driving, plan.rank.wait, orders)
            points, kept = [*self.points * (shortfall == self.shortfall), new], list[Point]()
            for point in sorted(points, key=lambda point: point[:3]):
                if not kept or point.driving < kept[-1].driving:
                    kept.append(point)
            self.shortfall, self.points = shortfall, kept

    def within(self, allowance: float) -> Point:
        """The least driving that costs at most this share more than the cheapest."""
        points = self.points
        most = math.inf if allowance == math.inf else points[0].cost + allowance * abs(points[0].cost) * (1 + 1e-12)
        return next(point for point in reversed(points) if point.cost <= most)

    def cheapest_at(self, weight: float) -> Point:
        """If a unit of driving costs so much."""
        return min(self.points, key=lambda point: point.cost + weight * point.driving)


def described(allowance: float, point: Point, cheapest: Point) -> str:
    """For an answer's notes."""
    lead = "With any extra wait" if allowance == math.inf else f"With up to {label_of(allowance)} of extra wait"
    if point is cheapest:
        return f"{lead}, no plan was found that drives less than this one, which has the least cost."
    more = f"{point.cost / cheapest.cost - 1:.1%} more" if cheapest.cost > 0 else "more"
    less, least = f"{1 - point.driving / cheapest.driving:.1%}", plain_number(cheapest.cost)
    return f"{lead}: this plan drives {less} less, and costs {more}, than the best one found, which costs {least}."
