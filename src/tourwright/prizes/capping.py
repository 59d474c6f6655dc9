"""Caps what is too large to matter, so that it cannot take the digits of the rest."""

import math
from fractions import Fraction

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.problem import Problem
from tourwright.model.scaling import DWARFING, cheap_link
from tourwright.prizes.evaluator import Evaluator, exact_total
from tourwright.prizes.feasibility import ROUNDING, can_search, trips
from tourwright.prizes.objective import Objective

DEAREST_LINK = 1000  # In regrets of the known tour. A search may pass through tours far worse than that one.


class Capped:
    """The numbers that a search sees. Where a `known` tour is given, the best tours stay the same.

    A stop that no better tour can reach is worth nothing, and `lost` is what it was worth to every such
    tour. Skipping any other costs at most twice the known tour's regret, which already rules it out.
    """

    def __init__(self, evaluator: Evaluator, objective: Objective, known: Nodes | None = None) -> None:
        worth = objective.worth(evaluator)
        self.values: Floats = worth.sum(axis=0)
        self.prizes, self.service, self.lost = evaluator.prizes, evaluator.service, Fraction(0)
        self.regret, self.dearest = math.inf, objective.limit if objective.budgeted else math.inf
        if known is None:
            return
        whole = objective.regret(evaluator, known, evaluator.sums(known))
        costs = trips(evaluator, search=can_search(evaluator.problem))[1] / ROUNDING
        hopeless = np.zeros(len(costs), dtype=bool)
        while True:
            self.regret = float(whole - self.lost)
            reach = objective.limit if objective.budgeted else self.regret
            beyond = costs > reach
            beyond[known] = False
            if (beyond == hopeless).all():
                break
            hopeless = beyond
            self.lost = exact_total(worth[:, hopeless])
        self.values = np.minimum(self.values * ~hopeless, 2 * self.regret)
        self.service = np.minimum(self.service, 2 * reach)
        self.dearest = min(self.dearest, math.inf if objective.budgeted else DEAREST_LINK * reach)
        if objective.kind == "quota" and objective.limit > 0:
            self.prizes = np.minimum(self.prizes, objective.limit)

    def dwarfing(self, evaluator: Evaluator, objective: Objective) -> bool:
        """Whether one amount dwarfs another, or a cheap link."""
        optional, link = ~evaluator.required, cheap_link(_some_costs(evaluator.problem))
        lengths = np.append(self.service, self.values[optional] * (not objective.budgeted))
        prizes = (self.values if objective.budgeted else self.prizes * (objective.kind == "quota"))[optional]
        return _spread(lengths, link) or _spread(prizes, math.inf)


def _spread(amounts: Floats, least: float) -> bool:
    return bool(amounts.max(initial=0) > DWARFING * amounts.min(where=amounts > 0, initial=least))


def _some_costs(problem: Problem) -> Floats:
    """The matrix, or the links of the first point, which reach at least half as far as any."""
    return problem.costs([[0]], np.arange(len(problem))) if problem.matrix is None else problem.matrix


def dwarfing_links(problem: Problem, dearest: float) -> bool:
    costs = _some_costs(problem)
    return bool(costs.max(where=costs < np.inf, initial=0) > DWARFING * min(cheap_link(costs), dearest))
