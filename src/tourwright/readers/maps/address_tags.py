"""What OpenStreetMap's tags say of addresses, places and towns."""

import re
from collections.abc import Iterable
from typing import Any

from tourwright.addresses.features import Feature, Features, Kind, Settlement
from tourwright.addresses.spelling import COUNTRY_SIGNS

Tags = dict[str, str]
STREET_RELATIONS = ("associatedStreet", "street")
NAME_KEYS = ("name", "official_name", "short_name", "alt_name", "int_name")
TRANSLATION = re.compile(r"name:[a-z]{2,3}")
CODE_KEYS = ("ISO3166-1", "ISO3166-1:alpha2", "ISO3166-1:alpha3", "ISO3166-2")
TOWN_KEYS = ("addr:city", "addr:town", "addr:village", "addr:suburb", "addr:hamlet", "addr:district")
REGION_KEYS = ("addr:state", "addr:province", "addr:country")
PLACE_KEYS = {
    *("amenity", "shop", "tourism", "office", "craft", "leisure", "healthcare", "historic", "man_made"),
    *("building", "aeroway", "place", "landuse", "addr:housenumber"),
}
OTHER_KEYS = ("type", "highway", "railway", "boundary", "admin_level", "postal_code", "information")
KEPT = {*NAME_KEYS, *CODE_KEYS, *PLACE_KEYS, *OTHER_KEYS}
NO_STREETS = ("bus_stop", "platform", "proposed", "construction", "services", "rest_area")
# The metres for which a town's point stands, where no other town is nearer.
TOWNS = {"city": 15_000.0, "town": 6_000.0, "village": 3_000.0}
PARTS_OF_TOWNS = {
    "borough": 4_000.0,
    "suburb": 2_000.0,
    "quarter": 1_000.0,
    "hamlet": 800.0,
    "neighbourhood": 600.0,
}
MOST_INTERPOLATED = 500


def wanted(tags: Iterable[Any]) -> Tags:
    pairs = ((key, value.strip()) for key, value in tags if key in KEPT or key.startswith(("addr:", "name:")))
    return {key: value for key, value in pairs if value}


def names(tags: Tags) -> tuple[str, ...]:
    """The usual one first."""
    keys = (*NAME_KEYS, *filter(TRANSLATION.fullmatch, tags))
    every = (name.strip() for key in keys if key in tags for name in tags[key].split(";"))
    return tuple(dict.fromkeys(filter(None, every)))


def town_names(tags: Tags) -> tuple[str, ...]:
    """With the codes of a country or a state."""
    codes = [tags[key].rpartition("-")[2] for key in CODE_KEYS if key in tags]
    signs = [COUNTRY_SIGNS[tags[key]] for key in CODE_KEYS if tags.get(key) in COUNTRY_SIGNS]
    return (*names(tags), *filter(str.isalpha, codes), *signs)


def admin_level(tags: Tags) -> int | None:
    level = tags.get("admin_level", "")
    is_one = tags.get("boundary") == "administrative" and names(tags) and re.fullmatch(r"[0-9]{1,2}", level)
    return int(level) if is_one else None


def is_street(tags: Tags) -> bool:
    return "name" in tags and (
        tags.get("highway", "platform") not in NO_STREETS or tags.get("place") == "square"
    )


def postcode(tags: Tags) -> str:
    code = tags.get("addr:postcode") or tags.get("postal_code", "")
    return "" if re.search(r"[;,]", code) else code


def house(tags: Tags, lat: float, lon: float) -> Feature | None:
    if (street := tags.get("addr:street") or tags.get("addr:place")) and "addr:housenumber" in tags:
        return _feature(Kind.HOUSE, street, tags, lat, lon)._replace(number=tags["addr:housenumber"])
    return None


def add(features: Features, tags: Tags, lat: float, lon: float) -> None:
    """Whatever a node or an area is: a house, a town, a named place, or several of those."""
    if found := house(tags, lat, lon):
        features.points.append(found)
    place, called = tags.get("place", ""), names(tags)
    if called and (reach := TOWNS.get(place) or PARTS_OF_TOWNS.get(place)):
        features.settlements.append(Settlement(called, lat, lon, reach, place in PARTS_OF_TOWNS))
        features.points += [Feature(Kind.TOWN, name, lat, lon, postcode=postcode(tags)) for name in called]
        return
    # Stops and signposts borrow the names of streets and towns.
    borrowed = "highway" in tags or "information" in tags or place in ("country", "state", "region", "county")
    is_place = tags.get("railway") in ("station", "halt") or (
        not borrowed and not PLACE_KEYS.isdisjoint(tags)
    )
    for name in dict.fromkeys((*called * is_place, *filter(None, [tags.get("addr:housename")]))):
        features.points.append(_feature(Kind.PLACE, name, tags, lat, lon))


def numbers_between(first: Tags, last: Tags, rule: str) -> list[str]:
    """Those that an interpolation stands for, in order, without its ends."""
    ends = [
        re.fullmatch(r"([0-9]{1,6}) ?([a-z]?)", tags["addr:housenumber"].lower()) for tags in (first, last)
    ]
    if not (ends[0] and ends[1]):
        return []
    if rule == "alphabetic":
        start, end = (ord(letter or "`") for letter in (ends[0][2], ends[1][2]))
        letters = range(start, end, 1 if end > start else -1)[1:] if ends[0][1] == ends[1][1] else ()
        return [f"{ends[0][1]}{chr(letter)}" for letter in letters]
    step = int(rule) if re.fullmatch(r"[1-9][0-9]?", rule) else {"odd": 2, "even": 2, "all": 1}.get(rule)
    start, end = int(ends[0][1]), int(ends[1][1])
    if step is None or (end - start) % step or abs(end - start) > step * MOST_INTERPOLATED:
        return []
    return list(map(str, range(start, end, step if end > start else -step)[1:]))


def _feature(kind: Kind, name: str, tags: Tags, lat: float, lon: float) -> Feature:
    towns, regions = (tuple(tags[key] for key in keys if key in tags) for keys in (TOWN_KEYS, REGION_KEYS))
    return Feature(kind, name, lat, lon, "", postcode(tags), towns, regions)
