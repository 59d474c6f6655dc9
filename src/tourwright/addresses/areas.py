"""Works out the towns in which each feature lies. Most addresses on a map do not name their own."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from tourwright.addresses.features import METERS_IN_A_DEGREE, MUNICIPAL, Feature, Features
from tourwright.addresses.spelling import name_key
from tourwright.model.arrays import Floats, Integers
from tourwright.roads.network.ragged import ranges

EDGES_AT_ONCE = 256


class Area(NamedTuple):
    town: str  # Its municipality's name, or else that of the nearest town. Empty if the map does not say.
    shown: str  # The town as an address would have it.
    keys: tuple[str, ...]  # Of every town, part of a town, region and country that holds it.


class Town(NamedTuple):
    name: str
    is_local: bool  # Not a region or a country.
    centres: list[tuple[float, float]]


def town_key(name: str) -> str:
    return name_key(re.sub(r"\(.*", "", name) or name)


def find_areas(features: Features) -> tuple[list[Area], dict[str, Town]]:
    """Each feature's area, and the towns by their keys."""
    key = cache(town_key)
    spots = [(spot.lat, spot.lon) for spot in features.points]
    spots += [(spot.lat, spot.lon) for spot in features.settlements]
    points, count = np.array(spots).reshape(-1, 2), len(features.points)
    by_lat = np.argsort(points[:, 0])
    ordered = points[by_lat]
    holders: list[tuple[int, ...]] = [()] * len(points)  # Of boundaries, and past those, of settlements.
    municipality = np.full(len(points), -1)
    boundaries = sorted(features.boundaries, key=lambda boundary: boundary.level)
    for at, boundary in enumerate(boundaries):
        inside = by_lat[:0] if boundary.edges is None else by_lat[_inside(boundary.edges, ordered)]
        if boundary.level in MUNICIPAL:
            municipality[inside] = at
        for point in inside.tolist():
            holders[point] += (at,)
    # A town takes the points of its municipality to which it is the nearest for its size.
    nearest, share = np.full(len(points), -1), np.ones(len(points))
    for at, settlement in enumerate(features.settlements):
        near, meters = _around(ordered, settlement.lat, settlement.lon, settlement.reach)
        near, own = by_lat[near], municipality[count + at]
        alike = municipality[near] == own
        near, shares = near[alike], meters[alike] / settlement.reach
        if settlement.is_part:
            for point in near.tolist():
                holders[point] += (len(boundaries) + at,)
        else:
            nearer = shares < share[near]
            nearest[near[nearer]], share[near[nearer]] = len(boundaries) + at, shares[nearer]
    names = [place.names for place in boundaries] + [place.names for place in features.settlements]

    @cache
    def area(
        held: tuple[int, ...], own: int, near: int, towns: tuple[str, ...], regions: tuple[str, ...]
    ) -> Area:
        levels = {boundaries[at].level for at in held if at < len(boundaries)}
        # A region that the extract cuts may hold any point that no other of its level does.
        cut = [
            at
            for at, boundary in enumerate(boundaries)
            if boundary.edges is None and boundary.level < MUNICIPAL[0] and boundary.level not in levels
        ]
        local = {
            key(name)
            for boundary in boundaries
            if boundary.level >= MUNICIPAL[0]
            for name in boundary.names[:1]
        }
        every = [name for at in (*held, *[near] * (near >= 0)) for name in names[at]]
        every += [name for at in cut if key(names[at][0]) not in local for name in names[at]]
        town = names[own][0] if own >= 0 else names[near][0] if near >= 0 else ""
        return Area(
            town, towns[0] if towns else town, tuple(sorted(set(map(key, (*every, *towns, *regions)))))
        )

    each = zip(features.points, holders, municipality.tolist(), nearest.tolist(), strict=False)
    areas = [area(held, own, near, point.towns, point.regions) for point, held, own, near in each]
    return areas, _towns(features)


def _towns(features: Features) -> dict[str, Town]:
    towns: dict[str, Town] = {}

    def add(names: Iterable[str], is_local: bool, *centres: tuple[float, float]) -> None:
        for name in names:
            if key := town_key(name):
                known = towns.get(key, Town(name, is_local, []))
                towns[key] = Town(known.name, known.is_local or is_local, [*known.centres, *centres])

    for settlement in features.settlements:
        add(settlement.names, True, (settlement.lat, settlement.lon))
    for boundary in features.boundaries:
        add(boundary.names, boundary.level >= MUNICIPAL[0])
    tagged: dict[str, list[Feature]] = defaultdict(list)
    for point in features.points:
        for name in point.towns:
            tagged[name].append(point)
    for name, points in tagged.items():
        add([name], True, *[(points[0].lat, points[0].lon)] * (town_key(name) not in towns))
    add({name for point in features.points for name in point.regions}, False)
    return towns


def _inside(edges: Floats, points: Floats) -> Integers:
    """By the even-odd rule, which needs no rings. The points are sorted by latitude."""
    first, last = np.searchsorted(points[:, 0], np.sort(edges[:, :, 0], axis=1).T)
    odd = np.zeros(len(points), dtype=bool)
    for start in range(0, len(edges), EDGES_AT_ONCE):
        some = slice(start, start + EDGES_AT_ONCE)
        level, edge = ranges(first[some], last[some])
        a, b = edges[some][edge].transpose(1, 2, 0)
        crossing = a[1] + (points[level, 0] - a[0]) / (b[0] - a[0]) * (b[1] - a[1])
        np.logical_xor.at(odd, level[points[level, 1] < crossing], True)
    return np.flatnonzero(odd)


def _around(points: Floats, lat: float, lon: float, reach: float) -> tuple[Integers, Floats]:
    """Those within reach, and their metres. The points are sorted by latitude."""
    degrees = reach / METERS_IN_A_DEGREE
    first, last = np.searchsorted(points[:, 0], (lat - degrees, lat + degrees))
    north, east = (points[first:last] - (lat, lon)).T
    meters = np.hypot(north, east * np.cos(np.radians(lat))) * METERS_IN_A_DEGREE
    return first + np.flatnonzero(meters < reach), meters[meters < reach]
