"""Finds a map's format and hands it to that format's reader."""

from pathlib import Path

from tourwright.model.errors import InputError
from tourwright.model.options import Vehicle
from tourwright.readers.source import Source
from tourwright.roads.network.profiles import Profile
from tourwright.roads.network.streets import Streets

HEAD = 4096


def read_map(path: str, vehicle: Vehicle, profile: Profile | None = None) -> Streets:
    profile = profile or Profile.of(vehicle)
    if Path(path).is_file() and (kind := osm_kind(path)):
        from tourwright.readers.maps.osm import read_osm

        return read_osm(path, kind, profile)
    source = Source.open(path)
    require_tags(vehicle, path)
    if source.text.lstrip().startswith("<"):
        from tourwright.readers.maps.osmnx import read_graphml

        return read_graphml(source, profile)
    from tourwright.readers.maps.edge_list import read_edge_list

    return read_edge_list(source)


def require_tags(vehicle: Vehicle, path: str | None = None) -> None:
    if limits := vehicle.limits():
        raise InputError(
            f"{limits[0]} needs the tags of an OpenStreetMap file, which this map lacks", file=path
        )


def osm_kind(path: str) -> str | None:
    """osmium's name for the format. osmium reads these files itself, so they are never held in memory."""
    with Path(path).open("rb") as file:
        head = file.read(HEAD)
    if b"OSMHeader" in head[:32] or path.lower().endswith(".pbf"):
        return "pbf"
    if head.startswith(b"BZh") and path.lower().endswith(".bz2"):
        return "osm.bz2"
    if head.startswith(b"\x1f\x8b"):
        return "osm.gz" if path.lower().endswith((".osm.gz", ".xml.gz")) else None
    # Dropping zero bytes lets UTF-16 show its letters too.
    return "osm" if b"<osm" in head.replace(b"\0", b"") or path.lower().endswith(".osm") else None
