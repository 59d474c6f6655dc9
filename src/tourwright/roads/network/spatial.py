"""Finds the segments near a point."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from tourwright.model.arrays import Floats, Integers, Nodes
from tourwright.model.metrics import EARTH_RADIUS, great_circle
from tourwright.roads.network.delays import wrapped
from tourwright.roads.network.ragged import ranges

DEGREE = math.radians(EARTH_RADIUS)  # Metres.
CELL = 0.001  # Degrees.
COLUMNS = 360_000
MOST_EXTRA_POINTS = 2_000_000
FAR_SAMPLE = 5000


class Near(NamedTuple):
    """Directed segments, the nearest first, with the nearest point along each and its distance."""

    segments: Integers
    fractions: Floats
    meters: Floats


@dataclass(frozen=True)
class Grid:
    """The segments that have a point in each cell. Unlike a tree it is plain arrays, so it can be stored."""

    cells: Integers  # Sorted.
    first: Nodes
    segments: Nodes
    spacing: float  # The most degrees, along either axis, between the points that stand for a segment.

    @classmethod
    def of(cls, lat_lon: Floats, tail: Nodes, head: Nodes) -> Self:
        starts, offsets = lat_lon[tail], wrapped(lat_lon[head] - lat_lon[tail])
        lengths = np.abs(offsets).max(axis=1)
        spacing = max(CELL / 2, float(lengths.sum()) / MOST_EXTRA_POINTS)
        counts = (lengths // spacing).astype(np.int64) + 1
        steps, segments = ranges(np.zeros_like(counts), counts)
        points = starts[segments] + offsets[segments] * ((steps + 0.5) / counts[segments])[:, None]
        rows, columns = np.floor(points / CELL).astype(np.int64).T
        keys = rows * COLUMNS + columns % COLUMNS
        order = np.argsort(keys, kind="stable")
        first = np.flatnonzero(np.diff(keys[order], prepend=keys.min() - 1))
        return cls(
            keys[order[first]],
            np.append(first, len(keys)).astype(np.int32),
            segments[order].astype(np.int32),
            spacing,
        )

    def around(self, lat: float, lon: float, radius: float) -> Integers:
        """Every segment within `radius` metres, and some more."""
        north, east = (
            radius / DEGREE / share + self.spacing / 2
            for share in (1, max(math.cos(math.radians(lat)), 1e-9))
        )
        rows = np.arange(math.floor((lat - north) / CELL), math.floor((lat + north) / CELL) + 1) * COLUMNS
        low = math.floor((lon - east) / CELL) % COLUMNS
        high = low + min(math.floor((lon + east) / CELL) - math.floor((lon - east) / CELL) + 1, COLUMNS)
        spans = [(low, high)] if high <= COLUMNS else [(low, COLUMNS), (0, high - COLUMNS)]
        slots = self.first[self.cells.searchsorted((rows[:, None, None] + np.array(spans)).reshape(-1, 2))]
        return np.unique(self.segments[ranges(slots[:, 0], slots[:, 1])[0]]).astype(np.int64)


class SpatialIndex(NamedTuple):
    grid: Grid
    lat_lon: Floats
    tail: Nodes
    head: Nodes

    def near(self, lat: float, lon: float, radius: float) -> Near:
        """Every segment within `radius` metres."""
        segments = self.grid.around(lat, lon, radius)
        scale, tails = (
            np.array([DEGREE, DEGREE * math.cos(math.radians(lat))]),
            self.lat_lon[self.tail[segments]],
        )
        starts = wrapped(tails - (lat, lon)) * scale
        offsets = wrapped(self.lat_lon[self.head[segments]] - tails) * scale
        squares = np.maximum((offsets * offsets).sum(axis=1), 1e-12)
        fractions = (-(starts * offsets).sum(axis=1) / squares).clip(0, 1)
        meters = np.hypot(*(starts + offsets * fractions[:, None]).T)
        order = np.argsort(meters, kind="stable")[: np.count_nonzero(meters <= radius + 1e-6)]
        return Near(segments[order], fractions[order], meters[order])

    def clearance(self, lat: float, lon: float) -> float:
        """Metres to the nearest road. Past a few kilometres, they are only about right."""
        for radius in (50.0, 500.0, 6000.0):
            if len(meters := self.near(lat, lon, radius).meters):
                return float(meters[0])
        sample = self.lat_lon[:: len(self.lat_lon) // FAR_SAMPLE + 1]
        return float(great_circle(sample, np.array([lat, lon])).min())
