"""The swarm of Goldbarg, Souza and Goldbarg: particles move by inversions, or by path relinking to a best."""

from dataclasses import dataclass

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.errors import InputError
from tourwright.model.methods import parameter
from tourwright.model.tour_run import TourRun
from tourwright.published import _kernels
from tourwright.published.particles import Particle, iterations, swarm_budget
from tourwright.published.tours import check_population, first_tours, starting_at
from tourwright.published.velocities import minus
from tourwright.search.small_tours import shorten


@dataclass(frozen=True)
class Parameters:
    particles: int = parameter(20, "Particles in the swarm.", low=1, high=100_000)
    patience: int = parameter(20, "Stop after this many iterations without a better tour.", low=1)
    p1: float = parameter(0.6, "The first chance that a particle moves by inversions.", low=0, high=1)
    p2: float = parameter(0.3, "The first chance that it moves toward its own best.", low=0, high=1)
    p1_factor: float = parameter(0.95, "Multiplies p1 after each iteration.", low=0, high=10)
    p2_factor: float = parameter(1.01, "Multiplies p2 after each iteration.", low=0, high=10)
    inversions: str = parameter(
        "all", "A move makes all the inversions that help, or only the first.", choices=("all", "first")
    )
    local_search: str = parameter(
        "inversions",
        "A particle's own way: the paper's, or another.",
        choices=("inversions", "or-opt", "lin-kernighan"),
    )

    def __post_init__(self) -> None:
        if (self.local_search, self.inversions) == ("lin-kernighan", "first"):
            raise InputError(
                "swarm's lin-kernighan always runs to its end, so it does not go with inversions=first"
            )
        if self.p1 + self.p2 > 1 + 1e-12:
            raise InputError(f"swarm's p1 and p2 must add up to 1 at most, not {self.p1 + self.p2:g}")


def solve(run: TourRun, parameters: Parameters) -> None:
    check_population(run, parameters.particles, "particles")
    cycle, budget, random = run.cycle, swarm_budget(run), np.random.default_rng(run.budget.seed)

    def insertion() -> Nodes:
        return _kernels.nearest_insertion(
            cycle.costs, int(random.integers(len(run.problem))), budget.deadline
        )

    swarm = [Particle.at(run, tour) for tour in first_tours(run, budget, parameters.particles, insertion)]
    p1, p2 = parameters.p1, parameters.p2
    for _ in iterations(run, budget, parameters.patience):
        assert run.best is not None
        global_best = starting_at(run.best, 0)
        for particle, draw in zip(swarm, random.random(len(swarm)), strict=True):
            if budget.exhausted():
                break
            if draw < p1:
                tour = own_way(run, budget, particle.position, parameters)
            elif draw < p1 + p2:
                tour = relink(run, budget, particle.position, particle.best)
            else:
                tour = relink(run, budget, particle.position, global_best)
            particle.move(run, tour)
        p1, p2 = next_chances(p1, p2, parameters)


def own_way(run: TourRun, budget: Budget, position: Nodes, parameters: Parameters) -> Nodes:
    if parameters.local_search == "lin-kernighan":
        return starting_at(shorten(run.cycle, position, kicks=0, seed=0, deadline=budget.deadline), 0)
    descend = _kernels.inverted if parameters.local_search == "inversions" else _kernels.relocated
    return descend(run.cycle.costs, position, parameters.inversions == "all", budget.deadline)


def relink(run: TourRun, budget: Budget, position: Nodes, goal: Nodes) -> Nodes:
    """Walks half the way from `position` to `goal`, and half the way back. Returns the shorter end.

    A tour met on the way that is the best so far is kept as that.
    """
    halfway = (len(minus(goal, position)) + 1) // 2
    ends = []
    for here, there in ((position, goal), (goal, position)):
        assert run.length is not None
        end, record = _kernels.relinked(run.cycle.costs, here, there, halfway, run.length, budget.deadline)
        if record is not None:
            run.offer(run.cycle.with_fixed_links(record))
        ends.append(end)
    return min(ends, key=run.cycle.length)


def next_chances(p1: float, p2: float, parameters: Parameters) -> tuple[float, float]:
    """p3 is what these two leave. The paper lets it fall below 0; here it stops there."""
    p1, p2 = p1 * parameters.p1_factor, p2 * parameters.p2_factor
    total = max(1.0, p1 + p2)
    return p1 / total, p2 / total
