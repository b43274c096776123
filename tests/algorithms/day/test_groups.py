"""A day that several cores share, and plans that are spliced in time."""

from pathlib import Path

import numpy as np
import pytest
from naive_day import problem_of, random_day, rank, routes_of

import minlat
from minlat.algorithms.day import evolution, groups

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")
EXAMPLES = Path(__file__).resolve().parents[3] / "examples"


def free(annealer):
    return len(annealer.tables.vehicles) if annealer.tables.most_used == len(annealer.tables.vehicles) else 1


@pytest.fixture
def sweeps(monkeypatch):
    """Every day is parted, and has no population. Gives each sweep's plan, before and after."""
    monkeypatch.setattr(groups, "group_count", count := lambda annealer: min(3, free(annealer)))
    monkeypatch.setattr(evolution, "group_count", count)
    monkeypatch.setattr(evolution.DayEvolution, "population_size", lambda *_: 1)
    seen, parted, joined = [], groups._groups, groups._joined

    def watched(annealer, space, order):
        seen.append([annealer, order])
        return parted(annealer, space, order)

    monkeypatch.setattr(groups, "_groups", watched)
    monkeypatch.setattr(groups, "_joined", lambda *given: seen[-1].append(order := joined(*given)) or order)
    return seen


def check(sweeps):
    """The joined plan is sound as it stands, and no worse before the cost."""
    assert sweeps
    for annealer, before, after in sweeps:
        (old, _), (new, visits) = annealer.timed(before), annealer.timed(after)
        customers = after[(after > 0) & (after < len(annealer.tables.near))]
        assert (
            len(set(customers)) == len(customers) and (visits["route"][customers] < len(annealer.tables.vehicles)).all()
        )
        assert new.totals[:-1] <= old.totals[:-1]


def test_groups_keep_every_rule_and_do_not_depend_on_the_workers(sweeps):
    for seed in range(25):
        day = random_day(seed, customers=25)
        one, two = (minlat.solve(problem_of(day), iterations=300, workers=workers) for workers in (1, 3))
        assert one.routes == two.routes and rank(day, routes_of(day, one))[3] == one.cost, seed
    check(sweeps)


def test_groups_keep_pairs_together(sweeps):
    assert not minlat.solve(
        minlat.read(EXAMPLES / "orders.csv", fleet=EXAMPLES / "riders.csv"), iterations=500
    ).unserved
    check(sweeps)


def test_a_spliced_child_has_the_early_visits_of_one_parent_and_whole_tails_of_the_other(monkeypatch):
    spliced, count = evolution.spliced, []

    def watched(tables, early, late, moment, unit):
        child = spliced(tables, early, late, moment, unit)
        ours, firsts, seconds = (
            [part[1:].tolist() for part in np.split(order[:-1], np.flatnonzero(order <= 0)[1:])]
            for order in (child, early.order, late.order)
        )
        heads = [[node for node in route if early.visits["begin"][node] < moment] for route in firsts]
        done = {node for head in heads for node in head}
        tails = [
            [node for node in route if late.visits["begin"][node] >= moment and node not in done] for route in seconds
        ]
        assert [route[: len(head)] for route, head in zip(ours, heads, strict=True)] == heads
        assert sorted(route[len(head) :] for route, head in zip(ours, heads, strict=True)) == sorted(tails)
        count.append(1)
        return child

    monkeypatch.setattr(evolution, "spliced", watched)
    for seed in range(12):
        minlat.solve(problem_of(random_day(seed, customers=15)), iterations=3000, workers=1)
    assert len(count) > 50
