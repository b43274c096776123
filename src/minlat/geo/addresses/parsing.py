"""The ways in which an address can be read. Every run of its words is tried as a street, so it needs no commas.

A reading costs more the more it must overlook.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from rapidfuzz.distance import OSA

from minlat.geo.addresses import numbers, postcodes, words
from minlat.geo.addresses.gazetteer import Gazetteer
from minlat.geo.addresses.locality import Locality
from minlat.geo.addresses.records import Street
from minlat.geo.addresses.words import Name, Token

LONGEST_NAME, LONGEST_CODE, LONGEST_NUMBER = 9, 6, 5  # tokens
ONE_SLIP_FROM, TWO_SLIPS_FROM = 4, 10  # letters
OMISSION, SLIP, NO_NUMBER, ASIDE, STRAY, OTHER_KIND = 1.0, 2.0, 2.5, 0.5, 4.0, 4.5  # costs
_MARKS = frozenset("no nr num number corner intersection ecke angle esquina of".split())  # they say what follows
_BRANCHES = frozenset("extension ext service svc access frontage bypass spur loop".split())  # of a street
_JOINS = frozenset("and at x und ecke et y con".split())
_COUNTRIES = frozenset(
    words.town_key(name)
    for name in """USA, United States, United States of America, Canada, Australia, New Zealand, Ireland,
    United Kingdom, Great Britain, England, Scotland, Wales, France, Germany, Deutschland, Austria, Österreich,
    Switzerland, Schweiz, Suisse, Fürstentum Liechtenstein, Liechtenstein, Spain, España, Italy, Italia, Netherlands,
    Nederland, Portugal, Belgium""".split(",")
)
Span = range


class Named(NamedTuple):
    """Streets that a run of tokens may name. If they are of another kind or side, that is a `doubt`."""

    span: Span
    streets: list[Street]
    cost: float
    doubt: bool = False


class Rest(NamedTuple):
    """All but the street and its number. `strays` touch those, and `unknown` words follow them and may be a town."""

    locality: Locality
    cost: float
    strays: str
    unknown: str


class Reading(NamedTuple):
    street: Named
    number: str
    is_number_first: bool
    rest: Rest
    cost: float
    crossing: Named | None = None


class Address:
    def __init__(self, tokens: list[Token], index: Gazetteer) -> None:
        self.tokens, self._index = tokens, index
        self._starts, self._text = [0], ""
        for token in tokens:
            self._text += token.gap + token.text
            self._starts.append(len(self._text))
        self._units = words.units_among(tokens)
        self._numbered = {at for at, token in enumerate(tokens) if token.gap == "#"}  # a flat's number, or the house's

    def text_of(self, span: Span) -> str:
        return self._text[self._starts[span.start] + len(self.tokens[span.start].gap) : self._starts[span.stop]]

    def readings(self, *, with_slips: bool) -> list[Reading]:
        spans = filter((self._units | self._numbered).isdisjoint, self.spans(LONGEST_NAME))
        named, found = [each for span in spans for each in self._named(span, with_slips)], []
        for street in named:
            for span, cost in self._numbers_beside(street.span):
                whole = range(min(street.span.start, span.start), max(street.span.stop, span.stop))
                is_first, rest = span.start < street.span.start, self.rest_of(whole, span)
                number = self.text_of(span) if span else ""
                found.append(Reading(street, number, is_first, rest, street.cost + cost + rest.cost))
            for other in (each for each in named if self._are_joined(street.span, each.span)):
                rest = self.rest_of(range(street.span.start, other.span.stop), range(0))
                found.append(Reading(street, "", False, rest, street.cost + other.cost + rest.cost, other))
        return sorted(found, key=lambda reading: reading.cost)

    def spans(self, longest: int) -> Iterator[Span]:
        """Those that cross no comma, and cut no 17a in two."""
        tokens = self.tokens

        def is_border(at: int) -> bool:
            return at == len(tokens) or bool(tokens[at].gap) or len(tokens[at - tokens[at].is_number].text) > 3

        for low in filter(is_border, range(len(tokens))):
            for high in range(low + 1, min(low + longest, len(tokens)) + 1):
                if high - 1 > low and tokens[high - 1].gap in (",", "#"):
                    break
                if is_border(high):
                    yield range(low, high)

    def parts(self) -> list[Span]:
        """Between the commas."""
        borders = [at for at, token in enumerate(self.tokens) if token.gap in (",", "#")]
        return list(map(range, borders, [*borders[1:], len(self.tokens)]))

    def _named(self, span: Span, with_slips: bool) -> Iterator[Named]:
        name, index, found = words.name_of(self.tokens[span.start : span.stop]), self._index, defaultdict(list)
        keys = dict.fromkeys((name.core, name.plain))
        for key in list(keys) if with_slips and len(words.numerals_in(name.plain)) < 2 else ():
            keys |= dict(index.like("spelling", key, most) if (most := _slips_in(key, name)) else ())
        for core in dict.fromkeys(core for key in keys for core in index.find("spelling", key)):
            for street in index.find("street", core):
                differences = (_difference(name, each, with_slips) for each in words.spellings_of(street.name))
                if least := min(filter(None, differences), default=None):
                    found[least].append(street)
        own = self.tokens[span.start : span.stop]
        if found and span.start and own[0].gap == "," and index.find("town", words.key_of(own)):
            return (Named(span, streets, *key) for key, streets in found.items() if not key[0])  # else it is the town
        return (Named(span, streets, *key) for key, streets in found.items())

    def _numbers_beside(self, street: Span) -> Iterator[tuple[Span, float]]:
        tokens = self.tokens
        yield range(street.start, street.start), NO_NUMBER
        after = street.stop + (street.stop < len(tokens) and tokens[street.stop].text in _MARKS)
        for size in range(1, LONGEST_NUMBER + 1):
            for span in (range(street.start - size, street.start), range(after, after + size)):
                if span.start < 0 or span.stop > len(tokens) or not self._is_number(span, span.start < street.start):
                    continue
                is_apart = tokens[max(span.start, street.start)].gap in (",", "#")
                is_code = span.start > street.start and self._index.find(
                    "postcode", postcodes.key_of(self.text_of(span))
                )
                if not (is_code and is_apart):
                    yield span, ASIDE / 2 * is_apart + STRAY * bool(is_code)

    def _is_number(self, span: Span, is_first: bool) -> bool:
        tokens, last = self.tokens, self.tokens[span.stop - 1]
        if not self._units.isdisjoint(span) or not numbers.TYPED.fullmatch(self.text_of(span)):
            return False
        if is_first and last.gap and last.text in words.SIDES:
            return False
        before, after = span.start - 1, tokens[span.stop] if span.stop < len(tokens) else None
        is_tail = tokens[span.start].gap in ("-", "/") and tokens[before].is_number and before not in self._units
        is_head = after is not None and (
            len(after.text) < 4 if not after.gap else after.gap in "-/" and after.is_number
        )
        return not is_tail and (not is_head or (is_first and bool(after and after.gap)))

    def _are_joined(self, first: Span, second: Span) -> bool:
        if second.start == first.stop:
            return self.tokens[second.start].gap in ("&", "/")
        return second.start == first.stop + 1 and self.tokens[first.stop].text in _JOINS

    def rest_of(self, taken: Span, number: Span) -> Rest:
        tokens, towns, code, cost = self.tokens, [], "", 0.0
        left = set(range(len(tokens))).difference(taken, self._units)
        for span, key in self._postcodes:
            is_flat = (
                span.stop == taken.start == number.start and bool(number) and not self._index.find("postcode", key)
            )
            if left.issuperset(span) and not code and not is_flat and span.start not in self._numbered:
                code, left = key, left.difference(span)
        for span, key, slips in self._towns:
            if left.issuperset(span):
                towns += [key] * bool(self._index.find("town", key))
                left, cost = left.difference(span), cost + SLIP * slips
        others = [(self._part_of(at, left, taken, number), tokens[at].text) for at in sorted(left)]
        strays, unknown = ([text for part, text in others if part == kind] for kind in ("stray", "unknown"))
        cost += ASIDE * len(others) + (STRAY - ASIDE) * len(strays) + (STRAY / 2 - ASIDE) * len(unknown)
        return Rest(Locality(tuple(towns), code), cost, " ".join(strays), " ".join(unknown))

    def _part_of(self, at: int, left: set[int], taken: Span, number: Span) -> Literal["stray", "unknown", "aside"]:
        """Of a token that is `left` unexplained. A stray may be part of the street's name, or the house's number."""
        tokens, (text, gap), is_before = self.tokens, self.tokens[at], at < taken.start
        between = range(at + 1, taken.start + 1) if is_before else range(taken.stop, at + 1)
        touches = all(tokens[k].gap not in (",", "#") and (k in left or k == taken.start) for k in between)
        is_next, is_number_first = touches and len(between) == 1, bool(number) and number.start == taken.start
        if tokens[at].is_number and gap != "#" and (not number or (is_next and is_before and not is_number_first)):
            return "stray"
        if is_before and is_number_first:  # a name or a building, unless the number is rather its own
            has_kind = any(words.is_kind(token.text) for token in tokens[number.stop : taken.stop])
            is_rival = tokens[number.stop].gap == "," or (words.is_kind(text) and not has_kind)
            return "stray" if is_next and is_rival and not tokens[at].is_number else "aside"
        touches = touches and (is_before or is_number_first or not number)
        is_naming = any(text in each for each in (words.KINDS, words.SIDES, words.FILLERS, _BRANCHES))
        if touches and is_next and is_naming and text not in _MARKS:
            return "stray"
        if len(text) < 3 + tokens[at].is_number or text in _MARKS:
            return "aside"
        is_ended = not is_before and any(
            token.text in words.KINDS for token in tokens[max(taken.start, taken.stop - 2) : taken.stop]
        )
        return "stray" if touches and not is_ended else "aside" if is_before else "unknown"

    @cached_property
    def _postcodes(self) -> list[tuple[Span, str]]:
        """Those that the map has come first, and then the longest."""
        found = []
        for span in self.spans(LONGEST_CODE):
            text = self.text_of(span)
            if len(key := postcodes.key_of(text)) < 3 or key.isalpha() or len(key) > 9:
                continue
            is_known = bool(self._index.find("postcode", key))
            if is_known or (postcodes.TYPED.fullmatch(text) and not re.fullmatch(r"\d+ [a-z]+", text)):
                found.append((not is_known, -len(span), span.start, span, key))
        return [each[3:] for each in sorted(found, key=lambda each: each[:3])]

    @cached_property
    def _towns(self) -> list[tuple[Span, str, int]]:
        """With their slips. The longest come first."""
        found = []
        for span in self.spans(LONGEST_NAME // 2):
            own = self.tokens[span.start : span.stop]
            if any(token.is_number for token in own):
                continue
            if (key := words.key_of(own)) in _COUNTRIES or (key and self._index.find("town", key)):
                found.append((span, key, 0))
            elif len(key) >= ONE_SLIP_FROM and (
                like := self._index.like("town", key, 1 + (len(key) >= TWO_SLIPS_FROM))
            ):
                found.append((span, *min(like, key=lambda each: each[1])))
        return sorted(found, key=lambda each: 3 * each[2] - len(self.text_of(each[0])))


def _slips_in(key: str, name: Name) -> int:
    """A short name is allowed one only beside its kind."""
    letters = sum(map(str.isalpha, key))
    return 2 if letters >= TWO_SLIPS_FROM else int(letters >= ONE_SLIP_FROM or (letters > 1 and bool(name.kinds)))


def _difference(typed: Name, mapped: Name, with_slips: bool) -> tuple[float, bool] | None:
    """Its cost, and whether it may well be another street. None if it surely is."""
    if typed.plain == mapped.plain:
        return 0, False
    is_same = typed.core == mapped.core
    is_like = (not typed.kinds or typed.kinds == mapped.kinds) and typed.sides <= mapped.sides
    if is_same and typed[1:3] == mapped[1:3]:
        return OMISSION * (typed.fillers != mapped.fillers), False
    if is_same and typed.core:
        omitted = sum(ours != theirs for ours, theirs in zip(typed[1:4], mapped[1:4], strict=True))
        return (OMISSION * omitted, False) if is_like else (OTHER_KIND, True)
    if not with_slips:
        return None
    found = []
    may_lack_word = (
        typed.kinds <= mapped.kinds and typed.sides <= mapped.sides and (typed[1:3] != mapped[1:3] or not typed.kinds)
    )
    if may_lack_word and (count := OSA.distance(typed.plain, mapped.plain)) <= _slips_in(typed.plain, typed):
        found.append(SLIP * count)  # the slip may have spoilt its kind or its side
    if is_like and typed.core and (count := OSA.distance(typed.core, mapped.core)) <= _slips_in(typed.core, typed):
        found.append(SLIP * count + OMISSION * (typed[1:4] != mapped[1:4]))
    return (min(found), False) if found else None
