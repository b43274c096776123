"""Keep a plan, publish it, and say beforehand what that changes for the drivers and the customers."""

import secrets
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from minlat.desk import links, records, visits
from minlat.desk.desk import Desk, zero_of
from minlat.desk.draft import Draft
from minlat.desk.rounds import round_of
from minlat.desk.store import Kept
from minlat.desk.survey import is_bygone, is_continued
from minlat.desk.visits import Visit
from minlat.dispatch.backlog import edits_of
from minlat.dispatch.earlier import earlier_of
from minlat.errors import InputError
from minlat.io.outcomes import marked_done
from minlat.model.plan.schedule import as_timed
from minlat.model.problem import Problem
from minlat.result import Result
from minlat.views.contacts import Contacts
from minlat.views.customers import window_in_words
from minlat.views.overview import overview_of
from minlat.views.wording import counted

IMPOSSIBLE = ("no_way", "past", "pickup", "unavailable")  # violations that no dispatcher can overrule
NOTICED = 300  # seconds by which a start must move to count as changed


class Difference(NamedTuple):
    job: str
    old: Visit | None
    new: Visit | None
    must_ring: bool
    edited: tuple[str, ...]  # what its driver sees of it that is different now

    @property
    def kind(self) -> str:
        if self.old is None or self.new is None:
            return "added" if self.old is None else "dropped"
        return "moved" if self.old.key != self.new.key else "edited" if self.edited else "retimed"


def visits_of(result: Result, plan: str = "", *, is_example: bool = False) -> Iterator[Visit]:
    """Of the jobs that the sheet still has."""
    problem, promises = result.problem, {str(each.stop): each for each in result.promises}
    past, jobs, zero, contacts = problem.past, problem.jobs, zero_of(problem.clock), Contacts(problem)
    for index in result.plan.used:
        shift, own = result.plan.shift(index), round_of(problem, index)
        for step in (step for step in result.plan.walked(index) if step.kind == "stop"):
            if past is not None and (step.row >= past.given_rows or step.row in past.called_off):
                continue
            promise, contact = promises.get(job := str(problem.ids[step.row])), contacts.of(step.row)
            window = (promise.earliest or 0, promise.latest or 0) if promise else None
            yield Visit(
                *(job, own.vehicle, str(own.day), plan),
                who=", ".join(filter(None, [contact.name, contact.address, contact.phone])),
                is_customer=step.row not in jobs.deliveries or bool(jobs.weights[step.row]),
                shift_opens=zero + shift.opens,
                waits_from=zero + _waits_from(problem, step.row, shift.opens),
                start=zero + step.start,
                service=float(jobs.service[step.row] * shift.pace),
                earliest=window and zero + window[0],
                latest=window and zero + window[1],
                words=window_in_words(problem.clock, *window) if window else "",
                is_example=is_example,
            )


def _waits_from(problem: Problem, row: int, opens: float) -> float:
    """An appointment for a morning or a day opens at midnight, but nobody expects a van before its shift `opens`."""
    opening, day_of = problem.jobs.opening(row), problem.clock.day_of
    is_early = opening > problem.jobs.reported[row] or (
        row in problem.jobs.windows and row not in problem.jobs.reported
    )
    return max(opening, opens) if is_early and day_of(opening) == day_of(opens) else opening


def differences(desk: Desk, result: Result) -> list[Difference]:
    """From the published plan. What is over is none."""
    reported = {each.key for each in desk.reports(desk.state) if each.is_over}
    before = {each.job: each for each in desk.visits if each.key not in reported}
    after = {each.job: each for each in visits_of(result) if each.key not in reported}
    waiting, found = {str(each.stop) for each in result.unserved}, []
    by_id, published = result.problem.rows.by_id, desk.head.published
    rows = [by_id[job] for job in after if job in before]
    edits = edits_of(result.problem, desk.result(published, has_roads=False).problem, rows) if rows else {}
    for job in dict.fromkeys([*after, *before]):
        old, new = before.get(job), after.get(job)
        is_told = old is not None and old.is_customer and bool(old.words)
        must_ring = (
            is_told and old is not None and (job in waiting if new is None else new.words not in ("", old.words))
        )
        is_same = old is not None and new is not None and old.key == new.key and abs(old.start - new.start) < NOTICED
        is_past = new is None and old is not None and old.day < str(desk.today)
        edited = edits.get(by_id.get(job, -1), ())
        if must_ring or edited or not (is_same or is_past):
            found.append(Difference(job, old, new, must_ring, edited))
    return found


def keep(desk: Desk, result: Result, *, is_published: bool) -> str:
    """Among the earlier plans. Returns its id."""
    overview, problem = overview_of(result), result.problem
    summary = f"{overview.dates}: {counted(len(result.plan.visited), 'stop')}, {counted(overview.vehicles, 'vehicle')}"
    is_over = not is_continued(desk) and is_bygone(problem, desk.at)
    facts = str(problem.clock.date), summary, is_published, is_over, desk.state.is_example
    with desk.store.writing():
        desk.store.add_plan(kept := Kept(secrets.token_hex(8), desk.now, *facts), desk.state, records.record_of(result))
    return kept.id


def publish(desk: Desk, draft: Draft) -> None:
    for each in (each for each in draft.plan.violations if each.code in IMPOSSIBLE):
        raise InputError(f"this plan cannot be driven: {each.message}")
    store, state, result, problem = desk.store, desk.state, _for_drivers(desk, draft.result), draft.problem
    with store.writing():
        plan = keep(desk, result, is_published=True)
        _close_finished(desk, problem)
        visits.publish(store, new := list(visits_of(result, plan, is_example=state.is_example)), state.reopened)
        last = dict.fromkeys(problem.fleet.shifts_of, 0.0) | {
            each.vehicle: each.start for each in sorted(new, key=_start)
        }
        links.provide(store, "driver", last, desk.now, {})
        customers = {each.job: each.latest or each.start for each in new if each.is_customer}
        links.provide(store, "customer", customers, desk.now, state.reopened)
        store.advance(desk.head.version, published=plan)
        store.announce(desk.at)


def withdraw(desk: Desk) -> None:
    with desk.store.writing():
        desk.store.advance(desk.head.version, published="")
        desk.store.announce()
    desk.head = desk.store.head()


def _start(visit: Visit) -> float:
    return visit.start


def _for_drivers(desk: Desk, result: Result) -> Result:
    """A first plan has no changes to tell. Jobs of earlier days are the desk's to remember."""
    if (past := result.problem.past) is None:
        return result
    before = past.before if is_continued(desk) else earlier_of(result.plan).bookings
    problem = replace(result.problem, past=replace(past, before=before, finished=()))
    plan = as_timed(problem, {index: result.plan.walked(index) for index in result.plan.used})
    return replace(result, problem=problem, changes=result.changes * is_continued(desk), _timed=(plan, result.routes))


def _close_finished(desk: Desk, problem: Problem) -> None:
    """Those that were done as planned, or by the sheet, though no driver said so."""
    finished = set(map(str, problem.past.finished if problem.past else ())) | marked_done(problem)
    for visit in (each for each in desk.visits if each.job in finished and each.said != "done"):
        visits.report(desk.store, visit.key, "done", desk.now, desk.at, is_timed=False)
