"""Merges tours that were found apart."""

from collections.abc import Sequence
from dataclasses import dataclass

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.search.allowance import Allowance
from tourwright.search.evolution import recombine
from tourwright.search.renumbering import Renumbering
from tourwright.search.restarts import MOST_MEMBER_NODES
from tourwright.search.state import SearchState

TOURS_PER_MEMBER = 4  # Good tours differ little, so they are quicker to cross than new ones.


@dataclass(frozen=True)
class Merger:
    """Goes on from a search, because finding its candidate links again would take longer than merging."""

    renumbering: Renumbering
    state: SearchState

    def merge(self, tours: Sequence[Nodes], budget: Budget) -> Nodes:
        """The best parts of these tours, which come shortest first."""
        size = self.state.cycle.size
        if size < 4:
            return tours[0]
        allowance, count = Allowance.of(budget, size), min(len(tours), MOST_MEMBER_NODES // size)
        if allowance.clocked:
            count = min(count, int(TOURS_PER_MEMBER * allowance.members()))
        parents = [self.renumbering.inward(tour) for tour in tours[: max(2, count)]]
        return self.renumbering.outward(recombine(self.state, parents, budget.seed, allowance))
