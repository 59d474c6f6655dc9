"""Turns a map's segments into a `Network`: merges chains, models banned turns, orders the vertices."""

import hashlib
from typing import Any

import numpy as np

from tourwright.model.arrays import Flags, Floats, Integers, Nodes
from tourwright.model.errors import InputError, import_extra
from tourwright.roads.network.graph import Network
from tourwright.roads.network.ragged import Groups
from tourwright.roads.network.streets import Streets


def prepare(streets: Streets, name: str) -> Network:
    if len(streets.tail) == 0:
        raise InputError("has no roads that this profile may use", file=name)
    segments, link_first = _chains(streets)
    tail, head = streets.tail[segments], streets.head[segments]
    link_of = np.empty(len(segments), dtype=np.int64)
    link_of[segments] = np.repeat(np.arange(len(link_first) - 1), np.diff(link_first))
    arc_tail, arc_head, vertex_node = _arcs(
        tail[link_first[:-1]], head[link_first[1:] - 1], link_of[streets.banned], len(streets.junctions)
    )
    graph = _sparse_graph(arc_tail, arc_head, len(vertex_node))
    places = _layout(graph) if streets.lat_lon is None else streets.lat_lon[vertex_node]
    order = import_extra("routingkit_cch", "roads").compute_order_inertial(
        len(vertex_node), arc_tail.tolist(), arc_head.tolist(), *places.T.tolist()
    )
    by_id = np.argsort(streets.ids, kind="stable")
    old_node = np.concatenate([by_id, np.arange(len(by_id), len(streets.junctions))])
    new_node = np.argsort(old_node).astype(np.int32)
    arrays: dict[str, Any] = {
        "ids": streets.ids[by_id],
        "tail": new_node[tail],
        "head": new_node[head],
        "link_first": link_first,
        "arc_tail": arc_tail,
        "arc_head": arc_head,
    }
    return Network(
        fingerprint=hashlib.sha256(b"".join(array.tobytes() for array in arrays.values())).hexdigest()[:32],
        credit=streets.credit,
        lat_lon=None if streets.lat_lon is None else streets.lat_lon[old_node],
        meters=streets.meters[segments],
        seconds=streets.seconds[segments],
        rank=streets.rank[segments],
        component=_components(graph, arc_tail, arc_head)[: len(link_first) - 1],
        contraction_order=np.array(order, dtype=np.int32),
        **arrays,
    )


def _chains(streets: Streets) -> tuple[Integers, Nodes]:
    """The segments in the order of their links, and where each link begins."""
    onward = _onward(streets)
    begins = np.ones(len(onward), dtype=bool)
    begins[onward[onward >= 0]] = False
    following, done = onward.tolist(), [False] * len(onward)
    segments: list[int] = []
    link_first = []
    # What is left after the chains is rings with no junction, each cut at a node that has an id.
    named = np.flatnonzero(streets.tail < len(streets.ids))
    for segment in [*np.flatnonzero(begins).tolist(), *named.tolist()]:
        if not done[segment]:
            link_first.append(len(segments))
        while segment >= 0 and not done[segment]:
            done[segment] = True
            segments.append(segment)
            segment = following[segment]
    return np.array(segments), np.array([*link_first, len(segments)], dtype=np.int32)


def _onward(streets: Streets) -> Integers:
    """For each segment, the only way on, or -1 if it ends at a junction."""
    tail, head, count = streets.tail, streets.head, len(streets.junctions)
    leaving = Groups.of(tail, count)
    ways_out, ways_in = np.diff(leaving.first), np.bincount(head, minlength=count)
    plain: Flags = ~streets.junctions & (ways_in == ways_out) & (ways_out <= 2)
    plain[head[streets.banned[:, 0]]] = False
    first, last = (
        leaving.members[slots.clip(0, len(tail) - 1)]
        for slots in (leaving.first[head], leaving.first[head + 1] - 1)
    )
    turns_back = head[first] == tail, head[last] == tail
    onward = np.where(turns_back[0], last, first)
    passes = np.where(ways_out[head] == 1, ~turns_back[0], turns_back[0] != turns_back[1])
    plain[head[~passes | (head == tail)]] = False
    # Two parallel segments would both go on into one.
    plain[head[np.bincount(onward[plain[head]], minlength=len(tail))[onward] > 1]] = False
    return np.where(plain[head], onward, -1)


def _arcs(tails: Nodes, heads: Nodes, banned: Integers, node_count: int) -> tuple[Nodes, Nodes, Integers]:
    """The tail and head vertex of each link and allowed turn, and the node at which each vertex lies."""
    count = len(tails)
    restricted = np.zeros(node_count, dtype=bool)
    restricted[heads[banned[:, 0]]] = True
    nodes = np.concatenate([tails, heads])
    keys = np.where(restricted[nodes], node_count + np.arange(2 * count), nodes)
    _, witness, vertices = np.unique(keys, return_index=True, return_inverse=True)
    starts, ends = vertices[:count], vertices[count:]
    arriving = np.flatnonzero(restricted[heads])
    outs, owners = Groups.of(tails, node_count).gather(heads[arriving])
    ins = arriving[owners]
    allowed = ~np.isin(ins * count + outs, banned[:, 0] * count + banned[:, 1])
    return (
        np.concatenate([starts, ends[ins[allowed]]]).astype(np.int32),
        np.concatenate([ends, starts[outs[allowed]]]).astype(np.int32),
        nodes[witness].astype(np.int64),
    )


def _sparse_graph(tails: Nodes, heads: Nodes, count: int) -> Any:
    from scipy.sparse import csr_array

    return csr_array((np.ones(len(tails)), (tails, heads)), shape=(count, count))


def _components(graph: Any, tails: Nodes, heads: Nodes) -> Nodes:
    from scipy.sparse.csgraph import connected_components

    labels = connected_components(graph, connection="strong")[1]
    return np.where(labels[tails] == labels[heads], labels[tails], -1).astype(np.int32)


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
