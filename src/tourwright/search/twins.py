"""Twins: stops at one address. Visiting them together costs nothing, and they blind a search, for which each
one's nearest neighbours are all the others.

The engine merges twin points beforehand. In a matrix a twin may be a short cut, so there, and in proofs, they
are gathered afterwards.
"""

import numpy as np

from tourwright.model.arrays import Flags, Floats, Integers, Nodes
from tourwright.model.cycle import Cycle
from tourwright.model.tour_run import TourRun

# Moving stops changes three links, and rounding has moved each by up to half a unit, before and after.
ROUNDING_OF_A_MOVE = 3
MIXER = 0x9E3779B97F4A7C15  # Its powers spread a row's bits over a 64-bit key.


def first_twins(rows: Floats, among: Integers) -> Nodes | None:
    """For each row, the first equal one `among` those chosen; or None if all of those differ."""
    bits = np.add(rows, 0.0, order="C").view(np.uint64)  # Adding zero turns -0.0 into 0.0.
    mixers = np.cumprod(np.full(rows.shape[1], MIXER, dtype=np.uint64))
    keys = ((bits ^ bits >> np.uint64(32)) @ mixers)[among]
    ranked = np.sort(keys)
    if (ranked[1:] != ranked[:-1]).all():
        return None
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    twins, found = np.arange(len(rows), dtype=np.int32), among[firsts[groups]]
    same = (rows[among] == rows[found]).all(axis=1)
    twins[among[same]] = found[same]
    return twins


def offer_together(run: TourRun, tour: Nodes) -> None:
    """Offers the tour with its twins gathered. If an equal one stays the best, that one's are gathered."""
    if not run.offer(together(run, tour)):
        assert run.best is not None
        if (gathered := together(run, run.best)) is not run.best:
            run.offer(gathered, on_tie=True)


def together(run: TourRun, tour: Nodes) -> Nodes:
    """The tour with stops at one address moved next to each other, wherever that costs nothing."""
    cycle = run.cycle
    slack = 0 if run.reduction.scale.exact else ROUNDING_OF_A_MOVE
    for group in _addresses(run):
        is_member = np.isin(tour, group)
        arrivals = np.flatnonzero(is_member & ~np.roll(is_member, 1))
        if len(arrivals) > 1:
            best = min((_gathered(cycle, tour, is_member, at) for at in arrivals.tolist()), key=cycle.length)
            if cycle.length(best) <= cycle.length(tour) + slack * (len(arrivals) - 1):
                tour = best
    return tour


def _addresses(run: TourRun) -> list[Nodes]:
    """Each group of two or more stops that no cost tells apart."""
    problem = run.problem
    rows = problem.points if problem.matrix is None else problem.matrix
    assert rows is not None
    if (twins := first_twins(rows, np.arange(len(rows)))) is None:
        return []
    return [
        np.flatnonzero(twins == first).astype(np.int32) for first in np.flatnonzero(np.bincount(twins) > 1)
    ]


def _gathered(cycle: Cycle, tour: Nodes, is_member: Flags, at: int) -> Nodes:
    """All members where the tour arrives at one of them. Those tied by a fixed link keep to the outside."""
    tour, is_member = np.roll(tour, -at), np.roll(is_member, -at)
    visit = int(np.argmin(is_member))
    rest = tour[visit:]
    moves = is_member[visit:] & ~np.isin(rest, cycle.fixed)
    split = visit - 1 if tour[0] not in cycle.fixed or _tied(cycle, tour[visit - 1], rest[0]) else 1
    return np.concatenate([tour[:split], rest[moves], tour[split:visit], rest[~moves]])


def _tied(cycle: Cycle, tail: int, head: int) -> bool:
    return any({tail, head} == set(link) for link in cycle.fixed.tolist())
