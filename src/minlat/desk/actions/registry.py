"""What an action is. Its signature says which fields it takes."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, TypeVar

import msgspec
from msgspec import Meta

from minlat.desk.sheets import LONGEST_CELL

LARGEST = 2**20  # bytes of one request
Text = Annotated[str, Meta(max_length=LONGEST_CELL)]


class Outcome(NamedTuple):
    """What the page is to say, which screen or dialog it is to open, and whether it is to start a search."""

    notice: str = ""
    screen: str = ""
    dialog: str = ""
    searches: bool = False


class _Action(NamedTuple):
    function: Callable[..., Outcome | None]
    fields: type[msgspec.Struct]
    overwrites: bool
    is_of_routes: bool


F = TypeVar("F", bound=Callable[..., Outcome | None])
ACTIONS: dict[str, _Action] = {}


def action(*, overwrites: bool = True, is_of_routes: bool = False) -> Callable[[F], F]:
    """One that `overwrites` is refused from a page that is out of date, and one `is_of_routes` during a search."""

    def register(function: F) -> F:
        _, *parameters = inspect.signature(function).parameters.values()
        fields: list[Any] = [
            (each.name, each.annotation, *[each.default] * (each.default is not each.empty)) for each in parameters
        ]
        struct = msgspec.defstruct(function.__name__, fields, forbid_unknown_fields=True)
        ACTIONS[function.__name__] = _Action(function, struct, overwrites, is_of_routes)
        return function

    return register
