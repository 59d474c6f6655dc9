"""The matrices that OSRM, Openrouteservice, Valhalla and Google reply with."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tourwright.model.errors import InputError
from tourwright.model.limits import MOST_MATRIX_STOPS
from tourwright.model.problem import Problem
from tourwright.model.values import LENGTH_UNITS
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import warn
from tourwright.readers.tables.rows import table_of_records
from tourwright.readers.tables.stops import read_stops

Place = dict[str, Any]


class Reply(NamedTuple):
    service: str
    distances: Any  # Rows, with None where there is no way. None if it has none.
    durations: Any
    unit: str  # Of the distances.
    sources: list[Place]  # Empty if it does not say.
    destinations: list[Place]


def read_reply(content: Any, options: ReadOptions, file: str | None, name: str) -> Problem | None:
    """None for anything else."""
    if (parse := _parser(content)) is None:
        return None
    try:
        reply = parse(content)
        given = {"distance": reply.distances, "duration": reply.durations}
        tables = {kind: np.array(rows, dtype=np.float64) for kind, rows in given.items() if rows is not None}
    except InputError as fault:
        raise InputError(fault.cause, file=file) from None
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(
            "this looks like a router's matrix, but it is damaged or holds an error", file=file
        ) from None
    tables = {kind: table for kind, table in tables.items() if not np.isnan(table).all()}
    kind = options.costs or next(iter(tables), "")
    if kind not in tables:
        raise InputError(
            f"{reply.service}'s reply has no table of {kind or 'cost'}s; "
            f"it has {' and '.join(tables) or 'none'}",
            file=file,
        )
    matrix = np.where(np.isnan(tables[kind]), np.inf, tables[kind])
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not _same(reply.sources, reply.destinations):
        cause = "its sources are not its destinations, so it has no tour"
        raise InputError(f"{cause}; ask {reply.service} for the same places as both", file=file)
    if len(tables) > 1 and options.costs is None:
        warn(file, f"the costs are {reply.service}'s distances; --costs duration takes its times")
    problem, places = Problem.from_matrix(matrix, name=name), reply.sources or reply.destinations
    if len(places) == len(matrix) and any(places):
        problem = read_stops(
            table_of_records(places, file), replace(options, columns=None), name, None, matrix
        )
    return replace(
        problem, unit="s" if kind == "duration" else reply.unit, _read=f"{reply.service}'s {kind}s"
    )


def _parser(content: Any) -> Callable[[Any], Reply] | None:
    if isinstance(content, list):
        return (
            _google_routes
            if content and isinstance(content[0], Mapping) and "condition" in content[0]
            else None
        )
    keys = content.keys() if isinstance(content, Mapping) else set()
    if "sources_to_targets" in keys:
        return _valhalla
    if {"rows", "origin_addresses"} <= keys:
        return _google
    return _osrm if keys & {"durations", "distances"} and keys & {"sources", "code", "metadata"} else None


def _osrm(content: Any) -> Reply:
    """Openrouteservice's is the same, with a unit."""

    def places(key: str) -> list[Place]:
        return [
            _place(each.get("name"), *each.get("location", (None, None))[1::-1]) if each else {}
            for each in content.get(key) or ()
        ]

    unit = LENGTH_UNITS[content.get("metadata", {}).get("query", {}).get("units", "m")]
    service = "Openrouteservice" if "metadata" in content else "OSRM"
    return Reply(
        service,
        content.get("distances"),
        content.get("durations"),
        unit,
        places("sources"),
        places("destinations"),
    )


def _valhalla(content: Any) -> Reply:
    def places(key: str) -> list[Place]:
        given = content.get(key) or [{}]
        listed = given[0] if isinstance(given[0], list) else given  # Older versions have one more list.
        return [_place(each.get("name"), each.get("lat"), each.get("lon")) for each in listed if each]

    rows = content["sources_to_targets"]
    distances, durations = (
        rows.get(whole) if isinstance(rows, Mapping) else [[cell.get(part) for cell in row] for row in rows]
        for whole, part in (("distances", "distance"), ("durations", "time"))
    )
    return Reply(
        "Valhalla",
        distances,
        durations,
        LENGTH_UNITS[content.get("units", "km")],
        places("sources"),
        places("targets"),
    )


def _google(content: Any) -> Reply:
    def table(*keys: str) -> list[list[Any]]:
        return [
            [next((cell[key]["value"] for key in keys if key in cell), None) for cell in row["elements"]]
            for row in content["rows"]
        ]

    ends = (
        [_place(address) for address in content[key]] for key in ("origin_addresses", "destination_addresses")
    )
    return Reply("Google", table("distance"), table("duration_in_traffic", "duration"), "m", *ends)


def _google_routes(content: Any) -> Reply:
    """It leaves out each field that is 0."""
    pairs = np.array(
        [(cell.get("originIndex", 0), cell.get("destinationIndex", 0)) for cell in content], dtype=np.int64
    )
    if pairs.min() < 0 or pairs.max() >= MOST_MATRIX_STOPS or (pairs.max(axis=0) + 1).prod() > 4 * len(pairs):
        raise ValueError
    distances, durations = np.full((2, *(pairs.max(axis=0) + 1)), np.nan)
    measured = any("distanceMeters" in cell for cell in content)
    for pair, cell in zip(map(tuple, pairs), content, strict=True):
        if cell["condition"] == "ROUTE_EXISTS":
            distances[pair] = cell.get("distanceMeters", 0 if measured else None)
            durations[pair] = float(cell.get("duration", "nan").removesuffix("s"))
    return Reply("Google", distances, durations, "m", [], [])


def _place(name: Any, lat: Any = None, lon: Any = None) -> Place:
    return {
        key: value for key, value in {"name": name, "lat": lat, "lon": lon}.items() if value not in (None, "")
    }


def _same(sources: list[Place], destinations: list[Place]) -> bool:
    """A place may snap a little differently as a destination."""

    def near(a: Place, b: Place) -> bool:
        if all(isinstance(each.get(key), int | float) for each in (a, b) for key in ("lat", "lon")):
            return bool(max(abs(a[key] - b[key]) for key in ("lat", "lon")) < 0.001)
        return a == b

    return not (sources and destinations) or (
        len(sources) == len(destinations) and all(map(near, sources, destinations))
    )
