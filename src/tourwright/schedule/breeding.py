"""Runs of annealing, one after another, and what each starts from."""

import math

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.schedule.annealing import Annealing
from tourwright.schedule.record import Record, Stint

WORK_PER_SECOND = 8e7  # Where the clock may not steer.
FEWEST_TO_BREED = 3  # Runs in a stint, and members in the pool.
PARTLY_MELTED = 0.5  # Of the runs, where the clock matters.
MELTED_SHARE = (0.25, 0.6)  # Of the order.


class Breeder:
    """`fresh` runs all start from the same order, and so fill the pool with orders that differ."""

    def __init__(
        self, annealing: Annealing, like: Nodes, heat: float, seed: int, turn: int, *, fresh: bool
    ) -> None:
        self._annealing, self._turn, self._fresh = annealing, turn, fresh
        self._random = np.random.default_rng([seed, turn])
        self._warm, self._hot = annealing.recipe(like, heat), annealing.recipe(like, 1.0)

    def breed(self, record: Record, stint: Stint) -> None:
        random, first = self._random, record.order
        runs = max(1, int(stint.seconds / self._annealing.seconds_for(first)))
        for run in range(runs):
            deadline, work = stint.deadline, 1 + stint.seconds / runs * WORK_PER_SECOND
            if stint.clocked:
                deadline, work = deadline.within(deadline.remaining() / (runs - run)), math.inf
            if deadline.passed():
                return
            start, recipe, kept = first if self._fresh else record.order, self._warm, (0, 0)
            if not self._fresh and min(runs, len(record.pool)) >= FEWEST_TO_BREED:
                if self._annealing.timed and random.random() < PARTLY_MELTED:
                    start = record.pool[int(len(record.pool) * random.random() ** 2)].order
                    recipe, kept = self._hot, self._ends_kept(len(start) - 1)
                elif random.random() > runs**-0.5:
                    start = self._crossed(record)
            # Time warp finds an order that is on time sooner, but misjudges by how much one is late.
            warp = not record.always_late and (
                record.outcome.late == 0 or self._fresh or (self._turn + run) % 2 == 0
            )
            record.offer(
                self._annealing.run(start, recipe, kept, warp, work, int(random.integers(2**63)), deadline)
            )

    def _ends_kept(self, legs: int) -> tuple[int, int]:
        """The parts of a day barely bear on each other, so one can be made anew without losing the rest."""
        free = max(1, int(legs * self._random.uniform(*MELTED_SHARE)))
        before = int(np.clip(self._random.integers(-free // 2, legs + 1 - free // 2), 0, legs - free))
        return before, legs - free - before

    def _crossed(self, record: Record) -> Nodes:
        """The morning of one member and the afternoon of another."""
        agenda, members, share = record.agenda, record.pool, self._random.uniform(0.1, 0.9)
        first, second = (
            members[index].order for index in self._random.choice(len(members), 2, replace=False)
        )
        morning = first[: 1 + int(share * (len(first) - 1))]
        wanted = ~agenda.may_skip[second] | (np.arange(len(second)) > share * (len(second) - 1))
        order = np.concatenate([morning, second[wanted & ~np.isin(second, morning)]])
        return agenda.in_order(order.tolist()) if agenda.choice is not None and any(agenda.after) else order
