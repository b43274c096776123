"""The screens of what is published: Live, Links and History; and the dialogs that publish."""

from functools import lru_cache

import msgspec
import segno
from markupsafe import Markup

from minlat.desk import links as stored_links
from minlat.desk.desk import Desk
from minlat.desk.draft import draft_of
from minlat.desk.live import board_of, proposal_for
from minlat.desk.publishing import differences
from minlat.desk.screens.rendering import PER_PAGE, Query, Values, matcher, number_in, page_of
from minlat.desk.state import State
from minlat.desk.survey import is_bygone, is_continued
from minlat.desk.waits import weeks_of
from minlat.errors import MinlatError
from minlat.views.duties import vehicle_colour
from minlat.views.overview import overview_of


def _changes(desk: Desk, state: State) -> Values:
    result = draft_of(desk, state).result
    changes = differences(desk, result)
    return {
        "result": result,
        "overview": overview_of(result),
        "ring": [each for each in changes if each.must_ring],
        "moves": [each for each in changes if each.kind != "retimed"],
        "retimed": [each for each in changes if each.kind == "retimed"],
    }


def publish(desk: Desk, _: Query) -> Values:
    values = _changes(desk, desk.state)
    return values | {"is_bygone": not is_continued(desk) and is_bygone(values["result"].problem, desk.at)}


def live(desk: Desk, query: Query) -> Values:
    if desk.published is None:
        return {"board": None}
    board, problem = board_of(desk, query.get("day", "")), desk.result(desk.head.published, has_roads=False).problem
    proposal, changes, obstacle = proposal_for(desk, board), None, ""
    try:
        state = msgspec.structs.replace(desk.state, routes=proposal.routes) if proposal and proposal.routes else None
        changes = _changes(desk, state) if state else None
        if board.reasons and not proposal:
            draft_of(desk, desk.state)
    except MinlatError as error:
        obstacle = "The page Plan has a question for you." if getattr(error, "questions", ()) else str(error)
    return {
        "board": board,
        "colours": {name: vehicle_colour(problem, name) for name in problem.fleet.shifts_of},
        "proposal": proposal,
        "changes": changes,
        "obstacle": obstacle,
        "is_continued": is_continued(desk),
        "has_edits": not desk.state.tells_the_same(desk.published[1]),
    }


def links(desk: Desk, query: Query) -> Values:
    if not desk.head.published:
        return {}
    problem, matches = desk.result(desk.head.published, has_roads=False).problem, matcher(query.get("q", ""))
    customers = [each for each in desk.visits if each.is_customer and matches(f"{each.job} | {each.who}")]
    drivers, address = stored_links.latest(desk.store, "driver"), desk.site.address
    return {
        "drivers": [(name, vehicle_colour(problem, name), drivers.get(name)) for name in problem.fleet.shifts_of],
        "page": page_of(customers, number_in(query, "page")),
        "customers": stored_links.latest(desk.store, "customer"),
        "code_of": _code,
        "is_local": desk.site.is_local,
        "is_plain": address.startswith("http:"),
    }


@lru_cache(1024)
def _code(address: str) -> Markup:
    return Markup(segno.make_qr(address).svg_inline(omitsize=True, light="#fff", title="A QR code of the link"))


def history(desk: Desk, query: Query) -> Values:
    number, weeks = max(number_in(query, "page"), 1), list(weeks_of(desk))
    plans = desk.store.plans(PER_PAGE + 1, min(number - 1, 10**6) * PER_PAGE)
    return {
        "weeks": weeks,
        "longest": max((each.mean or 0 for each in weeks), default=0) or 1,
        "plans": plans[:PER_PAGE],
        "number": number,
        "has_more": len(plans) > PER_PAGE,
    }
