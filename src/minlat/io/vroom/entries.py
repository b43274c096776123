"""The objects of a VROOM problem. Each knows its place, checks its values, and can tell which keys nobody read."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from itertools import islice
from typing import Any, NamedTuple

from minlat.errors import InputError, warn
from minlat.model.values import LARGEST
from minlat.questions import decide

Window = tuple[float, float]
_LARGEST_ID = 2**64 - 1
_MOST_UNKNOWN_KEYS = 200  # that are compared with those of VROOM


class Place(NamedTuple):
    """A row of the matrix, a [longitude, latitude], or both."""

    row: int | None
    point: tuple[float, float] | None


class Entry:
    """A key whose value is null counts as missing."""

    def __init__(self, value: Any, place: str, family: list["Entry"] | None = None) -> None:
        if not isinstance(value, dict):
            raise InputError(f"{place}: expected an object in braces, not {_shown(value)}.")
        self.values, self.place, self.asked = value, place, set[str]()
        self.family = [] if family is None else family  # every entry of the file
        self.family.append(self)

    def get(self, key: str) -> Any:
        self.asked.add(key)
        return self.values.get(key)

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def refusal(self, key: str, cause: str = "", cure: str = "Remove it to plan without it.") -> InputError:
        return self.error(f'minlat cannot honour "{key}"{cause}. {cure}')

    def part(self, key: str) -> "Entry":
        value = self.get(key)
        return Entry({} if value is None else value, f"{self.place}, {key}", self.family)

    def parts(self, key: str, kind: str) -> dict[int, "Entry"]:
        """A list of objects, by their ids."""
        found: dict[int, Entry] = {}
        for name, entry in self.named(key, kind):
            if found.setdefault(name, entry) is not entry:
                raise entry.error(f"the id {name} is used twice. Give each {kind} its own.")
        return found

    def named(self, key: str, kind: str) -> Iterator[tuple[int, "Entry"]]:
        for index, value in enumerate(self.listed(key)):
            entry = Entry(value, f"{self.place}, {key}[{index}]", self.family)
            if (name := entry.whole("id")) is None:
                raise entry.error(f'this {kind} has no "id". Give it a whole number.')
            yield name, entry
            entry.place = f"{self.place}, {kind} {name}"

    def listed(self, key: str) -> list[Any]:
        if (value := self.get(key)) is not None and not isinstance(value, list):
            raise self._wrong(key, "a list in square brackets")
        return value or []

    def text(self, key: str) -> str:
        if (value := self.get(key)) is not None and not isinstance(value, str):
            raise self._wrong(key, "text in quotes")
        return value or ""

    def number(self, key: str, default: Any = 0) -> Any:
        if (value := self.get(key)) is not None and not _is_amount(value):
            raise self._wrong(key, f"a number from 0 to {LARGEST:g}")
        return default if value is None else value

    def whole(self, key: str) -> int | None:
        if (value := self.get(key)) is not None and not _is_whole(value):
            raise self._wrong(key, "a whole number, zero or more")
        return None if value is None else int(value)

    def amounts(self, key: str) -> list[float]:
        if not all(map(_is_amount, values := self.listed(key))):
            raise self._wrong(key, f"a list of numbers from 0 to {LARGEST:g}")
        return values

    def skills(self) -> list[str]:
        if not all(map(_is_whole, values := self.listed("skills"))):
            raise self._wrong("skills", "a list of whole numbers")
        return [str(int(value)) for value in values]

    def window(self, key: str) -> Window | None:
        return None if (value := self.get(key)) is None else self._window(key, value, "[start, end]")

    def windows(self, key: str) -> list[Window]:
        return [self._window(key, value, "a list of [start, end]") for value in self.listed(key)]

    def location(self, key: str) -> Place | None:
        row, point = self.whole(f"{key}_index"), self.get(key)
        if point is not None:
            if not isinstance(point, list) or len(point) not in (2, 3) or not all(map(_is_number, point)):
                raise self._wrong(key, "[longitude, latitude]")
            point = point[0], point[1]
        return None if row is None and point is None else Place(row, point)

    def _window(self, key: str, value: Any, shape: str) -> Window:
        if not isinstance(value, list) or len(value) != 2 or not all(map(_is_amount, value)):
            raise self._wrong(key, f"{shape} in seconds")
        if value[1] < value[0]:
            raise self.error(f'the window {value} in "{key}" closes before it opens. Swap the two times.')
        return value[0], value[1]

    def _wrong(self, key: str, wanted: str) -> InputError:
        return self.error(f'"{key}" must be {wanted}, not {_shown(self.values[key])}.')


def warn_of_unknown_keys(entries: Iterable[Entry]) -> None:
    """VROOM passes over them too, so files carry users' own. But one may be a rule that is misspelt."""
    first: dict[str, Entry] = {}
    for entry in entries:
        for key in entry.values:
            if key not in entry.asked:
                first.setdefault(key, entry)
    own = []
    for key, entry in islice(first.items(), _MOST_UNKNOWN_KEYS):
        if near := get_close_matches(key[:40].lower(), entry.asked, 1, 0.8):
            evidence = f'the key {key[:40]!r} is not one that VROOM has there. If you mean "{near[0]}", correct it.'
            decide("unknown-key", entry.place, evidence, "It is no rule", subject=key[:40])
        else:
            own.append((key, entry))
    if own:
        keys = ", ".join(repr(key[:40]) for key, _ in own[:8])
        warn(f"{own[0][1].place}: keys that are not VROOM's are ignored: {keys}.")


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and -LARGEST <= value <= LARGEST


def _is_amount(value: Any) -> bool:
    return _is_number(value) and value >= 0


def _is_whole(value: Any) -> bool:
    return 0 <= value <= _LARGEST_ID if type(value) is int else _is_amount(value) and value.is_integer()


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 40 else f"{text[:40]}..."
