"""Turns costs, service times and prizes into integers that cannot overflow, with as many digits as fit."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from tourwright.model import metrics
from tourwright.model._kernels import Shape
from tourwright.model.arrays import Flags, Floats, Integers
from tourwright.model.budget import Budget
from tourwright.model.cycle import Cycle
from tourwright.model.problem import Problem

FINEST_COST = 2.0**44  # The longest link in scaled units; a float holds it with bits to spare.
LARGEST_TOTAL = 2.0**52
LONGER_THAN_ANY_ROUTE = 2**59
EXACT_GEO_STOPS = 2000
DWARFING = 1e9  # One number dwarfs another at this ratio: too few digits are left for the lesser.
BLOCK_CELLS = 1 << 15
SAMPLED_ROWS = 64

Reduced = TypeVar("Reduced")


@dataclass(frozen=True)
class Scale:
    """A link's integer cost is (cost - shift) * 2 ** exponent, rounded."""

    exponent: int = 0
    shift: float = 0.0
    error: float = 0.0  # The most by which that can misjudge one link against another, as a cost.
    grain: float = 0.0  # 1 if the costs are whole numbers.

    @property
    def exact(self) -> bool:
        return self.error == 0


def scaled(problem: Problem, spare_nodes: int, cap: float = math.inf) -> tuple[Cycle, Scale]:
    """The problem's costs as a cycle with no rules yet, and `spare_nodes` more nodes at its end.

    No entry of a matrix counts as more than `cap` above the least.
    """
    if problem.matrix is not None:
        return _from_matrix(problem.matrix, problem.symmetric, spare_nodes, cap)
    if problem.metric == "GEO" and len(problem) <= EXACT_GEO_STOPS:
        stops = np.arange(len(problem))
        return _from_matrix(problem.costs(stops[:, None], stops), True, spare_nodes)
    assert problem.points is not None
    return _from_points(problem.points, problem.metric, spare_nodes)


def scaled_with_service(
    costs: Floats, service: Floats, symmetric: bool, dearest: float
) -> tuple[Cycle, Scale, Integers]:
    """A table for optional stops. If links dearer than `dearest` dwarf the rest, they are forbidden."""
    size, banned = len(costs), np.isinf(costs)
    costs[banned] = 0
    if costs.max() > DWARFING * min(cheap_link(costs), dearest):
        banned |= costs > dearest
        costs[banned] = 0
        _shrink_stand_in(costs, size)
    longest = float(costs.max() + service.max())
    scale = _round_table(costs, longest, 2.0**56, banned, is_whole(costs) and is_whole(service))
    table, forbidden = costs.astype(np.int64), None
    if banned.any():
        table[banned] = forbidden = 4 * size * (math.ceil(math.ldexp(longest, scale.exponent)) + 1)
    seconds = np.rint(np.ldexp(service, scale.exponent)).astype(np.int64)
    return Cycle(table=table, symmetric=symmetric, forbidden=forbidden), scale, seconds


def scaled_amounts(values: Floats) -> tuple[Integers, int]:
    """The values times a power of two, and that power. Rounding up keeps the least of them above nothing."""
    total = float(values.sum())
    exponent = 0 if total <= LARGEST_TOTAL and is_whole(values) else _exponent(total, LARGEST_TOTAL)
    return np.ceil(np.ldexp(values, exponent)).astype(np.int64), exponent


def focus(
    coarse: Reduced,
    blurred: Callable[[Reduced], bool],
    refine: Callable[[Reduced], tuple[float, Callable[[], Reduced]]],
    budget: Budget,
) -> Reduced:
    """Spends the digits on what a good answer can use.

    No term of the best answer is larger than the whole loss of a known one, so larger ones can be capped.
    `refine` finds a quick answer, and returns its loss and the way to scale again under that cap.
    """
    reduced, least = coarse, math.inf
    while blurred(reduced) and not budget.exhausted():
        loss, rescale = refine(reduced)
        if not 0 < loss < least / 16:
            break
        reduced, least = rescale(), loss
    return reduced


def cheap_link(costs: Floats) -> float:
    """A typical stop's cheapest link that is not free, or infinity."""
    rows = costs[:: max(1, len(costs) // SAMPLED_ROWS)]
    return float(np.sort(rows.min(axis=1, where=rows > 0, initial=np.inf))[(len(rows) - 1) // 2])


def is_whole(values: Floats) -> bool:
    return all((block == np.floor(block)).all() for block in _blocks(values))


def _blocks(values: Floats) -> list[Floats]:
    """Views that fit the cache. A temporary of a large matrix's size takes longer to get than to fill."""
    return np.array_split(values, 1 + values.size // BLOCK_CELLS) if values.size > BLOCK_CELLS else [values]


def _exponent(longest: float, ceiling: float) -> int:
    """A power of two scales floats without changing their digits."""
    return math.floor(math.log2(ceiling) - math.log2(longest)) if longest > 0 else 0


def _from_points(points: Floats, name: str, spare_nodes: int) -> tuple[Cycle, Scale]:
    metric = metrics.METRICS[name]
    shape, radius = metric.shape, 0.0
    if name == "great-circle":
        radius, points = metrics.EARTH_RADIUS, metrics.unit_vectors(np.radians(points)) * metrics.EARTH_RADIUS
    elif name == "GEO":
        radius = metrics.TSPLIB_EARTH_RADIUS
        points = metrics.unit_vectors(metrics.tsplib_radians(points)) * radius
    elif shape is Shape.PLANE and points.shape[1] == 3:
        shape = Shape.SPACE
    axes = [points[:, axis] for axis in range(points.shape[1])]
    corner = np.array([axis.min() for axis in axes])
    # No link is longer than the way around the bounding box, nor an arc than twice its chord.
    longest = float(sum(axis.max() for axis in axes - corner[:, None])) * (2 if radius else 1)
    ceiling = min(FINEST_COST, 2.0**57 / (len(points) + spare_nodes))
    whole = metric.rounded and longest <= ceiling
    exponent = 0 if whole else _exponent(max(longest, radius / 1000), ceiling)
    if not whole:
        points = np.ldexp(points - corner, exponent)
    if spare_nodes:
        points = np.concatenate([points, points[:1].repeat(spare_nodes, axis=0)])
    cycle = Cycle(
        points=points,
        shape=shape,
        radius=math.ldexp(radius, exponent),
        bias=1.0 if name == "GEO" else 0.5,
        reward=_reward(math.ceil(math.ldexp(longest, exponent)) + 1),
    )
    # A point on the sphere is itself rounded.
    units = 0 if whole and name != "GEO" else 4 if radius else 1
    return cycle, Scale(exponent, error=math.ldexp(units, -exponent), grain=float(metric.rounded))


def _from_matrix(
    matrix: Floats, symmetric: bool, spare_nodes: int, cap: float = math.inf
) -> tuple[Cycle, Scale]:
    stops = len(matrix)
    size = stops + spare_nodes
    banned = np.isinf(matrix)
    any_banned = bool(banned.any())
    # Every tour has the same number of links, so lifting them all alike changes no comparison.
    shift = float(matrix.min())
    costs = np.subtract(matrix, shift, order="C")
    costs[banned] = 0
    np.fill_diagonal(costs, 0)
    if cap < math.inf:
        np.minimum(costs, cap, out=costs)
    # Lifting rounds too, unless the sums are whole numbers that a float holds.
    lifting = (
        0.0 if not shift or (is_whole(matrix) and costs.max() < LARGEST_TOTAL) else math.ulp(costs.max())
    )
    longest = _shrink_stand_in(costs, size)
    scale = _round_table(costs, longest, 2.0**57, banned, is_whole(costs), spare_nodes)
    exponent = scale.exponent
    for block in _blocks(costs):
        block.view(np.int64)[:] = block.astype(np.int64)
    table = np.pad(costs.view(np.int64), (0, spare_nodes)) if spare_nodes else costs.view(np.int64)
    dearest = math.ceil(math.ldexp(longest, exponent))
    forbidden = None
    if any_banned:
        dearest = forbidden = size * dearest + 1
        table[:stops, :stops][banned] = forbidden
    cycle = Cycle(table=table, symmetric=symmetric, forbidden=forbidden, reward=_reward(dearest))
    return cycle, replace(
        scale, shift=shift, error=scale.error + lifting, grain=0 if lifting else scale.grain
    )


def _round_table(
    costs: Floats, longest: float, room: float, banned: Flags, whole: bool, spare_nodes: int = 0
) -> Scale:
    """In place, so that a tour fits in `room` even if each of its links is forbidden."""
    size = len(costs) + spare_nodes
    ceiling = min(FINEST_COST, room / size / (size + 1 if banned.any() else 1))
    if whole and longest <= ceiling:
        return Scale(grain=1)
    exponent = _exponent(longest, ceiling)
    np.rint(np.ldexp(costs, exponent, out=costs), out=costs)
    return Scale(exponent, error=math.ldexp(1, -exponent), grain=float(whole))


def _shrink_stand_in(costs: Floats, size: int) -> float:
    """Lowers a huge stand-in for "no link", such as 1e18, which would take the digits of the real costs.

    It stays dearer than a whole tour of the other links, so tours keep their ranking.
    Returns the largest cost.
    """
    longest = float(costs.max())
    if longest == 0:
        return longest
    others = float(costs.max(where=costs < longest, initial=0))
    if others == 0 or longest <= 1024 * size * others:
        return longest
    costs[costs == longest] = 2 * size * others
    return 2 * size * others


def _reward(dearest: int) -> int:
    """A 3-opt move adds any one missing link to a tour, at the price of at most three others."""
    return 4 * dearest + 1
