"""Ways to fuzz an address, a map's house numbers and names, a sheet of addresses, and a list of places."""

from functools import cache
from pathlib import Path

import samples

from minlat import limits, locate, read
from minlat.geo.addresses.arranging import Collection
from minlat.geo.addresses.finding import matches_of
from minlat.geo.addresses.gazetteer import Gazetteer
from minlat.geo.addresses.records import Area, House, Landmark, Line
from minlat.io.text import read_text

ADDRESSES = [
    "Flat 3, 7a High St (rear), Ashford AB1 2CD, UK\n3/7 High Stret\nHigh Street 12-14 Birley\n9 High St",
    "114-79 226th St #4, 11411-1234\n11479 226 st 2nd floor\ncorner of 226th St & W Fifth Ave",
    "Mühlenstr. 4 bis, FL-9490 Ashford\nRose Cottage, St. Mary's Av\nNo. 5 1/2 Twenty-First Street",
]
MAPPED = "High Street\n7a\n12-14\n3;5\nUnit 4, 701\n#102 1055\n2400/2420\n114-79"
PLACES = [
    ["address", "Postcode", "lat", "lon"],
    ["7 High St, Ashford", "AB1 2CD", 52.2, 0.12],
    ["", "AB9 8XY", 52.21, 0.13],
]
JOBS = [
    ["id", "Street", "House No", "Town", "Pickup address", "lat", "lon"],
    ["Depot", "High St", 7, "Ashford", "", "", ""],
    ["A", "Mill Lane", "", "AB9 8XY", "7 High St", "", ""],
    ["B", "Oak Road", 2, "", "", 52.22, 0.11],
]


def indexed(streets: dict[str, list[str]]) -> Gazetteer:
    found = Collection()
    for row, (street, numbers) in enumerate(streets.items()):
        found.add_line(street, Line([(0, 9000 * row), (0, 0), (20_000, 9000 * row)]))
        for at, number in enumerate(numbers):
            found.add_house(street, House((2000 * at, 9000 * row), "ashford", "ab12cd", number=number))
    found.add_tags((0, 0), ["Ashford"], "ab12cd")
    found.add_area(Area("Birley", "village", [(400_000, 0)]), "Birley")
    found.add_landmark(Landmark((0, 500), name="Rose Cottage", is_house=True))
    return found.written(":memory:")


@cache
def town() -> Gazetteer:
    streets = ("High Street", "226th Street", "West 5th Avenue", "Mühlenstraße", "Saint Mary's Avenue", "21st Street")
    return indexed({street: ["3", "7a", "12-14", "4bis", "114-79", "19"] for street in streets})


def lines_of(path: Path) -> list[str]:
    return [line[: limits.LONGEST_ADDRESS] for line in read_text(path).splitlines()[:20]]


def as_addresses(path: Path) -> None:
    for match in matches_of(lines_of(path), town()):
        assert (match.lat is None) == bool(match.reason) != bool(match.match)


def as_map(path: Path) -> None:
    street, *numbers = [*lines_of(path), "1"]
    matches_of([f"{number} {street}" for number in ("4", *numbers[:5])], indexed({street: numbers}))


def as_places(path: Path) -> None:
    locate(["7 High St", "1 Mill Lane, AB9 8XY"], places=path, answers={"address:2 Oak Road": "52.3,0.1"})


def as_sheet(path: Path) -> None:
    places = samples.saved(path.parent, "places.csv", PLACES)
    locate(path, places=places, output=path.parent / "found.csv")
    read(path, places=places, answers={"address": "skip"})


def ways() -> list[tuple]:
    """The arguments of each `targets.Way`."""
    return [
        ("a.txt", as_addresses, ADDRESSES),
        ("a.txt", as_map, [MAPPED]),
        ("a.csv", as_places, [samples.delimited(PLACES)]),
        ("a.csv", as_sheet, [samples.delimited(JOBS)]),
    ]
