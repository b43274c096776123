"""Small made-up maps. Places are in metres east and north of 50 N, 10 E."""

import math
from xml.sax.saxutils import quoteattr

PER_DEGREE = 111_195


def degrees(east, north):
    return round(50 + north / PER_DEGREE, 7), round(10 + east / PER_DEGREE / math.cos(math.radians(50)), 7)


def metres(lat, lon):
    return (lon - 10) * PER_DEGREE * math.cos(math.radians(50)), (lat - 50) * PER_DEGREE


class Sketch:
    """Ways that pass one place share its node. In a tag's key, two underscores stand for a colon."""

    def __init__(self):
        self.nodes, self.ways, self.relations = {}, [], []

    def node(self, east, north, **tags):
        number, own = self.nodes.setdefault((east, north), (len(self.nodes) + 1, {}))
        own.update(tags)
        return number

    def way(self, *places, **tags):
        self.ways.append(([self.node(*place) for place in places], tags))
        return len(self.ways)

    def road(self, *places, **tags):
        return self.way(*places, **{"highway": "residential"} | tags)

    def grid(self, east, north, size, step=100):
        for k in range(size):
            self.road(*((east + k * step, north + at * step) for at in range(size)))
            self.road(*((east + at * step, north + k * step) for at in range(size)))

    def box(self, east, north, half, **tags):
        corners = [(east + a * half, north + b * half) for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1))]
        return self.way(*corners, **tags)

    def house(self, east, north, number, street, postcode=None):
        self.node(east, north, addr__housenumber=number, addr__street=street, addr__postcode=postcode)

    def relation(self, members, **tags):
        self.relations.append((members, tags))

    def save(self, path):
        def tagged(tags):
            pairs = ((key.replace("__", ":"), str(value)) for key, value in tags.items() if value is not None)
            return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs)

        lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
        for place, (number, tags) in self.nodes.items():
            lat, lon = degrees(*place)
            lines.append(f'<node id="{number}" version="1" lat="{lat}" lon="{lon}">{tagged(tags)}</node>')
        for number, (nodes, tags) in enumerate(self.ways, 1):
            refs = "".join(f'<nd ref="{each}"/>' for each in nodes)
            lines.append(f'<way id="{number}" version="1">{refs}{tagged(tags)}</way>')
        for number, (members, tags) in enumerate(self.relations, 1):
            refs = "".join(f'<member type="{kind}" ref="{each}" role=""/>' for kind, each in members)
            lines.append(f'<relation id="{number}" version="1">{refs}{tagged(tags)}</relation>')
        path.write_text("\n".join([*lines, "</osm>"]), encoding="utf-8")
        return path


def two_towns():
    """Ashford has a boundary, and Birley, 5 km east, only a node. Each has a High Street."""
    town = Sketch()
    town.relation(
        [("way", town.box(500, 0, 1500))], type="boundary", boundary="administrative", admin_level=8, name="Ashford"
    )
    town.node(5500, 100, place="village", name="Birley")
    town.road(*((east, 0) for east in range(0, 1001, 100)), name="High Street")
    town.road((1000, 0), (5000, 0), name="Long Road")
    town.road((5000, 0), (6000, 0), name="High Street")
    for number in (*range(1, 20), 31, 41, 61, 81):
        town.house(10 * number, 15 if number % 2 else -15, number, "High Street", "AB1 2CD")
    for number in (1, 3, 5):
        town.house(5000 + 10 * number, 15, number, "High Street", "AB9 8XY")
    town.road((200, 0), (200, 160), name="Mill Close")
    town.road((400, 0), (400, 900), name="Saint Mary's Avenue")
    town.box(420, 300, 6, building="yes", addr__housenumber="12a", addr__street="St Marys Ave")
    town.box(420, 700, 6, building="house", name="Rose Cottage")
    town.relation(
        [("way", town.box(380, 500, 9))],
        type="multipolygon",
        addr__housenumber="20-24",
        addr__street="Saint Mary's Avenue",
    )
    town.road((600, 0), (600, -900), name="Mühlenstraße")
    town.house(615, -300, 7, "Mühlenstraße", "AB1 3EF")
    town.relation([("node", town.node(615, -600, addr__housenumber=9))], type="associatedStreet", name="Mühlenstraße")
    town.road((800, 0), (800, 900), name="West 5th Street")
    town.house(815, 100, 100, "West 5th Street")
    town.house(815, 900, 180, "West 5th Street")
    town.way((815, 100), (815, 900), addr__interpolation="even")
    town.road((900, 0), (900, -900), name="Oak Road")
    town.road((1000, 0), (1000, -900), name="Oat Road")
    town.house(915, -100, 2, "Oak Road")
    town.house(1015, -800, 2, "Oat Road")
    town.node(300, -400, leisure="playground", name="Jubilee Playground")
    town.node(300, 40, building="yes", name="Corner Coffee", brand="Corner Coffee")
    return town
