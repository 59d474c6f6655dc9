"""How much a search may spend, and when it must stop."""

import math
import os
import time
from dataclasses import dataclass, replace
from typing import Self

from tourwright.model._kernels import Deadline


@dataclass(frozen=True)
class Budget:
    """A search given `iterations` must not let the clock steer it, so that its answer repeats."""

    deadline: Deadline
    started: float  # On the clock of time.monotonic.
    time_limit: float | None
    iterations: int | None
    seed: int
    threads: int

    @classmethod
    def of(
        cls,
        *,
        time_limit: float | None = None,
        iterations: int | None = None,
        seed: int = 0,
        threads: int | None = None,
        started: float | None = None,
    ) -> Self:
        """The limit counts from `started`, which is now by default."""
        now = time.monotonic()
        started = now if started is None else started
        deadline = Deadline(math.inf if time_limit is None else time_limit - (now - started))
        return cls(deadline, started, time_limit, iterations, seed, threads or available_cores())

    @property
    def racing_threads(self) -> int:
        """For work whose answer depends on which thread is first."""
        return self.threads if self.iterations is None else 1

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def remaining(self) -> float:
        return self.deadline.remaining()

    def exhausted(self) -> bool:
        return self.deadline.passed()

    def stop(self) -> None:
        """Ends the search, from any thread."""
        self.deadline.cancel()

    def part(self, seconds: float) -> Self:
        """A time limit of at most `seconds` from now. It stops with this budget, but can stop alone."""
        deadline = self.deadline.within(seconds)
        limit = deadline.remaining()
        return replace(
            self, deadline=deadline, started=time.monotonic(), time_limit=limit if limit < math.inf else None
        )

    def share(self, fraction: float) -> Self:
        """A `part` of the time that is left. Of a mere safeguard it is a safeguard, and no time to use up."""
        part = self.part(fraction * self.remaining())
        return part if self.time_limit is not None else replace(part, time_limit=None)

    def capped(self, seconds: float) -> Self:
        """The same, but only as a safeguard: a search with no `time_limit` still stops on convergence."""
        return replace(self, deadline=self.deadline.within(seconds))


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
