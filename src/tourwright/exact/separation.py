"""Which cuts to look for, and how hard."""

import itertools

import numpy as np

from tourwright.exact._kernels import Point
from tourwright.exact.relaxation import Relaxation
from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Floats, Nodes

LEAST_VIOLATION = 1e-3
MOST_POOLED, MOST_COMBS, MOST_PARITY_CUTS = 100, 50, 150  # In one round.
SUBTOUR_PASSES = 3  # Each in another order, since one violated set can hide others.
MANY_SUBTOURS = 0.02  # For each node. Other cuts are wasted on a point with more.
MERGE_CHANCE = 0.4  # Of each tight edge, at each level of shrinking.
MERGE_SLACK = 0.5  # A shrunken group may be crossed this much more than twice.
NEARLY_VIOLATED = 0.3
ROOT_DESCENTS, BRANCH_DESCENTS = 6, 2
# See `ParityTactics`. The shares are taken in turn, since each misses other cuts where edges cross.
DOMINO_EXCESS, DOMINO_REACH, REROUTED_SHARES, TOLL, WEAR = 0.7, 10, (0, 1, 0.5), 0.001, 0.05


class Separator:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._seeds = itertools.count()

    def violated(self, values: Floats, deadline: Deadline, *, thorough: bool, threads: int) -> Nodes:
        """New cuts that these values of the columns break. They include a subtour whenever there is one."""
        relaxation = self._relaxation
        network, point = relaxation.network, relaxation.point(values)
        pooled = self._pooled(point)
        subtours = relaxation.pool.subtours(point, network.root, SUBTOUR_PASSES, next(self._seeds))
        found = [pooled, subtours]
        if len(subtours) <= MANY_SUBTOURS * network.size:
            if network.has_loops:
                found += self._combs(point, deadline, ROOT_DESCENTS if thorough else BRANCH_DESCENTS)
            else:
                found.append(self._domino_parity(point, deadline, threads))
        return np.setdiff1d(np.concatenate(found), relaxation.cuts)

    def _pooled(self, point: Point) -> Nodes:
        violations = self._relaxation.pool.violations(point)
        cuts = np.flatnonzero(violations > LEAST_VIOLATION).astype(np.int32)
        return cuts[np.argsort(-violations[cuts], kind="stable")[:MOST_POOLED]]

    def _combs(self, point: Point, deadline: Deadline, descents: int) -> list[Nodes]:
        pool, seeds, binding = self._relaxation.pool, self._seeds, self._relaxation.binding_cuts()
        shrinking = (descents, MERGE_CHANCE, MERGE_SLACK, NEARLY_VIOLATED)
        return [
            pool.combs(point, *shrinking, next(seeds), MOST_COMBS, deadline),
            pool.tightened(point, binding, next(seeds), MOST_COMBS, deadline),
        ]

    def _domino_parity(self, point: Point, deadline: Deadline, threads: int) -> Nodes:
        seed = next(self._seeds)
        tactics = (DOMINO_EXCESS, DOMINO_REACH, REROUTED_SHARES[seed % len(REROUTED_SHARES)], TOLL, WEAR)
        return self._relaxation.pool.domino_parity(point, *tactics, seed, MOST_PARITY_CUTS, threads, deadline)
