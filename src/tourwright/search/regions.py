"""Improves a huge tour one region at a time, with new borders on each pass.

A region is a cycle of its own: each stretch of the tour outside it becomes one fixed link. It fits in the
cache, and needs nothing else, so it can go to another thread or another machine.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.budget import Budget
from tourwright.model.cycle import Cycle
from tourwright.model.pool import Pool
from tourwright.search import _kernels
from tourwright.search.allowance import SECONDS_PER_NODE, Allowance
from tourwright.search.restarts import improve
from tourwright.search.state import CHAIN_DEPTH, SearchState

REGION_NODES = 8000
FEWEST_REGION_NODES = 1000
MOST_REGIONS = 400  # Sewing a region in takes time in proportion to the whole tour.
WAVE = 4  # Regions cut at once for each worker. More would leave more loops to join.
MAIN_PASS_SHARE = 0.9  # The rest mends its borders.
MOST_MEMBERS_PER_PASS = 120
REPORT_SECONDS_PER_NODE = 2e-6


@dataclass(frozen=True)
class Region:
    cycle: Cycle
    tour: Nodes
    seed: int
    depth: int
    members: float  # The work to do, unless `seconds` says.
    seconds: float | None


def improve_region(region: Region, budget: Budget) -> Nodes:
    if budget.exhausted():
        return region.tour
    budget = replace(budget if region.seconds is None else budget.part(region.seconds), seed=region.seed)
    state = SearchState(region.cycle)
    state.descend(region.tour, budget.deadline, region.depth)
    counted = region.members if region.seconds is None else None
    improve(state, Allowance(budget, counted, region.cycle.size * SECONDS_PER_NODE))
    return state.best


class Regions:
    def __init__(
        self,
        cycle: Cycle,
        regional: _kernels.RegionalTour,
        allowance: Allowance,
        pool: Pool,
        report: Callable[[Nodes], object],
    ) -> None:
        self.cycle, self.regional, self.allowance, self.pool, self.report = (
            cycle,
            regional,
            allowance,
            pool,
            report,
        )
        self.random = np.random.default_rng(allowance.budget.seed)
        count = min(math.ceil(cycle.size / REGION_NODES), MOST_REGIONS)
        count = pool.workers * math.ceil(count / pool.workers)
        self.count = max(2, min(count, cycle.size // FEWEST_REGION_NODES))

    def improve(self) -> None:
        # When time is short, shallow chains make most of the gain in a fifth of the time.
        self._sweep(0, depth=CHAIN_DEPTH if self._members() > 1 else 2)
        while (members := self._members()) > 0:
            if members > 1:
                members = min(members * MAIN_PASS_SHARE, MOST_MEMBERS_PER_PASS)
            self._sweep(members, CHAIN_DEPTH)
            self.allowance.spend(members)

    def _members(self) -> float:
        spread = self.pool.workers / self.allowance.budget.threads if self.allowance.clocked else 1
        return self.allowance.members() * spread

    def _sweep(self, members: float, depth: int) -> None:
        """One pass, spending `members` on every region."""
        budget, workers = self.allowance.budget, self.pool.workers
        if (affordable := self._members()) == 0 and (members > 0 or budget.exhausted()):
            return
        timed = self.allowance.clocked and members > 0
        sweep = budget.deadline.within(budget.remaining() * members / affordable if timed else math.inf)
        assert self.cycle.points is not None
        nodes = np.flatnonzero(np.arange(self.cycle.size) != self.cycle.hub).astype(np.int32)
        waiting = _split(self.cycle.points, nodes, self.count, self.random)
        reported = time.monotonic()
        while waiting and not budget.exhausted():
            seconds = sweep.remaining() / math.ceil(len(waiting) / workers) if timed else None
            wave, waiting = waiting[: WAVE * workers], waiting[WAVE * workers :]
            regions = [self._cut(nodes, depth, members, seconds) for nodes in wave]
            tours = dict(self.pool.map(improve_region, regions, budget))
            # The order of sewing must not depend on which job ended first.
            for index in sorted(tours):
                self.regional.sew(regions[index].cycle.costs, wave[index], regions[index].tour, tours[index])
            if waiting and time.monotonic() - reported > REPORT_SECONDS_PER_NODE * self.cycle.size:
                self.report(self.regional.tour())
                reported = time.monotonic()
        self.regional.mend(CHAIN_DEPTH, budget.deadline)
        self.report(self.regional.tour())

    def _cut(self, nodes: Nodes, depth: int, members: float, seconds: float | None) -> Region:
        positions = self.regional.positions(nodes)
        tour = np.argsort(positions).astype(np.int32)
        following = np.roll(tour, -1)
        outside = (positions[following] - positions[tour]) % self.cycle.size != 1
        fixed = outside | (self.cycle.costs.links(nodes[tour], nodes[following]) < 0)
        cycle = self.cycle.part(nodes, np.column_stack([tour[fixed], following[fixed]]))
        return Region(cycle, tour, int(self.random.integers(2**63)), depth, members, seconds)


def _split(points: Floats, nodes: Nodes, count: int, random: np.random.Generator) -> list[Nodes]:
    """Boxes with equal numbers of nodes. Uneven halves put the borders somewhere new each time."""
    if count == 1:
        return [nodes]
    sample = points[nodes[:: max(1, len(nodes) // 1000)]]
    direction = np.zeros(points.shape[1])
    direction[np.ptp(sample, axis=0).argmax()] = 1
    values = points[nodes] @ (direction + random.uniform(-0.3, 0.3, len(direction)))
    first = max(1, round(count * random.uniform(0.35, 0.65)))
    rank = len(nodes) * first // count
    lower = np.zeros(len(nodes), dtype=bool)
    lower[np.argpartition(values, rank)[:rank]] = True
    return _split(points, nodes[lower], first, random) + _split(points, nodes[~lower], count - first, random)
