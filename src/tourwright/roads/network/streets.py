"""What a map's reader hands over: directed segments between nodes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tourwright.model.arrays import Flags, Floats, Nodes, no_links

KMH = 3.6  # In one metre a second.
LONGEST_METERS = 1e8
LONGEST_ID = 100
OSM_CREDIT = "Map data © OpenStreetMap contributors"


@dataclass(frozen=True, kw_only=True)
class Streets:
    """Node i has the id `ids[i]`. Nodes past the ids only give a road its shape."""

    ids: NDArray[Any]  # Whole numbers or text.
    junctions: Flags  # Nodes where a vehicle may turn round, besides those where roads meet or end.
    lat_lon: Floats | None
    tail: Nodes
    head: Nodes
    meters: Floats  # NaN where unknown.
    seconds: Floats
    rank: NDArray[np.int8]
    banned: Nodes = field(default_factory=no_links)  # Turns from one segment into another.
    credit: str = ""
