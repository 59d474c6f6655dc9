"""The Held-Karp bound: the cheapest 1-tree, under penalties that push it towards being a tour.

Steps are taken on a sparse graph, for speed. Only trees over all links count as bounds.
"""

import math
from dataclasses import dataclass

import numpy as np

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Floats
from tourwright.model.cycle import successors_in
from tourwright.model.tour_run import TourRun
from tourwright.search._kernels import OneTrees, assignment
from tourwright.search.small_tours import shorten


@dataclass(frozen=True)
class Sweep:
    """Subgradient steps from the best penalties so far. Their size falls from `first_step` to `LAST_STEP`."""

    steps: int
    first_step: float  # In mean links of the first tree.
    momentum: float = 0.9


# Short sweeps come first, so that any time limit gets a fair bound. Long steps let distant clusters meet.
SWEEPS = (
    Sweep(30, 0.5, momentum=0.5),
    Sweep(100, 0.3, momentum=0.7),
    Sweep(400, 0.5),
    Sweep(1000, 5),
    Sweep(1000, 0.1),
    Sweep(2000, 10),
    Sweep(1500, 0.2),
)
LAST_STEP = 0.002
SHORT_SWEEP = 100  # Steps. Up to here, a sweep needs no tour and is certified only at its end.
FIRST_NEIGHBOURS, MORE_NEIGHBOURS = 6, 1
SHORTEST_PERIOD, LONGEST_PERIOD = 8, 200  # Steps from one tree over all links to the next.
FIRST_TREE_SECONDS_PER_NODE = 2e-6  # At the least. Its set-up cannot be interrupted.
ROUNDING = 2.0**-50  # Allowed for, as a share of the sizes of all the terms of a bound.


def raise_bound(run: TourRun, deadline: Deadline, *, work: float) -> None:
    """Raises the run's bound until the deadline, or until steps times nodes would pass `work`."""
    run.raise_bound(-run.cycle.rewards)
    if deadline.remaining() <= FIRST_TREE_SECONDS_PER_NODE * run.cycle.size:
        return
    ascent = Ascent(run, deadline)
    for sweep in SWEEPS:
        if not ascent.sweep(sweep) or (work := work - sweep.steps * run.cycle.size) <= 0:
            return


class Ascent:
    def __init__(self, run: TourRun, deadline: Deadline) -> None:
        self._run, self._deadline, cycle = run, deadline, run.cycle
        self._trees = OneTrees(cycle.costs)
        self._best_penalties = np.zeros(cycle.size * (1 if cycle.symmetric else 2))
        self._best, self._best_surplus = -math.inf, self._best_penalties
        self._prepared = False
        self._certify(self._best_penalties, FIRST_NEIGHBOURS)
        self._unit = max((self._best + cycle.rewards) / cycle.size, 1)

    def sweep(self, sweep: Sweep) -> bool:
        """Returns whether another could help."""
        if sweep.steps > SHORT_SWEEP and not self._prepared:
            self._prepare_long_sweeps()
        penalties, surplus = self._best_penalties, self._best_surplus
        direction = np.zeros_like(penalties)
        period = due = 2 * SHORTEST_PERIOD if sweep.steps > SHORT_SWEEP else sweep.steps
        for count, step in enumerate(np.geomspace(sweep.first_step, LAST_STEP, sweep.steps), start=1):
            # A tree with no surplus is a tour, and no bound is higher.
            if self._deadline.passed() or self._run.settled or not self._best_surplus.any():
                return False
            # Ties can make the tree a star, and a step in proportion would throw the penalties far off.
            pull = surplus / max(1, math.sqrt(np.square(surplus).mean()))
            direction += (1 - sweep.momentum) * (pull - direction)
            penalties = penalties + step * self._unit * direction
            length, surplus = self._trees.sparse(penalties)
            if count >= due or count == sweep.steps:
                estimate, best = length + (penalties * surplus).sum(), self._best
                value, surplus = self._certify(penalties, MORE_NEIGHBOURS)
                misled = estimate - value > max((estimate - best) / 2, 1e-4 * self._unit * len(penalties))
                period = max(period // 2, SHORTEST_PERIOD) if misled else min(period * 2, LONGEST_PERIOD)
                due = count + period
        return True

    def _prepare_long_sweeps(self) -> None:
        cycle = self._run.cycle
        # A sparse graph with no tour in it would draw the penalties apart without end.
        tour = shorten(cycle, kicks=min(cycle.size, 1000), seed=0, deadline=self._deadline)
        self._trees.remember(successors_in(tour)[:, None])
        self._prepared = True
        if cycle.allows(tour):
            self._unit = max((cycle.length(tour) + cycle.rewards) / cycle.size, 1)
        if not cycle.symmetric:
            self._try_assignment()

    def _try_assignment(self) -> None:
        """Tries the duals of giving each node one successor, which subgradient steps are slow to find."""
        cycle = self._run.cycle
        successors, prices = assignment(cycle.costs, self._deadline)
        if successors.min() >= 0:
            assigned = cycle.costs.links(np.arange(cycle.size, dtype=np.int32), successors)
            penalties = np.concatenate([prices[successors] - assigned, -prices])
            self._certify(penalties.astype(float), FIRST_NEIGHBOURS)

    def _certify(self, penalties: Floats, neighbours: int) -> tuple[float, Floats]:
        """The value and the surplus of the cheapest tree over all links, whose bound goes to the run."""
        if (tree := self._trees.complete(penalties, neighbours, self._deadline)) is None:
            return -math.inf, self._best_surplus
        (length, surplus), cycle = tree, self._run.cycle
        paid = math.fsum((penalties * surplus).tolist())
        if length + paid > self._best:
            self._best, self._best_penalties, self._best_surplus = length + paid, penalties, surplus
            sizes = abs(length) + 2 * cycle.rewards + 4 * cycle.size * float(np.abs(penalties).max())
            self._run.raise_bound(length + math.ceil(paid - ROUNDING * sizes))
        return length + paid, surplus
