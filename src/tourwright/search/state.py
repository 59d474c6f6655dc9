"""What every phase of the engine shares: a cycle, its candidate links, and the best tour so far."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Nodes
from tourwright.model.cycle import Cycle
from tourwright.search import _kernels

NEAREST_POINTS, PER_QUADRANT = 5, 2
NEAREST_IN_MATRIX = 10
MUTUAL_LINKS = 6
CHAIN_DEPTH = 10
LONG_KICK_SHARE = 0.1


@dataclass
class SearchState:
    cycle: Cycle
    threads: int = 1
    report: Callable[[Nodes], object] | None = None  # Gets each new best tour.
    goal: int = -(2**62)  # A length at which there is no more to do.
    # Successors worth starting from.
    guide: Nodes = field(default_factory=lambda: np.empty(0, dtype=np.int32))
    best: Nodes = field(init=False)
    length: int = field(init=False, default=2**63)

    @cached_property
    def candidates(self) -> _kernels.Candidates:
        return self._candidates(1)

    @cached_property
    def wide_candidates(self) -> _kernels.Candidates:
        """Slower to search, but with the odd long link that an optimal tour needs."""
        return self._candidates(2)

    def _candidates(self, breadth: int) -> _kernels.Candidates:
        nearest = NEAREST_IN_MATRIX if self.cycle.points is None else NEAREST_POINTS
        candidates = _kernels.Candidates(
            self.cycle.costs, breadth * nearest, breadth * PER_QUADRANT, self.threads
        )
        if self.cycle.symmetric:
            candidates.make_mutual(self.cycle.costs, breadth * MUTUAL_LINKS)
        return candidates

    @property
    def finished(self) -> bool:
        return self.length <= self.goal

    def offer(self, tour: Nodes) -> None:
        """Moves keep fixed links but never add them, so every tour offered must have them all."""
        length = self.cycle.length(tour)
        improved = length < self.length
        if length <= self.length:
            self.best, self.length = tour, length
        if improved and self.report is not None:
            self.report(tour)

    def greedy(self) -> Nodes:
        return _kernels.greedy_tour(self.cycle.costs, self.candidates, self.guide)

    def descend(self, tour: Nodes, deadline: Deadline, depth: int = CHAIN_DEPTH) -> None:
        """Offers the Lin-Kernighan local optimum of a tour."""
        self._chain(tour, True, depth, 0, 0, deadline)

    def kick(self, kicks: int, seed: int, deadline: Deadline) -> None:
        """Chained Lin-Kernighan from the best tour, which should be a local optimum."""
        self._chain(self.best, False, CHAIN_DEPTH, kicks, seed, deadline)

    def _chain(
        self, tour: Nodes, descend: bool, depth: int, kicks: int, seed: int, deadline: Deadline
    ) -> None:
        self.offer(
            _kernels.chained_search(
                self.cycle.costs,
                self.candidates,
                tour,
                descend=descend,
                depth=depth,
                kicks=kicks,
                long_share=LONG_KICK_SHARE,
                target=self.goal,
                seed=seed,
                deadline=deadline,
            )
        )
