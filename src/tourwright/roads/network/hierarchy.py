"""Fastest or shortest paths between places, on a customizable contraction hierarchy."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tourwright.model.arrays import Floats, Integers
from tourwright.model.errors import InputError
from tourwright.roads._kernels import Metric
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path, no_path, span_totals
from tourwright.roads.network.places import Place, Spots, path_along
from tourwright.roads.network.ragged import ranges

# A shortest path's price counts decimetres in its upper digits and hundredths of a second in its lower.
DECIMETER = 2.0**28


class Hierarchy:
    """It adds *prices*. Unless it is for the `shortest` paths, they are seconds. Not thread-safe."""

    def __init__(self, network: Network, seconds: Floats, *, shortest: bool = False) -> None:
        if shortest and np.isnan(network.meters).any():
            raise InputError(
                "the map does not give every road's length, so no way is known to be the shortest"
            )
        self.network, self.shortest = network, shortest
        known = None if shortest else network.shortcut_seconds
        self._metric = (
            Metric(network.contraction)
            if known is None
            else Metric(network.contraction, self._arc_prices(network.seconds), known)
        )
        self._seconds = np.empty(0) if known is None else network.seconds
        self.customize(seconds)

    def customize(self, seconds: Floats) -> None:
        if seconds is not self._seconds:
            self._metric.customize(self._arc_prices(seconds))
            self._seconds = seconds

    def shortcut_prices(self) -> Floats:
        return self._metric.weights()

    def matrix(self, origins: Sequence[Place], destinations: Sequence[Place]) -> Floats:
        leave, arrive = Spots.to_leave(self.network, origins), Spots.to_reach(self.network, destinations)
        shape = len(origins), len(destinations)
        prices = self._metric.table(self._sources(leave)[0], self._targets(arrive)[0], *shape).reshape(shape)
        outs, ins, direct = self._along_one_link(leave, arrive)
        np.minimum.at(prices, (leave.owners[outs], arrive.owners[ins]), direct)
        columns_of: dict[Place, list[int]] = {}
        for column, place in enumerate(destinations):
            columns_of.setdefault(place, []).append(column)
        for origin, place in enumerate(origins):
            prices[origin, columns_of.get(place, [])] = 0
        return prices

    def paths(self, pairs: Sequence[tuple[Place, Place]]) -> list[Path | None]:
        network = self.network
        leave = Spots.to_leave(network, [origin for origin, _ in pairs])
        arrive = Spots.to_reach(network, [destination for _, destination in pairs])
        (sources, source_spots), (targets, target_spots) = self._sources(leave), self._targets(arrive)
        prices, ends, vertices = self._metric.paths(sources, targets, len(pairs))
        drives = {
            pair: (source_spots[source], between, target_spots[target])
            for pair, ((source, target, _), between) in enumerate(
                zip(ends.tolist(), np.split(vertices, np.cumsum(ends[:-1, 2])), strict=True)
            )
            if source >= 0
        }
        for out, into, price in zip(*self._along_one_link(leave, arrive), strict=True):
            if (pair := leave.owners[out]) == arrive.owners[into] and np.inf > price <= prices[pair]:
                prices[pair], drives[pair] = price, (out, vertices[:0], into)
        found: list[Path | None] = [None] * len(pairs)
        for pair, (out, between, into) in drives.items():
            found[pair] = path_along(
                network, pairs[pair][0], leave.links[out], leave.points[out], between, arrive.points[into]
            )
        return [no_path() if a == b else path for (a, b), path in zip(pairs, found, strict=True)]

    def _arc_prices(self, seconds: Floats) -> Floats:
        """Notes those of the turns alone, too."""
        network = self.network
        turns, first = network.turns, network.link_first
        counts, last = np.diff(turns.first), first[1:] - 1
        delay = turns.delay
        if seconds is not network.seconds:
            delay = delay * np.repeat((seconds[last] == network.seconds[last])[turns.link], counts)
        self._turning = self._price((delay + turns.fixed).astype(np.float64))
        meters = np.add.reduceat(network.meters, first[:-1]) if self.shortest else 0.0
        links = self._price(np.add.reduceat(seconds, first[:-1]), meters)
        return np.asarray(np.repeat(links[turns.link], counts) + self._turning)

    def _price(self, seconds: Floats, meters: Floats | float = 0.0) -> Floats:
        return np.rint(meters * 10) * DECIMETER + np.rint(seconds * 100) if self.shortest else seconds

    def _span_prices(self, starts: NDArray[Any], ends: NDArray[Any], waits: Floats | float = 0.0) -> Floats:
        spans = np.column_stack([starts, ends])
        meters = span_totals(self.network.meters, spans) if self.shortest else 0.0
        return self._price(span_totals(self._seconds, spans) + waits, meters)

    def _sources(self, leave: Spots) -> tuple[Floats, Integers]:
        """To the end of the link and round each turn there, and the spot that each begins at."""
        rest = self._span_prices(leave.points, self.network.link_first[leave.links + 1], leave.waits)
        arcs, spots = self.network.turns.out_of(leave.links)
        columns = leave.owners[spots], self.network.turns.head[arcs], rest[spots] + self._turning[arcs]
        return np.column_stack(columns), spots

    def _targets(self, arrive: Spots) -> tuple[Floats, Integers]:
        prices = self._span_prices(self.network.link_first[arrive.links], arrive.points)
        spots = np.arange(len(prices)).repeat(2)
        vertices = np.column_stack([arrive.links, self.network.turns.inward[arrive.links]]).ravel()
        return np.column_stack([arrive.owners[spots], vertices, prices[spots]]), spots

    def _along_one_link(self, leave: Spots, arrive: Spots) -> tuple[Integers, Integers, Floats]:
        """The drives that pass no junction: the two spots and the price of each."""
        order = np.argsort(arrive.links, kind="stable")
        links = arrive.links[order]
        slots, outs = ranges(links.searchsorted(leave.links), links.searchsorted(leave.links + 1))
        ahead = arrive.points[order[slots]] - leave.points[outs]
        # A turn belongs to a leg that moves.
        kept = (ahead > 0) | ((ahead == 0) & (leave.waits[outs] == 0))
        outs, ins = outs[kept], order[slots][kept]
        return outs, ins, self._span_prices(leave.points[outs], arrive.points[ins], leave.waits[outs])


def meters_and_seconds(prices: Floats) -> tuple[Floats, Floats]:
    """Of shortest paths."""
    meters = np.floor(prices / DECIMETER) / 10
    return meters, np.where(np.isinf(prices), np.inf, np.fmod(np.minimum(prices, 1e300), DECIMETER) / 100)
