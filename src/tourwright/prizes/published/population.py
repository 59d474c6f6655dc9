"""What generates tours for the paper's methods: a few solutions, in units that suit its temperatures."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tourwright.model.errors import InputError
from tourwright.prizes._kernels import Plan, WeightedRoute
from tourwright.prizes.front_run import FrontRun

MOST_STOPS = 5000
# The paper's temperatures suit its instances' numbers, so every problem is put in similar units.
MEAN_LINK, MEAN_PRIZE = 100.0, 50.0
LEAST_WEIGHT = 0.01


@dataclass(frozen=True)
class Point:
    """A plan with both objectives in the method's units."""

    plan: Plan
    cost: float
    prize: float

    @cached_property
    def visited(self) -> int:
        """One bit for each node."""
        return int.from_bytes(
            np.packbits(np.bincount(self.plan.order), bitorder="little").tobytes(), "little"
        )

    def dominates(self, other: "Point") -> bool:
        at_least = self.cost <= other.cost and self.prize >= other.prize
        return at_least and (self.cost < other.cost or self.prize > other.prize)

    def distance(self, other: "Point") -> float:
        return math.hypot(self.cost - other.cost, self.prize - other.prize)

    def value(self, weight: float) -> float:
        """To be minimised. `weight` is that of the cost, and the rest is that of the prize."""
        return weight * self.cost - (1 - weight) * self.prize


class Population:
    def __init__(self, run: FrontRun, size: int) -> None:
        stops = len(run.evaluator.problem)
        if stops > MOST_STOPS:
            raise InputError(
                f"psa and pcs take at most {MOST_STOPS:,} stops, not {stops:,}; auto takes any number"
            )
        self.run = run
        self.dice = random.Random(run.budget.seed)
        reduction = run.reduction
        # The first and the last of the random tours are the two ends of the curve.
        counts = [0, *(self.dice.randint(0, stops) for _ in range(size - 2)), stops]
        plans = [
            reduction.to_plan(np.array(self.dice.sample(range(stops), count), np.int32)) for count in counts
        ]
        self._cost_unit = MEAN_LINK * stops / max(plans[-1].length % reduction.forbidden, 1)
        self._prize_unit = MEAN_PRIZE * stops / max(reduction.total_prize, 1)
        self.solutions = [self.point(plan) for plan in plans]
        for plan in plans:
            run.offer(plan)

    def point(self, plan: Plan) -> Point:
        return Point(plan, plan.length * self._cost_unit, plan.prize * self._prize_unit)

    def solution(self, point: Point, weight: float) -> WeightedRoute:
        """The moves from `point`. They offer each tour that they meet to the archive."""
        weights = weight * self._cost_unit, (1 - weight) * self._prize_unit
        return WeightedRoute(self.run.reduction.instance, point.plan, *weights, self.run.archive)

    def generate(self) -> Iterator[Point]:
        """Yields one solution an iteration, until the budget ends."""
        raise NotImplementedError
