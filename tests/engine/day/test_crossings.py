"""The screen of exchanges, and the gathers that it rests on."""

import numpy as np
from day_states import LATE_PRICE, SLACK, day_states
from numba import njit

from minlat.engine.day.crossings import GIVEN, TAKEN, crossings
from minlat.engine.day.exchanges import _between, _lay, shape_of
from minlat.engine.day.gathering import entries_at, records_at
from minlat.engine.lanes import WIDTH, lanes, store_lanes


@njit
def gathered(records, matrix, at, whole, real):
    found = records_at(records, lanes(at, 0))
    store_lanes(whole, 0, found.low + 1000 * found.high + 10**6 * found.last)
    store_lanes(real, 0, found.narrow + found.wide + entries_at(matrix, 2, lanes(at, 0)))


def test_gathered_fields_are_those_of_each_record():
    fields = [("low", "u4"), ("high", "u4"), ("gap", "f8"), ("pad", "u4"), ("narrow", "f4")]
    kind = np.dtype([*fields, *((f"more{k}", "f8") for k in range(4)), ("wide", "f8"), ("last", "i8")])
    rng, records = np.random.default_rng(0), np.zeros(20, kind)
    for name in kind.names:
        records[name] = rng.integers(0, 999, 20)
    matrix, at = rng.integers(0, 99, (3, 20)).astype(np.float32), rng.integers(0, 20, WIDTH).astype(np.uint32)
    gathered(records, matrix, at, whole := np.zeros(WIDTH, np.int64), real := np.zeros(WIDTH))
    found = records[at]
    assert whole.tolist() == (found["low"] + 1000 * found["high"] + 10**6 * found["last"]).tolist()
    assert real.tolist() == (found["narrow"] + found["wide"] + matrix[2, at]).tolist()


@njit
def screened(tables, draft, node, others, allowed):
    return crossings(tables, draft, node, lanes(others, 0), allowed)


@njit
def lay(tables, draft, node, other, given, taken):
    for change in _between(tables, draft.current.visits, node, other, shape_of(given, taken)):
        _lay(tables, draft, change)


def test_what_keeps_the_rules_passes_at_its_true_price_and_most_of_it_no_lower():
    tried = tight = 0
    for case in day_states():
        day, routes = case.day, case.routes()
        if any(each.break_ for each in day.fleet) or any(len(each or ()) > 1 for each in day.windows):
            continue
        place = {node: (vehicle, at) for vehicle, route in enumerate(routes[:-1]) for at, node in enumerate(route)}
        for (node, (ours, at)), (other, (theirs, other_at)) in ((a, b) for a in place.items() for b in place.items()):
            others, lane = np.full(WIDTH, node, np.uint32), (node + other) % WIDTH
            others[lane], one, two = other, routes[ours], routes[theirs]
            for kind, (given, taken) in enumerate(zip(GIVEN, TAKEN, strict=True)):
                high, other_high = (at + given, other_at + taken) if kind else (len(one), len(two))
                if ours == theirs or high > len(one) or other_high > len(two):
                    continue
                changed = list(routes)
                changed[ours] = one[:at] + two[other_at:other_high] + one[high:]
                changed[theirs] = two[:other_at] + one[at:high] + two[other_high:]
                if taken or not kind:
                    lay(case.tables, case.draft, node, other, given, taken)
                    assert case.routes(case.draft.trial.visits["next"]) == changed, (case.seed, kind)
                    case.draft.trial.visits[:] = case.draft.current.visits
                true = np.dot(np.subtract(case.totals(changed), case.totals(routes)), [0, LATE_PRICE, 1])
                if (
                    kind and changed[ours] and changed[theirs] and true < np.inf
                ):  # tails keep their old ends in the screen
                    above, below = (screened(case.tables, case.draft, node, others, true + d) for d in (SLACK, -SLACK))
                    assert above >> kind * WIDTH + lane & 1, (case.seed, kind)
                    tried, tight = tried + 1, tight + (not below >> kind * WIDTH + lane & 1)
    assert tried > 200 and tight > tried / 2
