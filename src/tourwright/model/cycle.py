"""What kernels solve: the shortest closed tour over integer costs."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from tourwright.model._kernels import Costs, Shape
from tourwright.model.arrays import Floats, Integers, Nodes, no_links

NO_HUB = -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Cycle:
    """Costs from a `table` or from scaled `points`, with the rules that turn a path into a cycle.

    The `hub` is an extra node at cost 0 from every other; cutting the cycle there leaves a path. Each `fixed`
    link costs `reward` less, so the shortest cycle has them all. A forbidden link costs `forbidden`, more
    than a whole tour of allowed ones. `costs` applies all three.
    """

    table: Integers | None = None
    points: Floats | None = None
    shape: Shape = Shape.MATRIX
    radius: float = 0.0
    bias: float = 0.5
    symmetric: bool = True
    fixed: Nodes = field(default_factory=no_links)
    reward: int = 0
    forbidden: int | None = None
    hub: int = NO_HUB
    # For a search to see links as `unit` times their cost, plus these. Directed costs have one for leaving
    # each node, and then one for entering each.
    penalties: Integers | None = None
    unit: int = 1

    @property
    def size(self) -> int:
        source = self.points if self.table is None else self.table
        assert source is not None
        return len(source)

    @cached_property
    def costs(self) -> Costs:
        rules = self.fixed, self.reward, self.hub
        if self.table is not None:
            costs = Costs.from_matrix(self.table, self.symmetric, *rules)
        else:
            assert self.points is not None
            costs = Costs.from_points(self.points, self.shape, self.radius, self.bias, *rules)
        if self.penalties is not None:
            costs.set_penalties(self.penalties, self.unit)
        return costs

    def length(self, order: Nodes) -> int:
        return self.costs.length(order)

    def penalised(self, length: int) -> int:
        """What a tour that has this length without the penalties has with them."""
        if self.penalties is None:
            return length
        return length * self.unit + int(self.penalties.sum()) * (1 + self.symmetric)

    @property
    def rewards(self) -> int:
        """What a tour with every fixed link has had taken off its length."""
        return self.reward * len(self.fixed)

    def has_fixed_links(self, tour: Nodes) -> bool:
        if len(self.fixed) == 0:
            return True
        successor = successors_in(tour)
        tails, heads = self.fixed.T
        return bool(((successor[tails] == heads) | (self.symmetric & (successor[heads] == tails))).all())

    def with_fixed_links(self, tour: Nodes) -> Nodes:
        """The tour with every fixed link, and so with a path's named ends. One that has them is unchanged."""
        return self.costs.with_fixed_links(tour) if len(self.fixed) else tour

    def allows(self, tour: Nodes) -> bool:
        """Whether a tour has every fixed link and no forbidden one."""
        if self.table is not None and self.forbidden is not None:
            links = self.table[tour, np.roll(tour, -1)]
            return bool(links.max() < self.forbidden) and self.has_fixed_links(tour)
        return self.has_fixed_links(tour)

    def part(self, nodes: Nodes, fixed: Nodes) -> Self:
        """The cycle through `nodes` alone, renumbered in that order. `fixed` is in the new numbers."""
        hub = np.flatnonzero(nodes == self.hub)
        return replace(
            self,
            table=None if self.table is None else np.ascontiguousarray(self.table[np.ix_(nodes, nodes)]),
            points=None if self.points is None else self.points[nodes],
            fixed=fixed,
            hub=int(hub[0]) if len(hub) else NO_HUB,
        )

    def __getstate__(self) -> dict[str, Any]:
        # The compiled costs are rebuilt by whichever process needs them.
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}


def successors_in(tour: Nodes) -> Nodes:
    successors = np.empty_like(tour)
    successors[tour] = np.roll(tour, -1)
    return successors
