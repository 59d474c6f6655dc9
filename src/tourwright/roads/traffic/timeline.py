"""The seconds of roads as they change over time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.roads.network.weights import last_of_each


@dataclass(frozen=True)
class Timeline:
    """From each time on, a segment takes the given seconds. Sorted by time; of equal rows, the last holds."""

    times: Floats
    segments: Integers
    seconds: Floats
    unmatched: int = 0

    @classmethod
    def of(cls, times: Floats, segments: Integers, seconds: Floats, unmatched: int = 0) -> Self:
        order = np.argsort(times, kind="stable")
        return cls(times[order], segments[order], seconds[order], unmatched)

    @classmethod
    def joining(cls, parts: Sequence[tuple[Floats, Integers, Floats]]) -> Self:
        times, segments, seconds = (np.concatenate(column) for column in zip(*parts, strict=True))
        return cls.of(times, segments, seconds)

    @classmethod
    def empty(cls) -> Self:
        return cls(np.empty(0), np.empty(0, dtype=np.int64), np.empty(0))

    def between(self, after: float, until: float = np.inf) -> Self:
        rows = slice(*self.times.searchsorted([after, until], side="right"))
        return type(self)(self.times[rows], self.segments[rows], self.seconds[rows])

    def at(self, base: Floats, time: float) -> Floats:
        """The seconds of every segment at a time. `base` holds for those that no row has named by then."""
        past = self.times.searchsorted(time, side="right")
        if past == 0:
            return base
        segments, seconds = last_of_each(self.segments[:past], self.seconds[:past])
        snapshot = base.copy()
        snapshot[segments] = seconds
        return snapshot

    def next_change(self, time: float) -> float:
        at = self.times.searchsorted(time, side="right")
        return float(self.times[at]) if at < len(self.times) else np.inf
