"""What the engine does to one plan. Any thread may call these."""

import random
from dataclasses import replace

import numpy as np

from tourwright.model._kernels import Deadline
from tourwright.model.ends import Ends
from tourwright.model.reduction import Reduction
from tourwright.prizes._kernels import Archive, Goal, Plan, Search
from tourwright.prizes.reduction import PrizeReduction
from tourwright.prizes.tactics import for_size
from tourwright.search.small_tours import shorten

FIRST_STEPS_PER_STOP = 0.5
MOST_STEPS = 20_000
CHILDREN = 15
STEPS_AFTER_BREEDING = 20
MOST_EXCESS = 3.0
FEW_REQUIRED = 50
LONG_ROUTE = 10_000  # From here, the tour engine is much the quicker at a first order.


class Operators:
    def __init__(self, reduction: PrizeReduction, deadline: Deadline) -> None:
        self.reduction, self.deadline = reduction, deadline
        tactics = for_size(reduction.size)
        self._roaming, self._strict = tactics.compiled(), replace(tactics, leeway=0).compiled()
        self.first_steps = min(20 + int(FIRST_STEPS_PER_STOP * reduction.size), MOST_STEPS)
        self._base = reduction.least_plan()
        if self._base.size > FEW_REQUIRED:
            self._base = self.reorder(self._base, kicks=0, seed=0, afresh=True)

    def sketch(self, goal: Goal, seed: int, excess: float = 1.0) -> Plan:
        """A first plan, even past the deadline. It grows to `excess` times the limit, and is cut back."""
        search = Search(self.reduction.instance, goal, self._base, self._strict, seed, self.deadline)
        search.grow(self._amount(goal, excess, 1))
        if self.reduction.size > LONG_ROUTE:
            return self.fit(
                goal, self.reorder(search.current(), kicks=0, seed=seed, afresh=True), random.Random(seed)
            )
        search.settle()
        return search.best()

    def whole_tour(self) -> Plan:
        """Every stop that has a prize, in a first order."""
        reduction = self.reduction
        plan = reduction.to_plan(reduction.stops[reduction.prizes > 0])
        return self.reorder(plan, kicks=0, seed=0, afresh=True)

    def fit(self, goal: Goal, plan: Plan, dice: random.Random, archive: Archive | None = None) -> Plan:
        """The plan, brought to the goal's limit and to a local optimum."""
        search = self._search(goal, plan, dice, archive, roaming=False)
        search.settle()
        return search.best()

    def create(self, goal: Goal, dice: random.Random, archive: Archive | None = None) -> Plan:
        """A new plan, from random clusters."""
        search = self._search(goal, self._base, dice, archive, roaming=True)
        search.grow(self._amount(goal, dice.uniform(1, MOST_EXCESS), dice.uniform(0, 1.3)))
        search.settle()
        search.anneal(self.first_steps)
        return search.best()

    def improve(self, goal: Goal, plan: Plan, dice: random.Random, archive: Archive | None = None) -> Plan:
        search = self._search(goal, plan, dice, archive, roaming=True)
        search.anneal(self.first_steps)
        return search.best()

    def cross(
        self, goal: Goal, plan: Plan, donor: Plan, dice: random.Random, archive: Archive | None = None
    ) -> Plan:
        """The plan with the best that a few trials can take from the donor."""
        search = self._search(goal, plan, dice, archive, roaming=False)
        search.breed(donor, CHILDREN)
        search.anneal(STEPS_AFTER_BREEDING)
        return search.best()

    def reorder(self, plan: Plan, *, kicks: int, seed: int, afresh: bool = False) -> Plan:
        """The same stops, in the order that the tour engine finds."""
        reduction, ends = self.reduction, self.reduction.evaluator.ends
        order = reduction.to_order(plan)
        if len(order) < 5 or plan.length >= reduction.forbidden:
            return plan
        own_ends = Ends(
            None if ends.start is None else 0, None if ends.end is None else len(order) - 1, ends.closed
        )
        tour = Reduction(reduction.evaluator.problem.subset(order), own_ends)
        start = None if afresh else tour.to_cycle(np.arange(len(order), dtype=np.int32))
        shorter = tour.to_order(shorten(tour.cycle, start, kicks=kicks, seed=seed, deadline=self.deadline))
        reordered = reduction.instance.plan(reduction.to_plan(order[shorter]).order, plan.price)
        return reordered if reordered.length < plan.length else plan

    def _amount(self, goal: Goal, excess: float, share: float) -> float:
        """How much to grow. Where stops can pay for themselves, the limit says little about that."""
        paying = share * self.reduction.total_prize if self.reduction.gains.any() else 0
        return max(excess * goal.limit, paying)

    def _search(
        self, goal: Goal, plan: Plan, dice: random.Random, archive: Archive | None, *, roaming: bool
    ) -> Search:
        tactics = self._roaming if roaming else self._strict
        return Search(
            self.reduction.instance, goal, plan, tactics, dice.getrandbits(64), self.deadline, archive
        )
