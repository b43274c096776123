"""The parts of the screen Plan that are about one job: its details, a move, its slots, and the search for it."""

import math

from minlat.desk import links, moving
from minlat.desk.desk import Desk, zero_of
from minlat.desk.draft import draft_of
from minlat.desk.rounds import round_of
from minlat.desk.screens.doubts import doubts_of
from minlat.desk.screens.rendering import Query, Values, matcher
from minlat.desk.state import State
from minlat.io.outcomes import status_in
from minlat.model.problem import Problem
from minlat.questions import Unanswered
from minlat.views.customers import window_in_words
from minlat.views.duties import window_of
from minlat.views.itineraries import Card, Itineraries, Itinerary

MOST_FOUND = 12


def _lists(desk: Desk, query: Query) -> Itineraries:
    earlier = query.get("earlier")
    return Itineraries(desk.result(earlier, has_roads=True)) if earlier else draft_of(desk, desk.state).lists


def _cards(lists: Itineraries) -> dict[int, tuple[Itinerary, Card]]:
    return {card.row: (each, card) for each in lists.used for card in each.lines if card.kind == "stop"}


def about(desk: Desk, lists: Itineraries, state: State, job: str) -> Values | None:
    problem = lists.problem
    if (row := problem.rows.by_id.get(job)) is None or row in problem.rows.bases:
        return None
    (itinerary, card), jobs = _cards(lists).get(row, (None, None)), problem.jobs
    link, is_fixed = links.latest(desk.store, "customer").get(job), row in problem.remaining.rows.bases
    is_stated = status_in(problem.details.marks.get(job, "open")) != "open"
    return {
        "job": job,
        "row": row,
        "itinerary": itinerary,
        "card": card,
        "day": str(round_of(problem, itinerary.duty.index).day) if itinerary else "",
        "contact": lists.contacts.of(row),
        "window": window_of(problem, row, lists.moment),
        "service": problem.service[row].item(),
        "reported": lists.moment(jobs.reported[row]) if jobs.reported[row] < 0 else "",
        "due": lists.moment(jobs.sla[row]) if row in jobs.sla else "",
        "reason": next((each.reason for each in lists.result.unserved if str(each.stop) == job), ""),
        "is_fixed": is_fixed,
        "presumed": is_fixed and not is_stated and next((e for e in desk.visits if e.job == job and not e.said), None),
        "is_locked": job in state.locked_jobs,
        "order": _order_of(problem, row),
        "link": link if link and link.is_live(desk.now) else None,
    }


def _order_of(problem: Problem, row: int) -> str:
    """The id of its row in the sheet. A pickup that was given in its order's row is named after that."""
    job, order = (str(problem.ids[each]) for each in (row, problem.jobs.deliveries.get(row, row)))
    return order if job.startswith(f"{order} ") else job


def details(desk: Desk, query: Query) -> Values:
    lists = _lists(desk, query)
    return {
        "chosen": about(desk, lists, desk.state, query.get("job", "")),
        "lists": lists,
        "earlier": query.get("earlier"),
    }


def found(desk: Desk, query: Query) -> Values:
    lists, matches = _lists(desk, query), matcher(query.get("q", ""))
    problem, cards = lists.problem, _cards(lists)
    places = {use.column for use in problem.details.account if use.role.endswith(("lat", "lon"))}
    columns = [cells for heading, cells in problem.details.columns.items() if heading not in places]
    texts = {
        row: list(map(str, [problem.ids[row], *(cells[row] for cells in columns)]))
        for row in problem.rows.customers().tolist()
    }
    # The shortest cell that has all the words is the closest match.
    rows = sorted(
        (row for row, own in texts.items() if matches(" | ".join(own))),
        key=lambda row: min(map(len, filter(matches, texts[row])), default=math.inf),
    )
    return {
        "hits": [
            (str(problem.ids[row]), lists.contacts.of(row), *cards.get(row, (None, None))) for row in rows[:MOST_FOUND]
        ],
        "more": len(rows) - MOST_FOUND,
        "skipped": [each for each in problem.details.skipped if matches(each.name)][:MOST_FOUND],
        "lists": lists,
    }


def preview(desk: Desk, query: Query) -> Values:
    draft = draft_of(desk, desk.state)
    editor, move, is_freed = moving.moved(draft, query.get("job", ""), query.get("to", ""), query.get("before"))
    problem, row = draft.problem, editor.row
    steps = () if editor.source is None else draft.plan.walked(editor.source)
    promise = problem.jobs.promised.get(row)
    is_broken = promise is not None and (is_freed or move.visit is None or move.visit.start > promise[1])
    return {
        "problem": problem,
        "row": row,
        "move": move,
        "was": next((step for step in steps if step.kind == "stop" and step.row == row), None),
        "promise": window_in_words(problem.clock, *promise) if promise and is_broken else "",
    }


def slots(desk: Desk, query: Query) -> Values:
    job = query.get("job", "")
    try:
        draft = draft_of(desk, desk.state)
    except Unanswered as error:
        return {"job": job} | doubts_of(error.questions, error.fault)
    editor, offered = moving.slots_of(draft, job)
    clock = draft.problem.clock
    return {
        "job": job,
        "slots": [(each, window_in_words(clock, each.earliest, each.latest)) for each in offered],
        "zero": zero_of(clock),
        "problem": draft.problem,
        "reason": next((each.reason for each in draft.result.unserved if str(each.stop) == job), ""),
        "contact": draft.lists.contacts.of(editor.row),
    }
