"""Turns a map's segments into a `Network`: links, turns, times, and an order in which to contract them."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from tourwright.model.arrays import Floats, Integers, Nodes
from tourwright.model.errors import InputError, import_extra
from tourwright.roads._kernels import contract
from tourwright.roads.network.chains import Numbering, chains
from tourwright.roads.network.delays import segment_seconds, surroundings, turn_seconds
from tourwright.roads.network.graph import Network, Shortcuts
from tourwright.roads.network.hierarchy import Hierarchy
from tourwright.roads.network.ragged import Groups, ranges
from tourwright.roads.network.spatial import Grid
from tourwright.roads.network.streets import MINOR, NO_TURNING, Streets
from tourwright.roads.network.turns import effective_levels, legal_moves, sparse_graph, turn_graph


def prepare(streets: Streets, name: str) -> Network:
    if len(streets.tail) == 0:
        raise InputError("has no roads that this profile may use", file=name)
    segments, link_first = chains(streets)
    moves, original = legal_moves(streets, segments, link_first)
    segments = segments[ranges(link_first[original], link_first[original + 1])[0]]
    link_first = np.append(0, np.cumsum(np.diff(link_first)[original])).astype(np.int32)
    into, out = segments[link_first[moves.into + 1] - 1], segments[link_first[moves.out]]
    seconds, delay, turn_round = streets.seconds, np.zeros(len(into)), np.zeros(MINOR + 1)
    if streets.delays is not None:
        around, turn_round = surroundings(streets), np.array(streets.delays.turn_round, dtype=np.float64)
        seconds = segment_seconds(streets, streets.delays, around)
        delay = turn_seconds(streets, streets.delays, around, into, out) * ~moves.back
    levels, component = effective_levels(
        moves, streets.each(streets.level, np.int8)[segments[link_first[:-1]]]
    )
    turns = turn_graph(moves, levels, delay, turn_round[streets.rank[out]] * moves.back)
    kind = streets.each(streets.kind, np.uint16).copy()
    kind[
        [run[0] for run in streets.banned if streets.tail[run[0]] == streets.head[run[1]] and len(run) == 2]
    ] |= NO_TURNING
    numbering = Numbering.of(streets, segments, link_first)
    lat_lon = None if streets.lat_lon is None else streets.lat_lon[numbering.old_node]
    count = len(streets.junctions)
    order = _dissection(numbering.link_ends(), streets.lat_lon, turns.link)
    network = Network(
        fingerprint=numbering.fingerprint(),
        credit=streets.credit,
        texts=np.frombuffer(json.dumps([streets.names, streets.unknown]).encode(), dtype=np.uint8),
        ids=numbering.ids,
        lat_lon=lat_lon,
        tail=numbering.tail,
        head=numbering.head,
        meters=streets.meters[segments],
        seconds=seconds[segments],
        rank=streets.rank[segments],
        kind=kind[segments],
        name=streets.each(streets.name, np.int32)[segments],
        link_first=link_first,
        component=component,
        turns=turns,
        turn_round=turn_round,
        shortcuts=Shortcuts(order, *contract(turns.first, turns.head, order)),
        leaving=Groups.of(numbering.tail, count).compact(),
        entering=Groups.of(numbering.head, count).compact(),
        grid=None if lat_lon is None else Grid.of(lat_lon, numbering.tail, numbering.head),
    )
    return replace(network, shortcut_seconds=Hierarchy(network, network.seconds).shortcut_prices())


def _dissection(ends: Integers, lat_lon: Floats | None, vertex_link: Nodes) -> Nodes:
    """The vertices, in a nested dissection of the junctions: each is cut by the links into it."""
    nodes, ends = np.unique(ends, return_inverse=True)
    tails, heads = ends.reshape(2, -1)
    places = _layout(sparse_graph(tails, heads, len(nodes))) if lat_lon is None else lat_lon[nodes]
    order = import_extra("routingkit_cch", "roads").compute_order_inertial(
        len(nodes), tails.tolist(), heads.tolist(), *places.T.tolist()
    )
    rank = np.argsort(order)
    return np.lexsort((rank[tails][vertex_link], rank[heads][vertex_link])).astype(np.int32)


def _layout(graph: Any) -> Floats:
    """Stand-in coordinates, for a map that has none: the ordering only needs directions along which to cut.

    Each axis is the difference between the hops to two far vertices.
    """
    from scipy.sparse.csgraph import connected_components, dijkstra

    labels = connected_components(graph, directed=False)[1]
    parts = Groups.of(labels, labels.max() + 1)

    def hops_from_farthest(distances: Floats) -> Floats:
        farthest = np.lexsort((distances, labels))[parts.first[1:] - 1]
        return np.asarray(dijkstra(graph, directed=False, indices=farthest, unweighted=True, min_only=True))

    west = hops_from_farthest(hops_from_farthest(np.zeros(len(labels))))
    east = hops_from_farthest(west)
    south = hops_from_farthest(np.minimum(west, east))
    north = hops_from_farthest(south)
    return np.column_stack([south - north, west - east]) / (1 + float(west.max()))
