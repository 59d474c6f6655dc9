"""Where on the roads a stop or a vehicle is."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.roads.network.graph import Network

Spot = tuple[int, float]  # A segment, and the fraction of it that lies behind.
AT_NODE = 0.05  # Metres. Coordinates are rounded, so a point this near a node is at it.


@dataclass(frozen=True)
class Place:
    """The spots at which a place can be reached, and those from which it can be left."""

    arrive: tuple[Spot, ...]
    leave: tuple[Spot, ...]

    def lat_lon(self, network: Network) -> Floats:
        segment, fraction = (self.leave + self.arrive)[0]
        return np.asarray(network.points(np.array([segment]), np.array([fraction]))[0])


def at_node(network: Network, node: int) -> Place:
    return Place(
        tuple((segment, 1.0) for segment in network.entering[node].tolist()),
        tuple((segment, 0.0) for segment in network.leaving[node].tolist()),
    )


def beside(network: Network, segment: int, fraction: float) -> Place:
    """A stop along a street. It can be reached and left in each direction that the street allows."""
    for share, nodes in ((fraction, network.tail), (1 - fraction, network.head)):
        if share * network.meters[segment] <= AT_NODE:
            return at_node(network, int(nodes[segment]))
    spots = tuple(sorted([(segment, fraction), *((twin, 1 - fraction) for twin in network.twins(segment))]))
    return Place(spots, spots)


def moving(network: Network, segment: int, fraction: float) -> Place:
    """A vehicle under way, which goes on to the next junction before it turns."""
    if not (0 <= segment < len(network.tail) and 0 <= fraction <= 1):
        raise ValueError("the spot is not on this network")
    return Place((), ((int(segment), float(fraction)),))


def turning(network: Network, place: Place, seconds: Floats) -> Place:
    """The same place, but a vehicle under way that faces a closure may turn round."""
    if place.arrive or len(place.leave) != 1:
        return place
    segment, fraction = place.leave[0]
    end = network.link_first[network.link[segment] + 1]
    if np.isfinite(seconds[segment + (fraction == 1) : end]).all():
        return place
    return Place((), (*place.leave, *((twin, 1 - fraction) for twin in network.twins(segment))))


@dataclass(frozen=True)
class Spots:
    """The spots of several places, in arrays."""

    owners: Integers  # The position of each spot's place. Ascending.
    links: Integers
    points: Floats  # Segment plus fraction.

    @classmethod
    def of(cls, network: Network, groups: Sequence[tuple[Spot, ...]]) -> Self:
        rows = [(owner, *spot) for owner, spots in enumerate(groups) for spot in spots]
        owners, segments, fractions = np.array(rows, dtype=np.float64).reshape(-1, 3).T
        links = network.link[segments.astype(np.int64)].astype(np.int64)
        return cls(owners.astype(np.int64), links, segments + fractions)
