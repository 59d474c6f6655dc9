"""How many of a map's own addresses are found once respelt, how many wrongly, and how fast.

    python benchmarks/addresses.py [--seed N] [--misses] [MAP ...]

The truth is read here, by osmium and Shapely, and not by the product. An address's town is the one in its
tags, or else its municipality.
"""

import argparse
import os
import random
import statistics
import tempfile
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import osmium
import respelling
import shapely
from common import PROGRAM, data, measure, print_table
from pyproj import Geod
from respelling import Written

import tourwright as tw

MAPS = ("liechtenstein", "porto", "monaco", "andorra")
WITHIN = 80  # Metres.
HELD_OUT = 0.2
TIMED_ROWS, TIMED_RUNS = 1000, 5
ELSEWHERE = (("8001", "Zürich"), ("", "Innsbruck"), ("", "Braga"), ("75011", "Paris"), ("", "Sabadell"))
WAYS = {
    "as mapped": lambda address, _: address,
    "abbreviations": respelling.abbreviated,
    "accents and case": respelling.unaccented,
    "word order": respelling.reordered,
    "compounds": respelling.recompounded,
    "house numbers": respelling.renumbered,
    "a slip": respelling.mistyped,
    "all mixed": respelling.in_every_way,
    "all mixed, no town": lambda address, draw: respelling.in_every_way(
        replace(address, postcode="", town=""), draw
    ),
}
EARTH = Geod(ellps="WGS84")


@dataclass(frozen=True)
class House:
    address: Written
    places: list[tuple[float, float]]  # Of every object that carries it.
    objects: list[tuple[str, int]]

    def is_at(self, found) -> bool:
        return found is not None and any(
            EARTH.inv(lon, lat, found.lon, found.lat)[2] <= WITHIN for lat, lon in self.places
        )


def houses_of(file: Path) -> list[House]:
    shapes, towns, tagged = osmium.geom.WKBFactory(), [], []
    for item in osmium.FileProcessor(file).with_areas().with_filter(osmium.filter.EmptyTagFilter()):
        tags = item.tags
        is_town = tags.get("boundary") == "administrative" and tags.get("admin_level") in ("7", "8")
        is_house = "addr:housenumber" in tags and ("addr:street" in tags or "addr:place" in tags)
        if item.is_node() and is_house:
            tagged.append((dict(tags), shapely.Point(item.lon, item.lat), ("n", item.id)))
        elif item.is_area() and (is_town or is_house) and item.num_rings()[0]:
            shape = shapely.from_wkb(shapes.create_multipolygon(item))
            if is_town:
                towns.append((tags.get("name", ""), shape))
            else:
                tagged.append((dict(tags), shape.centroid, ("w" if item.from_way() else "r", item.orig_id())))
    found = defaultdict(list)
    for tags, point, id in tagged:
        town = tags.get("addr:city") or next((name for name, shape in towns if shape.contains(point)), "")
        key = tags.get("addr:street") or tags["addr:place"], tags["addr:housenumber"], town
        found[key].append((tags.get("addr:postcode", ""), (point.y, point.x), id))
    return [
        House(
            Written(street, number, same[0][0], town), [each[1] for each in same], [each[2] for each in same]
        )
        for (street, number, town), same in found.items()
    ]


def judge(name, houses, lines, road_map, misses, *, is_miss=None):
    matches = tw.locate(lines, road_map).matches
    right = [house.is_at(match.best) for house, match in zip(houses, matches, strict=True)]
    wrong = [match.match for match, good in zip(matches, right, strict=True) if not good]
    grades = [match.match for match in matches]
    for house, match, good in zip(houses, matches, right, strict=True):
        if misses and (is_miss(match) if is_miss else not good):
            print(f"  {name}: {match.query!r} for {str(house.address)!r}: {match.match}; {match.why}")
    counts = map(grades.count, ("exact", "near", "street", "none"))
    return name, len(houses), f"{sum(right) / len(houses):.1%}", *counts, wrong.count("exact")


def without(houses: list[House], file: Path, copy: Path) -> None:
    """A copy of the map in which these have no address."""
    gone = {id for house in houses for id in house.objects}
    with osmium.SimpleWriter(copy) as writer:
        for item in osmium.FileProcessor(file):
            writer.add(item.replace(tags={}) if (item.type_str(), item.id) in gone else item)


def accuracy(name: str, seed: int, misses: bool, folder: Path) -> None:
    file = data("maps", f"{name}.osm.pbf")
    houses, road_map, draw = houses_of(file), tw.RoadMap.read(file), random.Random(seed)
    rows = [
        judge(title, houses, [str(way(house.address, draw)) for house in houses], road_map, misses)
        for title, way in WAYS.items()
    ]
    abroad = [
        str(replace(house.address, **dict(zip(("postcode", "town"), draw.choice(ELSEWHERE), strict=True))))
        for house in houses
    ]
    rows.append(
        judge("in a town off the map", houses, abroad, road_map, misses, is_miss=lambda match: match.best)
    )
    held = draw.sample(houses, int(HELD_OUT * len(houses)))
    without(held, file, copy := folder / file.name)
    lines = [str(house.address) for house in held]
    rows.append(
        judge(
            "held out of the map",
            held,
            lines,
            tw.RoadMap.read(copy),
            misses,
            is_miss=lambda match: match.match == "exact",
        )
    )
    print_table(
        [name, "rows", f"within {WITHIN} m", "exact", "near", "street", "none", "exact but wrong"], rows
    )


def speed(name: str, seed: int, folder: Path) -> None:
    file, draw = data("maps", f"{name}.osm.pbf"), random.Random(seed)
    houses = houses_of(file)
    lines: set[str] = set()  # All different, since a repeat is looked up only once.
    while len(lines) < TIMED_ROWS:
        lines.add(str(respelling.in_every_way(draw.choice(houses).address, draw)))
    (stops := folder / "stops.csv").write_text(
        "address\n" + "".join(f'"{line}"\n' for line in sorted(lines)), "utf-8"
    )
    os.environ["TOURWRIGHT_CACHE"] = str(folder / "cold")
    runs = [
        measure([*PROGRAM, "locate", stops, "--map", file, "-o", folder / "found.csv"])
        for _ in range(1 + TIMED_RUNS)
    ]
    assert not any(run.status for run in runs), runs[0].stderr
    cold, *warm = (run.seconds for run in runs)
    print_table(
        [f"{TIMED_ROWS:,} rows of {name}", "cold, s", "warm, median s", "warm, slowest s", "MB"],
        [["the whole command", cold, statistics.median(warm), max(warm), runs[-1].megabytes]],
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("maps", nargs="*", default=MAPS, metavar="MAP")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--misses", action="store_true", help="list each address that goes wrong")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TOURWRIGHT_CACHE"] = folder
        for name in arguments.maps:
            accuracy(name, arguments.seed, arguments.misses, Path(folder))
        speed(arguments.maps[0], arguments.seed, Path(folder))


if __name__ == "__main__":
    main()
