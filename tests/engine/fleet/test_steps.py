import numpy as np
import pytest
from naive import KINDS, latency, random_dense, scaled_of

from minlat.engine.fleet.contraction import contract
from minlat.engine.fleet.exchanges import try_exchanges
from minlat.engine.fleet.routes import commit, make_tables, restore, write_order
from minlat.engine.fleet.steps import make_fleet_annealing, run_steps, start_from
from minlat.engine.fleet.strings import recreate, ruin
from minlat.engine.scaled import REQUIRED, Fleet, routes_of, tour_of

CUSTOMERS, VEHICLES, CAPACITY = 40, 5, 45


def totals(dense, demand, order):
    routes = [route for route in routes_of(order) if len(route)]
    cost = sum(latency(dense, [0, *route, order[-1]]) for route in routes)
    return [sum(max(0, demand[route].sum() - CAPACITY) for route in routes), cost]


def started(kind):
    plain, demand = random_dense(kind, CUSTOMERS, seed=1), np.random.default_rng(1).integers(1, 10, CUSTOMERS + 2)
    demand[[0, -1]] = 0
    tables = make_tables(plain, Fleet(VEHICLES, CAPACITY, demand))
    state = make_fleet_annealing(tables, VEHICLES)
    start_from(tables, state, np.array([0] * VEHICLES + [CUSTOMERS + 1]))

    def true_totals(routes):
        order = state.best.copy()
        write_order(routes, order)
        assert sorted(order) == [0] * VEHICLES + list(range(1, CUSTOMERS + 2))
        return totals(plain, demand, order)

    return tables, state, true_totals


@pytest.mark.parametrize("kind", KINDS)
def test_an_exchange_is_made_only_if_it_truly_pays(kind):
    tables, state, true_totals = started(kind)
    made = 0
    for turn in range(3_000):
        if turn % 100 == 0:
            run_steps(tables, state, 1, 1e9, np.arange(1, CUSTOMERS + 1))
            state.penalty[:] = 50
        before = true_totals(state.draft.current)
        try_exchanges(tables, state.draft, 1, np.arange(1, CUSTOMERS + 1), 0.0, state.penalty, state.rng)
        after = true_totals(state.draft.current)
        assert state.draft.totals.tolist() == after
        made += after != before
        assert np.dot(after, [50, 1]) <= np.dot(before, [50, 1])
    assert made > 100


@pytest.mark.parametrize("kind", KINDS)
def test_ruin_and_recreate_keep_the_true_cost_and_can_be_undone(kind):
    tables, state, true_totals = started(kind)
    draft = state.draft
    for turn in range(300):
        before = true_totals(draft.current)
        count = ruin(tables, draft, state.removed, 1 + turn % CUSTOMERS, state.rng)
        assert recreate(tables, draft, state.removed, count, np.inf, state.penalty, state.rng) == (True, count)
        after = true_totals(draft.trial)
        assert draft.trial.cost.sum() == after[1]
        commit(tables, draft) if turn % 2 else restore(draft)
        assert draft.totals.tolist() == true_totals(draft.trial) == (after if turn % 2 else before)


@pytest.mark.parametrize("kind", KINDS)
def test_a_scaled_problem_prices_a_fleet_truly_and_contraction_shifts_that_by_one_constant(kind):
    rng, plain = np.random.default_rng(3), random_dense(kind, CUSTOMERS, seed=2)
    plain = plain._replace(travel=plain.travel * 2)  # so that half of a stretch's time is whole
    fleet = Fleet(VEHICLES, CAPACITY, np.array([0, *rng.integers(1, 10, CUSTOMERS), 0]))
    scaled = scaled_of(plain, fleet)

    def shuffled(end):
        return tour_of(np.split(rng.permutation(np.arange(1, end)), np.sort(rng.integers(0, end, VEHICLES - 1))), end)

    whole = shuffled(scaled.end)
    for order in (whole, np.array([0, *whole[:-1], 0, scaled.end])):  # the second leaves two vehicles at home
        assert [scaled.overload(order), scaled.fleet_cost(order)] == totals(plain, fleet.demand, order)
    part = contract(scaled, whole, np.arange(1, 12))
    assert part.expand(part.order).tolist() == whole.tolist()
    orders = [shuffled(len(part.dense.weight) - 1) for _ in range(20)]
    small = np.array([totals(part.dense, part.fleet.demand, order) for order in orders])
    true = np.array([totals(plain, fleet.demand, part.expand(order)) for order in orders])
    assert (true - small == [0, true[0, 1] - small[0, 1]]).all()


@pytest.mark.parametrize("kind", KINDS)
def test_steps_keep_the_true_cost_while_stops_are_left_out_and_taken_in(kind):
    plain, rng = random_dense(kind, CUSTOMERS, seed=1), np.random.default_rng(2)
    demand, prize = np.array([0, *rng.integers(1, 10, CUSTOMERS), 0]), plain.weight * rng.choice(plain.travel[0], 42)
    prize[::4] = REQUIRED
    tables = make_tables(plain, Fleet(VEHICLES, CAPACITY, demand, prize))
    state, seen = make_fleet_annealing(tables, VEHICLES), set()
    for turn in range(300):
        if turn % 100 == 0:
            start_from(tables, state, np.array([0, 1, 2, *[0] * (VEHICLES - 1), CUSTOMERS + 1]))
        run_steps(tables, state, 3, float(np.median(prize)) / 4, np.arange(1, CUSTOMERS + 1))
        write_order(state.draft.current, order := state.best.copy())
        order = order[: order.tolist().index(CUSTOMERS + 1) + 1]
        left = sorted(set(range(1, CUSTOMERS + 1)) - set(order.tolist()))
        assert len(order) + len(left) == CUSTOMERS + VEHICLES + 1 and REQUIRED not in prize[left]
        assert np.add(totals(plain, demand, order), [0, prize[left].sum()]).tolist() == state.draft.totals.tolist()
        seen.add(tuple(left))
    assert len(seen) > 3
