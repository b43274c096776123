"""Choose among an address's readings. A wrong place is worse than none, so a match that has a rival is not sure."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from rapidfuzz import fuzz, process

from minlat import limits
from minlat.geo import plane
from minlat.geo.addresses import numbers, parsing, postcodes, words
from minlat.geo.addresses.gazetteer import Gazetteer
from minlat.geo.addresses.houses import Layout, Spot, layout_of
from minlat.geo.addresses.locality import AGAINST, SILENT, Verdict, points_in, verdict_on
from minlat.geo.addresses.matches import Candidate, Match, placed_at
from minlat.geo.addresses.parsing import Address, Reading, Rest
from minlat.geo.addresses.records import Site, place_at

SAME_PLACE_METRES = 120
BESIDE_METRES = 150  # from a named house to its street
MOST_CANDIDATES, MOST_READINGS = 3, 12
FEWEST_TELLING, COMPLETE = 20, 0.9  # houses of a list, and their share of it, that show a map to be complete
LIKENESS = 75  # of 100, for a street's name to be offered
_NO_STREET = "its street is not on the map"
_SEVERAL = "it could be in several places. Add the town or the postcode"
_CONTESTED = "another town has a street of that name. Add the town or the postcode"
_LIKE_NAME = "the map has only a street with a like name"
_SURE = ("house", "interpolation", "street")  # from the best down


class Option(NamedTuple):
    """A place that one reading leads to. Without a `doubt`, it could be used."""

    site: Site
    kind: str
    street: str  # or the name of a corner, a landmark or a town
    cost: float
    verdict: Verdict
    doubt: str = ""
    label: str = "{}"  # with its number
    may_be_it: bool = True  # for all that the map knows of its street's numbers

    @property
    def standing(self) -> tuple[bool, float, bool]:
        """The least are rivals."""
        return self.verdict.support == AGAINST, self.cost, self.verdict.support <= SILENT

    @property
    def order(self) -> tuple[object, ...]:
        grade = _SURE.index(self.kind) if self.kind in _SURE else len(_SURE)
        return *self.standing, bool(self.doubt), grade, -self.verdict.support


def matches_of(texts: Sequence[str], index: Gazetteer) -> list[Match]:
    """A house is contested if a street of the same name in another town may have that number too, unmapped.

    The list itself shows how likely that is: where the map has nearly all of its houses, it has this one too.
    """
    found = [_match_of(text, index) for text in texts]
    telling = [each for each in found if each.reason not in (_NO_STREET, _CONTESTED, _SEVERAL)]
    houses = sum(each.match == "house" for each in telling)
    if houses < max(FEWEST_TELLING, COMPLETE * len(telling)):
        return found
    return [placed_at(each.address, each.candidates[0]) if each.reason == _CONTESTED else each for each in found]


def _match_of(text: str, index: Gazetteer) -> Match:
    if len(tokens := words.tokens_of(text)) > limits.MOST_ADDRESS_WORDS:
        return Match(text, reason=f"it has more words and numbers than the limit of {limits.MOST_ADDRESS_WORDS}")
    address = Address(tokens, index)
    options = _options(address, index, with_slips=False)
    if not options or options[0].standing[0] or options[0].cost > parsing.SLIP:
        options = _options(address, index, with_slips=True)
    if not options or options[0].doubt == _NO_STREET:
        telling = (
            each for each in options if each.kind != "street" and (each.kind == "town" or not each.verdict.conflict)
        )
        candidates = dict.fromkeys((*_suggestions(address, index), *_candidates(telling, index)))
        return Match(text, reason=_NO_STREET, candidates=tuple(candidates)[:MOST_CANDIDATES])
    if doubt := options[0].doubt or min(_rivalries(options), key=lambda each: each == _CONTESTED, default=""):
        return Match(text, reason=doubt, candidates=_candidates(options, index))
    return placed_at(text, _candidates(options[:1], index)[0])


def _options(address: Address, index: Gazetteer, *, with_slips: bool) -> list[Option]:
    readings = address.readings(with_slips=with_slips)
    near = [each for each in readings[:MOST_READINGS] if each.cost <= readings[0].cost + parsing.STRAY]
    found = [option for reading in near for option in _of_reading(reading, address, index)]
    return sorted([*found, *_landmarks(address, index), *_towns(address, index)], key=lambda option: option.order)


def _rivalries(options: list[Option]) -> Iterator[str]:
    best = options[0]
    for other in (each for each in options[1:] if each.standing == best.standing):
        is_elsewhere = other.site.within != best.site.within
        is_less_likely = other.verdict.support < best.verdict.support
        if plane.apart(best.site.point, other.site.point) <= SAME_PLACE_METRES or (
            is_less_likely and (is_elsewhere or other.site.postcode != best.site.postcode)
        ):
            continue
        is_contested = is_elsewhere and other.may_be_it and best.verdict.support <= SILENT
        if best.kind == "house" and (other.kind != "house" or other.doubt):
            yield from [_CONTESTED] * is_contested
        elif (
            is_contested
            or best.kind == "street"
            or other.street != best.street
            or (other.kind == best.kind and not other.doubt)
        ):
            yield _SEVERAL


def _judged(site: Site, kind: str, name: str, cost: float, rest: Rest, doubt: str, index: Gazetteer) -> Option:
    verdict = verdict_on(site, rest.locality, index)
    if rest.strays:
        doubt = _NO_STREET
    elif verdict.conflict:
        doubt = f"the map does not have it in {verdict.conflict}"
    elif rest.unknown and verdict.support <= SILENT:
        doubt = doubt or f"the map does not know {rest.unknown!r}, which may be another town"
    return Option(site, kind, name, cost, verdict, doubt)


def _of_reading(reading: Reading, address: Address, index: Gazetteer) -> Iterator[Option]:
    for layout in (layout_of(street, index) for street in reading.street.streets):
        yield from _corners(layout, reading, index) if reading.crossing else _in_street(layout, reading, address, index)


def _in_street(layout: Layout, reading: Reading, address: Address, index: Gazetteer) -> Iterator[Option]:
    """The best kind of match in the right town, and the street itself in each town where there is none."""
    own = numbers.typed(reading.number, layout.has_blocks, is_first=reading.is_number_first)
    other_kind = _LIKE_NAME * reading.street.doubt
    if reading.number and not own:
        return

    def judged(spot: Spot, doubt: str = other_kind) -> Option:
        option = _judged(spot.site, spot.kind, layout.street.name, reading.cost, reading.rest, doubt, index)
        return option._replace(label=_label(spot.number or reading.number * (spot.kind == "interpolation"), reading))

    def likeliest(find: Callable[[numbers.Number], Iterator[Spot]]) -> list[Spot]:
        return next(filter(None, (list(find(each)) for each in own)), [])

    found = list(map(judged, likeliest(layout.houses_at)))
    if all(each.verdict.conflict for each in found):
        found += map(judged, _named_houses(layout, reading, address, index))
    if all(each.verdict.conflict for each in found):
        found += map(judged, likeliest(layout.between))
    yield from found
    held = {each.site.within for each in found if not each.verdict.conflict}
    for site in (site for site in layout.parts if site.within not in held):
        option = judged(Spot(site, "street"), other_kind or _street_doubt(layout, reading, own))
        yield option._replace(may_be_it=all(layout.has_room(each, site.within) for each in own[:1]))


def _label(number: str, reading: Reading) -> str:
    return (f"{number} {{}}" if reading.is_number_first else f"{{}} {number}").strip()


def _street_doubt(layout: Layout, reading: Reading, own: tuple[numbers.Number, ...]) -> str:
    if own and not (layout.is_short and any(map(layout.may_have, own))):
        return "the map has the street, but not that number"
    if reading.street.cost:
        return _LIKE_NAME  # and no house bears the name out
    return "" if layout.is_short else "it has no house number, and its street is long"


def _named_houses(layout: Layout, reading: Reading, address: Address, index: Gazetteer) -> Iterator[Spot]:
    """As in Rose Cottage, Mill Lane."""
    for part in (part for part in address.parts() if part.stop <= reading.street.span.start):
        for each in index.find("landmark", words.key_of(address.tokens[part.start : part.stop])):
            is_beside = plane.distances(each.point, layout.points).min() < BESIDE_METRES
            if each.is_house and (
                is_beside or plane.to_segments(each.point, layout.segments)[0].min(initial=1e9) < BESIDE_METRES
            ):
                yield Spot(each, "house")


def _corners(layout: Layout, reading: Reading, index: Gazetteer) -> Iterator[Option]:
    assert reading.crossing is not None
    for other in (each for each in reading.crossing.streets if each is not layout.street):
        theirs = {place for line in other.lines for place in line.places}
        shared = {place: line.within for line in layout.street.lines for place in theirs.intersection(line.places)}
        doubt = "the map has only streets with like names" * (reading.street.doubt or reading.crossing.doubt)
        for place, within in sorted(shared.items()):
            name = f"{layout.street.name} & {other.name}"
            yield _judged(Site(place, within=within), "corner", name, reading.cost, reading.rest, doubt, index)


def _landmarks(address: Address, index: Gazetteer) -> Iterator[Option]:
    """A name of one word, such as School, may be that of many that the map leaves nameless."""
    for span in (span for span in address.spans(parsing.LONGEST_NAME) if address.tokens[span.start].gap == ","):
        key = words.key_of(address.tokens[span.start : span.stop])
        if (found := index.find("landmark", key)) and not index.find("town", key):
            rest = address.rest_of(span, range(0))
            for each in found[: 20 * MOST_CANDIDATES]:
                option = _judged(
                    each, "landmark", each.name, rest.cost + parsing.NO_NUMBER + parsing.ASIDE, rest, "", index
                )
                is_house = (
                    each.is_house
                    and (len(span) > 1 or option.verdict.support > SILENT)
                    and len(found) <= 20 * MOST_CANDIDATES
                )
                yield option._replace(kind="house") if is_house else option


def _towns(address: Address, index: Gazetteer) -> Iterator[Option]:
    """For an address that may have no street at all."""
    rest = address.rest_of(range(0), range(0))
    areas = [
        *(area for key in rest.locality.towns for area in index.find("town", key)),
        *index.find("postcode", rest.locality.postcode),
    ]
    for area in sorted((area for area in areas if area.places), key=lambda area: len(area.places))[:1]:
        site = Site(place_at(points_in(area, index).mean(axis=0)))
        cost = rest.cost + parsing.STRAY * bool(rest.strays or rest.unknown)
        if not cost:
            yield Option(site, "town", area.name, cost, Verdict(1), "it names no street")
        else:
            yield Option(site, "town", area.name, cost + 100, Verdict(AGAINST), _NO_STREET)


def _candidates(options: Iterable[Option], index: Gazetteer) -> tuple[Candidate, ...]:
    chosen: list[Option] = []
    for option in options:
        if len(chosen) < MOST_CANDIDATES and all(
            plane.apart(option.site.point, each.site.point) > SAME_PLACE_METRES for each in chosen
        ):
            chosen.append(option)
    return tuple(_candidate(each.label.replace("{}", each.street), each.kind, each.site, index) for each in chosen)


def _candidate(name: str, kind: str, site: Site, index: Gazetteer) -> Candidate:
    towns = (area.name for key in (site.town, site.within) if key for area in index.find("town", key))
    where = " ".join(filter(None, [postcodes.shown(site.postcode), next(towns, "")]))
    return Candidate(f"{name}, {where}" if where else name, kind, round(site.point[1], 6), round(site.point[0], 6))


def _suggestions(address: Address, index: Gazetteer) -> Iterator[Candidate]:
    """Streets whose names are like the longest of its first parts."""
    parts = (
        [token for token in address.tokens[part.start : part.stop] if not token.is_number]
        for part in address.parts()[:2]
    )
    plain = max((words.name_of(part).plain for part in parts), key=len, default="")
    by_length = index.keys("spelling")
    lengths = range(int(len(plain) * 0.7), int(len(plain) * 1.5) + 1)
    found = (
        each
        for n in lengths
        for each in process.extract(plain, by_length[n], scorer=fuzz.ratio, score_cutoff=LIKENESS, limit=2)
    )
    locality = address.rest_of(range(0), range(0)).locality
    for key, _, _ in sorted(found, key=lambda each: -each[1])[:MOST_CANDIDATES]:
        streets = (street for core in index.find("spelling", key) for street in index.find("street", core))
        parts_of = ((street, site) for street in streets for site in layout_of(street, index).parts)
        for street, site in [each for each in parts_of if not verdict_on(each[1], locality, index).conflict][:1]:
            yield _candidate(street.name, "street", site, index)
