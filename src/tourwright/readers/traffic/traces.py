"""Reads GPS traces: a table with a fix in each row, a table with a whole trip in each row, or GPX tracks."""

import datetime
import json
import math
import os
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from tourwright.model.cells import decimal_mark
from tourwright.model.errors import InputError
from tourwright.model.table import Table
from tourwright.model.words import WORDS, column_key
from tourwright.probes.fixes import Fix
from tourwright.readers.files import XML_START
from tourwright.readers.safe_xml import parse_xml
from tourwright.readers.source import Source, warn
from tourwright.readers.tables.degrees import parse_angle
from tourwright.readers.tables.delimited import read_table
from tourwright.readers.tables.timestamps import parse_moment

INTERVAL = 15.0  # Seconds between the points of a polyline.
SHORTEST_INTERVAL = 0.01  # Seconds. No receiver is this fast.
# The earlier of two names wins.
NAMES = {
    "lat": WORDS["lat"],
    "lon": WORDS["lon"],
    "time": ("time", "timestamp", "datetime", "date time", "unix", "start unix", "start time", "start"),
    "vehicle": ("trip", "trip id", "trace", "track", "vehicle", "vehicle id", "device", "device id", "id"),
    "polyline": ("polyline", "polyline lon lat"),
}
TIME_FORMS = "Unix seconds, or a date and time such as 2025-03-31 08:15:00"


def read_traces(
    path: str | os.PathLike[str], *, interval: float = INTERVAL, zone: datetime.tzinfo = datetime.UTC
) -> list[list[Fix]]:
    """The fixes of each vehicle or trip, as the file has them. Times that name no zone are in `zone`."""
    source = Source.open(path)
    if not source.text.strip():
        raise source.error("is empty, so there are no traces")
    if XML_START.match(source.text):
        traces = _read_gpx(source, zone)
    else:
        table = read_table(source, lambda cells: bool(_roles(cells)))
        if not (roles := _roles(table.header or ())):
            raise source.error("needs the columns `time`, `lat` and `lon`, or `time` and `polyline`")
        if (long := table.widths > len(table.columns)).any():
            row = int(long.argmax())
            raise table.error(row, f"the row has {table.widths[row]} cells, not {len(table.columns)}")
        traces = (
            _read_trips(table, roles, interval, zone)
            if "polyline" in roles
            else _read_fixes(table, roles, zone)
        )
    if not any(traces):
        raise source.error("holds no GPS fixes")
    return traces


def _roles(header: Sequence[str]) -> dict[str, int]:
    keys = [column_key(title) for title in header]
    roles = {role: keys.index(name) for role, names in NAMES.items() for name in names[::-1] if name in keys}
    return roles if roles.keys() >= {"time", "lat", "lon"} or roles.keys() >= {"time", "polyline"} else {}


def _fix(time: str, lat: str, lon: str, zone: datetime.tzinfo, mark: str = ".") -> Fix:
    fix = Fix(_moment(time, zone, mark), parse_angle(lat, "lat"), parse_angle(lon, "lon"))
    for what, text, value, most in (("latitude", lat, fix.lat, 90), ("longitude", lon, fix.lon, 180)):
        if not abs(value) <= most:
            raise InputError(f"the {what} must be a number from -{most} to {most}, not {text[:40]!r}")
    return fix


def _moment(text: str, zone: datetime.tzinfo, mark: str = ".") -> float:
    if math.isnan(time := parse_moment(text, zone, mark)):
        raise InputError(f"the time must be {TIME_FORMS}, not {text[:40]!r}")
    return time


def _read_fixes(table: Table, roles: dict[str, int], zone: datetime.tzinfo) -> list[list[Fix]]:
    columns = [table.texts(roles[role]).tolist() for role in ("time", "lat", "lon")]
    vehicles = table.texts(roles["vehicle"]).tolist() if "vehicle" in roles else [""] * len(table)
    # An `id` that never repeats numbers the rows, not the vehicles.
    if len(set(vehicles)) == len(table):
        vehicles = [""] * len(table)
    mark = decimal_mark(table, [roles["lat"], roles["lon"]])
    traces = defaultdict(list)
    for row, (vehicle, time, lat, lon) in enumerate(zip(vehicles, *columns, strict=True)):
        try:
            traces[" ".join(vehicle.split())].append(_fix(time, lat, lon, zone, mark))
        except InputError as fault:
            raise table.error(row, fault.cause) from None
    steps = np.diff(np.unique([fix.time for fix in max(traces.values(), key=len, default=[])]))
    if len(steps) and np.median(steps) < SHORTEST_INTERVAL:
        raise table.error(0, f"the times seem to count days, as a spreadsheet's do; give {TIME_FORMS}")
    if "vehicle" not in roles and len({fix.time for fix in traces[""]}) < len(set(traces[""])):
        warn(
            table.file,
            "some times have several places; if these are several vehicles, add a `vehicle` column",
        )
    return list(traces.values())


def _read_trips(
    table: Table, roles: dict[str, int], interval: float, zone: datetime.tzinfo
) -> list[list[Fix]]:
    traces = []
    starts, lines = (table.texts(roles[role]).tolist() for role in ("time", "polyline"))
    for row, (start, line) in enumerate(zip(starts, lines, strict=True)):
        try:
            time = _moment(start, zone)
            traces.append(
                [Fix(time + at * interval, lat, lon) for at, (lon, lat) in enumerate(_points(line))]
            )
        except InputError as fault:
            raise table.error(row, fault.cause) from None
    return traces


def _points(line: str) -> list[list[float]]:
    try:
        points = np.array(json.loads(line or "[]"), dtype=np.float64)
        if points.shape != (0,) and not (points.shape[1:] == (2,) and (np.abs(points) <= (180, 90)).all()):
            raise ValueError
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise InputError(f"the polyline must be a JSON list of [lon, lat], not {line[:40]!r}") from None
    return list(points.tolist())


def _read_gpx(source: Source, zone: datetime.tzinfo) -> list[list[Fix]]:
    traces: list[list[Fix]] = []
    for track in parse_xml(source).walk("trk"):
        traces.append([])
        for point in track.walk("trkpt"):
            if (time := point.find("time")) is None:
                raise source.error("the track point has no <time>, so it gives no speed", point.line)
            try:
                lat, lon = (point.attributes.get(axis, "") for axis in ("lat", "lon"))
                traces[-1].append(_fix(time.text, lat, lon, zone))
            except InputError as fault:
                raise source.error(fault.cause, point.line) from None
    return traces
