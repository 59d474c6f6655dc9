"""The line that a tour follows."""

import itertools

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.model.results.tour import Tour


def track(tour: Tour, places: Floats) -> Floats:
    """Through the stops, which are at `places`, and along each leg's own way where the problem knows it."""
    stops = np.append(tour.positions, tour.positions[:1]) if tour.closed else tour.positions
    trace = tour.problem.trace
    if trace is None or tour.problem.points is None:
        return places[stops]
    parts = [places[stops[:1]]]
    for origin, destination in itertools.pairwise(stops.tolist()):
        if origin != destination and (way := trace(origin, destination).points) is not None:
            parts.append(np.asarray(way).reshape(-1, places.shape[1]))
        parts.append(places[[destination]])
    line = np.concatenate(parts)
    return line.compress(np.append(True, (line[1:] != line[:-1]).any(axis=1)), axis=0)


def earth_places(problem: Problem, kind: str, file: str | None = None) -> Floats:
    """Latitudes, and longitudes within ±180, for a `kind` of file that can hold nothing else."""
    if (places := problem.lat_lon) is None:
        cause = f"{kind} needs latitudes and longitudes, and these stops have none; try .csv, .svg or .html"
        raise InputError(cause, file=file)
    return np.column_stack([places[:, 0], wrapped(places[:, 1])])


def wrapped(longitudes: Floats, middle: float = 0.0) -> Floats:
    """Within 180 degrees of `middle`. Those already there keep every digit."""
    return longitudes - 360 * np.round((longitudes - middle) / 360)


def cut_at_seam(line: Floats, middle: float = 0.0) -> list[Floats]:
    """Pieces of (longitude, latitude), cut where a line crosses the meridian opposite `middle`."""
    line = np.column_stack([wrapped(line[:, 1], middle), line[:, 0]])
    pieces, start, entry = [], 0, np.empty((0, 2))
    for at in np.flatnonzero(np.abs(np.diff(line[:, 0])) > 180).tolist():
        (x, y), (next_x, next_y) = line[at], line[at + 1]
        side = 180 if x > next_x else -180
        span = next_x + 2 * side - x
        latitude = y + (next_y - y) * ((middle + side - x) / span if span else 0)
        pieces.append(np.vstack([entry, line[start : at + 1], [middle + side, latitude]]))
        start, entry = at + 1, np.array([[middle - side, latitude]])
    return [*pieces, np.vstack([entry, line[start:]])]
