"""One search for the shortest tour."""

import math
import threading
from collections.abc import Callable

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.errors import InfeasibleError
from tourwright.model.problem import Problem
from tourwright.model.progress import Progress
from tourwright.model.proof import SEARCH_SHARE, Verdict, judge, tolerance
from tourwright.model.reduction import Reduction
from tourwright.model.results.tour import Tour
from tourwright.model.run import Run

MOST_REFOCUSED_STOPS = 2500


class TourRun(Run[Tour]):
    """A method works on `cycle`, within `budget`, and calls `offer` with each tour that may be its best.

    Tours and lengths here are the cycle's. Any thread may report.
    """

    def __init__(self, reduction: Reduction, budget: Budget, target: float | None = None) -> None:
        super().__init__(reduction.problem, reduction.ends, budget, target)
        self.on_improvement: Callable[[Nodes], None] | None = None
        self._feasible_best: tuple[Nodes, float] | None = None
        self._lock = threading.Lock()
        self._reduce(reduction)

    def _reduce(self, reduction: Reduction) -> None:
        self.reduction, self.cycle = reduction, reduction.cycle
        self.target_length = None if self.target is None else reduction.length_of(self.target)
        self.best: Nodes | None = None  # The warm start at first. It may break a rule: see `feasible`.
        self.length: int | None = None
        self.bound: int | None = None

    @property
    def feasible(self) -> bool:
        return self._feasible_best is not None and self._feasible_best[0] is self.best

    @property
    def slack(self) -> int:
        """By how much a search may fail to beat the best length, and still prove it."""
        if (best := self._feasible_best) is None or not self.feasible:
            return 0
        reduction, scale = self.reduction, self.reduction.scale
        allowed = tolerance(self._stake(*best), scale.grain)
        # Where rounding leaves no room, the search only has to get near enough to `refocus`.
        room = allowed - reduction.rounding if reduction.rounding < SEARCH_SHARE * allowed else allowed
        # A lowered stand-in makes the cycle's length a far smaller stake than the cost.
        most = tolerance(self.cycle.length(best[0]) + self.cycle.rewards, scale.exact)
        return math.floor(
            math.ldexp(min(SEARCH_SHARE * room, math.ldexp(most, -scale.exponent)), scale.exponent)
        )

    @property
    def settled(self) -> bool:
        """Whether the bound leaves no room for a better tour or, if the best breaks a rule, for any."""
        cycle = self.cycle
        if self.bound is None or self.length is None:
            return False
        if (
            not self.feasible
            and cycle.forbidden is not None
            and self.bound + cycle.rewards >= cycle.forbidden
        ):
            return True
        return self.bound >= self.length - self.slack

    def start_from(self, order: Nodes) -> None:
        self.offer(self.reduction.to_cycle(order))

    def offer(self, tour: Nodes, *, on_tie: bool = False) -> bool:
        """Keeps the tour if it is the shortest so far, and says so. Reaching the target stops the budget."""
        tour = np.array(tour, dtype=np.int32)
        length = self.cycle.length(tour)
        with self._lock:
            if self.length is not None and length >= self.length + on_tie:
                return False
            self.best, self.length = tour, length
            if not self.cycle.allows(tour):
                return True
            near_target = self.target_length is not None and length <= self.target_length
            recompute = near_target or self.problem.matrix is not None
            cost = self._cost(tour) if recompute else self.reduction.cost_of(length)
            self._feasible_best = (tour, cost)
            self._history.append((self.budget.elapsed(), cost))
            if self.target is not None and cost <= self.target and near_target:
                self.budget.stop()
        if self.on_improvement is not None:
            self.on_improvement(tour)
        return True

    def raise_bound(self, length: int) -> None:
        """Records that no tour of the cycle is shorter."""
        with self._lock:
            if self.bound is None or length > self.bound:
                self.bound = length
                self._bound_history.append((self.budget.elapsed(), self._bound_cost(length)))

    def settle(self, within: int = 0) -> None:
        """Records that no tour beats the best one offered by more than this."""
        assert self.length is not None
        self.raise_bound(self.length - within)

    def refocus(self) -> bool:
        """No better tour has a link that is dearer than the whole of this one, so those can be capped."""
        problem, best = self.problem, self._feasible_best
        if best is None or not self.settled or len(problem) > MOST_REFOCUSED_STOPS or self.budget.exhausted():
            return False
        if self._verdict(best[0], cost := self._cost(best[0])).optimal:
            return False
        stops = np.arange(len(problem))
        cap = self.reduction.scale.shift + 2 * (cost - self.reduction.shifts)
        capped = np.minimum(problem.costs(stops[:, None], stops), cap)
        finer = Reduction(Problem(matrix=capped, fixed_edges=problem.fixed_edges), self.ends)
        if not finer.rounding < self.reduction.rounding / 2:
            return False
        order = self.reduction.to_order(best[0])
        self._reduce(finer)
        self.start_from(order)
        return True

    def progress(self) -> Progress:
        bound = None if self.bound is None else self._bound_cost(self.bound)
        if (best := self._feasible_best) is None:
            return Progress(self.budget.elapsed(), lower_bound=bound)
        tour, cost = best
        return Progress(self.budget.elapsed(), cost, bound, _find_order=lambda: self.reduction.to_order(tour))

    def result(self, method: str, *, interrupted: bool = False) -> Tour:
        if self._feasible_best is None:
            if self.settled:
                raise InfeasibleError("no tour exists: every order uses a forbidden link", proven=True)
            raise InfeasibleError(
                "no tour was found that keeps to the allowed links, though one may exist; "
                "allow more time, or ask for an exact answer to settle it"
            )
        tour = self._feasible_best[0]
        cost = self._cost(tour)
        return Tour(
            **self._answer(self.reduction.to_order(tour), method),
            **self._verdict(tour, cost)._asdict(),
            cost=cost,
            interrupted=interrupted,
            history=(*self._history[:-1], (self._history[-1][0], cost)),
            bound_history=tuple((seconds, min(value, cost)) for seconds, value in self._bound_history),
            details=self.details,
        )

    def _cost(self, tour: Nodes) -> float:
        return self.problem.cost(self.reduction.to_order(tour), closed=self.ends.closed)

    def _stake(self, tour: Nodes, cost: float) -> float:
        if self.reduction.shifts == 0:
            return cost
        return float(np.abs(self.problem.legs(self.reduction.to_order(tour), closed=self.ends.closed)).sum())

    def _verdict(self, tour: Nodes, cost: float) -> Verdict:
        if self.bound is None:
            return judge(cost, None)
        reduction, bound = self.reduction, self._bound_cost(self.bound)
        if self.length is not None and self.feasible and self.settled:
            # Counted from the cost, since a lowered stand-in keeps tours' ranking but not their lengths.
            gap = math.ldexp(self.length - self.bound, -reduction.scale.exponent)
            bound = max(bound, cost - gap - reduction.rounding)
        return judge(cost, bound, stake=self._stake(tour, cost), grain=reduction.scale.grain)

    def _bound_cost(self, length: int) -> float:
        reduction = self.reduction
        # Rounding cannot take a bound below the cost of links that are all free.
        return max(reduction.cost_of(length) - reduction.rounding, reduction.shifts)
