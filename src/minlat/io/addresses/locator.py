"""Look addresses up in each source that the options name, until one is sure."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

from minlat.geo.addresses.matches import Candidate, Match
from minlat.io.addresses import places
from minlat.io.options import ReadOptions
from minlat.io.tables.coordinates import place_in
from minlat.io.tables.placing import EXACT, GIVEN, Found
from minlat.questions import answer_to
from minlat.spelling import map_name

Source = Callable[[Sequence[str]], list[Match]]


class Locator:
    """No source is opened until an address needs it. `beside` is the sheet, next to which the firm's list may lie."""

    def __init__(self, options: ReadOptions, beside: Any) -> None:
        self._options, self.places = options, places.source_of(options.places, beside)

    def __bool__(self) -> bool:
        return self._options.finds_addresses or self.places is not None

    def __call__(self, texts: Sequence[str]) -> list[Found]:
        found = {text: Found(_as_given(text), "") for text in texts}
        for name, source in self._sources():
            if unsure := [text for text, each in found.items() if _is_open(each.match)]:
                for text, match in zip(unsure, source(unsure), strict=True):
                    if match.lat is not None or not found[text].match.candidates:
                        found[text] = Found(match, name)
        return [Found(_if_accepted(found[text].match), found[text].source) for text in texts]

    def _sources(self) -> Iterator[tuple[str, Source]]:
        options = self._options
        if self.places is not None:
            yield places.name_of(self.places), lambda texts: self._places.matches(texts)
        if options.map is not None:
            yield map_name(options.map), self._on_map
        if options.geocoder is not None:
            yield self._geocoder.name, self._geocoder.matches

    def _on_map(self, texts: Sequence[str]) -> list[Match]:
        from minlat.geo.addresses.finding import matches_of

        return matches_of(texts, self._index)

    @cached_property
    def _places(self) -> places.Places:
        return places.read(self.places)

    @cached_property
    def _geocoder(self) -> Any:
        from minlat.io.addresses.geocoder import Geocoder

        return Geocoder(str(self._options.geocoder), self._options.geocoder_rate)

    @cached_property
    def _index(self) -> Any:
        from minlat.geo.addresses.gazetteer import gazetteer_of
        from minlat.geo.map_file import MapFile

        return gazetteer_of(MapFile(os.fspath(self._options.map)))


def _is_open(match: Match) -> bool:
    """Where the firm's list contradicts itself, no other source settles it."""
    return match.lat is None and not any(each.kind in ("places", "postcode") for each in match.candidates)


def _as_given(text: str) -> Match:
    """By an answer, or because the cell holds coordinates."""
    place = place_in(answer_to("address", text)) or place_in(text)
    return Match(text) if place is None else Match(text, *place, GIVEN)


def _if_accepted(match: Match) -> Match:
    """A corner or a named place is used only if an answer says so."""
    if match.lat is None or match.lon is None or match.match not in EXACT or answer_to("landmarks") == "use":
        return match
    candidate = Candidate(match.found, match.match, match.lat, match.lon)
    return Match(match.address, reason=EXACT[match.match], candidates=(candidate,))
