"""What slows a vehicle on its way: signals, junctions, turns and built-up streets.

`python benchmarks/driving.py fit` fits a car's `junction`. The rest are round guesses.
"""

from typing import NamedTuple

import numpy as np

from tourwright.model.arrays import Flags, Floats, Integers
from tourwright.model.metrics import EARTH_RADIUS
from tourwright.roads.network.streets import (
    FERRY,
    KMH,
    MINOR,
    MOTORWAY,
    ROUNDABOUT,
    SERVICE,
    SIGNALS,
    UNSIGNED,
    Delays,
    Kinds,
    Streets,
)

SHARE_OF_LIMIT = 0.8
TOWN_LIMIT = 50.0  # km/h.
# How built up a place is shows in its junctions to the km², within a square whose side is given in metres.
TOWN_SQUARE, TOWN_JUNCTIONS = 1200.0, 22.0  # From here on, an unsigned road has a town's limit.
CITY_SQUARE, CITY_JUNCTIONS = 4500.0, (20.0, 100.0)  # A city's delay grows between these.
ACROSS_TRAFFIC = 1.5


CAR = Delays(signal=12, turn=4, give_way=3, turn_round=(180, 120, 90, 60, 45), junction=3)
BICYCLE = Delays(signal=12, turn=2, give_way=3, turn_round=(30, 15, 10, 10, 5))


class Surroundings(NamedTuple):
    """Of each node."""

    meeting: Flags  # Whether three or more streets meet there. Drives and paths do not count.
    town: Flags
    city: Floats  # From 0 to 1.


def surroundings(streets: Streets) -> Surroundings:
    assert streets.lat_lon is not None
    count = len(streets.junctions)
    public = streets.each(streets.kind, np.uint16) & (SERVICE | FERRY) == 0
    tail, head = streets.tail[public], streets.head[public]
    pairs = np.sort(np.minimum(tail, head).astype(np.int64) * count + np.maximum(tail, head))
    pairs = pairs[np.diff(pairs, prepend=-1) != 0]
    meeting = np.bincount(np.concatenate(np.divmod(pairs, count)), minlength=count) >= 3
    town = _density(streets.lat_lon, meeting, TOWN_SQUARE) >= TOWN_JUNCTIONS
    city = np.interp(_density(streets.lat_lon, meeting, CITY_SQUARE), CITY_JUNCTIONS, (0, 1))
    return Surroundings(meeting, town, city)


def segment_seconds(streets: Streets, delays: Delays, around: Surroundings) -> Floats:
    """With the delays that are the same whichever way the vehicle goes on."""
    kind = streets.each(streets.kind, np.uint16)
    limited = (kind & UNSIGNED > 0) & (streets.rank > 0) & around.town[streets.tail]
    seconds = np.maximum(streets.seconds, limited * streets.meters * KMH / (SHARE_OF_LIMIT * TOWN_LIMIT))
    return np.asarray(seconds + delays.signal * (kind & SIGNALS > 0))


def turn_seconds(
    streets: Streets, delays: Delays, around: Surroundings, into: Integers, out: Integers
) -> Floats:
    """From each of the segments `into` to the one `out`."""
    assert streets.lat_lon is not None
    kind, node = streets.each(streets.kind, np.uint16), streets.head[into]
    heading = bearings(streets.lat_lon[streets.tail], streets.lat_lon[streets.head])
    angle = wrapped(heading[out] - heading[into])
    circling = (kind[into] & kind[out] & ROUNDABOUT) > 0
    across = (angle > 0) if _keeps_left(kind, into, out, angle) else (angle < 0)
    turning = np.minimum(np.abs(angle) / 90, 1.2) ** 2 * np.where(across, ACROSS_TRAFFIC, 1)
    greatest = np.full(len(streets.junctions), MINOR, dtype=np.int8)
    np.minimum.at(greatest, streets.head, streets.rank)
    entering = (kind[out] & ~kind[into] & ROUNDABOUT) > 0
    yields = ((streets.rank[into] > greatest[node]) | entering) & (kind[into] & SIGNALS == 0)
    flowing = circling | (kind[into] & MOTORWAY > 0) | (streets.rank[into] == 0)
    waiting = delays.junction * (around.meeting * around.city)[node] + delays.give_way * yields
    return np.asarray(delays.turn * turning * ~circling + waiting * ~flowing)


def bearings(tails: Floats, heads: Floats) -> Floats:
    """Degrees clockwise from north."""
    east = wrapped(heads[..., 1] - tails[..., 1]) * np.cos(np.radians(tails[..., 0]))
    return np.asarray(np.degrees(np.arctan2(east, heads[..., 0] - tails[..., 0])))


def wrapped(degrees: Floats) -> Floats:
    """From -180 to 180. A small angle keeps its every digit."""
    return degrees - 360 * np.round(degrees / 360)


def _keeps_left(kind: Kinds, into: Integers, out: Integers, angle: Floats) -> bool:
    """No tag of a road gives the side of the traffic, but its roundabouts turn clockwise."""
    return bool(np.sign(angle[(kind[into] & kind[out] & ROUNDABOUT) > 0]).sum() > 0)


def _density(lat_lon: Floats, meeting: Flags, side: float) -> Floats:
    """For each node, the junctions to the km² in the three by three cells around it."""
    north, east = lat_lon[:, 0], wrapped(lat_lon[:, 1] - np.round(lat_lon[0, 1], -1))
    cells = np.floor(np.radians([north, east * np.cos(np.radians(north))]) * EARTH_RADIUS * 3 / side)
    keys = cells[0].astype(np.int64) * 2**20 + cells[1].astype(np.int64)
    junctions = np.sort(keys[meeting])
    keys, which = np.unique(keys, return_inverse=True)
    rows = keys + np.array([[-(2**20)], [0], [2**20]])
    count = (junctions.searchsorted(rows + 2) - junctions.searchsorted(rows - 1)).sum(axis=0)
    return np.asarray(count[which] / (side / 1000) ** 2)
