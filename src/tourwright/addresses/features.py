"""What a map's reader hands over for looking up addresses."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.roads.network.graph import Network

METERS_IN_A_DEGREE = 111_195.0
MUNICIPAL = (7, 8)  # OpenStreetMap's levels of administration. A country has 2.
STREET_STEP = 100.0  # Metres between the points that stand for a street.


class Kind(IntEnum):
    HOUSE = 0
    INTERPOLATED = 1
    STREET = 2
    TOWN = 3
    PLACE = 4


class Feature(NamedTuple):
    kind: Kind
    name: str  # A house has its street's.
    lat: float
    lon: float
    number: str = ""
    postcode: str = ""
    towns: tuple[str, ...] = ()  # As its own tags have them.
    regions: tuple[str, ...] = ()


class Boundary(NamedTuple):
    names: tuple[str, ...]
    level: int
    edges: Floats | None  # (n, 2, 2), in any order. None if the extract cuts the outline.


class Settlement(NamedTuple):
    """A town or a part of one, which the map gives as a point."""

    names: tuple[str, ...]
    lat: float
    lon: float
    reach: float  # Metres.
    is_part: bool = False


@dataclass
class Features:
    points: list[Feature] = field(default_factory=list)
    boundaries: list[Boundary] = field(default_factory=list)
    settlements: list[Settlement] = field(default_factory=list)


def street_features(network: Network) -> Features:
    """All that a map without addresses has: the names of its roads."""
    if network.lat_lon is None:
        return Features()
    # A name may end in its road's number, as in "Landstrasse (28)".
    names = [name.rpartition(" (")[0] or name if name.endswith(")") else name for name in network.names]
    named = np.flatnonzero(np.array(list(map(bool, names)))[network.name])
    middles = (network.lat_lon[network.tail[named]] + network.lat_lon[network.head[named]]) / 2
    cells = np.column_stack([network.name[named], np.floor(middles * METERS_IN_A_DEGREE / STREET_STEP)])
    kept = np.unique(cells, axis=0, return_index=True)[1]
    pairs = zip(network.name[named[kept]].tolist(), middles[kept].tolist(), strict=True)
    return Features([Feature(Kind.STREET, names[name], *point) for name, point in pairs])
