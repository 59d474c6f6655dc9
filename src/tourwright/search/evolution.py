"""Edge assembly crossover: a population of local optima, bred until it stops improving."""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Nodes
from tourwright.search import _kernels
from tourwright.search.allowance import Allowance
from tourwright.search.pace import Pace
from tourwright.search.recipes import Recipe
from tourwright.search.state import SearchState

EXPLORED_MEMBERS, EXPLORER_SHARE, EXPLORING_TIME_SHARE = 48, 0.15, 0.3
EXPLORER_KICKS = 20
SCAN_LIMIT, LARGE_SCAN_LIMIT, LARGE_SIZE = 100, 50, 50_000
PATIENCE = 5
STALLED_GENERATIONS = 5
NEAR, FAR_STALL = 0.05, 0.25  # Until the mean has made all but that share of its way, a stall counts so much.
MERGING_DEPTH = 5
MERGING_SHARE = 0.02  # Of the time, kept for crossing the result with earlier ones.


def evolve(
    state: SearchState, size: int, recipe: Recipe, allowance: Allowance, seed: int, *, heir: bool
) -> Nodes | None:
    """The best tour of a new population. When the clock steers, it is no larger than can converge in time.

    An `heir` also has the best tour so far among its members.
    """
    deadline, began = allowance.budget.deadline, time.monotonic()
    seconds = deadline.remaining() * (1 - MERGING_SHARE) if allowance.clocked else math.inf
    deadline = deadline.within(seconds)
    candidates = state.wide_candidates if recipe.wide else state.candidates
    population = _kernels.Population(state.cycle.costs, candidates, recipe.repair_depth, seed, state.threads)
    if heir:
        population.add(state.best)
    seeding = deadline.within(seconds * allowance.seeding_share)
    grow = partial(
        population.grow, noise=recipe.noise, guide=state.guide, depth=recipe.depth, deadline=deadline
    )
    # Crossover spreads whatever rare links these few explorers find.
    if min(size, allowance.members()) >= EXPLORED_MEMBERS:
        exploring = seeding.within(seeding.remaining() * EXPLORING_TIME_SHARE)
        grow(round(size * EXPLORER_SHARE), state.wide_candidates, kicks=EXPLORER_KICKS, enough=exploring)
    grow(size - len(population), candidates, kicks=0, enough=seeding)
    allowance.spend(size)
    if len(population) <= heir:
        return None
    seeded = time.monotonic()

    best = _breed(state, population, deadline, Pace(seconds, deadline).share, STALLED_GENERATIONS)
    allowance.calibrate(len(population), seeded - began, time.monotonic() - began)
    return best


def recombine(state: SearchState, tours: Sequence[Nodes], seed: int, allowance: Allowance) -> Nodes:
    """A tour with the best parts of these. Good tours err in different places, so merging them pays."""
    population = _kernels.Population(state.cycle.costs, state.candidates, MERGING_DEPTH, seed, state.threads)
    for tour in tours:
        population.add(tour)
    deadline = allowance.budget.deadline
    pace = Pace(deadline.remaining() if allowance.clocked else math.inf, deadline)
    return _breed(state, population, deadline, pace.share, 2 * STALLED_GENERATIONS)


def _breed(
    state: SearchState,
    population: _kernels.Population,
    deadline: Deadline,
    share: Callable[[], float],
    stall: int,
) -> Nodes:
    shortest, stalled, first_mean = math.inf, 0.0, population.lengths().mean()
    scan_limit = LARGE_SCAN_LIMIT if state.cycle.size > LARGE_SIZE else SCAN_LIMIT
    while True:
        lengths = population.lengths()
        leader, mean = int(lengths.argmin()), lengths.mean()
        # A leader with a head start stands still until the others draw near.
        near = mean - lengths[leader] <= NEAR * (first_mean - lengths[leader])
        stalled = 0 if lengths[leader] < shortest else stalled + (1 if near else FAR_STALL)
        alike = stalled > 0 and lengths.max() == shortest
        shortest = int(lengths[leader])
        if shortest < state.length:
            state.offer(population.tour(leader))
        if stalled >= stall or alike or state.finished or deadline.passed():
            return population.tour(leader)
        population.breed(share=share(), scan_limit=scan_limit, patience=PATIENCE, deadline=deadline)
