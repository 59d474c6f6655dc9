"""The branch-and-cut search for the cheapest cycle of a network.

Padberg and Rinaldi 1991, "A branch-and-cut algorithm for the resolution of large-scale symmetric traveling
salesman problems".
"""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from tourwright.exact.branching import WHOLE, Brancher
from tourwright.exact.goal import Goal
from tourwright.exact.network import LinkIds
from tourwright.exact.relaxation import Prices, Relaxation, power_of_two
from tourwright.exact.separation import Separator
from tourwright.exact.simplex import DUAL_TOLERANCE, Ending, OutOfTime
from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Floats, Nodes

TYPICAL_COST = 256  # As HiGHS sees it. Its tolerances are absolute, so the scale decides their effect.
PRICING_PERIOD = 5  # In rounds, while there are many more open links than columns.
MOST_ROUNDS = 2000
# Cutting stops once this many rounds have together closed less than this share of the gap.
ROOT_STALL, BRANCH_STALL = (8, 0.01), (2, 0.1)


@dataclass(order=True)
class Branch:
    """The cycles that use only open links and every forced one."""

    bound: float
    open_bits: np.ndarray = field(compare=False)  # One for each link that the root left open.
    forced: LinkIds = field(compare=False)


class Tree:
    def __init__(self, relaxation: Relaxation, goal: Goal, deadline: Deadline) -> None:
        self.relaxation, self.goal, self.deadline = relaxation, goal, deadline
        self.branches = 0
        self._separator, self._brancher = Separator(relaxation), Brancher(relaxation)
        self._waiting: list[Branch] = []
        self._links = np.arange(len(relaxation.network), dtype=np.int32)
        self._bound = goal.bound  # Of the branch being solved.
        self._aimed_at = math.inf

    def search(self, first_columns: LinkIds) -> None:
        """Runs until the goal's bound meets its best route, or the deadline passes."""
        relaxation, goal = self.relaxation, self.goal
        self._aim()
        relaxation.add_columns(np.concatenate([first_columns, goal.links]))
        relaxation.restrict(self._links, goal.forced)
        try:
            while True:
                children = self._solve_branch()
                # Diving into a child keeps the basis close and meets routes sooner.
                for child in children[1:]:
                    heapq.heappush(self._waiting, child)
                if not children and (not self._waiting or goal.rules_out(self._waiting[0].bound)):
                    return goal.raise_bound(math.inf)
                self._enter(children[0] if children else heapq.heappop(self._waiting))
        except OutOfTime:
            pass

    def _aim(self) -> None:
        goal = self.goal
        self.relaxation.aim(goal.costs, goal.ceilings, power_of_two(TYPICAL_COST / goal.typical_cost()))
        self._aimed_at = goal.size

    def _enter(self, branch: Branch) -> None:
        # At the scale of a far dearer route, HiGHS could not tell the best one from its rivals.
        if self.goal.size < self._aimed_at / 8:
            self._aim()
        is_open = np.unpackbits(branch.open_bits, count=len(self._links)).view(bool)
        self.relaxation.restrict(self._links[is_open], branch.forced)
        self._bound = branch.bound
        self._raise_bound(branch.bound)
        self.branches += 1

    def _solve_branch(self) -> list[Branch]:
        """Cuts and prices until that stops paying. Returns the children, if the branch is still open."""
        relaxation, goal, simplex = self.relaxation, self.goal, self.relaxation.simplex
        objectives: list[float] = []
        for round in range(MOST_ROUNDS):
            if goal.rules_out(self._bound) or not goal.admits(relaxation.forced):
                return []
            relaxation.tidy()
            ending = simplex.solve(self.deadline) if len(relaxation.columns) else Ending.FAILED
            if ending is Ending.INFEASIBLE and (ray := simplex.ray()) is not None:
                relaxation.age(np.zeros(len(relaxation.columns)))
                prices = relaxation.price(ray, self.deadline, ray=True)
                if prices.bound > 0:
                    return []
                if relaxation.add_columns(relaxation.missing_columns(prices, 0)):
                    continue
            if ending is not Ending.OPTIMAL:
                break
            values, duals = simplex.solution()
            relaxation.age(values)
            objectives.append(simplex.objective() / relaxation.scale)
            cuts = self._cuts(values, objectives)
            if len(cuts) == 0 or round % PRICING_PERIOD == 0 or len(relaxation.open) < 20 * len(values):
                prices = relaxation.price(duals, self.deadline)
                self._raise_bound(prices.bound)
                if goal.rules_out(self._bound):
                    return []
                # The objective is too high by at most this, for want of columns.
                overshoot, gap = objectives[-1] - prices.bound, self._gap(objectives[-1])
                missing = relaxation.missing_columns(prices, DUAL_TOLERANCE / relaxation.scale)
                if len(cuts) == 0 and (len(missing) == 0 or overshoot < 0.01 * gap):
                    return self._split(values, prices)
                if relaxation.add_columns(missing) and overshoot > 0.1 * gap:
                    objectives.clear()
                self._fix(prices)
            relaxation.add_cuts(cuts)
        if not relaxation.network.degrees_fit(relaxation.open, relaxation.forced):
            return []
        return self._children(self._any_free_link(relaxation.open))

    def _cuts(self, values: Floats, objectives: list[float]) -> Nodes:
        """The cuts worth adding. Values that form a route have none, and it is offered."""
        relaxation, at_root, none = self.relaxation, self.branches == 0, np.zeros(0, np.int32)
        rounds, share = ROOT_STALL if at_root else BRANCH_STALL
        if self.goal.rules_out(objectives[-1]):
            return none
        if (np.minimum(values, 1 - values) <= WHOLE).all():
            if (route := relaxation.network.route_of(relaxation.columns[values > 0.5])) is not None:
                self.goal.offer(route)
                return none
        elif len(objectives) > rounds:
            gain = objectives[-1] - objectives[-1 - rounds]
            if gain <= share * self._gap(objectives[-1]):
                return none
        return self._separator.violated(values, self.deadline, thorough=at_root)

    def _gap(self, objective: float) -> float:
        """How far the bound has to rise. A poor best route, or none, says little about that."""
        return min(self.goal.value - objective, 0.05 * abs(objective))

    def _fix(self, prices: Prices) -> None:
        """Closes the links that no better route uses, and forces those that all do."""
        relaxation = self.relaxation
        settled = self.goal.rules_out(prices.bound + np.abs(prices.reduced) * (1 - 1e-9))
        if settled.any():
            forced = np.concatenate([relaxation.forced, relaxation.open[settled & (prices.reduced < 0)]])
            relaxation.restrict(relaxation.open[~(settled & (prices.reduced > 0))], forced)

    def _split(self, values: Floats, prices: Prices) -> list[Branch]:
        relaxation, goal = self.relaxation, self.goal
        used = values > WHOLE
        links = relaxation.columns[used]
        goal.round(links, values[used], self.branches)
        if goal.rules_out(self._bound):
            return []
        link = self._brancher.choose(values, goal.value - self._bound, self.deadline)
        self._fix(prices)
        if link is None or link in relaxation.forced or link not in relaxation.open:
            link = self._any_free_link(links)
        return self._children(link)

    def _any_free_link(self, preferred: LinkIds) -> int | None:
        """For when rounding defeats the relaxation: branching needs none, and always ends."""
        relaxation = self.relaxation
        free = np.setdiff1d(relaxation.open, relaxation.forced)
        if len(free) == 0 or len(relaxation.forced) >= relaxation.network.size:
            return None
        return int(free[np.argmax(np.isin(free, preferred) * (1 + relaxation.network.is_loop[free]))])

    def _children(self, link: int | None) -> list[Branch]:
        relaxation = self.relaxation
        if link is None:
            if (route := relaxation.network.route_of(relaxation.forced)) is not None:
                self.goal.offer(route)
            return []
        if self.branches == 0:
            self._links = relaxation.open
        is_open = np.isin(self._links, relaxation.open)
        return [
            Branch(self._bound, np.packbits(is_open), np.append(relaxation.forced, np.int32(link))),
            Branch(self._bound, np.packbits(is_open & (self._links != link)), relaxation.forced),
        ]

    def _raise_bound(self, bound: float) -> None:
        self._bound = max(self._bound, bound)
        self.goal.raise_bound(min(self._bound, self._waiting[0].bound if self._waiting else math.inf))
