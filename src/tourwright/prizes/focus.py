"""Scales a problem whose numbers span many orders of magnitude around a quick tour."""

import math
from collections.abc import Callable
from functools import partial

from tourwright.model.budget import Budget
from tourwright.model.scaling import focus
from tourwright.prizes.capping import DEAREST_LINK, Capped, dwarfing_links
from tourwright.prizes.evaluator import Evaluator
from tourwright.prizes.objective import ANY_TOUR, Objective
from tourwright.prizes.operators import Operators
from tourwright.prizes.reduction import PrizeReduction


def focused(evaluator: Evaluator, objective: Objective, budget: Budget) -> PrizeReduction:
    def blurred(reduction: PrizeReduction) -> bool:
        dwarfing = objective != ANY_TOUR and reduction.capped.dwarfing(evaluator, objective)
        return dwarfing or dwarfing_links(evaluator.problem, math.inf)

    def refine(reduction: PrizeReduction) -> tuple[float, Callable[[], PrizeReduction]]:
        operators, capped = Operators(reduction, budget.deadline), Capped(evaluator, objective)
        if objective == ANY_TOUR:
            # No point of a front costs more than a tour of every stop.
            capped.regret = evaluator.sums(reduction.to_order(operators.whole_tour())).spent
            capped.dearest = DEAREST_LINK * capped.regret
        elif objective.allows(
            evaluator.sums(order := reduction.to_order(operators.sketch(reduction.goal(objective), 0)))
        ):
            capped = Capped(evaluator, objective, order)
        return capped.regret, partial(PrizeReduction, evaluator, objective, budget.threads, capped)

    return focus(PrizeReduction(evaluator, objective, budget.threads), blurred, refine, budget)
