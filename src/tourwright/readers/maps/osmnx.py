"""OSMnx's street graphs, from GraphML or from NetworkX.

OSMnx has already chosen the roads and their directions, and its graphs hold no turn restrictions.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from tourwright.model import values
from tourwright.model.errors import InputError
from tourwright.model.limits import LONGEST_SECONDS
from tourwright.model.metrics import great_circle
from tourwright.readers.safe_xml import Element, parse_xml
from tourwright.readers.source import Source
from tourwright.roads.network import profiles
from tourwright.roads.network.profiles import Profile
from tourwright.roads.network.streets import (
    KMH,
    LONGEST_ID,
    LONGEST_METERS,
    OSM_CREDIT,
    SIGNALS,
    UNSIGNED,
    Streets,
)

Attributes = Mapping[str, Any]
Edge = tuple[str, str, Attributes, int | None]  # With its line in the file.
Point = tuple[float, float]
TAGS = ("highway", "maxspeed", "junction", "tunnel", "name", "ref")


def read_graph(graph: Any, profile: Profile) -> Streets:
    if not all(hasattr(graph, part) for part in ("nodes", "edges", "is_directed")):
        raise InputError(f"a map must be a RoadMap, a file's path or a graph, not {type(graph).__name__}")
    nodes = {str(node): data for node, data in graph.nodes(data=True)}
    if len(nodes) < len(graph.nodes):
        raise InputError("two of the graph's nodes read the same as text, so an id cannot tell them apart")
    edges = [(str(tail), str(head), data, None) for tail, head, data in graph.edges(data=True)]
    return _streets(nodes, edges, graph.is_directed(), profile, lambda cause, _: InputError(cause))


def read_graphml(source: Source, profile: Profile) -> Streets:
    root = parse_xml(source)
    graph = root.find("graph")
    if root.tag != "graphml" or graph is None:
        raise source.error("is XML, but neither GraphML nor OpenStreetMap data", root.line)
    names = {key.attributes.get("id"): key.attributes.get("attr.name", "") for key in root.walk("key")}

    def data(element: Element) -> Attributes:
        return {names.get(item.attributes.get("key"), ""): item.text for item in element.walk("data")}

    nodes = {node.attributes.get("id", ""): data(node) for node in graph.walk("node")}
    edges = [
        (edge.attributes.get("source", ""), edge.attributes.get("target", ""), data(edge), edge.line)
        for edge in graph.walk("edge")
    ]
    return _streets(nodes, edges, graph.attributes.get("edgedefault") != "undirected", profile, source.error)


def _streets(
    nodes: Mapping[str, Attributes],
    edges: Sequence[Edge],
    directed: bool,
    profile: Profile,
    error: Callable[[str, int | None], InputError],
) -> Streets:
    if any(len(node) > LONGEST_ID for node in nodes):
        raise error(f"a node's id is past the limit of {LONGEST_ID} characters", None)
    try:
        points = _node_points(nodes)
    except InputError as fault:
        raise error(fault.cause, None) from None
    numbers = {node: number for number, node in enumerate(nodes)}
    bends: dict[tuple[Any, ...], range] = {}
    segments: list[tuple[float, ...]] = []
    names, timed = {"": 0}, False
    for tail, head, data, line in edges:
        try:
            if tail not in numbers or head not in numbers:
                raise InputError("the graph lacks one of its nodes")
            chain, shares, length = [numbers[tail], numbers[head]], [1.0], np.nan
            if points is not None:
                chain = _chain(chain, _geometry(data.get("geometry")), points, bends)
                line_points = np.array([points[node] for node in chain])
                lengths = great_circle(line_points[:-1], line_points[1:]) + 1e-9
                shares, length = (lengths / lengths.sum()).tolist(), float(lengths.sum())
            tags = _tags(data)
            meters, seconds, signed = _pace(data, tags, length, profile)
        except InputError as fault:
            raise error(f"the edge from {tail[:40]!r} to {head[:40]!r}: {fault.cause}", line) from None
        timed |= signed is None
        kind = profiles.kind_of(tags) | UNSIGNED * (signed is False)
        facts = profiles.rank(tags), kind, names.setdefault(profiles.street_name(tags), len(names))
        for way, parts in [(chain, shares), (chain[::-1], shares[::-1])][: 1 if directed else 2]:
            segments += [
                (*way[at : at + 2], meters * share, seconds * share, *facts) for at, share in enumerate(parts)
            ]
    tails, heads, all_meters, all_seconds, ranks, kinds, named = (
        np.array(segments, dtype=np.float64).reshape(-1, 7).T
    )
    signals = [numbers[node] for node, data in nodes.items() if str(data.get("highway")) == "traffic_signals"]
    return Streets(
        ids=np.array(list(nodes), dtype=str),
        junctions=np.arange(len(points or nodes)) < len(nodes),
        lat_lon=None if points is None else np.array(points),
        tail=tails.astype(np.int32),
        head=heads.astype(np.int32),
        meters=all_meters,
        seconds=all_seconds,
        rank=ranks.astype(np.int8),
        delays=None if timed or points is None else profile.delays,
        kind=(kinds + SIGNALS * np.isin(heads, signals)).astype(np.uint16),
        name=named.astype(np.int32),
        names=list(names),
        unknown=dict(profile.access.unknown.most_common()),
        credit=OSM_CREDIT if any("osmid" in edge[2] for edge in edges) else "",
    )


def _node_points(nodes: Mapping[str, Attributes]) -> list[Point] | None:
    if not any("x" in data or "lon" in data for data in nodes.values()):
        return None
    points = []
    for node, data in nodes.items():
        try:
            points.append(_point(data.get("y", data.get("lat")), data.get("x", data.get("lon"))))
        except InputError as fault:
            advice = "if the graph is projected, turn it back with osmnx.project_graph(G, to_latlong=True)"
            raise InputError(f"node {node!r}: {fault.cause}; {advice}") from None
    return points


def _point(lat: object, lon: object) -> Point:
    return values.number(lat, "the latitude", -90, 90), values.number(lon, "the longitude", -180, 180)


def _geometry(shape: Any) -> list[Point]:
    """From a Shapely line, or from its well-known text."""
    if hasattr(shape, "coords"):
        return [_point(point[1], point[0]) for point in shape.coords]
    if not values.is_given(shape):
        return []
    match = re.fullmatch(r"\s*LINESTRING[ ZM]*\(([^()]*)\)\s*", str(shape), re.IGNORECASE)
    pairs = [pair.split() for pair in match[1].split(",")] if match else [[]]
    if any(len(pair) < 2 for pair in pairs):
        raise InputError("its geometry is not a LINESTRING")
    return [_point(pair[1], pair[0]) for pair in pairs]


def _chain(
    ends: list[int], shape: list[Point], points: list[Point], bends: dict[tuple[Any, ...], range]
) -> list[int]:
    """The nodes along an edge. Its bends become nodes without ids, shared with the edge that runs back."""
    if len(shape) > 2 and shape[0] != points[ends[0]] and shape[-1] == points[ends[0]]:
        shape = shape[::-1]
    inner = shape[1:-1]
    if (back := bends.pop((*ends[::-1], *inner[::-1]), None)) is not None:
        return [ends[0], *reversed(back), ends[1]]
    fresh = bends[(*ends, *inner)] = range(len(points), len(points) + len(inner))
    points += inner
    return [ends[0], *fresh, ends[1]]


def _tags(data: Attributes) -> dict[str, str]:
    """Where OSMnx merged several ways into one edge, a tag is a list, or the text of one."""
    texts = {key: str(data[key]) for key in TAGS if values.is_given(data.get(key))}
    return {
        key: re.sub(r"[\"']?, [\"']?", ";", text.strip("[]\"'")) if text.startswith("[") else text
        for key, text in texts.items()
    }


def _pace(
    data: Attributes, tags: dict[str, str], length: float, profile: Profile
) -> tuple[float, float, bool | None]:
    """Metres, seconds, and whether a tag gave the limit: None if the edge has a time of its own.

    `travel_time` and `speed_kph` are what OSMnx works out for cars.
    """
    given = {key: value for key, value in data.items() if values.is_given(value)}
    for key in ("length", "meters"):
        length = values.number(given[key], f"`{key}`", 0, LONGEST_METERS) if key in given else length
    for key in ("seconds", "travel_time")[: 2 if profile.name == "car" else 1]:
        if key in given:
            return length, values.number(given[key], f"`{key}`", 0, LONGEST_SECONDS), None
    if np.isnan(length):
        raise InputError("it has no `seconds`, `travel_time` or `length`")
    signed: bool | None
    speed, signed = profile.speed(tags)
    if profile.name == "car" and "speed_kph" in given:
        speed, signed = values.number(given["speed_kph"], "`speed_kph`", 0.1, 1000), None
    return length, values.number(length * KMH / speed, "its time", 0, LONGEST_SECONDS), signed
