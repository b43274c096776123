"""A move's preview, which times two routes, against the whole plan after it; and the best place against all places."""

import random

import pytest

import minlat
from minlat.dispatch.edits import Editor
from minlat.model.plan.schedule import schedule

pytestmark = pytest.mark.filterwarnings("ignore::minlat.MinlatWarning")


def planned(seed):
    """By its seed it has pairs, reloads, a choice of depots, or a past."""
    chance, ids = random.Random(seed), ["Yard", "Port", *"abcdefghij"]
    goods = {"demands": [0, 0, *[2] * 10], "capacity": 5} if seed % 2 else {}
    own = {"reload": True, "reload_time": 5} if seed % 2 else {}
    problem = minlat.Problem.from_coordinates(
        [(chance.randrange(40), chance.randrange(40)) for _ in ids],
        ids=ids,
        depot=["Yard", "Port"],
        service=[0, 0, *(chance.randrange(20) for _ in range(10))],
        windows={job: (opens := chance.randrange(150), opens + 80) for job in "abc"},
        skills={"d": "gas"},
        pickup={"j": "i"} if seed % 3 else None,
        fleet=[minlat.Vehicle(name, until=260, skills=["gas"] * (name == "A"), **own) for name in "ABC"],
        **goods,
    )
    result = minlat.solve(problem, iterations=200, workers=1)
    return (minlat.replan(problem, result, now=25, iterations=200, workers=1) if seed % 4 == 0 else result).plan


def waits(plan):
    return {step.row: step.wait for index in plan.used for step in plan.walked(index) if step.kind == "stop"}


@pytest.mark.parametrize("seed", range(6))
def test_a_preview_is_what_the_whole_plan_then_shows(seed):
    plan, count = planned(seed), 0
    problem, before = plan.problem, waits(plan)
    for row in problem.remaining.rows.customers().tolist():
        editor, mate = Editor(plan, row), problem.jobs.mates.get(row)
        jobs = {k: [each for each in plan.ahead.get(k, plan.visited[:0]).tolist() if each > 1] for k in range(3)}
        moves = [editor.before(k, following) for k in jobs for following in (*jobs[k], None)]
        for move in (editor.left_out(), *moves):
            after, count = schedule(problem, editor.orders(move)), count + 1
            assert {each.message for each in move.violations} == {each.message for each in after.violations}
            assert (move.cost, move.driving) == pytest.approx(
                (after.rank.cost - plan.rank.cost, after.rank.driving - plan.rank.driving)
            )
            others = (
                wait - before[k] for k, wait in waits(after).items() if k not in (row, mate) and problem.weights[k]
            )
            assert move.others_wait == pytest.approx(sum(others)) and (row in waits(after)) == (move.shift is not None)
            assert (
                not {"pickup", "past", "repeated", "depot"} & {each.code for each in after.violations} or problem.past
            )
        if mate is None and any(not each.violations for each in moves):
            assert editor.best(range(3)).cost == pytest.approx(min(each.cost for each in moves if not each.violations))
    assert count > 30
