"""From a request's stops to a problem, and from a problem to stops that the page can draw."""

import base64
import gzip
import io
import warnings
import zipfile
import zlib
from typing import Any

import numpy as np

from tourwright.model.errors import InputError
from tourwright.model.hours import hours_text
from tourwright.model.problem import Problem
from tourwright.model.results.tour import Tour
from tourwright.readers.files import ZIP_MARK, read_bytes
from tourwright.readers.objects import as_stops
from tourwright.readers.road_stops import load_stops
from tourwright.roads.network.graph import Network
from tourwright.roads.planning.snapping import Snapper
from tourwright.server import limits
from tourwright.server.requests import Source, Upload
from tourwright.writers.pictures.layout import Layout

GZIP_MARK = b"\x1f\x8b"
PLANE_DEGREES = 0.05  # The size at which stops that are not on the Earth are drawn.


def problem_of(source: Source) -> Problem:
    """Its stops may have only a map's nodes, and so no costs."""
    if (source.file is None) == (source.stops is None and source.matrix is None):
        raise InputError("give exactly one of `stops`, `matrix` and `file`, or a `matrix` with its `stops`")
    if source.matrix is not None and source.stops is not None:
        return as_stops({"matrix": source.matrix, "stops": [stop.given() for stop in source.stops]})
    if source.file is not None:
        return read_upload(source.file)
    if source.matrix is not None:
        return Problem.from_matrix(
            [[np.inf if cost is None else cost for cost in row] for row in source.matrix]
        )
    return as_stops([stop.given() for stop in source.stops or ()])


def read_upload(upload: Upload) -> Problem:
    try:
        data = base64.b64decode(upload.base64, validate=True)
    except ValueError:
        raise InputError("the content is not valid base64", file=upload.name) from None
    if _unpacked_size(data) > limits.LARGEST_UNPACKED:
        limit = f"{limits.LARGEST_UNPACKED // 10**6} MB"
        raise InputError(f"unpacks to more than the limit of {limit}", file=upload.name)
    problem = read_bytes(
        upload.name, data, limits.MOST_FILE_STOPS, limits.MOST_FILE_CELLS, skip_bad_rows=upload.skip_bad_rows
    )
    check_size(problem, limits.MOST_FILE_STOPS, "a file")
    for row in problem.left_out:
        warnings.warn(f"left out {row}", stacklevel=1)
    return problem


def check_size(problem: Problem, most: int, what: str) -> None:
    if len(problem) > most:
        raise InputError(f"{len(problem):,} stops are past the server's limit of {most:,} for {what}")


def preview(problem: Problem, network: Network) -> dict[str, Any]:
    places = problem.lat_lon
    if not problem.has_costs:
        stops = load_stops(problem)[1]
        if network.lat_lon is None:
            raise InputError("neither these stops nor the map have coordinates, so they cannot be drawn")
        snapper = Snapper(network, stops)
        places = np.array([snapper.locate(stop).lat_lon(network) for stop in stops])
    on_earth = places is not None
    if places is None:
        every_stop = Tour(
            problem=problem, positions=np.arange(len(problem), dtype=np.int32), closed=False, cost=0
        )
        layout = Layout.of(every_stop)
        places = layout.fitted(PLANE_DEGREES).stops[:, ::-1] * (-1, 1)
        if layout.note:
            warnings.warn(layout.note, stacklevel=1)
    records: list[dict[str, Any]] = [
        {"id": id, "lat": lat, "lon": lon}
        for id, (lat, lon) in zip(problem.ids, places.tolist(), strict=True)
    ]
    for record, name in zip(records, problem.names or (), strict=False):
        record |= {"name": name[: limits.LONGEST_TEXT]} if name else {}
    for key, column in (("prize", problem.prizes), ("service", problem.service)):
        for record, value in zip(records, () if column is None else column.tolist(), strict=False):
            record |= {key: value} if np.isfinite(value) else {}
    for record, hours in zip(records, problem.hours or (), strict=False):
        record |= {"hours": hours_text(hours, True)} if hours and on_earth else {}
    for record, earlier in zip(records, problem.after or (), strict=False):
        record |= {"after": [problem.ids[first] for first in earlier]} if earlier else {}
    box = network.bounds
    inside = (
        box is not None
        and ((places >= np.add(box[:2], -0.005)) & (places <= np.add(box[2:], 0.005))).all(axis=1).mean()
        > 0.5
    )
    plain = problem.matrix is None and problem.penalties is None and problem.required is None
    plain = plain and problem.last is None and not (problem._break or problem._unread)
    return {
        "stops": records,
        "start": problem.ids[problem.depot],
        "on_earth": on_earth,
        "on_map": bool(on_earth and inside),
        "editable": on_earth
        and plain
        and problem.metric != "GEO"
        and len(problem) <= limits.MOST_LISTED_STOPS,
    }


def _unpacked_size(data: bytes) -> int:
    """Found without unpacking much more than the limit. The reader reports any damage."""
    try:
        if data.startswith(GZIP_MARK):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.LARGEST_UNPACKED + 1)
        if data.startswith(ZIP_MARK) and len(data) <= limits.LARGEST_UNPACKED:
            return sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile):
        pass
    return len(data)
