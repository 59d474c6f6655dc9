"""A good tour, or a tiny cycle's best, with the least set-up: for callers that solve many."""

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Nodes
from tourwright.model.cycle import Cycle
from tourwright.search import _kernels
from tourwright.search.state import SearchState


def shorten(cycle: Cycle, tour: Nodes | None = None, *, kicks: int, seed: int, deadline: Deadline) -> Nodes:
    """Chained Lin-Kernighan on one thread, from `tour` or else the greedy one. Never longer than `tour`."""
    state = SearchState(cycle)
    state.descend(tour if tour is not None and cycle.has_fixed_links(tour) else state.greedy(), deadline)
    state.kick(kicks, seed, deadline)
    return state.best if tour is None or state.length <= cycle.length(tour) else tour


def shortest_cycle(cycle: Cycle, deadline: Deadline) -> Nodes | None:
    """An optimal tour from node 0, or None if the deadline passed."""
    return _kernels.shortest_by_subsets(cycle.costs.matrix(), deadline)
