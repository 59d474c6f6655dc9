"""Coordinate systems."""

import re
from typing import Any

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError, import_extra
from tourwright.model.values import shown

WGS84 = re.compile(r"CRS:?84$|WGS ?84$|(^|\D)4326$", re.I)


def to_degrees(points: Floats, system: object, file: str | None) -> Floats:
    """Latitudes and longitudes, from east and north. Infinite where the system does not reach."""
    if WGS84.search(str(system).strip()):
        return points[:, 1::-1]
    pyproj = import_extra("pyproj", "gis")
    try:
        transformer = pyproj.Transformer.from_crs(
            pyproj.CRS.from_user_input(_coded(system)), 4326, always_xy=True
        )
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"{shown(system)} is no known coordinate system; give --crs, such as EPSG:25832", file=file
        ) from None
    # pyproj takes an array of one for a number, at which NumPy warns.
    east, north = points.T if len(points) > 1 else points.T.tolist()
    return np.column_stack(transformer.transform(east, north)[::-1])


def in_degrees(system: str, points: Floats) -> bool:
    """Without pyproj, or for a system that it does not know, the values decide."""
    if WGS84.search(system):
        return True
    try:
        import pyproj

        return bool(pyproj.CRS.from_user_input(_coded(system)).is_geographic)
    except (ImportError, RuntimeError):
        return not (np.abs(points) > (360, 90)).any()


def _coded(system: object) -> Any:
    """A PROJ string could name a file to open, so only codes, names and well-known text are taken."""
    if "=" in (text := str(system).strip()) and not re.fullmatch(r"(?s)[A-Z_]+\[.*\]", text):
        return ""
    return int(text) if text.isdecimal() else text


def system_name(system: object) -> str:
    """Of well-known text, only the name."""
    named = re.match(r'[A-Z_]+\["([^"]*)', str(system))
    return (named[1] if named else str(system))[:60]
