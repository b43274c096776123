"""The user's own geocoder, through geopy. Its replies are held to the address as a map's houses are."""

import hashlib
import os
import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import msgspec
from geopy import adapters, exc, geocoders

from minlat import limits
from minlat.errors import InputError
from minlat.geo import cache
from minlat.geo.addresses import postcodes, words
from minlat.geo.addresses.arranging import Collection
from minlat.geo.addresses.finding import matches_of
from minlat.geo.addresses.matches import Match
from minlat.geo.addresses.records import Area, House, Line, place_at
from minlat.io import json_text
from minlat.io.connection import Address, Connection, TooBigError, unlogged
from minlat.progress import shown_step
from minlat.spelling import option

KEY = "MINLAT_GEOCODER_KEY"
FILE = "geocoder.sqlite"
KEPT_SECONDS = 90 * 86_400
MOST_RESULTS = 5
_OPENCAGE, _PUBLIC_NOMINATIM = "https://api.opencagedata.com", "nominatim.openstreetmap.org"
_SEARCHES: dict[str, tuple[str, dict[str, Any]]] = {  # geopy's class, and the keywords of its search
    "nominatim": ("Nominatim", {"limit": MOST_RESULTS, "addressdetails": True}),
    "photon": ("Photon", {"limit": MOST_RESULTS}),
    "opencage": ("OpenCage", {"annotations": False}),
}
_STREETS = ("road", "street", "pedestrian", "footway", "square", "place")
_TOWNS = (
    "city",
    "town",
    "village",
    "municipality",
    "hamlet",
    "borough",
    "city_district",
    "district",
    "suburb",
    "quarter",
    "neighbourhood",
    "locality",
)
_REGIONS = ("county", "state_district", "state", "region", "country")


class Reply(NamedTuple):
    """One result. `parts` are those of its address, under the service's own names."""

    lat: float
    lon: float
    parts: dict[str, str]


class Geocoder:
    def __init__(self, given: str, rate: float | None) -> None:
        service, _, url = (part.strip() for part in str(given).partition("="))
        self._service, example = service.casefold(), option("geocoder", "nominatim=http://127.0.0.1:8080")
        if self._service not in _SEARCHES:
            raise InputError(f"the geocoder must be nominatim, photon or opencage, with its server, as in {example}.")
        if not (url := url or _OPENCAGE * (self._service == "opencage")):
            cause = "There is no default server, since the public ones are not for lists of customers"
            raise InputError(f"give the geocoder's address, as in {example}. {cause}.")
        self._address = Address(url, _SEARCHES[self._service][0])
        self.name, self._url = self._address.name, urlsplit(url)
        self._gap = max(1 / (rate or 1), self._address.host == _PUBLIC_NOMINATIM)

    def matches(self, texts: Sequence[str]) -> list[Match]:
        with shown_step(f"Asking {self.name} about {len(texts):,} of the addresses"), self._cache() as kept:
            return [self._match(text, self._replies(text, kept)) for text in texts]

    def _match(self, text: str, replies: list[Reply]) -> Match:
        found = Collection()
        for lat, lon, parts in replies:
            place, towns = place_at((lon, lat)), [parts[key] for key in _TOWNS if key in parts]
            code, street = postcodes.key_of(parts.get("postcode", "")), next(filter(None, map(parts.get, _STREETS)), "")
            for town in towns:
                found.add_area(Area(town, "part", [place]), town)
            found.add_tags(place, (), code)
            found.add_regions(parts[key] for key in _REGIONS if key in parts)
            if street and (number := parts.get("house_number") or parts.get("housenumber")):
                found.add_house(street, House(place, words.town_key(next(iter(towns), "")), code, number=number))
            elif name := street or parts.get("name"):
                found.add_line(name, Line([place], is_cut=True))
        (match,) = matches_of([text], found.written(":memory:"))
        return (
            match
            if match.lat is not None
            else Match(text, reason=f"{self.name} has no such house", candidates=match.candidates)
        )

    def _replies(self, text: str, kept: sqlite3.Connection) -> list[Reply]:
        """Runs that share the cache take turns, so that together they keep to the rate."""
        server = f"{self._service} {self._address.name} {self._url.path.rstrip('/')}"
        key = hashlib.sha256(f"{server}\n{text.casefold()}".encode(errors="replace")).hexdigest()
        with kept:
            kept.execute("BEGIN IMMEDIATE")
            if row := kept.execute("SELECT data FROM replies WHERE key = ?", (key,)).fetchone():
                return msgspec.json.decode(row[0], type=list[Reply])
            (last,) = kept.execute("SELECT max(time) FROM replies WHERE server = ?", (server,)).fetchone()
            time.sleep(min(max(0, (last or 0) + self._gap - time.time()), self._gap))
            replies = self._asked(text)
            kept.execute(
                "INSERT INTO replies VALUES (?, ?, ?, ?)", (key, server, time.time(), msgspec.json.encode(replies))
            )
        return replies

    def _asked(self, text: str) -> list[Reply]:
        try:
            with unlogged("geopy"):
                found = self._client.geocode(text, exactly_one=False, **_SEARCHES[self._service][1]) or []
            return [_reply(each) for each in found[:MOST_RESULTS]]
        except InputError:
            raise
        except (
            exc.GeopyError,
            TooBigError,
            UserWarning,
            LookupError,
            TypeError,
            ValueError,
            AttributeError,
            OverflowError,
        ):
            raise InputError(f"{self.name}: its answer is not that of such a geocoder. Check the address.") from None

    @cached_property
    def _client(self) -> Any:
        keys = {"api_key": os.environ.get(KEY)} if self._service == "opencage" else {}
        if not all(keys.values()):
            raise InputError(f"{self.name} needs a key. Put it in the environment variable {KEY}.")
        adapter = _Adapter(Connection(self._address, self._gap), self._address)
        return getattr(geocoders, _SEARCHES[self._service][0])(
            domain=self._address.host + self._url.path.rstrip("/").removesuffix("/search").removesuffix("/api"),
            user_agent="minlat",
            adapter_factory=lambda **_: adapter,
            **keys,
        )

    @contextmanager
    def _cache(self) -> Iterator[sqlite3.Connection]:
        """It holds customers' addresses, so it is its owner's alone."""
        path = cache.cache_folder() / FILE
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch(0o600)
            with closing(sqlite3.connect(path, timeout=600, isolation_level=None)) as kept:
                kept.execute(
                    "CREATE TABLE IF NOT EXISTS replies (key TEXT PRIMARY KEY, server TEXT, time REAL, data BLOB)"
                )
                kept.execute("CREATE INDEX IF NOT EXISTS latest ON replies (server, time)")
                kept.execute("DELETE FROM replies WHERE time < ?", (time.time() - KEPT_SECONDS,))
                yield kept
        except (OSError, sqlite3.Error, msgspec.MsgspecError) as error:
            raise InputError(
                f"{path}: the geocoder's replies cannot be kept ({error}). Delete it, or: {cache.OTHER_FOLDER}"
            ) from None


class _Adapter(adapters.BaseSyncAdapter):
    """geopy's own would follow a redirect to any server, and read a reply of any size."""

    def __init__(self, connection: Connection, address: Address) -> None:
        self._connection, self._address = connection, address

    def get_text(self, url: str, **_: Any) -> str:
        parts = urlsplit(url)
        status, body = self._connection.get(self._address.target(parts.path, parts.query))
        if status != 200:
            cures = {401: "Check the key.", 402: "Its quota is used up.", 403: "Check the key, and its rules of use."}
            cure = cures.get(status, "Check the address. Redirects are not followed.")
            raise InputError(f"{self._address.name}: it answered with HTTP status {status}. {cure}")
        return body.decode("utf-8-sig", "replace")

    def get_json(self, url: str, **_: Any) -> Any:
        return json_text.load(self.get_text(url), self._address.name)


def _reply(location: Any) -> Reply:
    raw: Mapping[str, Any] = location.raw
    parts = raw.get("address") or raw.get("components") or raw.get("properties") or {}
    texts = {
        key: str(part).encode(errors="replace").decode() for key, part in parts.items() if isinstance(part, str | int)
    }
    return Reply(
        location.latitude,
        location.longitude,
        {key[:40].encode(errors="replace").decode(): text[: limits.LONGEST_ADDRESS] for key, text in texts.items()},
    )
