"""Renumbers points so that neighbours are close in memory, and merges those at one address."""

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.cycle import NO_HUB, Cycle
from tourwright.search import _kernels
from tourwright.search.twins import first_twins

CACHED_NODES = 360  # So few fit in the cache in any order.


class Renumbering:
    """`cycle` has one node for each address."""

    def __init__(self, original: Cycle, threads: int = 1) -> None:
        self.cycle = original
        self._nodes: Nodes | None = None  # The original node behind each node of `cycle`.
        self._leaders = _leaders(original)
        if original.points is None or (self._leaders is None and original.size <= CACHED_NODES):
            return
        nodes = _kernels.curve_order(original.costs, threads)
        if self._leaders is not None:
            nodes = nodes[self._leaders[nodes] == nodes]
        self._nodes = nodes
        self._numbers = np.full(original.size, -1, dtype=np.int32)
        self._numbers[nodes] = np.arange(len(nodes), dtype=np.int32)
        self.cycle = original.part(nodes, self._numbers[original.fixed])

    def inward(self, tour: Nodes) -> Nodes:
        if self._nodes is None:
            return tour
        renumbered = self._numbers[tour]
        return renumbered[renumbered >= 0]

    def outward(self, tour: Nodes) -> Nodes:
        if self._nodes is None:
            return tour
        if self._leaders is None:
            return self._nodes[tour]
        # Each twin goes just after its leader.
        order, turns = self._nodes[tour], np.empty_like(tour)
        turns[tour] = np.arange(len(tour), dtype=np.int32)
        twins = np.flatnonzero(self._numbers < 0)
        return np.insert(order, turns[self._numbers[self._leaders[twins]]] + 1, twins)


def _leaders(cycle: Cycle) -> Nodes | None:
    """For each node, one node at its address; or None if no two share one."""
    # TSPLIB's GEO metric charges 1 even between twins.
    if cycle.points is None or cycle.bias >= 1:
        return None
    free = np.ones(cycle.size, dtype=bool)
    free[cycle.fixed.ravel()] = False
    if cycle.hub != NO_HUB:
        free[cycle.hub] = False
    return first_twins(cycle.points, np.flatnonzero(free))
