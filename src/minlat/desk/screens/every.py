"""The screens and the parts, by the names in their addresses and of their templates."""

from collections.abc import Callable

from minlat.desk.desk import Desk
from minlat.desk.screens import following, job, plan, sheets
from minlat.desk.screens.rendering import Query, Values, rendered
from minlat.errors import MinlatError

View = Callable[[Desk, Query], Values]
SCREENS: dict[str, View] = {
    "import": sheets.importing,
    "jobs": sheets.jobs,
    "team": sheets.team,
    "plan": plan.plan,
    "live": following.live,
    "links": following.links,
    "history": following.history,
}
PARTS: dict[str, View] = {
    "row": sheets.row,
    "place": sheets.place,
    "details": job.details,
    "found": job.found,
    "preview": job.preview,
    "slots": job.slots,
    "publish": following.publish,
}


def shown(desk: Desk, name: str, query: Query) -> bytes:
    """A screen that fails still has its frame, from which the last change can be undone."""
    values = {"desk": desk, "state": desk.state, "query": query, "clock": lambda time: f"{desk.local(time):%H:%M}"}
    if name in PARTS:
        return rendered(name, **values | PARTS[name](desk, query))
    values |= {"screen": name, "screens": SCREENS, "steps": desk.store.steps(desk.head.revision)}
    try:
        return rendered("grid" if name in ("jobs", "team") else name, **values | SCREENS[name](desk, query))
    except MinlatError as error:
        return rendered("failed", error=str(error), **values)
