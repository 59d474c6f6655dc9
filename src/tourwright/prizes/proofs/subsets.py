"""The shortest route through each subset of the stops, with its sums."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError
from tourwright.prizes._kernels import Plan, SubsetTable
from tourwright.prizes.evaluator import exact_total
from tourwright.prizes.reduction import END, FIRST_STOP, START, PrizeReduction

MOST_TABLED_STOPS = 20  # Besides the named ends. Their table takes 170 MB.
HARMLESS = 1e-10  # The share by which a cost may be rounded.
ADDING = 2.0**-47  # The share by which adding a route's floats can miss its length.


class Subsets:
    """Those that hold every required stop and need no forbidden link. Unless `complete`, time ran out.

    No length is off by more than the share `error` of itself.
    """

    def __init__(self, reduction: PrizeReduction, deadline: Deadline) -> None:
        stops = reduction.size - FIRST_STOP
        if stops > MOST_TABLED_STOPS:
            raise InputError(
                f"subset-table takes at most {MOST_TABLED_STOPS} stops besides the ends, not {stops:,}; "
                "leave out the method and ask for an exact answer"
            )
        evaluator, ends, nodes = reduction.evaluator, reduction.evaluator.ends, reduction.stops
        costs = evaluator.problem.costs(nodes[:, None], nodes)
        free = np.array([ends.start is None, ends.end is None and not ends.closed, *[False] * stops])
        costs[free] = costs[:, free] = 0
        if free[START] and free[END]:
            costs[START, END] = math.inf  # A tour has at least one stop.
        service = evaluator.service[nodes] * (np.arange(len(nodes)) >= FIRST_STOP)
        # With the kernels' rounding, equal routes tie in whichever order their links are added.
        numbers = np.vstack([costs, service])
        rounded = np.ldexp(
            np.vstack([reduction.cycle.costs.matrix(), reduction.service]), -reduction.scale.exponent
        )
        errors = np.divide(
            abs(rounded - numbers),
            numbers,
            out=np.ones_like(numbers),
            where=(numbers > 0) & (numbers < np.inf),
        )
        numbers = np.where(errors <= HARMLESS, rounded, numbers)
        self.error = ADDING + float(errors.max(where=errors <= HARMLESS, initial=0))

        self._reduction, self._table = reduction, SubsetTable(numbers[:-1], numbers[-1], deadline)
        lengths = self._table.lengths()
        self.complete = len(lengths) == 1 << stops
        required = sum(1 << bit for bit in np.flatnonzero(reduction.required[FIRST_STOP:]).tolist())
        self._masks = np.flatnonzero((np.arange(len(lengths)) & required == required) & (lengths < np.inf))
        self.lengths: Floats = lengths[self._masks]

    def sums(self, rows: Floats) -> tuple[NDArray[Any], int]:
        """Each subset's exact total of its stops' columns, ends included: numerators, and a denominator."""
        amounts = [exact_total(rows[:, stop]) for stop in self._reduction.stops[FIRST_STOP:]]
        ends = exact_total(rows[:, self._reduction.evaluator.named_ends])
        parts = max(amount.denominator for amount in (ends, *amounts))
        small = parts < 2**53 and sum(amounts, ends) * parts < 2**53
        totals = np.array([int(ends * parts)], dtype=np.int64 if small else object)
        for amount in amounts:
            totals = np.concatenate([totals, totals + int(amount * parts)])
        return totals[self._masks], parts

    def prizes(self) -> Floats:
        totals, parts = self.sums(self._reduction.evaluator.prizes[None])
        return np.asarray(totals / parts, dtype=float)

    def plan(self, index: int) -> Plan:
        return self._reduction.instance.plan(self._table.order(int(self._masks[index])))
