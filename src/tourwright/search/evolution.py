"""Edge assembly crossover: a population of local optima, bred until it stops improving."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.cycle import Cycle
from tourwright.search import _kernels
from tourwright.search.allowance import Allowance
from tourwright.search.pace import SHARE, Pace
from tourwright.search.state import CHAIN_DEPTH, SearchState

GREEDY_NOISE = 40.0  # Drilling instances need this much to differ in their overall shape.
EXPLORED_MEMBERS, EXPLORER_SHARE, EXPLORING_TIME_SHARE = 48, 0.15, 0.3
EXPLORER_KICKS = 20
REPAIR_DEPTH = 5
SCAN_LIMIT = 100
PATIENCE = 5
STALLED_GENERATIONS = 5
MERGING_SHARE = 0.02  # Of the time, kept for crossing the result with earlier ones.


def evolve(state: SearchState, size: int, allowance: Allowance, seed: int) -> Nodes | None:
    """The best tour of a new population. When the clock steers, it is no larger than can converge in time."""
    deadline, began = allowance.budget.deadline, time.monotonic()
    seconds = deadline.remaining() * (1 - MERGING_SHARE) if allowance.clocked else math.inf
    deadline = deadline.within(seconds)
    population = _population(state, seed)
    seeding = deadline.within(seconds * allowance.seeding_share)
    grow = partial(
        population.grow, noise=GREEDY_NOISE, guide=state.guide, depth=CHAIN_DEPTH, deadline=deadline
    )
    # Crossover spreads whatever rare links these few explorers find.
    if min(size, allowance.members()) >= EXPLORED_MEMBERS:
        exploring = seeding.within(seeding.remaining() * EXPLORING_TIME_SHARE)
        grow(round(size * EXPLORER_SHARE), state.wide_candidates, kicks=EXPLORER_KICKS, enough=exploring)
    grow(size - len(population), state.candidates, kicks=0, enough=seeding)
    allowance.spend(size)
    if len(population) == 0:
        return None
    seeded = time.monotonic()

    best = _breed(state, population, deadline, Pace(seconds, deadline).share, STALLED_GENERATIONS)
    allowance.calibrate(len(population), seeded - began, time.monotonic() - began)
    return best


def recombine(state: SearchState, tours: Sequence[Nodes], seed: int, deadline: Deadline) -> Nodes:
    """A tour with the best parts of these. Good tours err in different places, so merging them pays."""
    population = _population(state, seed)
    for tour in tours:
        population.add(tour)
    return _breed(state, population, deadline, lambda: SHARE, 2 * STALLED_GENERATIONS)


def _population(state: SearchState, seed: int) -> _kernels.Population:
    return _kernels.Population(state.cycle.costs, state.candidates, REPAIR_DEPTH, seed, state.threads)


def _breed(
    state: SearchState,
    population: _kernels.Population,
    deadline: Deadline,
    share: Callable[[], float],
    stall: int,
) -> Nodes:
    shortest, stalled = math.inf, 0
    while True:
        lengths = population.lengths()
        leader = int(lengths.argmin())
        stalled = 0 if lengths[leader] < shortest else stalled + 1
        shortest = int(lengths[leader])
        if shortest < state.length:
            state.offer(population.tour(leader))
        if stalled >= stall or state.finished or deadline.passed():
            return population.tour(leader)
        population.breed(share=share(), scan_limit=SCAN_LIMIT, patience=PATIENCE, deadline=deadline)


def merge(cycle: Cycle, tours: Sequence[Nodes], budget: Budget) -> Nodes:
    """One tour that is at least as short as each of these, which were found apart."""
    if cycle.size < 4 or len(tours) == 1 or budget.exhausted():
        return min(tours, key=cycle.length)
    return recombine(SearchState(cycle, budget.threads), tours, budget.seed, budget.deadline)
