import math

import numpy as np
import pytest
from day_states import SLACK, close, day_states
from numba import njit

from minlat.engine.day import places

SHORTCUT = "the bound leaves out what later stops gain if the way by the new one is quicker than the direct leg"


# Python cannot call an inlined helper, so each gets a compiled caller.
@njit
def best_place(tables, draft, node, price, may_open, is_thorough, rng):
    return places.best_place(tables, draft, node, price, may_open, is_thorough, rng)


@njit
def price_within(tables, draft, node, after, limit):
    return places._price(
        tables, draft, node, after, limit, float("inf"), tables.vehicles[draft.trial.visits[after].route]
    )


def true_prices(case, may_open=True):
    """By stop, and by the node that it would follow."""
    prices = {}
    for node, after, vehicle, old, new in case.insertions():
        price = case.price(case.driven(vehicle, new)) - case.price(case.driven(vehicle, old))
        prices.setdefault(node, {})[after] = price if old or may_open else math.inf
    return prices


@pytest.mark.parametrize(("may_open", "is_thorough"), [(True, True), (True, False), (False, True)])
def test_the_price_of_the_best_place_is_that_of_inserting_the_stop_there(may_open, is_thorough):
    placed = 0
    for case in day_states():
        for node, prices in true_prices(case, may_open).items():
            for limit in (math.inf, 20.1):
                price, after, _ = best_place(
                    case.tables, case.draft, node, limit, may_open, is_thorough, case.state.rng
                )
                assert price == close(prices[after]) and price < limit if after else price == limit, case.seed
                placed += bool(after)
    assert placed > 150


def is_shortcut(case, vehicle, old, new, node):
    """Whether the visit after a new stop is reached sooner by way of it."""
    crew, day, at = case.day.fleet[vehicle], case.day, new.index(node)
    end = crew.start if crew.end is None and day.objective == "circuit" else crew.end
    before, stop, after = [crew.start, *(case.rows[each] for each in new), end][at : at + 3]
    if not old or after is None:
        return False
    return day.matrix[before][stop] + day.service[stop] + day.matrix[stop][after] < day.matrix[before][after]


def test_no_place_is_cheaper_than_the_best():
    """Where no break and no shortcut can mislead the bound. One place in 64 is overlooked, so it has three tries."""
    placed = 0
    for case in day_states():
        shortcuts = {node for node, _, *change in case.insertions() if is_shortcut(case, *change, node)}
        for node, prices in true_prices(case).items():
            if node not in shortcuts and not any(vehicle.break_ for vehicle in case.day.fleet):
                tries = (
                    best_place(case.tables, case.draft, node, np.inf, True, True, case.state.rng) for _ in range(3)
                )
                assert min(tries)[0] == close(min(prices.values())), case.seed
                placed += min(prices.values()) < math.inf
    assert placed > 50


@pytest.mark.parametrize(
    "by_shortcut", [False, pytest.param(True, marks=pytest.mark.xfail(reason=SHORTCUT, strict=True))]
)
def test_the_bound_rules_out_no_place_that_is_below_the_limit(by_shortcut):
    feasible = 0
    for case in day_states():
        for node, after, vehicle, old, new in case.insertions():
            if is_shortcut(case, vehicle, old, new, node) == by_shortcut:
                true = case.price(case.timed(vehicle, new)) - case.price(case.timed(vehicle, old))
                assert price_within(case.tables, case.draft, node, after, true + SLACK) == close(true), case.seed
                feasible += true < math.inf
    assert feasible > (0 if by_shortcut else 1000)
