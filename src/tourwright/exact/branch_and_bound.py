"""`branch-and-bound`: extends a path stop by stop, and drops it once its best completion cannot win."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tourwright.exact import _kernels
from tourwright.exact.brute_force import try_orders
from tourwright.exact.first_tour import offer_quick_tour
from tourwright.exact.sizes import check_size
from tourwright.model.arrays import Integers
from tourwright.model.methods import parameter
from tourwright.model.tour_run import TourRun
from tourwright.search.twins import offer_together

ROOT_ROUNDS = 400  # Of raising the bound by penalties. Each path inherits those of its parent.
ROUNDS = 30
FINEST_COST = 2**48  # Small costs are multiplied up to this, so that whole penalties are fine enough.
MOST_REMEMBERED = 1_000_000
MOST_STOPS_BY_PATH = 18


@dataclass(frozen=True)
class Parameters:
    pruning: str = parameter(
        "tree",
        "By a spanning tree of the rest, or as in the paper by the path's length alone.",
        choices=("tree", "path"),
    )


class Path(NamedTuple):
    bound: int  # On every tour that begins so.
    nodes: list[int]
    length: int
    penalties: Integers


def solve(run: TourRun, parameters: Parameters) -> None:
    if parameters.pruning == "path":
        check_size(run, "branch-and-bound with pruning=path", MOST_STOPS_BY_PATH)
        try_orders(run, prune=True)
        return
    check_size(run, "branch-and-bound")
    offer_quick_tour(run)
    search = Search(run)
    stack = [search.bounded([0], 0, search.first_penalties(), ROOT_ROUNDS)]
    while stack:
        run.raise_bound(min(search.cutoff, *(path.bound for path in stack)) // search.factor)
        if run.budget.exhausted():
            return
        path = stack.pop()
        if path.bound < search.cutoff:
            stack += sorted(search.extensions(path), key=lambda path: -path.bound)
    run.settle(run.slack)


class Search:
    """Lengths here are the cycle's, times `factor`."""

    def __init__(self, run: TourRun) -> None:
        self._run = run
        costs = run.cycle.costs.matrix()
        self.factor = max(1, FINEST_COST // max(1, int(np.abs(costs).max())))
        self._costs = costs * self.factor
        self._shortest: dict[tuple[int, int], int] = {}  # By the set of nodes visited, and the last of them.
        self._earlier_twin = _earlier_twins(costs)
        self._aim()

    def first_penalties(self) -> Integers:
        """For directed costs, those that make the cheapest link out of each node free, and then into each."""
        cycle = self._run.cycle
        if cycle.symmetric:
            return np.zeros(2 * cycle.size, np.int64)
        costs = np.where(np.eye(cycle.size), self._costs.max(), self._costs.clip(0))
        leaving = costs.min(axis=1)
        entering = (costs - leaving[:, None]).min(axis=0)
        return -np.concatenate([leaving, entering]).clip(0, FINEST_COST)

    def extensions(self, path: Path) -> list[Path]:
        """The paths one node longer that may still win. A whole tour is offered instead."""
        visited, longer = sum(1 << node for node in path.nodes), []
        for node in self._rest(path.nodes):
            if not visited >> self._earlier_twin[node] & 1:
                continue
            nodes, length = [*path.nodes, node], path.length + int(self._costs[path.nodes[-1], node])
            if len(nodes) == len(self._costs):
                offer_together(self._run, np.array(nodes, dtype=np.int32))
                self._aim()
            elif length < self._shortest.get((visited, node), math.inf):
                if len(self._shortest) < MOST_REMEMBERED:
                    self._shortest[visited, node] = length
                longer.append(self.bounded(nodes, length, path.penalties, ROUNDS))
        return [path for path in longer if path.bound < self.cutoff]

    def bounded(self, nodes: list[int], length: int, penalties: Integers, rounds: int) -> Path:
        rest, symmetric = np.array(self._rest(nodes), dtype=np.int32), self._run.cycle.symmetric
        goal = self.cutoff - length
        bound, penalties = _kernels.bound_path(
            self._costs, symmetric, nodes[-1], rest, penalties, goal, rounds
        )
        return Path(length + bound, nodes, length, penalties)

    def _rest(self, nodes: list[int]) -> list[int]:
        return sorted(set(range(len(self._costs))).difference(nodes))

    def _aim(self) -> None:
        """Sets the cutoff: the least bound that rules a path out."""
        run, cycle = self._run, self._run.cycle
        assert run.length is not None
        total = min(run.length + cycle.rewards, cycle.forbidden or 2**62)
        self.cutoff = (total - cycle.rewards - run.slack - 1) * self.factor + 1


def _earlier_twins(costs: Integers) -> list[int]:
    """For each node, the last before it that could swap places with it in any tour, or else node 0.

    Trying such nodes in one order only loses nothing.
    """
    twins = [0] * len(costs)
    for earlier, node in itertools.combinations(range(1, len(costs)), 2):
        swapped = np.arange(len(costs))
        swapped[[earlier, node]] = node, earlier
        if (costs[node, swapped] == costs[earlier]).all() and (
            costs[swapped, node] == costs[:, earlier]
        ).all():
            twins[node] = earlier
    return twins
