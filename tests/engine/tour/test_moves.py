"""Every kind of step of the default search changes the cost by exactly what the naive scorer says."""

import itertools

import numpy as np
import pytest
from naive import KINDS, latency, random_dense, random_order

from minlat.engine.rng import make_rng
from minlat.engine.totals import cost_of, order_of
from minlat.engine.tour.candidates import NEAREST, TIES, make_candidates, with_arcs_of
from minlat.engine.tour.crossover import Parent, edge_assembly_crossover, make_assembly, order_crossover
from minlat.engine.tour.descent import NO_COST, descend
from minlat.engine.tour.generation import run_generation
from minlat.engine.tour.kicks import descend_from, kicks_address, make_annealing, run_kicks
from minlat.engine.tour.population import VACANT, admit, make_population


@pytest.fixture(params=KINDS)
def setting(request):
    dense, rng = random_dense(request.param, 60, seed=1, scale=10_000), np.random.default_rng(0)
    return dense, make_candidates(dense), make_annealing(dense, make_rng(rng)), rng


def assert_costs(dense, order, cost):
    end = len(dense.weight) - 1
    assert (order[0], sorted(order.tolist()), order[-1]) == (0, list(range(end + 1)), end)
    assert cost == latency(dense, order)


def arcs_of(dense, order):
    return {frozenset(arc) if dense.symmetric else arc for arc in itertools.pairwise(order.tolist())}


def parent(setting):
    dense, near, state, rng = setting
    descend_from(dense, near, state, random_order(dense, rng))
    return Parent(state.best.copy(), np.argsort(state.best).astype(np.uint32))


def test_a_descent_adds_up_its_moves_exactly(setting):
    dense, near, state, rng = setting
    for _ in range(30):
        order = random_order(dense, rng)
        father = Parent(order.astype(np.uint32), np.argsort(order).astype(np.uint32))
        order_crossover(dense, father, father, state.trial, 1, 1, 1)
        state.work.pending[:-1], state.work.is_pending[:], state.work.tally[0] = order, True, len(order)
        cost = descend(dense, near, state.trial, state.work, NO_COST)
        assert_costs(dense, order_of(state.trial), cost)
        assert cost < latency(dense, order)


@pytest.mark.parametrize("focus", [[], [3, 17, 0, 61]])
@pytest.mark.parametrize("temperature", [0.0, 1e5, 1e12])
def test_kicks_are_kept_or_undone_exactly(setting, focus, temperature):
    dense, near, state, rng = setting
    descend_from(dense, near, state, random_order(dense, rng))
    costs = [cost_of(state.current)]
    for _ in range(150):
        best = run_kicks(dense, near, state, 1, temperature, np.array(focus, np.int64))
        costs.append(cost_of(state.current))
        assert_costs(dense, order_of(state.current), costs[-1])
        assert all(np.array_equal(one[:62], other[:62]) for one, other in zip(state.current, state.trial, strict=True))
        assert best == min(costs)
    assert_costs(dense, state.best, best)
    assert len(set(costs)) > 1
    assert temperature > 0 or costs == sorted(costs, reverse=True)


def test_order_crossover_lays_the_fathers_stretch_in_the_mothers_order(setting):
    dense, _, state, rng = setting
    mother, father = parent(setting), parent(setting)
    for _ in range(50):
        low, stop = sorted(rng.integers(1, 62, 2).tolist())
        order_crossover(dense, mother, father, state.trial, low, stop, int(rng.integers(1, 62)))
        order, given = order_of(state.trial), father.order[low:stop].tolist()
        assert_costs(dense, order, cost_of(state.trial))
        assert [node for node in order if node not in given] == [node for node in mother.order if node not in given]
        assert not given or order[order.tolist().index(given[0]) :][: len(given)].tolist() == given


def test_edge_assembly_trades_arcs_of_the_mothers_for_the_fathers(setting):
    dense, near, state, _ = setting
    assembly, pure = make_assembly(dense), 0
    for _ in range(100):
        mother, father = parent(setting), parent(setting)
        assert not edge_assembly_crossover(dense, near, mother, mother, state.trial, state.work, assembly)
        if edge_assembly_crossover(dense, near, mother, father, state.trial, state.work, assembly):
            assert_costs(dense, order_of(state.trial), cost_of(state.trial))
            hers, his, its = (arcs_of(dense, order) for order in (mother.order, father.order, order_of(state.trial)))
            pure += its != hers and its <= hers | his
    assert pure > 10


def test_a_generation_leaves_true_costs_and_members_that_differ(setting):
    dense, near, state, rng = setting
    population = make_population(dense, 6)
    for _ in range(6):
        order = parent(setting).order
        admit(dense, population, order, latency(dense, order), 5)
    before, second = np.sort(population.cost)[:2]
    run_generation(
        dense,
        with_arcs_of(dense, near, population, make_rng(rng)),
        population,
        state,
        make_assembly(dense),
        2_000_000,
        before / 60,
        5,
        kicks_address(dense, near, state),
    )
    assert population.cost.min() <= before and np.sort(population.cost)[1] < second
    members = np.flatnonzero(population.cost < VACANT)
    for member in members:
        assert_costs(dense, population.order[member], population.cost[member])
    for one, other in itertools.combinations(population.order[members], 2):
        assert len(arcs_of(dense, one) - arcs_of(dense, other)) > 5


def test_candidates_hold_the_nearest_and_a_way_out_of_town():
    dense = random_dense("symmetric", 59, seed=3, scale=10**6)
    town = np.arange(61) % 2
    dense.travel[:] += 10**8 * (town != town[:, None])
    near = make_candidates(dense)
    for node in range(60):
        listed = near.node[0, node, 1 : 1 + near.listed[0, node]]
        nearest = [other for other in np.argsort(dense.travel[node, :-1]) if other != node]
        assert listed[:NEAREST].tolist() == nearest[:NEAREST]
    assert any((town[near.node[0, node, 1 : 1 + near.listed[0, node]]] != town[node]).any() for node in range(60))


def test_tied_candidates_are_drawn_anew_until_all_have_had_a_turn():
    dense = random_dense("asymmetric", 40, seed=3)
    dense.travel[:] += 1
    dense.travel[5, 10:30] = 0
    near, rng, seen = make_candidates(dense), make_rng(np.random.default_rng(0)), set()
    for _ in range(300):
        drawn = with_arcs_of(dense, near, make_population(dense, 1), rng)
        seen |= set(drawn.node[0, 5, 1 : 1 + TIES].tolist())
    assert seen == set(range(10, 30))


def test_only_legs_that_are_mostly_far_longer_backwards_count_as_one_way():
    dense = random_dense("asymmetric", 60, seed=3)
    dense.travel[:] = np.random.default_rng(0).integers(1, 1000, dense.travel.shape)
    assert make_candidates(dense).is_one_way
    dense.travel[:] = dense.travel + dense.travel.T
    dense.travel[::7, ::5] = 10**9
    assert not make_candidates(dense).is_one_way
