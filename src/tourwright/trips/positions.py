"""Finds a reported position on the leg that is being driven."""

from collections.abc import Iterable

import numpy as np

from tourwright.model.metrics import great_circle
from tourwright.roads.network import paths
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path
from tourwright.roads.network.places import Place, Spot

GPS_ERROR = 15.0  # Metres. The planned street is preferred to another that is nearer by less than this.
SAME_STREET = 0.01


def spots_near(network: Network, lat: float, lon: float, most: float) -> list[list[Spot]]:
    """The spots that a fix may mean, the likeliest first. Those that are equally near come together."""
    near = network.index.near(lat, lon, min(network.index.clearance(lat, lon) + GPS_ERROR, most))
    likely = np.flatnonzero(near.meters <= near.meters[:1].sum() + GPS_ERROR)
    ties = np.split(likely, np.flatnonzero(np.diff(near.meters[likely]) > SAME_STREET) + 1)
    return [list(zip(near.segments[tie].tolist(), near.fractions[tie].tolist(), strict=True)) for tie in ties]


def apart(network: Network, place: Place, other: Place) -> bool:
    """Whether two places differ by more than the fixes of a parked vehicle do."""
    return network.lat_lon is None or bool(
        great_circle(place.lat_lon(network), other.lat_lon(network)) > 2 * GPS_ERROR
    )


def find_on(path: Path, candidates: Iterable[Iterable[Spot]]) -> tuple[int, float] | None:
    """The span and the point where a path first passes the likeliest candidate that it passes at all."""
    segments, enters, leaves, spans = paths.split(path)
    for spots in candidates:
        passes = [
            (at, segment + fraction)
            for segment, fraction in spots
            for at in np.flatnonzero(segments == segment)
        ]
        if passes:
            at, point = min(passes)
            return int(spans[at]), float(np.clip(point, enters[at], leaves[at]))
    return None
