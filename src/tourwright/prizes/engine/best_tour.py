"""The default method of `profits`: ever larger populations, each evolved until it converges."""

import math
import random
import time
from collections.abc import Iterable
from functools import cmp_to_key

from tourwright.model.budget import Budget
from tourwright.prizes._kernels import Plan
from tourwright.prizes.engine.workers import Workers
from tourwright.prizes.operators import Operators
from tourwright.prizes.proofs import best_subset
from tourwright.prizes.reduction import FIRST_STOP
from tourwright.prizes.run import ProfitRun

TINY_STOPS = 14
WIDE_SKETCH, WIDE_SKETCH_SECONDS_PER_STOP = 2.5, 1e-4
FIRST_POPULATION, LARGEST_POPULATION, SMALLEST_POPULATION = 12, 200, 4
STALE_GENERATIONS = 6
LIVELY_SHARE = 0.2  # A generation in which so many members improve is not stale.
STALE_POPULATIONS = 2
PROVABLE_STOPS, PROOF_SHARE, LEAST_PROOF_SECONDS = 300, 0.3, 0.7
CREATION_SHARE = 0.3  # Of the time left, the most that goes into a population's first members.
LAST_GENERATIONS = 12  # A population shrinks as time runs out, so that this many always fit.


def solve(run: ProfitRun) -> None:
    if is_tiny(run):
        best_subset.solve(run)
    else:
        search(run, run.budget)


def is_tiny(run: ProfitRun) -> bool:
    return run.reduction.size - FIRST_STOP <= TINY_STOPS


def search(run: ProfitRun, budget: Budget) -> None:
    with Workers(budget, run.reduction.size) as workers:
        Evolution(run, workers).search()


class Evolution:
    def __init__(self, run: ProfitRun, workers: Workers) -> None:
        self.run, self.workers = run, workers
        self.operators = Operators(run.reduction, workers.budget.deadline)

    def search(self) -> None:
        run, workers = self.run, self.workers
        hurried = workers.seconds_left() < WIDE_SKETCH_SECONDS_PER_STOP * run.reduction.size
        run.offer(self.operators.sketch(run.goal, workers.budget.seed, 1.0 if hurried else WIDE_SKETCH))
        self.polish()
        champions = [self.best]
        size, stale = max(FIRST_POPULATION, workers.budget.threads), 0
        while not workers.done and not (workers.may_converge and stale >= STALE_POPULATIONS):
            record = run.answer
            population = self.create(size)
            if len(population) < SMALLEST_POPULATION:
                break
            champions = self.evolve([*champions, *self.evolve(population)[:2]])[:FIRST_POPULATION]
            self.polish()
            stale = stale + 1 if run.answer is record else 0
            if stale == STALE_POPULATIONS:
                self.try_to_prove()
            size = min(2 * size, max(LARGEST_POPULATION, size))
        else:
            return
        while not workers.done:  # Too little time is left for a population.
            self.polish()

    @property
    def best(self) -> Plan:
        assert self.run.best is not None
        return self.run.best

    def try_to_prove(self) -> None:
        """A proof saves the rest of a time limit. It finds what local search misses in odd matrices."""
        run, budget = self.run, self.workers.budget
        seconds = PROOF_SHARE * self.workers.seconds_left()
        if (
            budget.time_limit
            and run.reduction.size <= PROVABLE_STOPS
            and LEAST_PROOF_SECONDS < seconds < math.inf
        ):
            from tourwright.prizes.proofs.prover import prove

            prove(run, budget.deadline.within(seconds))
            if run.settled:
                budget.stop()

    def create(self, size: int) -> list[Plan]:
        workers, goal = self.workers, self.run.goal
        population: list[Plan] = []
        began, allowed = time.monotonic(), CREATION_SHARE * workers.seconds_left()
        while len(population) < size and not workers.done and time.monotonic() - began < allowed:
            batch = range(min(size - len(population), max(workers.budget.threads, len(population) // 4)))
            population += self.report(workers.map(lambda _, dice: self.operators.create(goal, dice), batch))
        return population

    def evolve(self, population: list[Plan]) -> list[Plan]:
        """Each member takes from one other in each generation. Returns the last, the best first."""
        workers, stale = self.workers, 0
        population = self.ranked(population)
        while stale < STALE_GENERATIONS and len(population) > 1 and not workers.done:
            began, leader, goal = time.monotonic(), population[0], self.run.goal
            workers.random.shuffle(population)
            pairs = list(zip(population, population[1:] + population[:1], strict=True))
            known = {(member.length, member.prize) for member in population}
            changes = 0
            for at, child in enumerate(self.breed(pairs)):
                if (child.length, child.prize) not in known:  # A twin would only cost variety.
                    known.add((child.length, child.prize))
                    population[at], changes = child, changes + 1
            population = self.ranked(population)
            stale = (
                0
                if goal.better(population[0], leader)
                else stale + (changes < LIVELY_SHARE * len(population))
            )
            affordable = workers.seconds_left() / LAST_GENERATIONS / (time.monotonic() - began + 1e-9)
            if affordable < 1:
                del population[max(SMALLEST_POPULATION, int(affordable * len(population))) :]
        return population

    def breed(self, pairs: list[tuple[Plan, Plan]]) -> list[Plan]:
        goal = self.run.goal
        return self.report(
            self.workers.map(lambda pair, dice: self.operators.cross(goal, *pair, dice), pairs)
        )

    def polish(self) -> None:
        """Anneals the best plan on each thread, after the tour engine has had a go at its order."""
        best, goal = self.best, self.run.goal

        def improve(_: int, dice: random.Random) -> Plan:
            kicks = min(best.size, self.operators.first_steps) // 4
            return self.operators.improve(
                goal, self.operators.reorder(best, kicks=kicks, seed=dice.getrandbits(32)), dice
            )

        self.report(self.workers.map(improve, range(self.workers.budget.threads)))

    def report(self, plans: Iterable[Plan]) -> list[Plan]:
        kept = []
        for plan in plans:
            self.run.offer(plan)
            kept.append(plan)
        return kept

    def ranked(self, plans: list[Plan]) -> list[Plan]:
        def compare(a: Plan, b: Plan) -> int:
            return -1 if self.run.goal.better(a, b) else 1

        return sorted(plans, key=cmp_to_key(compare))
