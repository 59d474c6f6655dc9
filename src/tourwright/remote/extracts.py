"""`--map download`: the smallest of Geofabrik's extracts that covers the stops, cut to their area."""

import hashlib
import json
import os
import re
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, unquote, urlsplit

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError
from tourwright.remote.cropping import Area, crop
from tourwright.remote.web import BrokenConnectionError, Server
from tourwright.writers.atomic import write_atomically

GEOFABRIK = "https://download.geofabrik.de"
FRESH = 30 * 86_400.0  # Seconds for which what was fetched is used without asking again.
MOST_BYTES = 2_000_000_000
TRIES = 4
CHUNK = 1 << 18


class Extract(NamedTuple):
    name: str
    path: str  # On the source.


def map_around(points: Floats, cache: Path) -> Path:
    source = Server(os.environ.get("TOURWRIGHT_MAP_SOURCE") or GEOFABRIK, "the source of maps")
    folder = cache / "extracts" / hashlib.sha256(source.base.encode()).hexdigest()[:8]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        index = _kept(folder / "index-v1.json", lambda file: _fetch_index(source, file))
        with source.understanding("Geofabrik's index"):
            extract = smallest_covering(json.loads(index.read_bytes())["features"], points, source.base)
        stem = re.sub(r"[^\w-]", "_", extract.path.removesuffix(".osm.pbf"))[-100:]
        whole = _kept(folder / f"{stem}.osm.pbf", lambda file: _download(source, extract, file))
        part = folder / f"{stem}.{Area.around(points)}.osm.pbf"
        if not part.exists():
            crop(whole, Area.around(points), part)
            _say(f"the roads around the stops are kept in {part}")
    except OSError as error:
        raise InputError(f"cannot hold the map: {error.strerror}", file=str(folder)) from None
    return part


def smallest_covering(features: list[Any], points: Floats, base: str) -> Extract:
    covering = []
    for feature in features:
        geometry, url = feature.get("geometry"), feature["properties"].get("urls", {}).get("pbf")
        if geometry and url:
            polygons = (
                geometry["coordinates"] if geometry["type"] == "MultiPolygon" else [geometry["coordinates"]]
            )
            rings = [[np.array(ring, dtype=np.float64)[:, :2] for ring in polygon] for polygon in polygons]
            if all(
                any(sum(_encloses(ring, point) for ring in polygon) % 2 for polygon in rings)
                for point in points
            ):
                area = sum(_area(polygon[0]) - sum(map(_area, polygon[1:])) for polygon in rings)
                # A mirror's index still names Geofabrik's own host, which the user did not ask for.
                path = (
                    url.removeprefix(f"{base}/")
                    if url.startswith(f"{base}/")
                    else urlsplit(url).path.lstrip("/")
                )
                covering.append((area, Extract(str(feature["properties"]["name"]), quote(unquote(path)))))
    if not covering:
        (south, west), (north, east) = points.min(axis=0), points.max(axis=0)
        raise InputError(
            f"no extract covers all the stops, which lie between {south:.2f}, {west:.2f} and "
            f"{north:.2f}, {east:.2f}; look for a stray one, or for swapped latitudes and longitudes"
        )
    return min(covering)[1]


def _encloses(ring: Floats, point: Floats) -> bool:
    (x, y), (to_x, to_y), (lat, lon) = ring.T, np.roll(ring, -1, axis=0).T, point
    crossed = (y > lat) != (to_y > lat)
    x, y, to_x, to_y = x[crossed], y[crossed], to_x[crossed], to_y[crossed]
    return bool(np.count_nonzero(lon < x + (lat - y) * (to_x - x) / (to_y - y)) % 2)


def _area(ring: Floats) -> float:
    x, y = ring[:, 0], np.sin(np.radians(ring[:, 1]))
    return float(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)))


def _kept(file: Path, fetch: Callable[[Path], None]) -> Path:
    if not file.exists() or time.time() - file.stat().st_mtime > FRESH:
        try:
            fetch(file)
        except InputError as fault:
            if not file.exists():
                raise
            warnings.warn(f"{fault}, so the old {file.name} is used", stacklevel=2)
    return file


def _fetch_index(source: Server, file: Path) -> None:
    content = _small_file(source, "index-v1.json")
    with source.understanding("Geofabrik's index"):
        smallest_covering(json.loads(content)["features"], np.zeros((0, 2)), source.base)
    write_atomically(file, content)


def _small_file(source: Server, path: str) -> bytes:
    status, content = source.read(path)
    if status != 200:
        raise InputError(f"{source.name} answered {status} for {path}")
    return content


def _download(source: Server, extract: Extract, file: Path) -> None:
    if not (found := re.match(rb"\s*([0-9a-fA-F]{32})\b", _small_file(source, f"{extract.path}.md5"))):
        raise InputError(f"{source.name} has no sound checksum for {extract.path}")
    checksum = found[1].decode().lower()
    if file.exists() and _md5(file) == checksum:
        file.touch()
        return
    # With the checksum in its name, what has arrived is never continued from another day's file.
    partial = file.with_name(f"{file.name}.{checksum}.part")
    for tried in range(1, TRIES + 1):
        try:
            _continue(source, extract, partial)
            break
        except BrokenConnectionError as fault:
            if tried == TRIES:
                raise InputError(f"{fault}; run the command again to go on from there") from None
    if _md5(partial) != checksum:
        partial.unlink()
        raise InputError(
            f"the map of {extract.name} does not match its checksum, so it was thrown away; try again"
        )
    partial.replace(file)
    for outdated in file.parent.glob(f"{file.name.partition('.')[0]}.*"):
        if outdated != file:
            outdated.unlink()


def _continue(source: Server, extract: Extract, partial: Path) -> None:
    from rich import progress
    from rich.console import Console

    done = partial.stat().st_size if partial.exists() else 0
    with source.open(extract.path, headers={"Range": f"bytes={done}-"} if done else {}) as reply:
        if reply.status == 416 and done:  # All of it has arrived already.
            return
        if reply.status not in (200, 206):
            raise InputError(f"{source.name} answered {reply.status} for {extract.path}")
        done *= reply.status == 206
        total = None if reply.length is None else done + reply.length
        _check_size(total or 0, extract)
        size = f"{total / 1e6:,.1f} MB" if total else "of unknown size"
        _say(f"downloading the map of {extract.name}, {size}")
        columns = progress.BarColumn(), progress.DownloadColumn(), progress.TimeRemainingColumn()
        bar = progress.Progress(
            *columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
        )
        with bar, partial.open("ab" if done else "wb") as file:
            task = bar.add_task("", total=total, completed=done)
            while True:
                with source.listening():
                    chunk = reply.read1(CHUNK)
                if not chunk:
                    break
                _check_size(done := done + file.write(chunk), extract)
                bar.update(task, completed=done)
    if done < (total or 0):
        raise BrokenConnectionError(f"{source.name} broke off after {done / 1e6:,.1f} MB")


def _check_size(size: int, extract: Extract) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"the smallest extract that covers the stops, {extract.name}, is past the limit of "
            f"{MOST_BYTES / 1e9:g} GB; look for a stray stop, or use --router"
        )


def _md5(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, lambda: hashlib.md5(usedforsecurity=False)).hexdigest()


def _say(text: str) -> None:
    print("".join(filter(str.isprintable, text)), file=sys.stderr)
