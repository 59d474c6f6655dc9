"""Maps a problem and its ends to the kernels' `Instance`, and their plans back to stops."""

import math

import numpy as np

from tourwright.model.arrays import Floats, Integers, Nodes, no_links
from tourwright.model.cycle import Cycle
from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.model.scaling import (
    EXACT_GEO_STOPS,
    LONGER_THAN_ANY_ROUTE,
    Scale,
    scaled,
    scaled_amounts,
    scaled_with_service,
)
from tourwright.prizes._kernels import Goal, Instance, Plan
from tourwright.prizes.capping import Capped, dwarfing_links
from tourwright.prizes.evaluator import Evaluator, total
from tourwright.prizes.objective import Objective
from tourwright.search._kernels import curve_order

START, END, FIRST_STOP = 0, 1, 2
MOST_TIMED_POINTS = 5000
ARC_ERROR = 1e-11  # Arcs on the sphere come from a series.
CACHED_STOPS = 2000  # So few fit in the cache in any order.


class PrizeReduction:
    """Every route is a path from node 0 to node 1. The other nodes are the stops that are not named ends."""

    def __init__(
        self, evaluator: Evaluator, objective: Objective, threads: int = 1, capped: Capped | None = None
    ) -> None:
        self.evaluator, self.objective = evaluator, objective
        self.capped = capped = capped or Capped(evaluator, objective)
        problem, ends = evaluator.problem, evaluator.ends
        last = ends.start if ends.closed else ends.end
        inner = np.delete(np.arange(len(problem)), evaluator.named_ends)
        if problem.matrix is None and len(problem) > CACHED_STOPS:
            inner = _along_a_curve(problem, inner)
        self.stops: Nodes = np.concatenate([[ends.start or 0, last or 0], inner]).astype(np.int32)
        self.size = len(self.stops)
        self._nodes = np.zeros(len(problem), dtype=np.int32)
        self._nodes[inner] = np.arange(FIRST_STOP, self.size)
        self.required = evaluator.required[self.stops]
        self.required[:FIRST_STOP] = True
        is_inner = np.arange(self.size) >= FIRST_STOP

        self.cycle, self.scale, self.service = _lengths(
            problem, self.stops, capped.service[self.stops] * is_inner, capped.dearest
        )
        self.forbidden = self.cycle.forbidden or LONGER_THAN_ANY_ROUTE
        prizes, gains = (
            (capped.values, 0 * capped.values) if objective.budgeted else (capped.prizes, capped.values)
        )
        self.prizes, self._prize_exponent = scaled_amounts(prizes[self.stops] * is_inner)
        self.gains, gain_exponent = scaled_amounts(gains[self.stops] * ~self.required)
        self.gain_unit = 2.0 ** min(max(self.scale.exponent - gain_exponent, -500), 500)
        self.total_prize = int(self.prizes.sum())

        costs = self.cycle.costs
        if ends.start is None and last is None:
            direct = self.forbidden  # A tour has at least one stop.
        elif ends.start is None or last in (None, ends.start):
            direct = 0
        else:
            direct = int(costs.links(np.array([START], np.int32), np.array([END], np.int32))[0])
        self.instance = Instance(
            costs,
            self.prizes,
            self.gains,
            self.service,
            self.required,
            free_start=ends.start is None,
            free_end=last is None,
            direct=direct,
            forbidden=self.forbidden,
            gain_unit=self.gain_unit,
            neighbours=_neighbours(self.size),
            threads=threads,
        )

    def goal(self, objective: Objective) -> Goal:
        """Errs on the side of allowing, so that rounding loses no tour that is just at the limit."""
        evaluator, limit = self.evaluator, objective.limit
        if objective.kind == "budget":
            left = limit - total(evaluator.service[evaluator.named_ends]) + 4 * math.ulp(limit)
            left += self.scale.error * self.size + ARC_ERROR * limit * bool(self.cycle.radius)
            length = math.floor(_times_power(left, self.scale.exponent))
            return Goal(self.instance, budgeted=True, limit=length)
        left = limit - total(evaluator.prizes[evaluator.named_ends]) - 4 * math.ulp(limit)
        prize = min(max(0, math.ceil(_times_power(left, self._prize_exponent))), self.total_prize)
        return Goal(self.instance, budgeted=False, limit=prize)

    def least_plan(self) -> Plan:
        """The required stops alone, in no good order."""
        return self.to_plan(np.empty(0, dtype=np.int32))

    def to_order(self, plan: Plan) -> Nodes:
        """The plan's stops. Where both directions cost the same, one of them is always chosen."""
        ends = self.evaluator.ends
        inner = self.stops[plan.order[1:-1]]
        reversible = self.cycle.symmetric and (ends.closed or not self.evaluator.named_ends)
        if reversible and len(inner) > 1 and inner[0] > inner[-1]:
            inner = inner[::-1]
        first = [] if ends.start is None else [ends.start]
        last = [] if ends.end in (None, ends.start) else [ends.end]
        return np.concatenate([np.array(first, np.int32), inner, np.array(last, np.int32)])

    def to_plan(self, order: Nodes) -> Plan:
        """The plan with these stops in this order between the ends. Missing required stops go last."""
        named_ends = self.evaluator.named_ends
        if self.evaluator.ends.closed and (at := np.flatnonzero(order == named_ends[0])).size:
            order = np.roll(order, -at[0])
        inner = self._nodes[order[~np.isin(order, named_ends)]]
        missing = self.required.copy()
        missing[[START, END]] = missing[inner] = False
        return self.instance.plan(
            np.concatenate([[START], inner, np.flatnonzero(missing), [END]]).astype(np.int32)
        )


def _lengths(
    problem: Problem, stops: Nodes, service: Floats, dearest: float
) -> tuple[Cycle, Scale, Integers]:
    """The costs among `stops`, in that order."""
    timed, points = bool(service.any()), problem.matrix is None
    if points and timed and len(problem) > MOST_TIMED_POINTS:
        raise InputError(f"service times between points are limited to {MOST_TIMED_POINTS:,} stops")
    if points and not timed and not (problem.metric == "GEO" and len(problem) <= EXACT_GEO_STOPS):
        cycle, scale = scaled(problem, spare_nodes=0)
        if len(problem) > MOST_TIMED_POINTS or not dwarfing_links(problem, dearest):
            return cycle.part(stops, no_links()), scale, service.astype(np.int64)
    return scaled_with_service(problem.costs(stops[:, None], stops), service, problem.symmetric, dearest)


def _along_a_curve(problem: Problem, stops: Integers) -> Integers:
    """The stops in an order that keeps neighbours close in memory."""
    order = curve_order(scaled(problem, spare_nodes=0)[0].costs)
    return order[np.isin(order, stops)].astype(np.int64)


def _neighbours(size: int) -> int:
    """Lists are long where they are cheap, because many of a stop's neighbours may be skipped ones."""
    return 100 if size <= 1000 else 40 if size <= 20_000 else 10


def _times_power(value: float, exponent: int) -> float:
    try:
        return min(max(math.ldexp(value, exponent), -(2.0**60)), 2.0**60)
    except OverflowError:
        return math.copysign(2.0**60, value)
