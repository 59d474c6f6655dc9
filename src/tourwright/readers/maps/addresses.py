"""The addresses, streets, named places and towns of an OpenStreetMap extract."""

import itertools
from array import array
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tourwright.addresses.features import (
    METERS_IN_A_DEGREE,
    STREET_STEP,
    Boundary,
    Feature,
    Features,
    Kind,
)
from tourwright.model.arrays import Floats
from tourwright.readers.maps import address_tags
from tourwright.readers.maps.address_tags import Tags
from tourwright.readers.maps.detection import osm_kind
from tourwright.readers.maps.osm import node_places, reading

KEYS = ("name", "addr:housenumber", "addr:housename", "addr:interpolation")
Id = tuple[str, int]  # "n", "w" or "r", and the number.


class _Relation(NamedTuple):
    id: Id
    tags: Tags
    members: list[tuple[str, Id]]  # With their roles.

    @property
    def outline(self) -> list[int]:
        return [ref for role, (kind, ref) in self.members if kind == "w" and role in ("outer", "inner", "")]


class _Extract:
    """Three passes: relations, whatever has a name or a number, and the ways that only outline a relation."""

    def __init__(self, path: str, kind: str) -> None:
        self.tags: dict[Id, Tags] = {}
        self.nodes: dict[int, tuple[float, float]] = {}
        self._spans: dict[int, slice] = {}
        self._refs = array("q")
        with reading(path) as osmium:
            osm, filters = osmium.osm, osmium.filter

            def objects(entities: Any) -> Any:
                return osmium.FileProcessor(osmium.io.File(path, kind), entities)

            self.relations = list(_relations(objects(osm.RELATION)))
            tagged = objects(osm.NODE | osm.WAY).with_locations().with_filter(filters.KeyFilter(*KEYS))
            for item in tagged:
                if not item.deleted:
                    self._add(item)
            outlines = {way for relation in self.relations for way in relation.outline} - self._spans.keys()
            if outlines:
                ways = objects(osm.WAY)
                # The filter takes no negative ids, which an editor gives to what it has not uploaded.
                for item in ways.with_filter(filters.IdFilter(outlines)) if min(outlines) > 0 else ways:
                    if item.id in outlines and not item.deleted:
                        self._add(item)
            ids, nodes = np.unique(np.frombuffer(self._refs, dtype=np.int64), return_inverse=True)
            self._places = node_places(osmium, path, kind, tagged.node_location_storage, ids)[nodes]

    def _add(self, item: Any) -> None:
        if item.is_way():
            start = len(self._refs)
            self._refs.extend([node.ref for node in item.nodes])
            self._spans[item.id] = slice(start, len(self._refs))
        elif item.location.valid():
            self.nodes[item.id] = item.lat, item.lon
        else:
            return
        self.tags[item.type_str(), item.id] = address_tags.wanted(item.tags)

    def refs(self, way: int) -> list[int]:
        return self._refs[self._spans.get(way, slice(0))].tolist()

    def line(self, way: int) -> Floats:
        """NaN for a node that the extract lacks."""
        return self._places[self._spans.get(way, slice(0))]


def read_addresses(path: str) -> Features | None:
    """None for a map in another format."""
    if (kind := osm_kind(path)) is None:
        return None
    extract, features = _Extract(path, kind), Features()
    for relation in extract.relations:
        if relation.tags["type"] in address_tags.STREET_RELATIONS:
            _share_street(extract, relation)
    for relation in extract.relations:
        if (level := address_tags.admin_level(relation.tags)) is not None:
            names = address_tags.town_names(relation.tags)
            features.boundaries.append(Boundary(names, level, _edges(extract, relation.outline)))
        elif relation.tags["type"] == "multipolygon":
            lines = [extract.line(way) for way in relation.outline]
            if lines and (middle := _middle(np.concatenate(lines))):
                address_tags.add(features, relation.tags, *middle)
    for (sort, number), tags in extract.tags.items():
        if sort == "n":
            address_tags.add(features, tags, *extract.nodes[number])
        elif "addr:interpolation" in tags and "addr:housenumber" not in tags:
            features.points += _interpolated(extract, number, tags)
        elif address_tags.is_street(tags):
            points, postcode = _along(extract.line(number)), address_tags.postcode(tags)
            for name, point in itertools.product(address_tags.names(tags), points):
                features.points.append(Feature(Kind.STREET, name, *point, postcode=postcode))
        elif (level := address_tags.admin_level(tags)) is not None:
            if (edges := _edges(extract, [number])) is not None:
                features.boundaries.append(Boundary(address_tags.town_names(tags), level, edges))
        elif middle := _middle(extract.line(number)):
            address_tags.add(features, tags, *middle)
    return features


def _relations(objects: Any) -> Iterator[_Relation]:
    for item in objects:
        kind = item.tags.get("type")
        is_area = kind in ("boundary", "multipolygon") and any(key in item.tags for key in KEYS)
        if not item.deleted and (is_area or kind in address_tags.STREET_RELATIONS):
            members = [(member.role, (member.type, member.ref)) for member in item.members]
            yield _Relation(("r", item.id), address_tags.wanted(item.tags), members)


def _share_street(extract: _Extract, relation: _Relation) -> None:
    """Gives the street's name, town and postcode to the houses that lack their own."""
    areas = (
        {other.id: other.tags for other in extract.relations}
        if any(id[0] == "r" for _, id in relation.members)
        else {}
    )
    members = [(role, extract.tags.get(id) or areas.get(id, {})) for role, id in relation.members]
    names = [relation.tags.get("name"), *(tags.get("name") for role, tags in members if role == "street")]
    shared = {key: value for key, value in relation.tags.items() if key in ("addr:city", "addr:postcode")}
    if name := next(filter(None, names), None):
        for role, tags in members:
            if role != "street":
                tags |= {"addr:street": name} | shared | tags


def _edges(extract: _Extract, ways: list[int]) -> Floats | None:
    """None unless the ways are all there, and close."""
    refs = [extract.refs(way) for way in dict.fromkeys(ways)]
    if not refs or not all(refs):
        return None
    ends = Counter(end for nodes in refs for end in (nodes[0], nodes[-1]))
    lines = map(extract.line, dict.fromkeys(ways))
    edges = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    return None if any(count % 2 for count in ends.values()) or np.isnan(edges).any() else edges


def _middle(line: Floats) -> tuple[float, float] | None:
    if not (points := [point for point in line.tolist() if point[0] == point[0]]):
        return None
    lat, lon = ((min(axis) + max(axis)) / 2 for axis in zip(*points, strict=True))
    return lat, lon


def _along(line: Floats, shares: Floats | None = None) -> list[tuple[float, float]]:
    """The points at these shares of its length. By default, evenly spread."""
    if not len(line := line[~np.isnan(line[:, 0])]):
        return []
    north, east = np.diff(line, axis=0).T
    reached = np.append(0, np.cumsum(np.hypot(north, east * np.cos(np.radians(line[0, 0])))))
    if shares is None:
        count = min(int(reached[-1] * METERS_IN_A_DEGREE / STREET_STEP) + 1, 1000)
        shares = (np.arange(count) + 0.5) / count
    lat, lon = (np.interp(shares * reached[-1], reached, axis).tolist() for axis in line.T)
    return list(zip(lat, lon, strict=True))


def _interpolated(extract: _Extract, way: int, tags: Tags) -> Iterator[Feature]:
    nodes = (extract.tags.get(("n", ref), {}) for ref in extract.refs(way))
    numbered = [(at, node) for at, node in enumerate(nodes) if "addr:housenumber" in node]
    for (start, first), (end, last) in itertools.pairwise(numbered):
        numbers = address_tags.numbers_between(first, last, tags["addr:interpolation"])
        points = _along(extract.line(way)[start : end + 1], np.linspace(0, 1, len(numbers) + 2))
        # The ends too, since the way may be all that names their street.
        every = [first["addr:housenumber"], *numbers, last["addr:housenumber"]]
        for number, point in zip(every, points, strict=False):
            if house := address_tags.house(tags | last | first | {"addr:housenumber": number}, *point):
                yield house._replace(kind=Kind.INTERPOLATED) if number in numbers else house
