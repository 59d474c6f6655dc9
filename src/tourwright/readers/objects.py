"""Problems from Python objects."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Set
from typing import Any

from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.readers.options import ReadOptions


def as_problem(
    stops: Any, *, weight: str | Callable[..., float] | None = None, nodes: Iterable[Hashable] | None = None
) -> Problem:
    """`weight` names a graph's cost, and `nodes` are those of its nodes to visit."""
    return as_stops(stops, weight=weight, nodes=nodes).require_costs()


def as_stops(
    stops: Any,
    options: ReadOptions | None = None,
    *,
    weight: str | Callable[..., float] | None = None,
    nodes: Iterable[Hashable] | None = None,
) -> Problem:
    """As `as_problem`, but stops that have only a map's nodes are allowed."""
    if isinstance(stops, Problem) and weight is None and nodes is None:
        return stops
    from tourwright.readers import files, frames, graphs, records, router_replies
    from tourwright.readers.geo import geojson

    options = options or ReadOptions()
    if graphs.is_graph(stops):
        return graphs.read_graph(stops, weight, nodes)
    if weight is not None or nodes is not None:
        raise InputError("weight= and nodes= are for graphs only")
    if isinstance(stops, str | os.PathLike) or files.is_open_file(stops):
        return files.read_with(stops, options)
    if frames.is_frame(stops):
        return frames.read_frame(stops, options)
    if isinstance(stops, Iterator | Set) or type(stops) is type({}.values()):
        stops = list(stops)
    if getattr(getattr(stops, "dtype", None), "names", None):
        stops = {name: stops[name] for name in stops.dtype.names}
    if geojson.looks_like_geojson(content := getattr(stops, "__geo_interface__", stops)):
        return geojson.read_geojson(content, options)
    if isinstance(stops, Mapping):
        if (reply := router_replies.read_reply(stops, options, None, "")) is not None:
            return reply
        whole = isinstance(stops.get("stops", stops.get("vehicles")), list) or "distance_matrix" in stops
        document = records.read_document(stops, options, None, "") if whole else None
        return records.read_mapping(stops, options) if document is None else document
    if (
        options.by_address
        and isinstance(stops, list | tuple)
        and all(isinstance(stop, str) for stop in stops)
    ):
        stops = [{"address": stop} for stop in stops]
    if isinstance(stops, list | tuple) and stops and _is_described(stops[0]):
        return records.read_items(stops, options)
    return Problem.from_points(stops)


def _is_described(stop: Any) -> bool:
    """Whether a stop is more than bare coordinates."""
    if hasattr(stop, "_fields"):
        from tourwright.readers.tables.columns import is_stop_header

        return is_stop_header(stop._fields)
    if isinstance(stop, list | tuple) and len(stop) > 1:
        return isinstance(stop[0], str) and not isinstance(stop[1], str)
    return isinstance(stop, Mapping) or hasattr(stop, "geom_type")
