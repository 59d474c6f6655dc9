"""Where a tour's stops and line go on a flat picture."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.metrics import unit_vectors
from tourwright.model.results.tour import Tour
from tourwright.writers.geo.track import cut_at_seam, track, wrapped

ARC_STEP = math.radians(2)
MOST_ARC_POINTS = 100_000
LANDMARKS = 200
MOST_COMPLETED_STOPS = 2000
NOTES = {
    "estimated": "The stops have no coordinates, so their places are estimated from the costs.",
    "north pole": "Seen from above the North Pole.",
    "south pole": "Seen from above the South Pole.",
}


@dataclass(frozen=True, eq=False)
class Layout:
    kind: Literal["plane", "degrees", "north pole", "south pole", "estimated"]
    stops: Floats  # Every stop of the problem. In "degrees", x is the longitude, which may run past ±180.
    pieces: list[Floats]  # The tour's line, in several pieces if it leaves one edge of the world's map.
    aspect: float = 1.0  # The length of a unit of y against a unit of x.

    @classmethod
    def of(cls, tour: Tour) -> Self:
        problem = tour.problem
        if (places := problem.lat_lon) is not None:
            return cls._on_earth(places, _arcs(track(tour, places)))
        if problem.points is not None:
            return cls("plane", problem.points[:, :2], [track(tour, problem.points)[:, :2]])
        assert problem.matrix is not None
        places = _estimate(problem.matrix)
        return cls("estimated", places, [track(tour, places)])

    @classmethod
    def _on_earth(cls, places: Floats, line: Floats) -> Self:
        latitudes, longitudes = places[:, 0], np.sort(wrapped(places[:, 1]))
        gaps = np.diff(longitudes, append=longitudes[0] + 360)
        widest = int(gaps.argmax())
        if gaps[widest] < 270 and (latitudes.min() > 55 or latitudes.max() < -55):
            north = bool(latitudes.min() > 0)
            view = _polar_view(1 if north else -1)
            return cls("north pole" if north else "south pole", view(places), [view(line)])
        # The map's edge goes in the widest gap between stops, or at the date line if they circle the world.
        middle = 0.0 if gaps[widest] < 60 else float(wrapped(longitudes[widest] + gaps[widest] / 2 + 180))
        stops = np.column_stack([wrapped(places[:, 1], middle), latitudes])
        squeeze = math.cos(math.radians((latitudes.min() + latitudes.max()) / 2))
        return cls("degrees", stops, cut_at_seam(line, middle), 1 / max(squeeze, 0.001))

    @property
    def note(self) -> str:
        return NOTES.get(self.kind, "")

    @property
    def line(self) -> Floats:
        """The pieces with a row of NaN between them, which lifts Matplotlib's pen."""
        return np.vstack([part for piece in self.pieces for part in (piece, [np.nan, np.nan])][:-1])

    def fitted(self, side: float) -> "Layout":
        """With equal units and y downwards, as screens have it, and the longer side this long."""
        flip = np.array([1, -self.aspect])
        everything = np.vstack([self.stops, *self.pieces]) * flip
        corner, extent = everything.min(axis=0), np.ptp(everything, axis=0).max() or 1.0
        stops, *pieces = ((points * flip - corner) / extent * side for points in (self.stops, *self.pieces))
        return Layout(self.kind, stops, pieces)


def _polar_view(hemisphere: int) -> Callable[[Floats], Floats]:
    def view(places: Floats) -> Floats:
        reach, turn = 90 - hemisphere * places[:, 0], np.radians(places[:, 1])
        return np.column_stack([reach * np.sin(turn), -hemisphere * reach * np.cos(turn)])

    return view


def _arcs(line: Floats) -> Floats:
    """Adds points along long legs, so that they follow their great circles."""
    ends = unit_vectors(np.radians(line))
    angles = np.arccos(np.clip((ends[:-1] * ends[1:]).sum(axis=1), -1, 1))
    counts = np.ceil(angles / max(ARC_STEP, angles.sum() / MOST_ARC_POINTS)).astype(np.intp)
    # Between opposite points, no one circle is the shortest.
    counts[(counts < 1) | (angles > math.pi - 1e-6)] = 1
    legs = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(legs)) - (np.cumsum(counts) - counts)[legs]) / counts[legs]
    behind, ahead = np.sin((1 - share) * angles[legs]), np.sin(share * angles[legs])
    x, y, z = (ends[legs] * behind[:, None] + ends[legs + 1] * ahead[:, None]).T
    between = np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))
    return np.vstack([np.where(share[:, None] == 0, line[legs], between), line[-1:]])


def _estimate(matrix: Floats) -> Floats:
    """Places whose distances resemble the costs: classical scaling of some landmarks, then triangulation."""
    size = len(matrix)
    marks = np.unique(np.linspace(0, size - 1, min(size, LANDMARKS)).astype(np.intp))
    distances = np.minimum(matrix[marks], matrix[:, marks].T).clip(min=0)
    if np.isinf(distances).any() and size <= MOST_COMPLETED_STOPS:
        from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

        links = csgraph_from_dense(matrix.clip(min=0), null_value=np.inf)
        distances = dijkstra(links, directed=False, indices=marks)
    longest = distances[np.isfinite(distances)].max() or 1.0
    squares = np.minimum(distances / longest, 1.0) ** 2
    offsets = squares - squares[:, marks].mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(-(offsets[:, marks] - offsets[:, marks].mean(axis=0)) / 2)
    places = np.zeros((size, 2))
    for axis, (value, vector) in enumerate(zip(values[:-3:-1], vectors.T[:-3:-1], strict=False)):
        if value > 1e-9:
            places[:, axis] = -(vector @ offsets) / (2 * math.sqrt(value))
    return places
