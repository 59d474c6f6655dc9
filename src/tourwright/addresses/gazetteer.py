"""A map's names, and what lies behind each. Any number of threads may share one."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from tourwright.addresses.areas import Area, Town
from tourwright.addresses.features import METERS_IN_A_DEGREE, Kind
from tourwright.addresses.numbers import number_key, postcode_key
from tourwright.addresses.spelling import Keys
from tourwright.model.errors import import_extra

MOST_SIMILAR = 12
LETTERS_FOR_SLIPS = (4, 11)  # The shortest abbreviated names in which one slip is allowed, and two.


class Entry(NamedTuple):
    kind: int
    name: str
    number: str
    postcode: str
    area: Area
    lat: float
    lon: float


@dataclass
class Stretch:
    """What one street has in one area. A named place counts as a street."""

    street: int
    area: Area
    houses: dict[str, list[Entry]] = field(default_factory=dict)  # By their numbers' keys.
    others: list[Entry] = field(default_factory=list)
    postcodes: set[str] = field(default_factory=set)


class Gazetteer:
    """A name is known by its number."""

    def __init__(self, arrays: Mapping[str, Any]) -> None:
        content = json.loads(arrays["json"].tobytes())
        self._arrays, self._texts = arrays, content["texts"]
        self._areas = [Area(town, shown, tuple(keys)) for town, shown, keys in content["areas"]]
        self._stretches: dict[int, list[Stretch]] = {}
        self.towns = {key: Town(*town) for key, town in content["towns"].items()}
        self.postcodes: dict[str, list[str]] = content["postcodes"]  # By town.
        self.known_postcodes = {code for codes in self.postcodes.values() for code in codes}
        self.spelt: dict[str, list[int]] = content["spelt"]
        self.unordered: dict[str, list[int]] = content["unordered"]
        self._keys, self._town_keys = list(self.spelt), list(self.towns)

    def __len__(self) -> int:
        return len(self._arrays["rows"])

    def named(self, keys: Keys) -> list[int]:
        return self.spelt.get(keys.full) or self.spelt.get(keys.short) or self.spelt.get(keys.bare, [])

    def similar(self, keys: Keys) -> Iterator[tuple[int, int]]:
        """Names, each with the slips that would make these keys of it."""
        most = sum(len(keys.bare) + 1 >= least for least in LETTERS_FOR_SLIPS)
        for key in dict.fromkeys(keys):
            for found, slips in _similar(key, self._keys, most):
                yield from ((name, slips) for name in self.spelt[found])

    def similar_town(self, keys: Keys) -> str | None:
        most = sum(len(keys.bare) >= least for least in LETTERS_FOR_SLIPS)
        return next((found for key in set(keys) for found, _ in _similar(key, self._town_keys, most)), None)

    def fitting(self, pattern: str) -> list[int]:
        """The names with a key that a regular expression describes, shortest first."""
        keys = sorted(re.findall(rf"^{pattern}$", self._lines, re.MULTILINE), key=len)
        return list(dict.fromkeys(name for key in keys for name in self.spelt.get(key, ())))[:MOST_SIMILAR]

    def stretches(self, name: int) -> list[Stretch]:
        if name not in self._stretches:
            self._stretches[name] = self._gather(slice(*self._arrays["first"][name : name + 2]))
        return self._stretches[name]

    @cached_property
    def _lines(self) -> str:
        return "\n".join(self._keys)

    def _gather(self, rows: slice) -> list[Stretch]:
        entries = defaultdict(list)
        pairs = zip(self._arrays["rows"][rows].tolist(), self._arrays["lat_lon"][rows].tolist(), strict=True)
        for (kind, *texts, area, street), (lat, lon) in pairs:
            name, number, postcode = (self._texts[text] for text in texts)
            entries[street, area].append(Entry(kind, name, number, postcode, self._areas[area], lat, lon))
        stretches = []
        for (street, area), some in entries.items():
            stretches.append(stretch := Stretch(street, self._areas[area]))
            stretch.postcodes = {postcode_key(code) for code in {entry.postcode for entry in some} if code}
            for entry in some:
                is_house = entry.kind <= Kind.INTERPOLATED
                home = stretch.houses.setdefault(number_key(entry.number), []) if is_house else stretch.others
                home.append(entry)
        return stretches


def meters(one: Sequence[float], other: Sequence[float]) -> float:
    """Between two nearby pairs of latitude and longitude."""
    east = (one[1] - other[1]) * math.cos(math.radians(one[0]))
    return math.hypot(one[0] - other[0], east) * METERS_IN_A_DEGREE


def _similar(key: str, keys: list[str], most: int) -> list[tuple[str, int]]:
    """A slip is a letter added, lost or changed, or two swapped. 14th Street is no slip for 15th Street."""
    if not most:
        return []
    rapidfuzz = import_extra("rapidfuzz", "roads")
    found = rapidfuzz.process.extract(
        key, keys, scorer=rapidfuzz.distance.OSA.distance, score_cutoff=most, limit=MOST_SIMILAR
    )
    digits = re.findall(r"\d+", key)
    return [(other, slips) for other, slips, _ in found if re.findall(r"\d+", other) == digits]
