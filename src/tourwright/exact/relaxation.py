"""The linear relaxation over a few of the links, and what its duals prove about all of them."""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tourwright.exact._kernels import CutPool, Point
from tourwright.exact.network import LinkIds, Network
from tourwright.exact.simplex import OutOfTime, Simplex, Sparse
from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Flags, Floats, Nodes

IDLE_ROW_SOLVES = 4  # A cut that has been slack for this many solves goes back to the pool.
IDLE_COLUMN_SOLVES = 60
MOST_POOLED_CUTS = 20_000
LARGEST_LIMIT_ENTRY = 1e6  # Past this, HiGHS calls feasible programs infeasible.
ROUNDING = 2.0**-48  # Allowed for, as a share of the sizes of all the terms of a bound.


@dataclass(frozen=True)
class Prices:
    """No cycle of the open links costs less than `bound`.

    One that takes a free link of positive reduced cost, or leaves one of negative, costs that much more.
    """

    bound: float
    reduced: Floats  # Of each open link. Zero if it is forced.


@dataclass(frozen=True)
class Crossing:
    """A branch's rule for a set of nodes: a cycle enters it only `once`, or else more often."""

    subtour: CutPool  # Of that set's inequality alone, so that any relaxation can adopt it.
    once: bool


class Relaxation:
    """Rows are the degree equations, then the limits, then the cuts. Each column is a link.

    A limit is a weight on each link, whose total may not pass a ceiling.
    """

    def __init__(self, network: Network, limits: Sequence[Floats] = ()) -> None:
        self.network, self.simplex = network, Simplex()
        self.pool = CutPool(network.size, network.has_loops)
        self.cuts = self.columns = self.open = self.forced = np.zeros(0, np.int32)
        self.costs, self.scale = np.zeros(len(network)), 1.0
        self._limit_scales = [_unit_scale(weights) for weights in limits]
        self._limits = [weights * scale for weights, scale in zip(limits, self._limit_scales, strict=True)]
        self._entering = network.size if network.directed else 0  # The row of the links into node 0.
        self._first_limit = network.size + self._entering
        self._first_cut = self._first_limit + len(limits)
        self._floors = np.full(self._first_cut, 1.0 if network.directed else 2.0)
        self._ceilings = self._floors.copy()
        self._floors[self._first_limit :] = -np.inf
        self.crossings: tuple[Crossing, ...] = ()
        self.ruled = np.zeros(0, np.int32)  # The cut of each of the crossings.
        self._idle_rows = self._idle_columns = np.zeros(0, np.int64)
        self.simplex.add_rows(self._floors, self._ceilings)

    def copy(self) -> "Relaxation":
        """With the same basis and no crossings, for another thread."""
        twin = copy.copy(self)
        twin.simplex, twin.pool = Simplex(), self.pool.only(self.cuts)
        twin.cuts = twin.columns = twin.ruled = np.zeros(0, np.int32)
        twin.crossings = ()
        twin._idle_rows = twin._idle_columns = np.zeros(0, np.int64)
        twin._floors = self._floors[: self._first_cut].copy()
        twin._ceilings = self._ceilings[: self._first_cut].copy()
        twin.simplex.add_rows(twin._floors, twin._ceilings)
        twin._append_columns(self.columns)
        twin.add_cuts(np.arange(len(self.cuts), dtype=np.int32))
        twin.simplex.set_basis(self.simplex.basis())
        return twin

    def aim(self, costs: Floats, ceilings: Sequence[float], scale: float) -> None:
        """Sets the objective, which HiGHS sees multiplied by `scale`, a power of two."""
        self.costs, self.scale = costs, scale
        self.simplex.set_costs(costs[self.columns] * scale)
        for index, ceiling in enumerate(ceilings):
            row = self._first_limit + index
            self._set_sides(row, -np.inf, ceiling * self._limit_scales[index])

    def restrict(self, open: LinkIds, forced: LinkIds) -> None:
        """Only `open` links, a sorted list, may be used. The `forced` ones among them must be."""
        self.open, self.forced = open, forced
        self.add_columns(forced)
        lows, highs = np.isin(self.columns, forced), _among(self.columns, open)
        self.simplex.set_bounds(np.arange(len(lows), dtype=np.int32), lows.astype(float), highs.astype(float))

    def rule(self, crossings: tuple[Crossing, ...]) -> None:
        """Replaces the rules on sets."""
        for cut, crossing in zip(self.ruled.tolist(), self.crossings, strict=True):
            self.hold(cut, crossing.once, release=True)
        self.crossings = crossings
        self.ruled = np.array([self.pool.adopt(crossing.subtour)[0] for crossing in crossings], np.int32)
        self.add_cuts(self.ruled)
        for cut, crossing in zip(self.ruled.tolist(), crossings, strict=True):
            self.hold(cut, crossing.once)

    def hold(self, subtour: int, once: bool, *, release: bool = False) -> None:
        """Makes a subtour inequality an equation, or raises it by two crossings; or undoes that."""
        row = self._first_cut + int(np.flatnonzero(self.cuts == subtour)[0])
        floor = self._floors[row] + (0 if once else -2 if release else 2)
        self._set_sides(row, floor, floor if once and not release else np.inf)

    def add_columns(self, links: LinkIds) -> int:
        """Returns how many were new."""
        links = np.setdiff1d(links, self.columns).astype(np.int32)
        if len(links):
            self._append_columns(links)
        return len(links)

    def add_cuts(self, cuts: Nodes) -> None:
        if len(cuts := np.setdiff1d(cuts, self.cuts)):
            starts, columns, values, floors = self.pool.rows(cuts, *self.ends(self.columns))
            self.simplex.add_rows(floors, np.full(len(cuts), np.inf), Sparse(starts, columns, values))
            self.cuts = np.concatenate([self.cuts, cuts])
            self._floors = np.concatenate([self._floors, floors])
            self._ceilings = np.concatenate([self._ceilings, np.full(len(cuts), np.inf)])
            self._idle_rows = np.concatenate([self._idle_rows, np.zeros(len(cuts), np.int64)])

    def ends(self, links: LinkIds) -> tuple[Nodes, Nodes]:
        return self.network.tails[links], self.network.heads[links]

    def point(self, values: Floats) -> Point:
        used = values > 0
        return Point(self.network.size, *self.ends(self.columns[used]), values[used])

    def binding_cuts(self) -> Nodes:
        return np.asarray(self.cuts[self._idle_rows == 0])

    def age(self, values: Floats) -> None:
        """Notes which cuts and columns played no part in the last solve."""
        slack, basic = self.simplex.basic()
        self._idle_rows = np.where(slack[self._first_cut :], self._idle_rows + 1, 0)
        self._idle_columns = np.where(basic | (values > 0), 0, self._idle_columns + 1)

    def tidy(self) -> None:
        """Drops what has long been idle. None of it is in the basis, so the next solve starts warm."""
        unused = (self._idle_rows >= IDLE_ROW_SOLVES) & ~np.isin(self.cuts, self.ruled)
        rows = np.flatnonzero(unused).astype(np.int32)
        closed = (self._idle_columns >= IDLE_ROW_SOLVES) & ~_among(self.columns, self.open)
        idle = closed | (self._idle_columns >= IDLE_COLUMN_SOLVES)
        columns = np.flatnonzero(idle & ~np.isin(self.columns, self.forced)).astype(np.int32)
        self.simplex.delete(rows + self._first_cut, columns)
        self.cuts, self._idle_rows = np.delete(self.cuts, rows), np.delete(self._idle_rows, rows)
        self._floors = np.delete(self._floors, rows + self._first_cut)
        self._ceilings = np.delete(self._ceilings, rows + self._first_cut)
        self.columns = np.delete(self.columns, columns)
        self._idle_columns = np.delete(self._idle_columns, columns)
        if len(self.pool) > MOST_POOLED_CUTS + len(self.cuts):
            newest = np.arange(len(self.pool) - MOST_POOLED_CUTS // 2, len(self.pool), dtype=np.int32)
            kept = np.union1d(self.cuts, newest)
            self.pool = self.pool.only(kept)
            self.ruled = np.searchsorted(kept, self.ruled).astype(np.int32)
            self.cuts = np.searchsorted(kept, self.cuts).astype(np.int32)

    def price(self, duals: Floats, deadline: Deadline, *, ray: bool = False) -> Prices:
        """Weak duality over every open link, which holds however wrong the duals are.

        For a `ray`, costs count as zero, so a positive bound proves that no cycle exists.
        """
        duals = np.nan_to_num(duals, posinf=0, neginf=0) / (1 if ray else self.scale)
        of_nodes, of_limits, of_cuts = np.split(duals, [self._first_limit, self._first_cut])
        sides = np.where(duals > 0, self._floors, self._ceilings)
        duals[np.isinf(sides)] = 0
        tails, heads = self.ends(self.open)
        if (paid := self.pool.weigh(self.cuts, of_cuts, tails, heads, deadline)) is None:
            raise OutOfTime
        paid += of_nodes[tails] + of_nodes[self._entering :][heads]
        for dual, weights in zip(of_limits, self._limits, strict=True):
            paid += dual * weights[self.open]
        reduced = -paid if ray else self.costs[self.open] - paid
        forced = np.searchsorted(self.open, self.forced)
        of_forced, reduced[forced] = reduced[forced], 0
        terms = np.concatenate([duals[duals != 0] * sides[duals != 0], of_forced, reduced[reduced < 0]])
        # A row's side can be small though its entries, of which a cycle has `size`, are not.
        error = ROUNDING * (np.abs(terms).sum() + self.network.size * np.abs(of_cuts).sum())
        return Prices(math.fsum(terms.tolist()) - float(error), reduced)

    def missing_columns(self, prices: Prices, tolerance: float) -> LinkIds:
        """Of the links that are not columns, the one out of each node and into each that would gain most."""
        negative = np.flatnonzero(prices.reduced < -tolerance)
        negative = negative[~np.isin(self.open[negative], self.columns)]
        links = self.open[negative]
        # Ties are scattered, or all nodes would choose the same one.
        reduced = prices.reduced[negative] * (1 + links * 0.6180339887 % 1 / 1000)
        chosen = np.zeros(len(links), bool)
        for ends in self.ends(links):
            least = np.zeros(self.network.size)
            np.minimum.at(least, ends, reduced)
            chosen |= reduced == least[ends]
        return links[chosen]

    def _append_columns(self, links: LinkIds) -> None:
        self.simplex.add_columns(self.costs[links] * self.scale, self._entries(links))
        self.columns = np.concatenate([self.columns, links])
        self._idle_columns = np.concatenate([self._idle_columns, np.zeros(len(links), np.int64)])

    def _set_sides(self, row: int, floor: float, ceiling: float) -> None:
        self._floors[row], self._ceilings[row] = floor, ceiling
        self.simplex.set_sides(row, floor, ceiling)

    def _entries(self, links: LinkIds) -> Sparse:
        tails, heads = self.ends(links)
        every = np.arange(len(links), dtype=np.int32)
        # An undirected loop meets its one degree equation twice.
        twice = tails == heads + self._entering
        parts = [(tails, every, 1.0 + twice), (heads + self._entering, every, 1.0 - twice)]
        for index, weights in enumerate(self._limits):
            parts.append((np.full(len(links), self._first_limit + index), every, weights[links]))
        starts, columns, values, _ = self.pool.rows(self.cuts, tails, heads)
        parts.append(
            (np.repeat(np.arange(len(self.cuts)) + self._first_cut, np.diff(starts)), columns, values)
        )
        rows, columns, values = (np.concatenate(part) for part in zip(*parts, strict=True))
        order = np.argsort(columns, kind="stable")
        order = order[values[order] != 0]
        starts = np.searchsorted(columns[order], np.arange(len(links) + 1)).astype(np.int32)
        return Sparse(starts, rows[order].astype(np.int32), values[order])


def power_of_two(near: float) -> float:
    """Scaling by one changes no digits."""
    return math.ldexp(1, min(max(math.frexp(near)[1], -1000), 1000))


def _unit_scale(weights: Floats) -> float:
    sizes = np.abs(weights[weights != 0])
    if len(sizes) == 0:
        return 1.0
    return power_of_two(1 / max(float(np.quantile(sizes, 0.1)), sizes.max() / LARGEST_LIMIT_ENTRY))


def _among(links: LinkIds, ordered: LinkIds) -> Flags:
    return np.searchsorted(ordered, links, side="right") > np.searchsorted(ordered, links)
