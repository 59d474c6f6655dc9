"""Turns a map's features into the plain arrays of a `Gazetteer`, which can be kept in a cache."""

import itertools
import json
import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from tourwright.addresses.areas import Area, find_areas
from tourwright.addresses.features import METERS_IN_A_DEGREE, Feature, Features
from tourwright.addresses.numbers import postcode_key
from tourwright.addresses.spelling import keys_of, slip_keys, unordered_keys, words_of

VERSION = 2  # Raise it whenever the reader, the spelling or this module would give other arrays.
GAP = 300.0  # Metres. Points of one name that are this close are one street, and those twice as far may be.
LEAST_SHARE = 0.15  # Of a postcode's uses. Fewer in one town are likelier mistakes.

Thing = TypeVar("Thing", bound=Hashable)


def index(features: Features) -> dict[str, Any]:
    """One row a feature, sorted by name."""
    points = features.points
    areas, towns = find_areas(features)
    words = {name: words_of(name) for name in dict.fromkeys(point.name for point in points)}
    keys = {name: keys_of(each) for name, each in words.items()}
    bare, name_of = _numbered(keys[point.name].bare for point in points)
    spelt: dict[str, set[int]] = defaultdict(set)
    unordered: dict[str, set[int]] = defaultdict(set)
    for name, each in keys.items():
        for table, some in ((spelt, slip_keys(words[name])), (unordered, unordered_keys(words[name]))):
            for key in filter(None, some):
                table[key].add(bare[each.bare])
    texts, columns = _numbered(
        text for point in points for text in (point.name, point.number, point.postcode)
    )
    streets = _streets(points, name_of)
    distinct, area_of = _numbered(_shared(areas, streets))
    rows = np.column_stack([[point.kind for point in points], np.reshape(columns, (-1, 3)), area_of, streets])
    order = np.argsort(name_of, kind="stable")
    content = {
        "texts": list(texts),
        "areas": list(distinct),
        "towns": towns,
        "postcodes": _postcodes(points, areas),
        "spelt": {key: sorted(names) for key, names in spelt.items()},
        "unordered": {key: sorted(names) for key, names in unordered.items()},
    }
    return {
        "json": np.frombuffer(json.dumps(content).encode(), dtype=np.uint8),
        "first": np.searchsorted(np.array(name_of)[order], np.arange(len(bare) + 1)),
        "rows": rows[order].astype(np.int32),
        "lat_lon": np.array([(point.lat, point.lon) for point in points]).reshape(-1, 2)[order],
    }


def _numbered(things: Iterable[Thing]) -> tuple[dict[Thing, int], list[int]]:
    numbers: dict[Thing, int] = {}
    return numbers, [numbers.setdefault(thing, len(numbers)) for thing in things]


def _streets(points: Sequence[Feature], name_of: Sequence[int]) -> list[int]:
    """Tells namesakes apart: a street is a patch of touching cells of a grid."""
    north = METERS_IN_A_DEGREE / GAP
    east = north * math.cos(math.radians(points[0].lat)) if points else 0
    cells = [
        (name, math.floor(point.lat * north), math.floor(point.lon * east))
        for name, point in zip(name_of, points, strict=True)
    ]
    left, street = set(cells), {}
    for number, cell in enumerate(cells):
        patch = [cell] if cell in left else []
        left.discard(cell)
        for name, row, column in patch:
            street[name, row, column] = number
            around = itertools.product([name], range(row - 1, row + 2), range(column - 1, column + 2))
            patch += (found := left.intersection(around))
            left -= found
    return [street[cell] for cell in cells]


def _shared(areas: Sequence[Area], streets: Sequence[int]) -> list[Area]:
    """Where only the houses name their town, the rest of their street is taken to be in it."""
    pairs = list(zip(streets, areas, strict=True))
    tagged = Counter(pair for pair in pairs if pair[1].shown and not pair[1].town)
    usual = dict(pair for pair, _ in reversed(tagged.most_common()))
    return [area if area.shown else usual.get(street, area) for street, area in pairs]


def _postcodes(points: Sequence[Feature], areas: Sequence[Area]) -> dict[str, list[str]]:
    """Those of each town."""
    pairs = zip(points, areas, strict=True)
    uses = Counter((area.town, postcode_key(point.postcode)) for point, area in pairs if point.postcode)
    totals: Counter[str] = Counter()
    for (_, code), count in uses.items():
        totals[code] += count
    found = defaultdict(list)
    for (town, code), count in uses.items():
        if code and count >= LEAST_SHARE * totals[code]:
            found[town].append(code)
    return found
