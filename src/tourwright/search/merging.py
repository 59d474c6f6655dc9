"""Merges tours that were found apart."""

from collections.abc import Sequence

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.cycle import Cycle
from tourwright.search.allowance import Allowance
from tourwright.search.evolution import recombine
from tourwright.search.renumbering import Renumbering
from tourwright.search.restarts import MOST_MEMBER_NODES
from tourwright.search.state import SearchState

TOURS_PER_MEMBER = 4  # Good tours differ little, so they are quicker to cross than new ones.


def merge(cycle: Cycle, tours: Sequence[Nodes], budget: Budget) -> Nodes:
    """One tour that is at least as short as each of these."""
    tours = sorted(tours, key=cycle.length)
    if len(tours) == 1 or budget.exhausted():
        return tours[0]
    renumbering = Renumbering(cycle, budget.threads)
    if renumbering.cycle.size < 4 or budget.exhausted():
        return tours[0]
    allowance, count = Allowance.of(budget, cycle.size), min(len(tours), MOST_MEMBER_NODES // cycle.size)
    if allowance.clocked:
        count = min(count, int(TOURS_PER_MEMBER * allowance.members()))
    parents = [renumbering.inward(tour) for tour in tours[: max(2, count)]]
    merged = recombine(SearchState(renumbering.cycle, budget.threads), parents, budget.seed, allowance)
    return min(tours[0], renumbering.outward(merged), key=cycle.length)
