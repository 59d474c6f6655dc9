"""The three questions that `profits` answers."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, Self

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.errors import InputError
from tourwright.model.options import PrizeGoal
from tourwright.model.problem import Problem
from tourwright.model.scaling import cheap_link
from tourwright.prizes.evaluator import Evaluator, Sums, exact_total

Kind = Literal["budget", "quota", "net"]


@dataclass(frozen=True)
class Objective:
    kind: Kind
    limit: float = 0.0

    @classmethod
    def of(
        cls, problem: Problem, goal: PrizeGoal, *, closes: bool = False, speed: float | None = None
    ) -> Self:
        """What the caller asks for or, failing that, the problem's own limit, or that the start `closes`."""
        if (goal.budget is not None) + (goal.quota is not None) + bool(goal.net) > 1:
            raise InputError("choose only one of a budget, a quota and net")
        if goal.net:
            return cls("net")
        if goal.budget is None and goal.quota is None:
            if closes and problem.budget is None and problem.quota is None:
                return cls("budget", math.inf)
            if (problem.budget is None) == (problem.quota is None):
                has = "no limit of its own" if problem.budget is None else "both a budget and a quota"
                raise InputError(f"the problem has {has}; choose one of --budget, --quota and --net")
            goal = PrizeGoal(problem.budget, problem.quota)
        budget = goal.budget_in(problem.unit, speed)
        return cls("quota", goal.quota or 0.0) if budget is None else cls("budget", budget)

    @property
    def budgeted(self) -> bool:
        return self.kind == "budget"

    def allows(self, sums: Sums) -> bool:
        if self.budgeted:
            return sums.spent <= self.limit
        return sums.cost < float("inf") and sums.prize >= self.limit

    def loss(self, sums: Sums) -> float:
        """The number to minimise."""
        if self.budgeted:
            return -sums.prize
        return sums.spent + sums.penalty - (sums.prize if self.kind == "net" else 0)

    def shown(self, loss: float) -> float:
        """A loss as users see it, which under a budget is the prize. This is its own inverse."""
        return 0.0 - loss if self.budgeted else loss

    def worth(self, evaluator: Evaluator) -> Floats:
        """What skipping each stop adds to the loss: a row of prizes, of penalties, or both."""
        rows = {
            "budget": [evaluator.prizes],
            "quota": [evaluator.penalties],
            "net": [evaluator.penalties, evaluator.prizes],
        }
        return np.array(rows[self.kind])

    def regret(self, evaluator: Evaluator, order: Nodes, sums: Sums) -> Fraction:
        """The loss, counted exactly from a tour that would collect everything for nothing."""
        forgone = exact_total(np.delete(self.worth(evaluator), order, axis=1))
        return forgone if self.budgeted else forgone + Fraction(sums.spent)

    def stake(self, evaluator: Evaluator, order: Nodes, sums: Sums) -> float:
        """The lesser of the regret and the tour's own sums, since either may hold a huge constant."""
        problem, own = evaluator.problem, sums.prize
        if not self.budgeted:
            # A tour that goes nowhere has rivals that do.
            spent = sums.spent or cheap_link(problem.costs(order[:1, None], np.arange(len(problem))))
            own = spent + sums.penalty + sums.prize * (self.kind == "net")
        return min(own, float(self.regret(evaluator, order, sums)))


ANY_TOUR = Objective("budget", math.inf)  # The objective under which a front is sought.
