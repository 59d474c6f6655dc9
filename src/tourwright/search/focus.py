"""Scales a matrix whose links span many orders of magnitude around a quick tour."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.problem import Problem
from tourwright.model.reduction import Reduction
from tourwright.model.scaling import SAMPLED_ROWS, focus
from tourwright.search.small_tours import shorten

SHARP_COST = 10**7  # Cheap links of this many units have digits enough.


def focused(problem: Problem, ends: Ends, budget: Budget) -> Reduction:
    def refine(reduction: Reduction) -> tuple[float, Callable[[], Reduction]]:
        tour = shorten(reduction.cycle, kicks=100, seed=0, deadline=budget.deadline)
        known = problem.cost(reduction.to_order(tour), closed=ends.closed) - reduction.shifts
        loss = known if reduction.cycle.allows(tour) else math.inf
        return loss, partial(Reduction, problem, ends, 2 * known)

    return focus(Reduction(problem, ends), _blurred, refine, budget)


def _blurred(reduction: Reduction) -> bool:
    table, stops = reduction.cycle.table, len(reduction.problem)
    if table is None or reduction.scale.exact or stops < 3:
        return False
    rows = table[: stops : max(1, stops // SAMPLED_ROWS), :stops]
    # The least entry of a row is its diagonal.
    return bool(np.median(np.partition(rows, 1, axis=1)[:, 1]) < SHARP_COST)
