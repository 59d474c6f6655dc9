"""One search for a front under way: what a method is given, and where it reports."""

import bisect
import math
from fractions import Fraction

import numpy as np

from tourwright.model.arrays import Flags, Floats, Integers, Nodes
from tourwright.model.budget import Budget
from tourwright.model.errors import InfeasibleError
from tourwright.model.progress import Progress
from tourwright.model.proof import judge, rounded_down
from tourwright.model.results.front import Front
from tourwright.model.results.profit_tour import ProfitTour
from tourwright.model.run import Run
from tourwright.prizes._kernels import Archive, Plan
from tourwright.prizes.evaluator import Sums
from tourwright.prizes.feasibility import explain_failure
from tourwright.prizes.objective import Objective
from tourwright.prizes.reduction import PrizeReduction

MOST_POINTS, FEWEST_POINTS, MOST_VISITS = 10_000, 20, 2_000_000
# What it takes to add up and print the answer, which must be left over from the time limit.
SECONDS_PER_POINT, SECONDS_PER_VISIT = 1e-4, 6e-7


class FrontRun(Run[Front]):
    """A method adds plans to `archive`, within `budget`, and calls `offer` from one thread at a time."""

    def __init__(self, reduction: PrizeReduction, budget: Budget, target: float | None = None) -> None:
        self.reduction, self.evaluator = reduction, reduction.evaluator
        super().__init__(self.evaluator.problem, self.evaluator.ends, budget, target)
        self.archive = Archive(self.reduction.instance)
        self.capacity: float = min(MOST_POINTS, max(FEWEST_POINTS, MOST_VISITS // self.reduction.size))
        self.thinned = False
        self.kept: list[Nodes] = []  # Tours that neither thinning nor rounding may lose.
        self.steps: list[tuple[float, float]] = []  # By rising prize: no tour with more costs less than this.
        self.lines: list[tuple[Fraction, Fraction]] = []  # No tour costs less than base + price * its prize.
        self._richest: Plan | None = None

    def start_from(self, order: Nodes) -> None:
        self.offer(plan := self.reduction.to_plan(order))
        self.kept.append(self.reduction.to_order(plan))

    def offer(self, plan: Plan, others: Archive | None = None) -> None:
        archive = self.archive
        archive.offer(plan)
        if others is not None:
            archive.merge(others)
        if not archive:
            return
        if len(archive) > 1.2 * self.capacity:
            self.thinned = True
            archive.retain(_most_telling(archive.lengths(), archive.prizes(), int(self.capacity)))
        richest = archive.plan(len(archive) - 1)
        if self._richest is None or (richest.length, richest.prize) != (
            self._richest.length,
            self._richest.prize,
        ):
            self._richest = richest
            if self._reaches_target(richest):
                self.budget.stop()
        if self.out_of_time():
            self.budget.stop()

    def floor(self, prize: float) -> float | None:
        """No tour that collects more than this prize costs less."""
        at = bisect.bisect_right(self.steps, (prize, math.inf))
        return self.steps[at - 1][1] if at else None

    def closing_seconds(self) -> float:
        return SECONDS_PER_POINT * len(self.archive) + SECONDS_PER_VISIT * self.archive.visits()

    def out_of_time(self) -> bool:
        """Whether what is left is needed for the answer so far."""
        return self.budget.remaining() <= self.closing_seconds()

    def gain_since(self, earlier: Archive) -> float:
        """The share by which the area under the curve has grown."""
        if not earlier:
            return math.inf
        far = max(self.archive.lengths()[-1], earlier.lengths()[-1]) * 1.1 + 1
        new, old = (np.diff(a.lengths(), append=far) @ (a.prizes() + 1.0) for a in (self.archive, earlier))
        return float(new / old - 1)

    def progress(self) -> Progress:
        """Tells of the point with the most prize."""
        if (richest := self._richest) is None:
            return Progress(self.budget.elapsed())
        order = self.reduction.to_order(richest)
        sums = self.evaluator.sums(order)
        return Progress(self.budget.elapsed(), sums.spent, prize=sums.prize, _find_order=lambda: order)

    def result(self, method: str, *, interrupted: bool = False) -> Front:
        orders = [
            self.reduction.to_order(self.archive.plan(at)) for at in range(len(self.archive))
        ] + self.kept
        sums = [self.evaluator.sums(order) for order in orders]
        # Rounding can make one point beat another in the user's numbers and not in the kernels'.
        best = undominated(np.array([s.spent for s in sums]), np.array([s.prize for s in sums])).tolist()
        prizes = [-math.inf, *(sums[at].prize for at in best)]
        # The front is whole if each point is the cheapest way past the one before, and none is past the last.
        exact = self.floor(prizes[-1]) == math.inf and all(
            judge(sums[at].spent, self.floor(before), grain=self.evaluator.grain).optimal
            for before, at in zip(prizes, best, strict=False)
        )
        if not best:
            raise InfeasibleError(explain_failure(Objective("net"), None, exact), proven=exact)
        shared = self._answer(orders[0], method)
        points = tuple(
            ProfitTour(
                **shared | {"positions": orders[at]},
                **vars(sums[at]),
                goal="front",
                objective=sums[at].spent,
                optimal=exact,
                lower_bound=sums[at].spent if exact else self._lower_bound(sums[at]),
            )
            for at in best
        )
        return Front(points=points, exact=exact, interrupted=interrupted, details=self.details)

    def _lower_bound(self, sums: Sums) -> float | None:
        lines = (base + price * Fraction(sums.prize) for base, price in self.lines)
        return min(sums.spent, rounded_down(max(lines))) if self.lines else None

    def _reaches_target(self, plan: Plan) -> bool:
        if self.target is None or plan.prize < self.reduction.total_prize:
            return False
        return self.evaluator.sums(self.reduction.to_order(plan)).spent <= self.target


def undominated(costs: Floats | Integers, prizes: Floats | Integers) -> Integers:
    """The indices of the points that no other beats, by rising cost. Of equal ones, the first."""
    ranked = np.lexsort((-prizes, costs))
    ranked = ranked[np.isfinite(costs[ranked])]
    records = np.maximum.accumulate(prizes[ranked])
    return ranked[np.diff(records, prepend=-1) > 0]


def _most_telling(lengths: Integers, prizes: Integers, count: int) -> Flags:
    """Leaves out the points that add the least area under the curve, but never an end."""
    kept = np.arange(len(lengths))
    while len(kept) > count:
        areas = np.diff(lengths[kept])[1:] * np.diff(prizes[kept].astype(float))[:-1]
        # Losing a point makes its neighbours matter more, so only one of each pair may go in a pass.
        pairs = np.arange(0, len(areas) - 1, 2)
        lesser = pairs + (areas[pairs + 1] < areas[pairs])
        surplus = min(len(kept) - count, max(1, len(lesser) // 3))
        kept = np.delete(kept, 1 + lesser[np.argsort(areas[lesser], kind="stable")[:surplus]])
    return np.isin(np.arange(len(lengths)), kept)
