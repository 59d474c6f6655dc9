"""The default method of `front`.

Each member of a population has its own quota, and breeds with those near it on the curve. Every route
that any search meets is offered to the archive, whose gaps are then filled by short searches and by Pareto
local search.
"""

import random
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from tourwright.model.budget import Budget
from tourwright.prizes._kernels import Archive, Goal, Plan, offer_neighbours
from tourwright.prizes.engine.workers import Workers
from tourwright.prizes.front_run import FrontRun
from tourwright.prizes.operators import Operators
from tourwright.prizes.proofs import subset_front
from tourwright.prizes.reduction import FIRST_STOP

Job = TypeVar("Job")

TINY_STOPS = 17
FIRST_POPULATION, LARGEST_POPULATION = 16, 256
OUTLINE_SHARE, OUTLINE_DEPTH = 0.4, 5
GENERATIONS = 30
MATING_RANGE = 0.12  # Of the curve.
GAPS_PER_MEMBER = 4
PAIRED_STOPS = 120  # Up to here, Pareto local search also changes two stops at once.
WATCHED_STOPS = 3000  # Past this, copying every route met would cost more than it brings.
PLANS_PER_JOB = 8
LEAST_GAIN = 1e-6  # The share by which a round must grow the hypervolume to count as progress.


def solve(run: FrontRun) -> None:
    if run.reduction.size - FIRST_STOP <= TINY_STOPS:
        subset_front.solve(run)
    else:
        search(run, run.budget)


def search(run: FrontRun, budget: Budget) -> None:
    with Workers(budget, run.reduction.size) as workers:
        Sweep(run, workers).search()


class Sweep:
    def __init__(self, run: FrontRun, workers: Workers) -> None:
        self.run, self.workers, self.instance = run, workers, run.reduction.instance
        self.operators = Operators(run.reduction, workers.budget.deadline)
        self._explored: set[tuple[int, int]] = set()

    def search(self) -> None:
        run, workers = self.run, self.workers
        self.outline()
        size = max(FIRST_POPULATION, workers.budget.threads)
        while not workers.done:
            before = run.archive.copy()
            self.polish_ends()
            self.evolve(size)
            self.fill_gaps(GAPS_PER_MEMBER * size)
            self.explore()
            if workers.may_converge and run.gain_since(before) < LEAST_GAIN:
                return
            size = min(2 * size, max(LARGEST_POPULATION, size))

    def outline(self) -> None:
        """A first curve: the tour of every stop, thinned out by halves. Its ends are always made."""
        run, workers = self.run, self.workers
        hurried = Operators(
            run.reduction, workers.budget.deadline.within(OUTLINE_SHARE * workers.seconds_left())
        )
        plans = {1.0: hurried.whole_tour(), 0.0: hurried.sketch(self.quota(0), workers.budget.seed)}
        for plan in plans.values():
            run.offer(plan)
        for depth in range(1, OUTLINE_DEPTH + 1):
            step = 0.5**depth
            shares = [step * odd for odd in range(1, 2**depth, 2)]
            jobs = [(self.quota(share), plans[share + step]) for share in shares]
            thinned = self.each(lambda job, dice, archive: hurried.fit(*job, dice, archive), jobs)
            if workers.done:
                return
            plans |= zip(shares, thinned, strict=True)

    def quota(self, share: float) -> Goal:
        total = self.run.reduction.total_prize
        return Goal(self.instance, budgeted=False, limit=min(total, round(share * total)))

    def polish_ends(self) -> None:
        def improve(job: tuple[Goal, Plan], dice: random.Random, archive: Archive | None) -> Plan:
            goal, plan = job
            plan = self.operators.reorder(plan, kicks=min(plan.size, 2000), seed=dice.getrandbits(32))
            return self.operators.improve(goal, plan, dice, archive)

        if archive := self.run.archive:
            self.each(
                improve, [(self.quota(0), archive.plan(0)), (self.quota(1), archive.plan(len(archive) - 1))]
            )

    def evolve(self, size: int) -> None:
        workers, operators = self.workers, self.operators
        offset = workers.random.random()
        goals = [self.quota((rank + offset) / (size - 1)) for rank in range(size)]
        # If time runs out, those made so far should lie all along the curve.
        turns = sorted(range(size), key=lambda rank: f"{rank:032b}"[::-1])
        made = self.each(lambda rank, dice, archive: operators.create(goals[rank], dice, archive), turns)
        if len(made) < size:
            return
        members = [plan for _, plan in sorted(zip(turns, made, strict=True), key=lambda pair: pair[0])]
        reach = max(2, round(MATING_RANGE * size))

        def cross(rank: int, dice: random.Random, archive: Archive | None) -> Plan:
            mates = [*members[max(0, rank - reach) : rank], *members[rank + 1 : rank + 1 + reach]]
            return operators.cross(goals[rank], members[rank], dice.choice(mates), dice, archive)

        for generation in range(GENERATIONS):
            children = self.each(cross, range(size))
            if len(children) < size or all(
                a.length == b.length for a, b in zip(children, members, strict=True)
            ):
                return
            members = children
            if generation % 5 == 4:
                self.fill_gaps(size, donors=members)

    def fill_gaps(self, count: int, donors: Sequence[Plan] = ()) -> None:
        """Seeks a better route between two neighbours on the curve, most often where they are far apart."""
        front, dice = self.run.archive, self.workers.random
        if len(front) < 2:
            return
        lengths, prizes = front.lengths(), front.prizes()
        widths = np.diff(lengths) / np.ptp(lengths) + np.diff(prizes) / np.ptp(prizes) + 1 / len(front)
        jobs = []
        for gap in dice.choices(range(len(widths)), widths.tolist(), k=count):
            side, budgeted = dice.randrange(2), dice.random() < 0.5
            low, high = (lengths if budgeted else prizes + 1)[gap : gap + 2].tolist()
            goal = Goal(self.instance, budgeted, dice.randrange(low, high))
            donor = front.plan(
                min(max(gap + round(dice.gauss(0, MATING_RANGE * len(front))), 0), len(front) - 1)
            )
            if donors:
                donor = min(donors, key=lambda member: abs(member.prize - donor.prize))
            jobs.append((goal, front.plan(gap + side), donor))
        self.each(lambda job, dice, archive: self.operators.cross(*job, dice, archive), jobs)

    def explore(self) -> None:
        """Pareto local search. A full archive could not keep what it finds."""
        run = self.run

        def expand(plans: list[Plan], _: random.Random, archive: Archive | None) -> Plan:
            assert archive is not None
            pairs = run.reduction.size <= PAIRED_STOPS
            for plan in plans:
                margin = plan.length // plan.size // 2
                offer_neighbours(self.instance, plan, archive, margin, pairs, self.workers.budget.deadline)
            return plans[0]

        while not self.workers.done and not run.thinned and run.reduction.size <= WATCHED_STOPS:
            points = list(zip(run.archive.lengths().tolist(), run.archive.prizes().tolist(), strict=True))
            fresh = [run.archive.plan(at) for at, point in enumerate(points) if point not in self._explored]
            if not fresh:
                return
            self._explored = set(points)
            self.each(expand, [fresh[at : at + PLANS_PER_JOB] for at in range(0, len(fresh), PLANS_PER_JOB)])

    def each(
        self, work: Callable[[Job, random.Random, Archive | None], Plan], jobs: Sequence[Job]
    ) -> list[Plan]:
        """Runs the jobs, each with its own copy of the archive as it is now, and merges what they find."""
        snapshot = self.run.archive.copy() if self.run.reduction.size <= WATCHED_STOPS else None

        def watched(job: Job, dice: random.Random) -> tuple[Plan, Archive | None]:
            archive = None if snapshot is None else snapshot.copy()
            return work(job, dice, archive), archive

        plans = []
        for plan, archive in self.workers.map(watched, jobs):
            self.run.offer(plan, archive)
            plans.append(plan)
        return plans
