"""`profits` by a table of every subset of the stops."""

import math
from fractions import Fraction

import numpy as np

from tourwright.prizes.evaluator import total
from tourwright.prizes.operators import Operators
from tourwright.prizes.proofs.subsets import Subsets
from tourwright.prizes.run import ProfitRun


def solve(run: ProfitRun) -> None:
    reduction, objective, evaluator = run.reduction, run.objective, run.evaluator
    subsets = Subsets(reduction, run.budget.deadline)
    lengths, prizes = subsets.lengths, subsets.prizes()
    worth, parts = subsets.sums(objective.worth(evaluator))
    if objective.budgeted:
        spent = lengths + total(evaluator.service[evaluator.named_ends])
        allowed, travel, ties = spent * (1 - subsets.error) <= objective.limit, 0 * lengths, lengths
    else:
        allowed, travel, ties = prizes >= objective.limit, lengths, -prizes
    bound: Fraction | float = math.inf
    while len(rivals := np.flatnonzero(allowed)):
        # Counting from the leader keeps the digits that decide, where huge terms are common to its rivals.
        leaders = [int(rivals[0])]
        while len(set(leaders)) == len(leaders):
            best = leaders[-1]
            behind = travel[rivals] - travel[best] + np.asarray((worth[best] - worth[rivals]) / parts, float)
            level = rivals[behind == behind.min()]
            leaders.append(int(level[ties[level].argmin()]))
        if run.offer_order(order := reduction.to_order(subsets.plan(best))):
            doubt = (subsets.error * (travel[rivals] + travel[best]) - behind).max()
            bound = objective.regret(evaluator, order, evaluator.sums(order)) - Fraction(doubt)
            break
        allowed[best] = False  # It breaks the limit by a rounding.
    else:
        if len(lengths):
            run.best = subsets.plan(int(lengths.argmin()))
    if subsets.complete:
        run.raise_bound(bound)
    else:
        run.offer(Operators(reduction, run.budget.deadline).sketch(run.goal, run.budget.seed))
