"""The traffic at one moment, street by street."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.model.values import json_number
from tourwright.roads.network.graph import Network
from tourwright.server.dispatch.live_trip import rounded


@dataclass
class Snapshot:
    network: Network
    seconds: Floats
    given: Sequence[tuple[int, float | None]]  # The segments that people have set, and when each expires.

    def unusual(self, most: int) -> dict[str, Any]:
        network, first = self.network, self.network.link_first[:-1]
        links = np.union1d(network.link[self.seconds != network.seconds], list(self._expiries)).astype(
            np.int64
        )
        seconds, usual = (np.add.reduceat(values, first)[links] for values in (self.seconds, network.seconds))
        order = np.lexsort((-seconds / np.maximum(usual, 1e-9), ~np.isin(links, list(self._expiries))))
        return {"count": len(links), "streets": [self._street(link) for link in links[order[:most]].tolist()]}

    def streets_of(self, segments: Integers) -> list[dict[str, Any]]:
        return [self._street(link) for link in np.unique(self.network.link[segments]).tolist()]

    @cached_property
    def _expiries(self) -> dict[int, float | None]:
        return {int(self.network.link[segment]): expires for segment, expires in self.given}

    def _street(self, link: int) -> dict[str, Any]:
        network = self.network
        first, end = network.link_first[link : link + 2].tolist()
        seconds, usual, meters = (
            float(values[first:end].sum()) for values in (self.seconds, network.seconds, network.meters)
        )
        nodes = [network.tail[first], *network.head[first:end]]
        tails, heads = network.road_ends(np.array([first, end - 1]))
        return {
            "from": str(tails[0]),
            "to": str(heads[1]),
            "closed": seconds == np.inf,
            "seconds": json_number(seconds),
            "usual_seconds": json_number(usual),
            "meters": json_number(meters),
            "source": "set" if link in self._expiries else "map" if seconds == usual else "probes",
            "expires": self._expiries.get(link),
            "line": [] if network.lat_lon is None else rounded(network.lat_lon[nodes]),
        }
