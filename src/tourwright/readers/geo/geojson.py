"""Reads GeoJSON (RFC 7946): each point is a stop."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.readers.geo.features import Places
from tourwright.readers.options import ReadOptions

LINES = ("LineString", "MultiLineString")
TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "Point", "MultiPoint", "Polygon", *LINES)
# Before the RFC, a file could name its system. EPSG numbers those in degrees from 4000 to 4999.
IN_DEGREES = re.compile(r"CRS:?8[34]|WGS ?84$|\b4\d{3}\b", re.I)


def looks_like_geojson(content: Any) -> bool:
    first = content[0] if isinstance(content, list) and content else content
    parts = ("features", "geometry", "geometries", "coordinates")
    return isinstance(first, Mapping) and first.get("type") in TYPES and any(part in first for part in parts)


def read_geojson(content: Any, options: ReadOptions, file: str | None = None, name: str = "") -> Problem:
    whole = content if isinstance(content, Mapping) else {"features": content}
    features = whole.get("features", [whole])
    if not isinstance(features, list | tuple):
        raise InputError('this is not GeoJSON: it has no list of "features"', file=file)
    places = Places(file, "feature")
    lines = []
    for number, feature in enumerate(features, 1):
        feature = _mapping(feature)
        fields = {"id": feature["id"]} if feature.get("id") is not None else {}
        fields |= _mapping(feature.get("properties"))
        parts = list(_parts(feature.get("geometry", feature)))
        points = [position for kind, position in parts if kind == "Point"]
        if points:
            _add(places, number, fields, points)
        elif parts and all(kind == "LineString" for kind, _ in parts):
            lines.append((number, [position for _, line in parts for position in _listed(line)]))
        else:
            places.add_fault(
                number, fields, f"it is a {parts[0][0]}, not a point" if parts else "it has no geometry"
            )
    if places.records:
        places.warn_of_lines(len(lines))
    else:
        for number, positions in lines:
            _add(places, number, {}, positions)
    system = _mapping(_mapping(whole.get("crs")).get("properties")).get("name")
    return places.problem(options, name, projected=isinstance(system, str) and not IN_DEGREES.search(system))


def _add(places: Places, number: int, fields: dict[str, Any], positions: list[Any]) -> None:
    for count, position in enumerate(positions, 1):
        own = fields | {"id": f"{fields['id']} ({count})"} if count > 1 and "id" in fields else fields
        if len(_listed(position)) >= 2:
            places.add(number, own, position[0], position[1])
        else:
            places.add_fault(number, own, "its coordinates are not a longitude and a latitude")


def _parts(geometry: Any) -> Iterator[tuple[str, Any]]:
    """The type and the coordinates of each simple shape."""
    geometry = _mapping(geometry)
    kind = str(geometry.get("type", "Feature"))[:40]
    if kind == "GeometryCollection":
        for member in _listed(geometry.get("geometries")):
            yield from _parts(member)
    elif kind.startswith("Multi"):
        yield from ((kind.removeprefix("Multi"), part) for part in _listed(geometry.get("coordinates")))
    elif kind != "Feature":
        yield kind, geometry.get("coordinates")


def _mapping(value: Any) -> Mapping[str, Any]:
    return value if isinstance(value, Mapping) else {}


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else []
