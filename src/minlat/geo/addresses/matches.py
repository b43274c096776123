"""What became of one address."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Candidate:
    """A place that an address may mean. `kind` is house, interpolation, street, corner, landmark or town."""

    name: str
    kind: str
    lat: float
    lon: float


@dataclass(frozen=True)
class Match:
    """Where an address is. Without a sure match, `lat` and `lon` are None, and `reason` says why.

    match: how it was placed: house, interpolation or street on a map; places or postcode by the firm's own list.
    found: the address as the map or the list has it.
    candidates: the places that it may mean, the likeliest first.
    """

    address: str
    lat: float | None = None
    lon: float | None = None
    match: str = ""
    found: str = ""
    reason: str = ""
    candidates: tuple[Candidate, ...] = ()


def placed_at(address: str, candidate: Candidate) -> Match:
    return Match(address, candidate.lat, candidate.lon, candidate.kind, candidate.name)
