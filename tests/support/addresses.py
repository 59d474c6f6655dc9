"""A small valley of two towns, as OpenStreetMap XML. Positions are in hundreds of metres, north and east."""

import itertools
import math
from xml.sax.saxutils import quoteattr

STEP = 100 / 111_195


def at(north, east):
    return 10 + north * STEP, 20 + east * STEP / math.cos(math.radians(10))


def meters_off(place, north, east):
    lat, lon = at(north, east)
    return math.hypot(place.lat - lat, (place.lon - lon) * math.cos(math.radians(10))) * 111_195


class Osm:
    def __init__(self, first=1, step=1):
        self.ids, self.parts = itertools.count(first, step), {"node": [], "way": [], "relation": []}
        self.junctions = {}

    def add(self, kind, inner, tags, attributes=""):
        # A double underscore in a keyword stands for a colon.
        pairs = (f'<tag k="{key.replace("__", ":")}" v={quoteattr(value)}/>' for key, value in tags.items())
        id = next(self.ids)
        self.parts[kind].append(f'<{kind} id="{id}" {attributes}>{inner}{"".join(pairs)}</{kind}>')
        return id

    def node(self, north, east, **tags):
        if not tags and (north, east) in self.junctions:
            return self.junctions[north, east]
        id = self.add("node", "", tags, 'lat="{:.7f}" lon="{:.7f}"'.format(*at(north, east)))
        return id if tags else self.junctions.setdefault((north, east), id)

    def way(self, *points, **tags):
        refs = [point if isinstance(point, int) else self.node(*point) for point in points]
        return self.add("way", "".join(f'<nd ref="{ref}"/>' for ref in refs), tags)

    def building(self, north, east, **tags):
        corners = [(north + a / 10, east + b / 10) for a, b in ((-1, -1), (-1, 1), (1, 1), (1, -1), (-1, -1))]
        return self.way(*corners, **tags)

    def relation(self, members, **tags):
        inner = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
        return self.add("relation", inner, tags)

    def house(self, north, east, street, number, **tags):
        return self.node(north, east, addr__street=street, addr__housenumber=number, **tags)

    def boundary(self, name, level, west, east, **tags):
        halves = [
            self.way((-20, west), (-20, east), (20, east)),
            self.way((-20, west), (20, west), (20, east)),
        ]
        members = [("way", half, "outer") for half in halves]
        self.relation(
            members, type="boundary", boundary="administrative", admin_level=level, name=name, **tags
        )

    def text(self):
        return '<osm version="0.6">\n' + "\n".join(itertools.chain(*self.parts.values())) + "\n</osm>"


def valley(**numbering):
    """Oberdorf lies west of 50, and Unterdorf east of it. One Hauptstrasse runs through both."""
    osm, road = Osm(**numbering), {"highway": "residential"}
    osm.boundary("Oberdorf", "8", -10, 50)
    osm.boundary("Unterdorf", "8", 50, 110)
    osm.boundary("Talland", "2", -11, 111, **{"ISO3166-1": "TL"})
    osm.node(1, 5, place="village", name="Oberdorf")
    osm.node(1, 95, place="village", name="Unterdorf")
    osm.way(*[(0, east) for east in range(101)], name="Hauptstrasse", ref="28", **road)
    names = (
        "Müllerstraße",
        "Sankt-Josefs-Gasse",
        "Avenida da Liberdade",
        "14th Street",
        "Bergweg",
        "Lindenallee",
    )
    streets = {
        name: osm.way((0, 2 * east), (9, 2 * east), name=name, **road) for east, name in enumerate(names, 1)
    }
    osm.house(0.2, 3, "Hauptstrasse", "5", addr__postcode="1111")
    osm.house(0.2, 4, "Hauptstrasse", "9", addr__postcode="1111")
    osm.house(0.2, 97, "Hauptstrasse", "5", addr__postcode="2222")
    osm.house(0.2, 92, "Hauptstrasse", "77", addr__postcode="2222")
    osm.house(2, 2.2, "Müllerstraße", "12")
    osm.house(4, 2.2, "Müllerstraße", "12a")
    osm.house(6, 2.2, "Müllerstraße", "20-24")
    osm.house(8, 2.2, "Müllerstraße", "30")
    osm.house(1, 1.8, "Müllerstraße", "30")
    osm.building(3, 4.2, addr__street="Sankt-Josefs-Gasse", addr__housenumber="3", building="yes")
    outline = [("way", osm.building(5, 6.2), "outer")]
    osm.relation(outline, type="multipolygon", addr__street="Avenida da Liberdade", addr__housenumber="110")
    osm.house(7, 8.2, "14th Street", "1600")
    ends = osm.node(1, 10.2, addr__housenumber="1"), osm.node(9, 10.2, addr__housenumber="9")
    osm.way(*ends, addr__interpolation="odd", addr__street="Bergweg")
    members = [
        ("way", streets["Lindenallee"], "street"),
        ("node", osm.node(8, 12.2, addr__housenumber="4"), "house"),
    ]
    osm.relation(members, type="associatedStreet")
    osm.node(-1, 20, addr__place="Am Weiher", addr__housenumber="2")
    osm.node(-1, 30, amenity="restaurant", name="Gasthof Löwen")
    return osm.text()
