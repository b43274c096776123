"""A map's addresses as people type them. It reads the map by itself, and uses none of minlat's words."""

import math
import re
import string
from typing import NamedTuple

import osmium

SHORT = {
    "Street": ["St", "St.", "Str"],
    "Avenue": ["Ave", "Av", "Ave."],
    "Road": ["Rd", "Rd."],
    "Boulevard": ["Blvd", "Blvd."],
    "Drive": ["Dr", "Dr."],
    "Place": ["Pl", "Pl."],
    "Court": ["Ct"],
    "Lane": ["Ln"],
    "Parkway": ["Pkwy", "Pky"],
    "Terrace": ["Ter", "Terr"],
    "Turnpike": ["Tpke"],
    "Expressway": ["Expy"],
    "East": ["E", "E."],
    "West": ["W", "W."],
    "North": ["N"],
    "South": ["S"],
    "Saint": ["St", "St."],
    "Sankt": ["St."],
}
UMLAUTS = [
    str.maketrans({"ä": a, "ö": o, "ü": u, "Ä": a.title(), "Ö": o.title(), "Ü": u.title()})
    for a, o, u in (("ae", "oe", "ue"), "aou")
]
QUEENS = ["Queens", "Queens, NY", "Queens Village", "Queens Village, NY", "NY", "New York, NY", "Queens, New York"]


class House(NamedTuple):
    number: str
    street: str
    town: str
    postcode: str
    lat: float
    lon: float


def houses_in(path):
    found = []
    for each in osmium.FileProcessor(path).with_locations().with_filter(osmium.filter.KeyFilter("addr:housenumber")):
        places = [each.location] if each.is_node() else [n.location for n in each.nodes] if each.is_way() else []
        if "addr:street" in each.tags and places and all(place.valid() for place in places):
            tags = (each.tags.get(f"addr:{key}", "") for key in ("housenumber", "street", "city", "postcode"))
            found.append(
                House(*tags, *(sum(getattr(p, axis) for p in places) / len(places) for axis in ("lat", "lon")))
            )
    return found


def metres(match, house):
    return 111_195 * math.hypot(match.lat - house.lat, (match.lon - house.lon) * math.cos(math.radians(house.lat)))


def slip(text, rng):
    """One letter of a longer word is lost, doubled, changed, or swapped with the next."""
    if not (
        spots := [at for word in re.finditer(r"[^\W\d]{5,}", text) for at in range(word.start() + 1, word.end() - 1)]
    ):
        return text
    at = rng.choice(spots)
    own, after = text[at], text[at + 1]
    return (
        text[:at]
        + rng.choice([after, own + own + after, rng.choice(string.ascii_lowercase) + after, after + own])
        + text[at + 2 :]
    )


def typed(house, rng):
    number, street, town, code = re.split("[;,]", house.number)[0].strip(), house.street, house.town, house.postcode
    is_american = house.lon < 0

    def happens(share):
        return rng.random() < share

    if happens(0.6):
        street = " ".join(rng.choice(SHORT.get(word, [word])) for word in street.split())
        street = re.sub("(?<=[sS])trasse", rng.choice(["tr.", "tr", "traße"]), street)
    street = street.replace("str", rng.choice([" Str", "-Str"])) if not is_american and happens(0.1) else street
    street = street.replace("-", " ") if happens(0.3) else street
    street = street.translate(rng.choice(UMLAUTS)) if happens(0.4) else street
    street = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", street) if happens(0.3) else street
    street, town = slip(street, rng) if happens(0.25) else street, slip(town, rng) if happens(0.1) else town
    number = number.replace("-", rng.choice(["", " "])) if is_american and happens(0.2) else number
    number = re.sub(r"(?<=\d)(?=[a-z]$)", " ", number) if happens(0.2) else number
    line = f"{number}{',' * happens(0.05)} {street}" if is_american != happens(0.15) else f"{street} {number}"
    if happens(0.2):
        units = (
            ["Apt 2B", "Apt. 3", "#4", "Unit 12", "2nd Floor", "Fl 1", "Suite 200", "Bsmt"]
            if is_american
            else ["Whg. 3", "Top 2", "2. OG", "Flat 1"]
        )
        line = rng.choice([f"{line} {{}}", f"{line}, {{}}", f"{{}}, {line}"]).format(rng.choice(units))
    town, code = (town or rng.choice(QUEENS) * (-75 < house.lon < -73)) * happens(0.7), code * happens(0.7)
    where = f"{town} {code}" if is_american else f"{'FL-' * (code[:2] == '94' and happens(0.2))}{code} {town}"
    text = rng.choice([", ", ", ", " ", "\n"]).join(filter(None, [line, where.strip()]))
    return rng.choice([str, str, str.lower, str.upper])(text)


def absent(house, rng):
    """An address like this one that does not exist."""
    made_up = "".join(rng.choice("bdfgklmnprstvz") + rng.choice("aeiou") for _ in range(3)).title()
    changes = [
        {"street": f"{made_up} Street" if house.lon < 0 else f"{made_up}strasse"},
        {"street": f"{made_up} {house.street}"},
        {
            "number": f"{rng.randint(400, 999)}-{rng.randint(10, 99)}"
            if "-" in house.number
            else str(rng.randint(20_000, 99_999) if house.lon < 0 else rng.randint(400, 999))
        },
    ]
    if rng.random() < 0.25:
        return f"{house.number} {house.street}, {rng.choice([made_up + 'ton', 'Zürich', 'Chicago, IL 60601', '8001'])}"
    return typed(house._replace(**rng.choice(changes)), rng)
