"""Stops for the roads, from whatever `tw.solve` takes."""

import os
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from tourwright.model.errors import InputError
from tourwright.model.limits import LONGEST_SECONDS
from tourwright.model.problem import Problem
from tourwright.readers.objects import as_stops
from tourwright.readers.options import ReadOptions
from tourwright.roads.stops import MOST_STOPS, Stop, problem_of

FIELDS = {field.name for field in fields(Stop)} | {"opens", "closes"}


def load_stops(source: Any, options: ReadOptions | None = None) -> tuple[Problem, list[Stop]]:
    """Bare pairs are latitude and longitude."""
    records = source if isinstance(source, list | tuple) else ()
    if records and all(isinstance(record, Mapping) and record.keys() <= FIELDS for record in records):
        # Unlike the rows of a table, some of these may have a node and others coordinates.
        _check_count(len(records))
        stops = [Stop.of(record, str(row)) for row, record in enumerate(records, 1)]
        return problem_of(stops), stops
    problem = as_stops(source, options)
    _check_count(len(problem))
    problem._require("service")
    given_as_pairs = not isinstance(source, Problem | str | os.PathLike) and problem.table is None
    if given_as_pairs and problem.matrix is None and problem.metric == "euclidean":
        problem = replace(problem, metric="great-circle")
    lat_lon = problem.lat_lon
    stops = []
    for position in range(len(problem)):
        node = (problem.nodes[position] if problem.nodes else "") or None
        if node is None and lat_lon is None:
            raise problem.error(
                position,
                "on a map, a stop needs `lat` and `lon`, or `node` (--columns "
                "lat=y,lon=x names others, and --crs converts x and y)",
            )
        service = 0.0 if problem.service is None else float(problem.service[position])
        if not 0 <= service <= LONGEST_SECONDS:
            raise problem.error(position, f"the service must take from 0 to {LONGEST_SECONDS:,.0f} seconds")
        lat, lon = (None, None) if lat_lon is None else lat_lon[position].tolist()
        name = problem.names[position] or None if problem.names else None
        hours = problem.hours[position] or None if problem.hours else None
        after = (
            tuple(problem.ids[first] for first in problem.after[position]) or None if problem.after else None
        )
        stops.append(Stop(problem.ids[position], name, node, lat, lon, service, hours, after))
    return problem, stops


def _check_count(count: int) -> None:
    if count > MOST_STOPS:
        raise InputError(f"{count:,} stops on a map are past the limit of {MOST_STOPS:,}")
