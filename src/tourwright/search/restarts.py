"""Improves a whole cycle with ever larger populations, the last of which takes the time that is left.

A population's gap falls faster than its size grows, so one large population beats several small ones. The
small ones come first all the same: they give a good tour early, measure the speed, and solve easy problems.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from tourwright.model.arrays import Nodes
from tourwright.search.allowance import Allowance
from tourwright.search.evolution import evolve, recombine
from tourwright.search.recipes import recipe_for
from tourwright.search.state import SearchState

FEWEST_MEMBERS = 4  # With fewer, kicks do better.
FIRST_MEMBERS = 24
MOST_MEMBERS = 1000
MOST_MEMBER_NODES = 40_000_000  # At 18 bytes each.
FRUITLESS_MEMBERS = 3000  # After so many without a gain, the search has converged whatever the limit.
# The same with no limit given. Directed local search is weaker, and its members are cheaper.
FRUITLESS_BY_DEFAULT = {True: 72, False: 216}
KICKS_PER_MEMBER_NODE = 0.4
ELITES = 8
NODES_PER_LAST = 2000  # The larger the tour, the less chance that a small population is the only one needed.


@dataclass(frozen=True)
class Ladder:
    """How the rounds grow."""

    growth: float
    last: float  # A round takes all that is left unless this many like it would fit.


STEEP = Ladder(3, 5)  # For the best tour at the limit.
GENTLE = Ladder(1.5, 3)  # For reaching a target early.


def improve(state: SearchState, allowance: Allowance, ladder: Ladder = STEEP) -> None:
    """Starts from the state's best tour, which should be a local optimum."""
    size, deadline = state.cycle.size, allowance.budget.deadline
    seeds = _seeds(allowance.budget.seed)
    elites: list[Nodes] = []
    largest = max(FEWEST_MEMBERS, min(MOST_MEMBERS, MOST_MEMBER_NODES // size))
    planned, fruitless, rounds, stuck = FIRST_MEMBERS, 0, 0, False
    patience = FRUITLESS_MEMBERS if allowance.thorough else FRUITLESS_BY_DEFAULT[state.cycle.symmetric]
    while not state.finished and (affordable := allowance.members()) >= FEWEST_MEMBERS:
        members = planned
        if affordable < (ladder.last + size / NODES_PER_LAST) * planned:
            # The clock cuts seeding short at the right size, better than any estimate.
            members = largest if allowance.clocked else int(affordable)
        members = min(members, largest)
        earlier, length = state.best, state.length
        recipe = recipe_for(state.cycle, rounds, stuck=stuck)
        if (tour := evolve(state, members, recipe, allowance, next(seeds), heir=not elites)) is None:
            break
        if elites and not state.finished and not deadline.passed():
            recombine(state, [earlier, tour, *elites], next(seeds), allowance)
        elites = sorted([tour, *elites], key=state.cycle.length)[:ELITES]
        fruitless = 0 if state.length < length else fruitless + planned
        stuck, rounds = stuck or fruitless > 0, rounds + 1
        if fruitless >= patience:
            return
        planned = min(round(planned * ladder.growth), largest)
    _polish(state, allowance, seeds)


def _polish(state: SearchState, allowance: Allowance, seeds: Iterator[int]) -> None:
    """Spends what is too little for a population on kicks, in batches so that progress shows."""
    kicks_per_member = KICKS_PER_MEMBER_NODE * state.cycle.size
    while not state.finished and (affordable := allowance.members()) > 0:
        members = 1 if allowance.clocked else min(1, affordable)
        state.kick(max(1, round(members * kicks_per_member)), next(seeds), allowance.budget.deadline)
        allowance.spend(members)


def _seeds(seed: int) -> Iterator[int]:
    """A linear congruential sequence (Knuth's constants); kernels scramble each seed again."""
    while True:
        yield (seed := (seed * 6364136223846793005 + 1442695040888963407) % 2**64)
