"""Runs the engine's jobs on threads, with the same outcome however they are scheduled."""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

from tourwright.model.budget import Budget

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

CLOSING_SECONDS_PER_STOP = 2e-6  # A job that is cut short still has to repair its route.


class Workers:
    """One job is one iteration. Without a time limit, a default one that grows with `size` is a safeguard."""

    def __init__(self, budget: Budget, size: int) -> None:
        unlimited = budget.time_limit is None and budget.iterations is None
        seconds = (
            min(10 + size / 50, 300) if unlimited else budget.remaining() - size * CLOSING_SECONDS_PER_STOP
        )
        self.budget = budget.capped(seconds)
        self.random = random.Random(budget.seed)
        self._jobs_left = math.inf if budget.iterations is None else budget.iterations
        self._executor = ThreadPoolExecutor(budget.threads, thread_name_prefix="tourwright-prizes")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.budget.stop()
        self._executor.shutdown(cancel_futures=True)

    @property
    def done(self) -> bool:
        return self._jobs_left <= 0 or self.budget.exhausted()

    @property
    def may_converge(self) -> bool:
        """Whether to stop once nothing improves, because nobody said how much to spend."""
        return self.budget.time_limit is None and self.budget.iterations is None

    def seconds_left(self) -> float:
        """The time to plan for. The clock must not steer a search that is to repeat."""
        return self.budget.remaining() if self.budget.iterations is None else math.inf

    def map(self, work: Callable[[Job, random.Random], Outcome], jobs: Sequence[Job]) -> Iterator[Outcome]:
        """The outcomes in the order of the jobs, up to where the budget ends. Each job has its own dice."""
        count = int(min(len(jobs), self._jobs_left))
        self._jobs_left -= count
        seeds = [self.random.getrandbits(64) for _ in range(count)]

        def attempt(job: Job, seed: int) -> list[Outcome]:
            return [] if self.budget.exhausted() else [work(job, random.Random(seed))]

        spread = map if self.budget.threads == 1 else self._executor.map
        for outcomes in spread(attempt, jobs, seeds):
            yield from outcomes
