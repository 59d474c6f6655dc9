"""Where on the roads a stop or a vehicle is."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from tourwright.model.arrays import Floats, Integers, Nodes
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path, end_of, facing, without_stills
from tourwright.roads.network.streets import NO_TURNING

Spot = tuple[int, float]  # A segment, and the fraction of it that lies behind.
AT_NODE = 0.05  # Metres. Coordinates are rounded, so a point this near a node is at it.
POCKET = 30  # Links.


@dataclass(frozen=True)
class Place:
    """The spots at which a place can be reached, and those from which it can be left."""

    arrive: tuple[Spot, ...]
    leave: tuple[Spot, ...]

    @property
    def heading(self) -> Spot | None:
        """The way that the vehicle faces, if that is settled. To leave by any other spot, it turns round."""
        return self.leave[0] if self.leave and self.arrive in ((), self.leave[:1]) else None

    def lat_lon(self, network: Network) -> Floats:
        segment, fraction = (self.leave + self.arrive)[0]
        return np.asarray(network.points(np.array([segment]), np.array([fraction]))[0])


def at_node(network: Network, node: int) -> Place:
    arrive = tuple((segment, 1.0) for segment in network.entering[node].tolist())
    leave = tuple((segment, 0.0) for segment in network.leaving[node].tolist())
    # A vehicle that sets out from here is also at any other stop here, whichever way that one faces.
    return Place(arrive, leave + arrive * network.has_turns)


def beside(network: Network, segment: int, fraction: float) -> Place:
    """A stop along a street. It can be reached and left in each direction that the street allows."""
    for share, nodes in ((fraction, network.tail), (1 - fraction, network.head)):
        if share * network.meters[segment] <= AT_NODE:
            return at_node(network, int(nodes[segment]))
    spots = tuple(
        sorted(
            [*((same, fraction) for same in network.alongside(segment)), *_behind(network, segment, fraction)]
        )
    )
    return Place(spots, spots)


def stances(network: Network, place: Place) -> list[Place]:
    """The ways in which a vehicle may stand at a stop."""
    if not (network.has_turns and place.arrive):
        return [place]
    return [Place((spot,), (spot, *_behind(network, *spot))) for spot in place.arrive]


def stance_after(network: Network, place: Place, path: Path) -> Place | None:
    """How a drive leaves a vehicle at a stop. None if it did not get there, or did not move."""
    if not network.has_turns:
        return place
    last = end_of(path)[0] if len(without_stills(path)) else None
    return next((stance for stance in stances(network, place) if stance.leave[0][0] == last), None)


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
    link = int(network.link[segment])
    ahead = seconds[segment + (fraction == 1) : network.link_first[link + 1]]
    if np.isfinite(ahead).all() and not (network.has_turns and _shut_in(network, link, seconds)):
        return place
    return Place((), (*place.leave, *((twin, 1 - fraction) for twin in network.twins(segment))))


def _shut_in(network: Network, link: int, seconds: Floats) -> bool:
    """Whether every way on soon meets a closure."""
    turns, found, closed = network.turns, [link], False
    for vertex in found:
        for onward in turns.head[turns.first[vertex] : turns.first[vertex + 1]].tolist():
            first, end = network.link_first[turns.link[onward] :][:2]
            if np.isinf(seconds[first:end]).any():
                closed = True
            elif onward not in found:
                found.append(onward)
        if len(found) > POCKET:
            return False
    return closed


def _behind(network: Network, segment: int, fraction: float) -> list[Spot]:
    if fraction == 1 and network.kind[segment] & NO_TURNING:
        return []
    return [(twin, 1 - fraction) for twin in network.twins(segment)]


@dataclass(frozen=True)
class Spots:
    """The spots of several places, in arrays."""

    owners: Integers  # The position of each spot's place. Ascending.
    links: Integers
    points: Floats  # Segment plus fraction.
    waits: Floats  # Seconds to turn round before setting out from there.

    @classmethod
    def to_reach(cls, network: Network, places: Sequence[Place]) -> Self:
        return cls._of(
            network, [(owner, *spot, False) for owner, place in enumerate(places) for spot in place.arrive]
        )

    @classmethod
    def to_leave(cls, network: Network, places: Sequence[Place]) -> Self:
        rows = [
            (owner, *spot, at > 0 and place.heading is not None)
            for owner, place in enumerate(places)
            for at, spot in enumerate(place.leave)
        ]
        return cls._of(network, rows)

    @classmethod
    def _of(cls, network: Network, rows: list[tuple[int, int, float, bool]]) -> Self:
        owners, segments, fractions, turned = np.array(rows, dtype=np.float64).reshape(-1, 4).T
        waits = network.turn_round[network.rank[segments.astype(np.int64)]].astype(np.float32) * turned
        links = network.link[segments.astype(np.int64)].astype(np.int64)
        return cls(owners.astype(np.int64), links, segments + fractions, waits)


def path_along(
    network: Network, origin: Place, link: int, point: float, vertices: Nodes, goal: float
) -> Path:
    """From a point of a link at the origin, over the links that a search found, to a point of the last."""
    spans = network.link_spans(np.append(link, network.turns.link[vertices]))
    spans[0, 0], spans[-1, 1] = point, goal
    path = without_stills(spans)
    if network.has_turns and len(path) and (heading := origin.heading):
        straight_on = network.link[heading[0]] == link and spans[0, 1] > point == sum(heading)
        return path if straight_on else np.vstack([facing(*heading), path])
    return path
