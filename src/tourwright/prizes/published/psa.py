"""Pareto simulated annealing (Czyżak and Jaszkiewicz 1998), as section IV of the paper gives it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from tourwright.model.methods import parameter
from tourwright.prizes.front_run import FrontRun
from tourwright.prizes.published.population import LEAST_WEIGHT, Point, Population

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


class Annealing(Population):
    def __init__(self, run: FrontRun, parameters: Parameters) -> None:
        super().__init__(run, parameters.solutions)
        self.parameters = parameters
        self.weights = [self.dice.random() for _ in self.solutions]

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
        while done != iterations and not self.run.out_of_time():
            share = 1 - budget.remaining() / seconds if iterations is None else done / iterations
            yield parameters.temperature * parameters.cooling ** int(share * levels)
            done += 1


def solve(run: FrontRun, parameters: Parameters) -> None:
    for _ in Annealing(run, parameters).generate():
        pass
