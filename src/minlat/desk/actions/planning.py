"""Choose a plan, change it by hand, and take changes back."""

import datetime

from minlat.desk.actions.registry import Outcome, Text, action
from minlat.desk.desk import Desk, zero_of
from minlat.desk.draft import draft_of
from minlat.desk.moving import moved, slots_of
from minlat.desk.rounds import rounds_of
from minlat.desk.state import Booked
from minlat.desk.store import Stale
from minlat.errors import InputError
from minlat.views.customers import window_in_words


@action(is_of_routes=True)
def choose(desk: Desk, style: str) -> None:
    if style not in desk.state.choices:
        raise Stale
    desk.change("choosing another plan", routes=desk.state.choices[style], style=style)


@action(is_of_routes=True)
def move(desk: Desk, job: Text, to: Text, before: Text | None = None) -> Outcome:
    editor, found, is_freed = moved(draft := draft_of(desk, desk.state), job, to, before)
    if found.routes == {index: draft.plan.ahead[index].tolist() for index in found.routes if index in draft.plan.ahead}:
        return Outcome(f"{job} stays where it is.")
    booked = desk.state.booked | ({job: Booked(None, desk.head.published)} if is_freed else {})
    locked = tuple(each for each in desk.state.locked_jobs if each != job or found.visit is not None)
    desk.change(
        f"moving {job}", routes=rounds_of(editor.problem, editor.orders(found)), booked=booked, locked_jobs=locked
    )
    if found.shift is None or found.visit is None:
        return Outcome(f"{job} is in the backlog.")
    problem, broken = draft.problem, " That breaks a rule." * bool(found.violations)
    return Outcome(
        f"{job} is now with {problem.fleet.vehicles[found.shift]}, {problem.clock.moment(found.visit.start)}.{broken}"
    )


@action(is_of_routes=True)
def book(desk: Desk, job: Text, earliest: float) -> Outcome:
    """The slot that opens then, in seconds since 1970."""
    editor, slots = slots_of(draft := draft_of(desk, desk.state), job)
    clock, zero = draft.problem.clock, zero_of(draft.problem.clock)
    for slot in (each for each in slots if abs(zero + each.earliest - earliest) < 1):
        booked = desk.state.booked | {job: Booked((zero + slot.earliest, zero + slot.latest), desk.head.published)}
        desk.change(f"booking {job}", routes=rounds_of(editor.problem, editor.orders(slot.move)), booked=booked)
        return Outcome(
            f"{job} is booked for {window_in_words(clock, slot.earliest, slot.latest)}. Publish to tell its driver."
        )
    raise InputError("that slot is no longer free. Ask for the slots again.")


@action(is_of_routes=True)
def lock_job(desk: Desk, job: Text, is_locked: bool) -> None:
    others = (each for each in desk.state.locked_jobs if each != job)
    desk.change(f"{'' if is_locked else 'un'}locking {job}", locked_jobs=(*others, *[job] * is_locked))


@action(is_of_routes=True)
def lock_route(desk: Desk, vehicle: Text, day: datetime.date, is_locked: bool) -> None:
    others = (each for each in desk.state.locked_routes if each != (vehicle, day))
    desk.change(f"{'' if is_locked else 'un'}locking {vehicle}", locked_routes=(*others, *[(vehicle, day)] * is_locked))


@action(is_of_routes=True)
def reuse(desk: Desk, plan: Text) -> Outcome:
    desk.change("taking up an earlier plan", routes=desk.store.plan(plan)[1].routes)
    return Outcome("Its routes are the draft now, as far as they fit today's jobs.", "plan")


@action(is_of_routes=True)
def undo(desk: Desk) -> Outcome:
    return _stepped(desk, -1, desk.store.steps(desk.head.revision)[0], "Undone")


@action(is_of_routes=True)
def redo(desk: Desk) -> Outcome:
    return _stepped(desk, 1, desk.store.steps(desk.head.revision)[1], "Redone")


def _stepped(desk: Desk, step: int, label: str, word: str) -> Outcome:
    if not label:
        raise InputError(f"nothing more can be {word.lower()}.")
    with desk.store.writing():
        desk.store.advance(desk.head.version, head=desk.head.revision + step)
    return Outcome(f"{word}: {label}.")
