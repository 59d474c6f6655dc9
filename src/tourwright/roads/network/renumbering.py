"""From the segments of an earlier network of the same map to today's."""

from dataclasses import dataclass

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.roads.network import paths
from tourwright.roads.network.chains import Numbering
from tourwright.roads.network.graph import NO_NODE, Network
from tourwright.roads.network.paths import Path

GONE = -1


@dataclass(frozen=True)
class Renumbering:
    network: Network
    segments: Integers  # Today's for each earlier one, or `GONE`.
    # The rest are the earlier network's.
    numbering: Numbering
    seconds: Floats
    lat_lon: Floats | None

    @classmethod
    def of(
        cls, network: Network, earlier: Numbering, seconds: Floats, lat_lon: Floats | None
    ) -> "Renumbering":
        if np.array_equal(earlier.ids, network.ids) and np.array_equal(earlier.head, network.head):
            return cls(network, np.arange(len(seconds)), earlier, seconds, lat_lon)
        slots = np.searchsorted(network.ids, earlier.ids).clip(max=len(network.ids) - 1)
        nodes = np.where(network.ids[slots] == earlier.ids, slots, NO_NODE)
        found, owners = network.roads_between(nodes[earlier.tail], nodes[earlier.head])
        segments = np.full(len(seconds), GONE)
        segments[owners[::-1]] = found[::-1]
        return cls(network, segments, earlier, seconds, lat_lon)

    def whereabouts(self, node: str) -> Floats | None:
        """Of a node that today's network may lack."""
        at = np.flatnonzero(self.numbering.ids.astype(str) == node.removesuffix(".0"))
        return None if self.lat_lon is None or len(at) == 0 else self.lat_lon[self.numbering.old_node[at[0]]]

    def path(self, earlier: Path) -> Path:
        """Without any segments that are gone."""
        old, enters, leaves, _ = paths.split(earlier)
        new = self.segments[old]
        spans, links = (
            (np.column_stack([enters, leaves]) + (new - old)[:, None])[new != GONE],
            self.network.link[new[new != GONE]],
        )
        if len(spans) == 0:
            return paths.no_path()
        begins = np.append(True, (spans[1:, 0] != spans[:-1, 1]) | (np.diff(links) != 0))
        return np.column_stack([spans[begins, 0], spans[np.roll(begins, -1), 1]])
