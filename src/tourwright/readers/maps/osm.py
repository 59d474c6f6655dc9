"""OpenStreetMap extracts, as PBF or XML."""

import math
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.model.errors import InputError, import_extra
from tourwright.model.metrics import great_circle
from tourwright.readers.maps.restrictions import Junctions, Restriction
from tourwright.roads.network import quantities
from tourwright.roads.network.profiles import Passage, Profile, Side, is_ferry, rank, street_name
from tourwright.roads.network.streets import CLOSED, KMH, OSM_CREDIT, SIGNALS, Streets

NODE_KEYS = (
    "barrier",
    "highway",
    "railway",
    "crossing",
    "traffic_calming",
    "maxheight",
    "maxwidth",
    "maxweight",
)
MODE_KEYS = ("access", "vehicle", "motor_vehicle", "motorcar", "bicycle", "foot")
# They differ from way to way and decide nothing. Without them most ways have the same tags as many others.
IDLE_KEYS = ("name", "ref", "source", "note", "created_by", "old_name", "alt_name", "wikidata", "wikipedia")
MOST_MISSING = 0.1  # The share of its nodes that a PBF extract may lack before it is searched again.
SIDE = [("speed", "f8"), ("level", "i1"), ("kind", "u2")]
WAY = [
    ("id", "i8"),
    ("size", "i8"),
    ("rank", "i1"),
    ("name", "i4"),
    ("duration", "f8"),
    ("on", SIDE),
    ("back", SIDE),
]


@dataclass
class _Extract:
    refs: "array[int]" = field(default_factory=lambda: array("q"))  # The nodes of every way, end to end.
    ways: list[tuple[Any, ...]] = field(default_factory=list)
    names: dict[str, int] = field(default_factory=lambda: {"": 0})
    restrictions: list[Restriction] = field(default_factory=list)
    node_tags: dict[int, dict[str, str]] = field(default_factory=dict)


def read_osm(path: str, kind: str, profile: Profile) -> Streets:
    """`kind` is osmium's name for the format, such as "pbf" or "osm.gz"."""
    with reading(path) as osmium:
        objects = road_objects(osmium, osmium.io.File(path, kind))
        extract = _scan(objects, profile)
        refs = np.frombuffer(extract.refs, dtype=np.int64)
        ids, nodes = np.unique(refs, return_inverse=True)
        lat_lon = node_places(osmium, path, kind, objects.node_location_storage, ids)
    found = ~np.isnan(lat_lon[:, 0])
    if not found.any() and len(ids):
        raise InputError("has ways but none of their nodes; export the nodes too", file=path)
    ways = np.array(extract.ways, dtype=WAY)
    way = np.repeat(np.arange(len(ways)), ways["size"])
    # An extract cuts ways at its edge, which leaves nodes missing.
    at = np.flatnonzero(
        (np.diff(way) == 0) & found[nodes[:-1]] & found[nodes[1:]] & (nodes[:-1] != nodes[1:])
    )
    lengths = np.bincount(way[at], great_circle(lat_lon[nodes[at]], lat_lon[nodes[at + 1]]), len(ways))
    on, back = (at[ways[side]["speed"][way[at]] > 0] for side in ("on", "back"))
    used, ends = np.unique(nodes[np.concatenate([on, back + 1, on + 1, back])], return_inverse=True)
    tail, head = ends.astype(np.int32).reshape(2, -1)
    sides = np.concatenate([ways["on"][way[on]], ways["back"][way[back]]])
    ids, lat_lon, way = ids[used], lat_lon[used], way[np.concatenate([on, back])]
    meters = great_circle(lat_lon[tail], lat_lon[head])
    timetabled = ways["duration"][way] * meters / np.maximum(lengths[way], 1e-9)
    seconds, marks = np.where(timetabled > 0, timetabled, meters * KMH / sides["speed"]), sides["kind"].copy()
    last = np.cumsum(ways["size"]) - 1
    vias = np.isin(ways["id"], [via for restriction in extract.restrictions for via in restriction.via_ways])
    way_ends = np.column_stack([refs[(last - ways["size"] + 1)[vias]], refs[last[vias]]])
    junctions = Junctions(
        ids, tail, head, ways["id"][way], dict(zip(ways["id"][vias].tolist(), way_ends.tolist(), strict=True))
    )
    banned = [run for restriction in extract.restrictions for run in junctions.banned(restriction)]
    gate, passages = np.zeros(len(tail), dtype=np.int8), dict(_passages(extract, ids, profile))
    for segment in np.flatnonzero(np.isin(ids, list(passages))[head]).tolist():
        passage = passages[int(ids[head[segment]])]
        applies = passage.side != ("backward" if segment < len(on) else "forward")
        gate[segment] = passage.level % CLOSED
        seconds[segment] += passage.seconds * applies
        marks[segment] |= passage.kind if applies else passage.kind & ~SIGNALS
    banned += [
        run
        for node, passage in passages.items()
        if passage.level == CLOSED
        for run in junctions.through(node)
    ]
    return Streets(
        ids=ids,
        junctions=np.zeros(len(ids), dtype=bool),
        lat_lon=lat_lon,
        tail=tail,
        head=head,
        meters=meters,
        seconds=seconds,
        rank=ways["rank"][way],
        delays=profile.delays,
        kind=marks,
        level=sides["level"].copy(),
        gate=gate,
        name=ways["name"][way],
        names=list(extract.names),
        banned=banned,
        credit=OSM_CREDIT,
        unknown=dict(profile.access.unknown.most_common()),
    )


@contextmanager
def reading(path: str) -> Iterator[Any]:
    """Gives osmium, and turns its errors into ours."""
    osmium = import_extra("osmium", "roads")
    try:
        yield osmium
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(f"is not sound OpenStreetMap data: {error}", file=path) from None


def road_objects(osmium: Any, file: Any) -> Any:
    """Passes over whatever has no bearing on the roads, but keeps the location of every node."""
    processor = osmium.FileProcessor(file).with_locations()
    keys = {
        osmium.osm.NODE: (*NODE_KEYS, *MODE_KEYS, *(f"{key}:conditional" for key in MODE_KEYS)),
        osmium.osm.WAY: ("highway", "route"),
        osmium.osm.RELATION: ("type",),
    }
    for kind, wanted in keys.items():
        processor.with_filter(osmium.filter.KeyFilter(*wanted).enable_for(kind))
    return processor


def _scan(objects: Any, profile: Profile) -> _Extract:
    extract, unknown = _Extract(), profile.access.unknown
    known: dict[tuple[tuple[str, str], ...], tuple[tuple[Side, Side], list[str]]] = {}
    for item in objects:
        if item.deleted:
            continue
        tags = dict(item.tags)
        if item.is_way():
            key = tuple(pair for pair in tags.items() if pair[0] not in IDLE_KEYS)
            if key not in known:
                known[key] = profile.sides_and_faults(tags)
            sides, faults = known[key]
            for fault in faults:
                unknown[fault] += 1
            if (sides[0].speed or sides[1].speed) and len(item.nodes):
                extract.refs.extend([node.ref for node in item.nodes])
                name = extract.names.setdefault(street_name(tags), len(extract.names))
                extract.ways.append(
                    (item.id, len(item.nodes), rank(tags), name, _duration(tags, profile), *sides)
                )
        elif item.is_node():
            extract.node_tags[item.id] = tags
        elif item.is_relation() and tags["type"].startswith("restriction"):
            members = [(member.role, member.type, member.ref) for member in item.members]
            starts, nodes, ways, ends = (
                [ref for *kind, ref in members if kind == sought]
                for sought in (["from", "w"], ["via", "n"], ["via", "w"], ["to", "w"])
            )
            for rule in profile.turn_rules(tags, via_ways=len(nodes) != 1):
                if (restriction := Restriction(rule, starts, nodes, ways, ends)).is_whole:
                    extract.restrictions.append(restriction)
                else:
                    unknown["restriction without its from, via or to"] += 1
    return extract


def _duration(tags: dict[str, str], profile: Profile) -> float:
    if not is_ferry(tags) or "duration" not in tags:
        return math.nan
    if math.isnan(seconds := quantities.duration(tags["duration"].strip())):
        profile.access.note("duration", tags)
    return seconds


def _passages(extract: _Extract, ids: Integers, profile: Profile) -> Iterator[tuple[int, Passage]]:
    tagged = np.array(list(extract.node_tags), dtype=np.int64)
    for node in tagged[np.isin(tagged, ids)].tolist():
        if (passage := profile.passage(extract.node_tags[node]))[:3] != Passage()[:3]:
            yield node, passage


def node_places(osmium: Any, path: str, kind: str, store: Any, ids: Integers) -> Floats:
    """Of these nodes, whose ids are sorted. NaN for one that the file lacks."""
    lat_lon = _locate(store, ids)
    missing = np.isnan(lat_lon[:, 0])
    if missing.any() and (kind != "pbf" or ids[0] < 0 or missing.mean() > MOST_MISSING):
        nodes = osmium.FileProcessor(osmium.io.File(path, kind), osmium.osm.NODE)
        lat_lon[missing] = _search(nodes, ids[missing])
    return lat_lon


def _locate(store: Any, ids: Integers) -> Floats:
    """NaN for a node that osmium's store lacks."""
    places = array("d")
    for node in ids.tolist():
        try:
            location = store.get(node if node > 0 else 0)
            places.extend(
                (location.lat, location.lon) if location.valid() and node > 0 else (math.nan, math.nan)
            )
        except KeyError:
            places.extend((math.nan, math.nan))
    return np.array(places).reshape(-1, 2)


def _search(nodes: Any, ids: Integers) -> Floats:
    """The store needs nodes to be sorted and to have positive ids. Overpass and editors break those rules."""
    wanted = set(ids.tolist())
    places = {node.id: (node.lat, node.lon) for node in nodes if node.id in wanted and node.location.valid()}
    return np.array([places.get(node, (np.nan, np.nan)) for node in ids.tolist()])
