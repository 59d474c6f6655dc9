"""Pareto simulated annealing (Czyżak and Jaszkiewicz 1998), as section IV of the paper gives it."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tourwright.model.errors import InputError
from tourwright.model.methods import parameter
from tourwright.prizes._kernels import Plan, WeightedRoute
from tourwright.prizes.front_run import FrontRun

MOST_STOPS = 5000
# The paper's temperatures suit its instances' numbers, so every problem is put in similar units.
MEAN_LINK, MEAN_PRIZE = 100.0, 50.0
LEAST_WEIGHT = 0.01
ROUNDS_PER_TEMPERATURE = 10  # Without a limit of time or iterations.


@dataclass(frozen=True)
class Parameters:
    temperature: float = parameter(100_000.0, "The first temperature, T0.", low=1e-9, high=1e100)
    cooling: float = parameter(
        0.95, "The factor alpha from one temperature to the next.", low=0.01, high=0.99999
    )
    last_temperature: float = parameter(0.1, "The search ends here.", low=1e-9, high=1e100)
    solutions: int = parameter(16, "How many solutions anneal side by side.", low=2, high=1000)
    moves: int = parameter(200, "A solution's moves between changes of its weights.", low=1, high=100_000)
    weight_step: float = parameter(1.05, "The factor by which weights change.", low=1, high=100)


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


class Annealing:
    def __init__(self, run: FrontRun, parameters: Parameters) -> None:
        stops = len(run.evaluator.problem)
        if stops > MOST_STOPS:
            raise InputError(
                f"psa and pcs take at most {MOST_STOPS:,} stops, not {stops:,}; auto takes any number"
            )
        self.run, self.parameters = run, parameters
        self.dice = random.Random(run.budget.seed)
        reduction = run.reduction
        # The first and the last of the random tours are the two ends of the curve.
        sizes = [0, *(self.dice.randint(0, stops) for _ in range(parameters.solutions - 2)), stops]
        plans = [
            reduction.to_plan(np.array(self.dice.sample(range(stops), size), np.int32)) for size in sizes
        ]
        self._cost_unit = MEAN_LINK * stops / max(plans[-1].length % reduction.forbidden, 1)
        self._prize_unit = MEAN_PRIZE * stops / max(reduction.total_prize, 1)
        self.solutions = [self.point(plan) for plan in plans]
        self.weights = [self.dice.random() for _ in plans]
        for plan in plans:
            run.offer(plan)

    def point(self, plan: Plan) -> Point:
        return Point(plan, plan.length * self._cost_unit, plan.prize * self._prize_unit)

    def solution(self, point: Point, weight: float) -> WeightedRoute:
        """The moves from `point`. They offer each tour that they meet to the archive."""
        weights = weight * self._cost_unit, (1 - weight) * self._prize_unit
        return WeightedRoute(self.run.reduction.instance, point.plan, *weights, self.run.archive)

    def generate(self) -> Iterator[Point]:
        """Yields each solution in turn after its moves, which is one iteration."""
        for iteration, temperature in enumerate(self._temperatures()):
            at = iteration % len(self.solutions)
            self.weights[at] = self._adapted(self.solutions[at], self.weights[at])
            solution = self.solution(self.solutions[at], self.weights[at])
            solution.walk(self.parameters.moves, temperature, self.dice.getrandbits(64))
            self.solutions[at] = self.point(solution.plan())
            if at == 0:
                self.run.offer(self.solutions[at].plan)
            yield self.solutions[at]

    def _adapted(self, solution: Point, weight: float) -> float:
        """More weight goes to the objective in which the solution beats its nearest rival, to part them."""
        rivals = [s for s in self.solutions if (s.cost - solution.cost) * (s.prize - solution.prize) > 0]
        if not rivals:
            return self.dice.random()
        step = self.parameters.weight_step
        if solution.cost > min(rivals, key=solution.distance).cost:
            step = 1 / step
        weight = weight * step / (weight * step + (1 - weight) / step)
        # An end of the curve has no rival beyond it, so every solution that got there would stay.
        return weight if LEAST_WEIGHT < weight < 1 - LEAST_WEIGHT else self.dice.random()

    def _temperatures(self) -> Iterator[float]:
        """Each temperature gets an equal share of the iterations or, failing those, of the time."""
        parameters, budget = self.parameters, self.run.budget
        levels = 1 + max(
            0, int(math.log(parameters.last_temperature / parameters.temperature, parameters.cooling))
        )
        iterations, seconds, done = budget.iterations, budget.remaining(), 0
        if iterations is None and budget.time_limit is None:
            iterations = levels * ROUNDS_PER_TEMPERATURE * parameters.solutions
        while done != iterations and not self.run.searching().exhausted():
            share = 1 - budget.remaining() / seconds if iterations is None else done / iterations
            yield parameters.temperature * parameters.cooling ** int(share * levels)
            done += 1


def solve(run: FrontRun, parameters: Parameters) -> None:
    for _ in Annealing(run, parameters).generate():
        pass
