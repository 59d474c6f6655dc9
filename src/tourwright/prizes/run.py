"""One choice of stops under way: what a method is given, and where it reports."""

import math
from fractions import Fraction

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.errors import InfeasibleError
from tourwright.model.progress import Progress
from tourwright.model.proof import Verdict, judge, rounded_down
from tourwright.model.results.profit_tour import ProfitTour
from tourwright.model.run import Run
from tourwright.prizes._kernels import Goal, Plan
from tourwright.prizes.evaluator import Sums, exact_total
from tourwright.prizes.feasibility import explain_failure
from tourwright.prizes.reduction import PrizeReduction


class ProfitRun(Run[ProfitTour]):
    """A method seeks plans for `goal`, within `budget`, and calls `offer` from one thread at a time."""

    def __init__(self, reduction: PrizeReduction, budget: Budget, target: float | None = None) -> None:
        self.reduction, self.evaluator, self.objective = reduction, reduction.evaluator, reduction.objective
        super().__init__(self.evaluator.problem, self.evaluator.ends, budget, target)
        self.goal = reduction.goal(self.objective)
        self.best: Plan | None = None  # It may break the limit: see `answer`.
        self.answer: tuple[Nodes, Sums] | None = None
        self._rank: tuple[Fraction | float, float] = (math.inf, 0)  # The answer's regret, then its tie-break.
        self._bound: Fraction | float | None = None  # On the regret.
        # The regret, less this, is the loss.
        self._offset = exact_total(self.evaluator.prizes * (self.objective.kind != "quota"))

    @property
    def settled(self) -> bool:
        """Whether the bound leaves no room for a better tour or, if there is none, for any."""
        return self._bound == math.inf if self.answer is None else self._verdict(*self.answer).optimal

    def start_from(self, order: Nodes) -> None:
        self.offer(plan := self.reduction.to_plan(order))
        # The kernels may see a tie where the user's numbers do not.
        self.offer_order(self.reduction.to_order(plan))

    def offer(self, plan: Plan) -> bool:
        """Keeps the plan if it is the best so far, and says so. Reaching the target stops the budget."""
        if self.best is not None and not self.goal.better(plan, self.best):
            return False
        self.best = plan
        if self.goal.feasible(plan) and not self.offer_order(self.reduction.to_order(plan)):
            # Only rounding let it through, so the kernels' limit moves to just inside it.
            limit = plan.length - 1 if self.goal.budgeted else plan.prize + 1
            self.goal = Goal(self.reduction.instance, self.goal.budgeted, limit)
        return True

    def offer_order(self, order: Nodes) -> bool:
        """Keeps the stops if they are the best so far, and says whether they are within the limit."""
        objective, sums = self.objective, self.evaluator.sums(order)
        if not objective.allows(sums):
            return False
        # Of two tours with one loss, the shorter is better under a budget, and otherwise the richer.
        rank = (
            objective.regret(self.evaluator, order, sums),
            sums.spent if objective.budgeted else -sums.prize,
        )
        if rank < self._rank:
            self.answer, self._rank = (order, sums), rank
            self._history.append((self.budget.elapsed(), objective.shown(objective.loss(sums))))
            if self.target is not None and objective.loss(sums) <= objective.shown(self.target):
                self.budget.stop()
        return True

    def raise_bound(self, regret: Fraction | float) -> None:
        """Records that no tour within the limit has less. Infinity means that there is none."""
        if self._bound is None or regret > self._bound:
            self._bound = regret
            if (loss := self._loss_bound()) is not None:
                self._bound_history.append((self.budget.elapsed(), self.objective.shown(loss)))

    def progress(self) -> Progress:
        bound = None if self.objective.budgeted else self._loss_bound()
        if (answer := self.answer) is None:
            return Progress(self.budget.elapsed(), lower_bound=bound)
        order, sums = answer
        return Progress(self.budget.elapsed(), sums.cost, bound, sums.prize, _find_order=lambda: order)

    def result(self, method: str, *, interrupted: bool = False) -> ProfitTour:
        if self.answer is None:
            closest = None if self.best is None else self.evaluator.sums(self.reduction.to_order(self.best))
            raise InfeasibleError(explain_failure(self.objective, closest, self.settled), proven=self.settled)
        order, sums = self.answer
        objective, loss = self.objective, self.objective.loss(sums)
        optimal, bound = self._verdict(order, sums)
        if bound is not None:
            bound = objective.shown(loss if optimal else min(bound, loss))
        return ProfitTour(
            **self._answer(order, method),
            **vars(sums),
            goal=objective.kind,
            limit=None if objective.kind == "net" else objective.limit,
            objective=objective.shown(loss),
            optimal=optimal,
            lower_bound=None if objective.budgeted else bound,
            prize_bound=bound if objective.budgeted else None,
            interrupted=interrupted,
            history=tuple(self._history),
            bound_history=tuple(self._bound_history),
            details=self.details,
        )

    def _loss_bound(self) -> float | None:
        return (
            None
            if self._bound in (None, math.inf)
            else rounded_down(Fraction(self._bound or 0) - self._offset)
        )

    def _verdict(self, order: Nodes, sums: Sums) -> Verdict:
        regret = Fraction(self._rank[0])
        # No bound is needed to see that nothing is left to gain.
        known = self._bound is not None or regret == 0
        bound = Fraction(min(regret, self._bound or 0)) - self._offset if known else None
        stake = self.objective.stake(self.evaluator, order, sums)
        return judge(regret - self._offset, bound, stake=stake, grain=self.evaluator.grain if known else 0)
