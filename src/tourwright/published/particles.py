"""What the three swarms share: particles, and the four rules that stop them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.tour_run import TourRun

MOST_ITERATIONS = 2000
LARGE_STOPS, SMALL_SECONDS, LARGE_SECONDS = 1000, 60.0, 300.0


@dataclass
class Particle:
    position: Nodes
    best: Nodes
    best_length: int

    @classmethod
    def at(cls, run: TourRun, tour: Nodes) -> Self:
        return cls(tour, tour, run.cycle.length(tour))

    def move(self, run: TourRun, tour: Nodes) -> None:
        self.position = run.cycle.with_fixed_links(tour)
        length = run.cycle.length(self.position)
        if length < self.best_length:
            self.best, self.best_length = self.position, length
            run.offer(self.position)


def swarm_budget(run: TourRun) -> Budget:
    """The paper's time limit applies unless the user has set a limit of either kind."""
    if run.budget.time_limit is not None or run.budget.iterations is not None:
        return run.budget
    return run.budget.capped(SMALL_SECONDS if len(run.problem) < LARGE_STOPS else LARGE_SECONDS)


def iterations(run: TourRun, budget: Budget, patience: int) -> Iterator[int]:
    """Counts iterations until a rule stops the swarm, and reports which."""
    most = MOST_ITERATIONS if budget.iterations is None else budget.iterations
    done = stalled = 0
    while True:
        cost = run.progress().cost
        rules = {
            "target": run.target is not None and cost is not None and cost <= run.target,
            "interruption": budget.deadline.cancelled(),
            "time": budget.exhausted(),
            "iterations": done >= most,
            "patience": stalled >= patience,
        }
        if any(rules.values()):
            run.details |= {"iterations": done, "stopped_by": next(rule for rule in rules if rules[rule])}
            return
        before = run.length
        yield done
        done, stalled = done + 1, stalled + 1 if run.length == before else 0
