"""Where a route lies."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.roads.network import paths
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path
from tourwright.roads.network.places import Place
from tourwright.roads.planning.directions import Direction, directions_along


class Drawing(ABC):
    """Each is None where its source does not say."""

    network: Network | None

    @property
    @abstractmethod
    def points(self) -> Floats | None:
        """Where each stop is on its road, in visiting order."""

    @abstractmethod
    def lines(self) -> list[Floats] | None: ...

    @abstractmethod
    def nodes(self) -> list[list[str]] | None: ...

    @abstractmethod
    def directions(self) -> list[list[Direction]] | None: ...


@dataclass(frozen=True)
class OnMap(Drawing):
    places: Sequence[Place]  # Of the stops, in visiting order.
    paths: Sequence[Path]  # Of the legs.
    network: Network

    @cached_property
    def points(self) -> Floats | None:
        if self.network.lat_lon is None:
            return None
        segments, fractions = np.array([(place.leave + place.arrive)[0] for place in self.places]).T
        return self.network.points(segments.astype(np.int64), fractions)

    def lines(self) -> list[Floats] | None:
        if (points := self.points) is None:
            return None
        return [
            self.network.line(path) if len(path) else np.tile(points[(at + 1) % len(points)], (2, 1))
            for at, path in enumerate(self.paths)
        ]

    def nodes(self) -> list[list[str]]:
        return [passed_nodes(self.network, path) for path in self.paths]

    def directions(self) -> list[list[Direction]] | None:
        return (
            None
            if self.network.lat_lon is None
            else [directions_along(self.network, path) for path in self.paths]
        )


def passed_nodes(network: Network, path: Path) -> list[str]:
    segments, enters, leaves, _ = paths.split(path)
    first = network.tail[segments[:1][enters[:1] == segments[:1]]]
    nodes = np.concatenate([first, network.head[segments[leaves == segments + 1]]])
    return list(map(str, network.ids[nodes[nodes < len(network.ids)]].tolist()))
