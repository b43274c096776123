import itertools

import numpy as np
import pytest
from naive import random_dense, scattered

import minlat
from minlat.algorithms.paper import gils
from minlat.algorithms.paper.construction import constructive_procedure, hybrid_constructive_procedure


@pytest.mark.parametrize("alpha", [0.0, 0.1, 0.25])
def test_each_customer_comes_from_the_restricted_list(alpha):
    dense = random_dense("asymmetric", 60, seed=1)
    order = constructive_procedure(dense, alpha, np.random.default_rng(0)).tolist()
    assert sorted(order) == list(range(62))
    ranks = []
    for k in range(1, 61):
        waiting = sorted(order[k:-1], key=lambda node, k=k: (dense.travel[order[k - 1], node], node))
        ranks.append(waiting.index(order[k]))
        assert ranks[-1] < max(1, int(alpha * len(waiting)))
    assert any(ranks) == (alpha > 0)


@pytest.mark.parametrize("pattern", [{}, {0: 5, 5: 2, 7: 3, 3: 4}, {6: 9, 1: 6}, dict(itertools.pairwise(range(10)))])
def test_the_hybrid_construction_keeps_the_patterns_arcs(pattern):
    dense = random_dense("symmetric", 8, seed=1)
    order = hybrid_constructive_procedure(dense, 0.25, pattern, np.random.default_rng(0)).tolist()
    assert (order[0], sorted(order), order[-1]) == (0, list(range(10)), 9)
    assert {arc for arc in pattern.items() if arc[1] != 9} <= set(itertools.pairwise(order))


def test_the_first_half_is_one_run_and_the_second_starts_from_patterns():
    problem = scattered(70, seed=1)
    plain, dm, mdm = (minlat.solve(problem, algorithm=name, seed=4).restarts for name in ("gils", "dm", "mdm"))
    assert len(plain) == len(dm) == len(mdm) == 10
    assert plain[:5] == dm[:5] == mdm[:5]
    assert dm[5] == mdm[5]
    assert not any(restart.pattern_size for restart in plain)
    assert all(restart.pattern_size > 0 for restart in dm[5:] + mdm[5:])
    assert sum(r.constructed_cost for r in mdm[5:]) < sum(r.constructed_cost for r in plain[5:])


def test_dm_mines_once_and_mdm_whenever_the_elite_changed(monkeypatch):
    elites, mine = [], gils.mine_patterns

    def watched(orders, *arguments):
        elites.append([order.tolist() for order in orders])
        return mine(orders, *arguments)

    problem, settings = scattered(120, seed=2), minlat.PaperSettings(ils_iterations=3)
    for name in ("dm", "mdm"):
        minlat.solve(problem, algorithm=name, iterations=1)
    monkeypatch.setattr(gils, "mine_patterns", watched)
    minlat.solve(problem, algorithm="dm", settings=settings)
    assert len(elites) == 1
    minlat.solve(problem, algorithm="mdm", settings=settings)
    assert len(elites) > 2
    assert all(one != other for one, other in itertools.pairwise(elites[1:]))


def test_a_run_that_ends_during_its_set_up_still_gives_a_whole_route():
    problem = scattered(300, seed=1)
    result = minlat.solve(problem, algorithm="mdm", time_limit=1e-9)
    assert not result.restarts
    assert result.cost == minlat.evaluate(problem, [result.routes[0].stops]).cost
    assert result.cost < minlat.evaluate(problem, [problem.ids[1:]]).cost / 3


def test_settings_change_the_run():
    problem = scattered(40, seed=3)
    greedy = minlat.solve(problem, algorithm="gils", iterations=3, settings=minlat.PaperSettings(alphas=[0]))
    assert len(greedy.restarts) == 3
    assert len({restart.constructed_cost for restart in greedy.restarts}) == 1
    whole = minlat.solve(problem, algorithm="mdm", settings=minlat.PaperSettings(elite_size=1))
    assert whole.restarts[-1].pattern_size == 41


@pytest.mark.parametrize("wrong", [{"support": 0}, {"support": 70}, {"alphas": []}, {"alphas": 0.1}, {"elite_size": 0}])
def test_wrong_settings_are_refused(wrong):
    with pytest.raises(minlat.InputError, match=next(iter(wrong))):
        minlat.PaperSettings(**wrong)
