"""Penalties on the nodes, which change every tour's length alike but show which links are really cheap.

A stop that is near to everything still has only two neighbours in a tour. Directed costs are first reduced by
their assignment problem. Then a few subgradient steps push the cheapest 1-tree towards being a tour (Held and
Karp 1971), and links are ranked by what they would add to that tree (Helsgaun 2000).
"""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Floats, Integers, Nodes
from tourwright.model.cycle import Cycle, successors_in
from tourwright.search import _kernels

FINEST_UNIT = 64
ROOM = 2**59  # For the sum of all penalties, or of all costs in their finer unit.
# In each node's own scale, by whether costs are symmetric. Directed ones start from the assignment's prices.
FIRST_STEP = {True: 0.3, False: 0.06}
LAST_STEP_SHARE = 0.06
MOMENTUM = 0.6
STRONGEST_PULL = 2
SCALING_NEIGHBOUR = 3


@dataclass(frozen=True)
class Assignment:
    cycle: Cycle  # Its penalties make the assigned links cost 0, and no link less.
    successors: Nodes
    length: int | None  # Without the penalties. No tour is shorter. None if time ran out.


def assign(cycle: Cycle, deadline: Deadline) -> Assignment:
    """The cheapest way to give each node a successor. If the deadline comes first, its prices still help."""
    successors, entering = _kernels.assignment(cycle.costs, deadline)
    nodes, done, heads = np.arange(cycle.size, dtype=np.int32), successors.min() >= 0, successors
    if not done:
        # Each node's cheapest link under the prices so far stands in for its assigned one.
        priced = with_penalties(cycle, np.concatenate([0 * entering, -entering]))
        cheapest = _kernels.nearest(priced.costs, 1, 0, 1, Deadline(math.inf))[:, 0]
        heads = np.where(cheapest >= 0, cheapest, nodes)
    assigned = cycle.costs.links(nodes, heads)
    prices = np.concatenate([assigned - entering[heads], entering])
    return Assignment(with_penalties(cycle, -prices), successors, int(assigned.sum()) if done else None)


def with_penalties(cycle: Cycle, more: Floats | Integers) -> Cycle:
    """Adds to the penalties, in the units of the costs as they are now."""
    limit, earlier, unit = ROOM // cycle.size // 2, cycle.penalties, 1
    if earlier is None:
        unit = max(1, min(FINEST_UNIT, limit // max(1, cycle.reward)))
        cycle, earlier = replace(cycle, unit=unit), np.zeros(len(more), np.int64)
    more = (more.clip(-limit // unit, limit // unit) * unit).round().astype(np.int64)
    return replace(cycle, penalties=(earlier + more).clip(-limit, limit))


class Ascent:
    """On a sparse graph: some links of each node, and a tour that joins them all."""

    def __init__(self, cycle: Cycle, lists: Nodes, tour: Nodes) -> None:
        self._cycle, self._trees = cycle, _kernels.OneTrees(cycle.costs)
        self._trees.remember(np.column_stack([lists, successors_in(tour)]))
        self._scales = np.tile(_scales(cycle, lists), 1 if cycle.symmetric else 2)
        self._penalties = np.zeros_like(self._scales)

    def climb(self, steps: int, seconds: float, deadline: Deadline) -> None:
        """Takes `steps` ever shorter steps, or fewer if they must shrink faster to fit `seconds`."""
        direction, began = np.zeros_like(self._penalties), time.monotonic()
        for step in range(steps):
            done = max(step / steps, (time.monotonic() - began) / seconds if seconds else 1)
            if done >= 1 or deadline.passed():
                return
            pull = self._trees.sparse(self._penalties)[1].clip(-STRONGEST_PULL, STRONGEST_PULL)
            direction += (1 - MOMENTUM) * (pull - direction)
            size = FIRST_STEP[self._cycle.symmetric] * LAST_STEP_SHARE**done
            self._penalties += size * self._scales * direction

    def consider(self, lists: Nodes) -> None:
        self._trees.remember(lists)

    def cycle(self) -> Cycle:
        return with_penalties(self._cycle, self._penalties)

    def alpha_nearest(self, count: int) -> Nodes:
        return self._trees.alpha_nearest(self._penalties, count)


def _scales(cycle: Cycle, lists: Nodes) -> Floats:
    """How far a penalty must move to change a node's links. A node with no list keeps its penalty."""
    nodes = np.arange(cycle.size, dtype=np.int32)
    farther = lists[:, min(SCALING_NEIGHBOUR, lists.shape[1] - 1)]
    listed = farther >= 0
    scales = cycle.costs.links(nodes, np.where(listed, farther, nodes)).astype(float)
    if cycle.points is None:
        # A matrix may have any constant in it.
        spreads = (scales - cycle.costs.links(nodes, np.where(listed, lists[:, 0], nodes))).clip(
            0, cycle.reward * cycle.unit
        )
        scales = np.minimum(spreads, 4 * np.median(spreads)) + np.median(spreads)
    return np.asarray(scales.clip(0) * listed)
