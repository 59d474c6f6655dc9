"""A genetic algorithm for two objectives, which the paper proposes as another generator for PCS."""

import math
from collections.abc import Iterator

import numpy as np

from tourwright.prizes._kernels import Plan
from tourwright.prizes.front_run import FrontRun
from tourwright.prizes.published.population import Point, Population

CHILDREN = 40_000  # Without a limit of time or iterations. It is about as many as the annealing reports.
MOST_MUTATIONS = 3
MATES = 3  # A parent's mate is one of so many nearest to it, since distant tours have little to share.


class Breeding(Population):
    def __init__(self, run: FrontRun, size: int) -> None:
        super().__init__(run, size)
        budget = run.budget
        self._children = CHILDREN if budget.iterations is budget.time_limit is None else budget.iterations

    def generate(self) -> Iterator[Point]:
        """Yields each child, whether or not it survives."""
        dice, solutions, done = self.dice, self.solutions, 0
        while done != self._children and not self.run.out_of_time():
            mother = dice.choice(solutions)
            father = dice.choice(sorted(solutions, key=mother.distance)[1 : MATES + 1])
            mutant = self.solution(self.point(self._crossed(mother.plan, father.plan)), 0.5)
            mutant.walk(dice.randint(1, MOST_MUTATIONS), math.inf, dice.getrandbits(64))
            solutions.append(child := self.point(mutant.plan()))
            del solutions[self._weakest()]
            if done % len(solutions) == 0:
                self.run.offer(child.plan)
            done += 1
            yield child

    def _crossed(self, mother: Plan, father: Plan) -> Plan:
        """Her stops up to one that both visit, and then his from there on."""
        reduction = self.run.reduction
        hers, his = (reduction.to_order(plan).tolist() for plan in (mother, father))
        shared = sorted(set(hers) & set(his))
        if not shared:
            return mother
        cut = self.dice.choice(shared)
        order = dict.fromkeys([*hers[: hers.index(cut)], *his[his.index(cut) :]])
        return reduction.to_plan(np.array(list(order), dtype=np.int32))

    def _weakest(self) -> int:
        """The one that most others beat or equal, or else that adds least area under the curve."""
        costs, prizes = np.array([(each.cost, each.prize) for each in self.solutions]).T
        beaten = ((costs <= costs[:, None]) & (prizes >= prizes[:, None])).sum(axis=1)
        if beaten.max() > 1:
            return int(beaten.argmax())
        order = np.argsort(costs)
        return int(order[1 + (np.diff(costs[order])[1:] * np.diff(prizes[order])[:-1]).argmin()])
