"""The genetic algorithm of Raquel and Lopes: two parents have a brood, and the best tours survive."""

from dataclasses import dataclass

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.cycle import Cycle
from tourwright.model.methods import parameter
from tourwright.model.tour_run import TourRun
from tourwright.published import _kernels
from tourwright.published.tours import check_population, first_tours, random_tour

# Tours by length, shortest first. Keeping one tour of each length stops copies from taking over.
Population = dict[int, Nodes]


@dataclass(frozen=True)
class Parameters:
    generations: int = parameter(1000, "Generations to run, unless --iterations is given.", low=0)
    population: int = parameter(50, "Tours that survive each generation.", low=1, high=100_000)
    children: int = parameter(20, "Children of each generation's two parents.", low=1, high=100_000)
    mutation_rate: float = parameter(0.8, "The chance that a child has a stretch reversed.", low=0, high=1)


def solve(run: TourRun, parameters: Parameters) -> None:
    check_population(run, parameters.population + parameters.children, "individuals")
    cycle, budget, random = run.cycle, run.budget, np.random.default_rng(run.budget.seed)
    generations = parameters.generations if budget.iterations is None else budget.iterations

    founders = first_tours(run, budget, parameters.population, lambda: random_tour(cycle, random))
    population = survivors({}, {cycle.length(tour): tour for tour in founders}, parameters.population)
    generation = 0
    while generation < generations and not budget.exhausted():
        generation += 1
        crossing_seed, mutation_seed = random.bit_generator.random_raw(2).tolist()
        mother, father = select_parents(population, random)
        brood = _kernels.recombined(mother, father, parameters.children, crossing_seed)
        brood = _kernels.mutated(brood, parameters.mutation_rate, mutation_seed)
        population = survivors(population, evaluate(cycle, brood), parameters.population)
        run.offer(next(iter(population.values())))
    run.details["generations"] = generation


def select_parents(population: Population, random: np.random.Generator) -> tuple[Nodes, Nodes]:
    """Each parent is the shorter of two tours drawn at random."""
    ranked = list(population.values())
    a, b, c, d = (int(draw * len(ranked)) for draw in random.random(4).tolist())
    return ranked[min(a, b)], ranked[min(c, d)]


def evaluate(cycle: Cycle, brood: Nodes) -> Population:
    if len(cycle.fixed):
        brood = np.array([cycle.with_fixed_links(child) for child in brood])
    return dict(zip(_kernels.lengths(cycle.costs, brood).tolist(), brood, strict=True))


def survivors(population: Population, children: Population, count: int) -> Population:
    lengths = sorted(population.keys() | children.keys())[:count]
    # A child is a row of its brood, which the copy lets go.
    return {
        length: children[length].copy() if length in children else population[length] for length in lengths
    }
