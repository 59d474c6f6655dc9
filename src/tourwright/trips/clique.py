"""ITS-TSP's section V: the times between the stops, its graph D, and what spares working them out again."""

from collections.abc import Sequence

import numpy as np

from tourwright.model.arrays import Flags, Floats, Integers
from tourwright.model.errors import InputError
from tourwright.model.metrics import great_circle
from tourwright.roads.network import paths
from tourwright.roads.network.graph import Network
from tourwright.roads.network.places import Place
from tourwright.roads.network.weights import Weights


def roads_within(network: Network, stops: Sequence[Place], radius: float) -> Flags:
    """The segments that begin or end within so many metres of the middle of the stops."""
    if network.lat_lon is None:
        raise InputError("--radius needs a map with coordinates")
    points = np.array([stop.lat_lon(network) for stop in stops])
    points[:, 1] = np.unwrap(points[:, 1], period=360)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    if (farthest := float(great_circle(points, middle).max())) > radius:
        raise InputError(
            f"--radius must hold the stops, and one is {farthest + 0.5:,.0f} m from their middle"
        )
    near = great_circle(network.lat_lon, middle) <= radius
    return np.asarray(near[network.tail] | near[network.head])


class Clique:
    """`weights` are those on which D was last worked out. Roads that are not `near` count as closed."""

    def __init__(self, live: Weights, near: Flags | None, threshold: float) -> None:
        self._live, self._near, self._threshold = live, near, threshold
        self.weights = live if near is None and not threshold else Weights(live.network, self._seen())

    def refresh(self, stops: Sequence[Place]) -> None:
        """Takes over every change so far, if one of them matters."""
        if self.weights is self._live:
            return
        before, now = self.weights.seconds, self._seen()
        changed = np.flatnonzero(before != now)
        old, new, margin = before[changed], now[changed], 1 + self._threshold
        faster = (new < old * (1 - self._threshold)).any() if self._threshold < 1 else np.isinf(old).any()
        slower = changed[new > old * margin]
        # Finding D's roads costs more than it can save, unless small changes are ignored.
        if faster or (len(slower) and (not self._threshold or self._uses(slower, stops))):
            self.weights.set(changed, new)

    def _seen(self) -> Floats:
        seconds = self._live.seconds
        return seconds if self._near is None else np.where(self._near, seconds, np.inf)

    def _uses(self, segments: Integers, stops: Sequence[Place]) -> bool:
        """A road that is on no fastest path between two stops changes none by slowing down."""
        for origin in stops:
            found = self.weights.paths([(origin, stop) for stop in stops if stop is not origin])
            ways = np.concatenate([paths.no_path(), *(path for path in found if path is not None)])
            if np.isin(paths.pieces(ways)[0], segments).any():
                return True
        return False
