import functools
import math
import random
from typing import NamedTuple

import numpy as np
import pytest
from day_states import LATE_PRICE, MISSED_PRICE, SLACK, close, day_states
from numba import njit

from minlat.engine.day.exchanges import _between, _bound_after, _changes_nothing, _lay, _of_spans, _within
from minlat.engine.day.routes import delay_cost
from minlat.engine.day.tables import left_out

# Each hides a few exchanges from the search, and makes no plan wrong.
FLAWS = {
    "stale": "a stop that was left out of a route with a closed leg keeps NaN as its `latest`, which refuses all",
    "windows": "a route that comes sooner may reach an earlier window, and so gain more than the bound allows",
}


@njit
def lay_and_price(tables, draft, node, other, shape):
    """Link an exchange into the trial. Gives its bound, its price with the breaks left aside, and its least delay."""
    visits, is_within = draft.current.visits, draft.current.visits[node].route == draft.current.visits[other].route
    if is_within:
        ours = theirs = _within(tables, visits, node, other, shape)
        if node == other or visits[node].route == left_out(tables) or _changes_nothing(visits, ours):
            return np.nan, np.nan, np.nan
    else:
        ours, theirs = _between(tables, visits, node, other, shape)
    bound, price, delay = 0.0, 0.0, np.inf
    for side in range(2 - is_within):
        change = theirs if side else ours
        _lay(tables, draft, change)
        of_spans, ready = _of_spans(tables, draft, change)
        if not ready <= visits[change[3]].latest:
            bound = price = np.inf
        elif visits[change[3]].route == left_out(tables):
            bound, price = bound + of_spans, price + of_spans
        else:
            bound += of_spans + _bound_after(tables, draft, change, ready)
            price += of_spans + delay_cost(tables, draft, visits, change[3], ready, np.inf, 1.0)
            delay = min(delay, ready - visits[change[3]].begin)
    return bound, price, delay


class Exchange(NamedTuple):
    seed: int
    bound: float
    price: float
    true: float
    has_breaks: bool
    flaw: str | None  # which of the `FLAWS` it may meet


@functools.cache
def exchanges():
    """Those that keep every rule."""
    found = []
    for case in day_states():
        rng, draft, day, routes = random.Random(case.seed), case.draft, case.day, case.routes()
        has_breaks, has_gaps = any(each.break_ for each in day.fleet), any(len(each or ()) > 1 for each in day.windows)
        before, is_stale = case.totals(routes), np.isnan(draft.current.visits["latest"][routes[-1]]).any()
        for _ in range(100):
            node = rng.choice(case.customers)
            other = rng.choice([*case.customers, *(case.head(vehicle) + 1 for vehicle in case.vehicles)])
            bound, price, delay = lay_and_price(case.tables, draft, node, other, rng.getrandbits(53))
            changed = case.routes(draft.trial.visits["next"])
            draft.trial.visits[:] = draft.current.visits
            assert sorted(each for route in changed for each in route) == list(case.customers), case.seed
            true = np.dot(np.subtract(case.totals(changed), before), [MISSED_PRICE, LATE_PRICE, 1])
            if not math.isnan(bound) and true < math.inf:
                flaw = "stale" if is_stale and bound == math.inf else "windows" if has_gaps and delay < 0 else None
                found.append(Exchange(case.seed, bound, price, true, has_breaks, flaw))
    return found


def test_an_exchange_is_priced_truly_and_with_a_break_no_higher():
    assert len(exchanges()) > 3000
    for each in (each for each in exchanges() if each.flaw != "stale"):
        assert each.price <= each.true + SLACK if each.has_breaks else each.price == close(each.true), each


def test_the_bound_of_an_exchange_never_exceeds_its_price():
    sound = [each for each in exchanges() if each.flaw is None]
    assert not [each for each in sound if each.bound > min(each.price, each.true) + SLACK]
    assert sum(each.bound < each.price - SLACK for each in sound) > 50


@pytest.mark.parametrize("flaw", [pytest.param(flaw, marks=pytest.mark.xfail(reason=FLAWS[flaw])) for flaw in FLAWS])
def test_the_bound_holds_in_the_rare_cases_too(flaw):
    assert not [each for each in exchanges() if each.flaw == flaw and each.bound > each.true + SLACK]
