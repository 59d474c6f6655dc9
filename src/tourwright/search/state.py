"""What every phase of the engine shares: a cycle, its candidate links, and the best tour so far."""

import math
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
CHAIN_DEPTH = 25
KICK_DEPTH = 10
WIDE = 2
LONG_KICK_SHARE = 0.1


@dataclass
class SearchState:
    cycle: Cycle
    threads: int = 1
    report: Callable[[Nodes], object] | None = None  # Gets each new best tour.
    goal: int = -(2**62)  # A length, without penalties, at which there is no more to do.
    # Successors worth starting from.
    guide: Nodes = field(default_factory=lambda: np.empty(0, dtype=np.int32))
    bridges: Nodes | None = None  # For each node, links across gaps, which wide candidates include.
    best: Nodes = field(init=False)
    length: int = field(init=False, default=2**63)

    @cached_property
    def nearest(self) -> Nodes:
        return self.find_nearest(Deadline(math.inf))

    def find_nearest(
        self, deadline: Deadline, breadth: int = 1, *, per_quadrant: int = PER_QUADRANT
    ) -> Nodes:
        costs, threads = self.cycle.costs, self.threads
        if self.cycle.points is None:
            return _kernels.nearest(costs, breadth * NEAREST_IN_MATRIX, 0, threads, deadline)
        return _kernels.nearest(costs, breadth * NEAREST_POINTS, breadth * per_quadrant, threads, deadline)

    @cached_property
    def candidates(self) -> _kernels.Candidates:
        return _kernels.Candidates(self.cycle.costs, self.nearest, MUTUAL_LINKS, self.threads)

    @cached_property
    def wide_candidates(self) -> _kernels.Candidates:
        """Slower to search, but with the odd long link that an optimal tour needs."""
        lists = self.find_nearest(Deadline(math.inf), WIDE)
        if self.bridges is not None:
            lists = np.column_stack([lists, self.bridges])
        return _kernels.Candidates(self.cycle.costs, lists, WIDE * MUTUAL_LINKS, self.threads)

    @property
    def finished(self) -> bool:
        return self.length <= self.cycle.penalised(self.goal)

    def reprice(self, cycle: Cycle) -> None:
        """Goes on with the same cycle under other penalties."""
        self.cycle = cycle
        for stale in ("nearest", "candidates", "wide_candidates"):
            vars(self).pop(stale, None)
        if hasattr(self, "best"):
            self.length = cycle.length(self.best)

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
        self._chain(self.best, False, KICK_DEPTH, kicks, seed, deadline)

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
                target=max(self.cycle.penalised(self.goal), -(2**62)),
                seed=seed,
                threads=self.threads,
                deadline=deadline,
            )
        )
