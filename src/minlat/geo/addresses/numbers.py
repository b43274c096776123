"""House numbers: 17, 17a, 4 bis, 12-14, the 3/12 of a flat, and the 114-79 of a town that numbers its blocks."""

import re
from functools import lru_cache
from typing import NamedTuple

from anyascii import anyascii

LETTER = r"(?: ?(?:bis|ter|[a-z])\b)"
# As it is typed. The groups are a number, its letter, what joins a second number, that number and its letter.
TYPED = re.compile(rf"(\d{{1,6}})({LETTER})?(?: 1/2|([-/ ])(\d{{1,6}})({LETTER})?)?")
WIDEST_RANGE = 100
_UNIT = re.compile(r"(?:#|\b(?:unit|suite|apt|flat|studio|u)) ?\d+")


class Number(NamedTuple):
    block: int  # 0 where blocks have no numbers
    value: int
    letter: str = ""

    @property
    def size(self) -> int:
        return 100 * self.block + self.value


@lru_cache(1 << 14)
def mapped(text: str, has_blocks: bool) -> tuple[Number, ...]:
    """All that a house on the map answers to."""
    text = _UNIT.sub(" ", anyascii(text).lower()).replace("/", ";" if re.fullmatch(r"\d\d+/\d\d+", text) else "/")
    parts = (TYPED.search(part) for part in re.split("[;,]", text))
    return tuple(each for part in parts if part for each in _read(part, has_blocks, is_first=False, is_mapped=True))


def typed(text: str, has_blocks: bool, *, is_first: bool) -> tuple[Number, ...]:
    """What it may be, the likeliest first. Where it `is_first`, before the street, so is the number of a flat."""
    return _read(found, has_blocks, is_first=is_first, is_mapped=False) if (found := TYPED.fullmatch(text)) else ()


def names_block(text: str) -> bool:
    return bool(re.match(r"\d+-\d+", text))


def _read(found: re.Match[str], has_blocks: bool, *, is_first: bool, is_mapped: bool) -> tuple[Number, ...]:
    letter, joint, last_letter = (found[2] or "").strip(), found[3], (found[5] or "").strip()
    first = Number(0, int(found[1]), letter)
    if not joint:
        splits = (Number(*divmod(first.value, size), letter) for size in (100, 1000) if has_blocks and not is_mapped)
        return first, *(each for k, each in enumerate(splits) if each.block and each.value >= 100 * k)
    second = Number(0, int(found[4]), last_letter)
    if has_blocks and not letter:
        return (Number(first.value, second.value, last_letter),)
    if joint == " ":
        return (second,) * is_mapped
    if 0 < second.value - first.value <= min(WIDEST_RANGE, 2 * first.value + 10) and not (joint == "/" and is_first):
        step = 1 + (first.value % 2 == second.value % 2)
        between = range(first.value + step, second.value, step) if is_mapped and joint == "-" else ()
        return (first, second, *(Number(0, value) for value in between))
    return (max(first, second) if joint == "-" else second if is_first else first,)
