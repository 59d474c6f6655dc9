"""Branch and cut where stops are optional: budgets, quotas, penalties and net profit."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tourwright.exact.goal import Goal
from tourwright.exact.network import LinkIds, Network
from tourwright.exact.relaxation import Relaxation
from tourwright.exact.tree import Tree
from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Floats, Nodes, no_links
from tourwright.model.scaling import LARGEST_TOTAL, is_whole

MOST_STOPS = 2000
FIRST_NEIGHBOURS = 5
ROUNDING = 2.0**-50  # Of a loss, from adding a stop's value and service into one cost.
LIMIT_MARGIN = 1e-14  # The relaxation's limits are this much wider, so that rounding loses no route.


@dataclass(frozen=True)
class Question:
    """Minimise the loss: `cost_weight` times a route's cost, plus the `values` of the stops that it skips.

    The cost may not pass `budget`, nor the prizes fall short of `quota`.
    """

    values: Floats
    allowed: Callable[[Nodes], bool]  # The exact test of those two limits.
    cost_weight: float = 1.0
    budget: float = math.inf
    quota: float = 0.0
    allowance: Callable[[Nodes], float] = lambda route: math.inf  # See `Goal.allowance`.
    on_route: Callable[[Nodes], None] = lambda route: None  # Gets each better route.
    on_bound: Callable[[float], None] = lambda bound: None  # Gets each higher bound on the loss.


class Selector:
    """Proves routes over one set of stops. Each solve starts from the cuts and the basis of the last.

    A route runs from `start` to `end`, or back to `start`. Its cost is its travel plus the service at each
    of its stops. Infinite costs forbid links.
    """

    def __init__(
        self,
        costs: Floats,
        prizes: Floats,
        *,
        start: int = 0,
        end: int | None = None,
        required: ArrayLike | None = None,
        service: ArrayLike | None = None,
    ) -> None:
        size = len(costs)
        self.start, self.end = start, None if end == start else end
        self.costs, self.prizes = np.array(costs, dtype=float), np.asarray(prizes, dtype=float)
        np.fill_diagonal(self.costs, 0)
        self.service = np.zeros(size) if service is None else np.asarray(service, dtype=float)
        self.required = np.zeros(size, bool) if required is None else np.array(required, dtype=bool)
        self.required[[start, start if end is None else end]] = True

        # A path is a cycle with a free link from its end to its start.
        closing = no_links() if self.end is None else np.array([[end, start]], dtype=np.int32)
        allowed = np.isfinite(self.costs)
        np.fill_diagonal(allowed, ~self.required)
        directed = not np.array_equal(self.costs, self.costs.T)
        for tails, heads in (closing.T,) if directed else (closing.T, closing.T[::-1]):
            allowed[tails, heads] = True
        self.network = Network.of(allowed, directed=directed, root=start)
        self.closing = self.network.find(*closing.T)
        travel = self.costs[self.network.tails, self.network.heads]
        travel[self.closing] = 0
        # Totals are counted from a route that serves every stop, and each loop gives one stop's share back.
        self.spending = travel - self.at_loops(self.service)
        self._relaxation = Relaxation(self.network, [self.spending, self.at_loops(self.prizes)])
        self._first_columns = np.concatenate(
            [self.network.cheapest(self.costs, FIRST_NEIGHBOURS), np.flatnonzero(self.network.is_loop)]
        )

    def solve(
        self, question: Question, deadline: Deadline, incumbent: Nodes | None = None, threads: int = 1
    ) -> bool:
        """Returns whether the search came to its end. If no route exists, the last bound is infinite."""
        goal = _SelectionGoal(self, question)
        if incumbent is not None:
            goal.offer(np.asarray(incumbent, dtype=np.int32))
        for route in self._short_routes():
            goal.offer(route)
        if self.network.size < 3:
            goal.raise_bound(math.inf)
        else:
            Tree(self._relaxation, goal, deadline, threads).search(self._first_columns)
        goal.report(goal.bound)
        return goal.settled

    def at_loops(self, of_stops: Floats) -> Floats:
        return np.where(self.network.is_loop, of_stops[self.network.tails], 0.0)

    def cost_terms(self, route: Nodes) -> Floats:
        stops = np.append(route, route[0]) if self.end is None else route
        return np.concatenate([self.costs[stops[:-1], stops[1:]], self.service[route]])

    def _short_routes(self) -> Iterator[Nodes]:
        """Those of one or two stops, which are not cycles of the network."""
        if self.end is not None:
            yield np.array([self.start, self.end], dtype=np.int32)
        elif self.required.sum() <= 2:
            yield np.array([self.start], dtype=np.int32)
            others = np.flatnonzero(np.arange(self.network.size) != self.start)
            yield from np.column_stack([np.full(len(others), self.start), others]).astype(np.int32)


class _SelectionGoal(Goal):
    def __init__(self, stops: Selector, question: Question) -> None:
        budget, quota = question.budget, question.quota
        costs = question.cost_weight * stops.spending + stops.at_loops(question.values)
        all_service, all_prizes = math.fsum(stops.service.tolist()), math.fsum(stops.prizes.tolist())
        most_spent = budget - all_service + LIMIT_MARGIN * (abs(budget) + all_service)
        most_forgone = all_prizes - quota + LIMIT_MARGIN * all_prizes if quota > 0 else math.inf
        ceilings = [_floored(most_spent, stops.spending), _floored(most_forgone, stops.prizes)]
        super().__init__(stops.network, costs, stops.closing, whole=is_whole(costs), ceilings=ceilings)
        self._stops, self._question, self._offset = stops, question, question.cost_weight * all_service

    def offer(self, route: Nodes) -> None:
        stops = self._stops
        if stops.end is not None and route[-1] != stops.end:
            route = np.roll(route[::-1], 1)  # An undirected cycle may have been traced either way.
        if len(route) > 2:
            return super().offer(route)
        skipped = np.ones(self.network.size, bool)
        skipped[route] = False
        if np.isfinite(cost := stops.cost_terms(route)).all() and not stops.required[skipped].any():
            travel, saved = cost[: -len(route)].sum(), self._question.cost_weight * stops.service
            terms = np.append((self._question.values - saved)[skipped], self._question.cost_weight * travel)
            self.consider(route, np.zeros(0, np.int32), terms)

    def accept(self, route: Nodes) -> bool:
        if allowed := self._question.allowed(route):
            self._question.on_route(route)
        return allowed

    def allowance(self, route: Nodes) -> float:
        return self._question.allowance(route)

    def admits(self, forced: LinkIds) -> bool:
        skipped = self.network.tails[forced[self.network.is_loop[forced]]]
        return math.fsum(np.delete(self._stops.prizes, skipped).tolist()) >= self._question.quota

    def report(self, bound: float) -> None:
        size = abs(bound) + self._offset
        exact = bound == math.inf or (self._whole and self._offset.is_integer() and size < LARGEST_TOTAL)
        self._question.on_bound(max(0.0, bound + self._offset - (0 if exact else ROUNDING * size)))


def _floored(ceiling: float, weights: Floats) -> float:
    return float(np.floor(ceiling)) if is_whole(weights) else ceiling
