"""A good order at once, for callers that plan again and again."""

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.problem import Problem
from tourwright.model.reduction import Reduction
from tourwright.search.small_tours import shorten, shortest_cycle

EXACT_SIZE = 13
KICKS_PER_STOP = 50
WARM_KICKS_PER_STOP = 10
MOST_KICKS = 30_000


def quick_order(seconds: Floats, budget: Budget, *, warm: bool = False, share: float = 1.0) -> Nodes:
    """From the first stop to the last, over as few infinite legs as possible.

    If `warm`, the stops are already in a good order, and the answer is no worse.
    A caller that asks several times gives each its `share` of the work.
    """
    last = len(seconds) - 1
    given = np.arange(last, dtype=np.int32)
    if last > 2:
        # One node stands for both ends, which makes the path a loop.
        loop = seconds[:last, :last].copy()
        loop[:, 0] = seconds[:last, last]
        allowed = np.isfinite(loop)
        loop[~allowed] = (1 + loop.max(where=allowed, initial=0)) * last
        reduction = Reduction(Problem.from_matrix(loop), Ends())
        cycle = reduction.cycle
        tour = shortest_cycle(cycle, budget.deadline) if last <= EXACT_SIZE else None
        if tour is None:
            kicks = round(share * min(MOST_KICKS, last * (WARM_KICKS_PER_STOP if warm else KICKS_PER_STOP)))
            tour = shorten(
                cycle, given if warm else None, kicks=kicks, seed=budget.seed, deadline=budget.deadline
            )
        if cycle.length(tour) < cycle.length(given):
            given = reduction.to_order(tour)
    return np.append(given, np.int32(last))
