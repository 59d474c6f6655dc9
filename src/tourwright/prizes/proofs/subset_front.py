"""`front` by a table of every subset of the stops."""

import math

import numpy as np

from tourwright.prizes.front_run import FrontRun, undominated
from tourwright.prizes.proofs.subsets import Subsets


def solve(run: FrontRun) -> None:
    reduction = run.reduction
    subsets = Subsets(reduction, run.budget.deadline)
    steps, prizes, poorer = [], subsets.prizes(), -math.inf
    for index in undominated(subsets.lengths, prizes).tolist():
        run.archive.offer(plan := subsets.plan(index))
        run.kept.append(order := reduction.to_order(plan))
        steps.append((poorer, run.evaluator.sums(order).spent * (1 - 2 * subsets.error)))
        poorer = float(prizes[index])
    run.capacity = math.inf
    if subsets.complete:
        run.steps = [*steps, (poorer, math.inf)]
    # If time ran out, this still gives the curve its far end.
    run.offer(reduction.to_plan(np.arange(len(run.evaluator.problem), dtype=np.int32)))
