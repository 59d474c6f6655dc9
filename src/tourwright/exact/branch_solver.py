"""Solves one branch after another on one relaxation: cuts and prices, then splits what is left."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from tourwright.exact._kernels import CutPool
from tourwright.exact.branching import WHOLE, Brancher
from tourwright.exact.goal import Goal
from tourwright.exact.network import LinkIds
from tourwright.exact.relaxation import Crossing, Prices, Relaxation, power_of_two
from tourwright.exact.separation import Separator
from tourwright.exact.simplex import DUAL_TOLERANCE, Ending
from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Floats, Nodes

TYPICAL_COST = 256  # As HiGHS sees it. Its tolerances are absolute, so the scale decides their effect.
PRICING_PERIOD = 5  # In rounds, while there are many more open links than columns.
MOST_ROUNDS = 2000
# Cutting stops once this many rounds have together closed less than this share of the gap.
ROOT_STALL, BRANCH_STALL = (8, 0.01), (2, 0.1)


@dataclass(order=True)
class Branch:
    """The cycles that use only open links and every forced one, and that keep to the crossings."""

    bound: float
    number: int = field(compare=False)  # In the order of solving. The root's is 0.
    links: LinkIds = field(compare=False)  # Those that the root left open, shared by all other branches.
    open_bits: np.ndarray = field(compare=False)  # One for each of them.
    forced: LinkIds = field(compare=False)
    crossings: tuple[Crossing, ...] = field(compare=False, default=())


class BranchSolver:
    def __init__(self, relaxation: Relaxation, goal: Goal, deadline: Deadline, on_bound: Callable[[], None]):
        self.relaxation, self.goal, self.deadline = relaxation, goal, deadline
        self.bound = math.inf  # Of the branch being solved.
        self.inbox: deque[CutPool] = deque()  # Cuts that served other solvers.
        self._on_bound = on_bound
        self._separator, self._brancher = Separator(relaxation), Brancher(relaxation)
        self._aimed_at = math.inf

    def solve(self, branch: Branch, threads: int) -> list[Branch]:
        """Returns the children, if the branch is still open."""
        relaxation = self.relaxation
        self._branch, self._threads = branch, threads
        # At the scale of a far dearer route, HiGHS could not tell the best one from its rivals.
        if self.goal.size < self._aimed_at / 8:
            self.aim()
        while self.inbox:
            relaxation.pool.adopt(self.inbox.popleft())
        is_open = np.unpackbits(branch.open_bits, count=len(branch.links)).view(bool)
        relaxation.restrict(branch.links[is_open], branch.forced)
        relaxation.rule(branch.crossings)
        return self._cut_and_price()

    def aim(self) -> None:
        goal = self.goal
        self.relaxation.aim(goal.costs, goal.ceilings, power_of_two(TYPICAL_COST / goal.typical_cost()))
        self._aimed_at = goal.size

    def _cut_and_price(self) -> list[Branch]:
        relaxation, goal, simplex = self.relaxation, self.goal, self.relaxation.simplex
        objectives: list[float] = []
        for round in range(MOST_ROUNDS):
            if goal.rules_out(self.bound) or not goal.admits(relaxation.forced):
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
                if goal.rules_out(self.bound):
                    return []
                # The objective is too high by at most this, for want of columns.
                overshoot, gap = objectives[-1] - prices.bound, self._gap(objectives[-1])
                missing = relaxation.missing_columns(prices, DUAL_TOLERANCE / relaxation.scale)
                if len(cuts) == 0 and (len(missing) == 0 or overshoot < 0.01 * gap):
                    return self._split(values, duals, prices)
                if relaxation.add_columns(missing) and overshoot > 0.1 * gap:
                    objectives.clear()
                self._fix(prices)
            relaxation.add_cuts(cuts)
        if not relaxation.network.degrees_fit(relaxation.open, relaxation.forced):
            return []
        return self._children(self._any_free_link(relaxation.open))

    def _cuts(self, values: Floats, objectives: list[float]) -> Nodes:
        """The cuts worth adding. Values that form a route have none, and it is offered."""
        relaxation, at_root, none = self.relaxation, self._branch.number == 0, np.zeros(0, np.int32)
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
        return self._separator.violated(values, self.deadline, thorough=at_root, threads=self._threads)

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

    def _split(self, values: Floats, duals: Floats, prices: Prices) -> list[Branch]:
        relaxation, goal = self.relaxation, self.goal
        used = values > WHOLE
        links = relaxation.columns[used]
        goal.round(links, values[used], self._branch.number)
        if goal.rules_out(self.bound):
            return []
        link = self._brancher.choose(values, duals, goal.value - self.bound, self.deadline)
        self._fix(prices)
        if isinstance(link, CutPool):
            rest = self._rest()
            return [
                replace(rest, crossings=(*rest.crossings, Crossing(link, once))) for once in (True, False)
            ]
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
        rest = self._rest()
        return [
            replace(rest, forced=np.append(rest.forced, np.int32(link))),
            replace(rest, open_bits=rest.open_bits & np.packbits(rest.links != link)),
        ]

    def _rest(self) -> Branch:
        """What cutting and fixing have left of the branch."""
        relaxation, branch = self.relaxation, self._branch
        links = branch.links if branch.number else relaxation.open
        open_bits = np.packbits(np.isin(links, relaxation.open))
        return replace(branch, bound=self.bound, links=links, open_bits=open_bits, forced=relaxation.forced)

    def _raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self._on_bound()
