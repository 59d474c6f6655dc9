"""The seconds that each segment takes now, and the fastest paths under them."""

import threading
from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tourwright.model.arrays import Floats, Integers
from tourwright.roads.network.graph import Network
from tourwright.roads.network.hierarchy import Hierarchy
from tourwright.roads.network.paths import Path
from tourwright.roads.network.places import Place

REMEMBERED_UPDATES = 4096
REMEMBERED_SEGMENTS = 500_000


class Changes(NamedTuple):
    segments: Integers
    before: Floats
    after: Floats


class Weights:
    """Thread-safe. Hold `lock` to keep several calls on the same weights."""

    def __init__(self, network: Network, seconds: Floats | None = None, shortest: bool = False) -> None:
        self.network, self.shortest = network, shortest
        # Replaced at each update and never written to, so a reader keeps a consistent snapshot.
        self.seconds = network.seconds if seconds is None else seconds
        self.version = 0
        self.lock = threading.RLock()
        self._log: deque[tuple[Integers, Floats]] = deque()
        self._logged = 0
        self._hierarchy: Hierarchy | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.network, self.seconds, self.shortest)

    def set(self, segments: ArrayLike, seconds: ArrayLike) -> None:
        """Infinity closes a segment. Of several values for one segment, the last holds."""
        touched, values = np.asarray(segments, dtype=np.int64), np.asarray(seconds, dtype=np.float64)
        if not (values >= 0).all() or not ((touched >= 0) & (touched < len(self.seconds))).all():
            raise ValueError("a segment is not on this network, or its time is negative")
        touched, values = last_of_each(touched, np.broadcast_to(values, touched.shape))
        with self.lock:
            differs = self.seconds[touched] != values
            if not differs.any():
                return
            touched, values = touched[differs], values[differs]
            self._log.append((touched, self.seconds[touched]))
            self._logged += len(touched)
            while len(self._log) > REMEMBERED_UPDATES or self._logged > REMEMBERED_SEGMENTS:
                self._logged -= len(self._log.popleft()[0])
            updated = self.seconds.copy()
            updated[touched] = values
            self.seconds = updated
            self.version += 1

    def changes_since(self, version: int) -> Changes | None:
        """The net changes, or None if that version is too old to be remembered."""
        with self.lock:
            if not 0 <= self.version - version <= len(self._log):
                return None
            newest_first = [self._log[-age] for age in range(1, self.version - version + 1)]
            segments, before = last_of_each(
                np.concatenate([np.empty(0, dtype=np.int64), *(entry[0] for entry in newest_first)]),
                np.concatenate([np.empty(0), *(entry[1] for entry in newest_first)]),
            )
            return Changes(segments, before, self.seconds[segments])

    def matrix(self, origins: Sequence[Place], destinations: Sequence[Place]) -> Floats:
        """A `Hierarchy`'s prices from each origin to each destination; infinity where there is no way."""
        with self.lock:
            return self.customized().matrix(origins, destinations)

    def paths(self, pairs: Sequence[tuple[Place, Place]], seconds: Floats | None = None) -> list[Path | None]:
        """The fastest path for each pair, or None. `seconds` is an earlier snapshot to use instead."""
        if not pairs:
            return []
        with self.lock:
            if seconds is None or seconds is self.seconds:
                return self.customized().paths(pairs)
        return Hierarchy(self.network, seconds, shortest=self.shortest).paths(pairs)

    def customized(self) -> Hierarchy:
        """Updates wait until a query needs them, so a burst of them costs one customization."""
        with self.lock:
            if self._hierarchy is None:
                self._hierarchy = Hierarchy(self.network, self.seconds, shortest=self.shortest)
            self._hierarchy.customize(self.seconds)
            return self._hierarchy


def last_of_each(keys: NDArray[Any], values: Floats) -> tuple[Integers, Floats]:
    unique, last = np.unique(keys[::-1], return_index=True)
    return unique, values[::-1][last]
