"""The water's outlines, cut down to what a view can show."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tourwright.model.arrays import Floats, Integers, Nodes
from tourwright.readers.maps.water import KINDS
from tourwright.roads.network.graph import Bounds
from tourwright.roads.network.ragged import ranges
from tourwright.server.dispatch.live_trip import rounded

MOST_POINTS = 30_000  # In one answer.
PIXELS = 3000  # Across a view. It allows for zooming in a little before asking again.
SMALLEST = 6  # Pixels across a pond or a stream that is worth drawing.
FINEST = 1e-6  # Degrees.


@dataclass(frozen=True)
class Outlines:
    """What `read_water` gave, and what thinning needs."""

    points: Floats
    first: Integers
    shape: Nodes
    kind: Nodes
    boxes: Floats  # Of each part.
    bends: Floats  # Of each point: the greatest tolerance at which it is kept.

    @classmethod
    def of(cls, water: dict[str, Any]) -> Self:
        points, first = water["points"], water["first"]
        boxes = np.hstack([pick.reduceat(points, first[:-1]) for pick in (np.minimum, np.maximum)])
        return cls(**water, boxes=boxes, bends=_bends(points, first))

    def within(self, bounds: Bounds, most: int = MOST_POINTS) -> list[dict[str, Any]]:
        low, high, boxes = np.array(bounds[:2]), np.array(bounds[2:]), self.boxes
        parts = np.flatnonzero((boxes[:, :2] <= high).all(axis=1) & (boxes[:, 2:] >= low).all(axis=1))
        if not len(parts) or (low > high).any():
            return []
        seen = np.minimum(high, self._extent[2:]) - np.maximum(low, self._extent[:2])
        sizes, tolerance = (boxes[:, 2:] - boxes[:, :2]).max(axis=1), max(seen.max() / PIXELS, FINEST)
        while True:
            parts = parts[sizes[parts] >= SMALLEST * tolerance]
            slots, owners = ranges(self.first[parts], self.first[parts + 1])
            kept = self.bends[slots] > tolerance
            points, owners = self.points[slots[kept]], parts[owners[kept]]
            # Of a run of points in one of the eight regions round the box, only the ends bear on the view.
            region = ((points > high).astype(int) - (points < low)) @ (3, 1)
            alike = (np.diff(region) == 0) & (np.diff(owners) == 0) & (region[1:] != 0)
            kept = np.ones(len(points), dtype=bool)
            kept[1:-1] = ~(alike[:-1] & alike[1:])
            if kept.sum() <= most:
                break
            tolerance *= 2
        shapes: dict[int, dict[str, Any]] = {}
        lines = np.split(points[kept], np.searchsorted(owners[kept], parts))[1:]
        for part, line in zip(parts.tolist(), lines, strict=True):
            kind = KINDS[self.kind[part]]
            if kind != "area" or len(line) > 3:
                shapes.setdefault(self.shape[part], {"kind": kind, "lines": []})["lines"].append(
                    rounded(line)
                )
        return list(shapes.values())

    @property
    def _extent(self) -> Floats:
        return np.concatenate([self.boxes[:, :2].min(axis=0), self.boxes[:, 2:].max(axis=0)])


def _bends(points: Floats, first: Integers) -> Floats:
    """Douglas and Peucker's thinning for every tolerance at once, one level of all lines at a time."""
    bends, plane = np.zeros(len(points)), points @ (1, 1j)
    starts, ends = first[:-1], first[1:] - 1
    bends[starts] = bends[ends] = np.inf
    while (wide := ends - starts > 1).any():
        starts, ends = starts[wide], ends[wide]
        slots, owners = ranges(starts + 1, ends)
        offsets, chords = plane[slots] - plane[starts][owners], (plane[ends] - plane[starts])[owners]
        along = (offsets * chords.conj()).real / np.maximum(abs(chords) ** 2, FINEST**2)
        away = abs(offsets - along.clip(0, 1) * chords)
        furthest = np.maximum.reduceat(away, np.searchsorted(owners, np.arange(len(starts))))
        peaks = np.flatnonzero(away == furthest[owners])
        middles = slots[peaks[np.unique(owners[peaks], return_index=True)[1]]]
        bends[middles] = np.minimum(furthest, np.minimum(bends[starts], bends[ends]))
        bent = np.tile(furthest > FINEST, 2)
        starts, ends = np.concatenate([starts, middles])[bent], np.concatenate([middles, ends])[bent]
    return bends
