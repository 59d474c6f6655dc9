"""Reads Shapefiles and GeoPackages, through GDAL."""

import math
import struct
import tempfile
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from tourwright.model.errors import InputError, import_extra
from tourwright.model.limits import MOST_DOCUMENT_CELLS
from tourwright.model.problem import Problem
from tourwright.readers.archive import Archive
from tourwright.readers.geo.features import Places
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import SHAPEFILE_MARK, Source, chosen_part

PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
SHAPES = {2: "line", 3: "polygon", 5: "line", 6: "polygon"}  # By their numbers in well-known binary.
MULTIPOINT_HEAD, POINT_SIZE = 9, 21


def read_shapefile(source: Source, options: ReadOptions) -> Problem:
    if source.path is None:
        raise source.error("is one part of a Shapefile; give a zip that has its .shx, .dbf and .prj too")
    beside = (source.path.with_suffix(spelling) for part in PARTS[1:] for spelling in (part, part.upper()))
    parts = {path.suffix.lower(): Source.open(path).data for path in beside if path.is_file()}
    return _read(source, parts | {".shp": source.data}, options)


def read_zipped_shapefile(archive: Archive, options: ReadOptions) -> Problem:
    source, stems = archive.source, [name[:-4] for name in archive.names if name.lower().endswith(".shp")]
    stem = _layer(source, stems, options)
    names = [name for name in archive.names if name[:-4] == stem and name[-4:].lower() in PARTS]
    parts = {PurePath(name).suffix.lower(): archive.read(name) for name in names}
    if not parts.get(".shp", b"").startswith(SHAPEFILE_MARK):
        raise source.error(f"{stem}.shp is not a Shapefile")
    return _read(source, parts, replace(options, sheet=None))


def read_geopackage(source: Source, options: ReadOptions) -> Problem:
    return _read(source, {".gpkg": source.data}, options)


def _layer(source: Source, names: list[str], options: ReadOptions, preferred: list[str] | None = None) -> str:
    if options.sheet is not None:
        return chosen_part(source, names, options.sheet, "layer")
    if not names:
        raise source.error("has no layer of points")
    chosen, *others = preferred or names
    if others:
        source.warn(f"read the layer {chosen!r}; --sheet chooses another, such as {others[0]!r}")
    return chosen


def _read(source: Source, parts: Mapping[str, bytes], options: ReadOptions) -> Problem:
    """GDAL sees only these parts, under names of ours, so no file can lead it to another."""
    pyogrio = import_extra("pyogrio", "gis")
    if ".shp" in parts and ".shx" not in parts:
        raise source.error("this Shapefile lacks its .shx; keep its parts together")
    if ".shp" in parts and ".dbf" not in parts:
        source.warn("this Shapefile lacks its .dbf, so its points have no names")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pyogrio")
        for suffix, data in parts.items():
            Path(folder, f"stops{suffix}").write_bytes(data)
        path = Path(folder, "stops.shp" if ".shp" in parts else "stops.gpkg")
        try:
            kinds = {name: kind for name, kind in pyogrio.list_layers(path).tolist() if kind}
            layer = _layer(source, list(kinds), options, [name for name in kinds if "Point" in kinds[name]])
            most = source.cell_limit(MOST_DOCUMENT_CELLS) // (
                len(pyogrio.read_info(path, layer=layer)["fields"]) + 10
            )
            encoding = options.encoding if ".shp" in parts else None
            facts, _, shapes, columns = pyogrio.raw.read(
                path,
                layer=layer,
                encoding=encoding,
                force_2d=True,
                max_features=most + 1,
                datetime_as_string=True,
            )
        except InputError:
            raise
        except (RuntimeError, ValueError, LookupError) as error:
            raise source.error(f"cannot be read: {str(error).replace(folder, '')[:200]}") from None
    if len(shapes) > most:
        raise source.error(f"has more than the limit of {source.cell_limit(MOST_DOCUMENT_CELLS):,} cells")
    places = Places(source.name, "feature")
    for number, (shape, *cells) in enumerate(
        zip(shapes, *(column.tolist() for column in columns), strict=True), 1
    ):
        _add(places, number, dict(zip(facts["fields"].tolist(), cells, strict=True)), shape)
    system = options.crs or facts["crs"]
    if system is None or "Undefined" in str(system)[:40]:
        points = np.array([position for position in places.positions if None not in position]).reshape(-1, 2)
        system = 4326 if (np.abs(points) <= (180, 90)).all() else None
        source.warn(
            "names no coordinate system, so it was read as "
            f"{'degrees' if system else 'a plane'}; --crs gives one"
        )
    return places.problem(replace(options, crs=system), source.stem, projected=True)


def _add(places: Places, number: int, fields: dict[str, Any], shape: bytes | None) -> None:
    if shape is None:
        return places.add_fault(number, fields, "it has no geometry")
    order = "<" if shape[0] else ">"
    kind = struct.unpack_from(f"{order}I", shape, 1)[0]
    starts = {1: [0], 4: list(range(MULTIPOINT_HEAD, len(shape), POINT_SIZE))}.get(kind)
    if not starts:
        cause = f"it is a {SHAPES.get(kind, 'collection')}, not a point; make points of it in your GIS first"
        return places.add_fault(number, fields, cause)
    for start in starts:
        east, north = struct.unpack_from(f"{order}2d", shape, start + 5)
        if math.isnan(east):
            places.add_fault(number, fields, "it has no geometry")
        else:
            places.add(number, fields, east, north)
