"""OpenStreetMap extracts, as PBF or XML."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tourwright.model.arrays import Floats, Integers, Nodes
from tourwright.model.errors import InputError, import_extra
from tourwright.model.metrics import great_circle
from tourwright.roads.network.profiles import Profile, rank
from tourwright.roads.network.ragged import Groups
from tourwright.roads.network.streets import KMH, OSM_CREDIT, Streets


@dataclass(frozen=True)
class _Restriction:
    only: bool
    u_turn: bool
    from_ways: list[int]
    via: int
    to_ways: list[int]


@dataclass
class _Extract:
    refs: "array[int]" = field(default_factory=lambda: array("q"))  # The nodes of every way, end to end.
    ways: list[tuple[int, int, float, float, int]] = field(default_factory=list)  # Id, size, speeds, rank.
    restrictions: list[_Restriction] = field(default_factory=list)
    barriers: list[int] = field(default_factory=list)


def read_osm(path: str, kind: str, profile: Profile) -> Streets:
    """`kind` is osmium's name for the format, such as "pbf" or "osm.gz"."""
    osmium = import_extra("osmium", "roads")
    try:
        extract = _scan(osmium, osmium.io.File(path, kind), profile)
        ids, nodes = np.unique(np.frombuffer(extract.refs, dtype=np.int64), return_inverse=True)
        lat_lon = _locate(osmium, osmium.io.File(path, kind), ids)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(f"is not sound OpenStreetMap data: {error}", file=path) from None
    found = ~np.isnan(lat_lon[:, 0])
    if not found.any() and len(ids):
        raise InputError("has ways but none of their nodes; export the nodes too", file=path)
    ways = np.array(
        extract.ways, dtype=[("id", "i8"), ("size", "i8"), ("on", "f8"), ("back", "f8"), ("rank", "i1")]
    )
    way = np.repeat(ways, ways["size"])
    same_way = np.diff(np.repeat(np.arange(len(ways)), ways["size"])) == 0
    # An extract cuts ways at its edge, which leaves nodes missing.
    at = np.flatnonzero(same_way & found[nodes[:-1]] & found[nodes[1:]] & (nodes[:-1] != nodes[1:]))
    on, back = at[way["on"][at] > 0], at[way["back"][at] > 0]
    used, ends = np.unique(nodes[np.concatenate([on, back + 1, on + 1, back])], return_inverse=True)
    tail, head = ends.astype(np.int32).reshape(2, -1)
    ids, lat_lon, way = ids[used], lat_lon[used], way[np.concatenate([on, back])]
    meters = great_circle(lat_lon[tail], lat_lon[head])
    return Streets(
        ids=ids,
        junctions=np.zeros(len(ids), dtype=bool),
        lat_lon=lat_lon,
        tail=tail,
        head=head,
        meters=meters,
        seconds=meters * KMH / np.concatenate([way["on"][: len(on)], way["back"][len(on) :]]),
        rank=way["rank"].copy(),
        credit=OSM_CREDIT,
        banned=np.array(list(_banned(extract, ids, tail, head, way["id"])), dtype=np.int32).reshape(-1, 2),
    )


def _scan(osmium: Any, file: Any, profile: Profile) -> _Extract:
    extract = _Extract()
    wanted = (
        osmium.filter.KeyFilter(key).enable_for(kind)
        for key, kind in (
            ("barrier", osmium.osm.NODE),
            ("highway", osmium.osm.WAY),
            ("type", osmium.osm.RELATION),
        )
    )
    processor = osmium.FileProcessor(file)
    for keep in wanted:
        processor.with_filter(keep)
    for item in processor:
        tags = dict(item.tags)
        if item.is_way():
            on, back = profile.way_speeds(tags)
            if on or back:
                extract.refs.extend([node.ref for node in item.nodes])
                extract.ways.append((item.id, len(item.nodes), on, back, rank(tags)))
        elif item.is_node():
            if profile.blocks(tags):
                extract.barriers.append(item.id)
        elif item.is_relation() and (rule := profile.restriction(tags)):
            members = [(member.role, member.type, member.ref) for member in item.members]
            from_ways, via, to_ways = (
                [ref for *kind, ref in members if kind == sought]
                for sought in (["from", "w"], ["via", "n"], ["to", "w"])
            )
            if len(via) == 1 and to_ways:
                extract.restrictions.append(
                    _Restriction(
                        rule.startswith("only_"), rule.endswith("_u_turn"), from_ways, via[0], to_ways
                    )
                )
    return extract


def _locate(osmium: Any, file: Any, ids: Integers) -> Floats:
    """NaN for a node that the file lacks.

    osmium's own store of locations needs nodes to come before their ways and to have positive ids. Files from
    Overpass and from editors break those rules.
    """
    places: dict[int, tuple[float, float]] = {}
    wanted = set(ids.tolist())
    for node in osmium.FileProcessor(file, osmium.osm.NODE):
        if node.id in wanted and (location := node.location).valid():
            places[node.id] = (location.lat, location.lon)
    return np.array([places.get(node, (np.nan, np.nan)) for node in ids.tolist()]).reshape(-1, 2)


def _banned(
    extract: _Extract, ids: Integers, tail: Nodes, head: Nodes, way: Integers
) -> Iterator[tuple[int, int]]:
    entering, leaving = Groups.of(head, len(ids)), Groups.of(tail, len(ids))

    def turns_at(node_id: int) -> list[tuple[int, int]]:
        node = int(np.searchsorted(ids, node_id))
        if node == len(ids) or ids[node] != node_id:
            return []
        return [(into, out) for into in entering[node].tolist() for out in leaving[node].tolist()]

    for barrier in extract.barriers:
        yield from ((into, out) for into, out in turns_at(barrier) if head[out] != tail[into])
    for rule in extract.restrictions:
        turns = [(into, out) for into, out in turns_at(rule.via) if way[into] in rule.from_ways]
        named = [(into, out) for into, out in turns if way[out] in rule.to_ways]
        if len(named) > 1 and rule.from_ways == rule.to_ways:
            # A way that runs through the junction leads into itself twice: straight on, and turning round.
            named = [(into, out) for into, out in named if (head[out] == tail[into]) == rule.u_turn]
        if not rule.only:
            yield from named
        elif named:  # An "only" into a road that the map lacks would leave no way on.
            yield from (turn for turn in turns if turn not in named)
