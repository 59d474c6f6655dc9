"""The prepared road network, which never changes."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tourwright.model.arrays import Flags, Floats, Integers, Nodes
from tourwright.roads._kernels import Contraction
from tourwright.roads.network import paths
from tourwright.roads.network.paths import Path
from tourwright.roads.network.ragged import Groups, ranges
from tourwright.roads.network.spatial import Grid, SpatialIndex
from tourwright.roads.network.streets import MINOR, Kinds
from tourwright.roads.network.turns import Turns

Bounds = tuple[float, float, float, float]  # South, west, north, east.
NO_NODE = -1
POINT_ZERO = re.compile(r"-?\d+\.0")


@dataclass(frozen=True)
class Shortcuts:
    """The order in which the vertices of the turns are contracted, and what the kernel's `contract` gave."""

    order: Nodes
    rows: Nodes
    upward: Nodes
    ends: Nodes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Network:
    """Three layers, each a directed graph.

    A *segment* joins two nodes of the map. A *link* is the chain of segments from one junction to the next.
    Searches run on the *turns* between links.
    """

    fingerprint: str  # Equal for networks whose segments are numbered alike.
    credit: str  # What a picture of the map must say of its source.
    texts: NDArray[np.uint8]  # JSON, which `names` and `unknown_tags` read.
    ids: NDArray[Any]  # Sorted. Nodes past these only give a road its shape.
    lat_lon: Floats | None = None
    tail: Nodes
    head: Nodes
    meters: Floats
    seconds: Floats  # The map's own: without traffic, and without turns.
    rank: NDArray[np.int8]
    kind: Kinds
    name: Nodes
    link_first: Nodes
    component: Nodes  # Of each link: the set of links that all reach each other, or -1 for a stub.
    turns: Turns
    turn_round: Floats  # Seconds, by rank.
    shortcuts: Shortcuts
    shortcut_seconds: Floats | None = None  # Under the map's own times, which saves customizing at each load.
    leaving: Groups  # The segments, by node.
    entering: Groups
    grid: Grid | None = None
    avoided: str = ""  # For messages.

    def __getstate__(self) -> dict[str, Any]:
        # What is made on first use is made again by whichever process needs it.
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}

    @property
    def node_count(self) -> int:
        return len(self.ids if self.lat_lon is None else self.lat_lon)

    @property
    def link_count(self) -> int:
        return len(self.link_first) - 1

    @cached_property
    def link(self) -> Nodes:
        """Of each segment."""
        return np.repeat(np.arange(self.link_count, dtype=np.int32), np.diff(self.link_first))

    @cached_property
    def has_turns(self) -> bool:
        """Whether turning takes time, so that it matters which way a vehicle faces."""
        return bool(self.turn_round.any())

    @cached_property
    def names(self) -> list[str]:
        return list(json.loads(self.texts.tobytes())[0])

    @cached_property
    def unknown_tags(self) -> dict[str, int]:
        return dict(json.loads(self.texts.tobytes())[1])

    @cached_property
    def contraction(self) -> Contraction:
        return Contraction(self.turns.first, self.turns.head, **vars(self.shortcuts))

    @cached_property
    def index(self) -> SpatialIndex:
        assert self.grid is not None and self.lat_lon is not None
        return SpatialIndex(self.grid, self.lat_lon, self.tail, self.head)

    @cached_property
    def usual(self) -> Floats:
        """`seconds`, with each link's easiest turn. It is what a measured speed compares with."""
        turns, usual = self.turns, self.seconds.copy()
        arcs, links = turns.out_of(np.arange(self.link_count))
        least = np.full(self.link_count, np.inf)
        np.minimum.at(least, links, np.where(turns.fixed[arcs] > 0, np.inf, turns.delay[arcs]))
        usual[self.link_first[1:] - 1] += np.where(least < np.inf, least, 0)
        return usual

    def slowed(self, factor: float) -> Self:
        """With every time of the map's own multiplied."""
        turns = replace(self.turns, delay=self.turns.delay * factor, fixed=self.turns.fixed * factor)
        return replace(
            self,
            seconds=self.seconds * factor,
            turns=turns,
            turn_round=self.turn_round * factor,
            shortcut_seconds=None,
        )

    @cached_property
    def bounds(self) -> Bounds | None:
        if self.lat_lon is None:
            return None
        lat, lon = self.lat_lon.T
        return float(lat.min()), float(lon.min()), float(lat.max()), float(lon.max())

    def node_id(self, node: int) -> str | None:
        return str(self.ids[node]) if node < len(self.ids) else None

    def nodes_named(self, ids: Sequence[str]) -> Integers:
        """The node of each id, or `NO_NODE`."""
        if self.ids.dtype.kind == "U":
            # A longer text is no id, and would widen every cell of the array.
            wanted = np.array(ids, dtype=f"U{self.ids.dtype.itemsize // 4 + 1}")
        else:
            try:
                wanted = np.array(ids, dtype=np.int64)
            except (ValueError, OverflowError):
                wanted = np.array([_whole_id(text) for text in ids], dtype=np.int64)
        nodes = np.searchsorted(self.ids, wanted).clip(max=len(self.ids) - 1)
        nodes = np.where(self.ids[nodes] == wanted, nodes, NO_NODE)
        # A spreadsheet or a data frame may have written the id 12 as 12.0.
        if again := [at for at in np.flatnonzero(nodes == NO_NODE).tolist() if POINT_ZERO.fullmatch(ids[at])]:
            nodes[again] = self.nodes_named([ids[at][:-2] for at in again])
        return nodes

    @cached_property
    def road_span(self) -> tuple[Integers, Integers]:
        """For each segment, the range of segments of its *road*, which runs between two nodes with ids."""
        named = self.tail < len(self.ids)
        first = np.append(np.flatnonzero(named), len(named))
        road = np.cumsum(named) - 1
        return first[road], first[road + 1]

    def roads_between(self, tails: Integers, heads: Integers) -> tuple[Integers, Integers]:
        """The segments of the roads that join each pair of nodes, and the pair that each belongs to."""
        known = np.flatnonzero((tails != NO_NODE) & (heads != NO_NODE))
        firsts, pairs = self.leaving.gather(tails[known])
        ends = self.road_span[1][firsts]
        joined = self.head[ends - 1] == heads[known[pairs]]
        segments, owners = ranges(firsts[joined], ends[joined])
        return segments, known[pairs[joined]][owners]

    def road_ends(self, segments: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        first, end = self.road_span
        return self.ids[self.tail[first[segments]]], self.ids[self.head[end[segments] - 1]]

    def twins(self, segment: int) -> list[int]:
        """The segments that run the other way between the same nodes."""
        back = self.leaving[int(self.head[segment])]
        return list(back[self.head[back] == self.tail[segment]].tolist())

    def alongside(self, segment: int) -> list[int]:
        """The segment itself, and any others that run the same way between the same nodes."""
        onward = self.leaving[int(self.tail[segment])]
        return list(onward[self.head[onward] == self.head[segment]].tolist())

    def link_spans(self, links: NDArray[Any]) -> Path:
        return np.column_stack([self.link_first[links], self.link_first[links + 1]]).astype(np.float64)

    def total(self, values: Floats, path: Path) -> float:
        return float(paths.span_totals(values, path).sum())

    def totals(self, values: Floats, several: Sequence[Path], *, turning: bool = False) -> list[float]:
        """`total` for each path, in one pass."""
        owners = np.repeat(np.arange(len(several)), [len(path) for path in several])
        spans = np.concatenate([paths.no_path(), *several])
        sums = paths.span_totals(values, spans)
        if turning and self.has_turns:
            sums += self.turn_times(values, spans) * (np.diff(owners, prepend=-1) == 0)
        return list(np.bincount(owners, sums, len(several)).astype(np.float64).tolist())

    def durations(self, seconds: Floats, several: Sequence[Path]) -> list[float]:
        """The time of each path, with its turns."""
        return self.totals(seconds, several, turning=True)

    def duration(self, seconds: Floats, path: Path) -> float:
        return self.durations(seconds, [path])[0]

    def turn_times(self, seconds: Floats, path: Path) -> Floats:
        """Of the turn before each span."""
        times = np.zeros(len(path))
        if self.has_turns:
            into, out, arcs, back = self._joints(path)
            delays = self.turns.delay[arcs[arcs >= 0]]
            times[1:][arcs >= 0] = delays * (seconds[into] == self.seconds[into])[arcs >= 0]
            times[1:][back] = self.turn_round[self.rank[out[back]]].astype(np.float32)
        return times

    def allows(self, path: Path) -> bool:
        """Whether each turn is legal, and no restricted road is a short cut."""
        vertex = None
        for segment, last in zip(
            *(ends.tolist() for ends in paths.end_segments(paths.without_stills(path))), strict=True
        ):
            link = self.link[segment]
            onward = (
                [link]
                if vertex is None
                else self.turns.head[self.turns.first[vertex] : self.turns.first[vertex + 1]]
            )
            vertex = next((head for head in onward if self.turns.link[head] == link), None)
            if vertex is None or self.link[last] != link:
                return False
        return True

    def _joints(self, path: Path) -> tuple[Integers, Integers, Integers, Flags]:
        """Between each span and the next: the two segments, the arc or -1, and whether it turns round."""
        firsts, lasts = paths.end_segments(path)
        into, out = lasts[:-1], firsts[1:]
        arcs = self.turns.between(self.link[into], self.link[out])
        at_junction = (path[:-1, 1] >= self.link_first[self.link[into] + 1] - 2 * paths.HAIR) & (
            path[1:, 0] == self.link_first[self.link[out]]
        )
        back = (self.tail[into] == self.head[out]) & (self.head[into] == self.tail[out])
        return into, out, np.where(at_junction, arcs, -1), back

    def points(self, segments: NDArray[Any], fractions: Floats) -> Floats:
        assert self.lat_lon is not None
        tails, heads = self.lat_lon[self.tail[segments]], self.lat_lon[self.head[segments]]
        offsets = heads - tails
        offsets[:, 1] = (offsets[:, 1] + 180) % 360 - 180
        return np.asarray(np.where(fractions[:, None] == 1, heads, tails + offsets * fractions[:, None]))

    def line(self, path: Path) -> Floats:
        """The latitude and longitude of each bend of a path."""
        segments, enters, leaves, _ = paths.split(path)
        segments = np.concatenate([segments[:1], segments])
        return self.points(segments, np.concatenate([enters[:1], leaves]) - segments)

    def streets(
        self, bounds: Bounds | None = None, max_rank: int = MINOR, most: int | None = None
    ) -> list[tuple[int, Floats]]:
        """The rank and the line of each street to draw, main roads first. A two-way street comes once."""
        links = self.drawn_links(bounds, max_rank)[:most]
        return list(zip(self.rank[self.link_first[links]].tolist(), self.link_lines(links), strict=True))

    def drawn_links(self, bounds: Bounds | None = None, max_rank: int = MINOR) -> Integers:
        """A link for each of `streets`."""
        if self.lat_lon is None:
            return np.empty(0, dtype=np.int64)
        links, boxes = self._drawn
        shown = self.rank[self.link_first[links]] <= max_rank
        if bounds is not None:
            shown &= (boxes[:, :2] <= bounds[2:]).all(axis=1) & (boxes[:, 2:] >= bounds[:2]).all(axis=1)
        return links[shown]

    def link_lines(self, links: Integers) -> list[Floats]:
        if self.lat_lon is None:
            return []
        first, end = self.link_first[links], self.link_first[links + 1]
        slots, owners = ranges(first - 1, end)
        nodes = np.where(slots < first[owners], self.tail[first[owners]], self.head[slots])
        return np.split(self.lat_lon[nodes], np.cumsum(end - first + 1))[:-1]

    def link_names(self, links: Integers) -> list[str]:
        """Where a name changes along a link, it is that of the middle segment."""
        middles = (self.link_first[links] + self.link_first[links + 1]) // 2
        return [self.names[name] for name in self.name[middles].tolist()]

    @cached_property
    def _drawn(self) -> tuple[Integers, Floats]:
        assert self.lat_lon is not None
        first = self.link_first[:-1]
        keys = np.minimum(self.tail, self.head).astype(np.int64) * self.node_count
        keys += np.maximum(self.tail, self.head)
        links = np.unique(np.minimum.reduceat(keys, first), return_index=True)[1]
        links = links[np.argsort(self.rank[first[links]], kind="stable")]
        ends = self.lat_lon[self.tail], self.lat_lon[self.head]
        corners = [pick.reduceat(pick(*ends), first) for pick in (np.minimum, np.maximum)]
        return links, np.hstack(corners)[links]


def _whole_id(text: str) -> int:
    try:
        number = int(text)
    except ValueError:
        number = 2**63
    return number if abs(number) < 2**63 else -(2**63)
