"""A cycle's fixed and forbidden links, as rules and no longer as very low and very high costs."""

import numpy as np

from tourwright.model.arrays import Flags, Integers, Nodes
from tourwright.model.cycle import Cycle


def fixed_cells(cycle: Cycle) -> tuple[Nodes, Nodes]:
    """Where the fixed links are in a table of costs."""
    links = np.concatenate([cycle.fixed, cycle.fixed[:, ::-1]]) if cycle.symmetric else cycle.fixed
    return links[:, 0], links[:, 1]


def plain_costs(cycle: Cycle) -> tuple[Integers, Flags]:
    """The table of costs without rewards, and which links are allowed."""
    costs = cycle.costs.matrix()
    costs[fixed_cells(cycle)] += cycle.reward
    allowed = np.ones(costs.shape, bool) if cycle.forbidden is None else costs < cycle.forbidden
    np.fill_diagonal(allowed, False)
    return costs, allowed
