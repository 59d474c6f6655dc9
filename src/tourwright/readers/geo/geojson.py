"""Reads GeoJSON (RFC 7946): each point is a stop."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from tourwright.model.cells import parse_number
from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.readers.geo.features import Places
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import warn
from tourwright.readers.systems import in_degrees

LINES = ("LineString", "MultiLineString")
TYPES = ("FeatureCollection", "Feature", "GeometryCollection", "Point", "MultiPoint", "Polygon", *LINES)
TAKEOUT_KEYS = {"google_maps_url", "Google Maps URL"}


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
    lines, takeout = (
        [],
        any(_is_takeout(_mapping(_mapping(each).get("properties"))) for each in features[:100]),
    )
    for number, feature in enumerate(features, 1):
        feature = _mapping(feature)
        fields = {"id": feature["id"]} if feature.get("id") is not None else {}
        properties = _mapping(feature.get("properties"))
        properties = _from_takeout(properties) if takeout else properties
        fields |= {key: value for key, value in properties.items() if value is not None or key not in fields}
        parts = list(_parts(feature.get("geometry", feature)))
        points = [position for kind, position in parts if kind == "Point"]
        if takeout and points == [[0, 0]]:
            places.add_fault(number, fields, "Google gave this place no position")
        elif points:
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
    # Before the RFC, a file could name its system.
    system = _mapping(_mapping(whole.get("crs")).get("properties")).get("name")
    sample = np.array([list(map(parse_number, position)) for position in places.positions[:1000]]).reshape(
        -1, 2
    )
    projected = isinstance(system, str) and options.crs is None and not in_degrees(system, sample)
    if projected:
        code = re.sub(r".*EPSG\D*(?:[\d.]+\D)?(\d+)$", r"EPSG:\1", str(system))[:60]
        warn(
            file,
            f"{code} is projected, so costs are straight lines in its own unit; "
            f"--crs {code} gives true metres",
        )
    return places.problem(options, name, projected=projected)


def _is_takeout(properties: Mapping[str, Any]) -> bool:
    place = _mapping(properties.get("location", properties.get("Location")))
    return bool(TAKEOUT_KEYS & properties.keys() or {"address", "Address"} & place.keys())


def _from_takeout(properties: Mapping[str, Any]) -> dict[str, Any]:
    """Google's saved places keep their name and address one level down."""
    fields = {key: value for key, value in properties.items() if key.lower() != "location"}
    place = {
        key.lower(): value
        for key, value in _mapping(properties.get("location", properties.get("Location"))).items()
    }
    name = (
        fields.pop("Title", None) or place.get("name") or place.get("business name") or place.get("address")
    )
    return {"name": name, "address": place.get("address")} | fields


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
