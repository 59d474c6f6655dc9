"""A map's names, and what lies behind each. Any number of threads may share one."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from tourwright.addresses.areas import Area, Town
from tourwright.addresses.features import METERS_IN_A_DEGREE, Kind
from tourwright.addresses.numbers import number_key, postcode_key
from tourwright.addresses.slips import MOST_SIMILAR, Slips
from tourwright.addresses.spelling import Keys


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

    def __len__(self) -> int:
        return len(self._arrays["rows"])

    def named(self, keys: Keys) -> list[int]:
        return self.spelt.get(keys.full) or self.spelt.get(keys.short) or self.spelt.get(keys.bare, [])

    def similar(self, words: Sequence[str]) -> list[tuple[int, int]]:
        """Names, each with the slips that would make these words of it."""
        return [(name, slips) for key, slips in self.slips.near(words) for name in self.spelt[key]]

    def similar_town(self, words: Sequence[str]) -> str | None:
        return min(self._town_slips.near(words), key=lambda pair: pair[1], default=(None, 0))[0]

    def fitting(self, pattern: str) -> list[int]:
        """The names with a key that a regular expression describes, shortest first."""
        keys = sorted(re.findall(rf"^{pattern}$", self._lines, re.MULTILINE), key=len)
        return list(dict.fromkeys(name for key in keys for name in self.spelt.get(key, ())))[:MOST_SIMILAR]

    def stretches(self, name: int) -> list[Stretch]:
        if name not in self._stretches:
            self._stretches[name] = self._gather(slice(*self._arrays["first"][name : name + 2]))
        return self._stretches[name]

    @cached_property
    def slips(self) -> Slips:
        return Slips(self.spelt)

    @cached_property
    def _town_slips(self) -> Slips:
        return Slips(self.towns)

    @cached_property
    def _lines(self) -> str:
        return "\n".join(self.spelt)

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
