"""Stops in plain lists and dictionaries, whether from JSON or from Python."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tourwright.model.errors import InputError
from tourwright.model.ids import made_distinct
from tourwright.model.problem import Problem
from tourwright.model.table import cell_text
from tourwright.readers.geo.geojson import looks_like_geojson, read_geojson
from tourwright.readers.options import ReadOptions
from tourwright.readers.router_replies import read_reply
from tourwright.readers.source import warn
from tourwright.readers.tables.columns import is_stop_header
from tourwright.readers.tables.matrices import read_matrix
from tourwright.readers.tables.pairs import is_condensed, looks_like_pairs, read_condensed, read_pairs
from tourwright.readers.tables.rows import table_of_records
from tourwright.readers.tables.stops import read_stops

STOP_LISTS = ("stops", "points", "locations", "places", "cities", "nodes", "coordinates", "data", "items")
MATRICES = ("matrix", "costs", "distances", "distance_matrix", "durations", "time_matrix")
FLEET_KEYS = ("num_vehicles", "demands", "vehicle_capacities", "time_windows", "pickups_deliveries")
LABELS = ("ids", "names", "labels")


def read_json(content: Any, options: ReadOptions, file: str, name: str) -> Problem:
    if looks_like_geojson(content) or options.format == "geojson":
        return read_geojson(content, options, file, name)
    if (problem := read_reply(content, options, file, name)) is not None:
        return problem
    if isinstance(content, dict):
        if "order" in content and "cost" in content:
            raise InputError("this is an answer, not a problem; give it to --initial", file=file)
        if (problem := read_document(content, options, file, name)) is not None:
            return problem
        lists = [key for key, value in content.items() if _is_rows(value) or _is_records(value)]
        lists = [key for key in STOP_LISTS if key in lists or isinstance(content.get(key), dict)] or lists
        if lists and not is_stop_header(list(content)):
            if len(lists) > 1 and lists[0] not in STOP_LISTS:
                raise InputError(f'both {lists[0]!r} and {lists[1]!r} are lists; call one "stops"', file=file)
            content = content[lists[0]]
            if looks_like_geojson(content):
                return read_geojson(content, options, file, name)
    if isinstance(content, dict):
        return replace(read_mapping(content, options, file, name), keys=None)
    if not isinstance(content, list):
        raise InputError("the JSON must hold a list of stops", file=file)
    flat = content and all(isinstance(item, int | float) for item in content)
    if flat and is_condensed(table := table_of_records([{"": item} for item in content], file)):
        return read_condensed(table, options, name)
    square = (
        _is_rows(content)
        and options.format is None
        and all(_is_sequence(row) and len(row) == len(content) for row in content)
    )
    if options.format == "matrix" or (
        _is_rows(content) and len(content) == len(content[0]) > 3 and options.format not in ("stops", "pairs")
    ):
        return _matrix(content, None, options, file, name)
    if square and len(content) > 1 and not any(row[at] for at, row in enumerate(content)):
        warn(
            file,
            "the rows were read as points, but their diagonal is 0; if they are costs, give --format matrix",
        )
    if options.format == "pairs" or (_is_records(content) and options.format is None and not options.columns):
        rows = [dict(enumerate(item, 1)) if _is_sequence(item) else _record(item) for item in content]
        if options.format == "pairs" or looks_like_pairs(table_of_records(rows[:5000], file)):
            return read_pairs(table_of_records(rows, file), options, name)
    return read_items(content, options, file, name)


def read_document(
    content: Mapping[Any, Any], options: ReadOptions, file: str | None, name: str
) -> Problem | None:
    """A VROOM request, or a matrix with its stops or labels. None for anything else."""
    if _is_records(content.get("vehicles")) and ("jobs" in content or "shipments" in content):
        from tourwright.readers.vroom import read_vroom

        return read_vroom(content, options, file, name)
    if not (keys := [key for key in MATRICES if _is_rows(content.get(key))]):
        return None
    kinds = {"duration" if key in ("durations", "time_matrix") else "distance": key for key in reversed(keys)}
    if (key := options.costs or keys[0]) not in keys and key not in kinds:
        raise InputError(f"there are no costs {key!r}; there are {', '.join(keys)}", file=file)
    key = kinds.get(key, key)
    if len(keys) > 1 and options.costs is None:
        warn(file, f"the costs are those of {key!r}; --costs {keys[1]} takes the other")
    if unused := [other for other in FLEET_KEYS if content.get(other) not in (None, 1, [])]:
        warn(
            file,
            f"{', '.join(map(repr, unused))} went unused: this plans one vehicle, "
            "and takes its stops' hours from `stops`",
        )
    return _with_depot(_with_stops(content, key, options, file, name), content, file)


def _with_depot(problem: Problem, content: Mapping[Any, Any], file: str | None) -> Problem:
    """As in OR-Tools' data model, a number is a position from 0."""
    given = {
        key: content[key][0]
        for key in ("starts", "ends")
        if _is_sequence(content.get(key)) and len(content[key]) == 1
    }
    depot, last = content.get("depot", given.get("starts")), given.get("ends")
    try:
        return (
            problem if depot is None else replace(problem, depot=depot, last=None if last == depot else last)
        )
    except InputError as fault:
        raise InputError(fault.cause, file=file) from None


def _with_stops(
    content: Mapping[Any, Any], key: str, options: ReadOptions, file: str | None, name: str
) -> Problem:
    labels = next((content[key] for key in LABELS if isinstance(content.get(key), list)), None)
    costs = _matrix(content[key], labels, options, file, name)
    if not _is_records(stops := content.get("stops", [])):
        return costs
    if len(stops) != len(costs):
        raise InputError(f"the matrix has {len(costs):,} rows, but there are {len(stops):,} stops", file=file)
    records = list(map(_record, stops))
    if labels is not None:
        records = [{"id": id} | record for id, record in zip(costs.ids, records, strict=True)]
    # A key that a stop leaves out is no prize, where a blank cell would be a forgotten one.
    records = (
        [record | {"prize": record.get("prize", 0)} for record in records]
        if any("prize" in record for record in records)
        else records
    )
    faults = {
        row: "it is not a record of fields" for row, stop in enumerate(stops) if not isinstance(stop, Mapping)
    }
    return read_stops(
        table_of_records([record or {"id": None} for record in records], file),
        options,
        name,
        faults,
        costs.matrix,
    )


def read_items(
    items: Sequence[Any], options: ReadOptions, file: str | None = None, name: str = ""
) -> Problem:
    """Each item is a record of fields, a point, or a name followed by a point."""
    return _read(list(map(_record, items)), options, file, name)


def read_mapping(
    stops: Mapping[Any, Any], options: ReadOptions, file: str | None = None, name: str = ""
) -> Problem:
    """From a name to a point or a record; from a column's name to its values; or a matrix by names."""
    values = list(stops.values())
    titles = list(map(str, stops))
    if all(map(_is_sequence, values)) and len(set(map(len, values))) == 1 and _names_columns(titles, options):
        return _read(
            [dict(zip(titles, row, strict=True)) for row in zip(*values, strict=True)], options, file, name
        )
    ids = made_distinct(map(cell_text, titles))
    if values and all(isinstance(row, Mapping) and row.keys() <= stops.keys() for row in values):
        rows = [[row.get(key) for key in stops] for row in values]
        return replace(_matrix(rows, ids, options, file, name), keys=list(stops))
    records = [_record(value) for value in values]
    label = "key" if any("id" in record for record in records) else "id"
    options = replace(options, columns={"id": label, **(options.columns or {})})
    problem = _read(
        [{label: id} | record for id, record in zip(ids, records, strict=True)], options, file, name
    )
    return problem if problem.left_out else replace(problem, keys=list(stops))


def _names_columns(titles: list[str], options: ReadOptions) -> bool:
    """Stops may be called "x", "y" and "z" too, but a table has no column called "a" or "w"."""
    letters = {title.lower() for title in titles if len(title) == 1}
    return is_stop_header(titles, options.columns) and letters <= set("xyz")


def _read(records: list[dict[Any, Any]], options: ReadOptions, file: str | None, name: str) -> Problem:
    faults = {
        row: "it is neither a point nor a record of fields"
        for row, record in enumerate(records)
        if not record
    }
    if records and len(faults) == len(records):
        raise InputError(f"item 1: {faults[0]}", file=file)
    return read_stops(table_of_records(records, file), options, name, faults)


def _record(item: Any) -> dict[Any, Any]:
    if hasattr(item, "_asdict"):
        item = item._asdict()
    if isinstance(item, Mapping):
        record: dict[Any, Any] = {}
        for key, value in item.items():
            if isinstance(value, Mapping) and is_stop_header(list(map(str, value))):
                record |= {
                    f"{key} {inner}" if inner in item else inner: part for inner, part in value.items()
                }
            else:
                record[key] = value
        return record
    if getattr(item, "geom_type", None) == "Point":
        item = next(iter(item.coords), ())
    if not _is_sequence(item):
        return {}
    item = list(item)
    if len(item) == 2 and _is_sequence(item[1]):
        item = [str(item[0]), *item[1]]
    named = len(item) > 2 and isinstance(item[0], str) and not all(isinstance(part, str) for part in item)
    titles = ["name"] * named + ["x", "y", "z"]
    return dict(zip(titles, item, strict=False)) if 2 <= len(item) - named <= 3 else {}


def _matrix(
    rows: Any, labels: list[Any] | None, options: ReadOptions, file: str | None, name: str
) -> Problem:
    if not _is_rows(rows) or any(not _is_sequence(row) or len(row) != len(rows) for row in rows):
        raise InputError("a matrix must be a list of n lists of n costs", file=file)
    if labels is not None and len(labels) != len(rows):
        raise InputError(f"the matrix has {len(rows):,} rows but {len(labels):,} labels", file=file)
    ids = [cell_text(label) for label in labels or range(1, len(rows) + 1)]
    table = table_of_records(
        [dict(enumerate([id, *row])) for id, row in zip(ids, rows, strict=True)], file, counted_in="row"
    )
    return read_matrix(replace(table, header=("", *ids)), options, name)


def _is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _is_rows(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], list)


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)
