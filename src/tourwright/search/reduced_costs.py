"""Reprices a directed cycle by its assignment problem.

Taking a price off each row and column changes every tour's length alike, but shows which links are really
cheap: a stop that is near to everything can still follow only one other.
"""

from dataclasses import dataclass, replace

import numpy as np

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Nodes
from tourwright.model.cycle import NO_HUB, Cycle
from tourwright.search import _kernels


@dataclass(frozen=True)
class Repriced:
    cycle: Cycle  # No tour of it is shorter than 0.
    offset: int  # What each tour's length has lost.
    successors: Nodes  # The assignment, whose links now cost 0.


def reprice(cycle: Cycle, deadline: Deadline) -> Repriced | None:
    """None if the deadline comes first."""
    assert cycle.table is not None
    successors, entering = _kernels.assignment(cycle.costs, deadline)
    if successors.min() < 0:
        return None
    assigned = cycle.costs.links(np.arange(cycle.size, dtype=np.int32), successors)
    table = cycle.table - entering
    table -= (assigned - entering[successors])[:, None]
    np.fill_diagonal(table, 0)
    if table.max() > 2**61 // cycle.size:
        return None
    # The hub's links no longer cost 0, so it becomes a node like any other.
    return Repriced(replace(cycle, table=table, hub=NO_HUB, forbidden=None), int(assigned.sum()), successors)
