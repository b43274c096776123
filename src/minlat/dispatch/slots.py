"""Appointments: the arrival windows that can be offered for a job, and a problem in which some are promised."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from minlat.dispatch.edits import Editor, Move
from minlat.model.plan.promises import window_for
from minlat.model.problem import Problem

OFFERED = 3


class Slot(NamedTuple):
    earliest: float
    latest: float
    move: Move


def slots_for(editor: Editor, length: float) -> list[Slot]:
    """The best that do not overlap. None breaks a rule, or makes another job late. No other job is moved for it."""
    problem, found = editor.problem, list[Slot]()
    moves = (each for each in editor.options(editor.suited(range(len(problem.fleet.shifts)))) if not each.violations)
    for move in sorted(moves, key=lambda each: each.harm):
        assert move.shift is not None and move.visit is not None
        if len(found) < OFFERED and all(step.row == editor.row for step in move.late):
            opens, closes = window_for(problem, problem.fleet.shifts[move.shift], move.visit, length)
            if all(closes <= each.earliest or each.latest <= opens for each in found):
                found.append(Slot(opens, closes, move))
    return found


def with_promises(problem: Problem, windows: Mapping[int, tuple[float, float] | None]) -> Problem:
    """By row. None takes a promise back."""
    promised = problem.jobs.promised
    changed = [(row, each or promised.blank) for row, each in windows.items() if each != promised.get(row)]
    return replace(problem, jobs=replace(problem.jobs, promised=promised.updated(changed))) if changed else problem
