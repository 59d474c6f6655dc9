"""What a map's reader hands over: directed segments between nodes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tourwright.model.arrays import Flags, Floats, Nodes

KMH = 3.6  # In one metre a second.
LONGEST_METERS = 1e8
LONGEST_ID = 100
OSM_CREDIT = "Map data © OpenStreetMap contributors"
MINOR = 4  # The last rank. A motorway has the first, 0.

# Levels of access. A leg may fall through them and then rise again, but has no peak between its stops.
THROUGH, DEAD_END, DESTINATION, TRACK, PRIVATE, CLOSED = range(6)

# The bits of a segment's `kind`.
MOTORWAY, TUNNEL, FERRY, ROUNDABOUT, RAMP, SERVICE = (1 << bit for bit in range(6))
PART_TIME = 1 << 6  # It is closed at some times.
UNSIGNED = 1 << 7  # No tag gives its limit.
SIGNALS = 1 << 8  # At its head.
NO_TURNING = 1 << 9  # At its head.

Levels = NDArray[np.int8]
Kinds = NDArray[np.uint16]


@dataclass(frozen=True)
class Delays:
    """In seconds."""

    signal: float
    turn: float  # At a right angle, on the side of the kerb.
    give_way: float  # To meet a greater street.
    turn_round: tuple[float, ...]  # By rank.
    junction: float = 0.0  # To meet any street in a city.


@dataclass(frozen=True, kw_only=True)
class Streets:
    """Node i has the id `ids[i]`. Nodes past the ids only give a road its shape."""

    ids: NDArray[Any]  # Whole numbers or text.
    junctions: Flags  # Nodes at which links end, besides those where roads meet or end.
    lat_lon: Floats | None
    tail: Nodes
    head: Nodes
    meters: Floats  # NaN where unknown.
    seconds: Floats
    rank: NDArray[np.int8]
    delays: Delays | None = None  # What is still to be added. None where the map's own times hold.
    kind: Kinds | int = 0
    level: Levels | int = THROUGH
    gate: Levels | int = THROUGH  # The level of passing its head.
    name: Nodes | int = 0  # Among `names`.
    names: Sequence[str] = ("",)
    banned: Sequence[Sequence[int]] = ()  # Runs of segments, of which the last may not follow the others.
    credit: str = ""
    unknown: Mapping[str, int] = field(default_factory=dict)  # Tags that were not understood, and how often.

    def each(self, values: NDArray[Any] | int, dtype: Any) -> NDArray[Any]:
        """A value for each segment, where one may stand for all."""
        return np.broadcast_to(np.asarray(values, dtype=dtype), self.tail.shape)
