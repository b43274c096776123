"""From a request's JSON to its action."""

from typing import Any

import msgspec

from minlat.desk.actions import answering, dispatching, editing, importing, planning  # noqa: F401 (they register)
from minlat.desk.actions.registry import ACTIONS, Outcome
from minlat.desk.desk import Desk
from minlat.desk.store import Stale
from minlat.errors import InputError


def perform(desk: Desk, name: str, body: bytes, version: int, is_searching: bool = False) -> Outcome:
    """`version` is that of the page."""
    if (found := ACTIONS.get(name)) is None:
        raise InputError("there is no such action. Reload the page.")
    try:
        given: Any = msgspec.json.decode(body, type=found.fields, strict=False)
    except (msgspec.MsgspecError, RecursionError, UnicodeError) as error:
        raise InputError(f"this is not filled in rightly. {str(error)[:200]}.") from None
    if found.overwrites and version != desk.head.version:
        raise Stale
    if found.is_of_routes and is_searching:
        raise InputError("a search is running, and would replace this. Stop it, or wait for it.")
    return found.function(desk, **msgspec.structs.asdict(given)) or Outcome()
