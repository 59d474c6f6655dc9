"""Cuts the roads of one area out of an OpenStreetMap extract."""

import math
import os
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.readers.maps.osm import reading, road_objects
from tourwright.roads.network.delays import wrapped
from tourwright.roads.network.profiles import is_ferry

MARGIN = 0.1  # Degrees of latitude, some 11 km.
MARGIN_SHARE = 0.25  # Of the stops' extent, if that is more.


class Area(NamedTuple):
    """In tenths of a degree, so that tomorrow's stops in the same town have the same area."""

    south: int
    west: int
    north: int
    east: int  # Past 1800 across the date line.

    @classmethod
    def around(cls, points: Floats) -> Self:
        points = np.column_stack([points[:, 0], points[0, 1] + wrapped(points[:, 1] - points[0, 1])])
        scale = np.array([1, max(0.05, math.cos(math.radians(points[:, 0].mean())))])
        margin = max(MARGIN, MARGIN_SHARE * float((np.ptp(points, axis=0) * scale).max())) / scale
        corners = np.floor(10 * (points.min(axis=0) - margin)), np.ceil(10 * (points.max(axis=0) + margin))
        return cls(*np.concatenate(corners).astype(int).tolist())

    def holds(self, location: Any) -> bool:
        return bool(
            location.valid()
            and self.south <= 10 * location.lat <= self.north
            and (10 * location.lon - self.west) % 3600 <= self.east - self.west
        )

    def __str__(self) -> str:
        return "_".join(map(str, self))


def crop(source: Path, area: Area, target: Path) -> None:
    """A way that begins, ends or has its middle in the area is kept whole."""
    scratch = target.with_name(f"{target.name}.{os.getpid()}.pbf")
    with reading(str(source)) as osmium:
        mutable = osmium.osm.mutable
        places: dict[int, Any] = {}
        node_tags, ways, relations = {}, {}, []
        for item in road_objects(osmium, osmium.io.File(str(source), "pbf")):
            if item.is_node():
                if area.holds(item.location):
                    node_tags[item.id] = dict(item.tags)
            elif item.is_way():
                nodes, count = item.nodes, len(item.nodes)
                if count and any(area.holds(nodes[at].location) for at in (0, count // 2, count - 1)):
                    tags, located = dict(item.tags), [(node.ref, node.location) for node in nodes]
                    if "highway" in tags or is_ferry(tags):
                        places.update(located)
                        ways[item.id] = mutable.Way(id=item.id, nodes=[ref for ref, _ in located], tags=tags)
            elif item.is_relation() and item.tags["type"].startswith("restriction"):
                members = [(member.type, member.ref, member.role) for member in item.members]
                if any(kind == "w" and ref in ways for kind, ref, _ in members):
                    relations.append(mutable.Relation(id=item.id, members=members, tags=dict(item.tags)))
        try:
            with osmium.SimpleWriter(str(scratch), overwrite=True) as writer:
                for node in sorted(places):
                    if places[node].valid():
                        writer.add_node(
                            mutable.Node(id=node, location=places[node], tags=node_tags.get(node, {}))
                        )
                for item in (*ways.values(), *relations):
                    writer.add(item)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
