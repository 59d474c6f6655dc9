"""Puts stops on the roads."""

import warnings
from collections import Counter
from collections.abc import Sequence

import numpy as np

from tourwright.model import values
from tourwright.model.arrays import Flags, Integers
from tourwright.model.errors import InputError
from tourwright.model.options import Snapping
from tourwright.roads.network import places
from tourwright.roads.network.graph import NO_NODE, Network
from tourwright.roads.network.places import Place
from tourwright.roads.network.streets import FERRY, MOTORWAY, TUNNEL
from tourwright.roads.network.turns import ISLAND_LINKS
from tourwright.roads.stops import Stop

SNAP_DISTANCE = Snapping.snap_distance
FAR = 100.0  # Metres from its road at which a stop gets a warning.
NO_STOPPING = MOTORWAY | TUNNEL | FERRY
MOST_NAMED = 5
STUB = "the road nearest to {} cannot be both reached and left, so the nearest one that can is used"
NOTHING_ELSE = "only a motorway, a tunnel or a ferry is near {}, so the stop is made there"


class Snapper:
    """Snaps to one connected set of roads: that which most of the given stops are near."""

    def __init__(self, network: Network, stops: Sequence[Stop], distance: float = SNAP_DISTANCE) -> None:
        self._network = network
        self.distance = distance
        sizes = np.bincount(network.component + 1)[1:]
        self._parts = np.flatnonzero(sizes >= min(ISLAND_LINKS, sizes.max(initial=0)))
        if len(self._parts) > 1 and network.lat_lon is not None:
            votes = Counter(part for stop in stops if (part := self._part_near(stop)) is not None)
            self._parts = np.array([part for part, _ in votes.most_common(1)] or self._parts[:1])

    def place_all(self, stops: Sequence[Stop]) -> tuple[dict[int, Place], dict[int, str]]:
        """The place of each stop that has one, and the reason for each that has none, by position."""
        found, faults = {}, {}
        remarks: dict[str, list[Stop]] = {}
        far: list[tuple[float, Stop]] = []
        for position, stop in enumerate(stops):
            try:
                found[position], meters, remark = self._place(stop)
            except InputError as fault:
                faults[position] = fault.cause
            else:
                remarks.setdefault(remark, []).append(stop)
                far += [(meters, stop)] * (meters > FAR)
        for remark in filter(None, remarks):
            warnings.warn(remark.format(named(remarks[remark])), stacklevel=4)
        warn_of_far(far)
        return found, faults

    def place(self, stop: Stop) -> Place:
        found, faults = self.place_all([stop])
        if faults:
            raise InputError(faults[0])
        return found[0]

    def locate(self, stop: Stop, *, moving: bool = False) -> Place:
        """`place` without its warnings. A `moving` vehicle may be where none may stop."""
        return self._place(stop, moving)[0]

    def _place(self, stop: Stop, moving: bool = False) -> tuple[Place, float, str]:
        """With the metres to it, and any warning, which has a gap for the stop."""
        network = self._network
        if stop.node is not None:
            node = int(network.nodes_named([stop.node])[0])
            if node == NO_NODE or (place := places.at_node(network, node)) == Place((), ()):
                raise InputError(
                    f"{stop} is at node {values.shown(stop.node)}, which is on no usable road"
                    + network.avoided
                )
            return place, 0.0, ""
        if network.lat_lon is None:
            raise InputError(f"the map has no coordinates, so {stop} needs a `node`")
        assert stop.lat is not None and stop.lon is not None
        if (nearest := self._nearest(stop.lat, stop.lon, moving)) is not None:
            return places.beside(network, *nearest[:2]), *nearest[2:]
        if abs(stop.lon) <= 90 and self._nearest(stop.lon, stop.lat) is not None:
            raise InputError(
                f"{stop} has its latitude and longitude swapped: it is on the map the other way round"
            )
        gap = network.index.clearance(stop.lat, stop.lon)
        hint = f"; the nearest is about {gap / 1000:,.1f} km away" if gap > self.distance + 100 else ""
        raise InputError(
            f"{stop} at {stop.lat:.5f}, {stop.lon:.5f} has no usable road within {self.distance:,g} m"
            f"{network.avoided}{hint}"
        )

    def _nearest(self, lat: float, lon: float, moving: bool = False) -> tuple[int, float, float, str] | None:
        """The nearest usable segment, the fraction along it, the metres to there, and any warning."""
        for radius in sorted({min(step, self.distance) for step in (50.0, 300.0, 3000.0, self.distance)}):
            near = self._network.index.near(lat, lon, radius)
            usable, kinds = self._usable(near.segments), self._network.kind[near.segments]
            allowed = (kinds & NO_STOPPING == 0) | moving
            if (usable & allowed).any():
                at = int((usable & allowed).argmax())
                remark = STUB * bool(near.meters[at] > near.meters[allowed.argmax()] + 1)
            elif usable.any() and radius == self.distance:
                at, remark = int(usable.argmax()), NOTHING_ELSE
            else:
                continue
            return int(near.segments[at]), float(near.fractions[at]), float(near.meters[at]), remark
        return None

    def _usable(self, segments: Integers) -> Flags:
        parts = self._network.component[self._network.link[segments]]
        # On a map with no loop at all, only a path can be driven, and any road may serve it.
        return np.asarray((parts[:, None] == self._parts).any(axis=1) | (len(self._parts) == 0))

    def _part_near(self, stop: Stop) -> int | None:
        network = self._network
        if stop.node is not None:
            node = int(network.nodes_named([stop.node])[0])
            segments = [] if node == NO_NODE else network.leaving[node].tolist()
        else:
            assert stop.lat is not None and stop.lon is not None
            segments = list((self._nearest(stop.lat, stop.lon) or ())[:1])
        parts = network.component[network.link[segments]].tolist()
        return next((part for part in parts if part in self._parts), None)


def warn_of_far(far: Sequence[tuple[float, Stop]]) -> None:
    if ranked := sorted(far, key=lambda entry: -entry[0]):
        meters = f"{'up to ' * (len(ranked) > 1)}{ranked[0][0]:,.0f} m"
        warnings.warn(
            f"moved {named([stop for _, stop in ranked])} by {meters} to reach a road", stacklevel=5
        )


def named(stops: Sequence[Stop]) -> str:
    more = f" and {len(stops) - MOST_NAMED:,} more" if len(stops) > MOST_NAMED else ""
    return ", ".join(map(str, stops[:MOST_NAMED])) + more
