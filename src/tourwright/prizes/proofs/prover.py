"""Puts the three questions to the branch and cut with optional stops."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from tourwright.exact.optional_stops import MOST_STOPS, ROUNDING, Question, Selector
from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Floats, Nodes
from tourwright.model.budget import Budget
from tourwright.model.errors import InputError
from tourwright.model.proof import SEARCH_SHARE, tolerance
from tourwright.prizes.capping import Capped
from tourwright.prizes.evaluator import Evaluator, exact_total
from tourwright.prizes.objective import Objective
from tourwright.prizes.run import ProfitRun

HEURISTIC_SHARE = 0.25
SEARCH_SHARE_WITH_BOUND = 0.6
BLURRED = 10**4  # A regret of this many stakes has too few digits for a proof.
BOUND_SECONDS = 5.0  # Without a time limit.


def fits(evaluator: Evaluator) -> bool:
    return len(evaluator.problem) + _free_ends(evaluator) <= MOST_STOPS


def check_fits(evaluator: Evaluator) -> None:
    if not fits(evaluator):
        raise InputError(
            f"proofs with optional stops take {MOST_STOPS:,} at most, not {len(evaluator.problem):,}"
        )


def head_start(budget: Budget, share: float = HEURISTIC_SHARE) -> Budget:
    """For the search whose answer is to be proven: it stops on convergence, or at a share of the time."""
    return replace(budget.capped(share * budget.remaining()), time_limit=None)


def bounding(budget: Budget) -> Budget:
    """For a bound that is asked for besides the answer."""
    return budget.capped(BOUND_SECONDS) if budget.time_limit is None else budget


def prove(run: ProfitRun, deadline: Deadline) -> None:
    """Betters or proves the run's answer, and raises its bound."""
    evaluator, objective = run.evaluator, run.objective
    while not deadline.passed():
        answer, capped = run.answer, Capped(evaluator, objective)
        if answer is not None:
            blurred = objective.regret(evaluator, *answer) > BLURRED * objective.stake(evaluator, *answer)
            if blurred or capped.dwarfing(evaluator, objective):
                capped = Capped(evaluator, objective, answer[0])
        Prover(evaluator, capped, run.budget.racing_threads).solve(
            objective, answer and answer[0], deadline, run.start_from, run.raise_bound
        )
        # A better tour allows tighter caps.
        if run.settled or run.answer is answer:
            return


class Prover:
    """Related questions share their cuts. A free end is an extra stop, at cost 0 from every other."""

    def __init__(self, evaluator: Evaluator, capped: Capped, threads: int) -> None:
        self._capped, self._threads = capped, threads
        self._evaluator, ends = evaluator, evaluator.ends
        self._size, self._extra = len(evaluator.problem), _free_ends(evaluator)
        stops = np.arange(self._size)
        costs = np.pad(evaluator.problem.costs(stops[:, None], stops), (0, self._extra))
        if self._extra == 2:
            costs[-1, -2] = costs[-2, -1] = math.inf  # A tour has at least one stop.
        self._before = [self._size] if ends.start is None else []
        self._after = [len(costs) - 1] if ends.end is None and not ends.closed else []
        self._selector = Selector(
            costs,
            self._padded(capped.prizes),
            start=self._before[0] if ends.start is None else ends.start,
            end=self._after[0] if self._after else ends.end,
            required=np.pad(evaluator.required, (0, self._extra)),
            service=self._padded(capped.service),
        )

    def solve(
        self,
        objective: Objective,
        incumbent: Nodes | None,
        deadline: Deadline,
        on_order: Callable[[Nodes], None],
        on_bound: Callable[[Fraction | float], None],
    ) -> bool:
        """Reports each better tour and each bound on the regret. Returns whether the search finished."""
        evaluator, capped = self._evaluator, self._capped

        def allowance(route: Nodes) -> float:
            stake = objective.stake(evaluator, order := self._order(route), evaluator.sums(order))
            return SEARCH_SHARE * tolerance(stake, evaluator.grain)

        question = Question(
            values=self._padded(capped.values * ~evaluator.required),
            allowed=lambda route: objective.allows(evaluator.sums(self._order(route))),
            cost_weight=float(not objective.budgeted),
            budget=objective.limit if objective.budgeted else math.inf,
            quota=0.0 if objective.budgeted else objective.limit,
            allowance=allowance,
            on_route=lambda route: on_order(self._order(route)),
            on_bound=lambda bound: on_bound(bound if bound == math.inf else Fraction(bound) + capped.lost),
        )
        route = None if incumbent is None else self._route(incumbent)
        return self._selector.solve(question, deadline, route, self._threads)

    def least_net(self, price: float, incumbent: Nodes, deadline: Deadline) -> Fraction:
        """A lower bound on the cost of any tour less `price` times its prize."""
        prizes, bounds = self._evaluator.prizes, [0.0]
        question = Question(self._padded(price * prizes), allowed=lambda _: True, on_bound=bounds.append)
        self._selector.solve(question, deadline, self._route(incumbent), self._threads)
        return Fraction(bounds[-1] * (1 - ROUNDING)) - Fraction(price) * exact_total(prizes)

    def _route(self, order: Nodes) -> Nodes:
        return np.array([*self._before, *order, *self._after], dtype=np.int32)

    def _padded(self, values: Floats) -> Floats:
        return np.pad(values, (0, self._extra))

    def _order(self, route: Nodes) -> Nodes:
        return route[route < self._size]


def _free_ends(evaluator: Evaluator) -> int:
    return 0 if evaluator.ends.closed else (evaluator.ends.start is None) + (evaluator.ends.end is None)
