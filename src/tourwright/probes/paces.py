"""From matched drives to the pace of each link: its time as a multiple of the map's own."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.probes.matching import Drive
from tourwright.roads.network import paths
from tourwright.roads.network.graph import Network

FASTEST_PACE, SLOWEST_PACE = 0.3, 20.0
PRIOR_PASSES = 0.5  # What is believed beforehand counts as this many passes of a vehicle.
MOST_PASSES = 4.0  # However busy a road was, a few fresh passes must be able to outvote its past.
HALF_LIFE = 600.0  # Seconds.
FORGOTTEN = 0.02  # The share by which a fading pace differs from the map's when it is dropped.


class Sightings(NamedTuple):
    """A row for each stretch of a link that was driven."""

    times: Floats
    links: Integers
    passes: Floats  # The share of the link.
    paces: Floats

    @classmethod
    def of(cls, network: Network, drives: Sequence[Drive]) -> Self:
        """A drive's time is spread over its streets in proportion to their usual times."""
        spans = np.concatenate([paths.no_path(), *(drive.path for drive in drives)])
        owners = np.repeat(np.arange(len(drives)), [len(drive.path) for drive in drives])
        starts, ends = np.array([drive[:2] for drive in drives]).reshape(-1, 2).T
        links = network.link[spans[:, 0].astype(np.int64)].astype(np.int64)
        usual = paths.span_totals(network.usual, spans)
        whole = paths.span_totals(network.usual, network.link_spans(links))
        paces = (ends - starts) / np.maximum(np.bincount(owners, usual, len(drives)), 1e-9)
        # A drive that would have been impossibly fast was matched to the wrong streets.
        kept = (paces[owners] >= FASTEST_PACE) & (usual > 0)
        owners = owners[kept]
        return cls(ends[owners], links[kept], usual[kept] / whole[kept], paces[owners])


def blend(passes: Floats, pace_sums: Floats, prior: Floats | float, weight: float = PRIOR_PASSES) -> Floats:
    """The mean pace of the passes, drawn towards the prior by as much as they are few."""
    return np.minimum((pace_sums + weight * prior) / (passes + weight), SLOWEST_PACE)


def fading(age: Floats | float, half_life: float) -> Floats:
    return np.asarray(np.exp2(-np.maximum(age, 0) / half_life))


class FadingPaces:
    """The recent passes of each link. As they age they count for less, so its pace returns to 1."""

    def __init__(self, link_count: int, half_life: float = HALF_LIFE) -> None:
        self.passes, self.pace_sums, self.times = np.zeros((3, link_count))
        self._half_life = half_life

    def add(self, seen: Sightings, now: float) -> Integers:
        """Returns the links that were seen."""
        links, rows = np.unique(seen.links, return_inverse=True)
        kept = fading(now - self.times[links], self._half_life)
        weights = seen.passes * fading(now - seen.times, self._half_life)
        passes = self.passes[links] * kept + np.bincount(rows, weights, len(links))
        pace_sums = self.pace_sums[links] * kept + np.bincount(rows, weights * seen.paces, len(links))
        scale = MOST_PASSES / np.maximum(passes, MOST_PASSES)
        self.passes[links], self.pace_sums[links], self.times[links] = passes * scale, pace_sums * scale, now
        return links

    def at(self, links: Integers, now: float) -> Floats:
        kept = fading(now - self.times[links], self._half_life)
        paces = blend(self.passes[links] * kept, self.pace_sums[links] * kept, 1.0)
        return np.where(np.abs(paces - 1) < FORGOTTEN, 1.0, paces)

    def stale(self, now: float) -> Integers:
        """The links whose passes no longer say anything."""
        links = np.flatnonzero(self.passes)
        old = now - self.times[links] > 4 * self._half_life
        return links.compress(old & (self.at(links, now) == 1))

    def forget(self, links: Integers) -> None:
        self.passes[links] = self.pace_sums[links] = 0
