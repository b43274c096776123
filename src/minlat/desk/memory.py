"""What a worker keeps between requests. A key must name all that its value depends on."""

from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

MOST = 4  # of each kind. A large problem by road takes some hundred megabytes
T = TypeVar("T")
_kept: defaultdict[str, OrderedDict[Hashable, Any]] = defaultdict(OrderedDict)


def recalled(kind: str, key: Hashable, make: Callable[[], T]) -> T:
    if key not in (own := _kept[kind]):
        own[key] = make()
    own.move_to_end(key)
    while len(own) > MOST:
        own.popitem(last=False)
    return own[key]
