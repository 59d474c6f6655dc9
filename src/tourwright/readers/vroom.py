"""A VROOM request with one vehicle: its jobs, shipments, windows and break.

The format is that of VROOM's docs/API.md. What Tourwright does not model is refused by its name.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tourwright.model import checks, values
from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError
from tourwright.model.hours import parse_break
from tourwright.model.limits import MOST_MATRIX_STOPS
from tourwright.model.problem import Problem
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import warn
from tourwright.readers.tables.rows import table_of_records
from tourwright.readers.tables.stops import read_stops

TASK_KEYS = {"id", "description", "location", "location_index", "service", "time_windows"}
KEYS = {
    "request": {"vehicles", "jobs", "shipments", "matrices", "matrix", "options"},
    "vehicle": {
        "id",
        "description",
        "profile",
        "start",
        "start_index",
        "end",
        "end_index",
        "time_window",
        "breaks",
    },
    "break": {"id", "description", "service", "time_windows"},
    "job": TASK_KEYS,
    "shipment": {"pickup", "delivery"},
    "pickup": TASK_KEYS,
    "delivery": TASK_KEYS,
    "profile": {"durations", "distances"},
}
NEUTRAL = {"speed_factor": 1}  # Other keys ask for nothing when they are empty or zero.

Record = dict[str, Any]


def read_vroom(request: Mapping[str, Any], options: ReadOptions, file: str | None, name: str) -> Problem:
    try:
        _checked(request, "request")
        if len(request["vehicles"]) != 1:
            raise InputError(
                f"there are {len(request['vehicles']):,} `vehicles`, and Tourwright plans for one"
            )
        vehicle = _checked(request["vehicles"][0], "vehicle")
        ends, tasks = _ends(vehicle, file), _tasks(request)
        records = [ends[0], *tasks, *ends[1:]]
        if len(records) > MOST_MATRIX_STOPS:
            raise InputError(f"{len(records):,} stops are past the limit of {MOST_MATRIX_STOPS:,}")
        matrix, rest = _matrix(request, vehicle, records), _break(vehicle)
    except InputError as fault:
        raise InputError(fault.cause, file=file) from None
    unused = {
        "type",
        "task",
        "index",
        *(("lat", "lon") if any("lat" not in stop for stop in records) else ()),
    }
    if "lat" in unused and matrix is None:
        unplaced = next(stop["id"] for stop in records if "lat" not in stop)
        raise InputError(f"{unplaced!r} has no `location`, and there is no matrix", file=file)
    rows = [{key: value for key, value in stop.items() if key not in unused} for stop in records]
    problem = read_stops(table_of_records(rows, file, counted_in="stop"), options, name, matrix=matrix)
    echoed = {
        "vehicle": vehicle.get("id", 1),
        "break": vehicle["breaks"][0].get("id", 1) if rest else None,
        "stops": {stop["id"]: (stop["type"], stop.get("task"), stop.get("index")) for stop in records},
    }
    last = len(problem) - 1 if len(ends) == 2 else None
    return replace(
        problem, unit=problem.unit if matrix is None else "s", last=last, _break=rest, _vroom=echoed
    )


def _checked(part: Any, kind: str) -> Mapping[str, Any]:
    if not isinstance(part, Mapping):
        raise InputError(f"a {kind} must be an object, not {values.shown(part)}")
    for key, value in part.items():
        asks = any(value) if isinstance(value, list) else value and value != NEUTRAL.get(key)
        if key not in KEYS[kind] and (
            asks or (key.startswith("max_") and value == 0) or (key == "skills" and value)
        ):
            which = f"{kind} {values.shown(part['id'])}" if "id" in part else f"the {kind}"
            raise InputError(f"{which} has `{key[:40]}`, which Tourwright does not model; remove it to go on")
    return part


def _listed(part: Mapping[str, Any], key: str) -> list[Any]:
    if not isinstance(items := part.get(key) or [], list):
        raise InputError(f"`{key}` must be a list, not {values.shown(items)}")
    return items


def _place(location: Any, index: Any, what: str) -> Record:
    place: Record = (
        {} if index is None else {"index": values.whole_number(index, f"the index of {what}", 0, 2**31)}
    )
    if location is None:
        return place
    if not isinstance(location, list) or len(location) != 2:
        raise InputError(f"the location of {what} must be [lon, lat], not {values.shown(location)}")
    return place | {"lat": location[1], "lon": location[0]}


def _ends(vehicle: Mapping[str, Any], file: str | None) -> list[Record]:
    start, end = (
        _place(vehicle.get(end), vehicle.get(f"{end}_index"), f"the {end}") for end in ("start", "end")
    )
    if not (start or end):
        raise InputError("the vehicle has neither a `start` nor an `end`")
    if not (start and end):
        flags = "--open --start start" if start else "--open --end start"
        warn(
            file,
            f"the vehicle has one end, so the tour is a loop; {flags} frees the other, as VROOM does",
        )
    if vehicle.get("profile") not in (None, "car", "driving-car") and "index" not in (start or end):
        warn(
            file,
            f"the profile {values.shown(vehicle['profile'])} is unused; --profile chooses a map's",
        )
    first = {"id": "start", "type": "start", "hours": vehicle.get("time_window")} | (start or end)
    return [first, {"id": "end", "type": "end"} | end] if start and end and start != end else [first]


def _tasks(request: Mapping[str, Any]) -> list[Record]:
    def task(part: Any, kind: str) -> Record:
        part = _checked(part, kind)
        number = values.identifier(part.get("id"), f"the `id` of a {kind}")
        record = {"id": number if kind == "job" else f"{kind} {number}", "type": kind, "task": part["id"]}
        given = {
            "name": part.get("description"),
            "service": part.get("service"),
            "hours": part.get("time_windows"),
        }
        record |= _place(part.get("location"), part.get("location_index"), f"{kind} {number}")
        return record | {key: value for key, value in given.items() if value is not None}

    tasks = [task(job, "job") for job in _listed(request, "jobs")]
    for shipment in _listed(request, "shipments"):
        pickup, delivery = (
            task(_checked(shipment, "shipment").get(kind), kind) for kind in ("pickup", "delivery")
        )
        tasks += [pickup, delivery | {"after": [pickup["id"]]}]
    return tasks


def _matrix(request: Mapping[str, Any], vehicle: Mapping[str, Any], records: list[Record]) -> Floats | None:
    durations, profile = request.get("matrix"), str(vehicle.get("profile", "car"))
    if (matrices := request.get("matrices")) is not None:
        if not isinstance(matrices, Mapping) or profile not in matrices:
            raise InputError(f"`matrices` has none for the vehicle's profile {values.shown(profile)}")
        if (durations := _checked(matrices[profile], "profile").get("durations")) is None:
            raise InputError(f"the matrices of {values.shown(profile)} have no `durations`")
    if durations is None:
        return None
    whole = checks.matrix(durations)
    for stop in records:
        if not stop.get("index", len(whole)) < len(whole):
            raise InputError(f"{stop['id']!r} needs an index into the matrix, below {len(whole):,}")
    rows = [stop["index"] for stop in records]
    return np.asarray(whole[np.ix_(rows, rows)])


def _break(vehicle: Mapping[str, Any]) -> Any:
    if len(breaks := _listed(vehicle, "breaks")) > 1:
        raise InputError(f"the vehicle has {len(breaks)} `breaks`, and Tourwright models one")
    if not breaks or not _checked(breaks[0], "break").get("service"):
        return None
    windows = _listed(breaks[0], "time_windows") or [vehicle.get("time_window") or [0, values.LATEST_TIME]]
    if len(windows) > 1 or not isinstance(windows[0], list):
        raise InputError("the break must have one pair of `time_windows`: Tourwright models no more")
    return parse_break([breaks[0]["service"], *windows[0]])
