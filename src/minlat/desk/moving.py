"""A move as the pages name it: a job, where it is to go, and before which other."""

import datetime
from typing import NamedTuple

from minlat.desk.draft import Draft
from minlat.desk.rounds import round_of, shift_for
from minlat.desk.state import Round
from minlat.dispatch.edits import Editor, Move
from minlat.dispatch.slots import Slot, slots_for
from minlat.errors import InputError
from minlat.model.plan.promises import GRID
from minlat.model.problem import Problem

BACKLOG = "backlog"


class Moved(NamedTuple):
    editor: Editor
    move: Move
    is_freed: bool = False  # of its promise, which it would come well before


def lane_of(problem: Problem, index: int) -> str:
    own = round_of(problem, index)
    return f"{own.day}|{own.opens:g}|{own.vehicle}"


def moved(draft: Draft, job: str, to: str, before: str | None) -> Moved:
    """It goes `to` a lane, a date or the backlog. It is last if `before` is empty, and with None where best."""
    editor = draft.editor(row := draft.row_of(job))
    if to == BACKLOG:
        return Moved(editor, editor.left_out())
    shifts, following = _shifts(draft.problem, to), draft.row_of(before) if before else None

    def by(editor: Editor) -> Move:
        return editor.best(shifts) if before is None else editor.before(shifts[0], following)

    move, promise = by(editor), draft.problem.jobs.promised.get(row)
    if promise is not None and (move.violations or before is not None):
        free = by(other := draft.editor(row, is_freed=True))
        if free.visit is not None and free.visit.start < promise[0] - GRID * (not move.violations):
            return Moved(other, free, is_freed=True)
    return Moved(editor, move)


def slots_of(draft: Draft, job: str) -> tuple[Editor, list[Slot]]:
    editor = draft.editor(draft.row_of(job), is_freed=True)
    assert draft.problem.promise is not None
    return editor, slots_for(editor, draft.problem.promise)


def _shifts(problem: Problem, to: str) -> list[int]:
    try:
        day, *lane = to.split("|", 2)
        wanted = Round(lane[1] if lane else "", datetime.date.fromisoformat(day), float(lane[0]) if lane else 0)
    except (ValueError, IndexError):
        raise InputError("there is no such place in the plan.") from None
    own = [round_of(problem, index) for index in range(len(problem.fleet.shifts))] if not lane else [wanted]
    found = {shift_for(problem, each) for each in own if each.day == wanted.day}
    if not (shifts := sorted(index for index in found if index is not None)):
        raise InputError("nobody has that shift any more.")
    return shifts
