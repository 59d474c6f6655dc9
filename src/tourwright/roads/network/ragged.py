"""Lists of lists, held in flat arrays."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tourwright.model.arrays import Integers


def ranges(starts: NDArray[Any], ends: NDArray[Any]) -> tuple[Integers, Integers]:
    """The numbers of every range, end to end, and the range that each belongs to."""
    counts = ends - starts
    owners = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(owners)) + (ends - np.cumsum(counts))[owners], owners


@dataclass(frozen=True)
class Groups:
    """The positions at which each key occurs in an array."""

    first: NDArray[Any]
    members: NDArray[Any]

    @classmethod
    def of(cls, keys: NDArray[Any], count: int) -> Self:
        sizes = np.bincount(keys, minlength=count)
        return cls(np.concatenate([[0], np.cumsum(sizes)]), np.argsort(keys, kind="stable"))

    def compact(self) -> Self:
        return type(self)(self.first.astype(np.int32), self.members.astype(np.int32))

    def __getitem__(self, key: int) -> Integers:
        return self.members[self.first[key] : self.first[key + 1]]

    def gather(self, keys: NDArray[Any]) -> tuple[Integers, Integers]:
        """The members of these groups, and for each the position of its key in `keys`."""
        slots, owners = ranges(self.first[keys], self.first[keys + 1])
        return self.members[slots], owners
