"""A tour's sums in the user's own numbers. These, and never the kernels' integers, decide what is allowed."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from tourwright.model.arrays import Flags, Floats, Nodes
from tourwright.model.ends import Ends
from tourwright.model.metrics import METRICS
from tourwright.model.problem import Problem
from tourwright.model.scaling import is_whole


@dataclass(frozen=True)
class Sums:
    cost: float
    service: float
    prize: float
    penalty: float

    @property
    def spent(self) -> float:
        """What a budget limits."""
        return self.cost + self.service


class Evaluator:
    """The problem's columns with their defaults filled in."""

    def __init__(self, problem: Problem, ends: Ends) -> None:
        assert problem.prizes is not None
        self.problem, self.ends = problem, ends
        zeros = np.zeros(len(problem))
        self.prizes: Floats = problem.prizes
        self.penalties: Floats = zeros if problem.penalties is None else problem.penalties
        timed = problem.unit == "s" and problem.service is not None
        self.service: Floats = np.array(problem.service) if timed else zeros.copy()
        if ends.start is not None:
            self.service[ends.start] = 0  # The clock starts on leaving.
        self.named_ends = list(dict.fromkeys(stop for stop in (ends.start, ends.end) if stop is not None))
        self.required: Flags = zeros > 0 if problem.required is None else problem.required.copy()
        self.required[self.named_ends] = True
        self._timed = timed

    @cached_property
    def grain(self) -> float:
        """1 if every number is whole, and otherwise 0."""
        problem = self.problem
        costs = METRICS[problem.metric].rounded if problem.matrix is None else is_whole(problem.matrix)
        return float(costs and all(map(is_whole, (self.prizes, self.penalties, self.service))))

    def sums(self, order: Nodes) -> Sums:
        return Sums(
            cost=self.problem.cost(order, closed=self.ends.closed),
            service=total(self.service[order]) if self._timed else 0.0,
            prize=total(self.prizes[order]),
            penalty=0.0 if self.problem.penalties is None else total(np.delete(self.penalties, order)),
        )


def total(values: Floats) -> float:
    """The sum with one rounding, so that it does not depend on the order."""
    return math.fsum(values.tolist())


def exact_total(values: Floats) -> Fraction:
    """The sum with no rounding, so that a huge term cannot hide the others."""
    terms, exact = values.ravel().tolist(), Fraction(0)
    while rest := math.fsum(terms):
        terms.append(-rest)
        exact += Fraction(rest)
    return exact
