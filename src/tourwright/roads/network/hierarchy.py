"""Fastest paths between places, on routingkit-cch's customizable contraction hierarchy.

The library's queries and updaters belong to the thread that made them, and no update is allowed while a query
exists. So each lives for one call only, and the caller holds a lock.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.model.errors import import_extra
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path, no_path, span_totals, without_stills
from tourwright.roads.network.places import Place, Spots
from tourwright.roads.network.ragged import Groups, ranges

TICKS = 1000  # In a second. The hierarchy adds whole numbers.
CLOSED = 2**31 - 1
# Past this share of the links, customizing afresh is quicker than following each change.
PARTIAL_SHARE = 0.03


class Hierarchy:
    def __init__(self, network: Network, seconds: Floats) -> None:
        self._library = import_extra("routingkit_cch", "roads")
        self._network, self._seconds = network, seconds
        self._ticks = self._arc_ticks(seconds)
        self._metric = self._library.CCHMetric(network.hierarchy, self._ticks.tolist())

    def customize(self, seconds: Floats) -> None:
        if seconds is self._seconds:
            return
        ticks = self._arc_ticks(seconds)
        changed = np.flatnonzero(ticks != self._ticks)
        if len(changed) > PARTIAL_SHARE * len(ticks):
            self._metric.reset(ticks.tolist())
        elif len(changed):
            updates = dict(zip(changed.tolist(), ticks[changed].tolist(), strict=True))
            self._library.CCHMetricPartialUpdater(self._network.hierarchy).apply(self._metric, updates)
        self._seconds, self._ticks = seconds, ticks

    def matrix(self, origins: Sequence[Place], destinations: Sequence[Place]) -> Floats:
        ends = _Ends(self._network, self._seconds, origins, destinations)
        times = np.full((len(origins), len(destinations)), np.inf)
        if len(ends.in_vertices):
            self._fill(times, ends)
        rows, columns, _, seconds = ends.along_one_link()
        np.minimum.at(times, (rows, columns), np.rint(seconds * TICKS) / TICKS)
        columns_of: dict[Place, list[int]] = {}
        for column, place in enumerate(destinations):
            columns_of.setdefault(place, []).append(column)
        for origin, place in enumerate(origins):
            times[origin, columns_of.get(place, [])] = 0
        return times

    def paths(self, pairs: Sequence[tuple[Place, Place]]) -> list[Path | None]:
        ends = _Ends(self._network, self._seconds, [pair[0] for pair in pairs], [pair[1] for pair in pairs])
        best: list[tuple[float, Path | None]] = [(np.inf, None)] * len(pairs)
        rows, columns, spans, seconds = ends.along_one_link()
        for at in np.flatnonzero((rows == columns) & np.isfinite(seconds)):
            if seconds[at] * TICKS < best[rows[at]][0]:
                best[rows[at]] = (seconds[at] * TICKS, spans[at : at + 1])
        query = self._library.CCHQuery(self._metric)
        try:
            for pair, (origin, destination) in enumerate(pairs):
                sources, targets = ends.sources(pair), ends.targets(pair)
                if origin == destination:
                    best[pair] = (0, no_path())
                elif sources and targets:
                    ticks, vertices, arcs = _unpacked(query.run_multi(list(sources), list(targets)))
                    if ticks < best[pair][0]:
                        first = ends.out_spans[_spot_at(sources, vertices[0])]
                        last = ends.in_spans[_spot_at(targets, vertices[-1])]
                        middle = self._network.link_spans(arcs[arcs < self._network.link_count])
                        best[pair] = (ticks, np.vstack([first, middle, last]))
        finally:
            del query
        return [None if path is None else without_stills(path) for _, path in best]

    def _fill(self, times: Floats, ends: "_Ends") -> None:
        """With the drives that pass a vertex."""
        reached, first = np.unique(ends.arrive.owners, return_index=True)
        targets, slots = np.unique(ends.in_vertices, return_inverse=True)
        query = self._library.CCHOneToMany(self._metric, targets.tolist())
        try:
            for origin in range(len(times)):
                if sources := ends.sources(origin):
                    row = np.array(query.distances_from_multi(list(sources)), dtype=np.float64)
                    times[origin, reached] = np.fmin.reduceat((row[slots] + ends.in_ticks) / TICKS, first)
        finally:
            del query
        times[np.isnan(times)] = np.inf

    def _arc_ticks(self, seconds: Floats) -> Integers:
        ticks = np.zeros(len(self._network.arc_tail), dtype=np.int64)
        totals = np.add.reduceat(seconds, self._network.link_first[:-1])
        ticks[: len(totals)] = np.minimum(np.rint(totals * TICKS), CLOSED)
        return ticks


class _Ends:
    """The stretches from origins to the next vertex, and from the last vertex to destinations."""

    def __init__(
        self, network: Network, seconds: Floats, origins: Sequence[Place], destinations: Sequence[Place]
    ) -> None:
        self._seconds = seconds
        self.leave = leave = Spots.of(network, [place.leave for place in origins])
        self.arrive = arrive = Spots.of(network, [place.arrive for place in destinations])
        self.out_spans = np.column_stack([leave.points, network.link_first[leave.links + 1]])
        self.in_spans = np.column_stack([network.link_first[arrive.links], arrive.points])
        self.out_ticks = np.rint(span_totals(seconds, self.out_spans) * TICKS)
        self.in_ticks = np.rint(span_totals(seconds, self.in_spans) * TICKS)
        self.out_vertices, self.in_vertices = network.arc_head[leave.links], network.arc_tail[arrive.links]
        self._outs = Groups.of(leave.owners, len(origins))
        self._ins = Groups.of(arrive.owners, len(destinations))

    def sources(self, origin: int) -> dict[tuple[int, int], int]:
        return _quickest(self._outs[origin], self.out_vertices, self.out_ticks)

    def targets(self, destination: int) -> dict[tuple[int, int], int]:
        return _quickest(self._ins[destination], self.in_vertices, self.in_ticks)

    def along_one_link(self) -> tuple[Integers, Integers, Path, Floats]:
        """The drives that pass no vertex: the origin, destination, span and seconds of each."""
        order = np.argsort(self.arrive.links, kind="stable")
        links = self.arrive.links[order]
        slots, outs = ranges(links.searchsorted(self.leave.links), links.searchsorted(self.leave.links + 1))
        ins = order[slots]
        ahead = self.leave.points[outs] <= self.arrive.points[ins]
        outs, ins = outs[ahead], ins[ahead]
        spans = np.column_stack([self.leave.points[outs], self.arrive.points[ins]])
        return self.leave.owners[outs], self.arrive.owners[ins], spans, span_totals(self._seconds, spans)


def _quickest(spots: Integers, vertices: Any, ticks: Floats) -> dict[tuple[int, int], int]:
    """From (vertex, ticks) to the spot, for the quickest open stretch at each vertex."""
    best: dict[int, tuple[int, int]] = {}
    for spot in spots.tolist():
        vertex = int(vertices[spot])
        if ticks[spot] < best.get(vertex, (CLOSED,))[0]:
            best[vertex] = (int(ticks[spot]), spot)
    return {(vertex, cost): spot for vertex, (cost, spot) in best.items()}


def _spot_at(stretches: dict[tuple[int, int], int], vertex: int) -> int:
    return next(spot for (end, _), spot in stretches.items() if end == vertex)


def _unpacked(result: Any) -> tuple[float, list[int], Integers]:
    if result.distance is None:
        return np.inf, [], np.empty(0, dtype=np.int64)
    return result.distance, result.node_path, np.array(result.arc_path, dtype=np.int64)
