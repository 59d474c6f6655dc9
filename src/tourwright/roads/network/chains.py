"""Merges a map's segments into links, and numbers them."""

import hashlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tourwright.model.arrays import Flags, Integers, Nodes
from tourwright.roads.network.ragged import Groups
from tourwright.roads.network.streets import THROUGH, Streets


class Numbering(NamedTuple):
    """With the nodes sorted by id, and the segments by link."""

    ids: NDArray[Any]
    tail: Nodes
    head: Nodes
    link_first: Nodes
    old_node: Integers

    @classmethod
    def of(cls, streets: Streets, segments: Integers, link_first: Nodes) -> "Numbering":
        by_id = np.argsort(streets.ids, kind="stable")
        old_node = np.concatenate([by_id, np.arange(len(by_id), len(streets.junctions))])
        new_node = np.argsort(old_node).astype(np.int32)
        ends = new_node[streets.tail[segments]], new_node[streets.head[segments]]
        return cls(streets.ids[by_id], *ends, link_first, old_node)

    def link_ends(self) -> Integers:
        """The tail of every link and then the head of every link, as the reader numbered them."""
        ends = np.concatenate([self.tail[self.link_first[:-1]], self.head[self.link_first[1:] - 1]])
        return np.asarray(self.old_node[ends])

    def fingerprint(self, arcs: Sequence[NDArray[Any]] = ()) -> str:
        """Stored trips hold it, so a map that is numbered as it once was must keep it."""
        arcs = arcs or [np.unique(self.link_ends(), return_inverse=True)[1]]
        parts = [*self[:4], *(part.astype(np.int32) for part in arcs)]
        return hashlib.sha256(b"".join(part.tobytes() for part in parts)).hexdigest()[:32]


def chains(streets: Streets) -> tuple[Integers, Nodes]:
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
    plain[head[[run[-2] for run in streets.banned]]] = False
    plain[head[streets.each(streets.gate, np.int8) > THROUGH]] = False
    first, last = (
        leaving.members[slots.clip(0, len(tail) - 1)]
        for slots in (leaving.first[head], leaving.first[head + 1] - 1)
    )
    turns_back = head[first] == tail, head[last] == tail
    onward = np.where(turns_back[0], last, first)
    passes = np.where(ways_out[head] == 1, ~turns_back[0], turns_back[0] != turns_back[1])
    plain[head[~passes | (head == tail)]] = False
    level = streets.each(streets.level, np.int8)
    plain[head[level != level[onward]]] = False
    # Two parallel segments would both go on into one.
    plain[head[np.bincount(onward[plain[head]], minlength=len(tail))[onward] > 1]] = False
    return np.where(plain[head], onward, -1)
