"""How much more a search may do, in members: the work of seeding one tour and breeding it to the end."""

import math
from dataclasses import dataclass
from typing import Self

from tourwright.model.budget import Budget

SECONDS_PER_NODE = 12e-6  # Of a member, on a typical core. Replaced by measurement when the clock steers.
SEEDING_SHARE = 0.42  # Of that time.
ITERATIONS_PER_MEMBER = 40  # About the number of crossovers that it takes part in.
SAFETY_FACTOR = 4
DESCENTS_PER_MEMBER = 4  # Counting descents from the plain greedy tour, which are quick.
LARGER_POPULATION = 0.88  # The next population is larger, so it needs more generations.


def default_seconds(size: int) -> float:
    """The nominal time of a search that is given no limit, unless it converges first."""
    return min(1 + size / 500, 30) + size / 20_000


@dataclass
class Allowance:
    """Under a time limit alone, the clock steers. Otherwise work is counted, so that the answer repeats."""

    budget: Budget
    counted: float | None  # Members left, or None if the clock steers.
    member_seconds: float  # Of one thread.
    seeding_share: float = SEEDING_SHARE
    thorough: bool = True  # Whether the user chose the effort, and so expects it to be spent.

    @classmethod
    def of(cls, budget: Budget, size: int) -> Self:
        nominal = size * SECONDS_PER_NODE
        if budget.iterations is not None:
            return cls(budget, budget.iterations / ITERATIONS_PER_MEMBER, nominal)
        if budget.time_limit is not None:
            return cls(budget, None, nominal)
        seconds = default_seconds(size)
        return cls(
            budget.capped(SAFETY_FACTOR * seconds),
            seconds * budget.threads / nominal,
            nominal,
            thorough=False,
        )

    @property
    def clocked(self) -> bool:
        return self.counted is None

    def members(self) -> float:
        if self.budget.exhausted():
            return 0
        if self.counted is not None:
            return self.counted
        return self.budget.remaining() * self.budget.threads / self.member_seconds

    def spend(self, members: float) -> None:
        if self.counted is not None:
            self.counted = max(0, self.counted - members)

    def estimate(self, descent_seconds: float) -> None:
        """Learns the speed roughly, from one descent."""
        if self.clocked:
            self.member_seconds = max(descent_seconds * DESCENTS_PER_MEMBER, self.member_seconds / 10)

    def calibrate(self, members: int, seeding_seconds: float, total_seconds: float) -> None:
        """Learns the real speed from a population that ran to its end."""
        if self.clocked and members and 0 < seeding_seconds < total_seconds < math.inf:
            self.member_seconds = total_seconds * min(self.budget.threads, members) / members
            self.seeding_share = LARGER_POPULATION * seeding_seconds / total_seconds
