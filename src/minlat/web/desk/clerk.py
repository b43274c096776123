"""What the workers do for the desk. One of them, the clerk, does all that changes it, and keeps its plan in memory."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import msgspec

from minlat.desk import backup, searching, store
from minlat.desk.actions.answering import checked
from minlat.desk.actions.importing import import_file
from minlat.desk.actions.registry import Outcome
from minlat.desk.desk import MAP, Desk, Site
from minlat.desk.memory import recalled
from minlat.desk.screens.doubts import possible
from minlat.desk.sheets import Which
from minlat.desk.state import Answered
from minlat.errors import InputError
from minlat.io.roads.choice import sharing
from minlat.io.text import Upload
from minlat.questions import Unanswered
from minlat.spelling import Offered, spelt_as
from minlat.web import tasks, warming
from minlat.web.settings import Settings

T = TypeVar("T")


class Call(NamedTuple):
    site: Site
    now: int
    shown_at: int  # the time of the plan that the page shows


def at_desk(_: Settings, call: Call, function: Callable[..., T], *arguments: Any) -> T:
    with store.opened(call.site.folder) as opened, spelt_as("words"):
        desk = Desk(call.site, opened, *call[1:])
        with sharing(recalled("routers", (desk.map_stamp, desk.today), dict)):
            return function(desk, *arguments)


def take_file(desk: Desk, which: Which, file: Upload, choices: str, zone: str) -> Outcome:
    try:
        given = msgspec.json.decode(choices, type=list[Answered])
    except (msgspec.MsgspecError, RecursionError):
        raise InputError("those are no answers. Drop the file in again.") from None
    try:
        return import_file(desk, which, file, [Answered(e.about, e.label, checked(e.options)) for e in given], zone)
    except Unanswered as error:
        raise Unanswered(possible(error.questions), error.fault) from None


def take_map(desk: Desk, file: Path) -> Outcome:
    """It is prepared first, so that one which cannot be never takes the place of the last."""
    if "map" in desk.site.routers:
        raise InputError("the service was started with a map of its own.")
    warming.prepare_map(desk.site.routers | {"map": Offered(file)})
    with desk.store.writing():
        os.replace(file, desk.site.folder / MAP)
        desk.store.announce()
    return Outcome("The map is ready.")


def take_backup(desk: Desk, file: Path) -> Outcome:
    backup.restore(desk, file)
    return Outcome("The backup is restored.")


def search_job(desk: Desk, settings: Settings, is_proposal: bool) -> tuple[tasks.Job, int, str | None, bool]:
    search = searching.search_for(desk, is_proposal=is_proposal)
    options = search.options | {"time_limit": min(search.options["time_limit"], settings.limits.seconds)}
    return tasks.job_for(settings, search.problem, options, search.finish), search.at, search.trouble, search.is_example
