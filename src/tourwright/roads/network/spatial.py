"""Finds the segments near a point."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from tourwright.model.arrays import Floats, Integers, Nodes
from tourwright.model.metrics import EARTH_RADIUS, unit_vectors
from tourwright.roads.network.ragged import Groups, ranges

SPACING = 60.0  # Metres between the points that stand for a segment in the tree.
MOST_EXTRA_POINTS = 2_000_000


class Near(NamedTuple):
    """Directed segments, the nearest first, with the nearest point along each and its distance."""

    segments: Integers
    fractions: Floats
    meters: Floats


class SpatialIndex:
    """A k-d tree of points along the streets. It works in space, so the date line is no edge."""

    def __init__(self, lat_lon: Floats, tail: Nodes, head: Nodes) -> None:
        self._nodes, self._tail, self._head = _in_space(lat_lon), tail, head
        keys = np.minimum(tail, head).astype(np.int64) * len(lat_lon) + np.maximum(tail, head)
        _, one_way, street = np.unique(keys, return_index=True, return_inverse=True)
        self._directions = Groups.of(street, len(one_way))
        starts = self._nodes[tail[one_way]]
        offsets = self._nodes[head[one_way]] - starts
        lengths = np.linalg.norm(offsets, axis=1)
        self._spacing = max(SPACING, float(lengths.sum()) / MOST_EXTRA_POINTS)
        counts = (lengths // self._spacing).astype(np.int64) + 1
        steps, self._streets = ranges(np.zeros_like(counts), counts)
        shares = (steps + 0.5) / counts[self._streets]
        points = starts[self._streets] + offsets[self._streets] * shares[:, None]
        self._tree = KDTree(points, leafsize=32, balanced_tree=False, compact_nodes=False)

    def near(self, lat: float, lon: float, radius: float) -> Near:
        """Every segment within `radius` metres."""
        point = _in_space(np.array([lat, lon], dtype=np.float64))
        found = self._tree.query_ball_point(point, radius + self._spacing / 2)
        segments, _ = self._directions.gather(np.unique(self._streets[found]))
        starts = self._nodes[self._tail[segments]] - point
        offsets = self._nodes[self._head[segments]] - point - starts
        squares = np.maximum((offsets * offsets).sum(axis=1), 1e-12)
        fractions = (-(starts * offsets).sum(axis=1) / squares).clip(0, 1)
        meters = np.linalg.norm(starts + offsets * fractions[:, None], axis=1)
        order = np.argsort(meters, kind="stable")[: np.count_nonzero(meters <= radius)]
        return Near(segments[order], fractions[order], meters[order])

    def clearance(self, lat: float, lon: float) -> float:
        """A radius within which there is a road: at most half the spacing more than the least such radius."""
        return float(self._tree.query(_in_space(np.array([lat, lon], dtype=np.float64)))[0]) + 0.01


def _in_space(lat_lon: Floats) -> Floats:
    return unit_vectors(np.radians(lat_lon)) * EARTH_RADIUS
