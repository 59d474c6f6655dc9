"""Distances between points, in the user's own numbers. The TSPLIB ones follow the TSPLIB95 definition."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tourwright.model._kernels import Shape
from tourwright.model.arrays import Floats

EARTH_RADIUS = 6_371_008.8  # The mean radius in metres.
TSPLIB_EARTH_RADIUS = 6378.388  # Kilometres.
TSPLIB_PI = 3.141592  # Published optima depend on this truncation.


@dataclass(frozen=True)
class Metric:
    distance: Callable[[Floats, Floats], Floats]  # Broadcasts over all but the last axis.
    shape: Shape
    axes: tuple[int, ...]
    rounded: bool = True


def euclidean(p: Floats, q: Floats) -> Floats:
    # Squares of 1e-200 or 1e200 would leave the range of a float.
    return np.asarray(np.hypot.reduce(p - q, axis=-1))


def unit_vectors(radians: Floats) -> Floats:
    latitude, longitude = radians[..., 0], radians[..., 1]
    ring = np.cos(latitude)
    return np.stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)], axis=-1)


def great_circle(p: Floats, q: Floats) -> Floats:
    """Metres between (latitude, longitude) pairs in degrees. This form stays accurate at any distance."""
    u, v = unit_vectors(np.radians(p)), unit_vectors(np.radians(q))
    return np.asarray(2 * EARTH_RADIUS * np.arctan2(_norm(u - v), _norm(u + v)))


def tsplib_degrees(points: Floats) -> Floats:
    """TSPLIB writes 12 degrees 30 minutes as 12.30."""
    degrees = np.trunc(points)
    return np.asarray(degrees + 5 * (points - degrees) / 3)


def tsplib_radians(points: Floats) -> Floats:
    return TSPLIB_PI * tsplib_degrees(points) / 180


def _tsplib_geo(p: Floats, q: Floats) -> Floats:
    p, q = tsplib_radians(p), tsplib_radians(q)
    across = np.cos(p[..., 1] - q[..., 1])
    cosine = ((1 + across) * np.cos(p[..., 0] - q[..., 0]) - (1 - across) * np.cos(p[..., 0] + q[..., 0])) / 2
    return np.asarray(np.floor(TSPLIB_EARTH_RADIUS * np.arccos(np.clip(cosine, -1, 1)) + 1))


def _squares(offsets: Floats) -> Floats:
    return np.asarray((offsets * offsets).sum(axis=-1))


def _norm(offsets: Floats) -> Floats:
    return np.sqrt(_squares(offsets))


def _nearest(values: Floats) -> Floats:
    # Halves round up, unlike NumPy's round.
    return np.floor(values + 0.5)


def _manhattan(p: Floats, q: Floats) -> Floats:
    return _nearest(np.abs(p - q).sum(axis=-1))


def _maximum(p: Floats, q: Floats) -> Floats:
    return _nearest(np.abs(p - q).max(axis=-1))


METRICS = {
    "euclidean": Metric(euclidean, Shape.PLANE, (2, 3), rounded=False),
    "great-circle": Metric(great_circle, Shape.SPHERE, (2,), rounded=False),
    "EUC_2D": Metric(lambda p, q: _nearest(_norm(p - q)), Shape.PLANE, (2,)),
    "EUC_3D": Metric(lambda p, q: _nearest(_norm(p - q)), Shape.SPACE, (3,)),
    "CEIL_2D": Metric(lambda p, q: np.ceil(_norm(p - q)), Shape.PLANE_CEILING, (2,)),
    "ATT": Metric(lambda p, q: np.ceil(np.sqrt(_squares(p - q) / 10)), Shape.PSEUDO_EUCLIDEAN, (2,)),
    "GEO": Metric(_tsplib_geo, Shape.SPHERE, (2,)),
    "MAN_2D": Metric(_manhattan, Shape.MANHATTAN, (2,)),
    "MAN_3D": Metric(_manhattan, Shape.MANHATTAN, (3,)),
    "MAX_2D": Metric(_maximum, Shape.MAXIMUM, (2,)),
    "MAX_3D": Metric(_maximum, Shape.MAXIMUM, (3,)),
}
