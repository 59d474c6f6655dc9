"""Clerc's swarm: the classic equations of motion, with lists of transpositions for velocities."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from tourwright.model.arrays import no_links
from tourwright.model.methods import parameter
from tourwright.model.tour_run import TourRun
from tourwright.published.particles import Particle, iterations, swarm_budget
from tourwright.published.tours import check_population, first_tours, random_tour
from tourwright.published.velocities import joined, minus, mismatches, plus, sampled, times

# In transpositions for each node. The paper's parameters stay within it, but an inertia of 1 has no bound.
LONGEST_VELOCITY = 8


@dataclass(frozen=True)
class Parameters:
    particles: int | None = parameter(
        None, "Particles in the swarm. Default: one fewer than the stops.", low=1, high=100_000, kind=int
    )
    neighbourhood: int = parameter(4, "Particles that each one sees, itself included.", low=1)
    w: float = parameter(0.5, "Inertia: how much of its velocity a particle keeps.", low=0, high=1)
    c1: float = parameter(2.0, "The pull of a particle's own best.", low=0, high=2)
    c2: float = parameter(2.0, "The pull of the best in its neighbourhood.", low=0, high=2)
    patience: int = parameter(2000, "Stop after this many iterations without a better tour.", low=1)
    difference: str = parameter(
        "shortest",
        "p2 - p1: a shortest list of swaps, or one for each mismatch.",
        choices=("shortest", "mismatches"),
    )
    scaling: str = parameter(
        "truncate", "c v: the first part of the list, or each swap by chance.", choices=("truncate", "chance")
    )


def solve(run: TourRun, parameters: Parameters) -> None:
    count = parameters.particles or len(run.problem) - 1
    check_population(run, count, "particles")
    budget, random = swarm_budget(run), np.random.default_rng(run.budget.seed)
    w, c1, c2 = parameters.w, parameters.c1, parameters.c2
    towards = minus if parameters.difference == "shortest" else mismatches
    scaled = times if parameters.scaling == "truncate" else partial(sampled, random=random)

    tours = first_tours(run, budget, count, lambda: random_tour(run.cycle, random))
    swarm = [Particle.at(run, tour) for tour in tours]
    velocities = [no_links()] * len(swarm)
    for _ in iterations(run, budget, parameters.patience):
        lengths = [particle.best_length for particle in swarm]
        guides = [swarm[leader].best for leader in leaders(lengths, parameters.neighbourhood)]
        for i, (r1, r2) in enumerate(random.random((len(swarm), 2)).tolist()):
            if budget.exhausted():
                break
            p = swarm[i].position
            v = joined(
                scaled(w, velocities[i]),
                scaled(c1 * r1, towards(swarm[i].best, p)),
                scaled(c2 * r2, towards(guides[i], p)),
            )
            moved = plus(p, v)
            velocities[i] = v if len(v) <= LONGEST_VELOCITY * len(p) else minus(moved, p)
            swarm[i].move(run, moved)


def leaders(lengths: list[int], neighbourhood: int) -> list[int]:
    """The best particle that each one sees. They sit in a ring, so that 4 means i - 1, i, i + 1 and i + 2."""
    ranking = np.argsort(lengths, kind="stable")
    seen = np.argsort(ranking)
    # Each step widens what seen[i] covers, from particle i onward, by up to twice.
    width, wanted = 1, min(neighbourhood, len(lengths))
    while width < wanted:
        step = min(width, wanted - width)
        seen, width = np.minimum(seen, np.roll(seen, -step)), width + step
    return list(ranking[np.roll(seen, (wanted - 1) // 2)].tolist())
